//! Reads choices written as `name=value` or `name!=value`.

use crate::{
    bundle::{Bundle, numbers},
    core::{ValueIndex, Variable},
    error::{Error, Excerpt, Result},
    read::{composed, find_value},
    session::Choice,
};

/// The most values that a message lists.
const VALUES_SHOWN: usize = 12;

impl Bundle {
    /// Reads `name=value` or `name!=value`. Names and values may themselves hold `=` or spaces.
    /// A variable of a DIMACS file also goes by its number there.
    pub fn parse_choice(&self, text: &str) -> Result<Choice> {
        let readings = text.match_indices('=').flat_map(|(at, _)| {
            let (left, value) = (&text[..at], &text[at + 1..]);
            left.strip_suffix('!').map(|name| (name, value, false)).into_iter().chain([(left, value, true)])
        });
        let known = readings
            .clone()
            .filter_map(|(name, value, assigns)| Some((self.find_variable(name)?, value, assigns)));
        let complete = |(variable, value, assigns)| {
            Some(Choice { variable, value: self.find_value(variable, value)?, assigns })
        };
        if let Some(choice) = known.clone().find_map(complete) {
            return Ok(choice);
        }
        Err(match (known.clone().next(), readings.clone().next()) {
            (Some((variable, value, _)), _) => self.unknown_value(variable, value),
            (None, Some((name, ..))) if !name.ends_with(['<', '>']) => self.unknown_variable(name),
            (None, _) => {
                Error::input(format!("`{text}` is not a choice")).with_help("write name=value or name!=value")
            }
        })
    }

    /// Gives the choice back if a [`Session`](crate::Session) can make it. That is any but `x!=v` on a
    /// [wide](Bundle::range) variable, which only [`solve`](crate::solve()) and its like take.
    pub fn session_choice(&self, choice: Choice) -> Result<Choice> {
        let Some(text) = self.removes_from_wide(choice).then(|| self.describe(choice)).flatten() else {
            return Ok(choice);
        };
        Err(Error::input(format!("`{text}` removes one value of a range that is too wide for that"))
            .with_help("state it as a constraint; only a search takes it as a choice"))
    }

    pub(crate) fn removes_from_wide(&self, choice: Choice) -> bool {
        !choice.assigns && self.owns(choice.variable) && self.is_wide(choice.variable.index())
    }

    /// Reads lists of [choices for a session](Bundle::session_choice), one a line, separated by spaces.
    /// Double quotes go round a choice that holds a space, and two of them inside stand for one. Errors
    /// name `file` and the line.
    pub fn parse_choice_lists(&self, file: &str, text: &str) -> Result<Vec<Vec<Choice>>> {
        // Lists repeat the same few choices, and a hash is quicker than two searches.
        let mut known = rustc_hash::FxHashMap::<&str, Choice>::default();
        let mut lists = Vec::new();
        for (number, line) in (1..).zip(text.lines()) {
            let mut quoted = false;
            let words = line.split(|c: char| {
                quoted ^= c == '"';
                c.is_whitespace() && !quoted
            });
            let mut list = Vec::new();
            for word in words.filter(|word| !word.is_empty()) {
                if let Some(&choice) = known.get(word) {
                    list.push(choice);
                    continue;
                }
                let choice = unquoted(word).and_then(|text| self.session_choice(self.parse_choice(&text)?));
                let choice = choice.map_err(|error| error.at(file, number, Excerpt::around(line, word)))?;
                known.insert(word, choice);
                list.push(choice);
            }
            lists.push(list);
        }
        Ok(lists)
    }

    fn find_variable(&self, name: &str) -> Option<Variable> {
        self.variable(name).or_else(|| self.variable(name.trim())).or_else(|| {
            if let [only] = self.numbered(name)[..] {
                return Some(only);
            }
            let names = self.parts.variables.iter().map(|declared| declared.name.as_str());
            composed_position(names, name).map(|index| self.handle(index))
        })
    }

    /// The variables that have this number in their DIMACS files.
    fn numbered(&self, text: &str) -> Vec<Variable> {
        let variables = text.trim().parse().into_iter().flat_map(|number| numbers::variables(self, number));
        variables.map(|variable| self.handle(variable as usize)).collect()
    }

    fn find_value(&self, variable: Variable, text: &str) -> Option<ValueIndex> {
        let domain = self.domain(variable.index());
        domain.find(text.into()).or_else(|| find_value(domain, text.trim())).or_else(|| {
            let name = domain.names().nth(composed_position(domain.names(), text)?)?;
            domain.find(name.into())
        })
    }

    fn unknown_variable(&self, name: &str) -> Error {
        if let [first, second, ..] = self.numbered(name)[..] {
            let [first, second] =
                [first, second].map(|variable| &self.parts.variables[variable.index()].name);
            return Error::input(format!(
                "`{first}` and `{second}` both have the number {name} in their files"
            ))
            .with_help("choose by name");
        }
        let error = Error::input(format!("there is no variable `{name}`"));
        if name.parse::<u32>().is_ok() {
            return error.with_help(
                "if a DIMACS file's projection line hides it, set `ReadOptions::cnf_as = CnfAs::Clauses`",
            );
        }
        error.suggesting(name, self.parts.variables.iter().map(|declared| &declared.name))
    }

    fn unknown_value(&self, variable: Variable, text: &str) -> Error {
        let domain = self.domain(variable.index());
        let shown: Vec<String> = domain.iter().take(VALUES_SHOWN).map(|value| value.to_string()).collect();
        let is_cut = domain.size() as usize > VALUES_SHOWN;
        let rest = if is_cut { format!(" … {}", domain.value(domain.size() - 1)) } else { String::new() };
        Error::input(format!("`{}` has no value `{text}`", self.parts.variables[variable.index()].name))
            .with_help(format!("its values are {}{rest}", shown.join(", ")))
            .suggesting(text, domain.names())
    }
}

/// Finds a name however either side composes its accents: a bundle need not come from the readers.
fn composed_position<'n>(mut names: impl Iterator<Item = &'n str>, wanted: &str) -> Option<usize> {
    let wanted = composed(wanted.trim());
    names.position(|name| composed(name) == wanted)
}

fn unquoted(word: &str) -> Result<String> {
    let (mut text, mut quoted, mut characters) = (String::new(), false, word.chars().peekable());
    while let Some(character) = characters.next() {
        if character != '"' || (quoted && characters.next_if_eq(&'"').is_some()) {
            text.push(character);
        } else {
            quoted = !quoted;
        }
    }
    if quoted { Err(Error::input("a double quote is never closed")) } else { Ok(text) }
}
