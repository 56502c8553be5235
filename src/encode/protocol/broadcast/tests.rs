//! The two models against the explicit search, on more than verdicts: on everything that can happen.

use super::outcome::Outcome;
use super::{Coarse, Origin, Size, Unrolling};
use crate::checker::trace::replay;
use crate::encode::protocol::{Goal, Proved, Subject};
use crate::logic::Lit;
use crate::model::{Faults, Pid, ProcessSet};
use crate::protocol::broadcast::{Broadcast, Relay};
use crate::protocol::explicit::{
    Explore, Grain, broadcasts, forever, observe, set_of, under_attack, votings,
};
use crate::protocol::relay::State;
use crate::protocol::voting::Voting;
use crate::protocol::{Cast, Guarantee, Machine, OUTSIDE, Value, Variant};
use crate::solver::{Budget, Session, Solver};
use crate::testing::{Oracle, seeded};
use itertools::Itertools;
use proptest::prelude::*;
use std::collections::BTreeSet;

/// A process's READY, whether it has sent ANY, and its delivery.
type Fate = (Option<usize>, bool, Option<usize>);
/// Whether the state is final, and the fate of each process.
type Sight = (bool, Vec<Fate>);

fn fates(state: &State, scope: &ProcessSet) -> Vec<Fate> {
    let index = |value: Option<Value>| value.map(|v| v.0);
    let nodes = scope.iter().map(|p| &state.nodes[p]);
    nodes.map(|node| (index(node.sent_ready), node.sent_any, index(node.delivered))).collect()
}

fn renamed(fates: &[Fate], name: impl Fn(usize) -> usize) -> Vec<Fate> {
    fates.iter().map(|&(ready, any, delivered)| (ready.map(&name), any, delivered.map(&name))).collect()
}

/// The values other than v, named in the order in which they appear.
fn canonical(fates: &[Fate]) -> Vec<Fate> {
    let seen = fates.iter().flat_map(|&(ready, _, delivered)| [ready, delivered]).flatten();
    let order = [0].into_iter().chain(seen).unique().collect_vec();
    renamed(fates, |v| order.iter().position(|&other| other == v).unwrap())
}

/// The literals that hold exactly if the processes have these fates.
fn fixed(Outcome { scope, ready, any, delivered, .. }: &Outcome, fates: &[Fate]) -> Vec<Lit> {
    let sign = |lit: Lit, holds: bool| if holds { lit } else { !lit };
    let of = |(p, fate): (Pid, &Fate)| {
        let valued = (0..ready.len())
            .flat_map(|v| [sign(ready[v][p], fate.0 == Some(v)), sign(delivered[v][p], fate.2 == Some(v))]);
        valued.chain([sign(any[p], fate.1)]).collect_vec()
    };
    scope.owners.iter().zip(fates).flat_map(of).collect()
}

fn explicit<E>(explorers: Vec<E>, scope: &ProcessSet, grain: Grain) -> BTreeSet<Sight>
where
    E: Explore<Machine: Machine<State = State>>,
{
    let sights = |explorer: E| {
        let scope = scope.clone();
        let look = move |machine: &E::Machine, state: &State| {
            [false, machine.is_final(state)]
                .map(|is_final| (is_final, canonical(&fates(state, &scope))))
                .to_vec()
        };
        observe(explorer, grain, look).0
    };
    explorers.into_iter().flat_map(sights).collect()
}

/// Every outcome of the exact model. Each is replayed, so that none is made up.
fn symbolic<'a, M: Relay<'a>>(subject: Subject<'a>, origin: Origin, values: usize) -> BTreeSet<Sight> {
    let (budget, size) = (Budget::default(), Size { values, ..Size::complete(&subject, origin) });
    let mut sights = BTreeSet::new();
    for is_final in [false, true] {
        let mut session = Session::new(&Solver::default()).unwrap();
        let model = Unrolling::new(&mut session.formula, subject, origin, size, &budget).unwrap();
        let wanted = if is_final { model.is_final(&mut session.formula, usize::MAX) } else { Lit::TRUE };
        while let Some(found) = session.solve(&[wanted], &budget).unwrap() {
            let goal = if is_final { Goal::Violate(Guarantee::Totality) } else { Goal::Deliver };
            let run = model.script(&found, goal).run::<M>(&subject);
            let seen = fates(&replay(&run.machine, &run.steps).unwrap(), &subject.scope());
            let lits = fixed(&model.outcome, &seen);
            assert!(lits.iter().all(|&lit| found.holds(lit)), "the run ends in {seen:?}");
            session.formula.clause(lits.into_iter().map(|lit| !lit));
            sights.insert((is_final, canonical(&seen)));
        }
    }
    sights
}

/// Compares the outcomes with these many `values`, on a random system of `correct` and `faulty` processes.
fn compare(seed: u64, [correct, faulty]: [usize; 2], values: usize, voting: bool, grain: Grain) {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let case = under_attack(correct, faulty, rng);
    let (config, oracle) = (forever(case.system.configuration()), Oracle::new(&case));
    let [league, faulty] = [case.league, case.faulty].map(|mask| set_of(config, mask.unwrap()));
    let variant = if voting || rng.u8(..3) > 0 { Variant::Corrected } else { Variant::Printed };
    let sender = if rng.u8(..4) == 0 { rng.usize(..config.len()) } else { OUTSIDE };
    let origin = if voting { Origin::Votes } else { Origin::Sender(sender) };
    let faults = Faults { exact: Some(faulty.clone()), ..Faults::unlimited(config, None) };
    let [consistent, available] = oracle.fewest_to_break(oracle.league).map(|faults| faults.is_none());
    let (plain, proved) = (rng.u8(..4) == 0, Proved { consistent, available });
    let subject = Subject {
        config,
        league: &league,
        faults: &faults,
        variant,
        flaw: None,
        plain,
        proved,
        sketch: false,
    };

    let (cast, scope) = (Cast::new(config, &league, faulty, variant), subject.scope());
    let (expected, found) = match voting {
        true => (explicit(votings(cast, values), &scope, grain), symbolic::<Voting>(subject, origin, values)),
        false => (
            explicit(broadcasts(cast, sender, values), &scope, grain),
            symbolic::<Broadcast>(subject, origin, values),
        ),
    };
    assert_eq!(found.symmetric_difference(&expected).next(), None, "{variant}, {origin:?}, {case:?}");
    if !plain {
        assert_admitted(subject, origin, values, &expected);
        let any_faults = Faults { exact: None, max: Some(config.len()), ..faults.clone() };
        assert_admitted(Subject { sketch: true, faults: &any_faults, ..subject }, origin, values, &expected);
    }
}

/// The coarse model must have each of the `sights`, for some choice of the two values that it tells apart.
fn assert_admitted(subject: Subject, origin: Origin, values: usize, sights: &BTreeSet<Sight>) {
    let mut session = Session::new(&Solver::default()).unwrap();
    let coarse = Coarse::new(&mut session.formula, subject, origin, values);
    let is_final = coarse.is_final(&mut session.formula);
    for (must_be_final, fates) in sights {
        let admitted = (0..values.max(2)).permutations(2).any(|told_apart| {
            let named = renamed(fates, |v| told_apart.iter().position(|&other| other == v).unwrap_or(2));
            let mut assumptions = fixed(&coarse.0, &named);
            assumptions.extend(must_be_final.then_some(is_final));
            session.solve(&assumptions, &Budget::default()).unwrap().is_some()
        });
        assert!(admitted, "the coarse model lacks {fates:?}");
    }
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn the_outcomes_are_those_of_single_messages_and_arbitrary_claims(seed: u64, faulty in 0..2usize, voting: bool) {
        compare(seed, [2 - faulty, faulty], 2, voting, Grain::Message);
    }

    #[test]
    fn the_outcomes_are_those_of_whole_rules_with_no_fault(seed: u64, voting: bool) {
        compare(seed, [3, 0], 2, voting, Grain::Rule);
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn the_outcomes_of_the_broadcast_are_those_of_whole_rules_under_attack(seed: u64, values in 1..=3usize) {
        compare(seed, [2, 1], values, false, Grain::Rule);
    }

    #[test]
    fn the_outcomes_of_voting_are_those_of_whole_rules_under_attack(seed: u64, values in 1..=3usize) {
        compare(seed, [2, 1], values, true, Grain::Rule);
    }

    #[test]
    #[ignore = "takes minutes; run it in a release build"]
    fn the_outcomes_of_larger_systems_are_those_of_whole_rules(seed: u64, faulty in 1..3usize, voting: bool) {
        compare(seed, [4 - faulty, faulty], 1 + faulty, voting, Grain::Rule);
    }
}
