//! Finds the best solution, and proves it so.

use super::{
    SolveOptions, find,
    narrowed::{self, Addition},
    stopped,
};
use crate::{
    arithmetic::CostBound,
    budget::Deadline,
    bundle::{Bundle, Objective},
    core::{Clauses, Literal},
    error::{Error, ErrorKind, Result},
    runtime::Kernel,
    search::Solution,
    session::Choice,
    steps,
};
use std::{collections::BTreeSet, ops::ControlFlow};

/// What [`optimize`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum<'b> {
    /// The best solution found, with its objective.
    pub best: Option<(Solution<'b>, i64)>,
    /// Whether there is none better. If so and `best` is `None`, there is no solution.
    pub is_proved: bool,
}

/// The best solution so far, and who hears of it.
pub(super) struct Incumbent<'b, 'v> {
    bundle: &'b Bundle,
    objective: &'b Objective,
    best: Option<(Solution<'b>, i128)>,
    visit: &'v mut dyn FnMut(&Solution<'b>, i64) -> ControlFlow<()>,
}

impl<'b> Incumbent<'b, '_> {
    pub fn cost(&self) -> Option<i128> {
        self.best.as_ref().map(|best| best.1)
    }

    /// Takes a solution, as a value for each position, if it is better. Breaks if the caller has seen enough.
    pub fn offer(&mut self, values: Vec<u32>, cost: i128) -> ControlFlow<()> {
        if self.cost().is_some_and(|best| best <= cost) {
            return ControlFlow::Continue(());
        }
        let (solution, _) = self.best.insert((Solution::new(self.bundle, values), cost));
        (self.visit)(solution, self.objective.value(cost))
    }
}

/// Finds the best solution that agrees with `choices`, among those on which the objective has a value.
///
/// `visit` hears of each better one, with its objective. If it breaks, or the deadline passes after
/// a first solution, the result is the best so far and is not proved.
///
/// ```
/// use gacc::{CompileOptions, Model, ReadOptions, SolveOptions};
/// use std::ops::ControlFlow;
///
/// let text = "maximize = 'x * y'\nvariables = { x = '0..99', y = '0..99' }\nconstraints = [{ expr = '2 * x + y <= 100' }]";
/// let model = Model::parse("fence.toml", text.as_bytes(), &ReadOptions::default())?;
/// let bundle = gacc::compile(&model, &CompileOptions::default())?.bundle;
/// let optimum = gacc::optimize(&bundle, &[], &SolveOptions::default(), |_, _| ControlFlow::Continue(()))?;
/// assert_eq!((optimum.best.unwrap().1, optimum.is_proved), (1250, true));
/// # Ok::<(), gacc::Error>(())
/// ```
pub fn optimize<'b>(
    bundle: &'b Bundle,
    choices: &[Choice],
    options: &SolveOptions,
    mut visit: impl FnMut(&Solution<'b>, i64) -> ControlFlow<()>,
) -> Result<Optimum<'b>> {
    let objective = bundle.parts.objective.as_ref().ok_or_else(|| {
        Error::input("the model has no objective").with_help(match bundle.has_costs() {
            true => "give it `minimize = \"cost\"` and compile it again, or use `Session::cheapest`",
            false => {
                "give it `minimize` or `maximize`, or mend one that a warning ignores, and compile it again"
            }
        })
    })?;
    let mut incumbent = Incumbent { bundle, objective, best: None, visit: &mut visit };
    let (narrowed, assumed) = narrowed::by(bundle, choices)?;
    let ending = match options.search {
        #[cfg(feature = "cadical")]
        super::Search::Auto | super::Search::Cadical => {
            super::lanes::optimize(&narrowed, &assumed, options.deadline(), &mut incumbent)
        }
        _ => bisect(&narrowed, &assumed, options, &mut incumbent),
    };
    let is_proved = match ending {
        Err(error) if error.kind() == ErrorKind::Limit && incumbent.best.is_some() => false,
        ending => ending?,
    };
    Ok(Optimum { best: incumbent.best.map(|(solution, cost)| (solution, objective.value(cost))), is_proved })
}

/// Solves afresh under each bound, which any search can do. Returns whether it got to the end.
fn bisect(
    bundle: &Bundle,
    choices: &[Literal],
    options: &SolveOptions,
    incumbent: &mut Incumbent,
) -> Result<bool> {
    let mut floor = 0;
    while incumbent.cost().is_none_or(|cost| floor < cost) {
        let bound = incumbent.cost().map(|cost| floor.midpoint(cost - 1));
        let bounded = with_bound(bundle, incumbent.objective, bound, options.deadline())?;
        match (find(&bounded, choices, options)?.solution, bound) {
            (None, None) => break,
            (None, Some(bound)) => floor = bound + 1,
            (Some(found), _) => {
                let found = found.on(incumbent.bundle);
                let cost = found.cost().expect("the objective was required to have a value");
                if incumbent.offer(found.values, cost).is_break() {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}

/// The bundle with one more constraint: its objective has a value, and costs `bound` at most.
fn with_bound(
    bundle: &Bundle,
    objective: &Objective,
    bound: Option<i128>,
    deadline: Deadline,
) -> Result<Bundle> {
    let read = Vec::from_iter(BTreeSet::from_iter(objective.literals().map(Literal::boolean)));
    let local = |literal: Literal| {
        Literal::new(read.partition_point(|&at| at < literal.boolean()) as u32, literal.is_positive())
    };
    let (mut clauses, mut booleans) = (Clauses::default(), read.len() as u32);
    if let Some(bound) = bound {
        let terms =
            objective.terms.iter().map(|steps| steps.iter().map(|step| (step.0, local(step.1))).collect());
        let mut cost =
            CostBound::new(&Vec::from_iter(terms), bound + 1, steps::COST_CLAUSES, booleans, deadline);
        let switch;
        (switch, clauses) = cost.at_most(bound, 0).map_err(stopped)?;
        clauses.push([switch]);
        booleans = cost.booleans();
    }
    objective.defined.into_iter().for_each(|defined| clauses.push([local(defined)]));
    narrowed::with(bundle, [Addition { hidden: booleans - read.len() as u32, read, clauses }])
}

impl Solution<'_> {
    /// The value of the bundle's objective, if it has one here.
    pub fn objective(&self) -> Option<i64> {
        Some(self.bundle.parts.objective.as_ref()?.value(self.cost()?))
    }

    /// The objective's Booleans follow from the variables by unit propagation.
    pub(super) fn cost(&self) -> Option<i128> {
        let (objective, mut kernel) =
            (self.bundle.parts.objective.as_ref()?, Kernel::shared(self.bundle, &[]));
        kernel.root_conflict.is_none().then_some(())?;
        self.literals().chain(objective.defined).try_for_each(|literal| kernel.assert(literal)).ok()?;
        Some(objective.cost(|literal| kernel.trail.is_true(literal)))
    }
}
