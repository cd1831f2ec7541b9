//! What the source says about a set of domains: by its diagram if it has one, else tuple by tuple.

use super::{
    Tuple,
    diagram::Diagram,
    formula::{all_values, literals_of},
    random::Random,
    source::Original,
    unit_checker::UnitChecker,
};
use crate::{
    budget::{Budget, Work, attempt},
    core::{Layout, Literal, Strength},
    steps,
};

/// The paths that a diagram is tested on, with their neighbours, if there are too many tuples.
const PATHS: usize = 1000;

/// A set of values, indexed by their literals.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Values(Vec<bool>);

impl Values {
    pub fn none(layout: &Layout) -> Values {
        Values(vec![false; 2 * layout.visible() as usize])
    }

    pub fn those(layout: &Layout, keep: impl Fn(Literal) -> bool) -> Values {
        let mut values = Values::none(layout);
        all_values(layout).filter(|&value| keep(value)).for_each(|value| values.insert(value));
        values
    }

    /// The values that `choices` leave, before any propagation.
    pub fn after(layout: &Layout, choices: &[Literal]) -> Values {
        let mut values = Values::those(layout, |_| true);
        for &choice in choices {
            values.0[(!choice).index()] = false;
            if choice.is_positive() {
                let others = layout.literals(layout.position_of(choice.boolean()));
                others.filter(|&other| other != choice).for_each(|other| values.0[other.index()] = false);
            }
        }
        values
    }

    #[inline]
    pub fn has(&self, value: Literal) -> bool {
        self.0[value.index()]
    }

    #[inline]
    pub fn insert(&mut self, value: Literal) {
        self.0[value.index()] = true;
    }

    /// The fewest choices that leave these values.
    pub fn as_choices(&self, layout: &Layout) -> Vec<Literal> {
        let mut choices = Vec::new();
        for position in 0..layout.arity() {
            let (kept, removed): (Vec<_>, Vec<_>) =
                layout.literals(position).partition(|&value| self.has(value));
            match kept[..] {
                [only] if !removed.is_empty() => choices.push(only),
                _ => choices.extend(removed.into_iter().map(|value| !value)),
            }
        }
        choices
    }

    fn by_position(&self, layout: &Layout) -> Vec<Vec<u32>> {
        let kept = |(position, &size): (usize, &u32)| {
            (0..size).filter(|&value| self.has(layout.literal(position, value))).collect()
        };
        layout.sizes().iter().enumerate().map(kept).collect()
    }
}

/// All tuples over `domains`, if there are at most `most`.
fn tuples(domains: Vec<Vec<u32>>, most: usize) -> Option<impl Iterator<Item = Tuple>> {
    let count = domains.iter().fold(1usize, |count, values| count.saturating_mul(values.len()));
    let numbered = move |mut number: usize| {
        let digit = |values: &Vec<u32>| {
            let value = values[number % values.len()];
            number /= values.len();
            value
        };
        domains.iter().map(digit).collect()
    };
    (count <= most.max(1)).then(|| (0..count).map(numbered))
}

/// The answer to a question that may be too large to ask of a source without a diagram.
#[derive(PartialEq, Eq)]
pub(super) enum Known<T> {
    Some(T),
    NoTuple,
    Unknown,
}

/// What propagation should have derived, and has not.
#[derive(PartialEq, Eq)]
pub(super) enum Missed {
    Conflict,
    Values(Vec<Literal>),
}

#[derive(Clone, Copy)]
pub(super) struct Reference<'a> {
    pub source: &'a Original<'a>,
    pub diagram: Option<&'a Diagram>,
}

impl Reference<'_> {
    fn listing(&self, alive: &Values) -> Option<impl Iterator<Item = Tuple> + use<>> {
        tuples(alive.by_position(&self.source.layout), steps::verify::LISTING / self.source.cost)
    }

    /// A tuple of `alive` values that the source allows.
    pub fn find(&self, alive: &Values, budget: &mut Budget) -> Work<Known<Tuple>> {
        budget.spend(alive.0.len())?;
        if let Some(diagram) = self.diagram {
            budget.spend(diagram.arcs.len())?;
            return Ok(diagram.find(alive).map_or(Known::NoTuple, Known::Some));
        }
        let Some(listing) = self.listing(alive) else { return Ok(Known::Unknown) };
        for tuple in listing {
            if self.source.allows(&tuple, budget)? {
                return Ok(Known::Some(tuple));
            }
        }
        Ok(Known::NoTuple)
    }

    /// What GAC leaves of `alive`.
    pub fn supported(&self, alive: &Values, budget: &mut Budget) -> Work<Known<Values>> {
        let layout = &self.source.layout;
        budget.spend(2 * alive.0.len())?;
        if let Some(diagram) = self.diagram {
            budget.spend(2 * diagram.arcs.len())?;
            return Ok(diagram.supported(layout, alive).map_or(Known::NoTuple, Known::Some));
        }
        let Some(listing) = self.listing(alive) else { return Ok(Known::Unknown) };
        let mut supported = None;
        for tuple in listing {
            if self.source.allows(&tuple, budget)? {
                let supported = supported.get_or_insert_with(|| Values::none(layout));
                literals_of(layout, &tuple).into_iter().for_each(|value| supported.insert(value));
            }
        }
        Ok(supported.map_or(Known::NoTuple, Known::Some))
    }

    /// What `strength` derives from `alive` and the propagator, which has no conflict, has not.
    pub fn missed(
        &self,
        alive: &Values,
        state: &UnitChecker,
        strength: Strength,
        budget: &mut Budget,
    ) -> Work<Option<Missed>> {
        let (layout, mut ends, mut hull) = (state.layout, Vec::new(), None);
        for position in (0..layout.arity()).filter(|_| strength == Strength::Bounds) {
            let mut left = (0..layout.sizes()[position])
                .filter(|&value| !state.is_false(layout.literal(position, value)));
            let first = left.next().unwrap_or(0);
            let last = left.next_back().unwrap_or(first);
            (first..=last).for_each(|value| {
                hull.get_or_insert_with(|| Values::none(layout)).insert(layout.literal(position, value))
            });
            ends.extend([first, last].map(|end| layout.literal(position, end)));
        }
        ends.dedup();
        Ok(match self.supported(hull.as_ref().unwrap_or(alive), budget)? {
            Known::Some(supported) => {
                let mut missed = if hull.is_some() { ends } else { all_values(layout).collect() };
                missed.retain(|&value| !state.is_false(value) && !supported.has(value));
                (!missed.is_empty()).then_some(Missed::Values(missed))
            }
            Known::NoTuple => Some(Missed::Conflict),
            Known::Unknown => None,
        })
    }
}

pub(super) enum CrossCheck {
    Agrees,
    /// On this tuple, if one is known.
    Differs(Option<Tuple>),
}

/// Compares a diagram with its source: on a table's rows and their number, or on all tuples, or
/// else on as many random ones as `budget` allows.
pub(super) fn cross_check(diagram: &Diagram, source: &Original, budget: &mut Budget) -> Work<CrossCheck> {
    let (layout, sizes) = (&source.layout, source.layout.sizes());
    let mut miscounted = false;
    if let Some(table) = source.as_table().filter(|table| !table.has_wildcards) {
        if let Some(row) = table.rows.iter().find(|row| diagram.accepts(row) == table.forbidden) {
            return Ok(CrossCheck::Differs(Some(row.clone())));
        }
        let all = sizes.iter().try_fold(1u64, |all, &size| all.checked_mul(size.into()));
        let rows = table.rows.len() as u64;
        match if table.forbidden { all.map(|all| all - rows) } else { Some(rows) } {
            Some(count) if count == diagram.count() => return Ok(CrossCheck::Agrees),
            count => miscounted = count.is_some(),
        }
    }
    let mut random = Random::default();
    let around_a_path = |_| {
        let anywhere = random.tuple(sizes);
        let path =
            if diagram.is_empty() { random.tuple(sizes) } else { diagram.path(|arcs| random.pick(arcs)) };
        [random.near(&path, sizes), random.near(&path, sizes), path, anywhere]
    };
    let every_value = Values::after(layout, &[]).by_position(layout);
    let trials: Box<dyn Iterator<Item = Tuple>> =
        match tuples(every_value, budget.left() as usize / source.cost) {
            Some(all) => Box::new(all),
            None => Box::new((0..PATHS).flat_map(around_a_path)),
        };
    for tuple in trials {
        match attempt(source.allows(&tuple, budget))? {
            Some(allowed) if allowed != diagram.accepts(&tuple) => {
                return Ok(CrossCheck::Differs(Some(tuple)));
            }
            Some(_) => {}
            None => break,
        }
    }
    Ok(if miscounted { CrossCheck::Differs(None) } else { CrossCheck::Agrees })
}
