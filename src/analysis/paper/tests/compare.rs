//! The older models.

use super::*;
use crate::testing::Case;
use crate::{Verdict, compare};

#[test]
fn q3_and_b3_agree_with_enumeration() {
    let inputs = prop_oneof![varied_systems(7), classic_systems(7)];
    explore(400, inputs, &["Q³", "not Q³", "B³ only", "neither", "vacuous"], |system, note| {
        let case = Case::unrestricted(system);
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let alike = oracle.rooted.iter().all(|&those| those == 0 || those == oracle.all);
        let (status, situation) = match (oracle.can_lose(0) != 0, oracle.has_b3(), alike) {
            (false, ..) => (Verdict::Vacuous, "vacuous"),
            (_, true, _) => (Verdict::Holds, if alike { "Q³" } else { "B³ only" }),
            _ => (Verdict::Violated, if alike { "not Q³" } else { "neither" }),
        };
        note(situation, true);
        let is_fail_prone = |set: Mask, p: Mask| {
            oracle.can_lose(set) & p != 0
                && bits(oracle.all & !set).all(|q| oracle.can_lose(set | q) & p == 0)
        };
        for options in case.every_path() {
            let answer = compare(&config, &options).unwrap();
            assert_eq!(
                (answer.b3.status, answer.q3.as_ref().map(|q3| q3.status)),
                (status, alike.then_some(status))
            );
            assert_eq!(answer.b3.witness.is_some(), status == Verdict::Violated);
            if let Some(witness) = answer.b3.witness {
                let (sets, common) = (masks(&witness.fail_prone), Oracle::mask(&witness.common));
                assert_eq!(sets[0] | sets[1] | common, oracle.all);
                for (p, set) in witness.processes.iter().map(bit).zip(sets) {
                    assert!(is_fail_prone(set, p) && oracle.can_lose(common) & p != 0);
                }
            }
            if let Some(witness) = answer.q3.and_then(|q3| q3.witness) {
                let sets = masks(&witness.fail_prone);
                assert!(
                    sets[0] | sets[1] | sets[2] == oracle.all
                        && sets.iter().all(|&set| is_fail_prone(set, 1))
                );
            }
        }
    });
}

#[test]
fn executions_agree_with_enumeration() {
    let wanted = ["intact", "cluster only", "neither", "wise outside the guild"];
    explore(500, (varied_systems(7), any::<[Mask; 4]>()), &wanted, |(system, [a, b, c, d]), note| {
        let mut case = Case::unrestricted(system);
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let faulty = a & b & (b >> 8) & oracle.all;
        // A set that is not available fails at once, so most candidates are closed.
        let league = if d % 4 == 0 { c & oracle.all } else { oracle.survivors(faulty | c & (d >> 2)) };
        (case.league, case.faulty) = (Some(league), Some(faulty));
        let (set, wise) = (league & !faulty, oracle.can_lose(faulty) & !faulty);
        let guild = subsets(wise).filter(|&set| oracle.is_inclusive(set, 0)).max().unwrap();
        let [cluster, intact] = [!faulty, set].map(|place| set != 0 && oracle.is_cluster(set, faulty, place));
        note(
            if intact {
                "intact"
            } else if cluster {
                "cluster only"
            } else {
                "neither"
            },
            true,
        );
        note("wise outside the guild", wise != guild);
        for options in case.every_path() {
            let answer = compare(&config, &options).unwrap().execution.unwrap();
            assert_eq!(
                masks(&[answer.wise, answer.naive, answer.guild]),
                [wise, oracle.all & !faulty & !wise, guild]
            );
            assert_eq!((answer.consensus_cluster, answer.intact), (Some(cluster), Some(intact)));
            assert_eq!(answer.intact_witness.is_some(), !intact && set != 0);
        }
    });
}
