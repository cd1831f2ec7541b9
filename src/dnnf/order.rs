//! Ranks the positions for branching, so that parts fall apart early and meet again in the cache
//! (Korhonen and Järvisalo, "Integrating Tree Decompositions into Decision Heuristics of Propositional
//! Model Counters").
//!
//! The first vertices are the positions. The others stand for hidden Booleans and long clauses, which
//! carry state from one position to the next.

use super::{
    decomposition::{BIT, Decomposition, Interactions},
    residue::Residue,
    shares::LONGEST_WHOLE_CLAUSE,
};
use crate::{
    budget::{Budget, Work},
    bundle::Bundle,
    core::Literal,
    steps,
};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

/// A constraint with hidden Booleans on more variables is taken apart, where a shorter one joins all of its own.
pub(super) const LARGEST_CLIQUE: usize = 12;
const UNRANKED: u32 = u32::MAX;

/// The bags are ranked from 1 in the order of a walk down a tree, whose root 0 joins the decomposition's
/// own trees. A *branch* is a subtree that the walk comes back from, to go on in another.
pub(super) struct Ranks {
    /// That of the first bag that holds each. The least goes first.
    pub of_positions: Vec<u32>,
    parents: Vec<u32>,
    branches: Vec<u32>,
}

impl Ranks {
    /// Where the innermost branch that holds a bag starts.
    pub fn branch_of(&self, rank: u32) -> u32 {
        self.branches[rank as usize]
    }

    pub fn branch_above(&self, branch: u32) -> u32 {
        self.branch_of(self.parents[branch as usize])
    }
}

pub(super) fn ranks(bundle: &Bundle, residue: &Residue, budget: &mut Budget) -> Work<Ranks> {
    let leaders = leaders(bundle, residue);
    let mut graph = interactions(bundle, residue, &leaders);
    let tree = budget.within(steps::DECOMPOSITION, |budget| graph.decompose(budget))?;
    let mut ranking = Ranking {
        ranks: vec![UNRANKED; graph.weights.len()],
        is_done: vec![false; tree.bags.len()],
        sizes: vec![0; tree.bags.len()],
        tree: &tree,
        weights: &graph.weights,
        positions: leaders.len() as u32,
        parents: vec![0],
    };
    (0..tree.bags.len()).rev().for_each(|bag| ranking.rank_tree(bag));
    let (parents, mut last_children) = (ranking.parents, vec![0; tree.bags.len() + 1]);
    (0..).zip(&parents).for_each(|(rank, &parent)| last_children[parent as usize] = rank);
    let mut branches = vec![0];
    for (rank, &parent) in (0..).zip(&parents).skip(1) {
        branches.push(if last_children[parent as usize] == rank { branches[parent as usize] } else { rank });
    }
    Ok(Ranks {
        of_positions: leaders.iter().map(|&leader| ranking.ranks[leader as usize]).collect(),
        parents,
        branches,
    })
}

/// For each position, one that stands for all that are equal to it or to its negation.
fn leaders(bundle: &Bundle, residue: &Residue) -> Vec<u32> {
    let (layout, mut classes) = (&bundle.layout, UnionFind::new(bundle.layout.arity()));
    for pair in residue.pairs.iter().filter(|pair| pair[1].boolean() < layout.visible()) {
        let [a, b] = pair.map(|literal| residue.owners[literal.boolean() as usize]);
        if [a, b].iter().all(|&position| layout.view(position as usize).is_bit())
            && residue.pairs.binary_search(&pair.map(|literal| !literal)).is_ok()
        {
            classes.union(a, b);
        }
    }
    classes.into_labeling()
}

fn interactions(bundle: &Bundle, residue: &Residue, leaders: &[u32]) -> Interactions {
    let (layout, mut graph) = (&bundle.layout, Interactions::default());
    let bits = |states: u32| (f64::from(states).log2() * BIT as f64) as u64;
    layout.sizes().iter().for_each(|&size| _ = graph.add_vertex(bits(size)));
    let (visible, owner) = (layout.visible(), |literal: &Literal| residue.owners[literal.boolean() as usize]);
    let mut vertices = Vec::from_iter(
        residue.owners[..visible as usize].iter().map(|&position| Some(leaders[position as usize])),
    );
    vertices.resize(residue.owners.len(), None);

    // The hidden Booleans of a long constraint are grouped by the first position that they meet.
    let is_short = |constraint: u32| {
        let posted = &bundle.parts.constraints[constraint as usize];
        posted.reads.is_none() && posted.scope.len() <= LARGEST_CLIQUE
    };
    let (mut groups, mut scopes) = (FxHashMap::default(), FxHashMap::<u32, Vec<u32>>::default());
    for clause in residue.clauses() {
        let (seen, hidden) = clause.split_at(clause.partition_point(|literal| literal.boolean() < visible));
        let Some(first) = seen.first() else { continue };
        for literal in hidden {
            if is_short(owner(literal)) {
                let scope = scopes.entry(owner(literal)).or_default();
                for leader in seen.iter().map(|visible_literal| leaders[owner(visible_literal) as usize]) {
                    scope.extend((!scope.contains(&leader)).then_some(leader));
                }
                break;
            }
            vertices[literal.boolean() as usize].get_or_insert_with(|| {
                let (group, size) =
                    groups.entry((owner(literal), owner(first))).or_insert_with(|| (graph.add_vertex(0), 1));
                *size += 1;
                graph.weights[*group as usize] = bits(*size);
                *group
            });
        }
    }
    scopes.values().for_each(|scope| graph.add_clique(scope));

    let mut members = Vec::new();
    for clause in residue.clauses() {
        members.clear();
        for literal in
            clause.iter().filter(|&literal| literal.boolean() < visible || !is_short(owner(literal)))
        {
            members.push(*vertices[literal.boolean() as usize].get_or_insert_with(|| graph.add_vertex(BIT)));
        }
        members.sort_unstable();
        members.dedup();
        if members.len() <= LONGEST_WHOLE_CLAUSE {
            graph.add_clique(&members);
        } else {
            let is_satisfied = graph.add_vertex(BIT);
            members.iter().for_each(|&member| graph.add_edge(member, is_satisfied));
        }
    }
    graph
}

struct Ranking<'a> {
    tree: &'a Decomposition,
    weights: &'a [u64],
    positions: u32,
    ranks: Vec<u32>,
    /// By rank.
    parents: Vec<u32>,
    /// By bag. A size is that of the subtree below it, as of the last survey.
    is_done: Vec<bool>,
    sizes: Vec<usize>,
}

impl Ranking<'_> {
    fn open_neighbours(&self, bag: usize) -> impl Iterator<Item = usize> + '_ {
        self.tree.neighbours[bag].iter().copied().filter(|&neighbour| !self.is_done[neighbour])
    }

    /// The bags still open that `root` reaches, nearest first. Sets their sizes.
    fn survey(&mut self, root: usize) -> Vec<usize> {
        let (mut reached, mut next) = (vec![(root, root)], 0);
        while let Some(&(bag, parent)) = reached.get(next) {
            self.sizes[bag] = 1;
            reached.extend(
                self.open_neighbours(bag).filter(|&neighbour| neighbour != parent).map(|child| (child, bag)),
            );
            next += 1;
        }
        reached[1..].iter().rev().for_each(|&(bag, parent)| self.sizes[parent] += self.sizes[bag]);
        reached.into_iter().map(|(bag, _)| bag).collect()
    }

    fn rank_bag(&mut self, bag: usize, parent: u32) -> u32 {
        let rank = self.parents.len() as u32;
        for &vertex in &self.tree.bags[bag] {
            self.ranks[vertex as usize] = self.ranks[vertex as usize].min(rank);
        }
        self.is_done[bag] = true;
        self.parents.push(parent);
        rank
    }

    /// Small subtrees come off the stack before large ones, so that few are half done at a time.
    fn descend(&mut self, bag: usize, parent: u32, pending: &mut Vec<(usize, u32)>) {
        let (rank, first) = (self.rank_bag(bag, parent), pending.len());
        pending.extend(self.open_neighbours(bag).map(|child| (child, rank)));
        pending[first..].sort_by_key(|&(child, _)| std::cmp::Reverse(self.sizes[child]));
    }

    /// Halving a long tree at its centre spares reading all of it at each bag. But each half is then
    /// compiled for every value of that centre, and one that cannot be branched on halves nothing.
    fn rank_tree(&mut self, start: usize) {
        let mut pending = Vec::from_iter((!self.is_done[start]).then_some((start, 0)));
        while let Some((entry, parent)) = pending.pop() {
            let (bags, is_whole) = (self.survey(entry), parent == 0);
            let centre =
                *bags.iter().rfind(|&&bag| 2 * self.sizes[bag] > bags.len()).expect("the entry is one");
            let (mut branchable, mut other) = (0, 0);
            for &vertex in &self.tree.bags[centre] {
                *(if vertex < self.positions { &mut branchable } else { &mut other }) +=
                    self.weights[vertex as usize];
            }
            let is_long = other == 0 && u64::from(bags.len().ilog2()) * BIT > branchable + 2 * BIT;
            if is_long || (is_whole && other < branchable) {
                self.survey(centre);
                self.descend(centre, parent, &mut pending);
                continue;
            }
            let farthest = if is_whole { self.survey(centre).pop() } else { None };
            let mut sweep = vec![(farthest.unwrap_or(entry), parent)];
            self.survey(sweep[0].0);
            while let Some((bag, parent)) = sweep.pop() {
                self.descend(bag, parent, &mut sweep);
            }
        }
    }
}
