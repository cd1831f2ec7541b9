//! Loading a bundle, and finding its variables.

use crate::{
    handles::{Registry, unused_id},
    pointers::{self, Buffer, Out},
    status::{GACC_BAD_BUNDLE, GACC_NOT_FOUND, Outcome, gacc_status, guarded},
    variable::gacc_variable,
};
use gacc::{Bundle, Variable};
use std::{
    ffi::{c_char, c_void},
    sync::{Arc, Weak},
};

/// A compiled model, or a library of named relations. It never changes.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct gacc_bundle {
    /// 0 for none.
    pub id: u64,
}

pub(crate) struct Loaded {
    id: u64,
    pub bundle: Arc<Bundle>,
    /// By index.
    pub variables: Vec<Variable>,
}

pub(crate) static BUNDLES: Registry<Loaded> = Registry::new("bundle");
/// Also those that are freed, for as long as a session or an explanation can give out their variables.
static IN_USE: Registry<Weak<Loaded>> = Registry::new("bundle");

impl Loaded {
    pub(crate) fn in_use(bundle: gacc_bundle) -> Outcome<Arc<Loaded>> {
        IN_USE.get(bundle.id)?.upgrade().ok_or_else(|| IN_USE.missing(bundle.id))
    }
}

impl Drop for Loaded {
    fn drop(&mut self) {
        _ = IN_USE.free(self.id);
    }
}

fn register(bundle: Bundle) -> gacc_bundle {
    let id = unused_id();
    let loaded = Arc::new(Loaded { id, variables: bundle.variables().collect(), bundle: bundle.into() });
    IN_USE.insert(id, Arc::downgrade(&loaded).into());
    BUNDLES.insert(id, loaded);
    gacc_bundle { id }
}

/// Loads a bundle from memory, after checking its checksum and every index and size in it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_bundle_load(
    bytes: *const c_void,
    size: usize,
    bundle: *mut gacc_bundle,
) -> gacc_status {
    guarded(|| {
        let (bytes, out) =
            unsafe { (pointers::array(bytes.cast(), size, "bytes")?, Out::new(bundle, "bundle")?) };
        out.set(register(Bundle::from_bytes(bytes)?))
    })
}

/// As `gacc_bundle_load`, from a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_bundle_read(path: *const c_char, bundle: *mut gacc_bundle) -> gacc_status {
    guarded(|| {
        let (path, out) = unsafe { (pointers::text(path, "path")?, Out::new(bundle, "bundle")?) };
        let blame = |cause: String| GACC_BAD_BUNDLE.because(format_args!("{path}: {cause}"));
        let bytes = std::fs::read(path).map_err(|cause| blame(cause.to_string()))?;
        out.set(register(Bundle::from_bytes(&bytes).map_err(|cause| blame(cause.to_string()))?))
    })
}

/// Frees a bundle, or does nothing for the null handle. Its sessions, explanations and relations go on
/// working, and so do its variables until the last of those sessions and explanations is freed.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_bundle_free(bundle: gacc_bundle) -> gacc_status {
    guarded(|| BUNDLES.free(bundle.id))
}

/// Lists the variables, in declared order. A library has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_bundle_variables(
    bundle: gacc_bundle,
    variables: *mut gacc_variable,
    capacity: usize,
    length: *mut usize,
) -> gacc_status {
    guarded(|| {
        let out = unsafe { Buffer::new(variables, capacity, length)? };
        out.fill(
            BUNDLES.get(bundle.id)?.variables.iter().map(|&variable| gacc_variable::of(bundle, variable)),
        )
    })
}

/// Finds the variable with this name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gacc_bundle_variable(
    bundle: gacc_bundle,
    name: *const c_char,
    variable: *mut gacc_variable,
) -> gacc_status {
    guarded(|| {
        let (name, out) = unsafe { (pointers::text(name, "name")?, Out::new(variable, "variable")?) };
        let found = BUNDLES.get(bundle.id)?.bundle.variable(name);
        let found =
            found.ok_or_else(|| GACC_NOT_FOUND.because(format_args!("there is no variable `{name}`")))?;
        out.set(gacc_variable::of(bundle, found))
    })
}
