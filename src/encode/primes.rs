//! The `primes` encoding (Bacchus §3), and the choice of an engine for a relation.

use super::{Engine, Settings, layered, rows, sink::MOST_LITERALS, with_domains};
use crate::{
    automata::Graph,
    budget::{Work, attempt},
    core::{Clauses, Layout, View},
    lower::{Bound, Form},
    primes::{
        Implicates, Models, SatEngine,
        bitset::{self, Forbidden},
        consensus,
    },
    steps,
};

/// The most models that are listed for the hitting-set engine.
const MOST_MODELS: u64 = 1 << 14;
/// The SAT engine is given a relation's forbidden rows if they are at most this many for each edge.
const DIRECT_ROWS_AN_EDGE: u64 = 3;

pub(crate) fn is_boolean(sizes: &[u32]) -> bool {
    sizes.iter().all(|&size| View::new(0, size).is_bit())
}

/// Bit sets take up to 3^n steps whatever the rows, so a few rows over many columns go elsewhere.
fn suits_bit_sets(sizes: &[u32], tuples: u64, settings: &Settings) -> bool {
    let fits = settings.engine == Engine::Auto
        && is_boolean(sizes)
        && sizes.len() <= bitset::MOST_VARIABLES as usize;
    fits && (sizes.len() <= 8 || tuples > 1 << ((sizes.len() - 4) / 2))
}

fn sat_engine(layout: &Layout, clauses: &Clauses, hidden: u32, settings: &Settings) -> SatEngine {
    let (clauses, booleans) = with_domains(layout, clauses, hidden);
    SatEngine::new(&clauses, booleans, settings.deadline)
}

/// The engine that answers questions about `graph`.
pub(super) fn engine_for(graph: &Graph, settings: &Settings) -> Work<Box<dyn Implicates>> {
    let mut sink = Settings { max_clauses: u64::MAX, ..settings.clone() }.sink(graph.sizes());
    if settings.engine == Engine::Auto && graph.tuple_count() <= MOST_MODELS {
        let rows = graph.to_rows(&mut settings.deadline.budget(u64::MAX))?;
        return Ok(Box::new(Models::new(&rows, sink.layout(), settings.deadline)));
    }
    // The solver assigns every hidden Boolean on every call, so a few more clauses without any are quicker.
    let forbidden = graph.complement();
    if forbidden.tuple_count() <= DIRECT_ROWS_AN_EDGE * graph.edge_count() as u64 {
        rows::direct(&forbidden.to_rows(&mut settings.deadline.budget(u64::MAX))?, &mut sink)?;
    } else if graph.is_empty() {
        sink.add([])?;
    } else {
        layered::encode(graph, &mut sink)?;
    }
    Ok(Box::new(sat_engine(sink.layout(), sink.clauses(), sink.hidden(), settings)))
}

/// All primes in canonical order, or `TooBig` if there are more than `limit`.
pub(super) fn of_graph(graph: &Graph, limit: usize, settings: &Settings) -> Work<Clauses> {
    let sizes = graph.sizes();
    if !suits_bit_sets(&sizes, graph.tuple_count(), settings) {
        return engine_for(graph, settings)?.primes(Layout::new(sizes).visible(), limit);
    }
    let mut forbidden = Forbidden::new(sizes.len() as u32, true);
    if !graph.is_empty() {
        graph.visit_paths(0..graph.arity(), 0, |values, _| {
            forbidden.toggle(
                graph
                    .columns()
                    .zip(values)
                    .fold(0, |tuple, (column, value)| tuple | value << column.position),
            );
        });
    }
    bitset::primes(&forbidden, limit, settings.deadline)
}

/// All primes of a CNF, by SAT calls on the CNF itself.
pub(super) fn of_cnf(
    sizes: &[u32],
    clauses: &Clauses,
    hidden: u32,
    limit: usize,
    settings: &Settings,
) -> Work<Clauses> {
    let layout = Layout::new(sizes.to_vec());
    sat_engine(&layout, clauses, hidden, settings).primes(layout.visible(), limit)
}

/// All primes of forbidden rows with wildcards on too many bits for bit sets, unless they are many.
pub(super) fn of_cubes(bound: &Bound, limit: usize, settings: &Settings) -> Work<Option<Clauses>> {
    let is_wide = is_boolean(&bound.sizes) && bound.arity() > bitset::MOST_VARIABLES as usize;
    let Form::Table(table) = &bound.form else { return Ok(None) };
    if !(is_wide && settings.engine == Engine::Auto && table.forbidden && table.rows.has_wildcards()) {
        return Ok(None);
    }
    let (mut sink, budget) =
        (settings.sink(bound.sizes.clone()), &mut settings.deadline.budget(steps::CONSENSUS));
    let listed = rows::direct(&table.rows, &mut sink);
    attempt(listed.and_then(|()| consensus::primes(sink.clauses(), sink.layout().visible(), limit, budget)))
}

pub(super) fn of_bound(
    bound: &Bound,
    unroll: impl FnOnce() -> Work<Graph>,
    settings: &Settings,
) -> Work<Clauses> {
    // So many primes would have too many literals, and the engines should not fill memory to find out.
    let most_that_fit = MOST_LITERALS / Layout::new(bound.sizes.clone()).visible().clamp(1, 32) as usize;
    let limit = settings.max_clauses.min(most_that_fit as u64) as usize;
    if let Some(primes) = of_cubes(bound, limit, settings)? {
        return Ok(primes);
    }
    match &bound.form {
        Form::Table(table)
            if !table.rows.has_wildcards()
                && suits_bit_sets(
                    &bound.sizes,
                    if table.forbidden { u64::MAX } else { table.rows.len() as u64 },
                    settings,
                ) =>
        {
            let mut forbidden = Forbidden::new(bound.arity() as u32, !table.forbidden);
            table.rows.iter().for_each(|row| {
                forbidden.toggle(row.iter().rev().fold(0, |tuple, value| tuple << 1 | value))
            });
            bitset::primes(&forbidden, limit, settings.deadline)
        }
        Form::Cnf { clauses, hidden } => {
            let steps = if settings.engine == Engine::Auto { steps::CNF_GRAPH } else { 0 };
            match attempt(bound.graph(&mut settings.deadline.budget(steps)))? {
                Some(graph) => of_graph(&graph, limit, settings),
                None => of_cnf(&bound.sizes, clauses, *hidden, limit, settings),
            }
        }
        _ => of_graph(&unroll()?, limit, settings),
    }
}
