//! The clauses under test, and a SAT solver that answers questions about their solutions.

use super::Tuple;
use crate::{
    budget::{Budget, Deadline, Work},
    core::{ANY, Clauses, Collector, Domain, Encoded, Layout, Literal, Rows, Substitution, Table, normalise},
    sat::Sat,
};

/// What a call of the solver costs beside its search, in steps.
const CALL_STEPS: usize = 1000;

/// Clauses over the Booleans of some positions, each of which takes exactly one value, and `hidden`
/// more. No clause has a Boolean twice.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Formula {
    pub layout: Layout,
    pub hidden: u32,
    pub clauses: Clauses,
}

impl Formula {
    pub fn new(layout: Layout) -> Formula {
        Formula { layout, hidden: 0, clauses: Clauses::default() }
    }

    pub fn over(domains: &[&Domain]) -> Formula {
        Formula::new(Layout::new(domains.iter().map(|domain| domain.size()).collect()))
    }

    /// A relation that was compiled for `columns`, as it acts on variables with these `domains`.
    pub fn posted(relation: &Encoded, columns: &[&Domain], domains: &[&Domain]) -> Formula {
        let mut formula = Formula::over(domains);
        if let Some(table) = posted_table(relation, columns, domains) {
            formula.add_table(&table, &Vec::from_iter(0..domains.len()));
            return formula;
        }
        let mut images = Substitution::new(false);
        for (position, (column, domain)) in columns.iter().zip(domains).enumerate() {
            images.push_column(column, domain, formula.layout.view(position));
        }
        let mut posted = Collector::new(formula.layout.visible());
        images.push_fresh(relation.hidden, &mut posted);
        images.write(relation.clauses.iter(), &mut posted);
        Formula { hidden: relation.hidden, clauses: posted.clauses, ..formula }
    }

    pub fn booleans(&self) -> u32 {
        self.layout.visible() + self.hidden
    }

    pub fn fresh(&mut self) -> Literal {
        self.hidden += 1;
        Literal::positive(self.booleans() - 1)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        let mut clause = Vec::from_iter(clause);
        if normalise(&mut clause) {
            self.clauses.push(clause);
        }
    }

    /// Adds clauses with the solutions of a table on `positions`. Their strength is of no account.
    pub fn add_table(&mut self, table: &Table, positions: &[usize]) {
        let mut taken = Vec::new();
        for row in table.rows.iter() {
            let cells = positions.iter().zip(row).filter(|(_, cell)| **cell != ANY);
            let values: Vec<_> =
                cells.map(|(&position, &cell)| self.layout.literal(position, cell)).collect();
            if table.forbidden {
                self.add(values.into_iter().map(|value| !value));
            } else {
                let row = self.fresh();
                values.into_iter().for_each(|value| self.clauses.push([value, !row]));
                taken.push(row);
            }
        }
        if !table.forbidden {
            self.add(taken);
        }
    }

    /// The positions as the clauses first mention them. An encoding built layer by layer gives its
    /// order away like this, and proofs against a diagram in the same order are short.
    pub fn order_of_mention(&self) -> Vec<usize> {
        let mut ranks = vec![usize::MAX; self.layout.arity()];
        let literals = self.clauses.iter().filter(|clause| clause.len() > 1).flatten();
        for (rank, literal) in
            literals.filter(|literal| literal.boolean() < self.layout.visible()).enumerate()
        {
            let first = &mut ranks[self.layout.position_of(literal.boolean())];
            *first = rank.min(*first);
        }
        ranks
    }
}

/// The rows of a relation kept as a table, in the value indices of `domains`.
pub(super) fn posted_table(relation: &Encoded, columns: &[&Domain], domains: &[&Domain]) -> Option<Table> {
    let table = relation.table.as_ref()?;
    let translate = |(position, &cell): (usize, &u32)| match cell {
        ANY => Some(ANY),
        _ => Some(domains[position].index_of(&columns[position].values()[cell as usize])?.0),
    };
    let mut rows = Rows::new(domains.len());
    let translated = table.rows.iter().filter_map(|row| row.iter().enumerate().map(translate).collect());
    translated.for_each(|row: Tuple| rows.push(&row));
    Some(Table { forbidden: table.forbidden, rows })
}

/// The literals of all values of all positions.
pub(super) fn all_values(layout: &Layout) -> impl Iterator<Item = Literal> + Clone + '_ {
    (0..layout.arity()).flat_map(|position| layout.literals(position))
}

/// The choices that spell out a tuple.
pub(super) fn literals_of(layout: &Layout, tuple: &[u32]) -> Vec<Literal> {
    tuple.iter().enumerate().map(|(position, &value)| layout.literal(position, value)).collect()
}

/// Decides whether a formula has a solution under some choices. The solver is set up on first use,
/// since propagation settles most questions. After a `Stop` it is of no further use.
pub(super) struct Oracle<'f> {
    formula: &'f Formula,
    deadline: Deadline,
    search_steps: u64,
    sat: Option<Sat>,
}

impl<'f> Oracle<'f> {
    /// All searches together may take a share of `budget` on top of it: a small one, as they are dear.
    pub fn new(formula: &'f Formula, budget: &Budget) -> Oracle<'f> {
        Oracle { formula, deadline: budget.deadline, search_steps: budget.left() / 32, sat: None }
    }

    fn solver(&mut self, budget: &mut Budget) -> Work<&mut Sat> {
        budget.spend(
            CALL_STEPS + self.formula.clauses.literals().len() + 8 * self.formula.booleans() as usize,
        )?;
        Ok(self.sat())
    }

    fn sat(&mut self) -> &mut Sat {
        let formula = self.formula;
        self.sat.get_or_insert_with(|| {
            let mut sat = Sat::with_budget(formula.booleans(), self.deadline, self.search_steps);
            formula.clauses.iter().for_each(|clause| sat.add(clause));
            for position in formula.layout.one_hot() {
                let values: Vec<Literal> = formula.layout.literals(position).collect();
                sat.add(&values);
                let mut earlier = values[0];
                for &value in &values[1..] {
                    let so_far = sat.fresh();
                    [[!earlier, !value], [!earlier, so_far], [!value, so_far]]
                        .iter()
                        .for_each(|two| sat.add(two));
                    earlier = so_far;
                }
            }
            sat
        })
    }

    /// As `is_satisfiable`, where the answer is expected to be no, and to take little propagation.
    pub fn allows_briefly(&mut self, choices: &[Literal], budget: &mut Budget) -> Work<bool> {
        budget.spend(CALL_STEPS / 10 + self.formula.booleans() as usize / 16)?;
        self.sat().solve(choices)
    }

    /// Adds a clause that is known to follow.
    pub fn require(&mut self, clause: &[Literal]) {
        self.sat().add(clause);
    }

    pub fn is_satisfiable(&mut self, choices: &[Literal], budget: &mut Budget) -> Work<bool> {
        self.solver(budget)?.solve(choices)
    }

    /// The visible part of a solution.
    pub fn find(&mut self, choices: &[Literal], budget: &mut Budget) -> Work<Option<Tuple>> {
        let layout = &self.formula.layout;
        Ok(self.solver(budget)?.find(choices)?.map(|model| {
            let taken = |position| layout.literals(position).position(|value| model.satisfies(value));
            (0..layout.arity()).map(|position| taken(position).expect("each takes a value") as u32).collect()
        }))
    }
}
