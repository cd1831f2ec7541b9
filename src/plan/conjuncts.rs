//! The constraints that become gates, conjunct by conjunct, and the objective, on terms that they all share.

use super::{
    Chooser, CompileOptions, UNUSABLE_OBJECTIVE, located,
    readers::suits_expression,
    routes::{Route, Routes, Wishes},
    split::is_acyclic,
    standalone::Operands,
    subject,
    tables::OnDigits,
    views::Views,
};
use crate::{
    arithmetic::{Combination, OrderPlan, Terms, Translator, Truth},
    budget::{Stop, Work},
    core::{Domain, Encoded, Encoding, Source, Strength},
    error::{Error, Result},
    limits,
    lower::{Case, distinct_scope},
    model::{Conditional, Expr, Goal, Op, Part, Relation},
    presolve::Presolved,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What a column of a piece is tied to.
pub(crate) enum Pin {
    /// The values that a variable has left.
    Values(u32),
    Truth(Truth),
    /// The digit of a form in this place.
    Digit(Combination, u32),
}

pub(crate) enum Conjunct {
    Truth(Truth),
    Piece(Arc<Encoded>, Vec<Pin>),
}

/// A constraint that becomes gates.
pub(crate) struct Gated {
    pub member: usize,
    pub conjuncts: Vec<Conjunct>,
    /// `None` where the gates themselves say it.
    pub encoding: Option<Encoding>,
    pub strength: Strength,
}

/// The objective, as a cost to make least.
pub(crate) struct Minimised<'m> {
    pub goal: &'m Goal,
    pub form: Combination,
    pub defined: Truth,
}

pub(crate) struct Arithmetic<'m> {
    pub terms: Terms,
    pub(super) views: Views,
    pub constraints: Vec<Gated>,
    pub cost: Option<Minimised<'m>>,
}

/// One conjunct, on the values that its variables have left.
struct Leaf<'p> {
    case: Case<'p>,
    scope: Vec<u32>,
    variables: Vec<u32>,
    is_wide: bool,
    /// Whether it is better off as an expression.
    is_gated: bool,
}

struct Lowering<'a> {
    presolved: &'a Presolved<'a>,
    is_wide: &'a [bool],
    chooser: Chooser,
    translator: Translator<'a>,
    pieces: FxHashMap<Case<'a>, Arc<Encoded>>,
}

pub(crate) fn failure(stop: Stop, source: &Source, options: &CompileOptions) -> Error {
    let way_out = if options.max_clauses < limits::CLAUSES {
        "raise `CompileOptions::max_clauses`"
    } else {
        "narrow its domains, or state it as smaller constraints"
    };
    located(stop.into_error(&subject(source), way_out), source)
}

/// The conjuncts of each of the constraints numbered `members`, and whether they form no cycle.
fn leaves_of<'p>(
    presolved: &'p Presolved,
    members: &[usize],
    routes: &Routes,
    options: &CompileOptions,
) -> Result<Vec<(Vec<Leaf<'p>>, bool)>> {
    let (mut all, mut wishes, mut wishers) = (Vec::new(), Wishes::default(), Vec::new());
    for &member in members {
        let leaf = |(relation, scope): (&'p Arc<Relation>, Vec<u32>)| {
            let (case, variables) =
                Case::new(relation, &scope, |variable| &presolved.domains[variable as usize]);
            let is_wide = variables.iter().any(|&variable| routes.is_wide[variable as usize]);
            let is_gated = is_wide || suits_expression(relation, case.domains.iter().copied());
            Leaf { case, scope, variables, is_wide, is_gated }
        };
        let stated = if presolved.always_holds[member] {
            Vec::new()
        } else {
            presolved.model.constraints[member].leaves()
        };
        let leaves = Vec::from_iter(stated.into_iter().map(leaf));
        let (_, places) =
            distinct_scope(&Vec::from_iter(leaves.iter().flat_map(|leaf| leaf.variables.clone())));
        let mut rest = &places[..];
        let is_tree = is_acyclic(
            places.len(),
            leaves.iter().map(|leaf| rest.split_off(..leaf.variables.len()).unwrap_or_default()),
        );
        // In a cycle, a graph for one conjunct would not make the whole GAC.
        for (place, leaf) in
            leaves.iter().enumerate().filter(|(_, leaf)| is_tree && leaf.is_gated && !leaf.is_wide)
        {
            let is_cut = |variable: &u32| !presolved.left[*variable as usize].causes.is_empty();
            // The whole constraint has been tried on the declared values.
            if leaves.len() > 1 || leaf.variables.iter().any(is_cut) {
                let component = presolved.components.of_constraint[member];
                wishes.add(leaf.case.clone(), &leaf.variables, component, &routes.has_holes);
                wishers.push((all.len(), place));
            }
        }
        all.push((leaves, is_tree));
    }
    for ((member, place), route) in wishers.into_iter().zip(wishes.settle(false, options)?) {
        all[member].0[place].is_gated = route.is_by_gates();
    }
    Ok(all)
}

impl<'a> Lowering<'a> {
    fn conjunct(&mut self, leaf: &Leaf<'a>, repeats: usize) -> Work<Conjunct> {
        let Leaf { case, scope, .. } = leaf;
        match leaf.is_gated.then(|| case.relation.to_expr(scope.len() as u32)).flatten() {
            Some(expr) => Ok(Conjunct::Truth(
                self.translator.condition(&expr.renumbered(&mut |at| scope[at as usize]))?,
            )),
            None if leaf.is_wide => self.switched(case.relation, scope),
            None => {
                if !self.pieces.contains_key(case) {
                    let piece = self.chooser.piece(&case.bind(self.chooser.deadline)?, repeats.min(16))?;
                    self.pieces.insert(case.clone(), piece);
                }
                Ok(Conjunct::Piece(
                    self.pieces[case].clone(),
                    leaf.variables.iter().copied().map(Pin::Values).collect(),
                ))
            }
        }
    }

    fn on_digits(&mut self, table: &OnDigits) -> Work<Conjunct> {
        let pins =
            table.columns.iter().map(|&(variable, place)| Pin::Digit(self.translator.place(variable), place));
        Ok(Conjunct::Piece(self.chooser.piece(&table.bound, 1)?, pins.collect()))
    }

    /// A relation whose wide variables stand only in its condition, which alone becomes gates.
    fn switched(&mut self, relation: &Relation, scope: &[u32]) -> Work<Conjunct> {
        let too_wide = || Stop::Invalid(TOO_WIDE.into());
        let Relation::Conditional(Conditional { condition, body, link }) = relation else {
            return Err(too_wide());
        };
        let placed =
            |part: &Part| Vec::from_iter(part.positions.iter().map(|&position| scope[position as usize]));
        let (asked, body_scope) = (placed(condition), placed(body));
        let expr = condition.relation.to_expr(asked.len() as u32).ok_or_else(too_wide)?;
        if body_scope.iter().any(|&variable| self.is_wide[variable as usize]) {
            return Err(too_wide());
        }
        let expr = Expr::apply(Op::Holds, [expr.renumbered(&mut |position| asked[position as usize])]);
        let truth = self.translator.condition(&expr)?;
        let (arity, bit) = (body_scope.len(), Arc::new(Domain::range(0, 2)));
        let tied = Arc::new(Relation::conditional(
            body.relation.clone(),
            arity,
            *link,
            &Expr::Position(arity as u32),
        ));
        let (mut case, variables) =
            Case::new(&tied, &body_scope, |variable| &self.presolved.domains[variable as usize]);
        case.places.push(case.domains.len() as u32);
        case.domains.push(&bit);
        let pins = variables.into_iter().map(Pin::Values).chain([Pin::Truth(truth)]);
        Ok(Conjunct::Piece(self.chooser.piece(&case.bind(self.chooser.deadline)?, 1)?, pins.collect()))
    }

    fn cost<'m>(
        &mut self,
        goal: &'m Goal,
        options: &CompileOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Minimised<'m>>> {
        let error = match self.translator.quantity(&goal.expr) {
            Ok((value, defined)) => {
                return Ok(Some(Minimised {
                    goal,
                    form: value.times(if goal.maximises { -1 } else { 1 }),
                    defined,
                }));
            }
            Err(fault) => located(Error::input(fault.to_string()), &goal.source),
        };
        if options.require_objective {
            return Err(error.prefixed(UNUSABLE_OBJECTIVE));
        }
        warnings.push(error.prefixed("the objective is ignored").to_string());
        Ok(None)
    }
}

const TOO_WIDE: &str =
    "it needs a Boolean for each value of a variable that has over a million; narrow that range";

impl<'m> Arithmetic<'m> {
    pub(super) fn new(
        presolved: &Presolved<'m>,
        routes: &Routes,
        options: &CompileOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Arithmetic<'m>> {
        let (model, is_wide) = (presolved.model, &routes.is_wide);
        let members = Vec::from_iter(
            (0..model.constraints.len()).filter(|&member| routes.of_constraint[member].is_by_gates()),
        );
        let (mut known, mut terms) = (Operands::default(), Terms::new(options.thrift().value_limits));
        let operands =
            presolved.domains.iter().zip(is_wide).map(|(domain, is_wide)| known.of(domain, !is_wide));
        let operands = Vec::from_iter(operands.filter(|_| !members.is_empty() || model.goal.is_some()));
        let (translator, chooser) = (Translator::new(&mut terms, &operands), options.chooser());
        let mut lowering = Lowering { presolved, is_wide, chooser, translator, pieces: FxHashMap::default() };
        let mut lowered = Vec::new();
        for (&member, (leaves, is_tree)) in
            members.iter().zip(leaves_of(presolved, &members, routes, options)?)
        {
            let conjuncts = options.deadline().check().and_then(|()| match &routes.of_constraint[member] {
                Route::Digits(table) => Ok(vec![lowering.on_digits(table)?]),
                _ => leaves.iter().map(|leaf| lowering.conjunct(leaf, leaves.len())).collect(),
            });
            let conjuncts =
                conjuncts.map_err(|stop| failure(stop, &model.constraints[member].source, options))?;
            lowered.push((member, conjuncts, is_tree, leaves.iter().all(|leaf| !leaf.is_wide)));
        }
        let cost = model.goal.as_ref().map_or(Ok(None), |goal| lowering.cost(goal, options, warnings))?;

        let (mut required, mut valued) = (
            Vec::new(),
            Vec::from_iter(cost.iter().flat_map(|cost| [cost.form.clone(), cost.defined.into()])),
        );
        for conjunct in lowered.iter().flat_map(|(_, conjuncts, ..)| conjuncts) {
            match conjunct {
                Conjunct::Truth(truth) => required.push(*truth),
                Conjunct::Piece(_, pins) => valued.extend(pins.iter().filter_map(|pin| match pin {
                    Pin::Values(_) => None,
                    Pin::Truth(truth) => Some((*truth).into()),
                    Pin::Digit(form, _) => Some(form.clone()),
                })),
            }
        }
        let component_of = |variable: u32| presolved.components.of_variable[variable as usize];
        let views = Views::new(&terms, &required, &valued, component_of, options.thrift());
        let judged = |(member, conjuncts, is_tree, has_values): (usize, Vec<Conjunct>, bool, bool)| {
            let each = Vec::from_iter(conjuncts.iter().map(|conjunct| match conjunct {
                Conjunct::Truth(truth) if has_values && is_tree => (None, views.strength(&terms, *truth)),
                Conjunct::Truth(_) => (None, Strength::Partial),
                Conjunct::Piece(piece, pins) => match pins.last() {
                    None | Some(Pin::Values(_)) => (Some(piece.encoding), piece.strength),
                    Some(Pin::Truth(_)) => (Some(Encoding::Split), Strength::Partial),
                    Some(Pin::Digit(..)) => (Some(Encoding::Binary), Strength::Partial),
                },
            }));
            let is_gac = is_tree && each.iter().all(|&(_, strength)| strength == Strength::Gac);
            let whole = (Some(Encoding::Split), if is_gac { Strength::Gac } else { Strength::Partial });
            let (encoding, strength) = if let [only] = each[..] { only } else { whole };
            Gated { member, conjuncts, encoding, strength }
        };
        let constraints = lowered.into_iter().map(judged).collect();
        Ok(Arithmetic { terms, views, constraints, cost })
    }

    /// `None` if that constraint is a relation of its own.
    pub fn gated(&self, member: usize) -> Option<&Gated> {
        self.constraints
            .binary_search_by_key(&member, |gated| gated.member)
            .ok()
            .map(|place| &self.constraints[place])
    }

    pub fn order(&self) -> &OrderPlan {
        &self.views.plan
    }
}
