//! Whole models with arithmetic and objectives, against brute force.

use crate::support::{self, Rng, for_seeds, program::Folder};
use gacc::{
    Bundle, CompileOptions, DomainEncoding, Encoding, Level, ModelBuilder, Rule, Search, Session,
    SessionError, SolveOptions, Status, Strength, Value,
};
use serde_json::json;
use std::ops::ControlFlow;

type Formula = (&'static str, fn(i64, i64, i64, i64) -> i64);

/// Over `x`, `y`, `z` and a constant `K`.
const CONSTRAINTS: [Formula; 10] = [
    ("x + K <= y", |x, y, _, k| (x + k <= y).into()),
    ("x + y == z + K", |x, y, z, k| (x + y == z + k).into()),
    ("3 * x - 2 * y <= z + K", |x, y, z, k| (3 * x - 2 * y <= z + k).into()),
    ("abs(x - y) != z", |x, y, z, _| ((x - y).abs() != z).into()),
    ("max(x, y) == z + K", |x, y, z, k| (x.max(y) == z + k).into()),
    ("x * y >= K * z", |x, y, z, k| (x * y >= k * z).into()),
    ("x + K <= y || y + 5 <= x", |x, y, _, k| (x + k <= y || y + 5 <= x).into()),
    ("x % 7 == z % 3", |x, _, z, _| (x % 7 == z % 3).into()),
    ("x >= K", |x, _, _, k| (x >= k).into()),
    ("(x - y) / z == K % 4", |x, y, z, k| (z != 0 && (x - y) / z == k % 4).into()),
];
const OBJECTIVES: [Formula; 5] = [
    ("x", |x, _, _, _| x),
    ("2 * x - 3 * y + K * z", |x, y, z, k| 2 * x - 3 * y + k * z),
    ("max(x, y) + abs(y - z)", |x, y, z, _| x.max(y) + (y - z).abs()),
    ("x * z - y", |x, y, z, _| x * z - y),
    ("(x > K) + (y == K) + 2 * (z < 3)", |x, y, z, k| {
        i64::from(x > k) + i64::from(y == k) + 2 * i64::from(z < 3)
    }),
];

struct Case {
    text: String,
    /// Each with its objective.
    solutions: Vec<([i64; 3], i64)>,
    maximises: bool,
}

/// With `is_wide`, `x` is declared over a billion values, and constraints keep it as small as the others.
fn case(rng: &mut Rng, is_wide: bool) -> Case {
    let ranges = [rng.i64(65..90), rng.i64(20..80), rng.i64(2..6)].map(|size| (rng.i64(-20..5), size));
    let ranges = ranges.map(|(low, size)| low..=low + size - 1);
    let mut pick = |formulas: &[Formula]| (*rng.choice(formulas).unwrap(), rng.i64(1..12));
    let (mut constraints, objective) =
        (Vec::from_iter((0..3).map(|_| pick(&CONSTRAINTS))), pick(&OBJECTIVES));
    constraints.truncate(rng.usize(1..4));
    let (maximises, spelled) =
        (rng.bool(), |(formula, k): (Formula, i64)| formula.0.replace('K', &k.to_string()));
    let mut exprs = Vec::from_iter(constraints.iter().copied().map(spelled));
    let mut declared = ranges.clone().map(|range| format!("{}..{}", range.start(), range.end()));
    if is_wide {
        // The square hides the upper bound from tightening.
        declared[0] = "-1000..1000000000".into();
        exprs.push(format!("x >= {} && (x < 0 || x * x <= {})", ranges[0].start(), ranges[0].end().pow(2)));
    }
    let text = json!({
        "variables": { "x": declared[0], "y": declared[1], "z": declared[2] },
        "constraints": Vec::from_iter(exprs.iter().map(|expr| json!({ "expr": expr }))),
        if maximises { "maximize" } else { "minimize" }: spelled(objective),
    });
    let [xs, ys, zs] = &ranges;
    let tuples = xs.clone().flat_map(|x| ys.clone().flat_map(move |y| zs.clone().map(move |z| [x, y, z])));
    let at = |(formula, k): (Formula, i64), [x, y, z]: [i64; 3]| formula.1(x, y, z, k);
    let solutions = tuples.filter(|&tuple| constraints.iter().all(|&constraint| at(constraint, tuple) != 0));
    Case {
        text: text.to_string(),
        solutions: solutions.map(|tuple| (tuple, at(objective, tuple))).collect(),
        maximises,
    }
}

impl Case {
    fn bundle(&self, is_lean: bool) -> Bundle {
        let mut options = CompileOptions::default();
        options.lean_arithmetic = is_lean;
        support::compile(&support::parse("m.json", &self.text), &options)
    }

    fn optimum(&self) -> Option<i64> {
        let values = self.solutions.iter().map(|&(_, value)| value);
        if self.maximises { values.max() } else { values.min() }
    }
}

fn numbers(solution: &gacc::Solution) -> [i64; 3] {
    Vec::from_iter(solution.iter().map(|(_, value)| value.to_string().parse().unwrap())).try_into().unwrap()
}

#[test]
fn every_search_finds_the_optimum() {
    for_seeds(30, |rng| {
        let is_wide = rng.bool();
        let case = case(rng, is_wide);
        let bundle = case.bundle(rng.bool());
        for search in [Search::Auto, rng.choice([Search::Varisat, Search::Learning]).unwrap()] {
            let (mut options, mut heard) = (SolveOptions::default(), Vec::new());
            options.search = search;
            let optimum = gacc::optimize(&bundle, &[], &options, |solution, value| {
                assert!(case.solutions.contains(&(numbers(solution), value)), "{}", case.text);
                heard.push(if case.maximises { -value } else { value });
                ControlFlow::Continue(())
            });
            let optimum = optimum.unwrap();
            assert_eq!(
                (optimum.best.as_ref().map(|&(_, value)| value), optimum.is_proved),
                (case.optimum(), true),
                "{}",
                case.text
            );
            assert_eq!(optimum.best.and_then(|(solution, _)| solution.objective()), case.optimum());
            assert!(heard.is_sorted_by(|a, b| a > b));
        }
    });
}

#[test]
fn counts_and_choices_see_through_shared_views() {
    for_seeds(15, |rng| {
        let is_wide = rng.bool();
        let case = case(rng, is_wide);
        let (bundle, x, z) =
            (case.bundle(true), rng.i64(5..40), case.solutions.first().map_or(0, |(tuple, _)| tuple[2]));
        let Ok(z_choice) = bundle.parse_choice(&format!("z={z}")) else { return };
        let with_z =
            Vec::from_iter(case.solutions.iter().map(|&(tuple, _)| tuple).filter(|tuple| tuple[2] == z));
        let count = gacc::count(&bundle, &[z_choice], &SolveOptions::default()).unwrap().count.unwrap();
        assert_eq!(count.to_u128(), Some(with_z.len() as u128), "{}", case.text);
        let choices = [z_choice, bundle.parse_choice(&format!("x={x}")).unwrap()];
        for search in [Search::Auto, Search::Plain] {
            let (mut options, mut listed) = (SolveOptions::default(), Vec::new());
            options.search = search;
            gacc::solve_all(&bundle, &choices, &options, |solution| {
                listed.push(numbers(solution));
                ControlFlow::Continue(())
            })
            .unwrap();
            listed.sort_unstable();
            assert_eq!(
                listed,
                Vec::from_iter(with_z.iter().copied().filter(|tuple| tuple[0] == x)),
                "{}",
                case.text
            );
        }
        let (mut session, xs) = (Session::new(&bundle), with_z.iter().map(|tuple| tuple[0]));
        let outcome = session.choose(z_choice).and_then(|()| session.set_level(Level::Complete));
        let bounds = outcome.and_then(|()| session.bounds(bundle.variable("x").unwrap()));
        assert_eq!(bounds.ok().flatten(), xs.clone().min().zip(xs.max()), "{}", case.text);
    });
}

#[test]
fn the_verifier_accepts_each_model_and_no_other() {
    for_seeds(8, |rng| {
        let is_wide = rng.bool();
        let case = case(rng, is_wide);
        let bundle = case.bundle(true);
        let status = |text: &str| {
            gacc::verify(&support::parse("m.json", text), &bundle, &Default::default()).unwrap().status()
        };
        assert!(status(&case.text) <= Status::Sampled, "{}", case.text);
        assert_eq!(
            status(&case.text.replace("imize\":\"", "imize\":\"(y == 5) + (x != y) + ")),
            Status::Wrong,
            "{}",
            case.text
        );
    });
}

fn two(range: &str, exprs: &[&str]) -> String {
    let constraints: String = exprs
        .iter()
        .zip(1..)
        .map(|(expr, number)| format!("[[constraints]]\nname = 'c{number}'\nexpr = '{expr}'\n"))
        .collect();
    format!("variables = {{ x = '{range}', y = '{range}', z = '{range}' }}\n{constraints}")
}

#[test]
fn a_stale_bound_is_found_wrong() {
    let model = |limit: u32| support::parse("m.toml", &two("0..99", &[&format!("y <= {limit}"), "x < y"]));
    let bundle = support::compile(&model(40), &CompileOptions::default());
    let status = |limit| gacc::verify(&model(limit), &bundle, &Default::default()).unwrap().status();
    assert_eq!([40, 41, 39].map(status), [Status::Proved, Status::Wrong, Status::Wrong]);
}

#[test]
fn comparisons_and_extremes_are_linear_in_the_domain() {
    for (expr, strength) in
        [("x < y", Strength::Gac), ("max(x, y) == z", Strength::Bounds), ("min(x, y) >= z", Strength::Gac)]
    {
        let bundle = support::compile_toml(&two("1..5000", &[expr]), None);
        let relations = bundle.relations();
        assert_eq!(relations[0].strength, strength, "{expr}");
        assert!(
            relations.iter().map(|relation| relation.clauses * relation.uses).sum::<usize>() < 20 * 5000,
            "{expr}"
        );
    }
}

#[test]
fn a_sum_keeps_bounds_and_an_explanation_names_what_tightened_them() {
    let bundle = support::compile_toml(&two("0..2000", &["y >= 1500", "x + y == z", "z != 7"]), None);
    let [x, y, z] = ["x", "y", "z"].map(|name| bundle.variable(name).unwrap());
    let mut session = Session::new(&bundle);
    session.assign(x, 400).unwrap();
    assert_eq!(
        [y, z].map(|variable| session.bounds(variable).unwrap().unwrap()),
        [(1500, 1600), (1900, 2000)]
    );
    let explanation = session.why_removed(z, 1899).unwrap().unwrap();
    assert!(
        ["c1", "c2"].iter().all(|name| explanation.constraints.contains(&name.to_string())),
        "{explanation:?}"
    );
}

#[test]
fn a_product_lists_its_tuples_from_its_arguments() {
    for expr in ["x * y == z", "z == x * y"] {
        let relation = &support::compile_toml(&two("1..1000", &[expr]), None).relations()[0];
        assert!(relation.strength == Strength::Gac && relation.clauses < 30_000, "{relation:?}");
    }
}

#[test]
fn a_wide_value_outside_the_bounds_is_gone_and_explained() {
    let bundle = support::compile_toml(&two("0..2000000", &["x < y", "z != 9"]), None);
    let [x, y, z] = ["x", "y", "z"].map(|name| bundle.variable(name).unwrap());
    for level in [gacc::Level::Unit, gacc::Level::Probe, gacc::Level::Complete] {
        let mut session = Session::new(&bundle);
        session.assign(z, 4).and(session.assign(x, 500)).and(session.set_level(level)).unwrap();
        for value in [0, 3, 499, 500, 501, 512, 2_000_000] {
            assert_eq!(session.contains(y, value), Ok(value > 500), "{value}");
            assert_eq!(session.why_removed(y, value).unwrap().is_some(), value <= 500, "{value}");
        }
        let why = session.why_removed(y, 3).unwrap().unwrap();
        assert_eq!((why.choices, why.constraints), (vec![bundle.choice(x, 500).unwrap()], vec!["c1".into()]));
    }
}

#[test]
fn a_range_of_a_billion_has_bounds() {
    let mut model = ModelBuilder::new();
    let [x, y] = ["x", "y"].map(|name| model.integer(name, -5..=1_000_000_000).unwrap());
    model.post(&Rule::expression("x + 10 < y"), &[]).unwrap();
    model.post(&Rule::forbidden([[7, 100]]), &[x, y]).unwrap();
    let bundle = support::compile(&model.finish(), &CompileOptions::default());
    assert_eq!((bundle.range(x), bundle.values(x)), (Some((-5, 1_000_000_000)), None));
    let mut session = Session::new(&bundle);
    assert_eq!(session.bounds(y), Ok(Some((6, 1_000_000_000))));
    let start = session.checkpoint();
    session.assign(y, 100).unwrap();
    assert_eq!((session.bounds(x), session.value(y)), (Ok(Some((-5, 89))), Ok(Some(&Value::Int(100)))));
    assert_eq!(
        (session.domain(x).err(), session.remove(x, 3)),
        (Some(SessionError::TooWide), Err(SessionError::TooWide))
    );
    assert_eq!(session.assign(x, 7), Err(SessionError::Conflict));
    session.retract(bundle.choice(y, 100).unwrap()).unwrap();
    assert_eq!(session.bounds(y), Ok(Some((18, 1_000_000_000))));
    session.roll_back(start).unwrap();
    assert_eq!(session.assign(y, 5), Err(SessionError::Conflict));
    assert!(!session.why_conflict().unwrap().constraints.is_empty());

    let folder = Folder::with(&[("m.toml", &two("0..1000000000", &["x < y", "z == 5"]))]);
    let printed = folder.gacc("propagate m.toml y=100 --json").exits(0).json();
    assert_eq!(printed["bounds"], json!({ "x": [0, 99], "y": [100, 100], "z": [5, 5] }));
    folder.gacc("export m.toml --format asp").fails(3, &["lists every value"]);
    folder.gacc("compile m.toml --encoding tuple").fails(3, &["`auto`"]);
    folder.gacc("solve m.toml x!=3").fails(2, &["constraint"]);
}

/// The first model of a CNF, as a solver prints it.
fn solved(dimacs: &str) -> String {
    use batsat::{BasicSolver, Lit, SolverInterface, lbool};
    let (mut solver, mut variables) = (BasicSolver::default(), Vec::new());
    for line in dimacs.lines().filter(|line| !line.starts_with(['c', 'p'])) {
        let numbers = Vec::from_iter(
            line.split(' ').map(|word| word.parse::<i64>().unwrap()).filter(|&literal| literal != 0),
        );
        let most = numbers.iter().map(|literal| literal.unsigned_abs() as usize).max().unwrap_or(0);
        variables.resize_with(variables.len().max(most), || solver.new_var_default());
        solver.add_clause_reuse(
            &mut numbers
                .iter()
                .map(|literal| Lit::new(variables[literal.unsigned_abs() as usize - 1], *literal > 0))
                .collect(),
        );
    }
    if solver.solve_limited(&[]) != lbool::TRUE {
        return "s UNSATISFIABLE\n".into();
    }
    let true_ones = (1..).zip(&variables).filter(|&(_, variable)| solver.value_var(*variable) == lbool::TRUE);
    format!(
        "s SATISFIABLE\nv {} 0\n",
        Vec::from_iter(true_ones.map(|(number, _)| number.to_string())).join(" ")
    )
}

#[test]
fn both_exports_decode_and_only_the_compact_one_spares_values() {
    let mut spared = 0;
    for_seeds(20, |rng| {
        let is_wide = rng.u8(..4) == 3;
        let case = case(rng, is_wide);
        let bundle = case.bundle(true);
        for domains in [DomainEncoding::Auto, DomainEncoding::Compact] {
            let mut dimacs = Vec::new();
            gacc::write_dimacs(&bundle, domains, &mut dimacs).unwrap();
            let dimacs = String::from_utf8(dimacs).unwrap();
            let found = gacc::decode(&bundle, &solved(&dimacs)).unwrap().map(|solution| numbers(&solution));
            assert_eq!(found.is_some(), !case.solutions.is_empty(), "{}", case.text);
            assert!(found.is_none_or(|found| case.solutions.iter().any(|&(tuple, _)| tuple == found)));
            let mapped =
                dimacs.lines().filter(|line| line.starts_with("c map") && line.contains("\"x\"")).count();
            let declared = bundle.values(bundle.variable("x").unwrap()).map_or(0, <[_]>::len);
            assert!(mapped == declared || domains == DomainEncoding::Compact);
            spared += usize::from(dimacs.contains("c order \"x\""));
        }
    });
    assert!(spared > 0);
}

#[test]
fn an_objective_that_cannot_be_understood_is_ignored_with_a_warning() {
    for objective in
        ["minimize = 'profit'", "objective = 'x'", "maximize = 3.5", "minimize = 'x * x * x * x * x'"]
    {
        let folder = Folder::with(&[("m.toml", &format!("{objective}\nvariables.x = '0..100000'\n"))]);
        assert!(
            folder.gacc("compile m.toml").exits(0).stderr.contains("the objective is ignored"),
            "{objective}"
        );
        for command in ["solve m.toml --optimize", "export m.toml --format wcnf"] {
            folder.gacc(command).fails(2, &["error: m.toml:1: the objective cannot be used"]);
        }
    }
    let instance = |objective: &str| {
        let variables = "<variables><var id='x'> 0..100000 </var></variables>";
        format!(
            "<instance format='XCSP3' type='COP'>{variables}<objectives><minimize> {objective} </minimize></objectives></instance>"
        )
    };
    let deep = format!("{}x{}", "neg(".repeat(300), ")".repeat(300));
    let folder = Folder::with(&[("large.xml", &instance("pow(x,5)")), ("deep.xml", &instance(&deep))]);
    folder.gacc("solve large.xml --optimize").fails(2, &["cannot be used: its arithmetic overflows"]);
    folder.gacc("solve deep.xml --optimize").fails(3, &["cannot be used: more than 200 levels"]);
    folder.gacc("solve deep.xml").exits(0);
}

/// Its best solution is quick to find, and proving that takes a pigeonhole argument.
fn pigeons() -> String {
    let apart = (0..16).flat_map(|a| (0..a).map(move |b| format!("{{ expr = 'x[{a}] != x[{b}]' }}")));
    format!(
        "minimize = 'max(x)'\nvariables.x = {{ values = '1..16', shape = [16] }}\nconstraints = [{}]",
        Vec::from_iter(apart).join(", ")
    )
}

#[test]
fn the_command_reports_each_better_value_and_the_best_at_a_timeout() {
    let fence = format!("maximize = 'x * y'\n{}", two("0..99", &["2 * x + y <= 100", "z == 0"]));
    let folder = Folder::with(&[("fence.toml", &fence), ("pigeons.toml", &pigeons())]);
    let run = folder.gacc("solve fence.toml --optimize --json").exits(0);
    assert_eq!(
        run.json(),
        json!({ "status": "optimal", "objective": 1250, "solution": { "x": 25, "y": 50, "z": 0 } })
    );
    assert!(run.stderr.ends_with("objective: 1250\n"));
    let alone = folder.gacc("solve fence.toml --optimize --json --jobs 1").exits(0);
    assert_eq!((alone.stdout, alone.stderr), (run.stdout, run.stderr));
    assert_eq!(
        folder.gacc("solve fence.toml x=99 --optimize --json").exits(1).json(),
        json!({ "status": "unsat" })
    );
    assert_eq!(folder.gacc("solve fence.toml --json").exits(0).json()["status"], "sat");
    let cut = folder.gacc("solve pigeons.toml --optimize --json --timeout 3").exits(3).json();
    assert_eq!((&cut["status"], &cut["objective"]), (&json!("sat"), &json!(16)));
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_the_best_so_far() {
    use std::{
        io::BufRead,
        process::{Command, Stdio},
    };
    let folder = Folder::with(&[("pigeons.toml", &pigeons())]);
    let mut command = folder.command(&["solve", "pigeons.toml", "--optimize"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut reports = std::io::BufReader::new(child.stderr.take().unwrap()).lines();
    assert_eq!(reports.next().unwrap().unwrap(), "objective: 16");
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    let output = child.wait_with_output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.code() == Some(3)
            && printed.starts_with("sat\n")
            && printed.ends_with("objective: 16\n"),
        "{printed}"
    );
}

#[test]
#[ignore = "needs python-sat"]
fn rc2_finds_the_optimum_of_the_wcnf_export() {
    for_seeds(20, |rng| {
        let is_wide = rng.u8(..4) == 3;
        let case = case(rng, is_wide);
        let folder = Folder::with(&[("m.json", &case.text)]);
        folder
            .gacc(&format!(
                "export m.json --format wcnf -o m.wcnf --domains {}",
                rng.choice(["auto", "compact"]).unwrap()
            ))
            .exits(0);
        let mut rc2 = std::process::Command::new("python3");
        // RC2's stratification fails on a formula without soft clauses.
        let has_soft = String::from_utf8(folder.read("m.wcnf"))
            .unwrap()
            .lines()
            .any(|line| !line.starts_with(['c', 'h']));
        rc2.args(["-m", "pysat.examples.rc2", "-vv", "-l", if has_soft { "div" } else { "none" }])
            .args(rng.bool().then_some("--vnew"))
            .arg("m.wcnf");
        folder.write("answer", rc2.current_dir(folder.path()).output().unwrap().stdout);
        let decoded =
            folder.gacc("decode m.json answer --json").exits(i32::from(case.solutions.is_empty())).json();
        assert_eq!(decoded["objective"].as_i64(), case.optimum(), "{}", case.text);
        assert_eq!(decoded["status"], if case.solutions.is_empty() { "unsat" } else { "optimal" });
    });
}

#[test]
fn a_table_of_straight_lines_keeps_its_rows_as_an_expression() {
    for_seeds(6, |rng| {
        let (turn, step, key) =
            (rng.i64(100..500), rng.i64(-1..2), rng.choice(["allowed", "forbidden"]).unwrap());
        let partner = |x: i64| if x <= turn { 700 - x } else { 800 + step * (x - turn) };
        let rows = [json!([0, "*"])].into_iter().chain((1..600).map(|x| json!([x, partner(x)])));
        let text = json!({
            "variables": { "x": "0..650", "y": "0..2500" },
            "constraints": [{ "scope": ["x", "y"], key: Vec::from_iter(rows) }],
        });
        let bundle = Case { text: text.to_string(), solutions: Vec::new(), maximises: false }.bundle(true);
        let encoding = bundle.relations()[0].encoding;
        assert!(matches!(encoding, Encoding::Order | Encoding::Binary), "{encoding}");
        for x in [0, 1, turn, turn + 1, turn + 2, 599, 600] {
            for y in [partner(x) - 1, partner(x), partner(x) + 1] {
                let choices =
                    [format!("x={x}"), format!("y={y}")].map(|choice| bundle.parse_choice(&choice).unwrap());
                let is_found =
                    gacc::solve(&bundle, &choices, &SolveOptions::default()).unwrap().solution.is_some();
                assert_eq!(
                    is_found,
                    (x == 0 || (x < 600 && y == partner(x))) == (key == "allowed"),
                    "{x} {y}"
                );
            }
        }
    });
}

#[test]
fn a_sequence_and_a_lex_too_large_for_their_own_encodings_have_fallbacks() {
    let sequence = "variables.x = { values = 'bool', shape = [120] }\n[[constraints]]\nscope = 'x'\nsequence = { values = [1], width = 30, min = 9, max = 9 }";
    let lex = "<instance format='XCSP3' type='CSP'><variables><array id='x' size='[2][2]'> 0..99999 </array></variables>
        <constraints><lex><list> x[0][] </list><list> x[1][] </list><operator> lt </operator></lex></constraints></instance>";
    let mut options = CompileOptions::default();
    options.max_clauses = 40_000;
    let bundle = support::compile(&support::parse("m.toml", sequence), &options);
    let solution = gacc::solve(&bundle, &[], &SolveOptions::default()).unwrap().solution.unwrap();
    let ones = Vec::from_iter(solution.iter().map(|(_, value)| *value == Value::Int(1)));
    assert!(ones.windows(30).all(|window| window.iter().filter(|&&is_one| is_one).count() == 9));

    let bundle = support::compile(&support::parse("i.xml", lex), &options);
    for (last, holds) in [(70_001, true), (70_000, false)] {
        let choices = ["x[0][0]=5", "x[1][0]=5", "x[0][1]=70000", &format!("x[1][1]={last}")];
        let choices = choices.map(|choice| bundle.parse_choice(choice).unwrap());
        assert_eq!(
            gacc::solve(&bundle, &choices, &SolveOptions::default()).unwrap().solution.is_some(),
            holds
        );
    }
}

#[test]
fn a_named_encoding_keeps_its_values_among_many_wide_ranges() {
    let text = "variables = { x = '0..5000', b = 'bool', y = { values = '0..999999', shape = [51] } }\n\
        constraints = [{ expr = 'x == 7 + b', encoding = 'layered' }]";
    let bundle = support::compile(&support::parse("m.toml", text), &CompileOptions::default());
    let (x, mut session) = (bundle.variable("x").unwrap(), Session::new(&bundle));
    session.assign(bundle.variable("b").unwrap(), 1).unwrap();
    assert_eq!(session.value(x), Ok(Some(&Value::Int(8))));
}
