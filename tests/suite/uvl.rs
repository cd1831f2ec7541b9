//! Feature models in UVL, against their meaning on each configuration.

use crate::support::{self, Rng, for_seeds, program::Folder, reference::listed};
use gacc::{Search, Value};
use serde_json::json;

type Test = Box<dyn Fn(&[bool]) -> bool>;

#[derive(Default)]
struct Drawn {
    text: String,
    weights: Vec<i64>,
    tests: Vec<Test>,
}

fn name(feature: usize) -> String {
    if feature % 3 == 1 { format!("\"part {feature}\"") } else { format!("F{feature}") }
}

impl Drawn {
    fn feature(&mut self, rng: &mut Rng, depth: usize) -> usize {
        let (feature, margin) = (self.weights.len(), "\t".repeat(depth));
        self.weights.push(rng.i64(-3..10));
        self.text += &format!(
            "{margin}{} {{abstract, note 'a, b', weight {}}} // a comment\n",
            name(feature),
            self.weights[feature]
        );
        for _ in 0..if self.weights.len() < 7 { rng.usize(..3) } else { 0 } {
            let (size, low) = (rng.usize(1..4), rng.usize(..3));
            let (keyword, allowed) = match rng.u8(..7) {
                0 => ("optional".into(), 0..=size),
                1 => ("mandatory".into(), size..=size),
                2 => ("or".into(), 1..=size),
                3 => ("alternative".into(), 1..=1),
                4 => (format!("[{low}]"), low..=low),
                5 => (format!("[{low}..*]"), low..=size),
                _ => (format!("[{low}..2]"), low..=2),
            };
            self.text += &format!("{margin}\t{keyword}\n");
            let members = Vec::from_iter((0..size).map(|_| self.feature(rng, depth + 2)));
            self.tests.push(Box::new(move |chosen| {
                let count = members.iter().filter(|&&member| chosen[member]).count();
                if chosen[feature] { allowed.contains(&count) } else { count == 0 }
            }));
        }
        feature
    }

    /// A formula with only the brackets that it needs beside an operator of that tightness.
    fn formula(&self, rng: &mut Rng, depth: usize, beside: u8) -> (String, Test) {
        let (feature, bound, weights) =
            (rng.usize(..self.weights.len()), rng.i64(0..15), self.weights.clone());
        match rng.u8(..if depth == 0 { 4 } else { 9 }) {
            0 | 1 => (name(feature), Box::new(move |chosen| chosen[feature])),
            2 => (
                format!("sum(weight) <= {bound}"),
                Box::new(move |chosen| {
                    weights
                        .iter()
                        .zip(chosen)
                        .filter(|&(_, is_chosen)| *is_chosen)
                        .map(|(weight, _)| weight)
                        .sum::<i64>()
                        <= bound
                }),
            ),
            3 => (
                format!("2 * {}.weight - 1 > {bound}", name(feature)),
                Box::new(move |chosen| 2 * weights[feature] * i64::from(chosen[feature]) - 1 > bound),
            ),
            4 => {
                let (text, test) = self.formula(rng, depth - 1, 9);
                (format!("!{text}"), Box::new(move |chosen| !test(chosen)))
            }
            tightness => {
                let (left, right) =
                    (self.formula(rng, depth - 1, tightness), self.formula(rng, depth - 1, tightness + 1));
                let (sign, join): (_, fn(bool, bool) -> bool) = match tightness {
                    5 => ("<=>", |a, b| a == b),
                    6 => ("=>", |a, b| !a || b),
                    7 => ("|", |a, b| a || b),
                    _ => ("&", |a, b| a && b),
                };
                let text = format!("{} {sign} {}", left.0, right.0);
                (
                    if tightness < beside { format!("({text})") } else { text },
                    Box::new(move |chosen| join(left.1(chosen), right.1(chosen))),
                )
            }
        }
    }
}

#[test]
fn the_solutions_are_the_valid_configurations() {
    for_seeds(200, |rng| {
        let mut drawn = Drawn { text: "namespace Shop\n\nfeatures\n".into(), ..Drawn::default() };
        drawn.feature(rng, 1);
        drawn.text += "\nconstraints\n";
        for _ in 0..rng.usize(..3) {
            let (text, test) = drawn.formula(rng, 3, 0);
            drawn.text += &format!("\t{text}\n");
            drawn.tests.push(test);
        }
        let features = drawn.weights.len();
        if features > 14 {
            return;
        }
        let all = (0..1u32 << features)
            .map(|row| Vec::from_iter((0..features).rev().map(|bit| row >> bit & 1 == 1)));
        let valid = all.filter(|chosen| chosen[0] && drawn.tests.iter().all(|test| test(chosen)));
        let valid =
            Vec::from_iter(valid.map(|chosen| {
                Vec::from_iter(chosen.into_iter().map(|is_chosen| Value::Int(is_chosen.into())))
            }));
        let bundle = support::compile(&support::parse("shop.uvl", &drawn.text), &Default::default());
        assert_eq!(listed(&bundle, &[], Search::Learning), valid, "{}", drawn.text);
    });
}

#[test]
fn imports_join_the_tree_under_their_alias() {
    let wheel = "features\n  Wheel {price 5}\n    alternative\n      Spoked\n      Disc {price 20}\n    optional\n      Light\nconstraints\n  Light => Spoked";
    let bike = "include\n  Boolean.*\n  Arithmetic.aggregate-function\nimports\n  parts.wheel as front\n  parts.wheel as rear\n\
        features\n  Bike {constraint !front.Disc}\n    mandatory\n      front.Wheel\n    optional\n      rear.Wheel\n\
        constraints\n  (sum(rear.Wheel, price)\n < 25) | /* or */ front.Light";
    let folder = Folder::with(&[
        ("bike.uvl", bike),
        ("loop.uvl", "imports\n loop as again\nfeatures\n A\n  or\n   again.A"),
    ]);
    std::fs::create_dir(folder.path().join("parts")).unwrap();
    folder.write("parts/wheel.uvl", wheel);
    // With the front light, the rear wheel is absent or any of three. Without it, no disc.
    assert_eq!(folder.gacc("solve bike.uvl --count --json").exits(0).json()["solutions"], "7");
    let why =
        folder.gacc("propagate bike.uvl rear.Disc=1 --why rear.Light=1 --conjoin off --json").exits(0).json();
    assert_eq!(
        why["because"]["constraints"],
        json!(["alternative group of rear.Wheel (wheel.uvl:3)", "wheel.uvl:9"])
    );
    folder.gacc("compile bike.uvl -o parts/wheel.uvl").exits(2);
    folder.gacc("inspect loop.uvl").fails(2, &["circle"]);
    folder.write("idle.uvl", "imports\n parts.wheel as spare\nfeatures\n A");
    assert!(folder.gacc("inspect idle.uvl").exits(0).stderr.contains("`spare`, so that import is not read"));
}

#[test]
fn what_is_left_out_or_wrong_is_refused_by_name_and_line() {
    let deep = format!("B\nconstraints\n {}A", "!".repeat(100_000));
    for (rest, line, words) in [
        ("Integer Size", 4, "type `Integer`"),
        ("B cardinality [1..3]", 4, "feature cardinalities"),
        ("B {w 1}\nconstraints\n avg(w) < 2", 6, "`avg`"),
        ("B {w 1}\nconstraints\n B.w / 2 < 2", 6, "division"),
        ("B {w 1.5}\nconstraints\n sum(w) < 2", 6, "integers"),
        ("B {w 'x'}\nconstraints\n B.w == 'x'", 6, "strings"),
        ("Bell\nconstraints\n Bel | A", 6, "`Bell`"),
        ("B\nconstraints\n sum(w) < 2", 6, "attribute `w`"),
        ("B\nconstraints\n (A | B", 6, "not closed"),
        ("B\nconstraints\n A B", 6, "end of the line"),
        ("B\n    C", 5, "expected a group"),
        ("B\n    or", 5, "no features"),
        ("A", 4, "twice"),
        ("B {w 3, w 1}", 4, "`w` is given twice"),
        ("B\n C", 5, "second root"),
        ("sub.B", 4, "nothing is imported"),
        (&deep, 6, "nesting"),
    ] {
        let text = format!("features\n A\n  optional\n   {rest}");
        let error = gacc::Model::parse("m.uvl", text.as_bytes(), &Default::default()).unwrap_err();
        assert!(error.to_string().contains(words) && error.line() == Some(line), "{error}");
    }
}

#[test]
fn a_constraint_without_features_holds_or_does_not() {
    for (constraint, solutions) in [("1 + 1 == 2", 2), ("true", 2), ("2 < 1", 0), ("true => false", 0)] {
        let model = support::parse(
            "m.uvl",
            &format!("features\n\tR\n\t\toptional\n\t\t\tA\nconstraints\n\t{constraint}\n"),
        );
        assert_eq!(support::count(&support::compile(&model, &Default::default())), solutions);
    }
}
