//! The words of a constraint: integers, symbols, variables, slices, parameters and expressions.

use super::{Reader, arguments::Actual};
use crate::{
    constraints::Statement,
    core::Value,
    error::{Error, Result},
    limits::NESTING,
    model::{Expr, Scalar},
    read::{
        draft::range_size,
        text::quoted,
        too_deep,
        xcsp::{tuples, xml::Element},
    },
};

/// What is left of an element's content.
pub(super) struct Cursor<'c> {
    pub element: Element<'c>,
    rest: &'c str,
    /// Whether a slice has left out cells without a domain.
    pub skipped_cells: bool,
    /// The shape of the last slice.
    pub extents: Vec<usize>,
}

impl<'c> Cursor<'c> {
    pub fn new(element: Element<'c>, content: &'c str) -> Cursor<'c> {
        Cursor { element, rest: content, skipped_cells: false, extents: Vec::new() }
    }

    pub fn peek(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_start();
        self.rest.bytes().next()
    }

    pub fn take(&mut self, symbol: u8) -> bool {
        let found = self.peek() == Some(symbol);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    /// Takes `name(`, if that comes next.
    fn take_call(&mut self, name: &str) -> bool {
        self.peek();
        let after =
            self.rest.split_at_checked(name.len()).filter(|(start, _)| start.eq_ignore_ascii_case(name));
        let inside = after.and_then(|(_, after)| after.trim_start().strip_prefix('('));
        inside.map(|inside| self.rest = inside).is_some()
    }

    pub fn expect(&mut self, symbol: u8) -> Result<()> {
        if self.take(symbol) { Ok(()) } else { Err(self.expected(&format!("`{}`", char::from(symbol)))) }
    }

    pub fn expect_end(&mut self) -> Result<()> {
        self.peek().map_or(Ok(()), |_| Err(self.expected("nothing more")))
    }

    fn expected(&self, what: &str) -> Error {
        let next = &self.rest[..self.rest.chars().next().map_or(0, char::len_utf8)];
        let found =
            if next.is_empty() { format!("the end of <{}>", self.element.name()) } else { quoted(next) };
        self.element.blame_part(next, Error::input(format!("expected {what}, found {found}")))
    }

    /// The next word, without taking it; empty before a bracket or a comma.
    pub fn peek_word(&mut self) -> &'c str {
        self.peek();
        let ends = |byte: u8| byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b'{' | b'}' | b',');
        &self.rest[..self.rest.bytes().position(ends).unwrap_or(self.rest.len())]
    }

    pub fn word(&mut self) -> Result<&'c str> {
        let word = self.peek_word();
        self.rest = &self.rest[word.len()..];
        if word.is_empty() { Err(self.expected("a variable or a value")) } else { Ok(word) }
    }
}

/// Reads a form that only some places allow, such as a range, if it comes next. Says whether it did.
pub(super) type TermForm<R, T> = fn(&mut R, &mut Cursor, usize, &mut Vec<T>) -> Result<bool>;

impl Reader<'_, '_> {
    /// Appends what the next word or expression stands for: terms, or whatever `form` reads.
    pub(super) fn item<T: From<Expr>>(
        &mut self,
        cursor: &mut Cursor,
        depth: usize,
        form: TermForm<Self, T>,
        items: &mut Vec<T>,
    ) -> Result<()> {
        let start = cursor.peek_word();
        let mut read = || {
            if depth > NESTING {
                return Err(too_deep());
            }
            if form(self, cursor, depth, items)? {
                return Ok(());
            }
            let word = cursor.word()?;
            if cursor.take(b'(') {
                self.draft.hold(1)?;
                self.call(word, cursor, depth).map(|call| items.push(call.into()))
            } else if let Some(parameter) = word.strip_prefix('%') {
                self.parameter(parameter, cursor, form, items)
            } else {
                self.word(word, cursor, items)
            }
        };
        read().map_err(|error| cursor.element.blame_part(start, error))
    }

    /// Reads each argument as if it stood in its parameter's place.
    fn parameter<T: From<Expr>>(
        &mut self,
        parameter: &str,
        cursor: &mut Cursor,
        form: TermForm<Self, T>,
        items: &mut Vec<T>,
    ) -> Result<()> {
        let arguments = self.arguments.clone();
        cursor.skipped_cells |= arguments.skipped_cells;
        for argument in arguments.select(parameter)? {
            match argument {
                Actual::Term(term) => items.push(self.draft.copy(term)?.into()),
                Actual::Text(place) => {
                    let text = &arguments.content[place.clone()];
                    self.reread(text)?;
                    let mut inner = Cursor::new(cursor.element, text);
                    self.item(&mut inner, 0, form, items)?;
                    inner.expect_end()?;
                    cursor.skipped_cells |= inner.skipped_cells;
                }
            }
        }
        Ok(())
    }

    /// As `item`, where exactly one is needed.
    pub(super) fn single<T: From<Expr>>(
        &mut self,
        cursor: &mut Cursor,
        depth: usize,
        form: TermForm<Self, T>,
    ) -> Result<T> {
        let (word, mut items) = (cursor.peek_word(), Vec::new());
        self.item(cursor, depth, form, &mut items)?;
        if items.len() == 1 {
            return Ok(items.remove(0));
        }
        let message = format!("{} stands for {} terms, where one is needed", quoted(word), items.len());
        Err(cursor.element.blame_part(word, Error::input(message)))
    }

    pub(super) fn term(&mut self, cursor: &mut Cursor, depth: usize) -> Result<Expr> {
        self.single(cursor, depth, Self::only_terms)
    }

    /// The items up to `close`, between commas.
    pub(super) fn items_until(
        &mut self,
        close: u8,
        cursor: &mut Cursor,
        depth: usize,
        form: TermForm<Self, Expr>,
    ) -> Result<Vec<Expr>> {
        let mut terms = Vec::new();
        if cursor.take(close) {
            return Ok(terms);
        }
        loop {
            self.item(cursor, depth, form, &mut terms)?;
            if !cursor.take(b',') {
                terms.shrink_to_fit();
                return cursor.expect(close).map(|()| terms);
            }
        }
    }

    /// The `TermForm` of operands, which are nothing but terms.
    pub(super) fn only_terms(&mut self, _: &mut Cursor, _: usize, _: &mut Vec<Expr>) -> Result<bool> {
        Ok(false)
    }

    /// The `TermForm` of lists, where a range or a set stands for its values.
    pub(super) fn values<T: From<Expr>>(
        &mut self,
        cursor: &mut Cursor,
        depth: usize,
        items: &mut Vec<T>,
    ) -> Result<bool> {
        let word = cursor.peek_word();
        if word.starts_with(|first| matches!(first, '0'..='9' | '-' | '+')) && word.contains("..") {
            let (low, high) = tuples::range(cursor.word()?)?;
            self.draft.grow(range_size(low, high).try_into().unwrap_or(usize::MAX))?;
            items.extend((low..=high).map(|value| Expr::int(value).into()));
            return Ok(true);
        }
        Ok(self.set(cursor, depth)?.map(|set| items.extend(set.into_iter().map(T::from))).is_some())
    }

    /// The members of `{1,2}` or `set(1,2)`, if that comes next.
    pub(super) fn set(&mut self, cursor: &mut Cursor, depth: usize) -> Result<Option<Vec<Expr>>> {
        let close = if cursor.take(b'{') {
            b'}'
        } else if cursor.take_call("set") {
            b')'
        } else {
            return Ok(None);
        };
        self.items_until(close, cursor, depth + 1, Self::values).map(Some)
    }

    /// The ends of a range such as `1..5` or `%0..%1`, if that is the next word.
    pub(super) fn range(&mut self, cursor: &mut Cursor) -> Result<Option<(Expr, Expr)>> {
        let word = cursor.peek_word();
        let is_end = |end: &str| end.strip_prefix('%').unwrap_or(end).parse::<i64>().is_ok();
        let Some((low, high)) = word.split_once("..").filter(|(low, high)| is_end(low) && is_end(high))
        else {
            return Ok(None);
        };
        cursor.word()?;
        let mut end = |end| self.term(&mut Cursor::new(cursor.element, end), 0);
        Ok(Some((end(low)?, end(high)?)))
    }

    fn word<T: From<Expr>>(&mut self, word: &str, cursor: &mut Cursor, items: &mut Vec<T>) -> Result<()> {
        let mut count = 1;
        let term = if let Ok(number) = word.parse() {
            Expr::int(number)
        } else if let Some(variable) = self.draft.variable(word) {
            Expr::Position(variable)
        } else if self.names.symbols.contains(word) {
            Expr::Const(Scalar::from(&Value::from_text(word)))
        } else if let Some(selection) = self.names.arrays.select(word, self.draft)? {
            self.draft.hold(selection.variables.len())?;
            items.extend(selection.variables.into_iter().map(|variable| Expr::Position(variable).into()));
            cursor.skipped_cells |= selection.has_gaps;
            cursor.extents = selection.extents;
            return Ok(());
        } else if tuples::is_symbol(word) {
            let symbols = self.names.symbols.iter().map(String::as_str).collect();
            return Err(self.names.arrays.unknown(word, self.draft, symbols));
        } else if let Some((value, repeats)) = repetition(word) {
            count = repeats;
            self.draft.expand(count)?;
            Expr::int(tuples::integer(value)?)
        } else {
            tuples::range(word)?;
            let error = Error::input(format!("{} is a range, where a value is needed", quoted(word)));
            return Err(error.with_help("test for a range with `in`"));
        };
        self.draft.hold(count)?;
        items.extend(std::iter::repeat_n(term, count).map(T::from));
        Ok(())
    }
}

/// `3x5` is the value 3, five times.
pub(super) fn repetition(word: &str) -> Option<(&str, usize)> {
    let (value, count) = word.split_once('x').filter(|_| !tuples::is_symbol(word))?;
    Some((value, count.parse().ok()?))
}
