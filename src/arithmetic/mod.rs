//! Expressions as gates, for those whose graphs would be large.
//!
//! `translate` turns expressions into `terms`, which a whole model shares. `plan` decides which terms
//! can afford to be coded by order. `views` then makes each term's `ladder` or `binary` digits on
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
mod plan;
mod strength;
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
    linear::Truth,
    plan::OrderPlan,
    terms::{Terms, Thrift},
    translate::{Meanings, Operand, Translator},
    views::{Coding, Emitter},
};

use crate::{
    budget::{Deadline, Work},
    core::{Encoded, Layout, Strength},
    lower::ByValue,
    model::{Expr, Scalar},
};

/// Wide enough for the difference of any two results of an expression, and for sums of those.
pub(crate) type Int = i128;

/// One expression with all that it needs, as one relation.
pub(crate) struct Standalone {
    layout: Layout,
    terms: Terms,
    truth: Truth,
    plan: OrderPlan,
}

impl Standalone {
    /// `values` is what the values of each position mean, and `allowance` the clauses for keeping bounds.
    pub fn new(expr: &Expr, values: &ByValue<Scalar>, allowance: u64) -> Work<Standalone> {
        let layout = Layout::new(values.iter().map(|values| values.len() as u32).collect());
        let operands = Vec::from_iter(values.iter().map(|values| Operand::listed(values.clone())));
        let mut terms = Terms::new(Thrift::within(allowance));
        let truth = Translator::new(&mut terms, &operands).condition(expr)?;
        Ok(Standalone { plan: OrderPlan::new(&terms, &[truth], &[]), layout, terms, truth })
    }

    pub fn strength(&self) -> Strength {
        self.plan.strength(&self.terms, self.truth)
    }

    pub fn encode(&self, most_clauses: u64, deadline: Deadline) -> Work<Encoded> {
        let positions = 0..self.layout.arity();
        let codings =
            positions.clone().map(|position| Coding::Values(self.layout.view(position), 0)).collect();
        let gates = Gates::new(self.layout.visible(), most_clauses, deadline);
        let mut emitter = Emitter::new(&self.terms, &self.plan, codings, gates);
        emitter.require(self.truth)?;
        positions.into_iter().try_for_each(|variable| emitter.tie_to_values(variable))?;
        Ok(Encoded { strength: self.strength(), ..emitter.gates.flattened(self.layout.clone()) })
    }
}
