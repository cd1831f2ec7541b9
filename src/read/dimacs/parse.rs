//! The syntax of DIMACS CNF, with the comments that carry meaning.

use super::dialects;
use crate::{
    core::{Clauses, Literal, Value},
    error::{Error, Result},
    limits,
    read::{Text, counted, draft::check_variables, text::quoted, too_many, unicode::impostor},
};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// A DIMACS file as it is written. Booleans are the file's variables less one.
pub(crate) struct Dimacs {
    /// The header's count, or the highest variable used if that is more.
    pub variables: u32,
    pub clauses: Clauses,
    /// The distinct variables of the projection lines, in order, if there is such a line.
    pub visible: Option<Vec<u32>>,
    /// The `c map` lines: a literal, and the name and value that it stands for.
    pub map: Vec<(Literal, String, Value)>,
}

/// The formula with what only a reader of constraints needs.
pub(in crate::read) struct Parsed<'a> {
    pub formula: Dimacs,
    pub header_line: u32,
    /// The line on which each clause starts.
    pub lines: Vec<u32>,
    /// The `c k name` lines, in order, whether or not there is a variable k.
    pub names: Vec<(u32, &'a str)>,
    pub warnings: Vec<Error>,
}

struct ProblemLine<'a> {
    variables: u32,
    clauses: usize,
    place: &'a str,
    line: u32,
}

#[derive(Default)]
struct Parser<'a> {
    header: Option<ProblemLine<'a>>,
    clauses: Clauses,
    lines: Vec<u32>,
    open_clause: Vec<Literal>,
    highest: u32,
    shown: Option<IndexMap<u32, &'a str, FxBuildHasher>>,
    /// The first line that gives a weight.
    weight: Option<&'a str>,
    /// The line on which a preprocessor says what to multiply the count by.
    multiplier: Option<&'a str>,
    names: Vec<(u32, &'a str)>,
    map: Vec<(Literal, String, Value)>,
}

const HEADER_HELP: &str = "the clauses follow one line `p cnf VARIABLES CLAUSES`";

pub(in crate::read) fn parse(text: &Text) -> Result<Parsed<'_>> {
    let mut parser = Parser::default();
    let mut last = text.place_at(0);
    let mut lines = (1..).zip(text.content().split('\n').map(str::trim));
    for (number, line) in lines.by_ref() {
        let result = match line.as_bytes().first() {
            None => Ok(()),
            Some(b'%') => break,
            Some(b'c' | b'C') => parser.comment(text, line),
            Some(b'p' | b'P') => parser.header(line, number),
            // Cachet's way to give a weight.
            Some(b'w') if first_word(line).0 == "w" => {
                parser.weight.get_or_insert(line);
                Ok(())
            }
            Some(_) => {
                last = line;
                let result = parser.literals(text, line, number);
                result.map_err(|error| dialects::of_line(line).unwrap_or(error))
            }
        };
        result.map_err(|error| text.blame(line, error))?;
    }
    // SATLIB's files close with `%` and `0`.
    if let Some((_, line)) = lines.find(|(_, line)| !matches!(*line, "" | "0") && !line.starts_with('c')) {
        return Err(text.error(line, "the file goes on after its closing `%`").with_help("remove the `%`"));
    }
    parser.finish(text, last)
}

impl<'a> Parser<'a> {
    fn header(&mut self, place: &'a str, line: u32) -> Result<()> {
        if self.header.is_some() {
            return Err(Error::input("a second header").with_help("give each formula as a file of its own"));
        }
        let malformed = || Error::input("this is not the header of a CNF").with_help(HEADER_HELP);
        let words: Vec<&str> = place.split_whitespace().take(5).collect();
        let ["p" | "P", "cnf" | "CNF", variables, clauses] = words[..] else {
            return Err(words.get(1).and_then(|word| dialects::of_header(word)).unwrap_or_else(malformed));
        };
        let variables: u128 = variables.parse().map_err(|_| malformed())?;
        check_variables(variables)?;
        let clauses = clauses.parse().map_err(|_| malformed())?;
        self.header = Some(ProblemLine { variables: variables as u32, clauses, place, line });
        Ok(())
    }

    fn literals(&mut self, text: &Text, line: &str, number: u32) -> Result<()> {
        if self.header.is_none() {
            let missing = || Error::input("expected the header").with_help(HEADER_HELP);
            return Err(dialects::of_headerless(text).unwrap_or_else(missing));
        }
        for word in line.split_ascii_whitespace() {
            if word == "c" && self.open_clause.is_empty() {
                break;
            }
            if self.lines.len() == self.clauses.len() {
                self.lines.push(number);
            }
            match literal(word).map_err(|error| text.blame(word, error))? {
                Some(_)
                    if self.clauses.literals().len() + self.open_clause.len() >= limits::DIMACS_LITERALS =>
                {
                    return Err(too_many(
                        "literals in one file",
                        limits::DIMACS_LITERALS,
                        "split the formula",
                    ));
                }
                Some(literal) => {
                    self.highest = self.highest.max(literal.boolean() + 1);
                    self.open_clause.push(literal);
                }
                None if self.clauses.len() as u64 >= limits::CLAUSES => {
                    return Err(too_many("clauses in one file", limits::CLAUSES, "split the formula"));
                }
                None => self.clauses.push(self.open_clause.drain(..)),
            }
        }
        Ok(())
    }

    fn comment(&mut self, text: &Text, line: &'a str) -> Result<()> {
        let comment = &line[1..];
        if (self.names.len() + self.map.len()) as u64 > limits::TOTAL_VALUES {
            return Err(too_many("comments that name variables", limits::TOTAL_VALUES, "remove them"));
        }
        if !comment.starts_with(char::is_whitespace) {
            return Ok(());
        }
        let is_integer = |word: &str| word.parse::<i64>().is_ok();
        let (first, rest) = first_word(comment);
        let (second, after_second) = first_word(rest);
        match first {
            _ if is(first, &["must", "multiply"]) && is_multiplier(comment) => {
                _ = self.multiplier.get_or_insert(line)
            }
            "p" if second == "show" => self.projection(text, after_second)?,
            "p" if second == "weight" => _ = self.weight.get_or_insert(line),
            "w" | "weight" | "weights" if second.parse::<f64>().is_ok() => {
                _ = self.weight.get_or_insert(line)
            }
            "ind" if is_integer(second) => self.projection(text, rest)?,
            // Prose can start with "i" as well.
            "i" if !rest.is_empty() && rest.split_whitespace().all(is_integer) => {
                self.projection(text, rest)?
            }
            "map" if is_integer(second) && after_second.starts_with('"') => {
                let malformed = || Error::input("expected `c map LITERAL NAME VALUE`, the last two in JSON");
                let literal = literal(second)?.ok_or_else(malformed)?;
                let (name, value) = name_and_value(after_second).ok_or_else(malformed)?;
                self.map.push((literal, name, value));
            }
            // FeatureIDE marks the variables that it adds with `$`; GenPCE puts a colon before a name.
            _ => {
                if let Ok(variable @ 1..) = first.trim_end_matches(['$', ':']).parse::<u32>() {
                    self.names.push((variable - 1, if second == ":" { after_second } else { rest }));
                }
            }
        }
        Ok(())
    }

    fn projection(&mut self, text: &Text, list: &'a str) -> Result<()> {
        let shown = self.shown.get_or_insert_default();
        for word in list.split_whitespace() {
            match literal(word).map_err(|error| text.blame(word, error))? {
                Some(literal) if literal.is_positive() => _ = shown.entry(literal.boolean()).or_insert(word),
                Some(_) => return Err(text.error(word, "a projection lists variables, without signs")),
                None => {}
            }
        }
        Ok(())
    }

    fn finish(mut self, text: &Text, last: &str) -> Result<Parsed<'a>> {
        let header =
            self.header.ok_or_else(|| text.error(last, "the file has no header").with_help(HEADER_HELP))?;
        let mut warnings =
            Vec::from_iter(self.weight.map(|line| {
                text.error(line, "weights are ignored").with_help("every solution counts as one")
            }));
        warnings.extend(self.multiplier.map(|line| {
            let help = "counts are of the formula as it stands; multiply them to get those of the original";
            text.error(line, "the preprocessor's multiplier is ignored").with_help(help)
        }));
        if !self.open_clause.is_empty() {
            let error = text.error(last, "the last clause does not end with 0");
            let error = error.with_help("the file may be cut short; if it is whole, add the 0");
            // Some writers leave out the very last 0; the header tells that from a file cut short.
            if self.clauses.len() + 1 != header.clauses {
                return Err(error);
            }
            warnings.push(error);
            self.clauses.push(self.open_clause);
        }
        let variables = header.variables.max(self.highest);
        if let Some((_, word)) = self.shown.iter().flatten().find(|(variable, _)| **variable >= variables) {
            let message = format!("there is no variable {word}: the formula has {variables}");
            return Err(text.error(word, message).with_help("correct the projection line or the header"));
        }
        if variables != header.variables || self.clauses.len() != header.clauses {
            let (variables, clauses) =
                (counted(variables as usize, "variable"), counted(self.clauses.len(), "clause"));
            let warning = text
                .error(header.place, format!("the header is off: the file has {variables} and {clauses}"));
            warnings.push(warning.with_help("all of them are read; check that the file is whole"));
        }
        let visible = self.shown.map(|shown| shown.into_keys().collect());
        let formula = Dimacs { variables, clauses: self.clauses, visible, map: self.map };
        Ok(Parsed { formula, header_line: header.line, lines: self.lines, names: self.names, warnings })
    }
}

fn is(word: &str, known: &[&str]) -> bool {
    known.iter().any(|known| word.eq_ignore_ascii_case(known))
}

/// Such as `MUST MULTIPLY BY 2**3` or `MUST SHIFT BY 3`, unless it changes nothing. Arjun once misspelt it.
fn is_multiplier(comment: &str) -> bool {
    let words = Vec::from_iter(comment.split_whitespace().take(6));
    words.windows(3).any(|words| {
        let (is_factor, is_shift) = (is(words[0], &["multiply", "mutiply"]), is(words[0], &["shift"]));
        let is_neutral = is(words[2], if is_shift { &["0"] } else { &["1", "1/1", "1.0", "2**0", "2^0"] });
        (is_factor || is_shift)
            && is(words[1], &["by"])
            && words[2].starts_with(|first: char| first.is_ascii_digit())
            && !is_neutral
    })
}

/// `None` for the 0 that ends a list.
fn literal(word: &str) -> Result<Option<Literal>> {
    let number: i64 = word.parse().map_err(|_| {
        let help = "a clause is a list of integers that ends with 0, and a comment starts with `c`";
        impostor(word)
            .unwrap_or(Error::input(format!("expected a literal, found {}", quoted(word))).with_help(help))
    })?;
    check_variables(number.unsigned_abs().into())?;
    Ok((number != 0).then(|| Literal::new(number.unsigned_abs() as u32 - 1, number > 0)))
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    (word, rest.trim_start())
}

fn name_and_value(json: &str) -> Option<(String, Value)> {
    use serde_json::Value as Json;
    let mut items = serde_json::Deserializer::from_str(json).into_iter();
    match (items.next()?.ok()?, items.next()?.ok()?) {
        (Json::String(name), Json::String(value)) => Some((name, Value::Name(value))),
        (Json::String(name), Json::Number(value)) => Some((name, Value::Int(value.as_i64()?))),
        _ => None,
    }
}
