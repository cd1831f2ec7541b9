//! Splits what an assignment leaves of a part into parts that share no Boolean.

use super::{
    key::{self, KeyWriter, PartKey},
    purity::Purifier,
    residue::Residue,
};
use crate::{
    budget::Work,
    bundle::Bundle,
    core::{Clauses, Id, Literal, Strength},
    runtime::Kernel,
};
use std::cmp::Reverse;

/// What one split knows of a Boolean. The first unset one of a position speaks for it.
#[derive(Clone, Copy, Default)]
struct Mark {
    /// The last split in which it was unset and mattered.
    split: u32,
    speaker: u32,
    /// In a union-find forest of speakers. petgraph's can only be reset whole, and a split must cost no
    /// more than its own Booleans.
    parent: u32,
    /// For a speaker: the values left, the open clauses that name them, and its part.
    values: u32,
    links: u32,
    part: u32,
}

/// What a decision is about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pivot {
    Position(u32),
    /// By its place among the shares.
    Share(u32),
}

#[derive(Default)]
pub(super) struct Component {
    pub key: KeyWriter,
    /// Where to branch: at the earliest turn, and then where most clauses meet fewest values.
    best: Option<(u64, Reverse<u64>, Pivot)>,
}

impl Component {
    /// `None` if it has only hidden Booleans.
    pub fn pivot(&self) -> Option<Pivot> {
        self.best.map(|best| best.2)
    }
}

pub(super) struct PartSplitter<'b> {
    bundle: &'b Bundle,
    owners: Vec<u32>,
    long: Clauses,
    /// For each Boolean, the later ones with which it shares a clause of two.
    partners: Clauses,
    /// Of the positions, and then of the shares.
    turns: Vec<u64>,
    purifier: Purifier,
    split: u32,
    marks: Vec<Mark>,
    /// For each position, the last split that left it open. For each constraint, the last that asked
    /// whether it is entailed, and the answer.
    open_in: Vec<u32>,
    entailed: Vec<(u32, bool)>,
    numbers: Vec<u32>,
    unset: Vec<u32>,
    /// Each open clause, with one of its speakers.
    open: Vec<(u32, u32)>,
    speakers: Vec<u32>,
    pieces: Vec<Component>,
    piece_count: usize,
    /// The values taken, and the positions that no clause names.
    pub leaves: Vec<Literal>,
    pub free: Vec<usize>,
}

impl<'b> PartSplitter<'b> {
    /// Also returns the key of the whole.
    pub fn new(bundle: &'b Bundle, residue: Residue, turns: Vec<u64>) -> (PartSplitter<'b>, PartKey) {
        let (booleans, mut whole) = (residue.end(), KeyWriter::default());
        let purifier = Purifier::new(bundle, &residue);
        let clauses = (booleans..).take(residue.long.len());
        residue.booleans.into_iter().chain(clauses).for_each(|number| whole.push(number));
        let (mut partners, mut rest) = (Clauses::default(), &residue.pairs[..]);
        for boolean in 0..booleans {
            let pairs;
            (pairs, rest) =
                rest.split_at(rest.iter().take_while(|pair| pair[0].boolean() == boolean).count());
            partners.push(pairs.iter().map(|pair| pair[1]));
        }
        let splitter = PartSplitter {
            bundle,
            owners: residue.owners,
            long: residue.long,
            partners,
            turns,
            purifier,
            split: 0,
            marks: vec![Mark::default(); booleans as usize],
            open_in: vec![0; bundle.layout.arity()],
            entailed: vec![(0, false); bundle.parts.constraints.len()],
            numbers: Vec::new(),
            unset: Vec::new(),
            open: Vec::new(),
            speakers: Vec::new(),
            pieces: Vec::new(),
            piece_count: 0,
            leaves: Vec::new(),
            free: Vec::new(),
        };
        (splitter, whole.finish().into())
    }

    /// The parts of the last split.
    pub fn pieces(&mut self) -> &mut [Component] {
        &mut self.pieces[..self.piece_count]
    }

    /// The position of a visible Boolean.
    pub fn position_of(&self, boolean: u32) -> Option<usize> {
        (boolean < self.bundle.layout.visible()).then(|| self.owners[boolean as usize] as usize)
    }

    /// Returns the Booleans and literals that it read.
    pub fn split(&mut self, key: &[u8], kernel: &mut Kernel) -> Work<usize> {
        if self.split == u32::MAX {
            self.marks.fill(Mark::default());
            self.open_in.fill(0);
            self.entailed.fill((0, false));
            self.split = 0;
        }
        self.split += 1;
        let (mut numbers, booleans) = (std::mem::take(&mut self.numbers), self.marks.len() as u32);
        numbers.clear();
        key::read(key, u32::MAX, &mut numbers);
        let (part_booleans, clauses) = numbers.split_at(numbers.partition_point(|&number| number < booleans));
        let hidden = &part_booleans
            [part_booleans.partition_point(|&boolean| boolean < self.bundle.layout.visible())..];
        let mut work = numbers.len() + self.purifier.purify(hidden, kernel)?;
        self.sort_out(part_booleans, kernel);
        work += self.link_pairs();
        self.open.clear();
        for &number in clauses {
            work += self.link_clause(number, kernel);
        }
        self.gather();
        self.numbers = numbers;
        Ok(work)
    }

    fn sort_out(&mut self, booleans: &[u32], kernel: &Kernel) {
        let (layout, trail) = (&self.bundle.layout, &kernel.trail);
        self.unset.clear();
        self.leaves.clear();
        let mut speaker = 0;
        for &boolean in booleans {
            let (literal, position) = (Literal::positive(boolean), self.position_of(boolean));
            let is_bit = || position.is_some_and(|position| layout.view(position).is_bit());
            if !trail.is_unset(literal) {
                let is_true = trail.is_true(literal);
                self.leaves
                    .extend((is_true && position.is_some() || is_bit()).then_some(literal.signed(is_true)));
                continue;
            }
            match position {
                Some(position)
                    if std::mem::replace(&mut self.open_in[position], self.split) == self.split => {}
                None if self
                    .owners
                    .get(boolean as usize)
                    .copied()
                    .is_some_and(|owner| self.is_entailed(owner)) =>
                {
                    continue;
                }
                _ => speaker = boolean,
            }
            let values = u32::from(is_bit() || position.is_none());
            self.marks[boolean as usize] =
                Mark { split: self.split, speaker, parent: speaker, values, links: 0, part: 0 };
            self.marks[speaker as usize].values += 1;
            self.unset.push(boolean);
        }
    }

    /// Under GAC, every value of a constraint's last open variable is allowed. Its hidden Booleans would
    /// only tell equal parts apart.
    fn is_entailed(&mut self, constraint: u32) -> bool {
        if self.entailed[constraint as usize].0 != self.split {
            let posted = &self.bundle.parts.constraints[constraint as usize];
            let is_entailed = posted.reads.is_none()
                && self.bundle.relation_of(Id::from_number(constraint)).strength == Strength::Gac
                && posted
                    .scope
                    .iter()
                    .filter(|variable| self.open_in[variable.index()] == self.split)
                    .nth(1)
                    .is_none();
            self.entailed[constraint as usize] = (self.split, is_entailed);
        }
        self.entailed[constraint as usize].1
    }

    fn link_pairs(&mut self) -> usize {
        let mut work = 0;
        for &boolean in &self.unset {
            let (speaker, partners) =
                (self.marks[boolean as usize].speaker, self.partners.get(boolean as usize));
            for partner in partners {
                let partner = self.marks[partner.boolean() as usize];
                if partner.split == self.split {
                    link(&mut self.marks, &[speaker, partner.speaker]);
                }
            }
            work += partners.len();
        }
        work
    }

    /// A clause also holds if it names every value that some position has left.
    fn link_clause(&mut self, number: u32, kernel: &Kernel) -> usize {
        let (clause, mut named) = (self.long.get(number as usize - self.marks.len()), 0);
        self.speakers.clear();
        for &literal in clause.iter().filter(|&&literal| !kernel.trail.is_false(literal)) {
            // It is true, or its constraint is entailed.
            let Mark { split, speaker, .. } = self.marks[literal.boolean() as usize];
            if split != self.split {
                return clause.len();
            }
            if self.speakers.last() != Some(&speaker) {
                self.speakers.push(speaker);
                named = 0;
            }
            named += u32::from(literal.is_positive());
            if named == self.marks[speaker as usize].values {
                return clause.len();
            }
        }
        link(&mut self.marks, &self.speakers);
        self.open.push((number, self.speakers[0]));
        clause.len()
    }

    fn gather(&mut self) {
        self.free.clear();
        self.piece_count = 0;
        for &boolean in &self.unset {
            let (speaker, position) = (self.marks[boolean as usize].speaker, self.position_of(boolean));
            let (Mark { values, links, .. }, position) =
                (self.marks[speaker as usize], position.filter(|_| speaker == boolean));
            if links == 0 {
                self.free.extend(position);
                continue;
            }
            // A root is its part's least Boolean, so it comes first.
            let root = root(&mut self.marks, speaker);
            if root == boolean {
                self.marks[root as usize].part = self.piece_count as u32;
                self.piece_count += 1;
                self.pieces.resize_with(self.pieces.len().max(self.piece_count), Component::default);
                self.pieces[self.piece_count - 1].key.clear();
                self.pieces[self.piece_count - 1].best = None;
            }
            let part = self.marks[root as usize].part;
            self.marks[speaker as usize].part = part;
            let piece = &mut self.pieces[part as usize];
            piece.key.push(boolean);
            let share = boolean.checked_sub(self.owners.len() as u32).filter(|_| piece.best.is_some());
            let (turn, pivot) = match (position, share) {
                (Some(position), _) => (position, Pivot::Position(position as u32)),
                (_, Some(share)) => (self.open_in.len() + share as usize, Pivot::Share(share)),
                _ => continue,
            };
            let candidate =
                (self.turns[turn], Reverse((u64::from(links) << 20) / u64::from(values).pow(2)), pivot);
            piece.best = Some(piece.best.map_or(candidate, |best| best.min(candidate)));
        }
        for &(number, speaker) in &self.open {
            self.pieces[self.marks[speaker as usize].part as usize].key.push(number);
        }
    }
}

#[inline]
fn root(marks: &mut [Mark], mut speaker: u32) -> u32 {
    while marks[speaker as usize].parent != speaker {
        let grandparent = marks[marks[speaker as usize].parent as usize].parent;
        marks[speaker as usize].parent = grandparent;
        speaker = grandparent;
    }
    speaker
}

#[inline]
fn link(marks: &mut [Mark], speakers: &[u32]) {
    let mut least = root(marks, speakers[0]);
    for &speaker in speakers {
        marks[speaker as usize].links += 1;
        let speaker_root = root(marks, speaker);
        marks[speaker_root.max(least) as usize].parent = speaker_root.min(least);
        least = least.min(speaker_root);
    }
}
