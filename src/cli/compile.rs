//! `gacc compile`.

use crate::{Failure, Outcome, Verdict, args::Common, export, files, inspect, load::Loader, print};
use gacc::{Ending, Input, Model, PassReport};
use std::{
    collections::HashSet,
    io::Write,
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// Models, tables, automata or DIMACS files; together they form one model
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Where to write the bundle [default: out/<stem>.gacb]
    #[arg(short, long, value_name = "BUNDLE")]
    output: Option<PathBuf>,
    /// Also write the files that were read, as a rule for Make and Ninja
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    /// Keep the inputs apart as named relations, and merge those that are libraries
    #[arg(long)]
    library: bool,
    /// Also store the DNNF that makes counts, samples and least costs quick
    #[arg(long, conflicts_with = "library")]
    countable: bool,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    common: Common,
}

fn default_output(input: &Path) -> PathBuf {
    let mut name = gacc::input_stem(input);
    if name.is_empty() || name == "-" {
        name = "model".into();
    }
    name.push(".gacb");
    Path::new("out").join(name)
}

fn pass_json(report: &PassReport) -> serde_json::Value {
    let mut entry = serde_json::json!({
        "pass": report.pass.name(),
        "removed": report.removed,
        "added": report.added,
        "values_removed": report.values_removed,
        "conflict": report.conflict,
        "status": report.ending.name(),
    });
    if let Ending::NotApplicable(reason) = &report.ending {
        entry["reason"] = reason.as_str().into();
    }
    entry
}

fn print_passes(reports: &[PassReport]) -> std::io::Result<()> {
    let row = |report: &PassReport| {
        let ending = if report.conflict { "conflict".into() } else { report.ending.to_string() };
        let counts = [report.removed, report.added, report.values_removed].map(|count| count.to_string());
        [report.pass.to_string(), ending].into_iter().chain(counts).collect()
    };
    let header = ["pass", "ending", "clauses removed", "clauses added", "values removed"];
    print::table(&header, 2, &reports.iter().map(row).collect::<Vec<_>>())?;
    writeln!(std::io::stdout())
}

fn check_outputs(output: &Path, depfile: Option<&Path>) -> Outcome<()> {
    let usage = |message: &str, help: &str| Err(Failure::Usage(message.into(), help.into()));
    if files::is_terminal(output) {
        return usage(
            "a bundle is binary, so it is not written to a terminal",
            "name a file with -o, or use a pipe",
        );
    }
    if depfile.is_some() && output == Path::new("-") {
        return usage("a depfile needs the name of the bundle", "name a file with -o");
    }
    if depfile.is_some_and(|depfile| files::coincide(output, depfile)) {
        return usage("the depfile would replace the bundle", "name another with --depfile");
    }
    export::warn_of_name(output, "a bundle");
    Ok(())
}

/// Checks that no output replaces a file that was `read`, and gives the depfile's text if one is wanted.
fn dependencies(output: &Path, depfile: Option<&Path>, read: &[&PathBuf]) -> Outcome<Vec<u8>> {
    files::check_distinct("-o", output, read.iter().copied())?;
    let mut rule = Vec::new();
    if let Some(depfile) = depfile {
        files::check_distinct("--depfile", depfile, read.iter().copied())?;
        // A pipe has no date to compare.
        let mut listed = HashSet::new();
        let files: Vec<_> = read.iter().filter(|file| file.is_file() && listed.insert(*file)).collect();
        gacc::write_depfile(output, &files, &mut rule)?;
    }
    Ok(rule)
}

pub fn run(arguments: Arguments) -> Outcome {
    let mut loader = Loader::new(&arguments.common);
    loader.compile.countable = arguments.countable;
    let output = arguments.output.unwrap_or_else(|| default_output(&arguments.inputs[0]));
    let depfile = arguments.depfile.as_deref();
    check_outputs(&output, depfile)?;
    let (rule, compilation) = if arguments.library {
        let inputs: Vec<_> =
            arguments.inputs.iter().map(|path| loader.input(path)).collect::<Outcome<_>>()?;
        let (mut read, mut is_extended) = (Vec::new(), false);
        for (path, input) in arguments.inputs.iter().zip(&inputs) {
            read.push(path);
            match input {
                Input::Model(model) => read.extend(model.files()),
                Input::Bundle(bundle) => is_extended |= bundle.is_library() && files::replaces(&output, path),
            }
        }
        // A library that is merged into itself loses nothing.
        read.retain(|file| !(is_extended && files::replaces(&output, file)));
        let rule = dependencies(&output, depfile, &read)?;
        (rule, loader.compiling(|options| gacc::compile_library(&inputs, options))?)
    } else {
        let model = Model::read(&arguments.inputs, &loader.read)?;
        let read: Vec<_> = arguments.inputs.iter().chain(model.files()).collect();
        let rule = dependencies(&output, depfile, &read)?;
        print::warnings(model.warnings());
        (rule, loader.compiling(|options| gacc::compile(&model, options))?)
    };
    // First, so that a bundle is never up to date by an old list.
    if let Some(depfile) = depfile {
        files::write(depfile, |out| Ok(out.write_all(&rule).and_then(|()| out.flush())?))?;
    }
    let bytes = compilation.bundle.to_bytes();
    files::write(&output, |out| Ok(out.write_all(&bytes).and_then(|()| out.flush())?))?;
    if [Some(&*output), depfile].contains(&Some(Path::new("-"))) {
        return Ok(Verdict::Done);
    }
    if arguments.json {
        let mut summary = inspect::to_json(&compilation.bundle);
        summary["bundle"] = output.to_string_lossy().into();
        if !compilation.passes.is_empty() {
            summary["strengthen"] = compilation.passes.iter().map(pass_json).collect();
        }
        print::json_line(&mut std::io::stdout(), &summary)?;
    } else {
        writeln!(std::io::stderr(), "wrote {} ({} bytes)", output.display(), bytes.len())?;
        if !compilation.passes.is_empty() {
            print_passes(&compilation.passes)?;
        }
        inspect::print_table(&compilation.bundle.relations())?;
    }
    Ok(Verdict::Done)
}
