use super::*;

fn words(content: &str, length: usize) -> Vec<String> {
    solutions(&read_with("a.dot", content, &ReadOptions { length: Some(length), ..Default::default() }))
}

#[test]
fn learnt_automata_are_read() {
    let even = r#"digraph "even" {
        s0 [label="s0", shape=doublecircle]; s1 [label=s1];
        s0 -> s1 [label="1"]; s1 -> s0 [label=1]; s0 -> s0 [label=0]; s1 -> s1 [label="0"];
        __start0 [label="" shape="none"]; __start0 -> s0 [label=""];
    }"#;
    assert_eq!(words(even, 3), ["0 0 0", "0 1 1", "1 0 1", "1 1 0"]);
    assert_eq!(words(even, 0), [""]);
}

#[test]
fn drawn_automata_are_read() {
    let drawn = r#"/* by hand */ digraph {
        rankdir = LR  // left to right
        { node [shape=doublecircle] "the end" }
        init [shape=point]
        init -> a; init -> b
        edge [label="say \"x\""]
        a:e -> b -> "the end"
        b -> b [color=red][label=-1]
    }"#;
    assert_eq!(words(drawn, 2), [r#"-1 say "x""#, r#"say "x" say "x""#]);
}

#[test]
fn mistakes_are_located() {
    assert_refused("a.dot", "digraph {\n__start0 -> a\na -> b\n}", 3, "no label");
    assert_refused("a.dot", "digraph {\na -> b [label=1]\n}", 1, "no start state");
    assert_refused("a.dot", "digraph {\na -> b [label=\"1]\n}", 2, "never closed");
    assert_refused("a.dot", "graph { a -- b }", 1, "expected `digraph`");
    assert_refused("a.dot", "digraph { __start0 -> a }\ndigraph {}", 2, "the end of the file");
    assert_limit("a.dot", &format!("digraph {}", "{".repeat(100_000)));
    let no_length = Model::parse("a.dot", b"digraph { __start0 -> a }", &ReadOptions::default());
    assert!(no_length.unwrap_err().to_string().contains("ReadOptions::length"));
}

#[test]
fn shape_and_peripheries_are_set_apart() {
    let accepted = |nodes: &str| {
        words(&format!("digraph {{ {nodes}; __start0 -> s; s -> a [label=a]; s -> b [label=b] }}"), 1)
    };
    assert_eq!(accepted("a [peripheries=2]; a [shape=circle]"), ["a"]);
    assert_eq!(accepted("node [peripheries=2]; a [shape=circle]; b [peripheries=1]"), ["a"]);
    assert_eq!(accepted("node [peripheries=2]; b; node [peripheries=1]"), ["b"]);
    assert_eq!(
        accepted("a [shape=doublecircle, style=filled]; i [style=invis, shape=circle]; i -> s"),
        ["a"]
    );
}

/// The words of one value, where `s` is the start and `f` accepts.
fn letters(statements: &str) -> Vec<String> {
    words(&format!("digraph {{ __start0 -> s; f [shape=doublecircle]; {statements} }}"), 1)
}

fn one_edge(label: &str) -> Model {
    let graph = format!("digraph {{ __start0 -> s; f [shape=doublecircle]; s -> f [label={label}] }}");
    read_with("a.dot", &graph, &ReadOptions { length: Some(1), ..Default::default() })
}

#[test]
fn subgraphs_and_lists_are_ends_of_edges() {
    assert_eq!(
        letters("s -> {t f} [label=a]; {t {s}} -> subgraph {f} [label=b]; t, s -> t, f [label=c]"),
        ["a", "b", "c"]
    );
    assert_eq!(letters("subgraph g { f } s -> subgraph g {} [label=a]"), ["a"]);
    assert_eq!(letters("subgraph h { subgraph g { f } } s -> subgraph g { t } [label=a]"), [""; 0]);
    assert_eq!(
        letters(
            "subgraph g { node [shape=DoubleCircle] } subgraph g { t } s -> t [label=a]; s -> u [label=b]"
        ),
        ["a"]
    );
    assert_eq!(letters("{ t } [shape=doublecircle]; s -> t [label=a]"), [""; 0]);
}

#[test]
fn keys_and_strict_name_an_earlier_edge() {
    assert_eq!(letters("s -> f [key=k, label=a]; s -> f [label=b]; s -> f [key=k, label=c]"), ["c", "b"]);
    let strict = "strict digraph { __start0 -> s; s [peripheries=2]; s -> s [label=a]; s -> s [label=b]; edge [label=c]; s -> s }";
    let model = read_with("a.dot", strict, &ReadOptions { length: Some(1), ..Default::default() });
    assert_eq!(solutions(&model), ["b"]);
    assert_warns(&model, "`strict`");
}

#[test]
fn short_forms_are_counted_before_they_are_written_out() {
    let nodes: String = (0..20_000).map(|node| format!("{node} ")).collect();
    assert_limit("a.dot", &format!("digraph {{ __start0 -> 0; {{{nodes}}} -> {{{nodes}}} [label=a] }}"));
    assert_limit("a.dot", &format!("digraph {{ __start0 -> 0; 0 -> {{{nodes}}} [label=\"[1-9000]\"] }}"));
    assert_limit("a.dot", "digraph { __start0 -> 0; 0 -> 0 [label=\"[0-4000000000]\"] }");
}

#[test]
fn labels_list_values() {
    for (label, values) in [
        (r#""a" + "b""#, &["ab"][..]),
        (r#""a, b,c""#, &["a", "b", "c"]),
        (r#""a\nb\l""#, &["a", "b"]),
        (r#""&alpha;,&#98;,&#x63;""#, &["α", "b", "c"]),
        ("<<b>a</b><br/>b>", &["a", "b"]),
        ("<a <b>[<i>#2</i>]</b>>", &["a"]),
        ("<1 | 2>", &["1", "2"]),
        (r#"" ,(,),,,a""#, &[" ", "(", ")", ",", "a"]),
        (r#""[1-3],[x-z]""#, &["1", "2", "3", "x", "y", "z"]),
        (r#""[(-*],[<9>-<11>]""#, &["(", ")", "*", "<9>", "<10>", "<11>"]),
        (r#""1,2...", tooltip="1,22,3""#, &["1", "3", "22"]),
        (r#""", xlabel=a"#, &["a"]),
        (r#"" a,ε", verbatim=true"#, &[" a,ε"]),
    ] {
        let model = one_edge(label);
        assert_eq!(solutions(&model), values, "{label}");
        assert_eq!(model.warnings(), [""; 0], "{label}");
    }
}

#[test]
fn doubtful_labels_draw_a_warning() {
    for label in [r#""!p""#, r#""p & q""#, r#""p | q""#, r#""not p""#, r#""x<3""#, "<p &amp; q>", "<p | q>"] {
        assert_warns(&one_edge(label), "formula");
    }
    assert_warns(&one_edge("p]; f -> f [label=true"), "formula");
    assert!(one_edge("false]; f -> f [label=true").warnings().is_empty());
    assert_warns(&one_edge(r#""f(a,b)""#), "`f(a,b)` is taken as one value");
}

#[test]
fn every_spelling_of_epsilon_is_an_empty_move() {
    for label in
        ["ε", "ɛ", "ϵ", "λ", "eps", "Epsilon", "<eps>", "&epsilon;", "&#949;", r"\lambda", r"$\\varepsilon$"]
    {
        assert_eq!(letters(&format!("s -> t [label=\"{label}\"]; t -> f [label=a]")), ["a"], "{label}");
    }
}

#[test]
fn a_declared_name_is_that_value() {
    let graph = r#"digraph { __start0 -> s; f [peripheries=2]; s -> f [label="a" + ",b"]; s -> f [label=eps]; s -> f [label="R&D"] }"#;
    let variables = "[variables]\nx = { values = ['a', 'b', 'a,b', 'eps', 'R&D'], shape = [1] }\n";
    let posted = format!("{variables}[[constraints]]\nscope = 'x[]'\nautomaton = 'a.dot'");
    let folder = Folder::with(&[("a.dot", graph), ("variables.toml", variables), ("posted.toml", &posted)]);
    let options = ReadOptions { length: Some(1), ..Default::default() };
    let beside = Model::read(&[folder.path("a.dot"), folder.path("variables.toml")], &options);
    for model in [beside.unwrap(), folder.read(&["posted.toml"]).unwrap()] {
        assert_eq!(solutions(&model), ["a,b", "eps", "R&D"]);
        assert!(model.warnings().is_empty());
    }
}

#[test]
fn the_clearest_start_marker_wins() {
    let starts = |marks: &str| {
        let graph = format!("digraph {{ f [peripheries=2]; a -> f [label=a]; b -> f [label=b]; {marks} }}");
        let model = read_with("a.dot", &graph, &ReadOptions { length: Some(1), ..Default::default() });
        (solutions(&model).concat(), model.warnings().len())
    };
    for (marks, wanted, warnings) in [
        ("__start0 -> a; __start1 -> b", "ab", 0),
        ("__start0 -> a; n [shape=plaintext]; n -> b; f -> n", "a", 0),
        ("__start0 -> a; n [style=invis]; n -> b [style=invis]; a -> b [style=invis]", "a", 0),
        ("__start0 -> a; n [shape=point]; n -> b", "a", 1),
        ("i [shape=point]; i -> a [label=start]; n [shape=none]; n -> b [style=dashed]", "a", 0),
        ("node [shape=None, label=\"\"]; i0 -> a; i1 -> b", "ab", 0),
        ("b [is_start=True]", "b", 0),
        ("start -> b", "b", 0),
        ("node [shape=point]; i -> a; u -> b [label=a]", "a", 1),
        ("__start0 -> a; b -> __started [label=a]; __started -> b [label=a]", "a", 0),
    ] {
        assert_eq!(starts(marks), (wanted.into(), warnings), "{marks}");
    }
    assert_eq!(
        words("digraph { node [shape=plain]; i -> a; a -> b [label=1]; b [peripheries=2] }", 1),
        ["1"]
    );
    assert_refused(
        "a.dot",
        "digraph { __start0 -> a; p [shape=point]; a -> p [label=1]\np -> a }",
        2,
        "no label",
    );
}

#[test]
fn empty_moves_keep_the_language() {
    let mut rng = fastrand::Rng::with_seed(11);
    for _ in 0..300 {
        let (states, length) = (rng.usize(1..8), rng.usize(0..4));
        // The label 2 is the empty move.
        let edges: Vec<_> = (0..rng.usize(..14))
            .map(|_| (rng.usize(..states), rng.i64(0..4).min(2), rng.usize(..states)))
            .collect();
        let accepting = rng.usize(..states);
        let edge = |&(from, label, to): &(usize, i64, usize)| {
            format!("{from} -> {to} [label={}]\n", ["0", "1", "ε"][label as usize])
        };
        let drawn: String = edges.iter().map(edge).collect();
        let graph = format!(
            "digraph {{ __start0 -> 0; {accepting} [peripheries=2]; u -> u [label=\"0,1\"]\n{drawn} }}"
        );
        let model = read_with("a.dot", &graph, &ReadOptions { length: Some(length), ..Default::default() });
        assert_means(&model, &graph, |word| {
            // Pairs of a state and the number of values read.
            let mut reached = std::collections::BTreeSet::from([(0, 0)]);
            for _ in 0..states * (length + 1) {
                for (state, read) in reached.clone() {
                    for &(_, label, to) in edges.iter().filter(|edge| edge.0 == state) {
                        reached.extend((label == 2).then_some((to, read)));
                        reached.extend((word.get(read) == Some(&label)).then_some((to, read + 1)));
                    }
                }
            }
            reached.contains(&(accepting, length))
        });
    }
}
