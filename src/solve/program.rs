//! An outside SAT solver, which is believed only as far as its words, its exit status and its solution agree.

use super::{
    decode::{self, Transcript},
    process::Workplace,
    solvers::Enumerator,
    stopped,
};
use crate::{
    budget::{Deadline, Stop},
    bundle::Bundle,
    core::{Clauses, Literal},
    error::{Error, Result},
    export::{PlainClauses, write_formula},
    limits::UNPACKED_BYTES,
    search::Solution,
};
use std::{
    ffi::OsString,
    fs, io,
    path::Path,
    process::{Command, ExitStatus, Stdio},
};

/// The SAT competition's exit statuses.
const SAT: i32 = 10;
const UNSAT: i32 = 20;
/// clasp's, for a solution that it knows to be the last.
const SAT_AND_DONE: i32 = 30;
/// What `timeout` gives once it has ended its command.
const TIMED_OUT: i32 = 124;
/// From here on, a shell reports that its command could not run or was killed.
const FIRST_FAILURE: i32 = 126;

const FORMULA: &str = "formula.cnf";
const PRINTED: &str = "printed";
const RESULT: &str = "result";

pub(super) struct Program<'b> {
    bundle: &'b Bundle,
    formula: PlainClauses<'b>,
    /// The choices and the solutions excluded, in the formula's numbers and in the bundle's.
    more: Clauses,
    required: Clauses,
    program: OsString,
    arguments: Vec<OsString>,
    /// Whether it writes its solution to a file named after the formula's, as MiniSat does.
    takes_result_file: bool,
    deadline: Deadline,
}

impl<'b> Program<'b> {
    pub fn new(
        bundle: &'b Bundle,
        formula: PlainClauses<'b>,
        choices: &[Literal],
        program: &OsString,
        arguments: &[OsString],
        deadline: Deadline,
    ) -> Program<'b> {
        let mut more = Clauses::default();
        formula.require(choices, |clause| more.push(clause.iter().copied()));
        Program {
            bundle,
            formula,
            more,
            required: choices.iter().map(|&choice| [choice]).collect(),
            program: program.clone(),
            arguments: arguments.to_vec(),
            takes_result_file: Path::new(program).file_name().is_some_and(|name| name == "minisat"),
            deadline,
        }
    }

    /// How the program ended, and what it printed, followed by its result file.
    fn run(&self) -> Result<(ExitStatus, String)> {
        let no_room = |cause: io::Error| {
            Error::io("keep the solver's files in", &std::env::temp_dir(), &cause)
                .with_help("set TMPDIR to a folder with room")
        };
        let workplace = Workplace::new().map_err(no_room)?;
        let [formula, printed, result] = [FORMULA, PRINTED, RESULT].map(|name| workplace.path().join(name));
        workplace
            .create(FORMULA)
            .and_then(|file| write_formula(&self.formula, &self.more, file))
            .map_err(no_room)?;
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).arg(formula).args(self.takes_result_file.then_some(&result));
        command.stdin(Stdio::null()).stdout(workplace.create(PRINTED).map_err(no_room)?);
        let size = |path| fs::metadata(path).map_or(0, |file| file.len());
        let is_too_long = || size(&printed) + size(&result) > UNPACKED_BYTES;
        let status = workplace.run(&mut command, self.deadline, is_too_long).map_err(|cause| {
            Error::io("run the solver", Path::new(&self.program), &cause)
                .with_help("give its path, and the rest in the `arguments` of `Search::Program`")
        })?;
        if is_too_long() {
            return Err(Error::limit(format!("the solver wrote more than {UNPACKED_BYTES} bytes"))
                .with_help("make it quieter with the `arguments` of `Search::Program`"));
        }
        let status = status.ok_or_else(|| stopped(Stop::Timeout))?;
        let mut output = fs::read(&printed).map_err(no_room)?;
        if let Ok(result) = fs::read(&result) {
            output.push(b'\n');
            output.extend(result);
        }
        let text = String::from_utf8(output);
        Ok((status, text.unwrap_or_else(|fault| String::from_utf8_lossy(fault.as_bytes()).into_owned())))
    }

    fn answer(&self, status: ExitStatus, output: &str, said: &Transcript) -> Result<Option<Solution<'b>>> {
        check_status(status, said)?;
        match decode::decode(self.bundle, output)? {
            Some(found)
                if !self
                    .required
                    .iter()
                    .all(|clause| clause.iter().any(|&literal| holds(&found, literal))) =>
            {
                Err(Error::input("its solution goes against a choice, or repeats an earlier one"))
            }
            solution => Ok(solution),
        }
    }
}

fn holds(solution: &Solution, literal: Literal) -> bool {
    let variable = solution.bundle.layout.position_of(literal.boolean());
    let taken = solution.bundle.layout.literal(variable, solution.values[variable]);
    literal == taken || (literal.boolean() != taken.boolean() && !literal.is_positive())
}

fn check_status(status: ExitStatus, said: &Transcript) -> Result<()> {
    let problem = match (status.code(), said.sat, said.unsat) {
        (None | Some(..0 | FIRST_FAILURE..), ..) => "the solver crashed or was killed",
        (_, true, true) => "the solver says both that there is a solution and that there is none",
        (Some(0), ..) | (Some(SAT | SAT_AND_DONE), true, _) | (Some(UNSAT), _, true) => return Ok(()),
        (_, true, _) | (_, _, true) => "the solver's exit status contradicts its answer",
        (Some(SAT | UNSAT | SAT_AND_DONE), ..) => {
            "the solver's exit status claims an answer that it did not print"
        }
        (Some(code), ..) if said.gave_up || code == TIMED_OUT => return Err(decode::gave_up()),
        _ => "the solver failed",
    };
    Err(Error::input(problem)
        .with_help("run it by hand on the file that `gacc export` writes, or try another"))
}

impl<'b> Enumerator<'b> for Program<'b> {
    fn find(&mut self) -> Result<Option<Solution<'b>>> {
        let (status, output) = self.run()?;
        let said = Transcript::of(&output);
        // So does a relative of MiniSat, or MiniSat under another name.
        if said.sat && !said.values && !self.takes_result_file && check_status(status, &said).is_ok() {
            self.takes_result_file = true;
            return self.find();
        }
        let source = format!("the output of {} ({status})", self.program.display());
        self.answer(status, &output, &said).map_err(|error| error.in_file(source))
    }

    fn exclude(&mut self, literals: Vec<Literal>) {
        self.more.push(self.formula.denial(&literals));
        self.required.push(literals.into_iter().map(|literal| !literal));
    }
}
