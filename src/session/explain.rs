//! Finds the choices and constraints behind a removal or a conflict.
//!
//! It works on kernels of its own, so that the session's pays nothing for explanations.

use super::{Choice, Level, SessionError};
#[cfg(feature = "search")]
use crate::search::{Meter, Solver};
use crate::{
    bundle::{Bundle, Origin, Subset},
    core::{Literal, sort_by},
    runtime::{Cause, Conflict, Custom, Kernel, Prober},
    steps,
};
use alloc::{string::String, vec, vec::Vec};

/// Why a value is gone, or why there is a conflict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Choices that cause it at the session's level, in the order made. None can be left out,
    /// unless the session's limit cut the work short.
    pub choices: Vec<Choice>,
    /// Source constraints that suffice for that, each by name or as `file:line`.
    pub constraints: Vec<String>,
}

pub(super) struct Inquiry<'s, 'b> {
    pub bundle: &'s Bundle,
    pub customs: &'s [Custom<'b>],
    pub level: Level,
    /// The literal of the value that is gone, or `None` for a conflict.
    pub removed: Option<Literal>,
    /// In place of that, the literals of a wide variable's value, which conflict with the choices.
    pub supposed: &'s [Literal],
    #[cfg(feature = "search")]
    pub meter: Meter<'s>,
}

/// Tests whether choices give the removal or conflict in question.
#[allow(clippy::large_enum_variant, reason = "there is one at a time, on the stack")]
enum Tester<'b> {
    Propagation(Kernel<'b>, Option<Prober>),
    #[cfg(feature = "search")]
    Search(Solver<'b>),
}

impl<'b> Tester<'b> {
    fn new(kernel: Kernel<'b>, level: Level) -> Tester<'b> {
        match level {
            Level::Unit => Tester::Propagation(kernel, None),
            Level::Probe => Tester::Propagation(kernel, Some(Prober::default())),
            #[cfg(feature = "search")]
            Level::Complete => Tester::Search(Solver::new(kernel)),
        }
    }

    fn work(&self) -> u64 {
        let kernel = match self {
            Tester::Propagation(kernel, _) => kernel,
            #[cfg(feature = "search")]
            Tester::Search(solver) => &solver.kernel,
        };
        kernel.ticks + u64::from(kernel.network.booleans)
    }
}

/// Makes the choices afresh, all in one level above the root.
fn replay(kernel: &mut Kernel, choices: &[Literal]) -> Result<(), Conflict> {
    kernel.root_conflict.map_or(Ok(()), Err)?;
    kernel.backtrack(0);
    kernel.trail.open_level();
    choices.iter().try_for_each(|&literal| kernel.assert(literal))
}

impl Inquiry<'_, '_> {
    /// `literals` gives those of the choice at a place.
    pub fn answer<'l>(
        &mut self,
        choices: &[Choice],
        literals: &dyn Fn(usize) -> &'l [Literal],
    ) -> Explanation {
        let supposed = self.supposed;
        let pick = |places: &[usize]| {
            let mut picked = Vec::from_iter(places.iter().flat_map(|&place| literals(place)).copied());
            picked.extend_from_slice(supposed);
            picked
        };
        let mut tester = Tester::new(Kernel::traced(self.bundle, self.customs), self.level);
        let needed = irreducible(choices.len(), |places| {
            if self.is_spent() { None } else { self.shows(&mut tester, &pick(places)) }
        });
        let literals = pick(&needed);
        let mut traced = match tester {
            Tester::Propagation(traced, _) => traced,
            #[cfg(feature = "search")]
            Tester::Search(_) => Kernel::traced(self.bundle, self.customs),
        };
        let mut constraints =
            self.trace(&mut traced, &literals).unwrap_or_else(|| self.search_constraints(&literals));
        let asked = self
            .removed
            .or(supposed.first().copied())
            .map(|literal| self.bundle.layout.position_of(literal.boolean()));
        self.add_tightening(
            needed.iter().map(|&place| choices[place].variable.index()).chain(asked),
            &mut constraints,
        );
        Explanation {
            choices: needed.iter().map(|&place| choices[place]).collect(),
            constraints: self.labels(constraints),
        }
    }

    /// Whether the `supposed` value conflicts with all the `choices`.
    pub fn refutes(&mut self, choices: &[Literal]) -> Result<bool, SessionError> {
        let mut tester = Tester::new(Kernel::shared(self.bundle, self.customs), self.level);
        let shown = self.shows(&mut tester, &[choices, self.supposed].concat());
        #[cfg(feature = "search")]
        return shown.ok_or(SessionError::Interrupted);
        #[cfg(not(feature = "search"))]
        Ok(shown == Some(true))
    }

    /// `None` if the limit came before the answer.
    fn shows(&mut self, tester: &mut Tester, choices: &[Literal]) -> Option<bool> {
        match tester {
            Tester::Propagation(kernel, prober) => {
                let fails = replay(kernel, choices).is_err();
                self.spend((choices.len() + kernel.trail.above(0).len()) as u64);
                Some(
                    fails
                        || prober
                            .as_mut()
                            .map_or(Some(false), |prober| self.probing_fails(prober, kernel))?
                        || self.removed.is_some_and(|literal| kernel.trail.is_false(literal)),
                )
            }
            #[cfg(feature = "search")]
            Tester::Search(solver) => {
                let assumptions = [choices, self.removed.as_slice()].concat();
                solver.solve(&assumptions, &[], &mut self.meter).ok().map(|is_solved| !is_solved)
            }
        }
    }

    fn probing_fails(&mut self, prober: &mut Prober, kernel: &mut Kernel) -> Option<bool> {
        let probed = prober.probe(
            kernel,
            #[cfg(feature = "search")]
            &mut |propagations| self.meter.spend(propagations).is_err(),
        );
        #[cfg(feature = "search")]
        if prober.is_paused() {
            prober.start_afresh();
            return None;
        }
        Some(probed.is_err())
    }

    /// Counts work that is done already. If it was too much, the next test does not start.
    #[cfg_attr(not(feature = "search"), expect(unused_variables))]
    fn spend(&mut self, propagations: u64) {
        #[cfg(feature = "search")]
        let _ = self.meter.spend(propagations);
    }

    fn is_spent(&self) -> bool {
        #[cfg(feature = "search")]
        return self.meter.is_spent();
        #[cfg(not(feature = "search"))]
        false
    }

    /// The constraints in the implication graph, if unit propagation is enough.
    fn trace(&self, kernel: &mut Kernel, choices: &[Literal]) -> Option<Vec<usize>> {
        let mut steps: Vec<(Option<Literal>, Cause)> = Vec::new();
        let mut false_literals = Vec::new();
        match (replay(kernel, choices), self.removed) {
            (Err(conflict), _) => {
                steps.push((conflict.literal, conflict.cause));
                false_literals.extend(conflict.literal);
            }
            (Ok(()), Some(removed)) if kernel.trail.is_false(removed) => false_literals.push(removed),
            _ => return None,
        }
        let (mut seen, mut constraints) = (vec![false; self.bundle.booleans() as usize], Vec::new());
        loop {
            for literal in false_literals.drain(..) {
                if !core::mem::replace(&mut seen[literal.boolean() as usize], true) {
                    steps.push((Some(!literal), kernel.trail.record(literal).cause));
                }
            }
            let Some((implied, cause)) = steps.pop() else { return Some(constraints) };
            kernel.antecedents(implied, cause, &mut false_literals);
            match kernel.origin(cause) {
                Some(Origin::Constraint(constraint)) => constraints.push(constraint.index()),
                Some(Origin::Added(clause)) => {
                    let premises = &self.bundle.parts.strengthening.premises[clause as usize];
                    constraints.extend(premises.iter().map(|premise| premise.index()));
                }
                None => {}
            }
        }
    }

    /// Constraints that suffice at a stronger level, found by leaving others out.
    fn search_constraints(&mut self, choices: &[Literal]) -> Vec<usize> {
        let count = self.bundle.parts.constraints.len() + self.customs.len();
        let mut work = 0;
        irreducible(count, |constraints| {
            if work > steps::SHORTENING || self.is_spent() {
                return None;
            }
            let mut enabled = vec![false; count];
            constraints.iter().for_each(|&constraint| enabled[constraint] = true);
            let mut tester =
                Tester::new(Kernel::new(self.bundle, self.customs, Subset::Only(&enabled)), self.level);
            let shown = self.shows(&mut tester, choices);
            work += tester.work() + constraints.len() as u64;
            // Building the kernel may cost far more than what it then propagates.
            self.spend(count as u64 + u64::from(self.bundle.booleans()));
            shown
        })
    }

    /// Arithmetic takes tightened bounds for granted, so what tightened them is to blame too.
    fn add_tightening(&self, named: impl Iterator<Item = usize>, constraints: &mut Vec<usize>) {
        let (bundle, posted) = (self.bundle, &self.bundle.parts.constraints);
        let mut variables = Vec::from_iter(named.filter(|&variable| bundle.is_wide(variable)));
        let arithmetic = constraints
            .iter()
            .filter_map(|&id| posted.get(id))
            .filter(|constraint| constraint.reads.is_some());
        variables
            .extend(arithmetic.flat_map(|constraint| &constraint.scope).map(|variable| variable.index()));
        let mut seen = vec![false; bundle.layout.arity()];
        while let Some(variable) = variables.pop() {
            let numeral = bundle.numeral(variable).filter(|_| !core::mem::replace(&mut seen[variable], true));
            for &cause in numeral.into_iter().flat_map(|numeral| &numeral.causes) {
                constraints.push(cause.index());
                variables.extend(posted[cause].scope.iter().map(|variable| variable.index()));
            }
        }
    }

    /// The constraints' distinct names, in the order in which they were posted.
    fn labels(&self, mut constraints: Vec<usize>) -> Vec<String> {
        sort_by(&mut constraints, usize::cmp);
        constraints.dedup();
        let posted = &self.bundle.parts.constraints;
        let mut labels = Vec::new();
        for constraint in constraints {
            match posted.get(constraint) {
                Some(constraint) => labels.extend(constraint.sources.iter().map(|source| source.label())),
                None => labels.push(self.customs[constraint - posted.len()].name.clone()),
            }
        }
        let mut firsts: Vec<usize> = (0..labels.len()).collect();
        sort_by(&mut firsts, |&a, &b| labels[a].cmp(&labels[b]).then(a.cmp(&b)));
        firsts.dedup_by(|later, earlier| labels[*later] == labels[*earlier]);
        sort_by(&mut firsts, usize::cmp);
        firsts.into_iter().map(|first| core::mem::take(&mut labels[first])).collect()
    }
}

/// Shrinks `0..count`, which suffices, to a subset from which nothing can be left out. Leaving out
/// ever shorter runs takes about k log n tests for k items needed. Once a test gives `None`, what is
/// still in doubt is kept.
fn irreducible(count: usize, mut suffices: impl FnMut(&[usize]) -> Option<bool>) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..count).collect();
    let mut run = count;
    while run > 0 {
        // From the end, so that earlier choices are the ones blamed.
        let mut end = kept.len();
        while end > 0 {
            let start = end.saturating_sub(run);
            let rest = [&kept[..start], &kept[end..]].concat();
            match suffices(&rest) {
                Some(true) => kept = rest,
                Some(false) => {}
                None => return kept,
            }
            end = start;
        }
        run = if run == 1 { 0 } else { run.div_ceil(2) };
    }
    kept
}
