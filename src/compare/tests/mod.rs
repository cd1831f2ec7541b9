//! The worked examples and the claims of two papers, the latter on seeded random inputs:
//! Dimopoulos and Stergiou, "Propagation in CSP and SAT" (`cnf`, `csp`), and Hou's thesis (`hou`).
//!
//! They live inside the crate because they need the values that each method leaves, and the
//! clauses that it derives.

mod cnf;
mod csp;
mod hou;

use super::{Consistency, Left, Problem, ValueSets, declarations, propagate};
use crate::{
    Bundle, CompileOptions, Conjoin, Encoding, Ending, Level, Model, Pass, ReadOptions,
    budget::Deadline,
    plan::Units,
    property::{Rng, for_seeds},
};

fn enforce_after(model: &Model, choices: &[&str], consistency: Consistency) -> Left {
    let (declared, options) = (declarations(model).unwrap(), CompileOptions::default());
    let choices: Vec<_> = choices.iter().map(|text| declared.parse_choice(text).unwrap()).collect();
    let (units, postings) = Units::bind(model, &options).unwrap();
    let budget = &mut Deadline::default().budget(u64::MAX);
    let mut domains = ValueSets::new(declared.layout.sizes(), &choices);
    consistency.enforce(&Problem::new(&units, &postings, budget).unwrap(), &mut domains, budget).unwrap();
    domains.left()
}

fn enforce(model: &Model, consistency: Consistency) -> Left {
    enforce_after(model, &[], consistency)
}

fn compiled(model: &Model, encoding: Option<Encoding>, passes: &[Pass]) -> Bundle {
    let options =
        CompileOptions { encoding, conjoin: Conjoin::Off, strengthen: passes.into(), ..Default::default() };
    let compilation = crate::compile(model, &options).unwrap();
    assert!(compilation.passes.iter().all(|report| report.ending != Ending::OutOfBudget));
    compilation.bundle
}

/// What unit propagation leaves after `passes`.
fn unit(model: &Model, encoding: Encoding, passes: &[Pass]) -> Left {
    propagate(&compiled(model, Some(encoding), passes), &[], Level::Unit)
}

fn probe(model: &Model, encoding: Encoding) -> Left {
    propagate(&compiled(model, Some(encoding), &[]), &[], Level::Probe)
}

fn untouched(model: &Model) -> Left {
    Some(model.variables.values().map(|domain| (0..domain.size()).collect()).collect())
}

fn left(domains: &[&[u32]]) -> Left {
    Some(domains.iter().map(|domain| domain.to_vec()).collect())
}

/// Checks that each result removes all that the one before it does, and says where it removes more.
#[track_caller]
fn ascending<const N: usize>(results: [&Left; N]) -> Vec<bool> {
    let step = |pair: &[&Left]| {
        let is_within = match (pair[0], pair[1]) {
            (_, None) => true,
            (None, Some(_)) => false,
            (Some(weak), Some(strong)) => {
                strong.iter().zip(weak).all(|(strong, weak)| strong.iter().all(|value| weak.contains(value)))
            }
        };
        assert!(is_within, "{:?} leaves a value that {:?} does not", pair[1], pair[0]);
        pair[0] != pair[1]
    };
    results.windows(2).map(step).collect()
}

/// Runs `ascending` on random inputs. Each step must be strict on some, or they prove nothing.
fn strictly_ascending<const N: usize>(cases: u32, mut results: impl FnMut(&mut Rng) -> [Left; N]) {
    let mut strict = vec![false; N - 1];
    for_seeds(cases, |rng| {
        strict.iter_mut().zip(ascending(results(rng).each_ref())).for_each(|(ever, now)| *ever |= now)
    });
    assert!(!strict.contains(&false), "strict steps: {strict:?}");
}

/// Variables `x0`, `x1` and so on with values from 0, and constraints as their allowed pairs.
fn binary_model(sizes: &[u32], constraints: &[(usize, usize, Vec<[u32; 2]>)]) -> Model {
    let mut text = String::from("[variables]\n");
    for (index, size) in sizes.iter().enumerate() {
        text += &format!("x{index} = \"0..{}\"\n", size - 1);
    }
    for (first, second, pairs) in constraints {
        text += &format!("[[constraints]]\nscope = [\"x{first}\", \"x{second}\"]\nallowed = {pairs:?}\n");
    }
    Model::parse("model.toml", text.as_bytes(), &ReadOptions::default()).unwrap()
}

/// As `binary_model`, with pairs written as in `"01 10"`.
fn example(sizes: &[u32], constraints: &[(usize, usize, &str)]) -> Model {
    let pair = |digits: &str| [0, 1].map(|place| u32::from(digits.as_bytes()[place] - b'0'));
    let parse = |&(first, second, pairs): &(usize, usize, &str)| {
        (first, second, pairs.split(' ').map(pair).collect())
    };
    binary_model(sizes, &constraints.iter().map(parse).collect::<Vec<_>>())
}

/// Mostly near the edge of arc consistency, where the methods differ. Up to `most_on_a_pair`
/// constraints share a pair of variables, and no domain is smaller than `least_size`.
fn random_binary(rng: &mut Rng, least_size: u32, most_on_a_pair: usize) -> Model {
    // Where values come in twins no support is the only one, which sets the strongest methods apart.
    let (twins, count) = (rng.u8(..6) == 0, rng.usize(3..=6));
    let (least_size, block, extra) =
        if twins { (4, 2, rng.u8(0..=1)) } else { (least_size, 1, rng.u8(1..=5)) };
    let sizes: Vec<u32> = (0..count).map(|_| rng.u32(least_size..=4).max(rng.u32(..=4))).collect();
    let (mut constraints, linked) = (Vec::new(), rng.u8(5..=9));
    for (first, second) in (0..count).flat_map(|second| (0..second).map(move |first| (first, second))) {
        for _ in 0..if rng.u8(..10) < linked { rng.usize(1..=most_on_a_pair) } else { 0 } {
            let (rows, columns) = (sizes[first], sizes[second]);
            let (shift, period) = ((rng.u8(..8) > 0).then(|| rng.u32(..4)), rows.min(columns) / block);
            let is_matched = |[row, column]: [u32; 2]| {
                shift.is_some_and(|shift| (row / block + shift) % period == column / block % period)
            };
            let all = (0..rows).flat_map(|row| (0..columns).map(move |column| [row, column]));
            constraints.push((
                first,
                second,
                all.filter(|&pair| is_matched(pair) || rng.u8(..10) < extra).collect(),
            ));
        }
    }
    binary_model(&sizes, &constraints)
}
