//! Dimopoulos and Stergiou §4: clauses as constraints.

use super::{Left, ascending, compiled, enforce, for_seeds, propagate, strictly_ascending, untouched};
use crate::{
    CnfAs,
    Consistency::{self, Ac, Gac, Pic, Rpc, Sac},
    Level, Model,
    Pass::{
        self, BinaryResolution, ExtendedSubsetResolution, FailedLiteral, GeneralisedSubsumption,
        KromSubsumption, SubsetResolution,
    },
    ReadOptions,
    bundle::Subset,
    core::Collector,
    property::Rng,
};
use std::collections::BTreeSet;

/// In DIMACS numbers, with no variable twice.
type Clause = Vec<i64>;

#[derive(Debug)]
struct Cnf {
    variables: i64,
    clauses: Vec<Clause>,
}

impl Cnf {
    fn of(clauses: &[&[i64]]) -> Cnf {
        let variables = clauses.concat().iter().map(|literal| literal.abs()).max().unwrap();
        Cnf { variables, clauses: clauses.iter().map(|clause| clause.to_vec()).collect() }
    }

    /// The clauses on these variables whose signs, as bits, `keep` accepts.
    fn family(variables: &[i64], mut keep: impl FnMut(u32) -> bool) -> Vec<Clause> {
        let signed = |signs: u32| {
            variables
                .iter()
                .zip(0..)
                .map(move |(variable, bit)| variable * (1 - 2 * i64::from(signs >> bit & 1)))
        };
        (0..1 << variables.len()).filter(|&signs| keep(signs)).map(|signs| signed(signs).collect()).collect()
    }

    /// With `crowded`, many clauses share their set of variables.
    fn random(rng: &mut Rng, crowded: bool) -> Cnf {
        let (variables, mut clauses) = (rng.i64(4..=7), Vec::new());
        for _ in 0..if crowded { rng.i64(2..=4) } else { rng.i64(variables..=3 * variables) } {
            let mut scope: Vec<i64> = (1..=variables).collect();
            rng.shuffle(&mut scope);
            scope.truncate(if rng.u8(..30) == 0 {
                1
            } else {
                [2, 2, 2, 3, 3, 3, 4][rng.usize(..7)] + usize::from(crowded)
            });
            let (only, share) = (rng.u32(..1 << scope.len()), rng.u8(..10));
            clauses.extend(Cnf::family(&scope, |signs| signs == only || crowded && rng.u8(..10) < share));
        }
        rng.shuffle(&mut clauses);
        Cnf { variables, clauses }
    }

    fn read(&self, cnf_as: CnfAs) -> Model {
        let line =
            |clause: &Clause| clause.iter().map(|literal| format!("{literal} ")).collect::<String>() + "0\n";
        let lines: String = self.clauses.iter().map(line).collect();
        let text = format!("p cnf {} {}\n{lines}", self.variables, self.clauses.len());
        Model::parse("theory.cnf", text.as_bytes(), &ReadOptions { cnf_as, ..Default::default() }).unwrap()
    }

    /// The truth values that unit propagation leaves after `passes`.
    fn after(&self, passes: &[Pass]) -> Left {
        propagate(&compiled(&self.read(CnfAs::Clauses), None, passes), &[], Level::Unit)
    }

    fn is_untouched_by(&self, pass: Pass) -> bool {
        self.after(&[pass]) == untouched(&self.read(CnfAs::Clauses))
    }

    fn is_consistent(&self, reading: CnfAs, consistency: Consistency) -> bool {
        enforce(&self.read(reading), consistency) == untouched(&self.read(reading))
    }

    /// The values of the literal reading whose literals `passes` do not make false.
    fn literals_after(&self, passes: &[Pass]) -> Left {
        let truth = self.after(passes)?;
        let is_open =
            |literal: i64| truth[literal.unsigned_abs() as usize - 1].contains(&u32::from(literal > 0));
        let places = |clause: &Clause| {
            (0..clause.len() as u32).filter(|&place| is_open(clause[place as usize])).collect()
        };
        Some(self.clauses.iter().map(places).collect())
    }

    /// The values of the dual reading that falsify no clause known after `passes`.
    fn assignments_after(&self, passes: &[Pass]) -> Left {
        let bundle = compiled(&self.read(CnfAs::Clauses), None, passes);
        let truth = propagate(&bundle, &[], Level::Unit)?;
        let mut whole = Collector::new(bundle.layout.visible());
        bundle.write_clauses(Subset::Whole, &mut whole);
        let known: Vec<Clause> = whole
            .clauses
            .iter()
            .map(|clause| clause.iter().map(|literal| literal.to_dimacs()).collect())
            .collect();
        let is_false =
            |literal: i64| !truth[literal.unsigned_abs() as usize - 1].contains(&u32::from(literal > 0));
        let dual = self.read(CnfAs::Dual);
        let kept = |(clause, domain): (&Clause, &std::sync::Arc<crate::core::Domain>)| {
            let stands = |&index: &u32| {
                let letters = domain.values()[index as usize].to_string();
                let signs = letters.chars().map(|letter| if letter == 'T' { 1 } else { -1 });
                let taken: Clause =
                    clause.iter().zip(signs).map(|(literal, sign)| literal.abs() * sign).collect();
                let is_falsified = |other: &Clause| {
                    other.iter().all(|&literal| is_false(literal) || taken.contains(&-literal))
                };
                !taken.iter().any(|&literal| is_false(literal)) && !known.iter().any(is_falsified)
            };
            (0..domain.size()).filter(stands).collect()
        };
        Some(self.clauses.iter().zip(dual.variables.values()).map(kept).collect())
    }

    /// Every clause that resolving pairs within `allowed` gives, found naively. `allowed` gets the
    /// two parents and their resolvent.
    fn closure(&self, allowed: impl Fn(&BTreeSet<i64>, &BTreeSet<i64>, &BTreeSet<i64>) -> bool) -> Cnf {
        let mut all: indexmap::IndexSet<BTreeSet<i64>> =
            self.clauses.iter().map(|clause| clause.iter().copied().collect()).collect();
        let mut next = 0;
        while let Some(given) = all.get_index(next).cloned() {
            for other in 0..next {
                let other = &all[other];
                let [pivot] =
                    given.iter().filter(|&literal| other.contains(&-literal)).collect::<Vec<_>>()[..]
                else {
                    continue;
                };
                let resolvent =
                    given.union(other).copied().filter(|literal| literal.abs() != pivot.abs()).collect();
                if given.len() == 1 || other.len() == 1 || allowed(&given, other, &resolvent) {
                    all.insert(resolvent);
                }
            }
            next += 1;
        }
        Cnf { variables: self.variables, clauses: all.into_iter().map(Vec::from_iter).collect() }
    }
}

fn cube() -> Cnf {
    Cnf { variables: 3, clauses: Cnf::family(&[1, 2, 3], |_| true) }
}

fn first_fails() -> Cnf {
    Cnf::of(&[&[1, 4], &[-1, 2], &[-1, 3], &[-2, -3]])
}

#[test]
fn binary_resolution_gives_the_units_of_its_definition() {
    for_seeds(300, |rng| {
        let cnf = Cnf::random(rng, false);
        let closed = cnf.closure(|first, second, _| first.len() == 2 && second.len() == 2);
        assert_eq!(cnf.after(&[BinaryResolution]), closed.after(&[]), "{cnf:?}");
    });
}

#[test]
fn extended_subset_resolution_gives_the_clauses_of_its_definition() {
    for_seeds(200, |rng| {
        let mut cnf = Cnf::random(rng, false);
        let frames = cnf.clauses.clone();
        let fits = |frame: &Clause, literal: &i64| frame.contains(literal) || frame.contains(&-literal);
        let closed = cnf.closure(|_, _, resolvent| {
            frames.iter().any(|frame| resolvent.iter().all(|literal| fits(frame, literal)))
        });
        let derived = cnf.assignments_after(&[ExtendedSubsetResolution]);
        cnf.clauses.extend(closed.clauses);
        let expected = cnf.assignments_after(&[]);
        assert_eq!(derived, expected.map(|domains| domains[..frames.len()].to_vec()), "{frames:?}");
    });
}

#[test]
fn the_passes_are_ordered() {
    strictly_ascending(200, |rng| {
        let cnf = Cnf::random(rng, false);
        [&[][..], &[BinaryResolution], &[FailedLiteral]].map(|passes| cnf.after(passes))
    });
    strictly_ascending(400, |rng| {
        let cnf = Cnf::random(rng, false);
        [GeneralisedSubsumption, SubsetResolution, ExtendedSubsetResolution]
            .map(|pass| cnf.assignments_after(&[pass]))
    });
    for_seeds(200, |rng| {
        let cnf = Cnf::random(rng, false);
        ascending(
            [&[][..], &[KromSubsumption], &[SubsetResolution]].map(|passes| cnf.after(passes)).each_ref(),
        );
    });
}

#[test]
fn on_the_literal_reading_ac_is_unit_propagation_and_sac_is_failed_literals() {
    for_seeds(300, |rng| {
        let cnf = Cnf::random(rng, false);
        let model = cnf.read(CnfAs::Literal);
        assert_eq!(enforce(&model, Ac), cnf.literals_after(&[]), "{cnf:?}");
        assert_eq!(enforce(&model, Sac), cnf.literals_after(&[FailedLiteral]), "Proposition 4: {cnf:?}");
    });
}

#[test]
fn propositions_1_to_3_on_the_literal_reading_pic_is_rpc_and_below_binary_resolution() {
    strictly_ascending(300, |rng| {
        let cnf = Cnf::random(rng, false);
        let model = cnf.read(CnfAs::Literal);
        assert_eq!(enforce(&model, Rpc), enforce(&model, Pic), "{cnf:?}");
        [enforce(&model, Ac), enforce(&model, Pic), cnf.literals_after(&[BinaryResolution])]
    });
}

#[test]
fn propositions_8_and_9_ac_on_the_dual_reading_is_subset_resolution() {
    for_seeds(300, |rng| {
        let crowded = rng.u8(..20) == 0;
        let cnf = Cnf::random(rng, crowded);
        assert_eq!(
            enforce(&cnf.read(CnfAs::Dual), Ac),
            cnf.assignments_after(&[SubsetResolution]),
            "{cnf:?}"
        );
    });
}

#[test]
fn propositions_5_and_11_bound_failed_literals_and_the_extended_form_on_the_dual_reading() {
    for_seeds(200, |rng| {
        let cnf = Cnf::random(rng, false);
        let model = cnf.read(CnfAs::Dual);
        ascending([&cnf.assignments_after(&[FailedLiteral]), &enforce(&model, Sac)]);
        ascending([&cnf.assignments_after(&[ExtendedSubsetResolution]), &enforce(&model, Pic)]);
    });
}

#[test]
fn proposition_12_gac_is_unit_propagation_unless_clauses_share_their_variables() {
    for_seeds(200, |rng| {
        let (mut cnf, mut seen) = (Cnf::random(rng, false), BTreeSet::new());
        cnf.clauses.retain(|clause| {
            seen.insert(clause.iter().map(|literal| literal.abs()).collect::<BTreeSet<_>>())
        });
        assert_eq!(enforce(&cnf.read(CnfAs::NonBinary), Gac), cnf.after(&[]));
    });
}

#[test]
fn proposition_14_gac_on_the_non_binary_reading_is_below_generalised_subsumption() {
    strictly_ascending(500, |rng| {
        let cnf = Cnf::random(rng, true);
        [cnf.after(&[]), enforce(&cnf.read(CnfAs::NonBinary), Gac), cnf.after(&[GeneralisedSubsumption])]
    });
}

/// These binary clauses subsume the whole cube, and none of them shortens another.
#[test]
fn proposition_14_needs_clauses_that_are_subsumed() {
    let mut cnf = Cnf::of(&[&[1, 2], &[-1, 3], &[-2, 3], &[-3, 4], &[-3, 5], &[-4, -5]]);
    assert!(cnf.is_untouched_by(GeneralisedSubsumption));
    cnf.clauses.extend(Cnf::family(&[1, 2, 3, 4, 5], |_| true));
    assert_eq!(cnf.after(&[GeneralisedSubsumption]), None);
}

#[test]
fn example_1_binary_resolution_can_exceed_pic() {
    let cnf = Cnf::of(&[&[1, 2], &[-1, 3], &[-2, 3], &[-3, 4]]);
    assert_eq!(cnf.after(&[BinaryResolution]).unwrap()[2], [1]);
    assert!(cnf.is_consistent(CnfAs::Literal, Pic));
}

#[test]
fn example_2_failed_literals_and_ac_on_the_dual_reading_are_incomparable() {
    assert_eq!(first_fails().after(&[FailedLiteral]).unwrap()[0], [0]);
    assert!(first_fails().is_consistent(CnfAs::Dual, Ac));
    assert_eq!(enforce(&cube().read(CnfAs::Dual), Ac), None);
    assert!(cube().is_untouched_by(FailedLiteral));
}

#[test]
fn example_3_gac_is_incomparable_with_three_passes() {
    assert!(
        [FailedLiteral, BinaryResolution, KromSubsumption]
            .into_iter()
            .all(|pass| cube().is_untouched_by(pass))
    );
    assert_eq!(enforce(&cube().read(CnfAs::NonBinary), Gac), None);
    assert_eq!(cube().after(&[GeneralisedSubsumption]), None);

    assert_eq!(first_fails().after(&[BinaryResolution]).unwrap()[0], [0]);
    assert!(first_fails().is_consistent(CnfAs::NonBinary, Gac));

    let third = Cnf::of(&[&[1, 2, 3], &[-1, 2], &[-2, 3]]);
    assert_eq!(third.after(&[KromSubsumption]).unwrap()[2], [1]);
    assert!(third.is_consistent(CnfAs::NonBinary, Gac));
}
