//! Every global constraint, in every context, against its definition in `meanings`.
//!
//! Starting MiniZinc is what takes the time, so one model holds many cases. Its variable `row` picks an
//! assignment for each, and `holds[i]` must then be able to say what the definition says, and nothing else.

mod call;
mod meanings;
mod values;

use super::driver::{MiniZinc, with_solver};
use crate::support::program::Folder;
use call::{Call, ROWS};
use fastrand::Rng;
use meanings::{Global, NEWER, SHARED};
use std::{collections::BTreeSet, env};

const CASES_IN_A_MODEL: usize = 200;

/// `G` is the call, `H` its flag, `E` the truth in this row, and `A` that the arguments are this row's.
const CONTEXTS: [&str; 6] = [
    "A /\\ (H <-> G)",
    "A /\\ (H -> G) /\\ (E -> H)",
    "A /\\ (G \\/ not H) /\\ (E -> H)",
    "A /\\ (H \\/ not G) /\\ (H -> E)",
    "G /\\ (H -> A) /\\ (E -> H)",
    "not G /\\ (H \\/ A) /\\ (H -> E)",
];

struct Case {
    pattern: &'static str,
    call: Call,
    context: &'static str,
}

impl Case {
    /// One line of a model.
    fn text(&self, number: usize) -> String {
        let part = |letter| match letter {
            'G' => format!("({})", self.call.text),
            'H' => format!("holds[{number}]"),
            'E' => format!("{:?}[row]", self.call.truths),
            'A' => self.call.table(),
            _ => letter.to_string(),
        };
        let constraint = String::from_iter(self.context.chars().map(part));
        format!("{}constraint {constraint};\n", self.call.declarations()).replace('#', &format!("_{number}"))
    }

    fn fault(&self, what: &str) -> String {
        let what = what.lines().find(|line| line.contains("rror")).unwrap_or(what);
        format!("{} in `{}`: {what}\n    {}", self.pattern, self.context, self.text(1))
    }
}

/// A fault for each global that has one, or more if they had to be found by halving.
fn faults(minizinc: MiniZinc, folder: &Folder, cases: &[&Case]) -> Vec<String> {
    let count = cases.len();
    if count == 0 {
        return Vec::new();
    }
    let mut model = format!(
        "include \"globals.mzn\"; var 1..{ROWS}: row :: add_to_output; array [1..{count}] of var bool: holds :: add_to_output;\n"
    );
    model.extend(cases.iter().zip(1..).map(|(case, number)| case.text(number)));
    let without = |place: usize, what: &str| {
        let others =
            Vec::from_iter(cases.iter().copied().filter(|case| case.pattern != cases[place].pattern));
        [vec![cases[place].fault(what)], faults(minizinc, folder, &others)].concat()
    };
    let trouble = match minizinc.solve(folder, &model, "-O1", &format!("-p 1 -n {}", ROWS + 1)) {
        Ok(output) => {
            let mut rows = BTreeSet::new();
            for solution in output.split("----------").filter(|text| text.contains("row = ")) {
                let after = |start, end| solution.split_once(start).unwrap().1.split_once(end).unwrap().0;
                let row = after("row = ", ';').parse::<usize>().unwrap() - 1;
                let flags = after("[", ']').split(',').map(|flag| flag.trim() == "true");
                if let Some(place) =
                    cases.iter().zip(flags).position(|(case, flag)| case.call.truths[row] != flag)
                {
                    let call = &cases[place].call;
                    return without(place, &format!("not {} at {:?}", call.truths[row], call.rows[row]));
                }
                rows.insert(row);
            }
            if rows.len() == ROWS && output.ends_with("==========\n") {
                return Vec::new();
            }
            format!("only the rows {rows:?} have solutions")
        }
        Err(message) => message,
    };
    let line =
        trouble.rsplit_once("m.mzn:").and_then(|parts| parts.1.split('.').next()?.parse::<usize>().ok());
    match line {
        _ if count == 1 => vec![cases[0].fault(&trouble)],
        Some(line @ 2..) => without(line - 2, &trouble),
        _ => cases.chunks(count.div_ceil(2)).flat_map(|half| faults(minizinc, folder, half)).collect(),
    }
}

/// `GACC_SEED` draws other cases, and `GACC_GLOBAL` keeps to the calls that contain a word of its list.
fn check(minizinc: MiniZinc, globals: &[Global]) {
    let mut rng = Rng::with_seed(env::var("GACC_SEED").map_or(0, |seed| seed.parse().unwrap()));
    let wanted = env::var("GACC_GLOBAL").unwrap_or_default();
    let mut cases = Vec::new();
    for global in globals.iter().filter(|global| wanted.split(',').any(|word| global.0.contains(word))) {
        // A call at the top level must have a solution, or it would fail the whole model.
        let case = |context: &'static str| Case {
            pattern: global.0,
            call: Call::draw(global, context.starts_with('A'), &mut rng),
            context,
        };
        cases.extend(CONTEXTS.map(case));
    }
    let (folder, cases) = (with_solver(), Vec::from_iter(&cases));
    assert!(!cases.is_empty());
    minizinc.solve(&folder, "include \"globals.mzn\";", "-O1", "").expect("the library can be included");
    let models = cases.chunks(CASES_IN_A_MODEL);
    let faults = models.flat_map(|cases| faults(minizinc, &folder, cases));
    assert_eq!(faults.inspect(|fault| println!("{fault}")).count(), 0, "faults in {} cases", cases.len());
}

#[test]
#[ignore = "needs minizinc"]
fn globals_keep_their_meaning_in_every_context() {
    check(MiniZinc::Installed, SHARED);
}

#[test]
#[ignore = "needs a current minizinc"]
fn so_they_do_in_a_current_minizinc() {
    check(MiniZinc::Current, &[SHARED, NEWER].concat());
}
