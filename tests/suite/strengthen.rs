//! `--strengthen`: it keeps the solutions, only ever propagates more, and can still explain itself.

use crate::{
    corpus,
    support::{self, Rng, for_seeds, program::Folder, random, reference},
};
use gacc::{Bundle, Encoding, Ending, ErrorKind, Level, Pass, Search, Session, Value};
use serde_json::json;

/// Written by format version 1 from `ROOMS`, with `--encoding direct --strengthen failed-literal,gsubs`.
const STORED: &[u8] = include_bytes!("../../fixtures/v1/strengthened.gacb");

/// Propagation alone sees neither that `a=1` fails, nor that `wall=oak` needs `lit=1`.
const ROOMS: &str = r#"
variables = { a = "1..3", b = "1..2", c = "1..2", wall = ["oak", "tile", "glass"], door = "bool", lit = "bool" }
constraints = [
    { name = "ab", expr = "a != b" },
    { name = "ac", expr = "a != c" },
    { name = "bc", expr = "b != c" },
    { name = "open", scope = ["wall", "door", "lit"], forbidden = [["oak", 1, 0]] },
    { name = "shut", scope = ["wall", "door", "lit"], forbidden = [["oak", 0, 0]] },
]"#;

fn strengthened(model: &gacc::Model, encoding: Option<Encoding>, passes: &[Pass]) -> Bundle {
    let mut options = support::options(encoding);
    options.strengthen = passes.into();
    support::compile(model, &options)
}

fn random_settings(rng: &mut Rng) -> (Option<Encoding>, Vec<Pass>) {
    let encodings = [Encoding::Direct, Encoding::Direct, Encoding::Tuple, Encoding::Layered];
    let passes = (0..rng.usize(1..=3)).map(|_| Pass::ALL[rng.usize(..Pass::ALL.len())]).collect();
    (encodings.get(rng.usize(..5)).copied(), passes)
}

/// A random model in which some constraints are tables kept for propagators.
fn random_case(rng: &mut Rng) -> reference::Case {
    let mut case = random::case(rng);
    case.constraints
        .iter_mut()
        .filter(|_| rng.u8(..8) == 0)
        .for_each(|constraint| constraint.keys["encoding"] = "str".into());
    case
}

fn after<'b>(bundle: &'b Bundle, choices: &[gacc::Choice]) -> Session<'b> {
    let mut session = Session::new(bundle);
    _ = choices.iter().try_for_each(|&choice| session.choose(choice));
    session
}

#[test]
fn solutions_stay_and_propagation_never_weakens() {
    for_seeds(300, |rng| {
        let (case, (encoding, passes)) = (random_case(rng), random_settings(rng));
        let [plain, strong] = [&[], &passes[..]].map(|passes| strengthened(&case.model(), encoding, passes));
        let mut solutions = case.solutions(&case.domains);
        solutions.sort();
        for search in [Search::Plain, Search::Varisat] {
            assert_eq!(reference::listed(&strong, &[], search), solutions, "{passes:?} {}", case.text());
        }
        for _ in 0..10 {
            let choices = random::choices(rng, &plain, 3);
            let Some(left) = support::domains(&strong, &after(&strong, &choices)) else { continue };
            let before = support::domains(&plain, &after(&plain, &choices)).expect("no conflict is lost");
            assert!(
                left.iter().zip(before).all(|(left, before)| left.iter().all(|value| before.contains(value)))
            );
        }
    });
}

#[test]
fn the_constraints_that_why_names_suffice() {
    for_seeds(300, |rng| {
        let (case, (encoding, passes)) = (random_case(rng), random_settings(rng));
        let bundle = strengthened(&case.model(), encoding, &passes);
        let mut session = after(&bundle, &random::choices(rng, &bundle, 2));
        _ = session.set_level(if rng.u8(..4) == 0 { Level::Probe } else { Level::Unit });
        let solutions = |because: gacc::Explanation| {
            let named = case.only(|index| because.constraints.contains(&format!("c{index}")));
            assert_eq!(named.constraints.len(), because.constraints.len());
            named.solutions(&case.after(&because.choices))
        };
        if let Some(because) = session.why_conflict() {
            return assert!(solutions(because).is_empty());
        }
        for (variable, domain) in bundle.variables().zip(&case.domains) {
            for value in domain {
                let Some(because) = session.why_removed(variable, value).unwrap() else { continue };
                assert!(solutions(because).iter().all(|solution| solution[variable.index()] != *value));
            }
        }
    });
}

#[test]
fn a_stored_bundle_opens_and_answers() {
    let fresh = [Pass::FailedLiteral, Pass::GeneralisedSubsumption];
    let fresh = strengthened(&support::parse("rooms.toml", ROOMS), Some(Encoding::Direct), &fresh);
    for bundle in [Bundle::from_bytes(STORED).unwrap(), fresh] {
        let [a, wall, lit] = ["a", "wall", "lit"].map(|name| bundle.variable(name).unwrap());
        let mut session = Session::new(&bundle);
        assert_eq!(session.value(a), Ok(Some(&Value::Int(3))));
        assert_eq!(session.why_removed(a, 1).unwrap().unwrap().constraints, ["ab", "ac", "bc"]);
        session.assign(wall, "oak").unwrap();
        assert_eq!(session.why_removed(lit, 0).unwrap().unwrap().constraints, ["open", "shut"]);
        assert_eq!(reference::listed(&bundle, &[], Search::Plain).len(), 20);
    }
}

#[test]
fn compile_reports_each_pass_before_the_relations() {
    let folder = Folder::with(&[("rooms.toml", ROOMS)]);
    let line = "compile rooms.toml --encoding direct --conjoin off --strengthen gsubs,failed-literal,gsubs";
    let report = folder.gacc(&format!("{line} --json")).exits(0).json()["strengthen"].clone();
    let entry = |pass, removed, added, values| json!({ "pass": pass, "removed": removed, "added": added, "values_removed": values, "conflict": false, "status": "fixpoint" });
    assert_eq!(report, json!([entry("gsubs", 2, 1, 0), entry("failed-literal", 4, 2, 2)]));
    let text = folder.gacc(line).exits(0).stdout;
    assert!(text.starts_with("pass") && text.find("failed-literal") < text.find("relation"), "{text}");
    let left = folder.gacc("propagate rooms.toml --strengthen binres --json").exits(0).json();
    assert_eq!(left["domains"]["a"], json!([3]));
}

#[test]
fn what_a_pass_cannot_do_is_said() {
    let folder = Folder::with(&[("rooms.toml", ROOMS), ("wide.cnf", "p cnf 3 1\n1 2 3 0\n")]);
    folder
        .gacc("compile rooms.toml --encoding str --conjoin off --strengthen esr")
        .fails(0, &["`esr` does not apply", "ab and 4 more"]);
    folder.gacc("solve wide.cnf --strengthen krom").fails(0, &["`krom` does not apply", "no binary clauses"]);
    folder.gacc("solve out/rooms.gacb --strengthen krom").fails(0, &["already compiled", "--strengthen"]);
    folder.gacc("export rooms.toml --format asp --strengthen krom").fails(0, &["--strengthen does nothing"]);
    folder
        .gacc("compile rooms.toml --library --strengthen krom")
        .fails(2, &["a library cannot be strengthened"]);
    folder.gacc("compile rooms.toml --strengthen magic").fails(2, &["failed-literal", "subres"]);
}

fn reports(text: &str, passes: &[Pass]) -> Vec<gacc::PassReport> {
    let mut options = support::options(Some(Encoding::Direct));
    options.strengthen = passes.into();
    gacc::compile(&support::parse("model.toml", text), &options).unwrap().passes
}

#[test]
fn a_large_domain_costs_no_more_than_its_size() {
    let text = r#"variables = { x = "0..99999", y = "bool" }
        constraints = [{ scope = ["x", "y"], forbidden = [[5, 0], [5, 1], [7, 1]] }]"#;
    for &pass in Pass::ALL {
        let report = &reports(text, &[pass])[0];
        assert_eq!((&report.ending, report.values_removed), (&Ending::Fixpoint, 1), "{pass}");
    }
}

#[test]
fn a_pass_out_of_budget_keeps_what_it_found_and_a_deadline_is_an_error() {
    let text = r#"variables = { x = "0..19999", y = "bool", z = "bool" }
        constraints = [{ expr = "x % 2 == y" }, { expr = "z -> y" }, { expr = "z -> !y" }]"#;
    let report = &reports(text, &[Pass::FailedLiteral])[0];
    assert_eq!((&report.ending, report.values_removed), (&Ending::OutOfBudget, 1));

    let mut options = support::options(None);
    (options.strengthen, options.deadline) = (vec![Pass::FailedLiteral], Some(std::time::Instant::now()));
    let error = gacc::compile(&support::parse("model.toml", text), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
#[ignore = "needs the corpus"]
fn each_pass_finishes_real_formulas_and_keeps_their_backbones() {
    for row in corpus::expected("cnf") {
        let (file, status) = (&row["file"], i32::from(row["verdict"] == "unsat"));
        let backbone =
            |options: &str| corpus::gacc("propagate", file, &format!("--level complete --json {options}"));
        let expected = backbone("").exits(status).json()["domains"].clone();
        for pass in Pass::ALL {
            let run = backbone(&format!("--strengthen {pass}")).exits(status);
            assert!(run.json()["domains"] == expected, "{file} {pass}");
            assert!(!file.contains("automotive01") || !run.stderr.contains("budget"), "{pass}");
        }
    }
}
