//! Draws a call from a pattern, and assignments on which to try it.
//!
//! In a pattern, `<KIND SHAPE>` is an argument, and `$n` and `$m` are the call's two lengths. The shape has
//! a length for each dimension: `n` or `m` for 0 to 4, `N` or `M` for the same but not 0, or a digit. With
//! `@` before it, the index set need not start at 1. The kinds are in `values`. `$at_least` is `>=`.

use super::{
    meanings::Global,
    values::{ABSENT, Argument, members},
};
use fastrand::Rng;
use std::collections::BTreeSet;

/// A call with no more assignments than this is tried on all, and any other on a balanced sample.
pub const ROWS: usize = 24;
const DRAWS: usize = 400;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Bool,
    /// Bit k stands for k - 1.
    Set,
    Optional,
}

/// A kind's type and values. Capitals are constants. `nodes` is the index set of `@n`.
fn values(kind: char, nodes: std::ops::Range<i64>) -> (Type, Vec<i64>) {
    match kind {
        'v' | 'V' | 'D' => (Type::Int, (-1..=3).collect()),
        'u' | 'U' => (Type::Int, (0..=3).collect()),
        'p' | 'P' => (Type::Int, vec![1, 2]),
        'z' | 'Z' => (Type::Int, (0..=2).collect()),
        'f' | 'F' => (Type::Int, vec![0, 1]),
        'w' => (Type::Int, vec![0, 1, 2, 6000]),
        'k' => (Type::Int, (-1..=6).collect()),
        'x' => (Type::Int, (nodes.start - 1..=nodes.end).collect()),
        'i' | 'I' => (Type::Int, nodes.collect()),
        'b' | 'B' => (Type::Bool, vec![0, 1]),
        's' | 'S' => (Type::Set, (0..16).flat_map(|bits| [bits, bits << 1]).collect()),
        't' | 'T' => {
            (Type::Set, (0..1 << nodes.clone().count()).map(|bits| bits << (nodes.start + 1)).collect())
        }
        'Q' => (Type::Set, vec![0, 4, 8, 12]),
        'o' => (Type::Optional, vec![ABSENT, -1, 0, 1, 2]),
        'y' => (Type::Optional, nodes.chain([ABSENT]).collect()),
        _ => panic!("no kind {kind}"),
    }
}

fn shown(of: Type, value: i64) -> String {
    match of {
        Type::Bool => (value == 1).to_string(),
        Type::Set => format!("{:?}", BTreeSet::from_iter(members(value))),
        Type::Optional if value == ABSENT => "<>".into(),
        Type::Int | Type::Optional => value.to_string(),
    }
}

#[derive(Default)]
pub struct Call {
    /// Its variables are `x0#`, `x1#` and so on.
    pub text: String,
    variables: Vec<(Type, Vec<i64>)>,
    pub rows: Vec<Vec<i64>>,
    pub truths: Vec<bool>,
}

enum Cell {
    Constant(i64),
    Variable(usize),
}

impl Call {
    /// One that is true in some rows and false in others, or with `may_be_trivial` one on empty arrays.
    pub fn draw(global: &Global, may_be_trivial: bool, rng: &mut Rng) -> Call {
        let call = (0..2000).find_map(|_| Call::attempt(global, may_be_trivial, rng));
        call.unwrap_or_else(|| panic!("{} is always true, or never", global.0))
    }

    fn attempt((pattern, meaning): &Global, may_be_trivial: bool, rng: &mut Rng) -> Option<Call> {
        let n = rng.usize(pattern.contains("N>").into()..=4);
        let m = rng.usize(pattern.contains("M>").into()..=4);
        let first = if pattern.contains('@') { rng.i64(-1..=2) } else { 1 };
        let pattern = pattern.replace("$n", &n.to_string()).replace("$m", &m.to_string());
        let (mut call, mut arguments) = (Call::default(), Vec::new());
        let mut parts = pattern.split(['<', '>']);
        call.text += parts.next()?;
        while let (Some(argument), Some(rest)) = (parts.next(), parts.next()) {
            let (kind, start) = (argument.chars().next()?, if argument.contains('@') { first } else { 1 });
            let length = |letter: char| match letter {
                'n' | 'N' => Some(n),
                'm' | 'M' => Some(m),
                _ => letter.to_digit(10).map(|digit| digit as usize),
            };
            let shape = Vec::from_iter(argument[1..].chars().filter_map(length));
            let (of, mut values) = values(kind, first..first + n as i64);
            let mut cells = Vec::new();
            for _ in 0..shape.iter().product() {
                rng.shuffle(&mut values);
                let value = if kind == 'D' { values.pop()? } else { *values.first()? };
                // The first cell is a variable, so that MiniZinc picks the form for variables.
                let is_constant = kind.is_uppercase() || !cells.is_empty() && rng.u8(..6) == 0;
                cells.push(if is_constant { Cell::Constant(value) } else { call.variable(of, &values, rng) });
            }
            let texts = Vec::from_iter(cells.iter().map(|cell| match cell {
                Cell::Constant(value) => shown(of, *value),
                Cell::Variable(number) => format!("x{number}#"),
            }));
            let ranges = shape.iter().map(|&length| format!("{start}..{}, ", start + length as i64 - 1));
            // An empty list has no type of its own.
            let list = match (&texts[..], of) {
                ([], Type::Bool) => "true | i in 1..0".into(),
                ([], Type::Set) => "{0} | i in 1..0".into(),
                ([], _) => "0 | i in 1..0".into(),
                _ => texts.join(", "),
            };
            call.text += &match shape.len() {
                0 => list,
                dimensions => format!("array{dimensions}d({}[{list}])", String::from_iter(ranges)),
            };
            call.text += &rest.replace("$at_least", ">=");
            arguments.push((start, shape.last().copied().unwrap_or(1), cells));
        }
        let truth = |row: &Vec<i64>| {
            let value = |cell: &Cell| match *cell {
                Cell::Constant(value) => value,
                Cell::Variable(number) => row[number],
            };
            let argument = |(first, width, cells): &(i64, usize, Vec<Cell>)| Argument {
                first: *first,
                width: *width,
                cells: cells.iter().map(value).collect(),
            };
            meaning(&Vec::from_iter(arguments.iter().map(argument)))
        };
        let mut row = || {
            Vec::from_iter(call.variables.iter().map(|variable| variable.1[rng.usize(..variable.1.len())]))
        };
        let mut drawn = Vec::from_iter(BTreeSet::from_iter((0..DRAWS).map(|_| row())));
        rng.shuffle(&mut drawn);
        let (true_rows, false_rows): (Vec<_>, Vec<_>) = drawn.into_iter().partition(truth);
        let taken = (ROWS / 2).max(ROWS.saturating_sub(false_rows.len()));
        call.rows = true_rows.iter().take(taken).chain(&false_rows).cycle().take(ROWS).cloned().collect();
        call.truths = call.rows.iter().map(truth).collect();
        let is_empty = arguments.iter().any(|argument| argument.2.is_empty());
        let is_mixed = !true_rows.is_empty() && !false_rows.is_empty();
        (if is_empty { may_be_trivial } else { is_mixed }).then_some(call)
    }

    /// A new one over the first few `values`, or now and then an earlier one.
    fn variable(&mut self, of: Type, values: &[i64], rng: &mut Rng) -> Cell {
        let fits = |variable: &(Type, Vec<i64>)| {
            variable.0 == of && variable.1.iter().all(|value| values.contains(value))
        };
        if let Some(earlier) = self.variables.iter().rposition(fits).filter(|_| rng.u8(..8) == 0) {
            return Cell::Variable(earlier);
        }
        self.variables.push((of, values.iter().copied().take(rng.usize(2..=5)).collect()));
        Cell::Variable(self.variables.len() - 1)
    }

    /// Each variable, tied to an integer `c0#`, `c1#` and so on that codes its value.
    pub fn declarations(&self) -> String {
        let declaration = |(number, (of, values)): (usize, &(Type, Vec<i64>))| {
            let (x, c, codes) = (format!("x{number}#"), format!("c{number}#"), BTreeSet::from_iter(values));
            let rest = match of {
                Type::Int => format!("var int: {x} = {c}"),
                Type::Bool => format!("var bool: {x} = ({c} = 1)"),
                Type::Set => {
                    let all = shown(Type::Set, values.iter().fold(0, |all, set| all | set));
                    let has = format!("{c} in {{c | c in {codes:?} where c div pow(2, k + 1) mod 2 = 1}}");
                    // Not `<->`: MiniZinc 2.6 can crash as it merges two members that always go together.
                    let same = format!("(k in {x} -> {has}) /\\ ({has} -> k in {x})");
                    format!("var set of {all}: {x}; constraint forall (k in {all}) ({same})")
                }
                Type::Optional => format!(
                    "var opt {codes:?} diff {{{ABSENT}}}: {x}; constraint (absent({x}) <-> {c} = {ABSENT}) /\\ (absent({x}) \\/ deopt({x}) = {c})"
                ),
            };
            format!("var {codes:?}: {c}; {rest}; ")
        };
        self.variables.iter().enumerate().map(declaration).collect()
    }

    /// That the variables have the values of `row`.
    pub fn table(&self) -> String {
        let codes = String::from_iter((0..self.variables.len()).map(|number| format!(", c{number}#")));
        let cells = (1..).zip(&self.rows).flat_map(|(number, row)| [&[number], &row[..]].concat());
        let width = self.variables.len() + 1;
        format!("table([row{codes}], array2d(1..{ROWS}, 1..{width}, {:?}))", Vec::from_iter(cells))
    }
}
