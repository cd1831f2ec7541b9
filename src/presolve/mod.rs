//! What can be learnt about a model before any clause is written: which constraints always hold, which
//! variables belong together, and which values bounds rule out.
//!
//! The declared variables and the constraints stay as they are. So solutions and counts need no
//! translating back, a message names its source, and `verify` checks each finding against the model.

mod components;
mod tautology;
mod tighten;

pub(crate) use {
    components::{Component, Components},
    tighten::Tightened,
};

use crate::{budget::Deadline, core::Domain, error::Result, model::Model};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(crate) struct Presolved<'m> {
    pub model: &'m Model,
    /// By constraint, on the declared values. Such a one has no bearing on how any other is compiled.
    pub always_holds: Vec<bool>,
    pub components: Components,
    /// By variable, the values that it has left: by their indices, and as a domain. Equal ones are shared.
    pub left: Vec<Tightened>,
    pub domains: Vec<Arc<Domain>>,
}

pub(crate) fn presolve(model: &Model, deadline: Deadline) -> Result<Presolved<'_>> {
    let stopped = |stop: crate::budget::Stop| stop.into_error("presolving", "");
    let always_holds = tautology::find(model, deadline).map_err(stopped)?;
    let left = tighten::tighten(model, &always_holds, deadline).map_err(stopped)?;
    let mut known = FxHashMap::default();
    let cut = |(domain, left): (&Arc<Domain>, &Tightened)| match left.causes[..] {
        [] => domain.clone(),
        _ => {
            let key = (Arc::as_ptr(domain).addr(), left.low, left.span);
            known.entry(key).or_insert_with(|| Arc::new(domain.slice(left.low, left.span))).clone()
        }
    };
    let domains = model.variables.values().zip(&left).map(cut).collect();
    Ok(Presolved { model, components: Components::new(model, &always_holds), always_holds, left, domains })
}

impl Presolved<'_> {
    /// The bounds of the variables that are `read`, and of those that they rest on. Other variables keep
    /// all their values, since nothing has counted on their loss.
    pub fn bounds_for(&self, read: impl IntoIterator<Item = u32>) -> Vec<Tightened> {
        let mut bounds = Vec::from_iter(self.model.variables.values().map(|domain| Tightened::whole(domain)));
        let (mut pending, mut is_followed) = (Vec::from_iter(read), vec![false; self.always_holds.len()]);
        while let Some(variable) = pending.pop().map(|variable| variable as usize) {
            if bounds[variable].causes.is_empty() {
                bounds[variable] = self.left[variable].clone();
                let is_new = |cause: &&usize| !std::mem::replace(&mut is_followed[**cause], true);
                let causes = bounds[variable].causes.iter().filter(is_new);
                pending.extend(causes.flat_map(|&cause| &self.model.constraints[cause].scope));
            }
        }
        bounds
    }
}
