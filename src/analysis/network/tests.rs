//! `analyze` against enumeration.

use super::*;
use crate::testing::{Case, Mask, Oracle, cases, seeded, subsets};
use itertools::Itertools;
use proptest::prelude::*;

fn minimal(sets: &[Mask]) -> Vec<Mask> {
    sets.iter()
        .copied()
        .filter(|&set| sets.iter().all(|&other| other == set || other & !set != 0))
        .sorted()
        .collect()
}

/// What each question means for a case, and optionally for one process.
struct Expected {
    verdict: Verdict,
    quorums: Vec<Mask>,
    top_tier: Mask,
    splitting: Vec<Mask>,
    blocking: Vec<Mask>,
}

fn expected(case: &Case, oracle: &Oracle, process: Option<usize>) -> Expected {
    let quorums = subsets(oracle.all).filter(|&set| set != 0 && oracle.is_inclusive(set, 0)).collect_vec();
    let top_tier = minimal(&quorums).iter().fold(0, |union, set| union | set);
    let audience = case.league.unwrap_or(oracle.all);
    let own = process.map(|p| 1 << p);
    let roots = own.map_or([audience; 2], |own| [own, case.league.unwrap_or(top_tier)]);
    let blocks = |&t: &Mask| t & own.unwrap_or(0) == 0 && oracle.survivors(t) & own.unwrap_or(audience) == 0;
    Expected {
        verdict: match oracle.splits([audience; 2], 0) {
            _ if oracle.survivors(0) & audience == 0 => Verdict::Vacuous,
            true => Verdict::Violated,
            false => Verdict::Holds,
        },
        splitting: oracle.admissible().filter(|&t| oracle.splits(roots, t)).collect(),
        blocking: oracle.admissible().filter(blocks).collect(),
        quorums,
        top_tier,
    }
}

fn questions(case: &Case, process: Option<usize>) -> (Option<usize>, Questions) {
    let process = process.map(|p| p % case.system.rules.len());
    (process, Questions { only: Vec::new(), process: process.map(|p| format!("p{p}")) })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn answers_agree_with_enumeration(case in cases(8), process in prop::option::weighted(0.25, 0..8usize)) {
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let (process, questions) = questions(&case, process);
        let expected = expected(&case, &oracle, process);
        for options in case.every_path() {
            let answer = analyze(&config, &questions, &options).unwrap();
            prop_assert_eq!(answer.verdict, Some(expected.verdict), "{:?}", options);
            prop_assert_eq!(&answer.top_tier, &Finding::Found(Oracle::ids(expected.top_tier)));
            let margins = [answer.splitting(), answer.blocking(), answer.smallest_quorum.map(|set| set)];
            for (margin, sets) in margins.iter().zip([&expected.splitting, &expected.blocking, &expected.quorums]) {
                let fewest = sets.iter().map(|&set| oracle.cost(set)).min().unwrap_or(usize::MAX);
                prop_assert_eq!(margin.range(), [fewest; 2], "{:?} {:?}", options, answer);
                prop_assert!(margin.found().is_none_or(|m| sets.contains(&Oracle::mask(&m.members))));
            }
        }
    }

    #[test]
    fn listings_agree_with_enumeration(case in cases(7), process in prop::option::weighted(0.2, 0..8usize)) {
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let (process, questions) = questions(&case, process);
        let expected = expected(&case, &oracle, process);
        for options in case.every_path() {
            let network = Network::new(&config, &options, &questions).unwrap();
            for (kind, sets) in [(Question::Splitting, minimal(&expected.splitting)), (Question::Blocking, minimal(&expected.blocking))] {
                let listing = network.list(kind, sets.len(), |_| true).unwrap();
                let listed = listing.sets.iter().map(|set| Oracle::mask(set)).collect_vec();
                prop_assert!(listing.complete && listed.iter().map(|&set| oracle.cost(set)).is_sorted());
                prop_assert_eq!(&listed.into_iter().sorted().collect_vec(), &sets);
                if let Some(fewer) = sets.len().checked_sub(1) {
                    prop_assert!(!network.list(kind, fewer, |_| true).unwrap().complete);
                }
            }
        }
    }
}
