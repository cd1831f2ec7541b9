//! espresso's PLA files: a Boolean function with several outputs, given by cubes.

mod keywords;
mod parse;

use super::{Draft, PlaAs, ReadOptions, Text, counted, format::SecondStep, text::quoted};
use crate::{
    core::{ANY, Rows, Value},
    error::{Error, Result},
    model::{Conditional, Link, Part, Relation, ValueTable},
};
use parse::{Pla, Says};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A function is listed as one table if that has at most this many cells. A wider one is a
/// conjunction of tables with `*`, some for each output.
const MOST_CELLS_LISTED: usize = 1 << 22;

pub(super) fn read<'a>(
    text: &'a Text,
    options: &ReadOptions,
    draft: &mut Draft<'a>,
) -> Result<SecondStep<'a>> {
    let mut pla = parse::parse(text)?;
    draft.warn_all(std::mem::take(&mut pla.warnings));
    (0..pla.output_names.len()).try_for_each(|output| check_disjoint(&pla, output, text))?;
    let (relation, outputs) = match options.pla_as {
        PlaAs::Relation => (function(&pla, draft)?, &pla.output_names[..]),
        reading => (on_set(&pla, reading == PlaAs::Forbidden, text, draft)?, &[][..]),
    };
    let boolean = draft.boolean();
    let names = pla.input_names.iter().chain(outputs);
    let scope = names.map(|name| draft.declare(name.clone(), &boolean)).collect::<Result<_>>()?;
    let source = text.source_at_line(Some(text.stem()), 1);
    Ok(Box::new(move |draft| draft.post(source, scope, Arc::new(relation))))
}

fn table(forbidden: bool, rows: Rows) -> Relation {
    Relation::Table(ValueTable { forbidden, values: vec![Value::Int(0), Value::Int(1)], rows })
}

/// The cubes that say `says` of an output, each followed by `last`.
fn cubes(pla: &Pla, output: usize, says: &[Says], last: &[u32]) -> Rows {
    let mut rows = Rows::new(pla.cubes.arity() + last.len());
    let cubes = says.iter().flat_map(|&says| pla.saying(output, says));
    cubes.for_each(|cube| rows.push(&[pla.cubes.get(cube), last].concat()));
    rows
}

/// An input on which an output is both on and off has no meaning.
fn check_disjoint(pla: &Pla, output: usize, text: &Text) -> Result<()> {
    let is_wide = |cube: &usize| pla.cubes.get(*cube).contains(&ANY);
    let meet =
        |on: usize, off: usize| pla.cubes.get(on).iter().zip(pla.cubes.get(off)).all(|(a, b)| a ^ b != 1);
    let all: Vec<usize> = pla.saying(output, Says::Off).collect();
    let wide: Vec<usize> = all.iter().copied().filter(is_wide).collect();
    let exact: FxHashMap<&[u32], usize> = all.iter().map(|&cube| (pla.cubes.get(cube), cube)).collect();
    for on in pla.saying(output, Says::On) {
        let mut rivals =
            exact.get(pla.cubes.get(on)).into_iter().chain(if is_wide(&on) { &all } else { &wide });
        if let Some(&off) = rivals.find(|&&off| meet(on, off)) {
            let (name, line) = (quoted(&pla.output_names[output]), text.line(pla.places[off]));
            let error = text
                .error(pla.places[on], format!("{name} is 1 here, and 0 for the same input on line {line}"));
            return Err(error.with_help("mend one of the two cubes"));
        }
    }
    Ok(())
}

fn on_set(pla: &Pla, forbidden: bool, text: &Text, draft: &mut Draft) -> Result<Relation> {
    if pla.output_names.len() > 1 {
        let error = Error::input(format!(
            "a table needs one output, and this has {}",
            counted(pla.output_names.len(), "output")
        ));
        return Err(error
            .with_help("leave out `ReadOptions::pla_as` to read the relation between inputs and outputs"));
    }
    if let Some(free) = pla.saying(0, Says::Free).next() {
        draft.warn(
            text.error(
                pla.places[free],
                "a table has only the rows where the output is 1, and no don't-cares",
            ),
        );
    }
    Ok(match pla.otherwise[0] {
        Says::On => table(!forbidden, cubes(pla, 0, &[Says::Off, Says::Free], &[])),
        _ => table(forbidden, cubes(pla, 0, &[Says::On], &[])),
    })
}

fn function(pla: &Pla, draft: &mut Draft) -> Result<Relation> {
    let (inputs, outputs) = (pla.cubes.arity(), pla.output_names.len());
    if inputs < 32 && (inputs + outputs) << inputs <= MOST_CELLS_LISTED {
        return Ok(table(false, truth_table(pla)));
    }
    let mut parts = Vec::new();
    for output in 0..outputs {
        let speaking = [Says::On, Says::Off, Says::Free].map(|says| pla.saying(output, says).count());
        draft.expand((1 + speaking.iter().sum::<usize>()).saturating_mul(inputs) / 4)?;
        let positions: Vec<u32> = (0..inputs as u32).chain([(inputs + output) as u32]).collect();
        let part = |relation| Part { positions: positions.clone(), relation: Arc::new(relation) };
        for (says, value) in [(Says::On, 1), (Says::Off, 0)] {
            if pla.otherwise[output] == says {
                // The other value needs a cube that allows it.
                let mut rows = cubes(pla, output, &[says.opposite(), Says::Free], &[ANY]);
                rows.push(&[vec![ANY; inputs], vec![value]].concat());
                parts.push(part(table(false, rows)));
                continue;
            }
            let (wrong, free) =
                (cubes(pla, output, &[says], &[1 - value]), cubes(pla, output, &[Says::Free], &[ANY]));
            parts.push(part(if free.len() == 0 {
                table(true, wrong)
            } else {
                let part_of = |rows| Part {
                    positions: (0..=inputs as u32).collect(),
                    relation: Arc::new(table(false, rows)),
                };
                Relation::Conditional(Conditional {
                    condition: part_of(wrong),
                    body: part_of(free),
                    link: Link::When,
                })
            }));
        }
    }
    Ok(Relation::All(parts))
}

/// A row for each input, with `*` for an output that is free there. A don't-care wins, as in espresso.
fn truth_table(pla: &Pla) -> Rows {
    let (inputs, outputs) = (pla.cubes.arity(), pla.output_names.len());
    let cell = |says| match says {
        Says::On => 1,
        Says::Off => 0,
        Says::Free | Says::Nothing => ANY,
    };
    let row = |input: u32| {
        (0..inputs).map(move |bit| input >> bit & 1).chain(pla.otherwise.iter().copied().map(cell))
    };
    let mut cells: Vec<u32> = (0..1 << inputs).flat_map(row).collect();
    for (output, says) in
        (0..outputs).flat_map(|output| [Says::On, Says::Off, Says::Free].map(|says| (output, says)))
    {
        for cube in pla.saying(output, says) {
            let bits = |wanted| {
                pla.cubes
                    .get(cube)
                    .iter()
                    .rev()
                    .fold(0, |bits, &cell| bits << 1 | usize::from(cell == wanted))
            };
            let (ones, free) = (bits(1), bits(ANY));
            for some in std::iter::successors(Some(free), |&some| some.checked_sub(1).map(|less| less & free))
            {
                cells[(ones | some) * (inputs + outputs) + inputs + output] = cell(says);
            }
        }
    }
    Rows::from_flat(inputs + outputs, cells)
}
