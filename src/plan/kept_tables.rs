//! Clauses for the tables that a bundle keeps for propagators.

use super::{
    CompileOptions, auto,
    trials::{Grant, Trial},
};
use crate::{
    budget::Deadline,
    bundle::Bundle,
    core::Literal,
    error::Result,
    lower::{Bound, Form},
    steps,
};
use std::{borrow::Cow, sync::Arc};

/// The same model with clauses in place of the tables kept for propagators. A forbidden table with
/// no GAC encoding within the limits gets the `direct` one.
pub(crate) fn without_tables(bundle: &Bundle, deadline: Deadline) -> Result<Cow<'_, Bundle>> {
    if !bundle.has_propagators() {
        return Ok(Cow::Borrowed(bundle));
    }
    let (mut parts, mut chooser) = (bundle.parts.clone(), CompileOptions::default().chooser());
    let tables = parts.relations.iter().filter(|stored| stored.relation.table.is_some()).count() as u64;
    let share = steps::ALLOWANCES_OF_A_MODEL * steps::TRIAL_POOL / tables;
    (chooser.settings.deadline, chooser.grant) = (deadline, Grant::new(Trial::ALL.map(|_| share)));
    for stored in &mut parts.relations {
        let Some(table) = &stored.relation.table else { continue };
        let bound =
            Bound { sizes: stored.relation.layout.sizes().to_vec(), form: Form::Table((**table).clone()) };
        let encoded = auto::only_clauses(&bound, &chooser);
        let subject = format!("the table of `{}` as clauses", stored.name);
        stored.relation = encoded
            .map(Arc::new)
            .map_err(|stop| stop.into_error(&subject, "use `Search::Learning`, which takes it as it is"))?;
    }
    // The new hidden Booleans move those of later constraints, which added clauses may name.
    let mut shifts = vec![(0, 0)];
    for (id, constraint) in bundle.constraints().zip(&parts.constraints) {
        let gained = parts.relations[constraint.relation].relation.hidden - bundle.relation_of(id).hidden;
        shifts.push((bundle.hidden_booleans(id).end, shifts[id.index()].1 + gained));
    }
    let moved = |literal: &Literal| {
        let shift = shifts[shifts.partition_point(|&(from, _)| from <= literal.boolean()) - 1].1;
        Literal::new(literal.boolean() + shift, literal.is_positive())
    };
    parts.strengthening.added =
        parts.strengthening.added.iter().map(|clause| clause.iter().map(moved).collect::<Vec<_>>()).collect();
    for run in parts.constraints.iter_mut().flat_map(|constraint| constraint.reads.iter_mut().flatten()) {
        let start = moved(&Literal::positive(run.start)).boolean();
        *run = start..start + run.len() as u32;
    }
    parts.objective = parts.objective.map(|objective| objective.renumbered(|literal| moved(&literal)));
    Ok(Cow::Owned(Bundle::validate(parts)?))
}
