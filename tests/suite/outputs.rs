//! What `-o` and `--depfile` write, and what they refuse to replace.

#![cfg(unix)]

use crate::support::program::{self, Folder, Run};
use std::{
    fs::{self, File},
    os::unix::fs::symlink,
    process::Command,
    time::{Duration, SystemTime},
};

const TABLE: &str = "a,b\n0,1\n1,0\n";

fn model_of(tables: &[&str]) -> String {
    let constraint = |table| format!("[[constraints]]\nscope = ['a', 'b']\nallowed = '{table}'\n");
    format!("[variables]\na = 'bool'\nb = 'bool'\n{}", tables.iter().map(constraint).collect::<String>())
}

fn project() -> Folder {
    Folder::with(&[("m.toml", &model_of(&["t.csv"])), ("t.csv", TABLE)])
}

#[test]
fn no_output_replaces_a_file_that_was_read() {
    let folder = project();
    folder.gacc("export m.toml -o m.cnf").exits(0);
    symlink("t.csv", folder.path().join("soft")).unwrap();
    symlink(".", folder.path().join("here")).unwrap();
    fs::hard_link(folder.path().join("t.csv"), folder.path().join("hard")).unwrap();
    for command in [
        "compile m.toml -o",
        "compile --library m.toml -o",
        "compile m.toml --depfile",
        "export m.toml -o",
        "export m.toml --format asp -o",
        "verify m.toml --cnf m.cnf --complete",
    ] {
        for name in ["m.toml", "t.csv", "soft", "hard", "here/t.csv", "new/../t.csv"] {
            folder.gacc(&format!("{command} {name}")).fails(2, &["would replace"]);
        }
    }
    let redirected = File::open(folder.path().join("t.csv")).unwrap();
    Run::of(folder.command(&["compile", "-", "-o", "t.csv"]).stdin(redirected)).fails(2, &["would replace"]);
    assert_eq!(folder.read("t.csv"), TABLE.as_bytes());
}

#[test]
fn a_library_is_replaced_only_by_merging_into_it() {
    let folder = project();
    folder.gacc("compile --library t.csv -o parts.gacb").exits(0);
    folder.write("user.toml", format!("use = ['parts.gacb']\n{}", model_of(&["t.csv"])));
    folder.gacc("compile user.toml -o parts.gacb").fails(2, &["would replace"]);
    folder.write("more.csv", TABLE);
    folder.gacc("compile --library parts.gacb more.csv -o parts.gacb --depfile parts.d").exits(0);
    assert_eq!(folder.read("parts.d"), b"parts.gacb: more.csv\n\nmore.csv:\n");
}

#[test]
fn a_name_that_suggests_another_format_draws_a_warning() {
    let folder = project();
    folder.gacc("export m.toml -o m.DOT").fails(0, &["warning", "--format dot"]);
    folder.gacc("compile m.toml -o m.cnf").fails(0, &["warning", "--format dimacs"]);
    for quiet in ["-o m.cnf", "-o m.txt", "-o m.dot --format dot", "-o m.dot --format dimacs"] {
        assert_eq!(folder.gacc(&format!("export m.toml {quiet}")).exits(0).stderr, "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_bundle_is_not_written_to_a_terminal() {
    let folder = project();
    // Each opening makes a new pseudo-terminal.
    let terminal = File::options().write(true).open("/dev/ptmx").unwrap();
    Run::of(folder.command(&["compile", "m.toml", "-o", "-"]).stdout(terminal)).fails(2, &["terminal"]);
    folder.gacc("compile m.toml -o /dev/ptmx").fails(2, &["terminal"]);
    assert!(!folder.gacc("compile m.toml -o -").exits(0).stdout.is_empty());
}

#[test]
fn a_depfile_lists_each_file_once() {
    let folder = Folder::with(&[
        ("m.toml", &model_of(&["a $#.csv", "a $#.csv"])),
        ("a $#.csv", TABLE),
        ("a;b.csv", TABLE),
    ]);
    assert_eq!(
        folder.gacc("compile m.toml --depfile -").exits(0).stdout,
        "out/m.gacb: m.toml a\\ $$\\#.csv\n\nm.toml:\n\na\\ $$\\#.csv:\n"
    );
    folder.gacc("compile m.toml -o x --depfile ./x").fails(2, &["replace the bundle"]);
    folder.gacc("compile m.toml -o - --depfile x").fails(2, &["name of the bundle"]);
    folder.gacc("compile a;b.csv --depfile x").fails(2, &["no way to name"]);
    assert!(!folder.path().join("x").exists());
}

/// Checks that `tool` builds again when, and only when, one of `tables` changes or goes.
fn follows_changes(tool: &str, (name, script): (&str, &str), tables: &[&str]) {
    let folder = Folder::with(&[("m.toml", &model_of(tables)), (name, script)]);
    let date = |file: &str, time| File::open(folder.path().join(file)).unwrap().set_modified(time).unwrap();
    let (now, hour) = (SystemTime::now(), Duration::from_secs(3600));
    let builds = || {
        let run = Run::of(Command::new(tool).env("GACC", program::path()).current_dir(folder.path()));
        let run = run.exits(0);
        (run.stdout + &run.stderr).contains("wrote m.gacb")
    };
    tables.iter().for_each(|table| folder.write(table, TABLE));
    assert!(builds() && !builds());
    for table in tables {
        date(table, now + hour);
        assert!(builds(), "{table}");
        date(table, now - hour);
        assert!(!builds(), "{table}");
    }
    fs::remove_file(folder.path().join(tables[0])).unwrap();
    folder.write("m.toml", model_of(&tables[1..]));
    assert!(builds());
}

const NAMES_FOR_BOTH: [&str; 7] =
    ["a b.csv", "#1.csv", "$x.csv", "c:d.csv", "5%.csv", "é(1).csv", "e\\ f.csv"];

#[test]
#[ignore = "needs make"]
fn make_follows_a_depfile() {
    let makefile = "m.gacb: m.toml\n\t\"$$GACC\" compile m.toml -o $@ --depfile m.d\n-include m.d\n";
    let tables = [&NAMES_FOR_BOTH[..], &["n=5.csv", "t[1].csv", "a|b.csv", "*.csv", "r&"]].concat();
    follows_changes("make", ("Makefile", makefile), &tables);
}

#[test]
#[ignore = "needs ninja"]
fn ninja_follows_a_depfile() {
    let script = "rule gacc\n  command = \"$$GACC\" compile $in -o $out --depfile m.d\n  depfile = m.d\nbuild m.gacb: gacc m.toml\n";
    follows_changes("ninja", ("build.ninja", script), &NAMES_FOR_BOTH);
}
