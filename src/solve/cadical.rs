//! The one module that talks to CaDiCaL, through its C interface.

#![allow(unsafe_code, reason = "the interface is C's")]

use crate::{
    budget::{Stop, Work},
    core::Literal,
};
use pindakaas_cadical as c;
use std::{
    cell::Cell,
    env,
    ffi::{CStr, CString, c_int, c_void},
    ptr::NonNull,
    rc::Rc,
};

const SATISFIABLE: c_int = 10;
const UNSATISFIABLE: c_int = 20;

/// Names and values, as CaDiCaL's own options.
pub(super) type Tuning = &'static [(&'static CStr, c_int)];

/// Every option of CaDiCaL's, with its default. A new solver reads each from a variable `CADICAL_NAME` of the
/// environment and cannot be asked for the default, so all are set again.
fn defaults() -> impl Iterator<Item = (CString, c_int)> {
    let parsed = |option: &str| {
        let (name, value) = option.split_once('=')?;
        Some((CString::new(name).ok()?, value.parse().ok()?))
    };
    let options = include_str!("cadical_options.txt").split_whitespace();
    options.map(move |option| parsed(option).expect("it is `name=number`"))
}

/// With either variable, CaDiCaL's constructor opens a file, and aborts if another solver is alive. No call
/// can prevent that, so in this one case the environment is changed.
fn forget_proof_trace() {
    for name in ["CADICAL_LIDRUP_TRACE", "CADICALLIDRUPTRACE"] {
        if env::var_os(name).is_some() {
            // SAFETY: Rust's readers take the same lock. For a reader in C on another thread, `unsetenv`
            // only closes the gap in the list of pointers: in glibc it neither frees nor reallocates.
            unsafe { env::remove_var(name) };
        }
    }
}

/// What CaDiCaL calls back to.
struct Listener<'s> {
    conflicts: Cell<u64>,
    /// Told the conflicts so far, and says whether to stop for good.
    must_stop: Box<dyn Fn(u64) -> bool + 's>,
}

/// An incremental solver. CaDiCaL aborts on a call that its state does not allow, so `answer` guards those.
pub(super) struct Cadical<'s> {
    solver: NonNull<c_void>,
    /// CaDiCaL holds its address.
    listener: Rc<Listener<'s>>,
    /// That of the last call, until something changes.
    answer: Option<bool>,
}

fn number(literal: Literal) -> i32 {
    literal.to_dimacs() as i32
}

unsafe extern "C" fn count_conflict(listener: *mut c_void, _clause: *const i32) {
    // SAFETY: it is the solver's listener, which outlives it and is only ever shared.
    let conflicts = &unsafe { &*listener.cast::<Listener>() }.conflicts;
    conflicts.set(conflicts.get() + 1);
}

unsafe extern "C" fn must_stop(listener: *mut c_void) -> c_int {
    // SAFETY: as above.
    let listener = unsafe { &*listener.cast::<Listener>() };
    (listener.must_stop)(listener.conflicts.get()).into()
}

// SAFETY, for each call below: `solver` is alive until `drop`, no literal is 0, and names end in 0.
impl<'s> Cadical<'s> {
    pub fn new(tuning: Tuning, stops: impl Fn(u64) -> bool + 's) -> Cadical<'s> {
        forget_proof_trace();
        let solver = NonNull::new(unsafe { c::ccadical_init() }).expect("it aborts if memory runs out");
        for (name, value) in defaults().chain(tuning.iter().map(|&(name, value)| (name.into(), value))) {
            unsafe { c::ccadical_set_option(solver.as_ptr(), name.as_ptr(), value) };
        }
        let listener = Rc::new(Listener { conflicts: Cell::new(0), must_stop: Box::new(stops) });
        let address = Rc::as_ptr(&listener).cast_mut().cast();
        unsafe { c::ccadical_set_terminate(solver.as_ptr(), address, Some(must_stop)) };
        unsafe { c::ccadical_set_learn(solver.as_ptr(), address, c_int::MAX, Some(count_conflict)) };
        Cadical { solver, listener, answer: None }
    }

    /// Each call of `solve` counts as one too.
    pub fn conflicts(&self) -> u64 {
        self.listener.conflicts.get()
    }

    pub fn add(&mut self, clause: &[Literal]) {
        self.answer = None;
        for number in clause.iter().copied().map(number).chain([0]) {
            unsafe { c::ccadical_add(self.solver.as_ptr(), number) };
        }
    }

    /// Keeps a Boolean from being eliminated, since later clauses or assumptions will name it.
    pub fn freeze(&mut self, literal: Literal) {
        self.answer = None;
        unsafe { c::ccadical_freeze(self.solver.as_ptr(), number(literal)) };
    }

    /// Whether the clauses have a model in which all `assumptions` hold. `None` after so many `conflicts`.
    pub fn solve(&mut self, assumptions: &[Literal], conflicts: Option<u32>) -> Work<Option<bool>> {
        let solver = self.solver.as_ptr();
        self.listener.conflicts.set(self.conflicts() + 1);
        assumptions.iter().for_each(|&literal| unsafe { c::ccadical_assume(solver, number(literal)) });
        let limit = conflicts.and_then(|conflicts| conflicts.try_into().ok()).unwrap_or(-1);
        unsafe { c::ccadical_limit(solver, c"conflicts".as_ptr(), limit) };
        self.answer = match unsafe { c::ccadical_solve(solver) } {
            SATISFIABLE => Some(true),
            UNSATISFIABLE => Some(false),
            _ => None,
        };
        if (self.listener.must_stop)(self.conflicts()) { Err(Stop::Timeout) } else { Ok(self.answer) }
    }

    /// In the model just found.
    pub fn is_true(&self, literal: Literal) -> bool {
        assert_eq!(self.answer, Some(true), "there is a model");
        let positive = number(Literal::positive(literal.boolean()));
        (unsafe { c::ccadical_val(self.solver.as_ptr(), positive) } > 0) == literal.is_positive()
    }

    /// Whether an assumption is among those just refuted.
    pub fn has_failed(&self, assumption: Literal) -> bool {
        assert_eq!(self.answer, Some(false), "there is a refutation");
        unsafe { c::ccadical_failed(self.solver.as_ptr(), number(assumption)) != 0 }
    }
}

impl Drop for Cadical<'_> {
    fn drop(&mut self) {
        unsafe { c::ccadical_release(self.solver.as_ptr()) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_listed_options_are_those_of_this_version() {
        let signature = unsafe { CStr::from_ptr(c::ccadical_signature()) }.to_string_lossy();
        assert!(signature.contains("3.0.1"), "list the options of {signature} again, from its options.hpp");
        let solver = unsafe { c::ccadical_init() };
        for (name, value) in defaults() {
            assert_eq!(unsafe { c::ccadical_get_option(solver, name.as_ptr()) }, value, "{name:?}");
        }
        unsafe { c::ccadical_release(solver) };
    }
}
