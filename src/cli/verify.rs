//! `gacc verify`.

use crate::{
    Failure, Outcome, Verdict,
    args::{Common, one_of},
    files,
    load::Loader,
    print,
};
use clap::builder::TypedValueParser;
use gacc::{
    Check, Counterexample, Fault, Input, Model, Status, UserCnf, Verification, VerifyMethod, VerifyOptions,
};
use serde_json::json;
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

/// With more checks than this, those that are proved are only counted.
const MOST_LISTED: usize = 40;

const METHODS: [(&str, VerifyMethod); 4] = [
    ("auto", VerifyMethod::Auto),
    ("exhaustion", VerifyMethod::Exhaustion),
    ("sat", VerifyMethod::Sat),
    ("sampling", VerifyMethod::Sampling),
];

/// Here `--effort` is for the proofs, which are of the same clauses at any effort.
fn for_proofs(effort: clap::Arg) -> clap::Arg {
    let whole = clap::value_parser!(u32).range(1..).map(f64::from);
    effort.help("Multiply the budgets for proofs by N").help_heading(None).value_parser(whole)
}

#[derive(clap::Args)]
#[command(mut_arg("effort", for_proofs))]
pub struct Arguments {
    /// The source: models, tables, automata or DIMACS files
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Check this stored bundle or library, instead of compiling the input
    #[arg(long, conflicts_with = "cnf")]
    bundle: Option<PathBuf>,
    /// Check that this CNF is a GAC encoding of the whole input
    #[arg(long, value_name = "DIMACS")]
    cnf: Option<PathBuf>,
    /// Take it as given that each variable has exactly one value, so the CNF need not say so
    #[arg(long, requires = "cnf")]
    assume_domains: bool,
    /// Write the CNF with the missing primes added; the verdict is still on the CNF as given
    #[arg(long, value_name = "OUT", requires = "cnf")]
    complete: Option<PathBuf>,
    /// How to check strengths
    #[arg(long, default_value = "auto", value_parser = one_of(METHODS))]
    method: VerifyMethod,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    common: Common,
}

fn add_counterexample(entry: &mut serde_json::Value, example: &Counterexample) {
    entry["counterexample"] = json!(example.choices);
    entry["smallest"] = example.smallest.into();
    entry["fault"] = example.fault.name().into();
    match example.fault {
        Fault::MissedPropagation => entry["expected"] = json!(example.expected),
        Fault::ExtraSolution | Fault::LostSolution => entry["solution"] = json!(example.solution),
        _ => {}
    }
}

fn to_json(verification: &Verification) -> serde_json::Value {
    let describe = |check: &Check| {
        let mut entry = json!({
            "name": check.name,
            "status": check.status.name(),
            "strength": check.strength.map(|strength| strength.name()),
            "uses": check.uses,
            "reason": check.reason,
        });
        check.counterexample.iter().for_each(|example| add_counterexample(&mut entry, example));
        entry
    };
    let mut all = json!({ "status": verification.status().name() });
    if let Some(Check { name, counterexample: Some(example), .. }) = verification.worst() {
        add_counterexample(&mut all, example);
        all["relation"] = name.as_str().into();
    }
    all["relations"] = verification.checks.iter().map(describe).collect();
    if !verification.unchecked.is_empty() {
        all["unchecked"] = json!(verification.unchecked);
    }
    all
}

/// What the user can do next.
fn advice(verification: &Verification, arguments: &Arguments) -> Option<&'static str> {
    let worst = verification.worst()?;
    match worst.counterexample.as_ref().map(|example| example.fault) {
        None if worst.status == Status::Sampled && arguments.method != VerifyMethod::Sampling => {
            Some("a higher --effort may find a proof")
        }
        None => None,
        Some(_) if arguments.bundle.is_some() => Some("if the source has changed, compile it again"),
        Some(_) if arguments.cnf.is_none() => {
            Some("this is a fault in gacc or in a library used; please report it")
        }
        Some(Fault::LostSolution) => Some("some clause is too strong, which no added clause can mend"),
        Some(_) if arguments.complete.is_some() => None,
        Some(Fault::BrokenDomain) => Some(
            "--assume-domains takes the domain clauses as given; --complete OUT writes the CNF with them added",
        ),
        Some(_) => Some("--complete OUT writes the CNF with the missing primes added"),
    }
}

fn print_report(verification: &Verification, arguments: &Arguments) -> io::Result<()> {
    let checks = &verification.checks;
    let row = |check: &Check| {
        let strength = check.strength.map_or("", |strength| strength.name());
        vec![print::line(&check.name).into(), strength.into(), check.status.to_string(), check.reason.clone()]
    };
    let listed = checks.iter().filter(|check| checks.len() <= MOST_LISTED || check.status != Status::Proved);
    let rows: Vec<_> = listed.map(row).collect();
    if !rows.is_empty() {
        print::table(&["relation", "strength", "status", "reason"], 4, &rows)?;
    }
    let mut out = print::stdout();
    for check in checks {
        if let Some(example) = &check.counterexample {
            let explanation = example.to_string().replace('\n', "\n  ");
            writeln!(out, "\n{} is {}:\n  {explanation}", print::line(&check.name), check.status)?;
        }
    }
    let status = verification.status();
    let count = checks.iter().filter(|check| check.status == status).count();
    let gap = if rows.is_empty() { "" } else { "\n" };
    writeln!(
        out,
        "{gap}{status}: {count} of {} {}",
        checks.len(),
        if checks.len() == 1 { "check" } else { "checks" }
    )?;
    advice(verification, arguments).map_or(Ok(()), |advice| writeln!(out, "  help: {advice}"))?;
    out.flush()
}

fn report(verification: &Verification, arguments: &Arguments) -> Outcome {
    if !verification.unchecked.is_empty() {
        print::warnings(&[format!(
            "not checked, as no input defines them: {}",
            verification.unchecked.join(", ")
        )]);
    }
    match arguments.json {
        true => print::json_line(&mut io::stdout(), &to_json(verification))?,
        false => print_report(verification, arguments)?,
    }
    Ok(if verification.status() <= Status::Sampled { Verdict::Done } else { Verdict::No })
}

fn read_model(paths: &[PathBuf], loader: &Loader) -> Outcome<Model> {
    let model = Model::read(paths, &loader.read)?;
    print::warnings(model.warnings());
    Ok(model)
}

/// Runs proofs under a progress bar.
fn proving<T>(
    options: &VerifyOptions,
    work: impl FnOnce(&VerifyOptions) -> Result<T, gacc::Error>,
) -> Outcome<T> {
    let (bar, mut options) = (print::ProgressBar::new("verifying", "checks"), options.clone());
    options.progress = bar.listener();
    Ok(work(&options)?)
}

fn run_on_cnf(path: &PathBuf, arguments: &Arguments, loader: &Loader, options: &VerifyOptions) -> Outcome {
    let usage =
        |message: &str| Failure::Usage(message.into(), "give --complete the name of a new file".into());
    if arguments.complete.as_deref() == Some(Path::new("-")) {
        return Err(usage("standard output is taken by the verdict"));
    }
    let (model, cnf) = (read_model(&arguments.inputs, loader)?, UserCnf::read(path)?);
    if let Some(output) = &arguments.complete {
        let mut inputs = arguments.inputs.iter().chain(model.files()).chain([path]);
        if let Some(input) = inputs.find(|input| files::replaces(output, input)) {
            return Err(usage(&format!("the completed CNF would replace an input, {}", input.display())));
        }
    }
    let verdict = report(&proving(options, |options| gacc::verify_cnf(&model, &cnf, options))?, arguments)?;
    if let Some(output) = &arguments.complete {
        let completion = proving(options, |options| gacc::complete_cnf(&model, &cnf, options))?;
        files::write(output, |out| completion.write(out))?;
        let (added, plural) = (completion.added(), if completion.added() == 1 { "" } else { "s" });
        writeln!(io::stderr(), "wrote {} with {added} clause{plural} added", output.display())?;
    }
    Ok(verdict)
}

pub fn run(arguments: Arguments) -> Outcome {
    let mut loader = Loader::new(&arguments.common);
    let effort = std::mem::replace(&mut loader.compile.effort, 1.0) as u32;
    loader.start_threads();
    let mut options = VerifyOptions::default();
    (options.method, options.effort) = (arguments.method, effort);
    (options.assume_domains, options.deadline) = (arguments.assume_domains, loader.compile.deadline);
    if let Some(path) = &arguments.cnf {
        return run_on_cnf(path, &arguments, &loader, &options);
    }
    let Some(path) = &arguments.bundle else {
        let model = read_model(&arguments.inputs, &loader)?;
        let bundle = loader.compiling(|options| gacc::compile(&model, options))?.bundle;
        return report(&proving(&options, |options| gacc::verify(&model, &bundle, options))?, &arguments);
    };
    let Input::Bundle(bundle) = Input::read(path, &loader.read)? else {
        let help = "make one with `gacc compile`, or check a DIMACS file with --cnf";
        return Err(Failure::Usage(format!("{} is not a bundle", path.display()), help.into()));
    };
    let verification = if bundle.is_library() {
        let sources = arguments.inputs.chunks(1).map(|input| read_model(input, &loader));
        let sources = sources.collect::<Outcome<Vec<_>>>()?;
        proving(&options, |options| gacc::verify_library(&sources, &bundle, options))
    } else {
        let model = read_model(&arguments.inputs, &loader)?;
        proving(&options, |options| gacc::verify(&model, &bundle, options))
    };
    report(&verification?, &arguments)
}
