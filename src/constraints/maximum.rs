//! The greatest of some terms meets a condition.

use super::{minimum, prelude::*};

pub(super) use minimum::PARAMETERS;

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    minimum::state(statement, Op::Max, arguments.scope_terms()?, &arguments.condition("value")?)
}
