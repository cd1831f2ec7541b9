//! The relatives of DIMACS CNF. Read as clauses they would mean something else, so each is refused by name.

use crate::{error::Error, read::Text};

pub(in crate::read) const WCNF: &str = "a weighted MaxSAT problem (WCNF)";

/// The word after `p`, and what the file then is.
const HEADERS: [(&str, &str); 14] = [
    ("wcnf", WCNF),
    ("pwcnf", WCNF),
    ("knf", "a formula with cardinality constraints (KNF)"),
    ("cnf+", "a formula with cardinality constraints (CNF+)"),
    ("xnf", "a formula with XOR constraints (XNF)"),
    ("xcnf", "a formula with XOR constraints (XCNF)"),
    ("gcnf", "a formula with groups of clauses (GCNF)"),
    ("inccnf", "an incremental formula (iCNF)"),
    ("dnf", "a formula in DNF"),
    ("sat", "a formula in the DIMACS SAT format"),
    ("edge", "a DIMACS graph"),
    ("col", "a DIMACS graph"),
    ("sp", "a DIMACS graph"),
    ("tw", "a DIMACS graph"),
];

const AS_CLAUSES: &str =
    "gacc reads plain clauses after `p cnf`; write the rest as clauses, or in a model file";

pub(super) fn is_header_word(word: &str) -> bool {
    HEADERS.iter().any(|(known, _)| word.eq_ignore_ascii_case(known))
}

/// The refusal of a header whose second word is that of a relative.
pub(super) fn of_header(word: &str) -> Option<Error> {
    let (_, name) = HEADERS.iter().find(|(known, _)| word.eq_ignore_ascii_case(known))?;
    Some(Error::input(format!("this is not the header of a CNF, but of {name}")).with_help(AS_CLAUSES))
}

/// The refusal of clauses without a header, if they are WCNF, which has had none since 2022.
pub(super) fn of_headerless(text: &Text) -> Option<Error> {
    let is_hard = |line: &str| line.split_whitespace().next() == Some("h");
    let help = "gacc reads plain clauses after `p cnf`; state the weights as costs in a model file";
    (text.extension() == "wcnf" || text.content().lines().any(is_hard))
        .then(|| Error::input(format!("this is {WCNF}, which gacc does not read")).with_help(help))
}

/// The refusal of a line that is no clause, if it is what a relative has among its clauses.
pub(super) fn of_line(line: &str) -> Option<Error> {
    let keyword = &line[..line.find(|next: char| !next.is_ascii_alphabetic()).unwrap_or(line.len())];
    let name = match keyword {
        "x" | "X" | "xor" => "an XOR constraint",
        "k" | "b" => "a cardinality constraint",
        "a" | "e" | "d" | "r" => "a quantifier of QDIMACS",
        "h" => "a hard clause of a MaxSAT problem (WCNF)",
        "" if line.contains(['<', '>', '=']) => "a cardinality constraint",
        _ => return None,
    };
    Some(Error::input(format!("expected a literal, but this line is {name}")).with_help(AS_CLAUSES))
}
