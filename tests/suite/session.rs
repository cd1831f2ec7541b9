//! Random sequences of calls on a session, against a reference that starts from scratch each time.

use crate::support::{
    self, Rng, for_seeds, random,
    reference::{Case, Constraint, Domains, listed, to_json, tuples, values},
};
use gacc::{
    Bundle, Checkpoint, Choice, Encoding, Explanation, Level, Search, Session, SessionError, Value,
    ValueIndex,
};
use std::{collections::BTreeSet, rc::Rc};

fn expected(case: &Case, level: Level, choices: &[Choice]) -> Option<Domains> {
    let start = case.after(choices);
    match level {
        Level::Unit => case.gac(&start),
        Level::Probe => case.singleton_gac(&start),
        _ => case.complete(&start),
    }
}

/// The choices named give the removal (or conflict) with the constraints named, and each is needed.
fn check_explanation(
    case: &Case,
    level: Level,
    made: &[Choice],
    about: Option<Choice>,
    explanation: &Explanation,
) {
    let shows = |case: &Case, choices: &[Choice]| {
        let lacks = |domains: Domains, about: Choice| {
            !domains[about.variable().index()]
                .contains(&case.domains[about.variable().index()][about.value().index()])
        };
        expected(case, level, choices).is_none_or(|domains| about.is_some_and(|about| lacks(domains, about)))
    };
    let blamed = &explanation.choices;
    assert!(blamed.iter().all(|choice| made.contains(choice)));
    let named = case.only(|index| explanation.constraints.contains(&format!("c{index}")));
    assert_eq!(named.constraints.len(), explanation.constraints.len());
    assert!(shows(&named, blamed), "{explanation:?}\n{}", case.text());
    assert!(
        (0..blamed.len()).all(|out| !shows(case, &[&blamed[..out], &blamed[out + 1..]].concat())),
        "{explanation:?}"
    );
}

/// `session` is fresh, and propagates each constraint of `case` to GAC.
pub fn replay(case: &Case, bundle: &Bundle, mut session: Session, rng: &mut Rng) {
    let (mut level, mut made) = (Level::Unit, Vec::new());
    let mut checkpoints: Vec<(Checkpoint, Vec<Choice>)> = vec![(session.checkpoint(), Vec::new())];
    for _ in 0..30 {
        let (choice, was_in_conflict) = (random::choice(rng, bundle), session.in_conflict());
        let outcome = match rng.u8(..12) {
            0..4 if was_in_conflict => {
                assert_eq!(session.choose(choice), Err(SessionError::InConflict));
                continue;
            }
            0..4 => {
                made.push(choice);
                session.choose(choice)
            }
            4 => {
                checkpoints.push((session.checkpoint(), made.clone()));
                continue;
            }
            5 | 6 => {
                let (checkpoint, then) = &checkpoints[rng.usize(..checkpoints.len())];
                let outcome = session.roll_back(*checkpoint);
                // With two values, `x=a` and `x!=b` are one choice, so compare what they leave.
                let alike = |(a, b): (&Choice, &Choice)| {
                    case.after(&[*a]) == case.after(&[*b]) && a.variable() == b.variable()
                };
                if then.len() > made.len() || !then.iter().zip(&made).all(alike) {
                    assert_eq!(outcome, Err(SessionError::StaleCheckpoint));
                    continue;
                }
                made.truncate(then.len());
                outcome
            }
            7 | 8 if !made.is_empty() => {
                let undone = made[rng.usize(..made.len())];
                made.retain(|&choice| choice != undone);
                session.retract(undone)
            }
            9 => {
                level = [Level::Unit, Level::Probe, Level::Complete][rng.usize(..3)];
                session.set_level(level)
            }
            10 => {
                let solutions = case.solutions(&case.after(&made));
                assert!(
                    session
                        .solve()
                        .map_or(solutions.is_empty(), |solution| solutions.contains(&values(&solution)))
                );
                continue;
            }
            _ => {
                if let Some(explanation) = session.why_conflict() {
                    check_explanation(case, level, &made, None, &explanation);
                } else if let Some(explanation) =
                    session.why_removed(choice.variable(), choice.value()).unwrap()
                {
                    check_explanation(case, level, &made, Some(choice), &explanation);
                } else {
                    assert_eq!(session.contains(choice.variable(), choice.value()), Ok(true));
                }
                continue;
            }
        };
        let domains = expected(case, level, &made);
        assert_eq!(
            outcome,
            if domains.is_some() { Ok(()) } else { Err(SessionError::Conflict) },
            "{}",
            case.text()
        );
        assert_eq!(support::domains(bundle, &session), domains, "{level:?}\n{}", case.text());
        assert_eq!(session.choices(), made);
    }
}

#[test]
fn calls_in_any_order_agree_with_the_reference() {
    for encoding in [None, Some(Encoding::Str), Some(Encoding::Tuple)] {
        for_seeds(150, |rng| {
            let case = random::case(rng);
            let bundle = support::compile(&case.model(), &support::options(encoding));
            replay(&case, &bundle, Session::new(&bundle), rng);
        });
    }
}

#[test]
fn the_three_levels_differ_on_odd_cycles_and_pigeons() {
    let left = |variables: usize, highest: usize, level| {
        let pairs = (0..variables)
            .flat_map(|a| (0..a).map(move |b| format!("[[constraints]]\nexpr = 'x[{a}] != x[{b}]'\n")));
        let bundle = support::compile_toml(
            &format!(
                "[variables]\nx = {{ values = '1..{highest}', shape = [{variables}] }}\n{}",
                pairs.collect::<String>()
            ),
            None,
        );
        let mut session = Session::new(&bundle);
        session
            .set_level(level)
            .and_then(|()| session.values_left())
            .map_err(|_| session.why_conflict().unwrap().constraints.len())
    };
    assert_eq!([Level::Unit, Level::Probe].map(|level| left(3, 2, level)), [Ok(6), Err(3)]);
    assert_eq!([Level::Probe, Level::Complete].map(|level| left(4, 3, level)), [Ok(12), Err(6)]);
}

#[test]
fn misuse_is_an_error_value() {
    let bundle =
        support::compile_toml("[variables]\nx = '0..2'\ny = '0..2'\n[[constraints]]\nexpr = 'x < y'", None);
    let other = support::compile_toml("[variables]\nx = '0..5'\nb = 'bool'\nc = 'bool'", None);
    let (x, y) = (bundle.variable("x").unwrap(), bundle.variable("y").unwrap());
    let mut session = Session::new(&bundle);
    for foreign in other.variables() {
        assert_eq!(session.assign(foreign, 0), Err(SessionError::ForeignVariable));
        assert_eq!(session.choose(other.choice(foreign, 0).unwrap()), Err(SessionError::ForeignVariable));
        assert_eq!(session.value(foreign), Err(SessionError::ForeignVariable));
        assert_eq!((bundle.name(foreign), session.solve().unwrap().value(foreign)), (None, None));
    }
    assert_eq!(session.assign(x, "red"), Err(SessionError::UnknownValue));
    assert_eq!(session.assign(x, ValueIndex::new(3)), Err(SessionError::UnknownValue));
    assert_eq!(session.retract(bundle.choice(x, 0).unwrap()), Err(SessionError::NotChosen));

    let root = session.checkpoint();
    session.assign(x, 0).unwrap();
    let stale = session.checkpoint();
    session.roll_back(root).unwrap();
    session.assign(x, 1).unwrap();
    assert_eq!(session.roll_back(stale), Err(SessionError::StaleCheckpoint));
    assert_eq!(session.assign(y, 1), Err(SessionError::Conflict));
    assert_eq!(session.assign(y, 2), Err(SessionError::InConflict));
    assert_eq!(session.values_left(), Err(SessionError::InConflict));
    session.retract(bundle.choice(x, 1).unwrap()).unwrap();
    assert_eq!(session.value(x), Ok(Some(&0.into())));
}

#[test]
fn one_bundle_serves_many_threads() {
    let bundle = support::compile_toml(
        "[variables]\nx = '0..7'\ny = '0..7'\n[[constraints]]\nexpr = 'x + y == 7'",
        None,
    );
    let (x, y) = (bundle.variable("x").unwrap(), bundle.variable("y").unwrap());
    std::thread::scope(|scope| {
        for value in 0..8 {
            let mut session = Session::new(&bundle);
            scope.spawn(move || {
                assert_eq!(
                    session.assign(x, value).and_then(|()| session.value(y)),
                    Ok(Some(&(7 - value).into()))
                )
            });
        }
    });
}

/// Domains this large put the runtime's bit masks to work.
#[test]
fn large_domains_propagate_explain_and_learn_rightly() {
    for_seeds(12, |rng| {
        let domains: Domains = [90, 70, 3].map(|size| (0..size).map(Value::Int).collect()).into();
        let mut table = |a: usize, b: usize, density: f64| {
            let rows: BTreeSet<_> = tuples(&[domains[a].clone(), domains[b].clone()])
                .into_iter()
                .filter(|_| rng.f64() < density)
                .collect();
            let listed: serde_json::Value =
                rows.iter().map(|row| row.iter().map(to_json).collect::<Vec<_>>()).collect();
            Constraint {
                scope: vec![a, b],
                keys: serde_json::json!({ "allowed": listed }),
                allows: Rc::new(move |tuple| rows.contains(tuple)),
            }
        };
        let constraints =
            vec![table(0, 1, 0.4), table(1, 0, 0.4), table(0, 1, 0.4), table(0, 2, 0.4), table(2, 1, 0.4)];
        let case = Case { constraints, domains };
        let bundle = support::compile(&case.model(), &support::options(Some(Encoding::Support)));
        assert_eq!(listed(&bundle, &[], Search::Learning), case.solutions(&case.domains));

        let mut session = Session::new(&bundle);
        while !session.in_conflict() {
            let open = |choice: &Choice| {
                !choice.assigns() && session.contains(choice.variable(), choice.value()) == Ok(true)
            };
            let choice = std::iter::repeat_with(|| random::choice(rng, &bundle)).find(open).unwrap();
            _ = session.choose(choice);
            if session.in_conflict() || rng.u8(..4) == 0 {
                assert_eq!(
                    support::domains(&bundle, &session),
                    expected(&case, Level::Unit, session.choices())
                );
            }
        }
        check_explanation(&case, Level::Unit, session.choices(), None, &session.why_conflict().unwrap());
    });
}
