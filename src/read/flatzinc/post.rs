//! Declares the variables that are left, and turns requirements into the model's constraints.

use super::{
    Purpose,
    globals::allowed_rows,
    names::UserName,
    overflow,
    requirement::Requirement,
    set::IntSet,
    syntax::Atom,
    unbounded::{self, Coverage},
};
use crate::{
    core::{Domain, Value},
    error::{Error, Result},
    limits,
    model::{Constraint, Expr, Op, Part, Relation, Scalar},
    read::{Draft, Text, text::quoted},
};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;

/// A domain with gaps is listed up to this size. A larger one is a range, with a constraint.
const MOST_LISTED: usize = 1 << 14;
/// An expression that may overflow is listed, if its variables have no more tuples than this.
const MOST_EXACT_TUPLES: usize = 1 << 16;

pub(super) struct Poster<'a, 'p> {
    text: &'a Text,
    draft: &'p mut Draft<'a>,
    purpose: Purpose,
    domains: Vec<IntSet>,
    /// For each variable of the file, the model's.
    numbers: Vec<Option<u32>>,
    /// Variables with one value, which stand for constants in relations.
    fixed: FxHashMap<i64, Vec<u32>>,
    shared_domains: FxHashMap<IntSet, Arc<Domain>>,
    pub constraints: Vec<Constraint>,
    pub coverage: Coverage,
}

impl<'a, 'p> Poster<'a, 'p> {
    pub fn new(
        text: &'a Text,
        draft: &'p mut Draft<'a>,
        purpose: Purpose,
        domains: Vec<IntSet>,
        coverage: Coverage,
    ) -> Poster<'a, 'p> {
        let (numbers, (fixed, shared_domains, constraints)) = (vec![None; domains.len()], Default::default());
        Poster { text, draft, purpose, domains, numbers, fixed, shared_domains, constraints, coverage }
    }

    pub fn is_declared(&self, variable: u32) -> bool {
        self.numbers[variable as usize].is_some()
    }

    /// Declares a name. If its variable has one already, the two are made equal.
    pub fn declare(&mut self, UserName { name, atom, place }: UserName) -> Result<()> {
        let variable = match atom {
            Atom::Constant(number) => return self.declare_constant(name, number),
            Atom::Variable(variable) => variable as usize,
        };
        if unbounded::is_too_wide(&self.domains[variable]) {
            if self.purpose == Purpose::Input {
                return Err(unbounded::refusal(&name, &self.domains[variable]));
            }
            (self.domains[variable], self.coverage) =
                (unbounded::window(&self.domains[variable]), Coverage::Some);
        }
        let values = self.domains[variable].clone();
        let domain = self.domain(&values)?;
        let own = self.draft.declare(name, &domain)?;
        match *self.numbers[variable].get_or_insert(own) {
            first if first != own => {
                self.push_expr(place, &Expr::apply(Op::Eq, [first, own].map(Expr::Position)))
            }
            _ if domain.size() as usize > values.size() => {
                self.push_expr(place, &values.test(&Expr::Position(own)))
            }
            _ => Ok(()),
        }
    }

    /// A name like `wanted` that no input has used, since what MiniZinc introduces belongs to one file.
    pub fn private_name(&self, wanted: &str) -> String {
        let numbered = (self.draft.names().size_hint().0..).map(|number| format!("{wanted}#{number}"));
        let mut names = [wanted.to_owned()].into_iter().chain(numbered);
        names.find(|name| self.draft.variable(name).is_none()).expect("the numbers go on")
    }

    fn declare_constant(&mut self, name: String, number: i64) -> Result<()> {
        let domain = self.draft.range(number, number)?;
        self.draft.declare(name, &domain).map(|own| self.fixed.entry(number).or_default().push(own))
    }

    fn domain(&mut self, values: &IntSet) -> Result<Arc<Domain>> {
        if let Some(known) = self.shared_domains.get(values) {
            return Ok(known.clone());
        }
        let (low, high) = values.hull().expect("no domain is empty");
        let is_sparse = values.size() <= MOST_LISTED.max(4 * values.runs().len());
        let domain =
            match values.runs().len() > 1 && (is_sparse || values.width() > limits::RANGE_SIZE.into()) {
                true => self.draft.domain(values.values().map(Value::Int).collect())?,
                false => self.draft.range(low, high)?,
            };
        Ok(self.shared_domains.entry(values.clone()).or_insert(domain).clone())
    }

    fn number(&self, variable: u32) -> u32 {
        self.numbers[variable as usize].expect("every variable that is left has been declared")
    }

    /// An expression over the file's variables as one over the model's.
    pub fn renumbered(&self, expr: &Expr) -> Expr {
        expr.renumbered(&mut |variable| self.number(variable))
    }

    /// Equal constants get different variables, since a relation is dearer where one stands twice.
    fn scope(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Result<Vec<u32>> {
        let mut taken = FxHashMap::<i64, usize>::default();
        let variable = |atom| match atom {
            Atom::Variable(variable) => Ok(self.number(variable)),
            Atom::Constant(number) => {
                let place = *taken.entry(number).and_modify(|place| *place += 1).or_default();
                if self.fixed.get(&number).is_none_or(|known| known.len() == place) {
                    self.declare_constant(self.private_name(&format!("X_CONSTANT_{number}_")), number)?;
                }
                Ok(self.fixed[&number][place])
            }
        };
        atoms.into_iter().map(variable).collect()
    }

    pub fn post(&mut self, place: &str, requirement: &Requirement) -> Result<()> {
        match requirement {
            Requirement::Holds(expr) if self.needs_table(expr) => self.push_satisfying(place, expr),
            Requirement::Holds(expr) => self.post_expr(place, expr),
            Requirement::Function { result, value, .. } if self.needs_table(value) => {
                self.push_lookup(place, value, Some, Atom::Variable(*result))
            }
            Requirement::Function { result, value, .. } => {
                self.post_expr(place, &Expr::apply(Op::Eq, [Expr::Position(*result), value.clone()]))
            }
            Requirement::Element { index, entries, result } => {
                self.post_element(place, index, entries, *result)
            }
            Requirement::Whole { relation, scope, switch } => {
                let relation = match scope[..] {
                    [] => {
                        Arc::new(Relation::Expr(Expr::int((relation.allows_in(&[], &[]) == Ok(true)).into())))
                    }
                    _ => relation.clone(),
                };
                let (relation, switch) = match *switch {
                    None | Some((_, Atom::Constant(1))) => (relation, None),
                    Some((link, switch)) => {
                        let condition = Expr::Position(scope.len() as u32);
                        let whole = Relation::conditional(relation, scope.len(), link, &condition);
                        (self.draft.share(whole), Some(switch))
                    }
                };
                let scope = self.scope(scope.iter().copied().chain(switch))?;
                self.push(place, scope, relation);
                Ok(())
            }
        }
    }

    fn needs_table(&self, expr: &Expr) -> bool {
        overflow::may_overflow(expr, &self.domains) && self.tuple_count(expr) <= MOST_EXACT_TUPLES
    }

    fn post_expr(&mut self, place: &str, expr: &Expr) -> Result<()> {
        let cases = overflow::by_cases(expr, &self.domains);
        self.push_expr(place, &self.renumbered(cases.as_ref().unwrap_or(expr)))
    }

    fn post_element(&mut self, place: &str, index: &Expr, entries: &[Expr], result: Atom) -> Result<()> {
        let entry = |index: i64| entries.get(usize::try_from(index).ok()?.checked_sub(1)?);
        let constant =
            |entry: &Expr| if let Expr::Const(Scalar::Int(own)) = entry { Some(*own) } else { None };
        if entries.iter().all(|entry| constant(entry).is_some()) {
            return self.push_lookup(place, index, |index| constant(entry(index)?), result);
        }
        let (variables, tuples) = self.tuples(index)?;
        let (mut scope, mut parts) = (IndexSet::<u32, FxBuildHasher>::default(), Vec::new());
        for (tuple, index) in tuples {
            let differs = |(&own, value)| Expr::apply(Op::Ne, [Expr::Position(own), Expr::int(value)]);
            let equal =
                index.and_then(entry).map(|entry| Expr::apply(Op::Eq, [result.into(), entry.clone()]));
            let (part, own) =
                Expr::apply(Op::Or, variables.iter().zip(tuple).map(differs).chain(equal)).abstracted();
            self.draft.expand(part.size())?;
            let positions = own.into_iter().map(|own| scope.insert_full(self.number(own)).0 as u32).collect();
            parts.push(Part { positions, relation: self.draft.share(Relation::Expr(part)) });
        }
        let relation = self.draft.share(Relation::All(parts));
        self.push(place, scope.into_iter().collect(), relation);
        Ok(())
    }

    fn tuple_count(&self, expr: &Expr) -> usize {
        let sizes = expr.abstracted().1.into_iter().map(|own| self.domains[own as usize].size());
        sizes.fold(1, usize::saturating_mul)
    }

    /// The variables of an expression, and each of their tuples with any value that it has there.
    fn tuples(&mut self, expr: &Expr) -> Result<(Vec<u32>, Vec<Evaluation>)> {
        let (own, variables) = expr.abstracted();
        self.draft.expand(self.tuple_count(expr).saturating_mul(own.size()))?;
        let mut tuples = vec![Vec::new()];
        for &variable in &variables {
            let values = self.domains[variable as usize].values();
            let longer = |start: Vec<i64>| values.clone().map(move |value| [&start[..], &[value]].concat());
            tuples = tuples.into_iter().flat_map(longer).collect();
        }
        let evaluated = |tuple: Vec<i64>| {
            let value = overflow::value(&own, &tuple);
            (tuple, value)
        };
        Ok((variables, tuples.into_iter().map(evaluated).collect()))
    }

    /// Posts a condition as a table.
    fn push_satisfying(&mut self, place: &str, condition: &Expr) -> Result<()> {
        let (variables, mut tuples) = self.tuples(condition)?;
        tuples.retain(|own| own.1 == Some(1));
        if variables.is_empty() {
            return self.push_expr(place, &Expr::int((!tuples.is_empty()).into()));
        }
        let relation =
            self.draft.share(allowed_rows(variables.len(), tuples.into_iter().flat_map(|own| own.0)));
        self.push(place, variables.into_iter().map(|own| self.number(own)).collect(), relation);
        Ok(())
    }

    /// Posts `result = lookup(key)` as a table.
    fn push_lookup(
        &mut self,
        place: &str,
        key: &Expr,
        lookup: impl Fn(i64) -> Option<i64>,
        result: Atom,
    ) -> Result<()> {
        let (variables, tuples) = self.tuples(key)?;
        let row = |(tuple, key): Evaluation| Some(tuple.into_iter().chain([lookup(key?)?]));
        let relation =
            self.draft.share(allowed_rows(variables.len() + 1, tuples.into_iter().filter_map(row).flatten()));
        let scope = self.scope(variables.into_iter().map(Atom::Variable).chain([result]))?;
        self.push(place, scope, relation);
        Ok(())
    }

    /// Posts an expression over the model's variables.
    fn push_expr(&mut self, place: &str, expr: &Expr) -> Result<()> {
        if let Some((scope, signs)) = self.as_clause(expr) {
            let relation = self.draft.share(Relation::Clause { signs });
            self.push(place, scope, relation);
            return Ok(());
        }
        let (expr, scope) = expr.abstracted();
        let holds = || expr.evaluate(&|_| Scalar::Undefined).and_then(|value| value.holds());
        let fault = |fault| Error::input(format!("{}: {fault}", quoted(place)));
        if !scope.is_empty() || !holds().map_err(fault)? {
            let relation = self.draft.share(Relation::Expr(expr));
            self.push(place, scope, relation);
        }
        Ok(())
    }

    /// A disjunction of Booleans needs no encoding.
    fn as_clause(&self, expr: &Expr) -> Option<(Vec<u32>, Vec<bool>)> {
        let Expr::Apply(Op::Or, operands) = expr else { return None };
        let literal = |mut operand: &Expr| {
            let mut sign = true;
            while let Expr::Apply(Op::Not, inner) = operand {
                (operand, sign) = (&inner[0], !sign);
            }
            let &Expr::Position(own) = operand else { return None };
            let domain = self.draft.domain_of(own);
            (domain.size() == 2 && domain.first_of_range() == Some(0)).then_some((own, sign))
        };
        operands.iter().map(literal).collect()
    }

    fn push(&mut self, place: &str, scope: Vec<u32>, relation: Arc<Relation>) {
        self.constraints.push(Constraint {
            source: self.text.source(None, place),
            scope,
            relation,
            encoding: None,
        });
    }
}

/// A tuple, and the value of an expression on it.
type Evaluation = (Vec<i64>, Option<i64>);
