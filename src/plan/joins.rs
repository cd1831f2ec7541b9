//! Compiles each group of conjoined constraints as one relation, or leaves it apart.

use super::{Chooser, Placement, Units, contest::best_for_graph, group_name, units::Unit};
use crate::{
    automata::Interner,
    budget::{Stop, Work},
    conjoin::{self, Conjoin},
    core::{Encoded, Strength},
    encode,
    error::Result,
    lower::{Bound, Form},
    model::Relation,
    presolve::Presolved,
    steps,
};
use rustc_hash::FxHashMap;
use std::{cmp::Reverse, sync::Arc};

/// `auto` leaves a larger group apart: each node of its join would hold a node of every member.
const MOST_MEMBERS: usize = 50_000;

fn size(relation: &Encoded) -> usize {
    relation.clauses.literals().len()
        + relation.table.as_ref().map_or(0, |table| table.rows.len() * table.rows.arity())
}

/// Whether `auto` may conjoin a constraint. A unary one adds no propagation to a GAC relation, and
/// DIMACS clauses, library relations and kept tables are taken as they are.
fn suits_auto(units: &Units, placement: &Placement) -> bool {
    let relation = &*units.model.constraints[placement.members[0]].relation;
    let is_kept = units.units[placement.unit].request != units.options.encoding;
    !is_kept
        && placement.scope.len() > 1
        && !matches!(relation, Relation::Clause { .. } | Relation::Compiled(_))
}

/// The join of some placements, over their variables in order of appearance. `members` are places in `apart`,
/// and are given back.
fn join(units: &mut Units, apart: &[Placement], mut members: Vec<usize>) -> (Placement, Vec<usize>) {
    let mut scope = Interner::default();
    let mut part = |placement: &Placement| {
        let positions =
            placement.scope.iter().map(|&variable| scope.insert_full(variable).0 as u32).collect();
        (units.bound(placement.unit).clone(), positions)
    };
    let parts = members.iter().map(|&member| part(&apart[member])).collect();
    let sizes = scope.iter().map(|&variable| units.model.domain(variable).size()).collect();
    let unit = Unit {
        bound: Arc::new(Bound { sizes, form: Form::All(parts) }),
        request: units.options.encoding,
        ready: None,
    };
    members.sort_unstable();
    let (unit, scope) = (units.units.insert_full(unit).0, scope.into_iter().collect());
    let (stated, component) =
        (members.iter().map(|&member| apart[member].members[0]).collect(), apart[members[0]].component);
    (Placement { unit, scope, members: stated, component }, members)
}

fn encode_join(unit: &Unit, steps: u64, chooser: &Chooser) -> Work<Option<Arc<Encoded>>> {
    let graph = unit.bound.graph(&mut chooser.deadline.budget(steps));
    let encoded = graph.and_then(|graph| match unit.request {
        None => best_for_graph(&graph, true, chooser),
        Some(encoding) => encode::named(&unit.bound, Some(graph), encoding, chooser),
    });
    match encoded {
        Err(Stop::Timeout) => Err(Stop::Timeout),
        // A fault of one member is reported when that is compiled alone.
        outcome => Ok(outcome.ok().map(Arc::new)),
    }
}

/// The placements that stand for the model once groups are conjoined, given one for each constraint.
pub(super) fn conjoin(
    presolved: &Presolved,
    units: &mut Units,
    apart: Vec<Placement>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Placement>> {
    // A constraint's own encoding wins, so it stays alone.
    let free =
        (0..apart.len()).filter(|&place| units.model.constraints[apart[place].members[0]].encoding.is_none());
    let (candidates, growth, arity) = match units.options.conjoin {
        Conjoin::Off => return Ok(apart),
        Conjoin::Rule { growth, arity } => (Vec::from_iter(free), growth, arity),
        Conjoin::Auto => {
            let suits = |&place: &usize| {
                suits_auto(units, &apart[place]) && !presolved.always_holds[apart[place].members[0]]
            };
            let mut suitable = Vec::from_iter(free.filter(suits));
            units.encode_each(apart.iter())?;
            suitable.retain(|&place| units.encoded[&apart[place].unit].strength == Strength::Gac);
            // So that the order of the source decides nothing.
            let mut fingerprints = FxHashMap::default();
            suitable.sort_by_cached_key(|&place| {
                let Placement { unit, scope, .. } = &apart[place];
                (
                    Reverse(scope.len()),
                    scope,
                    *fingerprints.entry(unit).or_insert_with(|| units.fingerprint(*unit)),
                )
            });
            (suitable, 0, usize::MAX)
        }
    };
    let is_auto = units.options.conjoin == Conjoin::Auto;
    let groups =
        conjoin::groups(candidates.iter().map(|&place| &apart[place].scope[..]).enumerate(), growth, arity);
    let joined =
        |group: Vec<usize>| join(units, &apart, group.into_iter().map(|rank| candidates[rank]).collect());
    let mut joins = Vec::from_iter(
        groups.into_iter().filter(|group| !is_auto || group.len() <= MOST_MEMBERS).map(joined),
    );
    if is_auto {
        let size_apart = |places: &[usize]| {
            places.iter().map(|&place| size(&units.encoded[&apart[place].unit])).sum::<usize>()
        };
        let allowance =
            FxHashMap::from_iter(joins.iter().map(|(join, places)| (join.unit, size_apart(places))));
        let mut rivals = vec![0; presolved.components.count()];
        let distinct = Interner::from_iter(joins.iter().map(|(join, _)| (join.component, join.unit)));
        distinct.iter().for_each(|(component, _)| rivals[component.index()] += 1);
        let most = steps::ALLOWANCES_OF_A_MODEL * steps::JOIN_POOL / allowance.len().max(1) as u64;
        units.encode_with(joins.iter().map(|(join, _)| join), |units, join, chooser| {
            let (literals, share) =
                (allowance[&join.unit] as u64, most.min(steps::JOIN_POOL / rivals[join.component.index()]));
            let (earned, useful) = steps::JOIN_TRIAL_EACH;
            let steps = steps::JOIN_TRIAL + (earned * literals + share).min(useful * literals);
            encode_join(&units.units[join.unit], (steps as f64 * chooser.effort) as u64, chooser)
        })?;
        let pays = |relation: &Encoded, join: &Placement| {
            relation.strength == Strength::Gac && size(relation) <= allowance[&join.unit]
        };
        joins.retain(|(join, _)| units.encoded.get(&join.unit).is_some_and(|relation| pays(relation, join)));
    } else {
        units.encode_with(joins.iter().map(|(join, _)| join), |units, join, chooser| {
            encode_join(&units.units[join.unit], steps::JOIN, chooser)
        })?;
        for (join, _) in joins.extract_if(.., |(join, _)| !units.encoded.contains_key(&join.unit)) {
            warnings.push(format!(
                "{}: these stay apart, as their join does not fit the limits or the encoding",
                group_name(&units.sources(&join))
            ));
        }
    }
    let mut is_joined = vec![false; apart.len()];
    joins.iter().flat_map(|(_, places)| places).for_each(|&place| is_joined[place] = true);
    let alone = apart
        .into_iter()
        .zip(is_joined)
        .filter_map(|(placement, is_joined)| (!is_joined).then_some(placement));
    let mut placements = Vec::from_iter(joins.into_iter().map(|(join, _)| join).chain(alone));
    placements.sort_by_key(|placement| placement.members[0]);
    Ok(placements)
}
