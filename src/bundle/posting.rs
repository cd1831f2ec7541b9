//! Writes a compiled relation's clauses over a caller's own literals.

use super::{BuildError, CompiledRelation};
use crate::core::{ClauseSink, Domain, DomainEncoding, Image, Strength, Substitution, Value, View, sort_by};
use alloc::{format, vec, vec::Vec};

/// What stands in one column of a relation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument<L> {
    /// For a column with two values: a literal that is true for the second. A literal converts into this.
    Bit(L),
    /// For any column: the values that it can take, each with a literal that is true where it does.
    Values(Vec<(Value, L)>),
    /// The column has this value.
    Constant(Value),
}

impl<L> Argument<L> {
    /// [`Argument::Values`], from pairs such as `("red", 7)`.
    pub fn values<V: Into<Value>>(pairs: impl IntoIterator<Item = (V, L)>) -> Argument<L> {
        Argument::Values(pairs.into_iter().map(|(value, literal)| (value.into(), literal)).collect())
    }

    /// [`Argument::Constant`], from a value such as `1` or `"red"`.
    pub fn constant(value: impl Into<Value>) -> Argument<L> {
        Argument::Constant(value.into())
    }
}

impl<L> From<L> for Argument<L> {
    fn from(literal: L) -> Argument<L> {
        Argument::Bit(literal)
    }
}

#[derive(Clone, Copy, Debug)]
enum Switch<L> {
    When(L),
    Guard(L),
}

/// A relation on its arguments, which [`post`](Posting::post) writes to a sink.
#[derive(Clone, Debug)]
#[must_use = "nothing is written until `post` is called"]
pub struct Posting<'r, L> {
    relation: &'r CompiledRelation,
    arguments: Vec<Argument<L>>,
    switch: Option<Switch<L>>,
    domains: Option<DomainEncoding>,
}

impl CompiledRelation {
    /// Gives each column an argument: a literal, which may be negated, or any other [`Argument`].
    ///
    /// ```
    /// # #[derive(Default)]
    /// # struct Cnf { variables: i32, clauses: Vec<Vec<i32>> }
    /// # impl gacc::ClauseSink for Cnf {
    /// #     type Literal = i32;
    /// #     fn negate(&self, literal: i32) -> i32 { -literal }
    /// #     fn fresh(&mut self) -> i32 { self.variables += 1; self.variables }
    /// #     fn add_clause(&mut self, clause: &[i32]) { self.clauses.push(clause.to_vec()) }
    /// # }
    /// let library = gacc::Bundle::from_bytes(include_bytes!("../../fixtures/v1/library.gacb"))?;
    /// let and = library.relation("and")?;
    ///
    /// // Where 9 is true, 3 is the conjunction of 1 and not 2. `Cnf` is the sink of `ClauseSink`'s example.
    /// let mut cnf = Cnf { variables: 9, ..Cnf::default() };
    /// let strength = and.on([1, -2, 3]).when(9).post(&mut cnf)?;
    /// assert_eq!(strength, gacc::Strength::Gac);
    /// assert_eq!(cnf.clauses, [vec![-9, -3, 1], vec![-9, -3, -2], vec![-9, -1, 2, 3]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn on<L>(&self, arguments: impl IntoIterator<Item = impl Into<Argument<L>>>) -> Posting<'_, L> {
        let arguments = arguments.into_iter().map(Into::into).collect();
        Posting { relation: self, arguments, switch: None, domains: Some(DomainEncoding::Auto) }
    }
}

impl<L: Copy + Ord> Posting<'_, L> {
    /// Requires the relation only where `condition` is true. A GAC relation stays so, on the condition
    /// too: once no tuple is left, unit propagation makes it false.
    ///
    /// That can take a few times the clauses. A relation compiled with its condition is smaller, and
    /// [`guarded_by`](Self::guarded_by) adds no clause.
    pub fn when(self, condition: L) -> Self {
        Posting { switch: Some(Switch::When(condition)), ..self }
    }

    /// In place of [`when`](Self::when), adds the negation of `selector` to every clause. The relation
    /// propagates fully once the selector is true, which suits one that is assumed.
    pub fn guarded_by(self, selector: L) -> Self {
        Posting { switch: Some(Switch::Guard(selector)), ..self }
    }

    /// How to state that exactly one literal of each [`Argument::Values`] is true, whatever the
    /// condition. The default is [`DomainEncoding::Auto`]. Give `None` if your own clauses see to that,
    /// such as those of [`DomainEncoding::exactly_one`].
    pub fn domains(self, domains: Option<DomainEncoding>) -> Self {
        Posting { domains, ..self }
    }

    /// Writes the clauses, and takes hidden variables from the sink. After an error, it has done neither.
    ///
    /// Returns how strongly they propagate. That is [`Strength::Partial`] under `guarded_by`, and where
    /// one variable stands in two places.
    pub fn post<S: ClauseSink<Literal = L> + ?Sized>(self, sink: &mut S) -> Result<Strength, BuildError> {
        let Posting { relation, arguments, switch, domains } = self;
        let plain = &*relation.encoded;
        if plain.table.is_some() {
            return Err(BuildError::KeptAsTable(relation.name.clone()));
        }
        if arguments.len() != relation.columns.len() {
            return Err(BuildError::WrongArity { expected: relation.columns.len(), found: arguments.len() });
        }
        let (encoded, condition) = match switch {
            None => (plain, None),
            Some(Switch::When(literal)) => (relation.conditional.get(|| plain.conditional()), Some(literal)),
            Some(Switch::Guard(literal)) => {
                (relation.guarded.get(|| plain.guarded(&plain.clauses)), Some(literal))
            }
        };
        let mut substitution = Substitution::new(true);
        for (position, (argument, column)) in arguments.iter().zip(&relation.columns).enumerate() {
            for image in images(argument, column, position)? {
                substitution.push(image, |literal| sink.negate(literal));
            }
        }
        if let Some(condition) = condition {
            substitution.push(Image::Literal(condition), |literal| sink.negate(literal));
        }

        for argument in &arguments {
            if let (Argument::Values(pairs), Some(domains)) = (argument, domains)
                && !is_bit(pairs, sink)
            {
                domains.exactly_one(&Vec::from_iter(pairs.iter().map(|pair| pair.1)), sink);
            }
        }
        substitution.push_fresh(encoded.hidden, sink);
        substitution.write(encoded.clauses.iter(), sink);
        Ok(if repeats_a_variable(&arguments, condition, sink) { Strength::Partial } else { encoded.strength })
    }
}

/// What each Boolean of a column becomes.
fn images<L: Copy>(
    argument: &Argument<L>,
    column: &Domain,
    position: usize,
) -> Result<impl Iterator<Item = Image<L>> + use<L>, BuildError> {
    let mut by_value = vec![None; column.size() as usize];
    let mut set = |value: &Value, image| {
        let variable = || format!("argument {position}");
        let outside = || BuildError::ValueOutsideColumn { variable: variable(), value: value.clone() };
        let earlier = by_value[column.index_of(value).ok_or_else(outside)?.index()].replace(image);
        earlier.map_or(Ok(()), |_| Err(BuildError::BadDomain(variable())))
    };
    match argument {
        Argument::Bit(literal) if View::new(0, column.size()).is_bit() => {
            set(&column.value(1), Image::Literal(*literal))?
        }
        Argument::Bit(_) => {
            return Err(BuildError::NotTwoValued { position, values: column.size() as usize });
        }
        Argument::Values(pairs) if pairs.is_empty() => {
            return Err(BuildError::BadDomain(format!("argument {position}")));
        }
        Argument::Values(pairs) => {
            pairs.iter().try_for_each(|(value, literal)| set(value, Image::Literal(*literal)))?
        }
        Argument::Constant(value) => set(value, Image::Constant(true))?,
    }
    let with_boolean = View::own_values(column.size());
    Ok(with_boolean.map(move |value| by_value[value as usize].unwrap_or(Image::Constant(false))))
}

/// Whether two values stand on a literal and its negation.
fn is_bit<S: ClauseSink + ?Sized>(pairs: &[(Value, S::Literal)], sink: &S) -> bool {
    matches!(*pairs, [(_, first), (_, second)] if first == sink.negate(second))
}

fn repeats_a_variable<S: ClauseSink + ?Sized>(
    arguments: &[Argument<S::Literal>],
    condition: Option<S::Literal>,
    sink: &S,
) -> bool {
    let mut literals = Vec::from_iter(condition);
    for argument in arguments {
        match argument {
            Argument::Bit(literal) => literals.push(*literal),
            Argument::Values(pairs) if is_bit(pairs, sink) => literals.push(pairs[0].1),
            Argument::Values(pairs) => literals.extend(pairs.iter().map(|pair| pair.1)),
            Argument::Constant(_) => {}
        }
    }
    literals.iter_mut().for_each(|literal| *literal = sink.negate(*literal).min(*literal));
    sort_by(&mut literals, S::Literal::cmp);
    literals.windows(2).any(|pair| pair[0] == pair[1])
}
