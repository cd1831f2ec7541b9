//! Bundles and libraries against their own sources, rearranged ones and changed ones.

use crate::support::{self, for_seeds, parse, random, reference::Case};
use gacc::{
    Bundle, CompileOptions, Conjoin, Encoding, ErrorKind, Fault, Input, Model, Progress, Status, Strength,
    Verification, VerifyMethod, VerifyOptions,
};
use std::{
    collections::HashSet,
    sync::{Arc, Mutex},
    time::Instant,
};

fn verify(model: &Model, bundle: &Bundle) -> Verification {
    gacc::verify(model, bundle, &VerifyOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

fn by(method: VerifyMethod) -> VerifyOptions {
    let mut options = VerifyOptions::default();
    options.method = method;
    options
}

#[test]
fn every_encoding_of_a_random_model_is_proved() {
    let mut proved = HashSet::new();
    for_seeds(500, |rng| {
        let mut case = random::case(rng);
        let encodings = Encoding::SELECTABLE.iter().copied().map(Some).chain([None; 2]).collect::<Vec<_>>();
        let mut options = support::options(rng.choice(encodings).unwrap());
        options.conjoin =
            rng.choice([Conjoin::Off, Conjoin::Auto, Conjoin::Rule { growth: 1, arity: 4 }]).unwrap();
        // These two apply only to some relations.
        if matches!(options.encoding, Some(Encoding::Support | Encoding::Counting)) {
            let domains = case.domains.clone();
            case.constraints.retain(|constraint| {
                let alone = Case { domains: domains.clone(), constraints: vec![constraint.clone()] };
                !gacc::compile(&alone.model(), &options)
                    .is_err_and(|error| error.to_string().contains("cannot apply"))
            });
        }
        let compilation = gacc::compile(&case.model(), &options).unwrap();
        proved.extend((!case.constraints.is_empty()).then_some(options.encoding));
        for method in [VerifyMethod::Exhaustion, VerifyMethod::Sat] {
            let verification = gacc::verify(&case.model(), &compilation.bundle, &by(method)).unwrap();
            assert_eq!(verification.status(), Status::Proved, "{verification:?}\n{}", case.text());
        }
    });
    assert_eq!(proved.len(), Encoding::SELECTABLE.len() + 1, "{proved:?}");
}

#[test]
fn a_long_count_is_proved_without_search_and_with_progress() {
    for (values, length, bounds) in [
        ("[0, 1]", 90, "max = 12"),
        ("[0, 1, 2]", 40, "min = 9, max = 14"),
        ("[0, 1]", 100, "min = 50, max = 50"),
    ] {
        let text = format!(
            "variables.x = {{ values = {values}, shape = [{length}] }}\nconstraints = [{{ scope = 'x', among = {{ values = [1], {bounds} }} }}]"
        );
        let (model, reports, mut options) =
            (parse("m.toml", &text), Arc::new(Mutex::new(Vec::new())), VerifyOptions::default());
        let heard = reports.clone();
        options.progress = Some(Progress::new(move |done, total| heard.lock().unwrap().push((done, total))));
        let checks = gacc::verify(&model, &support::compile(&model, &CompileOptions::default()), &options)
            .unwrap()
            .checks;
        assert_eq!((checks[0].status, &*checks[0].reason), (Status::Proved, "by induction on the count"));
        assert_eq!(*reports.lock().unwrap(), [(0, 1), (1, 1)]);
    }
}

#[test]
fn a_source_may_be_renamed_and_rearranged() {
    for_seeds(300, |rng| {
        let mut case = random::case(rng);
        let bundle = support::compile(&case.model(), &CompileOptions::default());
        // Names go by place, so this also gives each constraint another's name.
        rng.shuffle(&mut case.constraints);
        case.domains.iter_mut().for_each(|values| rng.shuffle(values));
        let verification = verify(&parse("other.json", &case.text()), &bundle);
        assert_eq!(verification.status(), Status::Proved, "{verification:?}");
    });
}

#[test]
fn a_stale_bundle_is_wrong_whenever_the_solutions_differ() {
    for_seeds(150, |rng| {
        let old = random::case(rng);
        let (mut new, changed) = (old.clone(), rng.usize(..old.constraints.len()));
        let other = random::constraint(rng, &old.domains, old.constraints[changed].scope.clone());
        match rng.u8(..3) {
            0 => new.constraints[changed] = other,
            1 => new.constraints.push(other),
            _ => drop(new.constraints.remove(changed)),
        }
        let solutions = |case: &Case| case.solutions(&case.domains);
        let status =
            verify(&new.model(), &support::compile(&old.model(), &CompileOptions::default())).status();
        assert!(status == Status::Wrong || solutions(&old) == solutions(&new), "{status}");
    });
}

#[test]
fn a_missing_or_extra_constraint_is_named() {
    let variables = "[variables]\nx = '0..2'\ny = '0..2'\n";
    let [bare, full] = ["", "[[constraints]]\nname = 'less'\nexpr = 'x < y'"]
        .map(|constraint| parse("model.toml", &format!("{variables}{constraint}")));
    let compiled = |model| support::compile(model, &CompileOptions::default());
    for (source, stored, fault) in [(&full, &bare, Fault::ExtraSolution), (&bare, &full, Fault::LostSolution)]
    {
        let check = &verify(source, &compiled(stored)).checks[0];
        let example = check.counterexample.as_ref().unwrap();
        assert_eq!((check.name.as_str(), example.fault, example.choices.len()), ("less", fault, 1));
    }
}

#[test]
fn other_variables_or_values_cannot_be_compared() {
    let bundle = support::compile(&parse("t.csv", "a,b\n0,1\n1,2\n"), &CompileOptions::default());
    for (table, word) in [("a,c\n0,1\n1,2\n", "`c`"), ("a\n0\n", "`b`"), ("a,b\n0,1\n1,3\n", "`3`")] {
        let error = gacc::verify(&parse("t.csv", table), &bundle, &VerifyOptions::default()).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(word), "{error}");
    }
}

#[test]
fn equal_relations_are_checked_once_and_long_automata_are_proved() {
    let text = "[variables]\nshift = { values = ['off', 'day', 'night'], shape = [2, 60] }\n[[constraints]]\n\
                scopes = ['shift[0][]', 'shift[1][]']\nregex = '(off | day | night night? off)*'";
    for encoding in [None, Some(Encoding::Layered)] {
        let checks = verify(&parse("model.toml", text), &support::compile_toml(text, encoding)).checks;
        assert_eq!((checks.len(), checks[0].uses, checks[0].status), (1, 2, Status::Proved));
    }
}

/// A bundle whose one relation claims another strength.
fn claiming(bundle: &Bundle, strength: Strength) -> Bundle {
    let (bytes, info) = (bundle.to_bytes(), &bundle.relations()[0]);
    let forged = (20..bytes.len()).flat_map(|place| (0..3).map(move |number| (place, number))).map(
        |(place, number)| {
            let mut forged = bytes.clone();
            forged[place] = number;
            let checksum = crc32fast::hash(&forged[20..]);
            forged[16..20].copy_from_slice(&checksum.to_le_bytes());
            forged
        },
    );
    let claims = |forged: &Bundle| {
        forged
            .relations()
            .first()
            .is_some_and(|relation| relation.strength == strength && relation.encoding == info.encoding)
    };
    forged.filter_map(|bytes| Bundle::from_bytes(&bytes).ok()).find(claims).unwrap()
}

#[test]
fn a_claim_of_gac_by_probing_holds_exactly_when_probing_is_gac() {
    let mut met = [0; 2];
    for_seeds(60, |rng| {
        let mut case = Case { domains: vec![vec![0.into(), 1.into()]; 4], constraints: Vec::new() };
        case.domains[0].push(2.into());
        case.constraints.push(random::of_form(rng, &case.domains, vec![0, 1, 2, 3], random::table));
        let direct = support::compile(&case.model(), &support::options(Some(Encoding::Direct)));
        let cnf = support::dimacs::Dimacs::of(&direct, gacc::DomainEncoding::Pairwise);
        let removals = direct.variables().zip(&case.domains).flat_map(|(variable, values)| {
            let removal = |index| !direct.choice(variable, gacc::ValueIndex::new(index)).unwrap();
            (0..values.len() as u32).map(removal).collect::<Vec<_>>()
        });
        let removals: Vec<_> = removals.collect();
        let holds = (0..1 << removals.len()).all(|set: usize| {
            let choices: Vec<_> =
                (0..removals.len()).filter(|at| set >> at & 1 == 1).map(|at| removals[at]).collect();
            cnf.domains(&choices, true) == case.complete(&case.after(&choices))
        });
        met[usize::from(holds)] += 1;
        let bundle = claiming(&direct, Strength::GacByProbing);
        for method in [VerifyMethod::Exhaustion, VerifyMethod::Sat] {
            let status = gacc::verify(&case.model(), &bundle, &by(method)).unwrap().status();
            assert_eq!(status, if holds { Status::Proved } else { Status::Weak });
        }
    });
    assert!(met.iter().all(|&count| count >= 3), "{met:?}");
}

#[test]
fn a_library_is_checked_by_name() {
    let tables = [("and.csv", "a,b,c\n0,0,0\n0,1,0\n1,0,0\n1,1,1\n"), ("not.csv", "a,b\n0,1\n1,0\n")];
    let models = tables.map(|(name, text)| parse(name, text));
    let inputs = models.clone().map(Input::Model);
    let library = gacc::compile_library(&inputs, &CompileOptions::default()).unwrap().bundle;
    let all = gacc::verify_library(&models, &library, &VerifyOptions::default()).unwrap();
    assert_eq!((all.status(), all.checks.len(), all.unchecked.len()), (Status::Proved, 2, 0));
    assert_eq!(verify(&models[1], &library).unchecked, ["and"]);
    assert_eq!(verify(&parse("not.csv", "a,b\n0,1\n"), &library).status(), Status::Wrong);
    assert!(gacc::verify(&parse("nor.csv", tables[0].1), &library, &VerifyOptions::default()).is_err());
}

#[test]
fn what_is_too_large_to_prove_is_sampled_and_a_deadline_is_an_error() {
    let text = "[variables]\nx = { values = '1..40', shape = [40] }\n[[constraints]]\nscope = 'x[]'\nall_different = true";
    let (model, bundle) = (parse("model.toml", text), support::compile_toml(text, None));
    let check = &verify(&model, &bundle).checks[0];
    assert!(check.status == Status::Sampled && check.reason.contains("too large"), "{check:?}");
    let mut options = VerifyOptions::default();
    options.deadline = Some(Instant::now());
    assert_eq!(gacc::verify(&model, &bundle, &options).unwrap_err().kind(), ErrorKind::Limit);
}
