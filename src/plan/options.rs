//! What a caller asks of the compiler, and what follows from that for the plan.

use super::{Chooser, views::Thrift};
use crate::{
    budget::Deadline,
    cancel::CancelToken,
    conjoin::Conjoin,
    core::Encoding,
    encode::{Engine, Settings},
    error::{Error, Result},
    limits,
    model::Model,
    progress::Progress,
    steps,
    strengthen::Pass,
};
use std::time::Instant;

/// What the clauses are for. The solutions are the same for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Purpose {
    /// As strong as the limits allow.
    #[default]
    Propagation,
    /// Gives up strength wherever that brings a solution or an optimum sooner. A large range that only
    /// arithmetic reads is wide, and large tables may be kept for propagators.
    Solving,
    /// As `Propagation`, with the DNNF of [`CompileOptions::countable`] if the model has a long sum, on which
    /// [`count`](crate::count) is slow without it, and it is quickly made.
    Counting,
}

impl Purpose {
    /// Every purpose.
    pub const ALL: &'static [Purpose] = &[Purpose::Propagation, Purpose::Solving, Purpose::Counting];

    /// The name used on the command line and in Python.
    pub fn name(self) -> &'static str {
        match self {
            Purpose::Propagation => "propagation",
            Purpose::Solving => "solving",
            Purpose::Counting => "counting",
        }
    }
}

/// How to compile. Start from the default and set what differs.
///
/// Work runs on the current rayon pool, and the result does not depend on its size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompileOptions {
    /// What the clauses are for.
    pub purpose: Purpose,
    /// The encoding of every constraint without one of its own. `None` is `auto`.
    pub encoding: Option<Encoding>,
    /// What finds prime implicates.
    pub engine: Engine,
    /// When constraints are compiled together.
    pub conjoin: Conjoin,
    /// Passes over the clauses of the whole model. They take turns, in this order, until none finds more.
    pub strengthen: Vec<Pass>,
    /// Fail if any constraint comes out weaker than GAC.
    pub require_gac: bool,
    /// Fail if the model states an objective that cannot be compiled. Otherwise that is left out, with a warning.
    pub require_objective: bool,
    /// The most clauses that one relation may have.
    pub max_clauses: u64,
    /// Multiplies the budgets of the searches for a smaller encoding. It is finite, and at least 0.
    pub effort: f64,
    /// Keep large tables for propagators, as [`Purpose::Solving`] does, whatever the purpose.
    pub keep_large_tables: bool,
    /// Compile expressions as [`Purpose::Solving`] does, but keep a Boolean for each value of a large range.
    pub lean_arithmetic: bool,
    /// Also store the DNNF on which a [`Session`](crate::Session) counts and samples solutions, and finds
    /// the cheapest. Its budget grows with `effort`.
    pub countable: bool,
    /// Hold long sums on their totals, as [`Purpose::Counting`] does, whatever the purpose.
    pub count_long_sums: bool,
    /// Fill in [`Compilation::plan`](crate::Compilation::plan).
    pub report_plan: bool,
    /// When to give up. Passing it is always an error, never a weaker result.
    pub deadline: Option<Instant>,
    /// Once another thread or a signal handler sets this, it is as if the deadline had passed.
    pub cancel: Option<&'static std::sync::atomic::AtomicBool>,
    /// The same, with a token that needs no `static`.
    pub cancel_token: Option<CancelToken>,
    /// Told of each relation finished.
    pub progress: Option<Progress>,
}

impl Default for CompileOptions {
    fn default() -> CompileOptions {
        CompileOptions {
            purpose: Purpose::Propagation,
            encoding: None,
            engine: Engine::Auto,
            conjoin: Conjoin::Auto,
            strengthen: Vec::new(),
            require_gac: false,
            require_objective: false,
            max_clauses: limits::CLAUSES,
            effort: 1.0,
            keep_large_tables: false,
            lean_arithmetic: false,
            countable: false,
            count_long_sums: false,
            report_plan: false,
            deadline: None,
            cancel: None,
            cancel_token: None,
            progress: None,
        }
    }
}

impl CompileOptions {
    pub(crate) fn deadline(&self) -> Deadline {
        Deadline::new(self.deadline, self.cancel, self.cancel_token.as_ref())
    }

    pub(super) fn check(&self) -> Result<()> {
        if !(0.0..f64::INFINITY).contains(&self.effort) {
            return Err(
                Error::input(format!("the effort is {}", self.effort)).with_help("give a number from 0 on")
            );
        }
        Ok(())
    }

    /// Whether arithmetic gives up propagation for fewer clauses.
    pub(super) fn is_lean(&self) -> bool {
        (self.purpose == Purpose::Solving || self.lean_arithmetic) && !self.require_gac
    }

    /// Such a rule is about graphs, so gates are then the last resort.
    pub(super) fn conjoins_by_rule(&self) -> bool {
        matches!(self.conjoin, Conjoin::Rule { .. })
    }

    pub(super) fn may_use_digits(&self) -> bool {
        self.is_lean() && self.encoding.is_none() && !self.conjoins_by_rule()
    }

    /// Whether a large range goes without a Boolean for each value, unless some constraint reads those.
    pub(super) fn spares_values(&self) -> bool {
        self.purpose == Purpose::Solving && self.may_use_digits()
    }

    /// The passes see only clauses, and an optimum is sought on them.
    pub(super) fn keeps_tables(&self, model: &Model) -> bool {
        self.keep_large_tables
            || self.purpose == Purpose::Solving && model.goal.is_none() && self.strengthen.is_empty()
    }

    pub(super) fn is_counted(&self) -> bool {
        self.purpose == Purpose::Counting || self.countable || self.count_long_sums
    }

    pub(super) fn thrift(&self) -> Thrift {
        let thrift = match (self.require_gac, self.is_lean()) {
            (true, _) => Thrift::within(u64::MAX),
            (false, true) => Thrift::for_solving(steps::ORDER_CLAUSES_TO_SOLVE),
            (false, false) => Thrift::within(steps::ORDER_CLAUSES),
        };
        let most_clauses =
            thrift.clauses.saturating_mul(steps::ALLOWANCES_OF_A_MODEL).min(self.max_clauses / 4);
        Thrift { clauses: thrift.clauses.min(most_clauses), most_clauses, ..thrift }
    }

    pub(super) fn settings(&self) -> Settings {
        Settings {
            engine: self.engine,
            max_clauses: self.max_clauses,
            effort: self.effort,
            deadline: self.deadline(),
        }
    }

    pub(super) fn chooser(&self) -> Chooser {
        let (thrift, (grant, pieces)) = (self.thrift(), Default::default());
        let clauses =
            thrift.clauses.min(if self.require_gac { u64::MAX } else { steps::ORDER_CLAUSES_ALONE });
        let (settings, thrift) = (self.settings(), Thrift { clauses, ..thrift });
        Chooser {
            settings,
            insist_on_gac: self.require_gac,
            thrift,
            grant,
            uses: 1,
            is_in_cycle: false,
            pieces,
        }
    }
}
