//! `gacc export`.

use crate::{
    Outcome, Verdict,
    args::{Common, one_of},
    files,
    load::Loader,
    print,
};
use clap::ValueEnum;
use gacc::{DomainEncoding, Input};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// Clauses for a SAT solver
    Dimacs,
    /// Clauses and the objective for a MaxSAT solver
    Wcnf,
    /// A logic program for clingo, with one answer set for each solution
    Asp,
    /// Tables, automata and diagrams for a constraint solver
    Xcsp3,
    /// A drawing of each relation for Graphviz
    Dot,
}

const DOMAIN_ENCODINGS: [(&str, DomainEncoding); 4] = [
    ("auto", DomainEncoding::Auto),
    ("pairwise", DomainEncoding::Pairwise),
    ("order", DomainEncoding::Order),
    ("compact", DomainEncoding::Compact),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// A bundle, or an input to compile
    file: PathBuf,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// What to write [default: dimacs]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// How DIMACS says that a variable has exactly one value; with compact, large integers go without
    #[arg(long, default_value = "auto", value_parser = one_of(DOMAIN_ENCODINGS))]
    domains: DomainEncoding,
    #[command(flatten)]
    common: Common,
}

/// The format that a file with this name is expected to hold.
fn format_of(path: &Path) -> Option<Format> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "cnf" | "dimacs" => Some(Format::Dimacs),
        "wcnf" => Some(Format::Wcnf),
        "lp" | "asp" => Some(Format::Asp),
        "xml" | "xcsp" | "xcsp3" => Some(Format::Xcsp3),
        "dot" | "gv" => Some(Format::Dot),
        _ => None,
    }
}

/// Warns that `output` will hold `content`, if its name is that of an export.
pub fn warn_of_name(output: &Path, content: &str) {
    if let Some(format) = format_of(output).and_then(|format| format.to_possible_value()) {
        let help = format!("for what its name suggests, use `gacc export --format {}`", format.get_name());
        print::warnings(&[format!("{} will hold {content}\n  help: {help}", output.display())]);
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    let Arguments { file, output, format, domains, common } = arguments;
    let mut loader = Loader::new(&common);
    let input = loader.input(&file)?;
    files::check_distinct("-o", &output, [&file])?;
    if let Input::Model(model) = &input {
        files::check_distinct("-o", &output, model.files())?;
    }
    if format.is_none() && format_of(&output) != Some(Format::Dimacs) {
        warn_of_name(&output, "DIMACS, since there is no --format");
    }
    let format = format.unwrap_or(Format::Dimacs);
    loader.compile.require_objective = format == Format::Wcnf;
    let has_objective = match &input {
        Input::Model(model) => model.has_objective(),
        Input::Bundle(bundle) => bundle.has_objective(),
    };
    match (format, has_objective) {
        (Format::Wcnf, _) | (_, false) => {}
        (_, true) => {
            print::warnings(&["the objective is ignored in this format\n  help: --format wcnf has it".into()])
        }
    }
    if !matches!(format, Format::Dimacs | Format::Wcnf) && !common.strengthen.is_empty() {
        print::warnings(&["this format holds relations, not clauses, so --strengthen does nothing".into()]);
    }
    match format {
        Format::Dimacs => {
            let bundle = loader.bundle_of(input, &file)?;
            files::write(&output, |out| gacc::write_dimacs(&bundle, domains, out))
        }
        Format::Wcnf => {
            let bundle = loader.bundle_of(input, &file)?;
            if !bundle.has_objective() {
                print::warnings(&["there is no objective, so all clauses are hard".into()]);
            }
            files::write(&output, |out| gacc::write_wcnf(&bundle, domains, out))
        }
        Format::Asp => {
            let model = loader.model_of(input);
            files::write(&output, |out| gacc::write_asp(&model, &loader.compile, out))
        }
        Format::Xcsp3 => {
            let model = loader.model_of(input);
            files::write(&output, |out| gacc::write_xcsp3(&model, &loader.compile, out))
        }
        Format::Dot => {
            let model = loader.model_of(input);
            files::write(&output, |out| gacc::write_dot(&model, &loader.compile, out))
        }
    }?;
    Ok(Verdict::Done)
}
