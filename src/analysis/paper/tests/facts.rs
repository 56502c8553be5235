//! The facts in `docs/paper.md`, for the unrestricted fault model. Most relate two of our answers.

use super::*;
use crate::testing::Case;
use crate::{Options, Verdict, blocking, cascade, check, compare, tolerance, tolerated};

fn options(system: &System, league: Option<Mask>, faulty: Option<Mask>) -> Options {
    Case { league, faulty, ..Case::unrestricted(system.clone()) }.options()
}

fn everybody(system: &System) -> Option<Mask> {
    Some((1 << system.rules.len()) - 1)
}

/// A system with a candidate, which is the default one half of the time.
fn candidates(most: usize) -> impl Strategy<Value = (System, Option<Mask>)> {
    (varied_systems(most), any::<Option<[Mask; 2]>>()).prop_map(|(system, bits)| {
        let league = bits.zip(everybody(&system)).map(|([a, b], all)| (a | b) & all);
        (system, league)
    })
}

fn tolerated_sets(system: &System, league: Option<Mask>) -> Vec<Mask> {
    let config = system.configuration();
    masks(&tolerated(&config, &options(system, league, None)).unwrap().sets.list(usize::MAX).unwrap().sets)
}

#[test]
fn a_classic_system_is_a_league_exactly_when_q3_holds() {
    explore(200, classic_systems(8), &["holds", "fails"], |system, note| {
        let (config, options) = (system.configuration(), options(&system, everybody(&system), None));
        let q3 = compare(&config, &options).unwrap().q3.unwrap().status;
        note("holds", q3 == Verdict::Holds);
        note("fails", q3 == Verdict::Violated);
        assert_eq!(check(&config, &options).unwrap().verdict, q3);
    });
}

#[test]
fn b3_implies_a_league_but_not_the_reverse() {
    explore(300, varied_systems(7), &["B³", "league without B³"], |system, note| {
        let (config, options) = (system.configuration(), options(&system, everybody(&system), None));
        let b3 = compare(&config, &options).unwrap().b3.status == Verdict::Holds;
        let verdict = check(&config, &options).unwrap().verdict;
        note("B³", b3 && verdict == Verdict::Holds);
        note("league without B³", !b3 && verdict == Verdict::Holds);
        assert!(!b3 || verdict != Verdict::Violated);
    });
}

#[test]
fn an_available_set_also_tolerates_the_loss_of_all_outsiders() {
    explore(200, candidates(7), &["outsiders"], |(system, league), note| {
        let answer = check(&system.configuration(), &options(&system, league, None)).unwrap();
        if answer.availability.status == Verdict::Holds {
            let (sets, outsiders) = (
                tolerated_sets(&system, league),
                everybody(&system).unwrap() & !Oracle::mask(&answer.league),
            );
            note("outsiders", outsiders != 0);
            assert!(sets.iter().all(|set| sets.contains(&(set | outsiders))));
        }
    });
}

#[test]
fn the_correct_part_of_a_league_is_a_consensus_cluster_and_intact() {
    explore(150, candidates(6), &["faults"], |(system, league), note| {
        let config = system.configuration();
        if check(&config, &options(&system, league, None)).unwrap().verdict == Verdict::Holds {
            for faulty in tolerated_sets(&system, league) {
                note("faults", faulty != 0);
                let answer =
                    compare(&config, &options(&system, league, Some(faulty))).unwrap().execution.unwrap();
                assert_eq!((answer.consensus_cluster, answer.intact), (Some(true), Some(true)));
            }
        }
    });
}

#[test]
fn leagues_that_overlap_have_a_league_as_their_union() {
    explore(200, varied_systems(6), &["crossing"], |system, note| {
        let leagues = Oracle::new(&Case::unrestricted(system)).leagues();
        for (a, b) in itertools::iproduct!(&leagues, &leagues).filter(|&(a, b)| a & b != 0) {
            note("crossing", a & !b != 0 && b & !a != 0);
            assert!(leagues.contains(&(a | b)));
        }
    });
}

#[test]
fn a_set_is_tolerated_exactly_when_it_blocks_no_correct_member() {
    explore(100, candidates(5), &["tolerated", "not"], |(system, league), note| {
        let (config, sets) = (system.configuration(), tolerated_sets(&system, league));
        for faulty in subsets(everybody(&system).unwrap()) {
            let answer = tolerance(&config, &options(&system, league, Some(faulty))).unwrap();
            let correct = Oracle::mask(&answer.league) & !faulty;
            let blocked = blocking(&config, &answer.faulty, &Options::default()).unwrap().blocked;
            note(if sets.contains(&faulty) { "tolerated" } else { "not" }, true);
            assert_eq!(sets.contains(&faulty), correct != 0 && Oracle::mask(&blocked) & correct == 0);
        }
    });
}

#[test]
fn the_cascade_property_is_equivalent_to_consistency() {
    explore(
        200,
        (candidates(7), any::<bool>()),
        &["holds", "stalls"],
        |((mut system, league), own), note| {
            system.rules.iter_mut().flatten().for_each(|rule| rule.1 |= own);
            // The cascade formula must stand alone here, as its shortcut rests on this very fact.
            let options = Options { plain: true, ..options(&system, league, None) };
            let config = system.configuration();
            let verdict = cascade(&config, &options).unwrap().verdict;
            note("holds", verdict == Verdict::Holds);
            note("stalls", verdict == Verdict::Violated);
            assert_eq!(check(&config, &options).unwrap().consistency.status, verdict);
        },
    );
}
