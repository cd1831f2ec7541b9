//! What each relation means, straight from its definition: slow, plain, and shared with no
//! encoder, so that it can be their reference.

use super::{Automaton, Compiled, Conditional, ExprFault, Part, Regex, Relation, Scalar};
use crate::core::{ANY, Clauses, Domain, Literal, Value};
use std::collections::BTreeSet;

impl Relation {
    /// Whether the relation holds where position `i` takes value number `indices[i]` of `domains[i]`.
    pub fn allows_in(&self, domains: &[&Domain], indices: &[u32]) -> Result<bool, ExprFault> {
        let values = Vec::from_iter(domains.iter().zip(indices).map(|(domain, &index)| domain.value(index)));
        let tuple = Vec::from_iter(values.iter().map(|value| &**value));
        self.holds(&tuple, &indices.iter().map(|&index| index == 1).collect::<Vec<_>>())
    }

    fn holds(&self, tuple: &[&Value], is_second: &[bool]) -> Result<bool, ExprFault> {
        Ok(match self {
            Relation::Table(table) => {
                let fits =
                    |(&cell, &value): (&u32, &&Value)| cell == ANY || table.values[cell as usize] == *value;
                table.rows.iter().any(|row| row.iter().zip(tuple).all(fits)) != table.forbidden
            }
            Relation::Automaton(automaton) => automaton.accepts(tuple),
            Relation::Regex(regex) => regex.ends(tuple, BTreeSet::from([0])).contains(&tuple.len()),
            Relation::Expr(expr) => expr.evaluate(&|position| tuple[position as usize].into())?.holds()?,
            Relation::Sequence(sequence) => sequence.windows.iter().all(|window| {
                let inside = &tuple[window.start as usize..window.end as usize];
                let count = inside.iter().filter(|value| sequence.values.contains(value)).count();
                (window.min..=window.max).contains(&(count as u32))
            }),
            Relation::AllDifferent { except } => {
                let mut seen = BTreeSet::new();
                tuple.iter().all(|value| except.contains(value) || seen.insert(value))
            }
            Relation::Lex { strict } => {
                let side = |first| -> Result<Vec<_>, _> {
                    tuple.iter().skip(first).step_by(2).map(|&value| Scalar::from(value).number()).collect()
                };
                let (low, high) = (side(0)?, side(1)?);
                low < high || low == high && !strict
            }
            Relation::Tour { first } => {
                let next =
                    |node: usize| usize::try_from(tuple.get(node)?.as_int()?.checked_sub(*first)?).ok();
                let active = Vec::from_iter((0..tuple.len()).filter(|&node| next(node) != Some(node)));
                let walk = std::iter::successors(active.first().copied(), |&node| next(node)).skip(1);
                !active.is_empty()
                    && walk.take(active.len()).position(|node| node == active[0]) == Some(active.len() - 1)
            }
            Relation::Clause { signs } => signs.iter().zip(is_second).any(|(sign, truth)| sign == truth),
            Relation::Cnf(cnf) => satisfiable(&cnf.clauses, is_second.iter().copied(), cnf.hidden),
            Relation::All(parts) => {
                for part in parts {
                    if !part.holds(tuple, is_second)? {
                        return Ok(false);
                    }
                }
                true
            }
            Relation::Conditional(Conditional { condition, body, link }) => {
                link.holds(condition.holds(tuple, is_second)?, body.holds(tuple, is_second)?)
            }
            Relation::Compiled(compiled) => compiled.allows(tuple),
        })
    }
}

impl Part {
    fn holds(&self, tuple: &[&Value], is_second: &[bool]) -> Result<bool, ExprFault> {
        let picked =
            self.positions.iter().map(|&position| (tuple[position as usize], is_second[position as usize]));
        let (values, seconds): (Vec<_>, Vec<_>) = picked.unzip();
        self.relation.holds(&values, &seconds)
    }
}

impl Automaton {
    fn accepts(&self, word: &[&Value]) -> bool {
        let mut states: BTreeSet<u32> = self.starts.iter().copied().collect();
        for &value in word {
            let taken = |&&(from, label, _): &&(u32, u32, u32)| {
                self.alphabet[label as usize] == *value && states.contains(&from)
            };
            states = self.transitions.iter().filter(taken).map(|&(.., to)| to).collect();
        }
        self.accepting.iter().any(|state| states.contains(state))
    }
}

impl Regex {
    /// Where in `word` a match can end that begins at one of `starts`.
    fn ends(&self, word: &[&Value], starts: BTreeSet<usize>) -> BTreeSet<usize> {
        match self {
            Regex::Class(class) => {
                let matches = |start: &usize| word.get(*start).is_some_and(|value| class.contains(value));
                starts.into_iter().filter(matches).map(|start| start + 1).collect()
            }
            Regex::Concat(items) => items.iter().fold(starts, |starts, item| item.ends(word, starts)),
            Regex::Either(options) => {
                options.iter().flat_map(|option| option.ends(word, starts.clone())).collect()
            }
            Regex::Repeat { body, min, max } => {
                // Past the word's length a repeat adds only empty matches, which change nothing.
                let enough = word.len() as u32 + 1;
                let mut latest = (0..enough.min(*min)).fold(starts, |starts, _| body.ends(word, starts));
                let mut ends = latest.clone();
                for _ in *min..max.unwrap_or(u32::MAX) {
                    latest = &body.ends(word, latest) - &ends;
                    if latest.is_empty() {
                        break;
                    }
                    ends.extend(&latest);
                }
                ends
            }
        }
    }
}

impl Compiled {
    fn allows(&self, tuple: &[&Value]) -> bool {
        let indices = self.columns.iter().zip(tuple).map(|(column, value)| Some(column.index_of(value)?.0));
        let Some(indices) = indices.collect::<Option<Vec<u32>>>() else { return false };
        let relation = &self.relation;
        if let Some(table) = &relation.table {
            let fits = |(&cell, &index): (&u32, &u32)| cell == ANY || cell == index;
            return table.rows.iter().any(|row| row.iter().zip(&indices).all(fits)) != table.forbidden;
        }
        let mut visible = vec![false; relation.layout.visible() as usize];
        for (position, &index) in indices.iter().enumerate() {
            let literal = relation.layout.literal(position, index);
            visible[literal.boolean() as usize] = literal.is_positive();
        }
        satisfiable(&relation.clauses, visible.into_iter(), relation.hidden)
    }
}

/// Whether the `hidden` Booleans after the `visible` ones can be set to satisfy the clauses (DPLL).
fn satisfiable(clauses: &Clauses, visible: impl Iterator<Item = bool>, hidden: u32) -> bool {
    let mut pending: Vec<Vec<Option<bool>>> =
        vec![visible.map(Some).chain((0..hidden).map(|_| None)).collect()];
    let set = |values: &mut [Option<bool>], literal: Literal| {
        values[literal.boolean() as usize] = Some(literal.is_positive())
    };
    'assignments: while let Some(mut values) = pending.pop() {
        let (mut choice, mut propagated) = (None, false);
        for clause in clauses.iter() {
            if clause.iter().any(|literal| values[literal.boolean() as usize] == Some(literal.is_positive()))
            {
                continue;
            }
            let mut open =
                clause.iter().copied().filter(|literal| values[literal.boolean() as usize].is_none());
            match (open.next(), open.next()) {
                (None, _) => continue 'assignments,
                (Some(unit), None) => {
                    set(&mut values, unit);
                    propagated = true;
                }
                (first, _) => choice = choice.or(first),
            }
        }
        match choice {
            None => return true,
            Some(_) if propagated => pending.push(values),
            Some(literal) => {
                for branch in [!literal, literal] {
                    set(&mut values, branch);
                    pending.push(values.clone());
                }
            }
        }
    }
    false
}
