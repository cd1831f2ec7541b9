//! The counting encoding of `sequence` (Bacchus §5.3): an automaton that counts, and for each window
//! clauses between the counts at its two ends. The failed-literal test achieves GAC on it.

use super::Sink;
use crate::{budget::Work, core::Literal, lower::ByValue, model::Window};

/// The Booleans that say how many of the positions so far are counted.
struct Counts {
    lowest: i64,
    literals: Vec<Literal>,
}

impl Counts {
    fn iter(&self) -> impl Iterator<Item = (i64, Literal)> + '_ {
        (self.lowest..).zip(self.literals.iter().copied())
    }

    fn within(&self, low: i64, high: i64) -> &[Literal] {
        let place = |count: i64| (count - self.lowest).clamp(0, self.literals.len() as i64) as usize;
        &self.literals[place(low)..place(high + 1).max(place(low))]
    }
}

/// The least and most that each prefix can count, by one pass forwards. Other counts need no Boolean.
fn count_ranges(length: usize, windows: &[Window]) -> Vec<(i64, i64)> {
    let mut by_end: Vec<&Window> = windows.iter().collect();
    by_end.sort_by_key(|window| window.end);
    let (mut ranges, mut by_end) = (vec![(0, 0)], by_end.into_iter().peekable());
    for end in 1..=length {
        let (mut low, mut high) = (ranges[end - 1].0, ranges[end - 1].1 + 1);
        while let Some(window) = by_end.next_if(|window| window.end as usize == end) {
            let before = ranges[window.start as usize];
            (low, high) =
                (low.max(before.0 + i64::from(window.min)), high.min(before.1 + i64::from(window.max)));
        }
        ranges.push((low, high));
    }
    ranges
}

/// A literal that is true exactly when `position` takes a counted value.
pub(super) fn counted_literal(position: usize, counted: &[bool], sink: &mut Sink) -> Work<Literal> {
    let view = sink.view(position);
    let values = |wanted: bool| {
        (0..view.size)
            .filter(move |&value| counted[value as usize] == wanted)
            .map(move |value| view.literal(value))
    };
    for wanted in [true, false] {
        if let [only] = values(wanted).collect::<Vec<_>>()[..] {
            return Ok(only.signed(wanted));
        }
    }
    let literal = sink.fresh();
    for wanted in [true, false] {
        values(wanted).try_for_each(|value| sink.add([!value, literal.signed(wanted)]))?;
        sink.add(values(wanted).chain([!literal.signed(wanted)]))?;
    }
    Ok(literal)
}

fn link_counts(before: &Counts, after: &Counts, counted: Literal, sink: &mut Sink) -> Work<()> {
    let (mut entering, mut by_step) = (vec![Vec::new(); after.literals.len()], [Vec::new(), Vec::new()]);
    for (count, from) in before.iter() {
        let mut leaving = vec![!from];
        for step in [0, 1] {
            let [to] = *after.within(count + step, count + step) else { continue };
            let transition = sink.fresh();
            [from, to, counted.signed(step == 1)]
                .into_iter()
                .try_for_each(|needed| sink.add([!transition, needed]))?;
            leaving.push(transition);
            entering[(count + step - after.lowest) as usize].push(transition);
            by_step[step as usize].push(transition);
        }
        sink.add(leaving)?;
    }
    entering
        .into_iter()
        .zip(&after.literals)
        .try_for_each(|(entering, &to)| sink.add(entering.into_iter().chain([!to])))?;
    by_step
        .into_iter()
        .zip([counted, !counted])
        .try_for_each(|(transitions, otherwise)| sink.add(transitions.into_iter().chain([otherwise])))
}

pub(crate) fn encode(counted: &ByValue<bool>, windows: &[Window], sink: &mut Sink) -> Work<()> {
    let mut prefixes: Vec<Counts> = Vec::new();
    for (length, (lowest, highest)) in count_ranges(counted.len(), windows).into_iter().enumerate() {
        let counts = Counts { lowest, literals: (lowest..=highest).map(|_| sink.fresh()).collect() };
        match prefixes.last() {
            Some(before) => {
                link_counts(before, &counts, counted_literal(length - 1, &counted[length - 1], sink)?, sink)?
            }
            None => sink.add(counts.literals.iter().copied())?,
        }
        prefixes.push(counts);
    }
    for window in windows {
        let (start, end) = (&prefixes[window.start as usize], &prefixes[window.end as usize]);
        let (min, max) = (i64::from(window.min), i64::from(window.max));
        start.iter().try_for_each(|(count, literal)| {
            sink.add(end.within(count + min, count + max).iter().copied().chain([!literal]))
        })?;
        end.iter().try_for_each(|(count, literal)| {
            sink.add(start.within(count - max, count - min).iter().copied().chain([!literal]))
        })?;
    }
    Ok(())
}
