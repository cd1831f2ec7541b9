//! A model as the user stated it: plain data, with values and not yet indices.

mod as_expr;
mod expr;
mod meaning;
mod ranges;
mod relation;
mod span;

pub(crate) use expr::{Expr, ExprFault, Op, Scalar};
pub(crate) use ranges::{Ranges, Worklist};
pub(crate) use relation::{
    Automaton, Cnf, Compiled, Conditional, Link, Part, Regex, Relation, Sequence, ValueClass, ValueTable,
    Window,
};
pub(crate) use span::{Bounds, Span, hull};

use crate::{
    bundle::Price,
    core::{Domain, Encoding, Source},
    error::{Error, Result},
    limits,
};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::{path::PathBuf, sync::Arc};

/// Variables and constraints, read from files and ready to compile.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// In declared order. A scope refers to a variable by its place here.
    pub(crate) variables: IndexMap<String, Arc<Domain>, FxBuildHasher>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) goal: Option<Goal>,
    /// Why an objective that was stated could not be read.
    pub(crate) goal_fault: Option<Error>,
    /// Ascending.
    pub(crate) prices: Vec<Price>,
    pub(crate) warnings: Vec<String>,
    pub(crate) files: Vec<PathBuf>,
    /// For the named variables of DIMACS files: the number there, and the variable.
    pub(crate) numbers: Vec<(u32, u32)>,
}

/// A relation posted on a scope, in which a variable may stand more than once.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub source: Source,
    pub scope: Vec<u32>,
    /// Constraints that share the `Arc` are known to be equal without comparing them.
    pub relation: Arc<Relation>,
    /// The constraint's own `encoding` key: `Some(None)` is an explicit `auto`.
    pub encoding: Option<Option<Encoding>>,
}

/// What is to be made least or greatest. A position of `expr` is a variable.
#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub source: Source,
    pub maximises: bool,
    pub expr: Expr,
}

impl Constraint {
    /// Its conjuncts, each on variables.
    pub fn leaves(&self) -> Vec<(&Arc<Relation>, Vec<u32>)> {
        let (mut leaves, mut pending) = (Vec::new(), vec![(&self.relation, self.scope.clone())]);
        while let Some((relation, scope)) = pending.pop() {
            let placed =
                |part: &Part| part.positions.iter().map(|&position| scope[position as usize]).collect();
            match &**relation {
                Relation::All(parts) => {
                    pending.extend(parts.iter().rev().map(|part| (&part.relation, placed(part))))
                }
                _ => leaves.push((relation, scope)),
            }
        }
        leaves
    }
}

impl Model {
    /// Whether it has something to minimise or maximise.
    pub fn has_objective(&self) -> bool {
        self.goal.is_some()
    }

    /// Drops the objective, which spares compiling it.
    pub fn remove_objective(&mut self) {
        (self.goal, self.goal_fault) = (None, None);
    }

    /// Fails unless every value can be listed, as `work` needs.
    pub(crate) fn check_listable(&self, work: &str) -> Result<()> {
        let total: u64 = self.variables.values().map(|domain| u64::from(domain.size())).sum();
        let widest = self.variables.iter().max_by_key(|variable| variable.1.size());
        match widest.filter(|(_, domain)| {
            domain.size() as usize > limits::DOMAIN_SIZE || total > limits::TOTAL_VALUES
        }) {
            Some((name, domain)) => {
                let error =
                    Error::limit(format!("{work} lists every value, and `{name}` has {}", domain.size()));
                Err(error.with_help("narrow the ranges"))
            }
            None => Ok(()),
        }
    }

    /// What the readers ignored or had to assume.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Every file that was read for this model, once and in order: the inputs, and the tables,
    /// automata and libraries that they name. Standard input and text from memory are no files.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    pub(crate) fn name(&self, variable: u32) -> &str {
        self.variables.get_index(variable as usize).expect("scopes hold declared variables").0
    }

    pub(crate) fn domain(&self, variable: u32) -> &Arc<Domain> {
        &self.variables[variable as usize]
    }
}
