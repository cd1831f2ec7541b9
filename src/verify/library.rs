//! Pairs the named relations of a library with the constraints that define them.

use super::{
    Check, Verification, VerifyOptions,
    bundle::{in_parallel, mismatch},
    claim::{check_relation, failure},
    source::Original,
};
use crate::{
    automata::Interner,
    bundle::{Bundle, Export},
    core::Domain,
    error::{Error, Result},
    model::{Model, Relation},
};

/// What one relation of a library was compiled from.
struct Definition<'m> {
    name: String,
    model: &'m Model,
    members: Vec<usize>,
}

/// Each named constraint, and the unnamed ones together under the name of their file.
fn definitions(model: &Model) -> Vec<Definition<'_>> {
    let (mut definitions, mut unnamed) = (Vec::new(), Vec::new());
    for (member, constraint) in model.constraints.iter().enumerate() {
        match &constraint.source.name {
            Some(name) => definitions.push(Definition { name: name.clone(), model, members: vec![member] }),
            None => unnamed.push(member),
        }
    }
    if let Some(&first) = unnamed.first() {
        let name = crate::read::stem(model.constraints[first].source.file.as_ref());
        definitions.push(Definition { name, model, members: unnamed });
    }
    definitions
}

impl Definition<'_> {
    fn check(&self, library: &Bundle, export: &Export, options: &VerifyOptions) -> Result<Check> {
        let Definition { model, members, .. } = self;
        let (name, constraints) = (&export.name, members.iter().map(|&member| &model.constraints[member]));
        let mut scope =
            Vec::from_iter(Interner::from_iter(constraints.flat_map(|member| member.scope.clone())));
        if members.len() > 1 {
            scope.sort_unstable();
        }
        if scope.len() != export.columns.len() {
            let (stored, stated) = (export.columns.len(), scope.len());
            return Err(mismatch(format!(
                "`{name}` has arity {stored} in the library, and {stated} in the source"
            )));
        }
        let columns: Vec<&Domain> = export.columns.iter().map(|&at| &library.parts.domains[at]).collect();
        // A relation taken over from another library keeps that one's columns, which may be wider.
        let taken_over = matches!(*model.constraints[members[0]].relation, Relation::Compiled(_));
        for (&variable, column) in scope.iter().zip(&columns) {
            let domain = model.domain(variable);
            let only_stored = column.value_outside(domain).filter(|_| !taken_over);
            if let Some(value) = domain.value_outside(column).or(only_stored) {
                let variable = model.name(variable);
                return Err(mismatch(format!(
                    "in `{name}`, only one has the value `{value}` for `{variable}`"
                )));
            }
        }
        let relation = &library.parts.relations[export.relation].relation;
        let settled = check_relation(&Original::new(model, &scope, members), relation, &columns, options);
        Ok(Check { name: name.clone(), ..settled.map_err(|stop| failure(stop, name))?.check })
    }
}

/// Checks the relations of a library that `sources` define, each source being one of its inputs.
///
/// It is an error if the library lacks one of them. Its other relations are listed as `unchecked`.
pub fn verify_library(sources: &[Model], library: &Bundle, options: &VerifyOptions) -> Result<Verification> {
    sources.iter().try_for_each(|source| source.check_listable("a library"))?;
    let composed = crate::read::composed_bundle(library);
    let library = composed.as_ref().unwrap_or(library);
    let exports = &library.parts.exports;
    if exports.is_empty() {
        return Err(Error::input("the bundle is a compiled model, not a library"));
    }
    let definitions: Vec<Definition> = sources.iter().flat_map(definitions).collect();
    let named = |definition: &Definition| exports.iter().find(|export| export.name == definition.name);
    let is_spare = |export: &&Export| definitions.iter().all(|definition| definition.name != export.name);
    let mut spare: Vec<&Export> = exports.iter().filter(is_spare).collect();
    let mut pairs = Vec::new();
    for definition in &definitions {
        // With one name left on each side, a file was renamed.
        let export = named(definition).or_else(|| if spare.len() == 1 { spare.pop() } else { None });
        let unknown = || mismatch(format!("only the source has the relation `{}`", definition.name));
        pairs.push((definition, export.ok_or_else(unknown)?));
    }
    if pairs.is_empty() {
        return Err(mismatch("the source has no constraint".into()));
    }
    let checks =
        in_parallel(&pairs, options, |(definition, export)| definition.check(library, export, options))?;
    Ok(Verification { checks, unchecked: spare.into_iter().map(|export| export.name.clone()).collect() })
}
