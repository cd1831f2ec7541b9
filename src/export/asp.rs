//! Niemelä's translation to a ground logic program (Hou §4.1), in clingo's syntax.
//!
//! Only the `value` atoms are guessed and all others follow from them, so answer sets and
//! solutions correspond one to one.

use super::{
    pieces::{Dialect, Piece, PieceForm, Pieces, single_edges},
    quoted,
};
use crate::{
    core::{ANY, Value},
    error::Result,
    model::Model,
    plan::CompileOptions,
};
use std::io::{self, BufWriter, Write};

const DIALECT: Dialect =
    Dialect { name: "ASP", has_automata: false, has_forbidden_wildcards: true, always_listed: 64 };

/// Niemelä's rules for a variable are quadratic in its values. A larger domain gets a choice rule.
const MOST_VALUES_IN_NORMAL_RULES: usize = 64;

/// Text as a term. clingo's strings cannot hold every control character, so such text is spelt as
/// in JSON, inside a functor that keeps it apart from text that merely looks so.
fn text_term(text: &str) -> String {
    let string = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    if text.contains(char::is_control) { format!("json({})", string(&quoted(text))) } else { string(text) }
}

/// clingo's integers have 32 bits, and larger ones would wrap round silently.
fn value_term(value: &Value) -> String {
    match value {
        Value::Int(number) if number.unsigned_abs() <= i32::MAX as u64 => number.to_string(),
        Value::Int(number) => format!("integer(\"{number}\")"),
        Value::Name(name) => text_term(name),
    }
}

fn write_domain(atoms: &[String], out: &mut impl Write) -> io::Result<()> {
    if atoms.len() > MOST_VALUES_IN_NORMAL_RULES {
        return writeln!(out, "1 {{ {} }} 1.", atoms.join("; "));
    }
    for head in atoms {
        write_rule(
            head,
            atoms.iter().filter(|&other| other != head).map(|other| format!("not {other}")),
            out,
        )?;
    }
    Ok(())
}

fn write_rule(
    head: &str,
    body: impl Iterator<Item = impl AsRef<str>>,
    out: &mut impl Write,
) -> io::Result<()> {
    out.write_all(head.as_bytes())?;
    for (place, literal) in body.enumerate() {
        write!(out, "{}{}", if place == 0 { " :- " } else { ", " }, literal.as_ref())?;
    }
    writeln!(out, ".")
}

/// Rules that derive `sat(number)` where the piece holds.
fn write_piece(number: usize, piece: &Piece, atoms: &[Vec<String>], out: &mut impl Write) -> io::Result<()> {
    let atom = |position: usize, value: u32| &atoms[piece.scope[position] as usize][value as usize];
    writeln!(out, "\n% {}", quoted(&piece.source.label()))?;
    match piece.shape {
        PieceForm::False => writeln!(out, "sat({number}) :- #false."),
        PieceForm::Table(table) => {
            let head = format!("{}({number})", if table.forbidden { "violated" } else { "sat" });
            for row in table.rows.iter() {
                let cells = row.iter().enumerate().filter(|&(_, &cell)| cell != ANY);
                write_rule(&head, cells.map(|(position, &cell)| atom(position, cell)), out)?;
            }
            if table.forbidden { writeln!(out, "sat({number}) :- not {head}.") } else { Ok(()) }
        }
        PieceForm::Graph(graph) | PieceForm::Automaton { graph, .. } => {
            writeln!(out, "reached({number},0,0).")?;
            for (depth, position, [from, value, to]) in single_edges(graph) {
                let (next, taken) = (depth + 1, atom(position, value));
                writeln!(out, "reached({number},{next},{to}) :- reached({number},{depth},{from}), {taken}.")?;
            }
            writeln!(out, "sat({number}) :- reached({number},{},0).", graph.arity())
        }
    }
}

/// Writes a model as a logic program for clingo, with one answer set for each solution.
///
/// ```
/// use gacc::{CompileOptions, Model, ReadOptions};
///
/// let model = Model::parse("differ.csv", b"a,b\n0,1\n1,0\n", &ReadOptions::default())?;
/// let mut program = Vec::new();
/// gacc::write_asp(&model, &CompileOptions::default(), &mut program)?;
/// assert!(String::from_utf8_lossy(&program).contains(r#"sat(1) :- value("a",0), value("b",1)."#));
/// # Ok::<(), gacc::Error>(())
/// ```
pub fn write_asp(model: &Model, options: &CompileOptions, out: impl Write) -> Result<()> {
    let pieces = Pieces::new(model, options, DIALECT)?;
    let mut out = BufWriter::with_capacity(1 << 16, out);
    writeln!(out, "% One answer set for each solution. value(NAME,VALUE) means NAME = VALUE.")?;
    let mut atoms: Vec<Vec<String>> = Vec::new();
    for (name, domain) in &model.variables {
        let name = text_term(name);
        atoms.push(
            domain.values().iter().map(|value| format!("value({name},{})", value_term(value))).collect(),
        );
        write_domain(&atoms[atoms.len() - 1], &mut out)?;
    }
    let mut count = 0;
    for piece in pieces.iter() {
        count += 1;
        write_piece(count, &piece, &atoms, &mut out)?;
    }
    writeln!(out)?;
    write_rule("sat", (1..=count).map(|number| format!("sat({number})")), &mut out)?;
    writeln!(out, "f :- not f, not sat.\n#show value/2.")?;
    Ok(out.flush()?)
}
