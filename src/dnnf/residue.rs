//! The clauses that are still open before any branching, in the form that splitting reads.

use crate::{
    bundle::{Bundle, Posted},
    core::{Clauses, Id, Literal},
    runtime::Kernel,
};

pub(super) struct Residue {
    /// The Booleans that the search answers for, set or not, ascending.
    pub booleans: Vec<u32>,
    /// The position of each visible Boolean, and the constraint of each hidden one. Shares follow those.
    pub owners: Vec<u32>,
    /// Clauses of two literals, ascending. Such a clause is open just while both are unset.
    pub pairs: Vec<[Literal; 2]>,
    pub long: Clauses,
}

impl Residue {
    /// Leaves out the `lone` constraints, with their open variables.
    pub fn new(bundle: &Bundle, kernel: &Kernel, lone: &[Id<Posted>]) -> Residue {
        let (layout, trail) = (&bundle.layout, &kernel.trail);
        let positions =
            (0..layout.arity()).flat_map(|position| layout.booleans(position).map(move |_| position as u32));
        let hidden = bundle
            .constraints()
            .flat_map(|constraint| bundle.hidden_booleans(constraint).map(move |_| constraint.number()));
        let owners = Vec::from_iter(positions.chain(hidden));
        let mut is_left_out = vec![false; owners.len()];
        for &constraint in lone {
            let scope = bundle.parts.constraints[constraint].scope.iter();
            let scope = scope.filter(|variable| kernel.fixed_value(variable.index()).is_none());
            let left_out = scope
                .flat_map(|variable| layout.booleans(variable.index()))
                .chain(bundle.hidden_booleans(constraint));
            left_out.for_each(|boolean| is_left_out[boolean as usize] = true);
        }
        let (mut pairs, mut long, mut open) = (Vec::new(), Clauses::default(), Vec::new());
        for constraint in bundle.constraints().filter(|constraint| lone.binary_search(constraint).is_err()) {
            bundle.constraint_clauses(constraint, &mut |_, clause| {
                if !clause.iter().any(|&literal| trail.is_true(literal)) {
                    open.extend(clause.iter().filter(|&&literal| trail.is_unset(literal)));
                    match open[..] {
                        [first, second] => pairs.push([first, second]),
                        _ => long.push(open.iter().copied()),
                    }
                    open.clear();
                }
            });
        }
        pairs.sort_unstable();
        pairs.dedup();
        let booleans = (0..bundle.booleans()).filter(|&boolean| !is_left_out[boolean as usize]).collect();
        Residue { booleans, owners, pairs, long }
    }

    /// The number of all Booleans, shares included.
    pub fn end(&self) -> u32 {
        self.booleans.last().map_or(0, |last| last + 1).max(self.owners.len() as u32)
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Literal]> {
        self.pairs.iter().map(|pair| &pair[..]).chain(self.long.iter())
    }
}
