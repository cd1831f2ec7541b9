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
//! | Prove a bundle, or your own CNF, right and GAC | `verify`, `verify_cnf` | `compiler` |
//! | Infer more at compile time, and see what that gains | `Pass`, `compare` | `compiler` |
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

#[cfg(feature = "counting")]
pub use counting::{Count, LeastCosts, Samples, ValueCounts};
#[cfg(feature = "search")]
pub use search::{SearchLimit, Solution, Statistics};
#[cfg(target_has_atomic = "ptr")]
pub use session::OwnedSession;
pub use {
    self::core::{ClauseSink, DomainEncoding, Encoding, Strength, Value, ValueIndex, ValueRef, Variable},
    bundle::{
        Argument, BuildError, Bundle, BundleBuilder, CompiledRelation, LoadError, Posting, RelationInfo,
    },
    runtime::{Domains, Propagator, Reason},
    session::{Checkpoint, Choice, Explanation, Level, Session, SessionError},
};

#[cfg(feature = "compiler")]
mod arithmetic;
#[cfg(feature = "compiler")]
mod automata;
#[cfg(feature = "compiler")]
mod budget;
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

#[cfg(feature = "compiler")]
pub use {
    compare::{Comparison, Consistency, Measurement, Method, compare},
    compile::{Compilation, compile, compile_library, compile_relation, make_countable},
    conjoin::Conjoin,
    encode::Engine,
    error::{Error, ErrorKind},
    export::{write_asp, write_depfile, write_dimacs, write_dot, write_wcnf, write_xcsp3},
    minizinc::{FlatZinc, FlatZincEvent, FlatZincOptions},
    model::Model,
    plan::{CompileOptions, Decision, Purpose},
    progress::Progress,
    read::{
        Cell, CnfAs, Input, ModelBuilder, PlaAs, ReadOptions, Rule, RuleArgument, Sheets, input_stem,
        read_text,
    },
    solve::{
        Answer, Optimum, Search, SolveOptions, count, decode, decode_all, decode_optimum, end_solvers,
        optimize, solve, solve_all,
    },
    strengthen::{Ending, Pass, PassReport},
    verify::{
        Check, Completion, Counterexample, Fault, Status, UserCnf, Verification, VerifyMethod, VerifyOptions,
        complete_cnf, verify, verify_cnf, verify_library,
    },
};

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
