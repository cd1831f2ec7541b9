//! What runs on CaDiCaL: listing, the two searches for one solution, and the two for the best.

use super::{
    cadical::{Cadical, Tuning},
    cores, descent,
    optimize::Incumbent,
    race::{self, Lane, NO_SOLUTION},
    solvers::Enumerator,
    stopped,
};
use crate::{
    budget::{Deadline, Stop, Work},
    bundle::{Bundle, Objective, Subset},
    core::{DomainEncoding, Literal},
    error::Result,
    export::PlainClauses,
    runtime::Kernel,
    search::{Interrupted, Meter, Solution, Solver, suits_whole_variables},
    steps,
};
use std::ops::ControlFlow;

const USUAL: Tuning = &[];
/// For a model that has solutions: few restarts, and most values are not taken.
const HOPEFUL: Tuning = &[(c"stabilizeonly", 1), (c"phase", 0)];
/// For many short calls, before each of which the usual guesses would be made again.
const PERSISTENT: Tuning = &[(c"lucky", 0), (c"phase", 0)];

/// The runtime's search meets about so many conflicts in the time that CaDiCaL takes for one.
const LEARNING_PACE: u64 = 4;

/// A formula under some choices.
pub(super) struct Workload<'a> {
    formula: PlainClauses<'a>,
    choices: Vec<Literal>,
    pub deadline: Deadline,
}

impl<'a> Workload<'a> {
    pub fn new(bundle: &'a Bundle, choices: &[Literal], deadline: Deadline) -> Result<Workload<'a>> {
        let formula = PlainClauses::new(bundle, DomainEncoding::Compact, deadline)?;
        Ok(Workload { formula, choices: choices.to_vec(), deadline })
    }

    fn load<'s>(&self, tuning: Tuning, stops: impl Fn(u64) -> bool + 's) -> Cadical<'s> {
        let mut solver = Cadical::new(tuning, stops);
        self.formula.require(&self.choices, |clause| solver.add(clause));
        self.formula.write(|clause| solver.add(clause));
        solver
    }

    fn values(&self, solver: &Cadical) -> Work<Vec<u32>> {
        let value = |position| self.formula.value(position, |literal| solver.is_true(literal));
        let values: Option<_> = (0..self.formula.bundle.layout.arity()).map(value).collect();
        values.ok_or_else(|| {
            Stop::Invalid("the bundle lets a variable go without a value; compile it again".into())
        })
    }

    fn search(&self, tuning: Tuning, lane: Lane) -> Work<()> {
        let mut solver = self.load(tuning, |conflicts| lane.must_stop(conflicts));
        match solver.solve(&[], None)? {
            Some(true) => lane.offer(solver.conflicts(), (self.values(&solver)?, 0)),
            Some(false) => lane.raise_floor(NO_SOLUTION),
            None => unreachable!("there is no limit"),
        }
        Ok(())
    }

    /// The runtime's own search branches on whole variables, which finds solutions where they have many values.
    fn search_otherwise(&self, lane: Lane) -> Work<()> {
        let bundle = &self.formula.bundle;
        if !suits_whole_variables(&bundle.layout) {
            return self.search(HOPEFUL, lane);
        }
        let mut solver = Solver::new(Kernel::new(bundle, &[], Subset::Whole));
        loop {
            let answer = solver.solve(&self.choices, &[], &mut Meter::new(steps::LEARNING_TURN, &|| false));
            let clock = solver.statistics.conflicts / LEARNING_PACE;
            match answer {
                Ok(true) => lane.offer(clock, (Solution::of(bundle, &solver.kernel).values, 0)),
                Ok(false) => lane.raise_floor(NO_SOLUTION),
                Err(Interrupted) if lane.must_stop(clock) => return Err(Stop::Timeout),
                Err(Interrupted) => continue,
            }
            return Ok(());
        }
    }
}

/// One lane of an optimisation.
pub(super) struct Minimiser<'a> {
    pub solver: Cadical<'a>,
    pub objective: &'a Objective,
    pub lane: Lane<'a>,
    pub problem: &'a Workload<'a>,
    /// The Booleans in use.
    pub booleans: u32,
    /// The least cost that this lane has found.
    pub best: i128,
}

impl<'a> Minimiser<'a> {
    fn new(problem: &'a Workload, objective: &'a Objective, lane: Lane<'a>) -> Minimiser<'a> {
        let mut solver = problem.load(PERSISTENT, move |conflicts| lane.must_stop(conflicts));
        objective.defined.into_iter().for_each(|defined| solver.add(&[defined]));
        objective.literals().for_each(|literal| solver.freeze(literal));
        Minimiser {
            solver,
            objective,
            lane,
            problem,
            booleans: problem.formula.booleans(),
            best: NO_SOLUTION,
        }
    }

    /// As the solver's own, and offers a solution if it is this lane's best.
    pub fn solve(&mut self, assumptions: &[Literal], conflicts: Option<u32>) -> Work<Option<bool>> {
        let answer = self.solver.solve(assumptions, conflicts)?;
        let cost =
            (answer == Some(true)).then(|| self.objective.cost(|literal| self.solver.is_true(literal)));
        if let Some(cost) = cost.filter(|&cost| cost < self.best) {
            self.best = cost;
            self.lane.offer(self.solver.conflicts(), (self.problem.values(&self.solver)?, cost));
        }
        Ok(answer)
    }
}

/// If `is_mixed`, the second lane may be the runtime's search.
pub(super) fn solve<'b>(
    bundle: &'b Bundle,
    choices: &[Literal],
    is_mixed: bool,
    deadline: Deadline,
) -> Result<Option<Solution<'b>>> {
    let (problem, mut found) = (Workload::new(bundle, choices, deadline)?, None);
    let mut keep = |(values, _)| {
        found = Some(Solution::new(bundle, values));
        ControlFlow::Break(())
    };
    race::run(
        [&|lane| problem.search(USUAL, lane), &|lane| {
            if is_mixed { problem.search_otherwise(lane) } else { problem.search(HOPEFUL, lane) }
        }],
        deadline,
        &mut keep,
    )
    .map_err(stopped)?;
    Ok(found)
}

/// Returns whether the incumbent is proved the best.
pub(super) fn optimize(
    bundle: &Bundle,
    choices: &[Literal],
    deadline: Deadline,
    incumbent: &mut Incumbent,
) -> Result<bool> {
    let problem = Workload::new(bundle, choices, deadline)?;
    let objective = problem.formula.objective().expect("the bundle has one");
    let from_above = |lane: Lane| descent::run(Minimiser::new(&problem, &objective, lane));
    let from_below = |lane: Lane| cores::run(Minimiser::new(&problem, &objective, lane));
    let mut offer = |(values, cost)| incumbent.offer(values, cost);
    race::run([&from_above, &from_below], deadline, &mut offer).map_err(stopped)
}

/// Lists solutions on one solver.
pub(super) struct Listing<'b> {
    bundle: &'b Bundle,
    problem: Workload<'b>,
    solver: Cadical<'b>,
}

impl<'b> Listing<'b> {
    pub fn new(bundle: &'b Bundle, choices: &[Literal], deadline: Deadline) -> Result<Listing<'b>> {
        let problem = Workload::new(bundle, choices, deadline)?;
        Ok(Listing { bundle, solver: problem.load(PERSISTENT, move |_| deadline.passed()), problem })
    }
}

impl<'b> Enumerator<'b> for Listing<'b> {
    fn find(&mut self) -> Result<Option<Solution<'b>>> {
        let is_found = self.solver.solve(&[], None).map_err(stopped)? == Some(true);
        let values = is_found.then(|| self.problem.values(&self.solver)).transpose().map_err(stopped)?;
        Ok(values.map(|values| Solution::new(self.bundle, values)))
    }

    fn exclude(&mut self, literals: Vec<Literal>) {
        self.solver.add(&self.problem.formula.denial(&literals));
    }
}
