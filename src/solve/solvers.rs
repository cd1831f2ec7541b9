//! The clause-learning solvers behind one interface: CaDiCaL, varisat, the runtime's, and a program.

use super::{Search, decode, program::Program, stopped, weighted::Weighted};
use crate::{
    budget::Deadline,
    bundle::{Bundle, Subset},
    core::{DomainEncoding, Literal},
    error::Result,
    export::PlainClauses,
    runtime::Kernel,
    sat::Sat,
    search::{Interrupted, Meter, Solution, Solver},
    steps,
};

pub(super) trait Enumerator<'b> {
    /// A solution that is not excluded.
    fn find(&mut self) -> Result<Option<Solution<'b>>>;

    /// Excludes all solutions in which `literals` hold, as they do in the one just found.
    fn exclude(&mut self, literals: Vec<Literal>);
}

/// The solver for `search`, or `None` for plain backtracking.
pub(super) fn start<'b>(
    bundle: &'b Bundle,
    choices: &[Literal],
    search: &Search,
    deadline: Deadline,
) -> Result<Option<Box<dyn Enumerator<'b> + 'b>>> {
    let formula = || PlainClauses::new(bundle, DomainEncoding::Compact, deadline);
    Ok(Some(match search {
        Search::Plain => return Ok(None),
        Search::Program { program, arguments } => {
            Box::new(Program::new(bundle, formula()?, choices, program, arguments, deadline))
        }
        Search::Learning => Box::new(Learning::new(bundle, choices, deadline)),
        Search::Auto if bundle.has_propagators() => Box::new(Learning {
            rival: Some(Weighted::new(bundle, choices)),
            ..Learning::new(bundle, choices, deadline)
        }),
        #[cfg(feature = "cadical")]
        Search::Auto | Search::Cadical => Box::new(super::lanes::Listing::new(bundle, choices, deadline)?),
        #[cfg(not(feature = "cadical"))]
        Search::Auto => return start(bundle, choices, &Search::Varisat, deadline),
        Search::Varisat => {
            let formula = formula()?;
            let mut sat = Sat::new(formula.booleans(), deadline);
            formula.require(choices, |clause| sat.add(clause));
            formula.write(|clause| sat.add(clause));
            Box::new(Varisat { bundle, formula, sat })
        }
    }))
}

struct Varisat<'b> {
    bundle: &'b Bundle,
    formula: PlainClauses<'b>,
    sat: Sat,
}

impl<'b> Enumerator<'b> for Varisat<'b> {
    fn find(&mut self) -> Result<Option<Solution<'b>>> {
        let model = self.sat.find(&[]).map_err(stopped)?;
        model
            .map(|model| {
                decode::solution(self.bundle, |position| {
                    self.formula.value(position, |at| model.satisfies(at))
                })
            })
            .transpose()
    }

    fn exclude(&mut self, literals: Vec<Literal>) {
        self.sat.add(&self.formula.denial(&literals));
    }
}

struct Learning<'b> {
    bundle: &'b Bundle,
    solver: Solver<'b>,
    /// Takes turns with it on the first call.
    rival: Option<Weighted<'b>>,
    choices: Vec<Literal>,
    deadline: Deadline,
}

impl<'b> Learning<'b> {
    fn new(bundle: &'b Bundle, choices: &[Literal], deadline: Deadline) -> Learning<'b> {
        Learning {
            bundle,
            solver: Solver::new(Kernel::new(bundle, &[], Subset::Whole)),
            rival: None,
            choices: choices.to_vec(),
            deadline,
        }
    }
}

impl<'b> Enumerator<'b> for Learning<'b> {
    fn find(&mut self) -> Result<Option<Solution<'b>>> {
        let (deadline, mut rival) = (self.deadline, self.rival.take());
        let is_late = move || deadline.passed();
        loop {
            deadline.check().map_err(stopped)?;
            match rival.as_mut().map(|rival| rival.solve(&mut Meter::new(steps::TABLE_TURN, &is_late))) {
                Some(Ok(None)) => return Ok(None),
                // `exclude` needs the solution in the learning search.
                Some(Ok(Some(found))) => {
                    let held =
                        self.solver.solve(&Vec::from_iter(found.literals()), &[], &mut Meter::unlimited());
                    assert_eq!(held, Ok(true), "both searches have the same constraints");
                    return Ok(Some(found));
                }
                Some(Err(Interrupted)) | None => {}
            }
            let turn = if rival.is_some() { steps::LEARNING_TURN } else { u64::MAX };
            if let Ok(found) = self.solver.solve(&self.choices, &[], &mut Meter::new(turn, &is_late)) {
                return Ok(found.then(|| Solution::of(self.bundle, &self.solver.kernel)));
            }
        }
    }

    fn exclude(&mut self, literals: Vec<Literal>) {
        self.solver.exclude(literals.into_iter());
    }
}
