% A set variable becomes a Boolean for each possible member.
%
% The standard `nosets.mzn` does that too, but it has half-reified forms. MiniZinc 2.6 also picks those in a
% negated sum, and then admits wrong solutions.

include "gacc_sequences.mzn";

% MiniZinc makes equal calls once, so there is one Boolean for a set and a value.
function var bool: gacc_new_bit(var set of int: s, int: v) :: promise_total = let { var bool: bit } in bit;

% How the output finds a set again.
function var set of int: gacc_set_of(array [int] of int: values, array [int] of var bool: bits) :: output_only;
function set of int: gacc_set_of(array [int] of int: values, array [int] of bool: bits) :: promise_total =
  {values[k] | k in index_set(values) where bits[k]};

function array [int] of var bool: gacc_mapped_bits(var set of int: s) :: promise_total =
  let {
    array [int] of int: values = [v | v in ub(s)];
    array [int] of var bool: bits = [gacc_new_bit(s, v) | v in values];
    constraint (s = gacc_set_of(values, bits)) :: is_reverse_map;
  } in bits;

% Whether `s` has each of `values`. An array, since with a function of one value MiniZinc 2.6 got `s = {}` wrong.
function array [int] of var bool: gacc_has(var set of int: s, set of int: values) :: promise_total =
  if is_fixed(s) then [v in fix(s) | v in values] else
    let { array [int] of var bool: mapped = gacc_mapped_bits(s) } in
    [if v in ub(s) then gacc_new_bit(s, v) else false endif | v in values]
  endif;

predicate mzn_reverse_map_var(var set of int: s) = let { array [int] of var bool: bits = gacc_has(s, {}) } in true;

predicate gacc_member(var int: x, var set of int: s) =
  if ub(s) = {} then false else
    let { set of int: hull = min(ub(s))..max(ub(s)) } in array1d(hull, gacc_has(s, hull))[x]
  endif;
predicate gacc_subset(var set of int: s, var set of int: t) =
  let { array [int] of var bool: a = gacc_has(s, ub(s)); array [int] of var bool: b = gacc_has(t, ub(s)) } in
  forall (k in index_set(a)) (a[k] -> b[k]);
predicate gacc_equal(var set of int: s, var set of int: t) = gacc_subset(s, t) /\ gacc_subset(t, s);

% Sets compare as their sorted lists: at the least value that only one has, the other may have ended.
predicate gacc_less(var set of int: s, var set of int: t) =
  let {
    array [int] of var bool: a = gacc_has(s, ub(s) union ub(t));
    array [int] of var bool: b = gacc_has(t, ub(s) union ub(t));
    array [int] of var bool: differed = gacc_any_before([a[k] != b[k] | k in index_set(a)]);
    array [int] of var bool: a_goes_on = reverse(gacc_any_before(reverse(a)));
    array [int] of var bool: b_goes_on = reverse(gacc_any_before(reverse(b)));
  } in
  exists (k in index_set(a)) (
    not differed[k] /\ (a[k] /\ not b[k] /\ b_goes_on[k + 1] \/ b[k] /\ not a_goes_on[k]));

predicate set_in(int: x, var set of int: s) = gacc_has(s, {x})[1];
predicate set_in(var int: x, var set of int: s) = gacc_member(x, s);
predicate set_subset(var set of int: s, var set of int: t) = gacc_subset(s, t);
predicate set_superset(var set of int: s, var set of int: t) = gacc_subset(t, s);
predicate set_ne(var set of int: s, var set of int: t) = not gacc_equal(s, t);
predicate set_lt(var set of int: s, var set of int: t) = gacc_less(s, t);
predicate set_le(var set of int: s, var set of int: t) = not gacc_less(t, s);
predicate set_eq(var set of int: s, var set of int: t) =
  if has_ub_set(s) /\ has_ub_set(t) then gacc_equal(s, t) else
    assert(has_ub_set(s) \/ has_ub_set(t), "gacc needs bounds on a set variable, as in `var set of 1..9`",
      if has_ub_set(s) then t subset ub(s) else s subset ub(t) endif /\ gacc_equal(s, t))
  endif;
predicate set_card(var set of int: s, var int: x) = x = sum (bit in gacc_has(s, ub(s))) (bool2int(bit));

% Two clauses, since MiniZinc 2.6 can crash after it has merged the two Booleans.
predicate set_in_reif(int: x, var set of int: s, var bool: b) =
  let { var bool: bit = gacc_has(s, {x})[1] } in (b -> bit) /\ (bit -> b);
predicate set_in_reif(var int: x, var set of int: s, var bool: b) = b <-> gacc_member(x, s);
predicate set_subset_reif(var set of int: s, var set of int: t, var bool: b) = b <-> gacc_subset(s, t);
predicate set_superset_reif(var set of int: s, var set of int: t, var bool: b) = b <-> gacc_subset(t, s);
predicate set_eq_reif(var set of int: s, var set of int: t, var bool: b) = b <-> gacc_equal(s, t);
predicate set_ne_reif(var set of int: s, var set of int: t, var bool: b) = b xor gacc_equal(s, t);
predicate set_lt_reif(var set of int: s, var set of int: t, var bool: b) = b <-> gacc_less(s, t);
predicate set_le_reif(var set of int: s, var set of int: t, var bool: b) = b xor gacc_less(t, s);

% The set within `values` that has a value if `x` and `y` have it, or just `x`, or just `y`, as the flags say.
function var set of int: gacc_combined(var set of int: x, var set of int: y, set of int: values,
    bool: both, bool: just_x, bool: just_y) :: promise_total =
  if values = {} then {} else
    let {
      var set of values: s;
      array [int] of var bool: a = gacc_has(x, values);
      array [int] of var bool: b = gacc_has(y, values);
      array [int] of var bool: c = gacc_has(s, values);
      constraint forall (k in index_set(c)) (
        c[k] <-> both /\ a[k] /\ b[k] \/ just_x /\ a[k] /\ not b[k] \/ just_y /\ not a[k] /\ b[k]);
    } in s
  endif;

function var set of int: set_union(var set of int: x, var set of int: y) :: promise_total =
  gacc_combined(x, y, ub(x) union ub(y), true, true, true);
function var set of int: set_symdiff(var set of int: x, var set of int: y) :: promise_total =
  gacc_combined(x, y, ub(x) union ub(y), false, true, true);
function var set of int: set_intersect(var set of int: x, var set of int: y) :: promise_total =
  gacc_combined(x, y, ub(x) intersect ub(y), true, false, false);
function var set of int: set_diff(var set of int: x, var set of int: y) :: promise_total =
  gacc_combined(x, y, ub(x), false, true, false);

predicate array_var_set_element(var int: idx, array [int] of var set of int: xs, var set of int: y) =
  let { set of int: values = array_union([ub(s) | s in xs]) } in
  idx in index_set(xs) /\ y subset values /\
  forall (v in values) (gacc_has(y, {v})[1] <-> [gacc_has(s, {v})[1] | s in xs][idx]);
predicate array_set_element(var int: idx, array [int] of set of int: xs, var set of int: y) =
  idx in index_set(xs) /\ y subset array_union(xs) /\
  forall (v in array_union(xs)) (gacc_has(y, {v})[1] <-> [v in s | s in xs][idx]);

% gacc ignores these, and they would keep the set variables in the FlatZinc.
annotation set_search(array [$X] of var set of int: x, ann: select, ann: choice, ann: explore) = seq_search([]);
function ann: set_search(array [int] of var set of $$E: x, ann: select, ann: choice, ann: explore) =
  seq_search([]);
annotation warm_start(array [int] of var set of int: x, array [int] of set of int: v) = seq_search([]);
