//! Every choice of a method, from the purpose and from estimates of size and strength.
//!
//! | Choice | Made in |
//! |---|---|
//! | Values or digits for a variable | `readers` |
//! | A relation of its own or gates for a constraint | `routes`, `allowance` |
//! | Within gates: a graph for a conjunct, order or digits for a term, and the strength that leaves | `conjuncts`, `views`, `strength` |
//! | A relation's encoding | `auto`, `contest`; its search is paid for by `trials` and the `ledger`, in `waves` |
//! | Conjoining, tables for propagators or on digits, sums on their totals | `joins`, `tables`, `totals` |
//!
//! A relation's encodings are compared by writing them, so the plan holds each of its `units` encoded.
//! No choice looks at a name, the order of rows or constraints, or the format.

mod allowance;
mod auto;
mod chooser;
mod conditional;
mod conjuncts;
mod contest;
mod joins;
mod kept_tables;
mod ledger;
mod options;
mod readers;
mod report;
mod routes;
mod split;
mod standalone;
mod strength;
mod tables;
mod totals;
mod trials;
mod units;
mod views;
mod waves;

pub(crate) use {
    conjuncts::{Arithmetic, Conjunct, Gated, Pin, failure},
    kept_tables::without_tables,
    totals::HeldSums,
    units::{Numbering, Placement, Units, too_weak},
};
pub use {
    options::{CompileOptions, Purpose},
    report::Decision,
};
#[cfg(test)]
pub(crate) use {standalone::Standalone, views::Thrift};

use crate::{
    core::Source,
    error::{Error, Result},
    presolve::{Presolved, Tightened},
};
use chooser::Chooser;
use routes::{Route, Routes};

pub(crate) struct Plan<'m> {
    routes: Vec<Route>,
    /// By variable: whether it has digits in place of values, and the bounds that the bundle states.
    pub is_wide: Vec<bool>,
    pub left: Vec<Tightened>,
    /// The constraints that are relations of their own, in the order of the source.
    pub units: Units<'m>,
    pub placements: Vec<Placement>,
    pub arithmetic: Arithmetic<'m>,
    pub held: HeldSums,
}

impl<'m> Plan<'m> {
    pub fn new(
        presolved: &Presolved<'m>,
        options: &'m CompileOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Plan<'m>> {
        options.check()?;
        let (model, routes) = (presolved.model, Routes::new(presolved, options)?);
        let members = presolved.components.of_constraint.iter().copied().enumerate();
        let alone = members.filter(|&(member, _)| !routes.of_constraint[member].is_by_gates());
        let (mut units, mut apart) = Units::bind_some(model, alone, options)?;
        units.ledgers = Some(Default::default());
        if options.keeps_tables(model) {
            tables::keep_large(presolved, &mut units, &mut apart);
        }
        let placements = joins::conjoin(presolved, &mut units, apart, warnings)?;
        units.encode_all(&placements, warnings)?;

        let arithmetic = Arithmetic::new(presolved, &routes, options, warnings)?;
        let gated = arithmetic.constraints.iter().flat_map(|gated| &model.constraints[gated.member].scope);
        let goal = model.goal.iter().flat_map(|goal| goal.expr.abstracted().1);
        let left = presolved.bounds_for(gated.copied().chain(goal));
        let (held, Routes { of_constraint: routes, is_wide, .. }) =
            (totals::choose(presolved, options), routes);
        Ok(Plan { routes, is_wide, left, units, placements, arithmetic, held })
    }
}

pub(crate) const UNUSABLE_OBJECTIVE: &str = "the objective cannot be used";

pub(crate) fn group_name(sources: &[Source]) -> String {
    match sources {
        [first, _, _, _, ..] => format!("{} & {} more", first.label(), sources.len() - 1),
        _ => sources.iter().map(Source::label).collect::<Vec<_>>().join(" & "),
    }
}

/// How a message speaks of a constraint whose file and line it has already given.
pub(crate) fn subject(source: &Source) -> String {
    source.name.as_ref().map_or_else(|| "the constraint".into(), |name| format!("constraint `{name}`"))
}

pub(crate) fn located(error: Error, source: &Source) -> Error {
    error.at(&source.file, source.line, None)
}
