//! A relation with the domains of its scope, before it is bound to them.

use super::{Binder, Bound, distinct_scope};
use crate::{
    budget::{Deadline, Work},
    core::Domain,
    model::Relation,
};
use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

/// Cases are compared by the addresses of what they share, so that a large table is never read for it.
#[derive(Clone)]
pub(crate) struct Case<'m> {
    pub relation: &'m Arc<Relation>,
    /// Of the distinct variables.
    pub domains: Vec<&'m Arc<Domain>>,
    /// For each position, its place among those.
    pub places: Vec<u32>,
}

impl<'m> Case<'m> {
    /// Also returns the distinct variables.
    pub fn new(
        relation: &'m Arc<Relation>,
        scope: &[u32],
        domain: impl Fn(u32) -> &'m Arc<Domain>,
    ) -> (Case<'m>, Vec<u32>) {
        let (variables, places) = distinct_scope(scope);
        (Case { relation, domains: variables.iter().copied().map(domain).collect(), places }, variables)
    }

    pub fn bind(&self, deadline: Deadline) -> Work<Bound> {
        let domains = Vec::from_iter(self.domains.iter().map(|&domain| &**domain));
        Binder::new(deadline).bind(self.relation, &domains, &self.places)
    }

    pub fn sizes(&self) -> impl Iterator<Item = u64> + Clone {
        self.domains.iter().map(|domain| domain.size().into())
    }

    fn addresses(&self) -> impl Iterator<Item = usize> {
        self.domains
            .iter()
            .map(|&domain| Arc::as_ptr(domain).addr())
            .chain([Arc::as_ptr(self.relation).addr()])
    }
}

impl PartialEq for Case<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.addresses().eq(other.addresses()) && self.places == other.places
    }
}

impl Eq for Case<'_> {}

impl Hash for Case<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.addresses().for_each(|address| address.hash(state));
        self.places.hash(state);
    }
}
