//! A cover of a relation whose tuples or primes are too many to list.
//!
//! varisat finds forbidden tuples that the clauses so far let through, and each grows into a few
//! primes. Once there is none, the best cover of the tuples met so far starts the next round.

use crate::{
    automata::{Column, Edge, Graph, Interner},
    budget::{Budget, Stop, Work, attempt},
    core::{Layout, Literal, Meaning},
    cover::{self, Lists, Matrix},
    encode::{Settings, layered, minimal::condensed, with_domains},
    sat::Sat,
    steps,
};
use fastrand::Rng;

/// The primes grown from each tuple, in different orders.
const PRIMES_A_TUPLE: usize = 4;

struct Sample<'a> {
    graph: &'a Graph,
    layout: Layout,
    settings: &'a Settings,
    primes: Interner<Vec<Literal>>,
    /// For each literal, a bit for each forbidden tuple met, set where the literal is true.
    truth: Vec<Vec<u64>>,
    tuples: usize,
    rng: Rng,
}

impl Sample<'_> {
    /// The values of layer `depth` that lie on a path whose other values are `inside`.
    fn supported(&self, depth: usize, inside: &[Vec<bool>], budget: &mut Budget) -> Work<Vec<bool>> {
        let layers = self.graph.layers();
        let mut supported = vec![false; layers[depth].column.size as usize];
        let passes =
            |at: usize, edge: &Edge| at == depth || edge.values().any(|value| inside[at][value as usize]);
        let mut reached = vec![vec![0]];
        for (at, layer) in layers.iter().enumerate() {
            let edges = reached[at].iter().flat_map(|&node| layer.node(node));
            budget.spend(2 + edges.clone().count() / 2)?;
            let mut next: Vec<u32> = edges.filter(|edge| passes(at, edge)).map(|edge| edge.to).collect();
            next.sort_unstable();
            next.dedup();
            reached.push(next);
        }
        for at in (depth..layers.len()).rev() {
            let (here, later) = reached[at..].split_first_mut().expect("it has every cut");
            let leads_on = |edge: &&Edge| passes(at, edge) && later[0].binary_search(&edge.to).is_ok();
            if at > depth {
                here.retain(|&node| layers[at].node(node).iter().any(|edge| leads_on(&edge)));
                continue;
            }
            for edge in here.iter().flat_map(|&node| layers[at].node(node)).filter(leads_on) {
                supported[edge.start as usize..edge.end as usize].fill(true);
            }
        }
        Ok(supported)
    }

    /// Widens a forbidden tuple one position after another. Returns the box's share of all tuples,
    /// and its prime's number.
    fn grow(&mut self, tuple: &[u32], budget: &mut Budget) -> Work<(f64, usize)> {
        let columns = Vec::from_iter(self.graph.columns());
        let only = |column: &Column| {
            (0..column.size).map(|value| value == tuple[column.position as usize]).collect()
        };
        let (mut inside, mut depths): (Vec<Vec<bool>>, Vec<usize>) =
            columns.iter().map(only).zip(0..).unzip();
        self.rng.shuffle(&mut depths);
        let (mut clause, mut share) = (Vec::new(), 1.0);
        for depth in depths {
            let outside = self.supported(depth, &inside, budget)?;
            let values = self.layout.literals(columns[depth].position as usize).zip(&outside);
            let before = clause.len();
            clause.extend(values.filter(|(_, outside)| **outside).map(|(literal, _)| literal));
            share *= 1.0 - (clause.len() - before) as f64 / outside.len() as f64;
            inside[depth] = outside.iter().map(|outside| !outside).collect();
        }
        clause.sort_unstable();
        let prime = condensed(&clause, &self.layout).expect("the tuple's own values are inside");
        Ok((share, self.primes.insert_full(prime).0))
    }

    fn meet(&mut self, tuple: &[u32]) {
        for (code, bits) in (0..).zip(&mut self.truth) {
            let holds = match self.layout.meaning(Literal::from_code(code)) {
                (position, Meaning::Takes(value)) => tuple[position] == value,
                (position, Meaning::Lacks(value)) => tuple[position] != value,
            };
            bits.resize(self.tuples / 64 + 1, 0);
            bits[self.tuples / 64] |= u64::from(holds) << (self.tuples % 64);
        }
        self.tuples += 1;
    }

    /// Adds primes to `chosen` until it rules out every forbidden tuple.
    fn complete(&mut self, chosen: &mut Vec<u32>, forbidden: &Graph, budget: &mut Budget) -> Work<()> {
        let mut sink = Settings { max_clauses: u64::MAX, ..self.settings.clone() }.sink(forbidden.sizes());
        layered::encode(forbidden, &mut sink)?;
        let (clauses, booleans) = with_domains(&self.layout, sink.clauses(), sink.hidden());
        budget.spend(4 * clauses.literals().len())?;
        let mut sat = Sat::with_budget(self.layout.visible(), budget.deadline, budget.left());
        clauses.iter().for_each(|clause| sat.add(clause));
        chosen.iter().for_each(|&prime| sat.add(&self.primes[prime as usize]));
        while let Some(model) = sat.find(&[])? {
            budget.spend(100 + 4 * booleans as usize + chosen.len())?;
            let value =
                |position| self.layout.literals(position).position(|literal| model.satisfies(literal));
            let tuple: Vec<u32> =
                (0..self.layout.arity()).map(|at| value(at).expect("it has one") as u32).collect();
            self.meet(&tuple);
            let grown: Vec<_> =
                (0..PRIMES_A_TUPLE).map(|_| self.grow(&tuple, budget)).collect::<Work<_>>()?;
            let (_, widest) = grown.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).expect("some were grown");
            sat.add(&self.primes[widest]);
            chosen.push(widest as u32);
            if chosen.len() as u64 > self.settings.max_clauses.saturating_mul(4) {
                return Err(Stop::TooBig);
            }
        }
        Ok(())
    }

    /// Few primes that rule out the tuples met so far.
    fn choose(&self, budget: &mut Budget) -> Work<Vec<u32>> {
        let mut columns = Lists::default();
        for prime in &self.primes {
            budget.spend(1 + prime.len() * self.tuples / 512)?;
            let mut satisfied = vec![0; self.tuples.div_ceil(64)];
            for literal in prime {
                satisfied.iter_mut().zip(&self.truth[literal.index()]).for_each(|(all, word)| *all |= word);
            }
            let open = (0..).zip(satisfied).filter(|&(_, word)| word != u64::MAX);
            let rows = open.flat_map(|(at, word)| {
                (0..64).filter(move |bit| word >> bit & 1 == 0).map(move |bit| 64 * at + bit)
            });
            let before = columns.entries();
            columns.push(rows.take_while(|&row| (row as usize) < self.tuples));
            budget.spend(columns.entries() - before)?;
        }
        let steps = steps::COVER_ROUND_EACH.saturating_mul(columns.entries() as u64).min(budget.left() / 8);
        let matrix = Matrix::new(columns, self.tuples);
        Ok(budget.within(steps, |budget| cover::smallest(&matrix, budget))?.columns)
    }
}

/// `graph` is not empty. The first cover has no fallback, and `budget` is for the better ones.
pub(super) fn cover(graph: &Graph, settings: &Settings, budget: &mut Budget) -> Work<Vec<Vec<Literal>>> {
    let graph = &graph.clone().reordered(&mut settings.deadline.budget(steps::ORDERING))?;
    let (forbidden, layout) = (graph.complement(), Layout::new(graph.sizes()));
    if forbidden.is_empty() {
        return Ok(Vec::new());
    }
    let truth = vec![Vec::new(); 2 * layout.visible() as usize];
    let mut sample = Sample {
        graph,
        layout,
        settings,
        primes: Interner::default(),
        truth,
        tuples: 0,
        rng: Rng::with_seed(0),
    };
    let mut best = Vec::new();
    sample.complete(&mut best, &forbidden, &mut settings.deadline.budget(steps::FIRST_COVER))?;
    let mut settled = false;
    while !settled && let Some(mut chosen) = attempt(sample.choose(budget))? {
        let sampled = chosen.len();
        if attempt(sample.complete(&mut chosen, &forbidden, budget))?.is_none() {
            break;
        }
        // With no tuple new, the next round would be the same.
        settled = chosen.len() == sampled;
        if chosen.len() < best.len() {
            best = chosen;
        }
    }
    Ok(best.into_iter().map(|prime| sample.primes[prime as usize].clone()).collect())
}
