//! Two searches side by side, with the same result on every run and on any number of cores.
//!
//! The lanes tell each other nothing, so each is deterministic. A lane's clock is its conflicts, and
//! solutions count in the order of their clocks, not in that of their arrival.

use crate::budget::{Deadline, Stop, Work};
use std::{
    collections::VecDeque,
    ops::ControlFlow,
    sync::{Condvar, Mutex, MutexGuard, PoisonError},
};

/// The clock of the second lane starts here, once that of the first has got so far.
const HEAD_START: u64 = 1_000;
/// On one core, a lane runs for this long before the other does.
const TURN: u64 = 1_000;
/// The floor of a model that has no solution.
pub(super) const NO_SOLUTION: i128 = i128::MAX;

/// A value for each position, and the cost.
pub(super) type Improvement = (Vec<u32>, i128);

#[derive(Default)]
struct Standings {
    /// `u64::MAX` for a lane that has ended.
    clocks: [u64; 2],
    findings: [VecDeque<(u64, Improvement)>; 2],
    /// No solution costs less.
    floor: i128,
    is_over: bool,
    failure: Option<Stop>,
}

pub(super) struct Course {
    standings: Mutex<Standings>,
    /// Wakes the lanes, and the judge.
    lanes: Condvar,
    judge: Condvar,
    has_one_core: bool,
    deadline: Deadline,
}

/// One search's view of the track.
#[derive(Clone, Copy)]
pub(super) struct Lane<'t> {
    track: &'t Course,
    number: usize,
}

impl Course {
    fn standings(&self) -> MutexGuard<'_, Standings> {
        self.standings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Lane<'_> {
    fn time(self, conflicts: u64) -> u64 {
        conflicts.saturating_add(HEAD_START * self.number as u64)
    }

    /// Moves its clock on, and waits if it is not its turn.
    pub fn must_stop(self, conflicts: u64) -> bool {
        let (track, time, mut standings) = (self.track, self.time(conflicts), self.track.standings());
        if std::mem::replace(&mut standings.clocks[self.number], time) / TURN != time / TURN {
            track.lanes.notify_all();
        }
        if standings.findings[1 - self.number].front().is_some_and(|waiting| waiting.0 < time) {
            track.judge.notify_one();
        }
        let is_ahead = |standings: &mut Standings| {
            let other = 1 - self.number;
            let is_later = (time / TURN, self.number) > (standings.clocks[other] / TURN, other);
            !standings.is_over
                && if track.has_one_core { is_later } else { standings.clocks[0] < HEAD_START && other == 0 }
        };
        let standings = track.lanes.wait_while(standings, is_ahead).unwrap_or_else(PoisonError::into_inner);
        standings.is_over || track.deadline.passed()
    }

    pub fn offer(self, conflicts: u64, finding: Improvement) {
        self.track.standings().findings[self.number].push_back((self.time(conflicts), finding));
        self.track.judge.notify_one();
    }

    pub fn raise_floor(self, floor: i128) {
        let mut standings = self.track.standings();
        standings.floor = standings.floor.max(floor);
        self.track.judge.notify_one();
    }
}

/// Ends a lane, also if it panics.
struct Running<'t>(Lane<'t>);

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let Lane { track, number } = self.0;
        track.standings().clocks[number] = u64::MAX;
        track.lanes.notify_all();
        track.judge.notify_one();
    }
}

pub(super) type Racer<'r> = &'r (dyn Fn(Lane) -> Work<()> + Sync);

/// Runs both searches, and calls `visit` with each better solution. Returns whether the last is the best.
pub(super) fn run(
    runners: [Racer; 2],
    deadline: Deadline,
    visit: &mut dyn FnMut(Improvement) -> ControlFlow<()>,
) -> Work<bool> {
    let standings = Mutex::new(Standings { clocks: [0, HEAD_START], ..Standings::default() });
    let has_one_core = rayon::current_num_threads() == 1;
    let track = &Course { standings, lanes: Condvar::new(), judge: Condvar::new(), has_one_core, deadline };
    std::thread::scope(|scope| {
        for (number, runner) in runners.into_iter().enumerate() {
            let running = Running(Lane { track, number });
            let work = move || {
                let outcome = if running.0.must_stop(0) { Err(Stop::Timeout) } else { runner(running.0) };
                outcome.unwrap_or_else(|stop| track.standings().failure = Some(stop));
                drop(running);
            };
            if std::thread::Builder::new().spawn_scoped(scope, work).is_err() {
                track.standings().failure = Some(Stop::TooBig);
            }
        }
        let verdict = judge(track, visit);
        track.standings().is_over = true;
        track.lanes.notify_all();
        verdict
    })
}

fn judge(track: &Course, visit: &mut dyn FnMut(Improvement) -> ControlFlow<()>) -> Work<bool> {
    let (mut best, mut standings) = (NO_SOLUTION, track.standings());
    while standings.floor < best {
        let next =
            |lane: usize| standings.findings[lane].front().map_or(standings.clocks[lane], |&(time, _)| time);
        let lane = usize::from(next(1) < next(0));
        if let Some((_, finding)) = standings.findings[lane].pop_front() {
            // The second lane need not start for the sake of a problem that the first has settled.
            standings.is_over |= finding.1 <= standings.floor;
            drop(standings);
            if finding.1 < best {
                best = finding.1;
                if visit(finding).is_break() {
                    return Ok(track.standings().floor >= best);
                }
            }
            standings = track.standings();
        } else if standings.clocks == [u64::MAX; 2] {
            return Err(standings.failure.take().unwrap_or(Stop::Timeout));
        } else {
            standings = track.judge.wait(standings).unwrap_or_else(PoisonError::into_inner);
        }
    }
    Ok(true)
}
