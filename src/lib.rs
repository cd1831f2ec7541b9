//! Compiles tables and automata into clauses on which unit propagation achieves generalized arc
//! consistency (GAC), and propagates them.
//!
//! | To | Start at | Feature |
//! |---|---|---|
//! | Load a bundle and propagate choices | [`Bundle::from_bytes`], [`Session`] | none |
//! | Keep a session in a struct, or move it to a thread | `OwnedSession` | none |
//! | Take a relation's clauses into your own SAT solver | [`CompiledRelation::on`], [`ClauseSink`] | none, or `rustsat` |
//! | Post a library's relations on your own variables | [`BundleBuilder`] | none |
//! | Run your own constraint beside the clauses | [`Propagator`] | none |
//! | Search, or leave only values that are in some solution | `Session::solve`, `Level::Complete` | `search` |
//! | Find the fewest choices to give up | `Session::repair` | `search` |
//! | Count and sample solutions, and find the cheapest | `Session::count`, `Session::cheapest` | `counting` |
//! | Read and compile models | `Model::read`, `compile`, `compile_library` | `compiler` |
//! | Build a model or a relation in memory | `ModelBuilder`, `compile_relation` | `compiler` |
//! | Export, solve, optimise and count | `write_dimacs`, `solve`, `optimize`, `count` | `compiler` |
//! | Answer MiniZinc | `FlatZinc` | `compiler` |
//! | Stop the compiler or a solver from another thread | `CancelToken` | `compiler` |
//! | Prove a bundle, or your own CNF, right and GAC | `verify`, `verify_cnf` | `compiler` |
//! | Infer more at compile time, and see what that gains | `Pass`, `compare` | `compiler` |
//!
//! Each name has its page in one of the modules below, and is at the root too: `gacc::Session` is
//! `gacc::sessions::Session`.
//!
//! With `default-features = false`, and with `search` and `counting`, the crate needs only `core` and `alloc`.
//! The default features add the `gacc` program (`cli`) and the CaDiCaL solver (`cadical`) to `compiler`.

#![cfg_attr(not(feature = "compiler"), no_std, forbid(unsafe_code))]

extern crate alloc;

mod bundle;
mod core;
#[cfg(feature = "counting")]
mod counting;
mod runtime;
#[cfg(feature = "rustsat")]
mod rustsat;
#[cfg(feature = "search")]
mod search;
mod session;
mod steps;

#[cfg(feature = "compiler")]
mod arithmetic;
#[cfg(feature = "compiler")]
mod automata;
#[cfg(feature = "compiler")]
mod budget;
#[cfg(feature = "compiler")]
mod cancel;
#[cfg(feature = "compiler")]
mod choices;
#[cfg(feature = "compiler")]
mod compare;
#[cfg(feature = "compiler")]
mod compile;
#[cfg(feature = "compiler")]
mod conjoin;
#[cfg(feature = "compiler")]
mod constraints;
#[cfg(feature = "compiler")]
mod cover;
#[cfg(feature = "compiler")]
mod dnnf;
#[cfg(feature = "compiler")]
mod emit;
#[cfg(feature = "compiler")]
mod encode;
#[cfg(feature = "compiler")]
mod error;
#[cfg(feature = "compiler")]
mod export;
#[cfg(feature = "compiler")]
mod limits;
#[cfg(feature = "compiler")]
mod lower;
#[cfg(feature = "compiler")]
mod minizinc;
#[cfg(feature = "compiler")]
mod model;
#[cfg(feature = "compiler")]
mod plan;
#[cfg(feature = "compiler")]
mod presolve;
#[cfg(feature = "compiler")]
mod primes;
#[cfg(feature = "compiler")]
mod progress;
#[cfg(feature = "compiler")]
mod read;
#[cfg(feature = "compiler")]
mod sat;
#[cfg(feature = "compiler")]
mod solve;
#[cfg(feature = "compiler")]
mod strengthen;
#[cfg(feature = "compiler")]
mod verify;

// Each public name is listed once, below. No public module is named like a function, since
// `use gacc::solve` would then import both, and clash with a caller's `mod solve`.
#[doc(no_inline)]
pub use {bundles::*, posting::*, sessions::*};
#[cfg(feature = "compiler")]
#[doc(no_inline)]
pub use {checking::*, compiling::*, exporting::*, jobs::*, models::*, solving::*};

/// Compiled models and libraries: loading one, and what it says of its variables and relations.
///
/// Start at [`Bundle::from_bytes`]. A [`BundleBuilder`] makes a model of a library's relations,
/// without the compiler.
pub mod bundles {
    pub use crate::{
        bundle::{BuildError, Bundle, BundleBuilder, LoadError, RelationInfo},
        core::{Encoding, Strength, Value, ValueIndex, ValueRef, Variable},
    };
}

/// A relation's clauses in your own SAT solver.
///
/// Implement [`ClauseSink`] for the solver, and give [`CompiledRelation::on`] your literals.
pub mod posting {
    pub use crate::{
        bundle::{Argument, CompiledRelation, Posting},
        core::{ClauseSink, DomainEncoding},
    };
}

/// Choices on a bundle: what they leave, why, and how to undo them.
///
/// Start at [`Session`]. With the feature `search` it also finds solutions and repairs, and with
/// `counting` it counts, samples and prices. A [`Propagator`] runs your own constraint beside the clauses.
pub mod sessions {
    #[cfg(feature = "counting")]
    pub use crate::counting::{Count, LeastCosts, Samples, ValueCounts};
    #[cfg(feature = "search")]
    pub use crate::search::{SearchLimit, Solution, Statistics};
    #[cfg(target_has_atomic = "ptr")]
    pub use crate::session::OwnedSession;
    pub use crate::{
        runtime::{Domains, Propagator, Reason},
        session::{Checkpoint, Choice, Explanation, Level, Session, SessionError},
    };
}

/// Models before they are compiled: read from files, or built in memory.
///
/// [`Model::read`] takes every format. A [`ModelBuilder`] declares variables, and posts each [`Rule`] on them.
#[cfg(feature = "compiler")]
pub mod models {
    pub use crate::{
        model::Model,
        read::{
            Cell, CnfAs, Input, ModelBuilder, PlaAs, ReadOptions, Rule, RuleArgument, Sheets, input_stem,
            read_text,
        },
    };
}

/// From a model to a bundle.
///
/// [`compile()`] takes a whole model, [`compile_library`] named relations, and [`compile_relation`] one rule.
/// [`CompileOptions`] steers all three.
#[cfg(feature = "compiler")]
pub mod compiling {
    pub use crate::{
        compile::{Compilation, compile, compile_library, compile_relation, make_countable},
        conjoin::Conjoin,
        encode::Engine,
        plan::{CompileOptions, Decision, Purpose},
        strengthen::{Ending, Pass, PassReport},
    };
}

/// Other programs' formats, and their answers read back into the model's names.
///
/// [`write_dimacs`] and [`decode`] go round a SAT solver, and [`write_wcnf`] and [`decode_optimum`] round
/// a MaxSAT solver.
#[cfg(feature = "compiler")]
pub mod exporting {
    pub use crate::{
        export::{write_asp, write_depfile, write_dimacs, write_dot, write_wcnf, write_xcsp3},
        solve::{decode, decode_all, decode_optimum},
    };
}

/// One solution of a bundle, all of them, their number, or the best.
///
/// [`solve()`], [`solve_all`], [`count`] and [`optimize`] take the same choices and [`SolveOptions`].
/// [`FlatZinc`] compiles and solves as MiniZinc asks.
#[cfg(feature = "compiler")]
pub mod solving {
    pub use crate::{
        minizinc::{FlatZinc, FlatZincEvent, FlatZincOptions},
        solve::{Answer, Optimum, Search, SolveOptions, count, end_solvers, optimize, solve, solve_all},
    };
}

/// Whether clauses are right, and how much they propagate.
///
/// [`verify()`] holds a bundle to its model, and [`verify_cnf`] your own clauses. [`compare()`] sets the
/// encodings beside the classic consistencies.
#[cfg(feature = "compiler")]
pub mod checking {
    pub use crate::{
        compare::{Comparison, Consistency, Measurement, Method, compare},
        verify::{
            Check, Completion, Counterexample, Fault, Status, UserCnf, Verification, VerifyMethod,
            VerifyOptions, complete_cnf, verify, verify_cnf, verify_library,
        },
    };
}

/// What all the compiler's work shares: its [`Error`], its [`Progress`], and the [`CancelToken`] that stops it.
#[cfg(feature = "compiler")]
pub mod jobs {
    pub use crate::{
        cancel::CancelToken,
        error::{Error, ErrorKind},
        progress::Progress,
    };
}

#[cfg(test)]
#[path = "../tests/suite/support/property.rs"]
mod property;

/// Runs the tutorial's Rust code as tests.
#[cfg(all(doctest, feature = "counting"))]
#[doc = include_str!("../docs/tutorial-runtime.md")]
struct RuntimeTutorial;

#[cfg(all(doctest, feature = "compiler"))]
#[doc = include_str!("../docs/tutorial-rust.md")]
struct RustTutorial;
