//! Expressions, regular expressions and arguments that a program gives as strings, read as in a model file.

use super::{
    condition,
    constraint::{Context, Scopes},
    expr, json, kinds,
    library::Libraries,
    regex,
    tree::{Field, Kind, Node},
};
use crate::{
    error::Result,
    model::{Link, Relation},
    read::{Draft, Text, arrays::Arrays},
};
use std::sync::Arc;

pub(in crate::read) enum Phrase {
    Regex,
    Expression,
    /// The arguments, in JSON, of the kind of constraint with this key.
    Arguments(String),
    /// A condition on this relation.
    Condition(Link, Arc<Relation>),
}

impl Phrase {
    /// The relation that `source` means on `scope`, which gains the variables that it names.
    pub fn read(
        self,
        source: &str,
        scope: &mut Vec<u32>,
        arrays: &mut Arrays,
        draft: &mut Draft,
    ) -> Result<Arc<Relation>> {
        let label = match &self {
            Phrase::Regex => "regex",
            Phrase::Expression => "expression",
            Phrase::Arguments(key) => key,
            Phrase::Condition(..) => "condition",
        };
        let text = Text::in_memory(label, source);
        let node = match self {
            Phrase::Arguments(_) => json::parse(&text)?,
            _ => Node { place: text.content(), kind: Kind::String(text.content().into()) },
        };
        let field = Field { text: &text, node: &node };
        // Without a scope, these find their own.
        let finds_scope = scope.is_empty() && matches!(self, Phrase::Expression | Phrase::Arguments(_));
        let mut scopes = Scopes { field, lists: if finds_scope { vec![] } else { vec![scope.clone()] } };
        let mut context =
            Context::new(std::mem::take(arrays), Libraries::default(), Default::default(), draft);
        let relation = match self {
            Phrase::Regex => regex::read(&mut context, field, &mut scopes),
            Phrase::Expression => expr::read(&mut context, field, &mut scopes),
            Phrase::Arguments(key) => {
                kinds::named(&key).and_then(|kind| kinds::read(kind, &mut context, field, &mut scopes))
            }
            Phrase::Condition(link, body) => condition::read(&mut context, field, &mut scopes, body, link),
        };
        *arrays = context.arrays;
        *scope = scopes.lists.pop().unwrap_or_default();
        relation.map_err(|error| field.blame(error))
    }
}
