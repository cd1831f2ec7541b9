//! From a model's relation and its variables' domains to a `Bound`.

use super::{Bound, ByValue, Conditioned, Form, Placed, nfa::Alphabet};
use crate::{
    automata::{Dfa, Interner, Nfa, Symbol},
    budget::{Budget, Deadline, Stop, Work},
    core::{ANY, Clauses, Collector, Domain, Layout, Literal, Rows, Substitution, Table, Value},
    model::{Automaton, Compiled, Conditional, ExprFault, Part, Regex, Relation, Scalar, ValueTable},
    steps,
};
use rustc_hash::FxHashMap;
use std::{collections::hash_map::Entry, convert::Infallible, sync::Arc};

/// The distinct members of a scope in order of first appearance, and each member's place among them.
pub(crate) fn distinct_scope(scope: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut distinct = Interner::default();
    let places = scope.iter().map(|&member| distinct.insert_full(member).0 as u32).collect();
    (distinct.into_iter().collect(), places)
}

/// Applies `describe` once to each distinct domain.
fn by_domain<T, E>(
    domains: &[&Domain],
    mut describe: impl FnMut(&Domain) -> Result<Arc<[T]>, E>,
) -> Result<Vec<Arc<[T]>>, E> {
    let mut known = FxHashMap::<*const Domain, Arc<[T]>>::default();
    let entry = |&domain: &&Domain| match known.entry(domain) {
        Entry::Occupied(known) => Ok(known.get().clone()),
        Entry::Vacant(new) => Ok(new.insert(describe(domain)?).clone()),
    };
    domains.iter().map(entry).collect()
}

fn by_value<T, E>(
    domains: &[&Domain],
    mut describe: impl FnMut(&Value) -> Result<T, E>,
) -> Result<ByValue<T>, E> {
    by_domain(domains, |domain| domain.iter().map(|value| describe(&value)).collect())
}

fn each_value<T>(domains: &[&Domain], mut describe: impl FnMut(&Value) -> T) -> ByValue<T> {
    let Ok(described) = by_value(domains, |value| Ok::<_, Infallible>(describe(value)));
    described
}

pub(crate) struct Binder {
    budget: Budget,
}

impl Binder {
    pub fn new(deadline: Deadline) -> Binder {
        Binder { budget: deadline.budget(steps::DETERMINISING) }
    }

    /// `domains` are those of the distinct variables, and `places` says which of them each of the
    /// relation's positions is.
    pub fn bind(&mut self, relation: &Relation, domains: &[&Domain], places: &[u32]) -> Work<Bound> {
        let sizes: Vec<u32> = domains.iter().map(|domain| domain.size()).collect();
        let layout = || Layout::new(sizes.clone());
        let repeats = places.len() > domains.len();
        let form = match relation {
            Relation::Table(table) => Form::Table(bind_table(table, domains, places)),
            Relation::Expr(expr) => Form::Expr {
                expr: expr.renumbered(&mut |position| places[position as usize]),
                values: each_value(domains, |value| value.into()),
            },
            Relation::Clause { signs } => {
                let clause: Vec<Literal> =
                    (0..).zip(signs).map(|(position, &sign)| Literal::new(position, sign)).collect();
                bind_clauses(&Clauses::from_iter([clause]), 0, on_bits(places, &layout()), &layout())
            }
            Relation::Cnf(cnf) => {
                bind_clauses(&cnf.clauses, cnf.hidden, on_bits(places, &layout()), &layout())
            }
            Relation::Compiled(compiled) if !compiled.has_all_values() => {
                return Err(Stop::Invalid("it was compiled for wide variables, so give its source".into()));
            }
            Relation::Compiled(compiled) => bind_compiled(compiled, domains, places, &layout()),
            Relation::All(parts) => Form::All(
                parts.iter().map(|part| self.bind_part(part, domains, places)).collect::<Work<_>>()?,
            ),
            Relation::Conditional(Conditional { condition, body, link }) => Form::Conditional(Conditioned {
                condition: self.bind_part(condition, domains, places)?,
                body: self.bind_part(body, domains, places)?,
                link: *link,
            }),
            // These forms cannot say that two positions are one variable; a join can.
            _ if repeats => {
                let spread: Vec<&Domain> = places.iter().map(|&place| domains[place as usize]).collect();
                let inner = self.bind(relation, &spread, &(0..places.len() as u32).collect::<Vec<_>>())?;
                Form::All(vec![(Arc::new(inner), places.to_vec())])
            }
            Relation::Automaton(automaton) => self.bind_automaton(automaton, domains)?,
            Relation::Regex(regex) => self.bind_regex(regex, domains)?,
            Relation::Sequence(sequence) => {
                let values: Interner<&Value> = sequence.values.iter().collect();
                let mut windows = sequence.windows.clone();
                windows.sort_unstable();
                windows.dedup();
                Form::Sequence { counted: each_value(domains, |value| values.contains(value)), windows }
            }
            Relation::AllDifferent { except } => {
                let mut keys: Interner<Value> = except.iter().cloned().collect();
                let free = keys.len();
                Form::Distinct {
                    keys: each_value(domains, |value| {
                        Some(keys.insert_full(value.clone()).0.checked_sub(free)? as u32)
                    }),
                }
            }
            Relation::Tour { first } => {
                let target = |value: &Value| u32::try_from(value.as_int()?.checked_sub(*first)?).ok();
                Form::Tour {
                    targets: each_value(domains, |value| {
                        target(value).filter(|&node| (node as usize) < places.len())
                    }),
                }
            }
            Relation::Lex { strict } => {
                let number =
                    |value: &Value| Ok::<_, ExprFault>(Scalar::from(value).number()?.unwrap_or_default());
                Form::Lex { strict: *strict, numbers: by_value(domains, number)? }
            }
        };
        Ok(Bound { sizes, form })
    }

    fn bind_part(&mut self, part: &Part, domains: &[&Domain], places: &[u32]) -> Work<Placed> {
        let (scope, places) =
            distinct_scope(&Vec::from_iter(part.positions.iter().map(|&position| places[position as usize])));
        let domains: Vec<&Domain> = scope.iter().map(|&position| domains[position as usize]).collect();
        Ok((Arc::new(self.bind(&part.relation, &domains, &places)?), scope))
    }

    fn bind_automaton(&mut self, automaton: &Automaton, domains: &[&Domain]) -> Work<Form> {
        let labels: FxHashMap<&Value, Symbol> = automaton.alphabet.iter().zip((0..).map(Symbol)).collect();
        let dfa = Nfa::from_automaton(automaton).minimal_dfa(&mut self.budget)?;
        Ok(Form::Automaton {
            dfa: Arc::new(dfa),
            symbols: each_value(domains, |value| labels.get(value).copied()),
        })
    }

    fn bind_regex(&mut self, regex: &Regex, domains: &[&Domain]) -> Work<Form> {
        let mut alphabet = Alphabet::new(regex);
        let symbols = by_value(domains, |value| alphabet.symbol(value, &mut self.budget).map(Some))?;
        let dfa: Dfa = Nfa::from_regex(regex, &alphabet, &mut self.budget)?.minimal_dfa(&mut self.budget)?;
        Ok(Form::Automaton { dfa: Arc::new(dfa), symbols })
    }
}

/// Translates rows whose cell `c` at position `p` is value `index(p, c)`, if the domain has it.
/// Rows that give one variable two values are dropped.
fn bind_rows(rows: &Rows, arity: usize, places: &[u32], index: impl Fn(usize, u32) -> Option<u32>) -> Rows {
    let (mut bound, mut cells) = (Rows::with_capacity(arity, rows.len()), vec![ANY; arity]);
    for row in rows.iter() {
        cells.fill(ANY);
        let fits = row.iter().zip(places).enumerate().all(|(position, (&cell, &place))| {
            cell == ANY
                || index(position, cell).is_some_and(|value| {
                    [ANY, value].contains(&std::mem::replace(&mut cells[place as usize], value))
                })
        });
        if fits {
            bound.push(&cells);
        }
    }
    bound.sorted()
}

fn bind_table(table: &ValueTable, domains: &[&Domain], places: &[u32]) -> Table {
    let Ok(indices) = by_domain(domains, |domain| {
        Ok::<_, Infallible>(table.values.iter().map(|value| Some(domain.index_of(value)?.0)).collect())
    });
    Table {
        forbidden: table.forbidden,
        rows: bind_rows(&table.rows, domains.len(), places, |position, cell| {
            indices[places[position] as usize][cell as usize]
        }),
    }
}

/// For positions that are all bits.
fn on_bits(places: &[u32], layout: &Layout) -> Substitution<Literal> {
    let mut substitution = Substitution::new(true);
    places.iter().for_each(|&place| substitution.push_view(layout.view(place as usize)));
    substitution
}

/// `substitution` has the visible Booleans.
fn bind_clauses(
    clauses: &Clauses,
    hidden: u32,
    mut substitution: Substitution<Literal>,
    layout: &Layout,
) -> Form {
    let mut bound = Collector::new(layout.visible());
    substitution.push_fresh(hidden, &mut bound);
    substitution.write(clauses.iter(), &mut bound);
    Form::Cnf { clauses: bound.clauses, hidden }
}

fn bind_compiled(compiled: &Compiled, domains: &[&Domain], places: &[u32], layout: &Layout) -> Form {
    let domain_at = |position: usize| domains[places[position] as usize];
    if let Some(table) = &compiled.relation.table {
        let index = |position: usize, cell: u32| {
            Some(domain_at(position).index_of(&compiled.columns[position].value(cell))?.0)
        };
        return Form::Table(Table {
            forbidden: table.forbidden,
            rows: bind_rows(&table.rows, domains.len(), places, index),
        });
    }
    let mut images = Substitution::new(true);
    for (position, column) in compiled.columns.iter().enumerate() {
        images.push_column(column, domain_at(position), layout.view(places[position] as usize));
    }
    bind_clauses(&compiled.relation.clauses, compiled.relation.hidden, images, layout)
}
