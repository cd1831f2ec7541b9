mod arguments;
mod restrictions;

use super::*;
use std::sync::Arc;

/// Constraints, from line 2, on `x[0]` to `x[3]` over -1..3.
fn instance(constraints: &str) -> String {
    let variables = "<variables><array id='x' size='[4]'> -1..3 </array></variables>";
    format!(
        "<instance format='XCSP3' type='CSP'>{variables}<constraints>\n{constraints}</constraints></instance>"
    )
}

#[track_caller]
fn check(constraints: &str, predicate: impl Fn(&[i64]) -> bool) {
    assert_means(&read("i.xml", &instance(constraints)), constraints, predicate);
}

/// `<kind><a>..</a><b c='d'>..</b></kind>` from `kind | a: .. | b c='d': ..`.
fn xml(short: &str) -> String {
    let (kind, children) = short.split_once(" | ").unwrap();
    let child = |child: &str| {
        let (tag, content) = child.split_once(": ").unwrap();
        format!("<{tag}> {content} </{}>", tag.split(' ').next().unwrap())
    };
    format!(
        "<{kind}>{}</{}>",
        children.split(" | ").map(child).collect::<String>(),
        kind.split(' ').next().unwrap()
    )
}

fn count(x: &[i64], value: i64) -> i64 {
    x.iter().filter(|&&found| found == value).count() as i64
}

fn at(list: &[i64], index: i64) -> Option<i64> {
    list.get(usize::try_from(index).ok()?).copied()
}

#[test]
fn variables_are_declared() {
    let model = read(
        "i.xml",
        "<instance format='XCSP3' type='COP'><variables>
           <var id='a'> 5 -1..1 +7 </var> <var id='b' as='a'/>
           <array id='m' size='[2][2]'><domain for='m[0][] m[1][1]'> 2 </domain></array>
           <array id='s' size='[2]' type='symbolic'>
             <domain for='others'> red-ish z </domain><domain for='s[1]'> z </domain></array>
         </variables><constraints>
           <intension> and(ne(s[0],z), eq(a,b,7)) </intension> <allEqual> m[][] </allEqual>
         </constraints><objectives><minimize> a </minimize></objectives></instance>",
    );
    let integers = "a: -1 0 1 5 7; b: -1 0 1 5 7; m[0][0]: 2; m[0][1]: 2; m[1][1]: 2";
    assert_eq!(domains(&model), format!("{integers}; s[0]: red-ish z; s[1]: z"));
    assert_eq!(solutions(&model), ["7 7 2 2 2 red-ish z"]);
    assert!(model.has_objective());
}

#[test]
fn tables_and_automata() {
    check(&xml("extension | list: x[0] x[2] | supports: (1,*) <!-- or --> ( -1 , 3 )(9,9)"), |x| {
        x[0] == 1 || (x[0], x[2]) == (-1, 3)
    });
    check(&xml("extension | list: x[0..1] | conflicts: (*,0)"), |x| x[1] != 0);
    check(&xml("extension | list: x[0] | supports: "), |_| false);
    check(&xml("extension | list: x[0] | conflicts: -1 2..9000000000 3..3"), |x| x[0] == 0 || x[0] == 1);
    let aliased = xml("extension | list: x[0..1] | supports id='t': (0,1)")
        + &xml("extension | list: x[2..3] | conflicts as='t': ");
    check(&aliased, |x| x[..2] == [0, 1] && x[2..] != [0, 1]);
    check(&xml("instantiation | list: x[] | values: 2x2 * -1"), |x| x[..2] == [2, 2] && x[3] == -1);
    let regular = "regular | list: x[] | transitions: (a,0,a)(a,1,a)(a,1,b) | start: a | final: b c";
    check(&xml(regular), |x| count(x, 0) + count(x, 1) == 4 && x[3] == 1);
    check(&xml("mdd | list: x[1] x[0] | transitions: (n,2,t)(m,3,t)(r,0,n)(r,1,m)"), |x| {
        x[..2] == [2, 0] || x[..2] == [3, 1]
    });
}

#[test]
fn expressions() {
    let check = |expr: &str, predicate: fn(&[i64]) -> bool| {
        check(&format!("<intension> {expr} </intension>"), predicate)
    };
    check("<function> ge(dist(x[0],x[1]), sqr(x[2])) </function>", |x| (x[0] - x[1]).abs() >= x[2] * x[2]);
    check("gt(div(x[0],x[1]), mod(neg(x[2]),2))", |x| x[1] != 0 && x[0] / x[1] > -x[2] % 2);
    check("imp(in(x[0],set(1,3)), notin(add(x[1..3]),set(0,1)))", |x| {
        ![1, 3].contains(&x[0]) || ![0, 1].contains(&(x[1] + x[2] + x[3]))
    });
    check("iff(lt(x[0],0),le(x[1],0),not(x[2]))", |x| (x[0] < 0) == (x[1] <= 0) && (x[0] < 0) == (x[2] == 0));
    check("xor(eq(if(x[0],min(x[1],x[2]),max(x[1],1)),mul(x[3],2)),x[0])", |x| {
        (if x[0] != 0 { x[1].min(x[2]) } else { x[1].max(1) } == 2 * x[3]) != (x[0] != 0)
    });
    self::check("<clause> x[0] not(x[1]) </clause>", |x| x[0] != 0 || x[1] == 0);
}

#[test]
fn operators_of_any_arity_and_case() {
    let check = |expr: &str, predicate: fn(&[i64]) -> bool| {
        check(&format!("<intension> {expr} </intension>"), predicate)
    };
    check("ne(x[0],x[1],x[2])", |x| x[0] != x[1] && x[1] != x[2] && x[0] != x[2]);
    check("NOT(Ne(x[],2))", |x| count(x, 2) > 0 || x.iter().any(|&value| count(x, value) > 1));
    check("eq(pow(x[0],sub(x[1],2)),x[2])", |x| ((x[0] as f64).powi(x[1] as i32 - 2)).trunc() == x[2] as f64);
}

#[test]
fn a_guard_may_stand_on_either_side() {
    let check = |expr: &str, predicate: fn(Option<bool>, bool) -> bool| {
        let expr = expr.replace('D', "eq(div(x[0],x[1]),1)").replace('G', "gt(x[2],0)");
        check(&format!("<intension> {expr} </intension>"), |x| {
            predicate(x[0].checked_div(x[1]).map(|quotient| quotient == 1), x[2] > 0)
        })
    };
    for expr in ["or(D,G)", "or(G,D)", "or(D,G,D)", "imp(not(D),G)", "imp(not(G),D)", "if(G,1,D)"] {
        check(expr, |divided, guard| guard || divided == Some(true));
    }
    for expr in ["not(and(D,G))", "not(and(G,D))", "eq(add(and(D,G),1),1)"] {
        check(expr, |divided, guard| !guard || divided == Some(false));
    }
    check("not(D)", |divided, _| divided == Some(false));
    check("if(D,G,G)", |divided, guard| divided.is_some() && guard);
    for expr in ["not(eq(G,2,D))", "not(eq(D,G,2))"] {
        check(expr, |divided, _| divided.is_some());
    }
    for list in ["x[0] div(2,x[1])", "div(2,x[1]) x[0]"] {
        self::check(&xml(&format!("allDifferent | list: {list} | except: 1")), |x| {
            x[1] != 0 && (x[0] == 1 || x[0] != 2 / x[1])
        });
    }
}

#[test]
fn all_equal_but_for_exceptions() {
    let one_beside = |x: &[i64], except: &[i64]| {
        let rest: Vec<_> = x.iter().filter(|value| !except.contains(value)).collect();
        rest.iter().all(|value| *value == rest[0])
    };
    check(&xml("allEqual | list: x[] | except: 0 2 9"), |x| one_beside(x, &[0, 2]));
    check(&xml("allEqual | list: x[0] neg(x[1]) x[2] | except: 1"), |x| {
        one_beside(&[x[0], -x[1], x[2]], &[1])
    });
    check(&xml("allEqual | list: x[0..1] | list: x[2..3]"), |x| x[..2] == x[2..]);
    check(&xml("allEqual | list: x[0..1] | list: x[2..3] | except: (0,1)"), |x| {
        x[..2] == x[2..] || x[..2] == [0, 1] || x[2..] == [0, 1]
    });
}

#[test]
fn comparisons() {
    let distinct = |x: &[i64]| x.iter().all(|&value| count(x, value) == 1);
    check("<allDifferent> x[] </allDifferent>", distinct);
    check(&xml("allDifferent | list: x[] | except: 0 1"), |x| {
        [-1, 2, 3].iter().all(|&value| count(x, value) < 2)
    });
    check(&xml("allDifferent | list: x[0] add(x[1],1) 2 | except: 2"), |x| x[0] != x[1] + 1 || x[0] == 2);
    check(&xml("allDifferent | list: x[0..1] | list: x[2..3] | except: (0,1)"), |x| {
        x[..2] != x[2..] || x[..2] == [0, 1]
    });
    check(&xml("allDifferent | matrix: (x[0],x[1])(x[2],x[3])"), |x| {
        x[0] != x[1] && x[2] != x[3] && x[0] != x[2] && x[1] != x[3]
    });
    check("<allEqual> x[1..3] </allEqual>", |x| x[1] == x[2] && x[2] == x[3]);
    check(&xml("ordered | list: x[0..2] | lengths: 1 x[3] | operator: ge"), |x| {
        x[0] + 1 >= x[1] && x[1] + x[3] >= x[2]
    });
    check("<ordered case='strictlyDecreasing'> x[] </ordered>", |x| x.is_sorted_by(|a, b| a > b));
    check(&xml("lex | list: x[0..1] | list: x[2..3] | operator: gt"), |x| x[..2] > x[2..]);
    check(&xml("lex | list: x[0..2] | list: 1 x[3] 0 | operator: le"), |x| {
        [x[0], x[1], x[2]] <= [1, x[3], 0]
    });
    check(&xml("lex | matrix: (x[0],x[1])(x[2],x[3]) | operator: le"), |x| {
        x[..2] <= x[2..] && [x[0], x[2]] <= [x[1], x[3]]
    });
}

#[test]
fn counting() {
    check(&xml("sum | list: x[0..2] | coeffs: 2x2 x[3] | condition: (gt,x[3])"), |x| {
        2 * x[0] + 2 * x[1] + x[2] * x[3] > x[3]
    });
    check(&xml("sum | list: x[] | condition: (in,-1..2)"), |x| (-1..=2).contains(&x.iter().sum::<i64>()));
    check(&xml("sum | list: x[0] eq(x[1],2) | condition: ( notin , {0, 3} )"), |x| {
        ![0, 3].contains(&(x[0] + i64::from(x[1] == 2)))
    });
    check(&xml("count | list: x[0..2] | values: 1 x[3] | condition: (ne,2)"), |x| {
        x[..3].iter().filter(|&&v| v == 1 || v == x[3]).count() != 2
    });
    check(&xml("cardinality | list: x[0..2] | values: 0 1 | occurs: 1..2 x[3]"), |x| {
        (1..=2).contains(&count(&x[..3], 0)) && count(&x[..3], 1) == x[3]
    });
    check(&xml("cardinality | list: x[] | values closed='true': 0 1 | occurs: 0..4 1"), |x| {
        count(x, 0) == 3 && count(x, 1) == 1
    });
}

#[test]
fn connections() {
    check(&xml("minimum | list: x[0..2] | condition: (eq,x[3])"), |x| x[..3].iter().min() == Some(&x[3]));
    check(&xml("maximum | list: x[] | condition: (lt,2)"), |x| x.iter().all(|&value| value < 2));
    check(&xml("element | list: x[0..2] | value: x[3]"), |x| x[..3].contains(&x[3]));
    check(&xml("element | list startIndex='1': x[0..1] | index: x[2] | value: x[3]"), |x| {
        at(&x[..2], x[2] - 1) == Some(x[3])
    });
    check(&xml("element | list: 3 0 3 | index: x[0] | value: x[1]"), |x| at(&[3, 0, 3], x[0]) == Some(x[1]));
    check(&xml("element | list: x[] | index: x[0] | condition: (ge,2)"), |x| at(x, x[0]) >= Some(2));
    check(&xml("element | list: x[0..2] | index rank='first': x[3] | value: 1"), |x| {
        (0..3).find(|&i| x[i as usize] == 1) == Some(x[3])
    });
    check(&xml("element | list: x[0..2] | index rank='last': x[3] | value: 1"), |x| {
        (0..3).rfind(|&i| x[i as usize] == 1) == Some(x[3])
    });
    check(
        &xml("element | matrix startColIndex='1': (0,1,2)(3,x[3],0) | index: x[0] x[1] | value: x[2]"),
        |x| (0..2).contains(&x[0]) && at(&[[0, 1, 2], [3, x[3], 0]][x[0] as usize], x[1] - 1) == Some(x[2]),
    );
    let inverse =
        |from: &[i64], to: &[i64], start: i64| (0..).zip(from).all(|(i, &j)| at(to, j - start) == Some(i));
    check("<channel> x[] </channel>", |x| inverse(x, x, 0));
    check(&xml("channel | list: x[0..1] | list startIndex='2': x[2..3]"), |x| inverse(&x[..2], &x[2..], 2));
    check(&xml("channel | list: x[0] | list: x[1..3]"), |x| inverse(&x[..1], &x[1..], 0));
    check(&xml("channel | list: x[0..2] | value: x[3]"), |x| {
        at(&x[..3], x[3]) == Some(1) && count(&x[..3], 1) == 1
    });
}

#[test]
fn templates() {
    let sum = xml("sum | list: %... | condition: (le,%0)");
    check(
        &format!("<block><group>{sum}<args> 1 x[] </args><args> x[0] mul(x[1],2) </args></group></block>"),
        |x| x.iter().sum::<i64>() <= 1 && 2 * x[1] <= x[0],
    );
    check(&xml("slide | list: x[] | intension: lt(%0,%1)"), |x| x.is_sorted_by(|a, b| a < b));
    check(
        &xml("slide circular='true' | list offset='2' collect='3': x[] | intension: lt(add(%0,%1),%2)"),
        |x| x[0] + x[1] < x[2] && x[2] + x[3] < x[0],
    );
    check(&xml("slide | list: x[0..1] | list collect='2': x[1..3] | intension: eq(%0,sub(%1,%2))"), |x| {
        x[0] == x[1] - x[2] && x[1] == x[2] - x[3]
    });
    let table = xml("extension | list: %1 %0 | supports: (0,1)");
    let model = read(
        "i.xml",
        &instance(&format!("<group id='g'>{table}\n<args> x[0..1] </args>\n<args> x[2..3] </args></group>")),
    );
    assert_eq!(solutions(&model), ["1 0 1 0"]);
    let [first, second] = &model.constraints[..] else { panic!("one constraint for each <args>") };
    assert_eq!((second.source.label(), second.source.line), ("g[1]".into(), 4));
    assert!(Arc::ptr_eq(&first.relation, &second.relation));
}

#[test]
fn nothing_is_dropped_unseen() {
    let refused = |constraints: &str, wanted| assert_refused("i.xml", &instance(constraints), 2, wanted);
    refused("<stretch> x[] </stretch>", "<stretch> is not supported");
    refused(
        "<intension reifiedBy='x[0]'> eq(x[1],0) </intension>",
        "`reifiedBy` needs a variable over 0 and 1",
    );
    refused("<allEqual reifiedBy='1' hreifiedTo='1'> x[] </allEqual>", "cannot stand beside `reifiedBy`");
    refused("<block reifiedBy='1'/>", "`reifiedBy`");
    refused("<group type='soft'><allEqual> %... </allEqual></group>", "`type`");
    refused(&xml("sum | list: x[] | except: 0"), "<except> is not supported inside <sum>");
    refused(&xml("sum | list: x[] | condition: (eq,1) | condition: (eq,2)"), "only one <condition>");
    refused(&xml("sum | list: x[] | coeffs: 1 2 | condition: (eq,1)"), "a list of 2, where one of 4");
    refused(&xml("extension | list: x[0..1] | supports: (0,1)(1)"), "the tuple has 1 value");
    refused(&xml("extension | list: x[0..1] | supports: (0,≥1)"), "type=\"hybrid-1\"");
    refused(&xml("group | intension: lt(%0,%1) | args: 1..2"), "2 parameters, but gets 1");
    refused(&xml("mdd | list: x[0] | transitions: (a,0,t)(b,1,t)"), "one root");
    refused("<allDifferent> x[0] <list> x[1..2] </list></allDifferent>", "stray text");
    refused("<allDifferent> x[0] y[1] </allDifferent>", "no variable `y[1]`");
    refused("<intension> lt(x[0],1) lt(x[1],1) </intension>", "expected nothing more");
    refused("<intension> lt(x[0]) </intension>", "takes 2 operands");
    refused("<intension> lt(%0,1) </intension>", "`%0` has no argument");
    refused("<intension> lt(x[0],1) </intention>", "invalid XML");
    assert_refused("i.xml", "<instance type='WCSP'><variables/></instance>", 1, "`WCSP` is not supported");
}

#[test]
fn limits_are_met_before_the_memory_is() {
    assert_limit("i.xml", &instance(&format!("{}{}", "<block>".repeat(50_000), "</block>".repeat(50_000))));
    assert_limit("i.xml", &instance(&format!("<intension> {} </intension>", "not(".repeat(50_000))));
    assert_limit("i.xml", &instance("<allDifferent> 0x99999999999 </allDifferent>"));
    assert_limit("i.xml", &instance("<allDifferent> 1..100000 </allDifferent>"));
    assert_limit("i.xml", &instance("<allDifferent> 0x6000000 </allDifferent>"));
    assert_limit("i.xml", &instance(&format!("<allEqual> {} </allEqual>", "{".repeat(50_000))));
    assert_limit(
        "i.xml",
        &instance(&xml(&format!("sum | list: x[] | condition: {}", "(in,".repeat(50_000)))),
    );
    assert_limit("i.xml", &instance("<intension> ne(0x5000) </intension>"));
    assert_limit("i.xml", "<instance><variables><var id='v'> 0..4294967295 </var></variables></instance>");
}

pub(super) const VERSION_2: &str = "<instance><presentation format='XCSP 2.1' type='CSP'/>
    <domains><domain name='D'> -1 1..2 </domain></domains>
    <variables><variable name='a' domain='D'/><variable name='b' domain='D'/></variables>
    <relations><relation name='R' arity='2' nbTuples='3' semantics='supports'> -1 1|1 -1|
      2 1 </relation><relation name='S' arity='1' nbTuples='0' semantics='conflicts'/></relations>
    <constraints><constraint name='c' scope='a b' reference='R'/><constraint scope='b a' reference='R'/>
    <constraint scope='a' reference='S'/></constraints></instance>";

#[test]
fn version_2_tables() {
    let model = read("i.xml", VERSION_2);
    assert_eq!(
        (solutions(&model), model.constraints[0].source.label()),
        (vec!["-1 1".into(), "1 -1".into()], "c".into())
    );
    assert!(Arc::ptr_eq(&model.constraints[0].relation, &model.constraints[1].relation));
    assert_refused("i.xml", &VERSION_2.replace("conflicts", "soft"), 5, "`soft` is not supported");
    assert_refused(
        "i.xml",
        &VERSION_2.replace("reference='S'", "reference='global:allDifferent'"),
        7,
        "not a table",
    );
    assert_refused("i.xml", &VERSION_2.replace("reference='S'", "reference='R'"), 7, "has arity 2");
}

#[test]
fn too_much_markup_is_refused_before_it_is_parsed() {
    assert_limit("a.xml", &format!("<instance>{}", "<".repeat(crate::limits::XML_ITEMS)));
    assert_limit("a.xml", &format!("<instance>{}", "<".repeat(15_000_000)));
}
