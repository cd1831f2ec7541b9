//! From expressions to terms. A result is a number, with whether it is defined and whether it is a name.

use super::{
    Int,
    linear::{Combination, Truth},
    terms::{FEW_VALUES, Operation, Terms},
};
use crate::{
    automata::Interner,
    model::{Expr, ExprFault, Op, Scalar, Span},
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What the values of a variable mean in expressions.
#[derive(Clone, Debug)]
pub(crate) enum Meanings {
    /// The integers from this one on.
    From(i64),
    Listed(Arc<[Scalar]>),
}

/// A variable, by the values that it has left.
#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub meanings: Meanings,
    /// The number of values, less one.
    pub span: u32,
    /// Whether each value has a literal.
    pub has_values: bool,
}

impl Operand {
    pub fn listed(values: Arc<[Scalar]>) -> Operand {
        let follows = |pair: &[Scalar]| matches!(*pair, [Scalar::Int(a), Scalar::Int(b)] if a.checked_add(1) == Some(b));
        let span = values.len() as u32 - 1;
        let meanings = match values[0] {
            Scalar::Int(low) if values.windows(2).all(follows) => Meanings::From(low),
            _ => Meanings::Listed(values),
        };
        Operand { meanings, span, has_values: true }
    }

    fn meaning(&self, place: u32) -> Scalar {
        match &self.meanings {
            Meanings::From(low) => Scalar::Int(low + i64::from(place)),
            Meanings::Listed(values) => values[place as usize].clone(),
        }
    }
}

#[derive(Clone)]
struct Computed {
    /// For a name, its number among the names.
    value: Combination,
    defined: Truth,
    is_name: Truth,
    /// One of the names that it may be.
    example: Option<Arc<str>>,
}

impl Computed {
    fn number(value: impl Into<Combination>, defined: Truth) -> Computed {
        Computed { value: value.into(), defined, is_name: Truth::FALSE, example: None }
    }
}

type Translated<T> = Result<T, ExprFault>;

/// A position of an expression is a place in `operands`.
pub(crate) struct Translator<'t> {
    pub terms: &'t mut Terms,
    operands: &'t [Operand],
    names: Interner<Arc<str>>,
    variables: FxHashMap<u32, Computed>,
}

/// The one position that an expression reads: `Ok(None)` if there is none, and `Err` if several.
fn sole_position(expr: &Expr, found: Option<u32>) -> Result<Option<u32>, ()> {
    match expr {
        Expr::Const(_) => Ok(found),
        Expr::Position(position) if found.is_none_or(|found| found == *position) => Ok(Some(*position)),
        Expr::Position(_) => Err(()),
        Expr::Apply(_, operands) => {
            operands.iter().try_fold(found, |found, operand| sole_position(operand, found))
        }
    }
}

/// Whether an expression of one variable comes to bounds on it, which need no look at each value.
fn is_about_bounds(expr: &Expr) -> bool {
    let Expr::Apply(op, operands) = expr else { return true };
    let is_constant = |operand: &Expr| matches!(operand, Expr::Const(_));
    let is_simple = match op {
        Op::Mul => operands.iter().filter(|operand| !is_constant(operand)).count() <= 1,
        Op::Neg | Op::Add | Op::Sub | Op::Lt | Op::Le | Op::Eq | Op::Ne => true,
        Op::Not | Op::Holds | Op::And | Op::All => true,
        _ => false,
    };
    is_simple && operands.iter().all(is_about_bounds)
}

impl<'t> Translator<'t> {
    pub fn new(terms: &'t mut Terms, operands: &'t [Operand]) -> Translator<'t> {
        Translator { terms, operands, names: Interner::default(), variables: FxHashMap::default() }
    }

    /// That the expression is defined, and is not 0.
    pub fn condition(&mut self, expr: &Expr) -> Translated<Truth> {
        let outcome = self.translate(expr)?;
        let holds = self.truth(&outcome)?;
        Ok(self.terms.all_of([holds, outcome.defined]))
    }

    /// The expression's value, and that it is defined.
    pub fn quantity(&mut self, expr: &Expr) -> Translated<(Combination, Truth)> {
        let outcome = self.translate(expr)?;
        Ok((number(&outcome)?.clone(), outcome.defined))
    }

    /// The place of a variable's value among those that it has left.
    pub fn place(&mut self, variable: u32) -> Combination {
        let &Operand { span, has_values, .. } = &self.operands[variable as usize];
        self.terms.named(Operation::Variable(variable, span, has_values), span.into())
    }

    fn truth(&mut self, outcome: &Computed) -> Translated<Truth> {
        Ok(!self.terms.within(number(outcome)?, 0, 0))
    }

    fn code(&mut self, scalar: &Scalar) -> Int {
        match scalar {
            Scalar::Int(number) => (*number).into(),
            Scalar::Name(name) => self.names.insert_full(name.clone()).0 as Int,
            Scalar::Undefined => 0,
        }
    }

    /// What is `results[i]` where a variable takes its `i`th value.
    fn tabulated(&mut self, variable: u32, results: &[Scalar]) -> Computed {
        let span = results.len() as u32 - 1;
        let place = self.terms.named(
            Operation::Variable(
                variable,
                span,
                self.operands.get(variable as usize).is_none_or(|operand| operand.has_values),
            ),
            span.into(),
        );
        let filler = results.iter().find(|&result| *result != Scalar::Undefined).unwrap_or(&results[0]);
        let filled = results.iter().map(|result| if *result == Scalar::Undefined { filler } else { result });
        let codes = Vec::from_iter(filled.map(|result| self.code(result)));
        let mut lookup = |results: Vec<Int>| match place.terms[..] {
            [(term, _)] => self.terms.lookup(term, &results),
            _ => Combination::constant(results[0]),
        };
        let value = lookup(codes);
        let tests: [fn(&Scalar) -> bool; 2] =
            [|result| *result != Scalar::Undefined, |result| matches!(result, Scalar::Name(_))];
        let [defined, is_name] = tests
            .map(|test| lookup(results.iter().map(|result| test(result).into()).collect()))
            .map(|form| self.terms.at_least(&form, 1));
        let example = results.iter().find_map(|result| match result {
            Scalar::Name(name) => Some(name.clone()),
            _ => None,
        });
        Computed { value, defined, is_name, example }
    }

    fn variable(&mut self, variable: u32) -> Computed {
        match (&self.operands[variable as usize].meanings, self.variables.get(&variable)) {
            (Meanings::From(low), _) => {
                Computed::number(self.place(variable).plus((*low).into()), Truth::TRUE)
            }
            (Meanings::Listed(_), Some(known)) => known.clone(),
            (Meanings::Listed(values), None) => {
                let outcome = self.tabulated(variable, values);
                self.variables.entry(variable).or_insert(outcome).clone()
            }
        }
    }

    fn translate(&mut self, expr: &Expr) -> Translated<Computed> {
        let (op, operands) = match (expr, sole_position(expr, None)) {
            (Expr::Position(variable), _) => return Ok(self.variable(*variable)),
            (Expr::Apply(op, operands), Err(())) => (*op, operands),
            (Expr::Apply(op, operands), Ok(Some(variable))) => {
                let operand = &self.operands[variable as usize];
                let is_range = matches!(operand.meanings, Meanings::From(_));
                let is_large = is_range && Int::from(operand.span) >= FEW_VALUES;
                let is_worth_listing =
                    operand.span <= self.terms.value_limits.most_tabulated && !is_about_bounds(expr);
                // Value by value, a guard keeps arithmetic from overflowing.
                let ends = || [0, operand.span].map(|end| Span::from(&operand.meaning(end)));
                let must_list = || expr.may_overflow(&|_| ends()[0].hull(ends()[1]));
                if !is_large || operand.has_values && (is_worth_listing || must_list()) {
                    let results = (0..=operand.span).map(|place| expr.evaluate(&|_| operand.meaning(place)));
                    return Ok(self.tabulated(variable, &results.collect::<Translated<Vec<_>>>()?));
                }
                (*op, operands)
            }
            _ => return Ok(self.tabulated(0, &[expr.evaluate(&|_| Scalar::Undefined)?])),
        };
        let operands =
            operands.iter().map(|operand| self.translate(operand)).collect::<Translated<Vec<_>>>()?;
        let outcome = self.apply(op, &operands)?;
        self.fitting(&outcome.value).map(|()| outcome)
    }

    fn fitting(&self, form: &Combination) -> Translated<()> {
        let (low, high) = self.terms.range(form);
        i64::try_from(low).and(i64::try_from(high)).map(drop).map_err(|_| ExprFault::Overflow)
    }

    fn equal(&mut self, a: &Computed, b: &Computed) -> Truth {
        let as_truth = |terms: &mut Terms, form: &Combination| {
            (form.terms.len() == 1 && terms.range(form) == (0, 1)).then(|| terms.at_least(form, 1))
        };
        let same_value = match [a, b].map(|operand| as_truth(self.terms, &operand.value)) {
            [Some(a), Some(b)] => !self.terms.odd(a, b),
            _ => self.terms.equal(&a.value, &b.value),
        };
        let same_kind = !self.terms.odd(a.is_name, b.is_name);
        self.terms.all_of([same_value, same_kind])
    }

    fn apply(&mut self, op: Op, operands: &[Computed]) -> Translated<Computed> {
        let mut defined = self.terms.all_of(operands.iter().map(|operand| operand.defined));
        let at = |index: usize| number(&operands[index]);
        let numbers = || {
            operands.iter().map(|operand| number(operand).cloned()).collect::<Translated<Vec<Combination>>>()
        };
        let value: Combination = match op {
            Op::Neg => at(0)?.clone().times(-1),
            Op::Abs => self.terms.abs(at(0)?),
            Op::Not => (!self.truth(&operands[0])?).into(),
            Op::Holds => {
                let holds = [self.truth(&operands[0])?, std::mem::replace(&mut defined, Truth::TRUE)];
                self.terms.all_of(holds).into()
            }
            Op::Sub => at(0)?.minus(at(1)?),
            Op::Div | Op::Mod => {
                let divides = self.truth(&operands[1])?;
                defined = self.terms.all_of([defined, divides]);
                self.terms.division(at(0)?, at(1)?, op == Op::Mod)
            }
            Op::Pow | Op::SignedPow => {
                let rises = self.terms.at_least(at(1)?, 0);
                let divides = if op == Op::Pow { Truth::FALSE } else { self.truth(&operands[0])? };
                let has_value = self.terms.any([rises, divides]);
                defined = self.terms.all_of([defined, has_value]);
                self.terms.power(at(0)?, at(1)?)?
            }
            Op::Lt | Op::Le => self.terms.at_least(&at(1)?.minus(at(0)?), (op == Op::Lt).into()).into(),
            Op::Eq | Op::Ne | Op::In => {
                let each = Vec::from_iter(operands[1..].iter().map(|other| self.equal(&operands[0], other)));
                self.terms.any(each).signed(op != Op::Ne).into()
            }
            Op::Add => Combination::sum(numbers()?),
            Op::Mul => balanced(numbers()?, Combination::constant(1), &mut |a, b| {
                let product = self.terms.product(&a, &b)?;
                self.fitting(&product).map(|()| product)
            })?,
            Op::Xor => {
                let truths = operands.iter().map(|operand| self.truth(operand)).collect::<Translated<_>>()?;
                balanced(truths, Truth::FALSE, &mut |a, b| Ok(self.terms.odd(a, b)))?.into()
            }
            Op::Max => self.terms.max(numbers()?),
            Op::Min => self.terms.max(numbers()?.into_iter().map(|form| form.times(-1)).collect()).times(-1),
            Op::And | Op::Or | Op::All | Op::Any => return self.connect(op, operands, defined),
            Op::If => {
                let (truth, then, otherwise) = (self.truth(&operands[0])?, &operands[1], &operands[2]);
                let taken = self.terms.either(truth, then.defined, otherwise.defined);
                return Ok(Computed {
                    value: self.terms.choice(truth, &then.value, &otherwise.value),
                    defined: self.terms.all_of([operands[0].defined, taken]),
                    is_name: self.terms.either(truth, then.is_name, otherwise.is_name),
                    example: then.example.clone().or(otherwise.example.clone()),
                });
            }
        };
        Ok(Computed::number(value, defined))
    }

    /// A disjunction is the negated conjunction of the negations, and is defined where that is.
    fn connect(&mut self, op: Op, operands: &[Computed], all_defined: Truth) -> Translated<Computed> {
        let is_conjunction = matches!(op, Op::And | Op::All);
        let truths = operands.iter().map(|operand| Ok(self.truth(operand)?.signed(is_conjunction)));
        let truths: Vec<Truth> = truths.collect::<Translated<_>>()?;
        let value = self.terms.all_of(truths.iter().copied()).signed(is_conjunction);
        let each = operands.iter().map(|operand| operand.defined).enumerate();
        let defined = if all_defined == Truth::TRUE {
            all_defined
        } else if matches!(op, Op::And | Op::Or) {
            // An operand is read only if all before it hold.
            let if_read = each.filter(|&(_, defined)| defined != Truth::TRUE).map(|(index, defined)| {
                self.terms.any(truths[..index].iter().map(|&earlier| !earlier).chain([defined]))
            });
            let if_read = Vec::from_iter(if_read);
            self.terms.all_of(if_read)
        } else {
            let decides =
                Vec::from_iter(each.map(|(index, defined)| self.terms.all_of([defined, !truths[index]])));
            self.terms.any(decides.into_iter().chain([all_defined]))
        };
        Ok(Computed::number(value, defined))
    }
}

fn number(outcome: &Computed) -> Translated<&Combination> {
    match &outcome.example {
        Some(name) if outcome.is_name != Truth::FALSE => Err(ExprFault::NotANumber(name.clone())),
        _ => Ok(&outcome.value),
    }
}

/// Combines neighbours round by round, so that the result is not nested deeply.
fn balanced<T>(mut items: Vec<T>, empty: T, join: &mut impl FnMut(T, T) -> Translated<T>) -> Translated<T> {
    while items.len() > 1 {
        let mut rest = std::mem::take(&mut items).into_iter();
        while let Some(first) = rest.next() {
            items.push(match rest.next() {
                Some(second) => join(first, second)?,
                None => first,
            });
        }
    }
    Ok(items.pop().unwrap_or(empty))
}
