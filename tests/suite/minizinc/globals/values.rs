//! Fixed arguments, and the longer definitions of `meanings`.

use std::{collections::BTreeSet, ops::Deref};

pub const ABSENT: i64 = -9;

/// The values of an argument, row by row. A set has bit k for k - 1.
pub struct Argument {
    pub first: i64,
    pub width: usize,
    pub cells: Vec<i64>,
}

impl Deref for Argument {
    type Target = [i64];

    fn deref(&self) -> &[i64] {
        &self.cells
    }
}

impl Argument {
    fn entries(&self) -> impl Iterator<Item = (i64, i64)> {
        (self.first..).zip(self.iter().copied())
    }

    pub fn at(&self, index: i64) -> Option<i64> {
        self.get(usize::try_from(index - self.first).ok()?).copied()
    }

    pub fn all(&self, holds: impl Fn(i64, i64) -> bool) -> bool {
        self.entries().all(|(index, value)| holds(index, value))
    }

    pub fn sum(&self, term: impl Fn(i64, i64) -> i64) -> i64 {
        self.entries().map(|(index, value)| term(index, value)).sum()
    }

    pub fn count(&self, value: i64) -> i64 {
        self.sum(|_, cell| (cell == value).into())
    }

    pub fn present(&self) -> Vec<i64> {
        self.iter().copied().filter(|&cell| cell != ABSENT).collect()
    }

    /// Sets compare as these do.
    pub fn lists(&self) -> Vec<Vec<i64>> {
        self.iter().map(|&set| members(set).collect()).collect()
    }

    pub fn members(&self) -> Vec<i64> {
        self.lists().concat()
    }

    pub fn rows(&self) -> Vec<&[i64]> {
        self.chunks(self.width).collect()
    }

    pub fn columns(&self) -> Vec<Vec<i64>> {
        (0..self.width).map(|column| self.rows().iter().map(|row| row[column]).collect()).collect()
    }

    /// The indices by their values times `sign`, and then by themselves.
    pub fn order(&self, sign: i64) -> Vec<i64> {
        let sorted = BTreeSet::from_iter(self.entries().map(|(index, value)| (sign * value, index)));
        sorted.into_iter().map(|entry| entry.1).collect()
    }
}

pub fn has(set: i64, value: i64) -> bool {
    value >= -1 && set >> (value + 1) & 1 == 1
}

pub fn members(set: i64) -> impl Iterator<Item = i64> {
    (-1..8).filter(move |&value| has(set, value))
}

pub fn size(values: &[i64]) -> i64 {
    BTreeSet::from_iter(values).len() as i64
}

pub fn distinct(values: &[i64]) -> bool {
    size(values) == values.len() as i64
}

pub fn dot(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn pairs(count: usize, holds: impl Fn(usize, usize) -> bool) -> bool {
    (0..count).all(|j| (0..j).all(|i| holds(i, j)))
}

pub fn inverts(f: &Argument, g: &Argument) -> bool {
    f.all(|index, value| g.at(value) == Some(index))
}

pub fn counted(values: &[i64], cover: &[i64], least: &[i64], most: &[i64]) -> bool {
    let count = |k: usize| values.iter().filter(|&&value| value == cover[k]).count() as i64;
    (0..cover.len()).all(|k| (least[k]..=most[k]).contains(&count(k)))
}

pub fn closed(values: &[i64], cover: &[i64], least: &[i64], most: &[i64]) -> bool {
    counted(values, cover, least, most) && values.iter().all(|value| cover.contains(value))
}

pub fn written(a: &[Argument]) -> bool {
    let last = |index| a[1].iter().rposition(|&cell| cell == index);
    a[0].all(|index, old| a[3].at(index) == Some(last(index).map_or(old, |k| a[2][k])))
}

pub fn orbitope(a: &[Argument]) -> bool {
    let allowed = [0..=i64::MAX, 1..=1, 0..=1];
    a[0].rows().iter().all(|row| allowed[a[1][0] as usize].contains(&row.iter().sum()))
}

pub fn precedes(chain: &[i64], values: &[i64]) -> bool {
    let follows = |pair: &[i64], i: usize| values[i] != pair[1] || values[..i].contains(&pair[0]);
    chain.windows(2).all(|pair| (0..values.len()).all(|i| follows(pair, i)))
}

pub fn precedes_in_sets(chain: &[i64], sets: &[i64]) -> bool {
    let telling = |pair: &[i64]| sets.iter().find(|&&set| has(set, pair[0]) != has(set, pair[1]));
    chain.windows(2).all(|pair| telling(pair).is_none_or(|&set| has(set, pair[0])))
}

pub fn sliding(a: &[Argument]) -> bool {
    a[3].windows(a[2][0] as usize).all(|window| (a[0][0]..=a[1][0]).contains(&window.iter().sum()))
}

/// The cells that an accepted word passes, in a table of two states and two values from `least`.
pub fn run(a: &[Argument], least: i64) -> Option<Vec<usize>> {
    let (mut state, mut cells) = (a[2][0], Vec::new());
    for value in a[0].iter().map(|value| value - least) {
        cells.push((state > 0 && (0..2).contains(&value)).then_some((2 * state - 2 + value) as usize)?);
        state = a[1][*cells.last()?];
    }
    has(a[3][0], state).then_some(cells)
}

/// Which of the two paths of the diagram in `meanings` a word takes.
pub fn branch(a: &[Argument]) -> Option<usize> {
    (0..2).find(|&k| [&[0][..], &[1, 3]][k].contains(&a[0][0]) && has(a[k + 1][0], a[0][1]))
}

pub fn load(a: &[Argument], bin: i64) -> i64 {
    a[1].iter().zip(&*a[2]).filter(|item| *item.0 == bin).map(|item| item.1).sum()
}

pub fn cumulative(a: &[Argument]) -> bool {
    let runs = |i: usize, time: i64| a[0][i] != ABSENT && (a[0][i]..a[0][i] + a[1][i]).contains(&time);
    let used = |time| (0..a[0].len()).filter(|&i| runs(i, time)).map(|i| a[2][i]).sum::<i64>();
    a[0].iter().all(|&start| used(start) <= a[3][0])
}

pub fn apart(starts: &[i64], sizes: &[i64], i: usize, j: usize, is_strict: bool) -> bool {
    let is_before = |i: usize, j: usize| starts[i] + sizes[i] <= starts[j];
    is_before(i, j) || is_before(j, i) || !is_strict && sizes[i] * sizes[j] == 0
}

pub fn disjunctive(a: &[Argument], is_strict: bool) -> bool {
    let fit = |i: usize, j: usize| a[0][i].min(a[0][j]) == ABSENT || apart(&a[0], &a[1], i, j, is_strict);
    a[1].all(|_, duration| duration >= 0) && pairs(a[0].len(), fit)
}

pub fn spans(a: &[Argument]) -> bool {
    let ends =
        a[2].iter().zip(&*a[3]).filter(|task| *task.0 != ABSENT).map(|(start, duration)| start + duration);
    let whole = a[2].present().into_iter().min().zip(ends.max());
    (a[0][0], a[1][0]) == whole.map_or((ABSENT, 0), |(start, end)| (start, end - start))
}

/// The ends of objects on a line, if none overlap.
pub fn placed(a: &[Argument]) -> Option<(i64, i64)> {
    let shapes = a[3].iter().map(|&kind| kind as usize - 1);
    let (starts, sizes): (Vec<_>, Vec<_>) = shapes.zip(&*a[2]).map(|(k, x)| (x + a[1][k], a[0][k])).unzip();
    let ends = starts.iter().copied().min().zip(starts.iter().zip(&sizes).map(|(a, b)| a + b).max());
    ends.filter(|_| pairs(starts.len(), |i, j| apart(&starts, &sizes, i, j, true)))
}

pub fn one_cycle(next: &Argument, is_out: fn(i64, i64) -> bool) -> bool {
    let arcs = Vec::from_iter(next.entries().filter(|&(node, next)| !is_out(node, next)));
    let graph = Graph { nodes: arcs.iter().map(|arc| arc.0).collect(), edges: arcs.len(), arcs };
    graph.nodes.iter().all(|&node| graph.spans(node))
}

pub fn balanced(a: &[Argument], flow: &[i64]) -> bool {
    let sign = |node, arc: &[i64]| i64::from(arc[0] == node) - i64::from(arc[1] == node);
    a[1].all(|node, out| {
        out == a[0].chunks(2).zip(flow).map(|(arc, flow)| sign(node, arc) * flow).sum::<i64>()
    })
}

/// What is chosen of a graph. An undirected edge is two arcs.
pub struct Graph {
    pub nodes: BTreeSet<i64>,
    pub arcs: Vec<(i64, i64)>,
    edges: usize,
}

impl Graph {
    fn new(nodes: BTreeSet<i64>, from: &[i64], to: &[i64], chosen: &[i64], is_directed: bool) -> Graph {
        let edges = Vec::from_iter((0..chosen.len()).filter(|&e| chosen[e] == 1).map(|e| (from[e], to[e])));
        let back = edges.iter().filter(|_| !is_directed).map(|&(from, to)| (to, from));
        Graph { nodes, arcs: back.chain(edges.clone()).collect(), edges: edges.len() }
    }

    /// The nodes' flags are the argument at `place`, and the edges' are the next.
    pub fn unchecked(a: &[Argument], place: usize, is_directed: bool) -> Graph {
        let nodes = a[place].entries().filter(|entry| entry.1 == 1).map(|entry| entry.0).collect();
        Graph::new(nodes, &a[0], &a[1], &a[place + 1], is_directed)
    }

    /// The same, if both ends of each edge are chosen.
    pub fn of(a: &[Argument], place: usize, is_directed: bool) -> Option<Graph> {
        let graph = Graph::unchecked(a, place, is_directed);
        graph.arcs.iter().all(|(v, w)| graph.nodes.contains(v) && graph.nodes.contains(w)).then_some(graph)
    }

    pub fn reach(&self, root: i64) -> BTreeSet<i64> {
        let mut reached = BTreeSet::from([root]);
        while let Some(arc) = self.arcs.iter().find(|(v, w)| reached.contains(v) && !reached.contains(w)) {
            reached.insert(arc.1);
        }
        reached
    }

    pub fn spans(&self, root: i64) -> bool {
        self.reach(root) == self.nodes
    }

    pub fn is_tree(&self, root: i64) -> bool {
        self.spans(root) && self.edges + 1 == self.nodes.len()
    }
}

pub fn tree(a: &[Argument], place: usize, is_directed: bool) -> bool {
    Graph::of(a, place, is_directed).is_some_and(|graph| graph.is_tree(a[place - 1][0]))
}

pub fn path(a: &[Argument], place: usize, is_directed: bool) -> bool {
    Graph::of(a, place, is_directed).is_some_and(|graph| {
        let mut walk = vec![a[place - 2][0]];
        while let Some(arc) = graph.arcs.iter().find(|(v, w)| walk.ends_with(&[*v]) && !walk.contains(w)) {
            walk.push(arc.1);
        }
        graph.is_tree(walk[0]) && walk.len() == graph.nodes.len() && walk.ends_with(&a[place - 1])
    })
}

pub fn weighs(a: &[Argument]) -> bool {
    dot(&a[2], &a[a.len() - 2]) == a[a.len() - 1][0]
}

pub fn spanning(a: &[Argument], root: i64, is_directed: bool) -> bool {
    let to = Vec::from_iter(a[1].iter().map(|node| node % 3 + 1));
    Graph::new((1..=3).collect(), &a[0], &to, &a[a.len() - 2], is_directed).is_tree(root) && weighs(a)
}
