//! Names that differ only in Unicode composition are one name: `é` may be one character, or, as
//! macOS writes it, `e` and an accent. Every input is composed (NFC) as it is read.

use crate::{
    bundle::{Bundle, Parts},
    core::{Domain, Value},
    error::Error,
};
use std::{
    borrow::Cow,
    fs,
    path::{Path, PathBuf},
};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        return text.into();
    }
    let mut composed = String::with_capacity(text.len());
    composed.extend(text.nfc());
    composed.into()
}

pub(super) fn compose(text: &mut String) {
    if let Cow::Owned(composed) = composed(text) {
        *text = composed;
    }
}

/// The bundle with its names composed, since the first release kept them as they were written.
/// `None` if they are already, or if two of them would become one.
pub(crate) fn composed_bundle(bundle: &Bundle) -> Option<Bundle> {
    let value = |value: &Value| match value {
        Value::Name(name) => Value::Name(composed(name).into_owned()),
        Value::Int(_) => value.clone(),
    };
    let Parts { domains, exports, variables, .. } = &bundle.parts;
    let names =
        exports.iter().map(|export| &*export.name).chain(variables.iter().map(|declared| &*declared.name));
    if names.chain(domains.iter().flat_map(Domain::names)).all(|name| composed(name) == name) {
        return None;
    }
    let mut parts = bundle.parts.clone();
    parts.exports.iter_mut().for_each(|export| compose(&mut export.name));
    parts.variables.iter_mut().for_each(|declared| compose(&mut declared.name));
    let domains = parts.domains.iter().map(|domain| match domain.first_of_range() {
        Some(_) => Ok(domain.clone()),
        None => Domain::new(domain.values().iter().map(value).collect()),
    });
    parts.domains = domains.collect::<Result<_, _>>().ok()?;
    Bundle::validate(parts).ok()
}

/// `relative` from `folder`, as the disk composes each of its names.
pub(super) fn path_on_disk(folder: &Path, relative: &str) -> PathBuf {
    let as_written = folder.join(relative);
    if relative.is_ascii() || as_written.exists() {
        return as_written;
    }
    Path::new(relative).iter().fold(folder.into(), |folder: PathBuf, wanted| {
        let entries = fs::read_dir(Path::new(".").join(&folder)).into_iter().flatten().flatten();
        let mut names = entries.map(|entry| entry.file_name());
        let found = names.find(|name| name.to_str().is_some_and(|name| *wanted == *composed(name)));
        folder.join(found.as_deref().unwrap_or(wanted))
    })
}

/// An error that names the first character of `token` that only looks like a space, a quote or a
/// sign, or like nothing at all. Word processors and web pages bring them.
pub(super) fn impostor(token: &str) -> Option<Error> {
    token.chars().find_map(|character| {
        let (name, remedy) = match character {
            '\u{a0}' | '\u{2007}' | '\u{202f}' => ("a no-break space", "type a plain space in its place"),
            _ if is_invisible(character) => {
                ("a zero-width space or another invisible character", "delete it, or type the line again")
            }
            '‘'..='‟' | '«' | '»' => ("a typeset quote", "type a straight quote in its place"),
            '‐'..='―' | '−' => ("a typeset dash", "type `-` in its place"),
            '\u{ff01}'..='\u{ff5e}' => ("a full-width character", "type the ASCII one in its place"),
            _ if character.is_whitespace() && !character.is_ascii() => {
                ("a typeset space", "type a plain space in its place")
            }
            _ => return None,
        };
        Some(Error::input(format!("this has {name} (U+{:04X})", character as u32)).with_help(remedy))
    })
}

pub(super) fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}'
    )
}
