//! Tables of hundreds of rows as propagators, and the search that `solve` runs on them.

use crate::{
    corpus,
    support::{
        self, Rng, for_seeds,
        program::Folder,
        random,
        reference::{Case, Constraint, Domains, listed, to_json, tuples, values},
    },
};
use gacc::{Encoding, Search, Session, SolveOptions, Value};
use std::{collections::HashSet, rc::Rc};

/// Tables of arity 5 on 6 variables of 5 values. Each allows about a sixth of its tuples.
fn case(rng: &mut Rng, tables: usize) -> Case {
    let domains: Domains = vec![(0..5).map(Value::Int).collect(); 6];
    let mut table = |_| {
        // Seeded apart, so that a failure has few draws to shrink.
        let mut table_rng = fastrand::Rng::with_seed(rng.u64(..));
        let rows: Vec<Vec<Value>> =
            tuples(&domains[..5]).into_iter().filter(|_| table_rng.u8(..11) < 2).collect();
        let numbers = |row: &Vec<Value>| Vec::from_iter(row.iter().map(to_json));
        let keys = serde_json::json!({ "allowed": Vec::from_iter(rows.iter().map(numbers)) });
        let (rows, mut scope) = (HashSet::<Vec<Value>>::from_iter(rows), Vec::from_iter(0..6));
        table_rng.shuffle(&mut scope);
        Constraint { scope: scope[..5].to_vec(), keys, allows: Rc::new(move |tuple| rows.contains(tuple)) }
    };
    Case { constraints: (0..tables).map(&mut table).collect(), domains }
}

#[test]
fn kept_tables_propagate_and_solve_as_brute_force_does() {
    let (mut options, mut verdicts) = (support::options(None), HashSet::new());
    options.keep_large_tables = true;
    for_seeds(12, |rng| {
        let tables = rng.usize(4..=7);
        let case = case(rng, tables);
        let bundle = support::compile(&case.model(), &options);
        assert!(bundle.relations().iter().any(|relation| relation.encoding == Encoding::Str));
        let mut session = Session::new(&bundle);
        let root = session.checkpoint();
        for _ in 0..3 {
            let choices = random::choices(rng, &bundle, 6);
            let start = case.after(&choices);
            _ = session.roll_back(root);
            _ = choices.iter().try_for_each(|&choice| session.choose(choice));
            assert_eq!(support::domains(&bundle, &session), case.gac(&start));

            let mut solutions = case.solutions(&start);
            solutions.sort();
            let found = gacc::solve(&bundle, &choices, &SolveOptions::default()).unwrap().solution;
            verdicts.insert(found.is_some());
            assert!(found.map_or(solutions.is_empty(), |found| solutions.contains(&values(&found))));
            assert_eq!(listed(&bundle, &choices, Search::Auto), solutions);
        }
    });
    assert_eq!(verdicts.len(), 2);
}

#[test]
#[ignore = "needs the corpus"]
#[cfg(target_os = "linux")]
fn the_large_tables_of_the_corpus_are_solved_in_a_gigabyte() {
    // The verdicts are ACE's.
    for (file, status) in
        [("cliffs/bdd-15-21-2-2713-79-01.xml.xz", 1), ("xcsp3/Crossword-lex-vg-5-6.xml.lzma", 0)]
    {
        let folder = Folder::with(&[]);
        let script = "ulimit -v 1000000 && exec \"$0\" solve \"$1\" --jobs 1";
        let mut command = std::process::Command::new("sh");
        command
            .args(["-c", script, env!("CARGO_BIN_EXE_gacc"), &corpus::path(file)])
            .current_dir(folder.path());
        support::program::Run::of(&mut command).exits(status);
    }
}
