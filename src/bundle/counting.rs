//! What a bundle holds for configurators: the costs of values, and its solutions as a DNNF.
//!
//! Both are kept as the lists of numbers that the file has, so that a runtime without the `counting`
//! feature can carry them along with no code of its own.

use super::{Bundle, Flaw};
use crate::core::{Clauses, Literal, ValueRef, Variable, mix};
use alloc::vec::Vec;

/// The costs of a solution stay within this either way, so that their differences fit 64 bits too.
pub(crate) const MOST_TOTAL_COST: u64 = 1 << 61;

/// What one value of one variable costs, both by their indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Price {
    pub variable: u32,
    pub value: u32,
    pub cost: i64,
}

impl Price {
    fn from_list(list: &[Literal]) -> Option<Price> {
        let [variable, value, low, high] = <[Literal; 4]>::try_from(list).ok()?.map(Literal::code);
        Some(Price { variable, value, cost: (u64::from(high) << 32 | u64::from(low)) as i64 })
    }

    #[cfg(feature = "compiler")]
    pub fn to_list(self) -> [Literal; 4] {
        [self.variable, self.value, self.cost as u32, (self.cost >> 32) as u32].map(Literal::from_code)
    }
}

/// How a node of a DNNF joins its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gate {
    /// They are about the same positions, and no two share a solution.
    Sum = 0,
    /// They are about different positions.
    Product = 1,
}

/// A smooth deterministic DNNF. An *input* below `leaves` is the code of a literal that takes a value, and
/// the nodes are numbered from there on. Each follows its inputs, and the last is the root.
#[derive(Clone, Copy)]
pub(crate) struct Dnnf<'b> {
    lists: &'b Clauses,
    pub leaves: usize,
}

impl<'b> Dnnf<'b> {
    pub fn root(self) -> usize {
        self.leaves + self.lists.len() - 1
    }

    #[inline]
    pub fn node(self, number: usize) -> (Gate, impl ExactSizeIterator<Item = usize> + Clone + 'b) {
        let list = self.lists.get(number - self.leaves);
        let gate = if list[0].code() == Gate::Sum as u32 { Gate::Sum } else { Gate::Product };
        (gate, list[1..].iter().map(|input| input.index()))
    }

    #[cfg(feature = "compiler")]
    pub fn size(self) -> usize {
        self.leaves + self.lists.literals().len()
    }
}

impl Bundle {
    /// Whether it holds the DNNF on which a session counts, samples and finds the cheapest solution.
    pub fn is_countable(&self) -> bool {
        self.parts.dnnf.len() > 0
    }

    /// Whether some value has a cost.
    pub fn has_costs(&self) -> bool {
        self.parts.costs.len() > 0
    }

    /// What a value costs: 0 unless the model says otherwise. `None` if the variable has no such value.
    pub fn cost<'v>(&self, variable: Variable, value: impl Into<ValueRef<'v>>) -> Option<i64> {
        let wanted = [
            variable.id.number(),
            self.owns(variable).then(|| self.domain(variable.index()).find(value.into()))??.0,
        ];
        let lists = self.parts.costs.literals().as_chunks::<4>().0;
        let place = lists.binary_search_by_key(&wanted, |list| [list[0].code(), list[1].code()]);
        Some(place.ok().and_then(|place| Price::from_list(&lists[place])).map_or(0, |price| price.cost))
    }

    /// Ascending.
    pub(crate) fn prices(&self) -> impl Iterator<Item = Price> + '_ {
        self.parts.costs.iter().filter_map(Price::from_list)
    }

    pub(crate) fn dnnf(&self) -> Option<Dnnf<'_>> {
        self.is_countable()
            .then(|| Dnnf { lists: &self.parts.dnnf, leaves: 2 * self.layout.visible() as usize })
    }

    pub(super) fn check_costs(&self) -> Result<(), Flaw> {
        let prices = Vec::from_iter(self.prices());
        let exists = |price: &Price| {
            let variable = price.variable as usize;
            variable < self.parts.variables.len()
                && !self.is_wide(variable)
                && price.value < self.layout.sizes()[variable]
        };
        let fits = prices.len() == self.parts.costs.len()
            && prices.iter().all(exists)
            && prices.is_sorted_by(|a, b| (a.variable, a.value) < (b.variable, b.value))
            && widest_total(&prices) <= MOST_TOTAL_COST;
        if fits { Ok(()) } else { Err(Flaw::Malformed("its costs do not fit its variables")) }
    }

    /// Each node must be about as many positions as its gate says, with the same sum of their hashes,
    /// and the root about all. So a walk down from the root meets as many leaves as there are positions.
    pub(super) fn check_dnnf(&self) -> Result<(), Flaw> {
        let Some(dnnf) = self.dnnf() else { return Ok(()) };
        let flaw = Flaw::Malformed("its DNNF is misshapen");
        let (mut spans, mut whole) = (alloc::vec![(0u64, 0u64); dnnf.leaves], (0, 0u64));
        for position in 0..self.layout.arity() {
            let hash = mix(position as u64 + 1);
            self.layout.literals(position).for_each(|literal| spans[literal.index()] = (1, hash));
            whole = (whole.0 + 1, whole.1.wrapping_add(hash));
        }
        for list in dnnf.lists.iter() {
            list.first().filter(|gate| gate.code() <= Gate::Product as u32).ok_or(flaw)?;
            let (gate, inputs) = dnnf.node(spans.len());
            // An empty sum has no solution. Neither it nor an empty product can be an input.
            let mut span = (0, 0);
            for input in inputs {
                let input_span = *spans.get(input).filter(|&&(positions, _)| positions > 0).ok_or(flaw)?;
                span = match gate {
                    Gate::Sum if span.0 == 0 || span == input_span => input_span,
                    Gate::Product if span.0 + input_span.0 <= whole.0 => {
                        (span.0 + input_span.0, input_span.1.wrapping_add(span.1))
                    }
                    _ => return Err(flaw),
                };
            }
            spans.push(span);
        }
        let (gate, inputs) = dnnf.node(dnnf.root());
        if spans[dnnf.root()] == whole || (gate, inputs.len()) == (Gate::Sum, 0) { Ok(()) } else { Err(flaw) }
    }
}

/// The furthest from 0 that the costs of a solution can add up to. `prices` are ascending.
pub(crate) fn widest_total(prices: &[Price]) -> u64 {
    let of_one = |alternatives: &[Price]| {
        alternatives.iter().map(|price| price.cost.unsigned_abs()).max().unwrap_or(0)
    };
    prices.chunk_by(|a, b| a.variable == b.variable).map(of_one).fold(0, u64::saturating_add)
}
