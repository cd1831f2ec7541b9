//! The sizes of the items in each bin meet a condition.

use super::prelude::*;
use indexmap::IndexSet;
use std::ops::Range;

pub(super) const PARAMETERS: &[Parameter] =
    &[Terms("bins"), Terms("sizes"), Terms("capacity"), Terms("capacities"), Terms("loads"), Terms("first")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let bins = arguments.list("bins")?;
    let items = Items { sizes: arguments.list_of("sizes", bins.len())?, bins };
    let at_most = |limit| Condition::Compare(Relop::AT_MOST, limit);
    let key = arguments.one_of(&["capacity", "capacities", "loads"])?;
    let terms = arguments.list(key)?;
    let numbers = arguments.indices(terms.len())?;
    match key {
        "capacity" => items.state_for_used_bins(statement, &at_most(arguments.term(key)?)),
        "capacities" => {
            items.state_for_each_bin(statement, numbers, terms.into_iter().map(at_most).collect())
        }
        _ => items.state_loads(statement, numbers, terms),
    }
}

/// For each item, its bin and its size.
pub(crate) struct Items {
    pub bins: Vec<Expr>,
    pub sizes: Vec<Expr>,
}

impl Items {
    fn load(&self, statement: &mut dyn Statement, bin: i64) -> Result<Expr> {
        let added = |(item, size)| statement.copy(&binary(Op::Mul, &is(item, bin), size));
        Ok(Expr::Apply(Op::Add, self.bins.iter().zip(&self.sizes).map(added).collect::<Result<_>>()?))
    }

    pub fn state_for_used_bins(&self, statement: &mut dyn Statement, condition: &Condition) -> Result<()> {
        let (fixed, free): (Vec<_>, Vec<_>) =
            self.bins.iter().cloned().partition(|bin| matches!(bin, Expr::Const(_)));
        let variables = as_variables(&free).ok_or_else(|| {
            Error::input("with one capacity for all bins, each item's bin must be a variable or an integer")
        })?;
        let values = statement.values_of(&variables)?;
        let bins = IndexSet::<_>::from_iter(values.into_iter().chain(as_values(&fixed).unwrap_or_default()));
        let allows_empty = statement.bounds(&condition.on(Expr::int(0))) == Some((1, 1));
        for bin in bins.iter().filter_map(Value::as_int) {
            let holds = condition.on(self.load(statement, bin)?);
            let is_unused = || not(member(Expr::int(bin), &self.bins));
            statement.require(if allows_empty {
                holds
            } else {
                Expr::apply(Op::Or, [is_unused(), holds])
            })?;
        }
        Ok(())
    }

    /// There are no bins but those with these `numbers`.
    pub fn state_for_each_bin(
        &self,
        statement: &mut dyn Statement,
        numbers: Range<i64>,
        conditions: Vec<Condition>,
    ) -> Result<()> {
        self.bins.iter().try_for_each(|item| statement.require_within(item, &numbers))?;
        numbers.zip(conditions).try_for_each(|(bin, condition)| {
            self.load(statement, bin).and_then(|load| statement.require(condition.on(load)))
        })
    }

    pub fn state_loads(
        &self,
        statement: &mut dyn Statement,
        numbers: Range<i64>,
        loads: Vec<Expr>,
    ) -> Result<()> {
        // It is implied, and no solver would find it.
        statement.require(Expr::apply(
            Op::Eq,
            [&loads, &self.sizes].map(|terms| Expr::Apply(Op::Add, terms.clone())),
        ))?;
        self.state_for_each_bin(statement, numbers, loads.into_iter().map(Condition::from).collect())
    }
}
