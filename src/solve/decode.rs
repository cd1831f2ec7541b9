//! Reads a SAT solver's answer back into the user's names.

use crate::{
    budget::Deadline,
    bundle::{Bundle, Subset},
    core::{DomainEncoding, Literal},
    error::{Error, Result},
    export::PlainClauses,
    runtime::Kernel,
    search::{Meter, Solution, Solver},
};
use rustc_hash::FxHashSet;

pub(super) const WRONG_FILE: &str = "run the solver on `gacc export` of the same file";

/// What one line of a solver's output says.
enum OutputLine<'t> {
    Sat,
    Unsat,
    GaveUp,
    Literals(&'t str),
}

/// The lines that say something, with their numbers.
fn lines(output: &str) -> impl Iterator<Item = (usize, OutputLine<'_>)> {
    // MiniSat's literals have no `v`, and follow its verdict.
    let mut after_sat = false;
    (1..).zip(output.lines().map(str::trim)).filter_map(move |(number, line)| {
        let (marker, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let said = match (marker, rest.trim()) {
            ("s", "SATISFIABLE") | ("SAT" | "SATISFIABLE", "") => OutputLine::Sat,
            ("s", "UNSATISFIABLE") | ("UNSAT" | "UNSATISFIABLE", "") => OutputLine::Unsat,
            ("s", "UNKNOWN" | "INDETERMINATE" | "TIMEOUT")
            | ("c", "UNKNOWN")
            | ("INDET" | "INDETERMINATE" | "UNKNOWN", "") => OutputLine::GaveUp,
            ("v", _) => OutputLine::Literals(rest),
            _ if after_sat && marker.parse::<i64>().is_ok() => OutputLine::Literals(line),
            _ => return None,
        };
        after_sat |= matches!(said, OutputLine::Sat);
        Some((number, said))
    })
}

/// The kinds of line that a solver's output has.
#[derive(Default)]
pub(super) struct Transcript {
    pub sat: bool,
    pub unsat: bool,
    pub gave_up: bool,
    pub values: bool,
}

impl Transcript {
    pub fn of(output: &str) -> Transcript {
        let mut said = Transcript::default();
        for (_, line) in lines(output) {
            match line {
                OutputLine::Sat => said.sat = true,
                OutputLine::Unsat => said.unsat = true,
                OutputLine::GaveUp => said.gave_up = true,
                OutputLine::Literals(_) => said.values = true,
            }
        }
        said
    }
}

pub(super) fn gave_up() -> Error {
    Error::limit("the solver gave up without an answer").with_help("give it more time or memory")
}

/// The solution in a solver's output for the bundle's DIMACS export, or `None` if it says there is none.
///
/// It reads the SAT competition's format (`s` and `v` lines) and MiniSat's result files. A solution is
/// checked against the bundle; a claim that there is none cannot be. Of several solutions it gives the
/// first, and [`decode_all`] the others too.
pub fn decode<'b>(bundle: &'b Bundle, output: &str) -> Result<Option<Solution<'b>>> {
    let mut first = None;
    decode_all(bundle, output, |solution| _ = first.get_or_insert(solution))?;
    Ok(first)
}

/// As [`decode`], but calls `visit` with each distinct solution, once it is checked. Solutions that
/// differ only in hidden variables are one.
///
/// If the solver gave up, that is an error of the kind `Limit`, after the solutions that it had found.
pub fn decode_all<'b>(bundle: &'b Bundle, output: &str, mut visit: impl FnMut(Solution<'b>)) -> Result<()> {
    let said = Transcript::of(output);
    if !(said.sat || said.unsat || said.gave_up) {
        return Err(Error::input("there is no `s SATISFIABLE` or `s UNSATISFIABLE` line")
            .with_help("give the solver's whole output"));
    }
    let contradiction = |number| {
        Error::input(format!("line {number} has a solution, but the solver says that there is none"))
            .with_help("give the output of one run")
    };
    let (mut truth, mut reader, mut seen) =
        (FxHashSet::default(), ModelReader::new(bundle), FxHashSet::default());
    // `unfinished`: a solution is announced or begun. `exhausted`: there are said to be no more.
    let (mut unfinished, mut announced, mut exhausted) = (false, false, false);
    for (number, line) in lines(output) {
        let literals = match line {
            OutputLine::Sat | OutputLine::Literals(_) if exhausted => return Err(contradiction(number)),
            OutputLine::Literals(_) if said.unsat && !said.sat => return Err(contradiction(number)),
            OutputLine::Literals(literals) => literals,
            OutputLine::Sat => {
                // clasp gives its only verdict after its solutions.
                unfinished |= announced || seen.is_empty();
                announced = true;
                continue;
            }
            OutputLine::Unsat | OutputLine::GaveUp => {
                exhausted |= matches!(line, OutputLine::Unsat);
                continue;
            }
        };
        for word in literals.split_whitespace() {
            let literal: i64 = word.parse().map_err(|_| {
                Error::input(format!("line {number} has `{}` where a literal should be", word.escape_debug()))
            })?;
            unfinished = literal != 0;
            if unfinished {
                match u32::try_from(literal.unsigned_abs() - 1) {
                    Ok(boolean) if literal > 0 => truth.insert(boolean),
                    Ok(boolean) => truth.remove(&boolean),
                    Err(_) => false,
                };
                continue;
            }
            let solution = reader
                .read(&|literal| truth.contains(&literal.boolean()) == literal.is_positive(), number)?;
            truth.clear();
            if seen.insert(solution.values.clone()) {
                visit(solution);
            }
        }
    }
    match (said.gave_up, unfinished) {
        (true, _) if seen.is_empty() => Err(gave_up()),
        (true, _) => Err(Error::limit("the solver gave up, so there may be more solutions")
            .with_help("give it more time or memory")),
        (_, true) => Err(Error::input("the solution is missing or cut short: no `v` line ends in 0")
            .with_help("give the solver's whole output; for MiniSat, its result file")),
        _ => Ok(()),
    }
}

/// Reads and checks the models of an export, whether its domains were compact or not.
struct ModelReader<'b> {
    bundle: &'b Bundle,
    checker: Option<Solver<'b>>,
    compact: Option<PlainClauses<'b>>,
}

impl<'b> ModelReader<'b> {
    fn new(bundle: &'b Bundle) -> ModelReader<'b> {
        ModelReader { bundle, checker: None, compact: None }
    }

    fn read(&mut self, is_true: &dyn Fn(Literal) -> bool, line: usize) -> Result<Solution<'b>> {
        let (bundle, checker) = (self.bundle, &mut self.checker);
        let mut checked = |solution: Result<Solution<'b>>| {
            let literals = Vec::from_iter(solution.as_ref().map_err(Error::clone)?.literals());
            let checker = checker.get_or_insert_with(|| Solver::new(Kernel::new(bundle, &[], Subset::Whole)));
            if checker.solve(&literals, &[], &mut Meter::unlimited()) != Ok(true) {
                let message = format!("the solution that ends on line {line} breaks a constraint");
                return Err(Error::input(message).with_help(WRONG_FILE));
            }
            solution
        };
        let plain = checked(solution(bundle, |position| {
            let mut taken =
                (0..).zip(bundle.layout.literals(position)).filter(|&(_, literal)| is_true(literal));
            taken.next().filter(|_| taken.next().is_none()).map(|(value, _)| value)
        }));
        if plain.is_err() && self.compact.is_none() && !bundle.parts.numerals.is_empty() {
            self.compact = Some(PlainClauses::new(bundle, DomainEncoding::Compact, Deadline::default())?);
        }
        plain.or_else(|error| {
            let compact = self.compact.as_ref().filter(|compact| compact.is_compact());
            compact
                .and_then(|formula| {
                    checked(solution(bundle, |position| formula.value(position, is_true))).ok()
                })
                .ok_or(error)
        })
    }
}

/// `value` gives the index that a model of the exported clauses has at a position, if it has exactly one.
pub(super) fn solution<'b>(bundle: &'b Bundle, value: impl Fn(usize) -> Option<u32>) -> Result<Solution<'b>> {
    let lacking = |position: usize| {
        let name = &bundle.parts.variables[bundle.variable_at(position)].name;
        Error::input(format!("the solution does not give `{name}` exactly one value")).with_help(WRONG_FILE)
    };
    let values = (0..bundle.layout.arity()).map(|position| value(position).ok_or_else(|| lacking(position)));
    Ok(Solution::new(bundle, values.collect::<Result<_>>()?))
}
