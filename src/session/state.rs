//! The choices of a session, and the values that they leave.
//!
//! The kernel's root holds only what unit propagation finds. Each frame is one kernel level above
//! it: the first for what a stronger `Level` finds with no choice made, then one for each literal chosen.

use super::{Choice, Explanation, SessionError, bounds, explain::Inquiry};
#[cfg(feature = "counting")]
use crate::counting::Query;
use crate::{
    bundle::Bundle,
    core::{Literal, Value, Variable, sort_by},
    runtime::{Conflict, Custom, Kernel, Pattern, Prober},
};
#[cfg(feature = "search")]
use crate::{
    bundle::Subset,
    search::{Completer, Interrupted, Meter, SearchLimit, Solution, Solver, Statistics, fewest_given_up},
};
use alloc::{boxed::Box, vec::Vec};
use core::fmt;

/// How hard a session works to remove values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Unit propagation: GAC on each relation whose strength is `gac`.
    #[default]
    Unit,
    /// Also removes each value whose assignment propagates to a conflict, to a fixpoint.
    Probe,
    /// Leaves only the values that belong to some solution.
    #[cfg(feature = "search")]
    Complete,
}

/// A point to roll back to. It is good while the choices made before it stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checkpoint {
    choices: usize,
    digest: u64,
}

#[cfg(not(feature = "search"))]
type Probing = fn(&mut Prober, &mut Kernel) -> Result<(), Conflict>;
#[cfg(feature = "search")]
type Probing = fn(&mut Prober, &mut Kernel, &mut dyn FnMut(u64) -> bool) -> Result<(), Conflict>;
type Outcome<T = ()> = Result<T, SessionError>;

/// Every method that takes a bundle is given the one that the state was made on.
#[derive(Clone)]
pub(super) struct State<'p> {
    kernel: Kernel<'p>,
    customs: Vec<Custom<'p>>,
    level: Level,
    pub choices: Vec<Choice>,
    literals: Vec<Literal>,
    /// For each choice, where its literals end, and a digest of the choices up to it.
    marks: Vec<(usize, u64)>,
    /// For each frame without a conflict, whether it has been filtered at `level`.
    filtered: Vec<bool>,
    /// How the last change ended: well, in conflict, or interrupted.
    outcome: Outcome,
    /// Comes with the level, so that a program that sets none has no code for it.
    prober: Option<(Prober, Probing)>,
    #[cfg(feature = "search")]
    completer: Completer<'p>,
    #[cfg(feature = "search")]
    pub limit: SearchLimit,
}

impl<'p> State<'p> {
    pub fn new(bundle: &Bundle) -> State<'p> {
        let kernel = Kernel::shared(bundle, &[]);
        State {
            outcome: kernel.root_conflict.map_or(Ok(()), |_| Err(SessionError::Conflict)),
            kernel,
            customs: Vec::new(),
            level: Level::Unit,
            choices: Vec::new(),
            literals: Vec::new(),
            marks: Vec::new(),
            filtered: Vec::new(),
            prober: None,
            #[cfg(feature = "search")]
            completer: Completer::default(),
            #[cfg(feature = "search")]
            limit: SearchLimit::default(),
        }
    }

    pub fn set_level(&mut self, bundle: &Bundle, level: Level) -> Outcome {
        let keep = match (self.level, level) {
            (old, new) if old == new => return self.settle(bundle),
            (Level::Unit, _) => self.filtered.len(),
            _ => 0,
        };
        self.level = level;
        self.prober.get_or_insert_with(|| (Prober::default(), Prober::probe));
        self.filtered.truncate(keep);
        self.filtered.fill(false);
        self.settle(bundle)
    }

    pub fn add_propagator(
        &mut self,
        bundle: &Bundle,
        name: &str,
        scope: &[Variable],
        pattern: Box<dyn Pattern<'p> + 'p>,
    ) -> Outcome {
        if !scope.iter().all(|&variable| bundle.owns(variable)) {
            return Err(SessionError::ForeignVariable);
        }
        if scope.iter().any(|variable| bundle.is_wide(variable.index())) {
            return Err(SessionError::TooWide);
        }
        let mut sorted = scope.to_vec();
        sort_by(&mut sorted, Variable::cmp);
        if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(SessionError::RepeatedVariable);
        }
        let scope = scope.iter().map(|variable| variable.id).collect();
        self.customs.push(Custom { name: name.into(), scope, pattern });
        self.filtered.clear();
        self.kernel.add_custom(&self.customs);
        #[cfg(feature = "search")]
        self.completer.start_afresh();
        self.settle(bundle)
    }

    pub fn choose(&mut self, bundle: &Bundle, choice: Choice) -> Outcome {
        if self.in_conflict() {
            return self.literals_of(bundle, choice).map(drop);
        }
        self.push(bundle, choice)?;
        self.settle(bundle)
    }

    pub fn checkpoint(&self) -> Checkpoint {
        self.checkpoint_after(self.choices.len())
    }

    pub fn roll_back(&mut self, bundle: &Bundle, checkpoint: Checkpoint) -> Outcome {
        if checkpoint.choices > self.choices.len() || checkpoint != self.checkpoint_after(checkpoint.choices)
        {
            return Err(SessionError::StaleCheckpoint);
        }
        self.truncate(checkpoint.choices);
        self.settle(bundle)
    }

    pub fn retract(&mut self, bundle: &Bundle, choice: Choice) -> Outcome {
        let first = self.choices.iter().position(|&made| made == choice).ok_or(SessionError::NotChosen)?;
        let later: Vec<_> = self.choices[first..].iter().copied().filter(|&made| made != choice).collect();
        self.truncate(first);
        later.into_iter().try_for_each(|made| self.push(bundle, made))?;
        self.settle(bundle)
    }

    pub fn in_conflict(&self) -> bool {
        self.outcome == Err(SessionError::Conflict)
    }

    pub fn domain<'s, 'b: 's>(
        &'s self,
        bundle: &'b Bundle,
        variable: Variable,
    ) -> Outcome<impl Iterator<Item = &'b Value> + 's> {
        self.check_variable(bundle, variable)?;
        let values = bundle.values(variable).ok_or(SessionError::TooWide)?;
        Ok(self.kernel.live_values(variable.index()).map(move |value| &values[value as usize]))
    }

    pub fn value<'b>(&self, bundle: &'b Bundle, variable: Variable) -> Outcome<Option<&'b Value>> {
        self.check_variable(bundle, variable)?;
        let index = bundle.index_from(variable.index(), |position| self.kernel.fixed_value(position));
        Ok(index.map(|index| bundle.domain(variable.index()).lasting_value(index)))
    }

    pub fn bounds(&mut self, bundle: &Bundle, variable: Variable) -> Outcome<Option<(i64, i64)>> {
        self.check_variable(bundle, variable)?;
        let (domain, mut ends) = (bundle.domain(variable.index()), (i64::MAX, i64::MIN));
        let indices: Vec<u32> = match bundle.digit_positions(variable.index()) {
            Some((numeral, positions)) => {
                let digits = Vec::from_iter(positions.map(|position| bundle.layout.literal(position, 1)));
                [false, true]
                    .map(|is_upper| numeral.low + self.extreme(&digits, is_upper).min(numeral.span))
                    .into()
            }
            None => self.kernel.live_values(variable.index()).collect(),
        };
        for index in indices {
            let Value::Int(number) = *domain.value(index) else { return Ok(None) };
            ends = (ends.0.min(number), ends.1.max(number));
        }
        Ok(Some(ends))
    }

    fn extreme(&mut self, digits: &[Literal], is_upper: bool) -> u32 {
        let base = self.kernel.trail.depth();
        let extreme = bounds::extreme(digits, is_upper, &mut |leading| {
            #[cfg(feature = "search")]
            if self.level == Level::Complete {
                return self.completer.may_hold(&[&self.literals, leading].concat(), &mut self.limit.meter());
            }
            bounds::propagates(&mut self.kernel, base, leading)
        });
        self.kernel.backtrack(base);
        extreme
    }

    pub fn contains(&self, bundle: &Bundle, value: Choice) -> Outcome<bool> {
        Ok(self.if_gone(bundle, value, |_| ())?.is_none())
    }

    pub fn values_left(&self, bundle: &Bundle) -> Outcome<usize> {
        self.check_consistent()?;
        let listed = (0..bundle.parts.variables.len()).filter(|&variable| !bundle.is_wide(variable));
        Ok(listed.map(|variable| self.kernel.count_values(variable)).sum())
    }

    pub fn why_removed(&self, bundle: &Bundle, value: Choice) -> Outcome<Option<Explanation>> {
        self.if_gone(bundle, value, |inquiry| self.explain(inquiry))
    }

    pub fn why_conflict(&self, bundle: &Bundle) -> Option<Explanation> {
        self.in_conflict().then(|| self.explain(self.inquiry(bundle, None, &[])))
    }

    pub fn describe(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(name)
            .field("level", &self.level)
            .field("choices", &self.choices)
            .field("in_conflict", &self.in_conflict())
            .finish_non_exhaustive()
    }

    fn inquiry<'s>(
        &'s self,
        bundle: &'s Bundle,
        removed: Option<Literal>,
        supposed: &'s [Literal],
    ) -> Inquiry<'s, 'p> {
        Inquiry {
            bundle,
            customs: &self.customs,
            level: self.level,
            removed,
            supposed,
            #[cfg(feature = "search")]
            meter: self.limit.meter(),
        }
    }

    fn explain(&self, mut inquiry: Inquiry) -> Explanation {
        inquiry.answer(&self.choices, &|choice| &self.literals[self.end_after(choice)..self.marks[choice].0])
    }

    fn check_consistent(&self) -> Outcome {
        if self.in_conflict() { Err(SessionError::InConflict) } else { Ok(()) }
    }

    fn check_variable(&self, bundle: &Bundle, variable: Variable) -> Outcome {
        if bundle.owns(variable) { self.check_consistent() } else { Err(SessionError::ForeignVariable) }
    }

    fn literals_of(&self, bundle: &Bundle, choice: Choice) -> Outcome<Vec<Literal>> {
        let mut literals = Vec::new();
        bundle.push_literals(choice, &mut literals)?;
        self.check_consistent().map(|()| literals)
    }

    /// A wide variable's value may be gone although each of its digits is still possible, so it is tried.
    fn if_gone<T>(
        &self,
        bundle: &Bundle,
        value: Choice,
        ask: impl FnOnce(Inquiry) -> T,
    ) -> Outcome<Option<T>> {
        if bundle.is_wide(value.variable.index()) {
            let digits = self.literals_of(bundle, value)?;
            let inquiry = || self.inquiry(bundle, None, &digits);
            let is_gone = digits.iter().any(|&digit| self.kernel.trail.is_false(digit))
                || inquiry().refutes(&self.literals)?;
            return Ok(is_gone.then(|| ask(inquiry())));
        }
        self.check_consistent()?;
        let literal = bundle.layout.literal(value.variable.index(), value.value.0);
        Ok(self.kernel.trail.is_false(literal).then(|| ask(self.inquiry(bundle, Some(literal), &[]))))
    }

    /// The number of literals of so many choices.
    fn end_after(&self, choices: usize) -> usize {
        choices.checked_sub(1).map_or(0, |last| self.marks[last].0)
    }

    fn checkpoint_after(&self, choices: usize) -> Checkpoint {
        Checkpoint { choices, digest: choices.checked_sub(1).map_or(0, |last| self.marks[last].1) }
    }

    fn push(&mut self, bundle: &Bundle, choice: Choice) -> Outcome {
        let (mut digest, start) = (self.checkpoint().digest, self.literals.len());
        bundle.push_literals(choice, &mut self.literals)?;
        for literal in &self.literals[start..] {
            digest = (digest ^ (u64::from(literal.code()) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            digest ^= digest >> 29;
        }
        self.marks.push((self.literals.len(), digest));
        self.choices.push(choice);
        Ok(())
    }

    fn truncate(&mut self, choices: usize) {
        self.literals.truncate(self.end_after(choices));
        self.choices.truncate(choices);
        self.marks.truncate(choices);
        self.filtered.truncate(self.literals.len() + 1);
    }

    /// Brings the kernel in line with the choices and the level.
    fn settle(&mut self, bundle: &Bundle) -> Outcome {
        self.outcome = self.rebuild_frames(bundle);
        self.outcome
    }

    fn rebuild_frames(&mut self, bundle: &Bundle) -> Outcome {
        if self.kernel.root_conflict.is_some() {
            return Err(SessionError::Conflict);
        }
        self.kernel.backtrack(self.filtered.len());
        if self.filtered.is_empty() {
            self.kernel.trail.open_level();
            self.filtered.push(false);
        }
        for &literal in &self.literals[self.filtered.len() - 1..] {
            self.kernel.decide(literal).map_err(|_| SessionError::Conflict)?;
            self.filtered.push(false);
        }
        // Only the last frame needs filtering: the fixpoint does not depend on the way there.
        let outcome = if self.filtered.last() == Some(&true) { Ok(()) } else { self.filter(bundle) };
        self.record(outcome)
    }

    #[cfg_attr(not(feature = "search"), expect(unused_variables))]
    fn filter(&mut self, bundle: &Bundle) -> Outcome {
        match self.level {
            Level::Unit => Ok(()),
            Level::Probe => {
                #[cfg(feature = "search")]
                self.prober.iter_mut().for_each(|(prober, _)| prober.start_afresh());
                self.probe()
            }
            #[cfg(feature = "search")]
            Level::Complete => {
                self.completer.prepare(bundle, &self.customs);
                self.completer.begin_filtering(&self.literals, &self.kernel);
                self.go_on_filtering()
            }
        }
    }

    fn probe(&mut self) -> Outcome {
        let Some((prober, probe)) = &mut self.prober else { return Ok(()) };
        #[cfg(feature = "search")]
        let mut meter = self.limit.meter();
        let probed = probe(
            prober,
            &mut self.kernel,
            #[cfg(feature = "search")]
            &mut |propagations| meter.spend(propagations).is_err(),
        );
        #[cfg(feature = "search")]
        if prober.is_paused() {
            return Err(SessionError::Interrupted);
        }
        probed.map_err(|_| SessionError::Conflict)
    }

    /// Notes how filtering the last frame ended. What an interrupted one removed is rightly gone.
    fn record(&mut self, outcome: Outcome) -> Outcome {
        self.filtered.pop();
        if outcome != Err(SessionError::Conflict) {
            self.filtered.push(outcome.is_ok());
        }
        outcome
    }
}

#[cfg(feature = "search")]
impl State<'_> {
    pub fn solve<'b>(&mut self, bundle: &'b Bundle) -> Option<Solution<'b>> {
        self.completer.prepare(bundle, &self.customs);
        self.completer.solve(bundle, &self.literals, &mut Meter::unlimited()).expect("there is no limit")
    }

    pub fn try_solve<'b>(&mut self, bundle: &'b Bundle) -> Outcome<Option<Solution<'b>>> {
        self.completer.prepare(bundle, &self.customs);
        let solved = self.completer.solve(bundle, &self.literals, &mut self.limit.meter());
        solved.map_err(|Interrupted| SessionError::Interrupted)
    }

    pub fn repair(&self, bundle: &Bundle, more: &[Choice], keep: &[Choice]) -> Outcome<Option<Vec<Choice>>> {
        let (mut kept, mut candidates, mut wishes) = (Vec::new(), Vec::new(), Vec::new());
        keep.iter().try_for_each(|&choice| bundle.push_literals(choice, &mut kept))?;
        for &choice in self.choices.iter().chain(more) {
            if !candidates.contains(&choice) {
                let mut literals = Vec::new();
                bundle.push_literals(choice, &mut literals)?;
                candidates.push(choice);
                wishes.push(literals);
            }
        }
        let solver = Solver::new(Kernel::new(bundle, &self.customs, Subset::Whole));
        let verdicts = fewest_given_up(solver, &wishes, &kept, &mut self.limit.meter());
        let given_up = |verdicts| {
            candidates
                .into_iter()
                .zip(verdicts)
                .filter_map(|(candidate, goes): (_, bool)| goes.then_some(candidate))
        };
        Ok(verdicts.map_err(|Interrupted| SessionError::Interrupted)?.map(given_up).map(Vec::from_iter))
    }

    #[cfg(feature = "counting")]
    pub fn query<'b>(&self, bundle: &'b Bundle) -> Outcome<Query<'b>> {
        Query::new(bundle, &self.literals)
            .filter(|_| self.customs.is_empty())
            .ok_or(SessionError::NotCountable)
    }

    pub fn is_interrupted(&self) -> bool {
        self.outcome == Err(SessionError::Interrupted)
    }

    pub fn resume(&mut self) -> Outcome {
        self.check_consistent()?;
        if self.is_interrupted() {
            let outcome = if self.level == Level::Probe { self.probe() } else { self.go_on_filtering() };
            self.outcome = self.record(outcome);
        }
        self.outcome
    }

    pub fn statistics(&self) -> Statistics {
        self.completer.statistics()
    }

    fn go_on_filtering(&mut self) -> Outcome {
        match self.completer.filter(&mut self.kernel, &mut self.limit.meter()) {
            Ok(true) => Ok(()),
            Ok(false) => Err(SessionError::Conflict),
            Err(Interrupted) => Err(SessionError::Interrupted),
        }
    }
}
