//! Prime implicates, and the minimal encoding.

use crate::{
    harness::{Bench, Skipped, corpus, expected, header, peer},
    row,
    workloads::tables,
};
use std::{
    fs::{self, File},
    hash::{DefaultHasher, Hash, Hasher},
    io::{BufRead, BufReader},
};

/// The number of clauses in a DIMACS file, and a hash of them that ignores all order.
fn digest(bench: &Bench, file: &str) -> (u64, u64) {
    let lines = BufReader::new(File::open(bench.path(file)).unwrap()).lines().map(Result::unwrap);
    lines.filter(|line| !line.starts_with(['c', 'p'])).fold((0, 0), |(count, sum), line| {
        let (mut literals, mut hasher) = (line.split_whitespace().collect::<Vec<_>>(), DefaultHasher::new());
        literals.sort_unstable();
        literals.hash(&mut hasher);
        (count + 1, hasher.finish().wrapping_add(sum))
    })
}

pub fn against_dense_qmc(bench: &Bench) -> Result<(), Skipped> {
    let program = peer("GACC_DENSEQMC")?;
    let aes = ["ddt_aes", "sbox_aes"].into_iter().filter_map(|name| {
        Some((name.into(), fs::read_to_string(corpus(&format!("relations/{name}.csv")).ok()?).ok()?))
    });
    header(
        "Table | Primes | DenseQMC | gacc, 1 thread | Ratio | 2 threads | Ratio | Memory: DenseQMC | gacc",
    );
    for (name, table) in
        (16..=20).map(|columns| (format!("random, {columns} columns"), tables::boolean(columns))).chain(aes)
    {
        let (names, rows) = table.split_once('\n').unwrap();
        bench.write("table.in", format!("c {}\n{}", names.split(',').count(), rows.replace(',', "")));
        bench.write("table.csv", &table);
        drop(table);
        let theirs = bench.best(&program, &["table.in", "theirs.cnf"]);
        // Both read a table and write DIMACS.
        let [one, two] = [1, 2].map(|jobs| {
            bench.gacc("export", "table.csv", &format!("--encoding primes -o ours.cnf --jobs {jobs}"))
        });
        let primes = digest(bench, "ours.cnf");
        assert_eq!(primes, digest(bench, "theirs.cnf"), "the primes differ on {name}");
        let memory = [theirs.megabytes, one.megabytes.max(two.megabytes)]
            .map(|megabytes| format!("{megabytes:.0} MB"));
        row!(
            name,
            primes.0,
            theirs.time(),
            one.time(),
            one.against(&theirs),
            two.time(),
            two.against(&theirs),
            memory[0],
            memory[1]
        );
    }
    Ok(())
}

pub fn against_primer(bench: &Bench) -> Result<(), Skipped> {
    header("Table | Primes | Primer | gacc | Ratio");
    for table in
        expected("relations")?.iter().filter(|table| (8..=12).contains(&table["variables"].parse().unwrap()))
    {
        let file = corpus(&format!("relations/{}", table["file"]))?;
        // Primer has two ways to propose clauses; it is given the quicker.
        let [sorted, unsorted] = ["sorted", "unsorted"]
            .map(|mode| bench.python("pysat.examples.primer", "primer.py", &[&file, mode]));
        let theirs = [sorted?, unsorted?].into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap();
        let ours = bench.gacc("compile", &file, "--encoding primes --engine sat --json");
        assert_eq!(ours.figure("clauses").to_string(), theirs.stdout.trim());
        row!(table["file"], ours.figure("clauses"), theirs.time(), ours.time(), ours.against(&theirs));
    }
    Ok(())
}

pub fn against_genpce(bench: &Bench) -> Result<(), Skipped> {
    let program = peer("GACC_GENPCE")?;
    header("Gadget | GenPCE | gacc | Ratio | Clauses: GenPCE | gacc");
    for gadget in expected("circuits")?.iter().filter(|gadget| !gadget["genpce_minimal"].is_empty()) {
        let file = corpus(&format!("circuits/{}", gadget["file"]))?;
        let theirs = bench.best(&program, &[&file, "-minimal"]);
        bench.write("theirs.cnf", &theirs.stdout);
        let ours = bench.gacc("compile", &file, "--encoding minimal --json");
        let solutions = |file| bench.gacc_once("solve", file, "--count --json").json()["solutions"].clone();
        assert_eq!(solutions("theirs.cnf"), solutions(&file));
        row!(
            gadget["file"],
            theirs.time(),
            ours.time(),
            ours.against(&theirs),
            digest(bench, "theirs.cnf").0,
            ours.figure("clauses")
        );
    }
    Ok(())
}
