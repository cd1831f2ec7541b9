//! Hou's thesis on constraint satisfaction and answer set programming, chapters 2 and 4 to 6.

use super::{
    ascending, enforce, enforce_after, example, for_seeds, left, probe, random_binary, strictly_ascending,
    untouched,
};
use crate::{
    Consistency::{Ac, Acup, Pic, Sac},
    Encoding, Model, ReadOptions,
};

const EQUAL: &str = "00 11";
const DIFFERENT: &str = "01 10";
const LESS: &str = "01 02 12";

#[test]
fn acup_lies_between_ac_and_sac() {
    for most_on_a_pair in [1, 2] {
        strictly_ascending(300, |rng| {
            let model = random_binary(rng, 1, most_on_a_pair);
            [Ac, Acup, Sac].map(|consistency| enforce(&model, consistency))
        });
    }
}

#[test]
fn with_a_choice_acup_removes_all_that_look_ahead_does_and_no_more_than_probing_on_direct() {
    for_seeds(200, |rng| {
        let model = random_binary(rng, 1, 2);
        ascending(
            [Ac, Acup, Sac].map(|consistency| enforce_after(&model, &["x0=0"], consistency)).each_ref(),
        );
        ascending([&enforce(&model, Acup), &probe(&model, Encoding::Direct)]);
    });
}

#[test]
fn corollary_5_1_4_acup_does_not_depend_on_the_order() {
    for_seeds(200, |rng| {
        let model = random_binary(rng, 1, 2);
        let (mut reversed, last) = (model.clone(), model.variables.len() as u32 - 1);
        reversed.variables.reverse();
        reversed.constraints.reverse();
        reversed
            .constraints
            .iter_mut()
            .flat_map(|constraint| &mut constraint.scope)
            .for_each(|variable| *variable = last - *variable);
        let expected = enforce(&reversed, Acup).map(|domains| domains.into_iter().rev().collect());
        assert_eq!(enforce(&model, Acup), expected);
    });
}

#[test]
fn examples_2_1_1_and_2_2_2_ac_solves_a_chain() {
    assert_eq!(enforce(&example(&[3; 3], &[(0, 1, LESS), (1, 2, LESS)]), Ac), left(&[&[0], &[1], &[2]]));
    let text = r#"variables = { x = "1..3", y = "1..3", z = "2..4" }
        constraints = [{ expr = "x < y" }, { expr = "y < z" }, { expr = "z <= 3" }]"#;
    let model = Model::parse("model.toml", text.as_bytes(), &ReadOptions::default()).unwrap();
    // The places of x=1, y=2 and z=3.
    assert_eq!(
        [Ac, Acup].map(|consistency| enforce(&model, consistency)),
        [(); 2].map(|()| left(&[&[0], &[1], &[1]]))
    );
}

/// Printed with the result x=0, y=1, z=2, which its third constraint forbids.
#[test]
fn example_2_2_4_has_no_solution() {
    assert_eq!(enforce(&example(&[3; 3], &[(0, 1, LESS), (1, 2, LESS), (2, 0, "21 12")]), Ac), None);
}

#[test]
fn examples_2_3_2_and_4_2_5_triangles_are_arc_consistent_without_a_solution() {
    for (first, third) in [(DIFFERENT, DIFFERENT), (EQUAL, EQUAL)] {
        let model = example(&[2; 3], &[(0, 1, first), (1, 2, DIFFERENT), (2, 0, third)]);
        assert_eq!(enforce(&model, Ac), untouched(&model));
        assert_eq!((enforce(&model, Pic), enforce(&model, Acup)), (None, None));
    }
}

#[test]
fn example_2_3_4_four_different_values_out_of_three_escape_pic() {
    let pairs = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 0)];
    let model = example(&[3; 4], &pairs.map(|(first, second)| (first, second, "01 02 10 12 20 21")));
    assert_eq!(enforce(&model, Pic), untouched(&model));
}

#[test]
fn examples_4_2_1_and_5_1_1() {
    assert_eq!(enforce(&example(&[3, 2], &[(0, 1, EQUAL)]), Ac), left(&[&[0, 1], &[0, 1]]));
    assert_eq!(enforce(&example(&[2; 3], &[(0, 1, "01"), (1, 2, "11"), (2, 0, "11")]), Acup), None);
}

#[test]
fn example_6_1_1_acup_finds_a_conflict_far_from_the_choice() {
    let constraints =
        [(0, 1, "00 01 11"), (1, 2, "00 01 11 10"), (2, 3, EQUAL), (3, 4, DIFFERENT), (4, 2, EQUAL)];
    let model = example(&[2; 5], &constraints);
    assert_eq!(enforce(&model, Ac), untouched(&model));
    assert!(enforce_after(&model, &["x0=0"], Ac).is_some());
    assert_eq!(enforce(&model, Acup), None);
}

/// Printed as removing 1 from the second variable, which is part of the solution (2, 1, 2, 2).
#[test]
fn example_6_1_2_keeps_the_value_that_a_solution_has() {
    let constraints = [
        (0, 1, "00 22 10 11 21 13"),
        (1, 2, "00 12 21 22 20 31"),
        (2, 3, "00 22 10 11 12"),
        (3, 0, "02 10 20 11 22"),
    ];
    let model = example(&[3, 4, 3, 3], &constraints);
    assert_eq!(enforce(&model, Ac), untouched(&model));
    assert!(enforce_after(&model, &["x0=2", "x1=1", "x2=2", "x3=2"], Ac).is_some());
    let kept = enforce(&model, Acup).unwrap();
    assert!(kept[0] == [1, 2] && kept[1].contains(&1));
}

/// The values 1 to 4 are 0 to 3 here.
#[test]
fn example_6_1_3_look_ahead_can_exceed_acup() {
    let constraints = [(0, 1, "00 01 12 13"), (1, 2, "02 12 03 13 20 30 21 31"), (2, 0, "00 10 21 31")];
    let model = example(&[2, 4, 4], &constraints);
    assert_eq!(enforce_after(&model, &["x0=0"], Ac), None);
    assert_eq!(enforce(&model, Acup), untouched(&model));
}

/// Printed as removing y=1, y=2, z=1 and x=0.
#[test]
fn example_6_1_4_leaves_one_value_of_x_and_all_others() {
    let model =
        example(&[3; 3], &[(0, 1, "11 00 01 02 21"), (1, 2, "11 21 00 12"), (2, 0, "10 01 00 20 02")]);
    assert_eq!(enforce(&model, Acup), left(&[&[0], &[0, 1, 2], &[0, 1, 2]]));
}

#[test]
fn examples_6_2_1_and_6_2_5_acup_and_path_consistency_are_incomparable() {
    let by_parity = "00 01 12 13 20 21 32 33";
    let no_chains =
        example(&[4; 3], &[(0, 1, by_parity), (0, 2, by_parity), (2, 1, "02 13 20 31 12 03 30 21")]);
    assert_eq!((enforce(&no_chains, Acup), enforce(&no_chains, Pic)), (untouched(&no_chains), None));
    let cycle = example(&[2; 4], &[(0, 1, DIFFERENT), (1, 2, DIFFERENT), (2, 3, DIFFERENT), (3, 0, EQUAL)]);
    assert_eq!((enforce(&cycle, Acup), enforce(&cycle, Pic)), (None, untouched(&cycle)));
}
