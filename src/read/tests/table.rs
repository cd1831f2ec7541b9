use super::*;

const DOMAINS: &str = "colour: red grün, matt; doors: 3 5; sunroof: 0 1";
const SOLUTIONS: [&str; 4] = ["red 3 0", "red 3 1", "red 5 0", "grün, matt 5 0"];
const CARS: &str = "colour,doors,sunroof\nred,3,1\n\"grün, matt\",5,0\nred,*,0\n";

#[track_caller]
fn assert_cars(name: &str, bytes: &[u8]) -> Model {
    let shown = String::from_utf8_lossy(bytes);
    let model =
        Model::parse(name, bytes, &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}\n{shown}"));
    assert_eq!(domains(&model), DOMAINS, "{shown}");
    assert_eq!(solutions(&model), SOLUTIONS, "{shown}");
    model
}

#[test]
fn every_layout_gives_the_clean_result() {
    let semicolons = "colour;doors;sunroof\nred;3;1\ngrün, matt;5;0\nred;*;0\n";
    for text in [
        CARS.to_owned(),
        CARS.trim_end().to_owned(),
        CARS.replace('\n', "\r\n"),
        CARS.replace('\n', "\r"),
        CARS.replace('\n', ",,\n\n,,,,\n"),
        format!("\u{feff}{CARS}\x1a"),
        format!("Cars on offer\n{CARS}"),
        format!("Cars on offer,,\nSpring, 2024,\n,,\n{CARS}"),
        format!("# red, green, blue\n# and others\n{CARS}"),
        format!("sep=;\n{semicolons}"),
        format!("Cars, all of them\n{semicolons}"),
        semicolons.to_owned(),
        semicolons.replace(';', "\t"),
        semicolons.replace(';', " ;\u{a0}"),
        semicolons.replace("3;1", "3,0;TRUE").replace("5;0", "5.0;false"),
        semicolons.lines().map(|line| format!(";{line}\n")).collect(),
        semicolons.lines().map(|line| format!("\"{}\"\n", line.replace(';', "\" , \""))).collect(),
    ] {
        assert_cars("cars.csv", text.as_bytes());
    }
}

#[test]
fn every_encoding_gives_the_clean_result() {
    for mark in ["", "\u{feff}"] {
        let units = || mark.encode_utf16().chain(CARS.encode_utf16());
        assert_cars("cars.txt", &units().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_cars("cars.txt", &units().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    assert_warns(&assert_cars("cars.csv", &encoding_rs::WINDOWS_1252.encode(CARS).0), "not UTF-8");
    let damaged = Model::parse("t.csv", b"a,b\n\xc3\xa4,\xc3\xb6\n\xe4,x\n", &ReadOptions::default());
    assert_eq!(damaged.unwrap_err().line(), Some(3));
}

#[test]
fn spreadsheets_give_the_clean_result() {
    let workbook = assert_cars("cars.xlsx", include_bytes!("../../../fixtures/spreadsheets/cars.xlsx"));
    assert!(workbook.warnings()[0].contains("only sheet `cars` is read, not `notes`"));
    assert_eq!(workbook.constraints[0].source.line, 3);
    assert_cars("cars", include_bytes!("../../../fixtures/spreadsheets/cars.ods"));
    let date = Model::parse(
        "d.xlsx",
        include_bytes!("../../../fixtures/spreadsheets/date.xlsx"),
        &ReadOptions::default(),
    );
    assert!(date.unwrap_err().to_string().contains("cell B2 of sheet `Sheet` holds a date"));
}

#[test]
fn domains_are_the_values_seen() {
    let of = |text| domains(&read("t.csv", text));
    assert_eq!(of("a,b,c\n10,z,1\n-2,4,1\n9,y,1\n"), "a: -2 9 10; b: 4 z y; c: 0 1");
    assert_eq!(
        of("engine,zip,answer\n1.6,007,true\n2.0,7,maybe\n"),
        "engine: 1.6 2.0; zip: 7 007; answer: true maybe"
    );
    assert_eq!(of("#,\"say \"\"a\"\"\"\n1,\"two\nlines\"\n2,x\n"), "#: 1 2; say \"a\": two\nlines x");
    assert_eq!(of("one column\nred; dark\nblue\n"), "one column: red; dark blue");
    assert_eq!(of("a,b\n*,2\n"), "a: 0 1; b: 2");
    assert!(solutions(&read("t.csv", "a,b\n")).is_empty());
}

#[test]
fn rows_of_digits_agree_with_other_rows() {
    let rows = "a,b\n0,1\n1,0\n1,1\n2,*\n*,0\n0,10\n0,1\n";
    assert_eq!(solutions(&read("t.csv", rows)), solutions(&read("t.csv", &rows.replace(',', " , "))));
    assert_refused("t.csv", "a,b\n0,1\n1,0\n0;1\n", 4, "the row has 1 cell");
}

#[test]
fn forbidden_rows_may_have_wildcards() {
    let model = read_with("t.csv", "a,b\n1,*\n0,1\n", &ReadOptions { forbidden: true, ..Default::default() });
    assert_eq!(solutions(&model), ["0 0"]);
    assert_eq!(model.constraints[0].source.label(), "t");
}

#[test]
fn ambiguities_name_the_cell() {
    assert_refused("t.csv", "a,b\r\n1,2\r\n3,\r\n", 3, "cell B3 (column `b`) is empty");
    assert_refused("t.csv", "a,b,c\n1,2,3\n1,2\n", 3, "cell C3 (column `c`) is missing");
    assert_refused("t.csv", "a,b\n1,2\n1,2,3\n", 3, "cell C3 has no name above it");
    assert_refused("t.csv", "a,b\nx,y,z\ny,z,x\nz,x,y\n", 2, "cell C2 has no name above it");
    assert_refused("t.csv", "a,b,a\n1,2,3\n", 1, "cells A1 and C1 both name a column `a`");
    assert_refused("t.csv", "0,1\n1,0\n", 1, "no header");
    assert_refused("t.csv", "red,3\nblue,4\nred,5\n", 1, "no header");
    assert_refused("t.csv", "a\nred\nRed\n", 3, "`Red` differs only in case from `red` at t.csv:2");
    assert_refused("t.csv", "a,b\n\"1,2\n3,4\n", 2, "never closed");
    assert_eq!(
        refusal("t.csv", "a,b\né,,\n").to_string(),
        "t.csv:2: cell B2 (column `b`) is empty\n  2 | é,,\n    |   ^\n  help: give it a value, or `*` for any value"
    );
}

#[test]
fn names_that_were_probably_meant_otherwise_draw_a_warning() {
    let column = |cells: &[&str]| read("t.csv", &format!("a;b\n{};0\n", cells.join(";0\n")));
    for number in ["1,200", "1.200", "-12\u{a0}000\u{a0}000", "1.2E+30", "1e3", "１２００", "−1"] {
        let model = column(&["950", number]);
        assert_eq!(domains(&model), format!("a: 950 {number}; b: 0 1"));
        assert_warns(&model, &format!("t.csv:3: `{number}` is taken as a name"));
    }
    for (plain, odd) in [("red", "red."), ("red", "ｒｅｄ"), ("a b", "a\u{a0}b")] {
        assert_warns(&column(&[plain, odd]), &format!("t.csv:3: `{odd}` looks like `{plain}`"));
        assert_warns(&column(&[odd, plain]), &format!("t.csv:2: `{odd}` looks like `{plain}`"));
    }
    assert_warns(&column(&["3", "# note"]), "comments go above the header");
    assert_warns(&column(&["3", "#DIV/0!"]), "t.csv:3: `#DIV/0!` is a formula's error");
    for cells in
        [["1.6", "1.125"], ["0.125", "1E5"], ["côte", "cöte."], ["e\u{301}", "e\u{300}"], ["a.", "b"]]
    {
        assert!(column(&cells).warnings().is_empty(), "{cells:?}");
    }
}

#[test]
fn the_rule_of_a_markdown_table_is_no_row() {
    assert_eq!(solutions(&read("t.md", "| a | b |\n|---|:-:|\n| 0 | 1 |\n| 1 | 0 |\n")), ["0 1", "1 0"]);
    assert_eq!(solutions(&read("t.csv", "a,b\n---,---\n")), ["--- ---"]);
}

#[test]
fn columns_that_were_not_split_draw_a_warning() {
    assert_warns(&read("t.txt", "a b  c\n0 1  1\n1 0  1\n"), "every row has 3 parts");
    assert_warns(&read("t.csv", "\"a,b\"\n\"0,1\"\n\"1,0\"\n"), "every row has 2 parts");
    assert!(read("t.csv", "paint colour\nlight blue\nred\n").warnings().is_empty());
}

#[test]
fn a_second_header_and_a_row_of_totals_draw_a_warning() {
    assert_warns(
        &read("t.csv", "Details,Values\ncolour,doors\nred,3\nblue,5\n"),
        "a second row of the header",
    );
    assert_warns(&read("t.csv", "colour,doors\nred,3\nblue,5\nTotal,8\n"), "a row of totals");
    for table in ["mode,gear\noff,none\noff,1\non,2\n", "op,result\nmax,large\nsum,small\n"] {
        assert_eq!(read("t.csv", table).warnings(), [""; 0]);
    }
}
