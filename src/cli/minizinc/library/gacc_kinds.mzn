% The global constraints that reach gacc by the names of its kinds. `{}` stands for an argument that is left out.
%
% A second name after `%%` is that of an empty file. It hides the standard reified form,
% so that MiniZinc reifies the plain one as it stands.
% A kind gives its variables no bounds, so those that follow from it are stated beside it.

predicate gacc_all_different(array [int] of var int: x, set of int: except);
predicate gacc_all_different_reif(array [int] of var int: x, set of int: except, var bool: b);
predicate gacc_all_equal(array [int] of var int: x);
predicate gacc_all_equal_reif(array [int] of var int: x, var bool: b);
predicate gacc_bin_packing(array [int] of var int: bins, array [int] of int: sizes, int: capacity);
predicate gacc_bin_packing_reif(array [int] of var int: bins, array [int] of int: sizes, int: capacity, var bool: b);
predicate gacc_bin_packing(array [int] of var int: bins, array [int] of int: sizes, set of int: capacity,
    array [int] of int: capacities, set of int: loads, int: first);
predicate gacc_bin_packing_reif(array [int] of var int: bins, array [int] of int: sizes, set of int: capacity,
    array [int] of int: capacities, set of int: loads, int: first, var bool: b);
predicate gacc_bin_packing(array [int] of var int: bins, array [int] of int: sizes, set of int: capacity,
    set of int: capacities, array [int] of var int: loads, int: first);
predicate gacc_bin_packing_reif(array [int] of var int: bins, array [int] of int: sizes, set of int: capacity,
    set of int: capacities, array [int] of var int: loads, int: first, var bool: b);
predicate gacc_cardinality(array [int] of var int: x, array [int] of int: values, array [int] of var int: counts);
predicate gacc_cardinality_reif(array [int] of var int: x, array [int] of int: values,
    array [int] of var int: counts, var bool: b);
predicate gacc_cardinality(array [int] of var int: x, array [int] of int: values, set of int: counts,
    array [int] of int: least, array [int] of int: most);
predicate gacc_cardinality_reif(array [int] of var int: x, array [int] of int: values, set of int: counts,
    array [int] of int: least, array [int] of int: most, var bool: b);
predicate gacc_circuit(array [int] of var int: x, int: first, bool: skips);
predicate gacc_circuit_reif(array [int] of var int: x, int: first, bool: skips, var bool: b);
predicate gacc_cumulative(array [int] of var int: starts, array [int] of var int: durations,
    array [int] of var int: demands, var int: capacity);
predicate gacc_cumulative_reif(array [int] of var int: starts, array [int] of var int: durations,
    array [int] of var int: demands, var int: capacity, var bool: b);
predicate gacc_inverse(array [int] of var int: f, array [int] of var int: g, array [int] of int: first);
predicate gacc_inverse_reif(array [int] of var int: f, array [int] of var int: g, array [int] of int: first,
    var bool: b);
predicate gacc_lex(int: lists, array [int] of var int: x, bool: strict);
predicate gacc_lex_reif(int: lists, array [int] of var int: x, bool: strict, var bool: b);
predicate gacc_n_values(array [int] of var int: x, var int: n);
predicate gacc_n_values_reif(array [int] of var int: x, var int: n, var bool: b);
predicate gacc_no_overlap(array [int] of var int: starts, array [int] of var int: durations, bool: strict);
predicate gacc_no_overlap_reif(array [int] of var int: starts, array [int] of var int: durations, bool: strict,
    var bool: b);
predicate gacc_no_overlap(set of int: starts, set of int: durations, bool: strict,
    int: n, array [int] of var int: corners, int: m, array [int] of var int: sizes);
predicate gacc_no_overlap_reif(set of int: starts, set of int: durations, bool: strict,
    int: n, array [int] of var int: corners, int: m, array [int] of var int: sizes, var bool: b);
predicate gacc_ordered(array [int] of var int: x, bool: strict);
predicate gacc_ordered_reif(array [int] of var int: x, bool: strict, var bool: b);
predicate gacc_precedence(array [int] of var int: x, array [int] of int: values);
predicate gacc_precedence_reif(array [int] of var int: x, array [int] of int: values, var bool: b);
predicate gacc_sequence(array [int] of var int: x, set of int: values, int: width, int: least, int: most);
predicate gacc_sequence_reif(array [int] of var int: x, set of int: values, int: width, int: least, int: most,
    var bool: b);

function array [int] of var int: gacc_bits(array [int] of var bool: x) :: promise_total =
  [bool2int(x[i]) | i in index_set(x)];
function int: gacc_first(set of int: indices) = if indices = {} then 1 else min(indices) endif;
predicate gacc_within(array [int] of var int: x, set of int: values) = forall (v in x) (v in values);

% Whether their values can be listed, and none needs its bounds from the others.
function bool: gacc_are_narrow(array [int] of var int: x) =
  forall (v in x) (if has_bounds(v) then ub(v) - lb(v) < 1024 else false endif);

predicate gacc_ascends(array [int] of var int: x, bool: strict) =
  if gacc_are_narrow(x) then gacc_ordered(x, strict) else
    forall (i in index_set(x) where i + 1 in index_set(x)) (x[i] + bool2int(strict) <= x[i + 1])
  endif;

% A proper prefix comes first.
predicate gacc_comes_before(array [int] of var int: x, array [int] of var int: y, bool: strict) =
  let { set of int: common = 1..min(length(x), length(y)) } in
  gacc_lex(2, [array1d(x)[i] | i in common] ++ [array1d(y)[i] | i in common],
    length(x) > length(y) \/ length(x) = length(y) /\ strict);

predicate gacc_inverts(array [int] of var int: f, array [int] of var int: g) =
  if length(f) != length(g) then false else
    gacc_within(f, index_set(g)) /\ gacc_within(g, index_set(f)) /\
    gacc_inverse(f, g, [gacc_first(index_set(f)), gacc_first(index_set(g))])
  endif;

% Those that do not follow themselves form one cycle, and there are some.
predicate gacc_has_cycle(array [int] of var int: x) =
  gacc_within(x, index_set(x)) /\ gacc_circuit(x, gacc_first(index_set(x)), true);

predicate gacc_rectangles(array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx,
    array [int] of var int: dy, bool: strict) =
  gacc_no_overlap({}, {}, strict, length(x), [v | i in index_set(x), v in [x[i], y[i]]],
    length(x), [v | i in index_set(x), v in [dx[i], dy[i]]]);

predicate gacc_boxes(array [int, int] of var int: corners, array [int, int] of var int: sizes, bool: strict) =
  let { int: n = card(index_set_1of2(corners)) } in
  gacc_no_overlap({}, {}, strict, n, array1d(corners), n, array1d(sizes));

%% fzn_all_different_int.mzn fzn_all_different_int_reif.mzn
predicate fzn_all_different_int(array [int] of var int: x) = gacc_all_different(x, {});

%% fzn_alldifferent_except_0.mzn fzn_alldifferent_except_0_reif.mzn
predicate fzn_alldifferent_except_0(array [int] of var int: x) = gacc_all_different(x, {0});

%% fzn_alldifferent_except.mzn fzn_alldifferent_except_reif.mzn
predicate fzn_alldifferent_except(array [int] of var int: x, set of int: S) = gacc_all_different(x, S);

%% fzn_all_equal_int.mzn fzn_all_equal_int_reif.mzn
predicate fzn_all_equal_int(array [int] of var int: x) =
  if gacc_are_narrow(x) then gacc_all_equal(x) else forall (v in x) (v = array1d(x)[1]) endif;

%% fzn_bin_packing.mzn fzn_bin_packing_reif.mzn
predicate fzn_bin_packing(int: c, array [int] of var int: bin, array [int] of int: w) = gacc_bin_packing(bin, w, c);

%% fzn_bin_packing_capa.mzn fzn_bin_packing_capa_reif.mzn
predicate fzn_bin_packing_capa(array [int] of int: c, array [int] of var int: bin, array [int] of int: w) =
  gacc_within(bin, index_set(c)) /\ gacc_bin_packing(bin, w, {}, c, {}, gacc_first(index_set(c)));

%% fzn_bin_packing_load.mzn fzn_bin_packing_load_reif.mzn
predicate fzn_bin_packing_load(array [int] of var int: load, array [int] of var int: bin, array [int] of int: w) =
  gacc_within(bin, index_set(load)) /\ gacc_within(load, 0..sum(w)) /\
  gacc_bin_packing(bin, w, {}, {}, load, gacc_first(index_set(load)));

%% fzn_global_cardinality.mzn fzn_global_cardinality_reif.mzn
predicate fzn_global_cardinality(array [int] of var int: x, array [int] of int: cover,
    array [int] of var int: counts) =
  gacc_within(counts, 0..length(x)) /\ gacc_cardinality(x, cover, counts);

%% fzn_global_cardinality_low_up.mzn fzn_global_cardinality_low_up_reif.mzn
predicate fzn_global_cardinality_low_up(array [int] of var int: x, array [int] of int: cover,
    array [int] of int: least, array [int] of int: most) =
  gacc_cardinality(x, cover, {}, least, most);

%% fzn_circuit.mzn fzn_circuit_reif.mzn
predicate fzn_circuit(array [int] of var int: x) =
  if length(x) = 0 then true else forall (i in index_set(x)) (x[i] != i) /\ gacc_has_cycle(x) endif;

%% fzn_circuit_opt_reif.mzn
predicate fzn_circuit_opt_reif(array [int] of var opt int: x, var bool: b) =
  let { array [int] of var int: next = array1d(index_set(x), [x[i] default i | i in index_set(x)]) } in
  b <-> forall (i in index_set(x)) (absent(x[i]) \/ next[i] != i) /\
    (forall (v in x) (absent(v)) \/ gacc_has_cycle(next));

%% fzn_subcircuit.mzn fzn_subcircuit_reif.mzn
% Two more nodes form the cycle exactly where the others form none.
predicate fzn_subcircuit(array [int] of var int: x) =
  if length(x) = 0 then true else
    let {
      int: last = max(index_set(x));
      var int: idle = bool2int(forall (i in index_set(x)) (x[i] = i));
    } in
    gacc_within(x, index_set(x)) /\
    gacc_circuit(array1d(x) ++ [last + 1 + idle, last + 2 - idle], min(index_set(x)), true)
  endif;

%% fzn_cumulative.mzn fzn_cumulative_reif.mzn
predicate fzn_cumulative(array [int] of var int: s, array [int] of var int: d, array [int] of var int: r,
    var int: most) =
  most >= 0 /\ gacc_cumulative(s, d, r, most);

%% fzn_cumulative_opt_reif.mzn
predicate fzn_cumulative_opt_reif(array [int] of var opt int: s, array [int] of var int: d,
    array [int] of var int: r, var int: most, var bool: b) =
  gacc_cumulative_reif([v default 0 | v in s], d, [r[i] * bool2int(occurs(s[i])) | i in index_set(s)], most, b);

%% fzn_disjunctive.mzn fzn_disjunctive_reif.mzn
predicate fzn_disjunctive(array [int] of var int: s, array [int] of var int: d) =
  forall (v in d) (v >= 0) /\ gacc_no_overlap(s, d, false);

%% fzn_disjunctive_strict.mzn fzn_disjunctive_strict_reif.mzn
predicate fzn_disjunctive_strict(array [int] of var int: s, array [int] of var int: d) =
  forall (v in d) (v >= 0) /\ gacc_no_overlap(s, d, true);

%% fzn_diffn.mzn fzn_diffn_reif.mzn
predicate fzn_diffn(array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx,
    array [int] of var int: dy) =
  gacc_rectangles(x, y, dx, dy, true);

%% fzn_diffn_nonstrict.mzn fzn_diffn_nonstrict_reif.mzn
predicate fzn_diffn_nonstrict(array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx,
    array [int] of var int: dy) =
  gacc_rectangles(x, y, dx, dy, false);

%% fzn_diffn_k.mzn fzn_diffn_k_reif.mzn
predicate fzn_diffn_k(array [int, int] of var int: corners, array [int, int] of var int: sizes) =
  gacc_boxes(corners, sizes, true);

%% fzn_diffn_nonstrict_k.mzn fzn_diffn_nonstrict_k_reif.mzn
predicate fzn_diffn_nonstrict_k(array [int, int] of var int: corners, array [int, int] of var int: sizes) =
  gacc_boxes(corners, sizes, false);

%% fzn_inverse.mzn fzn_inverse_reif.mzn
predicate fzn_inverse(array [int] of var int: f, array [int] of var int: g) = gacc_inverts(f, g);

%% fzn_symmetric_all_different_reif.mzn
predicate fzn_symmetric_all_different_reif(array [int] of var int: x, var bool: b) = b <-> gacc_inverts(x, x);

%% fzn_lex_less_int.mzn fzn_lex_less_int_reif.mzn
predicate fzn_lex_less_int(array [int] of var int: x, array [int] of var int: y) = gacc_comes_before(x, y, true);

%% fzn_lex_lesseq_int.mzn fzn_lex_lesseq_int_reif.mzn
predicate fzn_lex_lesseq_int(array [int] of var int: x, array [int] of var int: y) = gacc_comes_before(x, y, false);

%% fzn_lex_less_bool.mzn fzn_lex_less_bool_reif.mzn
predicate fzn_lex_less_bool(array [int] of var bool: x, array [int] of var bool: y) =
  gacc_comes_before(gacc_bits(x), gacc_bits(y), true);

%% fzn_lex_lesseq_bool.mzn fzn_lex_lesseq_bool_reif.mzn
predicate fzn_lex_lesseq_bool(array [int] of var bool: x, array [int] of var bool: y) =
  gacc_comes_before(gacc_bits(x), gacc_bits(y), false);

%% fzn_nvalue.mzn fzn_nvalue_reif.mzn
predicate fzn_nvalue(var int: n, array [int] of var int: x) = n in 0..length(x) /\ gacc_n_values(x, n);

%% fzn_increasing_int.mzn fzn_increasing_int_reif.mzn
predicate fzn_increasing_int(array [int] of var int: x) = gacc_ascends(x, false);

%% fzn_strictly_increasing_int.mzn
predicate fzn_strictly_increasing_int(array [int] of var int: x) = gacc_ascends(x, true);

%% fzn_strictly_increasing_int_reif.mzn
predicate fzn_strictly_increasing_int_reif(array [int] of var int: x, var bool: b) = b <-> gacc_ascends(x, true);

%% fzn_sliding_sum.mzn fzn_sliding_sum_reif.mzn
predicate fzn_sliding_sum(int: low, int: up, int: seq, array [int] of var int: vs) =
  if seq >= 1 /\ forall (v in vs) (has_bounds(v) /\ lb(v) >= 0 /\ ub(v) <= 1) then
    gacc_sequence(vs, {1}, seq, low, up)
  else
    forall (i in 0..length(vs) - seq) (sum (j in 1..seq) (array1d(vs)[i + j]) in low..up)
  endif;
