//! Encoders: each is a function from a relation to clauses, and knows nothing of files or flags.

pub(crate) mod chain;
mod counter;
pub(crate) mod counting;
mod cover;
mod cuts;
pub(crate) mod distinct;
mod gaps;
pub(crate) mod layered;
pub(crate) mod minimal;
mod narrow;
pub(crate) mod primes;
pub(crate) mod rows;
mod sink;
pub(crate) mod support;
#[cfg(test)]
mod tests;
pub(crate) mod tour;

pub(crate) use {narrow::Narrowed, sink::Sink};

use crate::{
    automata::Graph,
    budget::{Budget, Deadline, Stop, Work, attempt},
    core::{Clauses, Collector, DomainEncoding, Encoded, Encoding, Layout, Rows},
    limits,
    lower::{Bound, Cardinality, Form},
    steps,
};

/// A count over more positions than this has no encoding to match its counter.
pub(crate) const MOST_COUNTED_BY_PRIMES: usize = 12;

/// What finds prime implicates. Both give the same clauses in the same order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest for each relation: bit sets, hitting sets or SAT calls.
    #[default]
    Auto,
    /// Incremental SAT calls on varisat, and nothing else.
    Sat,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub engine: Engine,
    pub max_clauses: u64,
    pub deadline: Deadline,
    /// Multiplies the budgets of the searches for a smaller encoding.
    pub effort: f64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            engine: Engine::Auto,
            max_clauses: limits::CLAUSES,
            deadline: Deadline::default(),
            effort: 1.0,
        }
    }
}

impl Settings {
    /// The budget for work that has no fallback. It bounds memory too, and grows with `max_clauses`.
    pub fn full_budget(&self) -> Budget {
        self.deadline.budget(self.max_clauses.max(limits::CLAUSES).saturating_mul(3))
    }

    /// The budget of a search for a smaller encoding.
    pub fn search_budget(&self, steps: u64) -> Budget {
        self.deadline.budget((steps as f64 * self.effort) as u64)
    }

    pub fn sink(&self, sizes: Vec<u32>) -> Sink {
        Sink::new(Layout::new(sizes), self.max_clauses, self.deadline)
    }
}

/// The steps for unrolling rows with wildcards, where they can also be encoded row by row.
pub(crate) fn cubes_steps(rows: &Rows) -> u64 {
    steps::CUBES_GRAPH + steps::CUBES_GRAPH_EACH * (rows.len() * rows.arity()) as u64
}

/// Compiles a relation in one encoding. `graph` is the relation's, if the caller has it already.
pub(crate) fn named(
    bound: &Bound,
    graph: Option<Graph>,
    encoding: Encoding,
    settings: &Settings,
) -> Work<Encoded> {
    let unroll = || graph.map_or_else(|| bound.graph(&mut settings.full_budget()), Ok);
    let mut sink = settings.sink(bound.sizes.clone());
    let is_long_chain = encoding == Encoding::Chain && bound.arity() > MOST_COUNTED_BY_PRIMES;
    if let Some(cardinality) = is_long_chain.then(|| Cardinality::of(bound)).flatten() {
        return cardinality.encode(&mut sink).map(|()| sink.finish(encoding));
    }
    match (encoding, &bound.form) {
        (Encoding::Direct, _) => rows::direct(&rows::listed(bound, unroll, true, settings)?.rows, &mut sink)?,
        (Encoding::Tuple, _) => rows::tuple(&rows::listed(bound, unroll, false, settings)?.rows, &mut sink)?,
        (Encoding::Str, _) => return rows::kept(bound, unroll, settings),
        (Encoding::Primes, _) => sink.adopt(primes::of_bound(bound, unroll, settings)?)?,
        (Encoding::Counting, Form::Sequence { counted, windows }) => {
            counting::encode(counted, windows, &mut sink)?
        }
        (Encoding::Counting, _) => {
            return Err(inapplicable(encoding, "it is only for `among` and `sequence`"));
        }
        (Encoding::Support, _) if bound.arity() > 2 => {
            return Err(inapplicable(
                encoding,
                &format!("it is for two variables, and this has {}", bound.arity()),
            ));
        }
        (Encoding::Minimal, _) => minimal::of_bound(bound, unroll, settings, &mut sink)?,
        (Encoding::Cover, _) => return cover::encode(bound, unroll, settings),
        (Encoding::Support | Encoding::Layered | Encoding::Chain, _) => {
            return of_graph(unroll()?, bound.states().is_none(), encoding, settings);
        }
        (Encoding::Clauses | Encoding::AtMostOne | Encoding::Split, _)
        | (Encoding::Order | Encoding::Network | Encoding::Binary | Encoding::Shared, _) => {
            return Err(inapplicable(encoding, "only `auto` chooses it"));
        }
    }
    Ok(sink.finish(encoding))
}

fn inapplicable(encoding: Encoding, why: &str) -> Stop {
    Stop::Invalid(format!("the `{encoding}` encoding cannot apply: {why}; use another, such as `auto`"))
}

fn of_graph(graph: Graph, may_reorder: bool, encoding: Encoding, settings: &Settings) -> Work<Encoded> {
    let mut whole = settings.sink(graph.sizes());
    if graph.is_empty() {
        whole.add([])?;
        return Ok(whole.finish(encoding));
    }
    let Narrowed { mut graph, views } = Narrowed::of(&graph, whole.layout());
    if encoding == Encoding::Chain || (encoding == Encoding::Layered && may_reorder) {
        graph = graph.reordered(&mut settings.search_budget(steps::ORDERING))?;
    }
    let mut sink = settings.sink(graph.sizes());
    match encoding {
        Encoding::Support => support::encode(&graph, &mut sink, &mut settings.full_budget())?,
        Encoding::Chain => {
            // The whole relation as one block is a chain too.
            let blocks = attempt(chain::encode(&graph, settings, &mut settings.full_budget(), usize::MAX))?;
            let whole = attempt(minimal::if_small(
                &graph,
                blocks.as_ref().map_or(limits::CLAUSES as usize, |blocks| 2 * blocks.literals()),
                settings,
                &mut settings.search_budget(steps::MINIMAL_TRIAL),
            ))?;
            sink = whole
                .into_iter()
                .chain(blocks)
                .min_by_key(|sink| sink.clauses().len())
                .ok_or(Stop::TooBig)?;
        }
        _ => layered::encode(&graph, &mut sink)?,
    }
    whole.embed(sink.clauses(), sink.hidden(), &views)?;
    Ok(whole.finish(encoding))
}

/// `clauses` over `layout` and `hidden` more Booleans, with clauses for the domains, so that a
/// plain SAT solver can take them. Also returns the number of Booleans.
fn with_domains(layout: &Layout, clauses: &Clauses, hidden: u32) -> (Clauses, u32) {
    let mut all = Collector::new(layout.visible() + hidden);
    all.clauses.clone_from(clauses);
    DomainEncoding::Auto.write(layout, &mut all);
    (all.clauses, all.booleans)
}
