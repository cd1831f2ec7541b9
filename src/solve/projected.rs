//! Lists solutions that differ on some chosen variables.

use super::{SolveOptions, solvers};
use crate::{bundle::Bundle, error::Result, search::Solution};
use std::ops::ControlFlow;

/// Calls `visit` with one solution for each tuple of `variables` that has any. Returns whether it got
/// to the end. The search is one that learns clauses.
pub(crate) fn solve_projected<'b>(
    bundle: &'b Bundle,
    variables: &[u32],
    options: &SolveOptions,
    mut visit: impl FnMut(&Solution<'b>) -> ControlFlow<()>,
) -> Result<bool> {
    let positions = |&variable: &u32| {
        let variable = variable as usize;
        bundle.digit_positions(variable).map_or(variable..variable + 1, |digits| digits.1)
    };
    let positions = Vec::from_iter(variables.iter().flat_map(positions));
    let mut solver =
        solvers::start(bundle, &[], &options.search, options.deadline())?.expect("the search is not plain");
    while let Some(solution) = solver.find()? {
        if visit(&solution).is_break() {
            return Ok(false);
        }
        solver.exclude(
            positions
                .iter()
                .map(|&position| bundle.layout.literal(position, solution.values[position]))
                .collect(),
        );
    }
    Ok(true)
}
