//! The global constraints, one file a kind. Each says which relations it comes to, and every front
//! end states it through that file, so its clauses do not depend on the format that it came in.
//!
//! While a constraint is stated, `Expr::Position` holds a variable of the model.

mod arguments;
mod condition;
mod statement;
pub(crate) mod terms;

pub(crate) use {
    arguments::{GivenTerms, KindArguments, Parameter},
    condition::{Condition, Relop},
    statement::Statement,
};

use crate::error::Result;

/// What a kind's file is written with.
mod prelude {
    pub(super) use super::{Condition, KindArguments, Parameter, Parameter::*, Relop, Statement};
    pub(super) use super::{arguments::of_length, terms::*};
    pub(super) use crate::{
        core::Value,
        error::{Error, Result},
        model::{Expr, Op, Relation},
    };
}

pub(crate) struct ConstraintKind {
    /// Its key in a model file, and after `gacc_` its predicate in FlatZinc.
    pub name: &'static str,
    /// In FlatZinc's order, so a new one goes last.
    pub parameters: &'static [Parameter],
    pub state: fn(&mut dyn Statement, &KindArguments) -> Result<()>,
}

/// Each name is that of a file here, which has the kind's `PARAMETERS` and states it in `by_name`.
macro_rules! register {
    ($($name:ident,)*) => {
        $(pub(crate) mod $name;)*

        /// What model files, FlatZinc, Rust and Python can state by name.
        pub(crate) const KINDS: &[ConstraintKind] = &[$(
            ConstraintKind { name: stringify!($name), parameters: $name::PARAMETERS, state: $name::by_name }
        ),*];
    };
}

register! {
    all_different,
    all_equal,
    among,
    bin_packing,
    cardinality,
    channel,
    circuit,
    count,
    cumulative,
    different_lists,
    element,
    equal_lists,
    inverse,
    knapsack,
    lex,
    maximum,
    minimum,
    n_values,
    no_overlap,
    ordered,
    precedence,
    sequence,
    sum,
}

pub(crate) fn kind_named(name: &str) -> Option<&'static ConstraintKind> {
    KINDS.iter().find(|kind| kind.name == name)
}
