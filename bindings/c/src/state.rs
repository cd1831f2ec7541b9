//! What stands behind a session's handle.

use crate::{
    bundle::{Loaded, gacc_bundle},
    handles::Registry,
    session::{gacc_choice, gacc_session},
    status::{GACC_INTERNAL, GACC_INVALID, GACC_NULL, GACC_STALE, Outcome},
    variable::{gacc_value, gacc_variable},
};
use gacc::{Checkpoint, Choice, Count, Level, OwnedSession, SessionError, Solution, ValueIndex, Variable};
use std::sync::{Arc, Mutex};

pub(crate) static SESSIONS: Registry<Mutex<State>> = Registry::new("session");

/// For each variable that is not wide, a figure for each value.
pub(crate) type Figures<T> = Vec<Option<Vec<T>>>;

#[derive(Clone)]
pub(crate) struct State {
    pub session: OwnedSession,
    pub loaded: Arc<Loaded>,
    bundle: gacc_bundle,
    level: Level,
    /// By ascending number of choices: the points that `undo` can roll back to. The first has none.
    marks: Vec<(usize, Checkpoint)>,
    /// C asks value by value, so these are kept until the next change.
    counts: Option<Figures<Count>>,
    costs: Option<Figures<Option<i64>>>,
}

impl gacc_session {
    pub(crate) fn with(self, work: impl FnOnce(&mut State) -> Outcome) -> Outcome {
        let state = SESSIONS.get(self.id)?;
        let mut state =
            state.lock().map_err(|_| GACC_INTERNAL.because("an earlier call met a bug in gacc"))?;
        work(&mut state)
    }
}

impl Loaded {
    pub(crate) fn places(&self, solution: &Solution) -> impl Iterator<Item = gacc_value> {
        self.variables.iter().filter_map(|&variable| self.place(variable, solution.value(variable)?))
    }
}

impl State {
    pub fn new(bundle: gacc_bundle, loaded: Arc<Loaded>) -> State {
        let session = OwnedSession::new(loaded.bundle.clone());
        State {
            marks: vec![(0, session.checkpoint())],
            session,
            loaded,
            bundle,
            level: Level::Unit,
            counts: None,
            costs: None,
        }
    }

    pub fn variable(&self, variable: gacc_variable) -> Outcome<Variable> {
        match variable.bundle.id {
            0 => Err(GACC_NULL.because("the variable is null")),
            id if id != self.bundle.id => Err(GACC_STALE.because(SessionError::ForeignVariable)),
            _ => self.loaded.variable(variable.index),
        }
    }

    pub fn choice(&self, gacc_choice { variable, value, removes }: gacc_choice) -> Outcome<Choice> {
        let choice = self.loaded.bundle.choice(self.variable(variable)?, ValueIndex::new(value))?;
        Ok(if removes == 0 { choice } else { !choice })
    }

    pub fn for_c(&self, choice: &Choice) -> gacc_choice {
        let variable = gacc_variable::of(self.bundle, choice.variable());
        gacc_choice {
            variable,
            value: choice.value().index() as gacc_value,
            removes: (!choice.assigns()).into(),
        }
    }

    pub fn set_level(&mut self, level: Level) -> Outcome {
        self.level = level;
        self.change(|session| session.set_level(level))
    }

    pub fn choose(&mut self, choice: Choice) -> Outcome {
        self.change(|session| session.choose(choice))
    }

    pub fn retract(&mut self, choice: Choice) -> Outcome {
        let first = self.session.choices().iter().position(|&made| made == choice);
        self.marks.retain(|mark| first.is_none_or(|first| mark.0 <= first));
        self.change(|session| session.retract(choice))
    }

    pub fn undo(&mut self, count: usize) -> Outcome {
        let made = self.session.choices().len();
        let too_many = || GACC_INVALID.because(format_args!("cannot undo {count} of {made} choices"));
        let kept = made.checked_sub(count).ok_or_else(too_many)?;
        self.marks.retain(|mark| mark.0 <= kept);
        let (marked, checkpoint) = self.marks[self.marks.len() - 1];
        if marked == kept {
            return self.change(|session| session.roll_back(checkpoint));
        }
        // Retracting took the marks between. Under unit propagation the choices are quickly made again,
        // and none but the last can end in conflict.
        let (again, level) = (self.session.choices()[marked..kept].to_vec(), self.level);
        _ = self.session.set_level(Level::Unit);
        _ = self.session.roll_back(checkpoint);
        again.into_iter().for_each(|choice| _ = self.choose(choice));
        self.set_level(level)
    }

    pub fn value_counts(&mut self) -> Outcome<&Figures<Count>> {
        if self.counts.is_none() {
            let counts = self.session.value_counts()?;
            self.counts = Some(
                self.loaded.variables.iter().map(|&variable| counts.of(variable).map(Vec::from)).collect(),
            );
        }
        Ok(self.counts.get_or_insert_default())
    }

    pub fn least_costs(&mut self) -> Outcome<&Figures<Option<i64>>> {
        if self.costs.is_none() {
            let costs = self.session.least_costs()?;
            self.costs = Some(
                self.loaded.variables.iter().map(|&variable| costs.of(variable).map(Vec::from)).collect(),
            );
        }
        Ok(self.costs.get_or_insert_default())
    }

    fn change(&mut self, change: impl FnOnce(&mut OwnedSession) -> Result<(), SessionError>) -> Outcome {
        (self.counts, self.costs) = (None, None);
        let outcome = change(&mut self.session);
        let made = self.session.choices().len();
        if self.marks.last().is_some_and(|mark| mark.0 < made) {
            self.marks.push((made, self.session.checkpoint()));
        }
        Ok(outcome?)
    }
}
