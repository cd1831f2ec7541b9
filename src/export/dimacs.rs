//! DIMACS CNF, with a line for each declared value and the projection line of model counters.

use super::{PlainClauses, formula::Spelling, json, quoted};
use crate::{
    budget::Deadline,
    bundle::Bundle,
    core::{Clauses, DomainEncoding, Literal},
    error::Result,
};
use std::io::{self, BufWriter, Write};

const SPELLINGS: [(&str, &str); 2] = [
    ("binary", "the number that the Booleans spell, least digit first"),
    ("order", "the number of true Booleans"),
];
const BUFFER_BYTES: usize = 1 << 16;
/// The Booleans whose literals have ready-made text. Those must fit eight bytes.
const READY_MADE: u32 = 1 << 16;

/// Writes a bundle's clauses for any SAT solver. Tables kept for propagators become clauses too.
///
/// ```
/// use gacc::{CompileOptions, DomainEncoding, Model, ReadOptions};
///
/// let model = Model::parse("differ.csv", b"a,b\n0,1\n1,0\n", &ReadOptions::default())?;
/// let bundle = gacc::compile(&model, &CompileOptions::default())?.bundle;
/// let mut dimacs = Vec::new();
/// gacc::write_dimacs(&bundle, DomainEncoding::Auto, &mut dimacs)?;
/// assert!(dimacs.ends_with(b"c p show 1 2 0\np cnf 2 2\n1 2 0\n-1 -2 0\n"));
/// # Ok::<(), gacc::Error>(())
/// ```
pub fn write_dimacs(bundle: &Bundle, domains: DomainEncoding, out: impl Write) -> Result<()> {
    let formula = PlainClauses::new(bundle, domains, Deadline::default())?;
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    write_comments(&formula, &mut out)?;
    Ok(write_formula(&formula, &Clauses::default(), out)?)
}

/// Writes what each Boolean of a variable means, and the projection line.
pub(super) fn write_comments(formula: &PlainClauses, out: &mut impl Write) -> io::Result<()> {
    let (bundle, mut explained) = (&formula.bundle, [false; 2]);
    let visible =
        (0..bundle.layout.visible()).filter_map(|boolean| formula.literal(Literal::positive(boolean)));
    let mut shown = Vec::from_iter(visible);
    for (index, declared) in bundle.parts.variables.iter().enumerate() {
        let (name, domain) = (quoted(&declared.name), bundle.domain(index));
        let digits = bundle.digit_positions(index).map(|(numeral, positions)| {
            let literals = positions
                .filter_map(|position| formula.literal(bundle.layout.literal(position, 1)))
                .collect();
            Spelling { low: numeral.low, literals, is_order: false }
        });
        let spared = formula.spelling(index).inspect(|spelling| shown.extend(&spelling.literals));
        let Some(Spelling { low, literals, is_order }) = digits.or(spared) else {
            for (literal, value) in bundle.layout.literals(index).zip(domain.iter()) {
                formula.literal(literal).map_or(Ok(()), |written| {
                    writeln!(out, "c map {} {name} {}", written.to_dimacs(), json(&value))
                })?;
            }
            continue;
        };
        let (kind, meaning) = SPELLINGS[usize::from(is_order)];
        if !std::mem::replace(&mut explained[usize::from(is_order)], true) {
            writeln!(out, "c In a line `{kind} NAME LOW BOOLEANS 0`, the value is LOW plus {meaning}.")?;
        }
        write!(out, "c {kind} {name} {}", domain.value(low))?;
        literals.iter().try_for_each(|literal| write!(out, " {}", literal.to_dimacs()))?;
        out.write_all(b" 0\n")?;
    }
    out.write_all(b"c p show")?;
    shown.iter().try_for_each(|literal| write!(out, " {}", literal.to_dimacs()))?;
    out.write_all(b" 0\n")
}

/// Writes the header and the clauses of `formula` and of `more`.
pub(crate) fn write_formula(formula: &PlainClauses, more: &Clauses, mut out: impl Write) -> io::Result<()> {
    let booleans = formula.booleans();
    writeln!(out, "p cnf {booleans} {}", formula.clause_count() + more.len())?;
    let mut printer = Printer::new(booleans, b"", out);
    formula.write(|clause| printer.print(clause));
    more.iter().for_each(|clause| printer.print(clause));
    printer.finish()
}

/// Prints clauses from ready-made text for each literal, several times as fast as formatting them.
pub(super) struct Printer<W> {
    /// What each line starts with.
    lead: &'static [u8],
    /// For each of the first literals, its text with a space after it, and that text's length.
    texts: Vec<([u8; 8], u8)>,
    buffer: Vec<u8>,
    out: W,
    /// After a failure, nothing more is written.
    outcome: io::Result<()>,
}

impl<W: Write> Printer<W> {
    pub fn new(booleans: u32, lead: &'static [u8], out: W) -> Printer<W> {
        let text = |code| {
            let (mut text, mut digits) = ([b' '; 8], itoa::Buffer::new());
            let digits = digits.format(Literal::from_code(code).to_dimacs()).as_bytes();
            text[..digits.len()].copy_from_slice(digits);
            (text, digits.len() as u8 + 1)
        };
        Printer {
            lead,
            texts: (0..2 * booleans.min(READY_MADE)).map(text).collect(),
            buffer: Vec::new(),
            out,
            outcome: Ok(()),
        }
    }

    pub fn print(&mut self, clause: &[Literal]) {
        self.buffer.extend_from_slice(self.lead);
        for literal in clause {
            if let Some((text, length)) = self.texts.get(literal.index()) {
                // A copy of fixed length is one instruction.
                let end = self.buffer.len() + usize::from(*length);
                self.buffer.extend_from_slice(text);
                self.buffer.truncate(end);
            } else {
                self.buffer.extend_from_slice(itoa::Buffer::new().format(literal.to_dimacs()).as_bytes());
                self.buffer.push(b' ');
            }
        }
        self.buffer.extend_from_slice(b"0\n");
        if self.buffer.len() >= BUFFER_BYTES {
            self.empty_buffer();
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.empty_buffer();
        self.outcome.and_then(|()| self.out.flush())
    }

    fn empty_buffer(&mut self) {
        if self.outcome.is_ok() {
            self.outcome = self.out.write_all(&self.buffer);
        }
        self.buffer.clear();
    }
}
