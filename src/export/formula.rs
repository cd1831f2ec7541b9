//! A whole bundle as plain clauses, for solvers that know nothing of domains or tables.

use super::compact::Compaction;
use crate::{
    budget::Deadline,
    bundle::{Bundle, ModelSink, Objective, Subset},
    core::{ClauseSink, DomainEncoding, Literal, Meaning},
    error::{Error, Result},
    plan::without_tables,
};
use std::borrow::Cow;

/// The declared variables' Booleans come first, then the constraints' hidden ones, then the domains'.
pub(crate) struct PlainClauses<'b> {
    pub bundle: Cow<'b, Bundle>,
    domains: DomainEncoding,
    compaction: Option<Compaction>,
}

/// How a variable's value is read where it has no Boolean of its own: it is `low`, plus the number of
/// `literals` that are true if they are its order, or else plus the number that they spell.
pub(super) struct Spelling {
    pub low: u32,
    pub literals: Vec<Literal>,
    pub is_order: bool,
}

impl<'b> PlainClauses<'b> {
    pub fn new(bundle: &'b Bundle, domains: DomainEncoding, deadline: Deadline) -> Result<PlainClauses<'b>> {
        let pairs: u64 =
            bundle.layout.sizes().iter().map(|&size| u64::from(size) * u64::from(size) / 2).sum();
        if domains == DomainEncoding::Pairwise && pairs > 10 * crate::limits::CLAUSES {
            return Err(Error::limit(format!("pairwise domains would take about {pairs} clauses"))
                .with_help("use `DomainEncoding::Auto` or `Order`"));
        }
        let bundle = without_tables(bundle, deadline)?;
        let compaction = (domains == DomainEncoding::Compact).then(|| Compaction::new(&bundle)).flatten();
        Ok(PlainClauses { bundle, domains, compaction })
    }

    /// Whether it numbers the Booleans otherwise than the bundle does.
    pub fn is_compact(&self) -> bool {
        self.compaction.is_some()
    }

    /// A literal of the bundle in its own numbers. `None` if its Boolean is gone.
    pub(super) fn literal(&self, literal: Literal) -> Option<Literal> {
        self.compaction.as_ref().map_or(Some(literal), |compaction| compaction.literal(literal))
    }

    pub fn objective(&self) -> Option<Objective> {
        let image = |literal| self.literal(literal).expect("its Booleans stay");
        self.bundle.parts.objective.as_ref().map(|objective| objective.renumbered(image))
    }

    /// For a position whose values are spared.
    pub(super) fn spelling(&self, position: usize) -> Option<Spelling> {
        self.compaction.as_ref()?.is_spared.get(position).filter(|is_spared| **is_spared)?;
        let numeral = self.bundle.numeral(position)?;
        let (booleans, is_order) = self.bundle.view(numeral)?;
        let literals = booleans.filter_map(|boolean| self.literal(Literal::positive(boolean))).collect();
        Some(Spelling { low: numeral.low, literals, is_order })
    }

    /// The literals whose conjunction says that a position takes a value. `None` if it cannot.
    pub fn cube(&self, position: usize, value: u32) -> Option<Vec<Literal>> {
        let Some(Spelling { low, literals, is_order }) = self.spelling(position) else {
            return self.literal(self.bundle.layout.literal(position, value)).map(|literal| vec![literal]);
        };
        let place = value
            .checked_sub(low)
            .filter(|&place| self.bundle.numeral(position).is_some_and(|numeral| place <= numeral.span))?;
        let numbered = (0..).zip(literals);
        Some(match is_order {
            true => numbered
                .skip(place.max(1) as usize - 1)
                .take(2)
                .map(|(step, literal)| literal.signed(step < place))
                .collect(),
            false => numbered.map(|(digit, literal)| literal.signed(place >> digit & 1 == 1)).collect(),
        })
    }

    /// The clause that some of the bundle's visible `literals` is false, each of which takes a value.
    pub fn denial(&self, literals: &[Literal]) -> Vec<Literal> {
        let cube = |&literal: &Literal| match self.bundle.layout.meaning(literal) {
            (position, Meaning::Takes(value)) => self.cube(position, value),
            (_, Meaning::Lacks(_)) => None,
        };
        literals.iter().filter_map(cube).flatten().map(|literal| !literal).collect()
    }

    /// Writes the clauses that make the bundle's visible `literals` true.
    pub fn require(&self, literals: &[Literal], mut add: impl FnMut(&[Literal])) {
        for &literal in literals {
            let (position, meaning @ (Meaning::Takes(value) | Meaning::Lacks(value))) =
                self.bundle.layout.meaning(literal);
            match (meaning, self.cube(position, value)) {
                (Meaning::Takes(_), Some(cube)) => cube.into_iter().for_each(|member| add(&[member])),
                (Meaning::Takes(_), None) => add(&[]),
                (Meaning::Lacks(_), Some(cube)) => {
                    add(&Vec::from_iter(cube.into_iter().map(|member| !member)))
                }
                (Meaning::Lacks(_), None) => {}
            }
        }
    }

    /// The value that a model of the clauses gives a position, if it gives exactly one.
    pub fn value(&self, position: usize, is_true: impl Fn(Literal) -> bool) -> Option<u32> {
        if let Some(Spelling { low, literals, is_order }) = self.spelling(position) {
            let place = match is_order {
                true => literals.partition_point(|&step| is_true(step)) as u32,
                false => {
                    literals.iter().rev().fold(0, |higher, &digit| higher << 1 | u32::from(is_true(digit)))
                }
            };
            return low.checked_add(place).filter(|&value| value < self.bundle.layout.sizes()[position]);
        }
        let is_taken = |&(_, literal): &(u32, Literal)| self.literal(literal).is_some_and(&is_true);
        let mut taken = (0..).zip(self.bundle.layout.literals(position)).filter(is_taken);
        taken.next().filter(|_| taken.next().is_none()).map(|(value, _)| value)
    }

    /// A tie to another view says already that a variable takes one value.
    fn write_domains(&self, sink: &mut impl ClauseSink<Literal = Literal>) {
        let (bundle, layout) = (&self.bundle, &self.bundle.layout);
        let is_tied = |position: usize| {
            bundle
                .numeral(position)
                .is_some_and(|numeral| numeral.values.is_some() && bundle.view(numeral).is_some())
        };
        for position in layout
            .one_hot()
            .filter(|&position| self.domains == DomainEncoding::Pairwise || !is_tied(position))
        {
            let left = layout.literals(position).filter(|&literal| self.literal(literal).is_some());
            self.domains.exactly_one(&Vec::from_iter(left), sink);
        }
    }

    /// The number of Booleans.
    pub fn booleans(&self) -> u32 {
        let mut sink = Numbered { booleans: self.bundle.booleans(), add: |_: &[Literal]| {} };
        self.write_domains(&mut sink);
        self.compaction.as_ref().map_or(sink.booleans, |compaction| compaction.count(sink.booleans))
    }

    pub fn clause_count(&self) -> usize {
        let mut clauses = 0;
        match self.bundle.known_clause_count().filter(|_| !self.is_compact()) {
            Some(known) => {
                self.write_domains(&mut Numbered {
                    booleans: self.bundle.booleans(),
                    add: |_: &[Literal]| clauses += 1,
                });
                clauses += known;
            }
            None => self.write(|_| clauses += 1),
        }
        clauses
    }

    /// Writes the domains' clauses and then the constraints'.
    pub fn write(&self, mut add: impl FnMut(&[Literal])) {
        let Some(compaction) = &self.compaction else { return self.write_subset(Subset::Whole, add) };
        let mut image = Vec::new();
        self.write_subset(Subset::Only(&compaction.kept), |clause| {
            image.clear();
            for &literal in clause {
                match compaction.literal(literal) {
                    None if !literal.is_positive() => return,
                    kept => image.extend(kept),
                }
            }
            add(&image)
        });
    }

    fn write_subset(&self, subset: Subset, add: impl FnMut(&[Literal])) {
        let mut sink = Numbered { booleans: self.bundle.booleans(), add };
        self.write_domains(&mut sink);
        sink.booleans = self.bundle.layout.visible();
        self.bundle.write_clauses(subset, &mut sink);
    }
}

/// A sink that counts its fresh Booleans up from `booleans`, and hands each clause on.
struct Numbered<F> {
    booleans: u32,
    add: F,
}

impl<F: FnMut(&[Literal])> ClauseSink for Numbered<F> {
    type Literal = Literal;

    fn negate(&self, literal: Literal) -> Literal {
        !literal
    }

    fn fresh(&mut self) -> Literal {
        Literal::next(&mut self.booleans)
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        (self.add)(clause);
    }
}

impl<F: FnMut(&[Literal])> ModelSink for Numbered<F> {}
