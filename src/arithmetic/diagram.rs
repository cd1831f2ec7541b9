//! A bound on a sum of ladders, as a decision diagram whose nodes stand for intervals of bounds (Abío
//! et al., 2012, 2014). Unit propagation on it is GAC.

use super::{
    Gates, Int,
    gates::{FALSE, TRUE},
    ladder::Ladder,
    terms::FAR,
};
use crate::core::Literal;
use std::collections::BTreeMap;

/// The bounds for which the ladders from some layer on allow the same tuples, and a literal for that.
type Interval = (Int, Int, Literal);

/// A node whose children are being found.
struct Frame {
    bound: Int,
    children: Vec<Interval>,
}

struct Layers<'l> {
    ladders: &'l [Ladder],
    /// The most that the ladders from each layer on can add.
    headroom: Vec<Int>,
    /// For each layer, its nodes by their greatest bound.
    known: Vec<BTreeMap<Int, Interval>>,
}

impl Layers<'_> {
    fn find(&self, layer: usize, bound: Int) -> Option<Interval> {
        if bound < 0 || bound >= self.headroom[layer] {
            return Some(if bound < 0 { (-FAR, -1, FALSE) } else { (self.headroom[layer], FAR, TRUE) });
        }
        // The last layer's nodes are its ladder's own literals.
        if let [Ladder { steps, .. }] = &self.ladders[layer..] {
            let passed = steps.partition_point(|step| step.0 <= bound);
            return Some((
                steps[..passed].last().map_or(0, |step| step.0),
                steps[passed].0 - 1,
                !steps[passed].1,
            ));
        }
        self.known[layer].range(bound..).next().map(|node| *node.1).filter(|node| node.0 <= bound)
    }
}

impl Gates {
    /// Where `root` is true, the `ladders`, which start at 0, add up to `bound` at most. If `is_exact`,
    /// it is true wherever they do.
    pub(super) fn at_most(&mut self, ladders: &[Ladder], bound: Int, root: Literal, is_exact: bool) {
        let mut headroom = vec![0; ladders.len() + 1];
        (0..ladders.len())
            .rev()
            .for_each(|layer| headroom[layer] = headroom[layer + 1] + ladders[layer].top());
        let mut diagram = Layers { ladders, headroom, known: vec![BTreeMap::new(); ladders.len()] };
        if let Some((.., known)) = diagram.find(0, bound) {
            self.add([!root, known]);
            return self.add([root, !known, TRUE.signed(!is_exact)]);
        }
        // A stack of its own, since a sum may have any number of terms.
        let mut path = vec![Frame { bound, children: Vec::new() }];
        while let Some(layer) = path.len().checked_sub(1).filter(|_| self.check().is_ok()) {
            let (frame, ladder) = (&mut path[layer], &ladders[layer]);
            let next =
                frame.children.len().checked_sub(1).map_or(Some(0), |at| Some(ladder.steps.get(at)?.0));
            if let Some(value) = next.filter(|_| frame.children.last().is_none_or(|last| last.2 != FALSE)) {
                let bound = frame.bound - value;
                match diagram.find(layer + 1, bound) {
                    Some(child) => frame.children.push(child),
                    None => path.push(Frame { bound, children: Vec::new() }),
                }
                continue;
            }
            let children = path.pop().expect("it is there").children;
            let shifted = || children.iter().zip(ladder.values());
            let low = shifted().map(|(child, value)| child.0 + value).max().expect("there is a child");
            let high = shifted().map(|(child, value)| child.1 + value).min().expect("there is a child");
            let is_skipped = children.iter().all(|child| child.2 == children[0].2);
            let node = if layer == 0 {
                root
            } else if is_skipped {
                children[0].2
            } else {
                self.fresh()
            };
            for (place, (_, reached, passed)) in ladder.rungs().take(children.len()).enumerate() {
                let child = children[place].2;
                if place == 0 || children[place - 1].2 != child {
                    self.add([!node, !reached, child]);
                }
                if is_exact && children.get(place + 1).is_none_or(|next| next.2 != child) {
                    self.add([node, passed, !child]);
                }
            }
            diagram.known[layer].insert(high, (low, high, node));
        }
    }
}
