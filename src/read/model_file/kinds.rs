//! The keys of the global constraints: their arguments, for `constraints` to state.

use super::{
    constraint::{Context, Scopes},
    expr,
    tree::{Field, Kind},
};
use crate::{
    constraints::{ConstraintKind, GivenTerms, KINDS, KindArguments, Parameter, kind_named},
    core::Value,
    error::{Error, Result},
    model::{Expr, Relation},
    read::{
        text::quoted,
        values::{Strays, whole_number},
    },
};
use std::sync::Arc;

/// The kind that a program names by its key.
pub(super) fn named(key: &str) -> Result<&'static ConstraintKind> {
    kind_named(key).ok_or_else(|| {
        let names = Vec::from_iter(KINDS.iter().map(|kind| kind.name));
        let error = Error::input(format!("there is no kind of constraint {}", quoted(key)));
        error.with_help(format!("the kinds are {}", names.join(", "))).suggesting(key, names)
    })
}

/// `scopes` has one scope at most, which gains the variables that the arguments name.
pub(super) fn read(
    kind: &ConstraintKind,
    context: &mut Context,
    field: Field,
    scopes: &mut Scopes,
) -> Result<Arc<Relation>> {
    let keys = Vec::from_iter(kind.parameters.iter().filter_map(|parameter| parameter.key()));
    let mut arguments = KindArguments { scope: scopes.lists.first().cloned(), given: Vec::new() };
    match field.kind() {
        Kind::Bool(true) => {}
        Kind::Table(_) => {
            let record = field.record("a table", &keys)?;
            for &parameter in kind.parameters {
                let Some((key, value)) = parameter.key().and_then(|key| Some((key, record.get(key)?))) else {
                    continue;
                };
                let given = match (parameter, value.kind()) {
                    (Parameter::Scope | Parameter::Terms(_) | Parameter::Lists(_), _) => {
                        terms(context, value, scopes)?
                    }
                    (Parameter::Records(_, places), _) => {
                        let each =
                            value.list("a list of tables")?.map(|item| listed(context, item, scopes, places));
                        GivenTerms::List(each.collect::<Result<_>>()?)
                    }
                    (Parameter::Values(_), _) => values(context, value, scopes)?,
                    (Parameter::Flag(_), &Kind::Bool(truth)) => GivenTerms::Term(Expr::int(truth.into())),
                    (Parameter::Flag(_), _) => return Err(value.expected("`true` or `false`")),
                };
                arguments.given.push((key, given));
            }
        }
        _ => {
            let help =
                format!("the variables go under `scope`, or under the keys, which are {}", keys.join(", "));
            return Err(field.expected("`true` or a table").with_help(help));
        }
    }
    let (scope, relation) = context.draft.state_kind(kind, arguments)?;
    let remark = context.draft.conjunction.remark.take();
    context.draft.warn_all(remark.map(|message| field.error(message)));
    scopes.lists = vec![scope];
    Ok(relation)
}

/// A table as the list of what it has under these keys, or else of their defaults.
fn listed(
    context: &mut Context,
    field: Field,
    scopes: &Scopes,
    places: &[(&str, Option<i64>)],
) -> Result<GivenTerms> {
    let record = field.record("a table", &Vec::from_iter(places.iter().map(|place| place.0)))?;
    let term = |&(key, default): &(&str, Option<i64>)| match default.filter(|_| record.get(key).is_none()) {
        Some(number) => Ok(GivenTerms::Term(Expr::int(number))),
        None => terms(context, record.require(key)?, scopes),
    };
    places.iter().map(term).collect::<Result<_>>().map(GivenTerms::List)
}

/// Text is a variable or a slice if there is one of that name, and otherwise a value in quotes or an expression.
fn terms(context: &mut Context, field: Field, scopes: &Scopes) -> Result<GivenTerms> {
    let text = match field.kind() {
        Kind::Integer(number) => return Ok(GivenTerms::Term(Expr::int(*number))),
        Kind::Decimal => {
            let number = whole_number(field.node.place).ok_or_else(|| field.expected("a whole number"))?;
            return Ok(GivenTerms::Term(Expr::int(number)));
        }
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
