use super::*;
use crate::{CnfAs, read::dimacs::read_raw};

fn read_as(cnf_as: CnfAs, content: &str) -> Model {
    read_with("f.cnf", content, &ReadOptions { cnf_as, ..Default::default() })
}

#[test]
fn clauses_keep_their_lines() {
    let model = read("f.cnf", "c p cnf 9 9\np cnf 3 3\n1 -2\n 0 2 3 0\n\n-3 -3 1 0\n%\n0\n");
    assert_eq!(model.constraints.iter().map(|clause| clause.source.line).collect::<Vec<_>>(), [3, 4, 6]);
    assert_eq!(solutions(&model), ["1 0 1", "1 1 0", "1 1 1"]);
    assert!(model.warnings().is_empty());
    assert!(solutions(&read("f.cnf", "p cnf 0 1\n0\n")).is_empty());
    assert_eq!(solutions(&read("f.cnf", "p cnf 1 1\n-1")), ["0"]);
}

#[test]
fn a_projection_makes_one_relation() {
    for line in ["c p show 3 1 0", "c ind 3 0\nc ind 1 3 0", "c i 3 1 0"] {
        let content =
            format!("c 3 : out\nc 3 : a AND b\nc i think so\n{line}\np cnf 3 3\n-3 1 0\n-3 2 0\n3 -1 -2 0\n");
        let model = read("f.cnf", &content);
        assert_eq!(
            (domains(&model), model.constraints[0].source.label()),
            ("out: 0 1; 1: 0 1".into(), "f".into())
        );
        assert_eq!(solutions(&model), ["0 0", "0 1", "1 1"]);
        assert_eq!(solutions(&read_as(CnfAs::Clauses, &content)).len(), 4);
    }
    let whole = ReadOptions { whole_formula: true, ..Default::default() };
    let model = read_with("f.cnf", "p cnf 2 2\n1 0\n-2 0\n", &whole);
    assert_eq!((model.constraints.len(), solutions(&model)), (1, vec!["1 0".into()]));
}

#[test]
fn names_never_merge_variables() {
    let model =
        read("f.cnf", "c 1 fast disk\nc 2 fast disk\nc 3 4\nc 4 -1 0\nc 5$ aux\nc 99 bottles\np cnf 5 0\n");
    assert_eq!(model.variables.keys().collect::<Vec<_>>(), ["fast disk", "2", "3", "4", "aux"]);
    assert_warns(&model, "another variable is named `fast disk`");
}

#[test]
fn an_export_reads_back() {
    let export = "c map -1 \"sun roof\" 0\nc map 2 \"a\\n\" \"red\"\nc p show 1 2 0\np cnf 3 1\n1 -3 0\n";
    let folder = Folder::with(&[("e.cnf", export)]);
    let raw = read_raw(&folder.path("e.cnf")).unwrap();
    let map: Vec<_> = raw
        .map
        .iter()
        .map(|(literal, name, value)| (literal.to_dimacs(), &name[..], value.clone()))
        .collect();
    assert_eq!(map, [(-1, "sun roof", Value::Int(0)), (2, "a\n", "red".into())]);
    assert_eq!(
        (raw.variables, raw.visible, format!("{:?}", raw.clauses.get(0))),
        (3, Some(vec![0, 1]), "[1, -3]".into())
    );
    assert_eq!(solutions(&folder.read(&["e.cnf"]).unwrap()).len(), 4);
}

#[test]
fn mistakes_are_located() {
    assert_refused("f.cnf", "1 2 0\n", 1, "expected the header");
    assert_refused("f.cnf", "p wcnf 2 1 9\n", 1, "not the header of a CNF");
    assert_refused("f.cnf", "p cnf 2 1\nx1 2 0\n", 2, "expected a literal");
    assert_refused("f.cnf", "p cnf 2 3\n1 0\n1 2", 3, "cut short");
    assert_refused("f.cnf", "c ind 3 0\np cnf 2 0\n", 1, "no variable 3");
    assert_refused("f.cnf", "p cnf 2 2\n1 0\n%\n2 0\n", 4, "goes on");
    assert_limit("f.cnf", "p cnf 4000000000 0\n");
    assert_limit("f.cnf", "p cnf 1 1\n-9223372036854775808 0\n");
    assert_warns(&read("f.cnf", "p cnf 1 1\n2 0\n1 0\n"), "2 variables and 2 clauses");
}

#[test]
fn dialects_are_refused_by_name() {
    for name in ["f.cnf", "f.csv", "f"] {
        for (content, line, wanted) in [
            ("p cnf 2 1\nx 1 -2 0\n", 2, "XOR"),
            ("p cnf 2 1\n1 2 <= 1\n", 2, "cardinality"),
            ("p cnf+ 2 1\n1 2 <= 1\n", 1, "cardinality"),
            ("p knf 2 1\nk 1 1 2 0\n", 1, "cardinality"),
            ("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", 2, "QDIMACS"),
            ("p wcnf 2 1 9\n9 1 2 0\n", 1, "MaxSAT"),
            ("c since 2022\nh 1 2 0\n3 -1 0\n", 2, "MaxSAT"),
            ("p edge 2 1\ne 1 2\n", 1, "graph"),
            ("1 -2 0\n2 0\n", 1, "expected the header"),
        ] {
            assert_refused(name, content, line, wanted);
        }
    }
}

#[test]
fn weights_and_an_open_last_clause_draw_a_warning() {
    for weights in ["c p weight 1 0.3 0\nc p weight -1 0.7 0", "w 1 0.3\nw 2 -1", "c weights 0.3 0.7 1 1"] {
        let model = read("f.cnf", &format!("p cnf 2 1\n{weights}\n1 2 0\n"));
        assert_warns(&model, "f.cnf:2: weights are ignored");
        assert_eq!(solutions(&model).len(), 3);
    }
    assert_warns(&read("f.cnf", "p cnf 2 2\n1 0\n1 2"), "f.cnf:3: the last clause does not end with 0");
    assert_eq!(domains(&read("f.cnf", "c 1 variables, 0 clauses\np cnf 1 0\n")), "1: 0 1");
}

#[test]
fn the_readings_have_readable_values() {
    let formula = "p cnf 3 3\n1 -2 0\n2 1 0\n-1 3 0\n";
    assert_eq!(read_as(CnfAs::NonBinary, formula).constraints.len(), 2);
    let literal = read_as(CnfAs::Literal, formula);
    assert_eq!((domains(&literal), literal.constraints.len()), ("c1: 1 -2; c2: 2 1; c3: -1 3".into(), 3));
    assert_eq!(solutions(&read_as(CnfAs::Dual, formula)), ["TF FT TT", "TT TT TT"]);
    let wide = format!("p cnf 70 1\n{} 0", spaced(&(1..=70).map(Value::Int).collect::<Vec<_>>()));
    let error =
        Model::parse("f.cnf", wide.as_bytes(), &ReadOptions { cnf_as: CnfAs::Dual, ..Default::default() })
            .unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Limit, Some(2)));
}

#[test]
fn every_reading_keeps_the_answer() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let clause = |_| {
            let length = if random.u8(..30) == 0 { 0 } else { random.usize(1..4) };
            (0..length).map(|_| random.i64(1..=3) * (2 * random.i64(0..2) - 1)).collect()
        };
        let clauses: Vec<Vec<i64>> = (0..4).map(clause).collect();
        let lines = clauses
            .iter()
            .map(|clause| clause.iter().map(|literal| format!("{literal} ")).collect::<String>() + "0\n");
        let content = format!("p cnf 3 4\n{}", lines.collect::<String>());
        let satisfies = |values: &[i64]| {
            let is_true =
                |literal: &i64| (values[literal.unsigned_abs() as usize - 1] == 1) == (*literal > 0);
            clauses.iter().all(|clause| clause.iter().any(is_true))
        };
        for reading in [CnfAs::Clauses, CnfAs::Relation, CnfAs::NonBinary] {
            assert_means(&read_as(reading, &content), &content, satisfies);
        }
        let count = (0..8).filter(|bits| satisfies(&[bits & 1, bits >> 1 & 1, bits >> 2])).count();
        let unused = (1..=3)
            .filter(|variable| clauses.iter().flatten().all(|literal| literal.abs() != *variable))
            .count();
        assert_eq!(solutions(&read_as(CnfAs::Dual, &content)).len() << unused, count, "{content}");
        assert_eq!(solutions(&read_as(CnfAs::Literal, &content)).is_empty(), count == 0, "{content}");
    }
}

#[test]
fn a_preprocessors_multiplier_draws_a_warning() {
    let with = |comment: &str| read("f.cnf", &format!("p cnf 2 1\n1 2 0\nc {comment}\n"));
    for comment in ["MUST MULTIPLY BY 8 0", "MUST MUTIPLY BY 2**3", "MUST SHIFT BY 1", "multiply by 3/4"] {
        assert_warns(&with(comment), "multiplier");
    }
    for comment in ["MUST MULTIPLY BY 1 0", "MUST MULTIPLY BY 2**0", "these gates multiply by 3"] {
        assert_eq!(with(comment).warnings(), [""; 0]);
    }
}

#[test]
fn wcnf_without_a_header_is_named_whatever_comes_first() {
    for (name, text) in
        [("f", "5 1 0\nh 1 2 0\n"), ("f.cnf", "9223372036854775808 -1 0\nh 1 0\n"), ("f.wcnf", "5 1 0\n")]
    {
        assert_refused(name, text, 1, "MaxSAT");
    }
}
