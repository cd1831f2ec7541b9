//! Gathers a bundle's parts, with each domain and each relation stored once.

use crate::{
    automata::Interner,
    bundle::{Bundle, Flaw, Numeral, Parts, Stored},
    core::{Domain, Encoded, Id},
    error::{Error, Result},
    plan::{Numbering, Units},
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Assembly {
    /// Without its domains and relations until `finish`.
    pub parts: Parts,
    domains: Numbering<Domain>,
    relations: Interner<(Arc<Encoded>, Option<u32>)>,
    names: Vec<String>,
    /// The relation of each unit taken so far.
    taken: FxHashMap<usize, Id<Stored>>,
}

impl Assembly {
    pub fn domain(&mut self, domain: &Arc<Domain>) -> Id<Domain> {
        Id::new(self.domains.number(domain))
    }

    pub fn relation(
        &mut self,
        relation: Arc<Encoded>,
        states: Option<u32>,
        name: impl FnOnce() -> String,
    ) -> Id<Stored> {
        let (index, new) = self.relations.insert_full((relation, states));
        self.names.extend(new.then(name));
        Id::new(index)
    }

    /// Takes an encoded unit's relation out of `units`, which must be the same on every call.
    pub fn unit(&mut self, units: &mut Units, unit: usize, name: impl FnOnce() -> String) -> Id<Stored> {
        if let Some(relation) = units.encoded.remove(&unit) {
            let index = match units.units[unit].ready {
                Some(compiled) => self.relation(relation, compiled.states, || compiled.name.clone()),
                None => self.relation(relation, units.bound(unit).states(), name),
            };
            self.taken.insert(unit, index);
        }
        self.taken[&unit]
    }

    fn all_domains(&self) -> Vec<Domain> {
        self.domains.distinct.iter().map(|domain| (**domain).clone()).collect()
    }

    /// What decides the layout.
    pub fn outline(&self, numerals: Vec<Numeral>) -> Parts {
        Parts {
            domains: self.all_domains(),
            variables: self.parts.variables.clone(),
            numerals,
            ..Parts::default()
        }
    }

    pub fn finish(mut self) -> Result<Bundle> {
        self.parts.domains = self.all_domains();
        let stored = |((relation, states), name)| Stored { name, states, relation };
        self.parts.relations = self.relations.into_iter().zip(self.names).map(stored).collect();
        Ok(Bundle::validate(self.parts)?)
    }
}

impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Error {
        match flaw {
            Flaw::TooLarge => {
                Error::limit("the model expands to more clauses or variables than the runtime can address")
                    .with_help(
                        "narrow its ranges, or give large tables that are posted often the encoding `str`",
                    )
            }
            Flaw::Malformed(cause) => Error::input(format!("the bundle would be malformed: {cause}"))
                .with_help("this is a fault in gacc; please report it"),
        }
    }
}
