//! Variables, and their values by place.

use crate::{
    bundle::{Loaded, gacc_bundle},
    pointers::{self, Buffer, Out},
    status::{GACC_INVALID, GACC_NOT_FOUND, Outcome, gacc_status, guarded},
};
use gacc::{SessionError, Value, Variable};
use std::ffi::c_char;

/// A variable of one bundle. It needs no freeing, and is good while the bundle, or a session or an
/// explanation of it, is not freed.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct gacc_variable {
    /// The bundle that declares it.
    pub bundle: gacc_bundle,
    /// Its place in declared order, from 0.
    pub index: u32,
}

/// A value, by its place among its variable's declared values, from 0.
pub type gacc_value = u32;

impl gacc_variable {
    pub(crate) fn of(bundle: gacc_bundle, variable: Variable) -> gacc_variable {
        gacc_variable { bundle, index: variable.index() as u32 }
    }

    pub(crate) fn with<T>(self, work: impl FnOnce(&Loaded, Variable) -> Outcome<T>) -> Outcome<T> {
        let loaded = Loaded::in_use(self.bundle)?;
        work(&loaded, loaded.variable(self.index)?)
    }
}

impl Loaded {
    pub(crate) fn variable(&self, index: u32) -> Outcome<Variable> {
        let found = self.variables.get(index as usize).copied();
        found.ok_or_else(|| GACC_NOT_FOUND.because(format_args!("there is no variable number {index}")))
    }

    pub(crate) fn place(&self, variable: Variable, value: &Value) -> Option<gacc_value> {
        self.bundle.value_index(variable, value).map(|place| place.index() as gacc_value)
    }

    /// A range is never listed: it may have billions of values.
    fn size(&self, variable: Variable) -> u32 {
        match self.bundle.range(variable) {
            Some((low, high)) => (high - low + 1) as u32,
            None => self.bundle.values(variable).unwrap_or_default().len() as u32,
        }
    }

    pub(crate) fn value(&self, variable: Variable, place: gacc_value) -> Outcome<Value> {
        if place >= self.size(variable) {
            return Err(SessionError::UnknownValue.into());
        }
        Ok(match self.bundle.range(variable) {
            Some((low, _)) => Value::Int(low + i64::from(place)),
            None => self.bundle.values(variable).unwrap_or_default()[place as usize].clone(),
        })
    }
}

/// Gives a variable's name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_variable_name(
    variable: gacc_variable,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> gacc_status {
    guarded(|| {
        let out = unsafe { Buffer::new(text, capacity, length)? };
        variable.with(|loaded, variable| out.print(loaded.bundle.name(variable).unwrap_or_default()))
    })
}

/// Gives the number of a variable's declared values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_variable_size(variable: gacc_variable, size: *mut u32) -> gacc_status {
    guarded(|| {
        let out = unsafe { Out::new(size, "size")? };
        variable.with(|loaded, variable| out.set(loaded.size(variable)))
    })
}

/// Finds the value that is written as `text`, such as "red" or "-3".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_value_find(
    variable: gacc_variable,
    text: *const c_char,
    value: *mut gacc_value,
) -> gacc_status {
    guarded(|| {
        let (text, out) = unsafe { (pointers::text(text, "text")?, Out::new(value, "value")?) };
        variable.with(|loaded, variable| {
            let mut readings = [Value::from_text(text), Value::from(text)].into_iter();
            out.set(readings.find_map(|value| loaded.place(variable, &value)).ok_or_else(|| {
                let name = loaded.bundle.name(variable).unwrap_or_default();
                GACC_NOT_FOUND.because(format_args!("`{name}` has no value `{text}`"))
            })?)
        })
    })
}

/// Gives a value as text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_value_text(
    variable: gacc_variable,
    value: gacc_value,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> gacc_status {
    guarded(|| {
        let out = unsafe { Buffer::new(text, capacity, length)? };
        variable.with(|loaded, variable| out.print(&loaded.value(variable, value)?.to_string()))
    })
}

/// Gives a value as an integer. For a name, the status is `GACC_INVALID`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_value_integer(
    variable: gacc_variable,
    value: gacc_value,
    integer: *mut i64,
) -> gacc_status {
    guarded(|| {
        let out = unsafe { Out::new(integer, "integer")? };
        variable.with(|loaded, variable| match loaded.value(variable, value)? {
            Value::Int(number) => out.set(number),
            Value::Name(name) => Err(GACC_INVALID.because(format_args!("`{name}` is not an integer"))),
        })
    })
}
