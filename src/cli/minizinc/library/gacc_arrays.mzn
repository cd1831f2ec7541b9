% Constraints on arrays and tasks, where the standard library's form is wrong or missing.
% A predicate without a `_reif` form is reified as it stands, so it declares no variable of its own.

% Where `f` names an index of `g`, `g` names it back.
predicate gacc_undone(array [int] of var int: f, array [int] of var int: g) =
  forall (i in index_set(f), j in index_set(g)) (f[i] = j -> g[j] = i);

predicate gacc_sorts(array [int] of var int: x, array [int] of var int: p) =
  forall (i in p) (i in index_set(x)) /\
  forall (k in index_set(p) where k + 1 in index_set(p)) (
    x[p[k]] + bool2int(p[k] >= p[k + 1]) <= x[p[k + 1]]);

predicate gacc_sum_at(var int: i, array [int] of set of int: sets, array [int] of int: cs, var int: s) =
  s = array1d(index_set(sets), [sum (k in members) (cs[k]) | members in sets])[i];

predicate gacc_span(var opt int: s0, var int: d0, array [int] of var opt int: s, array [int] of var int: d) =
  absent(s0) /\ d0 = 0 /\ forall (v in s) (absent(v)) \/
  occurs(s0) /\
  exists (v in s) (occurs(v) /\ deopt(v) = deopt(s0)) /\
  exists (i in index_set(s)) (occurs(s[i]) /\ deopt(s[i]) + d[i] = deopt(s0) + d0) /\
  forall (i in index_set(s)) (
    absent(s[i]) \/ deopt(s0) <= deopt(s[i]) /\ deopt(s[i]) + d[i] <= deopt(s0) + d0);

function var int: gacc_load(int: k, array [int] of var opt int: bin, array [int] of int: w) =
  sum (i in index_set(bin)) (w[i] * bool2int(occurs(bin[i]) /\ deopt(bin[i]) = k));

%% fzn_bin_packing_opt.mzn
predicate fzn_bin_packing_opt(int: c, array [int] of var opt int: bin, array [int] of int: w) =
  forall (k in array_union([dom(v default 0) | v in bin])) (gacc_load(k, bin, w) <= c);

%% fzn_bin_packing_capa_opt.mzn
predicate fzn_bin_packing_capa_opt(array [int] of int: c, array [int] of var opt int: bin, array [int] of int: w) =
  forall (v in bin) (absent(v) \/ deopt(v) in index_set(c)) /\
  forall (k in index_set(c)) (gacc_load(k, bin, w) <= c[k]);

%% fzn_bin_packing_load_opt.mzn
predicate fzn_bin_packing_load_opt(array [int] of var int: load, array [int] of var opt int: bin,
    array [int] of int: w) =
  forall (v in bin) (absent(v) \/ deopt(v) in index_set(load)) /\
  forall (k in index_set(load)) (gacc_load(k, bin, w) = load[k]);

%% fzn_span_reif.mzn
predicate fzn_span_reif(var opt int: s0, var int: d0, array [int] of var opt int: s, array [int] of var int: d,
    var bool: b) =
  b <-> gacc_span(s0, d0, s, d);

%% fzn_inverse_in_range_reif.mzn
predicate fzn_inverse_in_range_reif(array [int] of var int: f, array [int] of var int: g, var bool: b) =
  b <-> gacc_undone(f, g) /\ gacc_undone(g, f);

%% fzn_inverse_opt.mzn
predicate fzn_inverse_opt(array [int] of var opt int: f, array [int] of var opt int: g) =
  forall (v in f) (absent(v) \/ deopt(v) in index_set(g)) /\
  forall (v in g) (absent(v) \/ deopt(v) in index_set(f)) /\
  forall (i in index_set(f), j in index_set(g)) (
    (occurs(f[i]) /\ deopt(f[i]) = j) <-> (occurs(g[j]) /\ deopt(g[j]) = i));

%% fzn_arg_sort_int.mzn
include "all_different.mzn";

predicate fzn_arg_sort_int(array [int] of var int: x, array [int] of var int: p) =
  all_different(p) /\ gacc_sorts(x, p);

%% fzn_arg_sort_int_reif.mzn
predicate fzn_arg_sort_int_reif(array [int] of var int: x, array [int] of var int: p, var bool: b) =
  b <-> gacc_sorts(x, p);

%% fzn_strictly_increasing_int_opt.mzn
predicate fzn_strictly_increasing_int_opt(array [int] of var opt int: x) =
  forall (i, j in index_set(x) where i < j) (absent(x[i]) \/ absent(x[j]) \/ deopt(x[i]) < deopt(x[j]));

%% fzn_strictly_decreasing_int_opt.mzn
predicate fzn_strictly_decreasing_int_opt(array [int] of var opt int: x) =
  forall (i, j in index_set(x) where i < j) (absent(x[i]) \/ absent(x[j]) \/ deopt(x[i]) > deopt(x[j]));

%% fzn_sum_pred.mzn
predicate fzn_sum_pred(var int: i, array [int] of set of int: sets, array [int] of int: cs, var int: s) =
  gacc_sum_at(i, sets, cs, s);

%% fzn_sum_pred_reif.mzn
predicate fzn_sum_pred_reif(var int: i, array [int] of set of int: sets, array [int] of int: cs, var int: s,
    var bool: b) =
  b <-> gacc_sum_at(i, sets, cs, s);

%% fzn_sum_set_reif.mzn
predicate fzn_sum_set_reif(array [int] of int: vs, array [int] of int: ws, var set of int: x, var int: s,
    var bool: b) =
  b <-> s = sum (k in index_set(vs)) (ws[k] * bool2int(vs[k] in x));

%% fzn_sort_reif.mzn
include "sort_fn.mzn";

predicate fzn_sort_reif(array [int] of var int: x, array [int] of var int: y, var bool: b) =
  if length(x) = 0 then b else b <-> sort(array1d(x)) = array1d(y) endif;
