//! Marks for any value, lists and ranges in cells, and other spellings of names and numbers.

use super::*;

fn options(any: &[&str], lists: bool) -> ReadOptions {
    ReadOptions { any: any.iter().map(|&mark| mark.into()).collect(), lists, ..Default::default() }
}

fn column(cells: &[&str]) -> Model {
    read("t.tsv", &format!("a\tb\n{}\t0\n", cells.join("\t0\n")))
}

#[test]
fn marks_are_any_value() {
    let clean = solutions(&read("t.csv", "X,b\n0,*\n*,1\n1,1\n"));
    for marks in [["X", "-"], ["2", "2"], ["don't care", ""]] {
        let table = format!("X,b\n0,{}\n{},1\n1,1\n", marks[0], marks[1]);
        let model = read_with("t.csv", &table, &options(&marks, false));
        assert_eq!((solutions(&model), model.warnings()), (clean.clone(), &[][..]));
    }
    assert_warns(
        &read_with("t.csv", "a,b\n0,X\nx,1\n", &options(&["X"], false)),
        r#"`ReadOptions::any = ["x"]`"#,
    );
}

#[test]
fn cells_list_values_and_ranges() {
    let table = "size,n\n\"S, M;L,\",\"-1..1, 5\"\nS,7 .. 7\nM;X,8\n";
    let model = read_with("t.csv", table, &options(&["X"], true));
    assert_eq!(domains(&model), "size: S M L; n: -1 0 1 5 7 8");
    assert_eq!((solutions(&model).len(), model.warnings()), (12 + 1 + 3, &[][..]));
    for (cell, kind, wanted) in [
        ("5..3", ErrorKind::Input, "is empty"),
        ("1.5..3", ErrorKind::Input, "not a range"),
        ("10..", ErrorKind::Input, "not a range"),
        (";", ErrorKind::Input, "the list is empty"),
        ("0..9000000000", ErrorKind::Limit, "values in one domain"),
    ] {
        let error =
            Model::parse("t.csv", format!("a,b\n1,{cell}\n").as_bytes(), &options(&[], true)).unwrap_err();
        assert!(
            error.to_string().contains(wanted) && (error.kind(), error.line()) == (kind, Some(2)),
            "{error}"
        );
    }
}

#[test]
fn rows_of_lists_mean_every_combination() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..100 {
        let mut cell = || {
            let (low, extra) = (random.i64(0..4), random.i64(0..5));
            (low, random.i64(low..5), extra)
        };
        let rows: Vec<[(i64, i64, i64); 3]> = (0..3).map(|_| [cell(), cell(), cell()]).collect();
        let line = |row: &[(i64, i64, i64); 3]| {
            row.map(|(low, high, extra)| format!("{low}..{high};{extra}")).join(",")
        };
        let table = format!("a,b,c\n{}\n", rows.iter().map(line).collect::<Vec<_>>().join("\n"));
        let forbidden = round % 2 == 1;
        let model = read_with("t.csv", &table, &ReadOptions { forbidden, ..options(&[], true) });
        assert_means(&model, &table, |values| {
            let holds = |(&(low, high, extra), value): (&(i64, i64, i64), &i64)| {
                (low..=high).contains(value) || extra == *value
            };
            rows.iter().any(|row| row.iter().zip(values).all(holds)) != forbidden
        });
    }
}

#[test]
fn a_table_that_seems_to_need_an_option_names_it() {
    for cells in [&["0", "X"][..], &["red", "-"], &["H", "x", "L"], &["Y", "N", "X"], &["3", "Any"]] {
        assert_warns(&column(cells), "ReadOptions::any");
    }
    for cells in [
        &["S, M, L"][..],
        &["red, blue", "red"],
        &["10..20"],
        &["a;b"],
        &["S, M"],
        &["red,blue"],
        &["10, 20"],
    ] {
        assert_warns(&column(cells), "ReadOptions::lists");
    }
    for cells in
        [&["x", "y", "z"][..], &["X", "O"], &["+", "-"], &["1,5", "2,25"], &["Smith, John"], &["wait.."]]
    {
        assert!(column(cells).warnings().is_empty(), "{cells:?}");
    }
}

#[test]
fn a_model_file_says_how_its_table_is_written() {
    let model = |keys: &str| format!("[variables]\na = [2, 4, 6]\nb = ['X', 'Y']\n[[constraints]]\n{keys}");
    let folder = Folder::with(&[
        ("t.csv", "a,b\n2..4,X\n-,Y\n"),
        ("keys.toml", &model("allowed = 't.csv'\nany = '-'\nlists = true")),
        ("none.toml", &model("allowed = 't.csv'")),
        (
            "twice.toml",
            &model(
                "scope = ['a', 'b']\nallowed = 't.csv'\nany = ['-', 'X']\nlists = true\n\
            [[constraints]]\nscope = ['a', 'b']\nallowed = 't.csv'\nany = ['-', 'Y']\nlists = true\n\
            [[constraints]]\nscope = ['a', 'b']\nforbidden = 't.csv'\nlists = true",
            ),
        ),
    ]);
    let keys = folder.read(&["keys.toml"]).unwrap();
    assert_eq!((solutions(&keys).join(","), keys.warnings()), ("2 X,2 Y,4 X,4 Y,6 Y".into(), &[][..]));
    assert_eq!(
        solutions(&Model::read(&[folder.path("none.toml")], &options(&["-"], true)).unwrap()),
        solutions(&keys)
    );
    let warnings = folder.read(&["none.toml"]).unwrap().warnings().concat();
    assert!(warnings.contains("any = \"-\"") && warnings.contains("lists = true"), "{warnings}");
    assert_eq!(solutions(&folder.read(&["twice.toml"]).unwrap()), ["2 Y", "4 Y", "6 Y"]);
    assert_refused(
        "m.toml",
        &model("scope = 'a'\nallowed = [2]\nany = 'X'"),
        7,
        "only beside the path of a table",
    );
    assert_refused("m.toml", &model("allowed = 't.csv'\nlists = 'yes'"), 6, "`true` or `false`");
}

#[test]
fn exponents_are_numbers() {
    let model = column(&["8.5E+01", "85", "1e+03", "-1,20e2", "0.0E+00", "2.5E-01", "1E5", "12E-3"]);
    assert_eq!(domains(&model), "a: -120 0 85 1000 0.25 1E5 12E-3; b: 0 1");
    let folder =
        Folder::with(&[("t.csv", "a\n8.5E+01\n1.25e+01\n"), ("m.toml", "[variables]\na = [85, 12.5, 3]")]);
    assert_eq!(solutions(&folder.read(&["t.csv", "m.toml"]).unwrap()), ["85", "12.5"]);
}

#[test]
fn a_gap_among_numbers_draws_a_warning() {
    assert_warns(&column(&["85", "n/a", "40"]), "t.tsv:3: `n/a` stands among numbers");
    assert_warns(&column(&["1.5", "NaN"]), "`NaN` stands among numbers");
    assert!(column(&["EU", "NA"]).warnings().is_empty() && column(&["none", "1"]).warnings().is_empty());
}

#[test]
fn composition_never_tells_names_apart() {
    let folder = Folder::with(&[
        ("a.csv", "café,n\nété,2\ne\u{301}te\u{301},3\nhiver,4\n"),
        ("cre\u{300}me.csv", "cafe\u{301}\ne\u{301}te\u{301}\n"),
        (
            "m.json",
            r#"{"constraints": [{"allowed": "crème.csv"}, {"expr": "cafe\u0301 == 'e\u0301t\u00e9'"}]}"#,
        ),
        ("m.toml", "[[constraints]]\nallowed = 'cre\u{300}me.csv'"),
    ]);
    for other in ["cre\u{300}me.csv", "m.json", "m.toml"] {
        let model = folder.read(&["a.csv", other]).unwrap();
        assert_eq!(domains(&model), "café: été hiver; n: 2 3 4");
        assert_eq!(solutions(&model), ["été 2", "été 3"]);
        assert!(model.files().iter().all(|file| file.exists()) && model.warnings().is_empty());
    }
}

#[test]
fn a_large_table_keeps_each_of_its_rows_and_drops_repeats() {
    let wide = |digit: &str| [digit; 64].join(",") + "\n";
    let header = (0..64).map(|column| format!("v{column}")).collect::<Vec<_>>().join(",");
    let model = read("t.csv", &format!("{header}\n{}{}{}", wide("0").repeat(300_000), wide("1"), wide("0")));
    let crate::model::Relation::Table(table) = &*model.constraints[0].relation else { panic!("no table") };
    assert!(table.rows.len() < 270_000);
    assert_eq!(table.rows.clone().sorted().len(), 2);
}
