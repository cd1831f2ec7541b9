//! Adds the circuit that makes a bundle countable.

use super::{CompileOptions, routes::Case, whole};
use crate::{
    budget::{Budget, Stop, attempt},
    bundle::{Bundle, Parts},
    dnnf::{self, LongSum},
    encode::without_tables,
    error::{Error, Result},
    limits,
    lower::{Form, Linear},
    model::{Constraint, Model, Relation},
    steps,
};

/// A sum of fewer variables is no harder to search than a table.
const FEWEST_TERMS: usize = 13;

/// The bundle with a circuit, as [`CompileOptions::countable`] gives it one. That has the source, and so is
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

/// Gives the `model`'s bundle its circuit if the model has a few long sums, and their totals are few enough.
pub(super) fn by_totals(model: &Model, bundle: Bundle, options: &CompileOptions) -> Result<Bundle> {
    let (mut sums, mut others) = (Vec::new(), Vec::new());
    for constraint in &model.constraints {
        match long_sum(model, constraint, options) {
            Some(_) if sums.len() == dnnf::MOST_SUMS => return Ok(bundle),
            Some(sum) => sums.push(sum),
            None => others.push(constraint),
        }
    }
    // The digits of a wide variable depend on the constraints.
    if sums.is_empty() || bundle.parts.numerals.iter().any(|numeral| numeral.is_wide) {
        return Ok(bundle);
    }
    let constraints = others.into_iter().cloned().collect();
    let rest = Model { variables: model.variables.clone(), constraints, ..Model::default() };
    let quietly = CompileOptions { progress: None, require_gac: false, ..options.clone() };
    let rest = whole::compile(&rest, &quietly, &mut Vec::new())?;
    if rest.layout != bundle.layout {
        return Ok(bundle);
    }
    let plain = without_tables(&rest, options.deadline())?;
    let circuit = dnnf::compile_under(&plain, &sums, budget(steps::DNNF_BY_TOTALS, options));
    let Some(dnnf) = attempt(circuit).map_err(stopped)? else { return Ok(bundle) };
    Ok(Bundle::validate(Parts { dnnf, ..bundle.parts })?)
}

fn long_sum(model: &Model, constraint: &Constraint, options: &CompileOptions) -> Option<LongSum> {
    let is_listed = |&own: &u32| model.domain(own).size() as usize <= limits::DOMAIN_SIZE;
    let is_long = constraint.scope.len() >= FEWEST_TERMS && constraint.scope.iter().all(is_listed);
    if !is_long || !matches!(*constraint.relation, Relation::Expr(_)) {
        return None;
    }
    let (case, scope) = Case::new(&constraint.relation, &constraint.scope, |own| model.domain(own));
    let Form::Expr { expr, values } = case.bind(options.deadline()).ok()?.form else { return None };
    Some(LongSum { scope, sum: Linear::of(&expr)?.tabulate(&values)? })
}

fn budget(steps: u64, options: &CompileOptions) -> Budget {
    options.deadline().budget((steps as f64 * options.effort.max(1.0)) as u64)
}

fn stopped(stop: Stop) -> Error {
    stop.into_error(
        "the circuit that makes the model countable",
        "raise `CompileOptions::effort`, or fix some variables in the model; propagation, search and repair need no circuit",
    )
}

pub(super) fn not_for_libraries() -> Error {
    Error::input("a library has no variables, and so no solutions to count")
        .with_help("set `CompileOptions::countable = true` when compiling the model that uses the library")
}
