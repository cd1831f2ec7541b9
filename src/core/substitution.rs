//! Rewrites a relation's clauses over the literals of the place where it is posted.

use super::{ClauseSink, Domain, Literal, View, sort_by};
use alloc::vec::Vec;

/// What a literal of a relation becomes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Image<L> {
    Literal(L),
    Constant(bool),
}

#[cfg(feature = "compiler")]
impl core::ops::Not for Image<Literal> {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Image::Literal(literal) => Image::Literal(!literal),
            Image::Constant(truth) => Image::Constant(!truth),
        }
    }
}

/// An image for each Boolean of a relation, pushed in order.
pub(crate) struct Substitution<L> {
    /// Indexed by literal.
    images: Vec<Image<L>>,
    /// Whether two Booleans may have images of one variable.
    pub overlaps: bool,
}

impl<L: Copy + Ord> Substitution<L> {
    pub fn new(overlaps: bool) -> Substitution<L> {
        Substitution { images: Vec::new(), overlaps }
    }

    pub fn push(&mut self, image: Image<L>, negate: impl FnOnce(L) -> L) {
        let opposite = match image {
            Image::Literal(literal) => Image::Literal(negate(literal)),
            Image::Constant(truth) => Image::Constant(!truth),
        };
        self.images.extend([image, opposite]);
    }

    pub fn push_fresh<S: ClauseSink<Literal = L> + ?Sized>(&mut self, count: u32, sink: &mut S) {
        for _ in 0..count {
            self.push(Image::Literal(sink.fresh()), |literal| sink.negate(literal));
        }
    }

    /// Rewrites `clause` into `out`, sorted and without repeats. False if it is always true.
    pub fn apply(&self, clause: &[Literal], out: &mut Vec<L>) -> bool {
        out.clear();
        for literal in clause {
            match self.images[literal.index()] {
                Image::Literal(image) => out.push(image),
                Image::Constant(true) => return false,
                Image::Constant(false) => {}
            }
        }
        sort_by(out, L::cmp);
        if !self.overlaps {
            return true;
        }
        out.dedup();
        !clause.iter().any(|&literal| match &self.images[(!literal).index()] {
            Image::Literal(opposite) => out.binary_search(opposite).is_ok(),
            Image::Constant(_) => false,
        })
    }

    /// Sends the images of `clauses` to `sink`.
    pub fn write<'c, S>(&self, clauses: impl Iterator<Item = &'c [Literal]>, sink: &mut S)
    where
        S: ClauseSink<Literal = L> + ?Sized,
    {
        let mut image = Vec::new();
        for clause in clauses {
            if self.apply(clause, &mut image) {
                sink.add_clause(&image);
            }
        }
    }
}

impl Substitution<Literal> {
    pub fn push_literal(&mut self, literal: Literal) {
        self.push(Image::Literal(literal), |literal| !literal);
    }

    /// Pushes the Booleans of a position that stands on `view`.
    pub fn push_view(&mut self, view: View) {
        View::own_values(view.size).for_each(|value| self.push_literal(view.literal(value)));
    }

    /// Pushes the Booleans of a position compiled for `column`, which stands on a variable whose
    /// values are `domain`. The column has all of those.
    pub fn push_column(&mut self, column: &Domain, domain: &Domain, view: View) {
        // Two values of the column may be the two sides of one bit.
        self.overlaps |= view.is_bit();
        for value in View::own_values(column.size()) {
            match domain.index_of(&column.value(value)) {
                Some(index) => self.push_literal(view.literal(index.0)),
                None => self.push(Image::Constant(false), |literal| !literal),
            }
        }
    }
}
