//! The plan's reasons, in words and figures.

use super::{Conjunct, Plan, Route, allowance::Award};
use crate::{
    bundle::{Bundle, Posted},
    core::{Encoding, Id, Strength},
    presolve::{Component, Presolved},
};

/// What became of one constraint, and why.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// Its name, or else its file and line.
    pub constraint: String,
    /// The constraints of one component are connected by their variables, and share its allowances.
    /// Components count from 1. One that connects nothing is in none.
    pub component: Option<usize>,
    /// What presolving found. The wording may change.
    pub presolve: Vec<String>,
    /// Of its relation, which it may share with the constraints that it is conjoined with.
    pub encoding: Encoding,
    /// Likewise.
    pub strength: Strength,
    /// Why it has that encoding. The wording may change.
    pub reason: String,
    /// The figures that were compared, by name.
    pub estimates: Vec<(String, u64)>,
}

/// Tightened variables that one decision names.
const MOST_NAMED: usize = 4;

impl Plan<'_> {
    /// `homes` has the place in `bundle` of each constraint.
    pub fn report(&self, presolved: &Presolved, bundle: &Bundle, homes: &[Id<Posted>]) -> Vec<Decision> {
        let model = presolved.model;
        let mut tightened = vec![Vec::new(); homes.len()];
        for (variable, left) in self.left.iter().enumerate() {
            left.causes.iter().for_each(|&cause| tightened[cause].push(variable as u32));
        }
        let decision = |(member, (&home, tightened)): (usize, (&Id<Posted>, Vec<u32>))| {
            let bounds = |&variable: &u32| {
                let domain = &presolved.domains[variable as usize];
                format!(
                    "tightens {} to {}..{}",
                    model.name(variable),
                    domain.value(0),
                    domain.value(domain.size() - 1)
                )
            };
            let mut presolve = Vec::from_iter(tightened.iter().take(MOST_NAMED).map(bounds));
            presolve.extend(
                (tightened.len() > MOST_NAMED)
                    .then(|| format!("tightens {} more", tightened.len() - MOST_NAMED)),
            );
            presolve.extend(presolved.always_holds[member].then(|| "always holds".into()));
            let (relation, (reason, estimates)) = (bundle.relation_of(home), self.grounds(member));
            let component = presolved.components.of_constraint[member];
            Decision {
                constraint: model.constraints[member].source.label(),
                component: (component != Component::NONE).then_some(component.index()),
                presolve,
                encoding: relation.encoding,
                strength: relation.strength,
                reason,
                estimates,
            }
        };
        let mut decisions = Vec::from_iter(homes.iter().zip(tightened).enumerate().map(decision));
        for placement in &self.placements {
            let costs = self.units.costs.get(&placement.unit).into_iter().flatten();
            for &member in &placement.members {
                let Decision { reason, estimates, encoding, .. } = &mut decisions[member];
                estimates
                    .extend(costs.clone().map(|&(rival, cost)| (format!("cost of {rival}"), cost as u64)));
                let has_won = costs.clone().any(|(rival, _)| rival == encoding);
                *reason += &match (&self.routes[member], self.units.units[placement.unit].request) {
                    (Route::Named | Route::AlwaysHolds, _) => String::new(),
                    (_, Some(Encoding::Str)) => {
                        "; its bit sets are smaller than its graph, so it is kept for a propagator".into()
                    }
                    _ if self.units.units[placement.unit].ready.is_some() => {
                        "; its library has compiled it".into()
                    }
                    _ if placement.members.len() > 1 => {
                        format!("; conjoined with {} more", placement.members.len() - 1)
                    }
                    _ if has_won => format!("; {encoding} costs least"),
                    _ => format!("; {}", without_contest(*encoding)),
                };
            }
        }
        for &member in self.held.members.iter().filter(|_| bundle.is_countable()) {
            decisions[member].reason += "; counted on its totals";
        }
        decisions
    }

    fn grounds(&self, member: usize) -> (String, Vec<(String, u64)>) {
        let mut estimates = Vec::new();
        let reason = match &self.routes[member] {
            Route::Named => "asked for by name".into(),
            Route::AlwaysHolds => "it forbids nothing".into(),
            Route::Relation => "a relation on values".into(),
            Route::FewTuples => "it has few tuples".into(),
            Route::Wide(variable) => {
                format!("{} has digits in place of values", self.units.model.name(*variable))
            }
            Route::GacByOrder => "alone, it is GAC by order".into(),
            Route::Graph(Award { edges, allowed }) | Route::NoGraph(Award { edges, allowed }) => {
                estimates.extend(
                    edges.map(|edges| ("edges", edges)).into_iter().chain([("edges allowed", *allowed)]),
                );
                format!(
                    "its graph {} its share of the edges",
                    if edges.is_some() { "fits" } else { "exceeds" }
                )
            }
            Route::Digits(table) => {
                estimates.extend([("edges on digits", table.edges), ("values", table.values)]);
                "its graph on digits is smaller than its values".into()
            }
        };
        let conjuncts = self.arithmetic.gated(member).map_or(&[][..], |gated| &gated.conjuncts);
        let truths = conjuncts.iter().filter_map(|conjunct| match conjunct {
            Conjunct::Truth(truth) => Some(*truth),
            Conjunct::Piece(..) => None,
        });
        let mut verdict = "";
        if let Some((asked, limit)) = self.arithmetic.views.dearest(&self.arithmetic.terms, truths) {
            estimates.extend(
                asked.into_iter().flat_map(|asked| [("clauses by order", asked), ("clauses allowed", limit)]),
            );
            verdict = match asked {
                Some(asked) if asked <= limit => "; its largest term fits by order",
                Some(_) => "; its largest term exceeds the allowance for order",
                None => "; digits are far smaller than order",
            };
        }
        (reason + verdict, estimates.into_iter().map(|(name, figure)| (name.into(), figure)).collect())
    }
}

fn without_contest(encoding: Encoding) -> &'static str {
    match encoding {
        Encoding::Chain | Encoding::Network => "a long count needs no graph",
        Encoding::Minimal => "it has no solution",
        Encoding::Clauses => "its clauses are taken as they are",
        Encoding::Split => "it is compiled part by part",
        Encoding::Tuple => "its rows are smaller than its graph",
        _ => "its graph would be larger",
    }
}
