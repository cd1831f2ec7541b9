//! Optimises from below, by OLL (Morgado, Dodaro and Marques-Silva, 2014): it assumes that nothing is
//! paid, and each refutation shows some cost to be unavoidable. Heavy literals go first.

use super::{descent::bound, lanes::Minimiser};
use crate::{arithmetic::CostBound, budget::Work, core::Literal, steps};

/// The conflicts for showing that a literal can leave a core, and the longest core for which that is tried.
const SHRINKING_CONFLICTS: u32 = 300;
const LONGEST_SHRUNK: usize = 100;

/// An assumption, and what it costs to give up.
struct Soft {
    literal: Literal,
    weight: i128,
    /// If it bounds how many literals of a core are false: that count, and the bound.
    count: Option<(usize, i128)>,
}

/// How many literals of a core are false. Each beyond the first costs `weight`.
struct Tally {
    bounds: CostBound,
    weight: i128,
    size: i128,
    /// The greatest bound that has a soft literal.
    reached: i128,
}

struct Cores<'a> {
    search: Minimiser<'a>,
    softs: Vec<Soft>,
    tallies: Vec<Tally>,
    /// Cores that have been paid for and have no tally yet, with their weights.
    waiting: Vec<(Vec<Literal>, i128)>,
    floor: i128,
}

pub(super) fn run(search: Minimiser) -> Work<()> {
    let steps = search.objective.terms.iter().flatten();
    let softs = steps
        .map(|&(weight, literal)| Soft { literal: !literal, weight: weight.into(), count: None })
        .collect();
    let mut cores = Cores { search, softs, tallies: Vec::new(), waiting: Vec::new(), floor: 0 };
    match &cores.search.objective.terms[..] {
        [steps] => climb(&mut cores.search, steps),
        _ => cores.run(),
    }?;
    cores.search.lane.raise_floor(cores.search.best);
    Ok(())
}

/// One ladder has no cores worth the name, so its bound is sought by halves.
fn climb(search: &mut Minimiser, steps: &[(u64, Literal)]) -> Work<()> {
    let climbed = |height: &mut i128, step: &(u64, Literal)| {
        *height += i128::from(step.0);
        Some(*height)
    };
    let heights = Vec::from_iter(steps.iter().scan(0, climbed));
    let mut passed = 0;
    loop {
        let open = heights.partition_point(|&height| height <= search.best);
        if passed >= open {
            return search.solve(&[], None).map(drop);
        }
        let tried = passed + (open - 1 - passed) / 3;
        if search.solve(&[!steps[tried].1], None)? == Some(false) {
            search.solver.add(&[steps[tried].1]);
            search.lane.raise_floor(heights[tried].min(search.best));
            passed = tried + 1;
        }
    }
}

impl Cores<'_> {
    fn run(&mut self) -> Work<()> {
        let mut stratum = i128::MAX;
        while self.floor < self.search.best {
            let heavy =
                Vec::from_iter((0..self.softs.len()).filter(|&soft| self.softs[soft].weight >= stratum));
            if self.search.solve(&self.literals(&heavy), None)? == Some(false) {
                let core = self.shrunk(heavy)?;
                if core.is_empty() {
                    break;
                }
                self.pay(&core)?;
            } else if self.waiting.is_empty() {
                let lighter = self.softs.iter().map(|soft| soft.weight).filter(|&weight| weight < stratum);
                let Some(heaviest) = lighter.max() else { break };
                stratum = heaviest / 2 + 1;
            } else {
                self.count_waiting()?;
            }
            // What would cost the whole gap cannot be given up in a better solution.
            let gap = self.search.best - self.floor;
            for soft in self.softs.extract_if(.., |soft| soft.weight == 0 || soft.weight >= gap) {
                if soft.weight > 0 {
                    self.search.solver.add(&[soft.literal]);
                }
            }
        }
        Ok(())
    }

    fn literals(&self, softs: &[usize]) -> Vec<Literal> {
        softs.iter().map(|&soft| self.softs[soft].literal).collect()
    }

    /// Those of the assumptions just refuted that the refutation needs.
    fn shrunk(&mut self, mut core: Vec<usize>) -> Work<Vec<usize>> {
        core.retain(|&soft| self.search.solver.has_failed(self.softs[soft].literal));
        let mut needed = Vec::new();
        while (2..=LONGEST_SHRUNK).contains(&(core.len() + needed.len()))
            && let Some(doubtful) = core.pop()
        {
            match self
                .search
                .solve(&self.literals(&[&needed[..], &core].concat()), Some(SHRINKING_CONFLICTS))?
            {
                Some(false) => core.retain(|&soft| self.search.solver.has_failed(self.softs[soft].literal)),
                _ => needed.push(doubtful),
            }
        }
        Ok([needed, core].concat())
    }

    fn pay(&mut self, core: &[usize]) -> Work<()> {
        let weight = core.iter().map(|&soft| self.softs[soft].weight).min().expect("it is not empty");
        self.floor += weight;
        self.search.lane.raise_floor(self.floor.min(self.search.best));
        for &soft in core {
            self.softs[soft].weight -= weight;
            if let Some((tally, reached)) =
                self.softs[soft].count.filter(|&(tally, reached)| self.tallies[tally].reached == reached)
            {
                self.loosen(tally, reached + 1)?;
            }
        }
        let broken = Vec::from_iter(self.literals(core).into_iter().map(|literal| !literal));
        self.search.solver.add(&broken);
        self.waiting.extend((broken.len() > 1).then_some((broken, weight)));
        Ok(())
    }

    fn count_waiting(&mut self) -> Work<()> {
        for (broken, weight) in std::mem::take(&mut self.waiting) {
            let (terms, size) =
                (Vec::from_iter(broken.iter().map(|&literal| vec![(1, literal)])), broken.len() as i128);
            let bounds = CostBound::new(
                &terms,
                size,
                steps::COST_CLAUSES,
                self.search.booleans,
                self.search.problem.deadline,
            );
            self.search.booleans = bounds.booleans();
            self.tallies.push(Tally { bounds, weight, size, reached: 0 });
            self.loosen(self.tallies.len() - 1, 1)?;
        }
        Ok(())
    }

    /// Adds the soft literal that keeps a tally within `limit`.
    fn loosen(&mut self, number: usize, limit: i128) -> Work<()> {
        let tally = &mut self.tallies[number];
        tally.reached = limit;
        if limit < tally.size {
            let literal = bound(&mut self.search, &mut tally.bounds, limit)?;
            self.search.solver.freeze(literal);
            self.softs.push(Soft { literal, weight: tally.weight, count: Some((number, limit)) });
        }
        Ok(())
    }
}
