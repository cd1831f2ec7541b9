//! The order in which units are encoded: component by component, in waves that each learn from the last.

use super::{
    Chooser, Placement, Units,
    ledger::{Ledger, Likeness},
    located, subject,
    trials::Grant,
    units::run_all,
};
use crate::{
    automata::Interner,
    budget::{Stop, Work},
    core::{Encoded, Encoding, Source},
    error::{Error, Result},
    presolve::Component,
    progress::Round,
    steps,
};
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::{cmp::Reverse, sync::Arc};

/// A unit to encode, by its first placement.
#[derive(Clone, Copy)]
struct Job<'p> {
    placement: &'p Placement,
    uses: usize,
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

impl Units<'_> {
    /// The units of `placements` that are not yet encoded, by components, the largest first. Components
    /// that post one unit count as one, since it is encoded once.
    fn jobs<'p>(&self, placements: impl Iterator<Item = &'p Placement>) -> Vec<(Component, Vec<Job<'p>>)> {
        let (mut jobs, mut components) =
            (IndexMap::<usize, Job, FxBuildHasher>::default(), Interner::default());
        let mut linked = UnionFind::new_empty();
        for placement in placements.filter(|placement| !self.encoded.contains_key(&placement.unit)) {
            let job = jobs.entry(placement.unit).or_insert(Job { placement, uses: 0 });
            job.uses += 1;
            let [first, this] =
                [job.placement, placement].map(|placement| components.insert_full(placement.component).0);
            if linked.len() < components.len() {
                linked.new_set();
            }
            linked.union(first, this);
        }
        let mut groups = FxHashMap::<usize, (Component, Vec<Job>)>::default();
        for (number, &component) in components.iter().enumerate() {
            let (least, _) = groups.entry(linked.find_mut(number)).or_insert((component, Vec::new()));
            *least = component.min(*least);
        }
        for job in jobs.into_values() {
            let root = linked.find_mut(components.insert_full(job.placement.component).0);
            groups.entry(root).and_modify(|(_, jobs)| jobs.push(job));
        }
        let mut groups = Vec::from_iter(groups.into_values());
        // What is posted most often gains most from a search, so it goes first.
        for (_, jobs) in groups.iter_mut().filter(|(_, jobs)| jobs.len() > 1) {
            jobs.sort_by_cached_key(|job| (Reverse(job.uses), self.fingerprint(job.placement.unit)));
        }
        let size = |job: &Job| job.uses * job.placement.scope.len();
        groups.sort_by_cached_key(|(component, jobs)| (Reverse(jobs.iter().map(size).max()), *component));
        groups
    }

    /// Encodes by `method` the units of `placements` that are not yet encoded. One for which it gives
    /// `None` stays so.
    pub(super) fn encode_with<'p>(
        &mut self,
        placements: impl Iterator<Item = &'p Placement>,
        method: impl Fn(&Self, &Placement, &Chooser) -> Work<Option<Arc<Encoded>>> + Sync,
    ) -> Result<()> {
        let (groups, chooser) = (self.jobs(placements), self.options.chooser());
        let round =
            Round::start(self.options.progress.as_ref(), groups.iter().map(|(_, jobs)| jobs.len()).sum());
        let encode = |units: &Self, job: &Job, grant: &Grant| {
            let uses = if units.ledgers.is_some() { job.uses } else { 1 };
            let chooser = Chooser { grant: grant.clone(), uses, ..chooser.clone() };
            let outcome = chooser.deadline.check().and_then(|()| method(units, job.placement, &chooser));
            round.finish_one();
            outcome.map_err(|stop| {
                failure(stop, units.source(job.placement), units.units[job.placement.unit].request)
            })
        };
        let mut whole = Ledger::with_pools(steps::ALLOWANCES_OF_A_MODEL * steps::TRIAL_POOL);
        for batch in Ledger::waves(groups.len()) {
            if whole.is_spent() {
                // Past the limit on the whole model, the others share what is left, and what has been learnt.
                let others = groups[batch.start..].iter().flat_map(|(_, jobs)| jobs).copied().collect();
                self.ledgers
                    .iter_mut()
                    .for_each(|ledgers| _ = ledgers.insert(Component::NONE, whole.clone()));
                return self.encode_in_waves(&[(Component::NONE, others)], &mut whole, encode);
            }
            self.encode_in_waves(&groups[batch], &mut whole, encode)?;
        }
        Ok(())
    }

    /// Each component spends from its own ledger, and the `whole` one keeps count.
    fn encode_in_waves(
        &mut self,
        groups: &[(Component, Vec<Job>)],
        whole: &mut Ledger,
        encode: impl Fn(&Self, &Job, &Grant) -> Result<Option<Arc<Encoded>>> + Sync,
    ) -> Result<()> {
        for wave in Ledger::waves(groups.iter().map(|(_, jobs)| jobs.len()).max().unwrap_or(0)) {
            let mut granted = Vec::new();
            for (component, jobs) in groups {
                let jobs = jobs.get(wave.start..wave.end.min(jobs.len())).unwrap_or_default();
                let claims = Vec::from_iter(
                    jobs.iter().map(|job| (Likeness::of(self.bound(job.placement.unit)), job.uses)),
                );
                let grants = match &mut self.ledgers {
                    Some(ledgers) => ledgers.entry(*component).or_default().grants(&claims),
                    None => jobs.iter().map(|_| Grant::default()).collect(),
                };
                granted.extend(
                    jobs.iter()
                        .zip(claims)
                        .zip(grants)
                        .map(|((job, (likeness, _)), grant)| (job, component, likeness, grant)),
                );
            }
            // An error is that of the first constraint that has one.
            granted.sort_by_key(|(job, ..)| job.placement.members[0]);
            let encoded = run_all(&granted, |(job, .., grant)| encode(self, job, grant))?;
            for ((job, component, likeness, grant), relation) in granted.into_iter().zip(encoded) {
                if let Some(ledger) = self.ledgers.as_mut().and_then(|ledgers| ledgers.get_mut(component)) {
                    ledger.record(likeness, &grant);
                    whole.record(likeness, &grant);
                }
                self.encoded.extend(relation.map(|relation| (job.placement.unit, relation)));
                if self.options.report_plan {
                    self.costs.insert(job.placement.unit, std::mem::take(&mut grant.returns().costs));
                }
            }
        }
        Ok(())
    }
}
