//! The number of variables that take one of some values lies between two integers.

use super::{prelude::*, sequence};

pub(super) const PARAMETERS: &[Parameter] = &[Scope, Values("values"), Terms("min"), Terms("max")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let whole = sequence::window(0, arguments.variables()?.len() as u32, sequence::counts(arguments)?)?;
    sequence::state(statement, arguments, vec![whole])
}
