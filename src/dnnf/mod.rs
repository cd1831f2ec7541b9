//! Compiles a bundle's solutions into a smooth decision-DNNF, or only counts them the same way.
//!
//! `descent` branches on declared variables in the `order` of a tree decomposition, `split`s what is left
//! into independent parts, and keeps each part's result in a `cache`. A constraint's hidden Booleans are never
//! branched on, so they are projected away whether the variables determine them or not; `chains` and `purity`
//! see that they settle. Long clauses are cut into `shares`. What the search finds
//! goes to an `output`. A long constraint that shares no variable goes there from its `graph`, and
//! `totals` holds long sums on the way there.

mod cache;
mod chains;
mod decomposition;
mod descent;
mod graph;
mod key;
mod order;
mod output;
mod purity;
mod residue;
mod shares;
mod split;
mod totals;

pub(crate) use totals::{LongSum, MOST_SUMS};

use crate::{
    budget::{Budget, Deadline, Stop, Work},
    bundle::{Bundle, Subset},
    core::{Clauses, Literal},
    counting::Count,
    runtime::Kernel,
    search::{Completer, Interrupted, Meter},
    steps,
};
use descent::Descent;
use output::{Counter, NodeWriter, Output};
use residue::Residue;
use split::PartSplitter;
use totals::Totalled;

/// Hears how long each search for a solution took that met a conflict, and may end the count.
type FailureHook<'h> = &'h mut dyn FnMut(std::time::Duration) -> Work<()>;

/// The nodes of the DNNF of a bundle without tables.
pub(crate) fn compile(bundle: &Bundle, mut budget: Budget) -> Work<Clauses> {
    let mut writer = NodeWriter::new(&bundle.layout);
    let root = run(bundle, &[], None, &mut |_| Ok(()), &mut writer, &mut budget)?;
    Ok(writer.finish(root))
}

/// The same for those of its solutions that `sums` allow. The search and the totals may each spend `budget`.
pub(crate) fn compile_under(bundle: &Bundle, sums: &[LongSum], mut budget: Budget) -> Work<Clauses> {
    let mut writer = NodeWriter::new(&bundle.layout);
    let mut totalled = Totalled::new(&mut writer, sums, &bundle.layout, budget.clone());
    let spread = run(bundle, &[], None, &mut |_| Ok(()), &mut totalled, &mut budget)?;
    let root = totalled.allowed(&spread.unwrap_or_default())?;
    Ok(writer.finish(root))
}

/// The number of solutions under `choices`, of which `solution` is one, by its value for each position.
pub(crate) fn count(
    bundle: &Bundle,
    choices: &[Literal],
    solution: Vec<u32>,
    after_failure: FailureHook,
    deadline: Deadline,
) -> Work<Count> {
    let root =
        run(bundle, choices, Some(solution), after_failure, &mut Counter, &mut deadline.budget(u64::MAX))?;
    Ok(root.expect("there is a solution"))
}

/// Lets a search spend from a budget.
fn metered<T>(budget: &mut Budget, search: impl FnOnce(&mut Meter) -> Result<T, Interrupted>) -> Work<T> {
    let (deadline, granted) = (budget.deadline, budget.left());
    let is_late = move || deadline.passed();
    let mut meter = Meter::new(granted, &is_late);
    match search(&mut meter) {
        Ok(answer) => budget.spend((granted - meter.left()) as usize).map(|()| answer),
        Err(Interrupted) => deadline.check().and(Err(Stop::TooBig)),
    }
}

/// `None` if there is no solution.
fn run<O: Output>(
    bundle: &Bundle,
    choices: &[Literal],
    solution: Option<Vec<u32>>,
    after_failure: FailureHook,
    output: &mut O,
    budget: &mut Budget,
) -> Work<Option<O::Item>> {
    let mut completer = Completer::default();
    completer.prepare(bundle, &[]);
    let solution = match solution {
        None => metered(budget, |meter| completer.solve(bundle, choices, meter))?.map(|found| found.values),
        given => given,
    };
    let Some(solution) = solution else { return Ok(None) };
    let mut kernel = Kernel::new(bundle, &[], Subset::Unstrengthened);
    if kernel.root_conflict.is_some() || choices.iter().any(|&choice| kernel.assert(choice).is_err()) {
        return Err(inconsistent());
    }
    // Values in no solution would only widen the decomposition. Any that are missed do no other harm.
    completer.begin_filtering(choices, &kernel);
    _ = completer.filter(&mut kernel, &mut Meter::new(steps::DEAD_VALUES, &|| budget.deadline.passed()));

    let (lone, factors) = graph::lone_relations(bundle, &kernel, output, budget)?;
    let mut residue = Residue::new(bundle, &kernel, &lone);
    let ranks = order::ranks(bundle, &residue, budget)?;
    let shares = shares::share_out(&mut residue, &ranks, &mut kernel);
    let mut turns = chains::refine(bundle, &residue.owners, &ranks.of_positions);
    turns.extend(shares.iter().map(|share| (u64::from(share.rank) << 32) - 1));
    let (splitter, whole) = PartSplitter::new(bundle, residue, turns);
    Descent::new(bundle, kernel, splitter, shares, solution, after_failure)
        .run(&whole, factors, output, budget)
        .map(Some)
}

fn inconsistent() -> Stop {
    Stop::Invalid("the bundle's clauses contradict each other; compile it again".into())
}
