//! `gacc inspect`.

use crate::{Failure, Outcome, Verdict, args::Common, load::Loader, print};
use gacc::{Bundle, Decision, Input, RelationInfo};
use serde_json::json;
use std::{
    collections::HashSet,
    io::{self, Write},
    path::PathBuf,
};

/// Of the constraints that share a relation. `--json` has them all.
const MOST_NAMED: usize = 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// A bundle, or an input to compile
    file: PathBuf,
    /// Also say what presolving made of each constraint, and what chose its method
    #[arg(long)]
    plan: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    common: Common,
}

pub fn to_json(bundle: &Bundle) -> serde_json::Value {
    let describe = |(relation, constraints): (RelationInfo, Vec<String>)| {
        let mut entry = json!({
            "name": relation.name,
            "encoding": relation.encoding.name(),
            "strength": relation.strength.name(),
            "clauses": relation.clauses,
            "literals": relation.literals,
            "hidden": relation.hidden,
            "uses": relation.uses,
            "arity": relation.arity,
        });
        for (key, number) in [("states", relation.states), ("rows", relation.rows)] {
            number.into_iter().for_each(|number| entry[key] = number.into());
        }
        relation.least.into_iter().for_each(|least| entry["least"] = least.into());
        if !relation.groups.is_empty() {
            entry["groups"] = relation.groups.into();
        }
        if constraints.len() > 1 {
            entry["constraints"] = constraints.into();
        }
        entry
    };
    let relations =
        Vec::from_iter(bundle.relations().into_iter().zip(bundle.constraints_by_relation()).map(describe));
    let mut summary = json!({ "relations": relations, "variables": bundle.variables().len() });
    if bundle.is_countable() {
        summary["countable"] = true.into();
    }
    summary
}

pub fn print_table(relations: &[RelationInfo]) -> io::Result<()> {
    // Columns that no relation has a figure for are left out.
    let optional = [
        ("states", (|relation| Some(relation.states?.to_string())) as fn(&RelationInfo) -> _),
        ("rows", |relation| Some(relation.rows?.to_string())),
        ("least", |relation| Some(if relation.least? { "proved" } else { "unknown" }.into())),
    ];
    let optional: Vec<_> = optional
        .into_iter()
        .filter(|(_, figure)| relations.iter().any(|relation| figure(relation).is_some()))
        .collect();
    let mut header =
        vec!["relation", "encoding", "strength", "arity", "clauses", "literals", "hidden", "uses"];
    header.extend(optional.iter().map(|(name, _)| name));
    let row = |relation: &RelationInfo| {
        let mut row = vec![
            print::line(&relation.name).into(),
            relation.encoding.to_string(),
            relation.strength.to_string(),
        ];
        row.extend(
            [relation.arity, relation.clauses, relation.literals, relation.hidden, relation.uses]
                .map(|number| number.to_string()),
        );
        row.extend(optional.iter().map(|(_, figure)| figure(relation).unwrap_or_default()));
        row
    };
    print::table(&header, 3, &relations.iter().map(row).collect::<Vec<_>>())
}

fn decision_json(decision: &Decision) -> serde_json::Value {
    json!({
        "constraint": decision.constraint,
        "component": decision.component,
        "presolve": decision.presolve,
        "encoding": decision.encoding.name(),
        "strength": decision.strength.name(),
        "reason": decision.reason,
        "estimates": serde_json::Value::from_iter(decision.estimates.iter().cloned()),
    })
}

fn print_decision(decision: &Decision, out: &mut impl Write) -> io::Result<()> {
    let Decision { constraint, encoding, strength, .. } = decision;
    let component = decision.component.map_or(String::new(), |number| format!(", in component {number}"));
    writeln!(out, "\n{}: {encoding}, {strength}{component}", print::line(constraint))?;
    let estimates =
        Vec::from_iter(decision.estimates.iter().map(|(name, figure)| format!("{name} {figure}")));
    let lines = [
        ("presolve", decision.presolve.join("; ")),
        ("reason", decision.reason.clone()),
        ("estimates", estimates.join(", ")),
    ];
    lines
        .iter()
        .filter(|(_, text)| !text.is_empty())
        .try_for_each(|(key, text)| writeln!(out, "  {key}: {}", print::line(text)))
}

fn planned(arguments: &Arguments) -> Outcome<(Bundle, Vec<Decision>)> {
    let mut loader = Loader::new(&arguments.common);
    if !arguments.plan {
        return Ok((loader.bundle_or_library(&arguments.file)?, Vec::new()));
    }
    let Input::Model(model) = loader.input(&arguments.file)? else {
        let message =
            format!("{} is already compiled, and a bundle does not keep its plan", arguments.file.display());
        return Err(Failure::Usage(
            message,
            "give its source, with the options that it was compiled with".into(),
        ));
    };
    loader.compile.report_plan = true;
    loader
        .compiling(|options| gacc::compile(&model, options))
        .map(|compiled| (compiled.bundle, compiled.plan))
}

pub fn run(arguments: Arguments) -> Outcome {
    let (bundle, plan) = planned(&arguments)?;
    if arguments.json {
        let mut summary = to_json(&bundle);
        if arguments.plan {
            summary["plan"] = plan.iter().map(decision_json).collect();
        }
        print::json_line(&mut io::stdout(), &summary)?;
        return Ok(Verdict::Done);
    }
    let relations = bundle.relations();
    print_table(&relations)?;
    let mut out = print::stdout();
    for group in relations.iter().flat_map(|relation| &relation.groups) {
        writeln!(
            out,
            "conjoined: {}",
            group.iter().map(|member| print::line(member)).collect::<Vec<_>>().join(", ")
        )?;
    }
    for (relation, constraints) in relations.iter().zip(bundle.constraints_by_relation()) {
        let grouped = HashSet::<&String>::from_iter(relation.groups.iter().flatten());
        let others = constraints.iter().filter(|&name| *name != relation.name && !grouped.contains(name));
        let mut names = Vec::from_iter(others.clone().take(MOST_NAMED).map(|name| print::line(name)));
        names.extend(
            others
                .count()
                .checked_sub(MOST_NAMED)
                .filter(|&more| more > 0)
                .map(|more| format!("and {more} more").into()),
        );
        if !names.is_empty() {
            writeln!(out, "same relation as {}: {}", print::line(&relation.name), names.join(", "))?;
        }
    }
    plan.iter().try_for_each(|decision| print_decision(decision, &mut out))?;
    out.flush()?;
    Ok(Verdict::Done)
}
