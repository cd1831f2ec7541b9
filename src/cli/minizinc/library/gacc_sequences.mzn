% Constraints along a sequence, where the standard library's form is wrong or missing.

include "gacc_kinds.mzn";

% Each `late` comes after some `early`.
predicate gacc_precedes(array [int] of var bool: early, array [int] of var bool: late) =
  let { array [int] of var bool: seen = gacc_any_before(early) } in
  forall (i in index_set(late)) (late[i] -> seen[i]);

function array [int] of var bool: gacc_any_before(array [int] of var bool: x) :: promise_total =
  let {
    array [1..length(x) + 1] of var bool: seen;
    constraint not seen[1] /\ forall (i in 1..length(x)) (seen[i + 1] = (seen[i] \/ x[i]));
  } in seen;

% Whether the automaton for a precedence of so many values is small. The Booleans above grow more slowly.
function bool: gacc_has_few_edges(int: values, array [int] of var int: x) =
  if length(x) > 0 /\ gacc_are_narrow(x) then length(x) * values * card(dom_array(x)) <= 100000 else false endif;

predicate gacc_chain(array [int] of int: c, array [int] of var int: x) =
  if gacc_has_few_edges(length(c), x) /\ card(array2set(c)) = length(c) then gacc_precedence(x, c) else
    forall (k in index_set(c) where k + 1 in index_set(c)) (
      gacc_precedes([v = c[k] | v in x], [v = c[k + 1] | v in x]))
  endif;

predicate gacc_set_chain(array [int] of int: c, array [int] of var set of int: x) =
  forall (k in index_set(c) where k + 1 in index_set(c)) (
    gacc_precedes([c[k] in s /\ not (c[k + 1] in s) | s in x], [c[k + 1] in s /\ not (c[k] in s) | s in x]));

% None is more than 1 above all before it, or 0.
predicate gacc_no_leaps(array [int] of var int: x) =
  let { array [int] of var int: top = gacc_top_before(x) } in forall (i in index_set(x)) (x[i] <= top[i] + 1);

function array [int] of var int: gacc_top_before(array [int] of var int: x) :: promise_total =
  let {
    array [1..length(x) + 1] of var 0..length(x): top;
    constraint top[1] = 0 /\ forall (i in 1..length(x)) (top[i + 1] = max(top[i], min(x[i], i)));
  } in top;

function array [int] of var int: gacc_tops(array [int] of var set of int: x) =
  [max([0] ++ [v * bool2int(v in s) | v in ub(s)]) | s in x];

% The edges that `x` takes through a deterministic diagram.
function array [int] of var bool: gacc_taken(array [int] of var int: x, array [int] of int: level,
    array [int] of int: from, array [int] of set of int: label, array [int] of int: to) :: promise_total =
  let {
    array [index_set(from)] of var bool: taken;
    array [int] of var bool: met =
      [n = 1 \/ exists (e in index_set(to) where to[e] = n) (taken[e]) | n in index_set(level)];
    constraint forall (e in index_set(from)) (taken[e] = (met[from[e]] /\ x[level[from[e]]] in label[e]));
  } in taken;

predicate gacc_cost_mdd(array [int] of var int: x, array [int] of int: level, array [int] of int: from,
    array [int] of set of int: label, array [int] of int: cost, array [int] of int: to, var int: total) =
  let { array [int] of var bool: taken = gacc_taken(array1d(x), level, from, label, to) } in
  exists (e in index_set(to) where to[e] = 0) (taken[e]) /\
  total = sum (e in index_set(cost)) (cost[e] * bool2int(taken[e]));

%% fzn_value_precede_int.mzn fzn_value_precede_int_reif.mzn
predicate fzn_value_precede_int(int: s, int: t, array [int] of var int: x) = gacc_chain([s, t], x);

%% fzn_value_precede_set_reif.mzn
predicate fzn_value_precede_set_reif(int: s, int: t, array [int] of var set of int: x, var bool: b) =
  b <-> gacc_set_chain([s, t], x);

%% fzn_value_precede_chain_int.mzn fzn_value_precede_chain_int_reif.mzn
predicate fzn_value_precede_chain_int(array [int] of int: c, array [int] of var int: x) = gacc_chain(c, x);

%% fzn_value_precede_chain_int_opt.mzn
predicate fzn_value_precede_chain_int_opt(array [int] of int: c, array [int] of var opt int: x) =
  forall (k in index_set(c) where k + 1 in index_set(c)) (
    gacc_precedes([occurs(v) /\ deopt(v) = c[k] | v in x], [occurs(v) /\ deopt(v) = c[k + 1] | v in x]));

%% fzn_value_precede_chain_set_reif.mzn
predicate fzn_value_precede_chain_set_reif(array [int] of int: c, array [int] of var set of int: x,
    var bool: b) =
  b <-> gacc_set_chain(c, x);

%% fzn_seq_precede_chain_set_reif.mzn
predicate fzn_seq_precede_chain_set_reif(array [int] of var set of int: x, var bool: b) =
  b <-> gacc_no_leaps(gacc_tops(x));

%% fzn_cost_mdd_reif.mzn
predicate fzn_cost_mdd_reif(array [int] of var int: x, int: N, array [int] of int: level, int: E,
    array [int] of int: from, array [int] of set of int: label, array [int] of int: cost,
    array [int] of int: to, var int: total, var bool: b) =
  b <-> gacc_cost_mdd(x, level, from, label, cost, to, total);

%% fzn_cost_regular_reif.mzn
% State 0 is failure. It is never left, and a value outside the alphabet, read as 0, leads there.
predicate fzn_cost_regular_reif(array [int] of var int: x, int: Q, int: S, array [int, int] of int: d,
    int: q0, set of int: F, array [int, int] of int: c, var int: C, var bool: b) =
  let {
    array [int] of int: next = [if q * s = 0 then 0 else d[q, s] endif | q in 0..Q, s in 0..S];
    array [int] of int: cost = [if q * s = 0 then 0 else c[q, s] endif | q in 0..Q, s in 0..S];
    array [int] of var 0..S: read = [max(0, min(S, v)) * bool2int(v <= S) | v in x];
    array [0..length(x)] of var 0..Q: state;
    array [int] of var int: cell = [state[i - 1] * (S + 1) + read[i] + 1 | i in 1..length(x)];
  } in
  state[0] = q0 /\ forall (i in 1..length(x)) (state[i] = next[cell[i]]) /\
  (b <-> state[length(x)] in F /\ C = sum (at in cell) (cost[at]));

%% fzn_increasing_bool_reif.mzn
predicate fzn_increasing_bool_reif(array [int] of var bool: x, var bool: b) =
  b <-> forall (i in index_set(x) where i + 1 in index_set(x)) (x[i] <= x[i + 1]);

%% fzn_increasing_set_reif.mzn
predicate fzn_increasing_set_reif(array [int] of var set of int: x, var bool: b) =
  b <-> forall (i in index_set(x) where i + 1 in index_set(x)) (x[i] <= x[i + 1]);

%% fzn_strictly_increasing_set_reif.mzn
predicate fzn_strictly_increasing_set_reif(array [int] of var set of int: x, var bool: b) =
  b <-> forall (i in index_set(x) where i + 1 in index_set(x)) (x[i] < x[i + 1]);

%% fzn_seq_precede_chain_int.mzn fzn_seq_precede_chain_int_reif.mzn
predicate fzn_seq_precede_chain_int(array [int] of var int: x) =
  let { int: top = if length(x) > 0 /\ gacc_are_narrow(x) then ub_array(x) else 0 endif } in
  if top > 0 /\ gacc_has_few_edges(top, x) then gacc_precedence(x, [v | v in 1..top]) else
    gacc_no_leaps(array1d(x))
  endif;

%% fzn_seq_precede_chain_set.mzn
predicate fzn_seq_precede_chain_set(array [int] of var set of int: x) = gacc_no_leaps(gacc_tops(x));

%% fzn_increasing_set.mzn
predicate fzn_increasing_set(array [int] of var set of int: x) =
  forall (i in index_set(x) where i + 1 in index_set(x)) (x[i] <= x[i + 1]);

%% fzn_strictly_increasing_set.mzn
predicate fzn_strictly_increasing_set(array [int] of var set of int: x) =
  forall (i in index_set(x) where i + 1 in index_set(x)) (x[i] < x[i + 1]);
