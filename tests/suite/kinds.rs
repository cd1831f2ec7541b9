//! Each global constraint against its definition, and alike from a model file, Rust, XCSP3 and FlatZinc.

use crate::minizinc::driver::{MiniZinc, with_solver};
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

/// How many of the terms take one of `wanted`.
fn taking(terms: &[Term], wanted: &[i64], x: &[i64]) -> i64 {
    terms.iter().filter(|term| wanted.contains(&term.on(x))).count() as i64
}

fn dot(terms: &[Term], factors: &[Term], x: &[i64]) -> i64 {
    terms.iter().zip(factors).map(|(term, factor)| term.on(x) * factor.on(x)).sum()
}

fn meets(found: i64, is_exact: bool, most: i64) -> bool {
    found == most || !is_exact && found < most
}

fn is_circuit(next: &[usize], skips: bool) -> bool {
    let nodes = BTreeSet::from_iter((0..next.len()).filter(|&node| !skips || next[node] != node));
    let walk = std::iter::successors(nodes.first().copied(), |&node| next.get(node).copied());
    let walk = Vec::from_iter(walk.take(nodes.len() + 1));
    nodes.len() > 1 && walk.get(nodes.len()) == nodes.first() && BTreeSet::from_iter(walk) == nodes
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items
        .iter()
        .enumerate()
        .flat_map(move |(place, second)| items[..place].iter().map(move |first| (first, second)))
}

/// Each kind's arguments in FlatZinc, where `*` marks lists of lists.
#[rustfmt::skip]
const SIGNATURES: &[(&str, &str)] = &[
    ("all_different", "scope except *matrix"),
    ("all_equal", "scope except"),
    ("among", "scope values min max"),
    ("bin_packing", "bins sizes capacity capacities loads first"),
    ("cardinality", "scope values counts min max closed"),
    ("channel", "scope index first"),
    ("circuit", "scope first skips size"),
    ("count", "scope values count min max"),
    ("cumulative", "starts durations demands capacity ends"),
    ("different_lists", "*lists *except"),
    ("element", "list index value first leftmost rightmost *matrix"),
    ("equal_lists", "*lists *except"),
    ("inverse", "list other first"),
    ("knapsack", "scope weights profits weight capacity profit min max"),
    ("lex", "*lists strict *matrix"),
    ("maximum", "scope value min max"),
    ("minimum", "scope value min max"),
    ("n_values", "scope count min max except"),
    ("no_overlap", "starts durations strict *corners *sizes"),
    ("ordered", "scope strict gaps"),
    ("precedence", "scope values covered"),
    ("sequence", "scope values width min max *windows"),
    ("sum", "scope weights total min max"),
];

const FORMS: usize = 29;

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
            move |x| is_circuit(&Vec::from_iter(values(&s, x).into_iter().map(|node| node as usize)), flag),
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
            drawn("inverse", &[], json!({ "list": json_of(&s), "other": json_of(&a) }), xcsp, move |x| {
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
                json!({ if flag { "count" } else { "min" }: k.json(), "except": [small] }),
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
        14 => drawn(
            "among",
            &scope,
            json!({ "values": [small, 3], "min": 1, "max": 1 + i64::from(flag) }),
            None,
            move |x| (1..=1 + i64::from(flag)).contains(&taking(&s, &[small, 3], x)),
        ),
        15 => {
            let arguments = json!({ "values": [small, 3], "width": 2, if flag { "min" } else { "max" }: 1 });
            drawn("sequence", &scope, arguments, None, move |x| {
                s.windows(2).all(|window| taking(window, &[small, 3], x) != if flag { 0 } else { 2 })
            })
        }
        16 => {
            let windows = [(0, 0), (1, length - 1)]
                .map(|(from, to)| json!({ "from": from, "to": to, "min": 1, "max": 2 }));
            drawn("sequence", &scope, json!({ "values": [small], "windows": windows }), None, move |x| {
                [&s[..1], &s[1..]].iter().all(|window| (1..=2).contains(&taking(window, &[small], x)))
            })
        }
        17 => {
            let xcsp = format!("<list startIndex='{small}'> {} </list>{}", xml(&s), terms_in("value", &[k]));
            drawn(
                "channel",
                &scope,
                json!({ "index": k.json(), "first": small }),
                tag("channel", xcsp),
                move |x| {
                    taking(&s, &[1], x) == 1
                        && (small..).zip(&s).any(|(index, term)| index == k.on(x) && term.on(x) == 1)
                },
            )
        }
        18 => {
            let xcsp = tag(
                "count",
                list + &tag("values", format!("{small} 3")) + &condition(if flag { "eq" } else { "le" }, k),
            );
            let arguments = json!({ "values": [small, 3], if flag { "count" } else { "max" }: k.json() });
            drawn("count", &scope, arguments, xcsp, move |x| meets(taking(&s, &[small, 3], x), flag, k.on(x)))
        }
        19 => {
            let xcsp =
                tag("sum", list + &terms_in("coeffs", &a) + &condition(if flag { "eq" } else { "le" }, k));
            let arguments = json!({ "weights": json_of(&a), if flag { "total" } else { "max" }: k.json() });
            drawn("sum", &scope, arguments, xcsp, move |x| meets(dot(&s, &a, x), flag, k.on(x)))
        }
        20 => {
            let conditions = condition(if flag { "eq" } else { "le" }, k) + &condition("ge", l);
            let xcsp =
                tag("knapsack", list + &terms_in("weights", &a) + &terms_in("profits", &b) + &conditions);
            let arguments = json!({
                "weights": json_of(&a), "profits": json_of(&b), if flag { "weight" } else { "capacity" }: k.json(), "min": l.json()
            });
            drawn("knapsack", &scope, arguments, xcsp, move |x| {
                meets(dot(&s, &a, x), flag, k.on(x)) && dot(&s, &b, x) >= l.on(x)
            })
        }
        21 | 22 => {
            let (key, sign) = if kind == 21 { ("minimum", 1) } else { ("maximum", -1) };
            let xcsp = tag(key, list + &condition(if flag { "eq" } else { "le" }, k));
            drawn(key, &scope, json!({ if flag { "value" } else { "max" }: k.json() }), xcsp, move |x| {
                meets(values(&s, x).into_iter().min_by_key(|value| sign * value).unwrap(), flag, k.on(x))
            })
        }
        23 | 24 => {
            let (key, name) =
                if kind == 23 { ("different_lists", "allDifferent") } else { ("equal_lists", "allEqual") };
            let (lists, except) =
                ([s, a, b].map(|list| list[..2].to_vec()), Vec::from_iter(flag.then_some([small, 1])));
            let excepted = if flag { tag("except", format!("({small},1)")) } else { String::new() };
            let xcsp = tag(name, lists.each_ref().map(|terms| terms_in("list", terms)).concat() + &excepted);
            let arguments = json!({ "lists": lists.each_ref().map(|list| json_of(list)), "except": except });
            drawn(key, &[], arguments, xcsp, move |x| {
                let tuples =
                    lists.iter().map(|list| values(list, x)).filter(|tuple| !flag || *tuple != [small, 1]);
                pairs(&Vec::from_iter(tuples)).all(|(first, second)| (first == second) == (kind == 24))
            })
        }
        25 | 26 => {
            let rows = [s[..2].to_vec(), a[..2].to_vec()];
            let lines = [rows.clone(), [vec![s[0], a[0]], vec![s[1], a[1]]]];
            let cells = tag(
                "matrix",
                rows.each_ref().map(|row| format!("({})", xml(row).replace(' ', ","))).concat(),
            );
            let matrix = rows.map(|row| json_of(&row));
            if kind == 25 {
                return drawn(
                    "all_different",
                    &[],
                    json!({ "matrix": matrix }),
                    tag("allDifferent", cells),
                    move |x| lines.iter().flatten().all(|line| line[0].on(x) != line[1].on(x)),
                );
            }
            drawn(
                "lex",
                &[],
                json!({ "matrix": matrix }),
                tag("lex", cells + &tag("operator", "le".into())),
                move |x| lines.iter().all(|[low, high]| values(low, x) <= values(high, x)),
            )
        }
        27 => {
            let index =
                format!("<index rank='{}'> {} </index>", if flag { "first" } else { "last" }, xml(&s[..1]));
            let xcsp = tag("element", terms_in("list", &a) + &index + &terms_in("value", &[k]));
            let arguments = json!({
                "list": json_of(&a), "index": s[0].json(), "value": k.json(), "leftmost": flag, "rightmost": !flag
            });
            drawn("element", &[], arguments, xcsp, move |x| {
                let mut places = (0..a.len()).filter(|&place| a[place].on(x) == k.on(x));
                (if flag { places.next() } else { places.next_back() }) == Some(s[0].on(x) as usize)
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
        Json::Object(entries) => {
            RuleArgument::table(entries.iter().map(|(key, json)| (key, as_argument(json))))
        }
        Json::Bool(truth) => (*truth).into(),
        Json::String(text) => text.as_str().into(),
        number => number.as_i64().unwrap().into(),
    }
}

/// Its terms in FlatZinc, end to end.
fn flat(json: &Json) -> Vec<String> {
    match json {
        Json::Array(items) => items.iter().flat_map(flat).collect(),
        Json::Object(_) => ["from", "to", "min", "max"].iter().flat_map(|key| flat(&json[key])).collect(),
        _ => vec![json.to_string().replace(['"', '[', ']'], "")],
    }
}

fn in_xcsp(variables: &str, constraints: &str) -> Model {
    let parts = format!("<variables>{variables}</variables><constraints>{constraints}</constraints>");
    support::parse("i.xml", &format!("<instance format='XCSP3' type='CSP'>{parts}</instance>"))
}

/// How a constraint depends on the variable `on`: in a model file, in XCSP3 and in FlatZinc.
type Link = [&'static str; 3];
const LINKS: [Link; 2] = [["when", "hreifiedFrom", "_imp"], ["iff", "reifiedBy", "_reif"]];

impl Drawn {
    fn in_a_file(&self, link: Option<Link>) -> Model {
        let mut constraint = json!({ self.key: self.arguments });
        self.scope.first().into_iter().for_each(|_| constraint["scope"] = json_of(&self.scope));
        link.into_iter().for_each(|link| constraint[link[0]] = "on".into());
        let x = json!({ "values": format!("0..{}", CELLS - 2), "shape": [CELLS] });
        let text =
            format!(r#"{{ "variables": {{ "x": {x}, "on": "bool" }}, "constraints": [{constraint}] }}"#);
        support::parse("m.json", &text)
    }

    fn in_rust(&self, link: Option<Link>) -> Model {
        let mut builder = ModelBuilder::new();
        let x = builder.array("x", &[CELLS], 0..CELLS as i64 - 1).unwrap();
        builder.variable("on", 0..=1).unwrap();
        let arguments = self.arguments.as_object().into_iter().flatten();
        let rule =
            arguments.fold(Rule::kind(self.key), |rule, (key, json)| rule.with(key, as_argument(json)));
        let rule = link
            .into_iter()
            .fold(rule, |rule, link| if link[0] == "iff" { rule.iff("on") } else { rule.when("on") });
        let cells = Vec::from_iter(0..CELLS as i64);
        builder
            .post(&rule, &Vec::from_iter(self.scope.iter().map(|term| x[term.on(&cells) as usize])))
            .unwrap();
        builder.finish()
    }

    fn in_xcsp(&self, attribute: Option<&str>) -> Option<Model> {
        let switch = attribute.map_or(String::new(), |attribute| format!(" {attribute}='on'"));
        let variables =
            format!("<array id='x' size='[{CELLS}]'> 0..{} </array><var id='on'> 0 1 </var>", CELLS - 2);
        Some(in_xcsp(&variables, &self.xcsp.as_ref()?.replacen('>', &(switch + ">"), 1)))
    }

    fn in_flatzinc(&self, link: Option<Link>) -> Model {
        let scope = if self.scope.is_empty() { Json::Null } else { json_of(&self.scope) };
        let argument =
            |key: &str| match if key == "scope" { &scope } else { &self.arguments[key.trim_matches('*')] } {
                Json::Null => "{}".to_owned(),
                json @ Json::Array(lists) if key.starts_with('*') => {
                    format!("{},[{}]", lists.len(), flat(json).join(","))
                }
                json @ Json::Array(_) => format!("[{}]", flat(json).join(",")),
                json => flat(json).remove(0),
            };
        let keys = SIGNATURES.iter().find(|signature| signature.0 == self.key).unwrap().1.split(' ');
        let arguments = Vec::from_iter(keys.map(argument).chain(link.map(|_| "on".into()))).join(",");
        let cells = String::from_iter((0..CELLS).map(|cell| format!("var 0..{}: x{cell};", CELLS - 2)));
        let call = format!("gacc_{}{}({arguments})", self.key, link.map_or("", |link| link[2]));
        support::parse("m.fzn", &format!("{cells} var bool: on; constraint {call}; solve satisfy;"))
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
    let (mut round, mut splitting, options) = (0, BTreeSet::new(), CompileOptions::default());
    let sizes = [CELLS as i64 - 1; CELLS].into_iter().chain([2]);
    let all =
        support::reference::tuples(&Vec::from_iter(sizes.map(|size| (0..size).map(Value::Int).collect())));
    for_seeds(6 * FORMS as u32, |rng| {
        round += 1;
        let (constraint, link) = (draw(rng, round % FORMS), LINKS.get(round / FORMS % 3).copied());
        let what =
            format!("{} {} {} {link:?}", constraint.key, json_of(&constraint.scope), constraint.arguments);
        let solutions = |allows: &dyn Fn(bool, bool) -> bool| {
            let is_solution = |tuple: &&Vec<Value>| {
                let x = Vec::from_iter(tuple.iter().map(number));
                allows((constraint.holds)(&x), x[CELLS] == 1)
            };
            Vec::from_iter(BTreeSet::from_iter(all.iter().filter(is_solution).cloned()))
        };
        let wanted = solutions(&|holds, is_on| {
            link.map_or(holds, |link| holds == is_on || holds && link[0] == "when")
        });
        splitting
            .extend((1..all.len()).contains(&solutions(&|holds, _| holds).len()).then_some(constraint.key));
        let model = constraint.in_a_file(link);
        let bundle = support::compile(&model, &options);
        assert_eq!(listed(&bundle, &[], Search::Plain), wanted, "{what}");
        assert!(
            gacc::verify(&model, &bundle, &Default::default()).unwrap().status() <= Status::Sampled,
            "{what}"
        );
        let others = [
            ("Rust", Some(constraint.in_rust(link))),
            ("XCSP3", constraint.in_xcsp(link.map(|link| link[1]))),
            ("FlatZinc", Some(constraint.in_flatzinc(link))),
        ];
        for (front_end, other) in others.into_iter().filter_map(|(name, model)| Some((name, model?))) {
            let other = support::compile(&other, &options);
            assert_eq!(clauses(&other), clauses(&bundle), "{what} from {front_end}");
            assert_eq!(listed(&other, &[], Search::Plain), wanted, "{what} from {front_end}");
        }
        if let Some(converse) = constraint.in_xcsp(Some("hreifiedTo")).filter(|_| link.is_none()) {
            let found = listed(&support::compile(&converse, &options), &[], Search::Plain);
            assert_eq!(found, solutions(&|holds, is_on| is_on || !holds), "{what} as `hreifiedTo`");
        }
    });
    let refusal = ModelBuilder::new().post(&Rule::kind("?"), &[]).unwrap_err().to_string();
    let every_kind = format!("the kinds are {}", Vec::from_iter(splitting).join(", "));
    assert!(refusal.lines().any(|line| line.ends_with(&every_kind)), "{every_kind}, but {refusal}");
}

#[test]
#[ignore = "needs minizinc"]
fn a_schedule_has_one_size_from_xcsp_and_through_minizinc() {
    let (folder, options) = (with_solver(), CompileOptions::default());
    let [durations, demands] =
        [(7, 9), (3, 4)].map(|(step, most)| Vec::from_iter((0..25).map(|task| 1 + task * step % most)));
    let call = format!("cumulative(s, {durations:?}, {demands:?}, 6)");
    folder.write(
        "m.mzn",
        format!("include \"cumulative.mzn\"; array [1..25] of var 0..60: s; constraint {call};"),
    );
    MiniZinc::Installed.run(&folder, "-c --solver gacc m.mzn").exits(0);
    let flattened = support::parse("m.fzn", &String::from_utf8(folder.read("m.fzn")).unwrap());
    let lists = format!("<lengths> {durations:?} </lengths><heights> {demands:?} </heights>");
    let lists = "<origins> s[] </origins>".to_owned() + &lists.replace(['[', ',', ']'], "");
    let constraint = format!("<cumulative>{lists}<condition> (le,6) </condition></cumulative>");
    let stated = in_xcsp("<array id='s' size='[25]'> 0..60 </array>", &constraint);
    let [first, second] = [flattened, stated].map(|model| clauses(&support::compile(&model, &options)));
    println!("{first} clauses");
    assert!(first == second && first > 1000, "{first} and {second}");
}

#[test]
fn a_circuit_too_large_to_unroll_is_reified_both_ways() {
    const NODES: usize = 12;
    for skips in [false, true] {
        let text = format!(
            "variables = {{ x = {{ values = '0..{NODES}', shape = [{NODES}] }}, on = 'bool' }}\n\
            constraints = [{{ scope = 'x', circuit = {{ skips = {skips} }}, iff = 'on' }}]"
        );
        let bundle = support::compile(&support::parse("m.toml", &text), &CompileOptions::default());
        for_seeds(60, |rng| {
            // A cycle through some nodes, which a swap may cut in two and a change may spoil.
            let (mut next, mut order) = (Vec::from_iter(0..NODES), Vec::from_iter(0..NODES));
            rng.shuffle(&mut order);
            order.truncate(if rng.bool() { NODES } else { rng.usize(..NODES) });
            (0..order.len()).for_each(|place| next[order[place]] = order[(place + 1) % order.len()]);
            match rng.u8(..4) {
                0 => next.swap(rng.usize(..NODES), rng.usize(..NODES)),
                1 => next[rng.usize(..NODES)] = rng.usize(..=NODES),
                _ => {}
            }
            for is_on in [false, true] {
                let choices = next.iter().enumerate().map(|(node, next)| format!("x[{node}]={next}"));
                let choices = choices.chain([format!("on={}", u8::from(is_on))]);
                let choices = Vec::from_iter(choices.map(|choice| bundle.parse_choice(&choice).unwrap()));
                let found = gacc::solve(&bundle, &choices, &SolveOptions::default()).unwrap().solution;
                assert_eq!(found.is_some(), is_on == is_circuit(&next, skips), "{next:?} {skips} {is_on}");
            }
        });
    }
}

#[test]
fn a_switch_in_xcsp_may_be_a_parameter_and_covers_a_whole_instantiation() {
    let count = |constraints| {
        let model = in_xcsp("<array id='x' size='[3]'> 0 1 </array>", constraints);
        support::count(&support::compile(&model, &CompileOptions::default()))
    };
    assert_eq!(
        count("<group><intension reifiedBy='%2'> lt(%0,%1) </intension><args> x[] </args></group>"),
        4
    );
    assert_eq!(
        count(
            "<instantiation hreifiedTo='x[2]'><list> x[0..1] </list><values> 1 1 </values></instantiation>"
        ),
        7
    );
    assert_eq!(
        count("<extension hreifiedTo='0'><list> x[0..1] </list><supports> (0,1) </supports></extension>"),
        6
    );
}

#[test]
fn long_lists_with_constants_are_in_lexicographic_order() {
    let limit = Vec::from_iter((0..70).map(|place| u128::from(place % 3 == 1)));
    let text = format!(
        "variables.x = {{ values = 'bool', shape = [70] }}\nconstraints = [{{ lex = {{ lists = ['x', {limit:?}], strict = true }} }}]"
    );
    let bundle = support::compile(&support::parse("m.toml", &text), &CompileOptions::default());
    assert_eq!(support::count(&bundle), limit.iter().fold(0, |number, digit| 2 * number + digit));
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
        ("scope = 'x'\nall_different = { matrix = [['x[0]'], ['x[1]']] }", "that `matrix` lacks"),
        ("scope = 'x'\nsum = { max = [1, 2] }", "`max` needs one term"),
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
