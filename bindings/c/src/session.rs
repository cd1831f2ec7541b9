//! Making and undoing choices, and reading what they leave.

use crate::{
    bundle::{BUNDLES, gacc_bundle},
    pointers::{Buffer, Out},
    state::{SESSIONS, State},
    status::{GACC_INVALID, gacc_status, guarded, no_solution},
    variable::{gacc_value, gacc_variable},
};
use gacc::{Level, SearchLimit};

/// Choices on a bundle, propagated as they are made.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct gacc_session {
    /// 0 for none.
    pub id: u64,
}

/// `variable=value`, or `variable!=value`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct gacc_choice {
    /// The variable that it is about.
    pub variable: gacc_variable,
    /// The value that it assigns or removes.
    pub value: gacc_value,
    /// 0 for `=`, and 1 for `!=`.
    pub removes: u32,
}

/// The level that removes what unit propagation does.
pub const GACC_LEVEL_UNIT: u32 = 0;
/// The level that also removes each value whose assignment propagates to a conflict.
pub const GACC_LEVEL_PROBE: u32 = 1;
/// The level that leaves only the values that belong to some solution.
pub const GACC_LEVEL_COMPLETE: u32 = 2;

/// Makes a session with no choices, at `GACC_LEVEL_UNIT`. It may be in conflict at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_session_new(bundle: gacc_bundle, session: *mut gacc_session) -> gacc_status {
    guarded(|| {
        let (out, loaded) = (unsafe { Out::new(session, "session")? }, BUNDLES.get(bundle.id)?);
        if loaded.bundle.is_library() {
            return Err(GACC_INVALID.because("the bundle is a library, which has no variables"));
        }
        out.set(gacc_session { id: SESSIONS.add(State::new(bundle, loaded).into()) })
    })
}

/// Makes a session with the same choices, level and limit, which then goes its own way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_session_copy(session: gacc_session, copy: *mut gacc_session) -> gacc_status {
    guarded(|| {
        let out = unsafe { Out::new(copy, "copy")? };
        session.with(|state| out.set(gacc_session { id: SESSIONS.add(state.clone().into()) }))
    })
}

/// Frees a session, or does nothing for the null handle.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_session_free(session: gacc_session) -> gacc_status {
    guarded(|| SESSIONS.free(session.id))
}

/// Changes how hard the session works, now and for later choices, to one of the `GACC_LEVEL`s.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_session_set_level(session: gacc_session, level: u32) -> gacc_status {
    guarded(|| {
        let level = match level {
            GACC_LEVEL_UNIT => Level::Unit,
            GACC_LEVEL_PROBE => Level::Probe,
            GACC_LEVEL_COMPLETE => Level::Complete,
            _ => return Err(GACC_INVALID.because(format_args!("there is no level {level}"))),
        };
        session.with(|state| state.set_level(level))
    })
}

/// Limits each later call's search, probing or explaining to about so many propagations, of some tens of
/// nanoseconds each. 0 is no limit, which is the default.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_session_set_limit(session: gacc_session, propagations: u64) -> gacc_status {
    guarded(|| {
        session.with(|state| {
            let none = SearchLimit::default();
            state.session.set_limit(if propagations == 0 { none } else { none.propagations(propagations) });
            Ok(())
        })
    })
}

/// Goes on removing values after a change gave `GACC_INTERRUPTED`. Until this succeeds, values that
/// the level removes may be left. No work is lost, so it does in the end.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_session_resume(session: gacc_session) -> gacc_status {
    guarded(|| session.with(|state| Ok(state.session.resume()?)))
}

/// Chooses `variable=value`. If that gives `GACC_CONFLICT`, the choice stays until it is undone.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_session_assign(
    session: gacc_session,
    variable: gacc_variable,
    value: gacc_value,
) -> gacc_status {
    let choice = gacc_choice { variable, value, removes: 0 };
    guarded(|| session.with(|state| state.choose(state.choice(choice)?)))
}

/// Chooses `variable!=value`, and is otherwise as `gacc_session_assign`.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_session_remove(
    session: gacc_session,
    variable: gacc_variable,
    value: gacc_value,
) -> gacc_status {
    let choice = gacc_choice { variable, value, removes: 1 };
    guarded(|| session.with(|state| state.choose(state.choice(choice)?)))
}

/// Undoes the latest `count` choices. The status is `GACC_CONFLICT` if a conflict remains.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_session_undo(session: gacc_session, count: usize) -> gacc_status {
    guarded(|| session.with(|state| state.undo(count)))
}

/// Undoes one choice, however early and however often it was made, and keeps the others. The status
/// is `GACC_CONFLICT` if a conflict remains.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_session_retract(session: gacc_session, choice: gacc_choice) -> gacc_status {
    guarded(|| session.with(|state| state.retract(state.choice(choice)?)))
}

/// Lists the choices that stand, in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_session_choices(
    session: gacc_session,
    choices: *mut gacc_choice,
    capacity: usize,
    length: *mut usize,
) -> gacc_status {
    guarded(|| {
        let out = unsafe { Buffer::new(choices, capacity, length)? };
        session.with(|state| out.fill(state.session.choices().iter().map(|choice| state.for_c(choice))))
    })
}

/// Tells whether the choices have been found to contradict the constraints.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_session_in_conflict(
    session: gacc_session,
    in_conflict: *mut bool,
) -> gacc_status {
    guarded(|| {
        let out = unsafe { Out::new(in_conflict, "in_conflict")? };
        session.with(|state| out.set(state.session.in_conflict()))
    })
}

/// Lists the values that a variable has left, in declared order. A range of over a million values
/// has only bounds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_session_domain(
    session: gacc_session,
    variable: gacc_variable,
    values: *mut gacc_value,
    capacity: usize,
    length: *mut usize,
) -> gacc_status {
    guarded(|| {
        let out = unsafe { Buffer::new(values, capacity, length)? };
        session.with(|state| {
            let variable = state.variable(variable)?;
            out.fill(state.session.domain(variable)?.filter_map(|value| state.loaded.place(variable, value)))
        })
    })
}

/// Gives the least and greatest integer that a variable has left: the numbers, not their places.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_session_bounds(
    session: gacc_session,
    variable: gacc_variable,
    least: *mut i64,
    greatest: *mut i64,
) -> gacc_status {
    guarded(|| {
        let (least, greatest) = unsafe { (Out::new(least, "least")?, Out::new(greatest, "greatest")?) };
        session.with(|state| {
            let bounds = state.session.bounds(state.variable(variable)?)?;
            let (low, high) =
                bounds.ok_or_else(|| GACC_INVALID.because("a name is among the values left"))?;
            least.set(low).and(greatest.set(high))
        })
    })
}

/// Finds a solution that agrees with the choices, and lists a value for each variable. The status is
/// `GACC_NONE` if there is none. After `GACC_INTERRUPTED`, the next call goes on from there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_session_solve(
    session: gacc_session,
    values: *mut gacc_value,
    capacity: usize,
    length: *mut usize,
) -> gacc_status {
    guarded(|| {
        let mut out = unsafe { Buffer::new(values, capacity, length)? };
        session.with(|state| {
            out.reserve(state.loaded.variables.len(), 0)?;
            let solution = state.session.try_solve()?.ok_or_else(no_solution)?;
            out.fill(state.loaded.places(&solution))
        })
    })
}
