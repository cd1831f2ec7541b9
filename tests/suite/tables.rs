//! Tables, spreadsheets and other tools' files, through the program.

use crate::{
    corpus,
    support::program::{Folder, Run},
};
use gacc::{BundleBuilder, Value};

#[track_caller]
fn count(folder: &Folder, arguments: &str) -> String {
    let run = folder.gacc(&format!("solve --count {arguments}")).exits(0);
    solutions(&run).expect("a count is printed").into()
}

fn solutions(run: &Run) -> Option<&str> {
    run.stdout.lines().last()?.strip_prefix("solutions: ")
}

#[test]
fn the_options_for_tables_reach_every_command() {
    let folder = Folder::with_fixtures();
    folder.write("t.csv", "a,b\n0,X\n-,1..2\n1,5;6\n");
    assert_eq!(count(&folder, "t.csv --any X --any - --lists"), "8");
    for workbook in ["fixtures/spreadsheets/bikes.xlsx", "fixtures/spreadsheets/bikes.ods"] {
        assert_eq!(count(&folder, &format!("{workbook} --sheets all")), "9");
        assert_eq!(count(&folder, &format!("{workbook} --sheets wheels,frames wheel=28")), "3");
        folder.gacc(&format!("verify {workbook} --sheets all")).exits(0);
        let library =
            folder.gacc(&format!("compile --library {workbook} --sheets all --json")).exits(0).json();
        assert_eq!(library["relations"][1]["name"], "wheels");
    }
}

#[test]
fn wide_ranges_are_not_written_out() {
    let table = "a,b,c,d,e\n1..40,1..40,1..40,1..40,1..40\n31..50,31..50,*,31..50,50;none\n";
    let folder = Folder::with(&[("t.csv", table)]);
    let allowed = 40u64.pow(5) + 20 * 20 * 40 * 20 * 2;
    assert_eq!(count(&folder, "t.csv --lists"), allowed.to_string());
    assert_eq!(count(&folder, "t.csv --lists --forbidden"), (50 * 50 * 40 * 50 * 42 - allowed).to_string());
}

#[test]
fn a_dimacs_variable_is_chosen_by_its_number() {
    let clauses = "c 1 bell\nc 3 lamp\np cnf 3 2\n-3 1 0\n1 2 0\n";
    let folder = Folder::with(&[
        ("all.cnf", clauses),
        ("some.cnf", &format!("c ind 3 1 0\n{clauses}")),
        ("other.cnf", "c 1 horn\np cnf 1 0\n"),
        ("flags.toml", "variables = { a = 'bool', b = 'bool' }"),
    ]);
    folder.gacc("compile some.cnf --strengthen failed-literal -o some.gacb").exits(0);
    folder.gacc("compile flags.toml all.cnf other.cnf -o mixed.gacb").exits(0);
    assert_eq!(count(&folder, "all.cnf 3=1"), "2");
    assert_eq!(count(&folder, "mixed.gacb 3=1"), "16");
    for file in ["some.cnf", "some.gacb"] {
        assert_eq!(
            [count(&folder, &format!("{file} 1=1")), count(&folder, &format!("{file} 3!=0"))],
            ["2", "1"]
        );
        folder.gacc(&format!("compare {file} 3=1")).exits(0);
    }
    folder.gacc("verify some.cnf --bundle some.gacb").exits(0);
    folder.gacc("solve mixed.gacb 1=1").fails(2, &["`bell` and `horn`"]);
    folder.gacc("solve flags.toml 1=1").fails(2, &["no variable `1`"]);
}

#[test]
fn choices_match_whatever_the_composition() {
    let folder = Folder::with(&[("t.csv", "café,n\nété,2\nété,3\nhiver,4\n")]);
    let mut builder = BundleBuilder::new();
    builder.variable("cafe\u{301}", [Value::from("e\u{301}te\u{301}"), Value::from("hiver")]).unwrap();
    folder.write("apart.gacb", builder.finish().unwrap().to_bytes());
    for choice in ["café=été", "cafe\u{301}=e\u{301}té"] {
        assert_eq!(count(&folder, &format!("t.csv {choice}")), "2");
        assert_eq!(count(&folder, &format!("apart.gacb {choice}")), "1");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn ordinary_files_are_read_as_their_authors_meant_them() {
    let is_wrong = |row: &&std::collections::HashMap<String, String>| {
        let run = corpus::gacc("solve", &row["file"], &format!("--count {}", row["arguments"]));
        // The path must not be what holds the word.
        let said = run.stderr.replace(&row["file"], "");
        let counts = row["solutions"].is_empty() || solutions(&run) == Some(&row["solutions"]);
        !(counts && said.contains(&row["says"]) && run.status <= 2)
    };
    let rows = corpus::expected("faults");
    let wrong: Vec<_> =
        rows.iter().filter(is_wrong).map(|row| format!("{} {}", row["file"], row["arguments"])).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn messages_name_the_flags_that_mend_them() {
    let folder = Folder::with_fixtures();
    for (name, text) in [
        ("grid.csv", "wood,a,b\noak,x,\nash,x,x\n"),
        ("marks.csv", "a,b\n0,?\n1,\"2,3,4\"\n"),
        ("gap.csv", "a,b\n5,n/a\n6,7\n"),
    ] {
        folder.write(name, text);
    }
    assert_eq!(count(&folder, "grid.csv --matrix size"), "3");
    for (arguments, wanted) in [
        ("grid.csv", "give `--matrix NAME` to"),
        ("marks.csv", "give `--any \"?\"`, or `any = \"?\"` in"),
        ("marks.csv", "give --lists, or `lists = true` in"),
        ("gap.csv", "`--any \"n/a\"`"),
        ("fixtures/spreadsheets/bikes.ods", "`--sheets all` or `--sheets NAME,...`"),
        ("fixtures/nurse.toml --encoding direct --require gac", "drop --require"),
        (
            "fixtures/nurse.toml --encoding direct --max-clauses 1",
            "use --encoding auto in place of `direct`, or raise --max-clauses",
        ),
    ] {
        let said = folder.gacc(&format!("inspect {arguments}")).stderr;
        assert!(said.contains(wanted) && !said.contains("::"), "{said}");
    }
}

#[test]
fn inspect_names_every_constraint_that_shares_a_relation() {
    let rule = |name: &str, scope: &str| format!("[[constraints]]\nname = '{name}'\nexpr = '{scope}'\n");
    let rules =
        [rule("first", "x[0] < x[1]"), rule("other", "x[0] != x[2]"), rule("second", "x[2] < x[3]")].concat();
    let folder =
        Folder::with(&[("m.toml", &format!("variables.x = {{ values = '1..3', shape = [4] }}\n{rules}"))]);
    assert!(folder.gacc("inspect m.toml").exits(0).stdout.ends_with("\nsame relation as first: second\n"));
    assert_eq!(
        folder.gacc("inspect m.toml --json").json()["relations"][0]["constraints"],
        serde_json::json!(["first", "second"])
    );
}
