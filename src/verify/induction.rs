//! Proves GAC without search, for clauses that follow the diagram's layers. It may fail to prove
//! what is true, but costs only some propagation for each node.
//!
//! Layer by layer it finds literals that propagation is sure to derive once a node is cut off from
//! the root. The node is cut off when each arc into it has lost its start or all its values; so
//! what follows in both of those cases follows for that arc, and what propagates from all the arcs
//! together follows for the node. The same goes for the sink. A value is unsupported when each of
//! its arcs is cut off on one side, and what follows from that must remove it.

use super::{
    diagram::{Arc, Diagram},
    formula::{Formula, all_values},
    unit_checker::UnitChecker,
};
use crate::{
    budget::{Budget, Work},
    core::Literal,
};

/// What propagation is sure to derive in some case, beyond what it derives from no choices.
#[derive(Clone)]
enum Derived {
    /// A conflict, or the case cannot arise.
    Everything,
    /// Sorted, except while they are being gathered.
    Literals(Vec<Literal>),
}

impl Derived {
    const NOTHING: Derived = Derived::Literals(Vec::new());

    fn len(&self) -> usize {
        match self {
            Derived::Everything => usize::MAX,
            Derived::Literals(literals) => literals.len(),
        }
    }

    fn has(&self, literal: Literal) -> bool {
        match self {
            Derived::Everything => true,
            Derived::Literals(literals) => literals.binary_search(&literal).is_ok(),
        }
    }

    /// Adds what is derived in both of two cases.
    fn gather_common(&mut self, first: &Derived, second: &Derived, budget: &mut Budget) -> Work<()> {
        let (fewer, more) = if first.len() <= second.len() { (first, second) } else { (second, first) };
        match (&mut *self, fewer) {
            (Derived::Literals(derived), Derived::Literals(fewer)) => {
                budget.spend(4 * fewer.len())?;
                derived.extend(fewer.iter().copied().filter(|&literal| more.has(literal)));
            }
            _ => *self = Derived::Everything,
        }
        Ok(())
    }

    fn propagated(&self, propagator: &mut UnitChecker, budget: &mut Budget) -> Work<Derived> {
        let Derived::Literals(literals) = self else { return Ok(Derived::Everything) };
        propagator.pop_to(0);
        let given = propagator.trail().len();
        let derived = propagator.assume(literals).then(|| propagator.trail()[given..].to_vec());
        propagator.charge(budget)?;
        Ok(derived.map_or(Derived::Everything, |mut literals| {
            literals.sort_unstable();
            Derived::Literals(literals)
        }))
    }
}

/// All arcs between two nodes: the choices that remove their values, and the two ends.
type Step = (Vec<Literal>, [usize; 2]);

/// The links of each layer, those with equal values together.
fn links(diagram: &Diagram, propagator: &UnitChecker) -> Vec<Vec<Step>> {
    let position = |arc: &Arc| propagator.layout.position_of(arc.literal.boolean());
    let of_layer = |arcs: &[Arc]| {
        let mut arcs = arcs.to_vec();
        arcs.sort_unstable_by_key(|arc| (arc.from, arc.to, arc.value));
        let link = |same: &[Arc]| {
            (same.iter().map(|arc| !arc.literal).collect(), [same[0].from as usize, same[0].to as usize])
        };
        let mut links: Vec<Step> = arcs.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)).map(link).collect();
        links.sort_unstable();
        links
    };
    diagram.arcs.chunk_by(|a, b| position(a) == position(b)).map(of_layer).collect()
}

/// For each node, what is derived once no path joins it to `origin`. `layers` lead away from that,
/// and `near` says which end of a link is nearer to it.
fn cut_off<'l>(
    diagram: &Diagram,
    origin: u32,
    layers: impl Iterator<Item = &'l Vec<Step>>,
    near: usize,
    propagator: &mut UnitChecker,
    budget: &mut Budget,
) -> Work<Vec<Derived>> {
    let mut derived = vec![Derived::NOTHING; diagram.nodes()];
    derived[origin as usize] = Derived::Everything;
    for links in layers {
        for same in links.chunk_by(|a, b| a.0 == b.0) {
            let without_values = Derived::Literals(same[0].0.clone()).propagated(propagator, budget)?;
            for (_, ends) in same {
                let [start, end] = derived.get_disjoint_mut([ends[near], ends[1 - near]]).expect("no loops");
                end.gather_common(start, &without_values, budget)?;
            }
        }
        let mut ends: Vec<usize> = links.iter().map(|(_, ends)| ends[1 - near]).collect();
        ends.sort_unstable();
        ends.dedup();
        for end in ends {
            derived[end] = derived[end].propagated(propagator, budget)?;
        }
    }
    Ok(derived)
}

/// True if unit propagation is GAC. False says nothing.
pub(super) fn proves_gac(formula: &Formula, diagram: &Diagram, budget: &mut Budget) -> Work<bool> {
    let (layout, propagator) = (&formula.layout, &mut UnitChecker::new(formula));
    if diagram.is_empty() {
        return Ok(!propagator.is_consistent());
    }
    budget.spend(10 * diagram.arcs.len())?;
    let layers = links(diagram, propagator);
    let from_root = cut_off(diagram, Diagram::ROOT, layers.iter(), 0, propagator, budget)?;
    let from_sink = cut_off(diagram, diagram.sink(), layers.iter().rev(), 1, propagator, budget)?;

    let mut unsupported = vec![Derived::NOTHING; 2 * layout.visible() as usize];
    for arc in &diagram.arcs {
        let (start, end) = (&from_root[arc.from as usize], &from_sink[arc.to as usize]);
        unsupported[arc.literal.index()].gather_common(start, end, budget)?;
    }
    for value in all_values(layout) {
        if let Derived::Literals(literals) = &unsupported[value.index()]
            && propagator.assume(literals)
            && !propagator.is_false(value)
        {
            return Ok(false);
        }
        propagator.charge(budget)?;
    }
    Ok(true)
}
