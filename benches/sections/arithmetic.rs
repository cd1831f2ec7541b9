//! Arithmetic and objectives: the cliffs, and the competition's instances against ACE and CP-SAT.

use crate::{
    harness::{Bench, Skipped, corpus, expected, header, peer, python, ratio, source, time},
    row,
};
use std::{collections::HashMap, path::Path};

const LIMIT: f64 = 20.0;

/// How one solver ended on an instance that it settled.
#[derive(Clone, Copy)]
struct Settled {
    is_satisfiable: bool,
    optimum: Option<i64>,
    seconds: f64,
}

impl Settled {
    fn agrees_with(self, instance: &HashMap<String, String>) -> bool {
        let verdict = if self.is_satisfiable { "sat" } else { "unsat" };
        let optimum = instance["optimum"].parse::<i64>().ok();
        ["", verdict].contains(&&*instance["verdict"])
            && self.optimum.zip(optimum).is_none_or(|(a, b)| a == b)
    }
}

/// XCSP3's checker judges each solution, proved the best or not.
fn by_gacc(bench: &Bench, jar: &Path, has_objective: bool) -> Option<Settled> {
    let options =
        format!("--instantiation --timeout {LIMIT} {}", if has_objective { "--optimize" } else { "" });
    let run = bench.gacc_once("solve", "instance.xml", &options);
    assert!(matches!(run.status, Some(0 | 1 | 3)), "{}", run.stderr);
    if run.stdout.starts_with("<instantiation") {
        bench.write("solution.xml", &run.stdout);
        let checker = "org.xcsp.parser.callbacks.SolutionChecker";
        let check =
            bench.once("java", &["-cp", &jar.to_string_lossy(), checker, "instance.xml", "solution.xml"]);
        assert!(check.stdout.lines().any(|line| line.starts_with("OK")), "{}", check.stdout);
    }
    let optimum = run.stdout.split("cost=\"").nth(1).and_then(|rest| rest.split('"').next()?.parse().ok());
    (run.status != Some(3)).then_some(Settled {
        is_satisfiable: run.status == Some(0),
        optimum,
        seconds: run.seconds,
    })
}

fn by_ace(bench: &Bench, jar: &Path, has_objective: bool) -> Option<Settled> {
    let run =
        bench.once("timeout", &[&LIMIT.to_string(), "java", "-jar", &jar.to_string_lossy(), "instance.xml"]);
    let is_satisfiable = !run.stdout.contains("UNSATISFIABLE");
    let is_settled =
        !is_satisfiable || run.stdout.contains(if has_objective { "OPTIMUM" } else { "SATISFIABLE" });
    let bound = run
        .stdout
        .split("BOUND")
        .nth(1)
        .and_then(|rest| rest.split_whitespace().find_map(|word| word.parse().ok()));
    (is_settled && run.seconds < LIMIT).then_some(Settled {
        is_satisfiable,
        optimum: bound,
        seconds: run.seconds,
    })
}

fn by_cp_sat(bench: &Bench, has_objective: bool) -> Option<Settled> {
    let (script, patience) = (source("benches/peers/cp_sat.py"), (2.0 * LIMIT).to_string());
    let command = [
        &patience,
        &*python().to_string_lossy().into_owned(),
        &script.to_string_lossy(),
        "instance.xml",
        &LIMIT.to_string(),
    ]
    .map(String::from);
    let run = bench.once("timeout", &command.each_ref().map(String::as_str));
    let words = Vec::from_iter(run.stdout.lines().find_map(|line| line.strip_prefix("result "))?.split(' '));
    let (is_satisfiable, optimum, seconds) =
        (words[0] != "UNSATISFIABLE", words[1].parse().ok(), words[2].parse().ok()?);
    let is_settled = !is_satisfiable || words[0] == "OPTIMAL" || (words[0] == "FEASIBLE" && !has_objective);
    is_settled.then_some(Settled { is_satisfiable, optimum, seconds })
}

pub fn competition(bench: &Bench) -> Result<(), Skipped> {
    let (jar, mut results) = (peer("GACC_ACE_JAR")?, Vec::new());
    if bench.once(python(), &["-c", "import cpmpy.tools.xcsp3, ortools"]).status != Some(0) {
        return Err(Skipped("Python lacks cpmpy, pycsp3 or ortools".into()));
    }
    for instance in expected("competition")? {
        let (file, has_objective) = (&instance["file"], instance["kind"] == "COP");
        bench.write("instance.xml", gacc::read_text(corpus(&format!("competition/{file}"))?).unwrap());
        let ends = [
            by_gacc(bench, &jar, has_objective),
            by_ace(bench, &jar, has_objective),
            by_cp_sat(bench, has_objective),
        ];
        assert!(ends[0].is_none_or(|ours| ours.agrees_with(&instance)), "the answer is wrong on {file}");
        let spelled =
            |end: &Settled| format!("{} {} {:?}", time(end.seconds), end.is_satisfiable, end.optimum);
        eprintln!(
            "{file}: {}",
            ends.each_ref().map(|end| end.as_ref().map_or("-".into(), spelled)).join(" | ")
        );
        results.push((has_objective, ends));
    }
    header("Instances | gacc | ACE | CP-SAT | ACE or CP-SAT | Only gacc");
    for (name, kinds) in
        [("without an objective", &[false][..]), ("with one", &[true]), ("in all", &[false, true])]
    {
        let settled = Vec::from_iter(
            results
                .iter()
                .filter(|(kind, _)| kinds.contains(kind))
                .map(|(_, ends)| ends.map(|end| end.is_some())),
        );
        let count =
            |is_counted: fn(&[bool; 3]) -> bool| settled.iter().filter(|ends| is_counted(ends)).count();
        let [ours, ace, cp_sat] = [count(|ends| ends[0]), count(|ends| ends[1]), count(|ends| ends[2])];
        row!(
            format!("{} {name}", settled.len()),
            ours,
            ace,
            cp_sat,
            count(|ends| ends[1] || ends[2]),
            count(|ends| *ends == [true, false, false])
        );
    }
    Ok(())
}

pub fn cliffs(bench: &Bench) -> Result<(), Skipped> {
    header("Model | Compile | Memory | Answer | Solve, with compiling");
    for instance in expected("cliffs")?.iter().filter(|instance| !instance["verdict"].is_empty()) {
        let file = corpus(&format!("cliffs/{}", instance["file"]))?;
        let compiled = bench.gacc_once("compile", &file, "");
        let solved = bench.gacc_once(
            "solve",
            &file,
            if instance["optimum"].is_empty() { "--json" } else { "--json --optimize" },
        );
        let (is_satisfiable, optimum) = (solved.status == Some(0), solved.json()["objective"].as_i64());
        assert!(
            compiled.status == Some(0)
                && Settled { is_satisfiable, optimum, seconds: 0.0 }.agrees_with(instance)
        );
        let answer = optimum.map_or(instance["verdict"].clone(), |optimum| format!("optimum {optimum}"));
        row!(
            instance["file"].split('.').next().unwrap(),
            compiled.time(),
            format!("{:.0} MB", compiled.megabytes),
            answer,
            solved.time()
        );
    }
    println!();
    header("Ten times the size | Compile | Against a tenth | Memory | Against a tenth");
    let ranges = |expr: &str, size: u32| {
        format!(
            "variables = {{ x = '1..{size}', y = '1..{size}', z = '1..{size}' }}\nconstraints = [{{ expr = '{expr}' }}]"
        )
    };
    let among = |length: u32, most: u32| {
        let constraint = format!("{{ scope = 'x', among = {{ values = [1], max = {most} }} }}");
        format!("variables.x = {{ values = 'bool', shape = [{length}] }}\nconstraints = [{constraint}]")
    };
    for (name, texts) in [
        ("`x < y` over 100,000", [ranges("x < y", 10_000), ranges("x < y", 100_000)]),
        ("`x * y == z` over 10,000", [ranges("x * y == z", 1_000), ranges("x * y == z", 10_000)]),
        ("`x * y == z` over 100,000", [ranges("x * y == z", 10_000), ranges("x * y == z", 100_000)]),
        ("At most 1,000 of 100,000", [among(10_000, 1_000), among(100_000, 1_000)]),
        ("At most 10,000 of 100,000", [among(10_000, 1_000), among(100_000, 10_000)]),
    ] {
        let [small, large] = texts.map(|text| {
            bench.write("model.toml", text);
            bench.gacc("compile", "model.toml", "")
        });
        row!(
            name,
            large.time(),
            small.against(&large),
            format!("{:.0} MB", large.megabytes),
            ratio(large.megabytes / small.megabytes)
        );
    }
    Ok(())
}
