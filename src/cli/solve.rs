//! `gacc solve` and `gacc decode`.

use crate::{
    Outcome, Verdict,
    args::{Common, one_of},
    files,
    load::{self, Loader},
    print, signals,
};
use gacc::{Bundle, Choice, ErrorKind, Input, Optimum, Purpose, Search, Session, Solution, SolveOptions};
use serde_json::json;
use std::{
    ffi::OsString,
    io::{self, Write},
    ops::ControlFlow,
    path::PathBuf,
};

const SEARCHES: &[(&str, Search)] = &[
    #[cfg(feature = "cadical")]
    ("cadical", Search::Cadical),
    ("varisat", Search::Varisat),
    ("learning", Search::Learning),
    ("plain", Search::Plain),
];

#[derive(clap::Args)]
struct Style {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print a solution as the <instantiation> that XCSP3's checker reads
    #[arg(long, conflicts_with = "json")]
    instantiation: bool,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// A bundle, or an input to compile
    file: PathBuf,
    /// name=value or name!=value
    #[arg(value_name = "CHOICE")]
    choices: Vec<String>,
    /// Count the solutions, over all declared variables
    #[arg(long)]
    count: bool,
    /// Print every solution, one a line
    #[arg(long, conflicts_with = "count")]
    all: bool,
    /// Find the best solution, and prove it so; each better value goes to standard error
    #[arg(long, visible_alias = "optimise", conflicts_with_all = ["count", "all"])]
    optimize: bool,
    /// Find the solution of least total cost, on the model's DNNF and with no search
    #[arg(long, conflicts_with_all = ["count", "all", "optimize", "search", "solver"])]
    cheapest: bool,
    /// Print so many solutions, one a line, each drawn uniformly
    #[arg(long, value_name = "N", conflicts_with_all = ["count", "all", "optimize", "cheapest", "search", "solver"])]
    sample: Option<usize>,
    /// The seed of --sample [default: 0]
    #[arg(long, value_name = "S", requires = "sample")]
    seed: Option<u64>,
    /// What searches [default: cadical and learning side by side]
    #[arg(long, value_parser = one_of(SEARCHES.iter().cloned()))]
    search: Option<Search>,
    /// An outside SAT solver, such as cadical, kissat or minisat
    #[arg(long, value_name = "PROGRAM", conflicts_with = "search")]
    solver: Option<OsString>,
    /// An argument for that solver; may be repeated
    #[arg(long, value_name = "ARG", requires = "solver", allow_hyphen_values = true)]
    solver_arg: Vec<OsString>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub struct DecodeArguments {
    /// The bundle or input that was exported
    file: PathBuf,
    /// What the solver printed; - for standard input
    solver_output: PathBuf,
    /// Print one solution a line, even if there is only one
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    common: Common,
}

/// A figure printed beside the verdict: its name, and its JSON.
type Figure = (&'static str, serde_json::Value);

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn choices<'s>(solution: &'s Solution) -> impl Iterator<Item = String> + 's {
    solution.iter().map(|(name, value)| print::word(&format!("{name}={value}")).into_owned())
}

impl Style {
    fn print(&self, solution: Option<&Solution>, figures: &[Figure], out: &mut impl Write) -> io::Result<()> {
        self.print_with(if solution.is_some() { "sat" } else { "unsat" }, solution, None, figures, out)
    }

    fn print_best(
        &self,
        solution: &Solution,
        objective: i64,
        is_proved: bool,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let figure = (!self.json && !self.instantiation).then(|| ("objective", objective.into()));
        self.print_with(
            if is_proved { "optimal" } else { "sat" },
            Some(solution),
            Some(objective),
            figure.as_slice(),
            out,
        )
    }

    fn print_optimum(&self, optimum: &Optimum) -> Outcome {
        let mut out = print::stdout();
        match &optimum.best {
            Some((solution, objective)) => {
                self.print_best(solution, *objective, optimum.is_proved, &mut out)?
            }
            None => self.print(None, &[], &mut out)?,
        }
        out.flush()?;
        Ok(verdict(optimum.best.as_ref().map(|best| &best.0)))
    }

    fn print_with(
        &self,
        status: &str,
        solution: Option<&Solution>,
        objective: Option<i64>,
        figures: &[Figure],
        out: &mut impl Write,
    ) -> io::Result<()> {
        if self.json {
            let mut object = json!({ "status": status });
            objective.into_iter().for_each(|objective| object["objective"] = objective.into());
            if let Some(solution) = solution {
                object["solution"] =
                    solution.iter().map(|(name, value)| (name, print::json_value(value))).collect();
            }
            figures.iter().for_each(|(name, figure)| object[name] = figure.clone());
            return print::json_line(out, &object);
        }
        match solution {
            Some(solution) if self.instantiation => {
                let (names, values): (Vec<_>, Vec<_>) =
                    solution.iter().map(|(name, value)| (escaped(name), escaped(&value.to_string()))).unzip();
                let (names, values) = (names.join(" "), values.join(" "));
                let kind = if status == "optimal" { "optimum" } else { "solution" };
                let cost = objective.map_or(String::new(), |objective| format!(" cost=\"{objective}\""));
                writeln!(
                    out,
                    "<instantiation type=\"{kind}\"{cost}> <list> {names} </list> <values> {values} </values> </instantiation>"
                )?;
            }
            _ => [status.into()]
                .into_iter()
                .chain(solution.into_iter().flat_map(choices))
                .try_for_each(|line| writeln!(out, "{line}"))?,
        }
        figures.iter().try_for_each(|(name, figure)| writeln!(out, "{name}: {}", print::bare(figure)))
    }

    /// Prints one solution of many, on one line.
    fn print_line(&self, solution: &Solution, out: &mut impl Write) -> io::Result<()> {
        if self.json || self.instantiation {
            self.print(Some(solution), &[], out)
        } else {
            writeln!(out, "{}", choices(solution).collect::<Vec<_>>().join(" "))
        }
    }
}

fn verdict(solution: Option<&Solution>) -> Verdict {
    if solution.is_some() { Verdict::Done } else { Verdict::No }
}

pub fn run(arguments: Arguments) -> Outcome {
    let is_on_dnnf = arguments.cheapest || arguments.sample.is_some();
    let purpose = match (arguments.count, &arguments.search) {
        // Plain search measures the propagation that a bundle would have.
        (_, Some(Search::Plain)) | (true, Some(_)) => Purpose::Propagation,
        (is_counted, _) if is_counted || is_on_dnnf => Purpose::Counting,
        _ => Purpose::Solving,
    };
    let (mut loader, style) = (Loader::by_default_for(purpose, &arguments.common), &arguments.style);
    if is_on_dnnf {
        return on_dnnf(&arguments, &loader);
    }
    loader.compile.require_objective = arguments.optimize;
    let mut input = loader.input(&arguments.file)?;
    if let (Input::Model(model), false) = (&mut input, arguments.optimize) {
        model.remove_objective();
    }
    let bundle = loader.bundle_of(input, &arguments.file)?;
    if arguments.solver.is_none() && arguments.common.jobs.is_some() {
        loader.start_threads();
    }
    let choices = load::choices(&bundle, &arguments.choices)?;
    let mut options = SolveOptions::default();
    if arguments.solver.is_some() || arguments.optimize {
        signals::watch();
    }
    let program =
        arguments.solver.map(|program| Search::Program { program, arguments: arguments.solver_arg });
    (options.search, options.deadline) =
        (program.or(arguments.search).unwrap_or_default(), loader.compile.deadline);

    if arguments.optimize {
        return optimize(&bundle, &choices, &options, style);
    }
    let (mut out, mut written) = (print::stdout(), Ok(()));
    let answer = if arguments.all {
        gacc::solve_all(&bundle, &choices, &options, |solution| {
            // The next solution may be long in coming.
            written = style.print_line(solution, &mut out).and_then(|()| out.flush());
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    } else if arguments.count {
        gacc::count(&bundle, &choices, &options)
    } else {
        gacc::solve(&bundle, &choices, &options)
    };
    // A solver that a signal to us has ended is no failure to report.
    files::wait_if_exiting();
    let answer = answer?;
    written?;
    if !arguments.all || answer.solution.is_none() {
        let count = answer.count.map(|count| ("solutions", count.to_string().into()));
        let figures: Vec<Figure> =
            count.into_iter().chain(answer.leaves.map(|leaves| ("leaves", leaves.into()))).collect();
        style.print(answer.solution.as_ref(), &figures, &mut out)?;
    } else if let Some(leaves) = answer.leaves {
        // Standard output has only solutions.
        writeln!(io::stderr(), "leaves: {leaves}")?;
    }
    out.flush()?;
    Ok(verdict(answer.solution.as_ref()))
}

fn on_dnnf(arguments: &Arguments, loader: &Loader) -> Outcome {
    let (bundle, style) = (loader.bundle(&arguments.file)?, &arguments.style);
    if arguments.cheapest {
        load::require_costs(&bundle)?;
    }
    let (choices, bundle) = (load::choices(&bundle, &arguments.choices)?, loader.countable(bundle)?);
    let (mut session, mut out) = (Session::new(&bundle), print::stdout());
    // A conflict leaves the DNNF with no solution too.
    _ = choices.into_iter().try_for_each(|choice| session.choose(choice));
    let first = match arguments.sample {
        None => {
            let cheapest = session.cheapest().expect("the bundle is countable");
            cheapest
                .iter()
                .try_for_each(|(solution, cost)| style.print_best(solution, *cost, true, &mut out))?;
            cheapest.map(|(solution, _)| solution)
        }
        Some(wanted) => {
            let mut samples =
                session.samples(arguments.seed.unwrap_or(0)).expect("the bundle is countable").peekable();
            let first = samples.peek().cloned();
            samples.take(wanted).try_for_each(|solution| style.print_line(&solution, &mut out))?;
            first
        }
    };
    if first.is_none() {
        style.print(None, &[], &mut out)?;
    }
    out.flush()?;
    Ok(verdict(first.as_ref()))
}

fn optimize(bundle: &Bundle, choices: &[Choice], options: &SolveOptions, style: &Style) -> Outcome {
    let optimum = gacc::optimize(bundle, choices, options, |solution, objective| {
        let mut text = Vec::new();
        // Memory cannot fail to be written, and a report that cannot is not worth the search.
        _ = style.print_best(solution, objective, false, &mut text);
        files::set_last_words(text);
        _ = writeln!(io::stderr(), "objective: {objective}");
        ControlFlow::Continue(())
    });
    files::wait_if_exiting();
    files::set_last_words(Vec::new());
    let optimum = optimum?;
    let verdict = style.print_optimum(&optimum)?;
    if !optimum.is_proved {
        print::error("a limit came before the proof that this is the best\n  help: raise --timeout");
        return Ok(Verdict::Unproved);
    }
    Ok(verdict)
}

pub fn decode(arguments: DecodeArguments) -> Outcome {
    let bundle = Loader::new(&arguments.common).bundle(&arguments.file)?;
    let text = gacc::read_text(&arguments.solver_output)?;
    let in_output = |error: gacc::Error| error.in_file(arguments.solver_output.to_string_lossy());
    if let Some(optimum) = gacc::decode_optimum(&bundle, &text).map_err(in_output)? {
        return arguments.style.print_optimum(&optimum);
    }
    let mut solutions = Vec::new();
    let ending = gacc::decode_all(&bundle, &text, |solution| solutions.push(solution)).map_err(in_output);
    let mut out = print::stdout();
    match (&ending, &solutions[..]) {
        // What a solver found before it gave up is still right.
        (Err(error), _) if error.kind() != ErrorKind::Limit => {}
        (Ok(()), []) => arguments.style.print(None, &[], &mut out)?,
        (Ok(()), [only]) if !arguments.all => arguments.style.print(Some(only), &[], &mut out)?,
        _ => solutions.iter().try_for_each(|solution| arguments.style.print_line(solution, &mut out))?,
    }
    out.flush()?;
    ending?;
    Ok(verdict(solutions.first()))
}
