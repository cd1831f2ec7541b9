//! Adds the DNNF that makes a bundle countable.

use crate::{
    budget::{Budget, Stop, attempt},
    bundle::{Bundle, Parts},
    dnnf,
    emit::emit,
    error::{Error, Result},
    model::Model,
    plan::{CompileOptions, HeldSums, Plan, without_tables},
    presolve::presolve,
    steps,
};

/// The bundle with a DNNF, as [`CompileOptions::countable`] gives it one. That has the source, and so is
/// quicker on a long sum. Of the options, only the effort and the deadline count.
pub fn make_countable(bundle: &Bundle, options: &CompileOptions) -> Result<Bundle> {
    if bundle.is_library() {
        return Err(not_for_libraries());
    }
    let mut parts = bundle.parts.clone();
    if !bundle.is_countable() {
        let plain = without_tables(bundle, options.deadline())?;
        parts.dnnf = dnnf::compile(&plain, budget(steps::DNNF, options)).map_err(stopped)?;
    }
    Ok(Bundle::validate(parts)?)
}

/// Gives the `model`'s bundle its DNNF if the sums `held` have few enough totals.
pub(super) fn by_totals(
    model: &Model,
    held: &HeldSums,
    bundle: Bundle,
    options: &CompileOptions,
) -> Result<Bundle> {
    // The digits of a wide variable depend on the constraints.
    if held.sums.is_empty() || bundle.parts.numerals.iter().any(|numeral| numeral.is_wide) {
        return Ok(bundle);
    }
    let others = model.constraints.iter().enumerate().filter(|(member, _)| !held.members.contains(member));
    let constraints = others.map(|(_, constraint)| constraint.clone()).collect();
    let rest = Model { variables: model.variables.clone(), constraints, ..Model::default() };
    let quietly = CompileOptions { progress: None, require_gac: false, ..options.clone() };
    let (rest, _) =
        emit(&mut Plan::new(&presolve(&rest, options.deadline())?, &quietly, &mut Vec::new())?, &quietly)?;
    if rest.layout != bundle.layout {
        return Ok(bundle);
    }
    let plain = without_tables(&rest, options.deadline())?;
    let nodes = dnnf::compile_under(&plain, &held.sums, budget(held.steps, options));
    let Some(dnnf) = attempt(nodes).map_err(stopped)? else { return Ok(bundle) };
    Ok(Bundle::validate(Parts { dnnf, ..bundle.parts })?)
}

fn budget(steps: u64, options: &CompileOptions) -> Budget {
    options.deadline().budget((steps as f64 * options.effort.max(1.0)) as u64)
}

fn stopped(stop: Stop) -> Error {
    stop.into_error(
        "the DNNF that makes the model countable",
        "raise `CompileOptions::effort`, or fix some variables in the model; propagation, search and repair need no DNNF",
    )
}

pub(super) fn not_for_libraries() -> Error {
    Error::input("a library has no variables, and so no solutions to count")
        .with_help("set `CompileOptions::countable = true` when compiling the model that uses the library")
}
