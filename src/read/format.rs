//! The list of input formats, and how a file is matched to one.

use super::{
    Draft, ReadOptions, Text, dimacs, dot, flatzinc,
    foreign::{self, Style},
    model_file, pla, table, uvl, xcsp,
};
use crate::error::{Error, ErrorKind, Result};

/// A reader's second step, which posts the constraints once every domain is known.
pub(super) type SecondStep<'a> = Box<dyn FnOnce(&mut Draft<'a>) -> Result<()> + 'a>;

/// A reader's first step, which declares the variables.
type Reader = for<'a> fn(&'a Text, &ReadOptions, &mut Draft<'a>) -> Result<SecondStep<'a>>;

struct Format {
    /// Completes "this is ...".
    name: &'static str,
    extensions: &'static [&'static str],
    /// Whether the content looks like this format. Asked in order, if the name does not settle it.
    recognises: fn(&str) -> bool,
    /// The last character of a whole file, for a format that `recognises` tells by its first alone.
    /// It keeps a table whose header starts with `<` or `{` a table.
    closer: Option<char>,
    /// `None` for another tool's format, which is refused by name.
    read: Option<Reader>,
}

impl Format {
    const fn new(
        name: &'static str,
        extensions: &'static [&'static str],
        recognises: fn(&str) -> bool,
    ) -> Format {
        Format { name, extensions, recognises, closer: None, read: None }
    }

    const fn read_by(self, read: Reader) -> Format {
        Format { read: Some(read), ..self }
    }

    const fn closed_by(self, closer: char) -> Format {
        Format { closer: Some(closer), ..self }
    }
}

const TABLE_EXTENSIONS: [&str; 3] = ["csv", "tsv", "tab"];
const MINIZINC: &str = "a MiniZinc file";
const FLATZINC_JSON: &str = "FlatZinc in its JSON form";
const IF_A_TABLE: &str = "if it is a table after all, name it .csv and put its header in double quotes";

/// Whatever is none of these is a table.
#[rustfmt::skip]
const FORMATS: &[Format] = &[
    Format::new("a FlatZinc model", &["fzn"], foreign::is_flatzinc).read_by(flatzinc::read),
    Format::new(MINIZINC, &["mzn", "dzn"], foreign::is_minizinc),
    Format::new("an answer set program (ASP)", &["asp", "aspif"], foreign::is_asp),
    Format::new("an XML file", &["xml", "xcsp", "xcsp3"], xcsp::recognises).closed_by('>').read_by(xcsp::read),
    Format::new(FLATZINC_JSON, &[], foreign::is_flatzinc_json),
    Format::new("a JSON file", &["json"], model_file::is_json).closed_by('}').read_by(model_file::read_json),
    Format::new("a DOT graph", &["dot", "gv"], dot::recognises).read_by(dot::read),
    Format::new("a DIMACS file", &["cnf", "dimacs"], dimacs::recognises).read_by(dimacs::read),
    Format::new("a model file", &["toml"], model_file::is_toml).read_by(model_file::read_toml),
    Format::new("a PLA file", &["pla"], foreign::is_pla).read_by(pla::read),
    Format::new("a UVL feature model", &["uvl"], foreign::is_uvl).read_by(uvl::read),
    Format::new(dimacs::WCNF, &["wcnf"], |_| false),
    Format::new("an SMT-LIB script", &["smt", "smt2"], foreign::is_smtlib),
    Format::new("a pseudo-Boolean problem (OPB)", &["opb", "wbo"], foreign::is_opb),
    Format::new("a linear or logic program (LP)", &["lp"], foreign::is_lp),
    Format::new("a linear program (MPS)", &["mps"], foreign::is_mps),
    Format::new("an AIGER netlist", &["aag", "aig"], foreign::is_aiger),
    Format::new("a BLIF netlist", &["blif"], foreign::is_blif),
    Format::new("a SAT solver's answer", &[], foreign::is_answer),
    Format::new("a JSON list", &[], foreign::is_json_list),
    Format::new("another tool's model", &["essence", "eprime", "smv", "pddl", "wcsp", "uai"], foreign::is_other_model),
    Format::new("a PICT model", &["pict"], foreign::is_pict),
    Format::new("a YAML file", &["yaml", "yml"], foreign::is_yaml),
];

/// Runs the first step of the reader for this text.
pub(super) fn read<'a>(
    text: &'a Text,
    options: &ReadOptions,
    draft: &mut Draft<'a>,
) -> Result<SecondStep<'a>> {
    if text.is_sheet() {
        return table::read(text, options, draft);
    }
    let (content, extension) = (text.content(), text.extension());
    if let Some(Format { read: Some(read), recognises, .. }) = by_name(&extension) {
        // A reader's complaint about the first line of another tool's file would not help.
        return read(text, options, draft).map_err(|error| {
            let is_misnamed = error.kind() == ErrorKind::Input && !recognises(content);
            match is_misnamed.then(|| by_content(content, true)).flatten() {
                Some(Format { name, read: None, .. }) => refusal(name),
                _ => error,
            }
        });
    }
    match by_content(content, TABLE_EXTENSIONS.contains(&extension.as_str())) {
        Some(Format { read: Some(read), .. }) => read(text, options, draft),
        Some(format) => Err(refusal(format.name)),
        None => {
            check_unknown(text, draft)?;
            table::read(text, options, draft)
        }
    }
}

/// Refuses a file that is named where only a table will do, and is none.
pub(super) fn require_table(text: &Text, draft: &mut Draft) -> Result<()> {
    if text.is_sheet() {
        return Ok(());
    }
    match by_content(text.content(), true) {
        Some(format) => {
            Err(Error::input(format!("this is {}, where a table is expected", format.name))
                .with_help(IF_A_TABLE))
        }
        None => check_unknown(text, draft),
    }
}

fn by_name(extension: &str) -> Option<&'static Format> {
    FORMATS.iter().find(|format| format.extensions.contains(&extension))
}

/// With `whole`, a file that is cut short is not recognised.
fn by_content(content: &str, whole: bool) -> Option<&'static Format> {
    if says_it_is_a_table(content) {
        return None;
    }
    let is_closed = |closer| {
        // Cells such as `<a>` and `{a}` close at once, and have no more markup inside.
        content.trim_end().ends_with(closer)
            && ["</", "/>", "\":", "\" :"].iter().any(|markup| content.contains(markup))
    };
    FORMATS
        .iter()
        .find(|format| (format.recognises)(content) && (!whole || format.closer.is_none_or(is_closed)))
}

/// No other format starts with a quote, or with the line by which Excel is told the separator.
fn says_it_is_a_table(content: &str) -> bool {
    content.starts_with('"') || content.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="))
}

/// Judges a file of no known content by its name and its style, unless it has columns.
fn check_unknown(text: &Text, draft: &mut Draft) -> Result<()> {
    if says_it_is_a_table(text.content()) || table::has_columns(text)? {
        return Ok(());
    }
    let (style, extension) = (foreign::style(text.content()), text.extension());
    let named_a_table = TABLE_EXTENSIONS.contains(&extension.as_str());
    match (by_name(&extension).filter(|format| format.read.is_none()), style) {
        (_, Style::List) => {}
        (Some(format), _) => return Err(refusal(format.name)),
        (None, Style::Code { header })
            if !header || !(named_a_table || matches!(&*extension, "txt" | "")) =>
        {
            return Err(refusal("another tool's file, to judge by its lines"));
        }
        (None, Style::Code { .. } | Style::Prose) if !named_a_table => {
            let warning = Error::input("this is in no format that gacc knows, so it is read as a table");
            draft.warn(text.blame_file(warning.with_help("if it is one, name it .csv")));
        }
        (None, _) => {}
    }
    Ok(())
}

fn refusal(name: &str) -> Error {
    let error = Error::input(format!("this is {name}, which gacc does not read"));
    let way_out = match name {
        FLATZINC_JSON => return error.with_help("flatten the model as text: minizinc -c --solver gacc"),
        MINIZINC => "run `gacc minizinc-setup`, and flatten it with `minizinc -c --solver gacc`",
        _ => "convert it to a table, a model file, XCSP, FlatZinc, DOT, PLA or DIMACS",
    };
    error.with_help(format!("{way_out}; {IF_A_TABLE}"))
}
