//! `knapsack`: one sum for the weights, and one for the profits.

use super::{Reader, counting::weighted};
use crate::{
    constraints::{Condition, Relop, Statement},
    error::Result,
    model::{Expr, Op},
    read::xcsp::xml::Element,
};

pub(super) fn knapsack<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let (terms, mut conditions) = (reader.list(element)?, Vec::new());
    for child in element.children() {
        match child.name() {
            "condition" => conditions.push(reader.condition(child)?),
            "limit" => conditions.insert(0, Condition::Compare(Relop::AT_MOST, reader.single_term(child)?)),
            _ => {}
        }
    }
    if conditions.len() != 2 {
        return Err(
            element.error("<knapsack> needs a <condition> on its weights, and then one on its profits")
        );
    }
    for (name, condition) in ["weights", "profits"].into_iter().zip(conditions) {
        let terms = weighted(reader, terms.clone(), Some(element.require(name)?))?;
        reader.draft.require(condition.on(Expr::Apply(Op::Add, terms)))?;
    }
    Ok(())
}
