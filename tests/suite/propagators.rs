//! A caller's own propagator beside the clauses.

use crate::{
    session::replay,
    support::{
        self, for_seeds, random,
        reference::{Constraint, supported, tuples},
    },
};
use gacc::{Domains, Propagator, Reason, Session, SessionError, Value, ValueIndex};
use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

/// A table that keeps its own copy of the domains, from nothing but the calls that it gets.
#[derive(Clone)]
struct Mirror {
    declared: Vec<Vec<Value>>,
    allowed: Vec<Vec<Value>>,
    left: Vec<Vec<Value>>,
    saved: Vec<Vec<Vec<Value>>>,
    reasons_asked: Arc<AtomicUsize>,
}

impl Mirror {
    fn new(declared: Vec<Vec<Value>>, allows: impl Fn(&[Value]) -> bool) -> Mirror {
        let allowed = tuples(&declared).into_iter().filter(|tuple| allows(tuple)).collect();
        Mirror { left: declared.clone(), declared, allowed, saved: Vec::new(), reasons_asked: Arc::default() }
    }
}

impl Propagator for Mirror {
    fn propagate(&mut self, domains: &mut Domains) {
        for (position, left) in self.left.iter().enumerate() {
            assert_eq!(
                domains
                    .values(position)
                    .map(|value| self.declared[position][value.index()].clone())
                    .collect::<Vec<_>>(),
                *left
            );
        }
        let live: Vec<_> =
            tuples(&self.left).into_iter().filter(|tuple| self.allowed.contains(tuple)).collect();
        let kept = supported(&self.left, &live).unwrap_or(vec![Vec::new()]);
        for (position, kept) in kept.iter().enumerate() {
            domains.retain(position, |value| kept.contains(&self.declared[position][value.index()]));
        }
    }

    fn removed(&mut self, position: usize, value: ValueIndex) {
        let place = self.left[position]
            .iter()
            .position(|remaining| *remaining == self.declared[position][value.index()]);
        self.left[position].remove(place.expect("each removal is heard once"));
    }

    fn save(&mut self) {
        self.saved.push(self.left.clone());
    }

    fn restore(&mut self) {
        self.left = self.saved.pop().expect("each restore has its save");
    }

    /// Blames a value that does not exist, which must be taken as blaming all.
    fn explain(&mut self, position: usize, _: ValueIndex, reason: &mut Reason) {
        self.reasons_asked.fetch_add(1, Ordering::Relaxed);
        reason.blame(position, ValueIndex::new(99));
    }
}

#[test]
fn a_propagator_takes_part_in_every_level_explanation_and_search() {
    for_seeds(150, |rng| {
        let mut case = random::case(rng);
        let bundle = support::compile(&case.model(), &support::options(None));
        let mut session = Session::new(&bundle);
        for scope in [vec![2, 0, 1], vec![1, 2]] {
            let Constraint { scope, keys, allows } =
                random::of_form(rng, &case.domains, scope, random::table);
            let variables: Vec<_> =
                scope.iter().map(|&variable| bundle.variables().nth(variable).unwrap()).collect();
            let mirror =
                Mirror::new(scope.iter().map(|&variable| case.domains[variable].clone()).collect(), &*allows);
            _ = session.add_propagator(&format!("c{}", case.constraints.len()), &variables, mirror);
            case.constraints.push(Constraint { scope, keys, allows });
        }
        replay(&case, &bundle, session, rng);
    });
}

#[test]
fn a_reason_is_asked_for_only_when_it_is_needed() {
    let bundle = support::compile_toml("[variables]\nx = '0..2'\ny = '0..2'", None);
    let (x, y) = (bundle.variable("x").unwrap(), bundle.variable("y").unwrap());
    let mirror = Mirror::new(vec![(0..3).map(Value::Int).collect(); 2], |pair| pair[0] == pair[1]);
    let (asked, mut session) = (mirror.reasons_asked.clone(), Session::new(&bundle));
    assert_eq!(session.add_propagator("equal", &[x, x], mirror.clone()), Err(SessionError::RepeatedVariable));
    session.remove(x, 1).unwrap();
    session.add_propagator("equal", &[x, y], mirror).unwrap();
    assert_eq!((session.contains(y, 1), asked.load(Ordering::Relaxed)), (Ok(false), 0));
    assert_eq!(session.why_removed(y, 1).unwrap().unwrap().constraints, ["equal"]);
    assert_eq!(asked.load(Ordering::Relaxed), 1);
}
