//! Finds bounds for variables that have none, or loose ones, before they are declared.

use super::{
    requirement::{Requirement, Stated},
    set::IntSet,
    syntax::Atom,
};
use crate::{
    core::Value,
    model::{Expr, Ranges, Relation, Span, Worklist},
    steps,
};

/// A narrower domain stays as it is declared.
const LOOSE: u64 = 1024;
/// `x < y` and `y < x` would otherwise creep on for ever.
const MOST_CHANGES: u8 = 64;

struct Narrower<'d> {
    domains: &'d mut [IntSet],
    changes_left: Vec<u8>,
    changed: Vec<u32>,
    is_refuted: bool,
    steps: u64,
}

/// Removes only values that are in no solution. Returns the item that leaves none, if it meets one.
pub(super) fn narrow<'a>(requirements: &[Stated<'a>], domains: &mut [IntSet]) -> Option<&'a str> {
    let changes = |domain: &IntSet| if domain.width() > LOOSE { MOST_CHANGES } else { 0 };
    let mut changes_left = Vec::from_iter(domains.iter().map(changes));
    // MiniZinc declares an element's result with the range of the entries, and most values are no entry.
    for (_, requirement) in requirements {
        if let Requirement::Element { result: Atom::Variable(result), .. } = requirement {
            changes_left[*result as usize] = MOST_CHANGES;
        }
    }
    let mut narrower = Narrower { domains, changes_left, changed: Vec::new(), is_refuted: false, steps: 0 };
    let mut sizes = vec![0; requirements.len()];
    let mut worklist = Worklist::new(narrower.domains.len(), requirements.len());
    for (number, (_, requirement)) in requirements.iter().enumerate() {
        requirement.for_each_variable(&mut |variable| {
            sizes[number] += 1;
            if narrower.changes_left[variable as usize] > 0 {
                worklist.watch(variable, number);
            }
        });
    }
    while let Some(number) = worklist.pop().filter(|_| narrower.steps < steps::TIGHTENING) {
        let (place, requirement) = &requirements[number];
        if sizes[number] == 0 {
            continue;
        }
        narrower.apply(requirement);
        if narrower.is_refuted {
            return Some(place);
        }
        let woken: usize = narrower.changed.drain(..).map(|variable| worklist.wake(variable)).sum();
        narrower.steps += sizes[number] + woken as u64;
        // A relation on constants says all that it can at once.
        if matches!(requirement, Requirement::Whole { .. }) {
            sizes[number] = 0;
        }
    }
    None
}

impl Ranges for Narrower<'_> {
    fn at(&self, variable: u32) -> Span {
        self.domains[variable as usize].hull().into()
    }

    fn keep(&mut self, variable: u32, within: Span) {
        if self.changes_left[variable as usize] > 0 {
            self.keep_among(Atom::Variable(variable), &within.into());
        }
    }
}

impl Narrower<'_> {
    fn apply(&mut self, requirement: &Requirement) {
        match requirement {
            Requirement::Holds(expr) => self.require(expr),
            Requirement::Function { result, value, .. } => self.equate(&Expr::Position(*result), value),
            Requirement::Element { index, entries, result } => {
                self.steps += entries.len() as u64;
                self.restrict(index, Span::new(1, entries.len() as i128));
                let runs = entries.iter().flat_map(|entry| IntSet::from(self.span(entry)).hull());
                self.keep_among(*result, &IntSet::of_runs(runs.collect()));
            }
            Requirement::Whole { relation, scope, switch: None | Some((_, Atom::Constant(1))) } => {
                for (column, &atom) in scope.iter().enumerate() {
                    let is_loose =
                        atom.variable().is_some_and(|variable| self.changes_left[variable as usize] > 0);
                    if let Some(values) =
                        is_loose.then(|| self.column(relation, column, scope.len())).flatten()
                    {
                        self.keep_among(atom, &values);
                    }
                }
            }
            Requirement::Whole { .. } | Requirement::Kind { .. } => {}
        }
    }

    /// The values that a relation may allow at one position.
    fn column(&mut self, relation: &Relation, column: usize, arity: usize) -> Option<IntSet> {
        let values: Vec<&Value> = match relation {
            _ if self.steps >= steps::TIGHTENING => return None,
            Relation::Table(table) => {
                table.rows.iter().map(|row| &table.values[row[column] as usize]).collect()
            }
            Relation::Automaton(automaton) => automaton.alphabet.iter().collect(),
            Relation::Tour { first } => {
                return Some(IntSet::range(*first, first.saturating_add(arity as i64 - 1)));
            }
            _ => return None,
        };
        self.steps += values.len() as u64;
        Some(IntSet::of(values.into_iter().filter_map(Value::as_int)))
    }

    fn keep_among(&mut self, atom: Atom, values: &IntSet) {
        let Some(variable) = atom.variable().filter(|&variable| self.changes_left[variable as usize] > 0)
        else {
            return;
        };
        let domain = &mut self.domains[variable as usize];
        let left = domain.intersection(values);
        self.steps += domain.runs().len() as u64;
        if left.hull().is_none() {
            self.is_refuted = true;
        } else if left != *domain {
            *domain = left;
            self.changes_left[variable as usize] -= 1;
            self.changed.push(variable);
        }
    }
}
