//! What a constraint is compiled to depends on it, its component and the purpose, and on nothing else.

use crate::support::{self, Rng, for_seeds, program::Folder, random, reference::listed};
use gacc::{Bundle, CompileOptions, Encoding, Purpose, Search, Status, Strength};
use serde_json::{Value as Json, json};
use std::collections::BTreeMap;

fn options(purpose: Purpose) -> CompileOptions {
    let mut options = CompileOptions::default();
    (options.purpose, options.report_plan) = (purpose, true);
    options
}

fn compiled(model: &Json, purpose: Purpose) -> Bundle {
    support::compile(&support::parse("m.json", &model.to_string()), &options(purpose))
}

/// By the names of the constraints that have one.
fn methods(model: &Json, options: &CompileOptions) -> BTreeMap<String, (Encoding, Strength)> {
    let plan = gacc::compile(&support::parse("m.json", &model.to_string()), options).unwrap().plan;
    let named = plan.into_iter().filter(|decision| !decision.constraint.starts_with("m.json"));
    named.map(|decision| (decision.constraint, (decision.encoding, decision.strength))).collect()
}

fn constraints(model: &mut Json) -> &mut Vec<Json> {
    model["constraints"].as_array_mut().unwrap()
}

/// Arithmetic on an array of its own, of sizes at which graphs, order and digits each win.
fn arithmetic(rng: &mut Rng, array: &str) -> (Json, Vec<Json>) {
    let highest = rng.choice([3, 12, 25, 2_000_000]).unwrap();
    let count = rng.usize(1..6);
    let constraint = |_| {
        let cells = rng.choose_multiple((0..6).map(|cell| format!("{array}[{cell}]")), 5);
        let ([a, b, c, d, e], k) = (<[String; 5]>::try_from(cells).unwrap(), rng.i64(2..9));
        let expr = match rng.u8(..7) {
            0 => format!("{a} + {b} + {c} + {d} == {}", 2 * highest - k),
            1 => format!("{k} * {a} + 3 * {b} + {c} <= {d} + 2 * {e} + {highest}"),
            2 => format!("{a} + {k} <= {b}"),
            3 => format!("{a} * {b} == {c} + {k}"),
            4 => format!("abs({a} - {b}) != {c}"),
            5 => format!("max({a}, {b}) == {c}"),
            _ => return json!({ "no_overlap": { "starts": [a, b, c], "durations": 1 } }),
        };
        json!({ "expr": expr })
    };
    (json!({ "values": format!("0..{highest}"), "shape": [6] }), (0..count).map(constraint).collect())
}

fn always_holding(rng: &mut Rng) -> Json {
    let cell = format!("n[{}]", rng.usize(..6));
    let each = [
        json!({ "scope": [cell], "all_different": true }),
        json!({ "expr": "sum(n) >= 0" }),
        json!({ "scope": ["v0", "v1", cell], "forbidden": [] }),
        json!({ "scope": ["v2", "v0"], "allowed": [["*", "*"]] }),
        json!({ "scope": ["v0", "v1", "v2"], "regex": ".*" }),
        json!({ "expr": "v0 == v1 || v0 != v1" }),
    ];
    rng.choice(each).unwrap()
}

#[test]
fn no_method_depends_on_an_order_a_tautology_or_another_component() {
    let mut seen = Vec::new();
    for_seeds(30, |rng| {
        let mut model: Json = serde_json::from_str(&random::case(rng).text()).unwrap();
        let (array, more) = arithmetic(rng, "n");
        model["variables"]["n"] = array;
        for (number, mut constraint) in more.into_iter().enumerate() {
            constraint["name"] = format!("a{number}").into();
            constraints(&mut model).push(constraint);
        }
        let options = options(*rng.choice(Purpose::ALL).unwrap());
        let wanted = methods(&model, &options);
        seen.extend(wanted.values().copied());

        let mut changed = model.clone();
        for rows in ["allowed", "forbidden"] {
            let tables =
                constraints(&mut changed).iter_mut().filter_map(|table| table.get_mut(rows)?.as_array_mut());
            tables.for_each(|rows| rng.shuffle(rows));
        }
        let (array, unrelated) = arithmetic(rng, "u");
        changed["variables"]["u"] = array;
        constraints(&mut changed)
            .extend(unrelated.into_iter().chain([always_holding(rng), always_holding(rng)]));
        rng.shuffle(constraints(&mut changed));
        assert_eq!(methods(&changed, &options), wanted, "{model}\n{changed}");
    });
    for encoding in
        [Encoding::Minimal, Encoding::Support, Encoding::Layered, Encoding::Order, Encoding::Binary]
    {
        assert!(seen.iter().any(|method| method.0 == encoding), "{encoding}");
    }
    assert!(seen.iter().any(|method| method.1 == Strength::Bounds));
}

#[test]
fn every_purpose_has_the_solutions_and_the_strengths_that_it_states() {
    for_seeds(30, |rng| {
        let case = random::case(rng);
        let (model, mut wanted) = (case.model(), case.solutions(&case.domains));
        wanted.sort();
        for &purpose in Purpose::ALL {
            let bundle = support::compile(&model, &options(purpose));
            assert_eq!(listed(&bundle, &[], Search::Auto), wanted, "{}", case.text());
            assert_eq!(support::count(&bundle), wanted.len() as u128, "{}", case.text());
            assert_eq!(gacc::verify(&model, &bundle, &Default::default()).unwrap().status(), Status::Proved);
        }
    });
}

/// A sum whose graph has some 30,000 edges, and so many small equations on `others`.
fn sum_beside(others: &str, count: usize) -> Json {
    let small = |at: usize| json!({ "expr": format!("{others}[{at}] + {others}[{}] == {others}[{}] + {at} % 7", at + 1, at + 2) });
    let sum =
        json!({ "name": "sum", "expr": "x[0] + x[1] + x[2] + x[3] + x[4] + x[5] + x[6] + x[7] == 140" });
    let array = json!({ "values": "0..35", "shape": [count + 8] });
    json!({ "variables": { "x": array, "y": array }, "constraints": Vec::from_iter((0..count).map(small).chain([sum])) })
}

#[test]
fn a_sum_keeps_its_graph_beside_many_small_constraints() {
    let strength = |model: &Json| methods(model, &options(Purpose::Propagation))["sum"].1;
    for (others, count) in [("y", 0), ("y", 150), ("x", 150)] {
        assert_eq!(strength(&sum_beside(others, count)), Strength::Gac, "{count} on {others}");
    }
}

#[test]
fn the_plan_names_who_lost_a_shared_allowance() {
    let mut tight = options(Purpose::Propagation);
    tight.max_clauses = 24_000;
    let model = support::parse("m.json", &sum_beside("x", 20).to_string());
    let plan = gacc::compile(&model, &tight).unwrap().plan;
    let sum = plan.last().unwrap();
    assert!(sum.component == Some(1) && sum.strength != Strength::Gac, "{sum:?}");
    assert!(sum.reason.contains("exceeds its share") && sum.estimates[0].0 == "edges allowed", "{sum:?}");
}

#[test]
fn a_tautology_changes_no_clause_of_a_square_of_sums() {
    let lines = (0..8).flat_map(|line| [format!("m[{line}][]"), format!("m[][{line}]")]);
    let sums = Vec::from_iter(lines.map(|line| json!({ "expr": format!("sum({line}) == 260") })));
    let mut model =
        json!({ "variables": { "m": { "values": "1..64", "shape": [8, 8] } }, "constraints": sums });
    let clauses = |model: &Json| -> usize {
        compiled(model, Purpose::Solving)
            .relations()
            .iter()
            .map(|relation| relation.clauses * relation.uses)
            .sum()
    };
    let plain = clauses(&model);
    let cells = (0..64).map(|cell| format!("m[{}][{}]", cell / 8, cell % 8));
    constraints(&mut model).extend(cells.map(|cell| json!({ "scope": [cell], "all_different": true })));
    assert_eq!(clauses(&model), plain);
}

#[test]
fn a_table_of_stretches_on_large_ranges_is_solved_on_its_digits() {
    for_seeds(4, |rng| {
        let (high, shift, gap, is_forbidden) =
            (rng.i64(400..700), rng.i64(-3..9), rng.i64(5..300), rng.bool());
        let diagonal = (1..=high).filter(|&x| x != gap).map(|x| json!([x, x + shift]));
        let mut rows = Vec::from_iter(diagonal.chain([json!([0, "*"])]));
        rng.shuffle(&mut rows);
        let model = json!({
            "variables": { "x": format!("0..{high}"), "y": "-3..4200" },
            "constraints": [{ "name": "table", "scope": ["x", "y"], if is_forbidden { "forbidden" } else { "allowed" }: rows }],
        });
        let bundle = compiled(&model, Purpose::Solving);
        assert_eq!(bundle.relations()[0].encoding, Encoding::Binary);
        for x in [0, 1, gap, gap + 1, high, rng.i64(0..high)] {
            for y in [x + shift, x + shift + 1, x + shift + 512, 4200] {
                let choices =
                    [format!("x={x}"), format!("y={y}")].map(|text| bundle.parse_choice(&text).unwrap());
                let is_listed = x == 0 || x != gap && y == x + shift;
                assert_eq!(
                    listed(&bundle, &choices, Search::Auto).is_empty(),
                    is_listed == is_forbidden,
                    "{x} {y}"
                );
            }
        }
        let source = support::parse("m.json", &model.to_string());
        assert!(gacc::verify(&source, &bundle, &Default::default()).unwrap().status() <= Status::Sampled);
    });
}

#[test]
fn a_large_range_is_treated_alike_in_every_format() {
    let folder = Folder::with(&[
        ("w.toml", "variables = { x = '0..5000', y = '0..5000' }\nconstraints = [{ expr = 'x + y == 1' }]"),
        (
            "w.fzn",
            "var 0..5000: x :: output_var; var 0..5000: y :: output_var;\nconstraint int_lin_eq([1, 1], [x, y], 1); solve satisfy;",
        ),
    ]);
    for file in ["w.toml", "w.fzn"] {
        assert_eq!(folder.gacc(&format!("solve {file} x!=0 --all")).exits(0).stdout, "x=1 y=0\n");
        assert_eq!(folder.gacc(&format!("propagate {file} x!=0")).exits(0).stdout, "x: 1\ny: 0\n");
    }
}

#[test]
fn inspect_gives_the_reasons_of_the_plan() {
    let model = "variables = { x = '0..900', y = '0..900', a = 'bool', b = 'bool' }\nconstraints = [\n\
        { name = 'gap', expr = 'x + 100 <= y' }, { name = 'idle', expr = 'x + a >= 0' }, { name = 'one', expr = 'a != b' }]";
    let folder = Folder::with(&[("m.toml", model)]);
    let plan = folder.gacc("inspect m.toml --plan --json").exits(0).json()["plan"].take();
    assert_eq!(plan[0]["presolve"], json!(["tightens x to 0..800", "tightens y to 100..900"]));
    assert_eq!([&plan[0]["encoding"], &plan[0]["strength"]], ["order", "gac"]);
    assert_eq!(plan[1]["presolve"], json!(["always holds"]));
    assert_eq!([0, 1, 2].map(|place| plan[place]["component"].as_u64()), [Some(1), None, Some(2)]);
    assert!(plan[2]["estimates"]["cost of support"].is_u64(), "{plan}");
    let text = folder.gacc("inspect m.toml --plan --for solving").exits(0).stdout;
    assert!(text.contains("\ngap: order, gac, in component 1\n  presolve: tightens x"), "{text}");

    folder.gacc("compile m.toml --for counting -o m.gacb").exits(0);
    folder.gacc("inspect m.gacb --plan").fails(2, &["give its source"]);
    folder.gacc("export m.toml --for speed").fails(2, &["propagation, solving, counting"]);
}

#[test]
fn a_guard_against_overflow_is_heeded_for_every_purpose() {
    let power = "if(x < 20, pow(2, x), 0)";
    for (high, &purpose) in
        [1000, 5000].into_iter().flat_map(|high| Purpose::ALL.iter().map(move |purpose| (high, purpose)))
    {
        let variables = json!({ "x": format!("0..{high}") });
        let root = json!({ "variables": variables, "constraints": [{ "expr": format!("{power} == 1024") }] });
        assert_eq!(listed(&compiled(&root, purpose), &[], Search::Auto), [[10.into()]]);
        let bundle = compiled(&json!({ "variables": variables, "maximize": power }), purpose);
        let best =
            gacc::optimize(&bundle, &[], &Default::default(), |_, _| std::ops::ControlFlow::Continue(()));
        assert_eq!(best.unwrap().best.map(|(_, objective)| objective), Some(1 << 19));
    }
}

#[test]
fn a_function_that_merges_values_is_as_strong_as_it_is_said_to_be() {
    for expr in [
        "y * y != x",
        "min(y, 3) != x",
        "abs(y) != abs(x)",
        "abs(y) == x",
        "abs(y) - x % x == 11",
        "y * y == 169 || x < 3",
    ] {
        let text =
            json!({ "variables": { "x": "0..29", "y": "-13..11" }, "constraints": [{ "expr": expr }] });
        let model = support::parse("m.json", &text.to_string());
        for &purpose in Purpose::ALL {
            let verified = gacc::verify(&model, &compiled(&text, purpose), &Default::default()).unwrap();
            assert_eq!(verified.status(), Status::Proved, "{expr} for {purpose:?}");
        }
    }
}

#[test]
fn options_may_be_used_inside_catch_unwind() {
    let (compiling, verifying) = (options(Purpose::Solving), gacc::VerifyOptions::default());
    let efforts = std::panic::catch_unwind(|| (compiling.effort, verifying.effort));
    assert_eq!(efforts.ok(), Some((1.0, 1)));
}
