//! The cascade property and inductive blocking.

use super::*;
use crate::analysis::Problem;
use crate::testing::Case;
use crate::{Verdict, blocking};

#[test]
fn verdicts_and_minima_agree_with_enumeration() {
    explore(300, varied_cases(7), &["holds", "stalls", "vacuous"], |case, note| {
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let league = oracle.league;
        let fewest =
            oracle.tolerated(league).filter(|&t| oracle.stalls(league, t)).map(|t| oracle.cost(t)).min();
        let (verdict, situation) = match (oracle.tolerated(league).next(), fewest) {
            (None, _) => (Verdict::Vacuous, "vacuous"),
            (_, None) => (Verdict::Holds, "holds"),
            _ => (Verdict::Violated, "stalls"),
        };
        note(situation, true);
        for (options, by_splits) in itertools::iproduct!(case.every_path(), [false, true]) {
            let answer = Problem::new(&config, &options).unwrap().cascade(by_splits).unwrap();
            assert_eq!(answer.verdict, verdict);
            assert_eq!(answer.counterexample.as_ref().map(|c| c.faults.size()), fewest);
            if let Some(c) = answer.counterexample {
                let [faulty, quorum, set] =
                    [&c.faults.faulty, &c.quorum, &c.blocked].map(|ids| Oracle::mask(ids));
                assert!(
                    c.faults.minimum && oracle.is_quorum_of(quorum, bit(&c.root) & league & !faulty, faulty)
                );
                assert_eq!((quorum | oracle.blocked_by(set)) & !faulty & !set, 0);
                assert_eq!(Oracle::mask(&c.unreached), league & !faulty & !set);
            }
        }
    });
}

#[test]
fn rounds_follow_the_definition() {
    explore(400, (varied_systems(8), any::<[Mask; 4]>()), &["long"], |(system, [a, b, c, d]), note| {
        let mut case = Case::unrestricted(system);
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        case.faulty = (c % 2 == 0).then_some((c >> 1) & d & oracle.all);
        let (mut blocked, mut rounds) = (a & b & oracle.all, Vec::new());
        let answer = blocking(&config, &Oracle::ids(blocked), &case.options()).unwrap();
        while let round @ 1.. = oracle.blocked_by(blocked) & !blocked & !case.faulty.unwrap_or(0) {
            rounds.push(round);
            blocked |= round;
        }
        note("long", rounds.len() > 2);
        assert_eq!((masks(&answer.rounds), Oracle::mask(&answer.blocked)), (rounds, blocked));
    });
}
