//! Every budget of steps, with what it trades.
//!
//! A step is some tens of nanoseconds. Budgets count steps and not seconds, so that what is chosen
//! is the same on every machine. More of any of them costs time only where it would run out.

#![cfg_attr(not(feature = "compiler"), allow(dead_code, reason = "the runtime uses only the first few"))]

// The runtime.

/// Shortening an explanation's list of constraints. Past it, the list may hold needless ones.
pub const SHORTENING: u64 = 30_000_000;
/// Finding primes for a conditional posting. Past it, the larger shadow encoding is used.
pub const RESOLVING: u64 = 200_000;
/// Prefixes of a wide variable's digits that may fail while its bound is sought. Past it, the bound is looser.
pub const BOUND_FAILURES: u32 = 500;
/// Between two looks at whether a search is cancelled: the delay, against the cost of asking.
pub const BETWEEN_POLLS: u64 = 1024;

// Unrolling a relation into its graph.

/// Making one automaton deterministic. Past it, the automaton is refused.
pub const DETERMINISING: u64 = 100_000_000;
/// The first try at each order of the columns of a CNF or of cubes, which keeps a bad order from wasting much.
pub const ORDER_FIRST_TRY: u64 = 50_000;
/// What each cell of the cubes adds to that.
pub const CUBES_FIRST_TRY_EACH: u64 = 30;
/// One SAT call on the clauses left at the end of a CNF's path. Past it, there is no graph.
pub const CNF_LEFTOVER: u64 = 20_000_000;
/// A CNF. Past it, `auto` keeps the clauses as they are, and `primes` makes SAT calls on them.
pub const CNF_GRAPH: u64 = 40_000_000;

// Unrolling under `auto`. Each bounds the size of a GAC encoding; past it comes a smaller fallback
// that is usually weaker.

/// Rows with wildcards, and more for each cell. Past it, they are encoded row by row.
pub const CUBES_GRAPH: u64 = 1_000_000;
pub const CUBES_GRAPH_EACH: u64 = 300;
/// What forbidden ones get on top, since they are then left to a propagator, or are only `partial`.
pub const FORBIDDEN_CUBES_GRAPH: u64 = 60_000_000;
/// For each position of a `sequence`.
pub const SEQUENCE_GRAPH_EACH: u64 = 40_000;
/// An expression or `all_different` on two variables, whose graph is at most a table of pairs.
pub const BINARY_GRAPH: u64 = 30_000_000;
/// A wider expression.
pub const EXPRESSION_GRAPH: u64 = 3_000_000;
/// A wider `all_different`, whose graph is exponential.
pub const DISTINCT_GRAPH: u64 = 60_000;
/// A `lex` in which variables stand twice.
pub const REPEATING_LEX_GRAPH: u64 = 600_000;
/// The parts of one global constraint together.
pub const CONJUNCTION_GRAPH: u64 = 200_000;

// Planning.

/// Each allowance below is for one component of a model. The whole model has so many times as much.
pub const ALLOWANCES_OF_A_MODEL: u64 = 4;
/// Seeing that a constraint forbids nothing. Past it, that is compiled like any other.
pub const TAUTOLOGY: u64 = 100_000;
/// A table's graph on digits. Past it, the table keeps its values.
pub const DIGITS_GRAPH: u64 = 20_000_000;

// Arithmetic. These count edges and clauses. More of each keeps more propagation, in more clauses.

/// The edges of the graphs of all expressions that only a graph makes GAC, and what each may always have.
pub const EXPRESSION_EDGES: u64 = 1_000_000;
pub const EXPRESSION_EDGES_EACH: u64 = 2_000;
/// What any may have where a model is only solved. So narrow a graph is smaller than any tree of adders.
/// Trying all wider ones takes longer than they save, and they would not share subexpressions.
pub const EDGES_A_VARIABLE_TO_SOLVE: u64 = 8;
/// Graphs that are posted many times may each have so many edges, and all their uses so many.
pub const SHARED_EXPRESSION_EDGES: (u64, u64) = (100_000, 40_000_000);
/// The steps to unroll such a graph, for each edge that it may have.
pub const STEPS_AN_EDGE: u64 = 30;
/// What is coded by order. The rest goes to adders.
pub const ORDER_CLAUSES: u64 = 3_200_000;
/// The same, where it is compiled only to be solved: a solver is quicker on adders than on so many.
pub const ORDER_CLAUSES_TO_SOLVE: u64 = 1_500_000;
/// There, an equation by order may take so many times the clauses of its adders.
pub const ORDER_OVER_ADDERS: u64 = 8;
/// One expression in a library, or under a condition on a table.
pub const ORDER_CLAUSES_ALONE: u64 = 1_000_000;
/// The values up to which `x == y` is stated value by value, which is GAC. Beyond, it keeps bounds.
pub const VALUES_PAIRED: u32 = 6_000;
pub const VALUES_PAIRED_TO_SOLVE: u32 = 300;
/// The bound on an objective.
pub const COST_CLAUSES: u64 = 500_000;
/// Eliminating the nodes of a `circuit`. Past it, they are numbered in binary.
pub const TOUR_TRIANGLES: usize = 2_000_000;
/// Tightening bounds. Past it, those found so far are kept.
pub const TIGHTENING: u64 = 20_000_000;

// Searching for a small encoding. Past these, the result is larger and just as strong. `--effort`
// multiplies them.

/// The order of columns for an encoding asked for by name.
pub const ORDERING: u64 = 8_000_000;
/// Each trial under `auto` earns this many, and more for each edge: about the time of `layered`.
pub const TRIAL_LEAST: u64 = 2_000;
pub const TRIAL_EACH: u64 = 10;
/// What a component may lose on each kind of trial beyond that.
pub const TRIAL_POOL: u64 = 2_500_000;
/// And what each piece of a split relation may, and about as much again each time that it recurs.
pub const PIECE_TRIAL: u64 = 50_000;
/// Trying orders of columns: so many for each edge and layer, up to a most.
pub const ORDER_TRIAL_EACH: u64 = 300;
pub const ORDER_TRIAL: u64 = 6_000_000;
/// Trying `support`.
pub const SUPPORT_TRIAL: u64 = 6_000_000;
/// Trying `minimal`.
pub const MINIMAL_TRIAL: u64 = 4_000_000;
/// Trying `chain`: so many for each literal to beat, up to a most.
pub const CHAIN_TRIAL_EACH: u64 = 2_000;
pub const CHAIN_TRIAL: u64 = 4_000_000;
/// A chain with its cuts coded by order, which is far smaller for counters.
pub const CHAIN_BY_ORDER: u64 = 3_000_000;
/// Proving such a chain GAC, and pruning a chain's clauses.
pub const CHAIN_PROOF: u64 = 4_000_000;
/// The primes of wide cubes by consensus. Past it, they come from the graph.
pub const CONSENSUS: u64 = 50_000_000;
/// Dropping redundant primes for `minimal`, which fails past it. These steps are bit operations.
pub const REDUCING: u64 = 2_000_000_000;
/// The search for a small `cover`: for each prime and tuple that it rules out, up to a most.
pub const COVER_EACH: u64 = 5_000;
pub const COVER: u64 = 60_000_000;
/// Its share before a proof is tried, likewise. A better cover shortens the proof.
pub const COVER_FIRST_TRY_EACH: u64 = 30;
/// One round on a sample of the tuples, likewise. More would fit the sample, and not the rest.
pub const COVER_ROUND_EACH: u64 = 30;
/// The first cover of a relation too wide to list, which fails past it.
pub const FIRST_COVER: u64 = 2_000_000_000;
/// Proving a cover GAC. Past it, it counts as `partial`.
pub const COVER_STRENGTH: u64 = 1_000_000;

// The whole model.

/// Unrolling a large table to see whether it shrinks. Past it, `solve` keeps the table.
pub const LARGE_TABLE_GRAPH: u64 = 20_000_000;
/// A turn of the search on large tables, in propagations. The learning search then gets a share, in
/// case the model is one where learning pays. Shorter turns would only switch more often.
pub const TABLE_TURN: u64 = 1_000_000;
pub const LEARNING_TURN: u64 = 50_000;
/// A join under the paper's rule. Past it, the group stays apart, with a warning.
pub const JOIN: u64 = 50_000_000;
/// A join under `auto`. Each literal of its parts earns a few more, and a pool that all joins share
/// raises that up to a most. Past it, the group stays apart.
pub const JOIN_TRIAL: u64 = 20_000;
pub const JOIN_TRIAL_EACH: (u64, u64) = (2, 100);
pub const JOIN_POOL: u64 = 2_000_000;
/// One strengthening pass, over all its turns. Past it, the pass keeps what it has, and says so.
pub const PASS: u64 = 200_000_000;

// Counting.

/// The DNNF of `--countable`, at an effort of 1. Past it, compiling fails.
pub const DNNF: u64 = 1_500_000_000;
/// A try at that DNNF with the long sums held on their totals, likewise. Past it, they are searched as clauses.
pub const DNNF_BY_TOTALS: u64 = 200_000_000;
/// That try gets no more than this for each tuple that a total stands for.
pub const DNNF_BY_TOTALS_EACH: f64 = 20_000.0;
/// Finding the values in no solution first. Past it, the decomposition may be wider.
pub const DEAD_VALUES: u64 = 3_000_000;
/// The tree decomposition. Past it, the variables left over are branched on by their clauses alone.
pub const DECOMPOSITION: u64 = 50_000_000;
/// The graph of a long relation that stands alone. Past it, the relation is searched like any other.
pub const LONE_GRAPH: u64 = 1_000_000_000;

// Exports and `compare`.

/// One relation as ASP or XCSP3. Past it, the export is refused.
pub const EXPORT: u64 = 50_000_000;
/// The graph of an `all_different` there. Past it, it is written pair by pair.
pub const EXPORT_DISTINCT: u64 = 100_000;
/// The graph of one drawing. Past it, the drawing is refused.
pub const DRAWING: u64 = 20_000_000;
/// Its order of columns. Past it, the drawing is wider.
pub const DRAWING_ORDER: u64 = 2_000_000;
/// The graphs of all relations, and then each consistency. Past them, a row says that it gave up.
pub const COMPARED_GRAPHS: u64 = 50_000_000;
pub const CONSISTENCY: u64 = 500_000_000;

/// For `verify`, a step is a literal or an arc visited, or a byte of the solver's proof. Past a
/// budget the next method is tried, and after the last a claim is only sampled.
pub mod verify {
    /// Unrolling a source that is claimed to be GAC, as the compiler then has.
    pub const UNROLLING: u64 = 150_000_000;
    /// Unrolling any other, which the compiler may well have given up on.
    pub const FALLBACK_UNROLLING: u64 = 5_000_000;
    /// The order of a diagram's columns. A better one shortens the proofs.
    pub const ORDERING: u64 = 20_000_000;
    /// Testing a diagram against its source, tuple by tuple.
    pub const CROSS_CHECK: u64 = 20_000_000;
    /// Listing the tuples of one set of domains, where there is no diagram.
    pub const LISTING: usize = 4_000_000;
    /// Proving that the solutions are equal.
    pub const SOLUTIONS: u64 = 4_000_000_000;
    /// Proving the strength layer by layer, which is quick where it works.
    pub const INDUCTION: u64 = 1_000_000_000;
    /// Proving a count, adder by adder.
    pub const COUNT: u64 = 4_000_000_000;
    /// Proving the strength on a Boolean relation's truth table.
    pub const ABSORPTION: u64 = 4_000_000_000;
    /// Proving it by SAT calls.
    pub const SAT: u64 = 100_000_000;
    /// Proving it on every set of domains.
    pub const EXHAUSTION: u64 = 500_000_000;
    /// Exhaustion goes before SAT if it is sure to take no more than this.
    pub const CHEAP_EXHAUSTION: u64 = 1_000_000;
    /// Looking for a counterexample at random, where nothing was proved.
    pub const SAMPLING: u64 = 200_000_000;
    /// Shrinking a counterexample. Past it, the one shown is longer.
    pub const SHRINKING: u64 = 300_000_000;
    /// Proving that a user's CNF gives each variable one value.
    pub const DOMAINS: u64 = 1_000_000_000;
    /// Proving the clauses that strengthening added or dropped.
    pub const IMPLICATION: u64 = 1_000_000_000;
    /// Running through the tuples of an objective, or of a constraint on wide variables.
    pub const WHOLE_TUPLES: u64 = 100_000_000;
    /// Proving that what constraints share has one value on each tuple.
    pub const DEFINITION: u64 = 3_000_000;
    /// Completing a user's CNF, which fails past it.
    pub const COMPLETION: u64 = 2_000_000_000;
    /// Dropping added primes that later ones made redundant. Past it, some stay.
    pub const TIDYING: usize = 300_000_000;
}
