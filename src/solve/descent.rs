//! Optimises from above: each solution bounds the cost of the next, until there is none.

use super::lanes::Minimiser;
use crate::{arithmetic::CostBound, budget::Work, core::Literal, steps};

/// The conflicts for a bound further down than the next.
const LEAP_CONFLICTS: u32 = 2_000;

pub(super) fn run(mut search: Minimiser) -> Work<()> {
    if search.solve(&[], None)? == Some(true) {
        descend(&mut search)?;
    }
    search.lane.raise_floor(search.best);
    Ok(())
}

fn descend(search: &mut Minimiser) -> Work<()> {
    let (mut floor, mut leap, mut cap, mut cost) = (0, search.best / 2, 0, None::<CostBound>);
    while floor < search.best {
        // A lower cap makes for fewer clauses, and may bring a ladder within reach.
        let is_stale = |cost: &CostBound| !cost.is_by_order() && 4 * search.best <= 3 * cap;
        if cost.as_ref().is_none_or(is_stale) {
            cap = search.best;
            let fresh = CostBound::new(
                &search.objective.terms,
                cap,
                steps::COST_CLAUSES,
                search.booleans,
                search.problem.deadline,
            );
            search.booleans = fresh.booleans();
            cost = Some(fresh).filter(|fresh| fresh.is_by_order() || cost.is_none()).or(cost);
        }
        let cost = cost.as_mut().expect("it was just made");
        let (best, below) = (search.best, bound(search, cost, search.best - 1)?);
        search.solver.add(&[below]);
        let target = (best - 1 - leap).max(floor.midpoint(best - 1));
        if target == best - 1 {
            if search.solve(&[], None)? == Some(false) {
                break;
            }
            leap = 2 * (best - search.best) - 1;
            continue;
        }
        let switch = bound(search, cost, target)?;
        match search.solve(&[switch], Some(LEAP_CONFLICTS))? {
            Some(true) => leap = 2 * (best - search.best),
            Some(false) => floor = target + 1,
            None => leap = (best - 1 - target) / 8,
        }
        search.solver.add(&[switch.signed(search.best <= target)]);
        search.lane.raise_floor(floor.min(search.best));
    }
    Ok(())
}

/// A literal that keeps a cost within `limit`.
pub(super) fn bound(search: &mut Minimiser, cost: &mut CostBound, limit: i128) -> Work<Literal> {
    let (switch, clauses) = cost.at_most(limit, search.booleans)?;
    clauses.iter().for_each(|clause| search.solver.add(clause));
    search.booleans = cost.booleans();
    Ok(switch)
}
