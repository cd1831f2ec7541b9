//! MiniZinc's benchmarks through MiniZinc itself, against Gecode.
//!
//! `GACC_MINIZINC_BENCHMARKS` names a copy of MiniZinc/minizinc-benchmarks. Each solver has one thread,
//! and two instances run at a time. `GACC_MINIZINC_ALL=1` takes every instance of every family.

use crate::{
    harness::{Bench, Skipped, header, peer, source, time},
    row,
};
use std::{
    fs,
    path::Path,
    sync::atomic::{AtomicUsize, Ordering},
};

/// Flattening is included.
const LIMIT: f64 = 20.0;
const SIDE_BY_SIDE: usize = 2;

/// A folder, its model, and the step between the instances that are taken, in the order of their names.
const FAMILIES: [(&str, &str, usize); 8] = [
    ("pentominoes", "pentominoes-int.mzn", 1),
    ("nonogram", "non.mzn", 1),
    ("black-hole", "black-hole.mzn", 2),
    ("spot5", "spot5.mzn", 2),
    ("opt-cryptanalysis", "mznc2017_aes_opt.mzn", 2),
    ("solbat", "sb.mzn", 2),
    ("roster", "roster_model.mzn", 2),
    ("traveling-tppv", "ttppv.mzn", 2),
];

struct Instance {
    family: &'static str,
    name: String,
    model: String,
    data: String,
}

/// How one solver ended on an instance.
struct Ending {
    /// The last solution, as data.
    solution: Option<String>,
    objective: Option<i64>,
    is_settled: bool,
    seconds: f64,
}

impl Ending {
    fn cell(&self) -> String {
        match (self.is_settled, self.objective) {
            (true, Some(optimum)) => format!("{}, optimum {optimum}", time(self.seconds)),
            (true, None) if self.solution.is_none() => format!("{}, unsat", time(self.seconds)),
            (true, None) => time(self.seconds),
            (false, Some(best)) => format!("open, best {best}"),
            (false, None) => "open".into(),
        }
    }

    /// Whether another's solution refutes what this one has proved. All objectives are minimised.
    fn is_refuted_by(&self, other: &Ending) -> bool {
        self.is_settled
            && other.solution.is_some()
            && (self.solution.is_none() || other.objective < self.objective)
    }
}

fn instances(root: &Path) -> Vec<Instance> {
    let (mut instances, takes_all) = (Vec::new(), std::env::var_os("GACC_MINIZINC_ALL").is_some());
    for (family, model, step) in FAMILIES {
        let path = |name: &str| root.join(family).join(name).to_string_lossy().into_owned();
        let files = fs::read_dir(root.join(family)).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names =
            Vec::from_iter(files.filter_map(|file| Some(file.to_str()?.strip_suffix(".dzn")?.to_owned())));
        names.sort();
        for name in names.into_iter().step_by(if takes_all { 1 } else { step }) {
            instances.push(Instance { family, model: path(model), data: path(&format!("{name}.dzn")), name });
        }
    }
    instances
}

fn solve(bench: &Bench, solver: &[&str], instance: &Instance) -> Ending {
    let limit = format!("--time-limit {} -p 1 --output-mode dzn --output-objective", LIMIT * 1e3);
    let arguments = [solver, &Vec::from_iter(limit.split(' ')), &[&instance.model, &instance.data]].concat();
    let run = bench.once("minizinc", &arguments);
    assert_eq!(run.status, Some(0), "{}: {}", instance.data, run.stderr);
    let last = run.stdout.rsplit("----------\n").nth(1);
    let objective = last.and_then(|last| last.split_once("_objective = ")?.1.split(';').next()?.parse().ok());
    let is_complete = ["==========", "=====UNSATISFIABLE====="].iter().any(|end| run.stdout.contains(end));
    Ending {
        solution: last.map(|last| last.split("_objective = ").next().unwrap().into()),
        objective,
        is_settled: run.seconds <= LIMIT && (is_complete || last.is_some() && objective.is_none()),
        seconds: run.seconds,
    }
}

/// Runs `work` on each instance, with a scratch folder for each thread.
fn on_each<T: Send>(instances: &[Instance], work: impl Fn(&Bench, &Instance) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let (bench, places) = (Bench::new(), std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)));
        Vec::from_iter(places.map_while(|place| Some((place, work(&bench, instances.get(place)?)))))
    };
    let mut results = std::thread::scope(|scope| {
        let workers = [(); SIDE_BY_SIDE].map(|()| scope.spawn(worker));
        Vec::from_iter(workers.into_iter().flat_map(|worker| worker.join().unwrap()))
    });
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}

/// Writes a library that gives Gecode its own propagators, and returns its folder.
fn gecode_library(bench: &Bench) -> String {
    let globals = fs::read_to_string(source("benches/peers/gecode_globals.mzn")).unwrap();
    fs::create_dir(bench.path("gecode")).unwrap();
    for (name, _) in globals.lines().filter_map(|line| line.strip_prefix("predicate fzn_")?.split_once('(')) {
        bench.write(&format!("gecode/fzn_{name}.mzn"), "include \"gecode_globals.mzn\";");
    }
    bench.write("gecode/gecode_globals.mzn", globals);
    bench.path("gecode").to_string_lossy().into()
}

pub fn against_gecode(bench: &Bench) -> Result<(), Skipped> {
    let instances = instances(&peer("GACC_MINIZINC_BENCHMARKS")?);
    if !bench.once("minizinc", &["--solvers"]).stdout.contains("org.gecode.gecode") {
        return Err(Skipped("there is no minizinc with Gecode".into()));
    }
    assert_eq!(bench.gacc_once("minizinc-setup", "solvers", "").status, Some(0));
    let (configuration, library) = (bench.path("solvers/gacc.msc"), gecode_library(bench));
    let gecode = ["--solver", "gecode", "-G", "std", "-I", &library];
    let ours = on_each(&instances, |bench, instance| {
        let ending = solve(bench, &["--solver", &configuration.to_string_lossy()], instance);
        // Gecode must accept the solution as data.
        if let Some(solution) = &ending.solution {
            bench.write("solution.dzn", solution);
            let check = solve(bench, &[&gecode[..], &["solution.dzn"]].concat(), instance);
            assert!(check.solution.is_some() && check.objective == ending.objective, "on {}", instance.data);
        }
        ending
    });
    let theirs = on_each(&instances, |bench, instance| solve(bench, &gecode, instance));

    let results = Vec::from_iter(instances.iter().zip(ours.iter().zip(&theirs)));
    header("Family | Instance | gacc | Gecode");
    for (instance, (ours, theirs)) in &results {
        assert!(!ours.is_refuted_by(theirs) && !theirs.is_refuted_by(ours), "on {}", instance.data);
        row!(instance.family, instance.name, ours.cell(), theirs.cell());
    }
    println!();
    header("Family | Instances | Settled: gacc | Gecode | Seconds, with 20 for an open one: gacc | Gecode");
    for family in FAMILIES.map(|family| family.0).into_iter().chain(["All"]) {
        let of_family = results.iter().filter(|result| [result.0.family, "All"].contains(&family));
        let (ours, theirs): (Vec<&Ending>, Vec<&Ending>) = of_family.map(|result| result.1).unzip();
        let settled = |endings: &[&Ending]| endings.iter().filter(|ending| ending.is_settled).count();
        let seconds = |endings: &[&Ending]| {
            format!(
                "{:.1}",
                endings
                    .iter()
                    .map(|ending| if ending.is_settled { ending.seconds } else { LIMIT })
                    .sum::<f64>()
            )
        };
        row!(family, ours.len(), settled(&ours), settled(&theirs), seconds(&ours), seconds(&theirs));
    }
    Ok(())
}
