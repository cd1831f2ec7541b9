//! Sets of integers, as runs.

use crate::model::{Expr, Op, Span};
use std::{fmt, rc::Rc};

/// Ascending runs that do not touch. An end at `i64::MIN` or `i64::MAX` stands for no bound.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct IntSet(Rc<[(i64, i64)]>);

impl IntSet {
    pub fn range(low: i64, high: i64) -> IntSet {
        IntSet::of_runs(vec![(low, high)])
    }

    pub fn of(values: impl IntoIterator<Item = i64>) -> IntSet {
        IntSet::of_runs(values.into_iter().map(|value| (value, value)).collect())
    }

    /// The union of any runs.
    pub fn of_runs(mut runs: Vec<(i64, i64)>) -> IntSet {
        runs.retain(|(low, high)| low <= high);
        runs.sort_unstable();
        runs.dedup_by(|later, earlier| {
            let touches = later.0 <= earlier.1.saturating_add(1);
            earlier.1 = if touches { earlier.1.max(later.1) } else { earlier.1 };
            touches
        });
        IntSet(runs.into())
    }

    pub fn runs(&self) -> &[(i64, i64)] {
        &self.0
    }

    /// Its least and greatest member.
    pub fn hull(&self) -> Option<(i64, i64)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    pub fn is_bounded(&self) -> bool {
        self.hull().is_none_or(|(low, high)| i64::MIN < low && high < i64::MAX)
    }

    /// The integers from its least member to its greatest, or `u64::MAX` if it has no bound.
    pub fn width(&self) -> u64 {
        if self.is_bounded() { self.hull().map_or(0, |(low, high)| high.abs_diff(low) + 1) } else { u64::MAX }
    }

    /// Saturates.
    pub fn size(&self) -> usize {
        let size = |&(low, high): &(i64, i64)| usize::try_from(high.abs_diff(low)).unwrap_or(usize::MAX);
        self.0.iter().map(size).fold(self.0.len(), usize::saturating_add)
    }

    /// Its member, if it has exactly one.
    pub fn sole(&self) -> Option<i64> {
        self.hull().filter(|(low, high)| low == high).map(|(only, _)| only)
    }

    /// Whether all of `low..=high` are members.
    pub fn covers(&self, low: i64, high: i64) -> bool {
        let run = self.0.get(self.0.partition_point(|run| run.1 < low));
        run.is_some_and(|run| run.0 <= low && high <= run.1)
    }

    pub fn values(&self) -> impl Iterator<Item = i64> + Clone + '_ {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn intersection(&self, other: &IntSet) -> IntSet {
        for (inner, outer) in [(self, other), (other, self)] {
            if inner.hull().is_none_or(|(low, high)| outer.covers(low, high)) {
                return inner.clone();
            }
        }
        let (mut common, mut ours, mut theirs) = (Vec::new(), self.runs(), other.runs());
        while let ([a, after_a @ ..], [b, after_b @ ..]) = (ours, theirs) {
            common.push((a.0.max(b.0), a.1.min(b.1)));
            (ours, theirs) = if a.1 < b.1 { (after_a, theirs) } else { (ours, after_b) };
        }
        IntSet::of_runs(common)
    }

    /// That `term` is a member. The term stands twice a run at most.
    pub fn test(&self, term: &Expr) -> Expr {
        let within = |&(low, high): &(i64, i64)| match (low, high) {
            (i64::MIN, _) => Expr::apply(Op::Le, [term.clone(), Expr::int(high)]),
            (_, i64::MAX) => Expr::apply(Op::Le, [Expr::int(low), term.clone()]),
            _ if low == high => Expr::apply(Op::Eq, [term.clone(), Expr::int(low)]),
            _ => Expr::between(low, term.clone(), high),
        };
        match self.runs() {
            [] => Expr::int(0),
            [(i64::MIN, i64::MAX)] => Expr::int(1),
            [only] => within(only),
            runs if self.size() <= 4 * runs.len() => {
                Expr::apply(Op::In, [term.clone()].into_iter().chain(self.values().map(Expr::int)))
            }
            runs => Expr::apply(Op::Or, runs.iter().map(within)),
        }
    }
}

impl From<Span> for IntSet {
    fn from(span: Span) -> IntSet {
        let end = |end: i128| end.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        IntSet::range(end(span.low), end(span.high))
    }
}

/// The range of an expression whose positions lie in `domains`.
pub(super) fn span_of(expr: &Expr, domains: &[IntSet]) -> Span {
    expr.span(&|variable| domains[variable as usize].hull().into())
}

/// As MiniZinc reads it.
impl fmt::Display for IntSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs = Vec::from_iter(self.0.iter().map(|(low, high)| format!("{low}..{high}")));
        if runs.is_empty() { f.write_str("{}") } else { f.write_str(&runs.join(" union ")) }
    }
}
