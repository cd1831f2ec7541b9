//! Expressions as gates, for those whose graphs would be large.
//!
//! `translate` turns expressions into `terms`, which a whole model shares. An `order_plan` says which
//! of them are coded by order. `views` then makes each term's `ladder` or `binary` digits on
//! demand, `sums` compares them, and all clauses go to `gates`, whose `blocks` become relations.

mod binary;
mod blocks;
mod channel;
mod cost_bound;
mod diagram;
mod gates;
mod ladder;
mod linear;
mod operators;
mod order_plan;
mod sums;
mod terms;
#[cfg(test)]
mod tests;
mod translate;
mod views;

pub(crate) use {
    blocks::{BlockRole, Finished},
    channel::{Anchor, Channel},
    cost_bound::CostBound,
    gates::Gates,
    ladder::Ways,
    linear::{Combination, Truth},
    order_plan::{Addend, OrderPlan, Technique, UNAFFORDABLE, diagram_cost, tree_cost},
    terms::{FEW_VALUES, Listing, Operation, Term, Terms},
    translate::{Meanings, Operand, Translator},
    views::{Coding, Emitter},
};

/// Wide enough for the difference of any two results of an expression, and for sums of those.
pub(crate) type Int = i128;
