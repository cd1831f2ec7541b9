//! `expr`: infix expressions. This module says what their names mean.

mod lexer;
mod parser;
mod syntax;

use super::{
    constraint::{Context, Scopes},
    tree::Field,
};
use crate::{
    core::Value,
    error::{Error, Result},
    limits::EXPRESSION_TERMS,
    model::{Expr, Op, Relation, Scalar},
    read::{
        counted,
        text::quoted,
        values::{Strays, Vocabulary, truth, whole_number},
    },
};
use indexmap::IndexSet;
use lexer::{Token, TokenKind};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;
use syntax::{Application, Syntax, too_long};

pub(super) fn read(context: &mut Context, field: Field, scopes: &mut Scopes) -> Result<Arc<Relation>> {
    let (expr, found) = resolve(context, field, scopes, scopes.lists.is_empty())?;
    if scopes.lists.is_empty() {
        scopes.lists.push(found);
    }
    Ok(context.draft.share(Relation::Expr(expr)))
}

/// The expression, and the variables that it names. If `names_are_free`, those are not looked for in
/// the scope, and take the positions after it.
pub(super) fn resolve(
    context: &mut Context,
    field: Field,
    scopes: &Scopes,
    names_are_free: bool,
) -> Result<(Expr, Vec<u32>)> {
    let syntax = parser::parse(field, field.string("an expression in quotes")?)?;
    let first_scope = scopes.lists.first().into_iter().flatten().enumerate();
    let mut given = FxHashMap::default();
    for (position, &variable) in first_scope.filter(|_| !names_are_free) {
        given.entry(variable).or_insert(position as u32);
    }
    let terms = syntax.height_and_size().1;
    context.draft.expand(terms).map_err(|error| field.blame(error))?;
    let (found, strays) = Default::default();
    let mut resolver = Resolver { context, field, scopes, given, found, strays, terms };
    let expr = resolver.resolve(&syntax, None)?;
    let Resolver { found, strays, .. } = resolver;
    context.draft.warn_all(strays.into_warning());
    Ok((expr, found.into_iter().collect()))
}

struct Resolver<'r, 'd, 'a> {
    context: &'r mut Context<'d, 'a>,
    field: Field<'r>,
    scopes: &'r Scopes<'r>,
    /// The position of each variable of the first scope, unless names are free.
    given: FxHashMap<u32, u32>,
    /// Where they are, the variables named, in order of appearance.
    found: IndexSet<u32, FxBuildHasher>,
    strays: Strays,
    /// The size of the expression, with the slices so far written out.
    terms: usize,
}

impl Resolver<'_, '_, '_> {
    /// `compared` has the values of the variables that `syntax` is tested for equality with, and is
    /// `None` where a number is needed.
    fn resolve(&mut self, syntax: &Syntax, compared: Option<&Vocabulary>) -> Result<Expr> {
        match syntax {
            Syntax::Integer(number, _) => {
                let spelled = compared.and_then(|known| known.find(&Value::Int(*number)));
                Ok(spelled.map_or(Expr::int(*number), |value| Expr::Const((&value).into())))
            }
            Syntax::Apply(application) => self.application(application, compared),
            Syntax::Leaf(token) => match self.leaf(*token, compared)?.as_slice() {
                [single] => Ok(single.clone()),
                _ => {
                    let error = Error::input(format!(
                        "{} is several variables, where one is needed",
                        quoted(token.text)
                    ));
                    Err(self.field.blame_part(
                        token.text,
                        error.with_help("a slice can stand in sum, min, max or after `in`"),
                    ))
                }
            },
        }
    }

    fn application(&mut self, application: &Application, outer: Option<&Vocabulary>) -> Result<Expr> {
        let Application { op, operands, spreads, .. } = application;
        let vocabulary = matches!(op, Op::Eq | Op::Ne | Op::In).then(|| self.vocabulary(operands));
        vocabulary.iter().for_each(|known| self.note_strays(*op, operands, known));
        let mut resolved = Vec::with_capacity(operands.len());
        for (index, operand) in operands.iter().enumerate() {
            let compared = if *op == Op::If && index > 0 { outer } else { vocabulary.as_ref() };
            match operand {
                Syntax::Leaf(token) if *spreads && (*op != Op::In || index > 0) => {
                    resolved.extend(self.leaf(*token, compared)?)
                }
                _ => resolved.push(self.resolve(operand, compared)?),
            }
        }
        Ok(Expr::Apply(*op, resolved))
    }

    /// Notes the integers that a lone variable is compared with, and never takes.
    fn note_strays(&mut self, op: Op, operands: &[Syntax], known: &Vocabulary) {
        let (variable, numbers) = match operands {
            [Syntax::Leaf(variable), numbers @ ..] => (variable, numbers),
            [_, Syntax::Leaf(variable)] if op != Op::In => (variable, &operands[..1]),
            _ => return,
        };
        let (field, is_variable) = (self.field, !self.variables_at(*variable).is_empty());
        for syntax in numbers.iter().filter(|_| is_variable) {
            if let Syntax::Integer(number, place) = syntax {
                self.strays.fit(&Value::Int(*number), known, |error| field.blame_part(place, error));
            }
        }
    }

    /// The values of the variables that any of `operands` may come out as.
    fn vocabulary(&self, operands: &[Syntax]) -> Vocabulary {
        let (mut leaves, mut pending) = (Vec::new(), Vec::from_iter(operands));
        while let Some(syntax) = pending.pop() {
            match syntax {
                Syntax::Apply(inner) if inner.op == Op::If => pending.extend(&inner.operands[1..]),
                Syntax::Leaf(token) => leaves.push(*token),
                _ => {}
            }
        }
        let variables = leaves.into_iter().flat_map(|token| self.variables_at(token));
        Vocabulary::new(variables.map(|variable| self.context.draft.domain_of(variable)))
    }

    /// The variables that a token stands for over all scopes; of a slice, which share a domain, one.
    fn variables_at(&self, token: Token) -> Vec<u32> {
        let draft = &*self.context.draft;
        let variable = match token.kind {
            TokenKind::Word => {
                draft.variable(token.text).or_else(|| self.context.arrays.any_cell(token.text))
            }
            TokenKind::Backticked => draft.variable(token.inside_quotes()),
            _ => None,
        };
        let position = match token.kind {
            TokenKind::Position => token.text[1..].parse().ok(),
            _ => variable.and_then(|variable| self.given.get(&variable).copied()),
        };
        let at = |position: u32| {
            self.scopes.lists.iter().filter_map(move |scope| scope.get(position as usize).copied())
        };
        position.into_iter().flat_map(at).chain(variable).collect()
    }

    fn leaf(&mut self, token: Token, compared: Option<&Vocabulary>) -> Result<Vec<Expr>> {
        let field = self.field;
        self.terms(token, compared).map_err(|error| field.blame_part(token.text, error))
    }

    fn terms(&mut self, token: Token, compared: Option<&Vocabulary>) -> Result<Vec<Expr>> {
        let positions = match token.kind {
            TokenKind::Position => vec![self.numbered_position(token.text)?],
            TokenKind::Backticked => {
                let variables = self.context.select(token.inside_quotes())?;
                self.positions(variables)?
            }
            TokenKind::Word => match self.context.arrays.select(token.text, self.context.draft)? {
                Some(selection) => self.positions(selection.variables)?,
                None => {
                    return Ok(vec![
                        self.bare_value(token.text, compared)
                            .or_else(|unknown| self.cost(token.text, unknown))?,
                    ]);
                }
            },
            TokenKind::Quoted => return Ok(vec![self.value(token.inside_quotes(), compared)?]),
            _ => return Ok(vec![self.value(token.text, compared)?]),
        };
        let only_names = |variable| {
            let domain = self.context.draft.domain_of(variable);
            domain.names().count() == domain.size() as usize
        };
        if compared.is_none() && self.variables_at(token).into_iter().any(only_names) {
            return Err(Error::input(format!(
                "{} has names for values, but a number is needed here",
                quoted(token.text)
            ))
            .with_help("compare it with ==, != or in"));
        }
        Ok(positions.into_iter().map(Expr::Position).collect())
    }

    fn numbered_position(&self, text: &str) -> Result<u32> {
        let arity = self.scopes.lists.first().map_or(0, Vec::len);
        text[1..].parse().ok().filter(|&position| (position as usize) < arity).ok_or_else(|| {
            Error::input(format!(
                "there is no {}: the scope has {}",
                quoted(text),
                counted(arity, "variable")
            ))
            .with_help("`$0` is the first variable of `scope`, or of each of `scopes`")
        })
    }

    fn positions(&mut self, variables: Vec<u32>) -> Result<Vec<u32>> {
        self.terms += variables.len().saturating_sub(1);
        if self.terms > EXPRESSION_TERMS {
            return Err(too_long());
        }
        let arity = self.scopes.lists.first().map_or(0, Vec::len);
        let position = |variable| {
            if self.given.is_empty() {
                return Ok((arity + self.found.insert_full(variable).0) as u32);
            }
            self.given.get(&variable).copied().ok_or_else(|| {
                Error::input(format!("{} is not in the scope", quoted(self.context.draft.name(variable))))
                    .with_help("add it or leave `scope` out; with `scopes`, write `$0`, `$1`, … or the first scope's names")
            })
        };
        variables.into_iter().map(position).collect()
    }

    /// The total of `[costs]`, if that is what an `unknown` word names.
    fn cost(&mut self, word: &str, unknown: Error) -> Result<Expr> {
        let total = (word == "cost").then(|| self.context.draft.total_cost()).flatten().ok_or(unknown)?;
        self.terms += total.size();
        self.context.draft.expand(total.size())?;
        let (total, variables) = total.abstracted();
        let positions = self.positions(variables)?;
        Ok(total.renumbered(&mut |position| positions[position as usize]))
    }

    /// A word that is no variable must be `true`, `false` or a value of a compared variable.
    fn bare_value(&self, word: &str, compared: Option<&Vocabulary>) -> Result<Expr> {
        let value =
            compared.and_then(|known| known.find(&word.into())).or_else(|| truth(word).map(Value::Int));
        value.map(|value| Expr::Const((&value).into())).ok_or_else(|| {
            let values = compared.into_iter().flat_map(Vocabulary::names).collect();
            self.context.arrays.unknown(word, self.context.draft, values)
        })
    }

    fn value(&mut self, text: &str, compared: Option<&Vocabulary>) -> Result<Expr> {
        let (value, field) = (Value::from_text(text), self.field);
        let value = match compared {
            Some(known) if !known.domains().is_empty() => {
                self.strays.fit(&value, known, |error| field.blame_part(text, error))
            }
            Some(_) => whole_number(text).map_or(value, Value::Int),
            None => Value::Int(
                value.as_int().or_else(|| whole_number(text)).or_else(|| text.parse().ok()).ok_or_else(
                    || {
                        Error::input(format!("{} is not an integer, but one is needed here", quoted(text)))
                            .with_help(
                                "compare names with ==, != or in; a variable is written bare or in backticks",
                            )
                    },
                )?,
            ),
        };
        Ok(Expr::Const(Scalar::from(&value)))
    }
}
