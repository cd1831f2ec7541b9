//! Gives the names in constraints their meaning. An attribute counts only while its feature is chosen.

use super::{
    document::{Feature, Inclusion},
    formula::{CrossTreeRule, Mention, not_an_integer},
    groups::clause,
};
use crate::{
    error::{Error, Result},
    model::{Constraint, Expr, Op, Relation},
    read::{Draft, text::quoted},
};
use rustc_hash::FxHashMap;

pub(super) fn resolve(
    file: &Inclusion,
    tree: &[Feature],
    rules: Vec<CrossTreeRule>,
    draft: &mut Draft,
) -> Result<Vec<Constraint>> {
    let name = |feature: &Feature| draft.name(feature.variable)[file.prefix.len()..].to_owned();
    let names = FeatureNames { tree, places: tree.iter().map(name).zip(0..).collect() };
    let mut constraints = Vec::new();
    for CrossTreeRule { place, expr, mentions } in rules {
        let mut meaning = |(mention, place): &(Mention, &str)| {
            let meaning = names.meaning(mention).and_then(|expr| draft.expand(expr.size()).map(|()| expr));
            meaning.map_err(|error| file.text.blame(place, error))
        };
        let meanings: Vec<Expr> = mentions.iter().map(&mut meaning).collect::<Result<_>>()?;
        let (expr, source, mut literals) =
            (substituted(expr, &meanings), file.text.source(None, place), Vec::new());
        constraints.push(if is_clause(&expr, true, &mut literals) {
            clause(literals, source, draft)
        } else {
            let (expr, scope) = expr.abstracted();
            Constraint { source, scope, relation: draft.share(Relation::Expr(expr)), encoding: None }
        });
    }
    Ok(constraints)
}

fn substituted(expr: Expr, meanings: &[Expr]) -> Expr {
    match expr {
        Expr::Const(_) => expr,
        Expr::Position(position) => meanings[position as usize].clone(),
        Expr::Apply(op, operands) => {
            Expr::apply(op, operands.into_iter().map(|operand| substituted(operand, meanings)))
        }
    }
}

/// Whether `expr` having the `truth` is a disjunction of literals, which then go to `literals`.
fn is_clause(expr: &Expr, truth: bool, literals: &mut Vec<(u32, bool)>) -> bool {
    match (expr, truth) {
        (&Expr::Position(variable), _) => {
            literals.push((variable, truth));
            true
        }
        (Expr::Apply(Op::Not, operands), _) => is_clause(&operands[0], !truth, literals),
        (Expr::Apply(Op::Or, operands), true) | (Expr::Apply(Op::And, operands), false) => {
            operands.iter().all(|operand| is_clause(operand, truth, literals))
        }
        _ => false,
    }
}

struct FeatureNames<'f> {
    tree: &'f [Feature],
    places: FxHashMap<String, usize>,
}

impl FeatureNames<'_> {
    fn place(&self, name: &str) -> Result<usize> {
        self.places.get(name).copied().ok_or_else(|| {
            let mut names = Vec::from_iter(self.places.keys());
            names.sort_unstable();
            let error = Error::input(format!("there is no feature {}", quoted(name)));
            let help = match name.contains('.') {
                true => "an import joins the model only where the tree names its root, and attributes within attributes are not read",
                false => "add it to the tree; an imported one is `alias.name`",
            };
            error.with_help(help).suggesting(name, names)
        })
    }

    fn meaning(&self, mention: &Mention) -> Result<Expr> {
        let (features, attribute) = match mention {
            Mention::Named(name) => match (self.place(name), name.rsplit_once('.')) {
                (Ok(place), _) => return Ok(Expr::Position(self.tree[place].variable)),
                (Err(_), None) if ["true", "false"].contains(&&**name) => {
                    return Ok(Expr::int((name == "true").into()));
                }
                (Err(_), Some((feature, attribute))) if self.places.contains_key(feature) => {
                    (&self.tree[self.places[feature]..][..1], attribute)
                }
                (Err(unknown), _) => return Err(unknown),
            },
            Mention::Sum { root, attribute } => {
                let root = root.as_ref().map_or(Ok(0), |root| self.place(root))?;
                (&self.tree[root..=root + self.tree[root].descendants], &**attribute)
            }
        };
        let mut terms = Vec::new();
        for feature in features {
            if let Some((_, value)) = feature.attributes.iter().find(|(name, _)| name == attribute) {
                let value = Expr::int(value.ok_or_else(|| {
                    let place = feature.source.label();
                    not_an_integer().with_help(format!(
                        "write {} at {place} as a whole number without quotes, in a smaller unit if need be",
                        quoted(attribute)
                    ))
                })?);
                terms.push(Expr::apply(Op::Mul, [value, Expr::Position(feature.variable)]));
            }
        }
        if terms.is_empty() {
            let known = features.iter().flat_map(|feature| &feature.attributes).map(|(name, _)| name);
            let error = Error::input(format!("no feature here has the attribute {}", quoted(attribute)));
            return Err(error
                .with_help("give it in braces after the feature's name")
                .suggesting(attribute, known));
        }
        Ok(Expr::apply(Op::Add, terms))
    }
}
