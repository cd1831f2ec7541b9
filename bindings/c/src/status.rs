//! How a call ends, and the message that goes with it.

use gacc::{BuildError, LoadError, SessionError};
use std::{
    cell::Cell,
    ffi::c_char,
    fmt::Display,
    panic::{AssertUnwindSafe, catch_unwind},
};

/// How a call ended. Those above 0 are answers, and those below are errors, which change nothing.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum gacc_status {
    /// It is done.
    GACC_OK = 0,
    /// The change was made, and the choices now contradict the constraints.
    GACC_CONFLICT = 1,
    /// Search or probing reached the session's limit. Any change was made; see `gacc_session_resume`.
    GACC_INTERRUPTED = 2,
    /// There is no solution, or nothing to explain.
    GACC_NONE = 3,
    /// A pointer or a handle is null.
    GACC_NULL = -1,
    /// A handle has been freed, or a variable is another bundle's.
    GACC_STALE = -2,
    /// There is no such variable, value, relation or choice.
    GACC_NOT_FOUND = -3,
    /// An argument is wrong in another way, or the bundle cannot do this.
    GACC_INVALID = -4,
    /// The list or text does not fit.
    GACC_TOO_SMALL = -5,
    /// The file cannot be read, or the bytes are not a sound bundle.
    GACC_BAD_BUNDLE = -6,
    /// The session was already in conflict, so it has no domains and takes no choice.
    GACC_IN_CONFLICT = -7,
    /// A bug in gacc. A session that met it can only be freed.
    GACC_INTERNAL = -8,
}

pub(crate) use gacc_status::*;

pub(crate) struct Failure(gacc_status, String);

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl gacc_status {
    pub(crate) fn because(self, cause: impl Display) -> Failure {
        Failure(self, cause.to_string())
    }
}

pub(crate) fn no_solution() -> Failure {
    GACC_NONE.because("there is no solution")
}

impl From<SessionError> for Failure {
    fn from(error: SessionError) -> Failure {
        let status = match error {
            SessionError::Conflict => GACC_CONFLICT,
            SessionError::Interrupted => GACC_INTERRUPTED,
            SessionError::InConflict => GACC_IN_CONFLICT,
            SessionError::UnknownValue | SessionError::NotChosen => GACC_NOT_FOUND,
            // The library's text names an option of Rust's, and propagators, which C has not.
            SessionError::NotCountable => {
                return GACC_INVALID.because("this needs a bundle that was compiled as countable");
            }
            _ => GACC_INVALID,
        };
        status.because(error)
    }
}

impl From<BuildError> for Failure {
    fn from(error: BuildError) -> Failure {
        if matches!(error, BuildError::UnknownRelation(_)) { GACC_NOT_FOUND } else { GACC_INVALID }
            .because(error)
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Failure {
        GACC_BAD_BUNDLE.because(error)
    }
}

const MESSAGE_BYTES: usize = 512;

thread_local! {
    /// It has no destructor, so it still works while a thread or the program ends.
    static MESSAGE: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
}

pub(crate) fn guarded(work: impl FnOnce() -> Outcome) -> gacc_status {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(GACC_INTERNAL.because(format_args!("a bug in gacc: {}", text.unwrap_or("it panicked"))))
    });
    let Err(Failure(status, text)) = outcome else { return GACC_OK };
    let end = (0..MESSAGE_BYTES).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    let mut message = [0; MESSAGE_BYTES];
    message[..end].copy_from_slice(&text.as_bytes()[..end]);
    MESSAGE.set(message);
    status
}

/// Why this thread's latest status other than `GACC_OK` came about. The next one overwrites the text.
#[unsafe(no_mangle)]
pub extern "C" fn gacc_error_message() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn gacc_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::ffi::CStr;

    fn message() -> String {
        CStr::from_bytes_until_nul(&MESSAGE.get()).unwrap().to_str().unwrap().into()
    }

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guarded(|| panic!("index {MESSAGE_BYTES}")), GACC_INTERNAL);
        assert_eq!(message(), "a bug in gacc: index 512");
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        assert_eq!(guarded(|| Err(GACC_INVALID.because("é".repeat(MESSAGE_BYTES)))), GACC_INVALID);
        assert_eq!(message(), "é".repeat(MESSAGE_BYTES / 2 - 1));
    }
}
