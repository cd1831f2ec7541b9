//! Confirms tightened bounds against the source. Where the compiler passes bounds down an expression,
//! this only evaluates upwards: values go if some constraint is false on all of them.

use crate::{
    budget::{Deadline, Work},
    core::{ANY, Domain},
    model::{Expr, Model, Op, Relation, Span},
};
use std::{collections::VecDeque, sync::Arc};

/// The indices of a variable's first and last value.
type Ends = [u32; 2];

fn is_false(expr: &Expr, at: &impl Fn(u32) -> Span) -> bool {
    match expr {
        Expr::Apply(Op::And | Op::All, operands) => operands.iter().any(|operand| is_false(operand, at)),
        _ => expr.span(at).magnitude() == 0,
    }
}

fn refutes(relation: &Relation, at: &impl Fn(u32) -> Span) -> bool {
    match relation {
        Relation::Expr(expr) => is_false(expr, at),
        Relation::Table(table) if !table.forbidden => {
            let is_out = |(position, &cell): (u32, &u32)| {
                let is_inside = |(low, high)| {
                    table.values[cell as usize].as_int().is_some_and(|number| (low..=high).contains(&number))
                };
                cell != ANY && !at(position).bounds().is_none_or(is_inside)
            };
            table.rows.iter().all(|row| (0..).zip(row).any(is_out))
        }
        _ => false,
    }
}

/// The model with each variable cut down towards the ends `claimed` for it, as far as its constraints show.
pub(super) fn confirmed(model: &Model, claimed: &[(u32, Ends)], deadline: Deadline) -> Work<Model> {
    let mut bounds = Vec::from_iter(model.variables.values().map(|domain| domain.span()));
    let mut ends: Vec<Option<(Ends, Ends)>> = vec![None; bounds.len()];
    for &(variable, claim) in claimed.iter().filter(|&&(variable, _)| model.domain(variable).is_ascending()) {
        ends[variable as usize] = Some(([0, model.domain(variable).size() - 1], claim));
    }
    let leaves = Vec::from_iter(model.constraints.iter().flat_map(|constraint| constraint.leaves()));
    let mut watchers = vec![Vec::new(); bounds.len()];
    leaves.iter().zip(0..).for_each(|(leaf, place)| {
        leaf.1.iter().for_each(|&variable| watchers[variable as usize].push(place))
    });
    let (mut queue, mut is_queued) = (VecDeque::from_iter(0..leaves.len()), vec![true; leaves.len()]);
    while let Some(leaf) = queue.pop_front() {
        deadline.check()?;
        let (relation, scope) = &leaves[leaf];
        is_queued[leaf] = false;
        for (&variable, side) in scope.iter().flat_map(|variable| [(variable, 0), (variable, 1)]) {
            let Some((current, claim)) = &mut ends[variable as usize] else { continue };
            let number = |index: u32| model.domain(variable).value(index).as_int();
            let goes = |count: u32| {
                let gone = if side == 0 {
                    [current[0], current[0] + count - 1]
                } else {
                    [current[1] + 1 - count, current[1]]
                };
                let at = |position: u32| match scope[position as usize] {
                    other if other != variable => bounds[other as usize],
                    _ => number(gone[0]).zip(number(gone[1])).into(),
                };
                refutes(relation, &at)
            };
            let (mut sure, mut most) = (0, current[side].abs_diff(claim[side]));
            while sure < most {
                let count = if sure == 0 { 1 } else { most - (most - sure) / 2 };
                if goes(count) { sure = count } else { most = count - 1 }
            }
            current[side] = if side == 0 { current[0] + sure } else { current[1] - sure };
            bounds[variable as usize] = number(current[0]).zip(number(current[1])).into();
            for &woken in watchers[variable as usize].iter().filter(|_| sure > 0) {
                queue.extend((!std::mem::replace(&mut is_queued[woken], true)).then_some(woken));
            }
        }
    }
    let mut narrowed = model.clone();
    for (domain, ends) in narrowed.variables.values_mut().zip(ends) {
        let cut = |(kept, _): (Ends, Ends)| Arc::<Domain>::new(domain.slice(kept[0], kept[1] - kept[0]));
        *domain = ends.map_or_else(|| domain.clone(), cut);
    }
    Ok(narrowed)
}
