//! `check` against enumeration.

use super::*;
use crate::testing::{Oracle, cases, seeded, subsets};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use std::cell::RefCell;

#[test]
fn verdicts_and_minima_agree_with_enumeration() {
    let (seen, untolerated_forks) = (RefCell::new(Vec::new()), std::cell::Cell::new(0));
    let outcome = TestRunner::new(seeded(500)).run(&cases(8), |case| {
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let [split, starve] = oracle.fewest_to_break(oracle.league);
        let smallest_tolerated = oracle.tolerated(oracle.league).map(|t| oracle.cost(t)).min();
        let fewest = split.into_iter().chain(starve).min();
        let verdict = match (smallest_tolerated, fewest) {
            (None, _) => Verdict::Vacuous,
            (_, None) => Verdict::Holds,
            _ => Verdict::Violated,
        };
        seen.borrow_mut().push((verdict, starve.is_some()));
        for options in case.every_path() {
            let answer = check(&config, &options).unwrap();
            prop_assert_eq!(Oracle::mask(&answer.league), oracle.league);
            prop_assert_eq!(answer.verdict, verdict, "{:?}", options);
            prop_assert_eq!(answer.consistency.counterexample.as_ref().map(|c| c.faults.size()), split);
            prop_assert_eq!(answer.availability.counterexample.as_ref().map(|c| c.faults.size()), starve);
            prop_assert!(answer.fault_sets().all(|set| set.minimum));
            prop_assert_eq!(
                answer.league_up_to,
                fewest.filter(|&n| Some(n) > smallest_tolerated).map(|n| n - 1)
            );
            let (league, cost) = (oracle.league, |t| oracle.cost(t));
            let unsatisfied = |t: u32| league & !t & !oracle.survivors(t);
            let untolerated = oracle.admissible().filter(|&t| unsatisfied(t) != 0).map(cost).min();
            let forks = oracle.admissible().filter(|&t| oracle.splits([league; 2], t)).map(cost).min();
            let reach = [
                (answer.untolerated.map(|set| (&set.faults, &set.unsatisfied)), untolerated),
                (
                    answer.untolerated_split.map(|set| (&set.faults, &set.unsatisfied)),
                    forks.filter(|_| forks != split),
                ),
            ];
            for (found, expected) in reach {
                prop_assert_eq!(
                    found.map(|(set, _)| set.range()),
                    expected.map_or(Finding::None, |n| Finding::Found([n; 2])),
                    "{:?}",
                    options
                );
                prop_assert!(
                    found
                        .found()
                        .is_none_or(|(set, ids)| Oracle::mask(ids) == unsatisfied(Oracle::mask(&set.faulty)))
                );
            }
            untolerated_forks.set(untolerated_forks.get() + usize::from(forks != split));
            if let Some(c) = &answer.consistency.counterexample {
                let faulty = Oracle::mask(&c.faults.faulty);
                for (root, quorum) in c.roots.iter().zip(&c.quorums) {
                    let (root, quorum) = (Oracle::mask(std::slice::from_ref(root)), Oracle::mask(quorum));
                    let within: Vec<_> =
                        subsets(quorum).filter(|&set| oracle.is_quorum_of(set, root, faulty)).collect();
                    prop_assert_eq!(within, [quorum], "each quorum is minimal");
                }
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(untolerated_forks.get() >= 20);
    let seen = seen.into_inner();
    let percent =
        |test: &dyn Fn(&(Verdict, bool)) -> bool| 100 * seen.iter().filter(|s| test(s)).count() / seen.len();
    assert!(percent(&|s| s.0 == Verdict::Holds) >= 20 && percent(&|s| s.0 == Verdict::Violated) >= 20);
    assert!(percent(&|s| s.0 == Verdict::Vacuous) >= 3 && percent(&|s| s.1) >= 3);
}

#[test]
fn no_time_means_unknown() {
    let config = crate::testing::System::random(4, &mut fastrand::Rng::with_seed(1)).configuration();
    let budget = crate::Budget::default().with_timeout(std::time::Duration::ZERO);
    let answer = check(&config, &Options { budget, ..Options::default() }).unwrap();
    assert_eq!((answer.verdict, answer.stopped), (Verdict::Unknown, Some(Stop::Timeout)));
}
