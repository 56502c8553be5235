//! Each family has the shape, and the verdict, that its construction promises.

use super::*;
use crate::model::Configuration;
use crate::{Options, Verdict, check};
use itertools::Itertools;

fn verdict(config: &Configuration) -> Verdict {
    check(config, &Options::default()).unwrap().verdict
}

fn tier(organizations: usize) -> Tier {
    Tier { organizations, validators: 3, threshold: None }
}

/// The threshold and width of each process's outermost gate.
fn tops(config: &Configuration) -> Vec<(usize, usize)> {
    let gates = config.processes.iter().map(|p| &config.gates[p.assumptions.unwrap().gate]);
    gates.map(|gate| (gate.threshold, gate.width())).collect()
}

#[test]
fn a_classic_system_is_a_league_exactly_above_three_times_its_faults() {
    for (n, f) in (1..=8).flat_map(|n| (0..n).map(move |f| (n, f))) {
        assert_eq!(verdict(&classic(n, Some(f), false).unwrap()) == Verdict::Holds, n > 3 * f, "{n} {f}");
    }
    assert_eq!(classic(9, None, false), classic(9, Some(2), false));
}

#[test]
fn a_near_miss_is_no_league_until_its_threshold_rises_by_one() {
    for (k, seed, own) in itertools::iproduct!(2..=5, 0..3, [false, true]) {
        let [miss, mended] = [false, true].map(|m| near_miss(k, m, own, seed).unwrap());
        assert_eq!((verdict(&miss), verdict(&mended)), (Verdict::Violated, Verdict::Holds), "{k} {seed}");
        let mut raised = miss.gates.clone();
        raised.last_mut().unwrap().threshold += 1;
        assert_eq!((&raised, &miss.processes), (&mended.gates, &mended.processes));
    }
}

#[test]
fn an_equal_tier_shares_one_quorum_set() {
    let config = tier(7).equal().unwrap();
    assert_eq!(tops(&config), vec![(5, 7); 21]);
    assert_eq!(config.gates.len(), 8);
    assert!(config.gates[..7].iter().all(|gate| (gate.threshold, gate.width()) == (2, 3)));
    assert!(config.processes.iter().all(|p| p.assumptions.unwrap().in_own_slices));
    assert_eq!(config.processes.iter().map(|p| p.organization.as_ref().unwrap()).unique().count(), 7);
}

#[test]
fn each_organization_drops_its_share_of_the_others_and_never_itself() {
    let config = tier(24).dropping(0.1, 1).unwrap();
    assert_eq!(tops(&config), vec![(15, 22); 72]);
    for p in 0..config.len() {
        let listed = &config.gates[config.assumptions(p).unwrap().gate].inner;
        assert!(listed.iter().any(|&g| config.gates[g].processes.contains(&p)));
        assert_eq!(config.assumptions(p), config.assumptions(p / 3 * 3));
    }
    assert_eq!(config, tier(24).dropping(0.1, 1).unwrap());
    assert_ne!(config, tier(24).dropping(0.1, 2).unwrap());
}

#[test]
fn nobody_trusts_a_watcher() {
    let config = tier(6).with_watchers(10, 1).unwrap();
    let trusted = config.gates.iter().flat_map(|gate| &gate.processes);
    assert_eq!(trusted.map(|&p| config.id(p)).filter(|id| id.starts_with("watcher")).count(), 0);
    assert_eq!(config.survivors(&config.nobody()).len(), 28);
}

#[test]
fn an_asymmetric_process_keeps_itself() {
    let config = asymmetric(11, 0.2, false, 1).unwrap();
    assert_eq!(tops(&config), vec![(7, 9); 11]);
    assert!(config.gates.len() > 1);
    assert!((0..11).all(|p| config.gates[config.assumptions(p).unwrap().gate].processes.contains(&p)));
}
