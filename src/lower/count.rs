//! Recognises a bound on a count, however it is stated.

use super::{Bound, ByValue, Form, Linear};

/// Between `min` and `max` of the positions take a counted value.
pub(crate) struct Cardinality {
    pub counted: ByValue<bool>,
    pub min: i64,
    pub max: i64,
}

impl Cardinality {
    /// For `among`, and for a sum to which each position adds nothing or the same amount.
    pub fn of(bound: &Bound) -> Option<Cardinality> {
        if let Form::Sequence { counted, windows } = &bound.form {
            let whole = windows
                .first()
                .filter(|first| windows.len() == 1 && first.end - first.start == bound.arity() as u32)?;
            return Some(Cardinality {
                counted: counted.clone(),
                min: whole.min.into(),
                max: whole.max.into(),
            });
        }
        let Form::Expr { expr, values } = &bound.form else { return None };
        let sum = Linear::of(expr)?.tabulate(values)?;
        let mut amounts = sum.addends.iter().flatten().copied().filter(|&addend| addend != 0);
        let amount = amounts.next().filter(|&first| amounts.all(|other| other == first))?;
        let [(low, high)] = sum.allowed[..] else { return None };
        let counted =
            sum.addends.iter().map(|addends| addends.iter().map(|&addend| addend != 0).collect()).collect();
        Some(Cardinality { counted, min: -(-low).div_euclid(amount), max: high.div_euclid(amount) })
    }
}
