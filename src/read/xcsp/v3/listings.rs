//! Tuples and transitions, which are parsed once however often their template is used.

use super::{Reader, arguments::no_variable_in};
use crate::{
    constraints::Statement,
    core::{Domain, Value},
    error::Result,
    model::Relation,
    read::xcsp::{tuples::charge, xml::Element},
};
use roxmltree::NodeId;
use std::sync::Arc;

/// All that a listing's relation depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Use {
    /// The listing itself, not what it is an alias of, since the alias may be of the other kind.
    listing: NodeId,
    variant: Variant,
    /// The scope's domains, if they matter.
    domains: Vec<*const Domain>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Variant {
    /// Of a table.
    Arity(usize),
    /// An automaton's `<start>` and `<final>`, where they have parameters.
    Ends(Vec<String>),
}

pub(super) struct Listed {
    pub relation: Relation,
    /// Whether ranges or other restrictions were written out, as values of the scope's domains.
    pub depends_on_domains: bool,
}

impl<'r> Reader<'r, '_> {
    /// States the relation that `read` makes of a listing's text and the domains of `scope`.
    pub(super) fn state_listed(
        &mut self,
        listing: Element<'r>,
        variant: Variant,
        scope: Vec<u32>,
        read: impl FnOnce(&mut Self, &str, &[Arc<Domain>]) -> Result<Listed>,
    ) -> Result<()> {
        let general = Use { listing: listing.id(), variant, domains: Vec::new() };
        let specific = |reader: &Self| {
            let domains = scope.iter().map(|&variable| Arc::as_ptr(reader.draft.domain_of(variable)));
            Use { domains: domains.collect(), ..general.clone() }
        };
        if let Some(known) = self.parsed.get(&general).or_else(|| self.parsed.get(&specific(self))) {
            self.draft.state_on(scope, known.clone());
            return Ok(());
        }
        let mut content = self.aliased(listing)?.content()?;
        let has_parameters = content.contains('%');
        if has_parameters {
            content = self.filled_in(listing, content)?;
        }
        charge(&content, self.draft)?;
        let domains: Vec<_> = scope.iter().map(|&variable| self.draft.domain_of(variable).clone()).collect();
        let Listed { relation, depends_on_domains } = read(self, &content, &domains)?;
        if has_parameters {
            self.refuse_variables(&relation, listing)?;
            self.draft.state(scope, relation);
            return Ok(());
        }
        let (key, relation) = (if depends_on_domains { specific(self) } else { general }, Arc::new(relation));
        self.parsed.insert(key, relation.clone());
        self.draft.state_on(scope, relation);
        Ok(())
    }

    /// A variable that is given for a value would pass for a symbol, and never match.
    fn refuse_variables(&self, relation: &Relation, listing: Element) -> Result<()> {
        let values = match relation {
            Relation::Table(table) => &table.values[..],
            Relation::Automaton(automaton) => &automaton.alphabet,
            _ => &[],
        };
        let is_variable = |value: &Value| matches!(value, Value::Name(name) if self.draft.variable(name).is_some() && !self.names.symbols.contains(name.as_str()));
        if values.iter().any(is_variable) { Err(no_variable_in(listing)) } else { Ok(()) }
    }
}
