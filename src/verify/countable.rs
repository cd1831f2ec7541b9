//! Checks a bundle's costs, and that its DNNF counts each of the source's solutions once and no other.

use super::{Check, Counterexample, Fault, Status, VerifyOptions, random::Random, source::Member};
use crate::{
    budget::{Budget, Work, attempt},
    bundle::Bundle,
    core::ValueIndex,
    counting::Query,
    model::Model,
    search::Solution,
    steps,
};
use std::collections::BTreeSet;

/// Tuples that are tried where there are too many for all.
const ROUNDS: usize = 2_000;

pub(super) fn check_costs(model: &Model, bundle: &Bundle) -> Option<Check> {
    let stored = bundle.prices().map(|price| {
        let name = &*bundle.parts.variables[price.variable as usize].name;
        (format!("{name}={}", bundle.domain(price.variable as usize).value(price.value)), price.cost)
    });
    let stated = model.prices.iter().map(|price| {
        (
            format!("{}={}", model.name(price.variable), model.domain(price.variable).value(price.value)),
            price.cost,
        )
    });
    let (stored, stated) = (BTreeSet::from_iter(stored), BTreeSet::from_iter(stated));
    let check = match stored.symmetric_difference(&stated).find(|&&(_, cost)| cost != 0) {
        Some((choice, _)) => Check::failed(Counterexample::new(Fault::WrongCost, vec![choice.clone()], true)),
        None => Check::new(Status::Proved, "value by value"),
    };
    (!stored.is_empty() || !stated.is_empty()).then(|| Check { name: "costs".into(), ..check })
}

struct Tally<'a> {
    bundle: &'a Bundle,
    model: &'a Model,
    /// The model's number for each variable of the bundle.
    numbers: &'a [u32],
    source: Vec<Member<'a>>,
}

impl Tally<'_> {
    /// `tuple` is in the bundle's value indices.
    fn fault(&self, tuple: &[u32], budget: &mut Budget) -> Work<Option<Check>> {
        let (bundle, mut literals, mut spelled, mut in_source) =
            (self.bundle, Vec::new(), Vec::new(), Vec::new());
        for ((variable, &index), &number) in bundle.variables().zip(tuple).zip(self.numbers) {
            let (name, value) = (self.model.name(number), bundle.domain(variable.index()).value(index));
            bundle
                .choice(variable, ValueIndex(index))
                .and_then(|choice| bundle.push_literals(choice, &mut literals))
                .expect("it has the value");
            in_source.push(self.model.domain(number).index_of(&value).expect("the domains are the same").0);
            spelled.push(format!("{name}={value}"));
        }
        budget.spend(5 * tuple.len() + bundle.dnnf().map_or(0, |dnnf| dnnf.size() / 4))?;
        let counted = Query::new(bundle, &literals).and_then(|query| query.count().to_u128());
        let mut expected = 1;
        for member in &self.source {
            budget.spend(member.cost())?;
            expected &= u128::from(member.allows(&in_source)?);
        }
        let fault = if counted == Some(0) { Fault::LostSolution } else { Fault::ExtraSolution };
        let example =
            Counterexample { solution: spelled.clone(), ..Counterexample::new(fault, spelled, false) };
        Ok((counted != Some(expected)).then(|| Check::failed(example)))
    }

    fn first_fault(
        &self,
        mut tuples: impl Iterator<Item = Vec<u32>>,
        budget: &mut Budget,
    ) -> Work<Option<Check>> {
        tuples.find_map(|tuple| self.fault(&tuple, budget).transpose()).transpose()
    }
}

pub(super) fn check_dnnf(
    model: &Model,
    bundle: &Bundle,
    numbers: &[u32],
    options: &VerifyOptions,
) -> Work<Option<Check>> {
    let Some(query) = Query::new(bundle, &[]) else { return Ok(None) };
    let places = numbers.iter().copied().zip(0..).collect();
    let source = model.constraints.iter().map(|constraint| Member::new(model, constraint, &places)).collect();
    let (trial, named) =
        (Tally { bundle, model, numbers, source }, |check| Some(Check { name: "circuit".into(), ..check }));
    let sizes = Vec::from_iter((0..numbers.len()).map(|variable| bundle.domain(variable).size()));
    let mut budget = options.budget(steps::verify::WHOLE_TUPLES);
    let count = sizes.iter().fold(1u64, |count, &size| count.saturating_mul(size.into()));
    if count < budget.left() / 100 {
        let tuple = |mut number: u64| {
            let digit = |&size: &u32| {
                let digit = number % u64::from(size);
                number /= u64::from(size);
                digit as u32
            };
            sizes.iter().map(digit).collect()
        };
        if let Some(fault) = attempt(trial.first_fault((0..count).map(tuple), &mut budget))? {
            return Ok(named(fault.unwrap_or(Check::new(Status::Proved, "tuple by tuple"))));
        }
    }
    let (mut samples, mut random) = (query.samples(0), Random::default());
    let tuples = (0..ROUNDS).flat_map(|_| {
        let indices = |solution: Solution| {
            Vec::from_iter(bundle.variables().filter_map(|at| Some(solution.index(at)?.0)))
        };
        let drawn = samples.next().map_or_else(|| random.tuple(&sizes), indices);
        [random.near(&drawn, &sizes), drawn]
    });
    let fault =
        attempt(trial.first_fault(tuples, &mut options.budget(steps::verify::WHOLE_TUPLES)))?.flatten();
    Ok(named(fault.unwrap_or(Check::new(
        Status::Sampled,
        "it has too many tuples for a proof; tested its samples, and tuples near them",
    ))))
}
