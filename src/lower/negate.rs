//! The negation of a relation as another form, for one whose graph is too large to complement.

use super::{Bound, ByValue, Form};
use crate::{
    core::{Clauses, Layout, Literal, Table},
    limits,
    model::{Expr, Op, Scalar, Window},
};
use std::sync::Arc;

impl Bound {
    /// The tuples that this lacks, if some form can say so.
    pub fn negated(&self) -> Option<Bound> {
        let form = match &self.form {
            Form::Table(table) => {
                Form::Table(Table { forbidden: !table.forbidden, rows: table.rows.clone() })
            }
            Form::Expr { expr, values } => Form::Expr { expr: expr.negated(), values: values.clone() },
            Form::Sequence { counted, windows } => broken_window(counted, windows)?,
            Form::Distinct { keys } => equal_pair(keys)?,
            Form::Tour { targets } => broken_tour(targets, &Layout::new(self.sizes.clone())),
            Form::Cnf { clauses, hidden: 0 } => false_clause(clauses, &Layout::new(self.sizes.clone())),
            Form::All(parts) => {
                let [(only, scope)] = &parts[..] else { return None };
                Form::All(vec![(Arc::new(only.negated()?), scope.clone())])
            }
            // That no values of the hidden Booleans fit cannot be said by negating their clauses.
            Form::Cnf { .. } => return None,
            // These have no encoding but their graph, and its complement is as large.
            Form::Automaton { .. } | Form::Lex { .. } | Form::Conditional(_) => return None,
        };
        Some(Bound { sizes: self.sizes.clone(), form })
    }
}

fn broken_window(counted: &ByValue<bool>, windows: &[Window]) -> Option<Form> {
    let terms: usize = windows.iter().map(|window| (window.end - window.start) as usize).sum();
    let is_broken = |window: &Window| {
        let count = Expr::apply(Op::Add, (window.start..window.end).map(Expr::Position));
        Expr::apply(Op::Not, [Expr::between(window.min.into(), count, window.max.into())])
    };
    let values =
        counted.iter().map(|counted| counted.iter().map(|&counts| counts.into()).collect()).collect();
    (terms <= limits::EXPRESSION_TERMS).then(|| match windows {
        [only] => Form::Expr { expr: is_broken(only), values },
        _ => Form::Expr { expr: Expr::apply(Op::Or, windows.iter().map(is_broken)), values },
    })
}

fn equal_pair(keys: &ByValue<Option<u32>>) -> Option<Form> {
    let arity = keys.len() as u32;
    let pairs = (0..arity).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
    let equal = pairs.map(|pair| Expr::apply(Op::Eq, pair.map(Expr::Position)));
    // A value without a key gets a number that no other position has.
    let numbers = |(keys, unique): (&Arc<[Option<u32>]>, i64)| {
        keys.iter().map(|key| Scalar::Int(key.map_or(-unique, i64::from))).collect()
    };
    (keys.len().saturating_pow(2) <= limits::EXPRESSION_TERMS).then(|| Form::Expr {
        expr: Expr::apply(Op::Or, equal),
        values: keys.iter().zip(1..).map(numbers).collect(),
    })
}

/// Some value is no node, or every node follows itself, or there is a trap: a set of nodes that no arc leaves
/// and some arc enters, while a node outside it does not follow itself.
fn broken_tour(targets: &ByValue<Option<u32>>, layout: &Layout) -> Form {
    let (mut clauses, nodes) = (Clauses::default(), targets.len() as u32);
    let [is_inside, leads_inside, is_missed] =
        [0, 1, 2].map(|row| move |node: u32| Literal::positive(layout.visible() + 3 * node + row));
    let [all_loop, has_trap] = [is_inside(nodes), leads_inside(nodes)];
    let mut faults = vec![all_loop, has_trap];
    for (node, targets) in (0..).zip(targets) {
        let mut loops = None;
        for (literal, target) in layout.literals(node as usize).zip(targets.iter()) {
            match *target {
                None => faults.push(literal),
                Some(target) if target == node => loops = Some(literal),
                Some(target) => clauses.push([!literal, !leads_inside(node), is_inside(target)]),
            }
        }
        clauses.push([!all_loop].into_iter().chain(loops));
        clauses.push([!is_inside(node), leads_inside(node)].into_iter().chain(loops));
        clauses.push([!is_inside(node), !is_missed(node)]);
        for moves in [leads_inside(node), is_missed(node)] {
            loops.into_iter().for_each(|loops| clauses.push([!moves, !loops]));
        }
    }
    for some_node in [leads_inside, is_missed] {
        clauses.push((0..nodes).map(some_node).chain([!has_trap]));
    }
    clauses.push(faults);
    Form::Cnf { clauses, hidden: 3 * nodes + 2 }
}

/// A hidden Boolean for each clause says that it is false.
fn false_clause(clauses: &Clauses, layout: &Layout) -> Form {
    let (mut negation, hidden) = (Clauses::default(), clauses.len() as u32);
    let flags = (layout.visible()..layout.visible() + hidden).map(Literal::positive);
    for (clause, flag) in clauses.iter().zip(flags.clone()) {
        clause.iter().for_each(|&literal| negation.push([!literal, !flag]));
    }
    negation.push(flags);
    Form::Cnf { clauses: negation, hidden }
}
