//! Writes a model's arithmetic and its objective together, so that they share views and subexpressions.

use crate::{
    arithmetic::{Anchor, BlockRole, Coding, Emitter, Finished, Gates, Int, Truth},
    bundle::Objective,
    core::{Encoded, Encoding, Layout, Literal, View},
    error::Result,
    plan::{CompileOptions, Conjunct, Gated, Plan, Wire, failure},
};
use rustc_hash::FxHashMap;

/// In the gates' numbers, in which the visible Booleans are the model's own.
pub(super) struct Written {
    pub blocks: Vec<Finished>,
    /// For each variable that has another view than its values, what those must be tied to.
    pub ties: FxHashMap<usize, (Anchor, Vec<Literal>)>,
    pub objective: Option<Objective>,
}

fn embed(piece: &Encoded, wires: &[Wire], plan: &Plan, layout: &Layout, emitter: &mut Emitter) {
    let mut images = Vec::new();
    for wire in wires {
        match *wire {
            Wire::Values(variable) => {
                let (view, left) = (layout.view(variable as usize), &plan.left[variable as usize]);
                images.extend(View::own_values(left.span + 1).map(|value| view.literal(left.low + value)));
            }
            Wire::Truth(truth) => images.push(emitter.switch(truth)),
            Wire::Digit(ref form, place) => images.push(emitter.digit(form, place)),
        }
    }
    images.extend((0..piece.hidden).map(|_| emitter.gates.fresh()));
    for clause in piece.clauses.iter() {
        emitter.gates.add(
            clause.iter().map(|literal| images[literal.boolean() as usize].signed(literal.is_positive())),
        );
    }
}

/// `codings` has the Booleans that each variable starts with.
pub(super) fn write(
    plan: &Plan,
    layout: &Layout,
    codings: Vec<Coding>,
    options: &CompileOptions,
) -> Result<Written> {
    let (arithmetic, model) = (&plan.arithmetic, plan.units.model);
    let gates = Gates::new(layout.visible(), options.max_clauses, options.deadline());
    let mut emitter = Emitter::new(&arithmetic.terms, arithmetic.order(), codings, gates);
    for (variable, left) in (0..).zip(&plan.left).filter(|&(variable, _)| plan.is_wide[variable as usize]) {
        emitter.limit_digits(variable, left.span);
    }
    for Gated { member, conjuncts, .. } in &arithmetic.constraints {
        let blame = |stop| failure(stop, &model.constraints[*member].source, options);
        emitter.gates.open(BlockRole::Constraint(*member));
        for conjunct in conjuncts {
            match conjunct {
                Conjunct::Truth(truth) => emitter.require(*truth).map_err(blame)?,
                Conjunct::Piece(piece, wires) => embed(piece, wires, plan, layout, &mut emitter),
            }
        }
        emitter.gates.close();
        emitter.gates.check().map_err(blame)?;
    }
    let mut objective = None;
    if let Some(cost) = &arithmetic.cost {
        let ((least, terms), maximises) = (emitter.steps(&cost.form), cost.goal.maximises);
        let weighted = |steps: Vec<(Int, Literal)>| {
            steps.into_iter().map(|(weight, literal)| (weight as u64, literal)).collect()
        };
        objective = Some(Objective {
            maximises,
            offset: if maximises { -least } else { least } as i64,
            terms: terms.into_iter().map(weighted).collect(),
            defined: (cost.defined != Truth::TRUE).then(|| emitter.switch(cost.defined)),
        });
        emitter.gates.check().map_err(|stop| failure(stop, &cost.goal.source, options))?;
    }

    let ties = (0..plan.left.len()).map(|variable| (variable, emitter.tie(variable)));
    let ties = ties.filter(|(_, (anchor, _))| *anchor != Anchor::Nothing).collect();
    let mut blocks = emitter.gates.finish(&Vec::from_iter(objective.iter().flat_map(Objective::literals)));
    for Finished { role, relation, .. } in &mut blocks {
        (relation.encoding, relation.strength) = match role {
            BlockRole::Constraint(member) => {
                let gated = arithmetic.gated(*member).expect("it has a block");
                (gated.encoding.unwrap_or(relation.encoding), gated.strength)
            }
            _ => (Encoding::Shared, Encoding::Shared.strength()),
        };
    }
    Ok(Written { blocks, ties, objective })
}
