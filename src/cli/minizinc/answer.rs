//! `gacc flatzinc`: MiniZinc's standard flags and its output protocol.

use crate::{Failure, Outcome, load, print, signals};
use gacc::{FlatZinc, FlatZincEvent, FlatZincOptions};
use std::{
    io::{self, Write},
    ops::ControlFlow,
    path::PathBuf,
    sync::{LazyLock, Mutex, MutexGuard, PoisonError},
    thread,
    time::{Duration, Instant},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// A FlatZinc file
    file: PathBuf,
    /// Print every solution, or with an objective each better one
    #[arg(short, long = "all-solutions")]
    all: bool,
    /// With an objective, print each better solution
    #[arg(short, long)]
    intermediate: bool,
    /// Stop after this many solutions; 0 is no limit
    #[arg(short = 'n', long, value_name = "N")]
    num_solutions: Option<u64>,
    /// Ignore search annotations, as gacc always does
    #[arg(short, long)]
    free_search: bool,
    /// Threads to use [default: one for each core]
    #[arg(short, long, value_name = "N")]
    parallel: Option<usize>,
    /// Send the search another way
    #[arg(short, long, value_name = "SEED", allow_negative_numbers = true)]
    random_seed: Option<i128>,
    /// Print statistics
    #[arg(short, long)]
    statistics: bool,
    /// Stop after this many milliseconds; 0 is no limit
    #[arg(short, long, value_name = "MS")]
    time_limit: Option<u64>,
}

/// What has been found. The search, the clock and a signal may each end the run, so they share it.
struct Transcript {
    start: Instant,
    search_start: Option<Instant>,
    solutions: u64,
    objective: Option<i64>,
    /// The best solution so far, if it waits for the end.
    unprinted: Option<String>,
    /// `None` unless statistics are wanted.
    sizes: Option<Vec<(&'static str, usize)>>,
}

fn transcript() -> MutexGuard<'static, Transcript> {
    static SHARED: LazyLock<Mutex<Transcript>> = LazyLock::new(|| {
        let (search_start, solutions, objective, unprinted, sizes) = Default::default();
        Mutex::new(Transcript { start: Instant::now(), search_start, solutions, objective, unprinted, sizes })
    });
    SHARED.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Transcript {
    fn print_solution(&mut self) -> io::Result<()> {
        self.unprinted
            .take()
            .map_or(Ok(()), |text| io::stdout().write_all((text + "----------\n").as_bytes()))
    }

    fn print_end(&mut self, is_complete: bool) -> io::Result<()> {
        self.print_solution()?;
        let mut out = print::stdout();
        match (is_complete, self.solutions) {
            (true, 0) => writeln!(out, "=====UNSATISFIABLE=====")?,
            (true, _) => writeln!(out, "==========")?,
            (false, 0) => writeln!(out, "=====UNKNOWN=====")?,
            (false, _) => {}
        }
        if let Some(sizes) = &self.sizes {
            let search_start = self.search_start.unwrap_or_else(Instant::now);
            let times = [("initTime", search_start - self.start), ("solveTime", search_start.elapsed())];
            let figures = (times.into_iter().map(|(name, time)| format!("{name}={:.3}", time.as_secs_f64())))
                .chain(sizes.iter().map(|(name, size)| format!("{name}={size}")))
                .chain([format!("nSolutions={}", self.solutions)])
                .chain(self.objective.map(|objective| format!("objective={objective}")));
            figures.into_iter().try_for_each(|figure| writeln!(out, "%%%mzn-stat: {figure}"))?;
            writeln!(out, "%%%mzn-stat-end")?;
        }
        out.flush()
    }
}

/// MiniZinc takes any other status for a failure, so a limit or a signal ends with 0 too.
fn end(is_complete: bool) -> ! {
    // The lock is never given back, so nothing more is printed.
    let mut transcript = transcript();
    match transcript.print_end(is_complete) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            print::error(&gacc::Error::from(cause).to_string());
            std::process::exit(crate::BAD_INPUT.into())
        }
        _ => std::process::exit(0),
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    transcript().sizes = arguments.statistics.then(Vec::new);
    signals::watch_with(|_| end(false));
    if let Some(limit) = arguments.time_limit.filter(|&limit| limit > 0) {
        thread::spawn(move || {
            thread::sleep(Duration::from_millis(limit));
            end(false)
        });
    }
    load::start_threads(arguments.parallel);
    let model = FlatZinc::read(&arguments.file)?;
    print::warnings(model.warnings());
    let (mut options, mut written) = (FlatZincOptions::default(), Ok(()));
    options.all = arguments.num_solutions.map_or(arguments.all, |most| most != 1);
    options.seed = arguments.random_seed.map(|seed| seed as u64);
    let prints_each = options.all || arguments.intermediate || !model.has_objective();
    let outcome = model.solve(&options, |event| {
        let mut transcript = transcript();
        match event {
            FlatZincEvent::Compiled(bundle) => {
                transcript.search_start = Some(Instant::now());
                transcript.sizes.iter_mut().for_each(|sizes| *sizes = sizes_of(bundle));
            }
            FlatZincEvent::Solution { text, objective, .. } => {
                (transcript.unprinted, transcript.objective) = (Some(text.into()), objective);
                transcript.solutions += 1;
                written = if prints_each { transcript.print_solution() } else { Ok(()) };
            }
            _ => {}
        }
        let is_enough =
            arguments.num_solutions.is_some_and(|most| (1..=transcript.solutions).contains(&most));
        if is_enough || written.is_err() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    match written.map_err(Failure::from).and(outcome.map_err(Failure::from)) {
        Ok(is_complete) => end(is_complete),
        Err(failure) => transcript().print_solution().map_err(Failure::from).and(Err(failure)),
    }
}

fn sizes_of(bundle: &gacc::Bundle) -> Vec<(&'static str, usize)> {
    let relations = bundle.relations();
    vec![
        ("variables", bundle.variables().len()),
        ("relations", relations.len()),
        ("clauses", relations.iter().map(|relation| relation.clauses * relation.uses).sum()),
    ]
}
