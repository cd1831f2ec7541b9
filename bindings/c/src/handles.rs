//! The objects that C holds by number. No number is used twice, so a stale one finds nothing.

use crate::status::{Failure, GACC_NULL, GACC_STALE, Outcome};
use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError, RwLock},
};

/// One counter for all kinds, so that a handle of one kind is never taken for another's.
static LAST: Mutex<u64> = Mutex::new(0);

pub(crate) fn unused_id() -> u64 {
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    *last += 1;
    *last
}

/// The lock is held only to find an object. A call keeps its own `Arc`, so freeing it meanwhile is safe.
pub(crate) struct Registry<T> {
    kind: &'static str,
    live: RwLock<BTreeMap<u64, Arc<T>>>,
}

impl<T> Registry<T> {
    pub const fn new(kind: &'static str) -> Registry<T> {
        Registry { kind, live: RwLock::new(BTreeMap::new()) }
    }

    pub fn add(&self, object: T) -> u64 {
        let id = unused_id();
        self.insert(id, Arc::new(object));
        id
    }

    pub fn insert(&self, id: u64, object: Arc<T>) {
        self.live.write().unwrap_or_else(PoisonError::into_inner).insert(id, object);
    }

    pub fn get(&self, id: u64) -> Outcome<Arc<T>> {
        let found = self.live.read().unwrap_or_else(PoisonError::into_inner).get(&id).cloned();
        found.ok_or_else(|| self.missing(id))
    }

    /// As with `free`, the null handle is allowed.
    pub fn free(&self, id: u64) -> Outcome {
        let mut live = self.live.write().unwrap_or_else(PoisonError::into_inner);
        let object = live.remove(&id);
        if live.is_empty() {
            // An emptied map keeps its root, which a leak checker would report.
            live.clear();
        }
        drop(live);
        if object.is_some() || id == 0 { Ok(()) } else { Err(self.missing(id)) }
    }

    pub fn missing(&self, id: u64) -> Failure {
        match id {
            0 => GACC_NULL.because(format_args!("the {} is null", self.kind)),
            _ => GACC_STALE.because(format_args!("the {} has been freed, or never was one", self.kind)),
        }
    }
}
