//! The keys of the global constraints: their arguments, for `constraints` to state.

use super::{
    constraint::{Context, Scopes},
    expr,
    tree::{Field, Kind},
};
use crate::{
    constraints::{ConstraintKind, GivenTerms, KindArguments, Parameter, Statement},
    core::Value,
    error::Result,
    model::{Expr, Relation},
    read::values::Strays,
};
use std::sync::Arc;

/// `scopes` has one scope at most, which gains the variables that the arguments name.
pub(super) fn read(
    kind: &ConstraintKind,
    context: &mut Context,
    field: Field,
    scopes: &mut Scopes,
) -> Result<Arc<Relation>> {
    let keys = Vec::from_iter(kind.parameters.iter().map(|parameter| parameter.key()));
    let mut arguments = KindArguments { scope: scopes.lists.concat(), given: Vec::new() };
    match field.kind() {
        Kind::Bool(true) => {}
        Kind::Table(_) => {
            let record = field.record("a table", &keys)?;
            for (parameter, value) in kind
                .parameters
                .iter()
                .filter_map(|&parameter| Some((parameter, record.get(parameter.key())?)))
            {
                let given = match (parameter, value.kind()) {
                    (Parameter::Terms(_), _) => terms(context, value, scopes)?,
                    (Parameter::Values(_), _) => values(context, value, scopes)?,
                    (Parameter::Flag(_), &Kind::Bool(truth)) => GivenTerms::Term(Expr::int(truth.into())),
                    (Parameter::Flag(_), _) => return Err(value.expected("`true` or `false`")),
                };
                arguments.given.push((parameter.key(), given));
            }
        }
        _ => {
            let help =
                format!("the variables go under `scope`, or under the keys, which are {}", keys.join(", "));
            return Err(field.expected("`true` or a table").with_help(help));
        }
    }
    context.draft.start_list();
    let outcome = (kind.state)(context.draft, &arguments);
    // After a fault too, so that no part is left for the next constraint.
    let (scope, relation) = context.draft.take_stated(arguments.scope);
    scopes.lists = vec![scope];
    outcome.map(|()| relation)
}

/// Text is a variable or a slice if there is one of that name, and otherwise a value in quotes or an expression.
fn terms(context: &mut Context, field: Field, scopes: &Scopes) -> Result<GivenTerms> {
    let text = match field.kind() {
        Kind::Integer(number) => return Ok(GivenTerms::Term(Expr::int(*number))),
        Kind::Bool(truth) => return Ok(GivenTerms::Term(Expr::int((*truth).into()))),
        Kind::List(_) => {
            return field
                .one_or_many()
                .map(|item| terms(context, item, scopes))
                .collect::<Result<_>>()
                .map(GivenTerms::List);
        }
        _ => field.string("an integer, a variable, a slice or an expression")?,
    };
    let is_name = |name: &&str| !name.contains(['"', '\'']);
    if let Some(name) = ['"', '\'']
        .into_iter()
        .find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
        .filter(is_name)
    {
        return Ok(GivenTerms::Term(Expr::Const((&Value::from_text(name)).into())));
    }
    // What starts as a slice may go on as an expression.
    let Ok(Some(selection)) = context.arrays.select(text, context.draft) else {
        let (expr, named) =
            expr::resolve(context, field, scopes, true).map_err(|error| field.blame(error))?;
        let variables = [scopes.lists.concat(), named].concat();
        return Ok(GivenTerms::Term(expr.renumbered(&mut |position| variables[position as usize])));
    };
    let term = |&variable: &u32| GivenTerms::Term(Expr::Position(variable));
    let list = |variables: &[u32]| GivenTerms::List(variables.iter().map(term).collect());
    Ok(match selection.extents[..] {
        [] => term(&selection.variables[0]),
        [_] => list(&selection.variables),
        [rows, ..] => GivenTerms::List(
            selection.variables.chunks(selection.variables.len().div_ceil(rows).max(1)).map(list).collect(),
        ),
    })
}

fn values(context: &mut Context, field: Field, scopes: &Scopes) -> Result<GivenTerms> {
    let (known, mut strays) = (scopes.vocabulary(context.draft), Strays::default());
    let value = |item: Field| {
        Ok(GivenTerms::Term(Expr::Const(
            (&strays.fit(&item.value()?, &known, |error| item.blame(error))).into(),
        )))
    };
    let values = field.one_or_many().map(value).collect::<Result<_>>()?;
    context.draft.warn_all(strays.into_warning());
    Ok(GivenTerms::List(values))
}
