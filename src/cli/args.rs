//! The commands, and the options that every command takes.

use crate::{compare, compile, export, inspect, minizinc, propagate, solve, verify};
use clap::{
    Args, Parser, Subcommand,
    builder::{PossibleValuesParser, TypedValueParser},
};
use gacc::{CnfAs, Conjoin, Encoding, Engine, Pass, PlaAs, Purpose, Sheets};
use std::{num::NonZeroUsize, time::Duration};

/// Compiles tables and automata into clauses on which unit propagation achieves GAC.
#[derive(Parser)]
#[command(name = "gacc", version, max_term_width = 100, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

const AFTER_HELP: &str = "\
Example, on a table of allowed rows:
  printf 'body,doors\\ncabrio,2\\nestate,5\\ncoupe,2\\ncoupe,4\\n' > car.csv
  gacc compile car.csv
  gacc propagate out/car.gacb doors=2

Exit status: 0 done; 1 the answer is no; 2 bad usage or input; 3 a limit was reached.";

#[derive(Subcommand)]
pub enum Command {
    /// Compile inputs into a bundle
    #[command(
        after_help = "Examples:\n  gacc compile car.csv\n  gacc compile --library adder.csv shifts.toml -o out/parts.gacb"
    )]
    Compile(compile::Arguments),
    /// Write a bundle or an input for another program
    #[command(
        after_help = "Examples:\n  gacc export car.csv -o out/car.cnf\n  gacc export car.csv --format asp | clingo 0"
    )]
    Export(export::Arguments),
    /// Show the values that some choices leave
    #[command(after_help = "Example:\n  gacc propagate car.csv body=cabrio --why doors=5")]
    Propagate(propagate::Arguments),
    /// Find, optimise, count or list solutions
    #[command(after_help = "Example:\n  gacc solve car.csv doors=2 --count")]
    Solve(solve::Arguments),
    /// Turn a SAT or MaxSAT solver's output back into names and values
    #[command(
        after_help = "Example:\n  cadical out/car.cnf > out/car.answer\n  gacc decode car.csv out/car.answer"
    )]
    Decode(solve::DecodeArguments),
    /// Show each relation's encoding, size and strength
    #[command(after_help = "Example:\n  gacc inspect out/car.gacb --json")]
    Inspect(inspect::Arguments),
    /// Prove that clauses have the solutions of their source, and the stated strength
    #[command(
        after_help = "Examples:\n  gacc verify car.csv\n  gacc verify car.csv --bundle out/car.gacb\n  gacc verify car.csv --cnf mine.cnf --complete out/mended.cnf"
    )]
    Verify(verify::Arguments),
    /// Show the values that each encoding, pass and consistency removes
    #[command(
        after_help = "Examples:\n  gacc compare car.csv body=cabrio\n  gacc compare car.csv --encoding direct --strengthen failed-literal,gsubs"
    )]
    Compare(compare::Arguments),
    /// Make gacc a solver that MiniZinc can use
    #[command(after_help = "Example:\n  gacc minizinc-setup\n  minizinc --solver gacc model.mzn data.dzn")]
    MinizincSetup(minizinc::setup::Arguments),
    /// Solve a FlatZinc file with MiniZinc's flags and output; MiniZinc runs this
    #[command(after_help = "Example:\n  minizinc -c --solver gacc model.mzn\n  gacc flatzinc -a model.fzn")]
    Flatzinc(minizinc::answer::Arguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  gacc completions bash > ~/.local/share/bash-completion/completions/gacc"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// A parser for one of some named values.
pub fn one_of<T: Clone + Send + Sync + 'static>(
    named: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let (names, values): (Vec<_>, Vec<_>) = named.into_iter().unzip();
    PossibleValuesParser::new(names.clone()).map(move |name| {
        values[names.iter().position(|known| *known == name).expect("the name was checked")].clone()
    })
}

/// An encoding, or `auto`.
#[derive(Clone, Copy)]
pub struct Request(pub Option<Encoding>);

fn encodings() -> impl TypedValueParser<Value = Request> {
    let named = Encoding::SELECTABLE.iter().map(|&encoding| (encoding.name(), Request(Some(encoding))));
    one_of([("auto", Request(None))].into_iter().chain(named))
}

fn passes() -> impl TypedValueParser<Value = Pass> {
    one_of(Pass::ALL.iter().map(|&pass| (pass.name(), pass)))
}

fn conjoin(text: &str) -> Result<Conjoin, &'static str> {
    let rule = |(growth, arity): (&str, &str)| {
        Some(Conjoin::Rule { growth: growth.trim().parse().ok()?, arity: arity.trim().parse().ok()? })
    };
    match text {
        "auto" => Ok(Conjoin::Auto),
        "off" => Ok(Conjoin::Off),
        _ => text.split_once(',').and_then(rule).ok_or("write auto, off, or two whole numbers such as 1,4"),
    }
}

fn effort(text: &str) -> Result<f64, &'static str> {
    let effort = text.parse().ok().filter(|effort| (0.0..f64::INFINITY).contains(effort));
    effort.ok_or("write a number from 0 on, such as 10 or 0.5")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("write a number of seconds, such as 60 or 0.5")
}

fn sheets(text: &str) -> Result<Sheets, &'static str> {
    match text {
        "" => Err("write all, or names with commas between them"),
        "all" => Ok(Sheets::All),
        _ => Ok(Sheets::Named(text.split(',').map(String::from).collect())),
    }
}

const CNF_READINGS: [(&str, CnfAs); 6] = [
    ("auto", CnfAs::Auto),
    ("clauses", CnfAs::Clauses),
    ("relation", CnfAs::Relation),
    ("nonbinary", CnfAs::NonBinary),
    ("dual", CnfAs::Dual),
    ("literal", CnfAs::Literal),
];

const PLA_READINGS: [(&str, PlaAs); 3] =
    [("relation", PlaAs::Relation), ("allowed", PlaAs::Allowed), ("forbidden", PlaAs::Forbidden)];

/// How an input is read and compiled.
#[derive(Args)]
#[command(next_help_heading = "Compile options")]
pub struct Common {
    /// What the clauses are for [default: what the command does with them, or else propagation]
    #[arg(long = "for", value_name = "PURPOSE", value_parser = one_of(Purpose::ALL.iter().map(|&purpose| (purpose.name(), purpose))))]
    pub purpose: Option<Purpose>,
    /// The encoding of constraints without one of their own
    #[arg(long, default_value = "auto", value_parser = encodings())]
    pub encoding: Request,
    /// Multiplies the budgets of the searches for a smaller encoding
    #[arg(long, default_value = "1", value_name = "N", value_parser = effort)]
    pub effort: f64,
    /// What finds prime implicates; the clauses are the same
    #[arg(long, default_value = "auto", value_parser = one_of([("auto", Engine::Auto), ("sat", Engine::Sat)]))]
    pub engine: Engine,
    /// Compile related constraints together: a merge may add M variables, up to N in all
    #[arg(long, default_value = "auto", value_name = "auto|off|M,N", value_parser = conjoin)]
    pub conjoin: Conjoin,
    /// Derive more clauses from the whole model, so that unit propagation removes more
    #[arg(long, value_name = "PASS,...", value_delimiter = ',', value_parser = passes())]
    pub strengthen: Vec<Pass>,
    /// Fail if any constraint comes out weaker than this
    #[arg(long, value_name = "STRENGTH", value_parser = ["gac"])]
    pub require: Option<String>,
    /// How to read a DIMACS file
    #[arg(long, default_value = "auto", value_name = "READING", value_parser = one_of(CNF_READINGS))]
    pub cnf_as: CnfAs,
    /// How to read a PLA file: as its function, or as a table of the inputs whose one output is 1
    #[arg(long, default_value = "relation", value_name = "READING", value_parser = one_of(PLA_READINGS))]
    pub pla_as: PlaAs,
    /// A CSV or spreadsheet input lists the forbidden rows
    #[arg(long)]
    pub forbidden: bool,
    /// One more spelling of `*` in a table, such as X or -; may be repeated
    #[arg(long, value_name = "MARK", allow_negative_numbers = true)]
    pub any: Vec<String>,
    /// A table's cell may list values, with commas or semicolons, and ranges such as 10..20
    #[arg(long)]
    pub lists: bool,
    /// A table is a grid of marks, whose header holds the values of this variable
    #[arg(long, value_name = "NAME")]
    pub matrix: Option<String>,
    /// The sheets of a workbook that are tables [default: the first]
    #[arg(long, value_name = "all|NAME,...", value_parser = sheets)]
    pub sheets: Option<Sheets>,
    /// A DOT input constrains x[0] to x[N-1]
    #[arg(long, value_name = "N")]
    pub length: Option<usize>,
    /// The most clauses that one relation may have
    #[arg(long, value_name = "N", default_value_t = gacc::CompileOptions::default().max_clauses)]
    pub max_clauses: u64,
    /// Give up after this long, with status 3
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Threads to use [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}
