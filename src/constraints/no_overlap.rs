//! Any two tasks or boxes are apart in some dimension.

use super::prelude::*;

pub(super) const PARAMETERS: &[Parameter] =
    &[Terms("starts"), Terms("durations"), Flag("strict"), Lists("corners"), Lists("sizes")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    arguments.one_of(&["durations", "sizes"])?;
    let (origins, lengths) = if arguments.one_of(&["starts", "corners"])? == "starts" {
        let starts = arguments.list("starts")?;
        let durations = arguments.list_of("durations", starts.len())?;
        let in_one_dimension = |terms: Vec<Expr>| Vec::from_iter(terms.into_iter().map(|term| vec![term]));
        (in_one_dimension(starts), in_one_dimension(durations))
    } else {
        let corners = arguments.lists("corners")?;
        let sizes = of_length("sizes", arguments.lists("sizes")?, corners.len())?;
        let fitted =
            sizes.into_iter().zip(&corners).map(|(size, corner)| of_length("sizes", size, corner.len()));
        let sizes = fitted.collect::<Result<_>>()?;
        (corners, sizes)
    };
    state(statement, &origins, &lengths, !arguments.flag("strict"))
}

/// Each box has a term for each dimension. With `ignores_zero`, one without extent may lie anywhere.
pub(crate) fn state(
    statement: &mut dyn Statement,
    origins: &[Vec<Expr>],
    lengths: &[Vec<Expr>],
    ignores_zero: bool,
) -> Result<()> {
    let mut items = Vec::new();
    for (origin, lengths) in origins.iter().zip(lengths) {
        let may_vanish =
            |length: &&Expr| ignores_zero && statement.bounds(length).is_none_or(|range| range.0 <= 0);
        let vanishes = lengths.iter().filter(may_vanish).map(|length| binary(Op::Eq, length, &Expr::int(0)));
        let ends = origin.iter().zip(lengths).map(|(origin, length)| binary(Op::Add, origin, length));
        items.push((origin, Vec::from_iter(ends), Vec::from_iter(vanishes)));
    }
    statement.require_of_each_pair(&items, |first, second| {
        let before = |ends: &[Expr], origin: &[Expr]| {
            Vec::from_iter(ends.iter().zip(origin).map(|(end, start)| binary(Op::Le, end, start)))
        };
        any([first.2.clone(), second.2.clone(), before(&first.1, second.0), before(&second.1, first.0)]
            .concat())
    })
}
