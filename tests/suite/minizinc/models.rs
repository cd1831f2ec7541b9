//! Models through MiniZinc itself, against Gecode on the standard decompositions.

use super::driver::{MiniZinc, with_solver};
use crate::support::program::{Folder, Run};

/// A model, and the predicate of gacc's that it must reach, if any.
#[rustfmt::skip]
const SATISFIED: &[(&str, &str)] = &[
    ("array [1..6] of var 1..6: q; constraint all_different(q) /\\ all_different([q[i] + i | i in 1..6]) /\\ all_different([q[i] - i | i in 1..6]);", "gacc_all_different"),
    ("array [1..3] of var 0..3: x; constraint alldifferent_except_0(x ++ [2]);", "gacc_all_different"),
    ("array [1..3] of var 0..3: x; constraint alldifferent_except(x, {1, 3});", "gacc_all_different"),
    ("array [1..3] of var 1..3: x; var bool: b; constraint b <-> all_different(x);", "gacc_all_different_reif"),
    ("array [0..1] of var 0..3: x; constraint table([x[0], 1, x[1], x[0]], [| 0,1,2,0 | 3,1,1,3 | 2,2,2,2 | 1,1,0,2 |]);", "gacc_table"),
    ("array [1..2] of var 0..2: x; var bool: b; constraint b <-> table(x, [| 0,1 | 2,2 |]);", "gacc_table_reif"),
    ("array [1..3] of var bool: p; constraint table(p, [| true,false,true | false,false,true |]);", "gacc_table"),
    ("array [1..6] of var 1..2: x; constraint regular(x ++ [1], 3, 2, [| 1,2 | 1,3 | 1,0 |], 1, {1, 2});", "gacc_regular"),
    ("array [1..4] of var 3..5: x; constraint regular(x, 2, 4..5, array2d(1..2, 4..5, [1,2,1,0]), 1, {1, 2});", "gacc_regular"),
    ("array [1..5] of var 1..3: x; constraint regular(x, \"1* (2 | 3 3)+ 1?\");", "gacc_regular"),
    ("array [1..5] of var 1..2: x; constraint regular_nfa(x, 3, 2, [| {1},{1,2} | {3},{3} | {},{} |], 1, {3});", "gacc_regular_nfa"),
    ("array [1..2] of var 1..4: x; constraint mdd(x, 3, [1,2,2], 4, [1,1,2,3], [{1,2},{4},{1,3},{2}], [2,3,0,0]);", "gacc_mdd"),
    ("array [1..3] of var 0..2: x; array [1..2] of var 0..2: y; constraint lex_less(x, y) /\\ lex_lesseq(y, [2, 1, 0]);", "gacc_lex"),
    ("array [1..3] of var bool: p; array [1..3] of var bool: q; constraint lex_greater(p, q);", "gacc_lex"),
    ("array [3..7] of var 0..9: x; constraint circuit(x);", "gacc_circuit"),
    ("array [1..4] of var 1..4: x; constraint subcircuit(x);", "gacc_circuit"),
    ("array [1..7] of var 0..1: x; constraint sliding_sum(1, 2, 3, x);", "gacc_sequence"),
    ("array [1..4] of var 0..2: x; constraint sliding_sum(2, 3, 2, x);", ""),
    ("array [1..4] of var 1..4: f; array [1..4] of var 1..4: g; constraint inverse(f, g) /\\ f[g[1] mod 4 + 1] != 2;", "gacc_inverse"),
    ("array [1..3] of var 0..4: s; constraint cumulative(s, [2, 3, 1], [2, 1, 2], 3);", "gacc_cumulative"),
    ("array [1..5] of var 1..3: x; constraint global_cardinality(x, [1, 2], [2, 1]) /\\ value_precede(2, 3, x);", "gacc_precedence"),
    ("array [1..4] of var 1..3: x; var 0..4: n; constraint nvalue(n, x) /\\ increasing(x) /\\ count(x, 2) < n;", "gacc_n_values"),
    ("array [1..3] of var 0..2: x; array [0..1] of var int: n; constraint global_cardinality(x, array1d(0..1, [1, 2]), n);", "gacc_cardinality"),
    ("array [1..3] of var int: x; array [2..3] of var int: load; constraint bin_packing_load(load, x, [1, 2, 2]);", "gacc_bin_packing"),
    ("array [1..4] of var 0..2: x; constraint diffn(x[1..2], [x[3], x[4]], [2, 1], [1, 2]) != disjunctive(x[1..2], [2, x[3]]);", "gacc_no_overlap_reif"),
    ("array [1..3] of var int: x; constraint x[1] = 0 /\\ strictly_increasing(x) /\\ x[3] <= 4;", ""),
    ("var -7..7: a; var -3..3: b; var int: q = a div b; var int: r = a mod b; constraint q != r;", ""),
    ("var -7..7: a; var -2..2: b; constraint a div b = 2 \\/ a = 1;", ""),
    ("var -3..3: a; var 0..3: b; constraint a * a * b + abs(a) < max([a, b, 2]) * min(a, b) + 4;", ""),
    ("var 0..4: i; var 1..2: j; array [1..3, 1..2] of int: d = [| 4,8 | 1,8 | 5,2 |]; constraint d[i, j] > 4 \\/ j = 1;", ""),
    ("array [1..2, 1..2] of var 0..1: m; var 1..2: i; var 1..2: j; constraint m[i, j] = 1 /\\ m[j, i] = 0;", ""),
    ("enum Colour = {red, green, blue}; array [Colour, 1..1, 0..1] of var Colour: c; constraint forall (k in Colour) (c[k, 1, 0] > c[k, 1, 1]);", ""),
    ("array [1..2] of var opt 1..2: x; constraint absent(x[1]) -> occurs(x[2]);", ""),
    ("var 1..4: x; var bool: b; var int: y = if b then x * x elseif x > 2 then 0 else -x endif; constraint y != 4;", ""),
    ("var set of 1..4: s; var set of 2..5: t; constraint card(s intersect t) = 1 /\\ 3 in s union t /\\ not (s subset t);", ""),
    ("var set of 1..3: s; var set of 1..3: t; var set of 1..3: u = s symdiff t; constraint s != t /\\ card(u diff s) = 1;", ""),
    ("array [1..2] of var set of 1..3: s; var 1..2: i; constraint 2 in s[i] /\\ disjoint(s[1], s[2]);", ""),
    ("var set of 1..2: s; var set of 1..2: t; constraint not (bool2int(s = {1}) + bool2int(2 in t) >= 1);", ""),
    ("enum E = {a, b}; array [1..2, 1..1] of var set of E: s; var set of 1..2: t; var set of int: u = t union {3}; constraint table([card(u), card(t)], [| 2,1 | 3,2 | 1,1 |]); solve :: seq_search([set_search(s, input_order, indomain_min), set_search([t], input_order, indomain_min, complete), warm_start([t], [{1}])]) satisfy;", "gacc_table"),
    ("var set of 1..2: untouched; var 1..2: x; array [1..0] of var 1..2: none;", ""),
    ("var 1..3: x; constraint let { var 1..3: helper } in helper > x;", ""),
    ("var int: x; var int: y; constraint x >= 0 /\\ y >= 0 /\\ 3 * x + 5 * y = 30;", ""),
    ("array [1..4] of var 1..3: x; constraint all_different(x) /\\ x[1] != x[2] + 1;", ""),
];

#[rustfmt::skip]
const OPTIMISED: &[&str] = &[
    "array [1..5] of var 0..20: m; constraint m[1] = 0 /\\ strictly_increasing(m) /\\ all_different([m[j] - m[i] | i, j in 1..5 where i < j]); var int: cost = m[5]; solve minimize cost;",
    "array [1..5] of var 0..3: n; constraint sum (i in 1..5) ((2 * i + 3) * n[i]) <= 40; var int: cost = sum (i in 1..5) ((i * i mod 7 + 1) * 1000 * n[i]); solve maximize cost;",
    "array [1..6] of var 1..6: x; constraint circuit(x); var int: cost = sum (i in 1..6) ([(i * j * 7) mod 11 | j in 1..6][x[i]]); solve minimize cost;",
    "array [1..3] of var 0..20: s; var int: cost; constraint disjunctive(s, [3, 4, 2]) /\\ forall (i in 1..3) (s[i] + i <= cost); solve minimize cost;",
];

fn minizinc(folder: &Folder, arguments: &str) -> Run {
    MiniZinc::Installed.run(folder, arguments)
}

/// The solutions as JSON, sorted, and the closing line.
fn solutions(folder: &Folder, solver: &str) -> (Vec<String>, String) {
    let output = minizinc(folder, &format!("--solver {solver} -a --output-mode json m.mzn")).exits(0).stdout;
    let mut solutions = Vec::from_iter(output.split("----------\n").map(String::from));
    let end = solutions.pop().unwrap();
    solutions.sort();
    (solutions, end)
}

#[test]
#[ignore = "needs minizinc"]
fn models_have_the_solutions_that_gecode_finds() {
    let folder = with_solver();
    for (model, predicate) in SATISFIED {
        println!("{model}");
        folder.write("m.mzn", format!("include \"globals.mzn\";\n{model}"));
        // MiniZinc drops Gecode's repeats, and must have none of gacc's to drop.
        assert_eq!(solutions(&folder, "gacc --non-unique"), solutions(&folder, "gecode -G std"), "{model}");
        minizinc(&folder, "-c --solver gacc m.mzn").exits(0);
        assert!(
            String::from_utf8(folder.read("m.fzn")).unwrap().contains(&format!("{predicate}(")),
            "{model}"
        );
    }
}

#[test]
#[ignore = "needs minizinc"]
fn models_have_the_optimum_that_gecode_finds() {
    let folder = with_solver();
    for model in OPTIMISED {
        folder.write("m.mzn", format!("include \"globals.mzn\";\n{model}\noutput [\"\\(cost)\"];"));
        let best = |solver| minizinc(&folder, &format!("--solver {solver} m.mzn")).exits(0).stdout;
        assert!(best("gacc").ends_with("==========\n"), "{model}");
        assert_eq!(best("gacc -f -p 2 -r 3 -t 60000"), best("gecode -G std"), "{model}");
    }
}

/// The standard library has no decomposition for this.
#[test]
#[ignore = "needs minizinc"]
fn an_automaton_can_be_negated() {
    let folder = with_solver();
    let model = "array [1..4] of var 1..2: x; constraint not regular(x, 2, 2, [| 1,2 | 1,0 |], 1, {1});";
    folder.write("m.mzn", format!("include \"regular.mzn\";\n{model}"));
    assert_eq!(solutions(&folder, "gacc").0.len(), 16 - 5);
}

#[test]
#[ignore = "needs minizinc"]
fn floats_are_refused_by_name() {
    let folder = with_solver();
    folder.write("m.mzn", "var 0.0..1.0: share; constraint share * share > 0.5;");
    let run = minizinc(&folder, "--solver gacc m.mzn");
    assert!(run.stdout.contains("=====ERROR=====") && run.stderr.contains("`share` needs floats"));
}

fn check_levels_of_optimisation(minizinc: MiniZinc, levels: &[u8]) {
    let folder = with_solver();
    // The windows allow 0 1 0 1 and 1 0 1 0, and the other side needs three ones.
    let model = "include \"globals.mzn\"; array [1..4] of var 0..1: x; array [1..3] of var 1..3: y;
        constraint sliding_sum(1, 1, 2, x) \\/ x[1] + x[2] + x[3] = 3;
        constraint all_different(y) /\\ subcircuit(y) /\\ table(y, [| 2,3,1 | 1,1,2 | 3,2,1 |]);
        var 0..99: cost :: add_to_output; constraint cost = 10 * sum(x) + x[1] + y[1];
        var set of 1..3: s; constraint y[1] in s;
        solve :: set_search([s], input_order, indomain_min, complete) minimize cost;";
    for level in levels {
        // The first pass reads the standard `sliding_sum`, whose partial sums have no bounds.
        let is_strict = *level >= 3 && matches!(minizinc, MiniZinc::Current);
        let presolving = if is_strict { " --allow-unbounded-vars" } else { "" };
        let answer = minizinc.solve(&folder, model, &format!("-O{level}{presolving}"), "").unwrap();
        assert_eq!(answer, "cost = 22;\n----------\n==========\n", "-O{level}");
        let flat = String::from_utf8(folder.read("m.fzn")).unwrap();
        assert!(
            *level > 1
                || ["gacc_all_different", "gacc_circuit", "gacc_table"]
                    .iter()
                    .all(|name| flat.contains(name))
        );
    }
}

#[test]
#[ignore = "needs minizinc"]
fn every_level_of_optimisation_gives_the_optimum() {
    check_levels_of_optimisation(MiniZinc::Installed, &[0, 1, 2, 3, 4, 5]);
}

#[test]
#[ignore = "needs a current minizinc"]
fn so_it_does_in_a_current_minizinc() {
    check_levels_of_optimisation(MiniZinc::Current, &[1, 2, 3]);
}
