//! The global constraints, one file a kind. Each says which relations it comes to, and every front
//! end states it through that file, so its clauses do not depend on the format that it came in.
//!
//! While a constraint is stated, `Expr::Position` holds a variable of the model.

pub(crate) mod all_different;
pub(crate) mod all_equal;
mod arguments;
pub(crate) mod bin_packing;
pub(crate) mod cardinality;
pub(crate) mod circuit;
mod condition;
pub(crate) mod cumulative;
pub(crate) mod element;
pub(crate) mod inverse;
pub(crate) mod lex;
pub(crate) mod n_values;
pub(crate) mod no_overlap;
pub(crate) mod ordered;
pub(crate) mod precedence;
mod statement;
pub(crate) mod terms;

pub(crate) use {
    arguments::{GivenTerms, KindArguments, Parameter},
    condition::{Condition, Relop},
    statement::Statement,
};

use crate::error::Result;

/// What model files, Rust and Python can state by name.
pub(crate) const KINDS: &[ConstraintKind] = &[
    all_different::KIND,
    all_equal::KIND,
    bin_packing::KIND,
    cardinality::KIND,
    circuit::KIND,
    cumulative::KIND,
    element::KIND,
    inverse::KIND,
    lex::KIND,
    n_values::KIND,
    no_overlap::KIND,
    ordered::KIND,
    precedence::KIND,
];

pub(crate) struct ConstraintKind {
    /// Its key in a model file.
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    pub state: fn(&mut dyn Statement, &KindArguments) -> Result<()>,
}
