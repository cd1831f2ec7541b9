//! The global constraints and objectives of XCSP3-core, against their definitions on every tuple.

use crate::support::{self, Rng, for_seeds};
use gacc::{CompileOptions, Search, SolveOptions, Value};
use std::{collections::BTreeSet, ops::ControlFlow};

fn instance(domains: &[Vec<i64>], body: &str) -> gacc::Bundle {
    let variables: String = domains
        .iter()
        .zip(0..)
        .map(|(domain, place)| format!("<var id='x{place}'> {} </var>", words(domain)))
        .collect();
    let text =
        format!("<instance format='XCSP3' type='CSP'><variables>{variables}</variables>{body}</instance>");
    let model = support::parse("i.xml", &text);
    assert_eq!(model.warnings(), [""; 0], "{text}");
    support::compile(&model, &CompileOptions::default())
}

fn words(items: &[impl ToString]) -> String {
    Vec::from_iter(items.iter().map(ToString::to_string)).join(" ")
}

fn names(places: std::ops::Range<usize>) -> String {
    words(&Vec::from_iter(places.map(|place| format!("x{place}"))))
}

fn tuples(domains: &[Vec<i64>]) -> Vec<Vec<i64>> {
    let values =
        Vec::from_iter(domains.iter().map(|domain| domain.iter().copied().map(Value::Int).collect()));
    support::reference::tuples(&values).iter().map(|tuple| numbers(tuple)).collect()
}

fn numbers(values: &[Value]) -> Vec<i64> {
    values.iter().map(|value| value.to_string().parse().unwrap()).collect()
}

fn check(domains: &[Vec<i64>], constraint: &str, holds: impl Fn(&[i64]) -> bool) {
    let bundle = instance(domains, &format!("<constraints>{constraint}</constraints>"));
    let found = BTreeSet::from_iter(
        support::reference::listed(&bundle, &[], Search::Learning).iter().map(|tuple| numbers(tuple)),
    );
    assert_eq!(
        found,
        tuples(domains).into_iter().filter(|tuple| holds(tuple)).collect(),
        "{constraint} on {domains:?}"
    );
}

/// Each has most of `0..size`.
fn domains(rng: &mut Rng, count: usize, size: i64) -> Vec<Vec<i64>> {
    let domain = |_| {
        let kept = rng.i64(0..size);
        (0..size).filter(|&value| value == kept || rng.u8(..5) < 4).collect()
    };
    (0..count).map(domain).collect()
}

fn constants(rng: &mut Rng, count: usize, most: i64) -> Vec<i64> {
    (0..count).map(|_| rng.i64(0..=most)).collect()
}

fn condition(rng: &mut Rng, most: i64) -> (String, impl Fn(i64) -> bool + use<>) {
    let (kind, bound) = (rng.usize(..6), rng.i64(0..=most));
    let holds = move |value: i64| {
        [value <= bound, value < bound, value >= bound, value > bound, value == bound, value != bound][kind]
    };
    (format!("<condition> ({},{bound}) </condition>", ["le", "lt", "ge", "gt", "eq", "ne"][kind]), holds)
}

#[test]
fn n_values() {
    for_seeds(40, |rng| {
        let (mut domains, (condition, holds), except) = (domains(rng, 5, 4), condition(rng, 4), rng.bool());
        domains[0].extend(rng.bool().then_some(900));
        let excepted = if except { "<except> 0 </except>" } else { "" };
        check(
            &domains,
            &format!("<nValues><list> {} </list>{excepted}{condition}</nValues>", names(0..5)),
            |x| holds(BTreeSet::from_iter(x.iter().filter(|&&value| value != 0 || !except)).len() as i64),
        );
    });
}

#[test]
fn precedence() {
    for_seeds(40, |rng| {
        let (domains, count, is_covered) = (domains(rng, 4, 5), rng.usize(2..6), rng.bool());
        let follows = |x: &[i64], values: &[i64]| {
            let first = |value: &i64| x.iter().position(|taken| taken == value);
            values.windows(2).all(|pair| {
                first(&pair[1]).is_none_or(|later| first(&pair[0]).is_some_and(|earlier| earlier < later))
            })
        };
        let (values, list) = (rng.choose_multiple(0..6, count), names(0..4));
        let constraint = format!(
            "<precedence><list> {list} </list><values covered='{is_covered}'> {} </values></precedence>",
            words(&values)
        );
        check(&domains, &constraint, |x| {
            follows(x, &values) && (!is_covered || values.iter().all(|value| x.contains(value)))
        });
        let all = Vec::from_iter(BTreeSet::from_iter(domains.concat()));
        check(&domains, &format!("<precedence> {list} </precedence>"), |x| follows(x, &all));
    });
}

#[test]
fn circuit() {
    for_seeds(12, |rng| {
        let (nodes, start, size) = (rng.usize(2..8), rng.i64(0..2), rng.i64(1..6));
        let domains = domains(rng, nodes, nodes as i64 + i64::from(nodes < 6));
        let length = |x: &[i64]| {
            let active = BTreeSet::from_iter((start..).zip(x).filter(|arc| arc.0 != *arc.1).map(|arc| arc.0));
            let (mut visited, mut at) = (BTreeSet::new(), *active.first()?);
            while visited.insert(at) {
                at = *x.get(usize::try_from(at - start).ok()?)?;
            }
            (visited == active && Some(&at) == active.first()).then_some(active.len() as i64)
        };
        let list = format!("<list startIndex='{start}'> {} </list>", names(0..nodes));
        match rng.bool() {
            true => check(&domains, &format!("<circuit>{list}</circuit>"), |x| length(x).is_some()),
            false => check(&domains, &format!("<circuit>{list}<size> {size} </size></circuit>"), |x| {
                length(x) == Some(size)
            }),
        }
    });
}

#[test]
fn no_overlap() {
    for_seeds(20, |rng| {
        let ([a, b, c], ignores_zero) = ([(); 3].map(|()| rng.i64(0..4)), rng.bool());
        let apart = |boxes: &[Vec<(i64, i64)>]| {
            let boxes = Vec::from_iter(
                boxes.iter().filter(|sides| !ignores_zero || sides.iter().all(|side| side.1 > 0)),
            );
            let misses = |(p, q): (&(i64, i64), &(i64, i64))| p.0 + p.1 <= q.0 || q.0 + q.1 <= p.0;
            (0..boxes.len()).all(|i| (0..i).all(|j| boxes[i].iter().zip(boxes[j]).any(misses)))
        };
        let stated = |origins: &str, lengths: String| {
            format!(
                "<noOverlap zeroIgnored='{ignores_zero}'><origins> {origins} </origins><lengths> {lengths} </lengths></noOverlap>"
            )
        };
        let tasks = [domains(rng, 3, 9), domains(rng, 1, 3)].concat();
        check(&tasks, &stated("x0 x1 x2", format!("{a} {b} x3")), |x| {
            apart(&[vec![(x[0], a)], vec![(x[1], b)], vec![(x[2], x[3])]])
        });
        check(&domains(rng, 5, 5), &stated("(x0,x1)(x2,x3)", format!("({a},{b})({c},x4)")), |x| {
            apart(&[vec![(x[0], a), (x[1], b)], vec![(x[2], c), (x[3], x[4])]])
        });
    });
}

#[test]
fn cumulative() {
    for_seeds(40, |rng| {
        let (mut domains, (condition, holds)) =
            ([domains(rng, 3, 6), domains(rng, 2, 3)].concat(), condition(rng, 5));
        // A long horizon is taken by tasks, and not by time.
        domains[0].extend(rng.bool().then_some(500_000));
        let (lengths, heights) = (constants(rng, 2, 3), constants(rng, 2, 3));
        let lists =
            format!("<lengths> {} x3 </lengths><heights> x4 {} </heights>", words(&lengths), words(&heights));
        check(
            &domains,
            &format!("<cumulative><origins> x0 x1 x2 </origins>{lists}{condition}</cumulative>"),
            |x| {
                let tasks =
                    [(x[0], lengths[0], x[4]), (x[1], lengths[1], heights[0]), (x[2], x[3], heights[1])];
                let load = |time: i64| {
                    tasks
                        .iter()
                        .filter(|task| (task.0..task.0 + task.1).contains(&time))
                        .map(|task| task.2)
                        .sum()
                };
                (-1..10).chain([500_000]).all(|time| holds(load(time)))
            },
        );
    });
}

#[test]
fn bin_packing() {
    for_seeds(20, |rng| {
        let (items, sizes, limits, (condition, holds)) =
            (domains(rng, 4, 3), constants(rng, 4, 4), constants(rng, 3, 8), condition(rng, 7));
        let load = |x: &[i64], bin: i64| {
            x.iter().zip(&sizes).filter(|item| *item.0 == bin).map(|item| item.1).sum::<i64>()
        };
        let stated = |rest: &str| {
            format!(
                "<binPacking><list> {} </list><sizes> {} </sizes>{rest}</binPacking>",
                names(0..4),
                words(&sizes)
            )
        };
        check(&items, &stated(&condition), |x| x.iter().all(|&bin| holds(load(x, bin))));
        check(&items, &stated(&format!("<limits> {} </limits>", words(&limits))), |x| {
            (0..).zip(&limits).all(|bin| load(x, bin.0) <= *bin.1)
        });
        check(&[items, domains(rng, 2, 9)].concat(), &stated("<loads> x4 x5 </loads>"), |x| {
            x[..4].iter().all(|&bin| bin < 2) && [load(x, 0), load(x, 1)] == x[4..]
        });
    });
}

#[test]
fn knapsack() {
    for_seeds(20, |rng| {
        let (weights, profits) = (constants(rng, 5, 9), constants(rng, 5, 9));
        let ((first, fits), (second, pays)) = (condition(rng, 40), condition(rng, 40));
        let lists = format!(
            "<weights> {} </weights>{first}<profits> {} </profits>{second}",
            words(&weights),
            words(&profits)
        );
        let total = |x: &[i64], factors: &[i64]| x.iter().zip(factors).map(|pair| pair.0 * pair.1).sum();
        check(
            &domains(rng, 5, 4),
            &format!("<knapsack><list> {} </list>{lists}</knapsack>", names(0..5)),
            |x| fits(total(x, &weights)) && pays(total(x, &profits)),
        );
    });
}

#[test]
fn every_form_of_objective() {
    for_seeds(40, |rng| {
        let (domains, factors) = (domains(rng, 4, 6), Vec::from_iter((0..4).map(|_| rng.i64(-3..5))));
        let (kind, way) = (rng.usize(..6), rng.choice(["minimize", "maximize"]).unwrap());
        let value = |x: &Vec<i64>| {
            let terms = x.iter().zip(&factors).map(|pair| pair.0 * pair.1);
            let ends = [terms.clone().min().unwrap(), terms.clone().max().unwrap()];
            [
                terms.clone().sum(),
                terms.clone().product(),
                ends[0],
                ends[1],
                BTreeSet::from_iter(terms).len() as i64,
                x[0] - x[1] * x[2],
            ][kind]
        };
        let objective = match ["sum", "product", "minimum", "maximum", "nValues"].get(kind) {
            Some(kind) => format!(
                "<{way} type='{kind}'><list> {} </list><coeffs> {} </coeffs></{way}>",
                names(0..4),
                words(&factors)
            ),
            None => format!("<{way}> sub(x0,mul(x1,x2)) </{way}>"),
        };
        let body = format!(
            "<constraints><allDifferent> x0 x1 x2 </allDifferent></constraints><objectives>{objective}</objectives>"
        );
        let values = tuples(&domains)
            .into_iter()
            .filter(|x| BTreeSet::from_iter(&x[..3]).len() == 3)
            .map(|x| value(&x));
        let (bundle, best) =
            (instance(&domains, &body), if way == "minimize" { values.min() } else { values.max() });
        let optimum =
            gacc::optimize(&bundle, &[], &SolveOptions::default(), |_, _| ControlFlow::Continue(())).unwrap();
        assert_eq!(optimum.best.map(|best| best.1), best, "{objective} on {domains:?}");
    });
}
