//! PLA files, against the meaning of each type in espresso's manual.

use super::*;
use crate::{PlaAs, property::for_seeds};

#[test]
fn a_function_is_read_under_any_name_and_layout() {
    for content in [
        "and\n.i 2\n.o 1\n11 1\n",
        "# and\n.i 2\n.o 1\n.p 1\n1 1|1 # both\n.e\nleft over",
        ".type fr\n.i\t2\n.o\t1\n11\n1\n0-0\n-0 0\n",
    ] {
        for name in ["f", "f.pla", "f.txt", "f.csv"] {
            let model = read(name, content);
            assert_eq!(domains(&model), "x[0]: 0 1; x[1]: 0 1; y[0]: 0 1");
            assert_eq!(solutions(&model), ["0 0 0", "0 1 0", "1 0 0", "1 1 1"]);
        }
    }
    assert_eq!(domains(&read("f", ".i 1\n.o 1\n.ilb a\n.ob not_a\n0 1\n")), "a: 0 1; not_a: 0 1");
}

#[test]
fn one_output_can_list_a_table() {
    let rows = |pla_as| {
        read_with("f.pla", ".i 2\n.o 1\n1- 1\n00 0\n", &ReadOptions { pla_as, ..Default::default() })
    };
    assert_eq!(solutions(&rows(PlaAs::Allowed)), ["1 0", "1 1"]);
    assert_eq!(solutions(&rows(PlaAs::Forbidden)), ["0 0", "0 1"]);
    let options = ReadOptions { pla_as: PlaAs::Allowed, ..Default::default() };
    let error = Model::parse("f.pla", b".i 1\n.o 2\n1 11\n", &options).unwrap_err();
    assert!(error.to_string().contains("2 outputs"), "{error}");
}

#[test]
fn faults_are_named_with_their_line() {
    assert_refused("f.pla", ".i 2\n.o 1\n111 1\n", 3, "2 inputs and 1 output");
    assert_refused("f.pla", ".i 2\n.o 1\n11 1\n10\n", 4, "2 inputs and 1 output");
    assert_refused("f.pla", ".i 2\n.o 1\n1q 1\n", 3, "expected an input");
    assert_refused("f.pla", ".i 2\n.o 1\n.ilb a\n11 1\n", 3, "1 name");
    assert_refused("f.pla", ".mv 3 1 4 2\n", 1, "not supported");
    assert_refused("f.pla", ".i 2\n.o 1\n.type fr\n1- 1\n-1 0\n", 4, "on line 5");
    assert_warns(&read("f.pla", ".i 2\n.o 1\n.p 2\n11 1\n"), "2 cubes");
}

#[test]
fn names_may_hold_a_hash_and_go_on_over_lines() {
    for names in [
        ".ilb cs# x1 x2 #we\n.ob rdy# # active low",
        ".ilb cs# \\\n x1\n# the last\n x2 #we\n.ob\nrdy#",
        ".ob rdy# #only one\n.ilb cs# # chip select\nx1\nx2 #we",
    ] {
        let model = read("f.pla", &format!(".i 4\n.o 1\n{names}\n11-- 1# a cube\n"));
        assert_eq!(Vec::from_iter(model.variables.keys()), ["cs#", "x1", "x2", "#we", "rdy#"], "{names}");
        assert_means(&model, names, |row| row[4] == row[0] & row[1]);
    }
    let commented =
        read("f.pla", ".i 2\n.o 1\n.ilb a b# inputs\n.ob f#the output\n#.phase is unused\n11 1\n");
    assert_eq!(Vec::from_iter(commented.variables.keys()), ["a", "b", "f"]);
    assert_refused("f.pla", ".i 4\n.o 1\n.ilb a b\n11-- 1\n", 3, "2 names for 4 columns");
}

#[test]
fn an_unknown_keyword_is_passed_over_unless_it_changes_the_meaning() {
    let model = read("f.pla", ".i 2\n.o 1\n.author me\n11 1\n");
    assert_warns(&model, "`.author` is unknown");
    assert_means(&model, "and", |row| row[2] == row[0] & row[1]);
    assert_refused("f.pla", ".i 2\n.o 1\n.s 3\n", 3, "not supported");
}

#[test]
fn espressos_comment_on_phases_complements_outputs() {
    for (inputs, padding) in [(2, String::new()), (22, "-".repeat(20))] {
        let model =
            read("f.pla", &format!(".i {inputs}\n.o 2\n#.phase 10\n11{padding} 10\n00{padding} 01\n"));
        assert_warns(&model, "phase 0");
        for [a, b, both, either] in (0..16).map(|case| [0, 1, 2, 3].map(|bit| case >> bit & 1)) {
            let tuple = [&[a, b][..], &vec![0; inputs - 2], &[both, either]].concat();
            let holds =
                model.constraints[0].relation.allows_in(&vec![&**model.domain(0); inputs + 2], &tuple);
            assert_eq!(holds, Ok(both == a & b && either == a | b));
        }
    }
    assert_means(&read("f.pla", ".i 1\n.o 1\n.phase 0\n1 1\n"), "the keyword", |row| row[0] == row[1]);
    assert_refused("f.pla", ".i 1\n.o 2\n#.phase 0\n1 11\n", 3, "for each output");
}

/// Only the first three inputs matter. Twenty more make the function too wide to list.
#[test]
fn random_cubes_mean_what_their_type_says() {
    for_seeds(150, |rng| {
        let sets = rng.choice(["f", "fd", "fr", "fdr", "r", "dr"]).unwrap();
        let mut word = |symbols: &str, length| -> Vec<char> {
            (0..length).map(|_| rng.choice(Vec::from_iter(symbols.chars())).unwrap()).collect()
        };
        let cubes: Vec<_> = (0..4).map(|_| (word("0101-", 3), word("01-~", 2))).collect();
        let says = |input: u32, output: usize, set: char, symbol: char| {
            let fits =
                |(bit, &cell): (usize, &char)| cell.to_digit(2).is_none_or(|digit| digit == input >> bit & 1);
            sets.contains(set)
                && cubes.iter().any(|cube| cube.0.iter().enumerate().all(fits) && cube.1[output] == symbol)
        };
        let clashes = (0..16).any(|case| {
            [('f', '1'), ('r', '0')]
                .iter()
                .all(|&(set, symbol)| says(case / 2, case as usize % 2, set, symbol))
        });
        let allows = |input, output, value: u32| {
            let (on, off) = (says(input, output, 'f', '1'), says(input, output, 'r', '0'));
            let (on, off) =
                (if sets.contains('f') { on } else { !off }, if sets.contains('r') { off } else { !on });
            says(input, output, 'd', '-') || if value == 1 { !off } else { !on }
        };
        for padding in [0, 20] {
            let line = |cube: &(Vec<char>, Vec<char>)| {
                format!(
                    "{}{} {}\n",
                    String::from_iter(&cube.0),
                    "-".repeat(padding),
                    String::from_iter(&cube.1)
                )
            };
            let text = format!(
                ".i {}\n.o 2\n.type {sets}\n{}",
                3 + padding,
                String::from_iter(cubes.iter().map(line))
            );
            let Ok(model) = Model::parse("f.pla", text.as_bytes(), &ReadOptions::default()) else {
                assert!(clashes, "{text}");
                continue;
            };
            assert!(!clashes, "{text}");
            let bit = &**model.domain(0);
            for (input, first, second) in (0..32).map(|case| (case >> 2, case >> 1 & 1, case & 1)) {
                let tuple =
                    Vec::from_iter((0..3 + padding).map(|bit| input >> bit & 1).chain([first, second]));
                let holds = model.constraints[0].relation.allows_in(&vec![bit; tuple.len()], &tuple).unwrap();
                assert_eq!(holds, allows(input, 0, first) && allows(input, 1, second), "{text}{tuple:?}");
            }
        }
    });
}
