//! Every question against enumeration, and the facts that relate them.

mod cascade;
mod compare;
mod facts;
mod leagues;
mod listings;

use crate::testing::{Mask, Oracle, System, Tree, seeded, subsets, systems};
use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use std::cell::RefCell;
use std::collections::HashMap;

/// Runs `test` on each input. It names the situations that it met, and each of `wanted` must come up.
fn explore<S: Strategy>(
    cases: u32,
    inputs: S,
    wanted: &[&str],
    test: impl Fn(S::Value, &dyn Fn(&'static str, bool)),
) {
    let seen: RefCell<HashMap<&str, usize>> = RefCell::default();
    let note = |situation, met: bool| *seen.borrow_mut().entry(situation).or_default() += usize::from(met);
    let outcome = TestRunner::new(seeded(cases)).run(&inputs, |input| {
        test(input, &note);
        Ok(())
    });
    outcome.unwrap();
    let seen = seen.into_inner();
    assert!(
        wanted.iter().all(|situation| seen.get(situation) >= Some(&3)),
        "too few of {wanted:?} in {seen:?}"
    );
}

/// Each process lists up to three small slices, which makes for long chains and trusted outsiders.
fn sparse_system(n: usize, rng: &mut Rng) -> System {
    let own = rng.choice([0, 70, 100]).unwrap();
    let rule = |_| {
        let slice = |rng: &mut Rng| {
            let size = rng.usize(1..=n.min(3));
            Tree { threshold: size, processes: rng.choose_multiple(0..n, size), inner: Vec::new() }
        };
        let inner = (0..rng.usize(1..=3)).map(|_| slice(rng)).collect();
        Some((Tree { threshold: 1, processes: Vec::new(), inner }, rng.u8(..100) < own))
    };
    System { rules: (0..n).map(rule).collect(), organizations: vec![None; n] }
}

/// The shared generator's systems, which are full of twins, and sparse ones, which have none.
fn varied_systems(most: usize) -> impl Strategy<Value = System> {
    let sparse = (2..=most, any::<u64>()).prop_map(|(n, seed)| sparse_system(n, &mut Rng::with_seed(seed)));
    prop_oneof![systems(most), sparse]
}

/// The shared generator's cases, half of them with the assumptions of a sparse system.
fn varied_cases(most: usize) -> impl Strategy<Value = crate::testing::Case> {
    (crate::testing::cases(most), any::<Option<u64>>()).prop_map(|(mut case, seed)| {
        if let Some(seed) = seed {
            case.system.rules = sparse_system(case.system.rules.len(), &mut Rng::with_seed(seed)).rules;
        }
        case
    })
}

/// Systems in which everyone has the same slices.
fn classic_systems(most: usize) -> impl Strategy<Value = System> {
    systems(most).prop_map(|mut system| {
        let shared = system.rules.iter().flatten().next().map(|(tree, _)| (tree.clone(), false));
        system.rules.fill(shared);
        system
    })
}

fn masks(sets: &[Vec<String>]) -> Vec<Mask> {
    sets.iter().map(|set| Oracle::mask(set)).collect()
}

fn bit(id: &String) -> Mask {
    Oracle::mask(std::slice::from_ref(id))
}

fn bits(set: Mask) -> impl Iterator<Item = Mask> + Clone {
    (0..10).map(|p| 1 << p).filter(move |p| set & p != 0)
}

fn sorted(sets: impl IntoIterator<Item = Mask>) -> Vec<Mask> {
    itertools::sorted(sets).collect()
}

fn maximal(sets: &[Mask]) -> Vec<Mask> {
    sorted(sets.iter().copied().filter(|&set| sets.iter().all(|&other| other == set || set & !other != 0)))
}

impl Oracle {
    /// The processes that have no slice outside `set`.
    fn blocked_by(&self, set: Mask) -> Mask {
        self.all & !self.rooted[(self.all & !set) as usize]
    }

    fn quorums(&self, roots: Mask, faulty: Mask) -> Vec<Mask> {
        subsets(self.all).filter(|&set| self.is_quorum_of(set, roots, faulty)).collect()
    }

    fn stalls(&self, league: Mask, faulty: Mask) -> bool {
        let quorums = self.quorums(league & !faulty, faulty);
        subsets(self.all & !faulty).any(|set| {
            league & !faulty & !set != 0
                && self.blocked_by(set) & !set & !faulty == 0
                && quorums.iter().any(|quorum| quorum & !faulty & !set == 0)
        })
    }

    /// Whether members of `set` have quorums within it, and every two of their quorums meet in `place`.
    fn is_cluster(&self, set: Mask, faulty: Mask, place: Mask) -> bool {
        let quorums = self.quorums(set, faulty);
        !self.starves(set, faulty) && quorums.iter().all(|a| quorums.iter().all(|b| a & b & place != 0))
    }

    /// The processes that have `set` within a fail-prone set.
    fn can_lose(&self, set: Mask) -> Mask {
        self.all & !self.blocked_by(set)
    }

    fn has_b3(&self) -> bool {
        subsets(self.all).all(|common| {
            let both = self.can_lose(common);
            subsets(self.all & !common).all(|first| {
                self.can_lose(first) & both == 0 || self.can_lose(self.all & !common & !first) & both == 0
            })
        })
    }

    /// The leagues that are not empty and lie within survivors(∅).
    fn leagues(&self) -> Vec<Mask> {
        let survivors: Vec<Mask> = (0..=self.all).map(|faulty| self.survivors(faulty)).collect();
        let is_league = |league: Mask| {
            let tolerated = (0..=self.all).filter(|&t| league & !t & !survivors[t as usize] == 0);
            tolerated.clone().all(|t| !self.starves(league, t))
                && tolerated.clone().all(|t| !self.splits([league; 2], t))
        };
        subsets(survivors[0]).filter(|&league| league != 0 && is_league(league)).collect()
    }
}
