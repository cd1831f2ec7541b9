//! Expands a bundle's constraints into clauses over the Booleans of the whole model.
//!
//! The declared variables' Booleans come first, as `Bundle::layout` numbers them. Each
//! constraint's hidden Booleans follow in turn. Only those of a definition are read by others.

use super::{Bundle, Posted};
use crate::core::{ANY, ClauseSink, Collector, Id, Literal, Rows, Shared, Substitution, Table};
use alloc::vec::Vec;
use core::ops::Range;

/// Where a clause of the whole model comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Constraint(Id<Posted>),
    /// An index into `Strengthening::added`.
    Added(u32),
}

/// Which of a model's clauses are wanted.
#[derive(Clone, Copy)]
pub(crate) enum Subset<'a> {
    /// Those of the constraints, as strengthened.
    Whole,
    /// The constraints marked here, and the added clauses that rest on them alone.
    Only(&'a [bool]),
    /// Without what `--strengthen` changed, so that each clause is a constraint's own.
    #[cfg(feature = "compiler")]
    Unstrengthened,
}

impl Subset<'_> {
    pub fn has(self, constraint: usize) -> bool {
        !matches!(self, Subset::Only(marked) if !marked[constraint])
    }
}

/// A sink that numbers Booleans as the model does: its fresh ones count up from the last visible one.
pub(crate) trait ModelSink: ClauseSink<Literal = Literal> {
    /// Hears where the next clauses come from.
    fn begin(&mut self, _origin: Origin) {}
}

impl ModelSink for Collector {}

impl Bundle {
    /// The number of Booleans, visible and hidden.
    pub(crate) fn booleans(&self) -> u32 {
        self.hidden_starts[self.parts.constraints.len()]
    }

    pub(crate) fn hidden_booleans(&self, constraint: Id<Posted>) -> Range<u32> {
        self.hidden_starts[constraint.index()]..self.hidden_starts[constraint.index() + 1]
    }

    /// Writes clauses, each sorted. The domains and the tables kept for propagators are not among them.
    pub(crate) fn write_clauses(&self, subset: Subset, sink: &mut dyn ModelSink) {
        let strengthening = &self.parts.strengthening;
        let dropped = if matches!(subset, Subset::Whole) { &strengthening.dropped[..] } else { &[] };
        for constraint in self.constraints() {
            for boolean in self.hidden_booleans(constraint) {
                let fresh = sink.fresh();
                debug_assert_eq!(fresh, Literal::positive(boolean));
            }
            if subset.has(constraint.index()) {
                sink.begin(Origin::Constraint(constraint));
                self.constraint_clauses(constraint, &mut |number, clause| {
                    if dropped.binary_search(&(constraint, number)).is_err() {
                        sink.add_clause(clause);
                    }
                });
            }
        }
        #[cfg(feature = "compiler")]
        if matches!(subset, Subset::Unstrengthened) {
            return;
        }
        for (index, (clause, premises)) in (0..).zip(strengthening.added.iter().zip(&strengthening.premises))
        {
            if premises.iter().all(|premise| subset.has(premise.index())) {
                sink.begin(Origin::Added(index));
                sink.add_clause(clause);
            }
        }
    }

    /// Calls `visit` with each clause of a constraint, sorted, and its number in the relation.
    pub(crate) fn constraint_clauses(&self, id: Id<Posted>, visit: &mut dyn FnMut(u32, &[Literal])) {
        let (constraint, relation) = (&self.parts.constraints[id], self.relation_of(id));
        let numbered = (0..).zip(relation.clauses.iter());
        // A model that is one relation needs no substitution, and its clauses may be millions.
        let hidden = self.hidden_booleans(id);
        if hidden.start == relation.layout.visible()
            && constraint.columns.is_empty()
            && constraint.reads.is_none()
            && constraint.scope.is_sorted()
        {
            return numbered.for_each(|(number, clause)| visit(number, clause));
        }
        let (mut substitution, mut image) = (Substitution::new(false), Vec::new());
        let (scope, reads) =
            constraint.reads.as_ref().map_or((&constraint.scope[..], &[][..]), |runs| (&[], runs));
        for (position, &variable) in scope.iter().enumerate() {
            let view = self.layout.view(variable.index());
            match constraint.columns.get(position) {
                Some(&column) => {
                    substitution.push_column(&self.parts.domains[column], self.domain(variable.index()), view)
                }
                None => substitution.push_view(view),
            }
        }
        for run in reads.iter().chain([&hidden]) {
            run.clone().for_each(|boolean| substitution.push_literal(Literal::positive(boolean)));
        }
        for (number, clause) in numbered {
            if substitution.apply(clause, &mut image) {
                visit(number, &image);
            }
        }
    }

    /// The number of clauses of the whole model, if that is known without expanding them. Only a
    /// variable that lacks some of its column's values can make a clause vanish.
    #[cfg(feature = "compiler")]
    pub(crate) fn known_clause_count(&self) -> Option<usize> {
        let strengthening = &self.parts.strengthening;
        let posted = self.constraints().map(|id| {
            self.parts.constraints[id].columns.is_empty().then(|| self.relation_of(id).clauses.len())
        });
        Some(posted.sum::<Option<usize>>()? + strengthening.added.len() - strengthening.dropped.len())
    }

    /// The table that a constraint keeps for a propagator, in its variables' own value indices.
    /// Its rows are distinct, and sorted unless the constraint has columns of its own.
    pub(crate) fn constraint_table(&self, id: Id<Posted>) -> Option<Shared<Table>> {
        let constraint = &self.parts.constraints[id];
        let table = self.relation_of(id).table.as_ref()?;
        if constraint.columns.is_empty() {
            return Some(table.clone());
        }
        let own_index = |position: usize, cell: u32| {
            let value = self.parts.domains[constraint.columns[position]].value(cell);
            Some(self.domain(constraint.scope[position].index()).index_of(&value)?.0)
        };
        let (mut rows, mut translated) = (Rows::new(constraint.scope.len()), Vec::new());
        for row in table.rows.iter() {
            translated.clear();
            for (position, &cell) in row.iter().enumerate() {
                translated.extend(if cell == ANY { Some(ANY) } else { own_index(position, cell) });
            }
            if translated.len() == row.len() {
                rows.push(&translated);
            }
        }
        Some(Shared::new(Table { forbidden: table.forbidden, rows }))
    }
}
