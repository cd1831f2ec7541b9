//! Why a call on a session did not succeed.

use core::fmt;

/// Why a call on a [`Session`](crate::Session) did not succeed. Only `Conflict` and `Interrupted`
/// change the session.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SessionError {
    /// The call took effect, and the choices now contradict the constraints. Ask
    /// [`why_conflict`](crate::Session::why_conflict), then roll back or retract a choice.
    Conflict,
    /// The session was already in conflict, so it has no domains and takes no choice.
    InConflict,
    /// The variable belongs to another bundle.
    ForeignVariable,
    /// The variable was not declared with this value.
    UnknownValue,
    /// A variable stands twice in a propagator's scope.
    RepeatedVariable,
    /// Some choice made before the checkpoint has since been undone.
    StaleCheckpoint,
    /// The choice to retract is not among those made.
    NotChosen,
    /// The variable is [too wide](crate::Bundle::range) for its values to be listed, removed one by one,
    /// or shown to a propagator.
    TooWide,
    /// Search or probing reached the session's limit. A change took effect, but values that the level
    /// removes may be left until [`resume`](crate::Session::resume) succeeds. A question got no answer.
    #[cfg(feature = "search")]
    Interrupted,
    /// The bundle is not [countable](crate::Bundle::is_countable), or the session has a propagator of
    /// the caller's, of which the bundle's DNNF knows nothing.
    #[cfg(feature = "counting")]
    NotCountable,
}

impl fmt::Display for SessionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            SessionError::Conflict => "the choices contradict the constraints",
            SessionError::InConflict => "the session is in conflict; roll back or retract a choice first",
            SessionError::ForeignVariable => "the variable belongs to another bundle",
            SessionError::UnknownValue => "the variable has no such value",
            SessionError::RepeatedVariable => "a variable stands twice in the scope",
            SessionError::StaleCheckpoint => "a choice made before the checkpoint has been undone",
            SessionError::NotChosen => "that choice has not been made",
            SessionError::TooWide => "the variable is too wide to list or remove single values",
            #[cfg(feature = "search")]
            SessionError::Interrupted => "the search ran out of budget or was cancelled",
            #[cfg(feature = "counting")]
            SessionError::NotCountable => {
                "this needs a bundle compiled with `CompileOptions::countable`, and no propagator of the caller's"
            }
        })
    }
}

impl core::error::Error for SessionError {}
