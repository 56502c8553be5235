//! `analyze` against enumeration.

use super::*;
use crate::testing::{Case, Mask, Oracle, System, Tree, cases, seeded, subsets};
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

fn groups_in(tree: &Tree, is_top: bool) -> Vec<Mask> {
    let alone = tree.processes.iter().map(|p| 1 << p);
    let leaf = (!is_top && tree.inner.is_empty()).then(|| alone.clone().fold(0, |all, p| all | p));
    alone.chain(leaf).chain(tree.inner.iter().flat_map(|inner| groups_in(inner, false))).collect()
}

fn is_critical(system: &System, group: Mask) -> bool {
    let (members, others): (Vec<usize>, Vec<usize>) =
        (0..system.rules.len()).partition(|p| group >> p & 1 == 1);
    let lists = |p: &usize| {
        system.rules[*p].as_ref().is_some_and(|rule| groups_in(&rule.0, true).iter().any(|g| g & group != 0))
    };
    let leaf = |threshold, processes| Tree { threshold, processes, inner: Vec::new() };
    let inner =
        vec![leaf(members.len(), members.clone()), leaf(1, others.into_iter().filter(lists).collect())];
    let mut fickle = system.clone();
    members.iter().for_each(|&p| {
        fickle.rules[p] = Some((Tree { threshold: 2, processes: Vec::new(), inner: inner.clone() }, true))
    });
    let oracle = Oracle::new(&Case::unrestricted(fickle));
    let quorums = subsets(oracle.all).filter(|&set| set != 0 && oracle.is_inclusive(set, 0)).collect_vec();
    quorums.iter().any(|first| quorums.iter().any(|second| first & second == 0))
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
    fn each_process_gets_its_own_margins(case in cases(7)) {
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let fewest = |sets: &[Mask]| [sets.iter().map(|&set| oracle.cost(set)).min().unwrap_or(usize::MAX); 2];
        let own = |p| expected(&case, &oracle, Some(p));
        let expected = (0..config.len()).filter(|p| oracle.survivors(0) >> p & 1 == 1)
            .map(|p| (format!("p{p}"), [fewest(&own(p).splitting), fewest(&own(p).blocking)])).collect_vec();
        for options in case.every_path().take(2) {
            let answer = analyze(&config, &Questions { only: vec![Question::Each], process: None }, &options).unwrap();
            let each = answer.each.found().unwrap().iter().map(|own| (own.process.clone(), own.weakness().1)).collect_vec();
            prop_assert!(each.iter().map(|(_, [splitting, blocking])| splitting.min(blocking)).is_sorted());
            prop_assert_eq!(&each.into_iter().sorted().collect_vec(), &expected);
        }
    }

    #[test]
    fn critical_groups_and_the_history_margin_agree_with_enumeration(case in cases(7), archived in 0..128 as Mask) {
        let case = Case { league: None, ..case };
        let (mut config, oracle) = (case.system.configuration(), Oracle::new(&case));
        config.processes.iter_mut().enumerate().for_each(|(p, process)| process.archive = Some(archived >> p & 1 == 1));
        let history = expected(&case, &oracle, None).quorums.iter().map(|quorum| oracle.cost(quorum & archived)).min();
        // "Both p and G" is read as G, which is then no inner set.
        let trees = case.system.rules.iter().enumerate().filter_map(|(p, rule)| Some((p, &rule.as_ref()?.0)));
        prop_assume!(!trees.clone().any(|(p, tree)| tree.threshold == 2 && tree.processes == [p] && tree.inner.len() == 1));
        let groups = trees.flat_map(|(_, tree)| groups_in(tree, true)).filter(|&group| group != 0).unique();
        let critical = groups.filter(|&group| is_critical(&case.system, group)).map(Oracle::ids).sorted().collect_vec();
        for options in case.every_path().take(2) {
            let questions = Questions { only: vec![Question::Critical, Question::History], process: None };
            let answer = analyze(&config, &questions, &options).unwrap();
            prop_assert_eq!(answer.critical_groups.found(), Some(&critical));
            prop_assert_eq!(answer.history_set.map(|set| set).range(), [history.unwrap_or(usize::MAX); 2]);
        }
    }

    #[test]
    fn listings_agree_with_enumeration(case in cases(7), process in prop::option::weighted(0.2, 0..8usize)) {
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let (process, questions) = questions(&case, process);
        let expected = expected(&case, &oracle, process);
        let unlimited = Oracle::new(&Case { max_faults: None, faulty: None, ..case.clone() });
        let holding = unlimited.admissible().filter(|set| expected.quorums.iter().any(|q| q & !set == 0)).collect_vec();
        for options in case.every_path() {
            let network = Network::new(&config, &options, &questions).unwrap();
            for (kind, sets) in [(SetKind::Splitting, minimal(&expected.splitting)), (SetKind::Blocking, minimal(&expected.blocking)), (SetKind::Quorums, minimal(&holding))] {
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
