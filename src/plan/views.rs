//! Decides what is coded by order, which keeps bounds, and what by digits, which stay small.
//!
//! Each term's clauses by order are estimated. In each component, the cheapest are granted until an
//! allowance is spent.

use crate::{
    arithmetic::{
        Addend, Combination, FEW_VALUES, Int, Listing, Operation, OrderPlan, Technique, Term, Terms, Truth,
        UNAFFORDABLE, Ways, diagram_cost, tree_cost,
    },
    presolve::Component,
    steps,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// What costs no more clauses than this is granted, however many such there are.
const ALWAYS_AFFORDABLE: Int = 300;
/// A variable without values gains too little from a longer ladder.
const LONGEST_OVER_DIGITS: Int = 4_096;
/// The clauses of a full adder, and those that tie a value to its digits.
const ADDER_CLAUSES: Int = 14;
const LINK_CLAUSES: Int = 2;

/// How much propagation to give up for fewer clauses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thrift {
    /// The clauses for all that one component codes by order, and for the whole model.
    pub clauses: u64,
    pub most_clauses: u64,
    pub listing: Listing,
    /// What a step of a variable's ladder counts for, in clauses.
    pub step_cost: Int,
    /// Where order only keeps bounds, it may take so many times the clauses of adders.
    pub over_adders: Option<Int>,
}

impl Thrift {
    /// Keeps all the propagation that fits in `clauses`.
    pub fn within(clauses: u64) -> Thrift {
        let listing = Listing { most_paired: steps::VALUES_PAIRED, most_tabulated: u32::MAX };
        Thrift { clauses, most_clauses: clauses, listing, step_cost: 1, over_adders: None }
    }

    /// For a SAT solver, which long ladders slow down.
    pub fn for_solving(clauses: u64) -> Thrift {
        let most = steps::VALUES_PAIRED_TO_SOLVE;
        let listing = Listing { most_paired: most, most_tabulated: super::knob("TAB", most.into()) as u32 };
        Thrift {
            listing,
            step_cost: super::knob("STEP", 8) as Int,
            over_adders: Some(super::knob("OVER", steps::ORDER_OVER_ADDERS).into()),
            ..Thrift::within(clauses)
        }
    }
}

/// The comparisons of one term with constants.
#[derive(Clone, Copy, Default)]
struct Tests {
    /// The `v` of each `term >= v` that they ask, least and greatest, and how many.
    least: Int,
    greatest: Int,
    count: Int,
    /// Whether one is more than just required, and whether the last is a lower bound.
    is_reified: bool,
    is_from_below: bool,
}

pub(super) struct Views {
    pub plan: OrderPlan,
    thrift: Thrift,
    tests: Vec<Tests>,
    /// Whether the term's value is needed, beyond comparing it with constants.
    is_operand: Vec<bool>,
    /// By term, the estimated clauses by order: of what it would like, and of what it is granted.
    asked: Vec<Int>,
    granted: Vec<Int>,
    /// By term, the most that it may ask.
    limits: Vec<Int>,
}

/// The greatest cost up to which all fit the allowance.
fn limit(mut costs: Vec<Int>, allowance: u64) -> Int {
    costs.sort_unstable();
    let mut left = Int::from(allowance);
    let first_refused = costs.into_iter().find(|&cost| {
        left -= cost;
        left < 0
    });
    first_refused.map_or(allowance.into(), |cost| cost - 1).max(ALWAYS_AFFORDABLE.min(allowance.into()))
}

impl Views {
    /// `required` are the constraints, and `valued` the forms whose terms are needed as numbers.
    pub fn new(
        terms: &Terms,
        required: &[Truth],
        valued: &[Combination],
        component_of: impl Fn(u32) -> Component,
        thrift: Thrift,
    ) -> Views {
        let size = terms.all().len();
        let plan = OrderPlan {
            counts: vec![2; size],
            ordered: vec![true; size],
            techniques: vec![Technique::Whole; size],
        };
        let (tests, is_operand) = (vec![Tests::default(); size], vec![false; size]);
        let (asked, granted, limits) = (vec![0; size], vec![0; size], vec![UNAFFORDABLE - 1; size]);
        let mut views = Views { plan, thrift, tests, is_operand, asked, granted, limits };
        let used = views.survey(terms, required, valued);
        views.grant(terms, &used);

        let (mut components, mut costs) =
            (vec![Component::NONE; size], FxHashMap::<Component, Vec<Int>>::default());
        for &term in &used {
            let operands = terms.node(term).operands().into_iter().map(|operand| components[operand.index()]);
            components[term.index()] = match *terms.node(term) {
                Operation::Variable(variable, ..) => component_of(variable),
                _ => operands
                    .reduce(|a, b| if a == b { a } else { Component::NONE })
                    .unwrap_or(Component::NONE),
            };
            costs.entry(components[term.index()]).or_default().push(views.granted[term.index()]);
        }
        let limits = FxHashMap::from_iter(
            costs.into_iter().map(|(component, costs)| (component, limit(costs, thrift.clauses))),
        );
        used.iter().for_each(|term| views.limits[term.index()] = limits[&components[term.index()]]);
        let within_limits = views.granted.iter().zip(&views.limits).filter(|(cost, limit)| cost <= limit);
        let whole = limit(within_limits.map(|(&cost, _)| cost).collect(), thrift.most_clauses);
        views.limits.iter_mut().for_each(|limit| *limit = whole.min(*limit));
        views.grant(terms, &used);
        views
    }

    pub fn alone(terms: &Terms, truth: Truth, thrift: Thrift) -> Views {
        Views::new(terms, &[truth], &[], |_| Component::NONE, thrift)
    }

    /// The estimated clauses of all that is coded by order.
    pub fn clauses(&self) -> u64 {
        self.granted.iter().sum::<Int>() as u64
    }

    /// Of the terms that some truths rest on, what the dearest would take by order, and what it may.
    pub fn dearest(&self, terms: &Terms, truths: impl Iterator<Item = Truth>) -> Option<(Option<u64>, u64)> {
        let (mut pending, mut seen) = (Vec::from_iter(truths.map(|truth| truth.term)), FxHashSet::default());
        while let Some(term) = pending.pop() {
            pending.extend(if seen.insert(term) { terms.node(term).operands() } else { Vec::new() });
        }
        let (asked, limit) =
            seen.into_iter().map(|term| (self.asked[term.index()], self.limits[term.index()])).max()?;
        (asked > 0).then_some(((asked < UNAFFORDABLE).then_some(asked as u64), limit as u64))
    }

    /// Finds how each term is used. Returns those that are, operands first.
    fn survey(&mut self, terms: &Terms, required: &[Truth], valued: &[Combination]) -> Vec<Term> {
        valued.iter().flat_map(|form| &form.terms).for_each(|(term, _)| self.is_operand[term.index()] = true);
        let mut demands = vec![[false; 2]; self.tests.len()];
        required.iter().for_each(|truth| demands[truth.term.index()][usize::from(truth.positive)] = true);
        let mut used = Vec::new();
        for term in terms.all().rev() {
            let (is_operand, [denied, asserted]) = (self.is_operand[term.index()], demands[term.index()]);
            if !(is_operand || denied || asserted || self.tests[term.index()].count > 0) {
                continue;
            }
            used.push(term);
            match *terms.node(term) {
                Operation::All(ref members) if !is_operand && !denied => members
                    .iter()
                    .for_each(|member| demands[member.term.index()][usize::from(member.positive)] = true),
                Operation::Within(tested, low, high) => {
                    let (tests, is_range) = (&mut self.tests[tested.index()], high < terms.span(tested));
                    tests.least = if tests.count == 0 { low } else { tests.least.min(low) };
                    tests.greatest = tests.greatest.max(if is_range { high + 1 } else { low });
                    tests.count += 1 + Int::from(is_range);
                    tests.is_reified |= is_operand || (denied && (asserted || is_range));
                    tests.is_from_below = asserted;
                }
                ref node => {
                    node.operands().iter().for_each(|operand| self.is_operand[operand.index()] = true)
                }
            }
        }
        used.reverse();
        used
    }

    /// Codes by order whatever is within its limit.
    fn grant(&mut self, terms: &Terms, used: &[Term]) {
        for &term in used {
            let (node, span, index) = (terms.node(term), terms.span(term), term.index());
            let operands = node.operands();
            let counts = || operands.iter().map(|operand| self.plan.counts[operand.index()]);
            let (count, cost) = match node {
                Operation::Within(..) | Operation::All(_) | Operation::Odd(..) => continue,
                Operation::Lookup(_, results) | Operation::Pairs(.., results) => {
                    self.plan.counts[index] = (span + 1).min(results.len() as Int);
                    continue;
                }
                Operation::Variable(..) if span < FEW_VALUES => (span + 1, 0),
                Operation::Variable(.., false) if span > LONGEST_OVER_DIGITS => (span + 1, UNAFFORDABLE),
                Operation::Variable(..) => (span + 1, span * self.thrift.step_cost),
                Operation::Max(forms) => {
                    let count = (span + 1).min(counts().sum::<Int>() + 1);
                    (count, count * (forms.len() as Int + 2))
                }
                Operation::Choice(..) => (counts().sum(), 5 * (span + 1).min(counts().sum())),
                Operation::Product(..) => (counts().product(), 2 * UNAFFORDABLE.min(counts().product())),
                Operation::Quotient(_, divisor) if divisor.terms.is_empty() => (counts().sum(), 0),
                Operation::Quotient(..) | Operation::Remainder(..) => (span + 1, UNAFFORDABLE),
                Operation::Sum(form) => {
                    let (count, cost, technique) = self.for_sum(terms, term, form);
                    self.plan.techniques[index] = technique;
                    (count, cost)
                }
            };
            let is_read_by_order = |operand: &Term| self.plan.is_ordered(*operand);
            self.plan.ordered[index] = cost <= self.limits[index] && operands.iter().all(is_read_by_order);
            self.plan.counts[index] = count.min(span + 1).min(UNAFFORDABLE);
            (self.asked[index], self.granted[index]) =
                (cost, if self.plan.ordered[index] { cost } else { 0 });
            if let (Operation::Sum(form), false) = (node, self.plan.ordered[index]) {
                self.settle_for_less(terms, term, form);
            }
        }
    }

    /// A sum that cannot have a ladder of its own may still be compared by order.
    fn settle_for_less(&mut self, terms: &Terms, sum: Term, form: &Combination) {
        let (cost, technique) = self.for_tests(terms, sum, form);
        let is_affordable = cost <= self.limits[sum.index()]
            && form.terms.iter().all(|&(term, _)| self.plan.is_ordered(term));
        self.granted[sum.index()] = if is_affordable { cost } else { 0 };
        self.plan.techniques[sum.index()] = match (is_affordable, self.is_operand[sum.index()]) {
            (true, _) => technique,
            (false, true) => Technique::Whole,
            (false, false) => Technique::Adders,
        };
    }

    /// The number of a sum's values, its cost, and how it is compared.
    fn for_sum(&self, terms: &Terms, sum: Term, form: &Combination) -> (Int, Int, Technique) {
        let (tested, technique) = self.for_tests(terms, sum, form);
        if !self.is_operand[sum.index()] {
            return (UNAFFORDABLE, tested, technique);
        }
        let addends = Vec::from_iter(form.terms.iter().map(|weighted| self.plan.addend(terms, weighted)));
        let (cost, count) = tree_cost(&addends, 1, terms.span(sum));
        (count, 2 * cost, Technique::Whole)
    }

    fn for_tests(&self, terms: &Terms, sum: Term, form: &Combination) -> (Int, Technique) {
        let (tests, span) = (self.tests[sum.index()], terms.span(sum));
        if tests.count == 0 {
            return (0, Technique::Diagram);
        }
        let addends = Vec::from_iter(form.terms.iter().map(|weighted| self.plan.addend(terms, weighted)));
        let mirrored_cap = span - tests.least + 1;
        let is_one_bound = tests.count == 1 && !tests.is_reified;
        let bounds = tests.count * if tests.is_reified { 2 } else { 1 };
        let diagram = UNAFFORDABLE.min(bounds * diagram_cost(&addends, tests.greatest.min(mirrored_cap)));
        let is_mirrored = mirrored_cap < tests.greatest;
        // One way serves only an upper bound on what is added up.
        let ways = if is_one_bound && is_mirrored == tests.is_from_below { Ways::Up } else { Ways::Both };
        let cap = tests.greatest.min(mirrored_cap);
        let (tree, values) = tree_cost(&addends, 2, cap);
        let tree = UNAFFORDABLE.min(tree * if ways == Ways::Both { 2 } else { 1 } + bounds * values / 2);
        let (cost, technique) = match addends.len() > 2 && tree < diagram {
            true => (tree, Technique::Tree { cap, is_mirrored, ways }),
            false => (diagram, Technique::Diagram),
        };
        // One bound by order is GAC, and so are two on a count.
        let is_count = addends.iter().all(|&addend| addend == (2, addends[0].1));
        let only_keeps_bounds = tests.count == 2 && tests.least + 1 == tests.greatest && !is_count;
        if super::knob("OLDEQ", 0) == 1 && self.thrift.over_adders.is_some() {
            let large = addends.iter().filter(|addend| addend.0 > 16).count();
            return (
                UNAFFORDABLE.min(cost * if only_keeps_bounds && large > 2 { 1000 } else { 1 }),
                technique,
            );
        }
        let most =
            self.thrift.over_adders.filter(|_| only_keeps_bounds).map(|times| times * adders_cost(&addends));
        (if most.is_some_and(|most| cost > most) { UNAFFORDABLE } else { cost }, technique)
    }
}

/// The clauses of adding up terms in binary, whose ladders are there already.
fn adders_cost(addends: &[Addend]) -> Int {
    let each = |&(count, reach): &Addend| {
        ADDER_CLAUSES * Int::from(Int::BITS - reach.leading_zeros()) + LINK_CLAUSES * count
    };
    addends.iter().map(each).sum::<Int>().min(UNAFFORDABLE)
}
