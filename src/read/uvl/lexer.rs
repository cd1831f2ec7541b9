//! Cuts UVL into lines of tokens. A line goes on past its end while a bracket is open.

use crate::{
    error::{Error, Result},
    limits::EXPRESSION_TERMS,
    read::{Text, text::quoted, too_many},
};

const TAB_STOP: usize = 8;
/// Longer ones first.
const SIGNS: [&str; 24] = [
    "<=>", "=>", "==", "!=", "<=", ">=", "..", "<", ">", "!", "&", "|", "+", "-", "*", "/", "(", ")", "[",
    "]", "{", "}", ",", ".",
];

/// One line, and how far it has been read. A token is its place in the text, with any quotes.
pub(super) struct TokenLine<'t> {
    pub text: &'t Text,
    pub indentation: usize,
    tokens: Vec<&'t str>,
    next: usize,
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_#§%?\\';".contains(character)
}

/// The length of the token at the start of `rest`.
fn token_length(rest: &str, first: char) -> Result<usize> {
    let word = |text: &str| text.find(|character| !is_in_word(character)).unwrap_or(text.len());
    match first {
        '"' | '\'' => match rest[1..].find([first, '\n']).filter(|&end| rest[1 + end..].starts_with(first)) {
            Some(end) => Ok(end + 2),
            None => Err(Error::input("the quote is not closed on its line")),
        },
        _ if is_in_word(first) => {
            let (head, tail) = rest.split_at(word(rest));
            let fraction = tail
                .strip_prefix('.')
                .filter(|decimals| decimals.starts_with(|character: char| character.is_ascii_digit()));
            Ok(head.len()
                + fraction
                    .filter(|_| head.bytes().all(|byte| byte.is_ascii_digit()))
                    .map_or(0, |decimals| 1 + word(decimals)))
        }
        _ => SIGNS.iter().find(|&sign| rest.starts_with(sign)).map(|sign| sign.len()).ok_or_else(|| {
            Error::input(format!("{} cannot stand here", quoted(&first.to_string())))
                .with_help("put a name that has it in double quotes")
        }),
    }
}

/// The next line that has a token, after which `rest` then starts.
pub(super) fn next_line<'t>(text: &'t Text, rest: &mut &'t str) -> Result<Option<TokenLine<'t>>> {
    let (mut line, mut brackets) =
        (TokenLine { text, indentation: 0, tokens: Vec::new(), next: 0 }, Vec::new());
    let mut is_in_margin = true;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '\n' if line.tokens.is_empty() => {
                (line.indentation, is_in_margin) = (0, true);
                1
            }
            '\n' if brackets.is_empty() => break,
            _ if first.is_whitespace() => {
                let width = if first == '\t' { TAB_STOP - line.indentation % TAB_STOP } else { 1 };
                line.indentation += if is_in_margin { width } else { 0 };
                first.len_utf8()
            }
            _ if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            _ if rest.starts_with("/*") => {
                is_in_margin = false;
                rest[2..].find("*/").ok_or_else(|| text.error(&rest[..2], "the comment is not closed"))? + 4
            }
            _ => {
                let length = token_length(rest, first)
                    .map_err(|error| text.blame(&rest[..first.len_utf8()], error))?;
                match first {
                    '(' | '[' | '{' => brackets.push(&rest[..1]),
                    ')' | ']' | '}' => _ = brackets.pop(),
                    _ => {}
                }
                line.tokens.push(&rest[..length]);
                is_in_margin = false;
                if line.tokens.len() > EXPRESSION_TERMS {
                    let error =
                        too_many("tokens in one line", EXPRESSION_TERMS, "split it, or close its bracket");
                    return Err(text.blame(line.tokens[0], error));
                }
                length
            }
        };
        *rest = &rest[length..];
    }
    match brackets.pop() {
        Some(open) => Err(text.error(open, format!("this {} is not closed", quoted(open)))),
        None => Ok((!line.tokens.is_empty()).then_some(line)),
    }
}

impl<'t> TokenLine<'t> {
    /// The token so many ahead. Past the end, it is the empty place there.
    pub fn ahead(&self, tokens: usize) -> &'t str {
        let last = self.tokens[self.tokens.len() - 1];
        self.tokens.get(self.next + tokens).copied().unwrap_or(&last[last.len()..])
    }

    pub fn peek(&self) -> &'t str {
        self.ahead(0)
    }

    pub fn take(&mut self) -> &'t str {
        let token = self.peek();
        self.next += 1;
        token
    }

    pub fn take_if(&mut self, token: &str) -> bool {
        let is_there = self.peek() == token;
        self.next += usize::from(is_there);
        is_there
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = if self.peek().is_empty() { "the end of the line".into() } else { quoted(self.peek()) };
        self.text.error(self.peek(), format!("expected {what}, found {found}"))
    }

    pub fn require(&mut self, token: &str) -> Result<()> {
        if self.take_if(token) { Ok(()) } else { Err(self.expected(&quoted(token))) }
    }

    pub fn end(&self, help: &str) -> Result<()> {
        if self.peek().is_empty() {
            Ok(())
        } else {
            Err(self.expected("the end of the line").with_help(help))
        }
    }

    pub fn name(&mut self) -> Result<&'t str> {
        match self.peek().chars().next() {
            Some('"') if self.peek().len() > 2 => Ok(self.take().trim_matches('"')),
            Some(first) if first != '\'' && is_in_word(first) => Ok(self.take()),
            _ => Err(self.expected("a name")),
        }
    }

    /// Names with dots between them, without their quotes.
    pub fn reference(&mut self) -> Result<String> {
        let mut reference = String::from(self.name()?);
        while self.take_if(".") {
            reference.extend([".", self.name()?]);
        }
        Ok(reference)
    }
}
