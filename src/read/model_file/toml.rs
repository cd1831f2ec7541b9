//! TOML into a tree.
//!
//! Tokens, strings and numbers are `toml_parser`'s. The `toml` crate on top of it would store all
//! tokens, then all events, then a tree of its own; docs/architecture.md has what that costs.
//! The tests check that the two accept the same files.

use super::tree::{Kind, Node};
use crate::{
    error::{Error, Result},
    limits::NESTING,
    read::{Text, text::quoted, too_deep},
};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::borrow::Cow;
use toml_parser::{
    ParseError, Raw, Source, Span,
    decoder::ScalarKind,
    lexer::{Lexer, TokenKind},
};

pub(super) fn parse(text: &Text) -> Result<Node<'_>> {
    let lexer = Source::new(text.content()).lex();
    let mut parser =
        Parser { text, lexer, kind: TokenKind::Newline, span: Span::default(), items: Vec::new() };
    let mut root = TomlTable::new(text.place_at(0), Defined::Header);
    parser.pairs(&mut root, 0)?;
    while parser.kind != TokenKind::Eof {
        let (table, depth) = parser.header(&mut root)?;
        parser.pairs(table, depth)?;
    }
    Ok(root.into_node())
}

type Key<'a> = (Cow<'a, str>, &'a str);

/// How a table came to be, which decides what may still add to it.
#[derive(Clone, Copy, PartialEq)]
enum Defined {
    Header,
    /// Only passed on the way to another header's table, so it may get a header later.
    Passed,
    DottedKey,
}

/// A table that is still open.
struct TomlTable<'a> {
    place: &'a str,
    origin: Defined,
    entries: IndexMap<Cow<'a, str>, (&'a str, Item<'a>), FxBuildHasher>,
}

enum Item<'a> {
    Value(Node<'a>),
    Table(TomlTable<'a>),
    /// An array of tables: the earlier ones, and the last, which is still open.
    Tables(Vec<Node<'a>>, Box<TomlTable<'a>>),
}

impl<'a> TomlTable<'a> {
    fn new(place: &'a str, origin: Defined) -> TomlTable<'a> {
        TomlTable { place, origin, entries: IndexMap::default() }
    }

    /// The item under a key, and whether it had to be made.
    fn entry(&mut self, (name, place): Key<'a>, make: impl FnOnce() -> Item<'a>) -> (&mut Item<'a>, bool) {
        let count = self.entries.len();
        let entry = self.entries.entry(name);
        let is_new = entry.index() == count;
        (&mut entry.or_insert_with(|| (place, make())).1, is_new)
    }

    /// The table that the keys before the last one of a header or of a dotted key lead to.
    fn descend(&mut self, path: Vec<Key<'a>>, origin: Defined, text: &Text) -> Result<&mut TomlTable<'a>> {
        path.into_iter().try_fold(self, |table, key| {
            let place = key.1;
            match table.entry(key, || Item::Table(TomlTable::new(place, origin))).0 {
                Item::Table(table) if origin == Defined::Passed || table.origin != Defined::Header => {
                    Ok(table)
                }
                Item::Tables(_, last) if origin == Defined::Passed => Ok(&mut **last),
                _ => Err(duplicate(text, place)),
            }
        })
    }

    fn into_node(self) -> Node<'a> {
        let entries = self.entries.into_iter().map(|(name, (place, item))| {
            let value = match item {
                Item::Value(node) => node,
                Item::Table(table) => table.into_node(),
                Item::Tables(mut tables, last) => {
                    tables.push(last.into_node());
                    Node { place, kind: Kind::List(tables.into()) }
                }
            };
            (Node { place, kind: Kind::String(name) }, value)
        });
        Node { place: self.place, kind: Kind::Table(entries.collect()) }
    }
}

fn duplicate(text: &Text, key: &str) -> Error {
    text.error(key, format!("duplicate key {}", quoted(key)))
        .with_help("give each key once; each constraint starts with `[[constraints]]`, in double brackets")
}

struct Parser<'a> {
    text: &'a Text,
    lexer: Lexer<'a>,
    /// The next token.
    kind: TokenKind,
    span: Span,
    /// The items of the arrays that are open, so that each is allocated once, at its size.
    items: Vec<Node<'a>>,
}

impl<'a> Parser<'a> {
    #[inline]
    fn advance(&mut self) {
        (self.kind, self.span) = self
            .lexer
            .next()
            .map_or((TokenKind::Eof, self.span.after()), |token| (token.kind(), token.span()));
    }

    #[inline]
    fn take(&mut self, kind: TokenKind) -> bool {
        let found = self.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, kind: TokenKind, what: &str) -> Result<()> {
        if self.take(kind) { Ok(()) } else { Err(self.expected(what)) }
    }

    fn place(&self, span: Span) -> &'a str {
        &self.text.content()[span.start()..span.end()]
    }

    /// From `start` up to the next token.
    fn since(&self, start: Span) -> Span {
        Span::new_unchecked(start.start(), self.span.start())
    }

    fn expected(&self, what: &str) -> Error {
        let found = match self.kind {
            TokenKind::Eof => "the end of the file".into(),
            TokenKind::Newline => "the end of the line".into(),
            _ => quoted(self.place(self.span)),
        };
        let error = Error::input(format!("invalid TOML: expected {what}, found {found}"));
        self.misspelt(self.place(self.span), error)
    }

    /// Inside quotes any character is in its place.
    fn misspelt(&self, token: &str, error: Error) -> Error {
        if token.starts_with(['"', '\'']) {
            self.text.blame(token, error)
        } else {
            self.text.misspelt(token, error)
        }
    }

    fn check(&self, fault: Option<ParseError>, place: &str) -> Result<()> {
        fault.map_or(Ok(()), |fault| {
            let error = Error::input(format!("invalid TOML: {}", fault.description()));
            Err(self.misspelt(
                place,
                error.with_help("text goes in quotes, and in single quotes if it holds `\"` or `\\`"),
            ))
        })
    }

    #[inline]
    fn skip_blank_lines(&mut self) {
        while matches!(self.kind, TokenKind::Whitespace | TokenKind::Comment | TokenKind::Newline) {
            self.advance();
        }
    }

    fn end_of_line(&mut self) -> Result<()> {
        self.take(TokenKind::Whitespace);
        self.take(TokenKind::Comment);
        if self.kind == TokenKind::Eof {
            Ok(())
        } else {
            self.expect(TokenKind::Newline, "the end of the line")
        }
    }

    /// The parts of a dotted key before its last, and the last.
    fn key(&mut self, depth: usize) -> Result<(Vec<Key<'a>>, Key<'a>)> {
        let mut path = Vec::new();
        loop {
            self.take(TokenKind::Whitespace);
            if !matches!(self.kind, TokenKind::Atom | TokenKind::BasicString | TokenKind::LiteralString) {
                return Err(self.expected("a key"));
            }
            let (place, mut name, mut fault) = (self.place(self.span), Cow::Borrowed(""), None);
            Raw::new_unchecked(place, self.kind.encoding(), self.span).decode_key(&mut name, &mut fault);
            self.check(fault, place)?;
            if depth + path.len() > NESTING {
                return Err(self.text.blame(place, too_deep()));
            }
            self.advance();
            self.take(TokenKind::Whitespace);
            if !self.take(TokenKind::Dot) {
                return Ok((path, (name, place)));
            }
            path.push((name, place));
        }
    }

    /// Reads `[a.b]` or `[[a.b]]`, and returns the table that it opens, with its depth.
    fn header<'t>(&mut self, root: &'t mut TomlTable<'a>) -> Result<(&'t mut TomlTable<'a>, usize)> {
        let start = self.span;
        self.advance();
        let is_array = self.take(TokenKind::LeftSquareBracket);
        let (path, key) = self.key(0)?;
        (0..=usize::from(is_array)).try_for_each(|_| self.expect(TokenKind::RightSquareBracket, "`]`"))?;
        let (place, key_place, depth) = (self.place(self.since(start)), key.1, path.len() + 1);
        self.end_of_line()?;
        let fresh = || TomlTable::new(place, Defined::Header);
        let make =
            || if is_array { Item::Tables(Vec::new(), Box::new(fresh())) } else { Item::Table(fresh()) };
        let table = match root.descend(path, Defined::Passed, self.text)?.entry(key, make) {
            (Item::Tables(_, only), true) => &mut **only,
            (Item::Tables(earlier, last), _) if is_array => {
                earlier.push(std::mem::replace(&mut **last, fresh()).into_node());
                last
            }
            (Item::Table(table), is_new) if is_new || !is_array && table.origin == Defined::Passed => table,
            _ => return Err(duplicate(self.text, key_place)),
        };
        table.origin = Defined::Header;
        Ok((table, depth))
    }

    /// The lines up to the next header.
    fn pairs(&mut self, table: &mut TomlTable<'a>, depth: usize) -> Result<()> {
        loop {
            self.skip_blank_lines();
            if matches!(self.kind, TokenKind::Eof | TokenKind::LeftSquareBracket) {
                return Ok(());
            }
            self.pair(table, depth)?;
            self.end_of_line()?;
        }
    }

    fn pair(&mut self, table: &mut TomlTable<'a>, depth: usize) -> Result<()> {
        let (path, key) = self.key(depth)?;
        self.expect(TokenKind::Equals, "`=`")?;
        self.take(TokenKind::Whitespace);
        let (value, place) = (self.value(depth + path.len() + 1)?, key.1);
        let (_, is_new) =
            table.descend(path, Defined::DottedKey, self.text)?.entry(key, || Item::Value(value));
        if is_new { Ok(()) } else { Err(duplicate(self.text, place)) }
    }

    fn value(&mut self, depth: usize) -> Result<Node<'a>> {
        let start = self.span;
        if depth > NESTING {
            return Err(self.text.blame(self.place(start), too_deep()));
        }
        let kind = if self.take(TokenKind::LeftSquareBracket) {
            let first = self.items.len();
            let item = |parser: &mut Self| parser.value(depth + 1).map(|item| parser.items.push(item));
            self.sequence(TokenKind::RightSquareBracket, "`,` or `]`", item)?;
            Kind::List(self.items.drain(first..).collect())
        } else if self.take(TokenKind::LeftCurlyBracket) {
            let mut table = TomlTable::new("", Defined::Header);
            self.sequence(TokenKind::RightCurlyBracket, "`,` or `}`", |parser| {
                parser.pair(&mut table, depth)
            })?;
            table.into_node().kind
        } else {
            self.scalar()?
        };
        Ok(Node { place: self.place(self.since(start)), kind })
    }

    fn sequence(
        &mut self,
        close: TokenKind,
        wanted: &str,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        loop {
            self.skip_blank_lines();
            if self.take(close) {
                return Ok(());
            }
            item(self)?;
            self.skip_blank_lines();
            if !self.take(TokenKind::Comma) {
                return self.expect(close, wanted);
            }
        }
    }

    fn scalar(&mut self) -> Result<Kind<'a>> {
        let (start, encoding) = (self.span, self.kind.encoding());
        if encoding.is_none() && self.kind != TokenKind::Atom {
            return Err(self.expected("a value"));
        }
        self.advance();
        // The lexer breaks a decimal number at its point.
        while encoding.is_none() && (self.take(TokenKind::Dot) || self.take(TokenKind::Atom)) {}
        let span = self.since(start);
        let (place, mut decoded, mut fault) = (self.place(span), Cow::Borrowed(""), None);
        let kind = Raw::new_unchecked(place, encoding, span).decode_scalar(&mut decoded, &mut fault);
        self.check(fault, place)?;
        Ok(match kind {
            ScalarKind::String => Kind::String(decoded),
            ScalarKind::Boolean(truth) => Kind::Bool(truth),
            ScalarKind::Float => Kind::Decimal,
            ScalarKind::DateTime => Kind::Other,
            ScalarKind::Integer(radix) => {
                let number = i64::from_str_radix(&decoded, radix.value());
                Kind::Integer(number.map_err(|_| self.text.blame(place, super::integer_too_large()))?)
            }
        })
    }
}
