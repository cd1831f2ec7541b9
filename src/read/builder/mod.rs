//! A model that a program states in memory. It goes through the same draft, and limits, as a file.

mod argument;
mod fit;
mod rule;

pub use {
    argument::RuleArgument,
    rule::{Cell, Rule},
};

use super::{
    Draft,
    arrays::{Arrays, Shape},
    model_file::Phrase,
    text::quoted,
};
use crate::{
    core::{Domain, Rows, Source, Value, Variable},
    error::{Error, Result},
    limits,
    model::{Constraint, Expr, Goal, Model, Relation, Sequence, ValueTable, Window},
};
use rule::{Body, Proviso};
use rustc_hash::FxHashMap;
use std::{collections::hash_map::Entry, fmt, ops::RangeInclusive, panic::Location, path::Path, sync::Arc};

/// Builds a [`Model`] in memory. After an error, it is as it was.
///
/// ```
/// use gacc::{CompileOptions, ModelBuilder, Rule, Session, Value};
///
/// let mut model = ModelBuilder::new();
/// let strict = model.variable("strict", [0, 1])?;
/// let week = model.array("shift", &[7], ["off", "day", "night"])?;
/// model.post(&Rule::regex("(off | day | night night? off)*").when("strict"), &week)?;
/// model.post(&Rule::forbidden([["night", "day"]]), &[week[6], week[0]])?;
/// let bundle = gacc::compile(&model.finish(), &CompileOptions::default())?.bundle;
///
/// // The builder's variables are the bundle's.
/// let mut session = Session::new(&bundle);
/// session.assign(week[6], "night")?;
/// assert_eq!(session.value(strict)?, Some(&Value::Int(0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct ModelBuilder {
    draft: Draft<'static>,
    arrays: Arrays,
    variables: Vec<Variable>,
    /// The file and line that the caller has set.
    place: Option<(String, u32)>,
    /// Each relation that has been posted, by its address and those of its variables' domains.
    fitted: FxHashMap<Vec<usize>, Arc<Relation>>,
}

impl ModelBuilder {
    /// A model with no variables.
    pub fn new() -> ModelBuilder {
        ModelBuilder::default()
    }

    /// Declares a variable with these values, such as `0..=9` or `["red", "green"]`.
    pub fn variable(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Result<Variable> {
        let domain = self.domain(name, values)?;
        Ok(self.declare(vec![name.into()], &domain)?[0])
    }

    /// Declares `name[0][0]` and so on, and returns them row by row. Expressions can take its slices.
    pub fn array(
        &mut self,
        name: &str,
        shape: &[usize],
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Result<Vec<Variable>> {
        let (domain, shape) = (self.domain(name, values)?, Shape::new(shape.to_vec())?);
        shape.expand_names(name, &mut self.draft)?;
        let cells =
            self.declare((0..shape.cells()).map(|cell| shape.cell_name(name, cell)).collect(), &domain)?;
        self.arrays.add(name, shape, cells.iter().map(|cell| Some(cell.id.number())).collect())?;
        Ok(cells)
    }

    /// Posts a rule on some variables, of which one may stand twice. A value that they lack never
    /// matches, and draws one of the model's [`warnings`](Model::warnings).
    #[track_caller]
    pub fn post(&mut self, rule: &Rule, scope: &[Variable]) -> Result<()> {
        let source = self.source(rule.name.clone());
        let spent = self.draft.terms_spent().map(|terms| *terms);
        let (relation, scope) = self.relation(rule, scope, &source).map_err(|error| {
            self.draft.terms_spent().into_iter().zip(spent).for_each(|(terms, before)| *terms = before);
            error.at(&source.file, source.line, None)
        })?;
        self.draft.post_constraint(Constraint { source, scope, relation, encoding: rule.encoding.map(Some) })
    }

    /// Declares a variable over a range, which may have some four billion values.
    pub fn integer(&mut self, name: &str, range: RangeInclusive<i64>) -> Result<Variable> {
        // The name is checked as any variable's, and an empty range is refused as an empty list is.
        self.domain(name, range.clone().take(1))?;
        let domain = self.draft.range(*range.start(), *range.end())?;
        Ok(self.declare(vec![name.into()], &domain)?[0])
    }

    /// Says what some of a variable's values cost; its others cost 0. In later expressions, `cost` is the
    /// total over all variables.
    pub fn costs(
        &mut self,
        variable: Variable,
        costs: impl IntoIterator<Item = (impl Into<Value>, i64)>,
    ) -> Result<()> {
        let variable = self.numbers(&[variable])?[0];
        let prices = costs.into_iter().map(|(value, cost)| self.draft.price(variable, &value.into(), cost));
        let prices = prices.collect::<Result<_>>()?;
        self.draft.set_costs(variable, prices)
    }

    /// Sets the objective: an expression over the variables' names, to be made least.
    #[track_caller]
    pub fn minimize(&mut self, expression: &str) -> Result<()> {
        self.aim(expression, false)
    }

    /// As [`minimize`](Self::minimize), to be made greatest.
    #[track_caller]
    pub fn maximize(&mut self, expression: &str) -> Result<()> {
        self.aim(expression, true)
    }

    #[track_caller]
    fn aim(&mut self, expression: &str, maximises: bool) -> Result<()> {
        if self.draft.has_goal() {
            return Err(Error::input("the model has an objective already"));
        }
        let mut scope = Vec::new();
        let relation = Phrase::Expression.read(expression, &mut scope, &mut self.arrays, &mut self.draft)?;
        let Relation::Expr(expr) = &*relation else { unreachable!("it was read as an expression") };
        let expr = expr.renumbered(&mut |position| scope[position as usize]);
        self.draft.set_goal(Ok(Goal { source: self.source(None), maximises, expr }));
        Ok(())
    }

    /// The finished model.
    pub fn finish(self) -> Model {
        self.draft.finish()
    }

    /// The model so far, while the builder goes on.
    pub fn model(&self) -> Model {
        self.draft.snapshot()
    }

    /// Says where later constraints and objectives come from, for messages and explanations. Without it,
    /// that is the line of Rust that states them.
    pub fn set_place(&mut self, file: &str, line: u32) {
        self.place = Some((file.into(), line));
    }

    #[track_caller]
    fn source(&self, name: Option<String>) -> Source {
        let caller = Location::caller();
        let (file, line) =
            self.place.as_ref().map_or((caller.file(), caller.line()), |place| (&place.0, place.1));
        Source {
            name,
            file: Path::new(file).file_name().unwrap_or_default().to_string_lossy().into_owned(),
            line,
        }
    }

    fn domain(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Result<Arc<Domain>> {
        if name.trim().is_empty() {
            return Err(Error::input("a variable needs a name"));
        }
        if self.draft.variable(name).is_some() || self.arrays.any_cell(name).is_some() {
            return Err(declared_twice(name));
        }
        let values = values.into_iter().take(limits::DOMAIN_SIZE + 1).map(Into::into).collect();
        self.draft.domain(values).map_err(|error| error.in_file(format!("variable {}", quoted(name))))
    }

    fn declare(&mut self, names: Vec<String>, domain: &Arc<Domain>) -> Result<Vec<Variable>> {
        if let Some(taken) = names.iter().find(|name| self.draft.variable(name).is_some()) {
            return Err(declared_twice(taken));
        }
        self.draft.expect_variables(names.len(), domain)?;
        let (first, stamp) = (self.variables.len(), domain.stamp());
        for name in names {
            self.variables.push(Variable::new(self.variables.len(), &name, stamp));
            self.draft.declare(name, domain)?;
        }
        Ok(self.variables[first..].to_vec())
    }

    fn numbers(&self, variables: &[Variable]) -> Result<Vec<u32>> {
        if variables.iter().any(|variable| self.variables.get(variable.index()) != Some(variable)) {
            return Err(Error::input("a variable was not declared by this builder"));
        }
        Ok(variables.iter().map(|variable| variable.id.number()).collect())
    }

    fn relation(
        &mut self,
        rule: &Rule,
        scope: &[Variable],
        source: &Source,
    ) -> Result<(Arc<Relation>, Vec<u32>)> {
        let mut scope = self.numbers(scope)?;
        let body = rule.body.as_ref().map_err(Error::clone)?;
        let relation = match &rule.condition {
            None => self.body(body, &mut scope, source)?,
            Some((link, Proviso::Expression(condition))) => {
                let phrase = Phrase::Condition(*link, self.body(body, &mut scope, source)?);
                phrase.read(condition, &mut scope, &mut self.arrays, &mut self.draft)?
            }
            Some((link, Proviso::LastVariable)) => {
                let boolean = self.draft.boolean();
                let switch =
                    scope.pop_if(|last| self.draft.domain_of(*last).value_outside(&boolean).is_none());
                let switch = switch.ok_or_else(|| {
                    Error::input("a reified rule takes its condition as its last variable")
                        .with_help("end the scope with a variable over 0 and 1")
                })?;
                let (body, arity) = (self.body(body, &mut scope, source)?, scope.len());
                scope.push(switch);
                Arc::new(Relation::conditional(body, arity, *link, &Expr::Position(arity as u32)))
            }
        };
        Ok((relation, scope))
    }

    fn body(&mut self, body: &Body, scope: &mut Vec<u32>, source: &Source) -> Result<Arc<Relation>> {
        let arity = scope.len() as u32;
        let relation = match *body {
            Body::Kind(ref key, ref arguments) => {
                let name = |variable| Ok(self.draft.name(self.numbers(&[variable])?[0]).to_owned());
                let json = RuleArgument::table(arguments.clone()).to_json(&name)?.to_string();
                return Phrase::Arguments(key.clone()).read(&json, scope, &mut self.arrays, &mut self.draft);
            }
            Body::Expression(ref text) => {
                return Phrase::Expression.read(text, scope, &mut self.arrays, &mut self.draft);
            }
            _ if scope.is_empty() => {
                return Err(Error::input("the scope is empty").with_help("list at least one variable"));
            }
            Body::Regex(ref text) => {
                return Phrase::Regex.read(text, scope, &mut self.arrays, &mut self.draft);
            }
            Body::Ready(ref relation) => relation.clone(),
            Body::NoRows { forbidden } => self.draft.share(Relation::Table(ValueTable {
                forbidden,
                values: vec![],
                rows: Rows::new(scope.len()),
            })),
            Body::Among(ref values, min, max) => {
                let windows = vec![Window::new(0, arity, min, max)];
                self.draft.share(Relation::Sequence(Sequence { values: values.clone(), windows }))
            }
        };
        let draft = &mut self.draft;
        // A table is read once, however often it is posted on like variables.
        let domains = scope.iter().map(|&variable| Arc::as_ptr(draft.domain_of(variable)).addr());
        let key: Vec<usize> = domains.chain([Arc::as_ptr(&relation).addr()]).collect();
        if let Entry::Vacant(slot) = self.fitted.entry(key) {
            let warning = fit::check(&relation, scope, source, draft)?;
            draft.warn_all(warning);
            slot.insert(relation.clone());
        }
        Ok(relation)
    }
}

impl fmt::Debug for ModelBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ModelBuilder").field("variables", &self.variables.len()).finish_non_exhaustive()
    }
}

fn declared_twice(name: &str) -> Error {
    Error::input(format!("{} is declared twice", quoted(name))).with_help("rename one")
}
