//! The maximal leagues.

use super::*;
use crate::testing::Case;
use crate::{Verdict, leagues};

#[test]
fn maximal_leagues_agree_with_enumeration() {
    explore(400, varied_systems(7), &["none", "several", "part", "all"], |system, note| {
        let case = Case::unrestricted(system);
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let expected = maximal(&oracle.leagues());
        let blocked = expected.is_empty() && oracle.league != 0;
        note("none", blocked);
        note("several", expected.len() > 1);
        note("part", expected.len() == 1 && expected != [oracle.league]);
        note("all", expected == [oracle.league]);
        for options in case.every_path() {
            let answer = leagues(&config, &options).unwrap();
            assert_eq!((sorted(masks(&answer.leagues)), answer.complete), (expected.clone(), true));
            assert_eq!(
                answer.obstacle.map(|check| check.consistency.status),
                blocked.then_some(Verdict::Violated)
            );
        }
    });
}
