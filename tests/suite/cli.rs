//! The program as scripts see it: output formats, exit statuses, and files left behind.

use crate::support::{
    boolean_table,
    program::{Folder, Run},
};
use serde_json::json;
use std::process::Stdio;

const PAINT: &str = r#"
[variables]
sunroof = "bool"
colour = ["red", "green", "blue"]
doors = "2..4"

[[constraints]]
name = "paint"
scope = ["colour", "doors"]
allowed = [["red", "*"], ["blue", 3]]

[[constraints]]
expr = "sunroof == 1 -> doors == 4"
"#;

fn paint() -> Folder {
    Folder::with(&[("paint.toml", PAINT)])
}

fn pigeons(holes: usize) -> String {
    let pairs = (0..=holes)
        .flat_map(|a| (0..a).map(move |b| format!("[[constraints]]\nexpr = 'p[{a}] != p[{b}]'\n")));
    format!(
        "[variables]\np = {{ values = '1..{holes}', shape = [{}] }}\n{}",
        holes + 1,
        pairs.collect::<String>()
    )
}

#[test]
fn compile_writes_to_out_and_says_what_it_chose() {
    let folder = paint();
    let table = folder.gacc("compile paint.toml").exits(0).stdout;
    assert!(
        table.lines().nth(1).unwrap().split_whitespace().take(3).eq(["paint", "minimal", "gac"]),
        "{table}"
    );
    let relation = &folder.gacc("inspect out/paint.gacb --json").exits(0).json()["relations"][0];
    assert_eq!(
        *relation,
        json!({ "name": "paint", "encoding": "minimal", "strength": "gac", "clauses": 2, "literals": 3, "hidden": 0, "uses": 1, "arity": 2 })
    );
}

#[test]
fn propagate_gives_domains_conflicts_and_reasons() {
    let folder = paint();
    assert_eq!(
        folder.gacc("propagate paint.toml colour!=red").exits(0).stdout,
        "sunroof: 0\ncolour: blue\ndoors: 3\n"
    );
    let why = folder.gacc("propagate paint.toml doors!=2 sunroof=1 --why colour=blue --json").exits(0).json();
    assert_eq!(why["domains"], json!({ "sunroof": [1], "colour": ["red"], "doors": [4] }));
    assert_eq!(
        why["because"],
        json!({ "choices": ["sunroof=1"], "constraints": ["paint", "paint.toml:12"] })
    );
    let conflict = folder.gacc("propagate paint.toml sunroof=0 colour=blue doors=2 --json").exits(1).json();
    assert_eq!(
        conflict,
        json!({ "status": "conflict", "because": { "choices": ["colour=blue", "doors=2"], "constraints": ["paint"] } })
    );

    folder.write("lines.txt", "colour=blue\ncolour=blue doors=2\n\n");
    assert_eq!(
        folder.gacc("propagate paint.toml --batch lines.txt").exits(0).stdout,
        "ok 3\nconflict\nok 7\n"
    );
    folder.write("lines.txt", "colour=blue\ndoors=2 color=red\n");
    folder.gacc("propagate paint.toml --batch lines.txt").fails(2, &["lines.txt:2", "^^^^^^^^^", "`colour`"]);
    folder.gacc("propagate paint.toml colour=blu").fails(2, &["`blue`"]);
}

#[test]
fn solve_finds_counts_and_lists() {
    let folder = paint();
    let solution = json!({ "sunroof": 1, "colour": "red", "doors": 4 });
    assert_eq!(
        folder.gacc("solve paint.toml sunroof=1 --json").exits(0).json(),
        json!({ "status": "sat", "solution": solution })
    );
    assert_eq!(folder.gacc("solve paint.toml --count --json").exits(0).json()["solutions"], "5");
    assert_eq!(folder.gacc("solve paint.toml --count --search plain --json").json()["leaves"], 5);
    assert_eq!(folder.gacc("solve paint.toml --all --json").exits(0).stdout.lines().count(), 5);
    assert_eq!(
        folder.gacc("solve paint.toml colour=green --count --json").exits(1).json(),
        json!({ "status": "unsat", "solutions": "0" })
    );
}

#[test]
fn export_maps_every_value_and_decode_reads_answers_back() {
    let folder = paint();
    let dimacs = folder.gacc("export paint.toml").exits(0).stdout;
    assert!(
        dimacs.starts_with("c map -1 \"sunroof\" 0\nc map 1 \"sunroof\" 1\nc map 2 \"colour\" \"red\"\n")
    );
    assert!(dimacs.contains("c map 7 \"doors\" 4\nc p show 1 2 3 4 5 6 7 0\np cnf 7 "));
    let decode = |answer: &str| {
        folder.write("answer", answer);
        folder.gacc("decode paint.toml answer --json")
    };
    for answer in ["c hello\ns SATISFIABLE\nv -1 -2 -3 4\nv -5 6 -7 0\n", "SAT\n-1 -2 -3 4 -5 6 -7 0\n"] {
        assert_eq!(
            decode(answer).exits(0).json()["solution"],
            json!({ "sunroof": 0, "colour": "blue", "doors": 3 })
        );
    }
    assert_eq!(decode("s UNSATISFIABLE\n").exits(1).json(), json!({ "status": "unsat" }));
    decode("s SATISFIABLE\nv -1 -2 -3 4 5 -6 -7 0\n").fails(2, &["breaks a constraint"]);
    decode("s SATISFIABLE\nv -1 2 -3 4 -5 6 -7 0\n").fails(2, &["`colour`"]);
    decode("s SATISFIABLE\nv -1 -2 -3 4\n").fails(2, &["cut short"]);
    decode("s UNKNOWN\n").fails(3, &["gave up"]);
}

#[test]
fn output_is_the_same_for_every_number_of_threads() {
    let folder = Folder::with_fixtures();
    let mut rng = crate::support::Rng::with_seed(1);
    folder.write("wide.csv", boolean_table(15, |_| rng.bool()));
    for input in [
        "wide.csv --encoding primes",
        "fixtures/roster.toml --conjoin 1,8",
        "fixtures/library/arithmetic.toml",
    ] {
        let bundles = [1, 2, 5].map(|jobs| {
            folder.gacc(&format!("compile {input} --jobs {jobs} -o bundle")).exits(0);
            folder.read("bundle")
        });
        assert!(bundles[0] == bundles[1] && bundles[1] == bundles[2], "{input}");
    }
}

#[test]
fn a_failure_names_the_constraint_and_leaves_the_old_file_whole() {
    let folder = paint();
    folder.write("old.gacb", "old");
    folder.write("three.csv", "a,b,c\n0,1,1\n1,1,0\n");
    folder.write("huge.toml", "[variables]\nx = [4000000000, 1]\n[[constraints]]\nexpr = 'x * x * x > 0'");
    folder
        .gacc("compile paint.toml -o old.gacb --encoding direct --require gac")
        .fails(1, &["paint.toml:7", "`paint`", "partial"]);
    folder
        .gacc("compile paint.toml -o old.gacb --encoding primes --max-clauses 2")
        .fails(3, &["`paint`", "--max-clauses"]);
    folder.gacc("compile three.csv -o old.gacb --encoding support").fails(2, &["`three`", "two variables"]);
    folder.gacc("compile huge.toml -o old.gacb").fails(2, &["huge.toml:3", "overflows"]);
    folder.gacc("compile missing.toml -o old.gacb").fails(2, &["missing.toml"]);
    folder.gacc("export paint.toml -o paint.toml").fails(2, &["replace the input"]);
    assert_eq!(folder.read("old.gacb"), b"old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn auto_keeps_a_table_that_no_clauses_fit_and_says_so() {
    let mut rng = crate::support::Rng::with_seed(2);
    let table = boolean_table(8, |_| rng.bool());
    let folder = Folder::with(&[("table.csv", &table)]);
    folder.gacc("compile table.csv --max-clauses 10").fails(0, &["warning", "`str`"]);
    assert_eq!(
        folder.gacc("solve out/table.gacb --count --json").json()["solutions"],
        (table.lines().count() - 1).to_string()
    );
}

#[test]
fn a_timeout_stops_every_search_and_a_running_sat_call() {
    let folder = Folder::with(&[
        ("pigeons.toml", &pigeons(16)),
        (
            "parity.toml",
            "[variables]\nx = { values = 'bool', shape = [40] }\n[[constraints]]\nname = 'even'\nscope = 'x[]'\nregex = '(0 | 1 0* 1)*'",
        ),
    ]);
    for search in ["varisat", "learning", "plain"] {
        folder
            .gacc(&format!("solve pigeons.toml --search {search} --timeout 0.2"))
            .fails(3, &["time ran out", "--timeout"]);
    }
    folder
        .gacc("compile parity.toml --encoding primes --timeout 0.2")
        .fails(3, &["time ran out", "--timeout"]);
}

#[test]
fn propagation_that_a_timeout_cuts_short_is_not_printed() {
    let folder = Folder::with(&[("pigeons.toml", &pigeons(6)), ("lists", "\n\n")]);
    folder.gacc("compile pigeons.toml").exits(0);
    for options in ["--level probe", "--level complete", "--level probe --batch lists", "--repair"] {
        let run = folder.gacc(&format!("propagate out/pigeons.gacb {options} --timeout 0.000000001"));
        run.fails(3, &["time ran out", "--timeout"]);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[("free.toml", "[variables]\nx = { values = '0..99', shape = [500] }")]);
    for arguments in [&["export", "free.toml"][..], &["solve", "free.toml", "--all"]] {
        let mut child =
            folder.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_and_ctrl_c_leave_no_half_written_file() {
    let folder = Folder::with(&[
        ("free.toml", "[variables]\nx = { values = '0..999', shape = [300] }"),
        ("old.cnf", "old"),
    ]);
    folder.gacc("export free.toml -o /dev/full").fails(2, &["/dev/full", "No space"]);
    let files = || std::fs::read_dir(folder.path()).unwrap().count();
    let mut child =
        folder.command(&["export", "free.toml", "--domains", "pairwise", "-o", "old.cnf"]).spawn().unwrap();
    while files() == 2 {
        assert_eq!(child.try_wait().unwrap(), None);
    }
    Run::of(std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())])).exits(0);
    assert_eq!(
        (child.wait().unwrap().code(), files(), folder.read("old.cnf")),
        (Some(130), 2, b"old".to_vec())
    );
}

#[test]
fn a_drawn_automaton_reads_back_with_the_same_words() {
    let folder = Folder::with(&[(
        "word.toml",
        "[variables]\nx = { values = ['a', 'b \"', 'c'], shape = [5] }\n[[constraints]]\nscope = 'x[]'\nregex = '.* a c?'",
    )]);
    folder.gacc("export word.toml --format dot -o word.dot").exits(0);
    assert_eq!(
        folder.gacc("solve word.dot --length 5 --count --json").exits(0).json()["solutions"],
        (81 + 27).to_string()
    );
    assert!(paint().gacc("export paint.toml --format dot").exits(0).stdout.contains("label=\"2..4\""));
}

#[test]
fn every_command_has_an_example_and_completions() {
    let folder = paint();
    let script = folder.gacc("completions bash").exits(0).stdout;
    let help = folder.gacc("--help").exits(0).stdout;
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    for command in commands.filter(|&command| command != "help") {
        let help = folder.run(&[command, "--help"]).stdout;
        let is_example = |line: &str| line.split_whitespace().take(2).eq(["gacc", command]);
        assert!(help.lines().any(is_example) && script.contains(command), "{command}");
    }
    assert!(script.contains("--max-clauses"));
}
