% The global constraints that reach gacc's encoders whole.

predicate gacc_table(array [int] of var int: x, array [int] of int: rows);
predicate gacc_table_reif(array [int] of var int: x, array [int] of int: rows, var bool: b);
function array [int] of var int: gacc_bits(array [int] of var bool: x) :: promise_total =
  [bool2int(x[i]) | i in index_set(x)];
function array [int] of int: gacc_bits(array [int, int] of bool: t) = [bool2int(cell) | cell in array1d(t)];
predicate gacc_regular(array [int] of var int: x, int: Q, set of int: S, array [int] of int: d,
    int: q0, set of int: F);
predicate gacc_regular_reif(array [int] of var int: x, int: Q, set of int: S, array [int] of int: d,
    int: q0, set of int: F, var bool: b);
predicate gacc_regular_nfa(array [int] of var int: x, int: Q, set of int: S, array [int] of set of int: d,
    int: q0, set of int: F);
predicate gacc_regular_nfa_reif(array [int] of var int: x, int: Q, set of int: S,
    array [int] of set of int: d, int: q0, set of int: F, var bool: b);
predicate gacc_mdd(array [int] of var int: x, int: N, array [int] of int: from,
    array [int] of set of int: label, array [int] of int: to);
predicate gacc_mdd_reif(array [int] of var int: x, int: N, array [int] of int: from,
    array [int] of set of int: label, array [int] of int: to, var bool: b);
predicate gacc_all_different(array [int] of var int: x, set of int: except);
predicate gacc_lex(array [int] of var int: x, array [int] of var int: y, bool: strict);
% The nodes, which count from `first`, that do not follow themselves form one cycle, and there are some.
predicate gacc_cycle(array [int] of var int: x, int: first);
% Of any `width` neighbours, from `least` to `most` take one of `values`.
predicate gacc_sequence(array [int] of var int: x, set of int: values, int: width, int: least, int: most);

%% fzn_table_int.mzn
predicate fzn_table_int(array [int] of var int: x, array [int, int] of int: t) =
  if length(x) = 0 then card(index_set_1of2(t)) > 0 else gacc_table(x, array1d(t)) endif;

%% fzn_table_int_reif.mzn
predicate fzn_table_int_reif(array [int] of var int: x, array [int, int] of int: t, var bool: b) =
  if length(x) = 0 then b = (card(index_set_1of2(t)) > 0) else gacc_table_reif(x, array1d(t), b) endif;
% It has no file of its own. What is absent matches anything.
predicate fzn_table_int_opt_reif(array [int] of var opt int: x, array [int, int] of opt int: t, var bool: b) =
  b <-> exists (row in index_set_1of2(t)) (
    forall (i in index_set(x) where occurs(t[row, i])) (absent(x[i]) \/ deopt(x[i]) = deopt(t[row, i])));

%% fzn_table_bool.mzn
predicate fzn_table_bool(array [int] of var bool: x, array [int, int] of bool: t) =
  if length(x) = 0 then card(index_set_1of2(t)) > 0 else gacc_table(gacc_bits(x), gacc_bits(t)) endif;

%% fzn_table_bool_reif.mzn
predicate fzn_table_bool_reif(array [int] of var bool: x, array [int, int] of bool: t, var bool: b) =
  if length(x) = 0 then b = (card(index_set_1of2(t)) > 0) else
    gacc_table_reif(gacc_bits(x), gacc_bits(t), b)
  endif;

%% fzn_regular.mzn
predicate fzn_regular(array [int] of var int: x, int: Q, int: S, array [int, int] of int: d,
    int: q0, set of int: F) =
  gacc_regular(x, Q, 1..S, array1d(d), q0, F);

%% fzn_regular_reif.mzn
predicate fzn_regular_reif(array [int] of var int: x, int: Q, int: S, array [int, int] of int: d,
    int: q0, set of int: F, var bool: b) =
  gacc_regular_reif(x, Q, 1..S, array1d(d), q0, F, b);

%% fzn_regular_set.mzn
% Here and below, some versions of MiniZinc call the form with a set of values by the plain name.
predicate fzn_regular_set(array [int] of var int: x, int: Q, set of int: S, array [int, int] of int: d,
    int: q0, set of int: F) =
  gacc_regular(x, Q, S, array1d(d), q0, F);
predicate fzn_regular(array [int] of var int: x, int: Q, set of int: S, array [int, int] of int: d,
    int: q0, set of int: F) =
  fzn_regular_set(x, Q, S, d, q0, F);

%% fzn_regular_set_reif.mzn
predicate fzn_regular_set_reif(array [int] of var int: x, int: Q, set of int: S, array [int, int] of int: d,
    int: q0, set of int: F, var bool: b) =
  gacc_regular_reif(x, Q, S, array1d(d), q0, F, b);
predicate fzn_regular_reif(array [int] of var int: x, int: Q, set of int: S, array [int, int] of int: d,
    int: q0, set of int: F, var bool: b) =
  fzn_regular_set_reif(x, Q, S, d, q0, F, b);

%% fzn_regular_nfa.mzn
predicate fzn_regular_nfa(array [int] of var int: x, int: Q, int: S, array [int, int] of set of int: d,
    int: q0, set of int: F) =
  gacc_regular_nfa(x, Q, 1..S, array1d(d), q0, F);

%% fzn_regular_nfa_reif.mzn
predicate fzn_regular_nfa_reif(array [int] of var int: x, int: Q, int: S, array [int, int] of set of int: d,
    int: q0, set of int: F, var bool: b) =
  gacc_regular_nfa_reif(x, Q, 1..S, array1d(d), q0, F, b);

%% fzn_regular_nfa_set.mzn
predicate fzn_regular_nfa_set(array [int] of var int: x, int: Q, set of int: S,
    array [int, int] of set of int: d, int: q0, set of int: F) =
  gacc_regular_nfa(x, Q, S, array1d(d), q0, F);
predicate fzn_regular_nfa(array [int] of var int: x, int: Q, set of int: S,
    array [int, int] of set of int: d, int: q0, set of int: F) =
  fzn_regular_nfa_set(x, Q, S, d, q0, F);

%% fzn_regular_nfa_set_reif.mzn
predicate fzn_regular_nfa_set_reif(array [int] of var int: x, int: Q, set of int: S,
    array [int, int] of set of int: d, int: q0, set of int: F, var bool: b) =
  gacc_regular_nfa_reif(x, Q, S, array1d(d), q0, F, b);
predicate fzn_regular_nfa_reif(array [int] of var int: x, int: Q, set of int: S,
    array [int, int] of set of int: d, int: q0, set of int: F, var bool: b) =
  fzn_regular_nfa_set_reif(x, Q, S, d, q0, F, b);

%% fzn_mdd.mzn
predicate fzn_mdd(array [int] of var int: x, int: N, array [int] of int: level, int: E,
    array [int] of int: from, array [int] of set of int: label, array [int] of int: to) =
  gacc_mdd(x, N, from, label, to);

%% fzn_mdd_reif.mzn
predicate fzn_mdd_reif(array [int] of var int: x, int: N, array [int] of int: level, int: E,
    array [int] of int: from, array [int] of set of int: label, array [int] of int: to, var bool: b) =
  gacc_mdd_reif(x, N, from, label, to, b);

%% fzn_mdd_nondet.mzn
predicate fzn_mdd_nondet(array [int] of var int: x, int: N, array [int] of int: level, int: E,
    array [int] of int: from, array [int] of set of int: label, array [int] of int: to) =
  gacc_mdd(x, N, from, label, to);

%% fzn_mdd_nondet_reif.mzn
predicate fzn_mdd_nondet_reif(array [int] of var int: x, int: N, array [int] of int: level, int: E,
    array [int] of int: from, array [int] of set of int: label, array [int] of int: to, var bool: b) =
  gacc_mdd_reif(x, N, from, label, to, b);

%% fzn_all_different_int.mzn
predicate fzn_all_different_int(array [int] of var int: x) = gacc_all_different(x, {});

%% fzn_alldifferent_except_0.mzn
predicate fzn_alldifferent_except_0(array [int] of var int: x) = gacc_all_different(x, {0});

%% fzn_alldifferent_except.mzn
predicate fzn_alldifferent_except(array [int] of var int: x, set of int: S) = gacc_all_different(x, S);

%% fzn_lex_less_int.mzn
predicate fzn_lex_less_int(array [int] of var int: x, array [int] of var int: y) = gacc_lex(x, y, true);

%% fzn_lex_lesseq_int.mzn
predicate fzn_lex_lesseq_int(array [int] of var int: x, array [int] of var int: y) = gacc_lex(x, y, false);

%% fzn_lex_less_bool.mzn
predicate fzn_lex_less_bool(array [int] of var bool: x, array [int] of var bool: y) =
  gacc_lex(gacc_bits(x), gacc_bits(y), true);

%% fzn_lex_lesseq_bool.mzn
predicate fzn_lex_lesseq_bool(array [int] of var bool: x, array [int] of var bool: y) =
  gacc_lex(gacc_bits(x), gacc_bits(y), false);

%% fzn_circuit.mzn
predicate fzn_circuit(array [int] of var int: x) =
  if length(x) = 0 then true else
    forall (i in index_set(x)) (x[i] != i) /\ gacc_cycle(x, min(index_set(x)))
  endif;

%% fzn_subcircuit.mzn
% Two more nodes form the cycle exactly where the others form none.
predicate fzn_subcircuit(array [int] of var int: x) =
  if length(x) = 0 then true else
    let {
      int: last = max(index_set(x));
      var int: idle = bool2int(forall (i in index_set(x)) (x[i] = i));
    } in
    forall (i in index_set(x)) (x[i] in index_set(x)) /\
    gacc_cycle(array1d(x) ++ [last + 1 + idle, last + 2 - idle], min(index_set(x)))
  endif;

%% fzn_sliding_sum.mzn
predicate fzn_sliding_sum(int: low, int: up, int: seq, array [int] of var int: vs) =
  if seq >= 1 /\ forall (v in vs) (has_bounds(v) /\ lb(v) >= 0 /\ ub(v) <= 1) then
    gacc_sequence(vs, {1}, seq, low, up)
  else
    let { array [int] of var int: x = array1d(vs) } in
    forall (i in 0..length(x) - seq) (sum (j in 1..seq) (x[i + j]) in low..up)
  endif;

%% fzn_inverse.mzn
% Literal by literal, where the standard library takes two elements for each node.
predicate fzn_inverse(array [int] of var int: f, array [int] of var int: g) =
  forall (i in index_set(f)) (f[i] in index_set(g)) /\
  forall (j in index_set(g)) (g[j] in index_set(f)) /\
  forall (i in index_set(f), j in index_set(g)) (f[i] = j <-> g[j] = i);
