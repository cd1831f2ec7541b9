//! What the tree says: the root is chosen, a feature needs its parent, and a parent enough of each group.

use super::document::Feature;
use crate::{
    core::{Source, Value},
    error::{Error, Result},
    model::{Automaton, Constraint, Expr, Op, Relation},
    read::Draft,
};

/// A group's counter with more states than this, over all its members, is stated as a sum.
const MOST_COUNTER_STATES: usize = 200_000;

pub(super) struct FeatureGroup {
    pub parent: u32,
    pub members: Vec<u32>,
    /// How many members a chosen parent has. `None` is all.
    pub bounds: Option<(u32, u32)>,
    pub source: Source,
}

/// A name that explanations give with its place.
pub(super) fn named(source: Source, name: &str) -> Source {
    Source { name: Some(format!("{name} ({})", source.label())), ..source }
}

/// Some variable is 1 if it comes with `true`, or 0 if it comes with `false`.
pub(super) fn clause(
    literals: impl IntoIterator<Item = (u32, bool)>,
    source: Source,
    draft: &mut Draft,
) -> Constraint {
    let (scope, signs) = literals.into_iter().unzip();
    Constraint { source, scope, relation: draft.share(Relation::Clause { signs }), encoding: None }
}

pub(super) fn root(root: &Feature, draft: &mut Draft) -> Constraint {
    let source = named(root.source.clone(), &format!("root {}", draft.name(root.variable)));
    clause([(root.variable, true)], source, draft)
}

pub(super) fn constraints(group: FeatureGroup, draft: &mut Draft) -> Result<Vec<Constraint>> {
    let FeatureGroup { parent, members, bounds, source } = group;
    if members.is_empty() {
        let error = Error::input("the group has no features").with_help("indent them under it");
        return Err(error.at(source.file, source.line, None));
    }
    let size = members.len() as u32;
    let (least, most) = bounds.unwrap_or((size, size));
    if least > size {
        let warning =
            Error::input("the group has fewer features than it needs, so its parent cannot be chosen");
        draft.warn(warning.at(&source.file, source.line, None));
    }
    if most < size || (1 < least && least != size) {
        let relation = draft.share(counter(size, least.min(size + 1), most.min(size)));
        return Ok(vec![Constraint {
            source,
            scope: [vec![parent], members].concat(),
            relation,
            encoding: None,
        }]);
    }
    let mut clauses = Vec::from_iter(members.iter().map(|&member| vec![(member, false), (parent, true)]));
    if least == size {
        clauses.extend(members.iter().map(|&member| vec![(member, true), (parent, false)]));
    } else if least == 1 {
        clauses.push(members.iter().map(|&member| (member, true)).chain([(parent, false)]).collect());
    }
    Ok(clauses.into_iter().map(|literals| clause(literals, source.clone(), draft)).collect())
}

/// Over the parent and its members: none is chosen, or the parent and `least..=most` members are.
fn counter(size: u32, least: u32, most: u32) -> Relation {
    // Without an upper bound, it need not count past the lower one.
    let last = if most == size { least } else { most };
    if size as usize * last as usize > MOST_COUNTER_STATES {
        let chosen = Expr::apply(Op::Add, (1..=size).map(Expr::Position));
        let enough = Expr::between(least.into(), chosen.clone(), most.into());
        return Relation::Expr(Expr::apply(
            Op::If,
            [Expr::Position(0), enough, Expr::apply(Op::Not, [chosen])],
        ));
    }
    let (start, unchosen) = (last + 1, last + 2);
    let mut transitions = vec![(start, 0, unchosen), (unchosen, 0, unchosen), (start, 1, 0)];
    transitions.extend(
        (0..=last).map(|count| (count, 0, count)).chain((0..last).map(|count| (count, 1, count + 1))),
    );
    transitions.extend((most == size).then_some((last, 1, last)));
    let (accepting, alphabet) =
        ((least..=last).chain([unchosen]).collect(), vec![Value::Int(0), Value::Int(1)]);
    Relation::Automaton(Automaton { states: last + 3, starts: vec![start], accepting, alphabet, transitions })
}
