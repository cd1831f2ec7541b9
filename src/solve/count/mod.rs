//! Counts solutions: on a bundle's circuit if it has one, and otherwise by the search that would make one.
//!
//! A hard model with few solutions is listed sooner than that search ends. So two others list solutions
//! for as long as the search spends on conflicts, and whichever ends first gives the count.

#[cfg(test)]
mod tests;

use super::{
    Answer, Search, SolveOptions, literals, solve,
    solvers::{self, Enumerator},
    stopped,
    weighted::Weighted,
};
use crate::{
    budget::Stop,
    bundle::Bundle,
    core::Literal,
    counting::{Count, Measure, Query},
    dnnf,
    error::Result,
    plan::without_tables,
    search::{Interrupted, Meter},
    session::Choice,
    steps,
};
use std::time::{Duration, Instant};

/// A search that wastes no more than this is spared loading its rivals.
const PATIENCE: Duration = Duration::from_millis(30);

/// The search learns clauses itself, so the lister that does too is charged so many times its time.
const LEARNING_CHARGE: u32 = 3;

enum ListingMethod<'b> {
    /// Suits many solutions that propagation leads to.
    Backtracking(Box<Weighted<'b>>),
    /// Suits a few that are hard to find.
    Learning(Box<dyn Enumerator<'b> + 'b>),
}

/// Lists solutions, a few at a time.
struct Lister<'b> {
    method: ListingMethod<'b>,
    listed: u64,
    spent: Duration,
}

impl Lister<'_> {
    /// Returns whether all are listed.
    fn advance(&mut self) -> Result<bool> {
        match &mut self.method {
            ListingMethod::Backtracking(search) => {
                match search.solve(&mut Meter::new(steps::TABLE_TURN, &|| false)) {
                    Ok(Some(_)) => {
                        self.listed += 1;
                        Ok(!search.pass())
                    }
                    Ok(None) => Ok(true),
                    Err(Interrupted) => Ok(false),
                }
            }
            ListingMethod::Learning(solver) => {
                let Some(solution) = solver.find()? else { return Ok(true) };
                solver.exclude(solution.literals().collect());
                self.listed += 1;
                Ok(false)
            }
        }
    }
}

/// The listers, and the time that they have earned.
struct Rivals<'b> {
    bundle: &'b Bundle,
    options: &'b SolveOptions,
    /// These fix each variable that is in no scope too, so that a listed solution stands for `free_tuples`.
    choices: Vec<Literal>,
    free_tuples: Count,
    listers: Vec<Lister<'b>>,
    granted: Duration,
}

impl<'b> Rivals<'b> {
    fn new(bundle: &'b Bundle, choices: &[Literal], options: &'b SolveOptions) -> Rivals<'b> {
        let layout = &bundle.layout;
        let mut is_free = Vec::from_iter((0..layout.arity()).map(|own| own < bundle.parts.variables.len()));
        let scopes = bundle.parts.constraints.iter().flat_map(|own| &own.scope).map(|own| own.index());
        let chosen = choices.iter().map(|choice| layout.position_of(choice.boolean()));
        scopes.chain(chosen).for_each(|position| is_free[position] = false);
        let (mut choices, mut free_tuples) = (choices.to_vec(), Count::small(1));
        for position in (0..is_free.len()).filter(|&position| is_free[position]) {
            choices.push(layout.literal(position, 0));
            free_tuples.combine(&Count::small(layout.sizes()[position].into()));
        }
        Rivals { bundle, options, choices, free_tuples, listers: Vec::new(), granted: Duration::ZERO }
    }

    fn start(&mut self) -> Result<()> {
        // A program would start afresh for every solution.
        let search = &self.options.search;
        let search = if matches!(search, Search::Program { .. }) { &Search::Auto } else { search };
        let solver = solvers::start(self.bundle, &self.choices, search, self.options.deadline())?;
        let methods = [
            ListingMethod::Backtracking(Box::new(Weighted::new(self.bundle, &self.choices))),
            ListingMethod::Learning(solver.expect("plain search counts for itself")),
        ];
        self.listers = methods.map(|method| Lister { method, listed: 0, spent: PATIENCE }).into();
        Ok(())
    }

    /// Grants each lister so much more `time`. Returns the count, once one has listed all.
    fn take_turns(&mut self, time: Duration) -> Result<Option<Count>> {
        self.granted += time;
        if self.listers.is_empty() && self.granted > PATIENCE {
            self.start()?;
        }
        for lister in &mut self.listers {
            while lister.spent < self.granted {
                self.options.deadline().check().map_err(stopped)?;
                let start = Instant::now();
                if lister.advance()? {
                    let mut count = Count::small(lister.listed);
                    count.combine(&self.free_tuples);
                    return Ok(Some(count));
                }
                let is_learning = matches!(lister.method, ListingMethod::Learning(_));
                lister.spent += start.elapsed() * if is_learning { LEARNING_CHARGE } else { 1 };
            }
        }
        Ok(None)
    }
}

fn by_search(
    bundle: &Bundle,
    choices: &[Literal],
    solution: Vec<u32>,
    options: &SolveOptions,
) -> Result<Count> {
    let (mut rivals, mut listed) = (Rivals::new(bundle, choices, options), None);
    let mut after_failure = |wasted| {
        listed = rivals.take_turns(wasted).transpose();
        if listed.is_some() { Err(Stop::TooBig) } else { Ok(()) }
    };
    let plain = without_tables(bundle, options.deadline())?;
    let searched = dnnf::count(&plain, choices, solution, &mut after_failure, options.deadline());
    listed.unwrap_or_else(|| searched.map_err(stopped))
}

pub(super) fn count<'b>(
    bundle: &'b Bundle,
    choices: &[Choice],
    options: &SolveOptions,
) -> Result<Answer<'b>> {
    let (solution, choices) = (solve(bundle, choices, options)?.solution, literals(bundle, choices)?);
    let count = match (&solution, Query::new(bundle, &choices)) {
        (None, _) => Count::NONE,
        (Some(_), Some(query)) => query.count(),
        (Some(first), None) => by_search(bundle, &choices, first.values.clone(), options)?,
    };
    Ok(Answer { solution, count: Some(count), leaves: None })
}
