//! `compare`, against brute force. The papers' claims are tested in src/compare/claims.

use crate::support::{
    self, for_seeds,
    program::Folder,
    random,
    reference::{Case, Domains},
};
use gacc::{Consistency, Encoding, Ending, Method, Pass};
use serde_json::{Value as Json, json};

const TRIANGLE: &str = r#"
variables = { a = "1..3", b = "1..2", c = "1..2" }
constraints = [{ expr = "a != b" }, { expr = "a != c" }, { expr = "b != c" }]"#;

/// Compares after random choices, and checks each row for which `expected` has an answer.
fn check(
    rng: &mut crate::support::Rng,
    case: &Case,
    expected: impl Fn(&Method, &Domains) -> Option<Option<Domains>>,
) {
    let mut options = support::options(Some(Encoding::Layered));
    let bundle = support::compile(&case.model(), &options);
    let choices = random::choices(rng, &bundle, 2);
    let texts: Vec<String> = choices.iter().filter_map(|&choice| bundle.describe(choice)).collect();
    options.strengthen = vec![Pass::FailedLiteral];
    let comparison =
        gacc::compare(&case.model(), &texts.iter().map(String::as_str).collect::<Vec<_>>(), &options);
    let (comparison, start) = (comparison.unwrap(), case.after(&choices));
    let removed =
        |left: &Option<Domains>| comparison.values - left.iter().flatten().map(Vec::len).sum::<usize>();
    for row in &comparison.rows {
        assert!(row.removed <= Some(removed(&case.complete(&start))), "{row:?}");
        if let Some(left) = expected(&row.method, &start) {
            assert_eq!((row.removed, row.conflict), (Some(removed(&left)), left.is_none()), "{row:?}");
        }
    }
}

#[test]
fn gac_is_what_brute_force_finds_on_every_form() {
    for_seeds(200, |rng| {
        let case = random::case(rng);
        check(rng, &case, |method, start| {
            matches!(method, Method::Consistency(Consistency::Gac) | Method::Unit).then(|| case.gac(start))
        });
    });
}

#[test]
fn ac_and_sac_are_what_brute_force_finds_with_unary_and_repeated_scopes() {
    for_seeds(200, |rng| {
        let mut case = random::case(rng);
        let variables = case.domains.len();
        case.constraints.retain(|constraint| {
            constraint.scope.iter().collect::<std::collections::BTreeSet<_>>().len() == 2
        });
        let scope = random::scope(rng, variables, 1, 2);
        case.constraints.push(random::constraint(rng, &case.domains, scope));
        check(rng, &case, |method, start| match method {
            Method::Consistency(Consistency::Ac) => Some(case.gac(start)),
            Method::Consistency(Consistency::Sac) | Method::Probe => Some(case.singleton_gac(start)),
            _ => None,
        });
    });
}

fn row<'j>(table: &'j Json, encoding: Option<&str>, method: &str) -> &'j Json {
    let rows = table["rows"].as_array().unwrap();
    rows.iter().find(|row| row["encoding"] == json!(encoding) && row["method"] == method).unwrap()
}

#[test]
fn the_table_has_every_method_and_takes_choices() {
    let folder = Folder::with(&[("triangle.toml", TRIANGLE)]);
    let table = folder.gacc("compare triangle.toml --json").exits(0).json();
    assert_eq!(table["values"], 7);
    for (method, removed) in [("gac", 0), ("ac", 0), ("rpc", 2), ("pic", 2), ("acup", 2), ("sac", 2)] {
        assert_eq!(row(&table, None, method)["removed"], removed, "{method}");
    }
    for (method, removed) in [("unit", 0), ("probe", 2), ("failed-literal", 2), ("binres", 2), ("gsubs", 0)] {
        let row = row(&table, Some("support"), method);
        assert!(row["removed"] == removed && row["seconds"].is_number(), "{row}");
    }
    let chosen = folder.gacc("compare triangle.toml a=1 --json").exits(0).json();
    assert_eq!(row(&chosen, None, "ac")["conflict"], true);
    folder.gacc("compare triangle.toml a=9").fails(2, &["`a` has no value `9`"]);

    let line = "compare triangle.toml --no-times --encoding direct --strengthen krom,binres";
    let text = folder.gacc(line).exits(0).stdout;
    assert_eq!(text, folder.gacc(&format!("{line} --jobs 1")).stdout);
    assert!(text.lines().count() == 10 && text.contains("krom,binres"), "{text}");
}

#[test]
fn a_row_that_does_not_apply_says_why() {
    let folder = Folder::with_fixtures();
    let table = folder.gacc("compare fixtures/car.toml --json").exits(0).json();
    for (encoding, method, word) in [
        (None, "rpc", "`drive` has 3"),
        (Some("support"), "unit", "two variables"),
        (Some("str"), "esr", "no clauses"),
    ] {
        let row = row(&table, encoding, method);
        assert_eq!((&row["status"], &row["removed"]), (&json!("not-applicable"), &Json::Null));
        assert!(row["reason"].as_str().unwrap().contains(word), "{row}");
    }
    folder.gacc("compare fixtures/car.toml --encoding support").fails(2, &["cannot apply"]);
    folder.gacc("compare fixtures/car.toml --timeout 0").fails(3, &["time ran out"]);
}

#[test]
fn a_row_out_of_budget_says_so() {
    let text = r#"variables = { x = "0..59999", y = "0..59999" }
        constraints = [{ scope = ["x", "y"], forbidden = [[0, "*"]] }]"#;
    let mut options = support::options(Some(Encoding::Direct));
    (options.max_clauses, options.strengthen) = (0, vec![Pass::KromSubsumption]);
    let rows = gacc::compare(&support::parse("wide.toml", text), &[], &options).unwrap().rows;
    assert_eq!((&rows[0].ending, rows[0].removed), (&Ending::Fixpoint, Some(1)));
    assert!(rows[1..].iter().all(|row| row.ending == Ending::OutOfBudget), "{rows:?}");
}
