//! The bundle file: stored ones keep opening, and damaged ones are refused.
//!
//! The files in fixtures/v1 and v2 were written in those format versions, and must never be written again.

use crate::support::{self, for_seeds, random};
use gacc::{Bundle, BundleBuilder, DomainEncoding, Level, LoadError, Session, Value};

const CAR: &[u8] = include_bytes!("../../fixtures/v1/car.gacb");
const TABLES: &[u8] = include_bytes!("../../fixtures/v1/tables.gacb");
const LIBRARY: &[u8] = include_bytes!("../../fixtures/v1/library.gacb");
const WARD: &[u8] = include_bytes!("../../fixtures/v1/ward.gacb");
const COVER: &[u8] = include_bytes!("../../fixtures/v2/cover.gacb");
const WORKSHOP: &[u8] = include_bytes!("../../fixtures/v2/workshop.gacb");
const PRICED: &[u8] = include_bytes!("../../fixtures/v2/car.gacb");
const ALL: [&[u8]; 6] = [CAR, TABLES, LIBRARY, WARD, WORKSHOP, PRICED];
const HEADER: usize = 20;

/// The rules of fixtures/car.toml, written out again.
fn cars() -> Vec<Vec<Value>> {
    let words = |text: &str| text.split(' ').map(Value::from_text).collect::<Vec<_>>();
    let domains = [
        "hatchback estate coupe cabrio",
        "2 3 4 5",
        "petrol diesel hybrid electric",
        "manual automatic",
        "red white blue black",
        "0 1",
        "0 1",
    ];
    let mut cars = support::reference::tuples(&domains.map(words));
    cars.retain(|car| {
        let text: Vec<String> = car.iter().map(Value::to_string).collect();
        let [body, doors, engine, gearbox, colour, sunroof, towbar] =
            std::array::from_fn(|index| text[index].as_str());
        matches!(
            (body, doors),
            ("hatchback", "3" | "5") | ("estate", "5") | ("coupe", "2" | "4") | ("cabrio", "2")
        ) && matches!(
            (engine, gearbox, towbar),
            ("petrol", _, "0") | ("diesel", ..) | ("hybrid", "automatic", _) | ("electric", "automatic", "0")
        ) && !matches!(
            (body, engine, colour),
            ("cabrio" | "coupe", "diesel", _) | ("estate", _, "red") | (_, "electric", "black")
        ) && (body != "cabrio" || sunroof == "0")
            && (towbar == "0" || doors == "5")
    });
    cars.sort();
    cars
}

#[test]
fn version_1_models_open_and_answer_rightly() {
    for bytes in [CAR, TABLES] {
        let bundle = Bundle::from_bytes(bytes).unwrap();
        assert_eq!(support::reference::listed(&bundle, &[], gacc::Search::Auto), cars());
        let mut session = Session::new(&bundle);
        session.choose(bundle.parse_choice("body=cabrio").unwrap()).unwrap();
        assert_eq!(
            session.why_removed(bundle.variable("towbar").unwrap(), 1).unwrap().unwrap().constraints,
            ["doors", "towing"]
        );
    }
    assert!(Bundle::from_bytes(TABLES).unwrap().has_propagators());
}

/// fixtures/workshop.toml has a wide variable, tightened bounds, shared views and an objective.
#[test]
fn version_2_bundles_open_and_answer_rightly() {
    let bundle = Bundle::from_bytes(WORKSHOP).unwrap();
    let plans = (0..=70).flat_map(|chairs| (0..=70).map(move |tables| (chairs, tables)));
    let plans = plans.filter(|(chairs, tables)| 2 * chairs + 5 * tables <= 120 && 4 * tables <= *chairs);
    let costs = |(chairs, tables): &(i64, i64)| 2_150 * chairs + 6_400 * tables;
    let profits = Vec::from_iter(
        plans.filter(|plan| costs(plan) <= 130_000).map(|(chairs, tables)| 19 * chairs + 61 * tables),
    );
    let optimum =
        gacc::optimize(&bundle, &[], &Default::default(), |_, _| std::ops::ControlFlow::Continue(()));
    assert_eq!(optimum.unwrap().best.map(|best| best.1), profits.iter().copied().max());
    assert_eq!(support::count(&bundle), profits.len() as u128);

    let cover = Bundle::from_bytes(COVER).unwrap();
    assert_eq!((cover.relations()[0].encoding, support::count(&cover)), (gacc::Encoding::Cover, 256));
    assert_eq!([cover.to_bytes(), bundle.to_bytes()], [COVER, WORKSHOP]);

    let priced = Bundle::from_bytes(PRICED).unwrap();
    let session = Session::new(&priced);
    let drawn = session.samples(0).unwrap().take(4000).map(|sample| support::reference::values(&sample));
    assert_eq!(Vec::from_iter(std::collections::BTreeSet::from_iter(drawn)), cars());
    assert_eq!(priced.cost(priced.variable("engine").unwrap(), "hybrid"), Some(2400));
}

#[test]
fn a_version_1_library_opens_and_answers_rightly() {
    let (library, mut builder) = (Bundle::from_bytes(LIBRARY).unwrap(), BundleBuilder::new());
    let bits: Vec<_> = (0..12).map(|bit| builder.variable(&format!("b{bit}"), [0, 1]).unwrap()).collect();
    builder.post(&library, "adder4", &bits).unwrap();
    let bundle = builder.finish().unwrap();
    let mut session = Session::new(&bundle);
    // 6 + ? = 13
    for (bit, value) in [(0, 0), (1, 1), (2, 1), (3, 0), (8, 1), (9, 1), (10, 0), (11, 1)] {
        session.assign(bits[bit], value).unwrap();
    }
    assert_eq!(
        bits[4..8].iter().map(|&bit| session.value(bit).unwrap().unwrap().to_string()).collect::<String>(),
        "0111"
    );
    assert_eq!(support::count(&Bundle::from_bytes(WARD).unwrap()), crate::libraries::ward_rosters());
}

#[test]
fn saving_a_loaded_bundle_gives_the_same_bytes() {
    ALL.iter().for_each(|&bytes| assert_eq!(Bundle::from_bytes(bytes).unwrap().to_bytes(), bytes));
}

#[test]
fn a_cut_or_altered_bundle_is_refused() {
    for place in 0..CAR.len() {
        assert!(Bundle::from_bytes(&CAR[..place]).is_err());
        let mut altered = CAR.to_vec();
        altered[place] ^= 1 << (place % 8);
        assert!(Bundle::from_bytes(&altered).is_err());
    }
    assert_eq!(Bundle::from_bytes(&[CAR, &[0]].concat()), Err(LoadError::WrongLength));
    assert_eq!(
        Bundle::from_bytes(&[b"GACB", &[3, 0, 0, 0], &CAR[8..]].concat()),
        Err(LoadError::UnknownVersion(3))
    );
    assert_eq!(Bundle::from_bytes(b"a,b\n0,1\n"), Err(LoadError::NotABundle));
    assert!(matches!(
        Bundle::from_bytes(&sealed(1, &[&CAR[HEADER..], &[0]].concat())),
        Err(LoadError::Malformed(_))
    ));
}

/// A payload under a header that fits it, as docs/bundle.md describes.
fn sealed(version: u8, payload: &[u8]) -> Vec<u8> {
    [
        &b"GACB"[..],
        &[version, 0, 0, 0],
        &(payload.len() as u64).to_le_bytes(),
        &crc32fast::hash(payload).to_le_bytes(),
        payload,
    ]
    .concat()
}

#[test]
fn a_forged_bundle_is_refused_or_harmless() {
    let (mut refused, mut accepted) = (0, 0);
    for_seeds(4000, |rng| {
        let original = ALL[rng.usize(..ALL.len())];
        let mut payload = original[HEADER..].to_vec();
        for _ in 0..rng.usize(1..3) {
            let place = rng.usize(..payload.len());
            match rng.u8(..8) {
                0 => drop(payload.remove(place)),
                1 => payload.insert(place, rng.u8(..)),
                2 | 3 => payload[place] = [0, 0x7f, 0xff][rng.usize(..3)],
                _ => payload[place] = payload[place].wrapping_add_signed(rng.i8(-2..=2)),
            }
        }
        let Ok(bundle) = Bundle::from_bytes(&sealed(original[4], &payload)) else { return refused += 1 };
        accepted += 1;
        bundle.relations();
        gacc::write_dimacs(&bundle, DomainEncoding::Auto, std::io::sink()).unwrap();
        let mut session = Session::new(&bundle);
        for choice in if bundle.variables().all(|variable| bundle.values(variable).is_none()) {
            Vec::new()
        } else {
            random::choices(rng, &bundle, 4)
        } {
            _ = session.choose(choice);
        }
        _ = (session.value_counts(), session.least_costs(), session.cheapest());
        _ = session.samples(0).map(|mut samples| samples.next());
        _ = session.set_level(Level::Complete);
        assert_eq!(session.why_conflict().is_some(), session.solve().is_none());
    });
    assert!(refused > 100 && accepted > 100, "{refused} refused, {accepted} accepted");
}
