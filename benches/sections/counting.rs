//! Counting against d4, and a countable bundle's answers against ddnnife's.

use crate::{
    harness::{Bench, Skipped, corpus, expected, header, python, ratio, source, time},
    row,
};
use gacc::{Bundle, Choice, Session, ValueIndex};
use num_bigint::BigUint;
use std::{fs, time::Instant};

/// For d4 on one model.
const LIMIT: f64 = 60.0;
/// Lists of choices on each bundle, of 0, 1, 2 and so on.
const LISTS: usize = 20;

fn require(bench: &Bench, modules: &str) -> Result<(), Skipped> {
    let is_there = bench.once(python(), &["-c", &format!("import {modules}")]).status == Some(0);
    is_there.then_some(()).ok_or_else(|| Skipped(format!("Python lacks {modules}")))
}

/// d4 gets the model's own DIMACS where the corpus has one, and gacc's export otherwise.
fn write_formula(bench: &Bench, file: &str) -> Result<(), Skipped> {
    let stem = file.split('.').next().unwrap();
    match ["dimacs", "dimacs.xz"].iter().find_map(|ending| corpus(&format!("features/{stem}.{ending}")).ok())
    {
        Some(twin) => bench.write("model.cnf", gacc::read_text(twin).unwrap()),
        None => _ = bench.gacc("export", &corpus(&format!("features/{file}"))?, "-o model.cnf"),
    }
    Ok(())
}

pub fn against_d4(bench: &Bench) -> Result<(), Skipped> {
    require(bench, "py_d4")?;
    let (script, mut totals) = (source("benches/peers/count.py"), [0.0; 2]);
    header("Model | gacc | d4 | Ratio");
    for model in expected("features")?.iter().filter(|model| !model["solutions"].is_empty()) {
        let (file, solutions) = (&model["file"], &*model["solutions"]);
        let ours = bench.gacc("solve", &corpus(&format!("features/{file}"))?, "--count --json");
        assert_eq!(ours.json()["solutions"], solutions, "{file}");
        write_formula(bench, file)?;
        let run = bench.best(
            "timeout",
            &[&LIMIT.to_string(), &python().to_string_lossy(), &script.to_string_lossy(), "model.cnf"],
        );
        let result = run.stdout.lines().find_map(|line| line.strip_prefix("result ")?.split_once(' '));
        assert!(result.is_none_or(|(count, _)| count == solutions), "d4 differs on {file}");
        let (theirs, over) = result.map_or((LIMIT, "over "), |(_, seconds)| (seconds.parse().unwrap(), ""));
        row!(
            file,
            ours.time(),
            over.to_owned() + &time(theirs),
            over.to_owned() + &ratio(theirs / ours.seconds)
        );
        if result.is_some() {
            totals = [totals[0] + ours.seconds, totals[1] + theirs];
        }
    }
    row!("All that d4 finished", time(totals[0]), time(totals[1]), ratio(totals[1] / totals[0]));
    Ok(())
}

/// Random choices of values that are in some solution, and that are not forced.
fn random_choices(bundle: &Bundle, length: usize, rng: &mut fastrand::Rng) -> Vec<Choice> {
    let mut session = Session::new(bundle);
    for _ in 0..length {
        let counts = session.value_counts().unwrap();
        let open = |variable| {
            let values = (0..)
                .zip(counts.of(variable).unwrap())
                .filter(|&(_, count)| !count.is_zero() && count != counts.total());
            values.map(move |(index, _)| bundle.choice(variable, ValueIndex::new(index)).unwrap())
        };
        rng.choice(Vec::from_iter(bundle.variables().flat_map(open)))
            .into_iter()
            .for_each(|choice| session.choose(choice).unwrap());
    }
    session.choices().to_vec()
}

pub fn against_ddnnife(bench: &Bench) -> Result<(), Skipped> {
    require(bench, "py_d4, ddnnife")?;
    header("Model | Compile | Bundle | One sample | All values' counts: longest | Mean | ddnnife | Ratio");
    for file in ["features/automotive01.dimacs.xz", "renault/medium.xml", "renault/big.xml.xz"] {
        let compiled = bench.gacc("compile", &corpus(file)?, "--countable -o model.gacb");
        let bytes = fs::read(bench.path("model.gacb")).unwrap();
        let (bundle, mut rng) = (Bundle::from_bytes(&bytes).unwrap(), fastrand::Rng::with_seed(1));
        let (mut times, mut sums, mut lists) = (Vec::new(), Vec::new(), String::new());
        for length in 0..LISTS {
            let (choices, mut session) = (random_choices(&bundle, length, &mut rng), Session::new(&bundle));
            let start = Instant::now();
            choices.iter().for_each(|&choice| session.choose(choice).unwrap());
            let counts = session.value_counts().unwrap();
            times.push(start.elapsed().as_secs_f64());
            let if_true = bundle.variables().filter_map(|variable| counts.of(variable)?.get(1));
            sums.push(
                if_true
                    .map(|count| BigUint::from_bytes_le(&count.to_le_bytes()))
                    .sum::<BigUint>()
                    .to_string(),
            );
            let literal = |choice: &Choice| {
                format!(
                    "{}{} ",
                    if choice.value().index() == 0 { "-" } else { "" },
                    choice.variable().index() + 1
                )
            };
            lists += &(choices.iter().map(literal).collect::<String>() + "\n");
        }
        let start = Instant::now();
        let sample = 1.0 / Session::new(&bundle).samples(1).unwrap().take(1000).count() as f64
            * start.elapsed().as_secs_f64();
        let (longest, mean) =
            (times.iter().copied().fold(0.0, f64::max), times.iter().sum::<f64>() / LISTS as f64);
        let mut peer = [String::new(), String::new()];
        if let Some(name) = file.strip_prefix("features/") {
            write_formula(bench, name)?;
            bench.write("lists.txt", lists);
            let run = bench.python(
                "ddnnife",
                "value_counts.py",
                &["model.cnf", &bundle.variables().len().to_string(), "lists.txt"],
            )?;
            let lines =
                |key: &str| Vec::from_iter(run.stdout.lines().filter_map(|line| line.strip_prefix(key)));
            assert_eq!(lines("result "), sums);
            let theirs = lines("seconds ")[0].parse::<f64>().unwrap() / LISTS as f64;
            peer = [time(theirs), ratio(theirs / mean)];
        }
        let size = format!("{} KB", bytes.len() / 1000);
        row!(file, compiled.time(), size, time(sample), time(longest), time(mean), peer[0], peer[1]);
    }
    Ok(())
}
