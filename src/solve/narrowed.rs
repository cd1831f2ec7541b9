//! A bundle with more clauses, for what a search cannot take as assumed literals.
//!
//! The copy has the same positions, so its solutions are the original's, and no search needs to know.

use super::literals;
use crate::{
    bundle::{Bundle, Posted, Stored},
    core::{Clauses, Encoded, Encoding, Id, Layout, Literal, Strength},
    error::Result,
    session::Choice,
};
use std::borrow::Cow;

/// Clauses over the Booleans of a bundle that are in `read`, numbered from 0, and then over hidden ones.
pub(super) struct Addition {
    /// Ascending.
    pub read: Vec<u32>,
    pub hidden: u32,
    pub clauses: Clauses,
}

/// The bundle with a constraint for each addition. It has no DNNF, since that would hold too much.
pub(super) fn with(bundle: &Bundle, additions: impl IntoIterator<Item = Addition>) -> Result<Bundle> {
    let mut parts = bundle.parts.clone();
    parts.dnnf = Clauses::default();
    for Addition { read, hidden, clauses } in additions {
        let (encoding, strength) = (Encoding::Binary, Strength::Partial);
        let layout = Layout::new(vec![2; read.len()]);
        let relation = Encoded { encoding, strength, is_least: false, layout, hidden, clauses, table: None };
        let reads = Some(read.iter().map(|&boolean| boolean..boolean + 1).collect());
        let (scope, columns, sources) = Default::default();
        let id = Id::new(parts.relations.len());
        parts.constraints.push(Posted { relation: id, scope, columns, sources, reads });
        parts.relations.push(Stored { name: String::new(), states: None, relation: relation.into() });
    }
    Ok(Bundle::validate(parts)?)
}

/// A bundle and literals that together say `choices`. `x!=v` on a wide variable is a clause over its
/// digits, so it takes a copy of the bundle.
pub(super) fn by<'b>(bundle: &'b Bundle, choices: &[Choice]) -> Result<(Cow<'b, Bundle>, Vec<Literal>)> {
    let (removals, others): (Vec<_>, Vec<_>) =
        choices.iter().partition(|&&choice| bundle.removes_from_wide(choice));
    let assumed = literals(bundle, &others)?;
    if removals.is_empty() {
        return Ok((Cow::Borrowed(bundle), assumed));
    }
    let denial = |&removal: &Choice| {
        let (spelling, mut clauses) = (literals(bundle, &[!removal])?, Clauses::default());
        clauses.push((0..).zip(&spelling).map(|(place, digit)| Literal::new(place, !digit.is_positive())));
        Ok(Addition { read: spelling.iter().map(|digit| digit.boolean()).collect(), hidden: 0, clauses })
    };
    let denials: Vec<_> = removals.iter().map(denial).collect::<Result<_>>()?;
    Ok((Cow::Owned(with(bundle, denials)?), assumed))
}
