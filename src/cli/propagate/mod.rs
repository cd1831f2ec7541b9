//! `gacc propagate`.

mod clock;
mod report;

use crate::{
    Failure, Outcome, Verdict,
    args::{Common, one_of},
    load::{self, Loader},
    print,
};
use clock::Clock;
use gacc::{Bundle, Choice, Level, Session};
use rayon::prelude::*;
use report::Report;
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

/// A thread needs a session of its own, which is not worth making for fewer lists than this.
const LISTS_A_THREAD: usize = 400;

#[derive(clap::Args)]
pub struct Arguments {
    /// A bundle, or an input to compile
    file: PathBuf,
    /// name=value or name!=value
    #[arg(value_name = "CHOICE")]
    choices: Vec<String>,
    /// A file with one list of choices a line; each follows any CHOICE given here
    #[arg(long, value_name = "LINES")]
    batch: Option<PathBuf>,
    /// How hard to work: unit propagation, failed literals too, or only values in some solution
    #[arg(long, default_value = "unit", value_parser = one_of([("unit", Level::Unit), ("probe", Level::Probe), ("complete", Level::Complete)]))]
    level: Level,
    /// Say which choices and constraints removed this value
    #[arg(long, value_name = "NAME=VALUE")]
    why: Option<String>,
    /// Count the solutions, and those with each value; values in none are gone
    #[arg(long)]
    counts: bool,
    /// Show the least cost of a solution, and of one with each value; values in none are gone
    #[arg(long)]
    costs: bool,
    /// If the choices have no solution, name the fewest to give up
    #[arg(long)]
    repair: bool,
    /// A choice that --repair must keep; may be repeated
    #[arg(long, value_name = "CHOICE", requires = "repair")]
    keep: Vec<String>,
    /// --repair must keep the last choice
    #[arg(long, requires = "repair")]
    keep_last: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    common: Common,
}

struct Job<'a> {
    bundle: &'a Bundle,
    arguments: &'a Arguments,
    choices: Vec<Choice>,
    keep: Vec<Choice>,
    why: Option<Choice>,
    clock: Clock,
}

impl<'a> Job<'a> {
    /// Makes the choices up to the first conflict. The level's work is done once, at the end.
    fn apply<'s>(&self, session: &'s mut Session<'a>, list: &[Choice]) -> Report<'s, 'a> {
        let (arguments, choices) = (self.arguments, || self.choices.iter().chain(list).copied());
        // A conflict shows in the session itself, and is explained at the level too.
        _ = choices().try_for_each(|choice| session.choose(choice));
        _ = session.set_level(arguments.level);
        let counts = arguments.counts.then(|| session.value_counts().expect("the bundle is countable"));
        let costs = arguments.costs.then(|| session.least_costs().expect("the bundle is countable"));
        // What only the DNNF or a search has found takes the strongest level to explain.
        let is_hopeless = counts.as_ref().is_some_and(|counts| counts.total().is_zero())
            || costs.as_ref().is_some_and(|costs| costs.least().is_none())
            || (arguments.repair && matches!(session.try_solve(), Ok(None)));
        if !session.in_conflict()
            && (is_hopeless || (self.why.is_some() && (arguments.counts || arguments.costs)))
        {
            _ = session.set_level(Level::Complete);
        }
        let repair = (arguments.repair && session.in_conflict()).then(|| {
            let keep = self.keep.iter().copied().chain(choices().last().filter(|_| arguments.keep_last));
            // The choices were parsed, so only the clock can fail it, and then nothing is printed.
            session.repair(&Vec::from_iter(choices()), &Vec::from_iter(keep)).unwrap_or_default()
        });
        Report { bundle: self.bundle, session, why: self.why, counts, costs, repair }
    }

    fn replay(&self, lists: &[Vec<Choice>]) -> io::Result<Vec<u8>> {
        let (mut session, mut out) = (self.clock.session(self.bundle), Vec::new());
        let root = session.checkpoint();
        for list in lists.iter().take_while(|_| !self.clock.has_cut_short()) {
            let mut report = self.apply(&mut session, list);
            if self.arguments.json { report.print_json(&mut out) } else { report.print_line(&mut out) }?;
            // These fail only if the root itself is in conflict, as the next list will show again.
            _ = session.set_level(Level::Unit);
            _ = session.roll_back(root);
        }
        Ok(out)
    }

    fn batch(&self, path: &Path, loader: &Loader) -> Outcome<Vec<Vec<u8>>> {
        let lists = self.bundle.parse_choice_lists(&path.to_string_lossy(), &gacc::read_text(path)?)?;
        let threads = loader.threads().min(lists.len() / LISTS_A_THREAD);
        Ok(if threads > 1 {
            loader.start_threads();
            lists
                .par_chunks(lists.len().div_ceil(threads))
                .map(|lists| self.replay(lists))
                .collect::<io::Result<_>>()?
        } else {
            vec![self.replay(&lists)?]
        })
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    if arguments.batch.is_some() && arguments.why.is_some() && !arguments.json {
        return Err(Failure::Usage(
            "--batch prints only a count for each list, so it has no room for --why".into(),
            "add --json".into(),
        ));
    }
    let purpose = if arguments.counts || arguments.costs {
        gacc::Purpose::Counting
    } else {
        gacc::Purpose::Propagation
    };
    let loader = Loader::by_default_for(purpose, &arguments.common);
    let mut bundle = loader.bundle(&arguments.file)?;
    if arguments.costs {
        load::require_costs(&bundle)?;
    }
    // `--why x!=1` asks the same as `--why x=1`.
    let why = arguments.why.as_ref().map(|text| bundle.parse_choice(text)).transpose()?;
    let why = why.map(|why| if why.assigns() { why } else { !why });
    let (choices, keep) =
        (load::choices(&bundle, &arguments.choices)?, load::choices(&bundle, &arguments.keep)?);
    if let Some(stray) = keep.iter().position(|kept| !choices.contains(kept)) {
        let message = format!("--keep {} is not among the choices", arguments.keep[stray]);
        return Err(Failure::Usage(message, "give it as a choice too".into()));
    }
    if arguments.counts || arguments.costs {
        bundle = loader.countable(bundle)?;
    }
    let clock = Clock::new(loader.compile.deadline);
    let job = Job { bundle: &bundle, arguments: &arguments, choices, keep, why, clock };
    let (printed, verdict) = if let Some(path) = &arguments.batch {
        (job.batch(path, &loader)?, Verdict::Done)
    } else {
        let (mut session, mut out) = (job.clock.session(&bundle), Vec::new());
        let mut report = job.apply(&mut session, &[]);
        if arguments.json { report.print_json(&mut out) } else { report.print_text(&mut out) }?;
        (vec![out], if session.in_conflict() { Verdict::No } else { Verdict::Done })
    };
    if job.clock.has_cut_short() {
        print::error("time ran out on propagation\n  help: raise --timeout");
        return Ok(Verdict::Unproved);
    }
    let mut out = print::stdout();
    printed.iter().try_for_each(|text| out.write_all(text))?;
    out.flush()?;
    Ok(verdict)
}
