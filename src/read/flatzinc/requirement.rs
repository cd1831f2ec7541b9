//! The forms to which all of FlatZinc's constraints come. A position is a variable of the file.

use super::{kinds::KindCall, syntax::Atom};
use crate::model::{Expr, Link, Op, Relation};
use std::sync::Arc;

pub(super) enum Requirement {
    Holds(Expr),
    /// `is_meant` if the file says that this is what defines the result.
    Function {
        result: u32,
        value: Expr,
        is_meant: bool,
    },
    /// The entries count from 1.
    Element {
        index: Expr,
        entries: Vec<Expr>,
        result: Atom,
    },
    Whole {
        relation: Arc<Relation>,
        scope: Vec<Atom>,
        switch: Option<(Link, Atom)>,
    },
    /// It is stated only once its variables have their bounds.
    Kind {
        call: KindCall,
        switch: Option<(Link, Atom)>,
    },
}

/// A requirement, and the name of the call that it came from.
pub(super) type Stated<'a> = (&'a str, Requirement);

impl Requirement {
    pub fn function(result: Atom, value: Expr, defined: Option<u32>) -> Requirement {
        match result {
            Atom::Variable(result) => {
                Requirement::Function { result, value, is_meant: defined == Some(result) }
            }
            Atom::Constant(number) => Requirement::Holds(Expr::apply(Op::Eq, [value, Expr::int(number)])),
        }
    }

    /// Calls `visit` for each time that a variable stands in it.
    pub fn for_each_variable(&self, visit: &mut impl FnMut(u32)) {
        match self {
            Requirement::Holds(expr) => for_each_position(expr, visit),
            Requirement::Function { result, value, .. } => {
                visit(*result);
                for_each_position(value, visit)
            }
            Requirement::Element { index, entries, result } => {
                entries.iter().chain([index]).for_each(|expr| for_each_position(expr, visit));
                result.variable().into_iter().for_each(visit)
            }
            Requirement::Whole { scope, switch, .. } => {
                let atoms = scope.iter().copied().chain(switch.map(|switch| switch.1));
                atoms.filter_map(Atom::variable).for_each(visit)
            }
            Requirement::Kind { call, switch } => {
                let atoms = call.scope.iter().flatten().copied().chain(switch.map(|switch| switch.1));
                let terms =
                    atoms.map(Expr::from).chain(call.given.iter().flat_map(|given| given.1.flattened()));
                terms.for_each(|term| for_each_position(&term, visit))
            }
        }
    }
}

pub(super) fn for_each_position(expr: &Expr, visit: &mut impl FnMut(u32)) {
    match expr {
        Expr::Const(_) => {}
        Expr::Position(variable) => visit(*variable),
        Expr::Apply(_, operands) => operands.iter().for_each(|operand| for_each_position(operand, visit)),
    }
}
