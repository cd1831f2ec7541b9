//! A constraint without its variables.

use super::RuleArgument;
use crate::{
    bundle::CompiledRelation,
    core::{ANY, Encoding, Rows, Value},
    error::{Error, Result},
    limits,
    model::{Automaton, Compiled, Link, Relation, ValueTable},
    read::{counted, too_many},
};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::{
    hash::Hash,
    ops::{Bound, RangeBounds},
    sync::Arc,
};

/// A cell of a table: `3`, `"red"`, a [`Value`], or `"*"` for any.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cell {
    /// Every value of its column.
    Any,
    /// This value.
    Is(Value),
}

impl From<Value> for Cell {
    fn from(value: Value) -> Cell {
        Cell::Is(value)
    }
}

impl From<i64> for Cell {
    fn from(number: i64) -> Cell {
        Cell::Is(number.into())
    }
}

impl From<&str> for Cell {
    fn from(name: &str) -> Cell {
        if name == "*" { Cell::Any } else { Cell::Is(name.into()) }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    /// A table, an automaton, `all_different` or a compiled relation, which all its uses share.
    Ready(Arc<Relation>),
    /// A table without rows, which fits any scope.
    NoRows {
        forbidden: bool,
    },
    Regex(String),
    Expression(String),
    /// The values, and the least and most count.
    Among(Vec<Value>, u32, u32),
    /// A key of a model file, and its arguments.
    Kind(String, Vec<(String, RuleArgument)>),
}

#[derive(Clone, Debug)]
pub(super) enum Proviso {
    Expression(String),
    LastVariable,
}

/// What a constraint says, apart from its variables. [`ModelBuilder::post`](crate::ModelBuilder::post)
/// posts it, and [`compile_relation`](crate::compile_relation) compiles it alone.
///
/// A fault in a rule, such as a short row, is reported by those.
#[derive(Clone, Debug)]
#[must_use]
pub struct Rule {
    pub(super) body: Result<Body>,
    pub(super) condition: Option<(Link, Proviso)>,
    pub(super) name: Option<String>,
    pub(super) encoding: Option<Encoding>,
}

impl Rule {
    fn new(body: Result<Body>) -> Rule {
        Rule { body, condition: None, name: None, encoding: None }
    }

    fn ready(relation: Relation) -> Rule {
        Rule::new(Ok(Body::Ready(Arc::new(relation))))
    }

    /// Allows only these rows, each with a [`Cell`] for every variable.
    pub fn allowed(rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Cell>>>) -> Rule {
        Rule::new(table(rows, false))
    }

    /// Allows all but these rows.
    pub fn forbidden(rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Cell>>>) -> Rule {
        Rule::new(table(rows, true))
    }

    /// Allows the words that an automaton accepts, one value a variable. A transition is a state, a value
    /// and the next state. States are of any type, and it may be partial or nondeterministic.
    pub fn automaton<S: Hash + Eq, V: Into<Value>>(
        start: S,
        accepting: impl IntoIterator<Item = S>,
        transitions: impl IntoIterator<Item = (S, V, S)>,
    ) -> Rule {
        let (mut states, mut labels) = (Numbers::default(), Numbers::default());
        let starts = vec![number(&mut states, start)];
        let accepting = accepting.into_iter().map(|state| number(&mut states, state)).collect();
        let numbered = |(from, label, to): (S, V, S)| {
            (number(&mut states, from), number(&mut labels, label.into()), number(&mut states, to))
        };
        let transitions = transitions.into_iter().map(numbered).collect();
        if states.len() > limits::AUTOMATON_STATES {
            let limit = limits::AUTOMATON_STATES;
            return Rule::new(Err(too_many("states in an automaton", limit, "split it into several")));
        }
        let (states, alphabet) = (states.len() as u32, labels.into_iter().collect());
        Rule::ready(Relation::Automaton(Automaton { states, starts, accepting, alphabet, transitions }))
    }

    /// Allows the words that match a regular expression, written as in a model file.
    pub fn regex(pattern: impl Into<String>) -> Rule {
        Rule::new(Ok(Body::Regex(pattern.into())))
    }

    /// Holds where an expression does, written as in a model file. `$0` is the scope's first variable.
    /// Posted on an empty scope, it is over the variables that it names.
    pub fn expression(expression: impl Into<String>) -> Rule {
        Rule::new(Ok(Body::Expression(expression.into())))
    }

    /// The number of variables that take one of `values` lies in `count`, such as `1..=3` or `..2`.
    pub fn among(values: impl IntoIterator<Item = impl Into<Value>>, count: impl RangeBounds<u32>) -> Rule {
        let min = match count.start_bound() {
            Bound::Included(&min) => Some(min),
            Bound::Excluded(&below) => below.checked_add(1),
            Bound::Unbounded => Some(0),
        };
        let max = match count.end_bound() {
            Bound::Included(&max) => Some(max),
            Bound::Excluded(&above) => above.checked_sub(1),
            Bound::Unbounded => Some(u32::MAX),
        };
        Rule::new(match min.zip(max).filter(|(min, max)| min <= max) {
            Some((min, max)) => Ok(Body::Among(values.into_iter().map(Into::into).collect(), min, max)),
            None => Err(Error::input("the range of counts is empty").with_help("write the lower end first")),
        })
    }

    /// No two variables take one value.
    pub fn all_different() -> Rule {
        Rule::ready(Relation::AllDifferent { except: Vec::new() })
    }

    /// A global constraint, by its key in a model file, such as `cumulative`, `circuit`, `element`, `lex`
    /// or `sequence`. [`with`](Self::with) gives its arguments. If those hold all its variables, it needs no scope.
    ///
    /// ```
    /// use gacc::{CompileOptions, ModelBuilder, Rule, Session, Value};
    ///
    /// let mut model = ModelBuilder::new();
    /// let starts = model.array("start", &[2], 0..=3)?;
    /// let oven = Rule::kind("cumulative").with("starts", &starts).with("durations", [3, 2]);
    /// model.post(&oven.with("demands", 2).with("capacity", 3), &[])?;
    /// let bundle = gacc::compile(&model.finish(), &CompileOptions::default())?.bundle;
    ///
    /// let mut session = Session::new(&bundle);
    /// session.assign(starts[0], 0)?;
    /// assert_eq!(session.value(starts[1])?, Some(&Value::Int(3)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn kind(key: impl Into<String>) -> Rule {
        Rule::new(Ok(Body::Kind(key.into(), Vec::new())))
    }

    /// Sets an argument of a [`kind`](Self::kind).
    pub fn with(mut self, key: impl Into<String>, argument: impl Into<RuleArgument>) -> Rule {
        match &mut self.body {
            Ok(Body::Kind(_, arguments)) => arguments.push((key.into(), argument.into())),
            Ok(_) => self.body = Err(Error::input("only a rule from `Rule::kind` takes arguments by name")),
            Err(_) => {}
        }
        self
    }

    /// A relation that was compiled earlier, such as a library's. It is posted as it is, unless it gets
    /// a condition or an encoding, or a variable stands twice.
    pub fn compiled(relation: &CompiledRelation) -> Rule {
        let columns = relation.columns.iter().cloned().map(Arc::new).collect();
        let (name, states, relation) = (relation.name.clone(), relation.states, relation.encoded.clone());
        Rule::ready(Relation::Compiled(Compiled { name, states, columns, relation }))
    }

    /// Its name in explanations and in a library. Without one it goes by the file and line that post it.
    pub fn named(self, name: impl Into<String>) -> Rule {
        Rule { name: Some(name.into()), ..self }
    }

    /// Overrides [`CompileOptions::encoding`](crate::CompileOptions::encoding).
    pub fn encoding(self, encoding: Encoding) -> Rule {
        Rule { encoding: Some(encoding), ..self }
    }

    /// It must hold only where `condition` does: an expression over any variables, and `$0` and so on.
    pub fn when(self, condition: impl Into<String>) -> Rule {
        self.under(Link::When, Proviso::Expression(condition.into()))
    }

    /// It holds exactly where `condition` does.
    pub fn iff(self, condition: impl Into<String>) -> Rule {
        self.under(Link::Iff, Proviso::Expression(condition.into()))
    }

    /// It takes one more variable, last and over 0 and 1, and must hold only where that is 1.
    pub fn half_reified(self) -> Rule {
        self.under(Link::When, Proviso::LastVariable)
    }

    /// It takes one more variable, last and over 0 and 1, and holds exactly where that is 1.
    pub fn reified(self) -> Rule {
        self.under(Link::Iff, Proviso::LastVariable)
    }

    fn under(self, link: Link, proviso: Proviso) -> Rule {
        match self.condition {
            None => Rule { condition: Some((link, proviso)), ..self },
            Some(_) => {
                let error =
                    Error::input("the rule has two conditions").with_help("join them in one, with `&&`");
                Rule { body: Err(error), ..self }
            }
        }
    }
}

type Numbers<T> = IndexSet<T, FxBuildHasher>;

fn number<T: Hash + Eq>(numbers: &mut Numbers<T>, item: T) -> u32 {
    numbers.insert_full(item).0 as u32
}

fn table(
    listed: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Cell>>>,
    forbidden: bool,
) -> Result<Body> {
    let (mut values, mut rows, mut cells) = (Numbers::default(), None, Vec::new());
    for row in listed {
        cells.clear();
        cells.extend(row.into_iter().map(|cell| match cell.into() {
            Cell::Any => ANY,
            Cell::Is(value) => number(&mut values, value),
        }));
        let rows = rows.get_or_insert_with(|| Rows::new(cells.len()));
        if cells.len() != rows.arity() {
            let (row, found, first) = (rows.len(), counted(cells.len(), "cell"), rows.arity());
            let error = Error::input(format!("row {row} has {found}, but row 0 has {first}"));
            return Err(error.with_help(r#"give one cell for each variable, or "*" for any value"#));
        }
        rows.push(&cells);
    }
    let values = values.into_iter().collect();
    Ok(rows.map_or(Body::NoRows { forbidden }, |rows| {
        Body::Ready(Arc::new(Relation::Table(ValueTable { forbidden, values, rows })))
    }))
}
