//! The routes that only large relations take, forced on small ones and checked by brute force.

use super::{Settings, distinct, gaps};
use crate::{
    compile::compile,
    core::{Encoded, Encoding, Strength, Value},
    lower::{Bound, Form},
    model::{self, Compiled, Model},
    plan::{CompileOptions, Units},
    read::ReadOptions,
    session::Session,
    solve::{SolveOptions, count},
};
use fastrand::Rng;
use std::sync::Arc;

/// Encodes a model's one constraint by `method`, and checks the result from random domains.
fn check(variables: &str, constraint: &str, method: impl Fn(&Bound) -> Encoded) -> Strength {
    let text = format!("[variables]\n{variables}\n[[constraints]]\n{constraint}");
    let mut model = Model::parse("model.toml", text.as_bytes(), &ReadOptions::default()).unwrap();
    let options = CompileOptions::default();
    let (units, postings) = Units::bind(&model, &options).unwrap();
    let relation = Arc::new(method(units.bound(postings[0].unit)));

    let source = model.constraints[0].clone();
    let extend = |prefixes: Vec<Vec<Value>>, domain: &Arc<crate::core::Domain>| {
        prefixes
            .iter()
            .flat_map(|prefix| {
                domain.values().iter().map(|value| [&prefix[..], std::slice::from_ref(value)].concat())
            })
            .collect()
    };
    let mut solutions: Vec<Vec<Value>> = model.variables.values().fold(vec![vec![]], extend);
    solutions.retain(|tuple| {
        let column = |&variable: &u32| {
            let domain = &**model.domain(variable);
            (domain, domain.index_of(&tuple[variable as usize]).unwrap().0)
        };
        let (domains, indices): (Vec<_>, Vec<_>) = source.scope.iter().map(column).unzip();
        source.relation.allows_in(&domains, &indices).unwrap()
    });

    let columns = source.scope.iter().map(|&variable| model.domain(variable).clone()).collect();
    let compiled = Compiled { name: "checked".into(), states: None, columns, relation: relation.clone() };
    model.constraints[0].relation = Arc::new(model::Relation::Compiled(compiled));
    let (bundle, mut rng) = (compile(&model, &options).unwrap().bundle, Rng::with_seed(0));
    for round in 0..8 {
        let (mut session, mut left, mut choices) = (Session::new(&bundle), solutions.clone(), Vec::new());
        for _ in 0..round {
            let variable = rng.choice(bundle.variables().collect::<Vec<_>>()).unwrap();
            let value = rng.choice(bundle.values(variable).unwrap()).unwrap();
            left.retain(|tuple| tuple[variable.index()] != *value);
            choices.push(!bundle.choice(variable, value).unwrap());
            _ = session.remove(variable, value);
        }
        assert_eq!(
            count(&bundle, &choices, &SolveOptions::default()).unwrap().count.unwrap().to_u128(),
            Some(left.len() as u128),
            "{text}"
        );
        for variable in bundle.variables().filter(|_| relation.strength == Strength::Gac) {
            for value in bundle.values(variable).unwrap() {
                let supported = left.iter().any(|tuple| tuple[variable.index()] == *value);
                assert_eq!(session.contains(variable, value).unwrap_or(false), supported, "{text}");
            }
        }
    }
    relation.strength
}

const SMALL: &str = "a = '-2..3'\nb = 'bool'\nc = [7, 0, -5]\nd = '0..4'";

#[test]
fn at_most_one_has_the_solutions_of_all_different() {
    let encode = |bound: &Bound| {
        let (Form::Distinct { keys }, mut sink) =
            (&bound.form, Settings::default().sink(bound.sizes.clone()))
        else {
            unreachable!()
        };
        distinct::encode(keys, &mut sink).map(|()| sink.finish(Encoding::AtMostOne)).unwrap()
    };
    for highest in 3..=5 {
        check(
            &format!("x = {{ values = '1..{highest}', shape = [4] }}"),
            "scope = 'x[]'\nall_different = true",
            encode,
        );
    }
    // Thirty takers of one value need the product encoding.
    let variables: String = (1..=30).map(|number| format!("x{number} = [0, {number}]\n")).collect();
    let text = format!(
        "[variables]\n{variables}[[constraints]]\nall_different = true\nscope = {:?}",
        (1..=30).map(|number| format!("x{number}")).collect::<Vec<_>>()
    );
    let model = Model::parse("model.toml", text.as_bytes(), &ReadOptions::default()).unwrap();
    let options = CompileOptions::default();
    let (units, postings) = Units::bind(&model, &options).unwrap();
    let relation = encode(units.bound(postings[0].unit));
    let unrolled =
        Bound { sizes: vec![2; 30], form: Form::Cnf { clauses: relation.clauses, hidden: relation.hidden } };
    assert!(relation.hidden > 0);
    assert_eq!(unrolled.graph(&mut Settings::default().full_budget()).unwrap().tuple_count(), 31);
}

#[test]
fn filling_gaps_ends_in_gac() {
    for expr in ["a + b + c == d", "a * d != c + b", "a < d || c == 7 * b", "(a + c + d) % 3 == b"] {
        let fill = |bound: &Bound| {
            let (settings, mut sink) = (Settings::default(), Settings::default().sink(bound.sizes.clone()));
            let primes = gaps::fill(&bound.graph(&mut settings.full_budget()).unwrap(), &settings).unwrap();
            primes
                .into_iter()
                .try_for_each(|prime| sink.add(prime))
                .map(|()| sink.finish(Encoding::Minimal))
                .unwrap()
        };
        assert_eq!(check(SMALL, &format!("expr = '{expr}'"), fill), Strength::Gac);
    }
}

#[test]
fn both_encodings_of_a_tour_have_its_solutions() {
    use crate::{core::Domain, model::Relation, sat::Sat};
    crate::property::for_seeds(40, |rng| {
        let nodes = rng.usize(1..6);
        let domain = |_| {
            let count = rng.usize(1..=nodes + 1);
            Domain::new(rng.choose_multiple((0..=nodes as i64).map(Into::into), count)).unwrap()
        };
        let domains = Vec::from_iter((0..nodes).map(domain));
        let target = |value: std::borrow::Cow<crate::core::Value>| {
            value.as_int().map(|number| number as u32).filter(|&node| (node as usize) < nodes)
        };
        let targets = Vec::from_iter(domains.iter().map(|domain| domain.iter().map(target).collect()));
        let sizes = Vec::from_iter(domains.iter().map(Domain::size));
        for most_triangles in [usize::MAX, 0] {
            let mut sink = super::Settings::default().sink(sizes.clone());
            super::tour::encode(&targets, most_triangles, &mut sink).unwrap();
            let (clauses, booleans) = super::with_domains(sink.layout(), sink.clauses(), sink.hidden());
            let mut sat = Sat::new(booleans, Default::default());
            clauses.iter().for_each(|clause| sat.add(clause));
            for mut number in 0..sizes.iter().product::<u32>() {
                let tuple = Vec::from_iter(sizes.iter().map(|size| (number % size, number /= size).0));
                let literals = Vec::from_iter(
                    tuple.iter().enumerate().map(|(position, &value)| sink.layout().literal(position, value)),
                );
                let allowed =
                    Relation::Tour { first: 0 }.allows_in(&Vec::from_iter(&domains), &tuple).unwrap();
                assert_eq!(sat.solve(&literals), Ok(allowed), "{tuple:?} of {domains:?}");
            }
        }
    });
}
