//! Solves a FlatZinc file the way that MiniZinc asks of a solver.

use crate::{
    bundle::Bundle,
    compile::compile,
    error::{ErrorKind, Result},
    model::{Expr, Model, Op, Scalar},
    plan::{CompileOptions, Purpose},
    read::flatzinc::{Coverage, Reporting, read_to_answer},
    search::Solution,
    solve::{SolveOptions, optimize, solve, solve_projected},
};
use rustc_hash::FxHashSet;
use std::{borrow::Cow, ops::ControlFlow, path::Path, sync::atomic::AtomicBool, time::Instant};

/// A FlatZinc file, read in order to be solved for MiniZinc.
///
/// [`Model::read`] takes the same files, and makes a variable of each of the user's names. This keeps
/// only what the outputs need, and copes with integers that have no bounds.
///
/// ```
/// use gacc::{FlatZinc, FlatZincEvent, FlatZincOptions};
/// use std::ops::ControlFlow;
///
/// let text = "var 1..9: x :: output_var; constraint int_times(x, x, 49); solve satisfy;";
/// let mut printed = String::new();
/// FlatZinc::parse("root.fzn", text.as_bytes())?.solve(&FlatZincOptions::default(), |event| {
///     if let FlatZincEvent::Solution { text, .. } = event {
///         printed += text;
///     }
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(printed, "x = 7;\n");
/// # Ok::<(), gacc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FlatZinc {
    model: Model,
    reporting: Reporting,
}

/// How to solve a [`FlatZinc`] file. Start from the default and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FlatZincOptions {
    /// Without an objective, go on after the first solution. No two have the same outputs.
    pub all: bool,
    /// Shuffles the constraints, which sends the search another way.
    pub seed: Option<u64>,
    /// When to stop, with what has been found so far.
    pub deadline: Option<Instant>,
    /// Once another thread or a signal handler sets this, it is as if the deadline had passed.
    pub cancel: Option<&'static AtomicBool>,
}

/// What [`FlatZinc::solve`] reports as it goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum FlatZincEvent<'e> {
    /// The model is compiled, and the search starts.
    Compiled(&'e Bundle),
    /// A solution, which is better than the last if there is an objective.
    #[non_exhaustive]
    Solution {
        /// A line for each output, in FlatZinc's output format.
        text: &'e str,
        /// The objective's value.
        objective: Option<i64>,
    },
}

impl FlatZinc {
    /// Reads a file. `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<FlatZinc> {
        read_to_answer(path.as_ref(), None).map(|(model, reporting)| FlatZinc { model, reporting })
    }

    /// Reads a file from memory. `file_name` stands in messages.
    pub fn parse(file_name: &str, bytes: &[u8]) -> Result<FlatZinc> {
        read_to_answer(Path::new(file_name), Some(bytes))
            .map(|(model, reporting)| FlatZinc { model, reporting })
    }

    /// Whether it has something to minimise or maximise.
    pub fn has_objective(&self) -> bool {
        self.model.has_objective()
    }

    /// What had to be assumed.
    pub fn warnings(&self) -> &[String] {
        self.model.warnings()
    }

    /// Compiles and solves, until `visit` breaks. Returns whether the search is complete: there is no
    /// further solution, or none better. That is never claimed on the strength of an assumed bound.
    pub fn solve(
        &self,
        options: &FlatZincOptions,
        mut visit: impl FnMut(FlatZincEvent) -> ControlFlow<()>,
    ) -> Result<bool> {
        let searching =
            SolveOptions { deadline: options.deadline, cancel: options.cancel, ..Default::default() };
        let outcome =
            self.compile(options).and_then(|bundle| match visit(FlatZincEvent::Compiled(&bundle)) {
                ControlFlow::Break(()) => Ok(false),
                ControlFlow::Continue(()) => self.search(&bundle, options.all, &searching, visit),
            });
        match outcome {
            Err(error) if error.kind() == ErrorKind::Limit && searching.deadline().passed() => Ok(false),
            outcome => outcome,
        }
    }

    fn compile(&self, options: &FlatZincOptions) -> Result<Bundle> {
        let mut model = Cow::Borrowed(&self.model);
        if let Some(seed) = options.seed {
            fastrand::Rng::with_seed(seed).shuffle(&mut model.to_mut().constraints);
        }
        let compiling = CompileOptions {
            purpose: Purpose::Solving,
            require_objective: true,
            deadline: options.deadline,
            cancel: options.cancel,
            ..CompileOptions::default()
        };
        Ok(compile(&model, &compiling)?.bundle)
    }

    fn search(
        &self,
        bundle: &Bundle,
        all: bool,
        options: &SolveOptions,
        mut visit: impl FnMut(FlatZincEvent) -> ControlFlow<()>,
    ) -> Result<bool> {
        let coverage = self.reporting.coverage;
        let mut report = |text: &str, objective| visit(FlatZincEvent::Solution { text, objective });
        if self.has_objective() {
            let optimum = optimize(bundle, &[], options, |own, value| report(&self.text(own), Some(value)))?;
            let is_covered =
                coverage == Coverage::All || coverage == Coverage::Better && optimum.best.is_some();
            return Ok(optimum.is_proved && is_covered);
        }
        if !all {
            let solution = solve(bundle, &[], options)?.solution;
            return Ok(
                solution.map(|own| report(&self.text(&own), None)).is_none() && coverage == Coverage::All
            );
        }
        let terms = || self.reporting.outputs.iter().flat_map(|output| output.terms());
        let shown = Expr::apply(Op::Add, terms().cloned()).abstracted().1;
        // An output that is worked out from several variables can be the same for different values of those.
        let mut seen = terms().any(|term| matches!(term, Expr::Apply(..))).then(FxHashSet::default);
        let is_complete = solve_projected(bundle, &shown, options, |solution| {
            let text = self.text(solution);
            let is_new = seen.as_mut().is_none_or(|seen| seen.insert(text.clone()));
            if is_new { report(&text, None) } else { ControlFlow::Continue(()) }
        })?;
        Ok(is_complete && coverage == Coverage::All)
    }

    fn text(&self, solution: &Solution) -> String {
        let value_of = |variable: u32| {
            let index =
                solution.index(solution.bundle.handle(variable as usize)).expect("it is the bundle's");
            Scalar::from(&*self.model.domain(variable).value(index.0))
        };
        let mut text = String::new();
        self.reporting.outputs.iter().for_each(|output| output.write(&value_of, &mut text));
        text
    }
}
