//! Gives up as few wishes as will leave a solution, by relaxing one core after another (OLL).
//!
//! A core is a set of wishes that cannot all hold. One of them must go, so they are replaced by the
//! wish that no two go, and if that fails too, that no three do.

use super::{Interrupted, Meter, Solver};
use crate::core::Literal;
use alloc::{vec, vec::Vec};

/// A literal to assume, last, after those to fall back on in turn.
type Wish = Vec<Literal>;

/// For each of the `wishes`, which are conjunctions, whether it is given up. `None` if the `kept`
/// literals have no solution by themselves. The solver's kernel has a network of its own.
pub(crate) fn fewest_given_up(
    mut solver: Solver,
    wishes: &[Vec<Literal>],
    kept: &[Literal],
    meter: &mut Meter,
) -> Result<Option<Vec<bool>>, Interrupted> {
    kept.iter().for_each(|&literal| solver.add_clause(&[literal]));
    let selector = |literals: &Vec<Literal>| match literals[..] {
        [only] => vec![only],
        _ => {
            let selector = solver.fresh();
            literals.iter().for_each(|&literal| solver.add_clause(&[!selector, literal]));
            vec![selector]
        }
    };
    let mut open: Vec<Wish> = wishes.iter().map(selector).collect();
    // Relaxing waits until the wishes left have a solution, which keeps the cores disjoint and short.
    let mut cores: Vec<Vec<Wish>> = Vec::new();
    loop {
        let assumed = Vec::from_iter(open.iter().filter_map(|wish| wish.last().copied()));
        if !solver.solve(&assumed, &[], meter)? {
            let core = trimmed_core(&mut solver, meter)?;
            if core.is_empty() {
                return Ok(None);
            }
            let is_member = |wish: &mut Wish| wish.last().is_some_and(|literal| core.contains(literal));
            cores.push(open.extract_if(.., is_member).collect());
        } else if cores.is_empty() {
            let holds = |literal: &Literal| solver.kernel.trail.is_true(*literal);
            return Ok(Some(wishes.iter().map(|literals| !literals.iter().all(holds)).collect()));
        } else {
            for mut core in cores.drain(..) {
                let failures = Vec::from_iter(core.iter_mut().filter_map(Vec::pop).map(|literal| !literal));
                let at_most = counter(&mut solver, &failures).into_iter().skip(1).rev().map(|more| !more);
                open.extend(core.into_iter().chain([at_most.collect()]).filter(|wish| !wish.is_empty()));
            }
        }
    }
}

/// Asked again in another order, the solver often needs fewer.
fn trimmed_core(solver: &mut Solver, meter: &mut Meter) -> Result<Vec<Literal>, Interrupted> {
    let mut core = solver.failed_assumptions();
    while core.len() > 2 {
        let is_solved = solver.solve(&core, &[], meter)?;
        debug_assert!(!is_solved, "a core stays one");
        let before = core::mem::replace(&mut core, solver.failed_assumptions());
        if core.len() == before.len() {
            break;
        }
    }
    Ok(core)
}

/// A totalizer: its output `i` is true if more than `i` of the inputs are.
fn counter(solver: &mut Solver, inputs: &[Literal]) -> Vec<Literal> {
    if inputs.len() < 2 {
        return inputs.to_vec();
    }
    let (left, right) = inputs.split_at(inputs.len() / 2);
    let (left, right) = (counter(solver, left), counter(solver, right));
    let outputs = Vec::from_iter(inputs.iter().map(|_| solver.fresh()));
    for (half_output, &output) in left.iter().zip(&outputs).chain(right.iter().zip(&outputs)) {
        solver.add_clause(&[!*half_output, output]);
    }
    for (place, &first) in left.iter().enumerate() {
        for (&second, &output) in right.iter().zip(&outputs[place + 1..]) {
            solver.add_clause(&[!first, !second, output]);
        }
    }
    outputs
}
