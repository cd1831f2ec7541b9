//! Damaged inputs must be read or refused, and a refusal must name the file.

use super::*;
use crate::{CnfAs, Sheets};

const TOML: &str = r#"[variables]
c = ["red", "é", 1.5]
x = { values = "0..2", shape = [2, 2] }
[costs]
c = { red = 3, "é" = -1 }
"x[0][]".1 = 2
[[constraints]]
expr = "cost < 5"
[[constraints]]
scope = ["c", "x[0][1]"]
allowed = [["red", "*"], ["é", 2]]
[[constraints]]
scopes = ["x[0][]", "x[][0..1]"]
regex = "(0 | [1-2] [^0]{1,2} .?)* '1'+"
[[constraints]]
expr = 'c in [red, "é"] -> if(`x[0][0]` < 1 <= 2, sum(x[][]), -3 % 2) not in 1..2'
[[constraints]]
scope = "x"
sequence = { values = [1], windows = [{ from = 0, to = 2, min = 1, max = 2 }] }
"#;

const JSON: &str = r#"{"variables": {"x": {"values": "bool", "shape": [3]}, "\u00e9": [-1, 2.5, "é"]}, "constraints": [
{"scope": "x[]", "automaton": {"start": "a", "accept": [1], "transitions": [["a", "*", 1], [1, [0, true], 1]]}},
{"scopes": [["x[0]", "é"]], "expr": "$0 == 1 xor $1 != \"é\""},
{"scope": "x[1..2]", "sequence": {"values": 1, "width": 2, "max": 1}, "encoding": "auto"}]}"#;

const XCSP3: &str = "<instance><variables><array id='x' size='[2][2]'><domain for='x[0][]'> 0..2 </domain>
<domain for='others'> 1 0 </domain></array><var id='v' type='symbolic'> a é </var></variables><constraints>
<group><sum><list> %... </list><coeffs> 1x2 </coeffs><condition> (in,%0..2) </condition></sum><args> 0 x[0][] </args></group>
<slide circular='true'><list offset='2'> x[][] </list><extension><list> %0 %1 </list><supports> (0,*)(1,2) </supports></extension></slide>
<element><matrix> x[][] </matrix><index> x[1][] </index><value> 1 </value></element>
<channel><list> x[0][] </list><list startIndex='1'> x[1][] </list></channel>
<lex><matrix> (x[0][0],1)(x[1][]) </matrix><operator> le </operator></lex>
<cardinality><list> x[][] </list><values> 0 1 </values><occurs> 0..1 2 </occurs></cardinality>
<mdd><list> v </list><transitions> (r,a,t) </transitions></mdd>
<intension> or(eq(v,é),in(x[0][0],set(1,2))) </intension></constraints></instance>";

const FLATZINC: &str = r#"% é
predicate gacc_table(array [int] of var int: x, array [int] of int: rows);
array [1..2] of int: c = [1,-1]; array [1..2] of set of int: s = [{1},1..2]; float: f = 1.5e-3;
var 1..3: a :: output_var; var {0,2,0x7}: b; var bool: p :: var_is_introduced; var int: n; var 0..9: m = 4;
var -5000..5000: z :: var_is_introduced :: is_defined_var; var 1..4: i :: var_is_introduced;
array [1..4] of var int: x :: output_array([1..2,0..1]) = [a,b,3,m];
constraint int_lin_eq([2,1,-1],[a,b,n],0) :: defines_var(n); constraint int_times(n,b,z) :: mzn_path("\"é");
constraint int_le_reif(z,x[2],p); constraint bool_clause([p],[false]); constraint set_in_reif(a,1..2 union {5},p);
constraint int_lin_eq(c,[i,a],1) :: defines_var(i); constraint array_var_int_element(i,x,b);
constraint array_int_element(a,[7,8,9],n); constraint int_pow(a,b,z); constraint int_div(z,b,n); constraint int_mod(z,2,a);
constraint gacc_table_reif([a,1],[1,1,2,1],p); constraint gacc_regular(x,2,1..2,[1,2,0,1],1,{2});
constraint gacc_regular_nfa([a],1,{1,3},[{1},{}],1,1..1); constraint gacc_mdd([a,b],2,[1,2],s,[2,0]);
constraint gacc_all_different(x,{0}); constraint gacc_lex([a,b],[b,2],true); constraint gacc_cycle(x,1);
constraint gacc_no_overlap({},{},true,1,[a,b],1,[1,a]); constraint gacc_circuit_reif(x,1,true,p);
constraint gacc_sequence(x,{1},2,0,1); constraint array_int_maximum(n,x); constraint int_eq(m,4);
solve :: seq_search([int_search(x,first_fail,indomain_min,complete)]) minimize z;"#;

const UVL: &str = "namespace N\nfeatures\n\tA {abstract, w -2, v [1, {k 'é'}], constraint A => B}\n\t\t[1..2]\n\t\t\tB {w 3.0} // é
\t\t\t\"C é\"\n\t\t\t\talternative\n\t\t\t\t\tBoolean D cardinality [1]\n/* é */\nconstraints\n\t!(B & D) <=> \"C é\" | 2 * B.w >= sum(A, w)\n";

const SAMPLES: [(&str, &[u8]); 15] = [
    ("m.fzn", FLATZINC.as_bytes()),
    ("f.pla", "# é\n.i 3\n.o 2\n.ilb a é c\n.type fdr\n.p 3\n1-0 1~\n001|0-\n111\n01\n.e\n".as_bytes()),
    ("g.pla", b".i 24\n.o 1\n1-0-----1-0-----1-0----- 1\n"),
    ("t.csv", "Title\n\na;\"b \"\"é\"\"\";c\r\n1;red;*\n0; \"x;y\" ;2.0\n1;0;1\n".as_bytes()),
    ("m.toml", TOML.as_bytes()),
    ("m.json", JSON.as_bytes()),
    ("f.cnf", "c 1 é\nc map -1 \"a\" 0\nc ind 1 2 0\np cnf 3 2\n1 -2 0\n2 3 -1 0\n%\n0\n".as_bytes()),
    ("a.dot", "digraph g { /* é */ __start0 -> a; { node [shape=doublecircle] b } a:n -> b [label=\"\\\"é\"] b -> a [label=<1>] }".as_bytes()),
    ("3.xml", XCSP3.as_bytes()),
    ("f.uvl", UVL.as_bytes()),
    ("2.xml", super::xcsp::VERSION_2.as_bytes()),
    ("t.xz", super::files::XZ),
    ("t.lzma", super::files::LZMA),
    ("t.xlsx", include_bytes!("../../../fixtures/spreadsheets/cars.xlsx")),
    ("t.ods", include_bytes!("../../../fixtures/spreadsheets/cars.ods")),
];

const INSERTS: [&str; 23] = [
    "1048576",
    "18446744073709551615",
    "XFD",
    "0",
    "-1",
    "7",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "é",
    "\"",
    "\\",
    "\n",
    " ",
    ",",
    "*",
    "..",
    "[]",
    "()",
    "%",
    "-",
    "x",
    "\u{feff}",
];

fn mutate(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    let start = random.usize(..=bytes.len());
    let end = bytes.len().min(start + random.usize(..12));
    let insert = INSERTS[random.usize(..INSERTS.len())].as_bytes();
    let (range, replacement) = match random.u8(..12) {
        0 => (start..bytes.len(), Vec::new()),
        1 => (start..end.min(start + 1), vec![random.u8(..)]),
        2..5 => (start..end, Vec::new()),
        5..7 => (start..start, bytes[start..end].to_vec()),
        7..9 => (start..start, insert.to_vec()),
        _ => {
            let digit = (start..bytes.len()).find(|&index| bytes[index].is_ascii_digit());
            (digit.map_or(start..start, |digit| digit..digit + 1), insert.to_vec())
        }
    };
    bytes.splice(range, replacement);
}

fn rounds() -> usize {
    std::env::var("GACC_MUTATIONS").map_or(1500, |rounds| rounds.parse().unwrap())
}

/// True if it is read. `shown` is what a failure prints of the input.
fn assert_read_or_refused(name: &str, bytes: &[u8], options: &ReadOptions, shown: &[u8]) -> bool {
    let outcome = std::panic::catch_unwind(|| Model::parse(name, bytes, options));
    let outcome = outcome.unwrap_or_else(|_| panic!("on {name}: {:?}", String::from_utf8_lossy(shown)));
    match &outcome {
        Ok(model) => {
            let mut variables = model.constraints.iter().flat_map(|posted| &posted.scope);
            assert!(variables.all(|&variable| (variable as usize) < model.variables.len()));
        }
        // A sheet's name may follow.
        Err(error) => assert_eq!(error.file().and_then(|file| file.split('[').next()), Some(name), "{error}"),
    }
    outcome.is_ok()
}

#[test]
fn damaged_inputs_never_panic() {
    let mut random = fastrand::Rng::with_seed(6);
    for (name, sample) in SAMPLES {
        let mut options = ReadOptions { length: Some(2), ..Default::default() };
        Model::parse(name, sample, &options).unwrap_or_else(|error| panic!("{error}"));
        for _ in 0..rounds() {
            let mut bytes = sample.to_vec();
            (0..random.u8(1..4)).for_each(|_| mutate(&mut bytes, &mut random));
            options.cnf_as = [CnfAs::Auto, CnfAs::NonBinary, CnfAs::Dual, CnfAs::Literal][random.usize(..4)];
            options.lists = random.bool();
            assert_read_or_refused(name, &bytes, &options, &bytes);
        }
    }
}

/// For MiniZinc, other variables are inlined and missing bounds are assumed.
#[test]
fn damaged_flatzinc_never_panics_when_read_for_minizinc() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..rounds() {
        let mut bytes = FLATZINC.as_bytes().to_vec();
        (0..random.u8(1..4)).for_each(|_| mutate(&mut bytes, &mut random));
        let outcome = std::panic::catch_unwind(|| crate::FlatZinc::parse("m.fzn", &bytes));
        let outcome = outcome.unwrap_or_else(|_| panic!("on {:?}", String::from_utf8_lossy(&bytes)));
        assert!(outcome.is_ok() || outcome.is_err_and(|error| error.file() == Some("m.fzn")));
    }
}

/// Changes XML so that it mostly stays well-formed, and so gets past the parser.
fn mutate_markup(xml: &mut Vec<u8>, random: &mut fastrand::Rng) {
    const ATTRIBUTES: [&str; 8] = [
        "t",
        "s",
        "r",
        "table:number-rows-repeated",
        "table:number-columns-repeated",
        "table:number-rows-spanned",
        "table:number-columns-spanned",
        "table:formula",
    ];
    const VALUES: [&str; 10] = ["", "s", "b", "e", "str", "shared", "A1:XFD1048576", "C9:A1", "B3", "1e999"];
    let mut piece = |ends: &[u8]| {
        let marks: Vec<usize> = (0..xml.len()).filter(|&at| ends.contains(&xml[at])).collect();
        let first = random.usize(..marks.len().max(2) - 1);
        marks.get(first).zip(marks.get(first + 1)).map_or(0..0, |(&start, &end)| start + 1..end)
    };
    let (text, tag, other_tag) = (piece(b"\"<>"), piece(b"<"), piece(b"<"));
    let value = if random.bool() { random.choice(VALUES) } else { random.choice(INSERTS) }.unwrap();
    let (range, replacement) = match random.u8(..6) {
        0 => (tag, xml[other_tag].to_vec()),
        1 => (tag.start..tag.start, [&xml[other_tag], b"<"].concat()),
        2 | 3 => {
            let end = tag.clone().find(|&at| b" />".contains(&xml[at])).unwrap_or(tag.end);
            (end..end, format!(" {}=\"{value}\"", random.choice(ATTRIBUTES).unwrap()).into())
        }
        _ => (text, value.into()),
    };
    xml.splice(range, replacement);
}

/// Damage to the archive only trips its checksums, so this damages the parts inside it.
#[test]
fn damaged_parts_of_workbooks_never_panic() {
    let mut random = fastrand::Rng::with_seed(7);
    for (name, sample) in spreadsheet::BIKES.iter().chain(&SAMPLES[SAMPLES.len() - 2..]) {
        let mut whole = spreadsheet::unzip(sample);
        whole.retain(|(name, _)| name == "content.xml" || name.starts_with("xl/") || name.ends_with(".rels"));
        let mut read = 0;
        for _ in 0..rounds() {
            let (mut members, part) = (whole.clone(), random.usize(..whole.len()));
            for _ in 0..random.u8(1..4) {
                let change = if random.u8(..4) == 0 { mutate } else { mutate_markup };
                change(&mut members[part].1, &mut random);
            }
            let sheets = if random.bool() { Sheets::All } else { Sheets::First };
            let options = ReadOptions { sheets, lists: random.bool(), ..Default::default() };
            read += usize::from(assert_read_or_refused(
                name,
                &spreadsheet::zip(&members),
                &options,
                &members[part].1,
            ));
        }
        assert!(read > rounds() / 20, "{name}: only {read} got as far as a table");
    }
}
