//! Decides which constraints become circuits, and which are unrolled into graphs like any relation.
//!
//! A circuit goes first where it is GAC too. Otherwise a graph does, as long as all such graphs
//! together stay modest.

use super::{CompileOptions, units::run_all};
use crate::{
    arithmetic::{Meanings, Operand, OrderPlan, Translator},
    automata::{Graph, Interner},
    budget::{Deadline, Stop, Work, attempt},
    conjoin::Conjoin,
    core::{Domain, Strength},
    error::Result,
    limits,
    lower::{Binder, Bound, Linear, distinct_scope},
    model::{Constraint, Expr, Model, Part, Relation},
    steps,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A relation with no more tuples than this has a small graph, whatever it says.
const FEW_TUPLES: u64 = 256;
/// A circuit on smaller domains, with fewer clauses, is no better than what a graph's contest finds.
const FEW_VALUES: u32 = 16;
const FEW_CLAUSES: u64 = 2_000;
/// `all_different` on domains larger than this is stated pair by pair.
const MOST_VALUES_DISTINCT: u32 = 6_000;
/// The graph of `lex` is quadratic in the domain.
const MOST_VALUES_LEX: u32 = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    Graph,
    Circuit,
    /// The graph if it is modest.
    Open,
}

/// A relation on some domains, with the place of each of its positions among them.
pub(super) struct Case<'m> {
    pub relation: &'m Arc<Relation>,
    pub domains: Vec<&'m Arc<Domain>>,
    pub places: Vec<u32>,
}

/// Equal for equal cases whose parts are shared.
pub(super) type CaseKey = (usize, Vec<usize>, Vec<u32>);

impl<'m> Case<'m> {
    /// Also returns the distinct variables.
    pub fn new(
        relation: &'m Arc<Relation>,
        scope: &[u32],
        domain: impl Fn(u32) -> &'m Arc<Domain>,
    ) -> (Case<'m>, Vec<u32>) {
        let (variables, places) = distinct_scope(scope);
        (Case { relation, domains: variables.iter().map(|&own| domain(own)).collect(), places }, variables)
    }

    pub fn key(&self) -> CaseKey {
        let domains = self.domains.iter().map(|&domain| Arc::as_ptr(domain).addr()).collect();
        (Arc::as_ptr(self.relation).addr(), domains, self.places.clone())
    }

    pub fn bind(&self, deadline: Deadline) -> Work<Bound> {
        let domains = Vec::from_iter(self.domains.iter().map(|&domain| &**domain));
        Binder::new(deadline).bind(self.relation, &domains, &self.places)
    }
}

/// What the values of each distinct domain mean.
#[derive(Default)]
pub(super) struct Operands(FxHashMap<usize, Meanings>);

impl Operands {
    pub fn of(&mut self, domain: &Arc<Domain>, has_values: bool) -> Operand {
        let meanings =
            self.0.entry(Arc::as_ptr(domain).addr()).or_insert_with(|| match domain.first_of_range() {
                Some(low) => Meanings::From(low),
                None => Meanings::Listed(domain.values().iter().map(Into::into).collect()),
            });
        Operand { meanings: meanings.clone(), span: domain.size() - 1, has_values }
    }
}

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

/// The variables that get digits in place of values.
pub(super) fn wide_variables(model: &Model, options: &CompileOptions) -> Vec<bool> {
    let sizes = || model.variables.values().map(|domain| domain.size());
    let listable = sizes().filter(|&size| size as usize <= limits::DOMAIN_SIZE).map(u64::from);
    let is_crowded = options.is_frugal || listable.sum::<u64>() > limits::TOTAL_VALUES;
    let mut is_wide = Vec::from_iter(model.variables.values().map(|domain| {
        is_crowded && domain.first_of_range().is_some() && domain.size() > limits::LARGE_RANGE
    }));
    for constraint in model.constraints.iter().filter(|_| is_crowded) {
        // An encoding that is asked for by name needs values, whatever the relation.
        let is_named = constraint.encoding.unwrap_or(options.encoding).is_some();
        for (relation, scope) in constraint.leaves() {
            if is_named || !suits_expression(relation, scope.iter().map(|&variable| model.domain(variable))) {
                scope.into_iter().for_each(|variable| is_wide[variable as usize] = false);
            }
        }
    }
    model.prices.iter().for_each(|price| is_wide[price.variable as usize] = false);
    is_wide
        .into_iter()
        .zip(sizes())
        .map(|(is_wide, size)| is_wide || size as usize > limits::DOMAIN_SIZE)
        .collect()
}

pub(super) struct Router<'o> {
    options: &'o CompileOptions,
    /// The edges that one graph may have.
    edges: u64,
}

impl<'o> Router<'o> {
    /// For each constraint, whether it becomes a circuit.
    pub fn new(
        model: &Model,
        is_wide: &[bool],
        options: &'o CompileOptions,
    ) -> Result<(Router<'o>, Vec<bool>)> {
        let mut router = Router { options, edges: u64::MAX };
        let (mut keys, mut cases, mut uses) = (Interner::default(), Vec::new(), Vec::new());
        let mut is_circuit = vec![false; model.constraints.len()];
        for (index, constraint) in model.constraints.iter().enumerate() {
            let domains = || constraint.scope.iter().map(|&own| model.domain(own));
            let is_conjunction = matches!(*constraint.relation, Relation::All(_));
            if constraint.encoding.unwrap_or(options.encoding).is_some() {
                continue;
            }
            is_circuit[index] = constraint.scope.iter().any(|&own| is_wide[own as usize]);
            // A rule for conjoining is about graphs.
            let may_move = !is_circuit[index] && !matches!(options.conjoin, Conjoin::Rule { .. });
            if may_move
                && (is_conjunction || suits_expression(&constraint.relation, domains()))
                && !has_few_tuples(domains())
            {
                let case = Case::new(&constraint.relation, &constraint.scope, |own| model.domain(own)).0;
                let (number, is_new) = keys.insert_full(case.key());
                cases.extend(is_new.then_some(case));
                uses.push((index, number));
            }
        }
        let stopped = |stop: Stop| stop.into_error("the model's arithmetic", "");
        let routes = run_all(&cases, |case| {
            router.deadline().check().map(|()| router.by_shape(case)).map_err(stopped)
        })?;
        let open = uses.iter().filter(|own| routes[own.1] == Route::Open).count() as u64;
        if !options.require_gac {
            router.edges = (options.expression_edges() / open.max(1)).max(steps::EXPRESSION_EDGES_EACH);
        }
        // A graph is compiled and stored once however often it is posted, so few of them may be larger.
        let distinct = routes.iter().filter(|&&route| route == Route::Open).count() as u64;
        let (each, in_all) = steps::SHARED_EXPRESSION_EDGES;
        let shared = (options.expression_edges() / distinct.max(1))
            .min(in_all / open.max(1))
            .min(each)
            .max(router.edges);
        // Two layers of a graph on larger domains would mostly pass that, after a long try.
        let edges_of = |case: &Case| {
            let is_small = case.domains.iter().all(|domain| u64::from(domain.size()).pow(2) <= shared);
            if is_small { shared } else { router.edges }
        };
        let mut jobs =
            Vec::from_iter(cases.iter().zip(routes).map(|(case, route)| (case, route, edges_of(case))));
        let is_distinct = distinct_variables(model);
        let by_values =
            Vec::from_iter(uses.iter().filter(|own| is_magic(&model.constraints[own.0], &is_distinct)));
        let edges = steps::EXPRESSION_EDGES.min(options.max_clauses) / by_values.len().max(1) as u64;
        by_values.into_iter().for_each(|own| jobs[own.1].2 = edges.max(shared));
        let routes =
            run_all(&jobs, |&(case, route, edges)| router.settle(case, route, edges).map_err(stopped))?;
        uses.into_iter().for_each(|(index, number)| is_circuit[index] = routes[number] == Route::Circuit);
        Ok((router, is_circuit))
    }

    fn deadline(&self) -> Deadline {
        self.options.deadline()
    }

    /// Whether one conjunct of a circuit is GAC only as a graph, and that is modest.
    pub fn prefers_graph(&self, case: &Case) -> Work<bool> {
        let route =
            if self.is_gac_as_circuit(case).is_some_and(|own| own.0) { Route::Circuit } else { Route::Open };
        Ok(self.settle(case, route, self.edges)? == Route::Graph)
    }

    /// That, and the clauses of the circuit. `None` if the expression has a fault that its graph may not meet.
    fn is_gac_as_circuit(&self, case: &Case) -> Option<(bool, u64)> {
        let expr =
            case.relation.to_expr(case.places.len() as u32)?.renumbered(&mut |own| case.places[own as usize]);
        let (mut known, mut terms) = (Operands::default(), self.options.terms());
        let operands = Vec::from_iter(case.domains.iter().map(|domain| known.of(domain, true)));
        let truth = Translator::new(&mut terms, &operands).condition(&expr).ok()?;
        let plan = OrderPlan::new(&terms, &[truth], &[]);
        Some((plan.strength(&terms, truth) == Strength::Gac, plan.clauses))
    }

    fn by_shape(&self, case: &Case) -> Route {
        if let Relation::All(parts) = &**case.relation {
            let is_large = |part: &Part| {
                let domains =
                    || part.positions.iter().map(|&own| case.domains[case.places[own as usize] as usize]);
                suits_expression(&part.relation, domains()) && !has_few_tuples(domains())
            };
            return if parts.iter().any(is_large) { Route::Open } else { Route::Graph };
        }
        let has_large_domain = case.domains.iter().any(|domain| domain.size() > FEW_VALUES);
        match self.is_gac_as_circuit(case) {
            None => Route::Graph,
            Some((true, clauses)) if has_large_domain || clauses > FEW_CLAUSES => Route::Circuit,
            Some(_) => Route::Open,
        }
    }

    fn settle(&self, case: &Case, route: Route, edges: u64) -> Work<Route> {
        if route != Route::Open {
            return Ok(route);
        }
        // A flattened model has thousands of different expressions. Trying their graphs takes longer than
        // solving it, and they would not share what they have in common.
        if self.options.is_frugal || case.domains.iter().any(|domain| u64::from(domain.size()) > edges) {
            return Ok(Route::Circuit);
        }
        let most = match &**case.relation {
            _ if self.options.require_gac => self.options.settings().full_budget().left() / 3,
            Relation::All(_) => steps::CONJUNCTION_GRAPH,
            _ if case.domains.len() <= 2 => steps::BINARY_GRAPH,
            _ => steps::EXPRESSION_GRAPH,
        };
        let mut budget = self.deadline().budget(most.min(edges.saturating_mul(steps::STEPS_AN_EDGE)));
        let graph = case.bind(self.deadline()).and_then(|bound| bound.graph(&mut budget));
        let is_modest = |graph: Graph| graph.expanded_edges() <= edges;
        match attempt(graph) {
            Ok(graph) => Ok(if graph.is_some_and(is_modest) { Route::Graph } else { Route::Circuit }),
            // It is reported, with its place, when the relation is compiled.
            Err(Stop::Invalid(_)) => Ok(Route::Graph),
            Err(stop) => Err(stop),
        }
    }
}

fn has_few_tuples<'d>(domains: impl Iterator<Item = &'d Arc<Domain>>) -> bool {
    domains.map(|domain| u64::from(domain.size())).fold(1, u64::saturating_mul) <= FEW_TUPLES
}

/// For each variable, whether some `all_different` has it.
fn distinct_variables(model: &Model) -> Vec<bool> {
    let mut is_distinct = vec![false; model.variables.len()];
    let distinct =
        model.constraints.iter().filter(|own| matches!(*own.relation, Relation::AllDifferent { .. }));
    distinct.flat_map(|own| &own.scope).for_each(|&variable| is_distinct[variable as usize] = true);
    is_distinct
}

/// Whether it fixes a sum of variables that must differ, as in a magic square. There, search removes
/// single values, of which only a graph makes anything.
fn is_magic(constraint: &Constraint, is_distinct: &[bool]) -> bool {
    let Relation::Expr(expr) = &*constraint.relation else { return false };
    let is_plain = |linear: Linear| {
        linear.terms.iter().all(|own| !matches!(own.1, Expr::Apply(..)))
            && matches!(linear.allowed[..], [(low, high)] if low == high)
    };
    constraint.scope.len() > 3
        && constraint.scope.iter().all(|&own| is_distinct[own as usize])
        && Linear::of(expr).is_some_and(is_plain)
}
