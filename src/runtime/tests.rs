//! Every propagated literal has a reason: a clause that its constraint implies, all of whose other
//! literals were false before it.

use super::{Cause, Kernel};
use crate::{
    bundle::Origin,
    compile::compile,
    conjoin::Conjoin,
    core::{Encoding, Literal},
    model::Model,
    plan::CompileOptions,
    property::{Rng, for_seeds},
    read::ReadOptions,
};
use serde_json::{Value, json};

const VARIABLES: usize = 5;

/// Four tables on three variables each, allowed or forbidden, with wildcards and overlaps.
fn random_model(rng: &mut Rng) -> Model {
    let variables: Value =
        (0..VARIABLES).map(|index| (format!("v{index}"), format!("0..{}", 1 + index % 3))).collect();
    let table = |_| {
        let scope = rng.choose_multiple(0..VARIABLES, 3);
        let (key, count) = if rng.bool() { ("allowed", 9) } else { ("forbidden", 4) };
        let mut cell = |variable: &usize| {
            if rng.u8(..5) == 0 { json!("*") } else { json!(rng.usize(..2 + variable % 3)) }
        };
        let rows: Value = (0..count).map(|_| scope.iter().map(&mut cell).collect::<Value>()).collect();
        json!({ "scope": scope.iter().map(|index| format!("v{index}")).collect::<Value>(), key: rows })
    };
    let text =
        json!({ "variables": variables, "constraints": (0..4).map(table).collect::<Value>() }).to_string();
    Model::parse("model.json", text.as_bytes(), &ReadOptions::default()).unwrap()
}

/// Whether the visible `clause` holds in every assignment that the constraint, if any, allows.
fn is_implied(model: &Model, kernel: &Kernel, constraint: Option<usize>, clause: &[Literal]) -> bool {
    let layout = kernel.layout();
    (0..layout.sizes().iter().product()).all(|mut code: u32| {
        let values: Vec<u32> = layout.sizes().iter().map(|size| (code % size, code /= size).0).collect();
        let allowed = constraint.map(|index| &model.constraints[index]).is_none_or(|constraint| {
            let (domains, indices): (Vec<_>, Vec<_>) = constraint
                .scope
                .iter()
                .map(|&variable| (&**model.domain(variable), values[variable as usize]))
                .unzip();
            constraint.relation.allows_in(&domains, &indices).unwrap()
        });
        let holds = |literal: &Literal| {
            let variable = layout.position_of(literal.boolean());
            let taken = layout.literal(variable, values[variable]);
            (taken == Literal::positive(literal.boolean())) == literal.is_positive()
        };
        !allowed || clause.iter().any(holds)
    })
}

#[test]
fn each_reason_is_implied_by_its_constraint() {
    let mut reasons_from_propagators = 0;
    for_seeds(300, |rng| {
        let model = random_model(rng);
        let encoding = Some(if rng.u8(..3) == 0 { Encoding::Minimal } else { Encoding::Str });
        let bundle =
            compile(&model, &CompileOptions { encoding, conjoin: Conjoin::Off, ..CompileOptions::default() })
                .unwrap()
                .bundle;
        let mut kernel = Kernel::traced(&bundle, &[]);
        for _ in 0..12 {
            let decision = Literal::new(rng.u32(..bundle.booleans()), rng.u8(..4) == 0);
            let conflict = kernel.root_conflict.or_else(|| kernel.decide(decision).err());
            let propagated = kernel
                .trail
                .literals()
                .iter()
                .map(|&literal| (Some(literal), kernel.trail.record(literal).cause));
            let steps: Vec<_> =
                propagated.chain(conflict.map(|conflict| (conflict.literal, conflict.cause))).collect();
            for (time, (literal, cause)) in (0..).zip(steps).filter(|(_, (_, cause))| *cause != Cause::Chosen)
            {
                let mut clause = Vec::new();
                kernel.antecedents(literal, cause, &mut clause);
                assert!(
                    clause
                        .iter()
                        .all(|&other| kernel.trail.is_false(other) && kernel.trail.record(other).time < time)
                );
                clause.extend(literal);
                let constraint = kernel.origin(cause).and_then(|origin| {
                    if let Origin::Constraint(index) = origin { Some(index.index()) } else { None }
                });
                assert!(is_implied(&model, &kernel, constraint, &clause));
                reasons_from_propagators += usize::from(matches!(cause, Cause::Propagator(_)));
            }
            if conflict.is_some() {
                kernel.backtrack(rng.usize(..kernel.trail.depth().max(1)));
            }
        }
    });
    assert!(reasons_from_propagators > 1000);
}
