//! A conjunction that is too wide to unroll, part by part.
//!
//! The whole is GAC when each part is, and parts and variables form no cycle.

use super::Chooser;
use crate::{
    budget::Work,
    core::{Encoded, Encoding, Strength},
    lower::{Bound, Placed},
};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

/// Whether parts on these scopes form no cycle, so that GAC on each is GAC on all.
pub(super) fn is_acyclic<'s>(arity: usize, mut scopes: impl Iterator<Item = &'s [u32]>) -> bool {
    let mut connected = UnionFind::new(arity);
    scopes.all(|scope| scope.windows(2).all(|pair| connected.union(pair[0], pair[1])))
}

pub(super) fn encode(sizes: &[u32], parts: &[Placed], chooser: &Chooser) -> Work<Encoded> {
    let (mut sink, mut repeats) = (chooser.sink(sizes.to_vec()), FxHashMap::<&Bound, usize>::default());
    parts.iter().for_each(|(part, _)| *repeats.entry(part).or_default() += 1);
    let mut is_gac = is_acyclic(sizes.len(), parts.iter().map(|part| &part.1[..]));
    let chooser = &Chooser { is_in_cycle: chooser.is_in_cycle || !is_gac, ..chooser.clone() };
    for (part, scope) in parts {
        let relation = chooser.piece(part, repeats[&**part])?;
        is_gac &= relation.strength == Strength::Gac;
        let views = Vec::from_iter(scope.iter().map(|&position| sink.view(position as usize)));
        sink.embed(&relation.clauses, relation.hidden, &views)?;
    }
    let strength = if is_gac { Strength::Gac } else { Strength::Partial };
    Ok(Encoded { strength, ..sink.finish(Encoding::Split) })
}
