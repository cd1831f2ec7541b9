//! Draws each relation for Graphviz: an automaton as its minimal DFA, any other as its layered graph.

use crate::{
    automata::{Dfa, Graph},
    core::Value,
    error::Result,
    lower::{ByValue, Form},
    model::Model,
    plan::{CompileOptions, Placement, Units, located, subject},
    read::dot::is_plain_label,
    steps,
};
use indexmap::IndexMap;
use petgraph::{
    dot::{Config, Dot},
    graph::{DiGraph, NodeIndex},
};
use std::{collections::BTreeSet, io::Write};

/// Nodes and edges carry their DOT attributes.
type Picture = DiGraph<String, String>;

/// Text as a DOT string. Control characters are spelled out, since Graphviz would copy them into its
/// SVG, also from an entity.
fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '\\' | '"' => quoted.extend(['\\', character]),
            '&' => quoted.push_str("&amp;"),
            '\n' => quoted.push_str("\\n"),
            _ if character.is_control() => quoted.push_str(&format!("\\u{:04x}", u32::from(character))),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// The attributes of an edge that reads this value and no other, whatever its name.
fn reading(value: &Value) -> String {
    let text = value.to_string();
    format!("label={}{}", quoted(&text), if is_plain_label(&text) { "" } else { " verbatim=true" })
}

/// Values in a few words: runs of three integers or more become ranges.
fn listing(values: &[&Value]) -> String {
    let follows = |a: &&Value, b: &&Value| {
        a.as_int().and_then(|a| a.checked_add(1)).is_some_and(|next| b.as_int() == Some(next))
    };
    let describe = |run: &[&Value]| match run {
        [first, _, .., last] => format!("{first}..{last}"),
        _ => run.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "),
    };
    values.chunk_by(follows).map(describe).collect::<Vec<_>>().join(", ")
}

/// One edge for each value, so that the drawing can be read back as the same automaton.
fn draw_dfa(
    dfa: &Dfa,
    symbols: &ByValue<Option<crate::automata::Symbol>>,
    model: &Model,
    scope: &[u32],
) -> Picture {
    let values = scope
        .iter()
        .zip(symbols)
        .flat_map(|(&variable, symbols)| model.domain(variable).values().iter().zip(symbols.iter()));
    let alphabet: IndexMap<&Value, _> =
        values.filter_map(|(value, symbol)| Some((value, (*symbol)?))).collect();
    let mut drawing = Picture::new();
    // The empty language has no state, but a drawing needs a start.
    for state in 0..dfa.states().max(1) as u32 {
        let shape = if dfa.states() > 0 && dfa.accepts(state) { "doublecircle" } else { "circle" };
        drawing.add_node(format!("label=\"{state}\" shape={shape}"));
    }
    for state in 0..dfa.states() as u32 {
        for (value, target) in
            alphabet.iter().filter_map(|(value, &symbol)| Some((value, dfa.step(state, symbol)?)))
        {
            drawing.add_edge(state.into(), target.into(), reading(value));
        }
    }
    drawing
}

fn draw_graph(graph: &Graph, model: &Model, scope: &[u32]) -> Picture {
    let mut drawing = Picture::new();
    for layer in graph.layers().iter().filter(|_| !graph.is_empty()) {
        let label = quoted(model.name(scope[layer.position()]));
        (0..layer.width()).for_each(|_| _ = drawing.add_node(format!("label={label} shape=ellipse")));
    }
    drawing.add_node(
        if graph.is_empty() { "label=\"false\" shape=box" } else { "label=\"true\" shape=box" }.into(),
    );
    let mut first = 0;
    for layer in graph.layers() {
        let values = model.domain(scope[layer.position()]).values();
        for (node, edges) in layer.nodes().enumerate() {
            let mut arcs = IndexMap::<u32, Vec<&Value>>::new();
            edges.iter().for_each(|edge| {
                arcs.entry(edge.to).or_default().extend(edge.values().map(|value| &values[value as usize]))
            });
            for (to, values) in arcs {
                let target = NodeIndex::new(first + layer.width() + to as usize);
                drawing.add_edge(
                    NodeIndex::new(first + node),
                    target,
                    format!("label={}", quoted(&listing(&values))),
                );
            }
        }
        first += layer.width();
    }
    drawing
}

/// Draws each distinct relation of a model as one Graphviz `digraph`, in the names of its first use.
pub fn write_dot(model: &Model, options: &CompileOptions, mut out: impl Write) -> Result<()> {
    let (units, placements) = Units::bind(model, options)?;
    let deadline = options.deadline();
    let mut drawn = BTreeSet::new();
    for Placement { unit, scope, members, .. } in
        placements.iter().filter(|placement| drawn.insert(placement.unit))
    {
        let (bound, source) = (units.bound(*unit), &model.constraints[members[0]].source);
        let name = quoted(&source.label());
        let (drawing, start) = if let Form::Automaton { dfa, symbols } = &bound.form {
            (
                draw_dfa(dfa, symbols, model, scope),
                "    __start0 [label=\"\" shape=none]\n    __start0 -> 0\n",
            )
        } else {
            let graph = bound
                .graph(&mut deadline.budget(steps::DRAWING))
                .and_then(|graph| graph.reordered(&mut deadline.budget(steps::DRAWING_ORDER)));
            let graph = graph.map_err(|stop| {
                located(stop.into_error(&subject(source), "draw a smaller instance of it"), source)
            })?;
            (draw_graph(&graph, model, scope), "")
        };
        let config = [Config::GraphContentOnly, Config::NodeNoLabel, Config::EdgeNoLabel];
        let body = Dot::with_attr_getters(&drawing, &config, &|_, edge| edge.weight().clone(), &|_,
                                                                                                 (
            _,
            attributes,
        )| {
            attributes.clone()
        });
        write!(
            out,
            "digraph {name} {{\n    label={name}\n    rankdir=LR\n    nodesep=0.5\n{body}{start}}}\n"
        )?;
    }
    Ok(out.flush()?)
}
