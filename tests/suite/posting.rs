//! Compiled relations over a caller's own literals, against brute force.

use crate::{
    encodings::is_within,
    support::{
        self, Rng,
        dimacs::Dimacs,
        for_seeds, random,
        reference::{Case, Constraint, supported},
    },
};
use gacc::{
    Argument, BuildError, Bundle, BundleBuilder, ClauseSink, CompiledRelation, DomainEncoding, Encoding,
    Input, Strength, Value,
};
use serde_json::json;
use std::rc::Rc;

impl ClauseSink for Dimacs {
    type Literal = i32;

    fn negate(&self, literal: i32) -> i32 {
        -literal
    }

    fn fresh(&mut self) -> i32 {
        self.booleans += 1;
        self.booleans as i32
    }

    fn add_clause(&mut self, clause: &[i32]) {
        self.clauses.push(clause.to_vec());
    }
}

fn blank() -> Dimacs {
    Dimacs { map: Vec::new(), booleans: 0, clauses: Vec::new() }
}

fn fixture(name: &str) -> CompiledRelation {
    Bundle::from_bytes(include_bytes!("../../fixtures/v1/library.gacb")).unwrap().relation(name).unwrap()
}

/// Declares a variable of the caller's for a column, in any way that the column allows.
fn argument(column: &[Value], cnf: &mut Dimacs, rng: &mut Rng) -> Argument<i32> {
    let mut values = column.to_vec();
    rng.shuffle(&mut values);
    let (kind, kept) = (rng.u8(..8), rng.usize(1..=values.len()));
    let mut literal = || if rng.bool() { cnf.fresh() } else { -cnf.fresh() };
    let (pairs, argument) = match (kind, column) {
        (0, _) => {
            let truth = literal();
            cnf.add_clause(&[truth]);
            (vec![(values[0].clone(), truth)], Argument::Constant(values[0].clone()))
        }
        (1..=5, [first, second]) => {
            let bit = literal();
            (vec![(first.clone(), -bit), (second.clone(), bit)], Argument::Bit(bit))
        }
        (1 | 6, [_, _, ..]) => {
            let bit = literal();
            let pairs = vec![(values[0].clone(), bit), (values[1].clone(), -bit)];
            (pairs.clone(), Argument::Values(pairs))
        }
        _ => {
            values.truncate(if kind == 2 { kept } else { column.len() });
            let pairs: Vec<_> = values.into_iter().map(|value| (value, literal())).collect();
            (pairs.clone(), Argument::Values(pairs))
        }
    };
    cnf.map.push(pairs);
    argument
}

/// `cnf` has the solutions of `constraint` on the variables that it maps, and the strength stated.
fn check(cnf: &Dimacs, constraint: Constraint, strength: Strength, rng: &mut Rng) {
    let domains = cnf.map.iter().map(|pairs| pairs.iter().map(|pair| pair.0.clone()).collect()).collect();
    let case = Case { domains, constraints: vec![constraint] };
    let mut solutions = case.solutions(&case.domains);
    solutions.sort();
    assert_eq!(cnf.solutions(), solutions);

    let mut declared = BundleBuilder::new();
    for (index, domain) in case.domains.iter().enumerate() {
        declared.variable(&format!("v{index}"), domain.clone()).unwrap();
    }
    let declared = declared.finish().unwrap();
    for _ in 0..16 {
        let choices = random::choices(rng, &declared, case.domains.len() + 1);
        let start = case.after(&choices);
        let (exact, found) = (supported(&start, &case.solutions(&start)), cnf.domains(&choices, false));
        match strength {
            Strength::Gac => assert_eq!(found, exact, "from {start:?}"),
            _ => assert!(is_within(&exact, &found), "from {start:?}"),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Switch {
    None,
    When,
    Guard,
}

fn check_postings(switch: Switch) {
    for_seeds(300, |rng| {
        let arity = rng.usize(1..=4);
        let domains = random::domains(rng, arity);
        let form =
            [random::table as random::Form, random::table, random::automaton, random::regex][rng.usize(..4)];
        let source = random::of_form(rng, &domains, (0..arity).collect(), form);
        let case = Case { domains, constraints: vec![source.clone()] };
        use Encoding::*;
        let encoding = [Layered, Layered, Chain, Minimal, Minimal, Primes, Tuple, Direct][rng.usize(..8)];
        let library = gacc::compile_library(&[Input::Model(case.model())], &support::options(Some(encoding)));
        let relation =
            Bundle::from_bytes(&library.unwrap().bundle.to_bytes()).unwrap().relation("c0").unwrap();

        let (mut cnf, mut arguments, mut scope) = (blank(), Vec::<Argument<i32>>::new(), Vec::new());
        for (position, column) in relation.columns().enumerate() {
            let twin = case.domains[..position].iter().position(|earlier| earlier == column);
            match twin.filter(|_| rng.u8(..8) == 0) {
                Some(twin) => (arguments.push(arguments[twin].clone()), scope.push(scope[twin])),
                None => (arguments.push(argument(column, &mut cnf, rng)), scope.push(cnf.map.len() - 1)),
            };
        }
        let repeats = cnf.map.len() < arity;
        let own_domains = rng.bool();
        for pairs in cnf.map.clone().into_iter().filter(|_| own_domains) {
            let literals: Vec<i32> = pairs.iter().map(|pair| pair.1).collect();
            [DomainEncoding::Pairwise, DomainEncoding::Order][rng.usize(..2)]
                .exactly_one(&literals, &mut cnf);
        }
        let condition = if rng.bool() { cnf.fresh() } else { -cnf.fresh() };
        cnf.map.push(vec![(0.into(), -condition), (1.into(), condition)]);
        scope.push(cnf.map.len() - 1);

        let posting = relation.on(arguments).domains((!own_domains).then_some(DomainEncoding::Auto));
        let posting = match switch {
            Switch::None => posting,
            Switch::When => posting.when(condition),
            Switch::Guard => posting.guarded_by(condition),
        };
        let strength = posting.post(&mut cnf).unwrap();
        assert!(repeats || (strength == Strength::Gac) == (encoding != Direct && switch != Switch::Guard));
        let allows = move |tuple: &[Value]| {
            switch != Switch::None && tuple[arity] == 0.into() || (source.allows)(&tuple[..arity])
        };
        check(&cnf, Constraint { scope, keys: json!({}), allows: Rc::new(allows) }, strength, rng);
    });
}

#[test]
fn a_posting_has_the_right_solutions_and_strength() {
    check_postings(Switch::None);
}

#[test]
fn a_condition_keeps_gac_and_is_refuted_with_the_last_tuple() {
    check_postings(Switch::When);
}

#[test]
fn a_guard_has_the_right_solutions() {
    check_postings(Switch::Guard);
}

/// The adder has hidden variables, and the S-box has long clauses too.
#[test]
fn a_released_library_stays_gac_under_a_condition() {
    let number =
        |bits: &[Value]| bits.iter().fold(0, |number, bit| 2 * number + usize::from(*bit == 1.into()));
    let sbox = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];
    let meanings: [(&str, support::reference::Predicate); 2] = [
        (
            "adder4",
            Rc::new(move |bits| (number(&bits[..4]) + number(&bits[4..8])) % 16 == number(&bits[8..12])),
        ),
        ("present_sbox", Rc::new(move |bits| sbox[number(&bits[..4])] == number(&bits[4..8]))),
    ];
    for (name, holds) in meanings {
        let (relation, mut cnf) = (fixture(name), blank());
        let arity = relation.columns().len();
        let bits: Vec<i32> = (0..=arity).map(|_| cnf.fresh()).collect();
        cnf.map = bits.iter().map(|&bit| vec![(0.into(), -bit), (1.into(), bit)]).collect();
        let strength = relation.on(bits[..arity].to_vec()).when(bits[arity]).post(&mut cnf);
        assert_eq!(strength, Ok(Strength::Gac));
        let allows = Rc::new(move |tuple: &[Value]| tuple[arity] == 0.into() || holds(tuple));
        let constraint = Constraint { scope: (0..=arity).collect(), keys: json!({}), allows };
        check(&cnf, constraint, Strength::Gac, &mut Rng::with_seed(0));
    }
}

#[test]
fn a_whole_model_can_be_posted() {
    for_seeds(60, |rng| {
        let case = random::case(rng);
        let mut options = support::options(None);
        options.strengthen = gacc::Pass::ALL.iter().copied().filter(|_| rng.u8(..4) == 0).collect();
        let (relation, mut cnf) = (support::compile(&case.model(), &options).to_relation().unwrap(), blank());
        let arguments: Vec<_> = relation.columns().map(|column| argument(column, &mut cnf, rng)).collect();
        let strength = relation.on(arguments).post(&mut cnf).unwrap();
        let scope = (0..case.domains.len()).collect();
        let allows =
            Rc::new(move |tuple: &[Value]| case.constraints.iter().all(|constraint| constraint.holds(tuple)));
        check(&cnf, Constraint { scope, keys: json!({}), allows }, strength, rng);
    });
}

#[test]
fn misuse_is_an_error_and_writes_nothing() {
    let (and, week, mut cnf) = (fixture("and"), fixture("rest_after_nights"), blank());
    let mut refusal = |relation: &CompiledRelation, last: Argument<i32>| {
        let days = relation.columns().skip(1).map(|column| Argument::values(column.iter().cloned().zip(1..)));
        relation.on(days.chain([last])).post(&mut cnf).unwrap_err()
    };
    let last = || "argument 6".to_owned();
    assert_eq!(refusal(&week, 1.into()), BuildError::NotTwoValued { position: 6, values: 3 });
    assert_eq!(
        refusal(&week, Argument::constant("late")),
        BuildError::ValueOutsideColumn { variable: last(), value: "late".into() }
    );
    assert_eq!(refusal(&week, Argument::values([("off", 1), ("off", 2)])), BuildError::BadDomain(last()));
    assert_eq!(refusal(&week, Argument::Values(Vec::new())), BuildError::BadDomain(last()));
    assert_eq!(and.on([1, 2]).post(&mut cnf), Err(BuildError::WrongArity { expected: 3, found: 2 }));
    assert_eq!((cnf.booleans, cnf.clauses.len()), (0, 0));

    let tables = Bundle::from_bytes(include_bytes!("../../fixtures/v1/tables.gacb")).unwrap();
    assert!(matches!(tables.to_relation(), Err(BuildError::KeptAsTable(_))));
    assert_eq!(tables.relation("and"), Err(BuildError::UnknownRelation("and".into())));
}
