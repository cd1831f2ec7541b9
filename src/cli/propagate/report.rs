//! What `propagate` says about one list of choices, as JSON or as text.

use crate::print;
use gacc::{Bundle, Choice, Explanation, LeastCosts, Session, Value, ValueCounts, Variable};
use serde_json::json;
use std::io::{self, Write};

/// A wide variable has only bounds.
enum Left<'b> {
    /// Each with its place among the declared ones.
    Values(Vec<(usize, &'b Value)>),
    Bounds(i64, i64),
}

pub struct Report<'s, 'b> {
    pub bundle: &'b Bundle,
    pub session: &'s mut Session<'b>,
    pub why: Option<Choice>,
    pub counts: Option<ValueCounts<'b>>,
    pub costs: Option<LeastCosts<'b>>,
    /// In a conflict, if asked for: the choices to give up, if that can help.
    pub repair: Option<Option<Vec<Choice>>>,
}

fn words(items: Vec<String>) -> String {
    items.iter().map(|item| print::word(item)).collect::<Vec<_>>().join(" ")
}

fn or_none(list: String) -> String {
    if list.is_empty() { "none".into() } else { list }
}

impl<'b> Report<'_, 'b> {
    fn count(&self, variable: Variable, place: usize) -> Option<&gacc::Count> {
        self.counts.as_ref()?.of(variable)?.get(place)
    }

    fn cost(&self, variable: Variable, place: usize) -> Option<Option<i64>> {
        self.costs.as_ref()?.of(variable)?.get(place).copied()
    }

    fn left(&mut self, variable: Variable) -> Option<Left<'b>> {
        let Ok(values) = self.session.domain(variable).map(Vec::from_iter) else {
            return self.session.bounds(variable).ok()?.map(|(low, high)| Left::Bounds(low, high));
        };
        let placed = |value| Some((self.bundle.value_index(variable, value)?.index(), value));
        let has_solution = |&(place, _): &(usize, _)| {
            self.count(variable, place).is_none_or(|count| !count.is_zero())
                && self.cost(variable, place) != Some(None)
        };
        Some(Left::Values(values.into_iter().filter_map(placed).filter(has_solution).collect()))
    }

    /// Each variable, with its name and what it has left. None in a conflict.
    fn domains(&mut self) -> Vec<(Variable, &'b str, Left<'b>)> {
        let bundle = self.bundle;
        bundle
            .variables()
            .filter_map(|variable| Some((variable, bundle.name(variable)?, self.left(variable)?)))
            .collect()
    }

    fn explanation(&self) -> Option<Explanation> {
        let removal =
            || self.why.and_then(|why| self.session.why_removed(why.variable(), why.value()).ok()?);
        self.session.why_conflict().or_else(removal)
    }

    fn describe(&self, choices: &[Choice]) -> Vec<String> {
        choices.iter().filter_map(|&choice| self.bundle.describe(choice)).collect()
    }

    /// The figures for all solutions together, with their names.
    fn totals(&self) -> Vec<(&'static str, serde_json::Value)> {
        let count = self.counts.as_ref().map(|counts| ("solutions", counts.total().to_string().into()));
        count
            .into_iter()
            .chain(self.costs.as_ref().and_then(LeastCosts::least).map(|least| ("cost", least.into())))
            .collect()
    }

    pub fn print_json(&mut self, out: &mut impl Write) -> io::Result<()> {
        let in_conflict = self.session.in_conflict();
        let mut object = json!({ "status": if in_conflict { "conflict" } else { "ok" } });
        let keys = [("domains", true), ("counts", self.counts.is_some()), ("costs", self.costs.is_some())];
        keys.iter().filter(|key| key.1 && !in_conflict).for_each(|key| object[key.0] = json!({}));
        self.totals().into_iter().for_each(|(key, total)| object[key] = total);
        for (variable, name, left) in self.domains() {
            let values = match left {
                Left::Values(values) => values,
                Left::Bounds(low, high) => {
                    object["bounds"][name] = json!([low, high]);
                    continue;
                }
            };
            object["domains"][name] = values.iter().map(|&(_, value)| print::json_value(value)).collect();
            if self.counts.is_some() {
                object["counts"][name] = values
                    .iter()
                    .filter_map(|&(index, _)| Some(self.count(variable, index)?.to_string()))
                    .collect();
            }
            if self.costs.is_some() {
                object["costs"][name] =
                    values.iter().filter_map(|&(index, _)| self.cost(variable, index)?).collect();
            }
        }
        if in_conflict || self.why.is_some() {
            let explanation = self.explanation();
            if !in_conflict {
                object["removed"] = explanation.is_some().into();
            }
            let explanation = explanation.unwrap_or_default();
            object["because"] = json!({ "choices": self.describe(&explanation.choices), "constraints": explanation.constraints });
        }
        if let Some(repair) = &self.repair {
            object["retract"] = repair.as_ref().map(|choices| self.describe(choices)).into();
        }
        print::json_line(out, &object)
    }

    fn spell(&self, variable: Variable, (place, value): (usize, &Value)) -> String {
        let count = self.count(variable, place).map(ToString::to_string);
        let figures = Vec::from_iter(
            count.into_iter().chain(self.cost(variable, place).flatten().map(|cost| format!("from {cost}"))),
        );
        let value = print::word(&value.to_string()).into_owned();
        if figures.is_empty() { value } else { format!("{value} ({})", figures.join(", ")) }
    }

    pub fn print_text(&mut self, out: &mut impl Write) -> io::Result<()> {
        for (variable, name, left) in self.domains() {
            let left = match left {
                Left::Values(values) => {
                    Vec::from_iter(values.into_iter().map(|value| self.spell(variable, value))).join(" ")
                }
                Left::Bounds(low, high) if low == high => low.to_string(),
                Left::Bounds(low, high) => format!("{low}..{high}"),
            };
            writeln!(out, "{}: {left}", print::line(name))?;
        }
        for (place, (name, total)) in self.totals().iter().enumerate().filter(|_| !self.session.in_conflict())
        {
            writeln!(out, "{}{name}: {}", if place == 0 { "\n" } else { "" }, print::bare(total))?;
        }
        let asked = words(self.describe(self.why.as_slice()));
        let Some(explanation) = self.explanation() else {
            return self.why.map_or(Ok(()), |_| writeln!(out, "\n{asked} has not been removed"));
        };
        if self.session.in_conflict() {
            writeln!(out, "conflict")
        } else {
            writeln!(out, "\n{asked} is gone")
        }?;
        writeln!(out, "  choices: {}", or_none(words(self.describe(&explanation.choices))))?;
        let constraints = Vec::from_iter(explanation.constraints.iter().map(|name| print::line(name)));
        writeln!(out, "  constraints: {}", or_none(constraints.join(", ")))?;
        match &self.repair {
            Some(Some(choices)) => writeln!(out, "  retract: {}", words(self.describe(choices))),
            Some(None) => writeln!(out, "  no retraction helps"),
            None => Ok(()),
        }
    }

    /// One line of `--batch`.
    pub fn print_line(&mut self, out: &mut impl Write) -> io::Result<()> {
        let Ok(mut values) = self.session.values_left() else {
            let retracted = self.repair.iter().flatten().flat_map(|choices| self.describe(choices));
            return writeln!(out, "{}", words(["conflict".into()].into_iter().chain(retracted).collect()));
        };
        let totals = self.totals();
        if !totals.is_empty() {
            let listed =
                |(_, _, left): &(_, _, Left)| if let Left::Values(values) = &left { values.len() } else { 0 };
            values = self.domains().iter().map(listed).sum();
        }
        write!(out, "ok {values}")?;
        totals.iter().try_for_each(|total| write!(out, " {}", print::bare(&total.1)))?;
        writeln!(out)
    }
}
