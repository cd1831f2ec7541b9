//! A model's Booleans without those that a solver has no use for: values that tightened bounds rule
//! out, and all values of a large integer that only arithmetic reads.

use crate::{
    bundle::{Bundle, Numeral},
    core::Literal,
};

/// A variable with fewer values left keeps them.
const FEWEST_SPARED: u32 = 64;
const GONE: u32 = u32::MAX;

pub(super) struct Compaction {
    /// By constraint.
    pub kept: Vec<bool>,
    /// By variable: whether it goes without values.
    pub is_spared: Vec<bool>,
    /// The new number of each Boolean. One that is gone is false.
    numbers: Vec<u32>,
    gone: u32,
}

/// For each position, whether anything but its own tie reads its values.
fn values_read(bundle: &Bundle) -> Vec<bool> {
    let (layout, mut is_read) = (&bundle.layout, vec![false; bundle.layout.arity()]);
    let mut read = |run: std::ops::Range<u32>| {
        if run.start < layout.visible() {
            is_read[layout.position_of(run.start)..=layout.position_of(run.end.min(layout.visible()) - 1)]
                .fill(true);
        }
    };
    for (id, posted) in bundle.constraints().zip(&bundle.parts.constraints) {
        let is_tie = posted
            .scope
            .first()
            .and_then(|variable| bundle.numeral(variable.index()))
            .is_some_and(|numeral| numeral.values == Some(id));
        match &posted.reads {
            Some(_) if is_tie => {}
            Some(runs) => runs.iter().cloned().for_each(&mut read),
            None => posted.scope.iter().for_each(|variable| read(layout.booleans(variable.index()))),
        }
    }
    let objective = bundle.parts.objective.iter().flat_map(|objective| objective.literals());
    objective.for_each(|literal| read(literal.boolean()..literal.boolean() + 1));
    is_read
}

impl Compaction {
    /// `None` if it would change nothing. Strengthening may name any Boolean, so then all stay.
    pub fn new(bundle: &Bundle) -> Option<Compaction> {
        let parts = &bundle.parts;
        if parts.numerals.is_empty() || parts.strengthening != Default::default() {
            return None;
        }
        let (is_read, mut numbers) = (values_read(bundle), vec![0; bundle.booleans() as usize]);
        let (mut kept, mut is_spared) =
            (vec![true; parts.constraints.len()], vec![false; parts.variables.len()]);
        let mut drop = |run: std::ops::Range<u32>| numbers[run.start as usize..run.end as usize].fill(GONE);
        for numeral @ Numeral { low, span, .. } in &parts.numerals {
            let (variable, values) =
                (numeral.variable.index(), bundle.layout.booleans(numeral.variable.index()));
            let Some(tie) = numeral.values.filter(|_| !numeral.is_wide && values.len() > 2) else { continue };
            let is_range = bundle.domain(variable).first_of_range().is_some();
            is_spared[variable] =
                is_range && *span >= FEWEST_SPARED && !is_read[variable] && bundle.view(numeral).is_some();
            if is_spared[variable] {
                kept[tie.index()] = false;
                drop(bundle.hidden_booleans(tie));
                drop(values);
            } else {
                drop(values.start..values.start + low);
                drop(values.start + low + span + 1..values.end);
            }
        }
        let objective = parts.objective.iter().flat_map(|objective| objective.literals());
        objective.for_each(|literal| numbers[literal.boolean() as usize] = 0);
        let left = numbers.iter_mut().filter(|number| **number != GONE);
        let gone = bundle.booleans() - left.zip(0..).map(|(number, next)| *number = next).count() as u32;
        (gone > 0).then_some(Compaction { kept, is_spared, numbers, gone })
    }

    /// The number of Booleans in place of `booleans`, which are the bundle's and more.
    pub fn count(&self, booleans: u32) -> u32 {
        booleans - self.gone
    }

    /// `None` if its Boolean is gone.
    pub fn literal(&self, literal: Literal) -> Option<Literal> {
        let number = self
            .numbers
            .get(literal.boolean() as usize)
            .copied()
            .unwrap_or_else(|| self.count(literal.boolean()));
        (number != GONE).then(|| Literal::new(number, literal.is_positive()))
    }
}
