//! The tree in which some clauses add up their positions. It is a guess, and the proofs hold on any tree.

use crate::{
    core::{Layout, Literal},
    verify::formula::Formula,
};
use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

pub(super) struct Adder {
    pub below: Below,
    /// The number of positions under it.
    pub size: usize,
    pub clauses: Vec<usize>,
}

impl Adder {
    pub fn parts(&self) -> &[usize] {
        match &self.below {
            Below::Position(_) => &[],
            Below::Adders(parts) => parts,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Below {
    Position(usize),
    Adders([usize; 2]),
}

/// Encoders write a sum's clauses after those of its parts, so each clause joins the parts that it names.
/// An adder comes after those below it, and the last has every position. There is at least one.
pub(super) fn adders(formula: &Formula) -> Vec<Adder> {
    let layout = &formula.layout;
    let leaf = |position| Adder { below: Below::Position(position), size: 1, clauses: Vec::new() };
    let mut forest = Forest {
        adders: (0..layout.arity()).map(leaf).collect(),
        groups: UnionFind::new(layout.arity() + formula.hidden as usize),
        tops: (0..layout.arity()).map(Ok).chain((0..formula.hidden).map(|_| Err(Vec::new()))).collect(),
    };
    let member = |literal: &Literal| match literal.boolean().checked_sub(layout.visible()) {
        Some(hidden) => layout.arity() + hidden as usize,
        None => layout.position_of(literal.boolean()),
    };
    for (index, clause) in formula.clauses.iter().enumerate() {
        let first = clause.first().map_or(0, member);
        clause.iter().for_each(|literal| forest.join(first, member(literal)));
        match &mut forest.tops[forest.groups.find_mut(first)] {
            Ok(adder) => forest.adders[*adder].clauses.push(index),
            Err(waiting) => waiting.push(index),
        }
    }
    (1..forest.tops.len()).for_each(|member| forest.join(0, member));
    forest.adders
}

/// Its members are the positions, and then the hidden Booleans.
struct Forest {
    adders: Vec<Adder>,
    groups: UnionFind<usize>,
    /// For each group, its top adder, or the clauses that wait for it to get a position.
    tops: Vec<Result<usize, Vec<usize>>>,
}

impl Forest {
    fn join(&mut self, first: usize, second: usize) {
        let groups = [first, second].map(|member| self.groups.find_mut(member));
        if !self.groups.union(first, second) {
            return;
        }
        let top = match groups.map(|group| std::mem::replace(&mut self.tops[group], Err(Vec::new()))) {
            [Ok(left), Ok(right)] => {
                let size = self.adders[left].size + self.adders[right].size;
                self.adders.push(Adder { below: Below::Adders([left, right]), size, clauses: Vec::new() });
                Ok(self.adders.len() - 1)
            }
            [Ok(adder), Err(waiting)] | [Err(waiting), Ok(adder)] => {
                self.adders[adder].clauses.extend(waiting);
                Ok(adder)
            }
            [Err(mut waiting), Err(mut more)] => {
                if waiting.len() < more.len() {
                    std::mem::swap(&mut waiting, &mut more);
                }
                waiting.extend(more);
                Err(waiting)
            }
        };
        self.tops[self.groups.find_mut(first)] = top;
    }
}

/// One adder's clauses as a formula of their own, so that propagation costs only what they do.
pub(super) struct Excerpted {
    pub formula: Formula,
    /// The whole formula's number for each of its Booleans.
    pub booleans: IndexSet<u32, FxBuildHasher>,
}

impl Excerpted {
    /// It also has the Booleans of a leaf's position, and those `handed_up` to it.
    pub fn new(
        whole: &Formula,
        below: Below,
        clauses: &[usize],
        handed_up: impl Iterator<Item = u32>,
    ) -> Excerpted {
        let (sizes, visible) = match below {
            Below::Position(position) => {
                (vec![whole.layout.sizes()[position]], whole.layout.booleans(position))
            }
            Below::Adders(_) => (Vec::new(), 0..0),
        };
        let named =
            clauses.iter().flat_map(|&clause| whole.clauses.get(clause)).map(|literal| literal.boolean());
        let booleans = IndexSet::from_iter(visible.chain(handed_up).chain(named));
        let mut excerpt = Excerpted { formula: Formula::new(Layout::new(sizes)), booleans };
        excerpt.formula.hidden = excerpt.booleans.len() as u32 - excerpt.formula.layout.visible();
        for &clause in clauses {
            let local =
                Vec::from_iter(whole.clauses.get(clause).iter().map(|&literal| excerpt.local(literal)));
            excerpt.formula.clauses.push(local);
        }
        excerpt
    }

    pub fn local(&self, literal: Literal) -> Literal {
        let place = self.booleans.get_index_of(&literal.boolean()).expect("it has what is handed to it");
        Literal::new(place as u32, literal.is_positive())
    }

    pub fn whole(&self, literal: Literal) -> Literal {
        Literal::new(self.booleans[literal.boolean() as usize], literal.is_positive())
    }
}

/// For each Boolean, the clauses that name it and that no adder so far has taken.
pub(super) struct Untaken(Vec<u32>);

impl Untaken {
    pub fn of(formula: &Formula) -> Untaken {
        let mut counts = vec![0; formula.booleans() as usize];
        formula.clauses.literals().iter().for_each(|literal| counts[literal.boolean() as usize] += 1);
        Untaken(counts)
    }

    pub fn take(&mut self, clause: &[Literal]) {
        clause.iter().for_each(|literal| self.0[literal.boolean() as usize] -= 1);
    }

    pub fn has(&self, boolean: u32) -> bool {
        self.0[boolean as usize] > 0
    }
}
