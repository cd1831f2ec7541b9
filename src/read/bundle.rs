//! A bundle read back as a model, for the work that needs relations and not clauses.

use crate::{
    bundle::{Bundle, Inlined, Posted, Stored, numbers},
    core::{Domain, Id, Source},
    model::{Compiled, Constraint, Model, Relation},
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl Model {
    /// The model with the bundle's variables and solutions. Each relation of a library is posted on
    /// variables of its own, named `relation[position]`. It has no objective, and if it has
    /// [wide](Bundle::range) variables, it cannot be compiled again.
    pub fn from_bundle(bundle: &Bundle) -> Model {
        let parts = &bundle.parts;
        let domains: Vec<Arc<Domain>> = parts.domains.iter().cloned().map(Arc::new).collect();
        let mut shared = FxHashMap::default();
        let mut compiled = |relation: Id<Stored>, columns: Vec<Id<Domain>>| {
            let stored = &parts.relations[relation];
            let make = |(_, columns): &(_, Vec<Id<Domain>>)| {
                let columns = columns.iter().map(|&column| domains[column.index()].clone()).collect();
                let relation = stored.relation.clone();
                Arc::new(Relation::Compiled(Compiled {
                    name: stored.name.clone(),
                    states: stored.states,
                    columns,
                    relation,
                }))
            };
            shared.entry((relation, columns)).or_insert_with_key(make).clone()
        };
        let named = |name: &str| Source { name: Some(name.into()), file: String::new(), line: 0 };

        let mut model = Model { numbers: numbers::of_bundle(bundle).collect(), ..Model::default() };
        model.variables.extend(
            parts
                .variables
                .iter()
                .map(|declared| (declared.name.clone(), domains[declared.domain.index()].clone())),
        );
        for (id, constraint) in bundle.constraints().zip(&parts.constraints) {
            if constraint.reads.is_some() {
                model.constraints.extend(arithmetic(bundle, id, &domains));
                continue;
            }
            let declared =
                || constraint.scope.iter().map(|&variable| parts.variables[variable].domain).collect();
            let columns = if constraint.columns.is_empty() { declared() } else { constraint.columns.clone() };
            let source = match &constraint.sources[..] {
                [only] => only.clone(),
                _ => named(&parts.relations[constraint.relation].name),
            };
            model.constraints.push(Constraint {
                source,
                scope: constraint.scope.iter().map(|variable| variable.number()).collect(),
                relation: compiled(constraint.relation, columns),
                encoding: None,
            });
        }
        for export in &parts.exports {
            let declare = |(position, &column): (usize, &Id<Domain>)| {
                model
                    .variables
                    .insert_full(format!("{}[{position}]", export.name), domains[column.index()].clone())
                    .0 as u32
            };
            let scope = export.columns.iter().enumerate().map(declare).collect();
            let relation = compiled(export.relation, export.columns.clone());
            model.constraints.push(Constraint {
                source: named(&export.name),
                scope,
                relation,
                encoding: None,
            });
        }
        model.prices = bundle.prices().collect();
        model
    }
}

/// A constraint that reads shared Booleans, with what defines them. A definition alone says nothing
/// that the constraints do not.
fn arithmetic(bundle: &Bundle, id: Id<Posted>, domains: &[Arc<Domain>]) -> Option<Constraint> {
    let (parts, source) = (&bundle.parts, bundle.parts.constraints[id].sources.first()?.clone());
    let (variables, Inlined { relation, .. }) = bundle.inline_constraint(id);
    let columns =
        variables.iter().map(|&variable| domains[parts.variables[variable].domain.index()].clone()).collect();
    let compiled = Compiled { name: source.label(), states: None, columns, relation: Arc::new(relation) };
    let scope = variables.into_iter().map(|variable| variable as u32).collect();
    Some(Constraint { source, scope, relation: Arc::new(Relation::Compiled(compiled)), encoding: None })
}
