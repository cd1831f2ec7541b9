//! Sessions that own their bundle, and searches, probing and explanations under a limit.

use crate::{
    conjoin::paper::random_3sat,
    encodings::is_within,
    support::{self, for_seeds, random, reference::Domains},
};
use gacc::{Bundle, Encoding, Level, OwnedSession, SearchLimit, Session, SessionError};
use std::{
    panic::{RefUnwindSafe, UnwindSafe},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

fn domains(session: &OwnedSession) -> Option<Domains> {
    let variables = session.bundle().variables();
    variables.map(|variable| Some(session.domain(variable).ok()?.cloned().collect())).collect()
}

fn hard_formula(seed: u64) -> Bundle {
    support::compile(&support::parse("random.cnf", &random_3sat(100, seed)), &support::options(None))
}

#[test]
fn what_callers_share_can_cross_threads() {
    fn shareable<T: Send + Sync + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn movable<T: Send + 'static>() {}
    shareable::<Bundle>();
    shareable::<gacc::CompiledRelation>();
    shareable::<gacc::Model>();
    movable::<Session<'static>>();
    movable::<OwnedSession>();
    movable::<gacc::ModelBuilder>();
}

#[test]
fn clones_go_their_own_ways_and_outlive_the_original() {
    for_seeds(100, |rng| {
        let case = random::case(rng);
        let bundle = support::compile(&case.model(), &support::options(rng.bool().then_some(Encoding::Str)));
        let (mut sessions, complete) = (vec![OwnedSession::new(bundle.clone())], rng.bool());
        _ = sessions[0].set_level(if complete { Level::Complete } else { Level::Unit });
        for _ in 0..12 {
            let (which, choice) = (rng.usize(..sessions.len()), random::choice(rng, &bundle));
            match (rng.u8(..6), sessions[which].choices().first().copied()) {
                (0, _) if sessions.len() > 1 => drop(sessions.remove(which)),
                (0..3, _) => sessions.push(sessions[which].clone()),
                (3, Some(first)) => _ = sessions[which].retract(first),
                _ => _ = sessions[which].choose(choice),
            }
            for session in &sessions {
                let start = case.after(session.choices());
                assert_eq!(domains(session), if complete { case.complete(&start) } else { case.gac(&start) });
            }
        }
    });
}

#[test]
fn an_interrupted_session_is_sound_and_resuming_completes_it() {
    let mut interruptions = 0;
    for_seeds(150, |rng| {
        let case = random::case(rng);
        let bundle =
            support::compile(&case.model(), &support::options(rng.bool().then_some(Encoding::Direct)));
        let mut session = OwnedSession::new(bundle.clone());
        session.set_limit(SearchLimit::default().propagations(rng.u64(..20)));
        let mut outcome = session.set_level(Level::Complete);
        for _ in 0..4 {
            let exact = case.complete(&case.after(session.choices()));
            // Now and then, the next choice comes first.
            while outcome == Err(SessionError::Interrupted) && rng.u8(..30) > 0 {
                assert!(session.is_interrupted() && is_within(&exact, &domains(&session)));
                (outcome, interruptions) = (session.resume(), interruptions + 1);
            }
            assert!(session.is_interrupted() || domains(&session) == exact);
            if let Some(why) = session.why_conflict() {
                assert_eq!(case.complete(&case.after(&why.choices)), None);
                break;
            }
            outcome = session.choose(random::choice(rng, &bundle));
        }
    });
    assert!(interruptions > 0);
}

#[test]
fn a_search_in_slices_does_the_work_of_a_whole_one() {
    for seed in 0..4 {
        let bundle = hard_formula(seed);
        let (mut whole, mut sliced) = (Session::new(&bundle), Session::new(&bundle));
        let answer = whole.solve().is_some();
        sliced.set_limit(SearchLimit::default().propagations(50));
        let mut slices = std::iter::repeat_with(|| sliced.try_solve()).enumerate();
        let (interruptions, solved) = slices.find(|(_, slice)| slice.is_ok()).unwrap();
        assert_eq!(solved.unwrap().is_some(), answer);
        let statistics = whole.statistics();
        assert_eq!(sliced.statistics(), statistics);
        assert_eq!((statistics.searches, statistics.solutions), (1, u64::from(answer)));
        assert!(
            statistics.conflicts > 0
                && interruptions > 0
                && interruptions as u64 <= statistics.propagations / 50
        );
    }
}

#[test]
fn a_search_stops_when_it_is_cancelled() {
    let (bundle, polls) = (hard_formula(0), Arc::new(AtomicUsize::new(0)));
    let (mut session, counter) = (Session::new(&bundle), polls.clone());
    session
        .set_limit(SearchLimit::default().cancel_when(move || counter.fetch_add(1, Ordering::Relaxed) >= 1));
    assert_eq!(session.set_level(Level::Complete), Err(SessionError::Interrupted));
    assert_eq!(polls.load(Ordering::Relaxed), 2);
    assert!(session.statistics().propagations < 2000);

    session.set_limit(SearchLimit::default());
    let mut reference = Session::new(&bundle);
    assert_eq!(session.resume(), reference.set_level(Level::Complete));
    assert_eq!(support::domains(&bundle, &session), support::domains(&bundle, &reference));
}

#[test]
fn interrupted_probing_is_sound_and_resuming_completes_it() {
    let (mut interruptions, mut unfinished) = (0, 0);
    for_seeds(300, |rng| {
        let case = random::case(rng);
        let bundle = support::compile(&case.model(), &support::options(Some(Encoding::Direct)));
        let (mut session, mut whole) = (OwnedSession::new(bundle.clone()), OwnedSession::new(bundle.clone()));
        session.set_limit(SearchLimit::default().propagations(rng.u64(..10)));
        let mut outcome = session.set_level(Level::Probe);
        _ = whole.set_level(Level::Probe);
        for _ in 0..6 {
            // Now and then, the next change comes first.
            while outcome == Err(SessionError::Interrupted) && rng.u8(..20) > 0 {
                assert!(session.is_interrupted() && is_within(&domains(&whole), &domains(&session)));
                unfinished += usize::from(domains(&whole) != domains(&session));
                (outcome, interruptions) = (session.resume(), interruptions + 1);
            }
            assert!(session.is_interrupted() || domains(&session) == domains(&whole));
            let choice = random::choice(rng, &bundle);
            (outcome, _) = match session.choices().last().copied() {
                Some(last) if whole.in_conflict() || rng.u8(..4) == 0 => {
                    (session.retract(last), whole.retract(last))
                }
                None if whole.in_conflict() => break,
                _ => (session.choose(choice), whole.choose(choice)),
            };
        }
    });
    assert!(interruptions > 0 && unfinished > 0);
}

#[test]
fn an_explanation_that_is_cut_short_still_holds() {
    for level in [Level::Unit, Level::Probe] {
        let mut longer = 0;
        for_seeds(150, |rng| {
            let case = random::case(rng);
            let bundle = support::compile(&case.model(), &support::options(Some(Encoding::Direct)));
            let mut session = Session::new(&bundle);
            _ = session.set_level(level);
            (0..8).for_each(|_| _ = session.choose(random::choice(rng, &bundle)));
            let Some(shortest) = session.why_conflict() else { return };
            session.set_limit(SearchLimit::default().propagations(rng.u64(..30)));
            let why = session.why_conflict().unwrap();
            longer += usize::from(why.choices.len() > shortest.choices.len());

            let mut again = Session::new(&bundle);
            _ = again.set_level(level);
            why.choices.iter().for_each(|&choice| _ = again.choose(choice));
            assert!(again.in_conflict());
        });
        assert!(longer > 0);
    }
}

#[test]
fn probing_stops_when_it_is_cancelled() {
    let bundle = hard_formula(0);
    let (mut session, mut reference) = (Session::new(&bundle), Session::new(&bundle));
    session.set_limit(SearchLimit::default().cancel_when(|| true));
    assert_eq!(session.set_level(Level::Probe), Err(SessionError::Interrupted));
    assert_eq!(session.resume(), Err(SessionError::Interrupted));

    session.set_limit(SearchLimit::default());
    assert_eq!(session.resume(), reference.set_level(Level::Probe));
    assert_eq!(support::domains(&bundle, &session), support::domains(&bundle, &reference));
}

#[test]
fn a_wide_value_that_was_not_tried_out_is_not_said_to_be_left() {
    let text = "[variables]\nwide = '0..1000000000'\nfree = { values = 'bool', shape = [3] }";
    let bundle = support::compile(&support::parse("wide.toml", text), &support::options(None));
    let wide = bundle.variable("wide").unwrap();
    for level in [Level::Unit, Level::Probe, Level::Complete] {
        let mut session = Session::new(&bundle);
        session.set_level(level).unwrap();
        assert_eq!(session.contains(wide, 7), Ok(true));
        session.set_limit(SearchLimit::default().cancel_when(|| true));
        let expected = if level == Level::Unit { Ok(true) } else { Err(SessionError::Interrupted) };
        assert_eq!(session.contains(wide, 7), expected);
    }
}
