//! Hybrid tables, whose cells are restrictions.
//!
//! One is written out as an ordinary table while that stays small, since every encoding takes a table
//! and keeps it GAC. Otherwise it is the expression that some row holds.

use super::{
    Reader,
    restriction::{Place, Restriction, outside_sets, passes, passing},
};
use crate::{
    constraints::{
        Statement,
        terms::{binary, not},
    },
    core::{ANY, Domain, Rows, Value},
    error::Result,
    model::{Expr, Op, Relation, ValueTable},
    read::{
        values::ValueNumbers,
        xcsp::{
            tuples::{check_arity, check_terms, for_each_bracket},
            xml::Element,
        },
    },
};
use std::sync::Arc;

/// A table may grow by so many cells for each byte of its text, up to the second figure. Past that,
/// unrolling the expression is usually quicker than writing the rows out.
const GROWTH_A_BYTE: usize = 300;
const MOST_GROWTH: usize = 4_000_000;
/// The cells by which all the tables of an input may grow.
pub(super) const TOTAL_GROWTH: usize = 40_000_000;

pub(super) struct Hybrid<'h> {
    pub listing: Element<'h>,
    pub content: &'h str,
    pub domains: &'h [Arc<Domain>],
    /// Whether a cell in a column of integers can refer to other columns.
    pub has_columns: bool,
    pub forbidden: bool,
}

impl Hybrid<'_> {
    pub fn relation(&self, reader: &mut Reader) -> Result<Relation> {
        let growth =
            self.content.len().saturating_mul(GROWTH_A_BYTE).min(MOST_GROWTH).min(reader.growth_left);
        let mut table = Expansion {
            domains: self.domains,
            values: ValueNumbers::default(),
            rows: Rows::new(self.domains.len()),
            steps_left: Some(self.content.len() / 2 + growth),
        };
        self.for_each_row(|row| table.add(row))?;
        reader.growth_left -= growth.saturating_sub(table.steps_left.unwrap_or(0));
        if table.steps_left.is_some() {
            let Expansion { values, rows, .. } = table;
            return Ok(Relation::Table(ValueTable {
                forbidden: self.forbidden,
                values: values.into_values(),
                rows,
            }));
        }
        drop(table);
        self.expression(reader).map(Relation::Expr)
    }

    fn expression(&self, reader: &mut Reader) -> Result<Expr> {
        let mut rows = Vec::new();
        reader.draft.start_list();
        self.for_each_row(|row| {
            let test = |(column, restriction)| match restriction {
                Restriction::None => None,
                Restriction::Value(value) => {
                    Some(binary(Op::Eq, &Expr::Position(column), &Expr::Const((&value).into())))
                }
                Restriction::Test(test) => Some(test),
            };
            let row = Expr::apply(Op::And, (0..).zip(row).filter_map(test));
            reader.draft.grow(row.size()).map(|()| rows.push(row))
        })?;
        let listed = Expr::Apply(Op::Or, rows);
        Ok(if self.forbidden { not(listed) } else { listed })
    }

    fn for_each_row(&self, mut visit: impl FnMut(Vec<Restriction>) -> Result<()>) -> Result<()> {
        for_each_bracket(self.listing, self.content, |inside| {
            check_arity(outside_sets(inside).count(), self.domains.len())?;
            let parse = |(column, word): (u32, _)| {
                let is_integer = self.domains[column as usize].value(0).as_int().is_some();
                let columns = if self.has_columns && is_integer { self.domains.len() } else { 0 };
                Place { column, columns }.parse(word).map_err(|error| self.listing.blame_part(word, error))
            };
            visit((0..).zip(outside_sets(inside)).map(parse).collect::<Result<_>>()?)
        })
    }
}

/// The ordinary rows so far.
struct Expansion<'e> {
    domains: &'e [Arc<Domain>],
    values: ValueNumbers<'e>,
    rows: Rows,
    /// The values that may still be tested or written. `None` once they have run out.
    steps_left: Option<usize>,
}

impl Expansion<'_> {
    fn spend(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.and_then(|left| left.checked_sub(steps));
        self.steps_left.is_some()
    }

    fn add(&mut self, row: Vec<Restriction>) -> Result<()> {
        // A test that reads other columns is checked on whole tuples, so those columns cannot stay `*`.
        let (mut links, mut is_linked) = (Vec::new(), vec![false; row.len()]);
        let mut choices: Vec<Option<Vec<&Value>>> = Vec::with_capacity(row.len());
        for (restriction, domain) in row.iter().zip(self.domains) {
            choices.push(match restriction {
                Restriction::None => None,
                Restriction::Value(value) => Some(vec![value]),
                Restriction::Test(test) => match test.abstracted().1 {
                    columns if columns.len() > 1 => {
                        columns.iter().for_each(|&column| is_linked[column as usize] = true);
                        links.push(test);
                        None
                    }
                    _ if !self.spend((domain.size() as usize).saturating_mul(1 + test.size() / 16)) => {
                        return Ok(());
                    }
                    _ => Some(passing(test, domain)?).filter(|values| values.len() < domain.values().len()),
                },
            });
        }
        for ((choice, domain), is_linked) in choices.iter_mut().zip(self.domains).zip(is_linked) {
            if is_linked && choice.is_none() {
                if !self.spend(domain.size() as usize) {
                    return Ok(());
                }
                *choice = Some(domain.values().iter().collect());
            }
        }
        let count = choices.iter().flatten().map(Vec::len).fold(1, usize::saturating_mul);
        if self.spend(count.saturating_mul(row.len())) {
            self.add_product(&choices, count, &links)
        } else {
            Ok(())
        }
    }

    /// Adds those of the `count` tuples of `choices` that pass all `links`. `None` stands for `*`.
    fn add_product(&mut self, choices: &[Option<Vec<&Value>>], count: usize, links: &[&Expr]) -> Result<()> {
        let (mut tuple, mut cells) = (vec![None; choices.len()], Vec::new());
        'tuples: for mut number in 0..count {
            for (chosen, values) in tuple.iter_mut().zip(choices).rev() {
                if let Some(values) = values {
                    *chosen = Some(values[number % values.len()]);
                    number /= values.len();
                }
            }
            for link in links {
                if !passes(link, |column| tuple[column as usize].expect("a linked column has a value"))? {
                    continue 'tuples;
                }
            }
            cells.clear();
            cells.extend(tuple.iter().map(|value| value.map_or(ANY, |value| self.values.value(value, ""))));
            self.rows.push(&cells);
        }
        check_terms(self.values.seen().len())
    }
}
