//! `reifiedBy`, `hreifiedFrom` and `hreifiedTo`, which tie a constraint to a variable over 0 and 1.

use super::{Reader, terms::Cursor};
use crate::{
    constraints::Statement,
    error::Result,
    model::{Expr, Link, Relation},
    read::xcsp::xml::Element,
};
use std::sync::Arc;

pub(super) const REIFYING: [&str; 3] = ["reifiedBy", "hreifiedFrom", "hreifiedTo"];

pub(super) struct Reification {
    attribute: &'static str,
    term: Expr,
}

impl<'r> Reader<'r, '_> {
    pub(super) fn read_switch(&mut self, element: Element<'r>) -> Result<Option<Reification>> {
        let mut given = REIFYING.into_iter().filter_map(|name| Some((name, element.attribute(name)?)));
        let Some((attribute, text)) = given.next() else { return Ok(None) };
        if let Some((other, _)) = given.next() {
            return Err(element.error(format!("`{other}` cannot stand beside `{attribute}`")));
        }
        self.reread(text)?;
        self.draft.start_list();
        let mut cursor = Cursor::new(element, text);
        let term = self.term(&mut cursor, 0)?;
        cursor.expect_end()?;
        match self.draft.bounds(&term) {
            Some((0.., ..=1)) => Ok(Some(Reification { attribute, term })),
            _ => Err(element.error(format!("`{attribute}` needs a variable over 0 and 1"))),
        }
    }
}

impl Reification {
    /// `scope` is that of `body`, and gains the switch.
    pub fn apply(&self, body: Arc<Relation>, scope: &mut Vec<u32>) -> Arc<Relation> {
        let (arity, (term, variables)) = (scope.len(), self.term.abstracted());
        scope.extend(variables);
        let link = if self.attribute == "reifiedBy" { Link::Iff } else { Link::When };
        let mut whole =
            Relation::conditional(body, arity, link, &term.renumbered(&mut |place| place + arity as u32));
        if let (Relation::Conditional(sides), "hreifiedTo") = (&mut whole, self.attribute) {
            std::mem::swap(&mut sides.condition, &mut sides.body);
        }
        Arc::new(whole)
    }
}
