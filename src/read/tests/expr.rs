use super::*;
use std::sync::Arc;

fn numbers(expr: &str) -> String {
    format!("variables.x = {{ values = '-2..2', shape = [3] }}\n[[constraints]]\nexpr = '''{expr}'''")
}

fn cars(expr: &str) -> String {
    format!(
        "variables = {{ colour = ['red', 'dark blue'], 'door count' = '3..4' }}\n[[constraints]]\nexpr = '''{expr}'''"
    )
}

#[test]
fn operators_mean_what_they_say() {
    let check = |expr: &str, predicate: fn(i64, i64, i64) -> bool| {
        let spelled = expr.replace('A', "x[0]").replace('B', "x[1]").replace('C', "x[2]");
        assert_means(&read("m.toml", &numbers(&spelled)), expr, |x| predicate(x[0], x[1], x[2]));
    };
    check("A - B - C == 1", |a, b, c| a - b - c == 1);
    check("A + B * -C >= 2 - -1", |a, b, c| a + b * -c >= 3);
    check("A * 3 / B * 2 % 3 = C", |a, b, c| b != 0 && a * 3 / b * 2 % 3 == c);
    check("B == 0 || A / B > 0", |a, b, _| b == 0 || a / b > 0);
    check("A / B > 0 || B == 0", |a, b, _| b != 0 && a / b > 0);
    check("pow(A, B) == 1", |a, b, _| b >= 0 && a.pow(b as u32) == 1);
    check("abs(A - B) != abs(B-C)", |a, b, c| (a - b).abs() != (b - c).abs());
    check("A<-1 or B > 0 and not C == 1", |a, b, c| a < -1 || b > 0 && c != 1);
    check("!A && B xor C", |a, b, c| (a == 0 && b != 0) != (c != 0));
    check("A > 0 -> B > 0 -> C > 0", |a, b, c| a <= 0 || b <= 0 || c > 0);
    check("A <-> B < C", |a, b, c| (a != 0) == (b < c));
    check("-1 <= A + B < C", |a, b, c| -1 <= a + b && a + b < c);
    check("min(x[]) + max(x[0..1], 0) == sum(x)", |a, b, c| a.min(b).min(c) + a.max(b).max(0) == a + b + c);
    check("if(A > 0, B, C) == pow(A, 2)", |a, b, c| if a > 0 { b } else { c } == a * a);
    check("if (A > 0) then B == 1 else C in {1, 2}", |a, b, c| if a > 0 { b == 1 } else { c > 0 });
    check("A in -1..1 and B not in [-2, 1..2] and true", |a, b, _| a.abs() < 2 && (b == -1 || b == 0));
    check("A in x[1..2] or A in []", |a, b, c| a == b || a == c);
}

#[test]
fn names_are_values_of_the_compared_variable() {
    let allowed = |expr| solutions(&read("m.toml", &cars(expr)));
    assert_eq!(allowed(r#"colour == "red" -> `door count` < 4"#), ["red 3", "dark blue 3", "dark blue 4"]);
    assert_eq!(allowed(r#"colour == if(`door count` == "3", red, "dark blue")"#), ["red 3", "dark blue 4"]);
    assert_eq!(allowed("colour not in [red]"), ["dark blue 3", "dark blue 4"]);
    assert_warns(&read("m.toml", &cars(r#"colour != "rde""#)), "did you mean `red`?");
    assert_refused("m.toml", &cars("color == red"), 3, "did you mean `colour`?");
    assert_refused("m.toml", &cars("colour == rde"), 3, "did you mean `red`?");
    assert_refused("m.toml", &cars("colour < 3"), 3, "a number is needed");
}

#[test]
fn scopes_share_one_relation() {
    for expr in ["$1 < $0", "x[1] < x[0]"] {
        let model = read("m.toml", &format!("{}\nscopes = ['x[0..1]', ['x[2]', 'x[0]']]", numbers(expr)));
        assert_means(&model, expr, |x| x[1] < x[0] && x[0] < x[2]);
        assert!(Arc::ptr_eq(&model.constraints[0].relation, &model.constraints[1].relation));
    }
    assert_refused("m.toml", &format!("{}\nscope = 'x[0]'", numbers("x[1] > 0")), 3, "not in the scope");
    assert_refused(
        "m.toml",
        &format!("{}\nscopes = ['x[0]', 'x[]']", numbers("x[0] > 0")),
        4,
        "differ in length",
    );
    assert_refused("m.toml", &numbers("$0 > 0"), 3, "there is no `$0`");
}

#[test]
fn mistakes_are_marked() {
    assert_refused("m.toml", &numbers("x[0] > 1 and\n  x[1] >"), 4, "found its end");
    assert_refused("m.toml", &numbers("x[3] > 0"), 3, "indices run from 0 to 2");
    assert_refused("m.toml", &numbers("x[] > 0"), 3, "several variables");
    assert_refused("m.toml", &numbers("x[0] != x[1] != x[2]"), 3, "ambiguous");
    assert_refused("m.toml", &numbers("mx(x[]) > 0"), 3, "did you mean `max`?");
    assert_refused("m.toml", &numbers("x[0] < 1.5"), 3, "not an integer");
    assert_refused("m.toml", &numbers("x[0] < 99999999999999999999"), 3, "64 bits");
}

#[test]
fn length_is_not_depth() {
    read("m.toml", &numbers(&format!("x[0]{} > 0", " - x[1] + 1".repeat(5000))));
    for deep in ["(", "-", "not ", "abs(", "if 1 then ", "2 / ", "1 in "] {
        assert_limit("m.toml", &numbers(&format!("{}1", deep.repeat(5000))));
    }
    assert_limit("m.toml", &numbers(&format!("{}x[0]{}", "(0 < ".repeat(60), " < 2)".repeat(60))));
}

#[test]
fn slices_count_towards_the_length() {
    let sums = |count| numbers(&format!("{}0 > 0", "sum(x) + ".repeat(count))).replace("[3]", "[10000]");
    read("m.toml", &sums(10));
    let error = refusal("m.toml", &sums(201));
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("terms in one expression"), "{error}");
}

#[test]
fn a_number_that_its_variable_never_takes_draws_a_warning() {
    let with = |keys: &str| {
        read("m.toml", &format!("variables = {{ a = [400, 625], b = '0..9' }}\n[[constraints]]\n{keys}"))
    };
    for keys in [
        "expr = 'a == 652 -> b == 1'",
        "expr = '652 != a'",
        "expr = 'a in [400, 652]'",
        "expr = 'b == -652'",
        "expr = '$0 == 652'\nscopes = [['a'], ['b']]",
        "expr = 'b < 3'\nwhen = 'a == 652'",
    ] {
        assert_warns(&with(keys), "652` is outside the domain");
    }
    for keys in [
        "expr = 'a + 27 == 652'",
        "expr = '427 in [b, a + 27]'",
        "expr = '$0 == 625'\nscopes = [['b'], ['a']]",
    ] {
        assert_eq!(with(keys).warnings(), [""; 0]);
    }
}

#[test]
fn nesting_counts_as_it_is_written() {
    let depth = crate::limits::NESTING - 1;
    let nested =
        |sign: &str, depth: usize| format!("{}a{}", format!("a {sign} (").repeat(depth), ")".repeat(depth));
    let toml = |expr: &str| format!("variables.a = 'bool'\n[[constraints]]\nexpr = '{expr}'");
    let uvl = |expr: &str| format!("features\n r\n  optional\n   a\nconstraints\n {expr}");
    assert_eq!(solutions(&read("m.toml", &toml(&nested("->", depth)))), ["0", "1"]);
    assert_eq!(solutions(&read("m.uvl", &uvl(&nested("=>", depth)))), ["1 0", "1 1"]);
    assert_eq!(solutions(&read("m.uvl", &uvl(&vec!["a"; depth].join(" => ")))), ["1 1"]);
    assert_limit("m.toml", &toml(&nested("->", depth + 2)));
    assert_limit("m.uvl", &uvl(&nested("=>", depth + 2)));
}
