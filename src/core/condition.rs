//! Makes finished clauses conditional without losing GAC, where their source is not at hand.
//!
//! Adding `!c` to every clause gives the right solutions, and the old propagation once `c` is true.
//! But until then no clause propagates, so a conflict that takes several steps never refutes `c`.
//! There are two cures: prime implicates, which show each conflict in one step, and a shadow of
//! unit propagation that runs while `c` is open.

use super::{ClauseSink, Clauses, Collector, DomainEncoding, Encoded, Encoding, Layout, Literal, Strength};
use crate::steps;
use alloc::{vec, vec::Vec};

/// The rules of a longer clause go through its prefixes and suffixes, which keeps them linear.
const MOST_SPELT_OUT: usize = 8;

impl Encoded {
    /// The relation with one more position, a bit, that requires it where it is true. It is GAC, on
    /// that bit too, if this is. There is no table.
    pub fn conditional(&self) -> Encoded {
        if self.strength != Strength::Gac {
            return self.guarded(&self.clauses);
        }
        if self.encoding == Encoding::Primes || self.hidden == 0 && self.clauses.len() <= 1 {
            return Encoded { strength: Strength::Gac, ..self.guarded(&self.clauses) };
        }
        let shadowed = self.shadowed();
        match self.primes(shadowed.clauses.literals().len()) {
            Some(primes) => Encoded { strength: Strength::Gac, ..self.guarded(&primes) },
            None => shadowed,
        }
    }

    /// `clauses`, over this relation's Booleans, each with the negated condition.
    pub fn guarded(&self, clauses: &Clauses) -> Encoded {
        let condition = Literal::positive(self.layout.visible());
        let mut sink = Collector::new(condition.boolean() + 1 + self.hidden);
        let mut longer = Vec::new();
        for clause in clauses.iter() {
            let moved = |literal: &Literal| {
                let shift = u32::from(literal.boolean() >= condition.boolean());
                Literal::new(literal.boolean() + shift, literal.is_positive())
            };
            longer.clear();
            longer.extend(clause.iter().map(moved).chain([!condition]));
            sink.add_clause(&longer);
        }
        self.with_condition(Strength::Partial, sink)
    }

    fn with_condition(&self, strength: Strength, sink: Collector) -> Encoded {
        let layout = Layout::new([self.layout.sizes(), &[2]].concat());
        let hidden = sink.booleans - layout.visible();
        Encoded {
            encoding: self.encoding,
            strength,
            is_least: false,
            layout,
            hidden,
            clauses: sink.clauses,
            table: None,
        }
    }

    /// Gives each literal `l` a shadow that means `c && l`, and restates unit propagation on those.
    /// The domains' clauses are shadowed too, since what they propagate under `c` is not yet real.
    fn shadowed(&self) -> Encoded {
        let visible = self.layout.visible();
        let mut domains = Collector::new(visible + self.hidden);
        DomainEncoding::Order.write(&self.layout, &mut domains);
        let condition = Literal::positive(visible);
        let shadow = |literal: Literal| Literal::positive(visible + 1 + literal.code());
        let mut sink = Collector::new(visible + 1 + 2 * domains.booleans);
        for literal in (0..domains.booleans).map(Literal::positive) {
            sink.add_clause(&[!condition, shadow(literal), shadow(!literal)]);
            for side in [literal, !literal] {
                sink.add_clause(&[!shadow(side), condition]);
            }
            if literal.boolean() < visible {
                sink.add_clause(&[!shadow(literal), literal]);
                sink.add_clause(&[!shadow(!literal), !literal]);
            } else {
                sink.add_clause(&[!shadow(literal), !shadow(!literal)]);
            }
        }
        for clause in self.clauses.iter().chain(domains.clauses.iter()) {
            if clause.is_empty() {
                sink.add_clause(&[!condition]);
            }
            let shadows: Vec<Literal> = clause.iter().copied().map(shadow).collect();
            let others = all_but_each(&shadows, &mut sink);
            for (&literal, mut rule) in clause.iter().zip(others) {
                rule.push(!shadow(!literal));
                sink.add_clause(&rule);
            }
        }
        self.with_condition(Strength::Gac, sink)
    }

    /// The prime implicates, by resolving on one Boolean after another (Tison, 1967), less those of
    /// the domains. `None` if that is slow, or they have more than `most_literals`.
    fn primes(&self, most_literals: usize) -> Option<Clauses> {
        let visible = self.layout.visible();
        if self.hidden > 0 || visible > u64::BITS / 2 {
            return None;
        }
        // A clause is a set of literal codes.
        let set_of = |clause: &[Literal]| clause.iter().fold(0u64, |set, literal| set | 1 << literal.code());
        let mut domains = Collector::new(visible);
        DomainEncoding::Pairwise.write(&self.layout, &mut domains);
        let (mut primes, mut steps_left) = (Vec::<u64>::new(), steps::RESOLVING);
        let mut insert = |new: u64, primes: &mut Vec<u64>| {
            steps_left = steps_left.checked_sub(1 + primes.len() as u64 / 16)?;
            let is_tautology = new & (new >> 1) & (u64::MAX / 3) != 0;
            if !is_tautology && primes.iter().all(|&old| old & !new != 0) {
                primes.retain(|&old| new & !old != 0);
                primes.push(new);
            }
            Some(())
        };
        for clause in self.clauses.iter().chain(domains.clauses.iter()) {
            insert(set_of(clause), &mut primes)?;
        }
        for boolean in 0..visible {
            let [positive, negative] = [1u64, 2].map(|sign| {
                let bit = sign << (2 * boolean);
                Vec::from_iter(primes.iter().filter(|&&set| set & bit != 0).map(|set| set ^ bit))
            });
            for first in positive {
                negative.iter().try_for_each(|second| insert(first | second, &mut primes))?;
            }
        }
        let mut clauses = Clauses::default();
        for set in
            primes.into_iter().filter(|&set| domains.clauses.iter().all(|clause| set_of(clause) != set))
        {
            clauses.push((0..2 * visible).filter(|code| set >> code & 1 == 1).map(Literal::from_code));
        }
        (clauses.literals().len() + clauses.len() <= most_literals).then_some(clauses)
    }
}

/// For each of `literals`, a disjunction that is true exactly where one of the others is.
fn all_but_each(literals: &[Literal], sink: &mut Collector) -> Vec<Vec<Literal>> {
    if literals.len() <= MOST_SPELT_OUT {
        return (0..literals.len())
            .map(|place| [&literals[..place], &literals[place + 1..]].concat())
            .collect();
    }
    let mut others = vec![Vec::new(); literals.len()];
    for backwards in [false, true] {
        let place = |step: usize| if backwards { literals.len() - 1 - step } else { step };
        let mut passed = literals[place(0)];
        for step in 1..literals.len() {
            others[place(step)].push(passed);
            if step + 1 < literals.len() {
                let (next, either) = (literals[place(step)], sink.fresh());
                sink.add_clause(&[!either, passed, next]);
                sink.add_clause(&[either, !passed]);
                sink.add_clause(&[either, !next]);
                passed = either;
            }
        }
    }
    others
}
