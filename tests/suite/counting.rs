//! Counts, costs, samples and repairs, against brute force.

use crate::support::{
    self, Rng, for_seeds,
    program::Folder,
    random,
    reference::{Case, values},
};
use gacc::{
    Bundle, Choice, CompileOptions, Count, Encoding, ErrorKind, ModelBuilder, Pass, Rule, SearchLimit,
    Session, SessionError, Status, Value,
};
use serde_json::json;
use std::collections::BTreeMap;

fn countable(encoding: Option<Encoding>) -> CompileOptions {
    let mut options = support::options(encoding);
    options.countable = true;
    options
}

fn session<'b>(bundle: &'b Bundle, choices: &[Choice]) -> Session<'b> {
    let mut session = Session::new(bundle);
    _ = choices.iter().try_for_each(|&choice| session.choose(choice));
    session
}

fn number(count: &Count) -> usize {
    count.to_u128().unwrap() as usize
}

/// The case with a cost for each value, by variable.
fn priced(case: &Case, rng: &mut Rng) -> (gacc::Model, Vec<Vec<i64>>) {
    let costs = Vec::from_iter(
        case.domains.iter().map(|domain| Vec::from_iter(domain.iter().map(|_| rng.i64(-5..20)))),
    );
    let (mut file, plain): (serde_json::Value, _) =
        (serde_json::from_str(&case.text()).unwrap(), support::compile(&case.model(), &Default::default()));
    for variable in plain.variables() {
        for (value, cost) in case.domains[variable.index()].iter().zip(&costs[variable.index()]) {
            file["costs"][plain.name(variable).unwrap()][value.to_string()] = json!(cost);
        }
    }
    file["minimize"] = json!("cost");
    (support::parse("model.json", &file.to_string()), costs)
}

#[test]
fn counts_and_costs_are_those_of_brute_force() {
    for_seeds(300, |rng| {
        let case = random::case(rng);
        let (model, costs) = priced(&case, rng);
        let encodings = [
            None,
            Some(Encoding::Str),
            Some(Encoding::Tuple),
            Some(Encoding::Layered),
            Some(Encoding::Direct),
        ];
        let mut options = countable(rng.choice(encodings).unwrap());
        options.strengthen =
            rng.choose_multiple(Pass::ALL.iter().copied(), 1)[..usize::from(rng.u8(..4) == 3)].into();
        let (bundle, cost) = (support::compile(&model, &options), |solution: &Vec<Value>| {
            let cost_at = |(at, value): (usize, _)| {
                costs[at][case.domains[at].iter().position(|member| member == value).unwrap()]
            };
            solution.iter().enumerate().map(cost_at).sum::<i64>()
        });
        let choices = random::choices(rng, &bundle, 2);
        let (solutions, session) = (case.solutions(&case.after(&choices)), session(&bundle, &choices));
        let (counts, least) = (session.value_counts().unwrap(), session.least_costs().unwrap());
        assert_eq!([&session.count().unwrap(), counts.total()].map(number), [solutions.len(); 2]);
        for variable in bundle.variables() {
            for (place, value) in case.domains[variable.index()].iter().enumerate() {
                let with = || solutions.iter().filter(|solution| solution[variable.index()] == *value);
                assert_eq!(number(&counts.of(variable).unwrap()[place]), with().count());
                assert_eq!(least.of(variable).unwrap()[place], with().map(cost).min());
                assert_eq!(bundle.cost(variable, value), Some(costs[variable.index()][place]));
            }
        }
        let (best, cheapest) = (solutions.iter().map(cost).min(), session.cheapest().unwrap());
        assert_eq!((least.least(), cheapest.as_ref().map(|&(_, total)| total)), (best, best));
        assert!(
            cheapest.iter().all(|(solution, total)| solutions.contains(&values(solution))
                && cost(&values(solution)) == *total)
        );
        let optimum =
            gacc::optimize(
                &bundle,
                &choices,
                &Default::default(),
                |_, _| std::ops::ControlFlow::Continue(()),
            );
        assert_eq!(optimum.unwrap().best.map(|(_, total)| total), best);
        let samples = Vec::from_iter(session.samples(rng.u64(..)).unwrap().take(3));
        assert_eq!(samples.len(), if solutions.is_empty() { 0 } else { 3 });
        assert!(samples.iter().all(|sample| solutions.contains(&values(sample))));
    });
}

/// Enough variables for parts, the cache and conflicts to matter. The hidden ones are not determined.
#[test]
fn projected_counts_of_random_formulas_are_those_of_brute_force() {
    for_seeds(60, |rng| {
        let (total, visible) = (rng.u32(8..=16), rng.u32(4..=8));
        let literal = |rng: &mut Rng| rng.i32(1..=total as i32) * if rng.bool() { 1 } else { -1 };
        let clauses = Vec::from_iter(
            (0..rng.u32(total..4 * total)).map(|_| Vec::from_iter((0..rng.u32(2..5)).map(|_| literal(rng)))),
        );
        let holds = |row: &u32| {
            clauses.iter().all(|clause| clause.iter().any(|&at| (row >> (at.abs() - 1) & 1 == 1) == (at > 0)))
        };
        let rows = Vec::from_iter((0..1 << total).filter(holds));
        let line = |numbers: &mut dyn Iterator<Item = i32>| {
            numbers.map(|number| format!("{number} ")).collect::<String>() + "0\n"
        };
        let body = format!("p cnf {total} {}\n", clauses.len())
            + &clauses.iter().map(|clause| line(&mut clause.iter().copied())).collect::<String>();
        assert_eq!(
            support::count(&support::compile(&support::parse("all.cnf", &body), &support::options(None))),
            rows.len() as u128
        );

        // So few clauses are allowed that the relation stays as it is written.
        let mut options = countable(None);
        options.max_clauses = clauses.len() as u64 + 1;
        let shown =
            support::parse("shown.cnf", &format!("c p show {}{body}", line(&mut (1..=visible as i32))));
        let projected = std::collections::BTreeSet::from_iter(rows.iter().map(|row| row % (1 << visible)));
        assert_eq!(
            number(&Session::new(&support::compile(&shown, &options)).count().unwrap()),
            projected.len()
        );
    });
}

/// Pairs of variables under a hub, and long clauses across them: the shares must partition the solutions.
#[test]
fn long_clauses_across_a_tree_are_counted_as_by_inclusion_and_exclusion() {
    for_seeds(40, |rng| {
        let (pairs, size) = (rng.usize(22..30), rng.i64(2..4));
        let mut model = ModelBuilder::new();
        let (hub, x) =
            (model.variable("hub", 0..size).unwrap(), model.array("x", &[pairs, 2], 0..size).unwrap());
        let mut triples = Vec::new();
        for pair in x.chunks(2) {
            let rows = (0..size.pow(3)).map(|row| [row % size, row / size % size, row / size / size]);
            triples.push(Vec::from_iter(rows.filter(|row| row[1] == 0 && row[2] == 0 || rng.u8(..3) > 0)));
            model.post(&Rule::allowed(triples[triples.len() - 1].clone()), &[hub, pair[0], pair[1]]).unwrap();
        }
        // Each is one forbidden row, whose cells are 0 or any value.
        let rows = [(); 2].map(|()| Vec::from_iter((0..2 * pairs).map(|_| rng.u8(..4) > 0)));
        for row in &rows {
            let scope =
                Vec::from_iter(x.iter().zip(row).filter(|&(_, is_in)| *is_in).map(|(variable, _)| *variable));
            model.post(&Rule::forbidden([vec![0; scope.len()]]), &scope).unwrap();
        }
        let matching = |rows: &[Vec<bool>]| -> i128 {
            let fits = |at: usize, value: i64| value == 0 || !rows.iter().any(|row| row[at]);
            let of_pair = |hub, pair: usize| {
                triples[pair]
                    .iter()
                    .filter(|triple| {
                        triple[0] == hub && fits(2 * pair, triple[1]) && fits(2 * pair + 1, triple[2])
                    })
                    .count() as i128
            };
            (0..size).map(|hub| (0..pairs).map(|pair| of_pair(hub, pair)).product::<i128>()).sum()
        };
        let expected = matching(&[]) - matching(&rows[..1]) - matching(&rows[1..]) + matching(&rows);
        let bundle = support::compile(&model.finish(), &countable(None));
        assert_eq!(Session::new(&bundle).count().unwrap().to_u128(), Some(expected as u128));
    });
}

#[test]
fn long_models_are_counted_past_128_bits() {
    // Words of n bits without two ones in a row are Fibonacci's number n + 2.
    let fibonacci = "222232244629420445529739893461909967206666939096499764990979600";
    let variables = "variables.x = { values = 'bool', shape = [298] }\n";
    let pairs = Vec::from_iter((1..298).map(|at| format!("['x[{}]', 'x[{at}]']", at - 1))).join(",");
    let whole = "{ scope = 'x', regex = '(0 | 1 0)* 1?' }";
    let apart = format!("{{ scopes = [{pairs}], forbidden = [[1, 1]] }}");
    for constraints in [whole.into(), apart.clone(), format!("{whole}, {apart}")] {
        let model = support::parse("long.toml", &format!("{variables}constraints = [{constraints}]"));
        let searched =
            gacc::count(&support::compile(&model, &support::options(None)), &[], &Default::default())
                .unwrap()
                .count;
        let bundle = support::compile(&model, &countable(None));
        let (first, mut session) = (bundle.variables().next().unwrap(), Session::new(&bundle));
        let counts = session.value_counts().unwrap();
        assert_eq!([&searched.unwrap(), counts.total()].map(Count::to_string), [fibonacci; 2]);
        session.assign(first, 1).unwrap();
        assert_eq!(counts.of(first).unwrap()[1], session.count().unwrap());

        // A 1 stands in the middle in 1 / (1 + φ²) of them, which is 27.6 in 100.
        let middle = |sample: gacc::Solution| values(&sample)[150] == Value::Int(1);
        let ones =
            Session::new(&bundle).samples(1).unwrap().take(1000).map(middle).filter(|&is_one| is_one).count();
        assert!((230..320).contains(&ones), "{ones}");
    }
}

#[test]
fn long_sums_are_held_on_their_totals() {
    const LENGTH: usize = 13;
    for_seeds(40, |rng| {
        // The first variable has three values.
        let digits = |row: i64| {
            Vec::from_iter((0..LENGTH).map(|at| if at == 0 { row % 3 } else { (row / 3) >> (at - 1) & 1 }))
        };
        let (mut rows, mut constraints) = (Vec::from_iter((0..3 << (LENGTH - 1)).map(digits)), Vec::new());
        for _ in 0..rng.usize(0..8) {
            let [a, b, c] = [(); 3].map(|()| rng.usize(0..LENGTH));
            constraints.push(json!({ "expr": format!("x{a} > x{b} -> x{c} == 1") }));
            rows.retain(|row| row[a] <= row[b] || row[c] == 1);
        }
        for _ in 0..rng.usize(1..=3) {
            let weights = [(); LENGTH].map(|()| rng.i64(1..9) * if rng.u8(..5) == 4 { -1 } else { 1 });
            let terms =
                Vec::from_iter(weights.iter().enumerate().map(|(at, weight)| format!("{weight} * x{at}")));
            let (bound, (sign, orders)) = (
                rng.i64(-5..50),
                rng.choice([
                    ("<=", [true, true, false]),
                    (">=", [false, true, true]),
                    ("==", [false, true, false]),
                    ("!=", [true, false, true]),
                ])
                .unwrap(),
            );
            constraints.push(json!({ "expr": format!("{} {sign} {bound}", terms.join(" + ")) }));
            let total =
                |row: &[i64]| row.iter().zip(weights).map(|(value, weight)| value * weight).sum::<i64>();
            rows.retain(|row| orders[(total(row).cmp(&bound) as i8 + 1) as usize]);
        }
        let variables: serde_json::Map<_, _> =
            (0..LENGTH).map(|at| (format!("x{at}"), json!(if at == 0 { "0..2" } else { "bool" }))).collect();
        let text =
            json!({ "variables": variables, "constraints": constraints, "costs": { "x1": { "1": 7 } } });
        let mut options = support::options(Some(Encoding::Layered));
        options.count_long_sums = true;
        let bundle = support::compile(&support::parse("model.json", &text.to_string()), &options);
        let session = Session::new(&bundle);
        let counts = session.value_counts().unwrap();
        assert_eq!(number(counts.total()), rows.len(), "{text}");
        for (at, variable) in bundle.variables().enumerate() {
            let ones = rows.iter().filter(|row| row[at] == 1).count();
            assert_eq!(number(&counts.of(variable).unwrap()[1]), ones, "{text}");
        }
        assert_eq!(
            session.cheapest().unwrap().map(|(_, cost)| cost),
            rows.iter().map(|row| 7 * row[1]).min()
        );
        for sample in session.samples(0).unwrap().take(3) {
            assert!(rows.iter().any(|row| row.iter().map(|&cell| Value::Int(cell)).eq(values(&sample))));
        }
    });
}

#[test]
fn a_long_sum_is_held_on_its_totals_beside_other_arithmetic() {
    let weights = Vec::from_iter((0..40).map(|item| 3 + item * item % 47));
    let sum =
        Vec::from_iter(weights.iter().enumerate().map(|(item, weight)| format!("{weight} * x[{item}]")))
            .join(" + ");
    let text = json!({
        "variables": { "x": { "values": "bool", "shape": [40] }, "p": "0..30", "q": "0..30" },
        "constraints": [{ "expr": format!("{sum} + p <= 600") }, { "expr": "p < q" }, { "expr": "q <= 25" }],
    });
    let mut ways = vec![0u128; 601];
    ways[0] = 1;
    for &weight in &weights {
        (weight..ways.len()).rev().for_each(|total| ways[total] += ways[total - weight]);
    }
    let wanted: u128 = (0..25).map(|p| (25 - p as u128) * ways[..=600 - p].iter().sum::<u128>()).sum();
    let mut options = support::options(None);
    options.count_long_sums = true;
    let bundle = support::compile(&support::parse("model.json", &text.to_string()), &options);
    assert!(bundle.is_countable());
    assert_eq!(support::count(&bundle), wanted);
}

#[test]
fn a_budget_and_a_large_group_of_features_are_counted() {
    let prices = Vec::from_iter((0..40).map(|feature| 50 * (3 + feature * feature % 47)));
    let mut ways = vec![0u128; 15_001];
    ways[0] = 1;
    for &price in &prices {
        (price..ways.len()).rev().for_each(|total| ways[total] += ways[total - price]);
    }
    let tree: String = prices
        .iter()
        .enumerate()
        .map(|(feature, price)| format!("      F{feature} {{price {price}}}\n"))
        .collect();
    let budget = format!("features\n  R\n    optional\n{tree}constraints\n  sum(price) <= 15000\n");
    let folder = Folder::with(&[
        ("budget.uvl", &budget),
        ("group.uvl", &format!("features\n  R\n    [2..3]\n{tree}")),
    ]);
    let count =
        |line: &str| folder.gacc(&format!("solve {line} --count --json")).exits(0).json()["solutions"].take();
    assert_eq!(count("budget.uvl"), ways.iter().sum::<u128>().to_string());
    assert_eq!(count("group.uvl"), (40 * 39 / 2 + 40 * 39 * 38 / 6).to_string());
    assert_eq!(count("group.uvl F5=1 F39=0"), (38 + 38 * 37 / 2).to_string());
}

#[test]
fn samples_are_uniform() {
    let bundle = Bundle::from_bytes(include_bytes!("../../fixtures/v2/car.gacb")).unwrap();
    let mut seen = BTreeMap::<Vec<Value>, f64>::new();
    Session::new(&bundle)
        .samples(7)
        .unwrap()
        .take(243 * 100)
        .for_each(|sample| *seen.entry(values(&sample)).or_default() += 1.0);
    // With 242 degrees of freedom, χ² lies in this range 999 times in 1,000.
    let chi_squared: f64 = seen.values().map(|times| (times - 100.0).powi(2) / 100.0).sum();
    assert!(seen.len() == 243 && (176.0..321.0).contains(&chi_squared), "{chi_squared}");
}

#[test]
fn a_repair_gives_up_as_few_choices_as_any() {
    for_seeds(400, |rng| {
        let case = random::case(rng);
        let bundle = support::compile(
            &case.model(),
            &support::options(rng.choice([None, Some(Encoding::Str)]).unwrap()),
        );
        let (choices, keep) = (random::choices(rng, &bundle, 14), random::choices(rng, &bundle, 1));
        let distinct = std::collections::HashSet::<Choice>::from_iter(choices.iter().copied());
        let breaks = |solution: &[Value], choice: &Choice| {
            let (at, value) = (choice.variable().index(), choice.value().index());
            (solution[at] == case.domains[at][value]) != choice.assigns()
        };
        let solutions = case.solutions(&case.after(&keep));
        let fewest = solutions
            .iter()
            .map(|solution| distinct.iter().filter(|choice| breaks(solution, choice)).count())
            .min();
        let repair = session(&bundle, &choices).repair(&choices, &keep).unwrap();
        assert_eq!(repair.as_ref().map(Vec::len), fewest);
        if let Some(repair) = repair {
            let suffices = |solution: &Vec<Value>| {
                distinct.iter().all(|choice| repair.contains(choice) || !breaks(solution, choice))
            };
            assert!(solutions.iter().any(suffices));
        }
    });
}

#[test]
fn a_repair_takes_wide_choices_and_counts_of_many_and_obeys_its_limit() {
    let mut model = ModelBuilder::new();
    let (bits, wide) =
        (model.array("x", &[40], 0..=1).unwrap(), model.integer("big", 0..=1_000_000_000).unwrap());
    model.post(&Rule::expression("sum(x) <= 7"), &[]).unwrap();
    model.post(&Rule::expression("big <= 1000 + x[0]"), &[]).unwrap();
    let bundle = support::compile(&model.finish(), &countable(None));
    let mut wishes = Vec::from_iter(bits.iter().map(|&bit| bundle.choice(bit, 1).unwrap()));
    wishes.extend([1001, 5000].map(|value| bundle.choice(wide, value).unwrap()));
    let mut session = Session::new(&bundle);
    let repair = session.repair(&wishes, &[]).unwrap().unwrap();
    assert!(repair.len() == 34 && !repair.contains(&wishes[0]) && repair.contains(&wishes[41]));
    session.set_limit(SearchLimit::default().propagations(10));
    assert_eq!(session.repair(&wishes, &[]), Err(SessionError::Interrupted));
    bits[1..].iter().for_each(|&bit| session.assign(bit, 0).unwrap());
    assert_eq!(number(&session.count().unwrap()), 1001 + 1002);
    assert_eq!(session.value_counts().unwrap().of(wide), None);
}

#[test]
fn verify_checks_the_dnnf_and_the_costs() {
    let text = |row: &str, cost: i64| {
        let text = format!(
            "variables = {{ a = '0..2', b = '0..2' }}\ncosts.a.1 = {cost}\nconstraints = [{{ scope = ['a', 'b'], forbidden = [{row}] }}]"
        );
        support::parse("model.toml", &text)
    };
    let bundle = support::compile(&text("[0, 1]", 5), &countable(None));
    let failed = |model| {
        let checks = gacc::verify(&model, &bundle, &Default::default()).unwrap().checks;
        Vec::from_iter(
            checks.into_iter().filter(|check| check.status != Status::Proved).map(|check| check.name),
        )
    };
    assert!(failed(text("[0, 1]", 5)).is_empty());
    assert_eq!(failed(text("[0, 1]", 6)), ["costs"]);
    assert!(failed(text("[0, 2]", 5)).contains(&"circuit".into()));
}

#[test]
fn counting_needs_a_dnnf_and_making_one_can_be_cancelled() {
    static CANCELLED: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(true);
    let bundle = support::compile_toml(
        "variables.x = { values = '1..30', shape = [30] }\nconstraints = [{ scope = 'x', all_different = true }]",
        None,
    );
    assert_eq!(Session::new(&bundle).count(), Err(SessionError::NotCountable));
    let mut options = CompileOptions::default();
    options.cancel = Some(&CANCELLED);
    assert_eq!(gacc::make_countable(&bundle, &options).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_program_counts_prices_samples_and_repairs() {
    let folder = Folder::with_fixtures();
    folder.gacc("compile fixtures/car.toml fixtures/car-prices.toml --countable -o car.gacb").exits(0);
    for file in ["car.gacb", "fixtures/car.toml", "fixtures/v1/car.gacb"] {
        let report = folder
            .gacc(&format!("propagate {file} body=cabrio engine=electric --counts --json"))
            .exits(0)
            .json();
        assert_eq!(
            (&report["solutions"], &report["counts"]["colour"]),
            (&json!("3"), &json!(["1", "1", "1"]))
        );
        let samples =
            folder.gacc(&format!("solve {file} body=cabrio --sample 5 --seed 3 --json")).exits(0).stdout;
        assert_eq!(samples.lines().filter(|line| line.contains(r#""body":"cabrio""#)).count(), 5);
        let report = folder
            .gacc(&format!("propagate {file} body=cabrio towbar=1 doors=2 --repair --json"))
            .exits(1)
            .json();
        assert_eq!(report["retract"], json!(["towbar=1"]));
    }
    let repair = |keep: &str| {
        folder
            .gacc(&format!("propagate car.gacb doors=2 body=cabrio towbar=1 --repair {keep} --json"))
            .exits(1)
            .json()["retract"]
            .take()
    };
    assert_eq!(repair("--keep-last"), json!(["doors=2", "body=cabrio"]));
    assert_eq!(repair("--keep-last --keep doors=2"), json!(null));
    assert_eq!(folder.gacc("solve car.gacb towbar=1 --cheapest --json").exits(0).json()["objective"], 21_100);
    assert_eq!(
        folder.gacc("propagate car.gacb --costs --json").exits(0).json()["costs"]["body"],
        json!([18_000, 21_900, 25_000, 29_000])
    );
    assert_eq!(folder.gacc("solve car.gacb body=cabrio towbar=1 --sample 2").exits(1).stdout, "unsat\n");
    folder.gacc("solve fixtures/car.toml --cheapest").fails(2, &["no costs"]);

    // Propagation alone does not see that three variables cannot differ on two values.
    folder.write("odd.toml", "variables = { a = '1..3', b = '1..3', c = '1..3' }\nconstraints = [{ scopes = [['a','b'],['b','c'],['a','c']], expr = '$0 != $1' }]");
    assert_eq!(
        folder.gacc("propagate odd.toml a!=3 b!=3 --counts --json").exits(0).json()["domains"]["c"],
        json!([3])
    );
    assert_eq!(
        folder.gacc("propagate odd.toml a!=3 b!=3 c!=3 --counts --json").exits(1).json()["solutions"],
        "0"
    );
    assert_eq!(
        folder
            .gacc("propagate odd.toml a!=3 b!=3 c!=3 --repair --keep a!=3 --keep-last --json")
            .exits(1)
            .json()["retract"],
        json!(["b!=3"])
    );
}

#[test]
fn faulty_costs_are_errors() {
    for (costs, words) in [
        ("costs.x.purple = 1", "has no value `purple`"),
        ("costs.z.red = 1", "no variable `z`"),
        ("costs.x.red = 1.5", "expected an integer"),
        ("costs.y = { 1 = 1, true = 2 }", "twice"),
        ("costs.x.red = 9223372036854775807", "add up"),
        ("constraints = [{ expr = 'cost < 3' }]", "no variable `cost`"),
    ] {
        let text = format!("variables = {{ x = ['red', 'blue'], y = 'bool' }}\n{costs}");
        let error = gacc::Model::parse("m.toml", text.as_bytes(), &Default::default()).unwrap_err();
        assert!(error.to_string().contains(words) && error.line() == Some(2), "{error}");
    }
    // A variable or a value of that name wins.
    let text = "variables = { cost = '0..3', x = ['cost', 'b'] }\ncosts.x.b = 9\nconstraints = [{ expr = 'cost < 2' }]";
    assert_eq!(support::count(&support::compile_toml(text, None)), 4);
}
