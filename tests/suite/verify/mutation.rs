//! Drop, weaken or flip a clause of a random encoding: the verdict must equal brute force's.

use crate::support::{
    self, Rng,
    dimacs::Dimacs,
    for_seeds,
    program::Folder,
    random,
    reference::{Case, Domains, supported, to_json, tuples},
};
use gacc::{DomainEncoding, Encoding, Model, Status, UserCnf, Value, VerifyMethod, VerifyOptions};
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};

/// For each Boolean, 1, -1 or 0 after unit propagation.
fn propagate(cnf: &Dimacs, units: &[i32]) -> Option<Vec<i32>> {
    let (mut signs, mut changed) = (vec![0; cnf.booleans + 1], true);
    while std::mem::take(&mut changed) {
        for clause in units.chunks(1).chain(cnf.clauses.iter().map(Vec::as_slice)) {
            let mut open = clause.iter().filter(|at| signs[at.unsigned_abs() as usize] != -at.signum());
            let first = *open.next()?;
            if open.all(|&other| other == first) && signs[first.unsigned_abs() as usize] == 0 {
                (signs[first.unsigned_abs() as usize], changed) = (first.signum(), true);
            }
        }
    }
    Some(signs)
}

fn satisfiable(cnf: &Dimacs, units: &[i32]) -> bool {
    let Some(signs) = propagate(cnf, units) else { return false };
    let sign = |literal: &i32| signs[literal.unsigned_abs() as usize] * literal.signum();
    let open = cnf.clauses.iter().find(|clause| clause.iter().all(|literal| sign(literal) <= 0));
    open.is_none_or(|clause| {
        let branch = *clause.iter().find(|literal| sign(literal) == 0).unwrap();
        [branch, -branch].iter().any(|&literal| satisfiable(cnf, &[units, &[literal]].concat()))
    })
}

/// A CNF beside the solutions that it should have.
struct Trial {
    cnf: Dimacs,
    solutions: Vec<Vec<Value>>,
}

impl Trial {
    /// Every set of choices that leaves each variable a value.
    fn choice_sets(&self) -> Vec<Vec<i32>> {
        self.cnf.map.iter().fold(vec![vec![]], |sets, values| {
            let removals = (0..(1 << values.len()) - 1).map(|removed: usize| {
                let removed = values.iter().enumerate().filter(|(index, _)| removed >> index & 1 == 1);
                removed.map(|(_, (_, literal))| -literal).collect()
            });
            let assignments = values.iter().filter(|_| values.len() > 2).map(|(_, literal)| vec![*literal]);
            let options: Vec<Vec<i32>> = removals.chain(assignments).collect();
            sets.iter()
                .flat_map(|set| options.iter().map(move |option| [&set[..], option].concat()))
                .collect()
        })
    }

    /// The domains after GAC on the source.
    fn gac(&self, choices: &[i32]) -> Option<Domains> {
        let fits = |(value, values): (&Value, &Vec<(Value, i32)>)| {
            values
                .iter()
                .all(|(other, literal)| !choices.contains(&if other == value { -literal } else { *literal }))
        };
        let left = self.solutions.iter().filter(|tuple| tuple.iter().zip(&self.cnf.map).all(fits));
        let all = self.cnf.map.iter().map(|values| values.iter().map(|(value, _)| value.clone()).collect());
        supported(&all.collect::<Domains>(), &left.cloned().collect::<Vec<_>>())
    }

    fn shows(&self, status: Status, choices: &[i32]) -> bool {
        if status == Status::Wrong {
            return self.gac(choices).is_some() != satisfiable(&self.cnf, choices);
        }
        let left = propagate(&self.cnf, choices).map(|signs| {
            let live =
                |(_, literal): &&(Value, i32)| signs[literal.unsigned_abs() as usize] != -literal.signum();
            let values =
                |values: &Vec<(Value, i32)>| values.iter().filter(live).map(|(at, _)| at.clone()).collect();
            self.cnf.map.iter().map(values).collect()
        });
        left != self.gac(choices)
    }

    /// The status, and the fewest choices that show it.
    fn brute_force(&self) -> (Status, Option<usize>) {
        let mut sets = self.choice_sets();
        sets.sort_by_key(Vec::len);
        let fewest = |status| Some((status, Some(sets.iter().find(|set| self.shows(status, set))?.len())));
        fewest(Status::Wrong).or_else(|| fewest(Status::Weak)).unwrap_or((Status::Proved, None))
    }

    fn literal(&self, choice: &str) -> i32 {
        let (name, value) = choice.split_once('=').unwrap();
        let values = &self.cnf.map[name.trim_matches(['v', '!']).parse::<usize>().unwrap()];
        let literal = values.iter().find(|(listed, _)| listed.to_string() == value).unwrap().1;
        if name.ends_with('!') { -literal } else { literal }
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for (variable, values) in self.cnf.map.iter().enumerate() {
            text.extend(
                values.iter().map(|(value, at)| format!("c map {at} \"v{variable}\" {}\n", to_json(value))),
            );
        }
        text += &format!("p cnf {} {}\n", self.cnf.booleans, self.cnf.clauses.len());
        let line = |clause: &Vec<i32>| clause.iter().map(|at| format!("{at} ")).collect::<String>() + "0\n";
        text + &self.cnf.clauses.iter().map(line).collect::<String>()
    }
}

fn mutate(rng: &mut Rng, cnf: &mut Dimacs, first: usize) {
    let place = rng.usize(first..cnf.clauses.len());
    let clause = &mut cnf.clauses[place];
    match rng.u8(..4) {
        0 if !clause.is_empty() => {
            let flipped = rng.usize(..clause.len());
            clause[flipped] *= -1;
        }
        1 => clause.push(rng.i32(1..=cnf.booleans as i32) * if rng.bool() { 1 } else { -1 }),
        _ => drop(cnf.clauses.remove(place)),
    }
}

/// A damaged encoding of a random relation. Its domain clauses are whole.
fn damaged(rng: &mut Rng) -> Option<(Model, Trial)> {
    let variables = rng.usize(2..=6);
    let domains = if variables > 4 {
        vec![vec![0.into(), 1.into()]; variables]
    } else {
        random::domains(rng, variables)
    };
    let mut case = Case { domains, constraints: Vec::new() };
    let scope = random::scope(rng, variables, variables, variables);
    case.constraints.push(random::constraint(rng, &case.domains, scope));
    let encodings = [
        Encoding::Minimal,
        Encoding::Primes,
        Encoding::Layered,
        Encoding::Chain,
        Encoding::Tuple,
        Encoding::Direct,
    ];
    let (model, options) = (case.model(), support::options(rng.choice(encodings)));
    let mut cnf = Dimacs::of(&support::compile(&model, &options), DomainEncoding::Pairwise);
    let sizes = case.domains.iter().map(Vec::len).filter(|&size| size != 2);
    let first: usize = sizes.map(|size| 1 + size * (size - 1) / 2).sum();
    if cnf.clauses.len() == first || tuples(&case.domains).len() > 72 {
        return None;
    }
    mutate(rng, &mut cnf, first);
    Some((model, Trial { cnf, solutions: case.solutions(&case.domains) }))
}

fn read(folder: &Folder, text: impl AsRef<[u8]>) -> UserCnf {
    folder.write("theirs.cnf", text);
    UserCnf::read(folder.path().join("theirs.cnf")).unwrap()
}

#[test]
fn the_verdict_on_a_damaged_encoding_equals_brute_force() {
    let (folder, mut met) = (Folder::with(&[]), BTreeMap::<Status, usize>::new());
    let mut routes = BTreeSet::new();
    for_seeds(600, |rng| {
        let Some((model, trial)) = damaged(rng) else { return };
        let ((status, fewest), cnf) = (trial.brute_force(), read(&folder, trial.text()));
        *met.entry(status).or_default() += 1;
        for method in [VerifyMethod::Auto, VerifyMethod::Exhaustion, VerifyMethod::Sat] {
            let mut options = VerifyOptions::default();
            options.method = method;
            let check = &gacc::verify_cnf(&model, &cnf, &options).unwrap().checks[0];
            assert_eq!(check.status, status, "{check:?}\n{}", trial.text());
            let Some(example) = &check.counterexample else {
                routes.insert(check.reason.clone());
                continue;
            };
            let choices: Vec<i32> = example.choices.iter().map(|choice| trial.literal(choice)).collect();
            assert!(trial.shows(status, &choices), "{example}");
            assert_eq!((example.smallest, Some(choices.len())), (true, fewest), "{example}");
        }
    });
    assert!(met.len() == 3 && met.values().all(|&count| count >= 20), "{met:?}");
    routes.remove("by induction on the count");
    assert_eq!(
        Vec::from_iter(routes),
        ["by SAT", "by absorbing every prime", "by exhaustion", "by induction"]
    );
}

/// A totalizer of any shape on some Booleans. Its outputs say "at least 1", "at least 2" and so on.
fn totalizer(rng: &mut Rng, inputs: &[i32], cnf: &mut Dimacs) -> Vec<i32> {
    if inputs.len() == 1 {
        return inputs.to_vec();
    }
    let (left, right) = inputs.split_at(rng.usize(1..inputs.len()));
    let (left, right) = (totalizer(rng, left, cnf), totalizer(rng, right, cnf));
    let sum = Vec::from_iter((1..=inputs.len()).map(|count| (cnf.booleans + count) as i32));
    cnf.booleans += sum.len();
    for (a, b) in (0..=left.len()).flat_map(|a| (0..=right.len()).map(move |b| (a, b))) {
        let reached =
            [(&left, a), (&right, b)].into_iter().flat_map(|(outputs, count)| outputs[..count].last());
        cnf.clauses.extend(
            sum[..a + b].last().map(|&output| reached.map(|literal| -literal).chain([output]).collect()),
        );
        let more = left.get(a).into_iter().chain(right.get(b)).copied();
        cnf.clauses.extend(sum.get(a + b).map(|output| more.chain([-output]).collect()));
    }
    sum
}

#[test]
fn the_induction_on_counts_proves_no_damaged_totalizer() {
    let (folder, mut met) = (Folder::with(&[]), BTreeMap::<String, usize>::new());
    for_seeds(300, |rng| {
        let (length, min) = (rng.usize(4..7), rng.usize(..3));
        let max = min + rng.usize(..2);
        let variables = Vec::from_iter((0..length).map(|position| format!("v{position}")));
        let text = json!({
            "variables": serde_json::Map::from_iter(variables.iter().map(|name| (name.clone(), "bool".into()))),
            "constraints": [{ "scope": variables, "among": { "values": [1], "min": min, "max": max } }],
        });
        let map = (1..=length as i32).map(|input| vec![(0.into(), -input), (1.into(), input)]).collect();
        let mut cnf = Dimacs { map, ..Dimacs::parse(&format!("p cnf {length} 0\n")) };
        let inputs = rng.choose_multiple(1..=length as i32, length);
        let sum = totalizer(rng, &inputs, &mut cnf);
        cnf.clauses
            .extend(sum[..min].last().copied().into_iter().chain([-sum[max]]).map(|bound| vec![bound]));
        // Two halves of a clause have its solutions, and propagate less. A shorter clause may lose some.
        let place = rng.usize(..cnf.clauses.len());
        let (clause, near) =
            (cnf.clauses[place].clone(), cnf.clauses[place.saturating_sub(rng.usize(..6))][0]);
        match rng.u8(..4) {
            0 => cnf.clauses.insert(place, clause[1..].to_vec()),
            1 => mutate(rng, &mut cnf, 0),
            _ => {
                _ = cnf
                    .clauses
                    .splice(place..=place, [near, -near].map(|literal| [&clause[..], &[literal]].concat()))
            }
        }
        let (model, trial) =
            (support::parse("m.json", &text.to_string()), Trial { cnf, solutions: Vec::new() });
        let cnf = read(&folder, trial.text());
        let check = gacc::verify_cnf(&model, &cnf, &VerifyOptions::default()).unwrap().checks.remove(0);
        let mut exhaustive = VerifyOptions::default();
        exhaustive.method = VerifyMethod::Exhaustion;
        assert_eq!(
            check.status,
            gacc::verify_cnf(&model, &cnf, &exhaustive).unwrap().status(),
            "{}",
            trial.text()
        );
        *met.entry(if check.status == Status::Proved { check.reason } else { check.status.to_string() })
            .or_default() += 1;
    });
    let kinds = ["weak", "wrong", "by induction on the count"];
    assert!(kinds.iter().all(|&kind| met.get(kind) >= Some(&10)), "{met:?}");
}

#[test]
fn sampling_finds_most_damage_and_never_says_proved() {
    let (folder, mut options) = (Folder::with(&[]), VerifyOptions::default());
    options.method = VerifyMethod::Sampling;
    let (mut faults, mut found) = (0, 0);
    for_seeds(100, |rng| {
        let Some((model, trial)) = damaged(rng) else { return };
        let status = gacc::verify_cnf(&model, &read(&folder, trial.text()), &options).unwrap().status();
        let truth = trial.brute_force().0;
        assert!(status == Status::Sampled || (Status::Weak..=truth).contains(&status));
        faults += usize::from(truth != Status::Proved);
        found += usize::from(status == truth);
    });
    assert!(faults >= 20 && 10 * found >= 9 * faults, "{found} of {faults}");
}

#[test]
fn a_completed_encoding_is_right_and_gac_unless_it_had_lost_a_solution() {
    let (folder, options) = (Folder::with(&[]), VerifyOptions::default());
    for_seeds(200, |rng| {
        let Some((model, mut trial)) = damaged(rng) else { return };
        // Domain clauses go too.
        trial.cnf.clauses.retain(|_| rng.u8(..6) > 0);
        let spelled = |tuple: &Vec<Value>| {
            let literals = tuple.iter().zip(&trial.cnf.map).flat_map(|(value, values)| {
                values.iter().map(move |(listed, literal)| if listed == value { *literal } else { -literal })
            });
            literals.collect::<Vec<_>>()
        };
        let keeps_all = trial.solutions.iter().all(|tuple| satisfiable(&trial.cnf, &spelled(tuple)));
        let completion = gacc::complete_cnf(&model, &read(&folder, trial.text()), &options);
        assert_eq!(completion.is_ok(), keeps_all, "{completion:?}");
        let (Ok(completion), mut text) = (completion, Vec::new()) else { return };
        completion.write(&mut text).unwrap();
        assert_eq!(
            gacc::verify_cnf(&model, &read(&folder, &text), &options).unwrap().status(),
            Status::Proved
        );
        trial.cnf = Dimacs::parse(std::str::from_utf8(&text).unwrap());
        assert_eq!(trial.brute_force().0, Status::Proved);
    });
}
