//! Where a kind of constraint puts the relations that it comes to.

use super::terms::between;
use crate::{
    core::{Domain, Value},
    error::Result,
    model::{Bounds, Expr, Relation},
};
use std::ops::Range;

/// The parts of one constraint. It also keeps count of their terms, so that a short constraint cannot
/// ask for unbounded memory.
pub(crate) trait Statement {
    /// Adds a relation on variables.
    fn state(&mut self, variables: Vec<u32>, relation: Relation);

    /// Adds an expression over variables.
    fn require(&mut self, expr: Expr) -> Result<()>;

    /// Says why the constraint may not be what was meant, if a person wrote it.
    fn remark(&mut self, message: String);

    fn domain(&self, variable: u32) -> &Domain;

    /// The range of a term, if it is always an integer.
    fn bounds(&self, term: &Expr) -> Bounds {
        term.span(&|variable| self.domain(variable).span()).bounds()
    }

    /// The values that any of the variables can take, each once.
    fn values_of(&mut self, variables: &[u32]) -> Result<Vec<Value>>;

    /// Refuses `count` parts at once if they cannot fit, without accounting for them yet.
    fn expect_parts(&self, count: usize) -> Result<()>;

    /// Counts terms towards the whole model, before they are made.
    fn spend(&mut self, terms: usize) -> Result<()>;

    /// Starts the count of one list's or expression's terms.
    fn start_list(&mut self);

    /// Counts terms towards the list or expression that is being made, before they are made.
    fn hold(&mut self, terms: usize) -> Result<()>;

    /// Both `spend` and `hold`, for terms that the input does not spell out.
    fn grow(&mut self, terms: usize) -> Result<()> {
        self.spend(terms)?;
        self.hold(terms)
    }

    /// A copy of a term, accounted for.
    fn copy(&mut self, term: &Expr) -> Result<Expr> {
        self.grow(term.size())?;
        Ok(term.clone())
    }
}

impl dyn Statement + '_ {
    /// Nothing where the term's range says so already, since a comparison would bring in its order.
    pub fn require_within(&mut self, term: &Expr, indices: &Range<i64>) -> Result<()> {
        if self.bounds(term).is_some_and(|(low, high)| indices.contains(&low) && indices.contains(&high)) {
            return Ok(());
        }
        self.require(between(Expr::int(indices.start), term.clone(), Expr::int(indices.end - 1)))
    }

    pub fn require_of_each_pair<T>(&mut self, items: &[T], holds: impl Fn(&T, &T) -> Expr) -> Result<()> {
        self.expect_parts(items.len().saturating_mul(items.len()) / 2)?;
        for (index, second) in items.iter().enumerate() {
            items[..index].iter().try_for_each(|first| self.require(holds(first, second)))?;
        }
        Ok(())
    }
}
