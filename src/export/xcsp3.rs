//! XCSP3 with `extension`, `regular` and `mdd` over integers: the part that solvers read best.
//!
//! A name or a value that XCSP3 cannot hold is replaced, and a `note` gives the original.

use super::{
    json,
    pieces::{Dialect, Piece, PieceForm, Pieces, single_edges},
    quoted,
};
use crate::{
    automata::{Dfa, Graph, Symbol},
    core::{ANY, Domain, Table},
    error::Result,
    lower::ByValue,
    model::Model,
    plan::CompileOptions,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::{
    collections::BTreeMap,
    io::{self, BufWriter, Write},
    rc::Rc,
};

/// ACE fails on `*` in forbidden rows.
const DIALECT: Dialect =
    Dialect { name: "XCSP3", has_automata: true, has_forbidden_wildcards: false, always_listed: 0 };

/// Solvers compute with 32 bits, differences of two values included.
const LARGEST_VALUE: u64 = 1_000_000_000;

/// The words that cannot be identifiers.
const KEYWORDS: &str = "neg abs add sub mul div mod sqr pow min max dist lt le ge gt ne eq set in notin not and \
    or xor iff imp if card union inter diff sdiff hull djoint subset subseq supseq supset convex PI E fdiv fmod \
    sqrt nroot exp ln log sin cos tan asin acos atan sinh cosh tanh others";

/// Each variable's identifier: its name if that is one, else something like it that is unused.
fn identifiers(model: &Model) -> Vec<String> {
    let keywords: FxHashSet<&str> = KEYWORDS.split(' ').collect();
    let is_inner = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let starts_well = |name: &str| name.starts_with(|c: char| c.is_ascii_alphabetic());
    let mut taken = FxHashSet::default();
    let identifier = |(index, name): (usize, &String)| {
        if starts_well(name) && name.chars().all(is_inner) && !keywords.contains(name.as_str()) {
            return name.clone();
        }
        let mut id =
            name.split(|c| !is_inner(c)).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
        if !starts_well(&id) {
            id.insert(0, 'x');
        }
        while keywords.contains(id.as_str()) || model.variables.contains_key(&id) || !taken.insert(id.clone())
        {
            id += &format!("_{index}");
        }
        id
    };
    model.variables.keys().enumerate().map(identifier).collect()
}

/// A domain's own integers, if it has only such as solvers take.
fn own_integers(domain: &Domain) -> Option<Rc<[i64]>> {
    let fits = |number: &i64| number.unsigned_abs() <= LARGEST_VALUE;
    domain.values().iter().map(|value| value.as_int().filter(fits)).collect()
}

/// Integers in ascending order, with runs as ranges.
fn ranges(numbers: impl IntoIterator<Item = i64>) -> String {
    let mut numbers: Vec<i64> = numbers.into_iter().collect();
    numbers.sort_unstable();
    let describe = |run: &[i64]| match run {
        [first, _, .., last] => format!("{first}..{last}"),
        _ => run.iter().map(ToString::to_string).collect::<Vec<_>>().join(" "),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(describe).collect::<Vec<_>>().join(" ")
}

/// The attribute for JSON text, in which only two characters that XML bans can be left.
fn note(text: &str) -> String {
    let markup = text.replace('&', "&amp;").replace('<', "&lt;").replace('\'', "&apos;");
    format!(" note='{}'", markup.replace('\u{fffe}', "\\ufffe").replace('\u{ffff}', "\\uffff"))
}

/// The symbol that an automaton reads for each integer of a domain.
type Letters = BTreeMap<i64, Option<Symbol>>;

struct Writer<W: Write> {
    out: BufWriter<W>,
    ids: Vec<String>,
    /// For each variable, the integer that stands for each of its values.
    codes: Vec<Rc<[i64]>>,
    /// Whether some constraint names the variable.
    named: Vec<bool>,
}

impl<W: Write> Writer<W> {
    fn variables(&mut self, model: &Model) -> io::Result<()> {
        let mut known = FxHashMap::<*const Domain, (Rc<[i64]>, String)>::default();
        for ((name, domain), id) in model.variables.iter().zip(&self.ids) {
            let (codes, legend) = known.entry(&**domain).or_insert_with(|| match own_integers(domain) {
                Some(codes) => (codes, String::new()),
                None => {
                    let entries = domain.values().iter().enumerate();
                    let legend = entries.map(|(code, value)| format!(" {code}={}", json(value))).collect();
                    ((0..i64::from(domain.size())).collect(), legend)
                }
            });
            let is_changed = id != name || !legend.is_empty();
            let note = if is_changed { note(&(quoted(name) + legend)) } else { String::new() };
            writeln!(self.out, "    <var id=\"{id}\"{note}> {} </var>", ranges(codes.iter().copied()))?;
            self.codes.push(codes.clone());
        }
        if model.variables.is_empty() {
            writeln!(self.out, "    <var id=\"unused\" note=\"an instance needs a variable\"> 0 </var>")?;
            (self.ids, self.codes) = (vec!["unused".into()], vec![[0].into()]);
        }
        self.named = vec![false; self.ids.len()];
        Ok(())
    }

    fn open(&mut self, tag: &str, note: &str, scope: impl IntoIterator<Item = u32>) -> io::Result<()> {
        write!(self.out, "    <{tag}{note}>\n      <list>")?;
        for variable in scope {
            self.named[variable as usize] = true;
            write!(self.out, " {}", self.ids[variable as usize])?;
        }
        writeln!(self.out, " </list>")
    }

    /// Allows or forbids every value of one variable.
    fn whole_domain(&mut self, variable: u32, listing: &str, note: &str) -> io::Result<()> {
        self.open("extension", note, [variable])?;
        let values = ranges(self.codes[variable as usize].iter().copied());
        writeln!(self.out, "      <{listing}> {values} </{listing}>\n    </extension>")
    }

    fn piece(&mut self, piece: &Piece) -> io::Result<()> {
        let (note, scope) = (&note(&quoted(&piece.source.label())), &piece.scope);
        match piece.shape {
            PieceForm::False => self.whole_domain(scope.first().copied().unwrap_or(0), "conflicts", note),
            PieceForm::Table(table) => self.extension(table, scope, note),
            PieceForm::Graph(graph) => self.mdd(graph, scope, note),
            PieceForm::Automaton { dfa, symbols, graph } => match self.alphabet(symbols, scope) {
                Some(alphabet) => self.regular(dfa, &alphabet, scope, note),
                None => self.mdd(graph, scope, note),
            },
        }
    }

    fn extension(&mut self, table: &Table, scope: &[u32], note: &str) -> io::Result<()> {
        self.open("extension", note, scope.iter().copied())?;
        let listing = if table.forbidden { "conflicts" } else { "supports" };
        let code = |(&cell, &variable): (&u32, &u32)| {
            (cell != ANY).then(|| self.codes[variable as usize][cell as usize])
        };
        write!(self.out, "      <{listing}> ")?;
        if let [variable] = scope {
            self.out.write_all(
                ranges(table.rows.iter().filter_map(|row| code((&row[0], variable)))).as_bytes(),
            )?;
        } else {
            // The format wants tuples in ascending order, which a declared domain need not have.
            let mut rows: Vec<&[u32]> = table.rows.iter().collect();
            rows.sort_by(|a, b| a.iter().zip(scope).map(code).cmp(b.iter().zip(scope).map(code)));
            let mut digits = itoa::Buffer::new();
            for row in rows {
                for (place, cell) in row.iter().zip(scope).map(code).enumerate() {
                    self.out.write_all(if place == 0 { b"(" } else { b"," })?;
                    self.out.write_all(cell.map_or("*", |code| digits.format(code)).as_bytes())?;
                }
                self.out.write_all(b")")?;
            }
        }
        writeln!(self.out, " </{listing}>\n    </extension>")
    }

    fn mdd(&mut self, graph: &Graph, scope: &[u32], note: &str) -> io::Result<()> {
        self.open("mdd", note, graph.layers().iter().map(|layer| scope[layer.position()]))?;
        write!(self.out, "      <transitions> ")?;
        for (depth, position, [from, value, to]) in single_edges(graph) {
            let code = self.codes[scope[position] as usize][value as usize];
            write!(self.out, "(n{depth}_{from},{code},n{}_{to})", depth + 1)?;
        }
        writeln!(self.out, " </transitions>\n    </mdd>")
    }

    /// The symbol of each integer, if all positions agree: ACE takes `regular` on equal domains only.
    fn alphabet(&self, symbols: &ByValue<Option<Symbol>>, scope: &[u32]) -> Option<Letters> {
        let mut alphabets = scope.iter().zip(symbols).map(|(&variable, symbols)| {
            self.codes[variable as usize].iter().copied().zip(symbols.iter().copied()).collect::<Letters>()
        });
        alphabets.next().filter(|first| alphabets.all(|other| other == *first))
    }

    fn regular(&mut self, dfa: &Dfa, alphabet: &Letters, scope: &[u32], note: &str) -> io::Result<()> {
        self.open("regular", note, scope.iter().copied())?;
        write!(self.out, "      <transitions> ")?;
        // Only states that these values reach, since a final state must stand in some transition.
        let mut reached = indexmap::IndexSet::from([0]);
        let mut next = 0;
        while let Some(&from) = reached.get_index(next) {
            next += 1;
            for (code, to) in
                alphabet.iter().filter_map(|(code, &symbol)| Some((code, dfa.step(from, symbol?)?)))
            {
                write!(self.out, "(q{from},{code},q{to})")?;
                reached.insert(to);
            }
        }
        write!(self.out, " </transitions>\n      <start> q0 </start>\n      <final>")?;
        reached
            .iter()
            .filter(|&&state| dfa.accepts(state))
            .try_for_each(|state| write!(self.out, " q{state}"))?;
        writeln!(self.out, " </final>\n    </regular>")
    }
}

/// Writes a model as an XCSP3 instance with the same solutions, for a constraint solver.
///
/// ```
/// use gacc::{CompileOptions, Model, ReadOptions};
///
/// let model = Model::parse("differ.csv", b"a,b\n0,1\n1,0\n", &ReadOptions::default())?;
/// let mut instance = Vec::new();
/// gacc::write_xcsp3(&model, &CompileOptions::default(), &mut instance)?;
/// assert!(String::from_utf8_lossy(&instance).contains("<supports> (0,1)(1,0) </supports>"));
/// # Ok::<(), gacc::Error>(())
/// ```
pub fn write_xcsp3(model: &Model, options: &CompileOptions, out: impl Write) -> Result<()> {
    let pieces = Pieces::new(model, options, DIALECT)?;
    let out = BufWriter::with_capacity(1 << 16, out);
    let mut writer = Writer { out, ids: identifiers(model), codes: Vec::new(), named: Vec::new() };
    writeln!(writer.out, "<instance format=\"XCSP3\" type=\"CSP\">\n  <variables>")?;
    writer.variables(model)?;
    writeln!(writer.out, "  </variables>\n  <constraints>")?;
    pieces.iter().try_for_each(|piece| writer.piece(&piece))?;
    // Solvers drop a variable that no constraint names, and would then count too few solutions.
    for variable in 0..writer.ids.len() {
        if !writer.named[variable] {
            writer.whole_domain(variable as u32, "supports", " note=\"unconstrained\"")?;
        }
    }
    writeln!(writer.out, "  </constraints>\n</instance>")?;
    Ok(writer.out.flush()?)
}
