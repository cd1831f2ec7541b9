//! The arguments of a template, which `%0`, `%1`, … and `%...` stand for.
//!
//! What an argument means depends on where its parameter stands: `1..3` is one range in `<occurs>` and
//! three values in `<except>`, and `lt` may be an operator or a state. So it is kept as text until then.

use super::{
    Reader,
    intension::is_operator,
    terms::{Cursor, repetition},
};
use crate::{
    constraints::Statement,
    error::{Error, Result},
    model::{Expr, Scalar},
    read::{text::quoted, xcsp::xml::Element},
};
use std::{borrow::Cow, ops::Range};

#[derive(Clone)]
pub(super) enum Actual {
    /// A cell of an array, or a member of a slide's window.
    Term(Expr),
    /// A part of `Arguments::content`.
    Text(Range<usize>),
}

#[derive(Default)]
pub(super) struct Arguments<'r> {
    pub content: Cow<'r, str>,
    pub all: Vec<Actual>,
    /// Where `%...` starts.
    pub numbered: usize,
    /// Whether a slice among them left out cells without a domain.
    pub skipped_cells: bool,
}

impl Arguments<'_> {
    /// `parameter` is what follows the `%`.
    pub fn select(&self, parameter: &str) -> Result<&[Actual]> {
        let selected = match parameter.parse::<usize>() {
            Ok(index) => self.all.get(index).map(std::slice::from_ref),
            Err(_) => self.all.get(self.numbered..).filter(|_| parameter == "..." && !self.all.is_empty()),
        };
        selected.ok_or_else(|| no_argument(&format!("%{parameter}")))
    }
}

fn no_argument(parameter: &str) -> Error {
    Error::input(format!("{} has no argument", quoted(parameter)))
        .with_help("`%0`, `%1` and `%...` stand in the template of a <group> or a <slide>")
}

/// The number or the dots that follow a `%`, and the rest.
pub(super) fn split_parameter(text: &str) -> (&str, &str) {
    text.split_at(if text.starts_with("...") {
        3
    } else {
        text.bytes().take_while(u8::is_ascii_digit).count()
    })
}

/// The length of the argument that `text` starts with: up to a space outside all brackets.
fn argument_length(text: &str) -> usize {
    let mut open = 0usize;
    let is_end = |&(place, byte): &(usize, u8)| {
        match byte {
            b'(' | b'{' => open += 1,
            b')' | b'}' => open = open.saturating_sub(1),
            _ => {}
        }
        open == 0 && byte.is_ascii_whitespace() && {
            let (before, after) = text.split_at(place);
            !(is_operator(before.trim_end()) && after.trim_start().starts_with('('))
        }
    };
    let end = text.bytes().enumerate().find(is_end);
    end.map_or(text.len(), |(place, _)| place)
}

impl<'r> Reader<'r, '_> {
    /// Splits `<args>`. A slice or a repeat is several arguments; anything else is one.
    pub(super) fn read_arguments(&mut self, args: Element<'r>, numbered: usize) -> Result<Arguments<'r>> {
        let content = self.content(args)?;
        if let Some(place) = content.find('%') {
            let word = Cursor::new(args, &content[place..]).peek_word();
            return Err(args.blame_part(word, no_argument(word)));
        }
        let (mut all, mut skipped_cells, mut rest) = (Vec::new(), false, content.trim_start());
        self.draft.start_list();
        while !rest.is_empty() {
            let (start, text) = (content.len() - rest.len(), &rest[..argument_length(rest)]);
            if self.names.arrays.has(text) {
                let mut cursor = Cursor::new(args, text);
                all.extend(self.remaining_terms(&mut cursor)?.into_iter().map(Actual::Term));
                skipped_cells |= cursor.skipped_cells;
            } else if let Some((value, count)) = repetition(text) {
                self.draft.grow(count)?;
                all.extend(std::iter::repeat_n(Actual::Text(start..start + value.len()), count));
            } else {
                self.draft.hold(1)?;
                all.push(Actual::Text(start..start + text.len()));
            }
            rest = rest[text.len()..].trim_start();
        }
        Ok(Arguments { content, all, numbered, skipped_cells })
    }

    /// Text that holds no terms, such as states or tuples, with the arguments in place of the parameters.
    pub(super) fn filled_in<'t>(&mut self, element: Element, content: Cow<'t, str>) -> Result<Cow<'t, str>> {
        let Some((start, rest)) = content.split_once('%') else { return Ok(content) };
        let (arguments, mut filled) = (self.arguments.clone(), String::from(start));
        for (parameter, after) in rest.split('%').map(split_parameter) {
            let blame = |error| element.blame_part(parameter, error);
            for (index, argument) in arguments.select(parameter).map_err(blame)?.iter().enumerate() {
                let word = match argument {
                    Actual::Text(place) => Cow::Borrowed(&arguments.content[place.clone()]),
                    Actual::Term(Expr::Const(Scalar::Int(number))) => number.to_string().into(),
                    Actual::Term(Expr::Const(Scalar::Name(name))) => Cow::Borrowed(&**name),
                    Actual::Term(_) => return Err(blame(no_variable_in(element))),
                };
                self.reread(&word)?;
                filled.extend([if index > 0 { " " } else { "" }, &word]);
            }
            filled.push_str(after);
        }
        Ok(filled.into())
    }

    /// An element's content as words, with the arguments in place of the parameters.
    pub(super) fn words(&mut self, element: Element<'r>) -> Result<Cow<'r, str>> {
        let content = self.content(element)?;
        self.filled_in(element, content)
    }
}

pub(super) fn no_variable_in(element: Element) -> Error {
    Error::input(format!("a variable cannot stand in <{}>", element.name()))
        .with_help("check the order of the arguments")
}
