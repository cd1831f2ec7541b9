//! From a model to a bundle: `whole` has the order of work.

mod assemble;
mod circuits;
mod countable;
mod groups;
mod large_tables;
mod ledger;
mod library;
mod lines;
mod link;
mod routes;
mod tighten;
mod units;
mod whole;

pub(crate) use units::{Placement, Units};
pub use {
    countable::make_countable,
    library::{compile_library, compile_relation},
};

use crate::{
    arithmetic::{Terms, Thrift},
    budget::Deadline,
    bundle::Bundle,
    conjoin::Conjoin,
    core::{Encoding, Source},
    encode::{Engine, Settings},
    error::{Error, Result},
    limits,
    model::Model,
    progress::Progress,
    steps,
    strengthen::{self, Pass, PassReport},
};
use assemble::Assembly;
use std::{borrow::Cow, time::Instant};

/// How to compile. Start from the default and set what differs.
///
/// Work runs on the current rayon pool, and the result does not depend on its size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompileOptions {
    /// The encoding of every constraint without one of its own. `None` is `auto`.
    pub encoding: Option<Encoding>,
    /// What finds prime implicates.
    pub engine: Engine,
    /// When constraints are compiled together.
    pub conjoin: Conjoin,
    /// Passes over the clauses of the whole model. They take turns, in this order, until none finds more.
    pub strengthen: Vec<Pass>,
    /// Fail if any constraint comes out weaker than GAC.
    pub require_gac: bool,
    /// Fail if the model states an objective that cannot be compiled. Otherwise that is left out, with a warning.
    pub require_objective: bool,
    /// The most clauses that one relation may have.
    pub max_clauses: u64,
    /// Multiplies the budgets of the searches for a smaller encoding. It is finite, and at least 0.
    pub effort: f64,
    /// Under `auto`, keep large tables for propagators where [`solve`](crate::solve) is quicker on those.
    /// It suits a bundle that is compiled only to find one solution.
    pub keep_large_tables: bool,
    /// Under `auto`, trade the propagation of large expressions for fewer clauses, where a SAT solver is
    /// quicker on those. It suits a bundle that is compiled only to be solved.
    pub lean_arithmetic: bool,
    /// Leaner still, as suits a flattened model.
    pub(crate) is_frugal: bool,
    /// Also store the circuit on which a [`Session`](crate::Session) counts and samples solutions, and finds
    /// the cheapest. Its budget grows with `effort`.
    pub countable: bool,
    /// Store that circuit only if the model has a long sum, on which [`count`](crate::count) is slow without
    /// it, and it is quickly made. It suits a bundle that is compiled only to be counted.
    pub count_long_sums: bool,
    /// When to give up. Passing it is always an error, never a weaker result.
    pub deadline: Option<Instant>,
    /// Once another thread or a signal handler sets this, it is as if the deadline had passed.
    pub cancel: Option<&'static std::sync::atomic::AtomicBool>,
    /// The same, with a token that needs no `static`.
    pub cancel_token: Option<crate::cancel::CancelToken>,
    /// Told of each relation finished.
    pub progress: Option<Progress>,
}

impl Default for CompileOptions {
    fn default() -> CompileOptions {
        CompileOptions {
            encoding: None,
            engine: Engine::Auto,
            conjoin: Conjoin::Auto,
            strengthen: Vec::new(),
            require_gac: false,
            require_objective: false,
            max_clauses: limits::CLAUSES,
            effort: 1.0,
            keep_large_tables: false,
            lean_arithmetic: false,
            is_frugal: false,
            countable: false,
            count_long_sums: false,
            deadline: None,
            cancel: None,
            cancel_token: None,
            progress: None,
        }
    }
}

impl CompileOptions {
    pub(crate) fn deadline(&self) -> Deadline {
        Deadline::new(self.deadline, self.cancel, self.cancel_token.as_ref())
    }

    /// The edges of all the graphs that expressions may unroll into, beyond what each always may.
    fn expression_edges(&self) -> u64 {
        if self.lean_arithmetic { 0 } else { steps::EXPRESSION_EDGES.min(self.max_clauses) }
    }

    /// No terms yet, and what they may spend.
    fn terms(&self) -> Terms {
        let within = |clauses: u64| clauses.min(self.max_clauses / 4);
        Terms::new(match (self.require_gac, self.lean_arithmetic) {
            (true, _) => Thrift::within(within(u64::MAX)),
            _ if self.is_frugal => Thrift::frugal(within(steps::ORDER_CLAUSES_FLATTENED)),
            (false, true) => Thrift::for_solving(within(steps::ORDER_CLAUSES_TO_SOLVE)),
            (false, false) => Thrift::within(within(steps::ORDER_CLAUSES)),
        })
    }

    fn settings(&self) -> Settings {
        let deadline = self.deadline();
        Settings {
            engine: self.engine,
            max_clauses: self.max_clauses,
            effort: self.effort,
            insist_on_gac: self.require_gac,
            deadline,
            ..Settings::default()
        }
    }
}

/// The result of compiling.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compilation {
    /// The compiled model or library.
    pub bundle: Bundle,
    /// What did not go as asked, such as a group that stayed apart.
    pub warnings: Vec<String>,
    /// What each pass of [`CompileOptions::strengthen`] did.
    pub passes: Vec<PassReport>,
}

/// Compiles a model.
///
/// ```
/// use gacc::{CompileOptions, Model, ReadOptions, Strength};
///
/// let table = "a,b,both\n0,0,0\n0,1,0\n1,0,0\n1,1,1\n";
/// let model = Model::parse("and.csv", table.as_bytes(), &ReadOptions::default())?;
/// let bundle = gacc::compile(&model, &CompileOptions::default())?.bundle;
/// let relation = &bundle.relations()[0];
/// assert_eq!((relation.clauses, relation.strength), (3, Strength::Gac));
/// # Ok::<(), gacc::Error>(())
/// ```
pub fn compile(model: &Model, options: &CompileOptions) -> Result<Compilation> {
    if let (true, None, Some(fault)) = (options.require_objective, &model.goal, &model.goal_fault) {
        return Err(fault.clone().prefixed(UNUSABLE_OBJECTIVE));
    }
    let mut warnings = Vec::new();
    let is_lean = options.lean_arithmetic && options.encoding.is_none() && !options.require_gac;
    let options = &CompileOptions { is_frugal: is_lean && model.is_flattened, ..options.clone() };
    let model = if is_lean { lines::recognised(model) } else { Cow::Borrowed(model) };
    let bundle = whole::compile(&model, options, &mut warnings)?;
    let (bundle, passes) = strengthen::strengthen(bundle, &options.strengthen, options.deadline())?;
    warnings.extend(strengthen::warnings(&bundle, &passes));
    let is_counted = options.countable || options.count_long_sums;
    let bundle = if is_counted { countable::by_totals(&model, bundle, options)? } else { bundle };
    let bundle =
        if options.countable && !bundle.is_countable() { make_countable(&bundle, options)? } else { bundle };
    Ok(Compilation { bundle, warnings, passes })
}

const UNUSABLE_OBJECTIVE: &str = "the objective cannot be used";

fn group_name(sources: &[Source]) -> String {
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
