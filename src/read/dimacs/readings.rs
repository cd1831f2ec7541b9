//! A CNF as a constraint problem, in the three ways of Dimopoulos and Stergiou, "Propagation in CSP
//! and SAT", section 3.

use super::{Parsed, post_clause};
use crate::{
    core::{Clauses, Literal, Rows, Value},
    error::Result,
    model::{Cnf, Relation, ValueTable},
    read::{Draft, Text, draft::check_domain_size, format::SecondStep, values::ValueNumbers},
};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::{hash::Hash, sync::Arc};

/// Posts one constraint for all the clauses on each set of variables.
pub(super) fn post_non_binary(
    text: &Text,
    file: &Parsed,
    variables: &[u32],
    draft: &mut Draft,
) -> Result<()> {
    let clauses = &file.formula.clauses;
    let mut groups = IndexMap::<Vec<u32>, Vec<usize>, FxBuildHasher>::default();
    for (index, clause) in clauses.iter().enumerate() {
        let mut booleans = booleans_of(clause);
        booleans.sort_unstable();
        groups.entry(booleans).or_default().push(index);
    }
    for (booleans, members) in groups {
        let line = file.lines[members[0]];
        if members.len() == 1 || booleans.is_empty() {
            post_clause(text, clauses.get(members[0]), line, variables, draft)?;
            continue;
        }
        let local = |literal: &Literal| {
            let position = booleans.partition_point(|&boolean| boolean < literal.boolean());
            Literal::new(position as u32, literal.is_positive())
        };
        let mut group = Clauses::default();
        members.iter().for_each(|&member| group.push(clauses.get(member).iter().map(local)));
        let relation = draft.share(Relation::Cnf(Cnf { hidden: 0, clauses: group }));
        let scope = booleans.iter().map(|&boolean| variables[boolean as usize]).collect();
        draft.post(text.source_at_line(None, line), scope, relation)?;
    }
    Ok(())
}

/// Each clause takes one of its literals, and no two take complementary ones.
pub(super) fn literal<'a>(text: &'a Text, file: Parsed<'a>, draft: &mut Draft<'a>) -> Result<SecondStep<'a>> {
    let value = |literal: Literal| Value::Int(literal.to_dimacs());
    let variables =
        declare(text, &file, draft, |clause| Ok(distinct(clause.iter().copied()).map(value).collect()))?;
    let no_clash = move |first: &[Literal], second: &[Literal], draft: &mut Draft| {
        draft.expand(first.len().saturating_mul(second.len()) / 8)?;
        let clashing = distinct(first.iter().copied()).filter(|&literal| second.contains(&!literal));
        Ok(draft.share(table(true, clashing.map(|literal| [value(literal), value(!literal)]))))
    };
    Ok(Box::new(move |draft| {
        post_pairs(text, &file, &variables, draft, |literal| [literal, !literal], no_clash)
    }))
}

/// Each clause takes an assignment that satisfies it, and any two agree on the variables they share.
pub(super) fn dual<'a>(text: &'a Text, file: Parsed<'a>, draft: &mut Draft<'a>) -> Result<SecondStep<'a>> {
    let variables = declare(text, &file, draft, |clause| {
        let booleans = booleans_of(clause);
        check_domain_size((1 << booleans.len().min(64)) - 1).map_err(|error| {
            error.with_help(
                "the clause is too long for `ReadOptions::cnf_as = CnfAs::Dual`; choose another reading",
            )
        })?;
        Ok(satisfying(clause, &booleans).map(|bits| assignment(bits, booleans.len())).collect())
    })?;
    // Few patterns of signs and shared places recur over all pairs, so each table is made once.
    let mut tables = FxHashMap::default();
    let agree = move |first: &[Literal], second: &[Literal], draft: &mut Draft| {
        draft.expand((first.len() + second.len()) / 8)?;
        let booleans = booleans_of(&[first, second].concat());
        let local = |literal: &Literal| Literal::new(place_of(*literal, &booleans), literal.is_positive());
        let pattern = [first, second].map(|clause| clause.iter().map(local).collect::<Vec<_>>());
        if !tables.contains_key(&pattern) {
            tables.insert(pattern.clone(), Arc::new(agreement(first, second, draft)?));
        }
        Ok(Arc::clone(&tables[&pattern]))
    };
    Ok(Box::new(move |draft| {
        post_pairs(text, &file, &variables, draft, |literal| [literal.boolean(); 2], agree)
    }))
}

fn agreement(first: &[Literal], second: &[Literal], draft: &mut Draft) -> Result<Relation> {
    let (left, right) = (booleans_of(first), booleans_of(second));
    draft.expand(1usize.checked_shl((left.len() + right.len()) as u32).unwrap_or(usize::MAX))?;
    let place_on_right = |(place, boolean)| Some((place, right.iter().position(|other| other == boolean)?));
    let shared: Vec<(usize, usize)> = left.iter().enumerate().filter_map(place_on_right).collect();
    let rights: Vec<u32> = satisfying(second, &right).collect();
    let pairs = satisfying(first, &left).flat_map(|ours| rights.iter().map(move |&theirs| (ours, theirs)));
    let agreeing =
        pairs.filter(|(ours, theirs)| shared.iter().all(|(i, j)| ours >> i & 1 == theirs >> j & 1));
    Ok(table(
        false,
        agreeing.map(|(ours, theirs)| [assignment(ours, left.len()), assignment(theirs, right.len())]),
    ))
}

/// The assignments that satisfy a clause; bit `i` is the value of `booleans[i]`.
fn satisfying(clause: &[Literal], booleans: &[u32]) -> impl Iterator<Item = u32> + use<> {
    let mask = |positive| {
        let literals = clause.iter().filter(|literal| literal.is_positive() == positive);
        literals.fold(0, |mask, &literal| mask | 1 << place_of(literal, booleans))
    };
    let (positive, negative): (u32, u32) = (mask(true), mask(false));
    (0..1 << booleans.len()).filter(move |bits| bits & positive != 0 || !bits & negative != 0)
}

/// Such as `TFT`.
fn assignment(bits: u32, length: usize) -> Value {
    Value::Name((0..length).map(|place| if bits >> place & 1 == 1 { 'T' } else { 'F' }).collect())
}

/// Declares `c1`, `c2` and so on. An empty clause has no value, and so no variable.
fn declare(
    text: &Text,
    file: &Parsed,
    draft: &mut Draft,
    values: impl Fn(&[Literal]) -> Result<Vec<Value>>,
) -> Result<Vec<Option<u32>>> {
    let mut declare = |number: usize, clause: &[Literal]| {
        let values = values(clause)?;
        draft.expand(2 * values.len())?;
        let domain = draft.domain(values)?;
        draft.declare(format!("c{number}"), &domain)
    };
    let mut variables = Vec::new();
    for (index, clause) in file.formula.clauses.iter().enumerate() {
        let variable = (!clause.is_empty()).then(|| declare(index + 1, clause)).transpose();
        let line = || text.content().split('\n').nth(file.lines[index] as usize - 1).unwrap_or_default();
        variables.push(variable.map_err(|error| text.blame(line(), error))?);
    }
    Ok(variables)
}

/// Posts a constraint on each two clauses that meet. `keys` gives the key under which a literal's
/// clause is filed, and the key of the clauses that it meets.
fn post_pairs<K: Eq + Hash>(
    text: &Text,
    file: &Parsed,
    variables: &[Option<u32>],
    draft: &mut Draft,
    keys: impl Fn(Literal) -> [K; 2],
    mut relation: impl FnMut(&[Literal], &[Literal], &mut Draft) -> Result<Arc<Relation>>,
) -> Result<()> {
    let mut filed = FxHashMap::<K, Vec<(usize, u32)>>::default();
    // All pairs are found before any relation is made, so that too many are refused at once.
    let mut pairs = Vec::new();
    for (index, clause) in file.formula.clauses.iter().enumerate() {
        let Some(variable) = variables[index] else {
            post_clause(text, clause, file.lines[index], &[], draft)?;
            continue;
        };
        let mut partners = Vec::new();
        for [_, met] in distinct(clause.iter().copied()).map(&keys) {
            partners.extend_from_slice(filed.get(&met).map_or(&[], Vec::as_slice));
        }
        draft.expand(4 * partners.len())?;
        partners.sort_unstable();
        partners.dedup();
        pairs.extend(partners.into_iter().map(|partner| (partner, (index, variable))));
        for [key, _] in distinct(clause.iter().copied()).map(&keys) {
            filed.entry(key).or_default().push((index, variable));
        }
    }
    for ((first, left), (second, right)) in pairs {
        let relation = relation(file.formula.clauses.get(first), file.formula.clauses.get(second), draft)?;
        draft.post(text.source_at_line(None, file.lines[second]), vec![left, right], relation)?;
    }
    Ok(())
}

fn table(forbidden: bool, pairs: impl Iterator<Item = [Value; 2]>) -> Relation {
    let (mut values, mut rows) = (ValueNumbers::default(), Rows::new(2));
    pairs.for_each(|pair| rows.push(&pair.map(|value| values.value(&value, ""))));
    Relation::Table(ValueTable { forbidden, values: values.into_values(), rows })
}

/// In order of appearance.
fn booleans_of(clause: &[Literal]) -> Vec<u32> {
    distinct(clause.iter().map(|literal| literal.boolean())).collect()
}

fn place_of(literal: Literal, booleans: &[u32]) -> u32 {
    booleans.iter().take_while(|&&boolean| boolean != literal.boolean()).count() as u32
}

fn distinct<T: Eq + Hash>(items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    items.collect::<IndexSet<T, FxBuildHasher>>().into_iter()
}
