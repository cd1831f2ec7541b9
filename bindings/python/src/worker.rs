//! Runs long work on other threads, while the caller's waits without the GIL and watches for Ctrl-C.
//!
//! Each call has a rayon pool of its own. So no call queues behind another, and none depends on
//! threads that `fork` has left behind.

use crate::errors::{Error, LimitError, without_panic};
use gacc::CancelToken;
use pyo3::prelude::*;
use std::{
    convert::Infallible,
    process,
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    time::{Duration, Instant},
};

/// How often signals are looked for. Each look may wait for the GIL.
pub const BETWEEN_CHECKS: Duration = Duration::from_millis(50);
/// How long cancelled work is waited for. Reading never looks at the token, and is left to end alone.
const GRACE: Duration = Duration::from_millis(500);
/// Expressions and markup are walked recursively, to a limited depth.
const STACK_BYTES: usize = 16 << 20;

enum Message<N, T> {
    News(N),
    Done(PyResult<T>),
}

/// `threads` is 0 for one a core.
pub fn run<T: Send + 'static>(
    py: Python,
    threads: usize,
    work: impl FnOnce(CancelToken) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    run_with_news(py, threads, |cancel, _| work(cancel), |news: Infallible| match news {})
}

/// What `work` reports goes to `listen`, on the caller's thread. An exception there cancels it.
pub fn run_with_news<N: Send + 'static, T: Send + 'static>(
    py: Python,
    threads: usize,
    work: impl FnOnce(CancelToken, &dyn Fn(N)) -> PyResult<T> + Send + 'static,
    mut listen: impl FnMut(N) -> PyResult<()>,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|cause| LimitError::new_err(format!("cannot start the threads: {cause}")))?;
    let token = CancelToken::new();
    let watched = token.clone();

    let (sender, mut receiver) = mpsc::channel();
    pool.spawn(move || {
        let outcome = without_panic(|| work(watched, &|news| _ = sender.send(Message::News(news))));
        _ = sender.send(Message::Done(outcome));
    });
    let parent = process::id();
    let error = loop {
        let heard = match receive(py, &mut receiver, BETWEEN_CHECKS) {
            Ok(Message::Done(outcome)) => return outcome,
            Ok(Message::News(news)) => listen(news),
            Err(RecvTimeoutError::Timeout) => Ok(()),
            Err(RecvTimeoutError::Disconnected) => Err(Error::new_err("a bug in gacc: its thread is gone")),
        };
        let heard = heard.and_then(|()| py.check_signals());
        // A listener or a signal's handler has forked. No thread is left to answer, or to free its locks.
        if process::id() != parent {
            std::mem::forget((pool, receiver));
            return heard.and(Err(Error::new_err(
                "the process forked during this call, which goes on in the parent",
            )));
        }
        if let Err(error) = heard {
            break error;
        }
    };

    token.cancel();
    let end = Instant::now() + GRACE;
    while let Ok(message) = receive(py, &mut receiver, end.saturating_duration_since(Instant::now())) {
        if let Message::Done(_) = message {
            break;
        }
    }
    Err(error)
}

fn receive<M: Send>(py: Python, receiver: &mut Receiver<M>, wait: Duration) -> Result<M, RecvTimeoutError> {
    match receiver.try_recv() {
        Ok(message) => Ok(message),
        Err(_) => py.detach(move || receiver.recv_timeout(wait)),
    }
}
