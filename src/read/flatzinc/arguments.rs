//! The arguments of one call, each checked as it is asked for.

use super::{
    aliases::Aliases,
    set::IntSet,
    syntax::{Atom, FlatValue},
};
use crate::{
    error::{Error, Result},
    model::Expr,
    read::text::quoted,
};

#[derive(Clone, Copy)]
pub(super) struct CallArguments<'c> {
    pub name: &'c str,
    pub values: &'c [FlatValue],
    pub aliases: &'c Aliases,
    pub domains: &'c [IntSet],
}

impl<'c> CallArguments<'c> {
    /// `what` completes "must be ...".
    pub fn wrong(self, place: usize, what: &str) -> Error {
        Error::input(format!("argument {} of {} must be {what}", place + 1, quoted(self.name)))
    }

    /// All but the last, and the last as a Boolean.
    pub fn split_switch(self) -> Result<(CallArguments<'c>, Atom)> {
        let last = self.values.len().saturating_sub(1);
        Ok((CallArguments { values: &self.values[..last], ..self }, self.boolean(last)?))
    }

    pub fn atom(self, place: usize) -> Result<Atom> {
        match self.values.get(place) {
            Some(&FlatValue::Atom(atom)) => Ok(self.aliases.image(atom)),
            _ => Err(self.wrong(place, "a variable or a number")),
        }
    }

    pub fn term(self, place: usize) -> Result<Expr> {
        self.atom(place).map(Expr::from)
    }

    pub fn number(self, place: usize) -> Result<i64> {
        self.atom(place).ok().and_then(Atom::constant).ok_or_else(|| self.wrong(place, "a constant"))
    }

    fn is_boolean(self, atom: Atom) -> bool {
        match atom {
            Atom::Constant(number) => (0..=1).contains(&number),
            Atom::Variable(variable) => self.domains[variable as usize].runs() == [(0, 1)],
        }
    }

    pub fn boolean(self, place: usize) -> Result<Atom> {
        self.atom(place)
            .ok()
            .filter(|&atom| self.is_boolean(atom))
            .ok_or_else(|| self.wrong(place, "a Boolean"))
    }

    pub fn atoms(self, place: usize) -> Result<Vec<Atom>> {
        match self.values.get(place) {
            Some(FlatValue::Atoms(atoms)) => Ok(atoms.iter().map(|&atom| self.aliases.image(atom)).collect()),
            _ => Err(self.wrong(place, "an array of variables or numbers")),
        }
    }

    pub fn numbers(self, place: usize) -> Result<Vec<i64>> {
        let numbers =
            self.atoms(place).ok().and_then(|atoms| atoms.into_iter().map(Atom::constant).collect());
        numbers.ok_or_else(|| self.wrong(place, "an array of constants"))
    }

    pub fn booleans(self, place: usize) -> Result<Vec<Atom>> {
        let atoms = self.atoms(place).ok().filter(|atoms| atoms.iter().all(|&atom| self.is_boolean(atom)));
        atoms.ok_or_else(|| self.wrong(place, "an array of Booleans"))
    }

    pub fn set(self, place: usize) -> Result<&'c IntSet> {
        match self.values.get(place) {
            Some(FlatValue::Set(set)) => Ok(set),
            _ => Err(self.wrong(place, "a set of integers")),
        }
    }

    pub fn sets(self, place: usize) -> Result<&'c [IntSet]> {
        match self.values.get(place) {
            Some(FlatValue::Sets(sets)) => Ok(sets),
            Some(FlatValue::Atoms(atoms)) if atoms.is_empty() => Ok(&[]),
            _ => Err(self.wrong(place, "an array of sets")),
        }
    }
}
