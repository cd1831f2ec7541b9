//! Stops sessions at `--timeout`, and remembers that it has, since what they say then is not final.

use gacc::{Bundle, SearchLimit, Session};
use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Instant,
};

pub struct Clock {
    deadline: Option<Instant>,
    has_cut_short: Arc<AtomicBool>,
}

impl Clock {
    pub fn new(deadline: Option<Instant>) -> Clock {
        Clock { deadline, has_cut_short: Arc::default() }
    }

    pub fn session<'b>(&self, bundle: &'b Bundle) -> Session<'b> {
        let (mut session, has_cut_short) = (Session::new(bundle), self.has_cut_short.clone());
        if let Some(deadline) = self.deadline {
            session.set_limit(SearchLimit::default().cancel_when(move || {
                let is_late = Instant::now() >= deadline;
                if is_late {
                    has_cut_short.store(true, Ordering::Relaxed);
                }
                is_late
            }));
        }
        session
    }

    pub fn has_cut_short(&self) -> bool {
        self.has_cut_short.load(Ordering::Relaxed)
    }
}
