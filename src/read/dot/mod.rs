//! Automata in Graphviz's DOT language.
//!
//! The `parser` builds the `graph` that Graphviz would, and `roles` finds the automaton in it. What a
//! `label` means depends on the declared domains, so labels are read last.

mod empty_moves;
mod graph;
mod label;
mod lexer;
mod parser;
mod roles;

pub(crate) use label::is_plain_label;

use super::{
    Draft, ReadOptions, Text,
    automaton::NamedAutomaton,
    draft::check_variables,
    format::SecondStep,
    inferred::in_domain_order,
    text::quoted,
    values::{Strays, Vocabulary, truth},
};
use crate::{
    core::Value,
    error::{Error, Result},
    model::Relation,
};
use graph::DotGraph;
use label::{Doubt, Label, Reading};
use std::sync::Arc;

pub(super) fn recognises(mut content: &str) -> bool {
    let tokens = std::iter::from_fn(|| lexer::next(&mut content).ok()).take(4);
    let tokens: Vec<_> = tokens.skip_while(|token| token.is_keyword("strict")).collect();
    tokens.first().is_some_and(|first| first.is_keyword("digraph") || first.is_keyword("graph"))
        && tokens.iter().any(|token| token.is("{"))
}

pub(super) fn read<'a>(
    text: &'a Text,
    options: &ReadOptions,
    draft: &mut Draft<'a>,
) -> Result<SecondStep<'a>> {
    let drawing = parse(text, draft)?;
    let length = options.length.ok_or_else(|| {
        Error::input("an automaton does not say how many variables it constrains")
            .with_help("set `ReadOptions::length = N`, or post it on a scope in a model file")
    })?;
    check_variables(length as u128)?;
    // The domain of a variable that no input declares.
    let readings = drawing.readings(&Vocabulary::new([]), draft)?;
    let values: Vec<Value> = readings.into_iter().flat_map(|(.., reading)| reading.values).collect();
    let has_values = !values.is_empty();
    let alphabet = if has_values { draft.domain(in_domain_order(values))? } else { draft.boolean() };
    let observe = |index| draft.observe(format!("x[{index}]"), |evidence| evidence.add_alphabet(&alphabet));
    let scope: Vec<u32> = (0..length).map(observe).collect::<Result<_>>()?;
    Ok(Box::new(move |draft| {
        if !has_values && !scope.iter().all(|&variable| draft.is_declared(variable)) {
            return Err(Error::input("the automaton has no transition, so its variables have no value")
                .with_help("declare the values in a model file, and post it there"));
        }
        let declared = scope.iter().filter(|&&variable| draft.is_declared(variable));
        let declared = Vocabulary::new(declared.map(|&variable| draft.domain_of(variable)));
        let known = Vocabulary::new(scope.iter().map(|&variable| draft.domain_of(variable)));
        let mut strays = Strays::default();
        let automaton = drawing
            .automaton(&declared, draft)?
            .finish(|label, place| strays.fit(label, &known, |error| text.blame(place, error)));
        draft.warn_all(strays.into_warning().filter(|_| length > 0));
        draft.post(text.source_at_line(Some(text.stem()), 1), scope, Arc::new(Relation::Automaton(automaton)))
    }))
}

/// An automaton whose labels are still text.
pub(super) struct Drawing<'a> {
    text: &'a Text,
    /// Its edges are the transitions.
    graph: DotGraph<'a>,
    /// For each look of an edge.
    labels: Vec<Option<Label<'a>>>,
}

pub(super) fn parse<'a>(text: &'a Text, draft: &mut Draft) -> Result<Drawing<'a>> {
    let mut graph = parser::parse(text, draft)?;
    let mut labels = Vec::new();
    for &look in &graph.edge_looks {
        // Looks that differ in something else each have a copy of their label.
        let bytes: usize = look.texts().map(|id| graph.word(id).0.text.len()).sum();
        draft.expand(bytes / size_of::<Value>())?;
        labels.push(Label::of(look, &graph));
    }
    roles::assign(&mut graph, &labels, text, draft)?;
    if graph.automaton.starts.is_empty() {
        let first = lexer::next(&mut text.content())?.place;
        return Err(text
            .error(first, "the automaton has no start state")
            .with_help("add an edge to it from `__start0`, as in `__start0 -> s0`"));
    }
    if graph.automaton.accepting.is_empty() {
        let warning = text.blame_file(Error::input("no state accepts, so nothing is allowed"));
        draft.warn(warning.with_help("mark the accepting states with `shape=doublecircle`"));
    }
    Ok(Drawing { text, graph, labels })
}

impl<'a> Drawing<'a> {
    /// Each look that a transition has, with its label and what that means, in order of appearance.
    fn readings(
        &self,
        declared: &Vocabulary,
        draft: &mut Draft,
    ) -> Result<Vec<(usize, &Label<'a>, Reading)>> {
        let mut unread: Vec<_> = self.labels.iter().map(Option::as_ref).collect();
        let mut readings = Vec::new();
        for look in self.graph.edges.iter().map(|edge| edge.look as usize) {
            if let Some(label) = unread[look].take() {
                let reading = label.read(&self.graph.name, declared, draft);
                readings.push((look, label, reading.map_err(|error| self.text.blame(label.place, error))?));
            }
        }
        Ok(readings)
    }

    /// The automaton, with one value on each transition.
    pub fn automaton(mut self, declared: &Vocabulary, draft: &mut Draft) -> Result<NamedAutomaton<'a>> {
        let mut automaton = std::mem::take(&mut self.graph.automaton);
        let readings = self.readings(declared, draft)?;
        draft.warn_all(self.doubt(&readings, declared));
        // For each look, the numbers of its values, and whether it is an empty move too.
        let mut meanings = vec![(Vec::new(), false); self.labels.len()];
        for (look, label, reading) in readings {
            let numbers = reading.values.iter().map(|value| automaton.labels.value(value, label.place));
            meanings[look] = (numbers.collect(), reading.empty_move);
        }
        let meant = || self.graph.edges.iter().map(|edge| (edge, &meanings[edge.look as usize]));
        let transitions: usize = meant().map(|(_, (numbers, _))| numbers.len()).sum();
        // The edges are counted already.
        draft.expand(transitions.saturating_sub(self.graph.edges.len()))?;
        automaton.transitions.reserve_exact(transitions);
        let mut moves = Vec::new();
        for (edge, (numbers, empty_move)) in meant() {
            automaton.transitions.extend(numbers.iter().map(|&number| (edge.from, number, edge.to)));
            moves.extend(empty_move.then_some((edge.from, edge.to)));
        }
        drop(self);
        empty_moves::remove(&mut automaton, &moves, draft)?;
        Ok(automaton)
    }

    /// The warning about the label that is most likely to be misread.
    fn doubt(&self, readings: &[(usize, &Label, Reading)], declared: &Vocabulary) -> Option<Error> {
        let with = |doubt| readings.iter().find(|(.., reading)| reading.doubt == Some(doubt));
        let with_truth = |wanted| readings.iter().find(|(_, label, _)| truth(&label.text) == wanted);
        // Beside other names, and with no `false`, `true` is the condition that always holds.
        let always = with_truth(Some(1)).filter(|(_, label, _)| {
            with_truth(Some(0)).is_none()
                && with_truth(None).is_some()
                && declared.find(&Value::from_text(&label.text)).is_none()
        });
        let (found, problem) = [
            (with(Doubt::Formula).or(always), "looks like a Boolean formula, but is taken as one value"),
            (with(Doubt::Disjunction), "is taken as a list of values, and not as a Boolean formula"),
            (with(Doubt::Set), "is taken as one value"),
        ]
        .into_iter()
        .find_map(|(found, problem)| Some((found?, problem)))?;
        let warning = self.text.error(found.1.place, format!("{} {problem}", quoted(&found.1.text)));
        Some(warning.with_help("an edge lists values of one variable, as in `a,b`; if this is right, declare the values in a model file"))
    }
}
