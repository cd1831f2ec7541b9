//! `<condition>` and `<operator>`: how a computed term is compared.

use super::{Reader, terms::Cursor};
use crate::{
    constraints::{Condition, Relop, Statement},
    error::{Error, Result},
    model::Op,
    read::{text::quoted, xcsp::xml::Element},
};

impl<'r> Reader<'r, '_> {
    pub(super) fn condition(&mut self, element: Element<'r>) -> Result<Condition> {
        self.parse(element, |reader, cursor| {
            if cursor.peek() == Some(b'%') {
                return reader.single(cursor, 0, Self::conditions);
            }
            cursor.expect(b'(')?;
            reader.operator_and_operand(cursor, 0)
        })
    }

    /// The `TermForm` of places that take a value, or else a range, a set or a condition in brackets.
    pub(super) fn conditions(
        &mut self,
        cursor: &mut Cursor,
        depth: usize,
        items: &mut Vec<Condition>,
    ) -> Result<bool> {
        items.push(if let Some((low, high)) = self.range(cursor)? {
            Condition::Range(low, high)
        } else if let Some(values) = self.set(cursor, depth)? {
            Condition::Set(values)
        } else if cursor.take(b'(') {
            self.operator_and_operand(cursor, depth + 1)?
        } else {
            return Ok(false);
        });
        self.draft.hold(1).map(|()| true)
    }

    /// `(le,3)`, from after its opening bracket.
    fn operator_and_operand(&mut self, cursor: &mut Cursor, depth: usize) -> Result<Condition> {
        let word = cursor.word()?;
        let operator = self.filled_in(cursor.element, word.into())?;
        cursor.expect(b',')?;
        let condition = if let Some(comparison) = Relop::named(&operator) {
            Condition::Compare(comparison, self.term(cursor, depth)?)
        } else if operator.eq_ignore_ascii_case("in") {
            self.membership(cursor, depth)?
        } else if operator.eq_ignore_ascii_case("notin") {
            Condition::Not(Box::new(self.membership(cursor, depth)?))
        } else {
            let error = no_operator(&operator, "lt, le, ge, gt, eq, ne, in or notin");
            return Err(cursor.element.blame_part(word, error));
        };
        cursor.expect(b')').map(|()| condition)
    }

    /// `1..5`, `{1,2}` or `set(1,2)`.
    pub(super) fn membership(&mut self, cursor: &mut Cursor, depth: usize) -> Result<Condition> {
        let start = cursor.peek_word();
        match self.single(cursor, depth, Self::conditions)? {
            set @ (Condition::Range(..) | Condition::Set(_)) => Ok(set),
            Condition::Compare(..) | Condition::Not(_) => {
                let error =
                    Error::input("expected a set").with_help("a set is `1..5`, `{1,2}` or `set(1,2)`");
                Err(cursor.element.blame_part(start, error))
            }
        }
    }

    /// The `<operator>` of `ordered` or `lex`.
    pub(super) fn order(&mut self, constraint: Element<'r>) -> Result<Relop> {
        let element = constraint.require("operator")?;
        let content = self.words(element)?;
        let name = content.trim();
        let order = Relop::named(name).filter(|order| matches!(order.op, Op::Lt | Op::Le));
        order.ok_or_else(|| element.blame_part(name, no_operator(name, "lt, le, ge or gt")))
    }
}

fn no_operator(found: &str, known: &str) -> Error {
    Error::input(format!("expected an operator, found {}", quoted(found)))
        .with_help(format!("it can be {known}"))
}
