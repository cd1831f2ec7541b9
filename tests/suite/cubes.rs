//! Rows with wildcards on many columns, whose graph depends on the order of columns or never fits.

use crate::support::{self, Rng, dimacs::Dimacs, for_seeds};
use gacc::{Bundle, DomainEncoding, Encoding, Model, PlaAs, ReadOptions, Session, Status, Strength, Value};

/// For each cube, some inputs and their values.
type Cubes = Vec<Vec<(usize, bool)>>;

fn compiled(inputs: usize, cubes: &Cubes, pla_as: PlaAs, encoding: Option<Encoding>) -> (Model, Bundle) {
    let mut text = format!(".i {inputs}\n.o 1\n");
    for cube in cubes {
        let cell = |input| {
            cube.iter().find(|named| named.0 == input).map_or('-', |named| if named.1 { '1' } else { '0' })
        };
        text += &(String::from_iter((0..inputs).map(cell)) + " 1\n");
    }
    let mut options = ReadOptions::default();
    options.pla_as = pla_as;
    let model = Model::parse("f.pla", text.as_bytes(), &options).unwrap();
    let bundle = support::compile(&model, &support::options(encoding));
    (model, bundle)
}

fn random_cubes(rng: &mut Rng, inputs: usize, count: usize, length: usize) -> Cubes {
    let cube =
        |_| rng.choose_multiple(0..inputs, length).into_iter().map(|input| (input, rng.bool())).collect();
    (0..count).map(cube).collect()
}

#[test]
fn pairs_of_columns_far_apart_cost_a_clause_each() {
    for_seeds(2, |rng| {
        let inputs = rng.choose_multiple(0..70, 70);
        let cubes = Vec::from_iter(inputs.chunks(2).map(|pair| vec![(pair[0], true), (pair[1], false)]));
        for encoding in [None, Some(Encoding::Cover), Some(Encoding::Primes), Some(Encoding::Minimal)] {
            let bundle = compiled(70, &cubes, PlaAs::Forbidden, encoding).1;
            let relation = &bundle.relations()[0];
            assert_eq!(
                (relation.clauses, relation.strength, support::count(&bundle)),
                (35, Strength::Gac, 3u128.pow(35))
            );
        }
        let allowed = compiled(70, &cubes, PlaAs::Allowed, None).1;
        assert_eq!(support::count(&allowed), (1 << 70) - 3u128.pow(35));
    });
}

#[test]
fn a_multiplexer_is_small_with_its_selectors_last() {
    let cube =
        |data: usize| (0..5).map(|bit| (32 + bit, data >> bit & 1 == 1)).chain([(data, true)]).collect();
    let (model, bundle) = compiled(37, &(0..32).map(cube).collect(), PlaAs::Allowed, Some(Encoding::Layered));
    assert!(bundle.relations()[0].clauses < 5000);
    assert_eq!(gacc::verify(&model, &bundle, &Default::default()).unwrap().status(), Status::Proved);
}

#[test]
fn cubes_with_no_small_graph_keep_their_meaning() {
    for_seeds(2, |rng| {
        let (inputs, mut cubes) = (64, random_cubes(rng, 64, 60, 5));
        // Two halves of a larger cube, which a cover merges.
        let halves = [false, true].map(|value| [&cubes[0][..4], &[(cubes[0][4].0, value)]].concat());
        cubes.extend(halves);
        for (pla_as, encoding) in
            [(PlaAs::Relation, None), (PlaAs::Forbidden, Some(Encoding::Cover)), (PlaAs::Allowed, None)]
        {
            let bundle = compiled(inputs, &cubes, pla_as, encoding).1;
            assert!(bundle.relations()[0].clauses <= if encoding.is_some() { 60 } else { 1000 });
            let mut outcomes = [0, 0];
            for _ in 0..200 {
                let tuple = Vec::from_iter((0..=inputs).map(|_| rng.bool()));
                let is_on = cubes.iter().any(|cube| cube.iter().all(|&(input, value)| tuple[input] == value));
                let wanted =
                    is_on == if pla_as == PlaAs::Relation { tuple[inputs] } else { pla_as == PlaAs::Allowed };
                let mut session = Session::new(&bundle);
                let mut choices = bundle.variables().zip(&tuple);
                let holds = choices
                    .all(|(variable, &value)| session.assign(variable, &Value::Int(value.into())).is_ok());
                assert_eq!(holds, wanted);
                outcomes[usize::from(holds)] += 1;
            }
            assert!(!outcomes.contains(&0));
        }
    });
}

/// Only some of the columns matter, and on those alone the primes come from bit sets.
#[test]
fn the_primes_of_wide_cubes_are_those_of_the_narrow_ones() {
    for_seeds(60, |rng| {
        let (count, length) = (rng.usize(1..25), rng.usize(1..5));
        let cubes = random_cubes(rng, 8, count, length);
        let [narrow, wide] = [8, 40].map(|inputs| {
            let bundle = compiled(inputs, &cubes, PlaAs::Forbidden, Some(Encoding::Primes)).1;
            Dimacs::of(&bundle, DomainEncoding::Auto).clauses
        });
        assert_eq!(narrow, wide);
    });
}
