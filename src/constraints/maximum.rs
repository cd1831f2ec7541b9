//! The greatest of some terms meets a condition.

use super::{KindArguments, Statement, minimum};
use crate::{error::Result, model::Op};

pub(super) use minimum::PARAMETERS;

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    minimum::state(statement, Op::Max, arguments.scope_terms()?, &arguments.condition("value")?)
}
