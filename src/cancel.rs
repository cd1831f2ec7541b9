//! Cancelling work from another thread.
//!
//! A `Deadline` is copied everywhere, so the flag that it watches must never be freed. A token therefore
//! rents its flag from a list of blocks, which grows only when all of them are in use. The list has no
//! lock, so a child of `fork` can go on using it.

use once_cell::race::OnceBox;
use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering},
    },
};

/// Stops the work whose options hold a clone of it, as if its deadline had passed.
///
/// ```
/// use gacc::{Bundle, CancelToken, ErrorKind, SolveOptions};
///
/// let bundle = Bundle::from_bytes(include_bytes!("../fixtures/v1/car.gacb"))?;
/// let (token, mut options) = (CancelToken::new(), SolveOptions::default());
/// options.cancel_token = Some(token.clone());
/// std::thread::spawn(move || token.cancel()).join().unwrap();
/// assert_eq!(gacc::solve(&bundle, &[], &options).unwrap_err().kind(), ErrorKind::Limit);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A session takes one through [`SearchLimit::cancel_when`](crate::SearchLimit::cancel_when).
#[derive(Clone)]
pub struct CancelToken(Arc<Lease>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> CancelToken {
        static FIRST: FlagBlock = FlagBlock::new();
        CancelToken(Arc::new(FIRST.lease()))
    }

    /// Cancels it and all its clones, for good. It does not wait, and is safe in a signal handler.
    pub fn cancel(&self) {
        self.flag().store(true, Ordering::Relaxed);
    }

    /// Whether it or a clone was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.flag().load(Ordering::Relaxed)
    }

    /// It means something only while this token or a clone lives.
    pub(crate) fn flag(&self) -> &'static AtomicBool {
        &self.0.block.flags[self.0.place]
    }
}

impl Default for CancelToken {
    fn default() -> CancelToken {
        CancelToken::new()
    }
}

impl fmt::Debug for CancelToken {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("CancelToken").field("is_cancelled", &self.is_cancelled()).finish()
    }
}

struct FlagBlock {
    flags: [AtomicBool; u64::BITS as usize],
    /// A bit for each flag that is leased. The others are false.
    leased: AtomicU64,
    next: OnceBox<FlagBlock>,
}

impl FlagBlock {
    const fn new() -> FlagBlock {
        FlagBlock {
            flags: [const { AtomicBool::new(false) }; _],
            leased: AtomicU64::new(0),
            next: OnceBox::new(),
        }
    }

    /// The first free flag, here or further on.
    fn lease(&'static self) -> Lease {
        let with_lowest_free = |leased: u64| Some(leased | leased.checked_add(1)?);
        let mut block = self;
        loop {
            match block.leased.fetch_update(Ordering::Acquire, Ordering::Relaxed, with_lowest_free) {
                Ok(before) => return Lease { block, place: before.trailing_ones() as usize },
                Err(_) => block = block.next.get_or_init(|| Box::new(FlagBlock::new())),
            }
        }
    }
}

struct Lease {
    block: &'static FlagBlock,
    place: usize,
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.block.flags[self.place].store(false, Ordering::Relaxed);
        self.block.leased.fetch_and(!(1 << self.place), Ordering::Release);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn live_tokens_are_apart_and_the_flags_of_others_serve_again() {
        static FIRST: FlagBlock = FlagBlock::new();
        let rounds = || {
            for _ in 0..200 {
                let tokens = Vec::from_iter((0..60).map(|_| CancelToken(Arc::new(FIRST.lease()))));
                for token in &tokens {
                    assert!(!token.is_cancelled());
                    token.clone().cancel();
                    assert!(token.is_cancelled());
                }
            }
        };
        std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(rounds)));
        let blocks = Vec::from_iter(std::iter::successors(Some(&FIRST), |block| block.next.get()));
        // A thread may pass a block just before its flags come free, so a few too many may be made.
        assert!(blocks.len() <= 8);
        assert!(blocks.iter().all(|block| block.leased.load(Ordering::Relaxed) == 0));
    }
}
