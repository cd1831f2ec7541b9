//! Each lister alone against brute force, since in a count the clock decides which of them answers.

use super::{Rivals, SolveOptions};
use crate::{
    Model,
    property::{Rng, for_seeds},
};
use serde_json::{Value, json};

const LENGTH: u32 = 7;

/// A model with hidden Booleans that propagation leaves open, and its count.
fn case(rng: &mut Rng) -> (Value, u128) {
    let (width, least) = (rng.usize(2..6), rng.usize(0..2));
    let sequence = json!({ "values": [1], "width": width, "min": least, "max": least + 1 });
    let mut constraints = vec![json!({ "scope": "x", "sequence": sequence, "encoding": "counting" })];
    let mut tuples = Vec::from_iter(
        (0..3usize.pow(LENGTH)).map(|code| Vec::from_iter((0..LENGTH).map(|at| code / 3usize.pow(at) % 3))),
    );
    let ones = |window: &[usize]| window.iter().filter(|&&value| value == 1).count();
    tuples.retain(|tuple| tuple.windows(width).all(|window| (least..=least + 1).contains(&ones(window))));
    for _ in 0..rng.usize(0..6) {
        let ([a, b, c], rest) = ([(); 3].map(|()| rng.usize(0..LENGTH as usize)), rng.usize(0..4));
        constraints.push(json!({ "expr": format!("(x[{a}] * x[{b}] + x[{c}]) % 4 != {rest}") }));
        tuples.retain(|tuple| (tuple[a] * tuple[b] + tuple[c]) % 4 != rest);
    }
    let variables = json!({ "x": { "values": "0..2", "shape": [LENGTH] }, "unused": "1..5" });
    (json!({ "variables": variables, "constraints": constraints }), 5 * tuples.len() as u128)
}

#[test]
fn each_lister_counts_as_brute_force_does() {
    for_seeds(30, |rng| {
        let (file, expected) = case(rng);
        let model = Model::parse("model.json", file.to_string().as_bytes(), &Default::default()).unwrap();
        let (bundle, options) =
            (crate::compile(&model, &Default::default()).unwrap().bundle, SolveOptions::default());
        for lister in 0..2 {
            let mut rivals = Rivals::new(&bundle, &[], &options);
            rivals.start().unwrap();
            rivals.listers.remove(1 - lister);
            let count = rivals.take_turns(std::time::Duration::MAX).unwrap().unwrap();
            assert_eq!(count.to_u128(), Some(expected), "lister {lister} on {file}");
        }
    });
}
