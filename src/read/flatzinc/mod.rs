//! FlatZinc, as MiniZinc writes it.
//!
//! The `parser` looks names up, and `aliases` merges equal variables. `builtins`, `globals` and `kinds` turn
//! each call into a `requirement`. `narrow` infers bounds, `inline` removes the variables that only name a
//! subexpression, and `post` makes a model of the rest. `stages` has the order of work.

mod aliases;
mod arguments;
mod builtins;
mod globals;
mod inline;
mod kinds;
mod lexer;
mod names;
mod narrow;
mod output;
mod overflow;
mod parser;
mod post;
mod requirement;
mod set;
mod stages;
mod syntax;
mod unbounded;

pub(crate) use {output::OutputItem, unbounded::Coverage};

use super::{Draft, File, ReadOptions, Text, format::SecondStep};
use crate::{
    error::Result,
    model::{Constraint, Goal, Model},
};
use stages::translate;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Audience {
    /// Every name of the user's is a variable, and the model has exactly the file's solutions.
    Input,
    /// Only the outputs matter, and missing bounds are assumed.
    MiniZinc,
}

/// How a model's solutions answer the file that it came from.
#[derive(Clone, Debug)]
pub(crate) struct Reporting {
    pub outputs: Vec<OutputItem>,
    pub coverage: Coverage,
}

struct Flattened {
    constraints: Vec<Constraint>,
    goal: Option<Goal>,
    reporting: Reporting,
}

impl Flattened {
    fn post(self, draft: &mut Draft) -> Result<Reporting> {
        self.constraints.into_iter().try_for_each(|constraint| draft.post_constraint(constraint))?;
        self.goal.into_iter().for_each(|goal| draft.set_goal(Ok(goal)));
        Ok(self.reporting)
    }
}

pub(super) fn read<'a>(text: &'a Text, _: &ReadOptions, draft: &mut Draft<'a>) -> Result<SecondStep<'a>> {
    let flattened =
        translate(text, Audience::Input, draft).map_err(|error| match text.extension().as_str() {
            "mzn" => error.with_help("flatten a MiniZinc model first: minizinc -c --solver gacc"),
            _ => error,
        })?;
    Ok(Box::new(move |draft| flattened.post(draft).map(drop)))
}

/// Reads a file, or the `bytes` that stand for it, in order to answer MiniZinc.
pub(crate) fn read_to_answer(path: &Path, bytes: Option<&[u8]>) -> Result<(Model, Reporting)> {
    let text =
        Text::of_input(bytes.map_or_else(|| File::open(path), |bytes| File::new(path, bytes.to_vec()))?)?;
    let mut draft = Draft::default();
    draft.start_input(&text);
    let reporting = translate(&text, Audience::MiniZinc, &mut draft).and_then(|flat| flat.post(&mut draft));
    Ok((draft.finish(), reporting.map_err(|error| text.blame_file(error))?))
}
