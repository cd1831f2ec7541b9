//! The tables that a search takes better in another form than as clauses on their values.

use super::{CompileOptions, Placement, Units, units::run_all};
use crate::{
    automata::{Graph, Interner},
    budget::{Stop, Work, attempt},
    core::{ANY, Encoding, Rows, Table},
    error::Result,
    lower::{Bound, Case, Form},
    model::Relation,
    presolve::Presolved,
    steps,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A hidden Boolean for each node of a graph stands for little, where there are so many for each value.
const NODES_A_VALUE: usize = 4;

/// Asks for `str` on the allowed tables whose graphs have more nodes than their bit sets have words, in
/// each component that has them on most of its variables. Elsewhere they are a side matter, and the model
/// keeps its SAT solver.
pub(super) fn keep_large(presolved: &Presolved, units: &mut Units, placements: &mut [Placement]) {
    let deadline = units.options.deadline();
    let is_large = |unit: usize| {
        let unit = &units.units[unit];
        let (Form::Table(Table { forbidden: false, rows }), None, None) =
            (&unit.bound.form, unit.request, unit.ready)
        else {
            return false;
        };
        let values = unit.bound.sizes.iter().sum::<u32>() as usize;
        let most_nodes = NODES_A_VALUE * values + rows.len() * rows.arity() / u64::BITS as usize;
        let is_narrow =
            |graph: Graph| graph.layers().iter().map(|layer| layer.width()).sum::<usize>() <= most_nodes;
        rows.len() * rows.arity().saturating_sub(2) > most_nodes
            && !unit.bound.graph(&mut deadline.budget(steps::LARGE_TABLE_GRAPH)).is_ok_and(is_narrow)
    };
    let (components, mut verdicts) = (&presolved.components, FxHashMap::default());
    let mut large = Vec::from_iter(
        placements
            .iter_mut()
            .filter(|placement| *verdicts.entry(placement.unit).or_insert_with(|| is_large(placement.unit))),
    );
    let mut covered = vec![0; components.count()];
    for &variable in Interner::from_iter(large.iter().flat_map(|placement| &placement.scope)) {
        covered[components.of_variable[variable as usize].index()] += 1;
    }
    large.retain(|placement| {
        2 * covered[placement.component.index()] > components.sizes[placement.component.index()]
    });
    let mut kept = FxHashMap::default();
    for placement in large {
        placement.unit =
            *kept.entry(placement.unit).or_insert_with(|| units.with_request(placement.unit, Encoding::Str));
    }
}

/// A table on the binary digits of its variables.
#[derive(Clone)]
pub(super) struct OnDigits {
    pub bound: Arc<Bound>,
    /// For each column, a variable and the place of its digit.
    pub columns: Vec<(u32, u32)>,
    /// The variables with too many values to read one by one.
    pub large: Vec<u32>,
    pub edges: u64,
    pub values: u64,
}

/// By their constraints, the tables on large ranges whose graphs on digits are smaller than just having the
/// values. Rows that spell out equations, orders or stretches have a few nodes for each digit.
pub(super) fn on_digits(
    presolved: &Presolved,
    options: &CompileOptions,
) -> Result<FxHashMap<usize, OnDigits>> {
    let is_large =
        |variable: &u32| presolved.domains[*variable as usize].size() > options.thrift().listing.most_paired;
    let (mut cases, mut wanted) = (Interner::default(), Vec::new());
    for (index, constraint) in
        presolved.model.constraints.iter().enumerate().filter(|_| options.may_use_digits())
    {
        let is_free = constraint.encoding.is_none() && !presolved.always_holds[index];
        if is_free
            && matches!(*constraint.relation, Relation::Table(_))
            && constraint.scope.iter().any(is_large)
        {
            let (case, variables) = Case::new(&constraint.relation, &constraint.scope, |variable| {
                &presolved.domains[variable as usize]
            });
            wanted.push((index, cases.insert_full(case).0, variables));
        }
    }
    let tables = run_all(&Vec::from_iter(cases), |case| {
        let table = attempt(in_digits(case, options));
        table.map_err(|stop| stop.into_error("the model's tables", ""))
    })?;
    let placed = |(index, case, variables): (usize, usize, Vec<u32>)| {
        let mut table: OnDigits = tables[case].clone()?;
        table.columns.iter_mut().for_each(|(position, _)| *position = variables[*position as usize]);
        Some((index, OnDigits { large: variables.into_iter().filter(is_large).collect(), ..table }))
    };
    Ok(wanted.into_iter().filter_map(placed).collect())
}

/// With positions for variables. It is too big unless it is smaller than the values.
fn in_digits(case: &Case, options: &CompileOptions) -> Work<OnDigits> {
    let Bound { sizes, form: Form::Table(Table { forbidden, rows }) } = case.bind(options.deadline())? else {
        unreachable!("it is a table")
    };
    let values = case.sizes().sum();
    let has_digit = |&(position, place): &(u32, u32)| (sizes[position as usize] - 1) >> place > 0;
    let all = (0..u32::BITS).flat_map(|place| (0..sizes.len() as u32).map(move |position| (position, place)));
    let columns = Vec::from_iter(all.filter(has_digit));
    let budget = &mut options.deadline().budget(steps::DIGITS_GRAPH);
    budget.spend(rows.len() * columns.len())?;
    let mut spelled = Rows::with_capacity(columns.len(), rows.len());
    for row in rows.iter() {
        let digit = |&(position, place): &(u32, u32)| match row[position as usize] {
            ANY => ANY,
            index => index >> place & 1,
        };
        spelled.push(&Vec::from_iter(columns.iter().map(digit)));
    }
    let bound = Bound {
        sizes: vec![2; columns.len()],
        form: Form::Table(Table { forbidden, rows: spelled.sorted() }),
    };
    match bound.graph(budget)?.expanded_edges() {
        edges if edges * super::knob("DIG", 1) < values => {
            Ok(OnDigits { bound: Arc::new(bound), columns, large: Vec::new(), edges, values })
        }
        _ => Err(Stop::TooBig),
    }
}
