//! The `gacc` program: it parses arguments, calls the library, and prints.

mod args;
mod compare;
mod compile;
mod export;
mod files;
mod flags;
mod inspect;
mod load;
mod memory;
mod minizinc;
mod print;
mod propagate;
mod signals;
mod solve;
mod verify;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use gacc::{Error, ErrorKind};
use std::{
    io::{self, Write},
    process::ExitCode,
};

/// What a command that ran to its end has to say.
#[derive(Clone, Copy)]
enum Verdict {
    Done,
    /// A conflict, no solution, or a check that failed.
    No,
    /// There is an answer, but a limit came before its proof.
    Unproved,
}

/// Why a command did not run to its end.
enum Failure {
    Library(Error),
    /// A message and a way out.
    Usage(String, String),
    /// A stored bundle is weaker than `--require` allows.
    TooWeak(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Library(error.into())
    }
}

type Outcome<T = Verdict> = Result<T, Failure>;

const NO: u8 = 1;
const BAD_INPUT: u8 = 2;
const LIMIT: u8 = 3;

fn run(command: Command) -> Outcome {
    match command {
        Command::Compile(arguments) => compile::run(arguments),
        Command::Export(arguments) => export::run(arguments),
        Command::Propagate(arguments) => propagate::run(arguments),
        Command::Solve(arguments) => solve::run(arguments),
        Command::Decode(arguments) => solve::decode(arguments),
        Command::Inspect(arguments) => inspect::run(arguments),
        Command::Verify(arguments) => verify::run(arguments),
        Command::Compare(arguments) => compare::run(arguments),
        Command::MinizincSetup(arguments) => minizinc::setup::run(arguments),
        Command::Flatzinc(arguments) => minizinc::answer::run(arguments),
        Command::Completions { shell } => {
            // The generator panics on a write error, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "gacc", &mut script);
            io::stdout().write_all(&script)?;
            Ok(Verdict::Done)
        }
    }
}

fn main() -> ExitCode {
    ExitCode::from(match run(Cli::parse().command) {
        Ok(Verdict::Done) => 0,
        Ok(Verdict::No) => NO,
        Ok(Verdict::Unproved) => LIMIT,
        Err(Failure::Usage(message, help)) => {
            print::error(&format!("{message}\n  help: {help}"));
            BAD_INPUT
        }
        Err(Failure::TooWeak(message)) => {
            print::error(&message);
            NO
        }
        // Whoever reads the output has seen enough.
        Err(Failure::Library(error)) if error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe) => 0,
        Err(Failure::Library(error)) => {
            print::error(&error.to_string());
            match error.kind() {
                ErrorKind::TooWeak => NO,
                ErrorKind::Limit => LIMIT,
                _ => BAD_INPUT,
            }
        }
    })
}
