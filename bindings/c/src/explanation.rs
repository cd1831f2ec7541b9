//! Why a value is gone, or why there is a conflict.

use crate::{
    bundle::Loaded,
    handles::Registry,
    pointers::{Buffer, Out},
    session::{gacc_choice, gacc_session},
    state::State,
    status::{GACC_NONE, GACC_NOT_FOUND, gacc_status, guarded},
    variable::{gacc_value, gacc_variable},
};
use gacc::{Explanation, ValueIndex};
use std::{ffi::c_char, sync::Arc};

/// The choices and constraints behind a removal or a conflict. It does not change with its session.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct gacc_explanation {
    /// 0 for none.
    pub id: u64,
}

struct Reasons {
    choices: Vec<gacc_choice>,
    constraints: Vec<String>,
    /// Keeps the choices' variables good.
    _loaded: Arc<Loaded>,
}

static EXPLANATIONS: Registry<Reasons> = Registry::new("explanation");

fn register(state: &State, why: Explanation) -> gacc_explanation {
    let choices = why.choices.iter().map(|choice| state.for_c(choice)).collect();
    let reasons = Reasons { choices, constraints: why.constraints, _loaded: state.loaded.clone() };
    gacc_explanation { id: EXPLANATIONS.add(reasons) }
}

/// Explains why a value is gone. The status is `GACC_NONE` if it is not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_session_why_removed(
    session: gacc_session,
    variable: gacc_variable,
    value: gacc_value,
    explanation: *mut gacc_explanation,
) -> gacc_status {
    guarded(|| {
        let out = unsafe { Out::new(explanation, "explanation")? };
        session.with(|state| {
            let why = state.session.why_removed(state.variable(variable)?, ValueIndex::new(value))?;
            out.set(register(state, why.ok_or_else(|| GACC_NONE.because("the value is still there"))?))
        })
    })
}

/// Explains why the session is in conflict. The status is `GACC_NONE` if it is not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_session_why_conflict(
    session: gacc_session,
    explanation: *mut gacc_explanation,
) -> gacc_status {
    guarded(|| {
        let out = unsafe { Out::new(explanation, "explanation")? };
        session.with(|state| {
            let why =
                state.session.why_conflict().ok_or_else(|| GACC_NONE.because("there is no conflict"))?;
            out.set(register(state, why))
        })
    })
}

/// Frees an explanation, or does nothing for the null handle.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_explanation_free(explanation: gacc_explanation) -> gacc_status {
    guarded(|| EXPLANATIONS.free(explanation.id))
}

/// Lists choices that cause it, in the order made. None can be left out, unless the session's limit
/// cut the work short.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_explanation_choices(
    explanation: gacc_explanation,
    choices: *mut gacc_choice,
    capacity: usize,
    length: *mut usize,
) -> gacc_status {
    guarded(|| {
        let out = unsafe { Buffer::new(choices, capacity, length)? };
        out.fill(EXPLANATIONS.get(explanation.id)?.choices.iter().copied())
    })
}

/// Gives the number of constraints that it names. Together they suffice for it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_explanation_constraints(
    explanation: gacc_explanation,
    count: *mut usize,
) -> gacc_status {
    guarded(|| unsafe { Out::new(count, "count")? }.set(EXPLANATIONS.get(explanation.id)?.constraints.len()))
}

/// Gives one of those constraints, from 0, by name or as `file:line`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_explanation_constraint(
    explanation: gacc_explanation,
    index: usize,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> gacc_status {
    guarded(|| {
        let (out, reasons) =
            (unsafe { Buffer::new(text, capacity, length)? }, EXPLANATIONS.get(explanation.id)?);
        let missing = || GACC_NOT_FOUND.because(format_args!("the explanation has no constraint {index}"));
        out.print(reasons.constraints.get(index).ok_or_else(missing)?)
    })
}
