//! Tells a caller how far a long job has come.

use std::{
    fmt,
    panic::{RefUnwindSafe, UnwindSafe},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

/// A listener for the progress of compiling or verifying.
#[derive(Clone)]
pub struct Progress(Arc<dyn Fn(usize, usize) + Send + Sync>);

impl Progress {
    /// `report` gets the relations or checks finished and the total of the present round, from any thread.
    pub fn new(report: impl Fn(usize, usize) + Send + Sync + 'static) -> Progress {
        Progress(Arc::new(report))
    }
}

// gacc keeps no state in a listener, and options that hold one must stay usable inside `catch_unwind`.
impl UnwindSafe for Progress {}
impl RefUnwindSafe for Progress {}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}

/// One round of jobs, which any thread may finish.
pub(crate) struct Round<'p> {
    listener: Option<&'p Progress>,
    finished: AtomicUsize,
    total: usize,
}

impl<'p> Round<'p> {
    pub fn start(listener: Option<&'p Progress>, total: usize) -> Round<'p> {
        listener.iter().for_each(|listener| listener.0(0, total));
        Round { listener, finished: AtomicUsize::new(0), total }
    }

    pub fn finish_one(&self) {
        let finished = self.finished.fetch_add(1, Ordering::Relaxed) + 1;
        self.listener.iter().for_each(|listener| listener.0(finished, self.total));
    }
}
