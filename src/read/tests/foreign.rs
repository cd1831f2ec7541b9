//! Other tools' files are refused by name, and honest tables are not.

use super::*;

const FOREIGN: [(&str, &str); 31] = [
    ("PICT", "1: 0, 1\n2: 0, 1\n"),
    ("PICT", "Frame: steel, carbon\nGears: 1, 3\n"),
    (
        "PICT",
        "# bikes\nFrame type:steel,carbon\nGears:1,3,7\n\nIF [Gears] = 1 THEN [Frame type] = \"steel\";\n",
    ),
    ("SMT-LIB", "; bikes\n(set-logic QF_LIA)\n(declare-const a Int)\n(check-sat)\n"),
    ("SMT-LIB", "(declare-fun a () Bool)(assert a)"),
    ("MiniZinc", "% bikes\ninclude \"table.mzn\";\nvar 1..3: a;\nsolve satisfy;\n"),
    ("MiniZinc", "var 1..3: a;\nconstraint a != 2;\nsolve satisfy;\n"),
    ("MiniZinc", "n = 3;\ncost = [1, 2, 3];\n"),
    ("OPB", "* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1;\n"),
    ("OPB", "* bikes\nmin: 2 x1 -1 ~x2 ;\n+1 x1 +1 x2 >= 1 ;\n"),
    ("LP", "\\ bikes\nMaximize\n obj: a + b\nSubject To\n c1: a + b <= 1\nEnd\n"),
    ("LP", "/* bikes */\nmax: 3a + 2b;\nc1: a + b <= 4;\n"),
    ("MPS", "NAME bikes\nROWS\n N  cost\nCOLUMNS\n    a  cost  1\nENDATA\n"),
    ("ASP", "{ a; b }.\n:- a, b.\n"),
    ("ASP", "% roads\nroad(1,2).\nroad(2,3).\n"),
    ("ASP", "a.\nb :- a.\n"),
    ("ASP", "asp 1 0 0\n1 0 1 1 0 0\n0\n"),
    ("AIGER", "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n"),
    ("BLIF", ".model and\n.inputs a b\n.outputs c\n.names a b c\n11 1\n.end\n"),
    ("YAML", "variables:\n  frame: [steel, carbon]\n  gears:\n    - 1\n"),
    ("YAML", "---\n- frame: steel\n  gears: 1\n"),
    ("YAML", "frame: steel\ngears: 1\n"),
    ("JSON list", "[\n[1,2],\n[2,1]\n]\n"),
    ("solver's answer", "c done\ns SATISFIABLE\nv 1 -2 0\n"),
    ("another tool", "language Essence 1.3\nfind a : bool\n"),
    ("another tool", "MARKOV\n2\n2 2\n1\n2 0 1\n"),
    ("another tool", "config BELL\n\tbool \"Bell\"\n\tdepends on BAR\n"),
    ("another tool", "bikes 2 2 1 9\n2 2\n2 0 1 0 1\n0 0 9\n"),
    ("another tool", "INPUT(a)\nOUTPUT(b)\nb = NOT(a)\n"),
    ("another tool", "[System]\nName: bikes\n[Parameter]\ngears(int): 1\n"),
    ("another tool", "module both(a, b, c);\n  input a, b;\n  assign c = a & b;\nendmodule\n"),
];

#[test]
fn other_tools_files_are_refused_under_any_name() {
    for (format, content) in FOREIGN {
        for name in ["f", "f.txt", "f.csv", "f.tsv", "f.model"] {
            let error = refusal(name, content);
            assert!(
                error.kind() == ErrorKind::Input && error.to_string().contains(format),
                "{error}\n{content}"
            );
        }
        let folder = Folder::with(&[("f.csv", content), ("m.toml", "[[constraints]]\nallowed = 'f.csv'")]);
        assert!(folder.read(&["m.toml"]).unwrap_err().to_string().contains(format), "{content}");
    }
    assert!(refusal("f.cnf", FOREIGN[0].1).to_string().contains("PICT"));
    assert!(refusal("f.smt2", "(push 1)\n(pop 1)\n").to_string().contains("SMT-LIB"));
    assert!(refusal("f", "BZh91AY&SY and more").to_string().contains("bzip2"));
    assert_warns(&read("f", "to do today\nbuy a new bell\noil the chain\n"), "no format that gacc knows");
}

#[test]
fn our_own_formats_are_read_under_a_table_s_name() {
    let options = ReadOptions { length: Some(1), ..Default::default() };
    for (content, wanted) in [
        ("p cnf 1 1\n1 0\n", "1: 0 1"),
        ("var 1..3: a :: output_var;\nconstraint int_ne(a,2);\nsolve satisfy;\n", "a: 1 2 3"),
        ("[variables]\nx = [4]\n", "x: 4"),
        ("features\n    Bike\n", "Bike: 0 1"),
        ("/* a\nbike */\nnamespace Shop\n\nfeatures // all\n  Bike {abstract}\n", "Bike: 0 1"),
        ("{\"variables\":\n{\"x\": [4]}}", "x: 4"),
        ("digraph {\n__start0 -> a\na -> a [label=b]\n}", "x[0]: b"),
        ("<instance>\n<variables><var id='v'>2</var></variables>\n</instance>", "v: 2"),
    ] {
        assert_eq!(domains(&read_with("f.csv", content, &options)), wanted);
    }
}

#[test]
fn honest_tables_are_read() {
    let one_column = [
        "features\nbell\noptional\n",
        "features\n  10\n   5\n",
        "namespace\nstd\nfeatures\n",
        "max\n1\n2\n",
        "constraint\nsoft\nhard\n",
        "var\nx\ny\n",
        "NAME\nROWS\nCOLUMNS\n",
        "SAT\n1200\n1400\n",
        "extension\n.i\n.o\n",
        "Colour:\nred\nblue\n",
        "No.\n1\n2\n",
        "time\n10:30\n11:00\n",
        "weight(kg)\n3\n4\n",
        "paint colour;\nlight blue;\ndark red;\n",
        "screen size\n>= 5\n< 5\n",
        "c\n1\n0\n",
        "\"x = 1\"\nx = 2\nx = 3\n",
    ];
    let two_columns = [
        "Rev = 3;\na;b\n1;2\n2;1\n",
        "Prices in kronor.\n\nitem,price\nbell,10:-\nlamp,misc.\n",
        "min,max\n1,2\n3,4\n",
        "p:a,p:b\nx:1,y:1\nx:2,y:2\n",
        "f(x),g(x)\n1,2\n2,1\n",
        "var;int\n1;2\n2;1\n",
    ];
    for content in one_column.iter().chain(&two_columns) {
        for name in ["t", "t.txt", "t.csv"] {
            assert_eq!(solutions(&read(name, content)).len(), 2, "{content}");
        }
    }
    for content in ["rule\na = 1\nb = f(a)\n", "<size>\n<a>\n<b>\n", "{set}\n{a}\n{b}\n"] {
        assert_eq!(solutions(&read("t.csv", content)).len(), 2, "{content}");
    }
    assert_eq!(solutions(&read("t.lp", "a,b\n1,2\n")), ["1 2"]);
    assert_eq!(solutions(&read("t.blif", "colour\nred\n")), ["red"]);
}

#[test]
fn flatzinc_as_json_is_named() {
    let text = r#"{"variables": {}, "constraints": [], "solve": {"method": "satisfy"}, "version": "1.0"}"#;
    for name in ["m.fzn.json", "m.json", "m.fzn", "m"] {
        assert!(refusal(name, text).to_string().contains("FlatZinc in its JSON form"), "{name}");
    }
    assert_eq!(domains(&read("m", r#"{"variables": {"solve": [1], "method": [2]}}"#)), "solve: 1; method: 2");
}

#[test]
fn a_character_that_passes_for_another_is_named() {
    for (name, text, wanted) in [
        ("m.toml", "[variables]\nx =\u{a0}'1..3'", "no-break space (U+00A0)"),
        ("m.toml", "[variables]\n\u{a0}\u{a0}x = '1..3'", "no-break space"),
        ("m.toml", "[variables]\nx = '1..3'\u{2009}", "typeset space"),
        ("m.toml", "[variables]\nx\u{200b} = [1]", "zero-width space"),
        ("m.toml", "[variables]\nx = “1..3”", "typeset quote"),
        ("m.toml", "variables.x = '1..3'\nconstraints = [{ expr = 'x – 1 < 2' }]", "typeset dash"),
        ("m.json", "{\n\u{a0}\"variables\": {}}", "no-break space"),
        ("m.json", "{\n\"variables\":\u{a0}{}}", "no-break space"),
        ("f.cnf", "p cnf 2 1\n1\u{a0}2 0", "no-break space"),
        ("m.toml", "[variables]\nx = '−1..3'", "typeset dash"),
        ("f.pla", ".i 2\n.o 1 #\n1– 1", "typeset dash"),
    ] {
        assert_refused(name, text, text.lines().count() as u32, wanted);
    }
}
