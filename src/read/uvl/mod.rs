//! UVL, the Universal Variability Language: a tree of features in groups, and constraints across it.
//!
//! `lexer` cuts a file into indented lines, and `document` reads those and the files that they import.
//! `groups` and `constraints` turn the result into relations.

mod constraints;
mod document;
mod formula;
mod groups;
mod lexer;

use super::{Draft, ReadOptions, Text, format::SecondStep};
use crate::error::{Error, Result};

pub(super) fn read<'a>(text: &'a Text, _: &ReadOptions, draft: &mut Draft<'a>) -> Result<SecondStep<'a>> {
    let mut constraints = Vec::new();
    let root = document::Inclusion { text, prefix: String::new(), importers: Vec::new() };
    let tree = root.read(&mut constraints, draft)?;
    constraints.insert(0, groups::root(&tree[0], draft));
    Ok(Box::new(move |draft| {
        constraints.into_iter().try_for_each(|constraint| draft.post_constraint(constraint))
    }))
}

/// The refusal of something that is UVL, but that gacc leaves out.
fn unsupported(what: &str, help: &str) -> Error {
    Error::input(format!("gacc does not read {what}")).with_help(help)
}
