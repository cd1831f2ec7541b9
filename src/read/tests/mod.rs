//! Each test reads a small input and compares what it means with an answer worked out apart.

mod dimacs;
mod dot;
mod expr;
mod files;
mod flatzinc;
mod foreign;
mod matrix;
mod model_file;
mod mutation;
mod notation;
mod pla;
mod spreadsheet;
mod table;
mod xcsp;

use super::ReadOptions;
use crate::{Error, ErrorKind, Model, Value};
use std::{fs, path::PathBuf};

fn read(name: &str, content: &str) -> Model {
    read_with(name, content, &ReadOptions::default())
}

#[track_caller]
fn read_with(name: &str, content: &str, options: &ReadOptions) -> Model {
    Model::parse(name, content.as_bytes(), options).unwrap_or_else(|error| panic!("{error}\nin\n{content}"))
}

#[track_caller]
fn refusal(name: &str, content: &str) -> Error {
    match Model::parse(name, content.as_bytes(), &ReadOptions { length: Some(2), ..Default::default() }) {
        Ok(_) => panic!("accepted:\n{content}"),
        Err(error) => error,
    }
}

#[track_caller]
fn assert_refused(name: &str, content: &str, line: u32, wanted: &str) {
    let error = refusal(name, content);
    assert!(error.to_string().contains(wanted), "no {wanted:?} in:\n{error}");
    assert_eq!(
        (error.kind(), error.file(), error.line()),
        (ErrorKind::Input, Some(name), Some(line)),
        "{error}"
    );
}

#[track_caller]
fn assert_limit(name: &str, content: &str) {
    let error = refusal(name, content);
    assert_eq!((error.kind(), error.file()), (ErrorKind::Limit, Some(name)), "{error}");
}

#[track_caller]
fn assert_warns(model: &Model, wanted: &str) {
    assert!(matches!(model.warnings(), [only] if only.contains(wanted)), "{:#?}", model.warnings());
}

/// Such as `x: 0 1; y: a b`.
fn domains(model: &Model) -> String {
    let variables =
        model.variables.iter().map(|(name, domain)| format!("{name}: {}", spaced(domain.values())));
    variables.collect::<Vec<_>>().join("; ")
}

fn spaced(values: &[Value]) -> String {
    values.iter().map(Value::to_string).collect::<Vec<_>>().join(" ")
}

/// Every tuple over the declared variables, in order, and whether it is a solution.
fn tuples(model: &Model) -> Vec<(Vec<Value>, bool)> {
    let mut all = vec![Vec::new()];
    for domain in model.variables.values() {
        let longer = |start: &Vec<u32>| {
            (0..domain.size()).map(|index| [&start[..], &[index]].concat()).collect::<Vec<_>>()
        };
        all = all.iter().flat_map(longer).collect();
    }
    let judge = |indices: Vec<u32>| {
        let holds = model.constraints.iter().all(|constraint| {
            let (domains, indices): (Vec<_>, Vec<_>) = constraint
                .scope
                .iter()
                .map(|&variable| (&**model.domain(variable), indices[variable as usize]))
                .unzip();
            constraint.relation.allows_in(&domains, &indices).unwrap()
        });
        let values = model
            .variables
            .values()
            .zip(indices)
            .map(|(domain, index)| domain.values()[index as usize].clone());
        (values.collect(), holds)
    };
    all.into_iter().map(judge).collect()
}

fn solutions(model: &Model) -> Vec<String> {
    tuples(model).iter().filter(|(_, holds)| *holds).map(|(values, _)| spaced(values)).collect()
}

/// Checks a model over integers against a predicate, on every tuple.
#[track_caller]
fn assert_means(model: &Model, what: &str, predicate: impl Fn(&[i64]) -> bool) {
    for (values, holds) in tuples(model) {
        let numbers: Vec<i64> = values.iter().map(|value| value.as_int().unwrap()).collect();
        assert_eq!(holds, predicate(&numbers), "{what} on {numbers:?}");
    }
}

/// Files in a temporary folder.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| fs::write(folder.path(name), content).unwrap());
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, names: &[&str]) -> Result<Model, Error> {
        Model::read(&names.iter().map(|name| self.path(name)).collect::<Vec<_>>(), &ReadOptions::default())
    }
}
