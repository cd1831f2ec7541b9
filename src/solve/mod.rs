//! Finds, lists and counts a bundle's solutions.
//!
//! Searches share the time in three ways, which differ in what may decide the answer:
//!
//! | Where | Runs | Clock | Why |
//! |---|---|---|---|
//! | `race` | A thread each | Conflicts | CaDiCaL cannot be paused, and the same solution must win every time. |
//! | `solvers` | By turns | Steps | Listing goes on from the learning search's state, so that must not vary either. |
//! | `count` | Inside the DNNF search | Seconds | All give the same number, so the quickest may. |

#[cfg(feature = "cadical")]
mod cadical;
#[cfg(feature = "cadical")]
mod cores;
mod count;
mod decode;
#[cfg(feature = "cadical")]
mod descent;
#[cfg(unix)]
mod family;
#[cfg(feature = "cadical")]
mod lanes;
mod maxsat;
mod narrowed;
mod optimize;
mod plain;
mod process;
mod program;
mod projected;
#[cfg(feature = "cadical")]
mod race;
mod solvers;
mod weighted;

pub use {
    decode::{decode, decode_all},
    maxsat::decode_optimum,
    optimize::{Optimum, optimize},
    process::end_solvers,
};

pub(crate) use projected::solve_projected;

use crate::{
    budget::{Deadline, Stop},
    bundle::Bundle,
    cancel::CancelToken,
    core::Literal,
    counting::Count,
    error::{Error, Result},
    search::Solution,
    session::Choice,
};
use std::{borrow::Cow, ffi::OsString, ops::ControlFlow, time::Instant};

/// What searches for solutions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// `Cadical`, or without that feature `Varisat`. For one solution of a many-valued model, `Learning`
    /// runs beside CaDiCaL. If the bundle holds propagators, `Learning` takes
    /// turns with a search that suits large tables, until there is a first solution.
    #[default]
    Auto,
    /// The CaDiCaL SAT solver, on the exported clauses. For one solution or the best, two run side by
    /// side, or by turns if the rayon pool has one thread.
    #[cfg(feature = "cadical")]
    Cadical,
    /// The varisat SAT solver, on the exported clauses.
    Varisat,
    /// The runtime's own clause-learning search, over clauses and propagators alike.
    Learning,
    /// Backtracking in declared order, with unit propagation at every node. It reports its leaves.
    Plain,
    /// A program that takes a DIMACS file as its last argument and prints the SAT competition's
    /// output format, or that takes a result file after it, as MiniSat does. It is started directly,
    /// never through a shell. A crash, or an exit status that contradicts its answer, is an error.
    ///
    /// The deadline and [`end_solvers`] end it, with the processes that it started.
    Program {
        /// The program's path, or its name on the `PATH`.
        program: OsString,
        /// Arguments that go before the file.
        arguments: Vec<OsString>,
    },
}

/// How to solve. Start from the default and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// What searches.
    pub search: Search,
    /// When to give up, with an error.
    pub deadline: Option<Instant>,
    /// Once another thread or a signal handler sets this, it is as if the deadline had passed.
    pub cancel: Option<&'static std::sync::atomic::AtomicBool>,
    /// The same, with a token that needs no `static`.
    pub cancel_token: Option<CancelToken>,
}

impl SolveOptions {
    pub(crate) fn deadline(&self) -> Deadline {
        Deadline::new(self.deadline, self.cancel, self.cancel_token.as_ref())
    }
}

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer<'b> {
    /// The first solution, or `None` if there is none.
    pub solution: Option<Solution<'b>>,
    /// From [`count`], the number of solutions over all declared variables.
    pub count: Option<Count>,
    /// From [`Search::Plain`], the failed nodes plus the solutions that it visited.
    pub leaves: Option<u64>,
}

impl Answer<'_> {
    /// The answer for `bundle`, from that on a narrowed copy.
    fn of(self, bundle: &Bundle) -> Answer<'_> {
        let Answer { solution, count, leaves } = self;
        Answer { solution: solution.map(|found| found.on(bundle)), count, leaves }
    }
}

fn stopped(stop: Stop) -> Error {
    stop.into_error("the search", "")
}

fn literals(bundle: &Bundle, choices: &[Choice]) -> Result<Vec<Literal>> {
    let mut literals = Vec::new();
    for &choice in choices {
        bundle.push_literals(choice, &mut literals).map_err(|misuse| Error::input(misuse.to_string()))?;
    }
    Ok(literals)
}

/// Finds one solution that agrees with `choices`.
///
/// ```
/// use gacc::{Bundle, SolveOptions, Value};
///
/// let bundle = Bundle::from_bytes(include_bytes!("../../fixtures/v1/car.gacb"))?;
/// let choices = [bundle.parse_choice("body=cabrio")?];
/// let solution = gacc::solve(&bundle, &choices, &SolveOptions::default())?.solution.unwrap();
/// assert_eq!(solution.value(bundle.variable("doors").unwrap()), Some(&Value::Int(2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<'b>(bundle: &'b Bundle, choices: &[Choice], options: &SolveOptions) -> Result<Answer<'b>> {
    let (narrowed, assumed) = narrowed::by(bundle, choices)?;
    Ok(find(&narrowed, &assumed, options)?.of(bundle))
}

fn find<'b>(bundle: &'b Bundle, choices: &[Literal], options: &SolveOptions) -> Result<Answer<'b>> {
    #[cfg(feature = "cadical")]
    if options.search == Search::Cadical || (options.search == Search::Auto && !bundle.has_propagators()) {
        let solution = lanes::solve(bundle, choices, options.search == Search::Auto, options.deadline())?;
        return Ok(Answer { solution, count: None, leaves: None });
    }
    list(bundle, choices, options, &mut |_| ControlFlow::Break(()))
}

/// Calls `visit` with each solution that agrees with `choices`, until it breaks.
pub fn solve_all<'b>(
    bundle: &'b Bundle,
    choices: &[Choice],
    options: &SolveOptions,
    mut visit: impl FnMut(&Solution<'b>) -> ControlFlow<()>,
) -> Result<Answer<'b>> {
    match narrowed::by(bundle, choices)? {
        (Cow::Borrowed(bundle), assumed) => list(bundle, &assumed, options, &mut visit),
        (Cow::Owned(narrowed), assumed) => {
            let answer = list(&narrowed, &assumed, options, &mut |found| visit(&found.clone().on(bundle)))?;
            Ok(answer.of(bundle))
        }
    }
}

fn list<'b>(
    bundle: &'b Bundle,
    choices: &[Literal],
    options: &SolveOptions,
    visit: &mut dyn FnMut(&Solution<'b>) -> ControlFlow<()>,
) -> Result<Answer<'b>> {
    let (mut first, deadline) = (None, options.deadline());
    let mut visit = |solution: &Solution<'b>| {
        first.get_or_insert_with(|| solution.clone());
        visit(solution)
    };
    let mut leaves = None;
    match solvers::start(bundle, choices, &options.search, deadline)? {
        None => leaves = Some(plain::search(bundle, choices, deadline, visit).map_err(stopped)?),
        Some(mut solver) => {
            while let Some(solution) = solver.find()?.filter(|solution| visit(solution).is_continue()) {
                solver.exclude(solution.literals().collect());
            }
        }
    }
    Ok(Answer { solution: first, count: None, leaves })
}

/// Counts the solutions that agree with `choices`, over all declared variables.
///
/// Independent parts are counted apart and repeated ones remembered, so the count may be far
/// beyond what could be listed. The search in `options` only finds the first solution, but for
/// [`Search::Plain`], which visits every one.
pub fn count<'b>(bundle: &'b Bundle, choices: &[Choice], options: &SolveOptions) -> Result<Answer<'b>> {
    if options.search != Search::Plain {
        let (narrowed, assumed) = narrowed::by(bundle, choices)?;
        return Ok(count::count(&narrowed, &assumed, options)?.of(bundle));
    }
    let mut visited = 0u64;
    let answer = solve_all(bundle, choices, options, |_| {
        visited += 1;
        ControlFlow::Continue(())
    })?;
    Ok(Answer { count: Some(Count::small(visited)), ..answer })
}

impl Solution<'_> {
    /// The same values, in a bundle with the same positions.
    fn on(self, bundle: &Bundle) -> Solution<'_> {
        Solution::new(bundle, self.values)
    }

    /// The true literal of each position.
    fn literals(&self) -> impl Iterator<Item = Literal> + '_ {
        self.values.iter().enumerate().map(|(variable, &value)| self.bundle.layout.literal(variable, value))
    }
}
