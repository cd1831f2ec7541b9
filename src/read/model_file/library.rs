//! `use` and `relation`: relations that were compiled earlier.

use super::{
    constraint::{Context, Scopes},
    tree::Field,
};
use crate::{
    bundle::Bundle,
    core::Domain,
    error::{Error, Result},
    model::{Compiled, Relation},
    read::{Draft, text::quoted},
};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::sync::Arc;

struct Offer {
    library: String,
    relation: Arc<Relation>,
}

/// The relations of all libraries under `use`, by name.
#[derive(Default)]
pub(super) struct Libraries {
    offers: IndexMap<String, Offer, FxBuildHasher>,
    /// The domains and columns, by address, that have been compared.
    compared: FxHashSet<(*const Domain, *const Domain)>,
}

impl Libraries {
    pub fn open(paths: Option<Field>, draft: &mut Draft) -> Result<Libraries> {
        let mut libraries = Libraries::default();
        for field in paths.into_iter().flat_map(Field::one_or_many) {
            let path = field.string("the path of a library")?;
            let file = draft.open(&field.text.sibling(path)).map_err(|error| field.blame(error))?;
            let library = file.is_bundle().then(|| file.to_bundle()).transpose()?.filter(Bundle::is_library);
            let library = library.ok_or_else(|| {
                field
                    .error(format!("{} is not a library", quoted(path)))
                    .with_help("make one with `compile_library`")
            })?;
            libraries.add(path, library).map_err(|error| field.blame(error))?;
        }
        Ok(libraries)
    }

    fn add(&mut self, path: &str, library: Bundle) -> Result<()> {
        let parts = library.parts;
        let domains: Vec<_> = parts.domains.into_iter().map(Arc::new).collect();
        let stored: Vec<_> =
            parts.relations.into_iter().map(|stored| (stored.states, stored.relation)).collect();
        for export in parts.exports {
            let (states, relation) = stored[export.relation.index()].clone();
            let columns: Vec<_> =
                export.columns.iter().map(|&column| domains[column.index()].clone()).collect();
            let compiled = Compiled { name: export.name.clone(), states, columns, relation };
            let relation = Arc::new(Relation::Compiled(compiled));
            let new = || Offer { library: path.into(), relation: relation.clone() };
            let offer = self.offers.entry(export.name.clone()).or_insert_with(new);
            if offer.relation != relation {
                let (first, second, name) = (quoted(&offer.library), quoted(path), quoted(&export.name));
                return Err(Error::input(format!(
                    "{first} and {second} have different relations named {name}"
                ))
                .with_help("rename one of them, or use only one of the libraries"));
            }
        }
        Ok(())
    }
}

pub(super) fn read(context: &mut Context, field: Field, scopes: &mut Scopes) -> Result<Arc<Relation>> {
    let (name, offers) = (field.string("the name of a relation")?, &context.libraries.offers);
    let Offer { relation: offer, .. } = offers.get(name).ok_or_else(|| {
        let help = if offers.is_empty() {
            "list its library under `use`"
        } else {
            "`gacc inspect` lists a library's relations"
        };
        field
            .error(format!("no library has a relation {}", quoted(name)))
            .with_help(help)
            .suggesting(name, offers.keys())
    })?;
    let Relation::Compiled(compiled) = &**offer else { unreachable!("a library offers compiled relations") };
    scopes.require_arity(compiled.columns.len(), "the relation has", "position")?;
    for (position, &variable) in scopes.lists.iter().flat_map(|scope| scope.iter().enumerate()) {
        let pair = (Arc::as_ptr(context.draft.domain_of(variable)), Arc::as_ptr(&compiled.columns[position]));
        if context.libraries.compared.insert(pair) {
            check_column(compiled, position, variable, context.draft)?;
        }
    }
    Ok(offer.clone())
}

/// A compiled relation says nothing of a value that its column lacks.
pub(in crate::read) fn check_column(
    compiled: &Compiled,
    position: usize,
    variable: u32,
    draft: &Draft,
) -> Result<()> {
    let column = &compiled.columns[position];
    let Some(value) = draft.domain_of(variable).value_outside(column) else { return Ok(()) };
    let (variable, value) = (quoted(draft.name(variable)), quoted(&value.to_string()));
    let known: Vec<_> = column.iter().take(12).map(|value| value.to_string()).collect();
    let more = if known.len() < column.size() as usize { ", …" } else { "" };
    let message = format!("{variable} can be {value}, for which {} was not compiled", quoted(&compiled.name));
    let help =
        format!("its position {position} takes {}{more}; narrow the variable's domain", known.join(", "));
    Err(Error::input(message).with_help(help))
}
