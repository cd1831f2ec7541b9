//! What the choice of one relation's encoding goes by.

use super::{
    auto,
    trials::{Grant, Trial},
    views::Thrift,
};
use crate::{budget::Work, core::Encoded, encode::Settings, lower::Bound, steps};
use rustc_hash::FxHashMap;
use std::{
    ops::Deref,
    sync::{Arc, Mutex, PoisonError},
};

/// A larger piece seldom recurs, and keeping it would double the memory that it takes.
const MOST_LITERALS_KEPT: usize = 1 << 20;

/// A piece, the steps for each search, and whether it is in a cycle.
type PieceKey = (Bound, u64, bool);

#[derive(Clone)]
pub(super) struct Chooser {
    pub settings: Settings,
    /// Work much harder before settling for less than GAC.
    pub insist_on_gac: bool,
    /// For an expression that stands alone.
    pub thrift: Thrift,
    pub grant: Grant,
    /// How often the model posts this relation.
    pub uses: usize,
    /// It is one of several pieces that form a cycle, so the whole is not GAC whatever it is.
    pub is_in_cycle: bool,
    /// The pieces compiled so far. One depends only on its key, so it does not matter which thread came first.
    pub pieces: Arc<Mutex<FxHashMap<PieceKey, Arc<Encoded>>>>,
}

impl Deref for Chooser {
    type Target = Settings;

    fn deref(&self) -> &Settings {
        &self.settings
    }
}

impl Chooser {
    /// Clauses for a conjunct. One that its conjunction `repeats` is worth more search.
    pub fn piece(&self, piece: &Bound, repeats: usize) -> Work<Arc<Encoded>> {
        let known = || self.pieces.lock().unwrap_or_else(PoisonError::into_inner);
        let steps = steps::PIECE_TRIAL << (repeats.ilog2() & !1);
        let key = (piece.clone(), steps, self.is_in_cycle);
        if let Some(encoded) = known().get(&key) {
            return Ok(encoded.clone());
        }
        let chooser = Chooser { grant: Grant::new(Trial::ALL.map(|_| steps)), uses: 1, ..self.clone() };
        let encoded = Arc::new(auto::only_clauses(piece, &chooser)?);
        if encoded.clauses.literals().len() <= MOST_LITERALS_KEPT {
            known().insert(key, encoded.clone());
        }
        Ok(encoded)
    }
}
