//! The distinct relations of a model, each bound and encoded once.

use super::{CompileOptions, auto, ledger::Ledger, located, subject};
use crate::{
    automata::Interner,
    core::{Domain, Encoded, Encoding, Source, Strength},
    error::{Error, ErrorKind, Result},
    limits,
    lower::{Binder, Bound, distinct_scope},
    model::{Compiled, Model, Relation},
    presolve::Component,
};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::{
    hash::{BuildHasher, Hash},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

/// A relation to compile. Equal ones are one unit.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Unit<'m> {
    pub bound: Arc<Bound>,
    pub request: Option<Encoding>,
    /// A library's relation, to be posted as it is.
    pub ready: Option<&'m Compiled>,
}

/// A unit on distinct variables, standing for the model's constraints `members`.
pub(crate) struct Placement {
    pub unit: usize,
    pub scope: Vec<u32>,
    pub members: Vec<usize>,
    pub component: Component,
}

pub(crate) struct Units<'m> {
    pub model: &'m Model,
    pub(super) options: &'m CompileOptions,
    pub units: Interner<Unit<'m>>,
    pub encoded: FxHashMap<usize, Arc<Encoded>>,
    /// For the report, the costs that a unit's contest compared.
    pub(super) costs: FxHashMap<usize, Vec<(Encoding, usize)>>,
    /// A library has none: each of its relations gets the full search, so that it comes out the same in
    /// every library.
    pub(super) ledgers: Option<FxHashMap<Component, Ledger>>,
}

/// Numbers shared things by their contents, reading each allocation only once.
pub(crate) struct Numbering<T> {
    by_address: FxHashMap<*const T, usize>,
    /// Keeps every allocation seen alive, so that no address comes back with other contents.
    seen: Vec<Arc<T>>,
    pub distinct: Interner<Arc<T>>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Numbering { by_address: FxHashMap::default(), seen: Vec::new(), distinct: Interner::default() }
    }
}

impl<T: Hash + Eq> Numbering<T> {
    pub fn number(&mut self, shared: &Arc<T>) -> usize {
        *self.by_address.entry(Arc::as_ptr(shared)).or_insert_with(|| {
            self.seen.push(shared.clone());
            self.distinct.insert_full(shared.clone()).0
        })
    }
}

/// Runs `work` on every job in parallel. The error is the first job's that fails, whatever the
/// number of threads, and later jobs are not started once one has failed.
pub(super) fn run_all<J: Sync, T: Send>(jobs: &[J], work: impl Fn(&J) -> Result<T> + Sync) -> Result<Vec<T>> {
    let first_failure = AtomicUsize::new(usize::MAX);
    let run = |(index, job)| {
        (index < first_failure.load(Ordering::Relaxed))
            .then(|| work(job).inspect_err(|_| _ = first_failure.fetch_min(index, Ordering::Relaxed)))
    };
    // Jobs differ in cost by orders of magnitude, so each can be stolen alone.
    let outcomes: Vec<_> = jobs.par_iter().enumerate().with_max_len(1).map(run).collect();
    outcomes.into_iter().flatten().collect()
}

pub(crate) fn too_weak(subject: &str, Encoded { strength, encoding, .. }: &Encoded) -> Error {
    Error::new(
        ErrorKind::TooWeak,
        format!("{subject} is {strength} in the `{encoding}` encoding, and GAC is required"),
    )
}

impl<'m> Units<'m> {
    /// The units of a model, and a placement for each of its constraints.
    pub fn bind(model: &'m Model, options: &'m CompileOptions) -> Result<(Units<'m>, Vec<Placement>)> {
        options.check()?;
        Units::bind_some(model, (0..model.constraints.len()).map(|member| (member, Component::NONE)), options)
    }

    /// Likewise for the constraints numbered `members`.
    pub(super) fn bind_some(
        model: &'m Model,
        members: impl Iterator<Item = (usize, Component)>,
        options: &'m CompileOptions,
    ) -> Result<(Units<'m>, Vec<Placement>)> {
        let (mut relations, mut domains) = (Numbering::default(), Numbering::default());
        let (mut uses, mut first_uses, mut placements) = (Interner::default(), Vec::new(), Vec::new());
        for (member, component) in members {
            let constraint = &model.constraints[member];
            let (scope, places) = distinct_scope(&constraint.scope);
            if let Some(&wide) =
                scope.iter().find(|&&variable| model.domain(variable).size() as usize > limits::DOMAIN_SIZE)
            {
                let message = format!(
                    "{} would need a Boolean for each value of `{}`",
                    subject(&constraint.source),
                    model.name(wide)
                );
                return Err(located(
                    Error::limit(message).with_help("use the encoding `auto`, or narrow the range"),
                    &constraint.source,
                ));
            }
            let domains: Vec<usize> =
                scope.iter().map(|&variable| domains.number(model.domain(variable))).collect();
            let (unit, new) = uses.insert_full((
                relations.number(&constraint.relation),
                domains,
                places,
                constraint.encoding,
            ));
            first_uses.extend(new.then_some(placements.len()));
            placements.push(Placement { unit, scope, members: vec![member], component });
        }
        let bound = run_all(&first_uses, |&index| {
            let (constraint, placement) =
                (&model.constraints[placements[index].members[0]], &placements[index]);
            let domains: Vec<&Domain> =
                placement.scope.iter().map(|&variable| &**model.domain(variable)).collect();
            let bound =
                Binder::new(options.deadline()).bind(&constraint.relation, &domains, &uses[placement.unit].2);
            let way_out = "simplify the automaton: it has too many states once deterministic";
            let bound = bound.map_err(|stop| {
                located(stop.into_error(&subject(&constraint.source), way_out), &constraint.source)
            })?;
            let ready = match &*constraint.relation {
                Relation::Compiled(compiled)
                    if constraint.encoding.is_none() && domains.len() == constraint.scope.len() =>
                {
                    Some(compiled)
                }
                _ => None,
            };
            Ok(Unit {
                bound: Arc::new(bound),
                request: constraint.encoding.unwrap_or(options.encoding),
                ready,
            })
        })?;
        let mut units = Interner::default();
        let numbers: Vec<usize> = bound.into_iter().map(|unit| units.insert_full(unit).0).collect();
        placements.iter_mut().for_each(|placement| placement.unit = numbers[placement.unit]);
        let (encoded, costs) = Default::default();
        Ok((Units { model, options, units, encoded, costs, ledgers: None }, placements))
    }

    /// The unit of the same relation in another encoding.
    pub(super) fn with_request(&mut self, unit: usize, encoding: Encoding) -> usize {
        let bound = self.bound(unit).clone();
        self.units.insert_full(Unit { bound, request: Some(encoding), ready: None }).0
    }

    pub fn bound(&self, unit: usize) -> &Arc<Bound> {
        &self.units[unit].bound
    }

    /// The domains that a library's relation was compiled for; none for any other.
    pub fn columns(&self, unit: usize) -> &'m [Arc<Domain>] {
        self.units[unit].ready.map_or(&[], |compiled| &compiled.columns)
    }

    pub fn source(&self, placement: &Placement) -> &'m Source {
        &self.model.constraints[placement.members[0]].source
    }

    pub fn sources(&self, placement: &Placement) -> Vec<Source> {
        placement.members.iter().map(|&member| self.model.constraints[member].source.clone()).collect()
    }

    /// Tells units apart in a way that the order of the source does not change.
    pub(super) fn fingerprint(&self, unit: usize) -> u64 {
        FxBuildHasher.hash_one(self.bound(unit))
    }

    pub(super) fn encode_each<'p>(&mut self, placements: impl Iterator<Item = &'p Placement>) -> Result<()> {
        self.encode_with(placements, |units, placement, chooser| match &units.units[placement.unit] {
            Unit { ready: Some(compiled), .. } => Ok(Some(compiled.relation.clone())),
            Unit { bound, request, .. } => {
                auto::encode(bound, *request, chooser).map(|encoded| Some(encoded.into()))
            }
        })
    }

    /// Encodes what `placements` still need, and checks the strength of each.
    pub fn encode_all(&mut self, placements: &[Placement], warnings: &mut Vec<String>) -> Result<()> {
        self.encode_each(placements.iter())?;
        let mut seen = Interner::default();
        for placement in placements.iter().filter(|placement| seen.insert(placement.unit)) {
            let (unit, relation, source) =
                (&self.units[placement.unit], &self.encoded[&placement.unit], self.source(placement));
            if self.options.require_gac && relation.strength != Strength::Gac {
                let help = match unit {
                    Unit { ready: Some(_), .. } => {
                        "compile its library with `CompileOptions::require_gac = true`"
                    }
                    Unit { request: Some(_), .. } => {
                        "use another encoding, such as `auto`, or drop `CompileOptions::require_gac`"
                    }
                    _ => {
                        "no GAC encoding fits the limits; make it smaller, raise `CompileOptions::max_clauses`, or drop `CompileOptions::require_gac`"
                    }
                };
                return Err(located(too_weak(&subject(source), relation).with_help(help), source));
            }
            if relation.table.is_some() && unit.request.is_none() && unit.ready.is_none() {
                warnings.push(format!(
                    "{}: no clause encoding fits the limits, so the table is kept for a propagator (`str`)",
                    source.label()
                ));
            }
        }
        Ok(())
    }
}
