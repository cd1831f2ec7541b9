//! Which variables are read by their values, and which can do with digits.

use super::{CompileOptions, tables::OnDigits};
use crate::{
    core::Domain,
    limits,
    model::{Model, Relation},
    presolve::Presolved,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// `all_different` on domains larger than this is stated pair by pair.
const MOST_VALUES_DISTINCT: u32 = 6_000;
/// The graph of `lex` is quadratic in the domain.
const MOST_VALUES_LEX: u32 = 256;

/// Whether a relation on these domains is better off as an expression.
pub(super) fn suits_expression<'d>(
    relation: &Relation,
    mut domains: impl Iterator<Item = &'d Arc<Domain>>,
) -> bool {
    match relation {
        Relation::AllDifferent { .. } => domains.all(|domain| domain.size() > MOST_VALUES_DISTINCT),
        Relation::Lex { .. } => domains.any(|domain| domain.size() > MOST_VALUES_LEX),
        _ => relation.is_arithmetic(),
    }
}

/// Each list has an entry for each variable.
pub(super) struct Readers {
    pub needs_values: Vec<bool>,
    /// Whether some constraint removes its values one by one.
    pub has_holes: Vec<bool>,
}

fn is_large_range(domain: &Domain) -> bool {
    domain.first_of_range().is_some() && domain.size() > limits::LARGE_RANGE
}

impl Readers {
    /// The tables `on_digits` read no values.
    pub fn new(
        presolved: &Presolved,
        on_digits: &FxHashMap<usize, OnDigits>,
        options: &CompileOptions,
    ) -> Readers {
        let model = presolved.model;
        let (mut needs_values, mut has_holes) =
            (vec![false; model.variables.len()], vec![false; model.variables.len()]);
        let mark = |marks: &mut [bool], scope: &[u32]| {
            scope.iter().for_each(|&variable| marks[variable as usize] = true)
        };
        let span = |variable: u32| presolved.domains[variable as usize].span();
        // Gates work out both sides of a guard, so only a graph or a list of values heeds one against overflow.
        let fails_as_gates = |relation: &Relation, scope: &[u32]| {
            scope.iter().any(|&variable| is_large_range(model.domain(variable)))
                && relation
                    .to_expr(scope.len() as u32)
                    .is_none_or(|expr| expr.may_overflow(&|at| span(scope[at as usize])))
        };
        model.prices.iter().for_each(|price| mark(&mut needs_values, &[price.variable]));
        for goal in model.goal.iter().filter(|goal| goal.expr.may_overflow(&span)) {
            mark(&mut needs_values, &goal.expr.abstracted().1);
        }
        for (index, constraint) in model.constraints.iter().enumerate() {
            if constraint.encoding.unwrap_or(options.encoding).is_some() {
                mark(&mut needs_values, &constraint.scope);
            }
            if presolved.always_holds[index] || on_digits.contains_key(&index) {
                continue;
            }
            for (relation, scope) in constraint.leaves() {
                let is_on_values =
                    !suits_expression(relation, scope.iter().map(|&variable| model.domain(variable)));
                if is_on_values || fails_as_gates(relation, &scope) {
                    mark(&mut needs_values, &scope);
                }
                if is_on_values && scope.len() > 1 {
                    mark(&mut has_holes, &scope);
                }
            }
        }
        Readers { needs_values, has_holes }
    }
}

/// For each variable, whether it gets digits in place of values.
pub(super) fn wide_variables(model: &Model, needs_values: &[bool], options: &CompileOptions) -> Vec<bool> {
    let is_listable = |domain: &Domain| domain.size() as usize <= limits::DOMAIN_SIZE;
    let listable =
        model.variables.values().filter(|domain| is_listable(domain)).map(|domain| u64::from(domain.size()));
    let spares_values = options.spares_values() || listable.sum::<u64>() > limits::TOTAL_VALUES;
    let is_wide = |(domain, needs_values): (&Arc<Domain>, &bool)| {
        !is_listable(domain) || spares_values && is_large_range(domain) && !needs_values
    };
    model.variables.values().zip(needs_values).map(is_wide).collect()
}
