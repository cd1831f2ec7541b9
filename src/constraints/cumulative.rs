//! At every time, the heights of the tasks under way meet a condition.

use super::prelude::*;
use crate::model::hull;

pub(super) const PARAMETERS: &[Parameter] =
    &[Terms("starts"), Terms("durations"), Terms("demands"), Terms("capacity"), Terms("ends")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let origins = arguments.list("starts")?;
    let (lengths, heights) =
        (arguments.list_of("durations", origins.len())?, arguments.list_of("demands", origins.len())?);
    let fits = Condition::Compare(Relop::AT_MOST, arguments.term("capacity")?);
    let ends = arguments.optional_list_of("ends", origins.len())?;
    state(statement, Schedule { origins, lengths, heights, ends }, &fits)
}

/// With more pairs of a task and a time than this, loads are taken only where they can change.
const MOST_TASK_TIMES: u64 = 200_000;
/// A task whose length or height varies counts as this many, since at each time it has a number and not a bit.
const VARYING_TASK: u64 = 50;

struct Task {
    origin: Expr,
    end: Expr,
    height: Expr,
    /// The first and last time at which it can be under way.
    window: Option<(i64, i64)>,
    /// The least length and height, if they are known.
    least: Option<(i64, i64)>,
    varies: bool,
}

/// Each list has a term for each task.
pub(crate) struct Schedule {
    pub origins: Vec<Expr>,
    pub lengths: Vec<Expr>,
    pub heights: Vec<Expr>,
    pub ends: Option<Vec<Expr>>,
}

pub(crate) fn state(statement: &mut dyn Statement, schedule: Schedule, condition: &Condition) -> Result<()> {
    let (Schedule { origins, lengths, heights, ends }, mut tasks) = (schedule, Vec::new());
    for (place, ((origin, length), height)) in origins.into_iter().zip(lengths).zip(heights).enumerate() {
        let mut end = binary(Op::Add, &origin, &length);
        if let Some(stated) = ends.as_ref().map(|ends| &ends[place]) {
            statement.require(binary(Op::Eq, &std::mem::replace(&mut end, stated.clone()), stated))?;
        }
        let window = statement
            .bounds(&origin)
            .zip(statement.bounds(&end))
            .map(|(origin, end)| (origin.0, end.1.saturating_sub(1)));
        let least = statement
            .bounds(&length)
            .zip(statement.bounds(&height))
            .map(|(length, height)| (length.0, height.0));
        let varies = [&length, &height]
            .iter()
            .any(|term| statement.bounds(term).is_none_or(|(low, high)| high.abs_diff(low) > 1));
        tasks.extend((height != Expr::int(0)).then_some(Task { origin, end, height, window, least, varies }));
    }
    statement.require(condition.on(Expr::int(0)))?;

    // Under a limit on heights that are not negative, a load is highest where some task starts.
    let is_limit = tasks.iter().all(|task| task.least.is_some_and(|least| least.1 >= 0));
    let limit = match condition {
        Condition::Compare(Relop { op: Op::Le | Op::Lt, mirrored: false }, limit) if is_limit => Some(limit),
        _ => None,
    };
    let windows: Option<Vec<_>> = tasks.iter().map(|task| task.window).collect();
    let weight: u64 = tasks.iter().map(|task| if task.varies { VARYING_TASK } else { 1 }).sum();
    let is_short =
        |(first, last): &(i64, i64)| last.abs_diff(*first).saturating_mul(weight) <= MOST_TASK_TIMES;
    let times: Vec<Expr> = match windows.and_then(|windows| windows.into_iter().reduce(hull)).filter(is_short)
    {
        Some((first, last)) => (first..=last).map(Expr::int).collect(),
        None => {
            let ends = tasks.iter().filter(|_| limit.is_none()).map(|task| &task.end);
            tasks.iter().map(|task| &task.origin).chain(ends).cloned().collect()
        }
    };
    for time in times {
        let load = load(statement, &tasks, &time)?;
        statement.require(condition.on(load))?;
    }
    let most = limit.and_then(|limit| statement.bounds(limit));
    most.map_or(Ok(()), |most| keep_apart(statement, &tasks, most.1))
}

fn load(statement: &mut dyn Statement, tasks: &[Task], time: &Expr) -> Result<Expr> {
    let (when, mut terms) = (statement.bounds(time), Vec::new());
    for task in tasks.iter().filter(|task| {
        task.window.zip(when).is_none_or(|(window, when)| window.0 <= when.1 && when.0 <= window.1)
    }) {
        let is_under_way =
            Expr::apply(Op::And, [binary(Op::Le, &task.origin, time), binary(Op::Lt, time, &task.end)]);
        terms.push(statement.copy(&binary(Op::Mul, &is_under_way, &task.height))?);
    }
    Ok(Expr::Apply(Op::Add, terms))
}

/// Two tasks that cannot run together follow one another. That is implied, and much easier to learn from.
fn keep_apart(statement: &mut dyn Statement, tasks: &[Task], most: i64) -> Result<()> {
    let lasting = Vec::from_iter(
        tasks.iter().filter_map(|task| Some((task, task.least.filter(|least| least.0 > 0)?.1))),
    );
    for (place, (second, height)) in
        lasting.iter().enumerate().filter(|_| (lasting.len() as u64).pow(2) <= MOST_TASK_TIMES)
    {
        for (first, _) in lasting[..place].iter().filter(|first| first.1.saturating_add(*height) > most) {
            let orders =
                [binary(Op::Le, &first.end, &second.origin), binary(Op::Le, &second.end, &first.origin)];
            statement.require(Expr::apply(Op::Or, orders))?;
        }
    }
    Ok(())
}
