//! A bound on a count, as a chain whose cuts are coded by order: the sequential counter (Sinz, 2005).
//!
//! Its Booleans say "at least `j` of the first `i`". Each of the two bounds is GAC on them, and for a
//! count that is GAC on both. So it needs no graph, no search and no proof.

use super::{Sink, counting::counted_literal};
use crate::{
    budget::Work,
    core::{Image, Literal},
    lower::{ByValue, Cardinality},
    model::{Expr, Op, Scalar},
};

/// A counter with more Booleans than this gives way to a totalizer or a network.
const MOST_BOOLEANS: i64 = 20_000;

impl Cardinality {
    pub fn is_long(&self) -> bool {
        let length = self.counted.len() as i64;
        let depth = |bound: i64| bound.min(length - bound).max(0);
        length * depth(self.min.max(0)).max(depth(self.max)) > MOST_BOOLEANS
    }

    /// The same as a sum, with what each value adds.
    pub fn to_expr(&self) -> (Expr, ByValue<Scalar>) {
        let count = Expr::apply(Op::Add, (0..self.counted.len() as u32).map(Expr::Position));
        let added =
            self.counted.iter().map(|by_value| by_value.iter().map(|&counts| counts.into()).collect());
        (Expr::between(self.min, count, self.max), added.collect())
    }

    pub fn encode(&self, sink: &mut Sink) -> Work<()> {
        let takes = |position: &usize, wanted| self.counted[*position].contains(&wanted);
        let (open, fixed): (Vec<usize>, Vec<usize>) = (0..self.counted.len())
            .filter(|position| takes(position, true))
            .partition(|position| takes(position, false));
        let (length, fixed) = (open.len() as i64, fixed.len() as i64);
        let (min, max) = ((self.min - fixed).max(0), (self.max - fixed).min(length));
        if min > max {
            return sink.add([]);
        }
        if min == 0 && max == length {
            return Ok(());
        }
        let mut before = Cut { settled: 0, counts: Vec::new(), literals: Vec::new() };
        for (read, &position) in (1..).zip(&open) {
            let counted = Image::Literal(counted_literal(position, &self.counted[position], sink)?);
            // Only a count that can still decide a bound needs a Boolean.
            let (unread, highest) = (length - read, read.min(max));
            let settled = (min - unread).max(0);
            let for_min = settled + 1..=highest.min(min);
            let counts: Vec<i64> = for_min.chain((max - unread).max(min) + 1..=highest).collect();
            let name =
                |_: &i64| if let (1, Image::Literal(first)) = (read, counted) { first } else { sink.fresh() };
            let after = Cut { settled, literals: counts.iter().map(name).collect(), counts };
            let ends = [(settled > 0).then_some(settled), (read > max).then_some(max + 1)];
            for count in after.counts.iter().copied().chain(ends.into_iter().flatten()) {
                let (now, already, nearly) =
                    (after.at_least(count), before.at_least(count), before.at_least(count - 1));
                add([!already, now], sink)?;
                add([!nearly, !counted, now], sink)?;
                add([!now, nearly], sink)?;
                add([!now, already, counted], sink)?;
            }
            before = after;
        }
        Ok(())
    }
}

/// What is known of the count after some positions.
struct Cut {
    /// The count that every solution has reached.
    settled: i64,
    /// Ascending, each with its literal.
    counts: Vec<i64>,
    literals: Vec<Literal>,
}

impl Cut {
    fn at_least(&self, count: i64) -> Image<Literal> {
        match self.counts.binary_search(&count) {
            Ok(place) => Image::Literal(self.literals[place]),
            Err(_) => Image::Constant(count <= self.settled),
        }
    }
}

fn add<const N: usize>(clause: [Image<Literal>; N], sink: &mut Sink) -> Work<()> {
    if clause.iter().any(|image| matches!(image, Image::Constant(true))) {
        return Ok(());
    }
    sink.add(
        clause
            .into_iter()
            .filter_map(|image| if let Image::Literal(literal) = image { Some(literal) } else { None }),
    )
}
