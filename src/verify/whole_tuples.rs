//! Runs a bundle's gates on whole tuples: for wide variables, which no diagram can hold, and for
//! the objective.

use super::{
    Check, Counterexample, Fault, Status, VerifyOptions,
    formula::{Formula, Oracle},
    random::Random,
    unit_checker::UnitChecker,
};
use crate::{
    budget::{Budget, Work, attempt},
    bundle::{Bundle, Inlined, Objective},
    core::{Domain, Literal},
    lower::Linear,
    model::{Expr, Goal, Model, Op, Scalar},
    steps,
};
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

const ROUNDS: usize = 300;

/// Some variables of a bundle, with the clauses about them.
pub(super) struct Bench<'a> {
    bundle: &'a Bundle,
    /// The model with its confirmed bounds, and its number for each variable of the bundle.
    model: &'a Model,
    numbers: &'a [u32],
    variables: Vec<usize>,
    inlined: Inlined,
    formula: Formula,
}

/// For each variable of a bench, an index into the values that it has left.
type Point = Vec<u32>;

impl<'a> Bench<'a> {
    pub fn new(
        bundle: &'a Bundle,
        model: &'a Model,
        numbers: &'a [u32],
        variables: Vec<usize>,
        mut inlined: Inlined,
    ) -> Bench<'a> {
        let (layout, hidden) = (inlined.relation.layout.clone(), inlined.relation.hidden);
        let formula = Formula { layout, hidden, clauses: std::mem::take(&mut inlined.relation.clauses) };
        Bench { bundle, model, numbers, variables, inlined, formula }
    }

    fn domain(&self, place: usize) -> &'a Domain {
        self.model.domain(self.numbers[self.variables[place]])
    }

    fn sizes(&self) -> Vec<u32> {
        (0..self.variables.len()).map(|place| self.domain(place).size()).collect()
    }

    /// `None` if some variable's digits cannot spell its value.
    fn literals(&self, point: &[u32]) -> Option<Vec<Literal>> {
        let mut literals = Vec::new();
        for (place, (&variable, &index)) in self.variables.iter().zip(point).enumerate() {
            let index = self.bundle.domain(variable).index_of(&self.domain(place).value(index))?.0;
            match self.bundle.digit_positions(variable) {
                None => literals.push(self.bundle.layout.literal(variable, index)),
                Some((numeral, digits)) => {
                    let offset = index.checked_sub(numeral.low).filter(|&offset| offset <= numeral.span)?;
                    literals.extend(
                        (0..)
                            .zip(digits)
                            .map(|(digit, at)| self.bundle.layout.literal(at, offset >> digit & 1)),
                    );
                }
            }
        }
        Some(literals.into_iter().map(|literal| self.inlined.local(literal)).collect())
    }

    /// The point of a tuple over the formula's positions.
    fn point(&self, tuple: &[u32]) -> Option<Point> {
        let at = BTreeMap::from_iter(self.inlined.positions.iter().copied().zip(tuple.iter().copied()));
        let index_at = |(place, &variable): (usize, &usize)| {
            let index = self.bundle.index_from(variable, |position| at.get(&position).copied())?;
            Some(self.domain(place).index_of(&self.bundle.domain(variable).value(index))?.0)
        };
        self.variables.iter().enumerate().map(index_at).collect()
    }

    /// The point's index for each variable of the model.
    fn by_variable(&self, point: &[u32]) -> BTreeMap<u32, u32> {
        self.variables.iter().map(|&variable| self.numbers[variable]).zip(point.iter().copied()).collect()
    }

    fn failure(&self, fault: Fault, point: &[u32]) -> Check {
        let spelled = |(variable, index)| {
            format!("{}={}", self.model.name(variable), self.model.domain(variable).value(index))
        };
        let choices = Vec::from_iter(self.by_variable(point).into_iter().map(spelled));
        Check::failed(Counterexample {
            solution: choices.clone(),
            ..Counterexample::new(fault, choices, false)
        })
    }

    /// Any point, with the ends of the ranges and small numbers favoured.
    fn random_point(&self, random: &mut Random) -> Point {
        let mut index = |size: u32| {
            let reach = 1
                + (size as usize - 1)
                    .checked_shr(random.below(2) as u32 * random.below(32) as u32)
                    .unwrap_or(0);
            let distance = random.below(reach) as u32;
            if random.below(2) == 0 { distance } else { size - 1 - distance }
        };
        self.sizes().into_iter().map(&mut index).collect()
    }

    /// Compares the clauses with the constraints numbered `members`: at random, and at and beside solutions.
    pub fn compare(&self, members: &[usize], options: &VerifyOptions) -> Work<Check> {
        let mut budget = options.budget(steps::verify::WHOLE_TUPLES);
        let (mut propagator, mut oracle) =
            (UnitChecker::new(&self.formula), Oracle::new(&self.formula, &budget));
        let (mut random, sizes, mut trials) = (Random::default(), self.sizes(), 0);
        let mut round = |budget: &mut Budget| -> Work<Option<Check>> {
            let anywhere = self.random_point(&mut random);
            let mut wishes = self.literals(&anywhere).unwrap_or_default();
            // The solver gets as many of the point's literals as propagation allows, or half of those.
            propagator.assume(&[]);
            let turn = random.below(wishes.len() + 1);
            wishes.rotate_left(turn);
            wishes.retain(|&wish| {
                let depth = propagator.depth();
                propagator.push(wish) || {
                    propagator.pop_to(depth);
                    false
                }
            });
            let found = match oracle.find(&wishes, budget)? {
                None => oracle.find(&wishes[..wishes.len() / 2], budget)?,
                found => found,
            };
            let centre = found.and_then(|tuple| self.point(&tuple)).unwrap_or_else(|| anywhere.clone());
            let beside = |_| {
                let (mut point, place) = (centre.clone(), random.below(sizes.len()));
                point[place] =
                    point[place].saturating_add_signed(random.pick(&[-1, 1])).min(sizes[place] - 1);
                point
            };
            for point in Vec::from_iter((0..4).map(beside)).into_iter().chain([anywhere, centre.clone()]) {
                let accepted = match self.literals(&point).filter(|literals| propagator.assume(literals)) {
                    Some(literals) => {
                        propagator.trail().len() == propagator.booleans()
                            || oracle.is_satisfiable(&literals, budget)?
                    }
                    None => false,
                };
                propagator.charge(budget)?;
                trials += 1;
                if accepted != self.allows(members, &point)? {
                    return Ok(Some(self.failure(
                        if accepted { Fault::ExtraSolution } else { Fault::LostSolution },
                        &point,
                    )));
                }
            }
            Ok(None)
        };
        for _ in 0..ROUNDS {
            match attempt(round(&mut budget))? {
                Some(Some(failed)) => return Ok(failed),
                Some(None) => {}
                None => break,
            }
        }
        Ok(Check::new(Status::Sampled, format!("a variable is too wide for a proof; tested {trials} tuples")))
    }

    fn allows(&self, members: &[usize], point: &[u32]) -> Work<bool> {
        let indices = self.by_variable(point);
        for constraint in members.iter().map(|&member| &self.model.constraints[member]) {
            let domains =
                Vec::from_iter(constraint.scope.iter().map(|&variable| &**self.model.domain(variable)));
            if !constraint.relation.allows_in(
                &domains,
                &Vec::from_iter(constraint.scope.iter().map(|variable| indices[variable])),
            )? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `objective` is `goal` on a point, with the literals of both set by unit propagation.
    fn agrees(
        &self,
        objective: &Objective,
        goal: &Goal,
        point: &[u32],
        propagator: &mut UnitChecker,
    ) -> Work<bool> {
        let indices = self.by_variable(point);
        let expected = goal
            .expr
            .evaluate(&|variable| Scalar::from(&*self.model.domain(variable).value(indices[&variable])))?
            .number()?;
        if !self.literals(point).is_some_and(|literals| propagator.assume(&literals)) {
            return Ok(false);
        }
        let is_true = |literal: Literal| propagator.is_false(!self.inlined.local(literal));
        let is_settled = objective.literals().all(|literal| is_true(literal) || is_true(!literal));
        let found = objective.defined.is_none_or(is_true).then(|| objective.value(objective.cost(is_true)));
        Ok(is_settled && found == expected && objective.maximises == goal.maximises)
    }
}

/// The groups of variables, by their places on the bench, such that both objectives are sums of one
/// function of each. Two such sums are equal if they are wherever only one group leaves a base point.
fn groups(bench: &Bench, objective: &Objective, goal: &Goal) -> Vec<Vec<usize>> {
    let places =
        BTreeMap::from_iter(bench.variables.iter().map(|&variable| bench.numbers[variable]).zip(0..));
    let mut groups = UnionFind::new(places.len());
    let mut unite = |variables: Vec<u32>| {
        variables.windows(2).for_each(|pair| _ = groups.union(places[&pair[0]], places[&pair[1]]))
    };
    match Linear::of(&Expr::apply(Op::Le, [goal.expr.clone(), Expr::int(0)])) {
        Some(linear) if objective.defined.is_none() && !goal.expr.is_partial() => {
            linear.terms.iter().for_each(|term| unite(term.1.abstracted().1));
            for steps in &objective.terms {
                let variables = bench.bundle.cone(&[], &[], steps.iter().map(|step| step.1.boolean())).0;
                unite(variables.into_iter().map(|variable| bench.numbers[variable]).collect());
            }
        }
        _ => unite(places.keys().copied().collect()),
    }
    let mut by_root = BTreeMap::<usize, Vec<usize>>::new();
    (0..places.len()).for_each(|place| by_root.entry(groups.find(place)).or_default().push(place));
    by_root.into_values().collect()
}

/// Checks a bundle's objective against the source's. `numbers` has the model's for each variable.
pub(super) fn check_objective(
    bundle: &Bundle,
    model: &Model,
    numbers: &[u32],
    options: &VerifyOptions,
) -> Work<Option<Check>> {
    let Some(objective) = &bundle.parts.objective else { return Ok(None) };
    let Some(goal) = &model.goal else {
        let example = Counterexample::new(Fault::WrongObjective, Vec::new(), true);
        return Ok(Some(Check { reason: "the source has none".into(), ..Check::failed(example) }));
    };
    let named = std::collections::BTreeSet::from_iter(goal.expr.abstracted().1);
    let named = Vec::from_iter((0..numbers.len()).filter(|&variable| named.contains(&numbers[variable])));
    let (variables, constraints) = bundle.cone(&[], &named, objective.literals().map(Literal::boolean));
    let variables = Vec::from_iter(variables);
    let bench =
        Bench::new(bundle, model, numbers, variables.clone(), bundle.inline(&variables, &constraints));
    let (sizes, mut propagator) = (bench.sizes(), UnitChecker::new(&bench.formula));
    let mut first_failure = |points: &mut dyn Iterator<Item = Point>| {
        let mut budget = options.budget(steps::verify::WHOLE_TUPLES);
        for point in points {
            if !bench.agrees(objective, goal, &point, &mut propagator)? {
                return Ok(Some(Check {
                    reason: "its value differs".into(),
                    ..bench.failure(Fault::WrongObjective, &point)
                }));
            }
            propagator.charge(&mut budget).and_then(|()| budget.spend(20 * goal.expr.size()))?;
        }
        Ok(None)
    };
    let (groups, base) = (groups(&bench, objective, goal), vec![0; sizes.len()]);
    let varied = |group: &Vec<usize>| {
        let (group, sizes) = (group.clone(), &sizes);
        std::iter::successors(Some(base.clone()), move |point| {
            let (mut next, turning) =
                (point.clone(), group.iter().position(|&at| point[at] + 1 < sizes[at])?);
            group[..turning].iter().for_each(|&at| next[at] = 0);
            next[group[turning]] += 1;
            Some(next)
        })
    };
    if let Some(failed) = attempt(first_failure(&mut groups.iter().flat_map(varied).chain([base.clone()])))? {
        return Ok(Some(failed.unwrap_or(Check::new(Status::Proved, "term by term"))));
    }
    let mut random = Random::default();
    let sampled = attempt(first_failure(&mut (0..ROUNDS).map(|_| bench.random_point(&mut random))))?;
    Ok(Some(
        sampled.flatten().unwrap_or(Check::new(
            Status::Sampled,
            "it has too many tuples for a proof; tested some at random",
        )),
    ))
}
