//! Settles one claim: these clauses have the solutions of this source, and this strength.

use super::{
    Check, Counterexample, Fault, Status, Tuple, VerifyMethod, VerifyOptions, absorption, closure,
    counts::{self, CountProof},
    diagram::Diagram,
    exhaustion,
    formula::{Formula, Oracle, literals_of, posted_table},
    induction,
    reference::{CrossCheck, Known, Missed, Reference, Values, cross_check},
    sampling::Sampler,
    shrink::shrink,
    solutions,
    source::Original,
    unit_checker::UnitChecker,
};
use crate::{
    budget::{Budget, Stop, Work, attempt},
    core::{Domain, Encoded, Literal, Strength},
    error::Error,
    lower::Cardinality,
    steps,
};

/// Exhaustion is tried after SAT on no more sets of domains than this.
const HOPELESS_EXHAUSTION: u64 = 1 << 32;

const BY_COUNT: &str = "by induction on the count";

/// A check, and if the clauses allow a tuple that the source does not, that tuple.
pub(super) struct Settled {
    pub check: Check,
    pub extra: Option<Tuple>,
}

impl From<Check> for Settled {
    fn from(check: Check) -> Settled {
        Settled { check, extra: None }
    }
}

pub(super) fn failure(stop: Stop, name: &str) -> Error {
    stop.into_error(&format!("the check of `{name}`"), "raise `VerifyOptions::effort`")
}

/// Checks a stored relation, compiled for `columns`, against its source.
pub(super) fn check_relation(
    source: &Original,
    relation: &Encoded,
    columns: &[&Domain],
    options: &VerifyOptions,
) -> Work<Settled> {
    let table = posted_table(relation, columns, &source.domains);
    let mut settled =
        if source.as_table().zip(table.as_ref()).is_some_and(|(ours, theirs)| ours.equals(theirs)) {
            Check::new(Status::Proved, "the same rows").into()
        } else {
            // A table has no clauses to be weak: its strength is that of the runtime's propagator.
            let strength = if table.is_some() { Strength::Partial } else { relation.strength };
            let formula = Formula::posted(relation, columns, &source.domains);
            Claim { source, formula: &formula, strength, options }.check()?
        };
    settled.check.strength = Some(relation.strength);
    Ok(settled)
}

#[derive(Clone, Copy)]
pub(super) struct Claim<'a> {
    pub source: &'a Original<'a>,
    pub formula: &'a Formula,
    pub strength: Strength,
    pub options: &'a VerifyOptions,
}

/// The outcome of an attempt at a proof.
enum Finding<T> {
    Holds(&'static str),
    Refuted(T),
    OutOfBudget,
}

fn proof<T>(how: &'static str, search: Work<Option<T>>) -> Work<Finding<T>> {
    Ok(attempt(search)?
        .map_or(Finding::OutOfBudget, |found| found.map_or(Finding::Holds(how), Finding::Refuted)))
}

impl Claim<'_> {
    pub fn check(self) -> Work<Settled> {
        const MISLED: &str = "its layered graph differs from the source, which is a fault in gacc";
        self.options.deadline().check()?;
        if self.strength == Strength::Partial && self.source.is_written_as(self.formula) {
            return Ok(Check::new(Status::Proved, "the same clauses").into());
        }
        let direct = Reference { source: self.source, diagram: None };
        let mut lacking = "the source is too large to unroll";
        if let Some(diagram) = attempt(self.diagram())? {
            let settled = match self.cross_check(&diagram)? {
                CrossCheck::Agrees => self.examine(Reference { diagram: Some(&diagram), ..direct }, "")?,
                CrossCheck::Differs(Some(tuple)) => self.explain_difference(direct, tuple)?,
                CrossCheck::Differs(None) => None,
            };
            if let Some(settled) = settled {
                return Ok(settled);
            }
            lacking = MISLED;
        }
        self.examine(direct, lacking)?.ok_or_else(|| Stop::Invalid("a counterexample did not hold up".into()))
    }

    pub fn diagram(self) -> Work<Diagram> {
        let steps = if self.strength == Strength::Gac {
            steps::verify::UNROLLING
        } else {
            steps::verify::FALLBACK_UNROLLING
        };
        Diagram::new(self.source, self.formula, steps, self.options)
    }

    pub fn cross_check(self, diagram: &Diagram) -> Work<CrossCheck> {
        cross_check(diagram, self.source, &mut self.options.budget(steps::verify::CROSS_CHECK))
    }

    /// `None` if the source does not confirm a counterexample. `lacking` is why there is no diagram.
    fn examine(self, reference: Reference, lacking: &str) -> Work<Option<Settled>> {
        let (diagram, too_large) = match (reference.diagram, self.options.method) {
            (_, VerifyMethod::Sampling) => (None, Some("no proof was asked for")),
            (None, _) => (None, Some(lacking)),
            (diagram, _) => (diagram, None),
        };
        let sampler = || Sampler::new(self.formula, reference, self.options.budget(steps::verify::SAMPLING));
        let mut tested = Vec::new();

        let by_count = diagram.map_or(Ok(CountProof::Nothing), |diagram| self.prove_count(diagram))?;
        if by_count == CountProof::Whole {
            return Ok(Some(Check::new(Status::Proved, BY_COUNT).into()));
        }
        let walk = |diagram| {
            solutions::difference(self.formula, diagram, &mut self.options.budget(steps::verify::SOLUTIONS))
        };
        let same_solutions =
            match diagram.map_or(Ok(Finding::OutOfBudget), |diagram| proof("", walk(diagram)))? {
                Finding::Holds(_) => true,
                Finding::Refuted(tuple) => return self.explain_difference(reference, tuple),
                Finding::OutOfBudget => {
                    let mut sampler = sampler();
                    if let Some(tuple) = sampler.difference()? {
                        return self.explain_difference(reference, tuple);
                    }
                    tested.push(format!("{} random tuples", sampler.trials));
                    false
                }
            };
        let strong = match diagram {
            _ if self.strength == Strength::Partial => Finding::Holds("solutions only"),
            _ if by_count == CountProof::Gac => Finding::Holds(BY_COUNT),
            Some(diagram) => self.prove_strength(reference, diagram)?,
            None => Finding::OutOfBudget,
        };
        match strong {
            Finding::Holds(how) if same_solutions => return Ok(Some(Check::new(Status::Proved, how).into())),
            Finding::Holds(_) => {}
            Finding::Refuted(choices) => return self.explain_weakness(reference, choices),
            Finding::OutOfBudget => {
                let mut sampler = sampler();
                if let Some(choices) = sampler.weakness(self.strength)? {
                    return self.explain_weakness(reference, choices);
                }
                tested.push(format!("{} random sets of domains", sampler.trials));
            }
        }
        let cause = too_large.unwrap_or(match same_solutions {
            true => "the solutions are proved, but the proof of strength ran out of budget",
            false => "the proof of equal solutions ran out of budget",
        });
        Ok(Some(Check::new(Status::Sampled, format!("{cause}; tested {}", tested.join(" and "))).into()))
    }

    fn prove_count(self, diagram: &Diagram) -> Work<CountProof> {
        let is_asked = self.options.method == VerifyMethod::Auto && self.formula.hidden > 0;
        let bound = is_asked.then(|| self.source.bound(self.options.deadline())).transpose()?;
        let Some(count) = bound.as_ref().and_then(Cardinality::of) else { return Ok(CountProof::Nothing) };
        let budget = &mut self.options.budget(steps::verify::COUNT);
        Ok(attempt(counts::prove(self.formula, diagram, &count, budget))?.unwrap_or(CountProof::Nothing))
    }

    fn prove_strength(self, reference: Reference, diagram: &Diagram) -> Work<Finding<Vec<Literal>>> {
        use VerifyMethod::{Auto, Exhaustion, Sat};
        let Claim { formula, strength, options, .. } = self;
        if options.method == Auto
            && attempt(induction::proves_gac(
                formula,
                diagram,
                &mut options.budget(steps::verify::INDUCTION),
            ))? == Some(true)
        {
            return Ok(Finding::Holds("by induction"));
        }
        if options.method == Auto && strength == Strength::Gac && absorption::applies(&formula.layout) {
            let search =
                absorption::weakness(formula, diagram, &mut options.budget(steps::verify::ABSORPTION));
            match proof("by absorbing every prime", search)? {
                Finding::OutOfBudget => {}
                settled => return Ok(settled),
            }
        }
        let states = exhaustion::most_states(&formula.layout);
        let size = (formula.clauses.literals().len() + diagram.arcs.len()) as u64;
        let methods: &[VerifyMethod] = match options.method {
            // The SAT formula asks for any unsupported value, and not for one at an end.
            _ if strength == Strength::Bounds && states > HOPELESS_EXHAUSTION => &[],
            _ if strength == Strength::Bounds => &[Exhaustion],
            Auto if states.saturating_mul(size) <= steps::verify::CHEAP_EXHAUSTION => &[Exhaustion, Sat],
            Auto if states <= HOPELESS_EXHAUSTION => &[Sat, Exhaustion],
            Auto => &[Sat],
            asked => &[asked],
        };
        for &method in methods {
            let outcome = if method == Sat {
                proof(
                    "by SAT",
                    closure::weakness(formula, strength, diagram, &mut options.budget(steps::verify::SAT)),
                )
            } else {
                let budget = &mut options.budget(steps::verify::EXHAUSTION);
                proof("by exhaustion", exhaustion::weakness(formula, strength, reference, budget))
            };
            if !matches!(outcome, Ok(Finding::OutOfBudget)) {
                return outcome;
            }
        }
        Ok(Finding::OutOfBudget)
    }

    /// For confirming a counterexample, which is never cut short.
    fn unlimited(self) -> Budget {
        self.options.budget(u64::MAX)
    }

    /// Whether the clauses, not the source, allow `tuple`. `None` if they agree on it.
    fn is_extra(self, tuple: &[u32]) -> Work<Option<bool>> {
        let (budget, choices) = (&mut self.unlimited(), literals_of(&self.formula.layout, tuple));
        let accepted = Oracle::new(self.formula, budget).is_satisfiable(&choices, budget)?;
        Ok((accepted != self.source.allows(tuple, budget)?).then_some(accepted))
    }

    fn explain_difference(self, reference: Reference, tuple: Tuple) -> Work<Option<Settled>> {
        if self.is_extra(&tuple)?.is_none() {
            return Ok(None);
        }
        let (layout, mut budget) = (&self.formula.layout, self.options.budget(steps::verify::SHRINKING));
        let mut oracle = Oracle::new(self.formula, &budget);
        let shown =
            shrink(
                layout,
                literals_of(layout, &tuple),
                tuple,
                &mut budget,
                |choices, budget| match reference.find(&Values::after(layout, choices), budget)? {
                    Known::Some(tuple) => Ok((!oracle.is_satisfiable(choices, budget)?).then_some(tuple)),
                    Known::NoTuple => oracle.find(choices, budget),
                    Known::Unknown => Ok(None),
                },
            )?;
        let Some(is_extra) = self.is_extra(&shown.witness)? else { return Ok(None) };
        let fault = if is_extra { Fault::ExtraSolution } else { Fault::LostSolution };
        let smallest = shown.smallest && reference.diagram.is_some();
        let check = Check::failed(Counterexample {
            solution: self.source.spell(&literals_of(layout, &shown.witness)),
            ..Counterexample::new(fault, self.source.spell(&shown.choices), smallest)
        });
        Ok(Some(Settled { check, extra: is_extra.then_some(shown.witness) }))
    }

    fn explain_weakness(self, reference: Reference, choices: Vec<Literal>) -> Work<Option<Settled>> {
        let (layout, mut propagator) = (&self.formula.layout, UnitChecker::new(self.formula));
        let mut shows = |choices: &[Literal], budget: &mut Budget| {
            propagator.assume(choices);
            match propagator.settle(self.strength, budget)? {
                true => reference.missed(&Values::after(layout, choices), &propagator, self.strength, budget),
                false => Ok(None),
            }
        };
        let Some(missed) = shows(&choices, &mut self.unlimited())? else { return Ok(None) };
        let shown =
            shrink(layout, choices, missed, &mut self.options.budget(steps::verify::SHRINKING), shows)?;

        let (alive, direct) =
            (Values::after(layout, &shown.choices), Reference { diagram: None, ..reference });
        let listed = direct.supported(&alive, &mut self.unlimited())?;
        if listed != Known::Unknown && listed != reference.supported(&alive, &mut self.unlimited())? {
            return Ok(None);
        }
        let expected = match shown.witness {
            Missed::Conflict => Vec::new(),
            Missed::Values(values) => {
                self.source.spell(&Vec::from_iter(values.into_iter().map(|value| !value)))
            }
        };
        let (choices, smallest) =
            (self.source.spell(&shown.choices), shown.smallest && reference.diagram.is_some());
        let example = Counterexample::new(Fault::MissedPropagation, choices, smallest);
        Ok(Some(Check::failed(Counterexample { expected, ..example }).into()))
    }
}
