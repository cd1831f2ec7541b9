//! Where encoders write their clauses.

use crate::{
    budget::{Budget, Deadline, Stop, Work},
    core::{Clauses, Collector, DomainEncoding, Encoded, Encoding, Layout, Literal, View, normalise},
};

/// The literals that one relation may have, whatever `--max-clauses` allows: a gigabyte of them.
pub(super) const MOST_LITERALS: usize = 1 << 28;

#[derive(Clone)]
pub(crate) struct Sink {
    layout: Layout,
    booleans: u32,
    clauses: Clauses,
    most_clauses: u64,
    most_literals: usize,
    clock: Budget,
    scratch: Vec<Literal>,
}

impl Sink {
    pub fn new(layout: Layout, most_clauses: u64, deadline: Deadline) -> Sink {
        let (booleans, clock) = (layout.visible(), deadline.budget(u64::MAX));
        Sink {
            layout,
            booleans,
            clauses: Clauses::default(),
            most_clauses,
            most_literals: MOST_LITERALS,
            clock,
            scratch: Vec::new(),
        }
    }

    /// Makes the sink give up once it holds more literals than this.
    pub fn limited_to(mut self, literals: usize) -> Sink {
        self.most_literals = self.most_literals.min(literals);
        self
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn view(&self, position: usize) -> View {
        self.layout.view(position)
    }

    pub fn clauses(&self) -> &Clauses {
        &self.clauses
    }

    pub fn literals(&self) -> usize {
        self.clauses.literals().len()
    }

    pub fn hidden(&self) -> u32 {
        self.booleans - self.layout.visible()
    }

    /// A new hidden Boolean.
    pub fn fresh(&mut self) -> Literal {
        Literal::next(&mut self.booleans)
    }

    /// A new hidden variable, with the clauses that give it exactly one value.
    pub fn fresh_variable(&mut self, size: u32) -> Work<View> {
        let view = View::new(self.booleans, size);
        let mut domain = Collector::new(self.booleans + View::width(size));
        if !view.is_bit() {
            let style = if size <= 7 { DomainEncoding::Pairwise } else { DomainEncoding::Order };
            style.exactly_one(&Vec::from_iter(view.literals()), &mut domain);
        }
        self.booleans = domain.booleans;
        domain.clauses.iter().for_each(|clause| self.clauses.push(clause.iter().copied()));
        self.check().map(|()| view)
    }

    /// Adds a clause, unless it is always true.
    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) -> Work<()> {
        self.scratch.clear();
        self.scratch.extend(clause);
        if normalise(&mut self.scratch) {
            self.clauses.push(self.scratch.iter().copied());
        }
        self.clock.spend(1 + self.scratch.len() / 4)?;
        self.check()
    }

    /// Takes sorted clauses, over the Booleans that it has, in place of its own.
    pub fn adopt(&mut self, clauses: Clauses) -> Work<()> {
        self.clauses = clauses;
        self.check()
    }

    /// Adds another relation's clauses with its positions at `views`, and new hidden Booleans.
    pub fn embed(&mut self, clauses: &Clauses, hidden: u32, views: &[View]) -> Work<()> {
        let literals_of = |view: View| View::own_values(view.size).map(move |value| view.literal(value));
        let mut images: Vec<Literal> = views.iter().copied().flat_map(literals_of).collect();
        images.extend((0..hidden).map(|_| self.fresh()));
        let image = |literal: &Literal| images[literal.boolean() as usize].signed(literal.is_positive());
        clauses.iter().try_for_each(|clause| self.add(clause.iter().map(image)))
    }

    fn check(&self) -> Work<()> {
        if self.clauses.len() as u64 > self.most_clauses || self.literals() > self.most_literals {
            Err(Stop::TooBig)
        } else {
            Ok(())
        }
    }

    /// The finished relation, without the hidden Booleans that no clause uses.
    pub fn finish(mut self, encoding: Encoding) -> Encoded {
        let visible = self.layout.visible();
        let mut used = vec![false; self.hidden() as usize];
        if !used.is_empty() {
            let hidden =
                self.clauses.literals().iter().filter_map(|literal| literal.boolean().checked_sub(visible));
            hidden.for_each(|hidden| used[hidden as usize] = true);
        }
        let mut hidden = 0;
        let mut number = |&used: &bool| {
            hidden += u32::from(used);
            visible + hidden.saturating_sub(1)
        };
        let numbers: Vec<u32> = used.iter().map(&mut number).collect();
        if hidden < self.hidden() {
            let renumber = |literal: &Literal| match literal.boolean().checked_sub(visible) {
                Some(hidden) => Literal::new(numbers[hidden as usize], literal.is_positive()),
                None => *literal,
            };
            self.clauses =
                self.clauses.iter().map(|clause| clause.iter().map(renumber).collect::<Vec<_>>()).collect();
        }
        Encoded {
            encoding,
            strength: encoding.strength(),
            is_least: false,
            layout: self.layout,
            hidden,
            clauses: self.clauses,
            table: None,
        }
    }
}
