//! How many different values some terms take.

use super::prelude::*;

pub(super) const PARAMETERS: &[Parameter] =
    &[Scope, Terms("count"), Terms("min"), Terms("max"), Values("except")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let (terms, except) = (arguments.scope_terms()?, arguments.optional_list("except"));
    state(statement, &terms, &except, &arguments.condition("count")?)
}

pub(crate) fn state(
    statement: &mut dyn Statement,
    terms: &[Expr],
    except: &[Expr],
    condition: &Condition,
) -> Result<()> {
    let asks_for_two = match condition {
        Condition::Compare(Relop { op: Op::Lt, mirrored: true }, bound) => *bound == Expr::int(1),
        Condition::Compare(Relop { op: Op::Le, mirrored: true }, bound) => *bound == Expr::int(2),
        _ => false,
    };
    if asks_for_two && except.is_empty() && !terms.iter().any(Expr::is_partial) {
        let differing = terms.windows(2).map(|pair| binary(Op::Ne, &pair[0], &pair[1]));
        return statement.require(Expr::apply(Op::Or, differing));
    }
    let count = count(statement, terms, except)?;
    statement.require(condition.on(count))
}

/// The values that some term takes, or where those are many, the terms that differ from all before.
pub(crate) fn count(statement: &mut dyn Statement, terms: &[Expr], except: &[Expr]) -> Result<Expr> {
    let ranges: Option<Vec<_>> = terms.iter().map(|term| statement.bounds(term)).collect();
    let hull = ranges.iter().flatten().copied().reduce(crate::model::hull);
    let mut counted = Vec::new();
    statement.start_list();
    let Some((low, high)) = hull.filter(|(low, high)| high.abs_diff(*low) < 50 * terms.len() as u64) else {
        for (place, term) in terms.iter().enumerate() {
            statement.grow((term.size() + 2) * (place + except.len() + 1))?;
            counted.push(not(member(term.clone(), &[&terms[..place], except].concat())));
        }
        return Ok(Expr::Apply(Op::Add, counted));
    };
    for value in (low..=high).map(Expr::int).filter(|value| !except.contains(value)) {
        let takers = terms.iter().map(|term| statement.copy(&binary(Op::Eq, term, &value)));
        let is_taken = Expr::Apply(Op::Or, takers.collect::<Result<_>>()?);
        counted.push(match except.iter().all(|excepted| matches!(excepted, Expr::Const(_))) {
            true => is_taken,
            false => Expr::apply(Op::Min, [not(member(value, except)), is_taken]),
        });
    }
    Ok(Expr::Apply(Op::Add, counted))
}
