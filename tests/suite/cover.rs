//! `cover`: the right solutions, a true strength, and no smaller CNF where it says "least".

use crate::{
    corpus,
    encodings::check,
    support::{
        self, for_seeds,
        program::Folder,
        random,
        reference::{Case, Constraint, Domains, to_json, tuples},
    },
};
use gacc::{Bundle, Encoding, Strength, Value};
use std::rc::Rc;

fn cover(case: &Case) -> Bundle {
    support::compile(&case.model(), &support::options(Some(Encoding::Cover)))
}

#[test]
fn every_form_keeps_its_solutions_and_its_stated_strength() {
    let mut strengths = Vec::new();
    for_seeds(250, |rng| {
        let variables = rng.usize(1..=5);
        let domains = random::domains(rng, variables);
        let scope = random::scope(rng, variables, variables, variables);
        let case = Case { constraints: vec![random::constraint(rng, &domains, scope)], domains };
        let bundle = cover(&case);
        assert_eq!(bundle.relations()[0].hidden, 0);
        strengths.push(bundle.relations()[0].strength);
        check(&case, &bundle, rng);
    });
    assert!(strengths.contains(&Strength::Gac) && strengths.contains(&Strength::Partial));
}

/// The fewest clauses, by trying every set of values in every column. Sets of tuples are bit masks.
fn fewest_clauses(domains: &Domains, forbidden: u32) -> usize {
    let subsets: Domains =
        domains.iter().map(|domain| (1..1 << domain.len()).map(Value::Int).collect()).collect();
    let inside = |sets: &[Value], tuple: &[Value]| {
        let has = |pair| matches!(pair, (&Value::Int(set), &Value::Int(value)) if set >> value & 1 == 1);
        sets.iter().zip(tuple).all(has)
    };
    let all = tuples(domains);
    let mask =
        |sets: &Vec<Value>| (0..all.len()).filter(|&at| inside(sets, &all[at])).map(|at| 1 << at).sum();
    let boxes: Vec<u32> = tuples(&subsets).iter().map(mask).filter(|mask| mask & !forbidden == 0).collect();
    let mut uncovered = vec![forbidden];
    for clauses in 0.. {
        if uncovered.contains(&0) {
            return clauses;
        }
        let next = |&left: &u32| {
            boxes
                .iter()
                .filter(move |&covered| covered >> left.trailing_zeros() & 1 == 1)
                .map(move |covered| left & !covered)
        };
        uncovered = uncovered.iter().flat_map(next).collect();
        uncovered.sort_unstable();
        uncovered.dedup();
    }
    unreachable!()
}

#[test]
fn a_small_cover_is_proved_least_and_is_so() {
    for_seeds(120, |rng| {
        let sizes = rng.choice([&[2, 2, 2, 2][..], &[3, 3, 2], &[4, 5]]).unwrap();
        let domains: Domains = sizes.iter().map(|&size| (0..size).map(Value::Int).collect()).collect();
        let all = tuples(&domains);
        let forbidden = rng.u32(1..(1 << all.len()) - 1);
        let rows = (0..all.len()).filter(|at| forbidden >> at & 1 == 0).map(|at| all[at].clone());
        let rows: Vec<Vec<Value>> = rows.collect();
        let numbers = |row: &Vec<Value>| Vec::from_iter(row.iter().map(to_json));
        let keys = serde_json::json!({ "allowed": Vec::from_iter(rows.iter().map(numbers)) });
        let allows = Rc::new(move |tuple: &[Value]| rows.iter().any(|row| row == tuple));
        let constraints = vec![Constraint { scope: (0..sizes.len()).collect(), keys, allows }];
        let case = Case { domains, constraints };
        let relation = &Bundle::from_bytes(&cover(&case).to_bytes()).unwrap().relations()[0];
        let wanted = (fewest_clauses(&case.domains, forbidden), Some(true));
        assert_eq!((relation.clauses, relation.least), wanted, "{}", case.text());
    });
}

#[test]
fn a_relation_too_wide_to_list_is_covered() {
    let model = |values, constraint| {
        format!(
            "[variables]\nx = {{ values = {values}, shape = [30] }}\n[[constraints]]\nscope = 'x'\n{constraint}"
        )
    };
    // No two neighbours are both 1; the values never fall. Each needs a clause for a place and a step.
    for (text, clauses, solutions) in [
        (model("'bool'", "regex = '(0 | 1 0)* 1?'"), 29, 2_178_309),
        (model("'0..2'", "regex = '0* 1* 2*'"), 58, 496),
    ] {
        let folder = Folder::with(&[("m.toml", &text)]);
        let bundle = support::compile_toml(&text, Some(Encoding::Cover));
        assert_eq!((bundle.relations()[0].clauses, support::count(&bundle)), (clauses, solutions));
        folder.gacc("verify m.toml --encoding cover").exits(0);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn s_boxes_reach_the_least_sizes_known() {
    for (table, effort, most, is_proved) in [
        ("ddt_present", 1, 36, true),
        ("ddt_ascon", 1, 59, true),
        ("ddt_keccak", 1, 46, true),
        ("ddt_apn6", 1, 288, true),
        ("ddt_skinny128", 1, 372, true),
        ("ddt_aes", 1, 7600, false),
        ("sbox_aes", 10, 293, false),
    ] {
        let (file, folder) = (corpus::path(&format!("relations/{table}.csv")), Folder::with(&[]));
        let options = ["--encoding", "cover", "--effort", &effort.to_string(), "--json", "-o", "b.gacb"];
        let compiled = folder.run(&[&["compile", &file], &options[..]].concat()).exits(0).json();
        let relation = &compiled["relations"][0];
        assert!(
            relation["clauses"].as_u64().unwrap() <= most && relation["least"] == is_proved,
            "{relation}"
        );
        folder.run(&["verify", &file, "--bundle", "b.gacb"]).exits(0);
    }
}
