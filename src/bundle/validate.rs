//! The one way to make a `Bundle`: every index and size is checked here, before any use.

use super::{Bundle, Parts, Posted, Stored};
use crate::core::{
    ANY, Clauses, Declaration, Domain, Encoded, Encoding, Id, Layout, Literal, Variable, View, sorted_indices,
};
use alloc::{vec, vec::Vec};

/// The most Booleans, visible and hidden, that a model may expand to.
pub(super) const MAX_BOOLEANS: u64 = 1 << 27;
/// The most literals and clause headers, so that a clause's address fits the runtime's 30 bits.
const MAX_CLAUSE_WORDS: u64 = 1 << 29;

/// What is wrong with the parts of a bundle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Malformed(&'static str),
    TooLarge,
}

fn ensure(holds: bool, otherwise: &'static str) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(Flaw::Malformed(otherwise)) }
}

/// A layout for `sizes`, if their Booleans can be numbered.
pub(super) fn checked_layout(sizes: Vec<u32>) -> Result<Layout, Flaw> {
    ensure(!sizes.contains(&0), "a position has no values")?;
    if sizes.iter().map(|&size| u64::from(View::width(size))).sum::<u64>() > MAX_BOOLEANS {
        return Err(Flaw::TooLarge);
    }
    Ok(Layout::new(sizes))
}

/// The layout of the variables and numerals, and where the positions of each numeral start.
pub(crate) fn layout_of(parts: &Parts) -> Result<(Layout, Vec<u32>), Flaw> {
    let (mut sizes, mut digit_starts, mut next) = (Vec::new(), Vec::new(), 0);
    for variable in &parts.variables {
        sizes.push(
            variable
                .domain
                .find_in(&parts.domains)
                .ok_or(Flaw::Malformed("a variable has no domain"))?
                .size(),
        );
    }
    for numeral in &parts.numerals {
        let variable = numeral.variable.index();
        let fits = (next..parts.variables.len()).contains(&variable)
            && u64::from(numeral.low) + u64::from(numeral.span) < sizes[variable].into()
            && (!numeral.is_wide
                || parts.domains[parts.variables[variable].domain].first_of_range().is_some());
        ensure(fits, "a numeral does not fit its variable")?;
        next = variable + 1;
        digit_starts.push(sizes.len() as u32);
        sizes[variable] = if numeral.is_wide { 1 } else { sizes[variable] };
        (0..numeral.added_positions()).for_each(|_| sizes.push(2));
    }
    Ok((checked_layout(sizes)?, digit_starts))
}

impl Bundle {
    pub(crate) fn validate(parts: Parts) -> Result<Bundle, Flaw> {
        let (layout, digit_starts) = layout_of(&parts)?;
        let variables_by_name =
            sorted_indices(parts.variables.len(), &|index| parts.variables[index].name.as_str())
                .map_err(|_| Flaw::Malformed("two variables have one name"))?;
        sorted_indices(parts.exports.len(), &|index| parts.exports[index].name.as_str())
            .map_err(|_| Flaw::Malformed("two relations have one name"))?;

        for stored in &parts.relations {
            check_relation(&stored.relation)?;
        }
        for export in &parts.exports {
            check_columns(&parts, relation_at(&parts, export.relation)?, export.columns.iter().copied())?;
        }
        let hidden_starts = number_hidden(&parts, &layout)?;
        check_arithmetic(&parts, &hidden_starts)?;
        check_strengthening(&parts, hidden_starts[parts.constraints.len()])?;

        let domain_stamps: Vec<u32> = parts.domains.iter().map(Domain::stamp).collect();
        let handle = |(index, declared): (usize, &Declaration)| {
            Variable::new(index, &declared.name, domain_stamps[declared.domain.index()])
        };
        let handles = parts.variables.iter().enumerate().map(handle).collect();
        let bundle = Bundle {
            parts,
            layout,
            digit_starts,
            hidden_starts,
            handles,
            variables_by_name,
            memo: Default::default(),
        };
        #[cfg(feature = "counting")]
        bundle.check_costs().and_then(|()| bundle.check_dnnf())?;
        Ok(bundle)
    }
}

fn relation_at(parts: &Parts, id: Id<Stored>) -> Result<&Encoded, Flaw> {
    let stored = id.find_in(&parts.relations);
    Ok(&stored.ok_or(Flaw::Malformed("a relation is missing"))?.relation)
}

/// Each clause is sorted, and has no Boolean twice.
fn check_clauses(clauses: &Clauses, booleans: u64) -> Result<(), Flaw> {
    let normal = |clause: &[Literal]| {
        let ascending = clause
            .iter()
            .zip(clause.iter().skip(1))
            .fold(true, |all, (a, b)| all & (a.boolean() < b.boolean()));
        ascending && clause.last().is_none_or(|last| u64::from(last.boolean()) < booleans)
    };
    ensure(clauses.iter().all(normal), "a clause is out of order, or names an unknown variable")
}

fn check_relation(relation: &Encoded) -> Result<(), Flaw> {
    let literals = relation.clauses.literals();
    // Otherwise a few bytes could ask for a huge allocation. A variable's digits may be in no clause.
    ensure(
        relation.hidden as usize <= literals.len() + u32::BITS as usize,
        "a relation has more hidden variables than literals",
    )?;
    let booleans = u64::from(relation.layout.visible()) + u64::from(relation.hidden);
    check_clauses(&relation.clauses, booleans)?;
    ensure(
        relation.table.is_some() == (relation.encoding == Encoding::Str),
        "a table and its encoding disagree",
    )?;
    ensure(!relation.is_least || relation.encoding == Encoding::Cover, "only a cover can be least")?;
    if let Some(table) = &relation.table {
        let sizes = relation.layout.sizes();
        ensure(
            !sizes.is_empty() && relation.clauses.len() == 0 && relation.hidden == 0,
            "a table has no columns, or has clauses",
        )?;
        let fits = |row: &[u32]| row.iter().zip(sizes).all(|(&cell, &size)| cell == ANY || cell < size);
        ensure(
            table.rows.arity() == sizes.len() && table.rows.iter().all(fits),
            "a row names an unknown value",
        )?;
        ensure(table.rows.is_sorted(), "a table's rows are out of order")?;
    }
    Ok(())
}

fn check_columns(
    parts: &Parts,
    relation: &Encoded,
    columns: impl Iterator<Item = Id<Domain>>,
) -> Result<(), Flaw> {
    let sizes = columns.map(|column| column.find_in(&parts.domains).map(|domain| domain.size()));
    ensure(sizes.eq(relation.layout.sizes().iter().copied().map(Some)), "a relation does not fit its domains")
}

fn check_constraint<'p>(
    parts: &'p Parts,
    layout: &Layout,
    constraint: &Posted,
    last_seen: &mut [usize],
    number: usize,
) -> Result<&'p Encoded, Flaw> {
    let relation = relation_at(parts, constraint.relation)?;
    for &variable in &constraint.scope {
        let seen = last_seen
            .get_mut(variable.index())
            .ok_or(Flaw::Malformed("a scope names an unknown variable"))?;
        ensure(core::mem::replace(seen, number) != number, "a variable stands twice in a scope")?;
    }
    if let Some(reads) = &constraint.reads {
        let (count, sizes) = (reads.iter().map(|run| run.len() as u64).sum::<u64>(), relation.layout.sizes());
        let fits =
            sizes.len() as u64 == count && sizes.iter().all(|&size| size == 2) && relation.table.is_none();
        return ensure(fits && constraint.columns.is_empty(), "a relation does not fit what it reads")
            .map(|()| relation);
    }
    let declared = constraint.scope.iter().map(|&variable| parts.variables[variable].domain);
    let has_values = |(variable, domain): (&Id<Declaration>, Id<Domain>)| {
        layout.sizes()[variable.index()] == parts.domains[domain].size()
    };
    ensure(
        constraint.scope.iter().zip(declared.clone()).all(has_values),
        "a wide variable stands in a scope",
    )?;
    if constraint.columns.is_empty() {
        check_columns(parts, relation, declared)?;
        return Ok(relation);
    }
    ensure(constraint.columns.len() == constraint.scope.len(), "a scope does not fit its relation")?;
    check_columns(parts, relation, constraint.columns.iter().copied())?;
    for (domain, &column) in declared.zip(&constraint.columns).filter(|(domain, column)| domain != *column) {
        let (domain, column) = (&parts.domains[domain], &parts.domains[column]);
        ensure(domain.value_outside(column).is_none(), "a variable has a value that its column lacks")?;
    }
    Ok(relation)
}

/// Checks each constraint, and gives it a range of hidden Booleans after the visible ones.
fn number_hidden(parts: &Parts, layout: &Layout) -> Result<Vec<u32>, Flaw> {
    let visible = layout.visible();
    let mut last_seen = vec![usize::MAX; parts.variables.len()];
    let mut starts = vec![visible];
    let added = &parts.strengthening.added;
    let (mut booleans, mut words) = (u64::from(visible), (added.literals().len() + 2 * added.len()) as u64);
    for (number, constraint) in parts.constraints.iter().enumerate() {
        let relation = check_constraint(parts, layout, constraint, &mut last_seen, number)?;
        booleans += u64::from(relation.hidden);
        words += (relation.clauses.literals().len() + 2 * relation.clauses.len()) as u64;
        words += relation.table.as_ref().map_or(0, |table| table.rows.len() as u64);
        if booleans > MAX_BOOLEANS || words > MAX_CLAUSE_WORDS {
            return Err(Flaw::TooLarge);
        }
        starts.push(booleans as u32);
    }
    Ok(starts)
}

fn check_arithmetic(parts: &Parts, hidden_starts: &[u32]) -> Result<(), Flaw> {
    let (mut fits, booleans) = (true, hidden_starts[parts.constraints.len()]);
    for (constraint, hidden) in parts.constraints.iter().zip(hidden_starts.windows(2)) {
        // Ascending and apart from its own, so that no clause has a Boolean twice.
        let mut last = 0;
        for run in constraint.reads.iter().flatten() {
            fits &= last <= run.start && run.start < run.end && run.end <= booleans;
            fits &= run.end <= hidden[0] || hidden[1] <= run.start || hidden[0] == hidden[1];
            last = run.end;
        }
    }
    for numeral in &parts.numerals {
        for id in [numeral.values, numeral.order, numeral.digits].iter().flatten().chain(&numeral.causes) {
            fits &= id.index() < parts.constraints.len();
        }
    }
    if let Some(objective) = &parts.objective {
        fits &= objective.defined.is_none_or(|literal| literal.boolean() < booleans);
        objective.terms.iter().flatten().for_each(|step| fits &= step.0 > 0 && step.1.boolean() < booleans);
    }
    ensure(fits, "its arithmetic names what is not there")
}

fn check_strengthening(parts: &Parts, booleans: u32) -> Result<(), Flaw> {
    let strengthening = &parts.strengthening;
    check_clauses(&strengthening.added, booleans.into())?;
    ensure(strengthening.premises.len() == strengthening.added.len(), "an added clause has no premises")?;
    let known = |constraint: Id<Posted>| constraint.find_in(&parts.constraints).is_some();
    ensure(
        strengthening.premises.iter().flatten().all(|&constraint| known(constraint)),
        "a premise is missing",
    )?;
    let exists = |&(constraint, clause): &(Id<Posted>, u32)| {
        known(constraint)
            && (clause as usize)
                < parts.relations[parts.constraints[constraint].relation].relation.clauses.len()
    };
    let dropped = &strengthening.dropped;
    ensure(
        dropped.iter().all(exists) && dropped.windows(2).all(|pair| pair[0] < pair[1]),
        "a dropped clause is missing",
    )
}
