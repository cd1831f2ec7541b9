//! Subset resolution and its extended form (Dimopoulos and Stergiou §4.2).
//!
//! Both resolve only within a *frame*: the Booleans of one original clause, which serves even once
//! that clause is satisfied or removed. Derived clauses lie within frames, so they add none.

use super::{
    agenda::Agenda,
    proofs::Proof,
    store::{ClauseId, Provenance, signature},
    subsumption::{simplify_by_domains, simplify_others},
    theory::Theory,
};
use crate::{
    budget::{Budget, Work},
    core::{Clauses, Literal, normalise},
};

/// What must lie within one frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Parents,
    Resolvent,
}

struct Frames {
    /// Each frame's Booleans, as positive literals.
    frames: Clauses,
    /// For each Boolean, the frames that hold it, each with its signature.
    holding: Vec<Vec<(u32, u64)>>,
}

/// A frame that holds a clause, but for one literal at most, which must then be the pivot.
struct Home<'f> {
    frame: &'f [Literal],
    signature: u64,
    missing: Option<Literal>,
}

fn has_boolean(sorted: &[Literal], literal: Literal) -> bool {
    sorted.binary_search_by_key(&literal.boolean(), |other| other.boolean()).is_ok()
}

impl Frames {
    fn new(theory: &Theory) -> Frames {
        let store = &theory.store;
        let (mut frames, mut holding) = (Clauses::default(), vec![Vec::new(); store.booleans() as usize]);
        for id in store.ids().filter(|&id| !matches!(store[id].origin, Provenance::Derived { .. })) {
            let booleans = store.open(id).iter().map(|literal| literal.boolean());
            let frame: Vec<_> =
                booleans.filter(|&boolean| !theory.is_fixed(boolean)).map(Literal::positive).collect();
            let entry = (frames.len() as u32, signature(&frame));
            frame.iter().for_each(|literal| holding[literal.boolean() as usize].push(entry));
            frames.push(frame);
        }
        Frames { frames, holding }
    }

    fn homes(&self, clause: &[Literal], fit: Fit, budget: &mut Budget) -> Work<Vec<Home<'_>>> {
        let slack = usize::from(fit == Fit::Resolvent);
        // A frame that may miss one Boolean still holds one of any two.
        let mut lists: Vec<_> =
            clause.iter().map(|literal| &self.holding[literal.boolean() as usize][..]).collect();
        lists.sort_by_key(|list| list.len());
        let mut candidates = lists[..=slack].concat();
        budget.spend(clause.len() + candidates.len())?;
        let clause_signature = signature(clause);
        candidates.retain(|(_, signature)| (clause_signature & !signature).count_ones() as usize <= slack);
        candidates.sort();
        candidates.dedup();
        let mut homes = Vec::new();
        for (frame, signature) in candidates {
            budget.spend(clause.len())?;
            let frame = self.frames.get(frame as usize);
            let mut outside = clause.iter().copied().filter(|&literal| !has_boolean(frame, literal));
            let missing = outside.next();
            if missing.is_none() || (fit == Fit::Resolvent && outside.next().is_none()) {
                homes.push(Home { frame, signature, missing });
            }
        }
        Ok(homes)
    }
}

/// A clause as it was when its turn came. It stays implied, whatever happens to the stored one.
struct Given<'f> {
    id: ClauseId,
    literals: Vec<Literal>,
    proof: Proof,
    homes: Vec<Home<'f>>,
}

impl Given<'_> {
    /// Resolves with at-most-one clauses. `x=a ∨ x=b ∨ Z` goes straight to `x≠c ∨ Z`, which subsumes
    /// the steps between.
    fn resolve_with_domains(&self, theory: &mut Theory, budget: &mut Budget) -> Work<()> {
        let runs: Vec<&[Literal]> = theory.store.by_variable(&self.literals).collect();
        for run in runs.into_iter().filter(|run| run[0].is_positive()) {
            let siblings = theory.store.siblings.of(run[0].boolean());
            if siblings.len() == run.len() {
                continue;
            }
            let mut others = Vec::new();
            for home in &self.homes {
                let place = |boolean| home.frame.partition_point(|literal| literal.boolean() < boolean);
                let values = &home.frame[place(siblings.start)..place(siblings.end)];
                budget.spend(2 + values.len())?;
                if home.missing.is_none_or(|missing| siblings.contains(&missing.boolean())) {
                    others.extend(values.iter().filter(|&&value| !has_boolean(run, value)));
                }
            }
            others.sort_unstable();
            others.dedup();
            for other in others {
                budget.spend(self.literals.len())?;
                let rest = self.literals.iter().filter(|literal| !siblings.contains(&literal.boolean()));
                let mut resolvent: Vec<Literal> = rest.copied().collect();
                resolvent.insert(resolvent.partition_point(|&literal| literal < other), !other);
                theory.derive(&resolvent, vec![self.proof], None, budget)?;
            }
        }
        Ok(())
    }

    /// Resolves on `pivot` with the clauses that have had their turn.
    fn resolve_on(
        &self,
        pivot: Literal,
        had_turn: &[bool],
        theory: &mut Theory,
        budget: &mut Budget,
    ) -> Work<()> {
        let mut partners = theory.store.occurrences(!pivot).to_vec();
        budget.spend(partners.len() + self.homes.len())?;
        partners.retain(|partner| had_turn.get(partner.index()) == Some(&true));
        let homes: Vec<_> =
            self.homes.iter().filter(|home| home.missing.is_none_or(|missing| missing == pivot)).collect();
        for partner in partners {
            let store = &theory.store;
            if !store[self.id].is_active() || !store[partner].is_active() {
                continue;
            }
            budget.spend(1 + homes.len() / 4)?;
            let theirs = || store.open(partner).iter().copied().filter(|&literal| literal != !pivot);
            let (needed, mut lookups) = (store[partner].signature & !signature(&[pivot]), 0);
            let mut likely = homes.iter().filter(|home| needed & !home.signature == 0);
            let fits = likely.any(|home| {
                theirs().inspect(|_| lookups += 1).all(|literal| has_boolean(home.frame, literal))
            });
            budget.spend(2 * lookups)?;
            if fits {
                let ours = self.literals.iter().copied().filter(|&literal| literal != pivot);
                let mut resolvent: Vec<Literal> = ours.chain(theirs()).collect();
                budget.spend(4 * resolvent.len())?;
                if normalise(&mut resolvent) {
                    theory.derive(&resolvent, vec![self.proof, store[partner].proof], None, budget)?;
                }
            }
        }
        Ok(())
    }
}

/// Subsumed clauses go as they appear, which loses nothing: a subsumer fits every frame they fit.
pub(super) fn run(theory: &mut Theory, fit: Fit, budget: &mut Budget) -> Work<()> {
    budget.spend(theory.store.total_literals())?;
    let frames = Frames::new(theory);
    let (mut agenda, mut had_turn) = (Agenda::new(theory), Vec::new());
    while let Some(id) = agenda.next(theory, budget)? {
        if simplify_by_domains(theory, id, budget)? {
            simplify_others(theory, id, budget)?;
        }
        if theory.is_refuted() || !theory.store[id].is_active() {
            continue;
        }
        let literals = theory.store.open(id).to_vec();
        let homes = frames.homes(&literals, fit, budget)?;
        let given = Given { id, literals, proof: theory.store[id].proof, homes };
        given.resolve_with_domains(theory, budget)?;
        given.literals.iter().try_for_each(|&pivot| given.resolve_on(pivot, &had_turn, theory, budget))?;
        had_turn.resize(theory.store.ids().len(), false);
        had_turn[id.index()] = true;
    }
    Ok(())
}
