//! The model while it is being read. Every limit on its size is checked here.

use super::{File, Text, conjunction::Conjunction, costs::Costs, inferred::Evidence, text::quoted, too_many};
use crate::{
    core::{Domain, DomainFault, Source, Value},
    error::{Error, Result},
    limits,
    model::{Constraint, Goal, Model, Relation},
};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::{
    collections::BTreeMap,
    fmt::Display,
    path::{Path, PathBuf},
    sync::Arc,
};

/// More warnings than this are only counted.
const WARNINGS: usize = 50;

#[derive(Default)]
pub(super) struct Draft<'a> {
    model: Model,
    pub costs: Costs,
    pub conjunction: Conjunction,
    inputs: Vec<&'a Text>,
    files: IndexSet<PathBuf, FxBuildHasher>,
    /// For each variable, the last input that declared it.
    declared_by: Vec<Option<u32>>,
    /// The variables that no input has declared, with what tables and automata say about them.
    /// Their domains in `model` are stand-ins until `settle_domains`.
    undeclared: BTreeMap<u32, Evidence<'a>>,
    domains: FxHashSet<Arc<Domain>>,
    relations: FxHashSet<Arc<Relation>>,
    total_values: u64,
    expanded_terms: usize,
    warnings: usize,
}

impl<'a> Draft<'a> {
    pub fn start_input(&mut self, text: &'a Text) {
        self.inputs.push(text);
        self.warn_all(text.assumptions());
    }

    /// Records that the model depends on a file. `-` is standard input, and so no file.
    pub fn depend_on(&mut self, path: &Path) {
        if path != Path::new("-") {
            self.files.insert(path.into());
        }
    }

    /// Opens a file that an input names.
    pub fn open(&mut self, path: &Path) -> Result<File> {
        self.depend_on(path);
        File::open(path)
    }

    /// The one shared domain with these values.
    pub fn domain(&mut self, values: Vec<Value>) -> Result<Arc<Domain>> {
        check_domain_size(values.len() as u128)?;
        let domain = Domain::new(values).map_err(|fault| match fault {
            DomainFault::Empty => Error::input("the domain is empty").with_help("list at least one value"),
            DomainFault::Repeated(value) => {
                Error::input(format!("the domain lists {} twice", quoted(&value.to_string())))
                    .with_help("list each value once")
            }
        })?;
        Ok(share(&mut self.domains, domain))
    }

    /// The one shared domain `low..=high`, which is not empty. Its values are never listed.
    pub fn range(&mut self, low: i64, high: i64) -> Result<Arc<Domain>> {
        if range_size(low, high) > limits::RANGE_SIZE.into() {
            return Err(too_many("values in one range", limits::RANGE_SIZE, "narrow the range"));
        }
        Ok(share(&mut self.domains, Domain::range(low, range_size(low, high) as u32)))
    }

    pub fn boolean(&mut self) -> Arc<Domain> {
        share(&mut self.domains, Domain::range(0, 2))
    }

    /// The one shared copy of a relation. Large ones are better shared by their reader, unhashed.
    pub fn share(&mut self, relation: Relation) -> Arc<Relation> {
        share(&mut self.relations, relation)
    }

    /// Declares a variable for the current input. Another input may have declared it the same.
    pub fn declare(&mut self, name: String, domain: &Arc<Domain>) -> Result<u32> {
        let input = (self.inputs.len() as u32).saturating_sub(1);
        let variable = self.find_or_add(name, domain)?;
        let name = || quoted(self.model.name(variable));
        match self.declared_by[variable as usize].replace(input) {
            None => {
                self.undeclared.remove(&variable);
                self.set_domain(variable, domain.clone())?;
            }
            Some(earlier) if earlier == input => {
                return Err(Error::input(format!("{} is declared twice", name())).with_help("rename one"));
            }
            Some(earlier) if self.model.domain(variable) != domain => {
                let other = self.inputs[earlier as usize].label();
                return Err(Error::input(format!("{} has a different domain in {other}", name()))
                    .with_help("list the same values in the same order in both, or rename one"));
            }
            Some(_) => {}
        }
        Ok(variable)
    }

    /// Names a variable whose domain, unless some input declares it, follows from the evidence.
    pub fn observe(&mut self, name: String, record: impl FnOnce(&mut Evidence<'a>)) -> Result<u32> {
        let stand_in = self.boolean();
        let variable = self.find_or_add(name, &stand_in)?;
        if self.declared_by[variable as usize].is_none() {
            record(self.undeclared.entry(variable).or_default());
        }
        Ok(variable)
    }

    fn find_or_add(&mut self, name: String, domain: &Arc<Domain>) -> Result<u32> {
        let entry = self.model.variables.entry(name);
        let variable = entry.index();
        if variable == self.declared_by.len() {
            check_variables(variable as u128 + 1)?;
            entry.or_insert_with(|| domain.clone());
            self.declared_by.push(None);
        }
        Ok(variable as u32)
    }

    /// Fails if declaring so many more variables would.
    pub fn expect_variables(&self, count: usize, domain: &Domain) -> Result<()> {
        check_variables((self.declared_by.len() + count) as u128)?;
        self.expect_values(count as u64 * values_held(domain))
    }

    fn expect_values(&self, values: u64) -> Result<()> {
        if self.total_values + values > limits::TOTAL_VALUES {
            return Err(too_many("values over all variables", limits::TOTAL_VALUES, "narrow the domains"));
        }
        Ok(())
    }

    fn set_domain(&mut self, variable: u32, domain: Arc<Domain>) -> Result<()> {
        self.expect_values(values_held(&domain))?;
        self.total_values += values_held(&domain);
        self.model.variables[variable as usize] = domain;
        Ok(())
    }

    /// Ends the declarations.
    pub fn settle_domains(&mut self) -> Result<()> {
        for (variable, evidence) in std::mem::take(&mut self.undeclared) {
            let name = self.model.name(variable).to_owned();
            let domain = evidence.domain(&name, self);
            domain
                .and_then(|domain| self.set_domain(variable, domain))
                .map_err(|error| evidence.blame(error))?;
        }
        Ok(())
    }

    pub fn variable(&self, name: &str) -> Option<u32> {
        self.model.variables.get_index_of(name).map(|index| index as u32)
    }

    /// Whether an input lists the variable's values, which otherwise follow from its tables.
    pub fn is_declared(&self, variable: u32) -> bool {
        self.declared_by[variable as usize].is_some()
    }

    /// Records that a variable with a name has a number in a DIMACS file.
    pub fn number(&mut self, variable: u32, number: u32) {
        self.model.numbers.push((number, variable));
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.model.variables.keys().map(String::as_str)
    }

    pub fn name(&self, variable: u32) -> &str {
        self.model.name(variable)
    }

    pub fn domain_of(&self, variable: u32) -> &Arc<Domain> {
        self.model.domain(variable)
    }

    /// Accounts for terms that a short form stands for, before they are made.
    pub fn expand(&mut self, terms: usize) -> Result<()> {
        self.expect_terms(terms)?;
        self.expanded_terms += terms;
        Ok(())
    }

    /// The terms accounted for so far, which a caller that goes on after an error puts back.
    pub fn terms_spent(&mut self) -> [&mut usize; 2] {
        [&mut self.expanded_terms, &mut self.conjunction.kept]
    }

    /// Fails if `expand` would.
    pub fn expect_terms(&self, terms: usize) -> Result<()> {
        if self.expanded_terms.saturating_add(terms) > limits::EXPANDED_TERMS {
            let what = "terms once the constraints are written out";
            return Err(too_many(what, limits::EXPANDED_TERMS, "use fewer or shorter constraints"));
        }
        Ok(())
    }

    pub fn post(&mut self, source: Source, scope: Vec<u32>, relation: Arc<Relation>) -> Result<()> {
        self.post_constraint(Constraint { source, scope, relation, encoding: None })
    }

    pub fn post_constraint(&mut self, constraint: Constraint) -> Result<()> {
        check_constraints(self.model.constraints.len() + 1)?;
        self.model.constraints.push(constraint);
        Ok(())
    }

    /// An objective that cannot be understood is no error, since a model is of use without it.
    pub fn set_goal(&mut self, goal: Result<Goal>) {
        match goal {
            Ok(Goal { source, .. }) if self.model.goal.is_some() => {
                self.warn(Error::input("the objective is ignored: there is one already").at(
                    source.file,
                    source.line,
                    None,
                ))
            }
            Ok(goal) => self.model.goal = Some(goal),
            Err(error) => {
                self.warn(error.clone().prefixed("the objective is ignored"));
                self.model.goal_fault.get_or_insert(error);
            }
        }
    }

    pub fn has_goal(&self) -> bool {
        self.model.goal.is_some()
    }

    pub fn warn(&mut self, warning: impl Display) {
        self.warnings += 1;
        if self.warnings <= WARNINGS {
            self.model.warnings.push(warning.to_string());
        }
    }

    pub fn warn_all(&mut self, warnings: impl IntoIterator<Item = impl Display>) {
        warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    pub fn finish(mut self) -> Model {
        let model = std::mem::take(&mut self.model);
        self.completed(model)
    }

    pub fn snapshot(&self) -> Model {
        self.completed(self.model.clone())
    }

    fn completed(&self, mut model: Model) -> Model {
        if self.warnings > WARNINGS {
            model.warnings.push(format!("{} more, not shown", self.warnings - WARNINGS));
        }
        Model { prices: self.costs.prices(), files: self.files.iter().cloned().collect(), ..model }
    }
}

/// The Booleans that a variable is sure to need. A large range can have digits instead.
fn values_held(domain: &Domain) -> u64 {
    let is_large = domain.first_of_range().is_some() && domain.size() > limits::LARGE_RANGE;
    if is_large { u32::BITS } else { domain.size() }.into()
}

/// The values of a domain, for a constraint that goes through them all.
pub(super) fn listed(domain: &Domain) -> Result<&[Value]> {
    check_domain_size(domain.size().into()).map(|()| domain.values())
}

fn share<T: Eq + std::hash::Hash>(shared: &mut FxHashSet<Arc<T>>, item: T) -> Arc<T> {
    shared.get(&item).cloned().unwrap_or_else(|| {
        let item = Arc::new(item);
        shared.insert(item.clone());
        item
    })
}

pub(super) fn check_domain_size(size: u128) -> Result<()> {
    if size > limits::DOMAIN_SIZE as u128 {
        return Err(too_many("values in one domain", limits::DOMAIN_SIZE, "narrow the domain"));
    }
    Ok(())
}

pub(super) fn check_variables(count: u128) -> Result<()> {
    if count > limits::VARIABLES as u128 {
        return Err(too_many("variables", limits::VARIABLES, "split the model"));
    }
    Ok(())
}

pub(super) fn check_constraints(count: usize) -> Result<()> {
    if count > limits::CONSTRAINTS {
        return Err(too_many("constraints", limits::CONSTRAINTS, "split the model"));
    }
    Ok(())
}

/// The number of integers in `low..=high`.
pub(super) fn range_size(low: i64, high: i64) -> u128 {
    if low <= high { u128::from(high.abs_diff(low)) + 1 } else { 0 }
}
