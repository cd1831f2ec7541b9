//! What the user wrote: the join of some constraints, asked one tuple at a time.

use super::{Tuple, formula::Formula, report};
use crate::{
    budget::{Budget, Deadline, Work},
    core::{ANY, Domain, Layout, Literal, Table},
    lower::{Binder, Bound},
    model::{Conditional, Constraint, Model, Part, Relation, ValueTable},
};
use rustc_hash::{FxHashMap, FxHashSet};

/// A table's distinct rows in value indices, without those that name a value outside the domains.
pub(super) struct ListedRows {
    pub forbidden: bool,
    pub has_wildcards: bool,
    pub rows: FxHashSet<Tuple>,
}

impl ListedRows {
    fn of(table: &ValueTable, domains: &[&Domain]) -> ListedRows {
        let index = |(&cell, domain): (&u32, &&Domain)| match cell {
            ANY => Some(ANY),
            _ => Some(domain.index_of(&table.values[cell as usize])?.0),
        };
        let rows = table.rows.iter().filter_map(|row| row.iter().zip(domains).map(index).collect()).collect();
        ListedRows { forbidden: table.forbidden, has_wildcards: table.rows.has_wildcards(), rows }
    }

    pub fn equals(&self, table: &Table) -> bool {
        let rows: FxHashSet<&[u32]> = table.rows.iter().collect();
        self.forbidden == table.forbidden
            && self.rows.len() == rows.len()
            && rows.into_iter().all(|row| self.rows.contains(row))
    }
}

pub(super) struct Member<'m> {
    constraint: &'m Constraint,
    positions: Vec<u32>,
    domains: Vec<&'m Domain>,
    listed: Option<ListedRows>,
}

impl<'m> Member<'m> {
    /// `places` has the position of each of its variables in the tuples that it is asked about.
    pub fn new(model: &'m Model, constraint: &'m Constraint, places: &FxHashMap<u32, u32>) -> Member<'m> {
        let domains = Vec::from_iter(constraint.scope.iter().map(|&variable| &**model.domain(variable)));
        let listed = match &*constraint.relation {
            Relation::Table(table) => Some(ListedRows::of(table, &domains)),
            _ => None,
        };
        let positions = constraint.scope.iter().map(|variable| places[variable]).collect();
        Member { constraint, positions, domains, listed }
    }

    pub fn allows(&self, tuple: &[u32]) -> Work<bool> {
        let projected: Tuple = self.positions.iter().map(|&position| tuple[position as usize]).collect();
        match &self.listed {
            Some(listed) if !listed.has_wildcards => Ok(listed.rows.contains(&projected) != listed.forbidden),
            _ => Ok(self.constraint.relation.allows_in(&self.domains, &projected)?),
        }
    }

    pub fn cost(&self) -> usize {
        match &self.listed {
            Some(listed) if !listed.has_wildcards => 20 + self.positions.len(),
            _ => cost(&self.constraint.relation, self.positions.len()),
        }
    }
}

/// Roughly the steps that `Relation::allows` takes.
fn cost(relation: &Relation, arity: usize) -> usize {
    40 + match relation {
        Relation::Table(table) => 3 * table.rows.len(),
        Relation::Automaton(automaton) => arity * (20 + automaton.transitions.len()),
        Relation::Regex(_) => 200 * arity,
        Relation::Sequence(sequence) => {
            sequence.windows.iter().map(|window| 3 * (window.end - window.start) as usize).sum()
        }
        Relation::Cnf(cnf) => 4 * cnf.clauses.literals().len(),
        Relation::Compiled(compiled) => {
            let rows = compiled.relation.table.as_ref().map_or(0, |table| table.rows.len());
            8 * compiled.relation.clauses.literals().len() + 3 * rows
        }
        Relation::All(parts) => parts.iter().map(|part| cost(&part.relation, part.positions.len())).sum(),
        Relation::Conditional(Conditional { condition, body, .. }) => {
            [condition, body].iter().map(|part| cost(&part.relation, part.positions.len())).sum()
        }
        Relation::Expr(_)
        | Relation::AllDifferent { .. }
        | Relation::Lex { .. }
        | Relation::Tour { .. }
        | Relation::Clause { .. } => 20 * arity,
    }
}

pub(super) struct Original<'m> {
    pub layout: Layout,
    pub domains: Vec<&'m Domain>,
    names: Vec<&'m str>,
    members: Vec<Member<'m>>,
    /// The steps of one call of `allows`.
    pub cost: usize,
}

impl<'m> Original<'m> {
    /// The join of the constraints numbered `members` over `scope`, which has all their variables.
    pub fn new(model: &'m Model, scope: &[u32], members: &[usize]) -> Original<'m> {
        let places: FxHashMap<u32, u32> = scope.iter().copied().zip(0..).collect();
        let domains = Vec::from_iter(scope.iter().map(|&variable| &**model.domain(variable)));
        let members = Vec::from_iter(
            members.iter().map(|&member| Member::new(model, &model.constraints[member], &places)),
        );
        Original {
            layout: Layout::new(domains.iter().map(|domain| domain.size()).collect()),
            domains,
            names: scope.iter().map(|&variable| model.name(variable)).collect(),
            cost: 1 + scope.len() + members.iter().map(Member::cost).sum::<usize>(),
            members,
        }
    }

    pub fn allows(&self, tuple: &[u32], budget: &mut Budget) -> Work<bool> {
        budget.spend(self.cost)?;
        for member in &self.members {
            if !member.allows(tuple)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For each member, whether it allows the tuple.
    pub fn verdicts(&self, tuple: &[u32]) -> Work<Vec<bool>> {
        self.members.iter().map(|member| member.allows(tuple)).collect()
    }

    /// The only member, if its positions are the source's own.
    fn sole_member(&self) -> Option<&Member<'m>> {
        let [member] = &self.members[..] else { return None };
        member.positions.iter().copied().eq(0..self.layout.arity() as u32).then_some(member)
    }

    pub fn as_table(&self) -> Option<&ListedRows> {
        self.sole_member()?.listed.as_ref()
    }

    /// Whether the source is itself a set of clauses, and the very same as `formula`.
    pub fn is_written_as(&self, formula: &Formula) -> bool {
        let written = match self.sole_member().map(|member| &*member.constraint.relation) {
            Some(Relation::Cnf(cnf)) => {
                let mut written = Formula::over(&self.domains);
                cnf.clauses.iter().for_each(|clause| written.add(clause.iter().copied()));
                written
            }
            Some(Relation::Compiled(compiled)) => {
                let columns: Vec<&Domain> = compiled.columns.iter().map(|column| &**column).collect();
                Formula::posted(&compiled.relation, &columns, &self.domains)
            }
            _ => return false,
        };
        FxHashSet::from_iter(written.clauses.iter()) == FxHashSet::from_iter(formula.clauses.iter())
    }

    pub fn bound(&self, deadline: Deadline) -> Work<Bound> {
        let places = Vec::from_iter(0..self.layout.arity() as u32);
        let bind = |relation| Binder::new(deadline).bind(relation, &self.domains, &places);
        if let Some(member) = self.sole_member() {
            return bind(&member.constraint.relation);
        }
        let part = |member: &Member| Part {
            positions: member.positions.clone(),
            relation: member.constraint.relation.clone(),
        };
        bind(&Relation::All(self.members.iter().map(part).collect()))
    }

    /// Visible literals as choices in the user's names.
    pub fn spell(&self, literals: &[Literal]) -> Vec<String> {
        let variable = |position: usize| (self.names[position], self.domains[position]);
        literals.iter().map(|&literal| report::choice(&self.layout, literal, variable)).collect()
    }
}
