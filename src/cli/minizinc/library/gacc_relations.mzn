% Tables, automata and diagrams, which reach gacc's encoders whole.

include "gacc_kinds.mzn";

predicate gacc_table(array [int] of var int: x, array [int] of int: rows);
predicate gacc_table_reif(array [int] of var int: x, array [int] of int: rows, var bool: b);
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
