//! One entry of `constraints`: its scopes, and the reader of its relation.

use super::{
    automaton, cnf,
    condition::{self, LINKS},
    expr, kinds,
    library::{self, Libraries},
    regex,
    rows::{self, TableKeys},
    tree::{Field, Record},
};
use crate::{
    constraints::KINDS,
    core::{Domain, Encoding},
    error::{Error, Result},
    model::{Constraint, Relation},
    read::{Draft, Text, arrays::Arrays, counted, table::Notation, text::quoted, values::Vocabulary},
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Reads the value of a relation's key. It may fill in a scope that the constraint leaves out.
type RelationReader = fn(&mut Context, Field, &mut Scopes) -> Result<Arc<Relation>>;

const RELATIONS: [(&str, RelationReader); 7] = [
    ("allowed", |context, field, scopes| rows::read(context, field, scopes, false)),
    ("forbidden", |context, field, scopes| rows::read(context, field, scopes, true)),
    ("automaton", automaton::read),
    ("regex", regex::read),
    ("expr", expr::read),
    ("cnf", cnf::read),
    ("relation", library::read),
];

/// The keys of which a constraint has exactly one.
fn relation_keys() -> impl Iterator<Item = &'static str> {
    RELATIONS.iter().map(|(key, _)| *key).chain(KINDS.iter().map(|kind| kind.name))
}

/// The lists of variables on which a relation is posted.
pub(super) struct Scopes<'a> {
    /// The constraint, or its `scope` or `scopes`.
    pub field: Field<'a>,
    /// None is empty.
    pub lists: Vec<Vec<u32>>,
}

impl Scopes<'_> {
    /// The length of every scope.
    pub fn arity(&self) -> Result<usize> {
        let missing = || self.field.error("the constraint has no `scope`").with_help("list its variables");
        self.lists.first().map(Vec::len).ok_or_else(missing)
    }

    /// `what` completes "but ...", up to a number of `noun`s.
    pub fn require_arity(&self, arity: usize, what: &str, noun: &str) -> Result<()> {
        match self.arity()? {
            found if found == arity => Ok(()),
            found => {
                let message = format!(
                    "the scope has {}, but {what} {}",
                    counted(found, "variable"),
                    counted(arity, noun)
                );
                Err(self.field.error(message).with_help(format!("give one variable for each {noun}")))
            }
        }
    }

    /// The values that any variable can take.
    pub fn vocabulary(&self, draft: &Draft) -> Vocabulary {
        Vocabulary::new(self.lists.iter().flatten().map(|&variable| draft.domain_of(variable)))
    }

    /// The values that can stand at one position.
    pub fn vocabulary_at(&self, position: usize, draft: &Draft) -> Vocabulary {
        Vocabulary::new(self.lists.iter().map(|scope| draft.domain_of(scope[position])))
    }
}

/// Everything on which a relation that is read from a file depends.
#[derive(PartialEq, Eq, Hash)]
struct FileUse {
    key: &'static str,
    path: String,
    table: TableKeys,
    scopes: usize,
    /// Of all scopes, end to end. The draft keeps each distinct domain alive at one address.
    domains: Vec<*const Domain>,
}

/// What the constraints of one model file share.
pub(super) struct Context<'d, 'a> {
    pub draft: &'d mut Draft<'a>,
    pub arrays: Arrays,
    pub libraries: Libraries,
    /// For the tables whose constraints do not say how they are written.
    notation: Notation,
    /// Of the constraint that is being read.
    pub table: TableKeys,
    files: FxHashMap<FileUse, Arc<Relation>>,
    keys: Vec<&'static str>,
}

impl<'d, 'a> Context<'d, 'a> {
    pub fn new(
        arrays: Arrays,
        libraries: Libraries,
        notation: Notation,
        draft: &'d mut Draft<'a>,
    ) -> Context<'d, 'a> {
        let keys = [
            &["name", "scope", "scopes", "encoding"][..],
            &LINKS.map(|(key, _)| key),
            &Vec::from_iter(relation_keys()),
            &TableKeys::NAMES,
        ]
        .concat();
        Context {
            draft,
            arrays,
            libraries,
            notation,
            table: TableKeys::default(),
            files: FxHashMap::default(),
            keys,
        }
    }

    pub fn post(&mut self, field: Field) -> Result<()> {
        let record = field.record("a constraint, as a table", &self.keys)?;
        let name = record.get("name").map(|name| name.value()).transpose()?;
        let source = field.text.source(name.map(|name| name.to_string()), field.node.place);
        let encoding = record.get("encoding").map(encoding).transpose()?;
        let keys = Vec::from_iter(relation_keys());
        let (kind, value) = record.at_most_one(&keys)?.ok_or_else(|| {
            Error::input("the constraint has no relation")
                .with_help(format!("give it one of {}", keys.join(", ")))
        })?;
        let names_a_table = matches!(keys[kind], "allowed" | "forbidden") && value.as_string().is_some();
        self.table = TableKeys::read(&record, names_a_table, &self.notation)?;
        let condition = record.at_most_one(&LINKS.map(|(key, _)| key))?;
        let Scopes { field: scopes_field, lists } = self.scopes(&record)?;
        if keys[kind] == "expr" && lists.iter().any(|scope| scope.len() != lists[0].len()) {
            let error = scopes_field.error("the scopes of an expression differ in length");
            return Err(error.with_help("give each the same number of variables"));
        }
        // A relation is read once for all the scopes of one length. What a global one comes to depends on each.
        for lists in runs(lists, |first, scope| kind < RELATIONS.len() && first.len() == scope.len()) {
            let mut scopes = Scopes { field: scopes_field, lists };
            let mut relation = self.relation(kind, value, &mut scopes).map_err(|error| value.blame(error))?;
            if let Some((link, field)) = condition {
                let conditional = condition::read(self, field, &mut scopes, relation, LINKS[link].1);
                relation = conditional.map_err(|error| field.blame(error))?;
            }
            for scope in scopes.lists {
                let (source, relation) = (source.clone(), relation.clone());
                self.draft.post_constraint(Constraint { source, scope, relation, encoding })?;
            }
        }
        Ok(())
    }

    /// `kind` is a place among the `relation_keys`.
    fn relation(&mut self, kind: usize, field: Field, scopes: &mut Scopes) -> Result<Arc<Relation>> {
        match RELATIONS.get(kind) {
            Some((_, read)) => read(self, field, scopes),
            None => kinds::read(&KINDS[kind - RELATIONS.len()], self, field, scopes),
        }
    }

    fn scopes<'f>(&mut self, record: &Record<'f>) -> Result<Scopes<'f>> {
        Ok(match record.at_most_one(&["scope", "scopes"])? {
            None => Scopes { field: record.field, lists: Vec::new() },
            Some((0, field)) => Scopes { field, lists: vec![self.scope(field)?] },
            Some((_, field)) => {
                let lists: Vec<_> =
                    field.list("a list of scopes")?.map(|scope| self.scope(scope)).collect::<Result<_>>()?;
                if lists.is_empty() {
                    return Err(field.error("`scopes` is empty").with_help("list at least one scope"));
                }
                Scopes { field, lists }
            }
        })
    }

    fn scope(&mut self, field: Field) -> Result<Vec<u32>> {
        let mut scope = Vec::new();
        for item in field.one_or_many() {
            let reference = item.string("a variable's name or a slice, in quotes")?;
            scope.extend(self.select(reference).map_err(|error| item.blame(error))?);
        }
        if scope.is_empty() {
            return Err(field.error("the scope is empty").with_help("list at least one variable"));
        }
        Ok(scope)
    }

    /// The variables that a name or a slice stands for.
    pub fn select(&mut self, reference: &str) -> Result<Vec<u32>> {
        match self.arrays.select(reference, self.draft)? {
            Some(selection) => Ok(selection.variables),
            None => Err(self.arrays.unknown(reference, self.draft, Vec::new())),
        }
    }

    /// The relation in the file that `field` names, read once for all scopes with the same domains.
    pub fn relation_in_file<'f>(
        &mut self,
        key: &'static str,
        field: Field,
        scopes: &mut Scopes<'f>,
        read: impl FnOnce(&mut Self, &Text, &mut Scopes<'f>) -> Result<Relation>,
    ) -> Result<Arc<Relation>> {
        let path = field.string("the path of a file")?;
        let domains =
            scopes.lists.iter().flatten().map(|&variable| Arc::as_ptr(self.draft.domain_of(variable)));
        let file_use = FileUse {
            key,
            path: path.into(),
            table: self.table.clone(),
            scopes: scopes.lists.len(),
            domains: domains.collect(),
        };
        if let Some(relation) = self.files.get(&file_use).filter(|_| !scopes.lists.is_empty()) {
            return Ok(relation.clone());
        }
        let text = Text::of_sheets(self.draft.open(&field.text.sibling(path))?, &self.table.sheet)?.remove(0);
        self.draft.warn_all(text.assumptions());
        let relation = Arc::new(read(self, &text, scopes).map_err(|error| text.blame_file(error))?);
        self.files.insert(file_use, relation.clone());
        Ok(relation)
    }
}

/// Runs of scopes that are alike, in order; one empty run if there is no scope.
fn runs(lists: Vec<Vec<u32>>, are_alike: impl Fn(&[u32], &[u32]) -> bool) -> Vec<Vec<Vec<u32>>> {
    let mut runs = vec![Vec::<Vec<u32>>::new()];
    for scope in lists {
        match runs.last_mut() {
            Some(run) if run.first().is_none_or(|first| are_alike(first, &scope)) => run.push(scope),
            _ => runs.push(vec![scope]),
        }
    }
    runs
}

fn encoding(field: Field) -> Result<Option<Encoding>> {
    let name = field.string("the name of an encoding")?;
    let found = Encoding::SELECTABLE.iter().copied().find(|encoding| encoding.name() == name);
    if found.is_some() || name == "auto" {
        return Ok(found);
    }
    let names: Vec<_> =
        ["auto"].into_iter().chain(Encoding::SELECTABLE.iter().map(|encoding| encoding.name())).collect();
    let error = field.error(format!("there is no encoding {}", quoted(name)));
    Err(error.with_help(format!("the encodings are {}", names.join(", "))).suggesting(name, names))
}
