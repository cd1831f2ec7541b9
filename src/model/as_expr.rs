//! Other forms of relation as expressions, which need no list of a variable's values.

use super::{Conditional, Expr, Link, Op, Part, Relation, Sequence};
use crate::{
    core::{ANY, Value},
    limits::{EXPANDED_TERMS, EXPRESSION_TERMS},
};

fn constant(value: &Value) -> Expr {
    Expr::Const(value.into())
}

fn is_among(position: u32, values: &[Value]) -> Expr {
    Expr::apply(Op::In, [Expr::Position(position)].into_iter().chain(values.iter().map(constant)))
}

/// The expression for `lex` nests no more blocks of places than this.
const LEX_BLOCKS: usize = 32;

impl Expr {
    /// How often a term stands in `lex` of so many pairs, at most.
    pub fn lex_copies(pairs: usize) -> usize {
        pairs.div_ceil(LEX_BLOCKS) + 1
    }

    /// The left sides come before the right ones: at each place no greater, unless less at an earlier one.
    pub fn lex(pairs: &[(&Expr, &Expr)], strict: bool) -> Expr {
        let compared = |op, &(low, high): &(&Expr, &Expr)| Expr::apply(op, [low.clone(), high.clone()]);
        let blocks = pairs.chunks(pairs.len().div_ceil(LEX_BLOCKS).max(1));
        blocks.rev().fold(Expr::int((!strict).into()), |rest, block| {
            let demands = block.iter().map(|pair| compared(Op::Le, pair)).chain([rest]);
            let unless_less = |(place, demand): (usize, Expr)| match place {
                0 => demand,
                _ => Expr::apply(
                    Op::Or,
                    block[..place].iter().map(|pair| compared(Op::Lt, pair)).chain([demand]),
                ),
            };
            Expr::apply(Op::And, demands.enumerate().map(unless_less))
        })
    }
}

impl Sequence {
    fn is_brief(&self) -> bool {
        let counted: usize = self.windows.iter().map(|window| (window.end - window.start) as usize).sum();
        counted.saturating_mul(self.values.len()) <= EXPANDED_TERMS / 4
    }
}

impl Part {
    /// 1 where it holds, and 0 elsewhere.
    fn to_expr(&self) -> Option<Expr> {
        let expr = self.relation.to_expr(self.positions.len() as u32)?;
        Some(Expr::apply(Op::Holds, [expr.renumbered(&mut |position| self.positions[position as usize])]))
    }
}

impl Relation {
    /// Whether it is an expression or a count, under a condition or not.
    pub fn is_arithmetic(&self) -> bool {
        match self {
            Relation::Expr(_) => true,
            Relation::Sequence(sequence) => sequence.windows.len() == 1,
            Relation::Conditional(Conditional { condition, body, .. }) => {
                condition.relation.is_negated_as_expr() && body.relation.is_negated_as_expr()
            }
            _ => false,
        }
    }

    /// Whether its expression is the way to negate it, where it is too large to unroll.
    fn is_negated_as_expr(&self) -> bool {
        match self {
            Relation::All(parts) => parts.iter().all(|part| part.relation.is_negated_as_expr()),
            _ => self.is_arithmetic() || matches!(self, Relation::Lex { .. }),
        }
    }

    /// `None` for a form that has no short expression.
    pub fn to_expr(&self, arity: u32) -> Option<Expr> {
        let pair = |op, a: u32, b: u32| Expr::apply(op, [a, b].map(Expr::Position));
        let has_few_pairs = (arity as usize).saturating_pow(2) <= EXPRESSION_TERMS;
        Some(match self {
            Relation::Expr(expr) => expr.clone(),
            Relation::Table(table) => {
                let is = |(position, &cell): (u32, &u32)| {
                    (cell != ANY)
                        .then(|| is_among(position, std::slice::from_ref(&table.values[cell as usize])))
                };
                let rows = table.rows.iter().map(|row| Expr::apply(Op::And, (0..).zip(row).filter_map(is)));
                let listed = Expr::apply(Op::Or, rows);
                if table.forbidden { listed.negated() } else { listed }
            }
            Relation::Sequence(sequence) if !sequence.is_brief() => return None,
            Relation::Sequence(sequence) => Expr::apply(
                Op::And,
                sequence.windows.iter().map(|window| {
                    let counted =
                        (window.start..window.end).map(|position| is_among(position, &sequence.values));
                    Expr::between(window.min.into(), Expr::apply(Op::Add, counted), window.max.into())
                }),
            ),
            Relation::AllDifferent { except } if has_few_pairs => {
                let differ = |a, b| Expr::apply(Op::Or, [pair(Op::Ne, a, b), is_among(a, except)]);
                Expr::apply(Op::And, (0..arity).flat_map(|b| (0..b).map(move |a| differ(a, b))))
            }
            Relation::Lex { strict }
                if Expr::lex_copies(arity as usize) * arity as usize <= EXPRESSION_TERMS =>
            {
                let terms = Vec::from_iter((0..arity).map(Expr::Position));
                Expr::lex(&Vec::from_iter(terms.chunks(2).map(|pair| (&pair[0], &pair[1]))), *strict)
            }
            Relation::All(parts) => {
                Expr::Apply(Op::And, parts.iter().map(Part::to_expr).collect::<Option<_>>()?)
            }
            Relation::Conditional(Conditional { condition, body, link }) => match link {
                Link::When => {
                    Expr::apply(Op::Or, [Expr::apply(Op::Not, [condition.to_expr()?]), body.to_expr()?])
                }
                Link::Iff => Expr::apply(Op::Eq, [condition.to_expr()?, body.to_expr()?]),
            },
            Relation::AllDifferent { .. }
            | Relation::Lex { .. }
            | Relation::Automaton(_)
            | Relation::Regex(_)
            | Relation::Tour { .. }
            | Relation::Clause { .. }
            | Relation::Cnf(_)
            | Relation::Compiled(_) => return None,
        })
    }
}
