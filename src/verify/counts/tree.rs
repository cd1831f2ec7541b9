//! The tree in which some clauses add up their positions. It is a guess, and the proofs hold on any tree.

use crate::{
    budget::{Budget, Work},
    core::{Layout, Literal},
    verify::formula::Formula,
};
use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;
use std::collections::BTreeSet;

/// A node of the tree. Its clauses are a formula of their own, so that propagating them costs only what they do.
pub(super) struct Adder {
    pub below: Below,
    /// The number of positions under it.
    pub size: usize,
    pub formula: Formula,
    /// The whole formula's number for each of its Booleans: a leaf's own, its parts' borders, and its clauses'.
    booleans: IndexSet<u32, FxBuildHasher>,
    /// Those of them that clauses above it name, in the whole formula's numbers.
    pub border: Vec<Literal>,
}

#[derive(Clone, Copy)]
pub(super) enum Below {
    Position(usize),
    Adders([usize; 2]),
}

impl Adder {
    pub fn local(&self, literal: Literal) -> Literal {
        let place = self.booleans.get_index_of(&literal.boolean()).expect("it has what is handed to it");
        Literal::new(place as u32, literal.is_positive())
    }

    pub fn locals(&self, literals: &[Literal]) -> Vec<Literal> {
        literals.iter().map(|&literal| self.local(literal)).collect()
    }

    pub fn whole(&self, literal: Literal) -> Literal {
        Literal::new(self.booleans[literal.boolean() as usize], literal.is_positive())
    }
}

/// An adder comes after those below it, and the last has every position. There is at least one.
pub(super) fn adders(whole: &Formula, budget: &mut Budget) -> Work<Vec<Adder>> {
    let (mut adders, mut mentions_left) = (Vec::<Adder>::new(), vec![0; whole.booleans() as usize]);
    whole.clauses.literals().iter().for_each(|literal| mentions_left[literal.boolean() as usize] += 1);
    for (below, clauses) in Forest::of(whole) {
        let (size, sizes, mut booleans) = match below {
            Below::Position(position) => (
                1,
                vec![whole.layout.sizes()[position]],
                IndexSet::from_iter(whole.layout.booleans(position)),
            ),
            Below::Adders(parts) => {
                let [left, right] = parts.map(|part| &adders[part]);
                (
                    left.size + right.size,
                    Vec::new(),
                    left.border.iter().chain(&right.border).map(|literal| literal.boolean()).collect(),
                )
            }
        };
        let mut formula = Formula::new(Layout::new(sizes));
        for clause in clauses {
            formula.clauses.push(whole.clauses.get(clause).iter().map(|literal| {
                mentions_left[literal.boolean() as usize] -= 1;
                Literal::new(booleans.insert_full(literal.boolean()).0 as u32, literal.is_positive())
            }));
        }
        budget.spend(100 * booleans.len())?;
        formula.hidden = booleans.len() as u32 - formula.layout.visible();
        let border = booleans.iter().filter(|&&boolean| mentions_left[boolean as usize] > 0);
        let border = border.map(|&boolean| Literal::positive(boolean)).collect();
        adders.push(Adder { below, size, formula, booleans, border });
    }
    Ok(adders)
}

/// Its members are the positions, and then the hidden Booleans.
struct Forest {
    /// Each with its clauses.
    adders: Vec<(Below, Vec<usize>)>,
    groups: UnionFind<usize>,
    /// For each group, its top adder, or the clauses that wait for it to get a position.
    tops: Vec<Result<usize, Vec<usize>>>,
}

impl Forest {
    /// Encoders write a sum's clauses after those of its parts, and number its Booleans after theirs. So
    /// each clause joins the parts that it names, and a hidden Boolean those that it is first made of.
    fn of(formula: &Formula) -> Vec<(Below, Vec<usize>)> {
        let (layout, members) = (&formula.layout, formula.layout.arity() + formula.hidden as usize);
        let mut forest = Forest {
            adders: (0..layout.arity()).map(|position| (Below::Position(position), Vec::new())).collect(),
            groups: UnionFind::new(members),
            tops: (0..members)
                .map(|member| if member < layout.arity() { Ok(member) } else { Err(Vec::new()) })
                .collect(),
        };
        let members_of = |clause: &[Literal]| {
            let member = |literal: &Literal| match literal.boolean().checked_sub(layout.visible()) {
                Some(hidden) => layout.arity() + hidden as usize,
                None => layout.position_of(literal.boolean()),
            };
            BTreeSet::from_iter(clause.iter().map(member))
        };
        let mut inputs = vec![BTreeSet::new(); members];
        for mut named in formula.clauses.iter().map(members_of) {
            if let Some(last) =
                named.pop_last().filter(|&last| last >= layout.arity() && inputs[last].len() < 2)
            {
                inputs[last].append(&mut named);
            }
        }
        for (index, named) in formula.clauses.iter().map(members_of).enumerate() {
            for &member in &named {
                std::mem::take(&mut inputs[member]).into_iter().for_each(|input| forest.join(input, member));
            }
            let first = named.first().copied().unwrap_or(0);
            named.into_iter().for_each(|member| forest.join(first, member));
            match &mut forest.tops[forest.groups.find_mut(first)] {
                Ok(adder) => forest.adders[*adder].1.push(index),
                Err(waiting) => waiting.push(index),
            }
        }
        (1..members).for_each(|member| forest.join(0, member));
        forest.adders
    }

    fn join(&mut self, first: usize, second: usize) {
        let groups = [first, second].map(|member| self.groups.find_mut(member));
        if !self.groups.union(first, second) {
            return;
        }
        let top = match groups.map(|group| std::mem::replace(&mut self.tops[group], Err(Vec::new()))) {
            [Ok(left), Ok(right)] => {
                self.adders.push((Below::Adders([left, right]), Vec::new()));
                Ok(self.adders.len() - 1)
            }
            [Ok(adder), Err(waiting)] | [Err(waiting), Ok(adder)] => {
                self.adders[adder].1.extend(waiting);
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
