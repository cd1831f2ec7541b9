//! Turns files into a [`Model`].
//!
//! A file is unpacked (`file`), decoded (`text`) and handed to the reader of its format (`format`).
//! Readers work in two steps on one shared `draft`: first every input declares its variables, then
//! each posts its constraints, so that inputs can refer to each other in any order.

mod arrays;
mod automaton;
mod builder;
mod bundle;
mod costs;
pub(crate) mod dimacs;
pub(crate) mod dot;
mod draft;
mod encoding;
mod file;
pub(crate) mod flatzinc;
mod foreign;
mod format;
mod inferred;
mod lookalikes;
mod model_file;
mod pla;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod unicode;
mod uvl;
mod values;
mod xcsp;

pub use builder::{Cell, ModelBuilder, Rule};
pub(crate) use unicode::{composed, composed_bundle};
pub(crate) use values::find_value;

use crate::{
    bundle::Bundle,
    error::{Error, Result},
    model::Model,
};
use draft::Draft;
use file::File;
use std::path::Path;
use text::Text;

/// How to read the inputs that do not say everything themselves.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A table given as an input lists the forbidden rows, not the allowed ones.
    pub forbidden: bool,
    /// The number of variables that a DOT automaton given as an input constrains.
    pub length: Option<usize>,
    /// How to read DIMACS.
    pub cnf_as: CnfAs,
    /// How to read a PLA file.
    pub pla_as: PlaAs,
    /// Makes [`CnfAs::Auto`] read a file without a projection line as one relation.
    pub whole_formula: bool,
    /// More spellings of `*` in a table, such as `X` or `-`. A model file's `any` key overrides it.
    pub any: Vec<String>,
    /// A table's cell may list values, separated by commas or semicolons, and integer ranges such
    /// as `10..20`. A model file's `lists` key overrides it.
    pub lists: bool,
    /// A table given as an input is a grid of marks, whose header holds the values of the variable with
    /// this name. A grid whose corner cell is `rows \ columns` needs none.
    pub matrix: Option<String>,
    /// Which sheets of a workbook given as an input are tables.
    pub sheets: Sheets,
}

/// The sheets of a workbook that are read, each as a table. Equal names in them are one variable.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sheets {
    /// The first that is shown and has content, with a warning if there are more.
    #[default]
    First,
    /// All that are shown and have content.
    All,
    /// Those with these names, even if they are hidden.
    Named(Vec<String>),
}

/// The ways to read a DIMACS file as constraints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CnfAs {
    /// `Relation` if the file has a projection line, else `Clauses`.
    #[default]
    Auto,
    /// Each clause is a constraint, and every variable is visible.
    Clauses,
    /// The file is one relation over its visible variables.
    Relation,
    /// The clauses on one set of variables form one constraint.
    NonBinary,
    /// Each clause is a variable whose values are the assignments that satisfy it.
    Dual,
    /// Each clause is a variable whose values are its literals.
    Literal,
}

/// The ways to read a PLA file as a constraint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlaAs {
    /// The relation between inputs and outputs, with don't-care outputs free.
    #[default]
    Relation,
    /// A table over the inputs of a file with one output: the rows where that is 1 are allowed.
    Allowed,
    /// Likewise, and those rows are forbidden.
    Forbidden,
}

/// What a file turned out to hold.
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "made once a file, and matched at once")]
pub enum Input {
    /// Constraints that are still to be compiled.
    Model(Model),
    /// A compiled model or library.
    Bundle(Bundle),
}

impl Input {
    /// Reads a bundle or any input format. The file is read once, so it may be a pipe; `-` is
    /// standard input.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
        let file = File::open(path.as_ref())?;
        if file.is_bundle() {
            return file.to_bundle().map(Input::Bundle);
        }
        read_model(&[path], &Text::of_sheets(file, &options.sheets)?, options).map(Input::Model)
    }
}

impl Model {
    /// Reads several inputs as one model, in which equal names are one variable.
    pub fn read(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Model> {
        let mut texts = Vec::new();
        for path in paths {
            texts.extend(Text::of_sheets(File::open(path.as_ref())?, &options.sheets)?);
        }
        read_model(paths, &texts, options)
    }

    /// Reads an input from memory. `file_name` hints at the format and stands in messages, and the
    /// paths in a model file are relative to it.
    pub fn parse(file_name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Model> {
        let texts = Text::of_sheets(File::new(Path::new(file_name), bytes.to_vec())?, &options.sheets)?;
        read_model(&[] as &[&Path], &texts, options)
    }
}

/// Reads a text file as the inputs are read: unpacked, in any encoding, with accents composed
/// and every line end turned into `\n`. `-` is standard input.
pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    Ok(Text::decode(File::open(path.as_ref())?)?.into_content())
}

/// A file's name without its folders, its extension and that of a packer: `car` for `in/car.csv.gz`.
pub fn input_stem(path: &Path) -> std::ffi::OsString {
    file::unpacked_name(path).file_stem().unwrap_or_default().into()
}

pub(crate) fn stem(path: &Path) -> String {
    composed(&input_stem(path).to_string_lossy()).into_owned()
}

/// `paths` are those of the texts that came from files.
fn read_model(paths: &[impl AsRef<Path>], texts: &[Text], options: &ReadOptions) -> Result<Model> {
    let mut draft = Draft::default();
    paths.iter().for_each(|path| draft.depend_on(path.as_ref()));
    let mut postings = Vec::new();
    for text in texts {
        draft.start_input(text);
        let posting = format::read(text, options, &mut draft);
        postings.push(posting.map_err(|error| text.blame_file(error))?);
    }
    draft.settle_domains()?;
    for (text, post) in texts.iter().zip(postings) {
        post(&mut draft).map_err(|error| text.blame_file(error))?;
    }
    Ok(draft.finish())
}

/// The refusal of an input that has more than `limit` of something.
fn too_many(what: &str, limit: impl std::fmt::Display, help: &str) -> Error {
    Error::limit(format!("more than {limit} {what}, which is the limit")).with_help(help)
}

fn too_deep() -> Error {
    too_many("levels of nesting", crate::limits::NESTING, "flatten it, or split it into several constraints")
}

/// The XML parser reserves memory for every `<` and `=` before it reads anything.
fn check_xml_size(content: &str, help: &str) -> Result<()> {
    let limit = crate::limits::XML_ITEMS;
    if content.len() > limit && content.bytes().filter(|byte| matches!(byte, b'<' | b'=')).count() > limit {
        return Err(too_many("XML tags and attributes", limit, help));
    }
    Ok(())
}

/// "1 value", "2 values".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
