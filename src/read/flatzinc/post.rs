//! Declares the variables that are left, and turns requirements into the model's constraints.

use super::{
    Audience,
    globals::allowed_rows,
    names::UserName,
    overflow,
    requirement::Requirement,
    set::IntSet,
    syntax::Atom,
    unbounded::{self, Coverage},
};
use crate::{
    constraints::{
        KindArguments,
        element::{self, Entries, Rank},
    },
    core::{Domain, Value},
    error::{Error, Result},
    limits,
    model::{Constraint, Expr, Link, Op, Relation, Scalar},
    read::{Draft, Text, text::quoted},
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A domain with gaps is listed up to this size. A larger one is a range, with a constraint.
const MOST_LISTED: usize = 1 << 14;
/// An expression that may overflow is listed, if its variables have no more tuples than this.
const MOST_EXACT_TUPLES: usize = 1 << 16;

pub(super) struct Poster<'a, 'p> {
    text: &'a Text,
    draft: &'p mut Draft<'a>,
    audience: Audience,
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
        audience: Audience,
        domains: Vec<IntSet>,
        coverage: Coverage,
    ) -> Poster<'a, 'p> {
        let (numbers, (fixed, shared_domains, constraints)) = (vec![None; domains.len()], Default::default());
        Poster { text, draft, audience, domains, numbers, fixed, shared_domains, constraints, coverage }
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
            if self.audience == Audience::Input {
                return Err(unbounded::refusal(&name, &self.domains[variable]));
            }
            (self.domains[variable], self.coverage) =
                (unbounded::window(&self.domains[variable]), Coverage::Some);
        }
        let values = self.domains[variable].clone();
        let domain = self.domain(&values)?;
        let declared = self.draft.declare(name, &domain)?;
        match *self.numbers[variable].get_or_insert(declared) {
            first if first != declared => {
                self.push_expr(place, &Expr::apply(Op::Eq, [first, declared].map(Expr::Position)))
            }
            _ if domain.size() as usize > values.size() => {
                self.push_expr(place, &values.test(&Expr::Position(declared)))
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
        self.draft.declare(name, &domain).map(|variable| self.fixed.entry(number).or_default().push(variable))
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
                self.push_function(place, value, *result)
            }
            Requirement::Function { result, value, .. } => {
                self.post_expr(place, &Expr::apply(Op::Eq, [Expr::Position(*result), value.clone()]))
            }
            Requirement::Element { index, entries, result } => {
                let terms = Vec::from_iter(entries.iter().map(|entry| self.renumbered(entry)));
                let entries =
                    Entries { dimensions: std::iter::once(1..terms.len() as i64 + 1).collect(), terms };
                let [index, result] = [index, &(*result).into()].map(|term| self.renumbered(term));
                element::state(self.draft, &entries, &[index], Rank::Any, &result.into())?;
                let stated = self.draft.take_stated(Vec::new());
                self.push_switched(place, stated, None)
            }
            Requirement::Whole { relation, scope, switch } => {
                let scope = self.scope(scope.iter().copied())?;
                self.draft.state_on(scope, relation.clone());
                let stated = self.draft.take_stated(Vec::new());
                self.push_switched(place, stated, *switch)
            }
            Requirement::Kind { call, switch } => {
                let scope = call.scope.as_ref().map(|atoms| self.scope(atoms.iter().copied())).transpose()?;
                let given =
                    call.given.iter().map(|(key, terms)| (*key, terms.map(&|term| self.renumbered(term))));
                let arguments = KindArguments { scope, given: given.collect() };
                let stated = self.draft.state_kind(call.kind, arguments)?;
                self.push_switched(place, stated, *switch)
            }
        }
    }

    fn push_switched(
        &mut self,
        place: &str,
        (mut scope, mut relation): (Vec<u32>, Arc<Relation>),
        switch: Option<(Link, Atom)>,
    ) -> Result<()> {
        if let Some((link, switch)) = switch.filter(|switch| switch.1 != Atom::Constant(1)) {
            let condition = Expr::Position(scope.len() as u32);
            relation = self.draft.share(Relation::conditional(relation, scope.len(), link, &condition));
            scope.extend(self.scope([switch])?);
        }
        self.push(place, scope, relation);
        Ok(())
    }

    fn needs_table(&self, expr: &Expr) -> bool {
        overflow::may_overflow(expr, &self.domains) && self.tuple_count(expr) <= MOST_EXACT_TUPLES
    }

    fn post_expr(&mut self, place: &str, expr: &Expr) -> Result<()> {
        let cases = overflow::by_cases(expr, &self.domains);
        self.push_expr(place, &self.renumbered(cases.as_ref().unwrap_or(expr)))
    }

    fn tuple_count(&self, expr: &Expr) -> usize {
        let sizes = expr.abstracted().1.into_iter().map(|variable| self.domains[variable as usize].size());
        sizes.fold(1, usize::saturating_mul)
    }

    /// The variables of an expression, and each of their tuples with any value that it has there.
    fn tuples(&mut self, expr: &Expr) -> Result<(Vec<u32>, Vec<Evaluation>)> {
        let (on_tuple, variables) = expr.abstracted();
        self.draft.expand(self.tuple_count(expr).saturating_mul(on_tuple.size()))?;
        let mut tuples = vec![Vec::new()];
        for &variable in &variables {
            let values = self.domains[variable as usize].values();
            let longer = |start: Vec<i64>| values.clone().map(move |value| [&start[..], &[value]].concat());
            tuples = tuples.into_iter().flat_map(longer).collect();
        }
        let evaluated = |tuple: Vec<i64>| {
            let value = overflow::value(&on_tuple, &tuple);
            (tuple, value)
        };
        Ok((variables, tuples.into_iter().map(evaluated).collect()))
    }

    /// Posts a condition as a table.
    fn push_satisfying(&mut self, place: &str, condition: &Expr) -> Result<()> {
        let (variables, mut tuples) = self.tuples(condition)?;
        tuples.retain(|(_, value)| *value == Some(1));
        if variables.is_empty() {
            return self.push_expr(place, &Expr::int((!tuples.is_empty()).into()));
        }
        self.push_rows(place, &variables, tuples.into_iter().flat_map(|(tuple, _)| tuple))
    }

    /// Posts `result = value` as a table.
    fn push_function(&mut self, place: &str, value: &Expr, result: u32) -> Result<()> {
        let (mut variables, tuples) = self.tuples(value)?;
        let row = |(tuple, value): Evaluation| Some(tuple.into_iter().chain([value?]));
        variables.push(result);
        self.push_rows(place, &variables, tuples.into_iter().filter_map(row).flatten())
    }

    fn push_rows(&mut self, place: &str, variables: &[u32], cells: impl Iterator<Item = i64>) -> Result<()> {
        let relation = self.draft.share(allowed_rows(variables.len(), cells));
        self.push(place, variables.iter().map(|&variable| self.number(variable)).collect(), relation);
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
            let &Expr::Position(variable) = operand else { return None };
            let domain = self.draft.domain_of(variable);
            (domain.size() == 2 && domain.first_of_range() == Some(0)).then_some((variable, sign))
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
