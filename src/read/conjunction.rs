//! The parts of one constraint, on variables, until they become a relation on positions.

use super::{Draft, draft::listed, too_many};
use crate::{
    constraints::{ConstraintKind, KindArguments, Statement},
    core::{Domain, Value},
    error::Result,
    limits::{EXPANDED_TERMS, LIST_TERMS},
    model::{Expr, Part, Relation},
};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::sync::Arc;

/// What a part costs in terms, beside its own: a few allocations.
const PART_COST: usize = 8;

#[derive(Default)]
pub(super) struct Conjunction {
    parts: Vec<Part>,
    /// The terms of the list or expression that is being made.
    held: usize,
    /// The terms of all different expressions so far.
    pub kept: usize,
    /// What the last kind had to say, for a reader that can place it.
    pub remark: Option<String>,
}

#[inline]
pub(super) fn check_terms(count: usize) -> Result<()> {
    if count > LIST_TERMS {
        let what = "terms in one list or expression, or different values in one table";
        return Err(too_many(what, LIST_TERMS, "split the constraint into several"));
    }
    Ok(())
}

impl Draft<'_> {
    /// As [`Statement::state`], for a relation that is shared already.
    pub fn state_on(&mut self, variables: Vec<u32>, mut relation: Arc<Relation>) {
        if variables.is_empty() && !matches!(*relation, Relation::Expr(_)) {
            let holds = relation.allows_in(&[], &[]) == Ok(true);
            relation = self.share(Relation::Expr(Expr::int(holds.into())));
        }
        self.conjunction.parts.push(Part { positions: variables, relation });
    }

    /// States a kind, and takes what it comes to. After a fault too, so that no part is left for the next.
    pub fn state_kind(
        &mut self,
        kind: &ConstraintKind,
        arguments: KindArguments,
    ) -> Result<(Vec<u32>, Arc<Relation>)> {
        self.start_list();
        self.conjunction.remark = None;
        let outcome = (kind.state)(self, &arguments);
        let stated = self.take_stated(arguments.scope.unwrap_or_default());
        outcome.map(|()| stated)
    }

    /// What has been stated since the last call, as one relation. Its scope starts with `scope`.
    pub fn take_stated(&mut self, mut scope: Vec<u32>) -> (Vec<u32>, Arc<Relation>) {
        let mut parts = std::mem::take(&mut self.conjunction.parts);
        if let [only] = &mut parts[..]
            && (scope.is_empty() || scope == only.positions)
        {
            return (std::mem::take(&mut only.positions), only.relation.clone());
        }
        let mut places: FxHashMap<u32, u32> = scope.iter().copied().zip(0..).collect();
        for position in parts.iter_mut().flat_map(|part| &mut part.positions) {
            *position = *places.entry(*position).or_insert_with(|| {
                scope.push(*position);
                scope.len() as u32 - 1
            });
        }
        let relation = match (parts.first().map(|part| &*part.relation), &parts[..]) {
            (None, _) => Relation::Expr(Expr::int(1)),
            (Some(Relation::Expr(expr)), [only]) => {
                Relation::Expr(expr.renumbered(&mut |at| only.positions[at as usize]))
            }
            _ => Relation::All(parts),
        };
        (scope, self.share(relation))
    }
}

impl Statement for Draft<'_> {
    fn state(&mut self, variables: Vec<u32>, relation: Relation) {
        let relation = self.share(relation);
        self.state_on(variables, relation);
    }

    fn require(&mut self, expr: Expr) -> Result<()> {
        let size = expr.size();
        check_terms(size)?;
        if !self.conjunction.parts.is_empty() {
            self.expand(PART_COST + size)?;
        }
        self.start_list();
        let (expr, variables) = expr.abstracted();
        let relation = self.share(Relation::Expr(expr));
        // An expression can be a few times the terms that it was made of. A shared one takes no memory.
        let is_new = Arc::strong_count(&relation) == 2;
        self.conjunction.kept += if is_new { size } else { 0 };
        if self.conjunction.kept > EXPANDED_TERMS {
            return Err(too_many(
                "terms in all expressions",
                EXPANDED_TERMS,
                "use fewer or shorter constraints",
            ));
        }
        self.state_on(variables, relation);
        Ok(())
    }

    fn remark(&mut self, message: String) {
        self.conjunction.remark = Some(message);
    }

    fn domain(&self, variable: u32) -> &Domain {
        self.domain_of(variable)
    }

    fn values_of(&mut self, variables: &[u32]) -> Result<Vec<Value>> {
        let (mut values, mut seen) = (IndexSet::<Value, FxBuildHasher>::default(), FxHashSet::default());
        for &variable in variables {
            let domain = self.domain_of(variable).clone();
            if seen.insert(Arc::as_ptr(&domain)) {
                self.expand(listed(&domain)?.len())?;
                values.extend(domain.values().iter().cloned());
            }
        }
        Ok(values.into_iter().collect())
    }

    fn expect_parts(&self, count: usize) -> Result<()> {
        self.expect_terms(count.saturating_mul(PART_COST + 3))
    }

    fn spend(&mut self, terms: usize) -> Result<()> {
        self.expand(terms)
    }

    fn start_list(&mut self) {
        self.conjunction.held = 0;
    }

    fn hold(&mut self, terms: usize) -> Result<()> {
        self.conjunction.held = self.conjunction.held.saturating_add(terms);
        check_terms(self.conjunction.held)
    }
}
