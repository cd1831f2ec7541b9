//! Picks the sums that a count holds on their totals, so that its search need not know them.

use super::CompileOptions;
use crate::{
    dnnf::{LongSum, MOST_SUMS},
    limits,
    lower::{Case, Form, Linear},
    model::Relation,
    presolve::Presolved,
    steps,
};

/// A sum is held only if it has so many times the tuples for each total that any sum left to the search has.
const LEAST_GAIN: f64 = 100.0;
/// What each value spends on each total. A try that cannot pay for that is not made.
const STEPS_A_TOTAL: f64 = 10.0;

#[derive(Default)]
pub(crate) struct HeldSums {
    /// The constraints, and what they say.
    pub members: Vec<usize>,
    pub sums: Vec<LongSum>,
    /// What the try is worth, at an effort of 1. `None` if there is to be none.
    pub steps: Option<u64>,
}

/// A sum, and the tuples that each of its totals stands for.
fn as_sum(presolved: &Presolved, member: usize, options: &CompileOptions) -> Option<(f64, usize, LongSum)> {
    let (model, constraint) = (presolved.model, &presolved.model.constraints[member]);
    let Relation::Expr(_) = *constraint.relation else { return None };
    let (case, scope) = Case::new(&constraint.relation, &constraint.scope, |variable| model.domain(variable));
    let (tuples, largest) = (case.sizes().map(|size| size as f64).product::<f64>(), case.sizes().max()?);
    if largest > limits::DOMAIN_SIZE as u64 || tuples < LEAST_GAIN * largest as f64 {
        return None;
    }
    let Form::Expr { expr, values } = case.bind(options.deadline()).ok()?.form else { return None };
    let sum = Linear::of(&expr)?.tabulate(&values)?;
    let totals = sum.totals() as f64;
    let (gain, least_steps) =
        (tuples.min(f64::MAX) / totals, STEPS_A_TOTAL * totals * case.sizes().sum::<u64>() as f64);
    (steps::DNNF_BY_TOTALS_EACH * gain >= least_steps).then_some((gain, member, LongSum { scope, sum }))
}

pub(super) fn choose(presolved: &Presolved, options: &CompileOptions) -> HeldSums {
    let members = (0..presolved.always_holds.len()).filter(|_| options.is_counted());
    let sums = members.filter_map(|member| as_sum(presolved, member, options));
    let (idle, mut sums): (Vec<_>, Vec<_>) = sums.partition(|&(_, member, _)| presolved.always_holds[member]);
    sums.sort_by(|a, b| b.0.total_cmp(&a.0));
    let gain = |place: usize| sums.get(place).map_or(1.0, |&(gain, ..)| gain.max(1.0));
    let held =
        (1..=MOST_SUMS.min(sums.len())).rfind(|&held| gain(held - 1) >= LEAST_GAIN * gain(held)).unwrap_or(0);
    // One that always holds needs no totals, and its bundle is countable all the same.
    let gains =
        sums[..held].iter().chain(&idle).map(|sum| sum.0 / gain(held)).filter(|&gain| gain >= LEAST_GAIN);
    let steps = gains
        .reduce(|a, b| a + b)
        .map(|gain| steps::DNNF_BY_TOTALS.min((steps::DNNF_BY_TOTALS_EACH * gain) as u64));
    let (members, sums) = sums.into_iter().take(held).map(|(_, member, sum)| (member, sum)).unzip();
    HeldSums { members, sums, steps }
}
