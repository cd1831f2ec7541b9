//! Measures what each kind of inference removes from one model: propagation, probing and the
//! strengthening passes on each encoding, and consistencies that owe nothing to the clauses.

mod consistency;
mod domains;
mod gac;
mod network;
#[cfg(test)]
mod tests;

pub use consistency::Consistency;

use crate::{
    budget::{Stop, attempt},
    bundle::Bundle,
    compile::compile,
    conjoin::Conjoin,
    core::Encoding,
    error::{Error, ErrorKind, Result},
    model::Model,
    plan::{CompileOptions, Units},
    session::{Choice, Level, Session},
    steps,
    strengthen::{self, Ending, Pass},
};
use domains::ValueSets;
use gac::Problem;
use std::{
    fmt,
    time::{Duration, Instant},
};

/// The most clauses of one relation in an encoding that was not asked for.
const SURVEY_CLAUSES: u64 = 200_000;

/// A way to remove values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Unit propagation, as [`Level::Unit`].
    Unit,
    /// The failed-literal test after the choices, as [`Level::Probe`].
    Probe,
    /// These passes before the choices, and unit propagation after them.
    Strengthened(Vec<Pass>),
    /// A consistency on the constraints themselves, after the choices.
    Consistency(Consistency),
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Method::Unit => f.pad("unit"),
            Method::Probe => f.pad("probe"),
            Method::Strengthened(passes) => {
                f.pad(&passes.iter().map(|pass| pass.name()).collect::<Vec<_>>().join(","))
            }
            Method::Consistency(consistency) => f.pad(consistency.name()),
        }
    }
}

/// What one method did to the model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// The method.
    pub method: Method,
    /// The name of the encoding, which may be `auto`. A consistency has none.
    pub encoding: Option<&'static str>,
    /// How it ended.
    pub ending: Ending,
    /// The declared values that are gone, those that the choices name included: all of them in a
    /// conflict. `None` if the method could not start.
    pub removed: Option<usize>,
    /// Whether it showed that no solution is left.
    pub conflict: bool,
    /// The clauses propagated, without those of the domains.
    pub clauses: Option<usize>,
    /// The time taken, without that for encoding the relations or building their graphs.
    pub time: Duration,
}

/// The result of [`compare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of declared values, over all variables.
    pub values: usize,
    /// The consistencies, then each encoding's methods. An encoding that cannot be had has one row.
    pub rows: Vec<Measurement>,
    /// What the rows leave out, such as tables that the passes do not see.
    pub warnings: Vec<String>,
}

/// The indices of the values left to each variable, or `None` in a conflict.
type Left = Option<Vec<Vec<u32>>>;

/// The model's variables alone, on which choices can be read.
fn declarations(model: &Model) -> Result<Bundle> {
    let variables =
        Model { variables: model.variables.clone(), numbers: model.numbers.clone(), ..Model::default() };
    Ok(compile(&variables, &CompileOptions::default())?.bundle)
}

fn propagate(bundle: &Bundle, choices: &[Choice], level: Level) -> Left {
    let mut session = Session::new(bundle);
    choices
        .iter()
        .try_for_each(|&choice| session.choose(choice))
        .and_then(|()| session.set_level(level))
        .ok()?;
    let left = |variable| {
        let indices =
            session.domain(variable).ok()?.map(|value| Some(bundle.value_index(variable, value)?.0));
        indices.collect::<Option<Vec<u32>>>()
    };
    bundle.variables().map(left).collect()
}

fn stopped(stop: Stop) -> Error {
    stop.into_error("the comparison", "compare a smaller model")
}

struct Survey<'a> {
    model: &'a Model,
    options: &'a CompileOptions,
    sizes: &'a [u32],
    choices: Vec<Choice>,
    result: Comparison,
}

impl Survey<'_> {
    /// Adds a row for a method that has not run, and returns it.
    fn row(&mut self, method: Method, encoding: Option<&'static str>, ending: Ending) -> &mut Measurement {
        let (rows, time) = (&mut self.result.rows, Duration::ZERO);
        rows.push(Measurement {
            method,
            encoding,
            ending,
            removed: None,
            conflict: false,
            clauses: None,
            time,
        });
        rows.last_mut().expect("one was just added")
    }

    /// Completes the last row.
    fn record(&mut self, left: &Left, clauses: Option<usize>, start: Instant) {
        let row = self.result.rows.last_mut().expect("a row comes first");
        (row.time, row.clauses, row.conflict) = (start.elapsed(), clauses, left.is_none());
        row.removed = Some(self.result.values - left.iter().flatten().map(Vec::len).sum::<usize>());
    }

    fn consistencies(&mut self) -> Result<()> {
        let (units, placements) = Units::bind(self.model, self.options)?;
        let deadline = self.options.deadline();
        let problem = match Problem::new(&units, &placements, &mut deadline.budget(steps::COMPARED_GRAPHS)) {
            Ok(problem) => Ok(problem),
            Err(Stop::TooBig) => Err(Ending::OutOfBudget),
            Err(Stop::Invalid(cause)) => Err(Ending::NotApplicable(cause)),
            Err(stop) => return Err(stopped(stop)),
        };
        let not_binary = placements.iter().find(|placement| placement.scope.len() > 2).map(|wide| {
            let label = self.model.constraints[wide.members[0]].source.label();
            Ending::NotApplicable(format!("`{label}` has {} variables, not two", wide.scope.len()))
        });
        for &consistency in Consistency::ALL {
            let method = Method::Consistency(consistency);
            let obstacle = not_binary.as_ref().filter(|_| consistency != Consistency::Gac);
            match obstacle.map_or(problem.as_ref(), Err) {
                Err(ending) => _ = self.row(method, None, ending.clone()),
                Ok(problem) => {
                    let (start, mut domains) = (Instant::now(), ValueSets::new(self.sizes, &self.choices));
                    let work =
                        consistency.enforce(problem, &mut domains, &mut deadline.budget(steps::CONSISTENCY));
                    let finished = attempt(work).map_err(stopped)?.is_some() || domains.wiped_out;
                    self.row(method, None, if finished { Ending::Fixpoint } else { Ending::OutOfBudget });
                    self.record(&domains.left(), None, start);
                }
            }
        }
        Ok(())
    }

    /// The options for one encoding's rows.
    fn options_for(&self, encoding: Option<Encoding>) -> CompileOptions {
        let mut options = CompileOptions { encoding, strengthen: Vec::new(), ..self.options.clone() };
        // `auto` conjoins only where that pays, which would differ from one encoding to the next.
        if encoding.is_some() && options.conjoin == Conjoin::Auto {
            options.conjoin = Conjoin::Off;
        }
        if encoding != self.options.encoding {
            options.max_clauses = options.max_clauses.min(SURVEY_CLAUSES);
        }
        options
    }

    fn encoding(&mut self, encoding: Option<Encoding>) -> Result<()> {
        let (name, deadline) = (Some(encoding.map_or("auto", Encoding::name)), self.options.deadline());
        let bundle = match compile(self.model, &self.options_for(encoding)) {
            Ok(compilation) => compilation.bundle,
            Err(error) if deadline.passed() => return Err(error),
            Err(error) if error.kind() == ErrorKind::Limit => {
                self.row(Method::Unit, name, Ending::OutOfBudget);
                return Ok(());
            }
            Err(error) if encoding == self.options.encoding => return Err(error),
            Err(error) => {
                // The advice to use another encoding is of no use in a table of them all.
                let message = error.to_string();
                let line = message.lines().next().unwrap_or_default();
                let reason = line.rsplit_once("; ").map_or(line, |(reason, _)| reason);
                self.row(Method::Unit, name, Ending::NotApplicable(reason.into()));
                return Ok(());
            }
        };
        for (method, level) in [(Method::Unit, Level::Unit), (Method::Probe, Level::Probe)] {
            self.row(method, name, Ending::Fixpoint);
            self.record_propagation(&bundle, level, Instant::now());
        }
        if encoding != Some(Encoding::Str) {
            let uncovered = strengthen::uncovered(&bundle).filter(|new| !self.result.warnings.contains(new));
            self.result.warnings.extend(uncovered);
        }
        let options = self.options;
        let runs = match &options.strengthen[..] {
            [] => Pass::ALL.chunks(1).collect(),
            together => vec![together],
        };
        runs.into_iter().try_for_each(|passes| self.passes(&bundle, passes, name))
    }

    fn passes(&mut self, bundle: &Bundle, passes: &[Pass], encoding: Option<&'static str>) -> Result<()> {
        let (copy, start) = (bundle.clone(), Instant::now());
        let (bundle, reports) = strengthen::strengthen(copy, passes, self.options.deadline())?;
        let some_pass = |ending: &Ending| reports.iter().any(|report| report.ending == *ending);
        let ran = [Ending::OutOfBudget, Ending::Fixpoint].into_iter().find(some_pass);
        let ending = ran.clone().unwrap_or_else(|| reports[0].ending.clone());
        self.row(Method::Strengthened(passes.into()), encoding, ending);
        if ran.is_some() {
            self.record_propagation(&bundle, Level::Unit, start);
        }
        Ok(())
    }

    fn record_propagation(&mut self, bundle: &Bundle, level: Level, start: Instant) {
        let parts = &bundle.parts;
        let posted: usize = bundle.constraints().map(|id| bundle.relation_of(id).clauses.len()).sum();
        let clauses = posted + parts.strengthening.added.len() - parts.strengthening.dropped.len();
        self.record(&propagate(bundle, &self.choices, level), Some(clauses), start);
    }
}

/// Measures the values that each method removes from a model, after `choices` such as `x=1`.
///
/// If `options` name an encoding, only that is measured. If they name passes, those run together;
/// otherwise each pass runs alone.
///
/// ```
/// use gacc::{CompileOptions, Consistency, Method, Model, ReadOptions};
///
/// let model = Model::parse("differ.csv", b"a,b\n0,1\n1,0\n", &ReadOptions::default())?;
/// let comparison = gacc::compare(&model, &["a=1"], &CompileOptions::default())?;
/// let ac = comparison.rows.iter().find(|row| row.method == Method::Consistency(Consistency::Ac));
/// assert_eq!((comparison.values, ac.unwrap().removed), (4, Some(2)));
/// # Ok::<(), gacc::Error>(())
/// ```
pub fn compare(model: &Model, choices: &[&str], options: &CompileOptions) -> Result<Comparison> {
    model.check_listable("the comparison")?;
    let declared = declarations(model)?;
    let choices = choices.iter().map(|text| declared.parse_choice(text)).collect::<Result<_>>()?;
    let sizes = declared.layout.sizes();
    let values = sizes.iter().map(|&size| size as usize).sum();
    let result = Comparison { values, rows: Vec::new(), warnings: Vec::new() };
    let mut survey = Survey { model, options, sizes, choices, result };
    survey.consistencies()?;
    survey.encoding(options.encoding)?;
    if options.encoding.is_none() {
        // A cover takes seconds to find, and is not meant to propagate.
        let mut surveyed = Encoding::SELECTABLE.iter().filter(|&&encoding| encoding != Encoding::Cover);
        surveyed.try_for_each(|&encoding| survey.encoding(Some(encoding)))?;
    }
    Ok(survey.result)
}
