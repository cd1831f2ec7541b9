//! Random constraints of every form, each with its meaning written out directly.

use super::reference::{Case, Constraint, Domains, Predicate, to_json};
use crate::support::Rng;
use gacc::{Bundle, Choice, Value, ValueIndex};
use serde_json::{Value as Json, json};
use std::{collections::BTreeSet, rc::Rc};

/// Every value that the generators use; each domain has only some.
fn pool() -> Vec<Value> {
    [0, 1, 2, -1, 5].map(Value::Int).into_iter().chain([Value::from("red")]).collect()
}

fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

pub fn domains(rng: &mut Rng, variables: usize) -> Domains {
    let all_boolean = rng.u8(..4) == 0;
    let domain = |_| {
        let mut values = pool();
        values.truncate(if all_boolean { 2 } else { rng.usize(3..=6) });
        if !all_boolean {
            rng.shuffle(&mut values);
            values.truncate(pick(rng, &[1, 2, 2, 3, 3, 3, 4]));
        }
        values
    };
    (0..variables).map(domain).collect()
}

/// Mostly a value of the domain, and now and then any.
fn cell(rng: &mut Rng, domain: &[Value]) -> Value {
    if rng.u8(..12) == 0 { pick(rng, &pool()) } else { pick(rng, domain) }
}

pub fn table(rng: &mut Rng, domains: &[&[Value]]) -> (Json, Predicate) {
    let (forbidden, wildcards) = (rng.bool(), pick(rng, &[0, 0, 2, 4]));
    let tuples: usize = domains.iter().map(|domain| domain.len()).product();
    let count = rng.usize(..=tuples.min(40) / (1 + wildcards / 2) + 1);
    let row =
        |_| domains.iter().map(|domain| (rng.usize(..10) >= wildcards).then(|| cell(rng, domain))).collect();
    let rows: Vec<Vec<Option<Value>>> = (0..count).map(row).collect();
    let listed: Json = rows
        .iter()
        .map(|row| row.iter().map(|cell| cell.as_ref().map_or(json!("*"), to_json)).collect::<Json>())
        .collect();
    let matches = |row: &[Option<Value>], tuple: &[Value]| {
        row.iter().zip(tuple).all(|(cell, value)| cell.as_ref().is_none_or(|cell| cell == value))
    };
    (
        json!({ if forbidden { "forbidden" } else { "allowed" }: listed }),
        Rc::new(move |tuple| rows.iter().any(|row| matches(row, tuple)) != forbidden),
    )
}

pub fn automaton(rng: &mut Rng, domains: &[&[Value]]) -> (Json, Predicate) {
    let (states, values) = (rng.usize(1..=4), domains.concat());
    let transition = |_| (rng.usize(..states), cell(rng, &values), rng.usize(..states));
    let transitions: Vec<_> = (0..4 * states).map(transition).collect();
    let known =
        |state: usize| state == 0 || transitions.iter().any(|&(from, _, to)| from == state || to == state);
    let accepting: Vec<usize> = (0..states).filter(|&state| rng.u8(..5) < 3 && known(state)).collect();
    let name = |state: &usize| format!("q{state}");
    let listed: Json =
        transitions.iter().map(|(from, label, to)| json!([name(from), to_json(label), name(to)])).collect();
    let keys = json!({ "automaton": { "start": "q0", "accept": accepting.iter().map(name).collect::<Json>(), "transitions": listed } });
    let allows = move |word: &[Value]| {
        let step = |states: BTreeSet<usize>, value| {
            transitions
                .iter()
                .filter(|(from, label, _)| states.contains(from) && label == value)
                .map(|edge| edge.2)
                .collect()
        };
        word.iter().fold(BTreeSet::from([0]), step).iter().any(|state| accepting.contains(state))
    };
    (keys, Rc::new(allows))
}

/// From the places where a match may start, the places where it may end.
type Matcher = Rc<dyn Fn(&[Value], BTreeSet<usize>) -> BTreeSet<usize>>;

fn pattern(rng: &mut Rng, values: &[Value], depth: u32) -> (String, Matcher) {
    let one = |accepts: Rc<dyn Fn(&Value) -> bool>| -> Matcher {
        Rc::new(move |word, starts| {
            starts.into_iter().filter(|&at| word.get(at).is_some_and(&*accepts)).map(|at| at + 1).collect()
        })
    };
    let (a, b) = (pick(rng, values), pick(rng, values));
    if depth == 0 {
        return match rng.u8(..6) {
            0 => (".".into(), one(Rc::new(|_| true))),
            1 => (format!("[^{a} {b}]"), one(Rc::new(move |value| *value != a && *value != b))),
            2 => ("[0-2]".into(), one(Rc::new(|value| matches!(value, Value::Int(0..=2))))),
            _ => (a.to_string(), one(Rc::new(move |value| *value == a))),
        };
    }
    let mut inner = || {
        let depth = rng.u32(..depth);
        pattern(rng, values, depth)
    };
    let ((left, first), (right, second)) = (inner(), inner());
    let (suffix, min, max) = match rng.u8(..11) {
        0..3 => {
            return (
                format!("({left} {right})"),
                Rc::new(move |word, starts| second(word, first(word, starts))),
            );
        }
        3..5 => {
            return (
                format!("({left} | {right})"),
                Rc::new(move |word, starts| &first(word, starts.clone()) | &second(word, starts)),
            );
        }
        5 | 6 => ("*", 0, 9),
        7 => ("+", 1, 9),
        8 => ("?", 0, 1),
        9 => ("{2,}", 2, 9),
        _ => ("{1,3}", 1, 3),
    };
    let repeat = move |word: &[Value], starts| {
        std::iter::successors(Some(starts), |at: &BTreeSet<usize>| Some(first(word, at.clone())))
            .take(max + 1)
            .skip(min)
            .flatten()
            .collect()
    };
    (format!("({left}){suffix}"), Rc::new(repeat))
}

pub fn regex(rng: &mut Rng, domains: &[&[Value]]) -> (Json, Predicate) {
    let values = domains.concat();
    let ((left, first), (right, second)) = (pattern(rng, &values, 3), pattern(rng, &values, 2));
    let allows = move |word: &[Value]| {
        second(word, first(word, BTreeSet::from([0]))).iter().any(|&end| end + 2 >= word.len())
    };
    (json!({ "regex": format!("{left} {right} .{{0,2}}") }), Rc::new(allows))
}

pub fn sequence(rng: &mut Rng, domains: &[&[Value]]) -> (Json, Predicate) {
    let (length, all) = (domains.len(), domains.concat());
    let values: BTreeSet<Value> = (0..rng.usize(1..3)).map(|_| pick(rng, &all)).collect();
    let listed: Json = values.iter().map(to_json).collect();
    let mut window = |width: Option<usize>| {
        let width = width.unwrap_or_else(|| rng.usize(1..=length));
        let (from, min) = (rng.usize(..=length - width), rng.usize(..=width.div_ceil(2)));
        (from, from + width - 1, min, rng.usize(min..=width.min(min + 2)))
    };
    let (whole, one, two, three) = (window(Some(length)), window(None), window(None), window(None));
    let (keys, windows) = match rng.u8(..3) {
        0 => (json!({ "among": { "values": listed, "min": whole.2, "max": whole.3 } }), vec![whole]),
        1 => {
            let (width, min, max) = (one.1 - one.0 + 1, one.2, one.3);
            let windows = (0..=length - width).map(|from| (from, from + width - 1, min, max)).collect();
            (json!({ "sequence": { "values": listed, "width": width, "min": min, "max": max } }), windows)
        }
        _ => {
            let windows = [one, two, three]
                .map(|(from, to, min, max)| json!({ "from": from, "to": to, "min": min, "max": max }));
            (json!({ "sequence": { "values": listed, "windows": windows } }), vec![one, two, three])
        }
    };
    let within = move |word: &[Value], (from, to, min, max)| {
        (min..=max).contains(&word[from..=to].iter().filter(|value| values.contains(value)).count())
    };
    (keys, Rc::new(move |word| windows.iter().all(|&window| within(word, window))))
}

fn all_different(_: &mut Rng, _: &[&[Value]]) -> (Json, Predicate) {
    (
        json!({ "all_different": true }),
        Rc::new(|tuple| tuple.iter().collect::<BTreeSet<_>>().len() == tuple.len()),
    )
}

/// `None` where the expression divides by zero.
type Evaluator = Rc<dyn Fn(&[Value]) -> Option<i64>>;

fn term(rng: &mut Rng, scope: &[usize], domains: &[&[Value]], depth: u32) -> (String, Evaluator) {
    if depth == 0 {
        let (at, constant) = (rng.usize(..scope.len()), rng.i64(-2..4));
        return match domains[at].contains(&"red".into()) {
            _ if rng.u8(..4) == 0 => (format!("({constant})"), Rc::new(move |_| Some(constant))),
            true => (
                format!("(v{} == \"red\")", scope[at]),
                Rc::new(move |tuple| Some((tuple[at] == "red".into()).into())),
            ),
            false => (format!("v{}", scope[at]), Rc::new(move |tuple| tuple[at].to_string().parse().ok())),
        };
    }
    let [(p, a), (q, b), (r, c)] =
        [depth - 1, rng.u32(..depth), 0].map(|depth| term(rng, scope, domains, depth));
    type Operator = fn(i64, i64) -> Option<i64>;
    let strict: [(&str, Operator); 10] = [
        ("+", |a, b| Some(a + b)),
        ("+", |a, b| Some(a + b)),
        ("-", |a, b| Some(a - b)),
        ("*", |a, b| Some(a * b)),
        ("/", i64::checked_div),
        ("%", i64::checked_rem),
        ("<", |a, b| Some((a < b).into())),
        (">=", |a, b| Some((a >= b).into())),
        ("==", |a, b| Some((a == b).into())),
        ("!=", |a, b| Some((a != b).into())),
    ];
    match rng.u8(..18) {
        0 => (format!("abs({p})"), Rc::new(move |t| Some(a(t)?.abs()))),
        1 => (format!("min({p}, {q}, {r})"), Rc::new(move |t| Some(a(t)?.min(b(t)?).min(c(t)?)))),
        2 => (format!("max({p}, {q})"), Rc::new(move |t| Some(a(t)?.max(b(t)?)))),
        3 => (format!("if({r} > 0, {p}, {q})"), Rc::new(move |t| if c(t)? > 0 { a(t) } else { b(t) })),
        4 => (format!("({p} > 0 && {q} > 0)"), Rc::new(move |t| Some((a(t)? > 0 && b(t)? > 0).into()))),
        5 => (format!("({q} == 0 || {p} > 0)"), Rc::new(move |t| Some((b(t)? == 0 || a(t)? > 0).into()))),
        6 => (format!("({p} > 0 -> !({q} > 1))"), Rc::new(move |t| Some((a(t)? <= 0 || b(t)? <= 1).into()))),
        7 => (format!("({p} in [-1, 1, 2])"), Rc::new(move |t| Some([-1, 1, 2].contains(&a(t)?).into()))),
        _ => {
            let (symbol, apply) = pick(rng, &strict);
            (format!("({p} {symbol} {q})"), Rc::new(move |t| apply(a(t)?, b(t)?)))
        }
    }
}

pub fn expression(rng: &mut Rng, scope: &[usize], domains: &[&[Value]]) -> (Json, Predicate) {
    let ((left, a), (right, b)) = (term(rng, scope, domains, 3), term(rng, scope, domains, 1));
    let (symbol, holds) =
        pick(rng, &[("<=", i64::le as fn(&i64, &i64) -> bool), ("!=", i64::ne), ("==", i64::eq)]);
    (
        json!({ "expr": format!("{left} {symbol} {right}") }),
        Rc::new(move |tuple| a(tuple).zip(b(tuple)).is_some_and(|(a, b)| holds(&a, &b))),
    )
}

pub type Form = fn(&mut Rng, &[&[Value]]) -> (Json, Predicate);

pub fn of_form(rng: &mut Rng, all: &Domains, scope: Vec<usize>, form: Form) -> Constraint {
    let (keys, allows) = form(rng, &scope.iter().map(|&variable| &all[variable][..]).collect::<Vec<_>>());
    Constraint { scope, keys, allows }
}

/// Between `least` and `most` variables, of which one now and then stands twice.
pub fn scope(rng: &mut Rng, variables: usize, least: usize, most: usize) -> Vec<usize> {
    let mut scope: Vec<usize> = (0..variables).collect();
    rng.shuffle(&mut scope);
    scope.truncate(rng.usize(least..=most));
    if rng.u8(..8) == 0 {
        scope.insert(rng.usize(..=scope.len()), pick(rng, &scope));
    }
    scope
}

pub fn constraint(rng: &mut Rng, all: &Domains, scope: Vec<usize>) -> Constraint {
    if rng.u8(..5) > 0 {
        let form = pick(
            rng,
            &[
                table as Form,
                table,
                table,
                table,
                automaton,
                automaton,
                regex,
                regex,
                sequence,
                sequence,
                all_different,
            ],
        );
        return of_form(rng, all, scope, form);
    }
    let (keys, allows) =
        expression(rng, &scope, &scope.iter().map(|&variable| &all[variable][..]).collect::<Vec<_>>());
    Constraint { scope, keys, allows }
}

/// A few constraints on a few variables, each of which allows a fair share of its tuples.
pub fn case(rng: &mut Rng) -> Case {
    let variables = rng.usize(3..=6);
    let mut case = Case { domains: domains(rng, variables), constraints: Vec::new() };
    let (wanted, all) = (rng.usize(2..=7), super::reference::tuples(&case.domains));
    while case.constraints.len() < wanted {
        let scope = scope(rng, variables, 2, 3);
        let constraint = constraint(rng, &case.domains, scope);
        if 5 * all.iter().filter(|tuple| constraint.holds(tuple)).count() >= 2 * all.len()
            || rng.u8(..100) == 0
        {
            case.constraints.push(constraint);
        }
    }
    case
}

pub fn choice(rng: &mut Rng, bundle: &Bundle) -> Choice {
    let variable =
        pick(rng, &Vec::from_iter(bundle.variables().filter(|&variable| bundle.values(variable).is_some())));
    let value = ValueIndex::new(rng.u32(..bundle.values(variable).unwrap().len() as u32));
    let choice = bundle.choice(variable, value).unwrap();
    if rng.u8(..3) == 0 { choice } else { !choice }
}

pub fn choices(rng: &mut Rng, bundle: &Bundle, most: usize) -> Vec<Choice> {
    (0..rng.usize(..=most)).map(|_| choice(rng, bundle)).collect()
}
