//! Carries a plan out: writes its `gates`, `link`s them with its relations, and `assemble`s the bundle.

mod assemble;
mod gates;
mod link;

pub(crate) use assemble::Assembly;

use crate::{
    arithmetic::{BlockRole, Coding, Finished},
    bundle::{Bundle, Flaw, Posted, layout_of, numbers},
    core::{Declaration, Domain, Id, Strength},
    error::Result,
    model::Model,
    plan::{CompileOptions, Placement, Plan, Units, group_name, located, subject, too_weak},
};
use link::{Linker, Numerals};
use std::sync::Arc;

/// Takes the relations out of the plan. Also returns the place in the bundle of each of the model's constraints.
pub(crate) fn emit(plan: &mut Plan, options: &CompileOptions) -> Result<(Bundle, Vec<Id<Posted>>)> {
    let (model, mut assembly) = (plan.units.model, Assembly::default());
    for (name, domain) in &model.variables {
        let domain = assembly.domain(domain);
        assembly.parts.variables.push(Declaration { name: name.clone(), domain });
    }
    let mut homes = vec![Id::new(0); model.constraints.len()];
    if plan.arithmetic.constraints.is_empty() && model.goal.is_none() && !plan.is_wide.contains(&true) {
        plan.placements
            .iter()
            .for_each(|placement| post(placement, &mut plan.units, &mut assembly, &mut homes));
        return Ok((finish(model, assembly)?, homes));
    }

    let left = &plan.left;
    let wide = (0..left.len()).filter(|&variable| plan.is_wide[variable]);
    let numerals: Numerals =
        wide.map(|variable| (variable, link::numeral(variable, &left[variable], true))).collect();
    let (layout, digit_starts) = layout_of(&assembly.outline(numerals.values().cloned().collect()))?;
    let mut codings = Vec::from_iter(
        (0..left.len()).map(|variable| Coding::Values(layout.view(variable), left[variable].low)),
    );
    for (&variable, start) in numerals.keys().zip(digit_starts) {
        codings[variable] = Coding::Digits(layout.start(start as usize));
    }
    let mut written = gates::write(plan, &layout, codings, options)?;
    let is_constraint = |block: &mut Finished| matches!(block.role, BlockRole::Constraint(_));
    let blocks = Vec::from_iter(written.blocks.extract_if(.., is_constraint));

    let mut linker = Linker { model, layout: &layout, left, numerals, numbers: Vec::new() };
    let hidden =
        plan.placements.iter().map(|placement| u64::from(plan.units.encoded[&placement.unit].hidden));
    let taken = hidden.chain(blocks.iter().map(|block| block.hidden.len() as u64)).sum::<u64>()
        + u64::from(layout.visible());
    linker.place_definitions(&written.blocks, u32::try_from(taken * 2).map_err(|_| Flaw::TooLarge)? / 2);
    // In the order of the source, which explanations and `inspect` keep.
    let mut placements = plan.placements.iter().peekable();
    for (block, gated) in blocks.into_iter().zip(&plan.arithmetic.constraints) {
        while let Some(placement) = placements.next_if(|placement| placement.members[0] < gated.member) {
            post(placement, &mut plan.units, &mut assembly, &mut homes);
        }
        let source = &model.constraints[gated.member].source;
        if options.require_gac && gated.strength != Strength::Gac {
            let help =
                "no GAC encoding fits the limits; make it smaller, or drop `CompileOptions::require_gac`";
            return Err(located(too_weak(&subject(source), &block.relation).with_help(help), source));
        }
        homes[gated.member] = Id::new(assembly.parts.constraints.len());
        let posted = linker.posted(block, &mut assembly);
        assembly.parts.constraints.push(posted);
    }
    placements.for_each(|placement| post(placement, &mut plan.units, &mut assembly, &mut homes));
    let linked = linker.finish(written, &homes, &mut assembly, options.deadline());
    linked.map_err(|stop| stop.into_error("the model's arithmetic", "narrow the ranges"))?;
    Ok((finish(model, assembly)?, homes))
}

fn post(placement: &Placement, units: &mut Units, assembly: &mut Assembly, homes: &mut [Id<Posted>]) {
    placement.members.iter().for_each(|&member| homes[member] = Id::new(assembly.parts.constraints.len()));
    let sources = units.sources(placement);
    let relation = assembly.unit(units, placement.unit, || group_name(&sources));
    let mut columns: Vec<Id<Domain>> =
        units.columns(placement.unit).iter().map(|column| assembly.domain(column)).collect();
    let is_declared = |(&variable, &column): (&u32, &Id<Domain>)| {
        assembly.parts.variables[variable as usize].domain == column
    };
    if placement.scope.iter().zip(&columns).all(is_declared) {
        columns.clear();
    }
    let scope = placement.scope.iter().copied().map(Id::from_number).collect();
    assembly.parts.constraints.push(Posted { relation, scope, columns, sources, reads: None });
}

fn finish(model: &Model, mut assembly: Assembly) -> Result<Bundle> {
    if let Some(numbers) = numbers::to_domain(&model.numbers) {
        assembly.domain(&Arc::new(numbers));
    }
    assembly.parts.costs = model.prices.iter().map(|price| price.to_list()).collect();
    assembly.finish()
}
