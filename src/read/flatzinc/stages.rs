//! The order of work on one file, and which of its variables the model keeps.

use super::{
    Audience, Flattened, OutputItem, Reporting,
    aliases::Aliases,
    builtins,
    inline::{Inliner, Interest},
    names::{UserName, user_names},
    narrow, parser,
    post::Poster,
    requirement::{Requirement, Stated, for_each_position},
    set::IntSet,
    syntax::{Aim, Atom, FlatFile},
    unbounded::{self, Coverage},
};
use crate::{
    error::{Error, Result},
    limits,
    model::{Expr, Goal, Link},
    read::{Draft, Text, counted, text::quoted},
};

pub(super) fn translate<'a>(text: &'a Text, audience: Audience, draft: &mut Draft<'a>) -> Result<Flattened> {
    let mut file = parser::parse(text, draft)?;
    let aliases = Aliases::merge(&mut file, draft)?;
    let mut requirements = builtins::requirements(text, &file, &aliases, draft)?;
    file.calls = Vec::new();
    let aim = file.aim.map(|aim| Aim { atom: aliases.image(aim.atom), ..aim });
    let names = user_names(&file, &aliases);
    file.named.retain(|named| named.is_output && audience == Audience::MiniZinc);

    let mut domains = file.domains.clone();
    let mut refutation = file.refutation.or_else(|| narrow::narrow(&requirements, &mut domains));
    let interests = interests(&file, &aliases, &names, &domains, audience);
    let mut coverage = Coverage::All;
    if audience == Audience::MiniZinc && refutation.is_none() {
        let mut needed = Vec::from_iter(interests.iter().map(|&interest| interest != Interest::None));
        requirements
            .iter()
            .for_each(|stated| stated.1.for_each_variable(&mut |variable| needed[variable as usize] = true));
        (coverage, refutation) =
            unbounded::assume_bounds(&requirements, &needed, aim, &mut file.domains, &mut domains);
    }
    if let Some(place) = refutation {
        requirements = vec![(place, Requirement::Holds(Expr::int(0)))];
        domains
            .iter_mut()
            .filter(|domain| unbounded::is_too_wide(domain))
            .for_each(|domain| *domain = IntSet::range(0, 0));
    }

    let mut inliner =
        Inliner::new(&interests, &file.domains, &domains, aim.and_then(|aim| aim.atom.variable()));
    inliner.run(&mut requirements);
    let cost = aim.map(|aim| inliner.cost(aim.atom, &requirements));
    let shown = |atom| inliner.image(aliases.image(atom));
    let mut is_left = Vec::from_iter(interests.iter().map(|&interest| interest == Interest::Variable));
    let mut keep = |variable: u32| is_left[variable as usize] = true;
    requirements.iter().for_each(|stated| stated.1.for_each_variable(&mut keep));
    for term in
        file.named.iter().flat_map(|named| named.value.atoms()).map(|&atom| shown(atom)).chain(cost.clone())
    {
        draft.expand(term.size())?;
        for_each_position(&term, &mut keep);
    }

    let mut poster = Poster::new(text, draft, audience, domains.clone(), coverage);
    let introduced = declare(text, &file, names, &is_left, audience, &mut poster)?;
    for (place, requirement) in &requirements {
        poster.post(place, requirement).map_err(|error| text.blame(place, error))?;
    }
    let goal = aim.zip(cost).map(|(aim, cost)| Goal {
        source: text.source(None, aim.place),
        maximises: aim.maximises,
        expr: poster.renumbered(&cost),
    });
    let outputs =
        file.named.iter().map(|named| OutputItem::new(named, |atom| poster.renumbered(&shown(atom))));
    let reporting = Reporting { outputs: outputs.collect(), coverage: poster.coverage };
    let constraints = poster.constraints;
    let warning = match audience {
        Audience::Input => free_variables(&file, introduced, &requirements),
        Audience::MiniZinc => (reporting.coverage == Coverage::Some).then(|| {
            Error::input("some integers have no bounds, or very wide ones, so not all their values are tried")
                .with_help("declare them with ranges, such as `var 0..1000`")
        }),
    };
    draft.warn_all(warning.map(|warning| text.blame_file(warning)));
    Ok(Flattened { constraints, goal, reporting })
}

fn interests(
    file: &FlatFile,
    aliases: &Aliases,
    names: &[UserName],
    domains: &[IntSet],
    audience: Audience,
) -> Vec<Interest> {
    let mut interests = vec![Interest::None; domains.len()];
    let variable = |atom: Atom| aliases.image(atom).variable().map(|index| index as usize);
    file.aim
        .and_then(|aim| variable(aim.atom))
        .into_iter()
        .for_each(|index| interests[index] = Interest::Value);
    for index in file.named.iter().flat_map(|named| named.value.atoms()).filter_map(|&atom| variable(atom)) {
        // Listing solutions excludes each by its outputs, which is quickest if those are variables.
        let is_listed = file.aim.is_none() && domains[index].width() <= limits::LARGE_RANGE.into();
        interests[index] = if is_listed { Interest::Variable } else { Interest::Value };
    }
    for index in names.iter().filter(|_| audience == Audience::Input).filter_map(|name| variable(name.atom)) {
        interests[index] = Interest::Variable;
    }
    interests
}

/// Declares the user's variables and then MiniZinc's, which it returns.
fn declare(
    text: &Text,
    file: &FlatFile,
    names: Vec<UserName>,
    is_left: &[bool],
    audience: Audience,
    poster: &mut Poster,
) -> Result<Vec<u32>> {
    for name in names {
        let is_new = name
            .atom
            .variable()
            .is_some_and(|variable| is_left[variable as usize] && !poster.is_declared(variable));
        if is_new || audience == Audience::Input {
            let place = name.place;
            poster.declare(name).map_err(|error| text.blame(place, error))?;
        }
    }
    let variables = 0..is_left.len() as u32;
    let introduced = Vec::from_iter(
        variables.filter(|&variable| is_left[variable as usize] && !poster.is_declared(variable)),
    );
    for &variable in &introduced {
        let place = file.places[variable as usize];
        let name = UserName { name: poster.private_name(place), atom: Atom::Variable(variable), place };
        poster.declare(name).map_err(|error| text.blame(place, error))?;
    }
    Ok(introduced)
}

/// A warning, if some introduced variables may multiply the solutions.
fn free_variables(file: &FlatFile, mut introduced: Vec<u32>, requirements: &[Stated]) -> Option<Error> {
    let mut is_defined = vec![false; file.places.len()];
    for (_, requirement) in requirements {
        if let Requirement::Function { result, .. }
        | Requirement::Element { result: Atom::Variable(result), .. }
        | Requirement::Whole { switch: Some((Link::Iff, Atom::Variable(result))), .. }
        | Requirement::Kind { switch: Some((Link::Iff, Atom::Variable(result))), .. } = requirement
        {
            is_defined[*result as usize] = true;
        }
    }
    introduced.retain(|&variable| !is_defined[variable as usize]);
    let (count, example) =
        (counted(introduced.len(), "variable"), file.places[*introduced.first()? as usize]);
    let message = format!(
        "MiniZinc introduced {count} without a definition, such as {}; solutions that differ only there count apart",
        quoted(example)
    );
    Some(Error::input(message).with_help("`gacc flatzinc -a` lists each output once"))
}
