//! Reads a MaxSAT solver's answer, in the forms of the MaxSAT Evaluation before and since 2020.

use super::{
    Optimum,
    decode::{WRONG_FILE, decode},
};
use crate::{
    bundle::Bundle,
    error::{Error, Result},
};
use std::fmt::Write;

/// The solution in a MaxSAT solver's output for the bundle's WCNF export, or `None` if the output is
/// not a MaxSAT solver's: it has neither an `o` line nor `s OPTIMUM FOUND`.
///
/// The last solution is taken, and is checked against the bundle. That it is the best cannot be.
pub fn decode_optimum<'b>(bundle: &'b Bundle, output: &str) -> Result<Option<Optimum<'b>>> {
    let (mut is_proved, mut cost, mut values, mut goes_on) = (false, None, String::new(), false);
    for line in output.lines() {
        let words = Vec::from_iter(line.split_whitespace());
        match words[..] {
            ["s", "OPTIMUM", "FOUND"] => is_proved = true,
            ["o", number] => cost = number.parse::<i128>().ok().or(cost),
            ["v", ref rest @ ..] => {
                values.truncate(if goes_on { values.len() } else { 0 });
                rest.iter().for_each(|word| _ = write!(values, "{word} "));
            }
            _ => {}
        }
        goes_on = words.first() == Some(&"v") || (goes_on && words.first().is_none_or(|&first| first == "c"));
    }
    let Some(objective) = bundle.parts.objective.as_ref().filter(|_| is_proved || cost.is_some()) else {
        return is_proved.then(no_objective).map_or(Ok(None), Err);
    };
    if values.is_empty() {
        return Err(Error::input("the solution is missing: there is no `v` line")
            .with_help("ask the solver to print its model"));
    }
    let words = values.trim_end().trim_end_matches(" 0");
    let literals = match words.bytes().all(|byte| matches!(byte, b'0' | b'1')) {
        true => (1..)
            .zip(words.bytes())
            .filter(|&(_, bit)| bit == b'1')
            .map(|(boolean, _)| format!("{boolean} "))
            .collect(),
        false => format!("{words} "),
    };
    let solution = decode(bundle, &format!("s SATISFIABLE\nv {literals}0\n"))?.expect("it is said to be one");
    match solution.cost() {
        Some(actual) if cost.is_none_or(|said| said == actual || (said > actual && !is_proved)) => {
            Ok(Some(Optimum { best: Some((solution, objective.value(actual))), is_proved }))
        }
        _ => {
            Err(Error::input("the solution does not have the cost that the solver gives")
                .with_help(WRONG_FILE))
        }
    }
}

fn no_objective() -> Error {
    Error::input("the solver found an optimum, but the model has no objective").with_help(WRONG_FILE)
}
