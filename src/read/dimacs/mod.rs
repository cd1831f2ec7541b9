//! DIMACS CNF, read as clauses or as one relation. `readings` has the other ways.

mod dialects;
mod parse;
mod readings;

pub(crate) use parse::Dimacs;
pub(super) use {dialects::WCNF, parse::parse};

use super::{
    CnfAs, Draft, File, ReadOptions, Text, draft::check_constraints, format::SecondStep, text::quoted,
};
use crate::{
    core::{Clauses, Literal},
    error::Result,
    model::{Cnf, Relation},
};
use parse::Parsed;
use rustc_hash::FxHashSet;
use std::{path::Path, sync::Arc};

/// Reads a file without turning it into constraints.
pub(crate) fn read_raw(path: &Path) -> Result<Dimacs> {
    let text = Text::of_input(File::open(path)?)?;
    Ok(parse(&text)?.formula)
}

/// Its relatives too, and clauses without a header, so that the parser can say what is wrong with them.
pub(super) fn recognises(content: &str) -> bool {
    let lines = content.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_comment = |line: &&str| line.starts_with(['c', 'C']);
    let first = lines.clone().find(|line| !is_comment(line)).unwrap_or_default();
    match first.split_whitespace().take(1000).collect::<Vec<_>>()[..] {
        ["p" | "P", format, ..] if format.ends_with("cnf") || format == "CNF" => true,
        ["p", format, count, ..] => dialects::is_header_word(format) && count.parse::<u64>().is_ok(),
        [start, ref literals @ .., "0"] if !first.contains('\t') => {
            let is_literal = |word: &&str| word.parse::<i64>().is_ok_and(|literal| literal != 0);
            // A line such as `count` is a table's header, and no comment.
            let mut above = lines.take_while(is_comment);
            above.all(|line| line.len() == 1 || line[1..].starts_with(' '))
                && (start == "h" || is_literal(&start) || start.parse::<u64>().is_ok_and(|weight| weight > 0))
                && literals.iter().all(is_literal)
        }
        _ => false,
    }
}

pub(super) fn read<'a>(
    text: &'a Text,
    options: &ReadOptions,
    draft: &mut Draft<'a>,
) -> Result<SecondStep<'a>> {
    let mut file = parse(text)?;
    draft.warn_all(std::mem::take(&mut file.warnings));
    let as_relation = match options.cnf_as {
        CnfAs::Auto => file.formula.visible.is_some() || options.whole_formula,
        CnfAs::Relation => true,
        CnfAs::Clauses | CnfAs::NonBinary => false,
        CnfAs::Dual => return readings::dual(text, file, draft),
        CnfAs::Literal => return readings::literal(text, file, draft),
    };
    if as_relation {
        let scope = declare(text, &file, &file.formula.visible_or_all(), draft)?;
        let relation = Arc::new(file.formula.to_relation(|_| false));
        let source = text.source_at_line(Some(text.stem()), file.header_line);
        return Ok(Box::new(move |draft| draft.post(source, scope, relation)));
    }
    check_constraints(file.formula.clauses.len())?;
    let variables = declare(text, &file, &Vec::from_iter(0..file.formula.variables), draft)?;
    if options.cnf_as == CnfAs::NonBinary {
        return Ok(Box::new(move |draft| readings::post_non_binary(text, &file, &variables, draft)));
    }
    Ok(Box::new(move |draft| {
        for (clause, &line) in file.formula.clauses.iter().zip(&file.lines) {
            post_clause(text, clause, line, &variables, draft)?;
        }
        Ok(())
    }))
}

fn post_clause(
    text: &Text,
    clause: &[Literal],
    line: u32,
    variables: &[u32],
    draft: &mut Draft,
) -> Result<()> {
    let scope = clause.iter().map(|literal| variables[literal.boolean() as usize]).collect();
    let signs = clause.iter().map(|literal| literal.is_positive()).collect();
    let relation = draft.share(Relation::Clause { signs });
    draft.post(text.source_at_line(None, line), scope, relation)
}

/// Declares some Booleans of the file, each under a name that no other has.
fn declare(text: &Text, file: &Parsed, booleans: &[u32], draft: &mut Draft) -> Result<Vec<u32>> {
    let mut names = vec![None; file.formula.variables as usize];
    for &(boolean, name) in &file.names {
        if let Some(slot @ None) = names.get_mut(boolean as usize)
            && can_be_a_name(name, file.formula.variables)
        {
            *slot = Some(name);
        }
    }
    let (domain, mut taken) = (draft.boolean(), FxHashSet::default());
    let declare = |&boolean: &u32| {
        let number = boolean + 1;
        let name = match names[boolean as usize] {
            Some(name) if taken.insert(name) => name.to_owned(),
            Some(name) => {
                let message =
                    format!("another variable is named {}, so this one is `{number}`", quoted(name));
                draft.warn(text.error(name, message));
                number.to_string()
            }
            None => number.to_string(),
        };
        let is_named = name != number.to_string();
        let variable = draft.declare(name, &domain)?;
        if is_named {
            draft.number(variable, number);
        }
        Ok(variable)
    };
    booleans.iter().map(declare).collect()
}

/// A clause that is commented out is no name, nor is the number of a variable, nor the rest of
/// `c 3 variables, 2 clauses`.
fn can_be_a_name(name: &str, variables: u32) -> bool {
    let is_clause = name.split_whitespace().all(|word| word.parse::<i64>().is_ok())
        && name.split_whitespace().next_back().is_none_or(|last| last == "0");
    let counts = |nouns: &[&str]| {
        name.split([' ', ',']).any(|word| nouns.iter().any(|noun| word.eq_ignore_ascii_case(noun)))
    };
    let is_summary = counts(&["variables", "vars"]) && counts(&["clauses"]);
    !is_clause && !is_summary && !name.parse::<u32>().is_ok_and(|number| number <= variables)
}

impl Dimacs {
    pub(super) fn visible_or_all(&self) -> Vec<u32> {
        self.visible.clone().unwrap_or_else(|| (0..self.variables).collect())
    }

    /// The formula over its visible variables. `inverted` tells the positions whose first value,
    /// not their second, means true.
    pub(super) fn to_relation(&self, inverted: impl Fn(usize) -> bool) -> Relation {
        let visible = self.visible_or_all();
        let mut images = vec![None; self.variables as usize];
        for (position, &boolean) in visible.iter().enumerate() {
            images[boolean as usize] = Some(Literal::new(position as u32, !inverted(position)));
        }
        let mut used = vec![false; images.len()];
        self.clauses.literals().iter().for_each(|literal| used[literal.boolean() as usize] = true);
        let mut hidden = 0;
        for (image, _) in images.iter_mut().zip(used).filter(|(image, used)| *used && image.is_none()) {
            *image = Some(Literal::positive(visible.len() as u32 + hidden));
            hidden += 1;
        }
        let image = |literal: &Literal| {
            images[literal.boolean() as usize]
                .expect("every used Boolean has an image")
                .signed(literal.is_positive())
        };
        let mut clauses = Clauses::default();
        self.clauses.iter().for_each(|clause| clauses.push(clause.iter().map(image)));
        Relation::Cnf(Cnf { hidden, clauses })
    }
}
