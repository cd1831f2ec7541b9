//! JSON into a tree. `serde_json` keeps no places, so it only undoes the escapes in strings.

use super::tree::{Kind, Node};
use crate::{
    error::{Error, Result},
    limits::NESTING,
    read::{Text, text::quoted, too_deep},
};
use rustc_hash::FxHashSet;

pub(super) fn parse(text: &Text) -> Result<Node<'_>> {
    let mut parser = Parser { text, rest: text.content(), items: Vec::new() };
    let root = parser.value(0)?;
    if parser.peek().is_some() { Err(parser.expected("the end of the file")) } else { Ok(root) }
}

struct Parser<'a> {
    text: &'a Text,
    rest: &'a str,
    /// The items of the lists that are open, so that each list is allocated once, at its size.
    items: Vec<Node<'a>>,
}

impl<'a> Parser<'a> {
    fn peek(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        self.rest.bytes().next()
    }

    fn take(&mut self, symbol: u8) -> bool {
        let found = self.peek() == Some(symbol);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn expected(&self, what: &str) -> Error {
        let next = &self.rest[..self.rest.chars().next().map_or(0, char::len_utf8)];
        let found = if next.is_empty() { "the end of the file".into() } else { quoted(next) };
        let help = "JSON puts text in double quotes, and has no comments and no comma after the last item";
        self.text.misspelt(next, Error::input(format!("expected {what}, found {found}")).with_help(help))
    }

    fn value(&mut self, depth: usize) -> Result<Node<'a>> {
        let (first, start) = (self.peek(), self.rest);
        if depth > NESTING {
            return Err(self.text.blame(&start[..0], too_deep()));
        }
        let kind = match first {
            Some(b'"') => self.string()?,
            Some(b'[') => self.list(depth)?,
            Some(b'{') => self.table(depth)?,
            _ => self.word()?,
        };
        Ok(Node { place: &start[..start.len() - self.rest.len()], kind })
    }

    /// Reads items up to `close`, from the opening bracket.
    fn sequence(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.rest = &self.rest[1..];
        if self.take(close) {
            return Ok(());
        }
        loop {
            item(self)?;
            if self.take(close) {
                return Ok(());
            }
            if !self.take(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(close))));
            }
        }
    }

    fn list(&mut self, depth: usize) -> Result<Kind<'a>> {
        let first = self.items.len();
        self.sequence(b']', |parser| parser.value(depth + 1).map(|item| parser.items.push(item)))?;
        Ok(Kind::List(self.items.drain(first..).collect()))
    }

    fn table(&mut self, depth: usize) -> Result<Kind<'a>> {
        let (mut entries, mut keys) = (Vec::new(), FxHashSet::default());
        self.sequence(b'}', |parser| {
            if parser.peek() != Some(b'"') {
                return Err(parser.expected("a key"));
            }
            let key = parser.value(depth)?;
            if matches!(&key.kind, Kind::String(name) if !keys.insert(name.clone())) {
                let error = parser
                    .text
                    .error(key.place, format!("duplicate key {}", quoted(key.place.trim_matches('"'))));
                return Err(error.with_help("keep one of them"));
            }
            if !parser.take(b':') {
                return Err(parser.expected("`:`"));
            }
            entries.push((key, parser.value(depth + 1)?));
            Ok(())
        })?;
        Ok(Kind::Table(entries.into()))
    }

    fn string(&mut self) -> Result<Kind<'a>> {
        let (mut end, mut escaped) = (1, false);
        loop {
            match self.rest.as_bytes().get(end) {
                None | Some(b'\n') => {
                    return Err(self.text.error(&self.rest[..1], "this quote is never closed"));
                }
                Some(b'"') => break,
                Some(b'\\') => (end, escaped) = (end + 2, true),
                Some(_) => end += 1,
            }
        }
        let (place, rest) = self.rest.split_at(end + 1);
        self.rest = rest;
        if !escaped {
            return Ok(Kind::String(place[1..end].into()));
        }
        let plain: String = serde_json::from_str(place).map_err(|_| {
            self.text.error(place, "this text has an invalid escape").with_help("write a backslash as `\\\\`")
        })?;
        Ok(Kind::String(plain.into()))
    }

    fn word(&mut self) -> Result<Kind<'a>> {
        let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'+' | b'.');
        let (word, rest) = self.rest.split_at(self.rest.bytes().take_while(in_word).count());
        let is_decimal = || word.contains(['.', 'e', 'E']) && word.parse::<f64>().is_ok();
        let kind = match (word, word.parse()) {
            (_, Ok(number)) => Kind::Integer(number),
            ("true" | "false", _) => Kind::Bool(word == "true"),
            ("null", _) => Kind::Other,
            _ if is_decimal() => Kind::Decimal,
            _ if word.parse::<f64>().is_ok() => {
                return Err(self.text.blame(word, super::integer_too_large()));
            }
            _ => return Err(self.expected("a value")),
        };
        self.rest = rest;
        Ok(kind)
    }
}
