//! `when` and `iff`, against brute force.

use crate::{
    encodings::check,
    support::{
        self, Rng, for_seeds,
        program::Folder,
        random,
        reference::{Case, Constraint, to_json},
    },
};
use gacc::{Encoding, Session, Status, Strength, Value, VerifyOptions};
use serde_json::{Value as Json, json};
use std::rc::Rc;

/// A model of one constraint under a condition, as a file and as a reference. The condition is on the
/// last variable, or is any expression on any variables.
fn conditional(
    rng: &mut Rng,
    body: impl Fn(&mut Rng, &Vec<Vec<Value>>, Vec<usize>) -> Constraint,
) -> (String, Case) {
    let variables = rng.usize(2..=5);
    let domains = random::domains(rng, variables);
    let scope = random::scope(rng, variables - 1, 1, variables - 1);
    let body = body(rng, &domains, scope);
    let (expression, condition) = if rng.bool() {
        let value = domains[variables - 1][0].clone();
        let text = json!(format!("v{} == {}", variables - 1, to_json(&value)));
        (text, Rc::new(move |tuple: &[Value]| tuple[variables - 1] == value) as Rc<dyn Fn(&[Value]) -> bool>)
    } else {
        let all: Vec<&[Value]> = domains.iter().map(Vec::as_slice).collect();
        let (keys, holds) = random::expression(rng, &Vec::from_iter(0..variables), &all);
        (keys["expr"].clone(), holds)
    };
    let both_ways = rng.bool();
    let mut written = body.clone();
    written.keys[if both_ways { "iff" } else { "when" }] = expression;
    let text = Case { domains: domains.clone(), constraints: vec![written] }.text();
    let allows = move |tuple: &[Value]| match (condition(tuple), body.holds(tuple)) {
        (true, holds) => holds,
        (false, holds) => !(both_ways && holds),
    };
    let whole = Constraint {
        scope: (0..variables).collect(),
        keys: json!({ "text": text }),
        allows: Rc::new(allows),
    };
    (text, Case { domains, constraints: vec![whole] })
}

#[test]
fn every_form_stays_gac_under_a_condition() {
    for_seeds(500, |rng| {
        let (text, case) = conditional(rng, random::constraint);
        use Encoding::*;
        let encoding =
            rng.bool().then(|| [Tuple, Primes, Minimal, Layered, Chain, Str, Direct][rng.usize(..7)]);
        let model = support::parse("case.json", &text);
        let bundle = support::compile(&model, &support::options(encoding));
        assert_eq!(bundle.relations()[0].strength == Strength::Gac, encoding != Some(Direct), "{text}");
        check(&case, &bundle, rng);
        assert_eq!(
            gacc::verify(&model, &bundle, &VerifyOptions::default()).unwrap().status(),
            Status::Proved
        );
    });
}

/// An encoding that takes only the body goes the way of a graph that is too large.
#[test]
fn a_body_compiled_apart_has_the_stated_strength() {
    let mut strong = 0;
    for_seeds(300, |rng| {
        let counts = rng.bool();
        let (text, case) = conditional(rng, |rng, domains, mut scope| match counts {
            true => random::of_form(rng, domains, Vec::from_iter(0..domains.len() - 1), random::sequence),
            false => {
                scope.truncate(2);
                loop {
                    let body = random::constraint(rng, domains, scope.clone());
                    if ["regex", "automaton"].iter().all(|key| body.keys.get(key).is_none()) {
                        break body;
                    }
                }
            }
        });
        let encoding = if counts { Encoding::Counting } else { Encoding::Support };
        let bundle = support::compile(&support::parse("case.json", &text), &support::options(Some(encoding)));
        let relation = &bundle.relations()[0];
        strong += usize::from(relation.encoding == Encoding::Split && relation.strength == Strength::Gac);
        check(&case, &bundle, rng);
    });
    assert!(strong > 0);
}

fn model(variables: Json, constraint: Json) -> gacc::Bundle {
    let text = json!({ "variables": variables, "constraints": [constraint] }).to_string();
    support::compile(&support::parse("model.json", &text), &support::options(None))
}

#[test]
fn constraints_too_wide_for_a_graph_take_conditions_too() {
    let variables = json!({ "on": "bool", "x": { "values": "0..11", "shape": [12] } });
    let wide = [
        json!({ "scope": "x", "all_different": true }),
        json!({ "expr": "sum(x[0..5]) * sum(x[6..11]) / x[11] == 69" }),
    ];
    let tuples = [[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11], [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0], [1; 12]];
    for (body, key) in wide.iter().flat_map(|body| ["when", "iff"].map(|key| (body, key))) {
        let mut constraint = body.clone();
        constraint[key] = json!("on");
        let bundle = model(variables.clone(), constraint);
        let variables: Vec<_> = bundle.variables().collect();
        for (tuple, on) in (0..tuples.len()).flat_map(|tuple| [(tuple, 0), (tuple, 1)]) {
            let mut session = Session::new(&bundle);
            let mut values = variables.iter().zip([on].into_iter().chain(tuples[tuple]));
            let solvable = values.all(|(&variable, value)| session.assign(variable, value).is_ok())
                && session.solve().is_some();
            // Only the first tuple satisfies either body. On the second, the expression divides by zero.
            let holds = tuple == 0;
            assert_eq!(
                solvable,
                if on == 1 { holds } else { key == "when" || !holds },
                "{body} {key} {tuple} {on}"
            );
        }
    }
}

#[test]
fn a_long_automaton_refutes_its_condition_and_grows_little() {
    let variables = json!({ "on": "bool", "x": { "values": ["a", "b", "c"], "shape": [300] } });
    let plain = json!({ "scope": "x", "regex": "(a b c | b a | c c a b)*", "encoding": "layered" });
    let literals = model(variables.clone(), plain.clone()).relations()[0].literals;
    for key in ["when", "iff"] {
        let mut constraint = plain.clone();
        constraint[key] = json!("on");
        let bundle = model(variables.clone(), constraint);
        assert!(bundle.relations()[0].literals < 4 * literals, "{key}");
        let mut session = Session::new(&bundle);
        for cell in ["x[150]", "x[151]", "x[152]"] {
            assert_eq!(session.value(bundle.variable("on").unwrap()), Ok(None));
            session.assign(bundle.variable(cell).unwrap(), "a").unwrap();
        }
        assert_eq!(session.value(bundle.variable("on").unwrap()), Ok(Some(&Value::Int(0))));
    }
}

#[test]
fn conditions_work_with_scopes_libraries_and_exports() {
    let head = "use = ['fixtures/v1/library.gacb']\n[variables]\non = 'bool'\nx = { values = 'bool', shape = [4] }\n[[constraints]]\n";
    let folder = Folder::with_fixtures();
    let run = |constraint: &str, command: &str| {
        folder.write("m.toml", format!("{head}{constraint}"));
        folder.gacc(&format!("{command} m.toml"))
    };
    let count =
        |constraint: &str| run(constraint, "solve --count --json").exits(0).json()["solutions"].clone();
    let pairs = "scopes = [['x[0]', 'x[1]'], ['x[2]', 'x[3]']]\nallowed = [[1, 1]]\n";
    assert_eq!(count(&format!("{pairs}when = 'on'")), "17");
    assert_eq!(count(&format!("{pairs}iff = 'on'")), "10");
    assert_eq!(count(&format!("{pairs}when = '$0 == 1'")), "18");
    // `less4` has hidden variables, which a negation of its clauses would get wrong.
    let less = "scope = ['x[0]', 'x[0]', 'x[0]', 'x[1]', 'x[2]', 'x[2]', 'x[2]', 'x[3]', 'on']\nrelation = 'less4'\n";
    assert_eq!(count(&format!("{less}iff = 'false'")), "16");
    assert!(
        run(&format!("{pairs}iff = 'on'"), "export --format xcsp3").exits(0).stdout.contains("extension")
    );

    run(&format!("{pairs}when = 'on'\niff = 'on'"), "solve")
        .fails(2, &["m.toml:9", "`iff` cannot stand beside `when`"]);
    run(&format!("{pairs}when = 'onn'"), "solve").fails(2, &["m.toml:8", "did you mean `on`"]);
    run(&format!("{pairs}when = true"), "solve").fails(2, &["m.toml:8", "an expression in quotes"]);
    let by_name = "scopes = [['x[0]'], ['x[1]']]\nexpr = 'x[0] == 1'\nwhen = 'x[0] == 1'";
    run(by_name, "solve").fails(0, &["that one variable", "$0"]);
}

#[test]
fn a_wide_variable_may_stand_in_the_condition_of_any_relation() {
    // Each allows two of the nine pairs.
    let bodies = [
        "regex = '0 1 | 2 2'",
        "allowed = [[0, 1], [2, 2]]",
        "automaton = { start = 's', accept = ['t'], transitions = [['s', 0, 'p'], ['p', 1, 't'], ['s', 2, 'q'], ['q', 2, 't']] }",
    ];
    let (all, high) = (3_000_001, 3_000_001 - 11);
    for body in bodies {
        for (link, wanted) in [
            ("when = 'w > 10'", 2 * high + 9 * 11),
            ("iff = 'w > 10'", 2 * high + 7 * 11),
            ("when = 'w < x[0]'", 9 * all - (3 + 2 * 2)),
            ("iff = '10 / w == 5'", 2 + 7 * (all - 1)),
        ] {
            let variables = "variables = { w = '0..3000000', x = { values = '0..2', shape = [2] } }";
            let model = support::parse(
                "m.toml",
                &format!("{variables}\n[[constraints]]\nscope = 'x'\n{body}\n{link}"),
            );
            let bundle = support::compile(&model, &Default::default());
            assert_eq!(support::count(&bundle), wanted, "{body} {link}");
            assert!(
                gacc::verify(&model, &bundle, &Default::default()).unwrap().status() <= gacc::Status::Sampled
            );
        }
    }
}
