//! The compiled form of a model or a library, and its clauses wherever they are posted.
//!
//! A bundle holds each relation once, over its own positions, and each constraint as a relation
//! and a scope. Every `Bundle` has passed `validate`, so other code indexes it freely.

mod arithmetic;
mod builder;
mod bytes;
#[cfg(feature = "counting")]
mod counting;
mod expand;
#[cfg(feature = "compiler")]
mod inline;
#[cfg(feature = "compiler")]
pub(crate) mod numbers;
mod posting;
mod relation;
mod validate;

pub use {
    builder::{BuildError, BundleBuilder},
    bytes::LoadError,
    posting::{Argument, Posting},
    relation::CompiledRelation,
};

use crate::core::{
    Clauses, Declaration, Domain, Encoded, Encoding, Id, Layout, Once, Shared, Source, Strength, Value,
    ValueIndex, Variable,
};
use alloc::{boxed::Box, string::String, vec, vec::Vec};
use core::{
    any::Any,
    ops::Range,
    panic::{RefUnwindSafe, UnwindSafe},
};
pub(crate) use {
    arithmetic::{Numeral, Objective},
    expand::{ModelSink, Origin, Subset},
};
#[cfg(feature = "counting")]
pub(crate) use {
    counting::{Dnnf, Gate},
    validate::Flaw,
};
#[cfg(feature = "compiler")]
pub(crate) use {
    counting::{MOST_TOTAL_COST, Price, widest_total},
    inline::Inlined,
    validate::layout_of,
};

/// A relation with what `inspect` says about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stored {
    pub name: String,
    /// The size of the minimal DFA, if the relation came from an automaton.
    pub states: Option<u32>,
    pub relation: Shared<Encoded>,
}

/// A relation posted on distinct variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Posted {
    pub relation: Id<Stored>,
    pub scope: Vec<Id<Declaration>>,
    /// The domain that each position was compiled for; each holds all of its variable's values.
    /// Empty when they are the variables' own.
    pub columns: Vec<Id<Domain>>,
    /// More than one for a conjoined group, and none for a definition that others read.
    pub sources: Vec<Source>,
    /// If present, the relation's positions are bits that stand on these Booleans of the whole model,
    /// and `scope` only says which variables it is about.
    pub reads: Option<Vec<Range<u32>>>,
}

/// A relation that a library offers by name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Export {
    pub name: String,
    pub relation: Id<Stored>,
    /// The domain of each position.
    pub columns: Vec<Id<Domain>>,
}

/// What `--strengthen` changed, over the Booleans of the whole model (see [`expand`]).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Strengthening {
    pub added: Clauses,
    /// For each added clause, constraints that imply it together with the domains.
    pub premises: Vec<Vec<Id<Posted>>>,
    /// Clauses that the rest make redundant for unit propagation, as (constraint, clause of its
    /// relation), ascending.
    pub dropped: Vec<(Id<Posted>, u32)>,
}

/// Everything that a bundle file holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Parts {
    pub domains: Vec<Domain>,
    pub variables: Vec<Declaration>,
    pub relations: Vec<Stored>,
    pub constraints: Vec<Posted>,
    pub exports: Vec<Export>,
    pub strengthening: Strengthening,
    /// By ascending variable.
    pub numerals: Vec<Numeral>,
    pub objective: Option<Objective>,
    /// Lists of numbers, which `counting` gives their meaning.
    pub costs: Clauses,
    pub dnnf: Clauses,
}

/// A compiled model, or a library of named relations.
///
/// It never changes once loaded, so any number of threads can share one, each with a
/// [`Session`](crate::Session) of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bundle {
    pub(crate) parts: Parts,
    /// The visible Booleans: those of the declared variables, then the digits of the wide ones.
    pub(crate) layout: Layout,
    /// For each numeral, where the positions that it adds start.
    digit_starts: Vec<u32>,
    /// The first hidden Boolean of each constraint, then the total number of Booleans.
    hidden_starts: Vec<u32>,
    handles: Vec<Variable>,
    variables_by_name: Vec<u32>,
    memo: Once<Box<Memo>>,
}

/// What the runtime makes of a bundle. Its bounds keep the bundle's own.
#[cfg(target_has_atomic = "ptr")]
type Memo = dyn Any + Send + Sync + UnwindSafe + RefUnwindSafe;
#[cfg(not(target_has_atomic = "ptr"))]
type Memo = dyn Any;

/// What a bundle says about one of its relations.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RelationInfo {
    /// Its name in a library, or that of the first constraint that posts it.
    pub name: String,
    /// How it was compiled.
    pub encoding: Encoding,
    /// How strongly it propagates.
    pub strength: Strength,
    /// The number of positions.
    pub arity: usize,
    /// The number of clauses, without those of the variables' domains.
    pub clauses: usize,
    /// The total length of those clauses.
    pub literals: usize,
    /// The number of hidden Booleans that each use adds.
    pub hidden: usize,
    /// The number of constraints that post it.
    pub uses: usize,
    /// For an automaton, the size of its minimal DFA without a dead state.
    pub states: Option<usize>,
    /// For [`Encoding::Str`], the number of rows.
    pub rows: Option<usize>,
    /// For [`Encoding::Cover`], whether it is proved that no fewer clauses can do.
    pub least: Option<bool>,
    /// For each use that conjoins several source constraints, their names.
    pub groups: Vec<Vec<String>>,
}

impl Bundle {
    /// The declared variables, in order.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> + '_ {
        self.handles.iter().copied()
    }

    /// The variable with this name.
    pub fn variable(&self, name: &str) -> Option<Variable> {
        let name_at = |index: u32| self.parts.variables[index as usize].name.as_str();
        let place = self.variables_by_name.binary_search_by(|&index| name_at(index).cmp(name)).ok()?;
        Some(self.handle(self.variables_by_name[place] as usize))
    }

    /// A variable's name, or `None` if it belongs to another bundle.
    pub fn name(&self, variable: Variable) -> Option<&str> {
        self.owns(variable).then(|| self.parts.variables[variable.index()].name.as_str())
    }

    /// A variable's declared values, or `None` if it belongs to another bundle or is
    /// [too wide](Bundle::range) to list.
    pub fn values(&self, variable: Variable) -> Option<&[Value]> {
        (self.owns(variable) && !self.is_wide(variable.index()))
            .then(|| self.domain(variable.index()).values())
    }

    /// The least and greatest value of a variable that was declared as a range of integers.
    ///
    /// A range of over a million values is *wide*: it has binary digits in place of a Boolean for each
    /// value, so a session gives its [`bounds`](crate::Session::bounds) and not its domain.
    pub fn range(&self, variable: Variable) -> Option<(i64, i64)> {
        let domain = self.owns(variable).then(|| self.domain(variable.index()))?;
        domain.first_of_range().map(|low| (low, low + i64::from(domain.size() - 1)))
    }

    /// The place of `value` among a variable's declared values.
    pub fn value_index(&self, variable: Variable, value: &Value) -> Option<ValueIndex> {
        self.owns(variable).then(|| self.domain(variable.index()).index_of(value))?
    }

    /// Whether this is a library of named relations, not a model.
    pub fn is_library(&self) -> bool {
        !self.parts.exports.is_empty()
    }

    /// Whether some relation is kept as a table for a propagator.
    pub fn has_propagators(&self) -> bool {
        self.parts.relations.iter().any(|stored| stored.relation.table.is_some())
    }

    /// Describes each relation; in a library, each name.
    pub fn relations(&self) -> Vec<RelationInfo> {
        let mut infos: Vec<_> = self.parts.relations.iter().map(Stored::info).collect();
        for constraint in &self.parts.constraints {
            let info = &mut infos[constraint.relation.index()];
            info.uses += 1;
            info.arity = constraint.scope.len();
            if constraint.sources.len() > 1 {
                info.groups.push(constraint.sources.iter().map(Source::label).collect());
            }
        }
        if !self.is_library() {
            return infos;
        }
        let named = |export: &Export| RelationInfo {
            name: export.name.clone(),
            ..infos[export.relation.index()].clone()
        };
        self.parts.exports.iter().map(named).collect()
    }

    /// For each of the [`relations`](Self::relations), the names of the constraints that post it, each
    /// once. Equal constraints share a relation, which goes by the name of the first.
    #[cfg(feature = "compiler")]
    pub fn constraints_by_relation(&self) -> Vec<Vec<String>> {
        if self.is_library() {
            return vec![Vec::new(); self.parts.exports.len()];
        }
        let mut names = vec![
            indexmap::IndexSet::<String, rustc_hash::FxBuildHasher>::default();
            self.parts.relations.len()
        ];
        for constraint in &self.parts.constraints {
            names[constraint.relation.index()].extend(constraint.sources.iter().map(Source::label));
        }
        names.into_iter().map(Vec::from_iter).collect()
    }

    pub(crate) fn handle(&self, index: usize) -> Variable {
        self.handles[index]
    }

    pub(crate) fn owns(&self, variable: Variable) -> bool {
        self.handles.get(variable.index()) == Some(&variable)
    }

    pub(crate) fn domain(&self, variable: usize) -> &Domain {
        &self.parts.domains[self.parts.variables[variable].domain]
    }

    pub(crate) fn relation_of(&self, constraint: Id<Posted>) -> &Encoded {
        &self.parts.relations[self.parts.constraints[constraint].relation].relation
    }

    pub(crate) fn constraints(&self) -> impl ExactSizeIterator<Item = Id<Posted>> + Clone + use<> {
        Id::all(&self.parts.constraints)
    }

    fn export(&self, name: &str) -> Result<&Export, BuildError> {
        let export = self.parts.exports.iter().find(|export| export.name == name);
        export.ok_or_else(|| BuildError::UnknownRelation(name.into()))
    }

    /// What `make` gave the first time.
    pub(crate) fn memo(&self, make: impl FnOnce() -> Box<Memo>) -> &dyn Any {
        &**self.memo.get(make)
    }
}

impl Stored {
    fn info(&self) -> RelationInfo {
        let relation = &self.relation;
        RelationInfo {
            name: self.name.clone(),
            encoding: relation.encoding,
            strength: relation.strength,
            arity: relation.layout.arity(),
            clauses: relation.clauses.len(),
            literals: relation.clauses.literals().len(),
            hidden: relation.hidden as usize,
            uses: 0,
            states: self.states.map(|states| states as usize),
            rows: relation.table.as_ref().map(|table| table.rows.len()),
            least: (relation.encoding == Encoding::Cover).then_some(relation.is_least),
            groups: vec![],
        }
    }
}
