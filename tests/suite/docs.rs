//! The commands that the README and the tutorials show print what is shown there.

#![cfg(unix)]

use crate::support::program::{self, Folder, Run};
use std::{env, path::Path, process::Command};

/// Each command in a page's `console` blocks, with the output under it.
fn transcript(page: &str) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(page)).unwrap();
    let mut steps: Vec<(String, String)> = Vec::new();
    for line in text.split("```console\n").skip(1).flat_map(|rest| rest.split("```").next().unwrap().lines())
    {
        match line.strip_prefix("$ ") {
            Some(command) => steps.push((command.replace("cargo run --release --", "gacc"), String::new())),
            None => steps.last_mut().unwrap().1 += &format!("{line}\n"),
        }
    }
    steps
}

fn follow(page: &str, runs: impl Fn(&str) -> bool) {
    let (folder, steps) = (Folder::with_fixtures(), transcript(page));
    folder.write("trails.py", include_str!("../../examples/trails.py"));
    let path =
        format!("{}:{}", Path::new(program::path()).parent().unwrap().display(), env::var("PATH").unwrap());
    assert!(!steps.is_empty());
    for (command, shown) in steps.iter().filter(|(command, _)| runs(command)) {
        let run =
            Run::of(Command::new("sh").args(["-c", command]).env("PATH", &path).current_dir(folder.path()));
        assert!(
            run.stdout == *shown && !run.stderr.contains("error"),
            "{page}: {command}\n{}{}",
            run.stdout,
            run.stderr
        );
    }
}

#[test]
fn the_readme_and_the_tutorials_are_true() {
    for page in [
        "tutorial-library",
        "tutorial-sat",
        "tutorial-runtime",
        "arithmetic",
        "counting",
        "globals",
        "plan",
        "uvl",
        "../README",
    ] {
        follow(&format!("docs/{page}.md"), |command| {
            !command.contains("cadical") && !command.contains(".answer")
        });
    }
}

#[test]
fn the_readme_shows_the_model_that_it_compiles() {
    assert!(include_str!("../../README.md").contains(include_str!("../../fixtures/nurse.toml")));
}

#[test]
#[ignore = "needs cadical"]
fn the_sat_tutorial_is_true_with_its_solver() {
    follow("docs/tutorial-sat.md", |_| true);
}

#[test]
#[ignore = "needs Python and cadical"]
fn the_tutorial_on_trails_is_true() {
    follow("docs/tutorial-trails.md", |_| true);
}
