//! Ties a variable's order or digits to the literals of its values.

use super::{Gates, Int, binary::width, ladder::Ladder};
use crate::{
    budget::{Deadline, Work},
    core::{Encoded, Layout, Literal, View},
};

/// What the values are tied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Anchor {
    /// Those that are gone are false, and that is all.
    Nothing,
    Order,
    Digits,
}

/// For a variable with `size` values, of which those from `low` to `low + span` are left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Channel {
    pub size: u32,
    pub low: u32,
    pub span: u32,
    pub tie: Anchor,
}

impl Channel {
    /// With a tie, the clauses also say that exactly one value is taken.
    pub(super) fn write(self, values: View, tied: &[Literal], gates: &mut Gates) {
        let left = self.low..=self.low + self.span;
        (0..self.size)
            .filter(|value| !left.contains(value))
            .for_each(|gone| gates.add([!values.literal(gone)]));
        let order = match self.tie {
            Anchor::Nothing => return,
            Anchor::Order => Ladder::counting(tied.iter().copied()),
            Anchor::Digits => {
                let order = gates.fresh_ladder(0..=Int::from(self.span));
                gates.link(&order, tied);
                order
            }
        };
        for (value, (_, reached, passed)) in left.map(|value| values.literal(value)).zip(order.rungs()) {
            gates.add([!value, reached]);
            gates.add([!value, !passed]);
            gates.add([value, !reached, passed]);
        }
    }

    /// The relation with a bit for each value, and then for each Boolean of the tie.
    pub fn relation(self, deadline: Deadline) -> Work<Encoded> {
        let count = match self.tie {
            Anchor::Nothing => 0,
            Anchor::Order => self.span,
            Anchor::Digits => width(self.span.into()) as u32,
        };
        let tied = Vec::from_iter((self.size..self.size + count).map(Literal::positive));
        let mut gates = Gates::new(self.size + count, u64::MAX, deadline);
        self.write(View::new(0, self.size), &tied, &mut gates);
        gates.check().map(|()| gates.flattened(Layout::new(vec![2; (self.size + count) as usize])))
    }
}
