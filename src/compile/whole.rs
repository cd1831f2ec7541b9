//! The order of work on a whole model: route, tighten, compile graphs and circuits, assemble.

use super::{
    CompileOptions, Placement, Units,
    assemble::Assembly,
    circuits::{self, Integers},
    group_name, groups, large_tables,
    ledger::Ledger,
    link::{self, Linker, Numerals},
    located,
    routes::{Router, wide_variables},
    subject,
    tighten::tighten,
    units::too_weak,
};
use crate::{
    arithmetic::{BlockRole, Coding, Finished},
    budget::Stop,
    bundle::{Bundle, Posted, layout_of, numbers},
    core::{Declaration, Domain, Id, Source, Strength},
    error::Result,
    model::Model,
};
use std::{borrow::Cow, sync::Arc};

fn stopped(stop: Stop) -> crate::error::Error {
    stop.into_error("the model's arithmetic", "narrow the ranges")
}

pub(super) fn compile(model: &Model, options: &CompileOptions, warnings: &mut Vec<String>) -> Result<Bundle> {
    let is_wide = wide_variables(model, options);
    let (router, is_circuit) = Router::new(model, &is_wide, options)?;
    let (arithmetic, plain): (Vec<usize>, Vec<usize>) =
        (0..is_circuit.len()).partition(|&own| is_circuit[own]);
    let mut graphs = Cow::Borrowed(model);
    if !arithmetic.is_empty() {
        let constraints = plain.iter().map(|&own| model.constraints[own].clone()).collect();
        graphs = Cow::Owned(Model { variables: model.variables.clone(), constraints, ..Model::default() });
    }
    let (mut units, placements) = encode_graphs(&graphs, options, warnings)?;

    let mut assembly = Assembly::default();
    for (name, domain) in &model.variables {
        let domain = assembly.domain(domain);
        assembly.parts.variables.push(Declaration { name: name.clone(), domain });
    }
    if arithmetic.is_empty() && model.goal.is_none() && !is_wide.contains(&true) {
        placements.into_iter().for_each(|placement| post(placement, &mut units, &mut assembly));
        return finish(model, assembly);
    }

    let (deadline, mut is_read) = (options.deadline(), is_wide.clone());
    let goal = model.goal.iter().flat_map(|goal| goal.expr.abstracted().1);
    let scopes = arithmetic.iter().flat_map(|&own| model.constraints[own].scope.iter().copied());
    scopes.chain(goal).for_each(|variable| is_read[variable as usize] = true);
    let left = tighten(model, &is_read, deadline).map_err(stopped)?;
    let wide = (0..left.len()).filter(|&own| is_wide[own]);
    let numerals: Numerals = wide.map(|own| (own, link::numeral(own, &left[own], true))).collect();
    let (layout, digit_starts) = layout_of(&assembly.outline(numerals.values().cloned().collect()))?;
    let mut codings =
        Vec::from_iter((0..left.len()).map(|own| Coding::Values(layout.view(own), left[own].low)));
    for (&variable, start) in numerals.keys().zip(digit_starts) {
        codings[variable] = Coding::Digits(layout.start(start as usize));
    }
    let integers = Integers { left: &left, is_wide: &is_wide, layout: &layout, codings };
    let mut compiled = circuits::compile(model, &arithmetic, &integers, &router, options, warnings)?;
    let is_constraint = |block: &mut Finished| matches!(block.role, BlockRole::Constraint(_));
    let blocks = Vec::from_iter(compiled.blocks.extract_if(.., is_constraint));
    for (block, &member) in blocks.iter().zip(&arithmetic) {
        let source = &model.constraints[member].source;
        if options.require_gac && block.relation.strength != Strength::Gac {
            let help =
                "no GAC encoding fits the limits; make it smaller, or drop `CompileOptions::require_gac`";
            return Err(located(too_weak(&subject(source), &block.relation).with_help(help), source));
        }
    }

    let mut linker = Linker { model, layout: &layout, left: &left, numerals, numbers: Vec::new() };
    let hidden = placements.iter().map(|own| u64::from(units.encoded[&own.unit].hidden));
    let taken = hidden.chain(blocks.iter().map(|own| own.hidden.len() as u64)).sum::<u64>()
        + u64::from(layout.visible());
    linker.place_definitions(
        &compiled.blocks,
        u32::try_from(taken * 2).map_err(|_| crate::bundle::Flaw::TooLarge)? / 2,
    );
    // In the order of the source, which explanations and `inspect` keep.
    let (mut homes, mut placements) = (vec![0; is_circuit.len()], placements.into_iter().peekable());
    let mut blocks = blocks.into_iter();
    for member in 0..homes.len() {
        let home = assembly.parts.constraints.len();
        if let Some(placement) = placements.next_if(|own| plain[own.members[0]] == member) {
            placement.members.iter().for_each(|&own| homes[plain[own]] = home);
            post(placement, &mut units, &mut assembly);
        } else if is_circuit[member] {
            let posted = linker.posted(blocks.next().expect("each has a block"), &mut assembly);
            assembly.parts.constraints.push(posted);
            homes[member] = home;
        }
    }
    linker.finish(compiled, &homes, &mut assembly, deadline).map_err(stopped)?;
    finish(model, assembly)
}

fn encode_graphs<'m>(
    model: &'m Model,
    options: &'m CompileOptions,
    warnings: &mut Vec<String>,
) -> Result<(Units<'m>, Vec<Placement>)> {
    let (mut units, mut apart) = Units::bind(model, options)?;
    units.ledger = Some(Ledger::default());
    if options.keep_large_tables {
        large_tables::keep(&mut units, &mut apart);
    }
    let placements = groups::conjoin(&mut units, apart, warnings)?;
    units.encode_all(&placements, warnings)?;
    Ok((units, placements))
}

fn post(placement: Placement, units: &mut Units, assembly: &mut Assembly) {
    let sources: Vec<Source> =
        placement.members.iter().map(|&member| units.model.constraints[member].source.clone()).collect();
    let relation = assembly.unit(units, placement.unit, || group_name(&sources));
    let mut columns: Vec<Id<Domain>> =
        units.columns(placement.unit).iter().map(|column| assembly.domain(column)).collect();
    let is_own = |(&variable, &column): (&u32, &Id<Domain>)| {
        assembly.parts.variables[variable as usize].domain == column
    };
    if placement.scope.iter().zip(&columns).all(is_own) {
        columns.clear();
    }
    let scope = placement.scope.into_iter().map(Id::from_number).collect();
    assembly.parts.constraints.push(Posted { relation, scope, columns, sources, reads: None });
}

fn finish(model: &Model, mut assembly: Assembly) -> Result<Bundle> {
    if let Some(numbers) = numbers::to_domain(&model.numbers) {
        assembly.domain(&Arc::new(numbers));
    }
    assembly.parts.costs = model.prices.iter().map(|price| price.to_list()).collect();
    assembly.finish()
}
