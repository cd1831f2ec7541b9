//! Bundles that today's compiler does not write.

use crate::{
    Bundle, CompileOptions, Conjoin, Fault, Model, ReadOptions, Status, VerifyOptions,
    bundle::Strengthening,
    core::{Clauses, Domain, Id, Literal},
};

/// The fault, if any, of `a -> b`, `b -> c` and `a -> c` once strengthened like this.
fn fault(added: &[(&[i32], &[u32])], dropped: &[u32]) -> Option<Fault> {
    let model =
        Model::parse("chain.cnf", b"p cnf 3 3\n-1 2 0\n-2 3 0\n-1 3 0\n", &ReadOptions::default()).unwrap();
    let options = CompileOptions { conjoin: Conjoin::Off, ..CompileOptions::default() };
    let mut parts = crate::compile(&model, &options).unwrap().bundle.parts;
    let literal = |number: &i32| Literal::new(number.unsigned_abs() - 1, *number > 0);
    parts.strengthening = Strengthening {
        added: Clauses::from_iter(added.iter().map(|(clause, _)| Vec::from_iter(clause.iter().map(literal)))),
        premises: added
            .iter()
            .map(|(_, premises)| premises.iter().copied().map(Id::from_number).collect())
            .collect(),
        dropped: dropped.iter().map(|&constraint| (Id::from_number(constraint), 0)).collect(),
    };
    let verification =
        crate::verify(&model, &Bundle::validate(parts).unwrap(), &VerifyOptions::default()).unwrap();
    verification.worst().unwrap().counterexample.as_ref().map(|example| example.fault)
}

#[test]
fn an_added_clause_must_follow_from_its_own_premises() {
    assert_eq!(fault(&[(&[-1, 3], &[0, 1])], &[]), None);
    assert_eq!(fault(&[(&[-1, 3], &[0])], &[]), Some(Fault::UnsoundClause));
    assert_eq!(fault(&[(&[3], &[0, 1, 2])], &[]), Some(Fault::UnsoundClause));
}

#[test]
fn a_dropped_clause_must_be_absorbed() {
    assert_eq!(fault(&[], &[2]), None);
    assert_eq!(fault(&[(&[-1, 2], &[0])], &[0]), None);
    assert_eq!(fault(&[], &[0]), Some(Fault::NeededClause));
    assert_eq!(fault(&[(&[-1, 2, 3], &[2]), (&[-1, -2, 3], &[2])], &[1, 2]), Some(Fault::NeededClause));
    assert_eq!(fault(&[(&[-1, 2, 3], &[0]), (&[-1, 2, -3], &[0])], &[0]), Some(Fault::MissedPropagation));
}

#[test]
fn a_bundle_of_the_first_release_may_have_its_accents_apart() {
    let model =
        Model::parse("t.csv", "thé,b\nglacé,0\nchaud,1\n".as_bytes(), &ReadOptions::default()).unwrap();
    let mut parts = crate::compile(&model, &CompileOptions::default()).unwrap().bundle.parts;
    parts.variables[0].name = "the\u{301}".into();
    parts.domains[parts.variables[0].domain] =
        Domain::new(vec!["glace\u{301}".into(), "chaud".into()]).unwrap();
    let verification = crate::verify(&model, &Bundle::validate(parts).unwrap(), &VerifyOptions::default());
    assert_eq!(verification.unwrap().status(), Status::Proved);
}
