//! Each global constraint against its definition, and alike from a model file, Rust and XCSP3.

use crate::support::{self, Rng, for_seeds, reference::listed};
use gacc::{
    Bundle, CompileOptions, Model, ModelBuilder, ReadOptions, Rule, RuleArgument, Search, SolveOptions,
    Status, Value,
};
use serde_json::{Value as Json, json};
use std::collections::BTreeSet;

/// The cells of `x`, which are over `0..CELLS - 1`.
const CELLS: usize = 5;

/// A cell of `x`, or an integer.
#[derive(Clone, Copy)]
enum Term {
    Cell(usize),
    Number(i64),
}

impl Term {
    fn on(self, x: &[i64]) -> i64 {
        match self {
            Term::Cell(cell) => x[cell],
            Term::Number(number) => number,
        }
    }

    fn json(self) -> Json {
        match self {
            Term::Cell(cell) => format!("x[{cell}]").into(),
            Term::Number(number) => number.into(),
        }
    }
}

fn json_of(terms: &[Term]) -> Json {
    terms.iter().map(|term| term.json()).collect()
}

fn xml(terms: &[Term]) -> String {
    Vec::from_iter(terms.iter().map(|term| term.json().to_string().replace('"', ""))).join(" ")
}

fn values(terms: &[Term], x: &[i64]) -> Vec<i64> {
    terms.iter().map(|term| term.on(x)).collect()
}

type Predicate = Box<dyn Fn(&[i64]) -> bool>;

struct Drawn {
    key: &'static str,
    scope: Vec<Term>,
    arguments: Json,
    /// `None` where XCSP3 has no one constraint for it.
    xcsp: Option<String>,
    holds: Predicate,
}

fn drawn(
    key: &'static str,
    scope: &[Term],
    arguments: Json,
    xcsp: impl Into<Option<String>>,
    holds: impl Fn(&[i64]) -> bool + 'static,
) -> Drawn {
    Drawn { key, scope: scope.to_vec(), arguments, xcsp: xcsp.into(), holds: Box::new(holds) }
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items
        .iter()
        .enumerate()
        .flat_map(move |(place, second)| items[..place].iter().map(move |first| (first, second)))
}

const KINDS: usize = 15;

fn draw(rng: &mut Rng, kind: usize) -> Drawn {
    let (length, flag, small) = (rng.usize(2..5), rng.bool(), rng.i64(0..3));
    let scope = Vec::from_iter(rng.choose_multiple(0..CELLS, length).into_iter().map(Term::Cell));
    let mut terms = |count: usize| {
        let term = |_| if rng.bool() { Term::Cell(rng.usize(..CELLS)) } else { Term::Number(rng.i64(0..4)) };
        Vec::from_iter((0..count).map(term))
    };
    let (a, b, c, [k, l]) = (terms(length), terms(length), terms(length), terms(2)[..].try_into().unwrap());
    let (k, l): (Term, Term) = (k, l);
    let (s, list, order) =
        (scope.clone(), format!("<list> {} </list>", xml(&scope)), if flag { "lt" } else { "le" });
    let tag = |name: &str, inside: String| format!("<{name}> {inside} </{name}>");
    let terms_in = |name: &str, terms: &[Term]| tag(name, xml(terms));
    let condition = |operator: &str, term| tag("condition", format!("({operator},{})", xml(&[term])));
    match kind {
        0 => drawn(
            "all_different",
            &scope,
            json!({ "except": [small] }),
            tag("allDifferent", list + &tag("except", small.to_string())),
            move |x| pairs(&values(&s, x)).all(|(first, second)| first != second || *first == small),
        ),
        1 => drawn(
            "all_equal",
            &scope,
            json!({ "except": [small] }),
            tag("allEqual", list + &tag("except", small.to_string())),
            move |x| {
                BTreeSet::from_iter(values(&s, x).into_iter().filter(|&value| value != small)).len() <= 1
            },
        ),
        2 => {
            let (bins, key) = (terms_in("list", &scope), if flag { "loads" } else { "limits" });
            let xcsp = tag("binPacking", bins + &terms_in("sizes", &a) + &terms_in(key, &b));
            let arguments = json!({ "bins": json_of(&s), "sizes": json_of(&a), if flag { "loads" } else { "capacities" }: json_of(&b) });
            drawn("bin_packing", &[], arguments, xcsp, move |x| {
                let load = |bin| {
                    s.iter()
                        .zip(&a)
                        .filter(|(item, _)| item.on(x) == bin)
                        .map(|(_, size)| size.on(x))
                        .sum::<i64>()
                };
                s.iter().all(|item| item.on(x) < b.len() as i64)
                    && (0..)
                        .zip(values(&b, x))
                        .all(|(bin, limit)| load(bin) == limit || !flag && load(bin) < limit)
            })
        }
        3 => {
            let inside =
                format!("{list}<values closed='{flag}'> {small} 3 </values>{}", terms_in("occurs", &[k, l]));
            let arguments = json!({ "values": [small, 3], "counts": json_of(&[k, l]), "closed": flag });
            drawn("cardinality", &scope, arguments, tag("cardinality", inside), move |x| {
                let count = |value| values(&s, x).into_iter().filter(|&taken| taken == value).count() as i64;
                count(small) == k.on(x)
                    && count(3) == l.on(x)
                    && (!flag || count(small) + count(3) == s.len() as i64)
            })
        }
        4 => drawn(
            "circuit",
            &scope,
            if flag { json!({ "skips": true }) } else { json!(true) },
            flag.then(|| tag("circuit", list)),
            move |x| {
                let next = Vec::from_iter(values(&s, x).into_iter().map(|node| node as usize));
                let nodes = BTreeSet::from_iter((0..next.len()).filter(|&node| !flag || next[node] != node));
                let walk = Vec::from_iter(
                    std::iter::successors(nodes.first().copied(), |&node| next.get(node).copied())
                        .take(nodes.len() + 1),
                );
                nodes.len() > 1
                    && walk.get(nodes.len()) == nodes.first()
                    && BTreeSet::from_iter(walk) == nodes
            },
        ),
        5 => {
            let inside = terms_in("origins", &s)
                + &terms_in("lengths", &a)
                + &terms_in("heights", &b)
                + &condition("le", k);
            let arguments = json!({ "starts": json_of(&s), "durations": json_of(&a), "demands": json_of(&b), "capacity": k.json() });
            drawn("cumulative", &[], arguments, tag("cumulative", inside), move |x| {
                let runs = |task: usize, time| (s[task].on(x)..s[task].on(x) + a[task].on(x)).contains(&time);
                (0..8).all(|time| {
                    (0..s.len()).filter(|&task| runs(task, time)).map(|task| b[task].on(x)).sum::<i64>()
                        <= k.on(x)
                })
            })
        }
        6 => {
            let inside = format!(
                "<list startIndex='{small}'> {} </list>{}{}",
                xml(&a),
                terms_in("index", &s[..1]),
                terms_in("value", &[k])
            );
            let arguments =
                json!({ "list": json_of(&a), "index": s[0].json(), "value": k.json(), "first": small });
            drawn("element", &[], arguments, tag("element", inside), move |x| {
                usize::try_from(s[0].on(x) - small)
                    .ok()
                    .and_then(|index| a.get(index))
                    .is_some_and(|entry| entry.on(x) == k.on(x))
            })
        }
        7 => {
            let arguments =
                json!({ "matrix": [json_of(&a), json_of(&b)], "index": json_of(&s[..2]), "value": k.json() });
            drawn("element", &[], arguments, None, move |x| {
                [&a, &b]
                    .get(s[0].on(x) as usize)
                    .and_then(|row| row.get(s[1].on(x) as usize))
                    .is_some_and(|entry| entry.on(x) == k.on(x))
            })
        }
        8 => {
            let xcsp = tag("channel", list + &terms_in("list", &a));
            drawn("inverse", &[], json!({ "lists": [json_of(&s), json_of(&a)] }), xcsp, move |x| {
                let points_back = |from: &[Term], to: &[Term]| {
                    (0..).zip(from).all(|(index, term)| {
                        to.get(term.on(x) as usize).is_some_and(|back| back.on(x) == index)
                    })
                };
                points_back(&s, &a) && points_back(&a, &s)
            })
        }
        9 => {
            let inside =
                [&s, &a, &b].map(|terms| terms_in("list", terms)).concat() + &tag("operator", order.into());
            drawn(
                "lex",
                &[],
                json!({ "lists": [json_of(&s), json_of(&a), json_of(&b)], "strict": flag }),
                tag("lex", inside),
                move |x| {
                    [&s, &a, &b]
                        .map(|terms| values(terms, x))
                        .is_sorted_by(|low, high| low < high || !flag && low == high)
                },
            )
        }
        10 => {
            let xcsp = tag(
                "nValues",
                list + &tag("except", small.to_string()) + &condition(if flag { "eq" } else { "ge" }, k),
            );
            drawn(
                "n_values",
                &scope,
                json!({ if flag { "count" } else { "min" }: k.json(), "except": small }),
                xcsp,
                move |x| {
                    let count = BTreeSet::from_iter(values(&s, x).into_iter().filter(|&value| value != small))
                        .len() as i64;
                    count == k.on(x) || !flag && count > k.on(x)
                },
            )
        }
        11 => {
            let xcsp = format!(
                "<noOverlap zeroIgnored='{}'>{}{}</noOverlap>",
                !flag,
                terms_in("origins", &s),
                terms_in("lengths", &a)
            );
            drawn(
                "no_overlap",
                &[],
                json!({ "starts": json_of(&s), "durations": json_of(&a), "strict": flag }),
                xcsp,
                move |x| {
                    let tasks = Vec::from_iter(
                        s.iter()
                            .zip(&a)
                            .map(|(start, length)| start.on(x)..start.on(x) + length.on(x))
                            .filter(|task| flag || !task.is_empty()),
                    );
                    pairs(&tasks)
                        .all(|(first, second)| first.end <= second.start || second.end <= first.start)
                },
            )
        }
        12 => {
            let rows = |first: &[Term], second: &[Term]| {
                Json::from_iter(first.iter().zip(second).map(|(&x, &y)| json_of(&[x, y])))
            };
            drawn(
                "no_overlap",
                &[],
                json!({ "corners": rows(&s, &a), "sizes": rows(&b, &c) }),
                None,
                move |x| {
                    let span = |start: Term, length: Term| start.on(x)..start.on(x) + length.on(x);
                    let squares = (0..s.len()).flat_map(|item| {
                        let rows = span(a[item], c[item]);
                        span(s[item], b[item])
                            .flat_map(move |column| rows.clone().map(move |row| (column, row)))
                    });
                    BTreeSet::from_iter(squares.clone()).len() == squares.count()
                },
            )
        }
        13 => {
            let xcsp = tag("ordered", list + &terms_in("lengths", &a[1..]) + &tag("operator", order.into()));
            drawn("ordered", &scope, json!({ "gaps": json_of(&a[1..]), "strict": flag }), xcsp, move |x| {
                (1..s.len())
                    .all(|place| s[place - 1].on(x) + a[place].on(x) + i64::from(flag) <= s[place].on(x))
            })
        }
        _ => {
            let xcsp = tag("precedence", format!("{list}<values covered='{flag}'> 3 {small} </values>"));
            drawn("precedence", &scope, json!({ "values": [3, small], "covered": flag }), xcsp, move |x| {
                let first = |value| values(&s, x).iter().position(|&taken| taken == value);
                first(small).map_or(!flag, |later| first(3).is_some_and(|earlier| earlier < later))
            })
        }
    }
}

fn as_argument(json: &Json) -> RuleArgument {
    match json {
        Json::Array(items) => Vec::from_iter(items.iter().map(as_argument)).into(),
        Json::Bool(truth) => (*truth).into(),
        Json::String(text) => text.as_str().into(),
        number => number.as_i64().unwrap().into(),
    }
}

impl Drawn {
    fn in_a_file(&self, condition: Option<(&str, &str)>) -> Model {
        let mut constraint = json!({ self.key: self.arguments });
        self.scope.first().into_iter().for_each(|_| constraint["scope"] = json_of(&self.scope));
        condition.into_iter().for_each(|(link, condition)| constraint[link] = condition.into());
        let variables = json!({ "x": { "values": format!("0..{}", CELLS - 2), "shape": [CELLS] } });
        support::parse("m.json", &json!({ "variables": variables, "constraints": [constraint] }).to_string())
    }

    fn in_rust(&self, condition: Option<(&str, &str)>) -> Model {
        let mut builder = ModelBuilder::new();
        let x = builder.array("x", &[CELLS], 0..CELLS as i64 - 1).unwrap();
        let arguments = self.arguments.as_object().into_iter().flatten();
        let rule =
            arguments.fold(Rule::kind(self.key), |rule, (key, json)| rule.with(key, as_argument(json)));
        let rule = condition
            .into_iter()
            .fold(rule, |rule, (link, text)| if link == "iff" { rule.iff(text) } else { rule.when(text) });
        let cells = Vec::from_iter(0..CELLS as i64);
        builder
            .post(&rule, &Vec::from_iter(self.scope.iter().map(|term| x[term.on(&cells) as usize])))
            .unwrap();
        builder.finish()
    }
}

fn number(value: &Value) -> i64 {
    value.to_string().parse().unwrap()
}

fn clauses(bundle: &Bundle) -> usize {
    bundle.relations().iter().map(|relation| relation.clauses * relation.uses).sum()
}

#[test]
fn every_kind_has_its_solutions_and_one_size_in_every_front_end() {
    let (mut round, mut splitting) = (0, BTreeSet::new());
    let all = support::reference::tuples(&vec![Vec::from_iter((0..CELLS as i64 - 1).map(Value::Int)); CELLS]);
    for_seeds(10 * KINDS as u32, |rng| {
        round += 1;
        let constraint = draw(rng, round % KINDS);
        let link = rng.choice([None, None, Some("when"), Some("iff")]).unwrap();
        let is_solution = |tuple: &&Vec<Value>| {
            let x = Vec::from_iter(tuple.iter().map(number));
            let (holds, is_on) = ((constraint.holds)(&x), x[0] < x[1]);
            link.map_or(holds, |link| if link == "iff" { holds == is_on } else { holds || !is_on })
        };
        let mut wanted = Vec::from_iter(all.iter().filter(is_solution).cloned());
        wanted.sort();
        splitting
            .extend((link.is_none() && (1..all.len()).contains(&wanted.len())).then_some(constraint.key));
        let condition = link.map(|link| (link, "x[0] < x[1]"));
        let xcsp = constraint.xcsp.iter().filter(|_| link.is_none()).map(|text| {
            let variables = format!("<variables><array id='x' size='[{CELLS}]'> 0..{} </array></variables>", CELLS - 2);
            support::parse("i.xml", &format!("<instance format='XCSP3' type='CSP'>{variables}<constraints>{text}</constraints></instance>"))
        });
        let (model, options) = (constraint.in_a_file(condition), CompileOptions::default());
        let (bundle, what) = (
            support::compile(&model, &options),
            format!("{} {} {link:?}", constraint.key, constraint.arguments),
        );
        assert_eq!(listed(&bundle, &[], Search::Plain), wanted, "{what}");
        assert!(
            gacc::verify(&model, &bundle, &Default::default()).unwrap().status() <= Status::Sampled,
            "{what}"
        );
        for other in
            xcsp.chain([constraint.in_rust(condition)]).map(|other| support::compile(&other, &options))
        {
            assert_eq!(
                (clauses(&other), support::count(&other)),
                (clauses(&bundle), wanted.len() as u128),
                "{what}"
            );
        }
    });
    assert_eq!(splitting.len(), 13, "{splitting:?}");
}

#[test]
fn a_schedule_too_large_to_unroll_is_reified_both_ways() {
    let text = "variables = { s = { values = '0..30', shape = [10] }, fits = 'bool' }\n[[constraints]]\niff = 'fits'\n\
        cumulative = { starts = 's', durations = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], demands = 2, capacity = 5 }";
    let bundle = support::compile(&support::parse("m.toml", text), &CompileOptions::default());
    for (choices, fits) in
        [(&["fits=1"][..], true), (&["fits=0"], false), (&["s[7]=3", "s[8]=4", "s[9]=5"], false)]
    {
        let choices = Vec::from_iter(choices.iter().map(|choice| bundle.parse_choice(choice).unwrap()));
        let solution = gacc::solve(&bundle, &choices, &SolveOptions::default()).unwrap().solution.unwrap();
        let x = Vec::from_iter(solution.iter().map(|(_, value)| number(value)));
        let running =
            |time| (0..10).filter(|&task| (x[task]..=x[task] + task as i64).contains(&time)).count();
        assert_eq!(((0..41).all(|time| running(time) <= 2), x[10]), (fits, fits.into()));
    }
}

#[test]
fn arguments_may_be_slices_expressions_and_places_of_each_scope() {
    let count = |constraint: &str| {
        let text = format!(
            "variables = {{ m = {{ values = '0..2', shape = [2, 2] }}, c = ['red', 'blue'] }}\n[[constraints]]\n{constraint}"
        );
        support::count(&support::compile(&support::parse("m.toml", &text), &CompileOptions::default()))
    };
    assert_eq!(count("lex = { lists = 'm', strict = true }"), 36 * 2);
    assert_eq!(count("lex = { lists = [['m[0][0] + 1', 0], 'm[1][]'] }"), (6 + 3) * 3 * 2);
    assert_eq!(
        count("scopes = ['m[0][]', 'm[1][]']\nelement = { list = [2, 0], index = '$0', value = '$1' }"),
        2 * 2 * 2
    );
    assert_eq!(
        count("element = { list = ['\"red\"', '\"red\"', '\"blue\"'], index = 'm[0][0]', value = 'c' }"),
        81
    );
    assert_eq!(count("scope = 'm[0][0]'\ncircuit = true"), 27 * 2);
    let rest = Rule::kind("sequence")
        .with("values", 1)
        .with("windows", [RuleArgument::table([("from", 0), ("to", 1), ("max", 1)])]);
    let swap = Rule::kind("lex").with("lists", [["$2"], ["$0"]]);
    for (rule, columns) in [(rest, 3), (swap, 4)] {
        let relation =
            gacc::compile_relation(&rule, vec![0..=1; columns], &CompileOptions::default()).unwrap();
        assert_eq!((relation.columns().len(), relation.strength()), (columns, gacc::Strength::Gac));
    }
}

#[test]
fn a_fault_in_the_arguments_is_named_and_leaves_nothing_behind() {
    for (constraint, wanted) in [
        (
            "cumulative = { starts = 'x', durations = [1, 2], demands = 1, capacity = 1 }",
            "`durations` has a list of 2, where one of 3",
        ),
        ("cumulative = { starts = 'x', durations = 1, demands = 1 }", "the key `capacity` is missing"),
        ("cumulative = { start = 'x' }", "did you mean `starts`?"),
        ("circuit = true", "has no `scope`"),
        ("circuit = 'x'", "the variables go under `scope`"),
        ("lex = { lists = ['x', 'y'] }", "no variable `y`"),
        ("lex = { lists = ['x', 'x[0..3]'] }", "indices run from 0 to 2"),
        ("lex = { lists = 'x', strict = 1 }", "`true` or `false`"),
        ("element = { list = [], index = 0, value = 1 }", "no entry"),
        ("scope = 'x'\nn_values = { count = 1, min = 1 }", "either `count`"),
        ("scope = 'x'\nlex = { lists = [[1], [2]] }\nordered = true", "cannot stand beside"),
    ] {
        let text = format!("variables.x = {{ values = '0..2', shape = [3] }}\n[[constraints]]\n{constraint}");
        let error = Model::parse("m.toml", text.as_bytes(), &ReadOptions::default()).unwrap_err();
        assert!(error.to_string().contains(wanted) && error.line() >= Some(2), "{error}");
    }
    let mut builder = ModelBuilder::new();
    let x = builder.array("x", &[3], 0..=2).unwrap();
    assert!(builder.post(&Rule::kind("cumulativ"), &x).unwrap_err().to_string().contains("`cumulative`"));
    // The first part is stated before the limit is met.
    let wide = Rule::kind("bin_packing")
        .with("bins", vec![x[0]; 4000])
        .with("sizes", 1)
        .with("capacities", vec![1; 4000]);
    assert_eq!(builder.post(&wide, &[]).unwrap_err().kind(), gacc::ErrorKind::Limit);
    builder.post(&Rule::kind("all_equal"), &x).unwrap();
    assert_eq!(support::count(&support::compile(&builder.finish(), &CompileOptions::default())), 3);
}

#[test]
fn an_item_may_have_a_fixed_bin() {
    // The two free items fill a bin each, and fit beside the fixed one only if it is small.
    for (bin, size, wanted) in [(1, 1, 6), (1, 2, 2), (7, 3, 6), (7, 4, 0)] {
        let text = format!(
            "variables.x = {{ values = '0..2', shape = [2] }}\n[[constraints]]\n\
            bin_packing = {{ bins = ['x[0]', {bin}, 'x[1]'], sizes = [2, {size}, 2], capacity = 3 }}"
        );
        let model = Model::parse("m.toml", text.as_bytes(), &ReadOptions::default()).unwrap();
        assert_eq!(support::count(&support::compile(&model, &CompileOptions::default())), wanted, "{text}");
    }
}
