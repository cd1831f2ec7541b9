//! The distinct relations of a model, each bound and encoded once.

use super::{
    CompileOptions,
    ledger::{Ledger, Likeness},
    located, subject,
};
use crate::{
    automata::Interner,
    budget::{Stop, Work},
    core::{Domain, Encoded, Encoding, Source, Strength},
    encode::{self, Grant, Settings},
    error::{Error, ErrorKind, Result},
    limits,
    lower::{Binder, Bound, distinct_scope},
    model::{Compiled, Model, Relation},
    progress::Tally,
};
use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::{
    cmp::Reverse,
    hash::Hash,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

/// A relation to compile. Equal ones are one unit.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Unit<'m> {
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
}

pub(crate) struct Units<'m> {
    pub(super) model: &'m Model,
    pub(super) options: &'m CompileOptions,
    pub(super) units: Interner<Unit<'m>>,
    pub(super) encoded: FxHashMap<usize, Arc<Encoded>>,
    /// A library has none: each of its relations gets the full search, so that it comes out the same in
    /// every library.
    pub(super) ledger: Option<Ledger>,
}

/// Numbers shared things by their contents, reading each allocation only once.
pub(super) struct Numbering<T> {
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

fn failure(stop: Stop, source: &Source, request: Option<Encoding>) -> Error {
    let way_out = match request {
        Some(encoding) => format!(
            "use `CompileOptions::encoding = None` in place of `{encoding}`, or raise `CompileOptions::max_clauses`"
        ),
        None => "narrow its domains, state it as smaller constraints, or raise `CompileOptions::max_clauses`"
            .into(),
    };
    located(stop.into_error(&subject(source), &way_out), source)
}

pub(super) fn too_weak(subject: &str, Encoded { strength, encoding, .. }: &Encoded) -> Error {
    Error::new(
        ErrorKind::TooWeak,
        format!("{subject} is {strength} in the `{encoding}` encoding, and GAC is required"),
    )
}

impl<'m> Units<'m> {
    /// The units of a model, and a placement for each of its constraints.
    pub fn bind(model: &'m Model, options: &'m CompileOptions) -> Result<(Units<'m>, Vec<Placement>)> {
        if !(0.0..f64::INFINITY).contains(&options.effort) {
            return Err(Error::input(format!("the effort is {}", options.effort))
                .with_help("give a number from 0 on"));
        }
        let (mut relations, mut domains) = (Numbering::default(), Numbering::default());
        let (mut uses, mut first_uses, mut placements) = (Interner::default(), Vec::new(), Vec::new());
        for (index, constraint) in model.constraints.iter().enumerate() {
            let (scope, places) = distinct_scope(&constraint.scope);
            if let Some(&wide) =
                scope.iter().find(|&&own| model.domain(own).size() as usize > limits::DOMAIN_SIZE)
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
            first_uses.extend(new.then_some(index));
            placements.push(Placement { unit, scope, members: vec![index] });
        }
        let bound = run_all(&first_uses, |&index| {
            let (constraint, placement) = (&model.constraints[index], &placements[index]);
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
        Ok((Units { model, options, units, encoded: FxHashMap::default(), ledger: None }, placements))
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
    pub(super) fn columns(&self, unit: usize) -> &'m [Arc<Domain>] {
        self.units[unit].ready.map_or(&[], |compiled| &compiled.columns)
    }

    pub(super) fn source(&self, placement: &Placement) -> &'m Source {
        &self.model.constraints[placement.members[0]].source
    }

    /// Encodes by `method` the units of `placements` that are not yet encoded. One for which it gives
    /// `None` stays so.
    pub(super) fn encode_with<'p>(
        &mut self,
        placements: impl Iterator<Item = &'p Placement>,
        method: impl Fn(&Self, &Placement, &Settings) -> Work<Option<Arc<Encoded>>> + Sync,
    ) -> Result<()> {
        let mut uses = IndexMap::<usize, (&Placement, usize), FxBuildHasher>::default();
        for placement in placements.filter(|placement| !self.encoded.contains_key(&placement.unit)) {
            uses.entry(placement.unit).or_insert((placement, 0)).1 += 1;
        }
        let mut jobs: Vec<(&Placement, usize)> = uses.into_values().collect();
        let (settings, total) = (self.options.settings(), jobs.len());
        let tally = Tally::start(self.options.progress.as_ref(), total);
        // What is posted most often gains most from a search, so it goes first.
        jobs.sort_by_key(|&(_, uses)| Reverse(uses));
        for wave in Ledger::waves(total).map(|wave| &jobs[wave]) {
            let likenesses =
                Vec::from_iter(wave.iter().map(|job| (Likeness::of(self.bound(job.0.unit)), job.1)));
            let grants = match &self.ledger {
                Some(ledger) => ledger.grants(&likenesses),
                None => wave.iter().map(|_| Grant::default()).collect(),
            };
            let encoded =
                run_all(&Vec::from_iter(wave.iter().zip(&grants)), |&(&(placement, uses), grant)| {
                    let uses = if self.ledger.is_some() { uses } else { 1 };
                    let settings = Settings { grant: grant.clone(), uses, ..settings.clone() };
                    let outcome = settings.deadline.check().and_then(|()| method(self, placement, &settings));
                    tally.finish_one();
                    outcome.map_err(|stop| {
                        failure(stop, self.source(placement), self.units[placement.unit].request)
                    })
                })?;
            if let Some(ledger) = &mut self.ledger {
                likenesses
                    .into_iter()
                    .zip(&grants)
                    .for_each(|((likeness, _), grant)| ledger.record(likeness, grant));
            }
            self.encoded
                .extend(wave.iter().zip(encoded).filter_map(|(job, relation)| Some((job.0.unit, relation?))));
        }
        Ok(())
    }

    pub(super) fn encode_each<'p>(&mut self, placements: impl Iterator<Item = &'p Placement>) -> Result<()> {
        self.encode_with(placements, |units, placement, settings| match &units.units[placement.unit] {
            Unit { ready: Some(compiled), .. } => Ok(Some(compiled.relation.clone())),
            Unit { bound, request, .. } => {
                encode::encode(bound, *request, settings).map(|encoded| Some(encoded.into()))
            }
        })
    }

    /// Encodes what `placements` still need, and checks the strength of each.
    pub(super) fn encode_all(&mut self, placements: &[Placement], warnings: &mut Vec<String>) -> Result<()> {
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
