//! Pairs the constraints of a bundle with those of its source, and checks each distinct pair.
//!
//! Files and lines play no part, so a source may be renamed or rearranged. Pairs are guessed from
//! scopes and names; where a guess comes out wrong, the constraints that the clauses imply are
//! found from counterexamples before the clauses are blamed.

use super::{
    Check, Status, Verification, VerifyOptions,
    claim::{Claim, Settled, check_relation, failure},
    countable,
    formula::Formula,
    narrowing, sharing,
    source::Original,
    strengthening, verify_library,
    whole_tuples::{self, Bench},
};
use crate::{
    automata::Interner,
    budget::Work,
    bundle::{Bundle, Posted},
    core::{Domain, Id, Strength},
    error::{Error, Result},
    model::Model,
    progress::Round,
    read::composed_bundle,
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::{
    borrow::Cow,
    hash::{DefaultHasher, Hash, Hasher},
    sync::Arc,
};

/// Checks a bundle against the model that it was compiled from.
///
/// Each relation must have the solutions of its source constraints and the strength that it
/// states, no constraint may be missing or extra, and any strengthening must be sound. It is an
/// error if the variables or their values differ. A library is taken as by [`verify_library`].
///
/// ```
/// use gacc::{CompileOptions, Model, ReadOptions, Status, VerifyOptions};
///
/// let read = |table: &str| Model::parse("gate.csv", table.as_bytes(), &ReadOptions::default());
/// let and = read("a,b,out\n0,0,0\n0,1,0\n1,0,0\n1,1,1\n")?;
/// let bundle = gacc::compile(&and, &CompileOptions::default())?.bundle;
/// assert_eq!(gacc::verify(&and, &bundle, &VerifyOptions::default())?.status(), Status::Proved);
///
/// let or = read("a,b,out\n0,0,0\n0,1,1\n1,0,1\n1,1,1\n")?;
/// let stale = gacc::verify(&or, &bundle, &VerifyOptions::default())?;
/// assert_eq!(stale.status(), Status::Wrong);
/// assert_eq!(stale.checks[0].counterexample.as_ref().unwrap().choices.len(), 2);
/// # Ok::<(), gacc::Error>(())
/// ```
pub fn verify(model: &Model, bundle: &Bundle, options: &VerifyOptions) -> Result<Verification> {
    if bundle.is_library() {
        return verify_library(std::slice::from_ref(model), bundle, options);
    }
    let composed = composed_bundle(bundle);
    let bundle = composed.as_ref().unwrap_or(bundle);
    let pairing = Pairing::new(model, bundle, options)?;
    let mut members = pairing.guess();
    let (classes, firsts) = pairing.classify(&members);
    let guessed = in_parallel(&firsts, options, |&posted| pairing.check(posted, &members[posted]))?;

    let is_wrong = |posted: &usize| guessed[classes[*posted]].status == Status::Wrong;
    let doubtful: Vec<usize> = (0..members.len()).filter(is_wrong).collect();
    let corrected = in_parallel(&doubtful, options, |&posted| pairing.deduce(posted, &members[posted]))?;
    let mut corrected: FxHashMap<usize, _> = doubtful.into_iter().zip(corrected).collect();

    let (mut checks, mut places) = (Vec::<Check>::new(), vec![None; guessed.len()]);
    for (posted, &class) in classes.iter().enumerate() {
        if let Some((implied, check)) = corrected.remove(&posted).flatten() {
            members[posted] = implied;
            checks.push(check);
        } else if let Some(place) = places[class] {
            let shared: &mut Check = &mut checks[place];
            shared.uses += 1;
        } else {
            places[class] = Some(checks.len());
            checks.push(guessed[class].clone());
        }
    }
    let mut covered = vec![false; model.constraints.len()];
    members.iter().flatten().for_each(|&member| covered[member] = true);
    let missing: Vec<usize> = (0..covered.len()).filter(|&member| !covered[member]).collect();
    let unposted = in_parallel(&missing, options, |&member| pairing.check_implied(member, &members))?;
    checks.extend(unposted);
    checks.extend(sharing::check(bundle, options)?);
    let objective = whole_tuples::check_objective(bundle, &pairing.narrowed, &pairing.numbers, options);
    checks.extend(
        objective
            .map_err(|stop| failure(stop, "objective"))?
            .map(|check| Check { name: "objective".into(), ..check }),
    );
    checks.extend(countable::check_costs(model, bundle));
    checks.extend(
        countable::check_dnnf(model, bundle, &pairing.numbers, options)
            .map_err(|stop| failure(stop, "circuit"))?,
    );
    checks.extend(strengthening::check(bundle, options)?);
    Ok(Verification { checks, unchecked: Vec::new() })
}

/// The error is that of the first job that fails, whatever the number of threads.
pub(super) fn in_parallel<J: Sync, T: Send>(
    jobs: &[J],
    options: &VerifyOptions,
    work: impl Fn(&J) -> Result<T> + Send + Sync,
) -> Result<Vec<T>> {
    let round = Round::start(options.progress.as_ref().filter(|_| !jobs.is_empty()), jobs.len());
    let outcomes: Vec<_> =
        jobs.par_iter().with_max_len(1).map(work).inspect(|_| round.finish_one()).collect();
    outcomes.into_iter().collect()
}

pub(super) fn mismatch(what: String) -> Error {
    Error::input(format!("the bundle cannot be compared with this source: {what}"))
        .with_help("give the inputs and options that it was compiled from, or compile it again")
}

/// The model's number for each variable of the bundle.
fn match_variables(model: &Model, bundle: &Bundle) -> Result<Vec<u32>> {
    if let Some(name) = model.variables.keys().find(|name| bundle.variable(name).is_none()) {
        return Err(mismatch(format!("only the source has the variable `{name}`")));
    }
    let mut numbers = Vec::new();
    for (index, name) in bundle.parts.variables.iter().map(|declared| &declared.name).enumerate() {
        let Some((number, _, stated)) = model.variables.get_full(name) else {
            return Err(mismatch(format!("only the bundle has the variable `{name}`")));
        };
        let stored = bundle.domain(index);
        for (side, stray) in
            [("source", stated.value_outside(stored)), ("bundle", stored.value_outside(stated))]
        {
            if let Some(value) = stray {
                return Err(mismatch(format!("`{name}` has the value `{value}` only in the {side}")));
            }
        }
        numbers.push(number as u32);
    }
    Ok(numbers)
}

fn as_set(scope: &[u32]) -> Vec<u32> {
    let mut set = scope.to_vec();
    set.sort_unstable();
    set.dedup();
    set
}

/// `posted` numbers a constraint of the bundle, and `member` one of the model.
struct Pairing<'a> {
    model: &'a Model,
    bundle: &'a Bundle,
    options: &'a VerifyOptions,
    /// The model with the bundle's tightened bounds, as far as they hold. Arithmetic is checked on that.
    narrowed: Cow<'a, Model>,
    /// The model's number for each variable of the bundle.
    numbers: Vec<u32>,
    /// The constraints of the bundle that are no definitions, which `posted` numbers.
    stated: Vec<Id<Posted>>,
    /// By posted constraint, in the model's numbers.
    scopes: Vec<Vec<u32>>,
    /// The model's constraints by their lowest variable.
    by_lowest: FxHashMap<Option<u32>, Vec<usize>>,
}

impl<'a> Pairing<'a> {
    fn new(model: &'a Model, bundle: &'a Bundle, options: &'a VerifyOptions) -> Result<Pairing<'a>> {
        let numbers = match_variables(model, bundle)?;
        let stated =
            Vec::from_iter(bundle.constraints().filter(|&constraint| !bundle.is_definition(constraint)));
        let scope = |&constraint: &Id<Posted>| {
            let posted = &bundle.parts.constraints[constraint];
            let mut scope = Vec::from_iter(posted.scope.iter().map(|variable| variable.index()));
            let mut others =
                posted.reads.as_ref().map(|_| bundle.cone(&[constraint], &[], []).0).unwrap_or_default();
            scope.iter().for_each(|variable| _ = others.remove(variable));
            scope.extend(others);
            scope.into_iter().map(|variable| numbers[variable]).collect()
        };
        let scopes = stated.iter().map(scope).collect();
        let numerals =
            bundle.parts.numerals.iter().map(|numeral| {
                (numbers[numeral.variable.index()], [numeral.low, numeral.low + numeral.span])
            });
        let claims = Vec::from_iter(
            numerals.filter(|(variable, ends)| ends[1] - ends[0] + 1 < model.domain(*variable).size()),
        );
        let narrowed = match claims[..] {
            [] => Cow::Borrowed(model),
            _ => Cow::Owned(
                narrowing::confirmed(model, &claims, options.deadline())
                    .map_err(|stop| failure(stop, "bounds"))?,
            ),
        };
        let mut by_lowest = FxHashMap::<_, Vec<usize>>::default();
        for (member, constraint) in model.constraints.iter().enumerate() {
            by_lowest.entry(constraint.scope.iter().copied().min()).or_default().push(member);
        }
        Ok(Pairing { model, bundle, options, narrowed, numbers, stated, scopes, by_lowest })
    }

    fn posted(&self, posted: usize) -> &'a Posted {
        &self.bundle.parts.constraints[self.stated[posted]]
    }

    fn source(&self, posted: usize, members: &[usize]) -> Original<'_> {
        let model = if self.posted(posted).reads.is_some() { &*self.narrowed } else { self.model };
        Original::new(model, &self.scopes[posted], members)
    }

    fn is_wide(&self, posted: usize) -> bool {
        self.posted(posted).scope.iter().any(|variable| self.bundle.is_wide(variable.index()))
    }

    /// The model's constraints that lie within a posted one's scope.
    fn within(&self, posted: usize) -> Vec<usize> {
        let set = as_set(&self.scopes[posted]);
        let keys = set.iter().copied().map(Some).chain([None]);
        let mut members: Vec<usize> =
            keys.filter_map(|key| self.by_lowest.get(&key)).flatten().copied().collect();
        members.retain(|&member| {
            self.model.constraints[member].scope.iter().all(|variable| set.binary_search(variable).is_ok())
        });
        members.sort_unstable();
        members
    }

    /// For each posted constraint, the members that it probably stands for.
    fn guess(&self) -> Vec<Vec<usize>> {
        let (constraints, all_posted) =
            (&self.model.constraints, Vec::from_iter((0..self.stated.len()).map(|place| self.posted(place))));
        let mut by_set = FxHashMap::<Vec<u32>, Vec<usize>>::default();
        for (member, constraint) in constraints.iter().enumerate().rev() {
            by_set.entry(as_set(&constraint.scope)).or_default().push(member);
        }
        let (mut members, mut taken) = (vec![Vec::new(); all_posted.len()], vec![false; constraints.len()]);
        for by_name in [true, false] {
            for (posted, constraint) in all_posted.iter().enumerate() {
                let ([source], []) = (&constraint.sources[..], &members[posted][..]) else { continue };
                let Some(free) = by_set.get_mut(&as_set(&self.scopes[posted])) else { continue };
                let fits = |&member: &usize| !by_name || constraints[member].source.name == source.name;
                if let Some(member) = free.iter().rposition(fits).map(|place| free.remove(place)) {
                    (members[posted], taken[member]) = (vec![member], true);
                }
            }
        }
        for posted in (0..all_posted.len()).filter(|&posted| all_posted[posted].sources.len() > 1) {
            members[posted] = self.within(posted);
            members[posted].retain(|&member| !std::mem::replace(&mut taken[member], true));
        }
        members
    }

    /// Numbers the posted constraints so that equal ones, with equal members, have one number. Also
    /// returns the first of each number.
    fn classify(&self, members: &[Vec<usize>]) -> (Vec<usize>, Vec<usize>) {
        let relations = by_content(self.model.constraints.iter().map(|constraint| &constraint.relation));
        let domains = by_content(self.model.variables.values());
        let (mut keys, mut classes, mut firsts) = (Interner::default(), Vec::new(), Vec::new());
        for (posted, scope) in self.scopes.iter().enumerate() {
            let places: FxHashMap<u32, usize> = scope.iter().copied().zip(0..).collect();
            let part = |&member: &usize| {
                let positions = self.model.constraints[member].scope.iter().map(|variable| places[variable]);
                (relations[member], Vec::from_iter(positions))
            };
            let (class, new) = keys.insert_full((
                self.posted(posted).relation,
                self.posted(posted).reads.as_ref().map(|_| self.fingerprint(posted)),
                self.columns(posted),
                Vec::from_iter(scope.iter().map(|&variable| domains[variable as usize])),
                Vec::from_iter(members[posted].iter().map(part)),
            ));
            classes.push(class);
            firsts.extend(new.then_some(posted));
        }
        (classes, firsts)
    }

    /// Equal for constraints that are alike with all that they read, on like bounds.
    fn fingerprint(&self, posted: usize) -> u64 {
        let (inlined, mut hasher) =
            (self.bundle.inline_constraint(self.stated[posted]).1, DefaultHasher::new());
        (
            inlined.relation,
            Vec::from_iter(self.scopes[posted].iter().map(|&variable| self.narrowed.domain(variable))),
        )
            .hash(&mut hasher);
        hasher.finish()
    }

    /// The bundle's numbers of the domains that a posted constraint was compiled for.
    fn columns(&self, posted: usize) -> Vec<Id<Domain>> {
        let (parts, constraint) = (&self.bundle.parts, self.posted(posted));
        match constraint.columns[..] {
            [] => constraint.scope.iter().map(|&variable| parts.variables[variable].domain).collect(),
            _ => constraint.columns.clone(),
        }
    }

    fn name(&self, posted: usize, members: &[usize]) -> String {
        let constraint = self.posted(posted);
        let labels: Vec<String> = match members {
            [] => constraint.sources.iter().map(|source| source.label()).collect(),
            _ => members.iter().map(|&member| self.model.constraints[member].source.label()).collect(),
        };
        match &labels[..] {
            [first, _, _, _, ..] => format!("{first} & {} more", labels.len() - 1),
            _ => labels.join(" & "),
        }
    }

    fn settle(&self, posted: usize, source: &Original) -> Work<Settled> {
        if self.posted(posted).reads.is_some() {
            let (variables, inlined) = self.bundle.inline_constraint(self.stated[posted]);
            let columns = Vec::from_iter(variables.into_iter().map(|variable| self.bundle.domain(variable)));
            return check_relation(source, &inlined.relation, &columns, self.options);
        }
        let domains = &self.bundle.parts.domains;
        let columns: Vec<&Domain> = self.columns(posted).iter().map(|&column| &domains[column]).collect();
        check_relation(source, self.bundle.relation_of(self.stated[posted]), &columns, self.options)
    }

    fn check(&self, posted: usize, members: &[usize]) -> Result<Check> {
        let name = self.name(posted, members);
        let check = if self.is_wide(posted) {
            let (variables, inlined) = self.bundle.inline_constraint(self.stated[posted]);
            let strength = Some(inlined.relation.strength);
            let bench = Bench::new(self.bundle, &self.narrowed, &self.numbers, variables, inlined);
            bench.compare(members, self.options).map(|check| Check { strength, ..check })
        } else {
            self.settle(posted, &self.source(posted, members)).map(|settled| settled.check)
        };
        let mut check = check.map_err(|stop| failure(stop, &name))?;
        if members.is_empty() && check.status == Status::Wrong {
            check.reason = "the source has no such constraint".into();
        }
        Ok(Check { name, ..check })
    }

    /// The members whose join a posted constraint equals, if there are any but the `refuted` ones.
    /// From all within its scope, those go that forbid a tuple which it allows.
    fn deduce(&self, posted: usize, refuted: &[usize]) -> Result<Option<(Vec<usize>, Check)>> {
        let mut members = self.within(posted);
        if self.is_wide(posted) || (members.len() <= 1 && members == refuted) {
            return Ok(None);
        }
        loop {
            let (source, name) = (self.source(posted, &members), self.name(posted, &members));
            let Settled { check, extra } =
                self.settle(posted, &source).map_err(|stop| failure(stop, &name))?;
            let Some(extra) = extra else {
                return Ok((check.status != Status::Wrong).then_some((members, Check { name, ..check })));
            };
            let mut verdicts = source.verdicts(&extra).map_err(|stop| failure(stop, &name))?.into_iter();
            members.retain(|_| verdicts.next() == Some(true));
        }
    }

    /// A constraint that no posted one was paired with may still be implied by one that spans it.
    fn check_implied(&self, member: usize, members: &[Vec<usize>]) -> Result<Check> {
        let constraint = &self.model.constraints[member];
        let spans =
            |posted: &usize| constraint.scope.iter().all(|variable| self.scopes[*posted].contains(variable));
        for posted in (0..members.len()).filter(spans) {
            let check = self.check(posted, &[&members[posted][..], &[member]].concat())?;
            if check.status <= Status::Sampled {
                return Ok(Check { name: constraint.source.label(), ..check });
            }
        }
        self.check_missing(member)
    }

    /// A constraint for which the bundle has nothing is right only if it forbids nothing.
    fn check_missing(&self, member: usize) -> Result<Check> {
        let constraint = &self.model.constraints[member];
        if constraint
            .scope
            .iter()
            .any(|&variable| self.model.domain(variable).size() as usize > crate::limits::DOMAIN_SIZE)
        {
            return Err(mismatch(format!(
                "only the source has the constraint `{}`",
                constraint.source.label()
            )));
        }
        let (source, name) =
            (Original::new(self.model, &as_set(&constraint.scope), &[member]), constraint.source.label());
        let formula = Formula::over(&source.domains);
        let claim =
            Claim { source: &source, formula: &formula, strength: Strength::Partial, options: self.options };
        let check = claim.check().map_err(|stop| failure(stop, &name))?.check;
        match check.status {
            Status::Proved => Ok(Check { name, reason: "it forbids nothing".into(), ..check }),
            Status::Wrong => Ok(Check { name, reason: "the bundle lacks this constraint".into(), ..check }),
            _ => Err(mismatch(format!("only the source has the constraint `{name}`"))),
        }
    }
}

/// Numbers shared things by their contents, reading each allocation once.
fn by_content<'t, T: Eq + std::hash::Hash + 't>(items: impl Iterator<Item = &'t Arc<T>>) -> Vec<usize> {
    let (mut known, mut distinct) = (FxHashMap::default(), Interner::default());
    items
        .map(|item| *known.entry(Arc::as_ptr(item)).or_insert_with(|| distinct.insert_full(item).0))
        .collect()
}
