//! Each list stands in lexicographic order to the next.

use super::{
    ConstraintKind, KindArguments,
    Parameter::{Flag, Terms},
    Relop, Statement,
    terms::as_variables,
};
use crate::{
    error::Result,
    model::{Expr, Op, Relation},
};

pub(super) const KIND: ConstraintKind =
    ConstraintKind { name: "lex", parameters: &[Terms("lists"), Flag("strict")], state: by_name };

fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    state(statement, &arguments.lists("lists")?, Relop::ascending(arguments.flag("strict")))
}

/// The lists have one length.
pub(crate) fn state(statement: &mut dyn Statement, lists: &[Vec<Expr>], order: Relop) -> Result<()> {
    for pair in lists.windows(2) {
        let (low, high) = if order.mirrored { (&pair[1], &pair[0]) } else { (&pair[0], &pair[1]) };
        precedes(statement, low, high, order.op == Op::Lt)?;
    }
    Ok(())
}

fn precedes(statement: &mut dyn Statement, low: &[Expr], high: &[Expr], strict: bool) -> Result<()> {
    if let Some(variables) =
        as_variables(low.iter().zip(high).flat_map(|(low, high)| [low, high])).filter(|_| !low.is_empty())
    {
        statement.state(variables, Relation::Lex { strict });
        return Ok(());
    }
    // With constants among the terms: equal up to some place and less there. Flat, though quadratic.
    let mut options = Vec::new();
    for end in 0..low.len() + usize::from(!strict) {
        let mut option = Vec::new();
        for (place, (low, high)) in low.iter().zip(high).enumerate().take(end + 1) {
            option.push(Expr::apply(
                if place < end { Op::Eq } else { Op::Lt },
                [statement.copy(low)?, statement.copy(high)?],
            ));
        }
        options.push(Expr::Apply(Op::And, option));
    }
    statement.require(Expr::Apply(Op::Or, options))
}
