//! Binds a relation to the domains of its scope, and unrolls the result into a layered graph.
//!
//! After binding, values are indices and no variable stands twice. So relations that differ only
//! in their names, or in the order of their rows, are equal and are compiled once.

mod bind;
mod case;
mod cnf;
mod count;
mod linear;
mod negate;
mod nfa;
mod residual;
mod walks;

pub(crate) use {
    bind::{Binder, distinct_scope},
    case::Case,
    count::Cardinality,
    linear::{Linear, Sum, gcd},
};

use crate::{
    automata::{Dfa, Graph, Symbol},
    budget::{Budget, Stop, Work},
    core::{Clauses, Table},
    model::{Expr, ExprFault, Link, Scalar, Window},
};
use std::sync::Arc;

/// For each position, something about each of its values. Equal domains share their entry.
pub(crate) type ByValue<T> = Vec<Arc<[T]>>;

/// A relation over positions whose values are `0..size`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bound {
    pub sizes: Vec<u32>,
    pub form: Form,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Table(Table),
    /// A value without a symbol has no transition.
    Automaton {
        dfa: Arc<Dfa>,
        symbols: ByValue<Option<Symbol>>,
    },
    Expr {
        expr: Expr,
        values: ByValue<Scalar>,
    },
    Sequence {
        counted: ByValue<bool>,
        windows: Vec<Window>,
    },
    /// No two positions take values with one key. A value without a key is free.
    Distinct {
        keys: ByValue<Option<u32>>,
    },
    /// The even positions are lexicographically below the odd ones.
    Lex {
        strict: bool,
        numbers: ByValue<i64>,
    },
    /// The position that each value leads to. Those that do not lead to themselves form one cycle.
    Tour {
        targets: ByValue<Option<u32>>,
    },
    /// Clauses over the positions' Booleans, as `Layout` numbers them, and `hidden` more.
    Cnf {
        clauses: Clauses,
        hidden: u32,
    },
    /// Each part on the positions listed, in which one may stand twice.
    All(Vec<Placed>),
    Conditional(Conditioned),
}

/// A relation on some positions of an enclosing one.
pub(crate) type Placed = (Arc<Bound>, Vec<u32>);

/// The positions of each part are distinct.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Conditioned {
    pub condition: Placed,
    pub body: Placed,
    pub link: Link,
}

impl Conditioned {
    /// The graph of the whole, from those that `unroll` makes of the parts.
    pub fn graph(
        &self,
        sizes: &[u32],
        unroll: impl Fn(&Bound, &mut Budget) -> Work<Graph>,
        budget: &mut Budget,
    ) -> Work<Graph> {
        let Conditioned { condition, body, link } = self;
        let parts =
            [(unroll(&condition.0, budget)?, &condition.1[..]), (unroll(&body.0, budget)?, &body.1[..])];
        Graph::combine(sizes, parts, |condition, body| link.holds(condition, body), budget)
    }
}

impl From<ExprFault> for Stop {
    fn from(fault: ExprFault) -> Stop {
        Stop::Invalid(fault.to_string())
    }
}

impl Bound {
    pub fn arity(&self) -> usize {
        self.sizes.len()
    }

    /// The size of the minimal DFA, if this is an automaton.
    pub fn states(&self) -> Option<u32> {
        match &self.form {
            Form::Automaton { dfa, .. } => Some(dfa.states() as u32),
            Form::All(parts) if parts.len() == 1 => parts[0].0.states(),
            _ => None,
        }
    }

    /// The relation's layered graph, in an order of columns that suits its form.
    pub fn graph(&self, budget: &mut Budget) -> Work<Graph> {
        let sizes = &self.sizes;
        match &self.form {
            Form::Table(table) => {
                let listed = Graph::from_rows(&table.rows, sizes, budget)?;
                Ok(if table.forbidden { listed.complement() } else { listed })
            }
            Form::Automaton { dfa, symbols } => walks::automaton(sizes, dfa, symbols, budget),
            Form::Expr { expr, values } => {
                match Linear::of(expr).and_then(|linear| linear.tabulate(values)) {
                    Some(sum) => sum.graph(budget),
                    None => residual::graph(sizes, expr, values, budget),
                }
            }
            Form::Sequence { counted, windows } => walks::sequence(sizes, counted, windows, budget),
            Form::Distinct { keys } => walks::distinct(sizes, keys, budget),
            Form::Lex { strict, numbers } => walks::lex(sizes, *strict, numbers, budget),
            Form::Tour { targets } => walks::tour(sizes, targets, budget),
            Form::Cnf { clauses, hidden } => cnf::graph(sizes, clauses, *hidden, budget),
            Form::All(parts) => {
                let graphs = parts.iter().map(|(part, scope)| Ok((part.graph(budget)?, scope.as_slice())));
                Graph::join(sizes, graphs.collect::<Work<_>>()?, budget)
            }
            Form::Conditional(whole) => whole.graph(sizes, Bound::graph, budget),
        }
    }
}
