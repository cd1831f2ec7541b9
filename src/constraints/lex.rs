//! Each list stands in lexicographic order to the next.

use super::prelude::*;

pub(super) const PARAMETERS: &[Parameter] = &[Lists("lists"), Flag("strict"), Lists("matrix")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let (key, order) = (arguments.one_of(&["lists", "matrix"])?, Relop::ascending(arguments.flag("strict")));
    (if key == "lists" { state } else { state_matrix })(statement, &arguments.lists(key)?, order)
}

/// The rows are in order, and so are the columns.
pub(crate) fn state_matrix(statement: &mut dyn Statement, rows: &[Vec<Expr>], order: Relop) -> Result<()> {
    state(statement, rows, order)?;
    state(statement, &columns(rows), order)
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
    let may_differ = |(low, high): &(&Expr, &Expr)| low != high || low.is_partial();
    let pairs = Vec::from_iter(low.iter().zip(high).filter(may_differ));
    let terms = || pairs.iter().flat_map(|&(low, high)| [low, high]);
    if let Some(variables) = as_variables(terms()) {
        statement.state(variables, Relation::Lex { strict });
        return Ok(());
    }
    statement.start_list();
    statement.grow(terms().map(Expr::size).sum::<usize>().saturating_mul(Expr::lex_copies(pairs.len())))?;
    statement.require(Expr::lex(&pairs, strict))
}
