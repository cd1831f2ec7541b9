//! A conjunction that is too wide to unroll, part by part.
//!
//! The whole is GAC when each part is, and parts and variables form no cycle.

use super::{Grant, Settings, Trial, auto};
use crate::{
    budget::Work,
    core::{Encoded, Encoding, Strength},
    lower::{Bound, Placed},
    steps,
};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// A larger piece seldom recurs, and keeping it would double the memory that it takes.
const MOST_LITERALS_KEPT: usize = 1 << 20;

/// The pieces compiled so far, which all relations of a model share. A piece depends only on its key,
/// so it does not matter which thread came first.
#[derive(Clone, Debug, Default)]
pub(crate) struct KnownPieces(Arc<Mutex<FxHashMap<PieceKey, Arc<Encoded>>>>);

/// A piece, the steps for each search, and whether it is in a cycle.
type PieceKey = (Bound, u64, bool);

impl KnownPieces {
    /// A piece that one conjunction `repeats` is worth more search.
    pub fn clauses(&self, piece: &Bound, repeats: usize, settings: &Settings) -> Work<Arc<Encoded>> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let steps = steps::PIECE_TRIAL << (repeats.ilog2() & !1);
        let key = (piece.clone(), steps, settings.is_in_cycle);
        if let Some(encoded) = known().get(&key) {
            return Ok(encoded.clone());
        }
        let settings = Settings { grant: Grant::new(Trial::ALL.map(|_| steps)), uses: 1, ..settings.clone() };
        let encoded = Arc::new(auto::only_clauses(piece, &settings)?);
        if encoded.clauses.literals().len() <= MOST_LITERALS_KEPT {
            known().insert(key, encoded.clone());
        }
        Ok(encoded)
    }
}

/// Whether parts on these scopes form no cycle, so that GAC on each is GAC on all.
pub(crate) fn is_acyclic<'s>(arity: usize, mut scopes: impl Iterator<Item = &'s [u32]>) -> bool {
    let mut connected = UnionFind::new(arity);
    scopes.all(|scope| scope.windows(2).all(|pair| connected.union(pair[0], pair[1])))
}

pub(super) fn encode(sizes: &[u32], parts: &[Placed], settings: &Settings) -> Work<Encoded> {
    let (mut sink, mut repeats) = (settings.sink(sizes.to_vec()), FxHashMap::<&Bound, usize>::default());
    parts.iter().for_each(|(part, _)| *repeats.entry(part).or_default() += 1);
    let mut is_gac = is_acyclic(sizes.len(), parts.iter().map(|part| &part.1[..]));
    let settings = &Settings { is_in_cycle: settings.is_in_cycle || !is_gac, ..settings.clone() };
    for (part, scope) in parts {
        let relation = settings.pieces.clauses(part, repeats[&**part], settings)?;
        is_gac &= relation.strength == Strength::Gac;
        let views = Vec::from_iter(scope.iter().map(|&position| sink.view(position as usize)));
        sink.embed(&relation.clauses, relation.hidden, &views)?;
    }
    let strength = if is_gac { Strength::Gac } else { Strength::Partial };
    Ok(Encoded { strength, ..sink.finish(Encoding::Split) })
}
