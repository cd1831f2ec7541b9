% Constraints on graphs, reified. The standard library guesses distances and parents, which cannot be negated.
% Here every helper is a function of the arguments.

% The nodes to which chosen edges lead from a start. Round k has those within k steps.
function array [int] of var bool: gacc_reached(array [int] of int: from, array [int] of int: to,
    array [int] of var bool: es, array [int] of var bool: starts) :: promise_total =
  let {
    set of int: nodes = index_set(starts);
    int: last = max(1, min(length(starts), length(es) + 1)) - 1;
    array [nodes] of set of int: into = array1d(nodes, [{e | e in index_set(es) where to[e] = n} | n in nodes]);
    array [0..last, nodes] of var bool: near;
    constraint forall (n in nodes) (near[0, n] = starts[n]);
    constraint forall (k in 1..last, n in nodes) (
      near[k, n] = (near[k - 1, n] \/ exists (e in into[n]) (es[e] /\ near[k - 1, from[e]])));
  } in array1d(nodes, [near[last, n] | n in nodes]);

function array [int] of var bool: gacc_only(var int: node, array [int] of var bool: ns) =
  array1d(index_set(ns), [node = n | n in index_set(ns)]);

function array [int] of var bool: gacc_first_chosen(array [int] of var bool: ns) =
  array1d(index_set(ns), [ns[n] /\ not exists (m in index_set(ns) where m < n) (ns[m]) | n in index_set(ns)]);

function var int: gacc_degree(int: node, array [int] of int: ends, array [int] of var bool: es) =
  sum (e in index_set(es) where ends[e] = node) (bool2int(es[e]));

function var int: gacc_weight(array [int] of int: w, array [int] of var bool: es) =
  sum (e in index_set(es)) (w[e] * bool2int(es[e]));

% The root, of which `root` marks one at most, is chosen and reaches all of the subgraph.
predicate gacc_dreachable(array [int] of int: from, array [int] of int: to, array [int] of var bool: root,
    array [int] of var bool: ns, array [int] of var bool: es) =
  let { array [int] of var bool: reached = gacc_reached(from, to, es, root) } in
  exists (root) /\ forall (n in index_set(ns)) (ns[n] = reached[n]) /\
  forall (e in index_set(es)) (es[e] -> ns[from[e]]);

predicate gacc_reachable(array [int] of int: from, array [int] of int: to, array [int] of var bool: root,
    array [int] of var bool: ns, array [int] of var bool: es) =
  gacc_dreachable(from ++ to, to ++ from, root, ns, es ++ es);

predicate gacc_dtree(array [int] of int: from, array [int] of int: to, array [int] of var bool: root,
    array [int] of var bool: ns, array [int] of var bool: es) =
  gacc_dreachable(from, to, root, ns, es) /\
  forall (n in index_set(ns)) (gacc_degree(n, to, es) + bool2int(root[n]) <= 1);

predicate gacc_tree(array [int] of int: from, array [int] of int: to, array [int] of var bool: root,
    array [int] of var bool: ns, array [int] of var bool: es) =
  gacc_reachable(from, to, root, ns, es) /\ sum (e in es) (bool2int(e)) + 1 = sum (n in ns) (bool2int(n));

predicate gacc_dpath(array [int] of int: from, array [int] of int: to, var int: s, var int: t,
    array [int] of var bool: ns, array [int] of var bool: es) =
  gacc_dtree(from, to, gacc_only(s, ns), ns, es) /\ exists (n in index_set(ns)) (t = n /\ ns[n]) /\
  forall (n in index_set(ns)) (gacc_degree(n, from, es) + bool2int(t = n) <= 1);

predicate gacc_path(array [int] of int: from, array [int] of int: to, var int: s, var int: t,
    array [int] of var bool: ns, array [int] of var bool: es) =
  gacc_tree(from, to, gacc_only(s, ns), ns, es) /\ exists (n in index_set(ns)) (t = n /\ ns[n]) /\
  forall (n in index_set(ns)) (
    gacc_degree(n, from, es) + gacc_degree(n, to, es) + bool2int(s = n) + bool2int(t = n) <= 2);

%% fzn_dag_reif.mzn
% No walk has as many steps as there are nodes. As in the plain form, only an edge's head must be chosen.
predicate fzn_dag_reif(array [int] of int: from, array [int] of int: to,
    array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  let { array [0..length(ns), index_set(ns)] of var bool: ends } in
  forall (n in index_set(ns)) (ends[0, n]) /\
  forall (k in 1..length(ns), n in index_set(ns)) (
    ends[k, n] = exists (e in index_set(es) where to[e] = n) (es[e] /\ ends[k - 1, from[e]])) /\
  (b <-> forall (e in index_set(es)) (es[e] -> ns[to[e]]) /\
    not exists (n in index_set(ns)) (ends[length(ns), n]));

%% fzn_connected_reif.mzn
predicate fzn_connected_reif(array [int] of int: from, array [int] of int: to,
    array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_reachable(from, to, gacc_first_chosen(ns), ns, es);

%% fzn_dconnected_reif.mzn
predicate fzn_dconnected_reif(array [int] of int: from, array [int] of int: to,
    array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> exists (root in index_set(ns)) (gacc_dreachable(from, to, gacc_only(root, ns), ns, es));

%% fzn_reachable_int_reif.mzn
predicate fzn_reachable_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
    var int: r, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_reachable(from, to, gacc_only(r, ns), ns, es);

%% fzn_reachable_enum_reif.mzn
predicate fzn_reachable_reif(array [int] of int: from, array [int] of int: to,
    var int: r, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_reachable(from, to, gacc_only(r, ns), ns, es);

%% fzn_dreachable_int_reif.mzn
predicate fzn_dreachable_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
    var int: r, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_dreachable(from, to, gacc_only(r, ns), ns, es);

%% fzn_dreachable_enum_reif.mzn
predicate fzn_dreachable_reif(array [int] of int: from, array [int] of int: to,
    var int: r, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_dreachable(from, to, gacc_only(r, ns), ns, es);

%% fzn_tree_int_reif.mzn
predicate fzn_tree_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
    var int: r, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_tree(from, to, gacc_only(r, ns), ns, es);

%% fzn_tree_enum_reif.mzn
predicate fzn_tree_reif(array [int] of int: from, array [int] of int: to,
    var int: r, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_tree(from, to, gacc_only(r, ns), ns, es);

%% fzn_dtree_int_reif.mzn
predicate fzn_dtree_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
    var int: r, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_dtree(from, to, gacc_only(r, ns), ns, es);

%% fzn_dtree_enum_reif.mzn
predicate fzn_dtree_reif(array [int] of int: from, array [int] of int: to,
    var int: r, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_dtree(from, to, gacc_only(r, ns), ns, es);

%% fzn_path_int_reif.mzn
predicate fzn_path_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
    var int: s, var int: t, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_path(from, to, s, t, ns, es);

%% fzn_path_enum_reif.mzn
predicate fzn_path_reif(array [int] of int: from, array [int] of int: to,
    var int: s, var int: t, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_path(from, to, s, t, ns, es);

%% fzn_dpath_int_reif.mzn
predicate fzn_dpath_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
    var int: s, var int: t, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_dpath(from, to, s, t, ns, es);

%% fzn_dpath_enum_reif.mzn
predicate fzn_dpath_reif(array [int] of int: from, array [int] of int: to,
    var int: s, var int: t, array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> gacc_dpath(from, to, s, t, ns, es);

%% fzn_steiner_reif.mzn
predicate fzn_steiner_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
    array [int] of int: w, array [int] of var bool: ns, array [int] of var bool: es, var int: K, var bool: b) =
  b <-> gacc_tree(from, to, gacc_first_chosen(ns), ns, es) /\ K = gacc_weight(w, es);

%% fzn_dsteiner_reif.mzn
predicate fzn_dsteiner_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
    array [int] of int: w, var int: r, array [int] of var bool: ns, array [int] of var bool: es,
    var int: K, var bool: b) =
  b <-> gacc_dtree(from, to, gacc_only(r, ns), ns, es) /\ K = gacc_weight(w, es);

%% fzn_wst_reif.mzn
predicate fzn_wst_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
    array [int] of int: w, array [int] of var bool: es, var int: K, var bool: b) =
  b <-> gacc_tree(from, to, [n = 1 | n in 1..N], [true | n in 1..N], es) /\ K = gacc_weight(w, es);

%% fzn_dwst_reif.mzn
predicate fzn_dwst_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
    array [int] of int: w, var int: r, array [int] of var bool: es, var int: K, var bool: b) =
  b <-> gacc_dtree(from, to, [n = r | n in 1..N], [true | n in 1..N], es) /\ K = gacc_weight(w, es);
