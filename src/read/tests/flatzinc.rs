use super::*;

fn flat(items: &str) -> Model {
    read("m.fzn", &format!("{items}\nsolve satisfy;\n"))
}

#[test]
fn variables_go_by_the_user_s_names() {
    let model = flat(
        "var 1..2: X_INTRODUCED_0_; var {1,3}: X_INTRODUCED_1_; var bool: X_INTRODUCED_2_; var bool: 'is on';
        array [1..4] of var int: x :: output_array([0..1,5..6]) = [X_INTRODUCED_0_,7,X_INTRODUCED_1_,X_INTRODUCED_0_];
        array [1..2] of var bool: quiet = ['is on',X_INTRODUCED_2_];",
    );
    let wanted = "is on: 0 1; x[0][5]: 1 2; x[0][6]: 7; x[1][5]: 1 3; x[1][6]: 1 2; quiet[2]: 0 1";
    assert_eq!(domains(&model), wanted);
    assert_means(&model, "an alias", |x| x[1] == x[4]);
}

#[test]
fn a_conversion_is_flatzinc_without_the_file_s_name() {
    let text = "var bool: p;\nvar 0..1: i;\nconstraint bool2int(p,i);\nsolve satisfy;\n";
    assert_means(&read("-", text), "the conversion", |x| x[0] == x[1]);
}

#[test]
fn what_only_names_a_subexpression_is_no_variable() {
    let model = flat(
        "var 1..3: a; var 1..3: b; var bool: p :: var_is_introduced; var bool: q :: var_is_introduced;
        var 0..1: i :: var_is_introduced; var 0..1: j :: var_is_introduced;
        constraint int_lin_eq([1,1],[i,j],1); constraint bool2int(p,i); constraint bool2int(q,j);
        constraint int_eq_reif(a,2,p) :: defines_var(p); constraint int_lt_reif(a,b,q) :: defines_var(q);",
    );
    assert_eq!((domains(&model).as_str(), model.constraints.len()), ("a: 1 2 3; b: 1 2 3", 1));
    assert_means(&model, "the sum", |x| (x[0] == 2) != (x[0] < x[1]));
}

#[test]
fn definitions_in_a_cycle_all_hold() {
    let model = flat(
        "var 0..3: a; var 0..5: u :: var_is_introduced; var 0..5: v :: var_is_introduced;
        constraint int_plus(v,a,u) :: defines_var(u); constraint int_plus(u,-2,v) :: defines_var(v);",
    );
    assert!(
        !solutions(&model).is_empty() && solutions(&model).iter().all(|solution| solution.starts_with('2'))
    );
}

#[test]
fn a_long_chain_of_definitions_stays_shallow() {
    let name = |number: usize| format!("X_INTRODUCED_{number}_");
    let declarations = String::from_iter((0..=20_000).map(|number| format!("var bool: {};\n", name(number))));
    let link = |number| format!("constraint bool_xor({},a,{});\n", name(number), name(number + 1));
    let chain = String::from_iter((0..20_000).map(link));
    let model =
        flat(&format!("var bool: a;{declarations}{chain}constraint bool_clause([{}],[a]);", name(20_000)));
    assert!((100..2_000).contains(&model.variables.len()));
}

#[test]
fn missing_bounds_are_inferred() {
    let model = flat(
        "var int: a; var int: b; var int: c; var int: d;
        constraint int_lin_le([2,1],[a,b],4); constraint int_le(1,a); constraint int_lt(-1,b);
        constraint int_times(c,c,a); constraint array_int_element(a,[-7,1000000000000],d);",
    );
    assert_eq!(domains(&model), "a: 1 2; b: 0 1 2; c: -2 -1 0 1 2; d: -7 1000000000000");
}

#[test]
fn an_empty_domain_leaves_no_solution() {
    for items in [
        "var 1..0: a;",
        "var {}: a;",
        "var 1..3: a = 4;",
        "var 1..3: a; var 4..5: b = a;",
        "var int: a; constraint set_in(a,{});",
        "array [1..1] of var 1..2: a = [3];",
        "var int: a; var 0..5: b; constraint int_lt(a,0); constraint int_le(b,a);",
    ] {
        assert_eq!(solutions(&flat(items)), [""; 0], "{items}");
    }
}

#[test]
fn free_introduced_variables_draw_a_warning() {
    let model = flat("var bool: a; var bool: h :: var_is_introduced; constraint bool_clause([a,h],[]);");
    assert_warns(&model, "1 variable without a definition, such as `h`");
}

#[test]
fn two_files_share_only_the_user_s_names() {
    let text = "var bool: a; var bool: X_INTRODUCED_0_; constraint bool_clause([a,X_INTRODUCED_0_],[]); solve satisfy;";
    let model = Folder::with(&[("1.fzn", text), ("2.fzn", text)]).read(&["1.fzn", "2.fzn"]).unwrap();
    assert_eq!(model.variables.len(), 3);
}

#[test]
fn faults_are_refused_with_their_line() {
    for (item, wanted) in [
        ("var 0.0..1.0: f;", "`f` needs floats"),
        ("constraint float_le(1.0,2e3);", "`float_le` needs floats"),
        ("var set of 1..3: s;", "`s` needs set variables"),
        ("constraint gecode_nooverlap([a]);", "no predicate `gecode_nooverlap` with 1 argument"),
        ("constraint int_le(a);", "no predicate `int_le` with 1 argument"),
        ("constraint int_le(a,b);", "`b` is not declared"),
        ("constraint bool_or(a,true,true);", "argument 1 of `bool_or` must be a Boolean"),
        ("constraint int_lin_le([1,2],[a],0);", "as long as argument 1"),
        ("constraint gacc_table([a,a],[1]);", "whole rows"),
        ("constraint gacc_cumulative([a,a],[1],1,1);", "`durations` has a list of 1"),
        ("constraint gacc_lex(2,[a,a,a],true);", "argument 1 of `gacc_lex` must be a number of lists"),
        ("constraint gacc_precedence([a],[a]);", "an array of constants"),
        ("constraint gacc_all_equal([a],{},1);", "no predicate `gacc_all_equal` with 3 arguments"),
        ("constraint gacc_minimum([],a);", "an empty list"),
        ("constraint gacc_regular([a],1,1..1,[2],1,{1});", "within 0..1"),
        ("constraint int_le(a,99999999999999999999);", "does not fit 64 bits"),
        ("var 1..3: a;", "`a` is declared twice"),
        ("var int: n;", "`n` has no bounds"),
        ("array [1..2] of int: c = [1];", "not of its type"),
        ("array [1..1] of var int: x :: output_array([1..2]) = [a];", "does not fit the length"),
        ("var bool: b :: note(((1);", "brackets that match"),
        ("solve satisfy; var bool: b;", "nothing after"),
    ] {
        assert_refused("m.fzn", &format!("var 1..3: a;\n{item}\nsolve satisfy;\n"), 2, wanted);
    }
    assert_refused("m.fzn", "var 1..3: a;\n", 2, "cut short");
    assert_limit("m.fzn", "array [1..99999999999] of var bool: x;\nsolve satisfy;");
    assert_limit("m.fzn", "var 0..99999999999: x;\nsolve satisfy;");
    assert_limit("m.fzn", "var 1..3: a; constraint gacc_all_different([a],0..99999999999);\nsolve satisfy;");
    flat(&format!("var bool: a :: deep{}{};", "([".repeat(100_000), "])".repeat(100_000)));
}
