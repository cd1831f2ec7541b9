//! `gacc_<kind>`: a global constraint of the register, with its arguments in the order of its parameters.
//!
//! The last ones may be left out, and so may any of terms where `{}` stands for it. Lists of lists are two
//! arguments: their number, and their terms end to end.

use super::{
    arguments::CallArguments,
    syntax::{Atom, FlatValue},
};
use crate::{
    constraints::{ConstraintKind, GivenTerms, Parameter, kind_named},
    error::Result,
    model::Expr,
    read::Draft,
};

/// A position in its terms is a variable of the file.
pub(super) struct KindCall {
    pub kind: &'static ConstraintKind,
    pub scope: Option<Vec<Atom>>,
    pub given: Vec<(&'static str, GivenTerms)>,
}

/// `None` if no kind has this name and so many arguments. `name` lacks its `gacc_`.
pub(super) fn read(name: &str, call: CallArguments, draft: &mut Draft) -> Result<Option<KindCall>> {
    let Some(kind) = kind_named(name) else { return Ok(None) };
    draft.expand(call.values.iter().map(FlatValue::terms).sum())?;
    let respelt = respelt(name, call)?;
    let call = CallArguments { values: respelt.as_deref().unwrap_or(call.values), ..call };
    let (mut parameters, mut scope, mut given, mut place) = (kind.parameters.iter(), None, Vec::new(), 0);
    while let Some(value) = call.values.get(place) {
        let Some(&parameter) = parameters.next() else { return Ok(None) };
        match (parameter, value) {
            (Parameter::Values(key), FlatValue::Set(set)) => {
                draft.expand(set.size())?;
                given.push((key, GivenTerms::of(set.values().map(Expr::int))));
            }
            (_, FlatValue::Set(set)) if set.hull().is_none() => {}
            (Parameter::Scope, _) => scope = Some(call.atoms(place)?),
            (Parameter::Values(key), _) => {
                given.push((key, GivenTerms::of(call.numbers(place)?.into_iter().map(Expr::int))))
            }
            (Parameter::Flag(key), _) => given.push((key, GivenTerms::Term(Expr::int(call.number(place)?)))),
            (Parameter::Terms(key), FlatValue::Atom(_)) => {
                given.push((key, GivenTerms::Term(call.term(place)?)))
            }
            (Parameter::Terms(key), _) => given.push((key, GivenTerms::of(call.atoms(place)?))),
            (Parameter::Lists(key) | Parameter::Records(key, _), _) => {
                given.push((key, lists(call, place, draft)?));
                place += 1;
            }
        }
        place += 1;
    }
    Ok(Some(KindCall { kind, scope, given }))
}

fn lists(call: CallArguments, place: usize, draft: &mut Draft) -> Result<GivenTerms> {
    let (count, terms) = (call.number(place)?, call.atoms(place + 1)?);
    let count = usize::try_from(count).ok().filter(|&count| terms.len().is_multiple_of(count));
    let wanted = || format!("a number of lists of one length that the next {} terms can form", terms.len());
    let count = count.ok_or_else(|| call.wrong(place, &wanted()))?;
    draft.expand(count)?;
    let length = terms.len() / count.max(1);
    Ok(GivenTerms::List(
        (0..count).map(|row| GivenTerms::of(terms[row * length..][..length].iter().copied())).collect(),
    ))
}

/// The register's arguments for two calls that FlatZinc files may also have.
fn respelt(name: &str, call: CallArguments) -> Result<Option<Vec<FlatValue>>> {
    let number = |number| FlatValue::Atom(Atom::Constant(number));
    Ok(Some(match (name, call.values) {
        // Two lists of any lengths, of which a proper prefix comes first.
        ("lex", [FlatValue::Atoms(low), FlatValue::Atoms(high), _]) => {
            let strict =
                if low.len() == high.len() { call.number(2)? } else { (low.len() > high.len()).into() };
            let length = low.len().min(high.len());
            vec![
                number(2),
                FlatValue::Atoms([&low[..length], &high[..length]].concat().into()),
                number(strict),
            ]
        }
        // Bounds that are negative, or that no count meets.
        ("sequence", [_, _, _, FlatValue::Atom(_), FlatValue::Atom(_)]) => {
            let (least, most) = (call.number(3)?.max(0), call.number(4)?);
            let bounds = if least > most { [i64::MAX; 2] } else { [least, most] };
            [&call.values[..3], &bounds.map(number)].concat()
        }
        _ => return Ok(None),
    }))
}
