//! The two models against the explicit search, on more than verdicts: on everything that can happen.

use super::outcome::Outcome;
use super::{Coarse, Unrolling, complete_depth};
use crate::checker::trace::replay;
use crate::encode::protocol::{Goal, Subject};
use crate::logic::Lit;
use crate::model::{Faults, Pid, ProcessSet};
use crate::protocol::broadcast::{Broadcast, State, VALUES};
use crate::protocol::explicit::{Grain, broadcasts, forever, observe, set_of, under_attack};
use crate::protocol::{Cast, Guarantee, Machine, OUTSIDE, Variant};
use crate::solver::{Budget, Session, Solver};
use crate::testing::seeded;
use itertools::Itertools;
use proptest::prelude::*;
use std::collections::BTreeSet;

/// Whether the state is final, and for each process its READY, its ANY and its delivery.
type Sight = (bool, Vec<bool>);

fn bits(state: &State, scope: &ProcessSet) -> Vec<bool> {
    let of = |p: Pid| {
        let node = &state.nodes[p];
        let [ready, delivered] =
            [node.sent_ready, node.delivered].map(|value| VALUES.map(|v| value == Some(v)));
        [ready[0], ready[1], node.sent_any, delivered[0], delivered[1]]
    };
    scope.iter().flat_map(of).collect()
}

fn lits(Outcome { scope, ready, any, delivered, .. }: &Outcome) -> Vec<Lit> {
    scope
        .owners
        .iter()
        .flat_map(|p| [ready[0][p], ready[1][p], any[p], delivered[0][p], delivered[1][p]])
        .collect()
}

fn fixed(lits: &[Lit], bits: &[bool]) -> Vec<Lit> {
    lits.iter().zip(bits).map(|(&lit, &bit)| if bit { lit } else { !lit }).collect()
}

fn explicit(cast: &Cast<'static>, sender: Pid, scope: &ProcessSet, grain: Grain) -> BTreeSet<Sight> {
    let sights = |machine: Broadcast<'static>| {
        let scope = scope.clone();
        let look = move |machine: &Broadcast, state: &State| {
            [false, machine.is_final(state)].map(|is_final| (is_final, bits(state, &scope))).to_vec()
        };
        observe(machine, grain, look).0
    };
    broadcasts(cast.clone(), sender).flat_map(sights).collect()
}

/// Every outcome of the exact model. Each is replayed, so that none is made up.
fn symbolic(subject: &Subject, sender: Pid) -> BTreeSet<Sight> {
    let budget = Budget::default();
    let mut sights = BTreeSet::new();
    for is_final in [false, true] {
        let mut session = Session::new(&Solver::default()).unwrap();
        let model =
            Unrolling::new(&mut session.formula, subject, sender, complete_depth(subject), &budget).unwrap();
        let wanted = if is_final { model.is_final(&mut session.formula, usize::MAX) } else { Lit::TRUE };
        let lits = lits(&model.outcome);
        while let Some(found) = session.solve(&[wanted], &budget).unwrap() {
            let run =
                model.run(&found, if is_final { Goal::Violate(Guarantee::Totality) } else { Goal::Deliver });
            let seen = lits.iter().map(|&lit| found.holds(lit)).collect_vec();
            assert_eq!(bits(&replay(&run.machine, &run.steps).unwrap(), &subject.scope()), seen);
            session.formula.clause(fixed(&lits, &seen).into_iter().map(|lit| !lit));
            sights.insert((is_final, seen));
        }
    }
    sights
}

/// Compares the outcomes on a random system with these many `correct` and `faulty` processes.
fn compare(seed: u64, correct: usize, faulty: usize, grain: Grain) {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let case = under_attack(correct, faulty, rng);
    let config = forever(case.system.configuration());
    let [league, faulty] = [case.league, case.faulty].map(|mask| set_of(config, mask.unwrap()));
    let variant = if rng.u8(..3) > 0 { Variant::Corrected } else { Variant::Printed };
    let sender = if rng.u8(..4) == 0 { rng.usize(..config.len()) } else { OUTSIDE };
    let faults = Faults { exact: Some(faulty.clone()), ..Faults::unlimited(config, None) };
    let subject =
        Subject { config, league: &league, faults: &faults, variant, flaw: None, plain: rng.u8(..4) == 0 };

    let expected = explicit(&Cast::new(config, &league, faulty, variant), sender, &subject.scope(), grain);
    let found = symbolic(&subject, sender);
    assert_eq!(found.symmetric_difference(&expected).next(), None, "{variant}, {case:?}");

    let mut session = Session::new(&Solver::default()).unwrap();
    let coarse = Coarse::new(&mut session.formula, &subject, sender);
    let (lits, is_final) = (lits(&coarse.0), coarse.is_final(&mut session.formula));
    for (must_be_final, bits) in &expected {
        let assumptions = [fixed(&lits, bits), fixed(&[is_final], &[*must_be_final])].concat();
        assert!(
            session.solve(&assumptions, &Budget::default()).unwrap().is_some(),
            "the coarse model lacks {bits:?}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn the_outcomes_are_those_of_single_messages_and_arbitrary_claims(seed: u64, faulty in 0..2usize) {
        compare(seed, 2 - faulty, faulty, Grain::Message);
    }

    #[test]
    fn the_outcomes_are_those_of_whole_rules_with_no_fault(seed: u64) {
        compare(seed, 3, 0, Grain::Rule);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn the_outcomes_are_those_of_whole_rules_under_attack(seed: u64) {
        compare(seed, 2, 1, Grain::Rule);
    }

    #[test]
    #[ignore = "takes minutes; run it in a release build"]
    fn the_outcomes_of_larger_systems_are_those_of_whole_rules(seed: u64, faulty in 1..3usize) {
        compare(seed, 4 - faulty, faulty, Grain::Rule);
    }
}
