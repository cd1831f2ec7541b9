//! The lines of a PLA file that are no cubes.

use super::parse::Says;
use crate::{
    error::{Error, Result},
    read::{Text, counted, draft::check_variables, text::quoted},
};

/// These steer espresso's search or name the file, and leave the function as it is.
const HARMLESS: [&str; 5] = [".phase", ".pair", ".model", ".name", ".na"];
/// With these, the cubes mean something else: many-valued inputs, a state machine, or a network.
const UNSUPPORTED: [&str; 14] = [
    ".mv",
    ".label",
    ".symbolic",
    ".symbolic-output",
    ".kiss",
    ".start_kiss",
    ".s",
    ".r",
    ".inputs",
    ".outputs",
    ".names",
    ".latch",
    ".exdc",
    ".esop",
];

/// The names of the inputs or of the outputs, which may go on over several lines.
#[derive(Default)]
pub(super) struct ColumnNames<'a> {
    /// The line of the keyword.
    place: Option<&'a str>,
    names: Vec<&'a str>,
}

impl<'a> ColumnNames<'a> {
    /// A `#` inside a name is part of it. So is one that starts a name, if the line then has all that are missing.
    /// But where more words follow the last name, its `#` starts a comment.
    fn extend(&mut self, line: &'a str, count: Option<usize>) {
        let words = line.split_whitespace().take_while(|&word| word != "#").filter(|&word| word != "\\");
        let is_whole = count == Some(self.names.len() + words.clone().count());
        self.names.extend(words.take_while(|word| is_whole || !word.starts_with('#')));
        if let Some(last) =
            count.filter(|&count| count < self.names.len()).and_then(|count| count.checked_sub(1))
            && let Some((name, _)) = self.names[last].split_once('#')
        {
            self.names.splice(last.., [name]);
        }
    }

    /// Without a keyword, they are the cells of `array`.
    pub fn finish(self, array: &str, count: usize, text: &Text) -> Result<Vec<String>> {
        let Some(place) = self.place else {
            return Ok((0..count).map(|index| format!("{array}[{index}]")).collect());
        };
        if self.names.len() != count {
            let message =
                format!("there are {} for {}", counted(self.names.len(), "name"), counted(count, "column"));
            return Err(text.error(place, message).with_help("give one name for each"));
        }
        Ok(self.names.into_iter().map(String::from).collect())
    }
}

/// The keywords so far, each with its place.
#[derive(Default)]
pub(super) struct Keywords<'a> {
    inputs: Option<usize>,
    outputs: Option<usize>,
    pub cubes: Option<(usize, &'a str)>,
    pub input_names: ColumnNames<'a>,
    pub output_names: ColumnNames<'a>,
    /// The keyword of the last line.
    last: &'a str,
    /// Of `f`, `d` and `r`: whether the cubes list the on, don't-care and off sets.
    sets: Option<&'a str>,
    /// What follows `#.phase`.
    phase: Option<&'a str>,
    pub is_ended: bool,
    pub warnings: Vec<Error>,
}

impl<'a> Keywords<'a> {
    /// Takes a trimmed line, unless it may be a cube.
    pub fn read(&mut self, line: &'a str, text: &Text, after_cubes: bool) -> Result<bool> {
        let code = line.split('#').next().unwrap_or(line);
        let mut words = code.split_whitespace();
        let Some(keyword) = words.next() else {
            self.phase = line
                .strip_prefix("#.phase")
                .map(str::trim)
                .filter(|rest| rest.starts_with(['0', '1']))
                .or(self.phase);
            return Ok(true);
        };
        if !keyword.starts_with('.') {
            return Ok(self.read_more_names(line, code));
        }
        let mut count = || {
            let count = words.next().and_then(|word| word.parse::<usize>().ok());
            count.ok_or_else(|| Error::input(format!("{} needs a whole number", quoted(keyword))))
        };
        self.last = keyword;
        match &*keyword.to_lowercase() {
            ".i" | ".o" | ".type" if after_cubes => {
                return Err(Error::input(format!("{} comes after a cube", quoted(keyword)))
                    .with_help("move it to the top"));
            }
            ".e" | ".end" => self.is_ended = true,
            ".i" => self.inputs = Some(count()?),
            ".o" => self.outputs = Some(count()?),
            ".p" => self.cubes = Some((count()?, line)),
            ".ilb" | ".ob" => {
                let (names, count) = self.last_names().expect("the keyword is one of names");
                *names = ColumnNames { place: Some(line), names: Vec::new() };
                names.extend(&line[keyword.len()..], count);
            }
            ".type" => {
                let types = ["f", "fd", "fr", "fdr", "r", "dr"];
                let unknown = || {
                    Error::input("this type is unknown")
                        .with_help(format!("the types are {}", types.join(", ")))
                };
                self.sets = Some(words.next().filter(|sets| types.contains(sets)).ok_or_else(unknown)?);
            }
            known if HARMLESS.contains(&known) => {}
            known if UNSUPPORTED.contains(&known) => {
                return Err(Error::input(format!("{} is not supported in a PLA file", quoted(keyword)))
                    .with_help("only two-valued inputs are read; give many-valued ones as a CSV table"));
            }
            _ => {
                let warning =
                    text.error(keyword, format!("{} is unknown, so its line is ignored", quoted(keyword)));
                self.warnings.push(warning.suggesting(keyword, [".ilb", ".ob", ".type"]));
            }
        }
        Ok(true)
    }

    /// The names that the last keyword gives, and how many there should be.
    fn last_names(&mut self) -> Option<(&mut ColumnNames<'a>, Option<usize>)> {
        let is = |keyword| self.last.eq_ignore_ascii_case(keyword);
        let inputs = is(".ilb").then_some((&mut self.input_names, self.inputs));
        inputs.or(is(".ob").then_some((&mut self.output_names, self.outputs)))
    }

    /// `code` is `line` up to any `#`. Where names are missing, a cube must not pass for them.
    fn read_more_names(&mut self, line: &'a str, code: &str) -> bool {
        let is_cube = code.chars().all(|symbol| "01234-~|xX".contains(symbol) || symbol.is_whitespace())
            && !code.split_whitespace().all(|word| word.starts_with(char::is_alphabetic));
        match self.last_names() {
            Some((names, count)) if !is_cube && count.is_none_or(|count| names.names.len() < count) => {
                names.extend(line, count)
            }
            _ => self.last = "",
        }
        !self.last.is_empty()
    }

    pub fn widths(&self) -> Result<(usize, usize)> {
        let widths = self.inputs.zip(self.outputs).filter(|&(inputs, outputs)| inputs > 0 && outputs > 0);
        let (inputs, outputs) = widths.ok_or_else(|| {
            Error::input("the numbers of inputs and outputs are missing")
                .with_help("start with `.i N` and `.o M`, each at least 1")
        })?;
        check_variables(inputs as u128 + outputs as u128).map(|()| (inputs, outputs))
    }

    fn lists(&self, set: char) -> bool {
        self.sets.unwrap_or("fd").contains(set)
    }

    pub fn output(&self, symbol: char) -> Option<Says> {
        let (set, says) = match symbol {
            '1' | '4' => ('f', Says::On),
            '0' | '3' => ('r', Says::Off),
            '-' | '2' | 'x' | 'X' => ('d', Says::Free),
            '~' => return Some(Says::Nothing),
            _ => return None,
        };
        Some(if self.lists(set) { says } else { Says::Nothing })
    }

    /// An output where no cube speaks of it.
    pub fn otherwise(&self) -> Says {
        match (self.lists('f'), self.lists('r')) {
            (true, true) => Says::Free,
            (true, false) => Says::Off,
            (false, _) => Says::On,
        }
    }

    /// The outputs whose complement the cubes give. espresso says so in a comment, and ignores that itself.
    pub fn complemented(&mut self, text: &Text) -> Result<Vec<usize>> {
        let Some(place) = self.phase else { return Ok(Vec::new()) };
        let bits = Vec::from_iter(place.chars().filter(|bit| !bit.is_whitespace()));
        if Some(bits.len()) != self.outputs || bits.iter().any(|bit| !matches!(bit, '0' | '1')) {
            let error = text.error(place, "`#.phase` needs a 0 or a 1 for each output");
            return Err(
                error.with_help("write 0 where the cubes give the output's complement, or delete the line")
            );
        }
        if bits.contains(&'0') {
            let warning = text.error(place, "each output of phase 0 is read as the complement of its cubes");
            self.warnings.push(warning.with_help("delete the line to read the cubes as they stand"));
        }
        Ok((0..bits.len()).filter(|&output| bits[output] == '0').collect())
    }
}
