//! `<minimize>` and `<maximize>`.

use super::{Reader, lists::sole_or};
use crate::{
    constraints::{n_values, sum::weighted},
    error::Result,
    model::{Expr, Goal, Op},
    read::xcsp::xml::Element,
};

const KINDS: [&str; 6] = ["expression", "sum", "product", "minimum", "maximum", "nValues"];

pub(super) fn read<'r>(reader: &mut Reader<'r, '_>, objectives: Element<'r>) -> Result<Goal> {
    objectives.allow_children(&["minimize", "maximize"])?;
    let [element] = Vec::from_iter(objectives.children())[..] else {
        return Err(objectives.error("<objectives> must hold exactly one"));
    };
    element.allow_attributes(&["type"])?;
    element.allow_children(&["list", "coeffs", "function"])?;
    let expr = match element.choice("type", &KINDS)? {
        "expression" => reader.single_term(sole_or(element, "function")?)?,
        kind => {
            let terms = reader.list(element)?;
            let coefficients = reader.coefficients(element, terms.len())?;
            let terms = weighted(terms, coefficients);
            match kind {
                "sum" => Expr::Apply(Op::Add, terms),
                "product" => Expr::Apply(Op::Mul, terms),
                "nValues" => n_values::count(reader.draft, &terms, &[])?,
                _ if terms.is_empty() => return Err(element.error("its list is empty")),
                "minimum" => Expr::Apply(Op::Min, terms),
                _ => Expr::Apply(Op::Max, terms),
            }
        }
    };
    let source = element.text.source(element.attribute("id").map(String::from), element.place());
    Ok(Goal { source, maximises: element.name() == "maximize", expr })
}
