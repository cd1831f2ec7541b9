//! Decides which constraints become gates, and which are compiled alone like any relation.
//!
//! Gates go first where they are GAC too. Otherwise a graph does, if the `allowance` pays for it.

use super::{
    CompileOptions,
    allowance::{self, Award, Bid},
    readers::{self, Readers, suits_expression},
    standalone::Operands,
    tables::{self, OnDigits},
    units::run_all,
    views::{Thrift, Views},
};
use crate::{
    arithmetic::{Terms, Translator},
    automata::Interner,
    core::{Domain, Strength},
    error::Result,
    lower::Case,
    model::{Constraint, Part, Relation},
    presolve::{Component, Presolved},
    steps,
};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

/// A relation with no more tuples than this has a small graph, whatever it says.
const FEW_TUPLES: u64 = 256;
/// Gates on smaller domains, with fewer clauses, are no better than what a graph's contest finds.
const FEW_VALUES: u64 = 16;
const FEW_CLAUSES: u64 = 2_000;
/// How a constraint is compiled, and why.
#[derive(Clone)]
pub(super) enum Route {
    // As a relation of its own.
    Named,
    AlwaysHolds,
    /// It is no arithmetic, or it is to be conjoined by the paper's rule.
    Relation,
    FewTuples,
    Graph(Award),
    // As gates.
    /// It reads this variable, which has no Boolean for each value.
    Wide(u32),
    GacByOrder,
    NoGraph(Award),
    Digits(Arc<OnDigits>),
}

impl Route {
    pub fn is_by_gates(&self) -> bool {
        match self {
            Route::Named | Route::AlwaysHolds | Route::Relation | Route::FewTuples | Route::Graph(_) => false,
            Route::Wide(_) | Route::GacByOrder | Route::NoGraph(_) | Route::Digits(_) => true,
        }
    }
}

pub(super) struct Routes {
    pub of_constraint: Vec<Route>,
    /// By variable: whether it has digits in place of values.
    pub is_wide: Vec<bool>,
    /// By variable: whether some constraint removes its values one by one.
    pub has_holes: Vec<bool>,
}

fn has_few_tuples<'d>(domains: impl Iterator<Item = &'d Arc<Domain>>) -> bool {
    domains.map(|domain| u64::from(domain.size())).fold(1, u64::saturating_mul) <= FEW_TUPLES
}

impl Routes {
    pub fn new(presolved: &Presolved, options: &CompileOptions) -> Result<Routes> {
        let model = presolved.model;
        let is_named = |constraint: &Constraint| constraint.encoding.unwrap_or(options.encoding).is_some();
        let mut on_digits = tables::on_digits(presolved, options)?;
        let Readers { needs_values, has_holes } = Readers::new(presolved, &on_digits, options);
        // Digits spare nothing where the values are there anyway.
        on_digits.retain(|_, table| table.large.iter().any(|&variable| !needs_values[variable as usize]));
        let is_wide = readers::wide_variables(model, &needs_values, options);

        let (mut of_constraint, mut wishes, mut wishers) = (Vec::new(), Wishes::default(), Vec::new());
        for (index, constraint) in model.constraints.iter().enumerate() {
            let domains = || constraint.scope.iter().map(|&variable| model.domain(variable));
            let is_conjunction = matches!(*constraint.relation, Relation::All(_));
            let wide = constraint.scope.iter().find(|&&variable| is_wide[variable as usize]);
            of_constraint.push(match (on_digits.remove(&index), wide) {
                _ if is_named(constraint) => Route::Named,
                (Some(table), _) => Route::Digits(Arc::new(table)),
                (None, Some(&variable)) => Route::Wide(variable),
                _ if presolved.always_holds[index] => Route::AlwaysHolds,
                _ if options.conjoins_by_rule() => Route::Relation,
                _ if !is_conjunction && !suits_expression(&constraint.relation, domains()) => Route::Relation,
                _ if has_few_tuples(domains()) => Route::FewTuples,
                _ => {
                    let (case, variables) =
                        Case::new(&constraint.relation, &constraint.scope, |variable| model.domain(variable));
                    wishes.add(case, &variables, presolved.components.of_constraint[index], &has_holes);
                    wishers.push(index);
                    Route::Relation
                }
            });
        }
        wishers
            .into_iter()
            .zip(wishes.settle(true, options)?)
            .for_each(|(index, route)| of_constraint[index] = route);
        Ok(Routes { of_constraint, is_wide, has_holes })
    }
}

/// Expressions that could be graphs or gates.
#[derive(Default)]
pub(super) struct Wishes<'m> {
    cases: Interner<Case<'m>>,
    /// The uses of each case in each component, apart by whether all its variables have holes.
    uses: IndexMap<(usize, Component, bool), u64, FxBuildHasher>,
    /// For each wish, its place in `uses`.
    places: Vec<usize>,
}

impl<'m> Wishes<'m> {
    pub fn add(&mut self, case: Case<'m>, variables: &[u32], component: Component, has_holes: &[bool]) {
        let is_among_holes = |(&variable, size): (&u32, u64)| has_holes[variable as usize] || size == 1;
        let is_among_holes = variables.iter().zip(case.sizes()).all(is_among_holes);
        let entry = self.uses.entry((self.cases.insert_full(case).0, component, is_among_holes));
        self.places.push(entry.index());
        *entry.or_default() += 1;
    }

    /// A route for each wish. One that `stands_alone` can have a graph's contest, and be conjoined.
    pub fn settle(self, stands_alone: bool, options: &CompileOptions) -> Result<Vec<Route>> {
        let cases = Vec::from_iter(&self.cases);
        let outlooks = run_all(&cases, |case| {
            options.deadline().check().map_err(|stop| stop.into_error("the model's arithmetic", ""))?;
            Ok(by_shape(case, stands_alone, options))
        })?;
        let bid = |(&(case, component, is_among_holes), &uses): (&(usize, Component, bool), &u64)| {
            let Outlook::Open { is_gac } = outlooks[case] else { return None };
            let (least, may_grow) = match (options.require_gac, options.is_lean()) {
                (true, _) => (u64::MAX, true),
                (false, false) => (steps::EXPRESSION_EDGES_EACH, true),
                (false, true) => worth_to_a_solver(cases[case], is_gac, is_among_holes),
            };
            Some(Bid { case, component, uses, least, may_grow })
        };
        let bids = Vec::from_iter(self.uses.iter().filter_map(bid));
        let mut awards = allowance::share_out(&cases, &bids, options)?.into_iter();
        let routes = Vec::from_iter(self.uses.keys().map(|&(case, ..)| match &outlooks[case] {
            Outlook::Decides(route) => route.clone(),
            Outlook::Open { .. } => match awards.next().expect("each bid has one") {
                award @ Award { edges: Some(_), .. } => Route::Graph(award),
                award => Route::NoGraph(award),
            },
        }));
        Ok(self.places.into_iter().map(|place| routes[place].clone()).collect())
    }
}

enum Outlook {
    Decides(Route),
    /// It depends on the size of the graph. The flag is about the gates.
    Open {
        is_gac: bool,
    },
}

/// The edges that a graph may have in any case, and whether it may bid for more.
fn worth_to_a_solver(case: &Case, is_gac_as_gates: bool, is_among_holes: bool) -> (u64, bool) {
    let narrow = steps::EDGES_A_VARIABLE_TO_SOLVE * case.domains.len() as u64;
    // On two variables, a graph needs no hidden Boolean. And where other constraints remove single values,
    // only a graph makes anything of that.
    let adds_strength = !is_gac_as_gates && (case.domains.len() <= 2 || is_among_holes);
    let keeps_only_bounds =
        || matches!(as_gates(case, Thrift::within(steps::ORDER_CLAUSES_ALONE)), Some((Strength::Bounds, _)));
    (
        narrow.max(if adds_strength { steps::EXPRESSION_EDGES_EACH } else { 0 }),
        is_among_holes && keeps_only_bounds(),
    )
}

fn by_shape(case: &Case, stands_alone: bool, options: &CompileOptions) -> Outlook {
    if let Relation::All(parts) = &**case.relation {
        let is_large = |part: &Part| {
            let domains = || {
                part.positions.iter().map(|&position| case.domains[case.places[position as usize] as usize])
            };
            suits_expression(&part.relation, domains()) && !has_few_tuples(domains())
        };
        return if parts.iter().any(is_large) {
            Outlook::Open { is_gac: false }
        } else {
            Outlook::Decides(Route::Relation)
        };
    }
    let is_small =
        |clauses| stands_alone && clauses <= FEW_CLAUSES && case.sizes().all(|size| size <= FEW_VALUES);
    match as_gates(case, options.thrift()) {
        // It has a fault, which its graph may not meet.
        None if stands_alone => Outlook::Decides(Route::Relation),
        Some((Strength::Gac, clauses)) if !is_small(clauses) => Outlook::Decides(Route::GacByOrder),
        gates => Outlook::Open { is_gac: matches!(gates, Some((Strength::Gac, _))) },
    }
}

/// The strength that it would have alone, and its clauses.
fn as_gates(case: &Case, thrift: Thrift) -> Option<(Strength, u64)> {
    let expr = case.relation.to_expr(case.places.len() as u32)?;
    let mut known = Operands::default();
    let operands = Vec::from_iter(case.domains.iter().map(|domain| known.of(domain, true)));
    let mut terms = Terms::new(thrift.value_limits);
    let truth = Translator::new(&mut terms, &operands)
        .condition(&expr.renumbered(&mut |at| case.places[at as usize]))
        .ok()?;
    let views = Views::alone(&terms, truth, thrift);
    Some((views.strength(&terms, truth), views.clauses()))
}
