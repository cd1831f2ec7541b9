//! From a model to a bundle: runs the stages in their order.

mod countable;
mod library;

pub use {
    countable::make_countable,
    library::{compile_library, compile_relation},
};

use crate::{
    bundle::Bundle,
    emit::emit,
    error::Result,
    model::Model,
    plan::{CompileOptions, Decision, Plan, UNUSABLE_OBJECTIVE},
    presolve::presolve,
    strengthen::{self, PassReport},
};

/// The result of compiling.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compilation {
    /// The compiled model or library.
    pub bundle: Bundle,
    /// What did not go as asked, such as a group that stayed apart.
    pub warnings: Vec<String>,
    /// What each pass of [`CompileOptions::strengthen`] did.
    pub passes: Vec<PassReport>,
    /// With [`CompileOptions::report_plan`], what became of each constraint of a model, in their order.
    pub plan: Vec<Decision>,
}

/// Compiles a model.
///
/// ```
/// use gacc::{CompileOptions, Model, ReadOptions, Strength};
///
/// let table = "a,b,both\n0,0,0\n0,1,0\n1,0,0\n1,1,1\n";
/// let model = Model::parse("and.csv", table.as_bytes(), &ReadOptions::default())?;
/// let bundle = gacc::compile(&model, &CompileOptions::default())?.bundle;
/// let relation = &bundle.relations()[0];
/// assert_eq!((relation.clauses, relation.strength), (3, Strength::Gac));
/// # Ok::<(), gacc::Error>(())
/// ```
pub fn compile(model: &Model, options: &CompileOptions) -> Result<Compilation> {
    if let (true, None, Some(fault)) = (options.require_objective, &model.goal, &model.goal_fault) {
        return Err(fault.clone().prefixed(UNUSABLE_OBJECTIVE));
    }
    let (mut warnings, presolved) = (Vec::new(), presolve(model, options.deadline())?);
    let mut plan = Plan::new(&presolved, options, &mut warnings)?;
    let (bundle, homes) = emit(&mut plan, options)?;
    let (bundle, passes) = strengthen::strengthen(bundle, &options.strengthen, options.deadline())?;
    warnings.extend(strengthen::warnings(&bundle, &passes));
    let bundle = countable::by_totals(model, &plan.held, bundle, options)?;
    let plan = if options.report_plan { plan.report(&presolved, &bundle, &homes) } else { Vec::new() };
    let bundle =
        if options.countable && !bundle.is_countable() { make_countable(&bundle, options)? } else { bundle };
    Ok(Compilation { bundle, warnings, passes, plan })
}
