//! Reads FlatZinc's items. Nothing in it nests but annotations, which are skipped without recursion.

use super::{
    lexer::{Lexeme, Tokens},
    set::IntSet,
    syntax::{Aim, Atom, Call, FlatFile, FlatValue, Named},
};
use crate::{
    error::{Error, Result},
    limits,
    read::{
        Draft, Text, counted,
        draft::{check_constraints, check_variables, range_size},
        text::quoted,
        too_many,
    },
};
use rustc_hash::FxHashMap;

/// How MiniZinc starts the names that it makes up.
const INTRODUCED: &str = "X_INTRODUCED_";

enum BaseType {
    Bool,
    Int(IntSet),
    Set,
    Float,
}

/// The annotations that matter.
#[derive(Default)]
struct Notes {
    is_output: bool,
    is_introduced: bool,
    shape: Option<Vec<(i64, i64)>>,
    defines: Option<u32>,
}

struct FlatParser<'a, 'd> {
    text: &'a Text,
    tokens: Tokens<'a>,
    draft: &'d mut Draft<'a>,
    symbols: FxHashMap<&'a str, FlatValue>,
    file: FlatFile<'a>,
    /// The literals read so far, each of which takes many times the bytes of its text.
    items: usize,
}

pub(super) fn parse<'a>(text: &'a Text, draft: &mut Draft<'a>) -> Result<FlatFile<'a>> {
    let (symbols, file, items) = Default::default();
    let mut parser = FlatParser { text, tokens: Tokens::new(text)?, draft, symbols, file, items };
    loop {
        let start = parser.tokens.place;
        if parser.item().map_err(|error| text.blame(start, error))? {
            return Ok(parser.file);
        }
    }
}

pub(super) fn no_floats(name: &str) -> Error {
    Error::input(format!("{} needs floats, which gacc does not have", quoted(name)))
        .with_help("scale the numbers to integers, or use another solver")
}

pub(super) fn no_set_variables(name: &str) -> Error {
    Error::input(format!("{} needs set variables, which gacc does not read", quoted(name)))
        .with_help("flatten the model with `minizinc -c --solver gacc`, which turns them into Booleans")
}

impl<'a> FlatParser<'a, '_> {
    /// Says whether it was the last.
    fn item(&mut self) -> Result<bool> {
        let is_last = self.tokens.place == "solve";
        match self.tokens.place {
            "" => return Err(self.tokens.expected("a `solve` item").with_help("the file may be cut short")),
            "predicate" => {
                self.tokens.advance()?;
                self.tokens.name()?;
                self.tokens.skip_group()?
            }
            "constraint" => self.constraint()?,
            "solve" => self.solve()?,
            _ => self.declaration()?,
        }
        self.tokens.expect(";")?;
        if is_last && self.tokens.kind != Lexeme::End {
            return Err(self.tokens.expected("nothing after the `solve` item"));
        }
        Ok(is_last)
    }

    fn constraint(&mut self) -> Result<()> {
        self.tokens.advance()?;
        let name = self.tokens.name()?;
        self.tokens.expect("(")?;
        let arguments = self.list(")", Self::value)?;
        let defines = self.notes()?.defines;
        self.file.calls.push(Call { name, arguments, defines });
        check_constraints(self.file.calls.len())
    }

    fn solve(&mut self) -> Result<()> {
        let place = self.tokens.advance()?;
        self.notes()?;
        if self.tokens.take("satisfy")? {
            return Ok(());
        }
        let maximises = self.tokens.take("maximize")?;
        if !maximises && !self.tokens.take("minimize")? {
            return Err(self.tokens.expected("`satisfy`, `minimize` or `maximize`"));
        }
        let objective = self.tokens.place;
        match self.scalar()? {
            FlatValue::Atom(atom) => self.file.aim = Some(Aim { place, maximises, atom }),
            FlatValue::Float => return Err(no_floats(objective)),
            _ => return Err(self.text.error(objective, "the objective is not an integer")),
        }
        Ok(())
    }

    fn declaration(&mut self) -> Result<()> {
        let length = self.tokens.take("array")?.then(|| self.array_length()).transpose()?;
        let (is_variable, base) = (self.tokens.take("var")?, self.base_type()?);
        self.tokens.expect(":")?;
        let (name, notes) = (self.tokens.name()?, self.notes()?);
        let given = self.tokens.take("=")?.then(|| self.value()).transpose()?;
        if given.as_ref().is_some_and(|value| !has_type(value, &base, length)) {
            return Err(self.text.error(name, format!("the value of {} is not of its type", quoted(name))));
        }
        let is_boolean = matches!(base, BaseType::Bool);
        let value = match (base, given) {
            (BaseType::Float, _) if is_variable || notes.is_output => {
                return Err(self.text.blame(name, no_floats(name)));
            }
            (BaseType::Bool, given) if is_variable => {
                self.variables(name, &IntSet::range(0, 1), length, given)?
            }
            (BaseType::Int(domain), given) if is_variable => self.variables(name, &domain, length, given)?,
            (_, Some(value)) => value,
            (_, None) if is_variable => return Err(self.text.blame(name, no_set_variables(name))),
            (_, None) => return Err(self.tokens.expected("`=` and the parameter's value")),
        };
        if notes.is_output || (is_variable && !notes.is_introduced && !name.starts_with(INTRODUCED)) {
            let flat = Vec::from_iter(length.map(|length| (1, length as i64)));
            let shape = notes.shape.filter(|_| length.is_some()).unwrap_or(flat);
            let cells = shape.iter().map(|&(low, high)| range_size(low, high)).fold(1, u128::saturating_mul);
            if length.is_some_and(|length| shape.is_empty() || cells != length as u128) {
                let message = format!("`output_array` does not fit the length of {}", quoted(name));
                return Err(self.text.error(name, message));
            }
            self.draft.expand(value.terms().saturating_mul(1 + (name.len() + 8 * shape.len()) / 64))?;
            let is_output = notes.is_output;
            self.file.named.push(Named { name, value: value.clone(), shape, is_boolean, is_output });
        }
        match self.symbols.insert(name, value) {
            Some(_) => Err(self.text.error(name, format!("{} is declared twice", quoted(name)))),
            None => Ok(()),
        }
    }

    /// Makes the variables of a declaration, or restricts those that it is given.
    fn variables(
        &mut self,
        name: &'a str,
        domain: &IntSet,
        length: Option<usize>,
        given: Option<FlatValue>,
    ) -> Result<FlatValue> {
        let value = match given {
            Some(array @ FlatValue::Atoms(_)) => array,
            given => {
                let (first, count) = (self.file.places.len(), length.unwrap_or(1));
                check_variables(first as u128 + count as u128)?;
                self.file.places.resize(first + count, name);
                self.file.domains.resize(first + count, IntSet::range(i64::MIN, i64::MAX));
                let atom_of = |variable: usize| Atom::Variable(variable as u32);
                if let Some(FlatValue::Atom(other)) = given {
                    self.file.aliases.push((name, atom_of(first), other));
                }
                match length {
                    Some(_) => FlatValue::Atoms((first..first + count).map(atom_of).collect()),
                    None => FlatValue::Atom(atom_of(first)),
                }
            }
        };
        for &atom in value.atoms() {
            let held =
                atom.variable().map_or(0, |variable| self.file.domains[variable as usize].runs().len());
            self.draft.expand(if length.is_some() { domain.runs().len().max(held) } else { 0 })?;
            self.file.restrict(atom, domain, name);
        }
        Ok(value)
    }

    fn array_length(&mut self) -> Result<usize> {
        self.tokens.expect("[")?;
        let length = match self.indices()? {
            (1, last) => usize::try_from(last).ok(),
            _ => None,
        };
        self.tokens.expect("]")?;
        self.tokens.expect("of")?;
        length.ok_or_else(|| Error::input("a FlatZinc array's indices are 1..n"))
    }

    fn indices(&mut self) -> Result<(i64, i64)> {
        let place = self.tokens.place;
        match self.scalar()?.sets() {
            [set] if set.runs().len() <= 1 && set.is_bounded() => Ok(set.hull().unwrap_or((1, 0))),
            _ => Err(self.text.error(place, "expected a range of indices")),
        }
    }

    fn base_type(&mut self) -> Result<BaseType> {
        let is_set = self.tokens.take("set")?;
        if is_set {
            self.tokens.expect("of")?;
        }
        let base = match (self.tokens.place, self.tokens.kind) {
            ("bool", _) => self.tokens.advance().map(|_| BaseType::Bool)?,
            ("int", _) => self.tokens.advance().map(|_| BaseType::Int(IntSet::range(i64::MIN, i64::MAX)))?,
            ("float", _) => self.tokens.advance().map(|_| BaseType::Float)?,
            ("{", _) | (_, Lexeme::Int(_) | Lexeme::Float) => match self.scalar()? {
                FlatValue::Set(domain) => BaseType::Int(domain),
                FlatValue::Float => BaseType::Float,
                _ => return Err(self.tokens.expected("`..`")),
            },
            _ => return Err(self.tokens.expected("a type, `constraint` or `solve`")),
        };
        Ok(if is_set && !matches!(base, BaseType::Float) { BaseType::Set } else { base })
    }

    fn notes(&mut self) -> Result<Notes> {
        let mut notes = Notes::default();
        while self.tokens.take("::")? {
            if self.tokens.kind == Lexeme::String {
                self.tokens.advance()?;
                continue;
            }
            match self.tokens.name()? {
                "output_var" => notes.is_output = true,
                "var_is_introduced" => notes.is_introduced = true,
                "output_array" => {
                    self.tokens.expect("(")?;
                    self.tokens.expect("[")?;
                    (notes.is_output, notes.shape) = (true, Some(self.list("]", Self::indices)?));
                    self.tokens.expect(")")?;
                }
                "defines_var" => {
                    self.tokens.expect("(")?;
                    // It is only a hint, and may name a variable that MiniZinc has since removed.
                    let named = self.symbols.get(self.tokens.place);
                    notes.defines =
                        if let Some(FlatValue::Atom(atom)) = named { atom.variable() } else { None };
                    while !self.tokens.take(")")? {
                        self.tokens.skip_group()?;
                    }
                }
                _ if self.tokens.place == "(" => self.tokens.skip_group()?,
                _ => {}
            }
        }
        Ok(notes)
    }

    /// The items up to `close`.
    fn list<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while self.tokens.continues(items.is_empty(), close)? {
            self.items += 1;
            if self.items > limits::MODEL_ITEMS {
                return Err(too_many("arguments and entries", limits::MODEL_ITEMS, "split the model"));
            }
            items.push(item(self)?);
        }
        items.shrink_to_fit();
        Ok(items)
    }

    fn value(&mut self) -> Result<FlatValue> {
        let place = self.tokens.place;
        if !self.tokens.take("[")? {
            return self.scalar();
        }
        let entries = self.list("]", Self::scalar)?;
        let atom = |entry: &FlatValue| if let FlatValue::Atom(atom) = entry { Some(*atom) } else { None };
        let set = |entry: &FlatValue| if let FlatValue::Set(set) = entry { Some(set.clone()) } else { None };
        let has_floats = || entries.iter().any(|entry| matches!(entry, FlatValue::Float));
        (entries.iter().map(atom).collect::<Option<_>>().map(FlatValue::Atoms))
            .or_else(|| entries.iter().map(set).collect::<Option<_>>().map(FlatValue::Sets))
            .or_else(|| has_floats().then_some(FlatValue::Float))
            .ok_or_else(|| self.text.error(place, "an array holds only numbers, or only sets"))
    }

    /// Any value but an array's literal.
    fn scalar(&mut self) -> Result<FlatValue> {
        if self.tokens.kind == Lexeme::Word {
            return self.lookup();
        }
        let mut runs = Vec::new();
        let mut has_floats = false;
        loop {
            if self.tokens.take("{")? {
                let members = self.list("}", Self::number)?;
                has_floats |= members.contains(&None);
                runs.extend(members.into_iter().flatten().map(|member| (member, member)));
            } else {
                let low = self.number()?;
                if runs.is_empty() && self.tokens.place != ".." {
                    return Ok(low.map_or(FlatValue::Float, |low| FlatValue::Atom(Atom::Constant(low))));
                }
                self.tokens.expect("..")?;
                let run = low.zip(self.number()?);
                has_floats |= run.is_none();
                runs.extend(run);
            }
            if !self.tokens.take("union")? {
                return Ok(if has_floats { FlatValue::Float } else { FlatValue::Set(IntSet::of_runs(runs)) });
            }
        }
    }

    /// `None` for a float.
    fn number(&mut self) -> Result<Option<i64>> {
        match self.tokens.kind {
            Lexeme::Float => self.tokens.advance().map(|_| None),
            Lexeme::Int(_) => self.tokens.int().map(Some),
            _ => Err(self.tokens.expected("a value")),
        }
    }

    fn lookup(&mut self) -> Result<FlatValue> {
        let name = self.tokens.name()?;
        let value = match (name, self.symbols.get(name)) {
            ("false" | "true", _) => FlatValue::Atom(Atom::Constant((name == "true").into())),
            (_, Some(value)) => value.clone(),
            (_, None) => return Err(self.text.error(name, format!("{} is not declared", quoted(name)))),
        };
        if !self.tokens.take("[")? {
            return Ok(value);
        }
        let index = self.tokens.int()?;
        self.tokens.expect("]")?;
        let at = usize::try_from(index).unwrap_or(0).wrapping_sub(1);
        let entry = match &value {
            FlatValue::Atoms(atoms) => atoms.get(at).copied().map(FlatValue::Atom),
            FlatValue::Sets(sets) => sets.get(at).cloned().map(FlatValue::Set),
            FlatValue::Float => Some(FlatValue::Float),
            FlatValue::Atom(_) | FlatValue::Set(_) => None,
        };
        entry.ok_or_else(|| {
            let entries = counted(value.atoms().len() + value.sets().len(), "value");
            self.text.error(name, format!("{} has {entries}, and no index {index}", quoted(name)))
        })
    }
}

fn has_type(value: &FlatValue, base: &BaseType, length: Option<usize>) -> bool {
    match (base, value) {
        (BaseType::Float, _) => true,
        (BaseType::Bool | BaseType::Int(_), FlatValue::Atom(_)) | (BaseType::Set, FlatValue::Set(_)) => {
            length.is_none()
        }
        (BaseType::Bool | BaseType::Int(_), FlatValue::Atoms(atoms)) => length == Some(atoms.len()),
        (BaseType::Set, FlatValue::Sets(sets)) => length == Some(sets.len()),
        (BaseType::Set, FlatValue::Atoms(atoms)) => length == Some(0) && atoms.is_empty(),
        _ => false,
    }
}
