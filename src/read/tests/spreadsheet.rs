//! `bikes.xlsx` is from XlsxWriter and `bikes.ods` from odfpy. The other workbooks are made here.

use super::*;
use crate::Sheets;
use std::io::{Cursor, Read, Write};

pub(super) const BIKES: [(&str, &[u8]); 2] = [
    ("bikes.xlsx", include_bytes!("../../../fixtures/spreadsheets/bikes.xlsx")),
    ("bikes.ods", include_bytes!("../../../fixtures/spreadsheets/bikes.ods")),
];

/// The name and the content of each member of an archive.
pub(super) type Members = Vec<(String, Vec<u8>)>;

pub(super) fn unzip(bytes: &[u8]) -> Members {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let count = archive.len();
    let member = |index| {
        let (mut member, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        member.read_to_end(&mut content).unwrap();
        (String::from_utf8_lossy(member.name_raw()).into_owned(), content)
    };
    (0..count).map(member).collect()
}

pub(super) fn zip(members: &Members) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in members {
        archive.start_file(name, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// `bikes.xlsx` with other content in the sheet `frames`.
fn xlsx(cells: &str, merged: &[String]) -> Vec<u8> {
    let merged: String = merged.iter().map(|area| format!("<mergeCell ref=\"{area}\"/>")).collect();
    let mut members = unzip(BIKES[0].1);
    members.iter_mut().find(|(name, _)| name.ends_with("sheet2.xml")).unwrap().1 =
        format!("<worksheet><sheetData>{cells}</sheetData><mergeCells>{merged}</mergeCells></worksheet>")
            .into();
    zip(&members)
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!("<body><spreadsheet><table name='frames'>{rows}</table></spreadsheet></body>");
    zip(&vec![("content.xml".into(), content.into())])
}

/// One sheet in both formats. A cell `<` is merged with the one to its left, and `^` with the one above.
fn both(rows: &[&str]) -> [Vec<u8>; 2] {
    let rows: Vec<Vec<&str>> = rows.iter().map(|row| row.split('|').collect()).collect();
    let name = |row: usize, column: usize| format!("{}{}", char::from(b'A' + column as u8), row + 1);
    let (mut cells, mut merged, mut open) = (String::new(), Vec::new(), String::new());
    for (row, texts) in rows.iter().enumerate() {
        open += "<table-row>";
        for (column, &text) in texts.iter().enumerate() {
            if matches!(text, "<" | "^") {
                open += "<covered-table-cell/>";
                continue;
            }
            let width = 1 + texts[column + 1..].iter().take_while(|&&text| text == "<").count();
            let height =
                1 + rows[row + 1..].iter().take_while(|below| below.get(column) == Some(&"^")).count();
            merged
                .extend((width * height > 1).then(|| {
                    format!("{}:{}", name(row, column), name(row + height - 1, column + width - 1))
                }));
            cells += &format!("<c r='{}' t='inlineStr'><is><t>{text}</t></is></c>", name(row, column));
            open += &format!(
                "<table-cell number-rows-spanned='{height}' number-columns-spanned='{width}'><p>{text}</p></table-cell>"
            );
        }
        open += "</table-row>";
    }
    [xlsx(&cells, &merged), ods(&open)]
}

fn parse(bytes: &[u8], sheets: Sheets) -> Result<Model, Error> {
    Model::parse("w", bytes, &ReadOptions { sheets, ..Default::default() })
}

fn named(names: &[&str]) -> Sheets {
    Sheets::Named(names.iter().map(|&name| name.into()).collect())
}

fn frames(bytes: &[u8]) -> Model {
    parse(bytes, named(&["frames"])).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_fails(bytes: &[u8], wanted: &str) {
    let error = parse(bytes, named(&["frames"])).unwrap_err().to_string();
    assert!(error.contains(wanted), "{error}");
}

#[test]
fn sheets_are_chosen_alike_in_both_formats() {
    for (_, bytes) in BIKES {
        let first = parse(bytes, Sheets::First).unwrap();
        assert_eq!(domains(&first), "frame: steel carbon; gears: 1 3; brake: rim disc");
        assert_eq!(solutions(&first).len(), 6);
        assert!(
            first.warnings()[0].contains("not `wheels`")
                && first.warnings()[0].contains("ReadOptions::sheets")
        );

        let all = parse(bytes, Sheets::All).unwrap();
        let names: Vec<_> = all.constraints.iter().map(|constraint| constraint.source.label()).collect();
        assert_eq!((names, solutions(&all).len()), (vec!["frames".into(), "wheels".into()], 9));
        assert_warns(&all, "w[frames]:1: taken as a title");

        assert_eq!(solutions(&parse(bytes, named(&["Wheels", "wheels"])).unwrap()).len(), 3);
        assert_eq!(solutions(&parse(bytes, named(&["old"])).unwrap()), ["wood 2"]);
        let error = |name| parse(bytes, named(&[name])).unwrap_err().to_string();
        assert!(error("tyres").contains("name one of `old`, `frames`, `empty`, `wheels`"));
        assert!(error("empty").contains("sheet `empty` is empty"));
    }
}

#[test]
fn a_part_that_holds_no_cells_may_be_in_any_encoding() {
    let mut members = unzip(BIKES[0].1);
    members.push(("customXml/item1.xml".into(), b"\xff\xfe<\0a\0/\0>\0".into()));
    assert_eq!(solutions(&frames(&zip(&members))).len(), 6);
}

#[test]
fn a_model_file_names_a_sheet() {
    let variables = "[variables]\nbrake = ['rim', 'disc']\nwheel = [26, 28]\n[[constraints]]\n";
    let model = |keys: &str| format!("{variables}{keys}");
    let folder = Folder::with(&[
        ("m.toml", &model("allowed = 'b.ods'\nsheet = 'wheels'")),
        ("csv.toml", &model("allowed = 't.csv'\nsheet = 'wheels'")),
        ("t.csv", "wheel\n26\n"),
    ]);
    fs::write(folder.path("b.ods"), BIKES[1].1).unwrap();
    let read = folder.read(&["m.toml"]).unwrap();
    assert_eq!(solutions(&read), ["rim 26", "disc 26", "disc 28"]);
    assert_eq!(read.files(), [folder.path("m.toml"), folder.path("b.ods")]);
    assert!(folder.read(&["csv.toml"]).unwrap_err().to_string().contains("no workbook"));
}

#[test]
fn merged_cells_hold_their_value_throughout() {
    for (rows, wanted) in [
        (&["a|b", "2|5", "^|6", "3|^"][..], &["2 5", "2 6", "3 6"][..]),
        (&["a|b|c", "2|<|5", "^|^|6", "3|4|^"], &["2 2 5", "2 2 6", "3 4 6"]),
        // A layout of cells that are two high or two wide adds no row and no column.
        (&["a|b", "^|^", "2|5", "^|^", "3|6"], &["2 5", "3 6"]),
        (&["a|<|b", "2|<|5", "3|<|6"], &["2 5", "3 6"]),
        (&["Title|<", "^|^", "a|b", "2|5", "3|6"], &["2 5", "3 6"]),
    ] {
        both(rows).iter().for_each(|bytes| assert_eq!(solutions(&frames(bytes)), wanted, "{rows:?}"));
    }
    both(&["a|b", "2|5", "^|", "3|6"])
        .iter()
        .for_each(|bytes| assert_fails(bytes, "cell B3 (column `b`) is empty"));
    for bytes in both(&["a|b", "Small ones|<", "2|5"]) {
        assert_warns(&frames(&bytes), "cell A2 of sheet `frames` holds one value for every column");
    }
}

#[test]
fn an_empty_cell_may_be_any_value() {
    let options = ReadOptions { any: vec![String::new()], ..Default::default() };
    for bytes in both(&["a|b", "2|", "|5", "3|6"]) {
        assert_eq!(solutions(&Model::parse("w", &bytes, &options).unwrap()), ["2 5", "2 6", "3 5", "3 6"]);
    }
}

#[test]
fn a_formula_needs_a_stored_value() {
    let excel =
        |cells: &str| xlsx(&format!("<c r='A1' t='str'><v>a</v></c><c r='A2'><v>7</v></c>{cells}"), &[]);
    for bare in ["<f>A2</f>", "<f>A2</f><v></v>", "<f t='shared' si='0'/>", "<f>A2</f><v>0</v>"] {
        assert_fails(
            &excel(&format!("<c r='A3'>{bare}</c>")),
            "cell A3 of sheet `frames` holds a formula with no",
        );
    }
    assert_eq!(solutions(&frames(&excel("<c r='A3' t='str'><f>B1</f><v></v></c>"))), ["7"]);
    let mixed = frames(&excel("<c r='A3'><f>A2-7</f><v>0</v></c><c r='A4'><f>A2+1</f><v>8</v></c>"));
    assert_eq!(solutions(&mixed), ["0", "7", "8"]);
    assert_warns(&mixed, "may be a stand-in");

    let open =
        |cell: &str| ods(&format!("<table-row><c><p>a</p></c></table-row><table-row>{cell}</table-row>"));
    assert_fails(
        &open("<c formula='of:=1' value-type='float'/>"),
        "cell A2 of sheet `frames` holds a formula with no",
    );
    assert_eq!(solutions(&frames(&open("<c formula='of:=0' value='0'/>"))), ["0"]);
    assert!(solutions(&frames(&open("<c formula='of:=[.B1]'><p/></c>"))).is_empty());
}

#[test]
fn small_workbooks_that_stand_for_huge_ones_are_refused() {
    let long = "w".repeat(50_000);
    let mut styled = unzip(BIKES[0].1);
    styled.iter_mut().find(|(name, _)| name.ends_with("styles.xml")).unwrap().1 = format!(
        "<styleSheet><fonts><font><name val='{long}'/></font></fonts><cellXfs>{}</cellXfs></styleSheet>",
        "<xf fontId='0'/>".repeat(50_000)
    )
    .into();
    for bytes in [
        ods(&format!("<table-row number-rows-repeated='4000000000'><c><p>{long}</p></c></table-row>")),
        ods(&format!("<table-row><c number-columns-repeated='4000000000'><p>{long}</p></c></table-row>")),
        ods("<table-row number-rows-repeated='18446744073709551610'/><table-row><c><p>a</p></c></table-row>"),
        ods(&format!("{}<table-row/>{}", "<g>".repeat(100_000), "</g>".repeat(100_000))),
        zip(&styled),
    ] {
        assert_eq!(parse(&bytes, Sheets::All).unwrap_err().kind(), ErrorKind::Limit);
    }
}

/// A column `v` in both formats. A cell is text, or a number with its format and what that shows.
fn formatted(cells: &[(&str, &str, &str)]) -> [Model; 2] {
    let (mut formats, mut styles) = (String::new(), String::from("<xf numFmtId='0'/>"));
    let mut rows = String::from("<c r='A1' t='inlineStr'><is><t>v</t></is></c>");
    let mut open = String::from("<table-row><table-cell><p>v</p></table-cell></table-row>");
    for (style, (held, code, shown)) in (1..).zip(cells) {
        formats += &format!("<numFmt numFmtId='{}' formatCode='{code}'/>", 200 + style);
        styles += &format!("<xf numFmtId='{}'/>", 200 + style);
        let (content, value) = match *held {
            "" => (format!(" t='inlineStr'><is><t>{shown}</t></is>"), String::new()),
            _ => (format!("><v>{held}</v>"), format!(" value='{held}'")),
        };
        rows += &format!("<c r='A{}' s='{style}'{content}</c>", style + 1);
        open += &format!("<table-row><table-cell{value}><p>{shown}</p></table-cell></table-row>");
    }
    let mut members = unzip(&xlsx(&rows, &[]));
    members.iter_mut().find(|(name, _)| name.ends_with("styles.xml")).unwrap().1 =
        format!("<styleSheet><numFmts>{formats}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>").into();
    [frames(&zip(&members)), frames(&ods(&open))]
}

#[test]
fn codes_and_percentages_are_read_as_they_are_seen() {
    for (cells, wanted) in [
        (
            &[
                ("42", "00000", "00042"),
                ("", "00000", "00042"),
                ("12345", "00000", "12345"),
                ("0", "000", "000"),
            ][..],
            "12345 00042 000",
        ),
        (&[("1234567", "000-0000", "123-4567"), ("7", "\"P\"000", "P007")], "123-4567 P007"),
        (
            &[
                ("0.5", "0%", "50%"),
                ("", "@", "50%"),
                ("0.5", "0.00%", "50.00%"),
                ("1", "0%", "100%"),
                ("-0.075", "0.0%", "-7.5%"),
            ],
            "50% 100% -7.5%",
        ),
        (
            &[
                ("1200", "#,##0.00", "1,200.00"),
                ("-5", "0;(0)", "(5)"),
                ("8", "0 \"kg\"", "8 kg"),
                ("0", "0.00", "0.00"),
            ],
            "-5 0 8 1200",
        ),
        (&[("15", "0\"%\"", "15%"), ("20", "€[Red]General", "€20"), ("0.5", "General", "0.5")], "15 20 0.5"),
    ] {
        for model in formatted(cells) {
            assert_eq!((domains(&model), model.warnings()), (format!("v: {wanted}"), &[][..]));
        }
    }
}

#[test]
fn a_look_that_misleads_draws_a_warning() {
    for (cells, wanted) in [
        (
            &[("1.4", "0", "1"), ("1", "0", "1")][..],
            "cell A2 of sheet `frames` shows `1`, but is read as `1.4`",
        ),
        (&[("0.125", "0%", "13%")], "but is read as `12.5%`"),
        (&[("1", "\"yes\";;\"no\"", "yes")], "but is read as `1`"),
        (&[("", "@", "8 kg"), ("8", "0 \"kg\"", "8 kg")], "one is text and the other a formatted number"),
        (&[("8", "0 \"lb\"", "8 lb"), ("8", "0 \"kg\"", "8 kg")], "another unit"),
        (&[("42", "General", "42"), ("42", "00000", "00042")], "`00042` is the number `42`"),
    ] {
        formatted(cells).iter().for_each(|model| assert_warns(model, wanted));
    }
}

#[test]
fn a_number_finds_the_value_that_a_format_has_made_of_it() {
    let domain = |values: &[&str]| {
        crate::core::Domain::new(values.iter().map(|value| Value::from_text(value)).collect()).unwrap()
    };
    let find = |values, text| crate::read::find_value(&domain(values), text).map(|index| index.0);
    assert_eq!([find(&["007", "00042"], "42"), find(&["042", "42"], "42")], [Some(1); 2]);
    assert_eq!(
        [find(&["5%", "50%"], "0.5"), find(&["1", "0.5"], "50 %"), find(&["5%", "50%"], "50.0%")],
        [Some(1); 3]
    );
    assert_eq!([find(&["00042"], "042"), find(&["50%"], "50")], [None; 2]);
}

#[test]
fn a_padded_cell_is_the_number_that_a_model_file_declares() {
    let rows = "<table-row><table-cell><p>month</p></table-cell></table-row>\
        <table-row><table-cell value='7'><p>07</p></table-cell></table-row>";
    let folder =
        Folder::with(&[("m.toml", "variables.month = '1..12'\nconstraints = [{ allowed = 'w.ods' }]")]);
    fs::write(folder.path("w.ods"), ods(rows)).unwrap();
    assert_eq!(solutions(&folder.read(&["m.toml"]).unwrap()), ["7"]);
}

#[test]
fn tables_that_show_a_number_differently_join_on_it() {
    for (cells, plain, wanted) in [
        ([("1", "01"), ("2", "02"), ("10", "10")], "1\n10", ["1", "10"]),
        ([("0", "0%"), ("0.19", "19%"), ("0.07", "7%")], "0\n0.19", ["0", "0.19"]),
    ] {
        let rows = cells.map(|(held, shown)| {
            format!("<table-row><table-cell value='{held}'><p>{shown}</p></table-cell></table-row>")
        });
        let header = "<table-row><table-cell><p>v</p></table-cell></table-row>";
        let folder = Folder::with(&[("t.csv", &format!("v\n{plain}\n"))]);
        fs::write(folder.path("w.ods"), ods(&(header.to_owned() + &rows.concat()))).unwrap();
        let model = folder.read(&["w.ods", "t.csv"]).unwrap();
        assert_eq!(solutions(&model), wanted);
        assert_eq!(model.warnings(), [""; 0]);
    }
}
