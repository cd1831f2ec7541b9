//! A decoded input, and messages that point into it.
//!
//! Readers keep *places*: slices of the content. A slice knows its own offset, so a token is all
//! that an error needs to find its line and underline it.

use super::{
    Sheets, encoding,
    file::{self, File},
    table::spreadsheet,
    unicode,
};
use crate::{
    core::Source,
    error::{Error, Excerpt, Result},
};
use std::{
    path::{Path, PathBuf},
    sync::OnceLock,
};

/// Characters of a long line that an excerpt shows on each side of the marker's start.
const CONTEXT: usize = 60;
/// Bytes for each entry of the index of lines. An entry a line could take four times the file's size.
const BLOCK: usize = 256;

pub(super) struct Text {
    path: PathBuf,
    file_name: String,
    content: String,
    origin: Container,
    /// What had to be assumed to get at the content.
    assumptions: Vec<Error>,
    /// The line ends up to the end of each block.
    line_ends: OnceLock<Vec<u32>>,
}

/// A sheet's content is its cells, written out with commas.
enum Container {
    File,
    FirstSheet,
    /// A sheet that was asked for, and so goes by its name.
    Sheet(String),
}

impl Text {
    fn new(path: PathBuf, mut content: String) -> Text {
        unicode::compose(&mut content);
        let file_name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Text {
            path,
            file_name,
            content,
            origin: Container::File,
            assumptions: Vec::new(),
            line_ends: OnceLock::new(),
        }
    }

    /// Text from a program, which messages call `label`.
    pub fn in_memory(label: &str, content: &str) -> Text {
        Text::new(label.into(), content.into())
    }

    pub fn decode(file: File) -> Result<Text> {
        let decoded = encoding::decode(file.bytes);
        let mut text = Text::new(file.path, decoded.content);
        if text.content.contains('\0') {
            let help = "gacc reads spreadsheets and text formats, plain or as .gz, .xz or .lzma";
            return Err(text.blame_file(Error::input("this is not a text file").with_help(help)));
        }
        if decoded.damaged {
            let place = text.content.matches(char::REPLACEMENT_CHARACTER).next().unwrap_or(text.place_at(0));
            let error = Error::input(format!("this is not valid {}", decoded.encoding));
            return Err(text.blame(place, error.with_help("type it again, and save the file as UTF-8")));
        }
        if decoded.guessed {
            let guess = decoded.encoding;
            let message = format!("not UTF-8, so read as {guess}; if names look wrong, save it as UTF-8");
            text.assumptions.push(Error::input(message));
        }
        Ok(text)
    }

    /// The text of a file that should hold constraints, which may be a spreadsheet.
    pub fn of_input(file: File) -> Result<Text> {
        Ok(Text::of_sheets(file, &Sheets::First)?.remove(0))
    }

    /// One text for each of some sheets if the file is a workbook, and else its only text.
    pub fn of_sheets(file: File, sheets: &Sheets) -> Result<Vec<Text>> {
        if file.is_bundle() {
            let error = Error::input("this is a compiled bundle, where constraints to compile are expected")
                .with_help("give the files that it was compiled from; a library goes under `use`");
            return Err(file::blame(&file.path, error));
        }
        if spreadsheet::recognises(&file.bytes) {
            let text = |sheet: spreadsheet::Sheet| Text {
                origin: if *sheets == Sheets::First {
                    Container::FirstSheet
                } else {
                    Container::Sheet(sheet.name)
                },
                assumptions: sheet.warnings,
                ..Text::new(file.path.clone(), sheet.csv)
            };
            let read =
                spreadsheet::read(&file.bytes, sheets).map_err(|error| file::blame(&file.path, error))?;
            return Ok(read.into_iter().map(text).collect());
        }
        file.refuse_binary_formats()?;
        let text = Text::decode(file)?;
        if text.content.trim_start().is_empty() {
            return Err(text.blame_file(Error::input("the file is empty")));
        }
        Ok(vec![text])
    }

    pub fn content(&self) -> &str {
        &self.content
    }

    pub fn into_content(self) -> String {
        self.content
    }

    pub fn is_sheet(&self) -> bool {
        !matches!(self.origin, Container::File)
    }

    /// The path that this file means by `relative`.
    pub fn sibling(&self, relative: &str) -> PathBuf {
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty());
        // `-` must not come out as standard input.
        unicode::path_on_disk(folder.unwrap_or(Path::new(if relative == "-" { "." } else { "" })), relative)
    }

    /// The name of the one relation that this text holds.
    pub fn stem(&self) -> String {
        match &self.origin {
            Container::Sheet(name) => name.clone(),
            Container::File | Container::FirstSheet => super::stem(&self.path),
        }
    }

    /// How messages name it: the path, and any chosen sheet in brackets.
    pub fn label(&self) -> String {
        match &self.origin {
            Container::Sheet(name) => {
                format!("{}[{}]", self.path.display(), name.replace(char::is_control, " "))
            }
            Container::File | Container::FirstSheet => self.path.display().to_string(),
        }
    }

    /// In lower case, and not that of a packer.
    pub fn extension(&self) -> String {
        file::unpacked_name(&self.path).extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub fn assumptions(&self) -> impl Iterator<Item = Error> {
        self.assumptions.iter().map(|assumption| file::blame(&self.path, assumption.clone()))
    }

    /// The empty place at a byte offset, or at the character that holds it.
    pub fn place_at(&self, offset: usize) -> &str {
        let mut offset = offset.min(self.content.len());
        while !self.content.is_char_boundary(offset) {
            offset -= 1;
        }
        &self.content[offset..offset]
    }

    fn offset_of(&self, place: &str) -> Option<usize> {
        let offset = place.as_ptr().addr().checked_sub(self.content.as_ptr().addr())?;
        (offset + place.len() <= self.content.len()).then_some(offset)
    }

    /// The line, from 1, on which a place starts.
    pub fn line(&self, place: &str) -> u32 {
        let offset = self.offset_of(place).unwrap_or(0);
        let (bytes, block) = (self.content.as_bytes(), offset / BLOCK);
        let count = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte == b'\n')).sum::<u32>();
        let index = || {
            let running = |total: &mut u32, block| {
                *total += count(block);
                Some(*total)
            };
            bytes.chunks(BLOCK).scan(0, running).collect()
        };
        let before = block.checked_sub(1).map_or(0, |last| self.line_ends.get_or_init(index)[last]);
        before + count(&bytes[block * BLOCK..offset]) + 1
    }

    pub fn source(&self, name: Option<String>, place: &str) -> Source {
        self.source_at_line(name, self.line(place))
    }

    pub fn source_at_line(&self, name: Option<String>, line: u32) -> Source {
        Source { name, file: self.file_name.clone(), line }
    }

    pub fn error(&self, place: &str, message: impl Into<String>) -> Error {
        self.blame(place, Error::input(message))
    }

    /// An error of syntax at a token, unless a character in it that passes for another is the cause.
    pub fn misspelt(&self, token: &str, error: Error) -> Error {
        self.blame(token, unicode::impostor(token).unwrap_or(error))
    }

    /// Points an error at a place, unless it points somewhere already. A token that had to be
    /// copied to undo its escapes is no place; the error is then left for the caller to point.
    pub fn blame(&self, place: &str, error: Error) -> Error {
        match self.offset_of(place) {
            Some(_) if error.file().is_none() => {
                let excerpt = Excerpt::around(&self.content, place);
                error.at(self.label(), self.line(place), excerpt)
            }
            _ => error,
        }
    }

    pub fn blame_file(&self, error: Error) -> Error {
        error.in_file(self.label())
    }
}

/// Text from an input, in backticks, cut short and safe to print.
pub(super) fn quoted(text: &str) -> String {
    let mut shown = String::from("`");
    for (count, character) in text.chars().take(CONTEXT + 1).enumerate() {
        match character {
            _ if count == CONTEXT => shown.push('…'),
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ if unicode::is_invisible(character) => shown.extend(character.escape_unicode()),
            _ => shown.push(character),
        }
    }
    shown + "`"
}
