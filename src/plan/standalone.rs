//! One expression as gates, with all the views that it needs, as one relation.

use super::views::{Thrift, Views};
use crate::{
    arithmetic::{Coding, Emitter, Gates, Meanings, Operand, Terms, Translator, Truth},
    budget::{Deadline, Work},
    core::{Domain, Encoded, Layout, Strength},
    lower::ByValue,
    model::{Expr, Scalar},
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What the values of each distinct domain mean.
#[derive(Default)]
pub(super) struct Operands(FxHashMap<usize, Meanings>);

impl Operands {
    pub fn of(&mut self, domain: &Arc<Domain>, has_values: bool) -> Operand {
        let meanings =
            self.0.entry(Arc::as_ptr(domain).addr()).or_insert_with(|| match domain.first_of_range() {
                Some(low) => Meanings::From(low),
                None => Meanings::Listed(domain.values().iter().map(Into::into).collect()),
            });
        Operand { meanings: meanings.clone(), span: domain.size() - 1, has_values }
    }
}

pub(crate) struct Standalone {
    layout: Layout,
    terms: Terms,
    truth: Truth,
    views: Views,
}

impl Standalone {
    /// `values` is what the values of each position mean.
    pub fn new(expr: &Expr, values: &ByValue<Scalar>, thrift: Thrift) -> Work<Standalone> {
        let layout = Layout::new(values.iter().map(|values| values.len() as u32).collect());
        let operands = Vec::from_iter(values.iter().map(|values| Operand::listed(values.clone())));
        let mut terms = Terms::new(thrift.listing);
        let truth = Translator::new(&mut terms, &operands).condition(expr)?;
        Ok(Standalone { views: Views::alone(&terms, truth, thrift), layout, terms, truth })
    }

    pub fn strength(&self) -> Strength {
        self.views.strength(&self.terms, self.truth)
    }

    pub fn encode(&self, most_clauses: u64, deadline: Deadline) -> Work<Encoded> {
        let positions = 0..self.layout.arity();
        let codings =
            positions.clone().map(|position| Coding::Values(self.layout.view(position), 0)).collect();
        let gates = Gates::new(self.layout.visible(), most_clauses, deadline);
        let mut emitter = Emitter::new(&self.terms, &self.views.plan, codings, gates);
        emitter.require(self.truth)?;
        positions.into_iter().try_for_each(|variable| emitter.tie_to_values(variable))?;
        Ok(Encoded { strength: self.strength(), ..emitter.gates.flattened(self.layout.clone()) })
    }
}
