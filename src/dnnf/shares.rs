//! Shares a long clause out among the subtrees of the decomposition, which it would otherwise keep in one part.
//!
//! A subtree's *share* is a new hidden Boolean that implies the clause's literals there, and takes their
//! place. On entering the subtree, the search branches on whether any of them holds. Either way the
//! subtree is then apart from the rest, and once the clause holds, all its other shares are pure.

use super::{order::Ranks, residue::Residue};
use crate::{
    core::{Clauses, Literal},
    runtime::Kernel,
};
use std::collections::BTreeMap;

/// A clause on more positions is shared out, where a shorter one joins them all in the decomposition.
pub(super) const LONGEST_WHOLE_CLAUSE: usize = 20;

pub(super) struct Share {
    /// That of the first bag of its subtree.
    pub rank: u32,
    /// The visible literals that it stands for.
    pub literals: Vec<Literal>,
}

/// Rewrites the residue, and adds the new Booleans and clauses to the kernel too.
pub(super) fn share_out(residue: &mut Residue, ranks: &Ranks, kernel: &mut Kernel) -> Vec<Share> {
    let (mut shares, mut long, first) = (Vec::<Share>::new(), Clauses::default(), kernel.network.booleans);
    for clause in residue.long.iter() {
        let position = |literal: &Literal| residue.owners[literal.boolean() as usize] as usize;
        if clause.iter().any(|literal| literal.boolean() >= kernel.layout().visible())
            || clause.chunk_by(|a, b| position(a) == position(b)).count() <= LONGEST_WHOLE_CLAUSE
        {
            long.push(clause.iter().copied());
            continue;
        }
        let mut groups = BTreeMap::<u32, Vec<Literal>>::new();
        for literal in clause {
            groups.entry(ranks.branch_of(ranks.of_positions[position(literal)])).or_default().push(*literal);
        }
        while let Some((rank, mut members)) = groups.pop_last() {
            let place = |literal: Literal| literal.boolean().checked_sub(first).map(|place| place as usize);
            let outer = match (&members[..], place(members[0])) {
                _ if groups.is_empty() => None,
                (&[only], Some(place)) => {
                    shares[place].rank = rank;
                    groups.entry(ranks.branch_above(rank)).or_default().push(only);
                    continue;
                }
                _ => Some(kernel.fresh()),
            };
            if let Some(share) = outer {
                let below = |&member: &Literal| {
                    place(member).map_or(vec![member], |place| shares[place].literals.clone())
                };
                shares.push(Share { rank, literals: members.iter().flat_map(below).collect() });
                groups.entry(ranks.branch_above(rank)).or_default().push(share);
                members.push(!share);
            }
            members.sort_unstable();
            kernel.store.add(&members);
            long.push(members);
        }
    }
    residue.long = long;
    residue.booleans.extend(first..kernel.network.booleans);
    shares
}
