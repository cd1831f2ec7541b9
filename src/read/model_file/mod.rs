//! The model file: variables and constraints of every kind, in TOML or JSON.

mod automaton;
mod cnf;
mod condition;
mod constraint;
mod costs;
mod expr;
mod json;
mod kinds;
mod library;
mod phrase;
mod regex;
mod rows;
#[cfg(test)]
mod tests;
mod toml;
mod tree;
mod variables;

pub(super) use {library::check_column, phrase::Phrase};

use super::{
    Draft, ReadOptions, Text, arrays::Arrays, foreign, format::SecondStep, table::Notation, too_many, unicode,
};
use crate::{
    error::{Error, Result},
    limits::MODEL_ITEMS,
    model::Goal,
};
use constraint::{Context, Scopes};
use library::Libraries;
use std::borrow::Cow;
use tree::{Field, Kind, Node, Record};

const OBJECTIVES: [&str; 3] = ["objective", "minimize", "maximize"];

pub(super) fn is_json(content: &str) -> bool {
    content.trim_start().starts_with('{') && !foreign::is_flatzinc_json(content)
}

pub(super) fn is_toml(content: &str) -> bool {
    let first = content.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let first = first.unwrap_or_default();
    let key = first.trim_start_matches(['[', ' ']).split([']', '=', '.', ' ']).next().unwrap_or_default();
    ["use", "variables", "constraints", "costs", "minimize", "maximize"].contains(&key)
        && (first.starts_with('[') || first.contains('='))
}

pub(super) fn read_json<'a>(
    text: &'a Text,
    options: &ReadOptions,
    draft: &mut Draft<'a>,
) -> Result<SecondStep<'a>> {
    check_size(text.content())?;
    read(text, json::parse(text)?, options, draft)
}

pub(super) fn read_toml<'a>(
    text: &'a Text,
    options: &ReadOptions,
    draft: &mut Draft<'a>,
) -> Result<SecondStep<'a>> {
    check_size(text.content())?;
    read(text, toml::parse(text)?, options, draft)
}

/// Counts the items of the tree before it is built: each follows one of a few signs.
fn check_size(content: &str) -> Result<()> {
    let signs = || content.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{' | b'=' | b':')).count();
    if content.len() > MODEL_ITEMS && signs() > MODEL_ITEMS {
        return Err(too_many("items in a model file", MODEL_ITEMS, "move its rows to CSV files"));
    }
    Ok(())
}

/// The text is composed already, but an escape such as `\u0301` may spell an accent apart.
fn compose_escapes(node: &mut Node) {
    match &mut node.kind {
        Kind::String(Cow::Owned(text)) => unicode::compose(text),
        Kind::List(items) => items.iter_mut().for_each(compose_escapes),
        Kind::Table(entries) => {
            entries.iter_mut().flat_map(|(key, value)| [key, value]).for_each(compose_escapes)
        }
        _ => {}
    }
}

fn read<'a>(
    text: &'a Text,
    mut root: Node<'a>,
    options: &ReadOptions,
    draft: &mut Draft<'a>,
) -> Result<SecondStep<'a>> {
    compose_escapes(&mut root);
    let notation = Notation::new(&options.any, options.lists, None);
    let mut arrays = Arrays::default();
    let file = top_level(text, &root)?;
    if let Some(variables) = file.get("variables") {
        variables::declare(variables, &mut arrays, draft)?;
    } else if ["constraints", "costs", "minimize", "maximize"].iter().all(|key| file.get(key).is_none()) {
        return Err(Error::input("the model is empty").with_help("give it `variables` and `constraints`"));
    }
    Ok(Box::new(move |draft| {
        let file = top_level(text, &root)?;
        let mut context = Context::new(arrays, Libraries::open(file.get("use"), draft)?, notation, draft);
        file.get("costs").map_or(Ok(()), |field| costs::read(&mut context, field))?;
        let mut constraints = file.get("constraints").into_iter().flat_map(Field::one_or_many);
        constraints.try_for_each(|field| context.post(field).map_err(|error| field.blame(error)))?;
        for (key, field) in OBJECTIVES.iter().filter_map(|&key| Some((key, file.get(key)?))) {
            let goal = goal(&mut context, key, field).map_err(|error| field.blame(error));
            context.draft.set_goal(goal);
        }
        Ok(())
    }))
}

fn goal(context: &mut Context, key: &str, field: Field) -> Result<Goal> {
    if key == "objective" {
        return Err(
            Error::input("it does not say which way is better").with_help("write `minimize` or `maximize`")
        );
    }
    let (expr, variables) = expr::resolve(context, field, &Scopes { field, lists: Vec::new() }, true)?;
    let (source, expr) = (
        field.text.source(None, field.node.place),
        expr.renumbered(&mut |position| variables[position as usize]),
    );
    Ok(Goal { source, maximises: key == "maximize", expr })
}

fn top_level<'a>(text: &'a Text, node: &'a Node<'a>) -> Result<Record<'a>> {
    let keys = [&["use", "variables", "constraints", "costs", "$schema"][..], &OBJECTIVES].concat();
    Field { text, node }.record("a table with `variables` and `constraints`", &keys)
}

fn integer_too_large() -> Error {
    Error::input("this integer does not fit in 64 bits").with_help("put it in quotes if it is a name")
}
