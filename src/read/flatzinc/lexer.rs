//! FlatZinc's tokens, with one of lookahead.

use crate::{
    error::{Error, Result},
    read::{Text, text::quoted},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lexeme {
    Word,
    /// The infinities are the least and the greatest integer.
    Int(i64),
    Float,
    String,
    Symbol,
    End,
}

pub(super) struct Tokens<'a> {
    text: &'a Text,
    rest: &'a str,
    /// The next token, and where it stands.
    pub kind: Lexeme,
    pub place: &'a str,
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a Text) -> Result<Tokens<'a>> {
        let mut tokens = Tokens { text, rest: text.content(), kind: Lexeme::End, place: "" };
        tokens.advance().map(|_| tokens)
    }

    /// Moves on, and returns the token that it has passed.
    pub fn advance(&mut self) -> Result<&'a str> {
        self.skip_blanks()?;
        let (kind, length) = match self.rest.as_bytes() {
            [] => (Lexeme::End, 0),
            [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9' | b'i', ..] => self.number()?,
            [b':', b':', ..] | [b'.', b'.', ..] => (Lexeme::Symbol, 2),
            [b':' | b';' | b',' | b'=' | b'(' | b')' | b'[' | b']' | b'{' | b'}', ..] => (Lexeme::Symbol, 1),
            [b'"', ..] => (Lexeme::String, self.quoted_length(b'"')?),
            [b'\'', ..] => (Lexeme::Word, self.quoted_length(b'\'')?),
            _ => match &self.rest[..word_length(self.rest)] {
                "" => {
                    let stray = &self.rest[..self.rest.chars().next().map_or(0, char::len_utf8)];
                    return Err(self.text.error(stray, format!("FlatZinc has no {}", quoted(stray))));
                }
                word @ "infinity" => (Lexeme::Int(i64::MAX), word.len()),
                word => (Lexeme::Word, word.len()),
            },
        };
        let passed = self.place;
        (self.place, self.rest) = self.rest.split_at(length);
        self.kind = kind;
        Ok(passed)
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.rest = self.rest.trim_start();
            let length = match self.rest.as_bytes() {
                [b'%', ..] => self.rest.find('\n').unwrap_or(self.rest.len()),
                [b'/', b'*', ..] => match self.rest[2..].find("*/") {
                    Some(inside) => inside + 4,
                    None => return Err(self.text.error(&self.rest[..2], "this comment is never closed")),
                },
                _ => return Ok(()),
            };
            self.rest = &self.rest[length..];
        }
    }

    fn number(&self) -> Result<(Lexeme, usize)> {
        let sign = usize::from(self.rest.starts_with(['-', '+']));
        let mut length = sign + word_length(&self.rest[sign..]);
        let (word, is_negative) = (&self.rest[..length], self.rest.starts_with('-'));
        let (digits, radix) = match word[sign..].split_at_checked(2) {
            _ if &word[sign..] == "infinity" => {
                return Ok((Lexeme::Int(if is_negative { i64::MIN } else { i64::MAX }), length));
            }
            Some(("0x", digits)) => (digits, 16),
            Some(("0o", digits)) => (digits, 8),
            _ => (&word[sign..], 10),
        };
        if matches!(self.rest.as_bytes()[length..], [b'.', b'0'..=b'9', ..]) {
            length += 1 + word_length(&self.rest[length + 1..]);
        }
        if radix == 10 && matches!(self.rest.as_bytes()[length - 1..], [b'e' | b'E', b'+' | b'-', ..]) {
            length += 1 + word_length(&self.rest[length + 1..]);
        }
        let token = &self.rest[..length];
        if token != word || digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            let error = |_| self.text.error(token, format!("{} is not a number", quoted(token)));
            return token.parse::<f64>().map(|_| (Lexeme::Float, length)).map_err(error);
        }
        let number =
            i128::from_str_radix(digits, radix).ok().map(|size| if is_negative { -size } else { size });
        match number.map(i64::try_from) {
            Some(Ok(number)) => Ok((Lexeme::Int(number), length)),
            _ => Err(self.text.error(token, format!("{} does not fit 64 bits", quoted(token)))),
        }
    }

    fn quoted_length(&self, quote: u8) -> Result<usize> {
        let mut is_escaped = false;
        let end = self.rest.bytes().skip(1).take_while(|&byte| byte != b'\n').position(|byte| {
            let closes = byte == quote && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            closes
        });
        end.map(|end| end + 2).ok_or_else(|| self.text.error(&self.rest[..1], "this quote is never closed"))
    }

    /// Passes a keyword or a symbol, if it comes next.
    pub fn take(&mut self, token: &str) -> Result<bool> {
        if self.place == token { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.take(token)? { Ok(()) } else { Err(self.expected(&quoted(token))) }
    }

    pub fn name(&mut self) -> Result<&'a str> {
        if self.kind == Lexeme::Word { self.advance() } else { Err(self.expected("a name")) }
    }

    pub fn int(&mut self) -> Result<i64> {
        let Lexeme::Int(number) = self.kind else { return Err(self.expected("an integer")) };
        self.advance().map(|_| number)
    }

    /// Passes the comma before a list's next item, or its end. Says whether there is such an item.
    pub fn continues(&mut self, is_first: bool, close: &str) -> Result<bool> {
        if !is_first && !self.take(",")? && self.place != close {
            return Err(self.expected(&format!("`,` or `{close}`")));
        }
        Ok(!self.take(close)?)
    }

    /// Passes one token, and if that opens a bracket, all up to its match.
    pub fn skip_group(&mut self) -> Result<()> {
        let mut depth = 0usize;
        loop {
            match self.place {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth > 0 => depth -= 1,
                ")" | "]" | "}" | ";" | "" => return Err(self.expected("brackets that match")),
                _ => {}
            }
            self.advance()?;
            if depth == 0 {
                return Ok(());
            }
        }
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = if self.kind == Lexeme::End { "the end of the file".into() } else { quoted(self.place) };
        self.text.error(self.place, format!("expected {what}, found {found}"))
    }
}
