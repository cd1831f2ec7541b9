//! The arguments of a kind of constraint, as a front end gives them by name.

use super::{Condition, Relop};
use crate::{
    error::{Error, Result},
    model::{Expr, Op, Scalar},
};
use std::ops::Range;

#[derive(Clone, Copy)]
pub(crate) enum Parameter {
    /// The constraint's variables.
    Scope,
    /// Integers, variables and expressions: one, or a list.
    Terms(&'static str),
    /// Lists of terms.
    Lists(&'static str),
    /// Lists of terms, whose places have these keys and defaults in a model file.
    Records(&'static str, &'static [(&'static str, Option<i64>)]),
    /// Values of the scope's variables, so text is a name and no variable.
    Values(&'static str),
    /// False unless it is given.
    Flag(&'static str),
}

impl Parameter {
    /// The scope has none among the arguments.
    pub fn key(self) -> Option<&'static str> {
        use Parameter::*;
        match self {
            Scope => None,
            Terms(key) | Lists(key) | Records(key, _) | Values(key) | Flag(key) => Some(key),
        }
    }
}

/// A slice is a list, and one with two dimensions a list of its rows.
pub(crate) enum GivenTerms {
    Term(Expr),
    List(Vec<GivenTerms>),
}

impl GivenTerms {
    pub fn of(terms: impl IntoIterator<Item = impl Into<Expr>>) -> GivenTerms {
        GivenTerms::List(terms.into_iter().map(|term| GivenTerms::Term(term.into())).collect())
    }

    pub fn map(&self, change: &impl Fn(&Expr) -> Expr) -> GivenTerms {
        match self {
            GivenTerms::Term(term) => GivenTerms::Term(change(term)),
            GivenTerms::List(items) => GivenTerms::List(items.iter().map(|item| item.map(change)).collect()),
        }
    }

    pub fn flattened(&self) -> Vec<Expr> {
        match self {
            GivenTerms::Term(term) => vec![term.clone()],
            GivenTerms::List(items) => items.iter().flat_map(GivenTerms::flattened).collect(),
        }
    }
}

pub(crate) struct KindArguments {
    pub scope: Option<Vec<u32>>,
    pub given: Vec<(&'static str, GivenTerms)>,
}

impl KindArguments {
    fn get(&self, key: &str) -> Option<&GivenTerms> {
        self.given.iter().find(|(name, _)| *name == key).map(|(_, given)| given)
    }

    fn require(&self, key: &str) -> Result<&GivenTerms> {
        self.get(key).ok_or_else(|| Error::input(format!("the key `{key}` is missing")))
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// Which of some keys that exclude each other is given.
    pub fn one_of(&self, keys: &[&'static str]) -> Result<&'static str> {
        match Vec::from_iter(keys.iter().filter(|key| self.has(key)))[..] {
            [only] => Ok(only),
            _ => Err(Error::input(format!("exactly one of `{}` is needed", keys.join("`, `")))),
        }
    }

    pub fn variables(&self) -> Result<&[u32]> {
        let missing = || Error::input("the constraint has no `scope`").with_help("list its variables");
        self.scope.as_deref().ok_or_else(missing)
    }

    pub fn scope_terms(&self) -> Result<Vec<Expr>> {
        Ok(self.variables()?.iter().copied().map(Expr::Position).collect())
    }

    pub fn flag(&self, key: &str) -> bool {
        matches!(self.get(key), Some(GivenTerms::Term(term)) if *term != Expr::int(0))
    }

    pub fn term(&self, key: &str) -> Result<Expr> {
        let lone = <[Expr; 1]>::try_from(self.list(key)?).map(|[term]| term);
        lone.map_err(|list| Error::input(format!("`{key}` needs one term, not a list of {}", list.len())))
    }

    pub fn list(&self, key: &str) -> Result<Vec<Expr>> {
        Ok(self.require(key)?.flattened())
    }

    /// Empty unless it is given.
    pub fn optional_list(&self, key: &str) -> Vec<Expr> {
        self.get(key).map_or_else(Vec::new, GivenTerms::flattened)
    }

    /// A list as long as another. A lone term stands for each item.
    pub fn list_of(&self, key: &str, length: usize) -> Result<Vec<Expr>> {
        match self.require(key)? {
            GivenTerms::Term(term) => Ok(vec![term.clone(); length]),
            list => of_length(key, list.flattened(), length),
        }
    }

    pub fn optional_list_of(&self, key: &str, length: usize) -> Result<Option<Vec<Expr>>> {
        self.has(key).then(|| self.list_of(key, length)).transpose()
    }

    /// Empty unless they are given.
    pub fn optional_lists(&self, key: &str) -> Result<Vec<Vec<Expr>>> {
        if self.has(key) { self.lists(key) } else { Ok(Vec::new()) }
    }

    /// Lists of one length.
    pub fn lists(&self, key: &str) -> Result<Vec<Vec<Expr>>> {
        let GivenTerms::List(items) = self.require(key)? else {
            return Err(Error::input(format!("`{key}` needs a list of lists")));
        };
        let length = items.first().map_or(0, |first| first.flattened().len());
        items.iter().map(|item| of_length(key, item.flattened(), length)).collect()
    }

    /// The indices of `length` places, from the integer `first` or else from 0.
    pub fn indices(&self, length: usize) -> Result<Range<i64>> {
        Ok(self.dimensions(&[length])?.remove(0))
    }

    /// The same for several lists, of which each may have its `first`.
    pub fn dimensions(&self, lengths: &[usize]) -> Result<Vec<Range<i64>>> {
        let firsts =
            self.optional_list_of("first", lengths.len())?.unwrap_or(vec![Expr::int(0); lengths.len()]);
        let indices = |(first, &length): (&Expr, &usize)| {
            let first = number("first", first)?;
            let end = first.checked_add(length as i64).filter(|_| first > i64::MIN);
            Ok(first..end.ok_or_else(|| Error::input("`first` is too far from 0"))?)
        };
        firsts.iter().zip(lengths).map(indices).collect()
    }

    /// What `exact`, or else `min` and `max`, ask of a number.
    pub fn condition(&self, exact: &'static str) -> Result<Condition> {
        Ok(self.conditions(exact, 1)?.remove(0))
    }

    /// The same for each of some numbers.
    pub fn conditions(&self, exact: &'static str, length: usize) -> Result<Vec<Condition>> {
        let list = |key| match length {
            1 => self.has(key).then(|| Ok(vec![self.term(key)?])).transpose(),
            _ => self.optional_list_of(key, length),
        };
        let each = |terms: Vec<Expr>, op, mirrored| {
            terms.into_iter().map(|term| Condition::Compare(Relop { op, mirrored }, term)).collect()
        };
        Ok(match (list(exact)?, list("min")?, list("max")?) {
            (Some(exact), None, None) => each(exact, Op::Eq, false),
            (None, Some(min), None) => each(min, Op::Le, true),
            (None, None, Some(max)) => each(max, Op::Le, false),
            (None, Some(min), Some(max)) => {
                min.into_iter().zip(max).map(|(min, max)| Condition::Range(min, max)).collect()
            }
            _ => return Err(Error::input(format!("either `{exact}` is needed, or `min`, `max` or both"))),
        })
    }
}

pub(super) fn number(key: &str, term: &Expr) -> Result<i64> {
    match term {
        Expr::Const(Scalar::Int(number)) => Ok(*number),
        _ => Err(Error::input(format!("`{key}` needs an integer"))),
    }
}

pub(super) fn of_length<T>(key: &str, list: Vec<T>, length: usize) -> Result<Vec<T>> {
    if list.len() != length {
        return Err(Error::input(format!(
            "`{key}` has a list of {}, where one of {length} is needed",
            list.len()
        )));
    }
    Ok(list)
}
