//! Compiles a model's arithmetic and its objective together, so that they share views and subexpressions.

use super::{
    CompileOptions, UNUSABLE_OBJECTIVE, located,
    routes::{Case, CaseKey, Operands, Router, suits_expression},
    subject,
    tighten::Tightened,
};
use crate::{
    arithmetic::{Anchor, BlockRole, Coding, Emitter, Finished, Gates, Int, OrderPlan, Translator, Truth},
    budget::{Stop, Work},
    bundle::Objective,
    core::{Domain, Encoded, Encoding, Layout, Literal, Source, Strength, View},
    encode::{Settings, is_acyclic},
    error::{Error, Result},
    lower::distinct_scope,
    model::{Conditional, Constraint, Expr, Model, Op, Part, Relation},
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A graph that was too large is tried again once tightening has cut its tuples so many times.
const WORTH_ANOTHER_TRY: f64 = 4.0;

/// The variables as arithmetic sees them.
pub(super) struct Integers<'a> {
    pub left: &'a [Tightened],
    pub is_wide: &'a [bool],
    pub layout: &'a Layout,
    /// For a wide variable, its first digit.
    pub codings: Vec<Coding>,
}

/// One conjunct of a constraint.
enum Conjunct {
    Truth(Truth),
    /// A relation on the values that these variables have left.
    Piece(Arc<Encoded>, Vec<u32>),
    /// Likewise, with a last column for a truth.
    Switched(Arc<Encoded>, Vec<u32>, Truth),
}

/// In the circuit's numbers, in which the visible Booleans are the model's own.
pub(super) struct Circuits {
    pub blocks: Vec<Finished>,
    /// For each variable that has another view than its values, what those must be tied to.
    pub ties: FxHashMap<usize, (Anchor, Vec<Literal>)>,
    pub objective: Option<Objective>,
}

struct Lowering<'a> {
    router: &'a Router<'a>,
    settings: Settings,
    /// The values that each variable has left.
    domains: &'a [Arc<Domain>],
    integers: &'a Integers<'a>,
    translator: Translator<'a>,
    /// `None` where the circuit is better.
    pieces: FxHashMap<CaseKey, Option<Arc<Encoded>>>,
}

impl Lowering<'_> {
    /// Also returns whether the conjuncts form no cycle.
    fn conjuncts(&mut self, constraint: &Constraint) -> Work<(Vec<Conjunct>, bool)> {
        let (leaves, domains) = (constraint.leaves(), self.domains);
        let (_, places) =
            distinct_scope(&Vec::from_iter(leaves.iter().flat_map(|leaf| distinct_scope(&leaf.1).0)));
        let mut rest = &places[..];
        let scopes =
            leaves.iter().map(|leaf| rest.split_off(..distinct_scope(&leaf.1).0.len()).unwrap_or_default());
        let is_tree = is_acyclic(places.len(), scopes);
        let mut conjuncts = Vec::new();
        for (relation, scope) in &leaves {
            let (case, variables) = Case::new(relation, scope, |own| &domains[own as usize]);
            let is_wide = variables.iter().any(|&own| self.integers.is_wide[own as usize]);
            let is_expression = is_wide || suits_expression(relation, case.domains.iter().copied());
            let expr = is_expression.then(|| relation.to_expr(scope.len() as u32)).flatten();
            // The router has seen the whole constraint on the declared values.
            let shrinking = |&own: &u32| {
                f64::from(self.integers.layout.sizes()[own as usize])
                    / f64::from(domains[own as usize].size())
            };
            let is_new =
                leaves.len() > 1 || variables.iter().map(shrinking).product::<f64>() >= WORTH_ANOTHER_TRY;
            let piece = match &expr {
                None if is_wide => {
                    conjuncts.push(self.switched(relation, scope)?);
                    continue;
                }
                Some(_) if is_wide || !is_tree || !is_new => None,
                _ => self.piece(&case, expr.is_some(), leaves.len())?,
            };
            conjuncts.push(match (piece, expr) {
                (Some(piece), _) => Conjunct::Piece(piece, variables),
                (None, expr) => {
                    let expr = expr.expect("only an expression goes without a piece");
                    Conjunct::Truth(
                        self.translator.condition(&expr.renumbered(&mut |own| scope[own as usize]))?,
                    )
                }
            });
        }
        Ok((conjuncts, is_tree))
    }

    /// A relation whose wide variables stand only in its condition, which alone becomes a circuit.
    fn switched(&mut self, relation: &Relation, scope: &[u32]) -> Work<Conjunct> {
        let too_wide = || Stop::Invalid(TOO_WIDE.into());
        let Relation::Conditional(Conditional { condition, body, link }) = relation else {
            return Err(too_wide());
        };
        let placed = |part: &Part| Vec::from_iter(part.positions.iter().map(|&own| scope[own as usize]));
        let (asked, body_scope) = (placed(condition), placed(body));
        let expr = condition.relation.to_expr(asked.len() as u32).ok_or_else(too_wide)?;
        if body_scope.iter().any(|&variable| self.integers.is_wide[variable as usize]) {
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
            Case::new(&tied, &body_scope, |variable| &self.domains[variable as usize]);
        case.places.push(case.domains.len() as u32);
        case.domains.push(&bit);
        let piece = self.settings.pieces.clauses(&case.bind(self.settings.deadline)?, 1, &self.settings)?;
        Ok(Conjunct::Switched(piece, variables, truth))
    }

    fn piece(&mut self, case: &Case, is_optional: bool, repeats: usize) -> Work<Option<Arc<Encoded>>> {
        if let Some(known) = self.pieces.get(&case.key()) {
            return Ok(known.clone());
        }
        let mut piece = None;
        if !is_optional || self.router.prefers_graph(case)? {
            let bound = case.bind(self.settings.deadline)?;
            piece = Some(self.settings.pieces.clauses(&bound, repeats.min(16), &self.settings)?);
        }
        Ok(self.pieces.entry(case.key()).or_insert(piece).clone())
    }
}

const TOO_WIDE: &str =
    "it needs a Boolean for each value of a variable that has over a million; narrow that range";

fn failure(stop: Stop, source: &Source, options: &CompileOptions) -> Error {
    let is_capped = options.max_clauses < crate::limits::CLAUSES;
    let way_out = if is_capped {
        "raise `CompileOptions::max_clauses`"
    } else {
        "narrow its domains, or state it as smaller constraints"
    };
    located(stop.into_error(&subject(source), way_out), source)
}

fn embed(
    piece: &Encoded,
    variables: &[u32],
    switch: Option<Literal>,
    integers: &Integers,
    circuit: &mut Gates,
) {
    let mut images = Vec::new();
    for &variable in variables {
        let (view, left) = (integers.layout.view(variable as usize), &integers.left[variable as usize]);
        images.extend(View::own_values(left.span + 1).map(|own| view.literal(left.low + own)));
    }
    images.extend(switch);
    images.extend((0..piece.hidden).map(|_| circuit.fresh()));
    for clause in piece.clauses.iter() {
        circuit.add(clause.iter().map(|own| images[own.boolean() as usize].signed(own.is_positive())));
    }
}

/// The domain that each variable has left. Equal ones are shared.
fn domains_left(model: &Model, left: &[Tightened]) -> Vec<Arc<Domain>> {
    let mut known = FxHashMap::default();
    let own = |(domain, left): (&Arc<Domain>, &Tightened)| match left.causes[..] {
        [] => domain.clone(),
        _ => {
            let key = (Arc::as_ptr(domain).addr(), left.low, left.span);
            known.entry(key).or_insert_with(|| Arc::new(domain.slice(left.low, left.span))).clone()
        }
    };
    model.variables.values().zip(left).map(own).collect()
}

/// Compiles the constraints numbered `members`.
pub(super) fn compile(
    model: &Model,
    members: &[usize],
    integers: &Integers,
    router: &Router,
    options: &CompileOptions,
    warnings: &mut Vec<String>,
) -> Result<Circuits> {
    let (domains, mut known, mut terms) =
        (domains_left(model, integers.left), Operands::default(), options.terms());
    let operands =
        Vec::from_iter(domains.iter().zip(integers.is_wide).map(|(own, is_wide)| known.of(own, !is_wide)));
    let (translator, settings) = (Translator::new(&mut terms, &operands), options.settings());
    let mut lowering =
        Lowering { router, settings, domains: &domains, integers, translator, pieces: FxHashMap::default() };
    let blame = |member: usize| move |stop| failure(stop, &model.constraints[member].source, options);
    let lower = |&member: &usize| {
        let lowered =
            lowering.settings.deadline.check().and_then(|()| lowering.conjuncts(&model.constraints[member]));
        lowered.map_err(blame(member))
    };
    let lowered: Vec<_> = members.iter().map(lower).collect::<Result<_>>()?;
    let goal = match model.goal.as_ref().map(|goal| (goal, lowering.translator.quantity(&goal.expr))) {
        Some((goal, Ok((value, defined)))) => {
            Some((goal, value.times(if goal.maximises { -1 } else { 1 }), defined))
        }
        Some((goal, Err(fault))) => {
            let error = located(Error::input(fault.to_string()), &goal.source);
            if options.require_objective {
                return Err(error.prefixed(UNUSABLE_OBJECTIVE));
            }
            warnings.push(error.prefixed("the objective is ignored").to_string());
            None
        }
        None => None,
    };

    let conjuncts = lowered.iter().flat_map(|own| &own.0);
    let switches = conjuncts.clone().filter_map(|conjunct| match conjunct {
        Conjunct::Switched(_, _, truth) => Some((*truth).into()),
        Conjunct::Truth(_) | Conjunct::Piece(..) => None,
    });
    let truths =
        conjuncts.filter_map(|own| if let Conjunct::Truth(truth) = own { Some(*truth) } else { None });
    let valued = Vec::from_iter(goal.iter().flat_map(|own| [own.1.clone(), own.2.into()]).chain(switches));
    let plan = OrderPlan::new(&terms, &Vec::from_iter(truths), &valued);
    let circuit = Gates::new(integers.layout.visible(), options.max_clauses, options.deadline());
    let mut emitter = Emitter::new(&terms, &plan, integers.codings.clone(), circuit);
    for (variable, left) in (0..).zip(integers.left).filter(|own| integers.is_wide[own.0 as usize]) {
        emitter.limit_digits(variable, left.span);
    }
    let mut verdicts = FxHashMap::default();
    for (&member, (conjuncts, is_tree)) in members.iter().zip(&lowered) {
        emitter.gates.open(BlockRole::Constraint(member));
        let has_values = model.constraints[member].scope.iter().all(|&own| !integers.is_wide[own as usize]);
        let mut each = Vec::new();
        for conjunct in conjuncts {
            each.push(match conjunct {
                Conjunct::Truth(truth) => {
                    emitter.require(*truth).map_err(blame(member))?;
                    (
                        None,
                        if has_values && *is_tree {
                            plan.strength(&terms, *truth)
                        } else {
                            Strength::Partial
                        },
                    )
                }
                Conjunct::Piece(piece, variables) => {
                    embed(piece, variables, None, integers, &mut emitter.gates);
                    (Some(piece.encoding), piece.strength)
                }
                Conjunct::Switched(piece, variables, truth) => {
                    let switch = emitter.switch(*truth);
                    embed(piece, variables, Some(switch), integers, &mut emitter.gates);
                    (Some(Encoding::Split), Strength::Partial)
                }
            });
        }
        emitter.gates.close();
        emitter.gates.check().map_err(blame(member))?;
        let is_gac = *is_tree && each.iter().all(|own| own.1 == Strength::Gac);
        let whole = (Some(Encoding::Split), if is_gac { Strength::Gac } else { Strength::Partial });
        verdicts.insert(member, if let [only] = each[..] { only } else { whole });
    }
    let objective = goal.as_ref().map(|(goal, cost, defined)| {
        let (least, terms) = emitter.steps(cost);
        let weighted =
            |steps: Vec<(Int, Literal)>| steps.into_iter().map(|own| (own.0 as u64, own.1)).collect();
        Objective {
            maximises: goal.maximises,
            offset: if goal.maximises { -least } else { least } as i64,
            terms: terms.into_iter().map(weighted).collect(),
            defined: (*defined != Truth::TRUE).then(|| emitter.switch(*defined)),
        }
    });
    goal.iter()
        .try_for_each(|own| emitter.gates.check().map_err(|stop| failure(stop, &own.0.source, options)))?;

    let ties = (0..domains.len()).map(|variable| (variable, emitter.tie(variable)));
    let ties = ties.filter(|own| own.1.0 != Anchor::Nothing).collect();
    let mut blocks = emitter.gates.finish(&Vec::from_iter(objective.iter().flat_map(Objective::literals)));
    for Finished { role, relation, .. } in &mut blocks {
        let (encoding, strength) = match role {
            BlockRole::Constraint(member) => verdicts[member],
            _ => (Some(Encoding::Shared), Encoding::Shared.strength()),
        };
        (relation.encoding, relation.strength) = (encoding.unwrap_or(relation.encoding), strength);
    }
    Ok(Circuits { blocks, ties, objective })
}
