//! Solving, listing and counting by each search, against brute force and batsat.

use crate::support::{self, dimacs::Dimacs, for_seeds, random, reference::listed};
use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use gacc::{DomainEncoding, Encoding, Search, Session, SolveOptions};

#[test]
fn every_search_lists_and_counts_what_brute_force_does() {
    for_seeds(150, |rng| {
        let case = random::case(rng);
        let encoding =
            [None, Some(Encoding::Str), Some(Encoding::Direct), Some(Encoding::Layered)][rng.usize(..4)];
        let bundle = support::compile(&case.model(), &support::options(encoding));
        let choices = random::choices(rng, &bundle, 2);
        let mut solutions = case.solutions(&case.after(&choices));
        solutions.sort();
        for search in [Search::Varisat, Search::Learning, Search::Plain] {
            assert_eq!(listed(&bundle, &choices, search.clone()), solutions, "{search:?}");
            let mut options = SolveOptions::default();
            options.search = search;
            assert_eq!(
                gacc::count(&bundle, &choices, &options).unwrap().count.unwrap().to_u128(),
                Some(solutions.len() as u128)
            );
        }
    });
}

/// Large enough for restarts and for clauses to be forgotten.
#[test]
fn learning_search_agrees_with_batsat_on_hard_formulas() {
    let mut verdicts = Vec::new();
    for seed in 0..8 {
        let bundle = support::compile(
            &support::parse("random.cnf", &crate::conjoin::paper::random_3sat(170, seed)),
            &support::options(None),
        );
        let clauses = Dimacs::of(&bundle, DomainEncoding::Auto).clauses;
        let mut peer = BasicSolver::default();
        let booleans: Vec<_> = (0..=170).map(|_| peer.new_var_default()).collect();
        for clause in &clauses {
            peer.add_clause_reuse(
                &mut clause
                    .iter()
                    .map(|literal| Lit::new(booleans[literal.unsigned_abs() as usize], *literal > 0))
                    .collect(),
            );
        }
        let solution = Session::new(&bundle).solve().map(|solution| support::reference::values(&solution));
        assert_eq!(solution.is_some(), peer.solve_limited(&[]) == lbool::TRUE);
        let holds = |values: &[gacc::Value], literal: i32| {
            values[literal.unsigned_abs() as usize - 1] == i64::from(literal > 0).into()
        };
        assert!(
            solution.iter().all(|values| clauses
                .iter()
                .all(|clause| clause.iter().any(|&literal| holds(values, literal))))
        );
        verdicts.push(solution.is_some());
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}

#[test]
fn queens_have_their_known_counts_with_clauses_and_with_propagators() {
    let pair = |a: usize, b: usize| {
        format!("[[constraints]]\nexpr = 'q[{a}] != q[{b}] && abs(q[{a}] - q[{b}]) != {}'\n", a - b)
    };
    let pairs: String = (0..9).flat_map(|a| (0..a).map(move |b| pair(a, b))).collect();
    for encoding in [None, Some(Encoding::Str)] {
        let bundle = support::compile_toml(
            &format!("[variables]\nq = {{ values = '1..9', shape = [9] }}\n{pairs}"),
            encoding,
        );
        assert_eq!((support::count(&bundle), listed(&bundle, &[], Search::Learning).len()), (352, 352));
    }
}

#[test]
fn wide_expressions_become_gates_that_no_count_includes() {
    let bundle = |variables: &str, expr: &str| {
        support::compile_toml(&format!("[variables]\n{variables}\n[[constraints]]\nexpr = '{expr}'"), None)
    };
    let sum = bundle("x = '0..3000'\ny = '0..3000'\nz = '0..3000'", "x + y == z");
    let total = [sum.parse_choice("z=65").unwrap()];
    let pairs = gacc::count(&sum, &total, &SolveOptions::default()).unwrap().count.unwrap();
    assert_eq!((sum.relations()[0].encoding, pairs.to_u128()), (Encoding::Binary, Some(66)));

    let products = bundle(
        "x = { values = '0..29', shape = [6] }",
        "x[0] * x[3] * x[1] % 71 + x[4] * x[2] * x[5] % 113 == max(x[0], x[1], x[2])",
    );
    assert_eq!(products.relations()[0].encoding, Encoding::Binary);
    let choices = ["x[0]=3", "x[1]=5", "x[2]=4"].map(|choice| products.parse_choice(choice).unwrap());
    let expected =
        (0..27_000).filter(|n| 3 * (n % 30) * 5 % 71 + (n / 30 % 30) * 4 * (n / 900) % 113 == 5).count();
    assert_eq!(
        gacc::count(&products, &choices, &SolveOptions::default()).unwrap().count.unwrap().to_u128(),
        Some(expected as u128)
    );
}

#[test]
fn operators_on_large_domains_have_their_results() {
    type Meaning = fn(i64, i64) -> i64;
    let cases: [(&str, Meaning); 4] = [
        ("abs(x - y)", |x, y| (x - y).abs()),
        ("max(x, y)", i64::max),
        ("if(x > 9 && y > 9, x, y + 1)", |x, y| if x > 9 && y > 9 { x } else { y + 1 }),
        ("(x + 7 <= y || y + 5 <= x) + 2 * (x == y)", |x, y| {
            i64::from(x + 7 <= y || y + 5 <= x) + 2 * i64::from(x == y)
        }),
    ];
    for (expr, meaning) in cases {
        let text = format!(
            "[variables]\nx = '0..2500'\ny = '0..2500'\nz = '0..2501'\n[[constraints]]\nexpr = 'z == ({expr})'"
        );
        let bundle = support::compile_toml(&text, None);
        assert!(matches!(bundle.relations()[0].encoding, Encoding::Order | Encoding::Binary));
        for (x, y) in [(0, 2500), (2500, 0), (1234, 1234), (700, 706), (700, 707), (9, 77)] {
            let choices =
                [format!("x={x}"), format!("y={y}")].map(|choice| bundle.parse_choice(&choice).unwrap());
            assert_eq!(
                listed(&bundle, &choices, Search::Learning),
                [[x, y, meaning(x, y)].map(gacc::Value::Int)],
                "{expr}"
            );
        }
    }
}
