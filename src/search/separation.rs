//! Pulls two quorums apart greedily. What is left of their overlap is a guess at a splitting set.

use crate::model::{Closure, Configuration, Keep, Pid, ProcessSet};
use itertools::Itertools;

/// For each process, the most members that two sets must share to meet an inner gate that lists it.
pub(super) fn overlaps(config: &Configuration) -> Vec<usize> {
    let mut overlaps = vec![1; config.len()];
    for gate in config.gates.iter().flat_map(|outer| &outer.inner).unique().map(|&g| &config.gates[g]) {
        let shared = (2 * gate.threshold).saturating_sub(gate.width());
        gate.processes.iter().for_each(|&p| overlaps[p] = overlaps[p].max(shared));
    }
    overlaps
}

/// A quorum within each of `starts` for its root, with as little in common as dropping the members of
/// `order` from one or the other achieves. `None` if the roots cannot be kept apart.
pub(super) fn pull_apart(
    config: &Configuration,
    starts: &[ProcessSet; 2],
    roots: [Pid; 2],
    order: &[Pid],
) -> Option<[ProcessSet; 2]> {
    let nobody = config.nobody();
    let mut sides = starts.each_ref().map(|start| Closure::new(config, start, &nobody));
    let rooted = [Keep::root(config, roots[0])?, Keep::root(config, roots[1])?];
    if !(sides[0].try_remove(vec![roots[1]], &rooted[0]) && sides[1].try_remove(vec![roots[0]], &rooted[1])) {
        return None;
    }
    // First use up the slack of every gate, so that an organization loses a different member on
    // each side before it is dropped whole from one.
    let intact = rooted.clone().map(|keep| Keep { every_gate: true, ..keep });
    for keep in [intact, rooted] {
        let mut turn = 0;
        for &p in order {
            if sides.iter().all(|side| side.members.contains(p)) {
                let dropped =
                    [turn, 1 - turn].into_iter().find(|&side| sides[side].try_remove(vec![p], &keep[side]));
                turn = dropped.map_or(turn, |side| 1 - side);
            }
        }
    }
    Some(sides.map(|side| side.members))
}
