//! Grids of marks, against the pairs that were drawn into them.

use super::*;
use crate::property::for_seeds;

fn named(name: &str) -> ReadOptions {
    ReadOptions { matrix: Some(name.into()), ..Default::default() }
}

#[test]
fn a_grid_in_any_layout_has_the_pairs_that_are_marked() {
    for_seeds(300, |rng| {
        let (rows, columns) =
            (&["oak", "ash", "7", "elm"][..rng.usize(1..=4)], &["20", "27.5", "red"][..rng.usize(1..=3)]);
        let (separator, margin) = (rng.choice([",", ";", "\t", " | "]).unwrap(), rng.usize(..2));
        let (is_told, forbidden, is_ragged) = (rng.bool(), rng.bool(), rng.bool());
        let title = rng.choice(["", "Woods\n", "# by wood\n\n"]).unwrap();
        let line = |cells: Vec<&str>| separator.repeat(margin) + &cells.join(separator) + "\n";
        let corner = if is_told { "wood" } else { rng.choice(["wood \\ size", "wood\\size"]).unwrap() };
        let (mut text, mut wanted) = (title.to_owned() + &line([&[corner], columns].concat()), Vec::new());
        for &row in rows {
            let mut cells = vec![row];
            for column in columns {
                let is_marked = rng.bool();
                let marks = if is_marked {
                    ["x", "X", "1", "Yes", "✓", "TRUE"]
                } else {
                    ["", "", "-", "0", "no", "–"]
                };
                cells.extend(rng.choice(marks));
                wanted.extend((is_marked != forbidden).then(|| format!("{row} {column}")));
            }
            while is_ragged && cells.pop_if(|cell| cell.is_empty()).is_some() {}
            text += &line(cells);
        }
        let model = read_with(
            "t.csv",
            &text,
            &ReadOptions { forbidden, ..if is_told { named("size") } else { Default::default() } },
        );
        let mut found = solutions(&model);
        [&mut found, &mut wanted].into_iter().for_each(|pairs| pairs.sort());
        assert_eq!(found, wanted, "{text}");
        assert_eq!(
            (Vec::from_iter(model.variables.keys()), tuples(&model).len()),
            (vec![&"wood".into(), &"size".into()], rows.len() * columns.len())
        );
    });
}

#[test]
fn a_model_file_names_a_grid_and_its_header() {
    let model = |keys: &str| {
        let text = format!("variables = {{ wood = ['oak', 'ash'], size = '1..3' }}\n[[constraints]]\n{keys}");
        Folder::with(&[
            ("m.toml", &text),
            ("g.csv", "wood,1,2\noak,x,\nash,x,x\n"),
            ("h.csv", "wood,a,b\noak,x,-\n"),
        ])
        .read(&["m.toml"])
    };
    assert_eq!(solutions(&model("allowed = 'g.csv'\nmatrix = 'size'").unwrap()), ["oak 1", "ash 1", "ash 2"]);
    assert_eq!(
        solutions(&model("forbidden = 'g.csv'\nmatrix = 'size'").unwrap()),
        ["oak 2", "oak 3", "ash 3"]
    );
    for keys in ["allowed = 'g.csv'", "allowed = 'h.csv'"] {
        assert!(model(keys).unwrap_err().to_string().contains("`matrix = \"NAME\"`"));
    }
}

#[test]
fn a_grid_that_is_read_as_a_table_names_the_option() {
    for grid in ["wood,a,b\noak,x,\nash,x,x\n", "wood;a;b\noak;x\nash;;x\n", ",a,b\noak,1,\nash,,1\n"] {
        assert!(refusal("t.csv", grid).to_string().contains("ReadOptions::matrix"), "{grid}");
    }
    assert_warns(&read("t.csv", "wood,a,b\noak,x,-\nash,x,x\n"), "ReadOptions::matrix");
    assert!(
        read("t.csv", "wood,20,26\noak,1,0\nash,1,1\n").warnings().concat().contains("ReadOptions::matrix")
    );
    assert_eq!(read("t.csv", "model,towbar,roof\ncabrio,no,no\nestate,yes,no\n").warnings(), [""; 0]);
    assert_eq!(domains(&read("t.csv", "a\\b,c\n5,red\n6,blue\n")), "a\\b: 5 6; c: red blue");
}

#[test]
fn faults_of_a_grid_are_named() {
    assert_refused("t.csv", "a \\ b,p,q\nu,x,x\nv,maybe,x\n", 3, "cell B3 holds no mark");
    assert_refused("t.csv", "a \\ b,p,q\nu,x,x,x\n", 2, "cell D2 has no value above it");
    assert_refused("t.csv", "a \\ b,p,q\nu,x,x\n,x,\n", 3, "at the start of its row");
    assert_refused("t.csv", "a \\ a,p,q\nu,x,x\n", 1, "both variables");
    assert!(
        Model::parse("t.csv", b",p,q\nu,x,x\n", &named("b")).unwrap_err().to_string().contains("has no name")
    );
    for signs in ["✓,x", "●,○", "○,×"] {
        assert_warns(&read("t.csv", &format!("a \\ b,p,q\nu,{signs}\n")), "just as the other signs do");
    }
    assert_warns(&read("t.csv", "a \\ b,p,q\nu,S,O\n"), "this is no grid");
    assert_warns(&read("t.csv", "domain\\user,admin\nbob,1\nal,0\n"), "the backslash makes");
    assert_warns(&read("t.csv", "a \\ b,p,p\nu,x,\n"), "stands twice");
    assert_warns(&read("t.csv", "a \\ b,p,q\nu,✗,\n"), "no pair");
    assert_warns(&read_with("t.csv", "a \\ b,p,q\nu,x,\n", &named("c")), "`c` is not used");
}
