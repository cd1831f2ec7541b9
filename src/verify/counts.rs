//! Proves GAC on a bound on a count without search, for clauses that count from one end to the other.
//!
//! A value of a count lacks support only if the other positions are forced to the limit of one
//! bound. So it suffices to find what propagation is sure to derive once `c` of the positions before
//! it are forced, and the rest of the limit after it, and that is an induction on the positions.

use super::{diagram::Diagram, formula::Formula, induction::Derived, unit_checker::UnitChecker};
use crate::{
    budget::{Budget, Work},
    core::{Layout, Literal},
    lower::Cardinality,
};

/// True if unit propagation is GAC. False says nothing. `count` is only a guess at what `diagram` says.
pub(super) fn proves_gac(
    formula: &Formula,
    diagram: &Diagram,
    count: &Cardinality,
    budget: &mut Budget,
) -> Work<bool> {
    let Some([least, most]) = bounds(diagram, count) else { return Ok(false) };
    let propagator = &mut UnitChecker::new(formula);
    // The lower bound is an upper one on the values that do not count.
    for (counts, limit) in [(true, most), (false, diagram.order.len() - least)] {
        let sides = diagram.order.iter().map(|&position| Side::of(&formula.layout, position, count, counts));
        if !keeps_to(limit, &Vec::from_iter(sides), propagator, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The least and greatest count of the diagram's tuples, if it has every tuple with a count between them.
fn bounds(diagram: &Diagram, count: &Cardinality) -> Option<[usize; 2]> {
    let layers = Vec::from_iter(diagram.order.iter().map(|&position| &count.counted[position]));
    // For each node, its layer and the least and greatest count on the way to it.
    let mut reach = vec![(0, usize::MAX, 0); diagram.nodes()];
    reach[Diagram::ROOT as usize].1 = 0;
    for arc in &diagram.arcs {
        let ((layer, least, most), end) = (reach[arc.from as usize], &mut reach[arc.to as usize]);
        let added = usize::from(layers[layer][arc.value as usize]);
        *end = (layer + 1, end.1.min(least + added), end.2.max(most + added));
    }
    let (_, least, most) = *reach.last().filter(|_| !diagram.is_empty())?;
    let mut rest = vec![(0, 0); layers.len() + 1];
    for (layer, values) in layers.iter().enumerate().rev() {
        let (forced, possible) = rest[layer + 1];
        rest[layer] =
            (forced + usize::from(!values.contains(&false)), possible + usize::from(values.contains(&true)));
    }
    let lacks_none = |node: u32| {
        let (layer, low, high) = reach[node as usize];
        let (forced, possible) = rest[layer + 1];
        (0..).zip(layers[layer].iter()).all(|(value, &counts)| {
            let added = usize::from(counts);
            diagram.step(node, value).is_some()
                || low + added + forced > most
                || high + added + possible < least
        })
    };
    (0..diagram.sink()).all(lacks_none).then_some([least, most])
}

/// The values of one position, as one bound sees them.
struct Side {
    adding: Vec<Literal>,
    /// The choices that leave only those.
    forcing: Vec<Literal>,
}

impl Side {
    fn of(layout: &Layout, position: usize, count: &Cardinality, counts: bool) -> Side {
        let values = |adds: bool| {
            let values = layout.literals(position).zip(count.counted[position].iter());
            values.filter(move |(_, own)| (**own == counts) == adds).map(|(value, _)| value)
        };
        Side { adding: values(true).collect(), forcing: values(false).map(|value| !value).collect() }
    }
}

/// What is derived once at least some of the positions so far are forced, from `fewest` of them on.
#[derive(Clone)]
struct Prefix {
    fewest: usize,
    derived: Vec<Derived>,
}

impl Prefix {
    fn at_least(&self, forced: usize) -> &Derived {
        self.derived.get(forced - self.fewest).unwrap_or(&Derived::Everything)
    }
}

/// For the positions before each one. Only numbers from which the others can reach `limit` matter.
fn prefixes<'s>(
    limit: usize,
    sides: impl ExactSizeIterator<Item = &'s Side>,
    propagator: &mut UnitChecker,
    budget: &mut Budget,
) -> Work<Vec<Prefix>> {
    let (length, mut all) = (sides.len(), vec![Prefix { fewest: 0, derived: vec![Derived::NOTHING] }]);
    for (read, side) in (1..length).zip(sides) {
        let (before, fewest) = (&all[read - 1], limit.saturating_sub(length - 1 - read));
        let mut derived = Vec::from_iter((fewest == 0).then_some(Derived::NOTHING));
        for forced in fewest.max(1)..=limit.min(read) {
            let with_this = before.at_least(forced - 1).and(&side.forcing).propagated(propagator, budget)?;
            let mut either_way = Derived::NOTHING;
            either_way.gather_common(before.at_least(forced), &with_this, budget)?;
            derived.push(either_way);
        }
        all.push(Prefix { fewest, derived });
    }
    Ok(all)
}

/// Whether, once `limit` positions are forced, propagation removes the values of any other that would add.
fn keeps_to(limit: usize, sides: &[Side], propagator: &mut UnitChecker, budget: &mut Budget) -> Work<bool> {
    if limit >= sides.len() {
        return Ok(true);
    }
    let before = prefixes(limit, sides.iter(), propagator, budget)?;
    let after = prefixes(limit, sides.iter().rev(), propagator, budget)?;
    for ((side, before), after) in sides.iter().zip(&before).zip(after.iter().rev()) {
        for (forced, derived) in (before.fewest..).zip(&before.derived) {
            let Derived::Literals(later) = after.at_least(limit - forced) else { continue };
            let derived = derived.and(later).propagated(propagator, budget)?;
            if !side.adding.iter().all(|&value| derived.has(!value) || propagator.is_false(value)) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
