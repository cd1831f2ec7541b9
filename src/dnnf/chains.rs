//! A long constraint's hidden Booleans settle only if its variables are taken in the encoder's order. In
//! another, equal remainders would be spelled in ever new ways, and never meet in the cache.

use super::order::LARGEST_CLIQUE;
use crate::{
    bundle::{Bundle, Posted},
    core::{Encoding, Id, Literal},
};
use std::collections::BTreeMap;

/// Brings forward whatever must come before a position. A rank's low half then orders what was brought.
pub(super) fn refine(bundle: &Bundle, owners: &[u32], ranks: &[u32]) -> Vec<u64> {
    let mut earlier = vec![Vec::new(); ranks.len()];
    let mut is_chained = vec![false; ranks.len()];
    for chain in bundle.constraints().filter_map(|constraint| chain(bundle, constraint, owners)) {
        chain.windows(2).for_each(|pair| earlier[pair[1]].push(pair[0]));
        chain.iter().for_each(|&position| is_chained[position] = true);
    }
    let mut refined = Vec::from_iter(ranks.iter().map(|&rank| u64::from(rank) << 32));
    let mut by_rank = Vec::from_iter((0..ranks.len()).filter(|&position| is_chained[position]));
    by_rank.sort_by_key(|&position| ranks[position]);
    let (mut brought, mut pending) = (0, Vec::new());
    for wanted in by_rank {
        pending.extend(std::mem::take(&mut is_chained[wanted]).then_some(wanted));
        while let Some(&position) = pending.last() {
            match earlier[position].pop() {
                Some(before) => pending.extend(std::mem::take(&mut is_chained[before]).then_some(before)),
                None => {
                    (refined[position], brought) = (u64::from(ranks[wanted]) << 32 | brought, brought + 1);
                    pending.pop();
                }
            }
        }
    }
    refined
}

/// Its positions by the hidden Booleans that they meet, which encoders number from first to last.
fn chain(bundle: &Bundle, constraint: Id<Posted>, owners: &[u32]) -> Option<Vec<usize>> {
    let (hidden, posted) = (bundle.hidden_booleans(constraint), &bundle.parts.constraints);
    if hidden.is_empty()
        || posted[constraint].scope.len() <= LARGEST_CLIQUE
        || bundle.relation_of(constraint).encoding == Encoding::AtMostOne
    {
        return None;
    }
    // A variable may also be read through a view of its own.
    let position = |literal: &Literal| {
        let owner = owners[literal.boolean() as usize] as usize;
        match literal.boolean() < bundle.layout.visible() {
            true => Some(owner),
            false => <[_; 1]>::try_from(&posted[owner].scope[..]).ok().map(|[only]| only.index()),
        }
    };
    let mut meetings = BTreeMap::<usize, (f64, f64)>::new();
    bundle.constraint_clauses(constraint, &mut |_, clause| {
        let booleans =
            clause.iter().map(|literal| literal.boolean()).filter(|boolean| hidden.contains(boolean));
        let (sum, count) =
            booleans.fold((0.0, 0.0), |(sum, count), boolean| (sum + f64::from(boolean), count + 1.0));
        for met in clause.iter().filter_map(position).filter(|_| count > 0.0) {
            let total = meetings.entry(met).or_default();
            *total = (total.0 + sum, total.1 + count);
        }
    });
    let mut chain =
        Vec::from_iter(meetings.into_iter().map(|(position, (sum, count))| (sum / count, position)));
    chain.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(chain.into_iter().map(|(_, position)| position).collect())
}
