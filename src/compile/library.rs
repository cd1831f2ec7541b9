//! Libraries: bundles of named relations, compiled from inputs or merged from other libraries.

use super::Compilation;
use crate::{
    bundle::{CompiledRelation, Export},
    core::{Source, Value},
    emit::Assembly,
    error::{Error, Result},
    lower::distinct_scope,
    model::{Constraint, Goal, Model, Part, Relation},
    plan::{CompileOptions, Units, located},
    read::{Input, ModelBuilder, Rule},
};
use std::{collections::BTreeMap, sync::Arc};

/// Compiles inputs into a library, and merges those that are libraries already.
///
/// Each named constraint becomes a relation of that name. The unnamed constraints of one file
/// together become a relation named after the file. One name may stand for only one relation.
pub fn compile_library(inputs: &[Input], options: &CompileOptions) -> Result<Compilation> {
    if !options.strengthen.is_empty() {
        let error = Error::input("a library cannot be strengthened: the passes work on a whole model");
        return Err(error
            .with_help("set `CompileOptions::strengthen` when compiling the model that uses the library"));
    }
    if options.countable {
        return Err(super::countable::not_for_libraries());
    }
    // One model holds them all, so that they compile in parallel and equal ones only once.
    let mut all = Model::default();
    for (number, input) in inputs.iter().enumerate() {
        match input {
            Input::Model(model) => add_relations(model, number, &mut all),
            Input::Bundle(bundle) if bundle.is_library() => {
                add_relations(&Model::from_bundle(bundle), number, &mut all)
            }
            Input::Bundle(_) => {
                let error = Error::input(format!("input {} is a compiled model, not a library", number + 1));
                return Err(error.with_help("give its source instead, or make that with `compile_library`"));
            }
        }
    }
    if all.constraints.is_empty() {
        return Err(Error::input("the inputs have no constraint to put in a library"));
    }
    all.check_listable("a library")?;
    let (mut units, placements) = Units::bind(&all, options)?;
    let goals = inputs
        .iter()
        .filter_map(|input| if let Input::Model(model) = input { model.goal.as_ref() } else { None });
    let ignored = |goal: &Goal| {
        located(Error::input("in a library, the objective is ignored"), &goal.source).to_string()
    };
    let mut warnings = Vec::from_iter(goals.map(ignored));
    let has_costs = |input: &Input| matches!(input, Input::Model(model) if !model.prices.is_empty());
    warnings.extend(inputs.iter().any(has_costs).then(|| "in a library, costs are ignored".into()));
    units.encode_all(&placements, &mut warnings)?;

    let mut assembly = Assembly::default();
    let mut known = BTreeMap::<String, (usize, &Source)>::new();
    for placement in &placements {
        let source = units.source(placement);
        let name = source.label();
        let relation = assembly.unit(&mut units, placement.unit, || name.clone());
        let columns = match units.columns(placement.unit) {
            [] => placement.scope.iter().map(|&variable| assembly.domain(all.domain(variable))).collect(),
            columns => columns.iter().map(|column| assembly.domain(column)).collect(),
        };
        let export = Export { name: name.clone(), relation, columns };
        let exports = &mut assembly.parts.exports;
        let (index, first) = *known.entry(name).or_insert((exports.len(), source));
        match exports.get(index) {
            None => exports.push(export),
            Some(same) if *same == export => {}
            Some(_) => return Err(clash(&export.name, first, source)),
        }
    }
    Ok(Compilation { bundle: assembly.finish()?, warnings, passes: Vec::new(), plan: Vec::new() })
}

/// Compiles one rule for columns with these values.
///
/// A value of the rule's that no column has is an error here, since nobody would see a warning.
///
/// ```
/// use gacc::{CompileOptions, Rule, Strength};
///
/// let less = Rule::expression("$0 < $1").reified();
/// let relation = gacc::compile_relation(&less, [0..=9, 0..=9, 0..=1], &CompileOptions::default())?;
/// assert_eq!((relation.columns().len(), relation.strength()), (3, Strength::Gac));
/// # Ok::<(), gacc::Error>(())
/// ```
#[track_caller]
pub fn compile_relation(
    rule: &Rule,
    columns: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Value>>>,
    options: &CompileOptions,
) -> Result<CompiledRelation> {
    let (mut builder, mut scope) = (ModelBuilder::new(), Vec::new());
    for (position, values) in columns.into_iter().enumerate() {
        scope.push(builder.variable(&format!("column {position}"), values)?);
    }
    builder.post(rule, &scope)?;
    let mut model = builder.finish();
    if let Some(warning) = model.warnings().first() {
        return Err(Error::input(warning));
    }
    let name = model.constraints[0].source.name.get_or_insert_with(|| "relation".into()).clone();
    let library = compile_library(&[Input::Model(model)], options)?.bundle;
    Ok(library.relation(&name).expect("the library has its one relation"))
}

fn clash(name: &str, first: &Source, second: &Source) -> Error {
    let place = |source: &Source| {
        if source.file.is_empty() { "a library".into() } else { format!("{}:{}", source.file, source.line) }
    };
    let error = Error::input(format!(
        "two different relations are named `{name}`, in {} and in {}",
        place(first),
        place(second)
    ));
    let error = error.with_help("rename one: a relation is named after its file's stem or its `name` key");
    if second.file.is_empty() { error } else { located(error, second) }
}

/// Adds one named constraint to `all` for each relation of `model`, on variables of its own.
fn add_relations(model: &Model, number: usize, all: &mut Model) {
    let offset = all.variables.len() as u32;
    all.variables
        .extend(model.variables.iter().map(|(name, domain)| (format!("{number} {name}"), domain.clone())));
    let (mut relations, unnamed): (Vec<_>, Vec<_>) =
        model.constraints.iter().cloned().partition(|constraint| constraint.source.name.is_some());
    relations.extend(conjunction(unnamed));
    for mut constraint in relations {
        constraint.scope.iter_mut().for_each(|variable| *variable += offset);
        all.constraints.push(constraint);
    }
}

/// The constraints as one, named after their file. Several are over their variables in declared order.
fn conjunction(constraints: Vec<Constraint>) -> Option<Constraint> {
    let mut whole = constraints.first()?.clone();
    whole.source.name = Some(crate::read::stem(whole.source.file.as_ref()));
    if constraints.len() > 1 {
        whole.scope = distinct_scope(
            &constraints.iter().flat_map(|constraint| constraint.scope.clone()).collect::<Vec<_>>(),
        )
        .0;
        whole.scope.sort_unstable();
        let position = |variable: &u32| whole.scope.partition_point(|other| other < variable) as u32;
        let part = |constraint: Constraint| Part {
            positions: constraint.scope.iter().map(position).collect(),
            relation: constraint.relation,
        };
        whole.relation = Arc::new(Relation::All(constraints.into_iter().map(part).collect()));
        whole.encoding = None;
    }
    Some(whole)
}
