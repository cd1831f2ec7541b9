//! What each call requires. FlatZinc's own predicates are here, and gacc's in `globals` and `kinds`.

use super::{
    aliases::Aliases,
    arguments::CallArguments,
    globals::Globals,
    kinds,
    parser::{no_floats, no_set_variables},
    requirement::{Requirement, Stated},
    syntax::{Atom, Call, FlatFile, FlatValue},
};
use crate::{
    error::{Error, Result},
    model::{Expr, Link, Op},
    read::{Draft, Text, counted, text::quoted},
};

pub(super) fn requirements<'a>(
    text: &Text,
    file: &FlatFile<'a>,
    aliases: &Aliases,
    draft: &mut Draft,
) -> Result<Vec<Stated<'a>>> {
    let (mut globals, objective) = (Globals::default(), file.aim.map(|aim| aliases.image(aim.atom)));
    let stated = |call: &Call<'a>| {
        let arguments =
            CallArguments { name: call.name, values: &call.arguments, aliases, domains: &file.domains };
        // An equation that defines nothing else may define the objective.
        let defined = call.defines.map(|variable| aliases.image(Atom::Variable(variable))).or(objective);
        let requirement = requirement(arguments, defined.and_then(Atom::variable), &mut globals, draft);
        requirement.map(|requirement| (call.name, requirement)).map_err(|error| text.blame(call.name, error))
    };
    file.calls.iter().map(stated).collect()
}

fn requirement(
    call: CallArguments,
    defined: Option<u32>,
    globals: &mut Globals,
    draft: &mut Draft,
) -> Result<Requirement> {
    if call.name.contains("float") || call.values.iter().any(|value| matches!(value, FlatValue::Float)) {
        return Err(no_floats(call.name));
    }
    let (base, link) = match (call.name.rsplit_once('_'), call.name, call.values.len()) {
        (Some((base, "reif")), ..) => (base, Some(Link::Iff)),
        (Some((base, "imp")), ..) => (base, Some(Link::When)),
        (_, "bool_and" | "bool_or" | "bool_xor", 3)
        | (_, "array_bool_and" | "array_bool_or" | "array_bool_xor", 2) => (call.name, Some(Link::Iff)),
        _ => (call.name, None),
    };
    let (body, switch) = match link {
        Some(link) => call.split_switch().map(|(body, switch)| (body, Some((link, switch))))?,
        None => (call, None),
    };
    if let Some(base) = base.strip_prefix("gacc_") {
        if let Some(call) = kinds::read(base, body, draft)? {
            return Ok(Requirement::Kind { call, switch });
        }
        let (relation, scope) = globals.relation(base, body, draft)?.ok_or_else(|| unknown(call))?;
        return Ok(Requirement::Whole { relation, scope, switch });
    }
    draft.expand(call.values.iter().map(FlatValue::terms).sum())?;
    if let Some(function) = switch.is_none().then(|| function(call, defined)).transpose()?.flatten() {
        return Ok(function);
    }
    let condition = condition(base, body)?.ok_or_else(|| unknown(call))?;
    Ok(match switch {
        None | Some((_, Atom::Constant(1))) => Requirement::Holds(condition),
        Some((Link::Iff, Atom::Constant(_))) => Requirement::Holds(not(condition)),
        Some((Link::Iff, switch)) => Requirement::function(switch, condition, defined),
        Some((Link::When, switch)) => Requirement::Holds(connect(Op::Or, [not(switch.into()), condition])),
    })
}

fn unknown(call: CallArguments) -> Error {
    if call.name.starts_with("set_") || call.name.contains("_set_") {
        return no_set_variables(call.name);
    }
    let arguments = counted(call.values.len(), "argument");
    Error::input(format!("gacc has no predicate {} with {arguments}", quoted(call.name)))
        .with_help("flatten the model for gacc: minizinc -c --solver gacc")
}

/// The predicates that give one argument as a function of the others.
fn function(call: CallArguments, defined: Option<u32>) -> Result<Option<Requirement>> {
    let of_two = |op| Ok::<_, Error>((call.atom(2)?, Expr::apply(op, [call.term(0)?, call.term(1)?])));
    let of_all = |op| match call.atoms(1)? {
        atoms if atoms.is_empty() => Err(call.wrong(1, "an array that is not empty")),
        atoms => Ok((call.atom(0)?, Expr::apply(op, atoms.into_iter().map(Expr::from)))),
    };
    let (result, value) = match (call.name, call.values.len()) {
        ("int_abs", 2) => (call.atom(1)?, Expr::apply(Op::Abs, [call.term(0)?])),
        ("int_plus", 3) => of_two(Op::Add)?,
        ("int_minus", 3) => of_two(Op::Sub)?,
        ("int_times", 3) => of_two(Op::Mul)?,
        ("int_div", 3) => of_two(Op::Div)?,
        ("int_mod", 3) => of_two(Op::Mod)?,
        ("int_pow" | "int_pow_fixed", 3) => of_two(Op::SignedPow)?,
        ("int_min", 3) => of_two(Op::Min)?,
        ("int_max", 3) => of_two(Op::Max)?,
        ("array_int_minimum", 2) => of_all(Op::Min)?,
        ("array_int_maximum", 2) => of_all(Op::Max)?,
        ("bool_not", 2) => match (call.boolean(0)?, call.boolean(1)?) {
            (a, b) if defined.is_some() && a.variable() == defined => (a, not(b.into())),
            (a, b) => (b, not(a.into())),
        },
        ("bool_lin_eq" | "int_lin_eq", 3) => return equation(call, defined),
        (
            "array_int_element" | "array_bool_element" | "array_var_int_element" | "array_var_bool_element",
            3,
        ) => {
            let entries = call.atoms(1)?.into_iter().map(Expr::from).collect();
            return Ok(Some(Requirement::Element { index: call.term(0)?, entries, result: call.atom(2)? }));
        }
        _ => return Ok(None),
    };
    Ok(Some(Requirement::function(result, value, defined)))
}

/// A linear equation, solved for its right side or for `defined` if that takes no division.
fn equation(call: CallArguments, defined: Option<u32>) -> Result<Option<Requirement>> {
    let (mut terms, total) = (weighted(call)?, call.atom(2)?);
    let is_defined = |&(factor, atom): &(i64, Atom)| {
        matches!(factor, 1 | -1) && defined.is_some_and(|variable| atom == Atom::Variable(variable))
    };
    let Some(place) = terms.iter().position(is_defined) else {
        return Ok(Some(Requirement::function(total, sum(terms), defined)));
    };
    let (sign, result) = terms.remove(place);
    let moved = |(factor, atom): (i64, Atom)| Some((factor.checked_mul(-sign)?, atom));
    let terms: Option<Vec<_>> = terms.into_iter().chain([(-1, total)]).map(moved).collect();
    Ok(terms.map(|terms| Requirement::function(result, sum(terms), defined)))
}

/// The predicates that can be reified, as expressions that are 0 or 1.
fn condition(name: &str, call: CallArguments) -> Result<Option<Expr>> {
    let booleans = |place| call.booleans(place).map(|atoms| atoms.into_iter().map(Expr::from));
    let pair = || Ok::<_, Error>([call.boolean(0)?.into(), call.boolean(1)?.into()]);
    Ok(Some(match (name, call.values.len()) {
        ("bool_and", 2) => connect(Op::And, pair()?),
        ("bool_or", 2) => connect(Op::Or, pair()?),
        ("bool_xor" | "bool_not", 2) => Expr::apply(Op::Ne, pair()?),
        ("array_bool_and", 1) => connect(Op::And, booleans(0)?),
        ("array_bool_or", 1) => connect(Op::Or, booleans(0)?),
        ("array_bool_xor", 1) => Expr::apply(Op::Xor, booleans(0)?),
        ("bool_clause", 2) => connect(Op::Or, booleans(0)?.chain(booleans(1)?.map(not))),
        ("set_in", 2) => call.set(1)?.test(&call.term(0)?),
        (_, arity) => {
            let Some((kind, comparison)) = name.rsplit_once('_') else { return Ok(None) };
            let (op, is_mirrored) = match comparison {
                "eq" => (Op::Eq, false),
                "ne" => (Op::Ne, false),
                "le" | "ge" => (Op::Le, comparison == "ge"),
                "lt" | "gt" => (Op::Lt, comparison == "gt"),
                _ => return Ok(None),
            };
            let [left, right] = match (kind, arity) {
                ("int", 2) => [call.term(0)?, call.term(1)?],
                ("bool", 2) => pair()?,
                ("int_lin" | "bool_lin", 3) => [sum(weighted(call)?), call.term(2)?],
                _ => return Ok(None),
            };
            Expr::apply(op, if is_mirrored { [right, left] } else { [left, right] })
        }
    }))
}

fn weighted(call: CallArguments) -> Result<Vec<(i64, Atom)>> {
    let (factors, atoms) = (call.numbers(0)?, call.atoms(1)?);
    if factors.len() != atoms.len() {
        return Err(call.wrong(1, "as long as argument 1"));
    }
    Ok(factors.into_iter().zip(atoms).collect())
}

fn sum(terms: Vec<(i64, Atom)>) -> Expr {
    let product = |(factor, atom): (i64, Atom)| match (factor, atom) {
        (0, _) | (_, Atom::Constant(0)) => None,
        (1, _) => Some(atom.into()),
        (-1, _) => Some(Expr::apply(Op::Neg, [atom.into()])),
        _ => Some(Expr::apply(Op::Mul, [Expr::int(factor), atom.into()])),
    };
    Expr::apply(Op::Add, terms.into_iter().filter_map(product))
}

fn not(truth: Expr) -> Expr {
    match truth {
        Expr::Const(_) => Expr::int((truth == Expr::int(0)).into()),
        _ => Expr::apply(Op::Not, [truth]),
    }
}

/// `And` or `Or` of some truths, without the constants among them.
fn connect(op: Op, truths: impl IntoIterator<Item = Expr>) -> Expr {
    let [neutral, decisive] = [op == Op::And, op == Op::Or].map(|truth| Expr::int(truth.into()));
    let mut open = Vec::from_iter(truths.into_iter().filter(|truth| *truth != neutral));
    match open.len() {
        _ if open.contains(&decisive) => decisive,
        0 | 1 => open.pop().unwrap_or(neutral),
        _ => Expr::Apply(op, open),
    }
}
