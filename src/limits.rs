//! The fixed limits, which docs/limits.md lists. Each is far above real use, and stops a small
//! input from asking for unbounded time or memory.

/// Bytes of one input once unpacked.
pub const UNPACKED_BYTES: u64 = 1 << 30;
/// Bytes of the cells of a workbook, written out as CSV.
pub const SHEET_BYTES: usize = 1 << 27;
/// Bytes of one line or one cell of a table.
pub const LINE_BYTES: usize = 1 << 26;
/// Cells in the distinct rows of one table.
pub const TABLE_CELLS: usize = 1 << 28;
/// Distinct values of a table's columns together.
pub const TABLE_VALUES: usize = 5_000_000;
/// Literals of one DIMACS file.
pub const DIMACS_LITERALS: usize = 1 << 28;
/// Lists, tables and values of a model file, which is held as a tree many times the size of its text.
pub const MODEL_ITEMS: usize = 30_000_000;
/// Tags and attributes of an XML file, which is held as a tree many times the size of its text.
pub const XML_ITEMS: usize = 20_000_000;
/// Bytes that an XCSP file and its tree take in memory.
pub const XCSP_TREE_BYTES: u64 = 1 << 31;
/// Values of one variable that have a Boolean each.
pub const DOMAIN_SIZE: usize = 1_000_000;
/// Values of a range, which beyond that has binary digits.
pub const RANGE_SIZE: u32 = u32::MAX;
/// Where all variables together have too many values, a range with more than this has digits too.
pub const LARGE_RANGE: u32 = 4096;
/// Variables of one model, the hidden ones of a DIMACS file included.
pub const VARIABLES: usize = 5_000_000;
/// Values of all variables together.
pub const TOTAL_VALUES: u64 = 50_000_000;
/// Constraints of one model.
pub const CONSTRAINTS: usize = 10_000_000;
/// Constraints of one XCSP file, each of which takes up to 850 bytes to compile.
pub const XCSP_CONSTRAINTS: usize = 4_000_000;
/// Terms that the short forms of one model stand for: slices, templates, windows, and the parts of
/// a global constraint.
pub const EXPANDED_TERMS: usize = 30_000_000;
/// Terms of one expression in a model file.
pub const EXPRESSION_TERMS: usize = 2_000_000;
/// Terms of one list or expression of a global constraint or an XCSP file, and different values of one of its tables.
pub const LIST_TERMS: usize = 5_000_000;
/// Nesting of expressions, regular expressions and markup.
pub const NESTING: usize = 200;
/// The largest count in a regular expression's `{n,m}`.
pub const REPEAT: u32 = 100_000;
/// States of an automaton, before or after it is made deterministic.
pub const AUTOMATON_STATES: usize = 2_000_000;
/// The default of `--max-clauses`.
pub const CLAUSES: u64 = 50_000_000;
/// Inputs of all nodes of a countable bundle's DNNF.
pub const DNNF_INPUTS: usize = 1 << 27;
/// Bytes of the parts that counting remembers.
pub const CACHE_BYTES: usize = 1 << 30;
