//! `all_different` where GAC would be large: at most one variable takes each value.

use super::Sink;
use crate::{budget::Work, core::Literal, lower::ByValue};

/// Up to this many takers of one value exclude each other pair by pair.
const MOST_PAIRWISE: usize = 20;

pub(crate) fn encode(keys: &ByValue<Option<u32>>, sink: &mut Sink) -> Work<()> {
    let mut takers: Vec<Vec<Literal>> = Vec::new();
    for (position, keys) in keys.iter().enumerate() {
        for (literal, key) in sink.layout().literals(position).zip(keys.iter()) {
            let Some(key) = key.map(|key| key as usize) else { continue };
            takers.resize(takers.len().max(key + 1), Vec::new());
            takers[key].push(literal);
        }
    }
    // Counting is what clause learning does worst, so the two plain cases are spelt out.
    let constrained = keys.iter().filter(|keys| !keys.contains(&None)).count();
    if constrained > takers.len() {
        return sink.add([]);
    }
    for literals in &takers {
        if constrained == takers.len() {
            sink.add(literals.iter().copied())?;
        }
        at_most_one(literals, sink)?;
    }
    Ok(())
}

/// Pairwise if short, and otherwise by rows and columns (Chen's product encoding).
fn at_most_one(literals: &[Literal], sink: &mut Sink) -> Work<()> {
    if literals.len() <= MOST_PAIRWISE {
        let mut pairs = literals
            .iter()
            .enumerate()
            .flat_map(|(index, &first)| literals[..index].iter().map(move |&second| [!first, !second]));
        return pairs.try_for_each(|pair| sink.add(pair));
    }
    let width = literals.len().isqrt();
    let rows: Vec<Literal> = literals.chunks(width).map(|_| sink.fresh()).collect();
    let columns: Vec<Literal> = (0..width).map(|_| sink.fresh()).collect();
    for (index, &literal) in literals.iter().enumerate() {
        sink.add([!literal, rows[index / width]])?;
        sink.add([!literal, columns[index % width]])?;
    }
    at_most_one(&rows, sink)?;
    at_most_one(&columns, sink)
}
