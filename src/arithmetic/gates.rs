//! Gates and clauses, written in blocks. A block is one constraint, or defines what several may use.

use super::blocks::{BlockRole, ClauseBlock};
use crate::{
    budget::{Budget, Deadline, Stop, Work},
    core::{Clauses, Encoding, Literal, normalise},
};

/// Stands for truth. It is in no clause.
pub(super) const TRUE: Literal = Literal::from_code(u32::MAX - 1);
pub(super) const FALSE: Literal = Literal::from_code(u32::MAX);
/// The literals of all blocks together: two gigabytes.
const MOST_LITERALS: u64 = 1 << 29;

pub(super) fn constant(truth: bool) -> Literal {
    TRUE.signed(truth)
}

pub(crate) struct Gates {
    /// The Booleans that were there before.
    pub(super) given: u32,
    /// The block of each later Boolean.
    pub(super) owners: Vec<u32>,
    pub(super) blocks: Vec<ClauseBlock>,
    /// The blocks being written, innermost last, and the others in the order in which they ended.
    open: Vec<u32>,
    pub(super) closed: Vec<u32>,
    most_clauses: u64,
    room: Budget,
    /// The first failure. After it no clause is kept, and loops that could be long ask `check`.
    stop: Option<Stop>,
    scratch: Vec<Literal>,
}

impl Gates {
    /// One block is open.
    pub fn new(given: u32, most_clauses: u64, deadline: Deadline) -> Gates {
        let (owners, blocks, open, closed, scratch) = Default::default();
        let room = deadline.budget(MOST_LITERALS);
        let mut gates =
            Gates { given, owners, blocks, open, closed, most_clauses, room, stop: None, scratch };
        gates.open(BlockRole::Definition);
        gates
    }

    pub fn open(&mut self, role: BlockRole) {
        self.open.push(self.blocks.len() as u32);
        self.blocks.push(ClauseBlock { role, technique: Encoding::Order, clauses: Clauses::default() });
    }

    pub fn close(&mut self) {
        self.closed.extend(self.open.pop());
    }

    fn block(&mut self) -> &mut ClauseBlock {
        &mut self.blocks[*self.open.last().expect("a block is open") as usize]
    }

    /// Records how the present block works.
    pub fn note(&mut self, technique: Encoding) {
        self.block().absorb_technique(technique);
    }

    pub fn booleans(&self) -> u32 {
        self.given + self.owners.len() as u32
    }

    pub fn check(&self) -> Work<()> {
        self.stop.clone().map_or(Ok(()), Err)
    }

    pub fn fresh(&mut self) -> Literal {
        self.owners.push(*self.open.last().expect("a block is open"));
        Literal::positive(self.booleans() - 1)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        let mut kept = std::mem::take(&mut self.scratch);
        kept.clear();
        kept.extend(clause.into_iter().filter(|&literal| literal != FALSE));
        if self.stop.is_none() && !kept.contains(&TRUE) && normalise(&mut kept) {
            self.block().clauses.push(kept.iter().copied());
            let is_full = self.block().clauses.len() as u64 > self.most_clauses;
            self.stop = self.room.spend(kept.len() + 1).err().or(is_full.then_some(Stop::TooBig));
        }
        self.scratch = kept;
    }

    /// Removes the clauses written so far to the outermost block.
    pub(super) fn take_clauses(&mut self) -> Clauses {
        std::mem::take(&mut self.blocks[0].clauses)
    }

    pub(super) fn and(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        let mut members = Vec::from_iter(literals.into_iter().filter(|&literal| literal != TRUE));
        if members.contains(&FALSE) || !normalise(&mut members) {
            return FALSE;
        }
        if members.len() <= 1 {
            return members.pop().unwrap_or(TRUE);
        }
        let all = self.fresh();
        members.iter().for_each(|&member| self.add([!all, member]));
        self.add(members.iter().map(|&member| !member).chain([all]));
        all
    }

    pub(super) fn or(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        !self.and(literals.into_iter().map(|literal| !literal))
    }

    pub(super) fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        self.choose(a, !b, b)
    }

    pub(super) fn choose(&mut self, test: Literal, then: Literal, otherwise: Literal) -> Literal {
        let given = |literal: Literal, known: Literal| match literal.boolean() == known.boolean() {
            true => constant(literal == known),
            false => literal,
        };
        match (test, given(then, test), given(otherwise, !test)) {
            (TRUE, ..) => then,
            (FALSE, ..) => otherwise,
            (_, then, otherwise) if then == otherwise => then,
            (_, then, FALSE) => self.and([test, then]),
            (_, then, TRUE) => self.or([!test, then]),
            (_, TRUE | FALSE, _) => self.choose(!test, otherwise, then),
            _ => {
                let chosen = self.fresh();
                for sign in [true, false] {
                    let [chosen, then, otherwise] =
                        [chosen, then, otherwise].map(|literal| literal.signed(sign));
                    self.add([!test, !then, chosen]);
                    self.add([test, !otherwise, chosen]);
                    self.add([!then, !otherwise, chosen]);
                }
                chosen
            }
        }
    }

    pub(super) fn majority(&mut self, mut three: [Literal; 3]) -> Literal {
        three.sort_unstable();
        match three {
            [a, b, TRUE] => self.or([a, b]),
            [a, b, FALSE] => self.and([a, b]),
            [a, b, c] | [c, a, b] if a.boolean() == b.boolean() => {
                if a == b {
                    a
                } else {
                    c
                }
            }
            [a, b, c] => {
                let most = self.fresh();
                for (x, y) in [(a, b), (a, c), (b, c)] {
                    self.add([!x, !y, most]);
                    self.add([x, y, !most]);
                }
                most
            }
        }
    }
}
