//! Real inputs, against answers from independent tools.
//!
//! The corpus is not part of the project. It is read from `GACC_CORPUS`, or else ../shared/corpus.

use crate::support::program::{Folder, Run};
use std::{collections::HashMap, path::PathBuf, process::Command};

pub fn path(name: &str) -> String {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    std::env::var_os("GACC_CORPUS").map_or_else(default, PathBuf::from).join(name).to_string_lossy().into()
}

fn read(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap_or_else(|error| panic!("{}: {error}", path(name)))
}

/// The rows of a folder's expected.tsv, with `file` made a whole path.
pub fn expected(folder: &str) -> Vec<HashMap<String, String>> {
    let text = read(&format!("{folder}/expected.tsv"));
    let mut lines =
        text.lines().map(|line| line.split('\t').map(String::from).chain(std::iter::repeat(String::new())));
    let header: Vec<String> = lines.next().unwrap().take_while(|name| !name.is_empty()).collect();
    let mut rows: Vec<HashMap<_, _>> =
        lines.map(|cells| header.iter().cloned().zip(cells).collect()).collect();
    rows.iter_mut()
        .for_each(|row| drop(row.insert("file".into(), path(&format!("{folder}/{}", row["file"])))));
    assert!(!rows.is_empty());
    rows
}

pub fn gacc(command: &str, file: &str, options: &str) -> Run {
    Folder::with(&[]).run(&[command, file].into_iter().chain(options.split_whitespace()).collect::<Vec<_>>())
}

fn clauses(file: &str, options: &str) -> u64 {
    gacc("inspect", file, &format!("--json {options}")).exits(0).json()["relations"][0]["clauses"]
        .as_u64()
        .unwrap()
}

fn boolean_relations() -> impl Iterator<Item = HashMap<String, String>> {
    expected("relations").into_iter().chain(expected("circuits"))
}

#[test]
#[ignore = "needs the corpus"]
fn primes_are_the_listed_number_and_the_same_from_both_engines() {
    for row in boolean_relations() {
        let file = &row["file"];
        assert_eq!(clauses(file, "--encoding primes").to_string(), row["primes"], "{file}");
        if !file.contains("_aes") && !file.contains("add15to4") {
            let [fast, reference] = ["auto", "sat"].map(|engine| {
                gacc("export", file, &format!("--encoding primes --engine {engine}")).exits(0).stdout
            });
            assert!(fast == reference, "{file}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn minimal_is_within_a_hundredth_of_the_listed_size() {
    for row in boolean_relations() {
        if let Ok(best) = row.get("best_minimal").unwrap_or_else(|| &row["genpce_minimal"]).parse::<u64>() {
            assert!(100 * clauses(&row["file"], "--encoding minimal") <= 101 * best, "{}", row["file"]);
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn chain_reaches_the_listed_sizes_with_shuffled_columns_too() {
    let mut rng = crate::support::Rng::with_seed(0);
    for row in boolean_relations() {
        let file = &row["file"];
        let Ok(best) =
            row.get("best_chain").unwrap_or_else(|| &row["genpce_with_hidden_variables"]).parse::<u64>()
        else {
            continue;
        };
        assert!(clauses(file, "--encoding chain") <= best, "{file}");
        for _ in (0..5).filter(|_| file.ends_with(".csv")) {
            let mut order: Vec<usize> = (0..row["variables"].parse().unwrap()).collect();
            rng.shuffle(&mut order);
            let shuffle = |line: &str| {
                order.iter().map(|&column| line.split(',').nth(column).unwrap()).collect::<Vec<_>>().join(",")
                    + "\n"
            };
            let folder = Folder::with(&[(
                "table.csv",
                &std::fs::read_to_string(file).unwrap().lines().map(shuffle).collect::<String>(),
            )]);
            assert!(
                clauses(&folder.path().join("table.csv").to_string_lossy(), "--encoding chain") <= best,
                "{file} {order:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn auto_is_gac_with_the_listed_solutions() {
    for row in boolean_relations() {
        let file = &row["file"];
        let solutions = row.get("tuples").unwrap_or_else(|| &row["solutions"]);
        assert_eq!(
            gacc("solve", file, "--require gac --count --json").exits(0).json()["solutions"],
            **solutions,
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn automata_have_the_listed_sizes_and_word_counts() {
    for row in expected("automata") {
        let file = &row["file"];
        assert_eq!(
            gacc("inspect", file, "--length 4 --json").json()["relations"][0]["states"].to_string(),
            row["minimal_states"],
            "{file}"
        );
        for (length, words) in row["words_of_length_0_to_8"].split(',').enumerate() {
            assert_eq!(
                gacc("solve", file, &format!("--length {length} --count --json")).json()["solutions"],
                words,
                "{file} {length}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn feature_models_have_the_listed_counts() {
    for row in expected("features").iter().filter(|row| !row["solutions"].is_empty()) {
        let file = &row["file"];
        assert_eq!(
            gacc("propagate", file, "--counts --json").json()["solutions"],
            *row["solutions"],
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn renault_batches_print_the_expected_files() {
    for (model, lists) in
        [("medium.xml", "medium-choices"), ("medium.xml", "medium-sales"), ("big.xml.xz", "big-choices")]
    {
        for options in [
            &[][..],
            &["--conjoin", "off"],
            &["--encoding", "str"],
            &["--conjoin", "off", "--encoding", "str"],
        ] {
            let arguments = [
                "propagate",
                &path(&format!("renault/{model}")),
                "--batch",
                &path(&format!("renault/{lists}.txt")),
            ];
            let printed = Folder::with(&[]).run(&[&arguments, options].concat()).exits(0).stdout;
            assert!(printed == read(&format!("renault/{lists}.expected")), "{lists} {options:?}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn complete_gives_the_forced_counts() {
    for row in expected("cnf") {
        let (file, status) = (&row["file"], i32::from(row["verdict"] == "unsat"));
        for search in ["varisat", "learning"] {
            gacc("solve", file, &format!("--search {search}")).exits(status);
        }
        let result = gacc("propagate", file, "--level complete --json").exits(status).json();
        if let Some(domains) = result["domains"].as_object() {
            let forced = |value: i32| {
                domains.values().filter(|domain| **domain == serde_json::json!([value])).count().to_string()
            };
            assert_eq!(
                [&domains.len().to_string(), &forced(1), &forced(0)],
                [&row["variables"], &row["always_true"], &row["always_false"]],
                "{file}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn xcsp3_root_domains_are_the_listed_ones() {
    let mut checked = 0;
    for row in expected("xcsp3") {
        let stem = row["file"].rsplit('/').next().unwrap().split(".xml").next().unwrap();
        let Ok(root) = std::fs::read_to_string(path(&format!("xcsp3/root/{stem}.txt"))) else { continue };
        let printed = gacc("propagate", &row["file"], "--conjoin off").stdout;
        root.lines().for_each(|line| {
            assert!(printed.lines().any(|printed_line| printed_line == line), "{stem}: {line}")
        });
        checked += 1;
    }
    assert_eq!(checked, std::fs::read_dir(path("xcsp3/root")).unwrap().count());
}

#[test]
#[ignore = "needs the corpus"]
fn xcsp3_instances_get_the_listed_verdicts_and_counts() {
    for row in expected("xcsp3") {
        let (file, solutions) = (&row["file"], &row["solutions"]);
        let answer =
            gacc("solve", file, if solutions.is_empty() { "--json" } else { "--json --count" }).json();
        assert_eq!(
            (answer["status"].as_str().unwrap(), answer["solutions"].as_str().unwrap_or("")),
            (&*row["verdict"], &**solutions),
            "{file}"
        );
    }
}

/// `java` with the jar that `GACC_ACE_JAR` names, which PyPI's pycsp3 ships.
pub fn ace(class: &str) -> Command {
    let mut command = Command::new("java");
    command
        .arg("-cp")
        .arg(std::env::var_os("GACC_ACE_JAR").expect("GACC_ACE_JAR names ACE's jar"))
        .arg(class);
    command
}

#[test]
#[ignore = "needs the corpus, cadical, and ACE's jar"]
fn cadical_solves_the_exports_and_the_official_checker_accepts_the_solutions() {
    for row in expected("xcsp3") {
        let (file, folder) = (&row["file"], Folder::with(&[]));
        folder.run(&["compile", file, "-o", "model.gacb"]).exits(0);
        folder.gacc("export model.gacb -o model.cnf").exits(0);
        let mut answer = cadical(&folder, &row["kinds"]);
        if !answer.contains("SATISFIABLE") {
            // Too hard for it, so it is only asked to agree with the solution that gacc finds.
            let found = folder.gacc("solve model.gacb").exits(0).stdout;
            let choices = found.lines().skip(1).collect::<Vec<_>>().join(" ");
            answer = folder
                .gacc(&format!("solve model.gacb --solver cadical {choices} --instantiation"))
                .exits(0)
                .stdout;
            assert_accepted(&folder, file, &answer);
            continue;
        }
        folder.write("answer", answer);
        let decoded = folder
            .gacc("decode model.gacb answer --instantiation")
            .exits(i32::from(row["verdict"] == "unsat"));
        if decoded.status == 0 {
            assert_accepted(&folder, file, &decoded.stdout);
        }
    }
}

/// What cadical says of model.cnf. Only on tables and automata may it take as long as it likes.
fn cadical(folder: &Folder, kinds: &str) -> String {
    let plain = kinds.split(',').all(|kind| ["extension", "regular", "mdd", "instantiation"].contains(&kind));
    let limit: &[&str] = if plain { &[] } else { &["-c", "50000"] };
    Run::of(Command::new("cadical").args(limit).args(["-q", "model.cnf"]).current_dir(folder.path())).stdout
}

fn assert_accepted(folder: &Folder, instance: &str, solution: &str) {
    folder.write("solution.xml", solution);
    let report = Run::of(
        ace("org.xcsp.parser.callbacks.SolutionChecker")
            .arg(instance)
            .arg(folder.path().join("solution.xml")),
    );
    assert!(
        report.stdout.lines().any(|line| line.starts_with("OK")),
        "{instance}: {}{}",
        report.stdout,
        report.stderr
    );
}

#[test]
#[ignore = "needs cadical"]
fn cadical_finds_and_lists_solutions() {
    let folder = Folder::with_fixtures();
    let sorted = |options: &str| {
        let mut lines: Vec<String> = folder
            .gacc(&format!("solve fixtures/car.toml body=cabrio --all {options}"))
            .exits(0)
            .stdout
            .lines()
            .map(String::from)
            .collect();
        lines.sort();
        lines
    };
    assert_eq!(sorted("--solver cadical"), sorted("--search plain"));
    folder.gacc("solve fixtures/car.toml body=cabrio doors=5 --solver cadical").exits(1);
}

/// Solves with the objective where the corpus knows the optimum, and checks what comes out by the limit.
/// Returns whether that was proved.
fn check_answer(row: &HashMap<String, String>, seconds: &str) -> bool {
    let (file, folder, optimum) = (&row["file"], Folder::with(&[]), &row["optimum"]);
    let mut arguments = vec!["solve", file, "--instantiation", "--timeout", seconds];
    arguments.extend((!optimum.is_empty()).then_some("--optimize"));
    let run = folder.run(&arguments);
    assert!(
        run.status != 2 && (run.status != 3 || run.stderr.contains("--timeout")),
        "{file}: {}",
        run.stderr
    );
    assert!(run.status != 1 || row["verdict"] != "sat", "{file}");
    if run.stdout.starts_with("<instantiation") && !file.ends_with(".toml") {
        folder.write("instance.xml", gacc::read_text(file).unwrap());
        assert_accepted(&folder, &folder.path().join("instance.xml").to_string_lossy(), &run.stdout);
    }
    assert!(
        run.status != 0 || optimum.is_empty() || run.stdout.contains(&format!("cost=\"{optimum}\"")),
        "{file}"
    );
    run.status != 3
}

#[test]
#[ignore = "needs the corpus and ACE's jar"]
fn the_cliffs_get_their_verdicts_and_optima() {
    for row in expected("cliffs").iter().filter(|row| !row["verdict"].is_empty()) {
        assert!(check_answer(row, "600"), "{}", row["file"]);
    }
}

#[test]
#[ignore = "needs the corpus and ACE's jar"]
fn no_instance_of_the_competition_is_refused_or_answered_wrongly() {
    let settled = expected("competition").iter().filter(|row| check_answer(row, "2")).count();
    assert!(settled > 0);
}
