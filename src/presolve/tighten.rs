//! Tightens the bounds of large integers over the whole model.

use crate::{
    budget::{Budget, Deadline, Work, attempt},
    core::{ANY, Domain},
    model::{Model, Ranges, Relation, Span, ValueTable, Worklist},
    steps,
};

/// A smaller variable has too little to gain.
const FEWEST_VALUES: u32 = 17;
/// `x < y` and `y < x` would otherwise creep through a billion values.
const MOST_CHANGES: usize = 200;

/// The values that a variable has left, by their indices, and the constraints that took the others.
#[derive(Clone, Debug)]
pub(crate) struct Tightened {
    pub low: u32,
    pub span: u32,
    pub causes: Vec<usize>,
}

impl Tightened {
    pub(super) fn whole(domain: &Domain) -> Tightened {
        Tightened { low: 0, span: domain.size() - 1, causes: Vec::new() }
    }
}

struct Tightener<'m> {
    model: &'m Model,
    left: Vec<Tightened>,
    spans: Vec<Span>,
    is_open: Vec<bool>,
    /// The constraint at work, the variables of its conjunct, and those that it has changed.
    cause: usize,
    scope: Vec<u32>,
    changed: Vec<u32>,
}

/// No variable loses its last value: the constraints will show that conflict themselves.
pub(super) fn tighten(model: &Model, always_holds: &[bool], deadline: Deadline) -> Work<Vec<Tightened>> {
    let domains = || model.variables.values();
    // Only what is read as a number gains from bounds.
    let mut is_open = Vec::from_iter(domains().map(|domain| domain.size() > steps::VALUES_PAIRED_TO_SOLVE));
    let constraints = model.constraints.iter().zip(always_holds).filter(|&(_, &always_holds)| !always_holds);
    let is_numeric = |relation: &Relation| relation.is_arithmetic() || matches!(relation, Relation::All(_));
    let read = constraints.filter(|(constraint, _)| is_numeric(&constraint.relation));
    let goal = model.goal.iter().flat_map(|goal| goal.expr.abstracted().1);
    for variable in read.flat_map(|(constraint, _)| constraint.scope.iter().copied()).chain(goal) {
        is_open[variable as usize] = true;
    }
    for (is_open, domain) in is_open.iter_mut().zip(domains()) {
        *is_open = *is_open && domain.size() >= FEWEST_VALUES && domain.is_ascending();
    }
    let (left, spans) = domains().map(|domain| (Tightened::whole(domain), domain.span())).unzip();
    let mut tightener =
        Tightener { model, left, spans, is_open, cause: 0, scope: Vec::new(), changed: Vec::new() };
    attempt(tightener.run(&mut deadline.budget(steps::TIGHTENING)))?;
    for left in &mut tightener.left {
        left.causes.sort_unstable();
        left.causes.dedup();
    }
    Ok(tightener.left)
}

impl Tightener<'_> {
    fn run(&mut self, budget: &mut Budget) -> Work<()> {
        let is_open = |variable: &&u32| self.is_open[**variable as usize];
        let constraints = self.model.constraints.iter().enumerate();
        let concerned =
            constraints.filter(|(_, constraint)| constraint.scope.iter().any(|variable| is_open(&variable)));
        let leaves =
            Vec::from_iter(concerned.flat_map(|(cause, constraint)| {
                constraint.leaves().into_iter().map(move |leaf| (cause, leaf))
            }));
        let mut worklist = Worklist::new(self.left.len(), leaves.len());
        for (leaf, (_, (_, scope))) in leaves.iter().enumerate() {
            scope.iter().filter(is_open).for_each(|&variable| worklist.watch(variable, leaf));
        }
        while let Some((cause, (relation, scope))) = worklist.pop().map(|leaf| &leaves[leaf]) {
            self.cause = *cause;
            self.scope.clone_from(scope);
            match &***relation {
                Relation::Expr(expr) => budget.spend(expr.size()).map(|()| self.require(expr))?,
                Relation::Table(table) if !table.forbidden => {
                    budget.spend(table.rows.len() * scope.len() / 4).map(|()| self.require_row(table))?
                }
                _ => {}
            }
            self.changed.drain(..).for_each(|variable| _ = worklist.wake(variable));
        }
        Ok(())
    }

    fn require_row(&mut self, table: &ValueTable) {
        let bounds = Vec::from_iter((0..self.scope.len() as u32).map(|position| self.at(position).bounds()));
        let mut hulls = vec![(i64::MAX, i64::MIN); bounds.len()];
        let range = |(&cell, &bounds): (&u32, &Option<(i64, i64)>)| match bounds {
            None => Some((i64::MIN, i64::MAX)),
            Some(_) if cell == ANY => bounds,
            Some((low, high)) => {
                let number =
                    table.values[cell as usize].as_int().filter(|number| (low..=high).contains(number));
                number.zip(number)
            }
        };
        for ranges in table.rows.iter().map(|row| row.iter().zip(&bounds).map(range)) {
            if ranges.clone().all(|range| range.is_some()) {
                hulls
                    .iter_mut()
                    .zip(ranges.flatten())
                    .for_each(|(all, one)| *all = crate::model::hull(*all, one));
            }
        }
        (0..).zip(hulls).for_each(|(position, hull)| self.keep(position, Some(hull).into()));
    }
}

impl Ranges for Tightener<'_> {
    fn at(&self, position: u32) -> Span {
        self.spans[self.scope[position as usize] as usize]
    }

    fn keep(&mut self, position: u32, within: Span) {
        let variable = self.scope[position as usize];
        let (domain, left) = (self.model.domain(variable), &mut self.left[variable as usize]);
        if !self.is_open[variable as usize] || left.causes.len() >= MOST_CHANGES {
            return;
        }
        let number = |index: u32| i128::from(domain.value(index).as_int().expect("its values are integers"));
        // The first index left whose value is not below `bound`.
        let first_from = |bound: i128| {
            let (mut from, mut to) = (left.low, left.low + left.span + 1);
            while from < to {
                let middle = from.midpoint(to);
                if number(middle) < bound { from = middle + 1 } else { to = middle }
            }
            from
        };
        let (first, end) = (first_from(within.low), first_from(within.high + 1));
        if first < end && end - first <= left.span {
            (left.low, left.span) = (first, end - first - 1);
            left.causes.push(self.cause);
            self.spans[variable as usize] = Span::new(number(first), number(end - 1));
            self.changed.push(variable);
        }
    }
}
