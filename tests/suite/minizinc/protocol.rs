//! What `gacc flatzinc` prints, and what `gacc minizinc-setup` writes.

use crate::support::program::{Folder, Run};
use std::fmt::Write;

fn answer(flags: &str, text: &str) -> Run {
    Folder::with(&[("m.fzn", text)]).gacc(&format!("flatzinc {flags} m.fzn"))
}

fn printed(flags: &str, text: &str) -> String {
    answer(flags, text).exits(0).stdout
}

/// The solutions printed, and what follows them.
fn outline(flags: &str, text: &str) -> (usize, String) {
    let output = printed(flags, text);
    (output.matches("----------\n").count(), output.rsplit("----------\n").next().unwrap().into())
}

/// Puts pigeons into one hole fewer, which clause learning cannot refute in time, unless `spare` is 1.
fn pigeons(spare: &str, solve: &str) -> String {
    let mut text = format!("var {spare}: spare :: output_var;\n");
    for pigeon in 0..20 {
        writeln!(text, "var 1..20: p{pigeon}; constraint int_lin_le([1,-1],[p{pigeon},spare],19);").unwrap();
        (0..pigeon).for_each(|other| writeln!(text, "constraint int_ne(p{pigeon},p{other});").unwrap());
    }
    text + solve
}

#[test]
fn outputs_of_every_shape_are_printed() {
    let text = "var bool: b :: output_var = true; var 1..9: n :: output_var; var set of 1..5: s :: output_var = {1,2,4};
        array [1..4] of var int: x :: output_array([0..1,3..3,-1..0]) = [n,2,-3,n];
        array [1..0] of var bool: none :: output_array([1..0]) = [];
        array [1..2] of var bool: p :: output_array([1..2]) = [b,false];
        constraint int_lt(8,n); solve :: int_search(x,input_order,indomain_min,complete) satisfy;";
    let wanted = "b = true;\nn = 9;\ns = 1..2 union 4..4;\nx = array3d(0..1, 3..3, -1..0, [9, 2, -3, 9]);\n\
        none = array1d(1..0, []);\np = array1d(1..2, [true, false]);\n----------\n";
    assert_eq!(printed("", text), wanted);
}

#[test]
fn the_flags_say_how_many_solutions() {
    let text = "var 1..3: a :: output_var; var 1..3: b; constraint int_ne(a,b); solve satisfy;";
    for (flags, count, end) in [
        ("", 1, ""),
        ("-i -f -p 1 -r -7 -t 60000", 1, ""),
        ("-a", 3, "==========\n"),
        ("-a -r 5", 3, "==========\n"),
        ("-n 2", 2, ""),
        ("-a -n 1", 1, ""),
        ("-n 9", 3, "==========\n"),
    ] {
        assert_eq!(outline(flags, text), (count, end.into()), "{flags}");
    }
    assert_eq!(printed("-a", "solve satisfy;"), "----------\n==========\n");
    assert_eq!(printed("", "var 1..0: a; solve satisfy;"), "=====UNSATISFIABLE=====\n");
}

#[test]
fn only_the_best_is_printed_unless_more_is_asked() {
    let text = "var 0..99: x; var 0..99: y; var int: area :: output_var;
        constraint int_lin_le([2,1],[x,y],100); constraint int_times(x,y,area); solve maximize area;";
    let best = "area = 1250;\n----------\n==========\n";
    assert_eq!(printed("", text), best);
    for flags in ["-i", "-a"] {
        assert!(outline(flags, text).0 > 1 && printed(flags, text).ends_with(best));
    }
    let statistics = printed("-s", text);
    assert!(
        statistics.contains("\n%%%mzn-stat: objective=1250\n") && statistics.ends_with("%%%mzn-stat-end\n")
    );
}

#[test]
fn an_assumed_bound_proves_nothing() {
    let beyond = "var int: x :: output_var; var int: y; constraint int_lin_eq([1,-1],[x,y],9000000000);";
    let run = answer("", &format!("{beyond} solve satisfy;")).exits(0);
    assert!(run.stdout == "=====UNKNOWN=====\n" && run.stderr.contains("no bounds"));
    assert_eq!(outline("", "var int: x :: output_var; solve minimize x;"), (1, "".into()));
    // Only worse solutions are lost by bounding this one.
    let cost = "var int: c :: output_var; var 3..5: x; constraint int_lt(x,c); solve minimize c;";
    assert_eq!(printed("", cost), "c = 4;\n----------\n==========\n");
}

#[test]
fn the_time_limit_gives_the_best_so_far() {
    assert_eq!(printed("-t 200", &pigeons("0..0", "solve satisfy;")), "=====UNKNOWN=====\n");
    assert_eq!(printed("-t 3000", &pigeons("0..1", "solve minimize spare;")), "spare = 1;\n----------\n");
}

#[cfg(unix)]
#[test]
fn a_signal_gives_the_best_so_far() {
    use std::{
        io::{BufRead, BufReader},
        process::{Command, Stdio},
    };
    let folder = Folder::with(&[("m.fzn", &pigeons("0..1", "solve minimize spare;"))]);
    for signal in ["-INT", "-TERM"] {
        let mut child =
            folder.command(&["flatzinc", "-i", "-s", "m.fzn"]).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert_eq!(lines.next().unwrap(), "spare = 1;");
        Run::of(Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())])).exits(0);
        let rest = Vec::from_iter(lines);
        assert!(rest.contains(&"%%%mzn-stat: objective=1".into()) && !rest.contains(&"==========".into()));
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn bad_input_is_an_error() {
    answer("", "var 1..3: a;\nvar float: f;\nsolve satisfy;").fails(2, &["m.fzn:2", "`f` needs floats"]);
}

#[test]
fn every_command_takes_flatzinc() {
    let folder = Folder::with_fixtures();
    let file = "fixtures/minizinc/shifts.fzn";
    assert!(folder.gacc(&format!("propagate {file} shift[1]=3")).exits(0).stdout.contains("shift[2]"));
    folder.gacc(&format!("compile {file} -o m.gacb")).exits(0);
    for command in ["export", "inspect", "verify", "compare", "solve --optimize"] {
        folder.gacc(&format!("{command} {file}")).exits(0);
    }
}

#[test]
fn the_setup_names_the_program_and_its_library() {
    let folder = Folder::with(&[]);
    let home = folder.path().join("home");
    Run::of(folder.command(&["minizinc-setup"]).env("HOME", &home).env("APPDATA", &home)).exits(0);
    let solvers = home.join(if cfg!(windows) { "MiniZinc" } else { ".minizinc" }).join("solvers");
    let configuration: serde_json::Value =
        serde_json::from_slice(&std::fs::read(solvers.join("gacc.msc")).unwrap()).unwrap();
    assert!(std::path::Path::new(configuration["executable"][0].as_str().unwrap()).is_file());
    assert!(solvers.join(configuration["mznlib"].as_str().unwrap()).join("fzn_regular.mzn").is_file());
}

#[test]
fn no_variable_of_cadical_s_changes_the_answer() {
    let folder = Folder::with(&[(
        "m.fzn",
        &pigeons("1..1", "solve satisfy;")
            .replace("; constraint int_lin_le", " :: output_var; constraint int_lin_le"),
    )]);
    let options = include_str!("../../../src/solve/cadical_options.txt").split_whitespace();
    let options =
        options.map(|option| format!("CADICAL_{}", option.split('=').next().unwrap().to_uppercase()));
    let traces = ["CADICAL_API_TRACE", "CADICALAPITRACE", "CADICAL_LIDRUP_TRACE", "CADICALLIDRUPTRACE"];
    let names = Vec::from_iter(options.chain(traces.map(String::from)));
    for flags in [&["flatzinc", "m.fzn"][..], &["flatzinc", "-n", "9", "m.fzn"]] {
        let usual = folder.run(flags).exits(0).stdout;
        for value in ["0", "1"] {
            let run = Run::of(folder.command(flags).envs(names.iter().map(|name| (name, value))));
            assert_eq!(run.exits(0).stdout, usual);
            assert!(!folder.path().join(value).exists(), "a trace was written");
        }
    }
}
