//! Turns blocks of gates into relations. A definition that only one block uses becomes part of it.

use super::Gates;
use crate::core::{Clauses, Encoded, Encoding, Layout, Literal, Strength};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockRole {
    /// The caller's constraint with this number.
    Constraint(usize),
    /// It gives its Booleans exactly one value whatever those that it reads are.
    Definition,
    /// The order or the digits of the variable with this number.
    Order(u32),
    Digits(u32),
}

pub(super) struct ClauseBlock {
    pub role: BlockRole,
    pub technique: Encoding,
    pub clauses: Clauses,
}

impl ClauseBlock {
    /// A mixture goes by its weakest part.
    pub fn absorb_technique(&mut self, technique: Encoding) {
        let rank = |ranked| [Encoding::Network, Encoding::Binary].iter().position(|&known| known == ranked);
        if rank(technique) > rank(self.technique) {
            self.technique = technique;
        }
    }
}

/// A relation with a bit for each Boolean that it reads.
pub(crate) struct Finished {
    pub role: BlockRole,
    /// In the gates' numbers, as is `hidden`.
    pub reads: Vec<u32>,
    pub hidden: Vec<u32>,
    pub relation: Encoded,
}

const UNUSED: u32 = u32::MAX;

fn relation(technique: Encoding, layout: Layout, hidden: usize, clauses: Clauses) -> Encoded {
    let (strength, hidden) = (Strength::Partial, hidden as u32);
    Encoded { encoding: technique, strength, is_least: false, layout, hidden, clauses, table: None }
}

/// The clauses of `blocks` with each Boolean renumbered.
fn renumbered(blocks: &[&ClauseBlock], number: impl Fn(u32) -> u32) -> Clauses {
    let (mut clauses, mut image) = (Clauses::default(), Vec::new());
    for clause in blocks.iter().flat_map(|block| block.clauses.iter()) {
        image.extend(
            clause.iter().map(|literal| Literal::new(number(literal.boolean()), literal.is_positive())),
        );
        image.sort_unstable();
        clauses.push(image.drain(..));
    }
    clauses
}

fn technique(blocks: &[&ClauseBlock]) -> Encoding {
    let mut whole =
        ClauseBlock { role: BlockRole::Definition, technique: Encoding::Order, clauses: Clauses::default() };
    blocks.iter().for_each(|block| whole.absorb_technique(block.technique));
    whole.technique
}

impl Gates {
    /// All blocks as one relation, where the Booleans given are those of `layout`.
    pub fn flattened(&self, layout: Layout) -> Encoded {
        let (blocks, mut numbers) = (Vec::from_iter(&self.blocks), vec![UNUSED; self.owners.len()]);
        let hidden = |literal: &Literal| literal.boolean().checked_sub(self.given);
        let used = blocks.iter().flat_map(|block| block.clauses.literals()).filter_map(hidden);
        used.for_each(|hidden| numbers[hidden as usize] = 0);
        let used = numbers.iter_mut().filter(|number| **number != UNUSED);
        let count = used.zip(self.given..).map(|(number, next)| *number = next).count();
        let number =
            |boolean: u32| boolean.checked_sub(self.given).map_or(boolean, |at| numbers[at as usize]);
        relation(technique(&blocks), layout, count, renumbered(&blocks, number))
    }

    fn owner(&self, literal: &Literal) -> Option<usize> {
        self.owners.get(literal.boolean().checked_sub(self.given)? as usize).map(|&owner| owner as usize)
    }

    /// For each block, the one that it becomes part of. The Booleans of `lent` are read from outside.
    fn homes(&self, lent: &[Literal]) -> Vec<u32> {
        let stays = |(block, written): (u32, &ClauseBlock)| {
            if written.role == BlockRole::Definition { UNUSED } else { block }
        };
        let mut homes = Vec::from_iter((0..).zip(&self.blocks).map(stays));
        lent.iter().filter_map(|literal| self.owner(literal)).for_each(|block| homes[block] = block as u32);
        // A block ends after all that it reads, so its users are settled first.
        for &block in self.closed.iter().rev() {
            let home = homes[block as usize];
            let literals = if home == UNUSED { &[] } else { self.blocks[block as usize].clauses.literals() };
            for read in literals.iter().filter_map(|literal| self.owner(literal)) {
                homes[read] = if [UNUSED, home].contains(&homes[read]) { home } else { read as u32 };
            }
        }
        homes
    }

    /// The blocks that stay apart, in the order in which they ended.
    pub fn finish(self, lent: &[Literal]) -> Vec<Finished> {
        let homes = self.homes(lent);
        let (mut members, mut hidden) = (vec![Vec::new(); homes.len()], vec![Vec::new(); homes.len()]);
        for &block in self.closed.iter().filter(|&&block| homes[block as usize] != UNUSED) {
            members[homes[block as usize] as usize].push(&self.blocks[block as usize]);
        }
        for (boolean, &owner) in (self.given..).zip(&self.owners) {
            hidden
                .get_mut(homes[owner as usize] as usize)
                .into_iter()
                .for_each(|booleans| booleans.push(boolean));
        }
        // One more than each Boolean's number in the block at hand, or 0.
        let mut numbers = vec![0; self.booleans() as usize];
        let finish = |&block: &u32| {
            let (blocks, hidden) = (&members[block as usize], std::mem::take(&mut hidden[block as usize]));
            hidden.iter().for_each(|&boolean| numbers[boolean as usize] = 1);
            let mentioned =
                blocks.iter().flat_map(|block| block.clauses.literals()).map(|literal| literal.boolean());
            let is_new = |&boolean: &u32| std::mem::replace(&mut numbers[boolean as usize], 1) == 0;
            let mut reads = Vec::from_iter(mentioned.filter(is_new));
            reads.sort_unstable();
            reads
                .iter()
                .chain(&hidden)
                .zip(1..)
                .for_each(|(&boolean, next)| numbers[boolean as usize] = next);
            let clauses = renumbered(blocks, |boolean| numbers[boolean as usize] - 1);
            reads.iter().chain(&hidden).for_each(|&boolean| numbers[boolean as usize] = 0);
            let relation =
                relation(technique(blocks), Layout::new(vec![2; reads.len()]), hidden.len(), clauses);
            Finished { role: self.blocks[block as usize].role, reads, hidden, relation }
        };
        self.closed.iter().filter(|&&block| homes[block as usize] == block).map(finish).collect()
    }
}
