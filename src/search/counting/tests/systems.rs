//! Systems in which everybody trusts a different set, so that the sizes and the sums prune.

use crate::testing::{Case, System, Tree};
use fastrand::Rng;
use proptest::prelude::*;

/// Blocks of up to `largest` processes, of which each process lists most.
pub(super) fn irregular(n: usize, rng: &mut Rng) -> System {
    let largest = rng.choice([1, 1, 1, 2, 3, 3, 5]).unwrap();
    let mut blocks: Vec<Vec<usize>> = Vec::new();
    let mut next = 0;
    while next < n {
        let size = if rng.bool() { largest } else { rng.usize(1..=largest) }.min(n - next);
        blocks.push((next..next + size).collect());
        next += size;
    }
    let (kept, own) = (rng.u8(55..=95), rng.choice([0, 50, 100]).unwrap());
    let (strictness, oddness) = (rng.u8(50..=80), rng.choice([0, 0, 8, 30]).unwrap());
    let rule = |rng: &mut Rng| {
        let mut tree = Tree { threshold: 0, processes: Vec::new(), inner: Vec::new() };
        for block in &blocks {
            let mut processes = block.clone();
            match (rng.u8(..100) < kept, rng.u8(..100) < oddness) {
                (false, _) => continue,
                (true, true) if rng.bool() => drop(processes.swap_remove(rng.usize(..block.len()))),
                (true, true) if rng.u8(..4) == 0 => processes.push(rng.usize(..n)),
                (true, true) => {
                    tree.processes.extend(block);
                    continue;
                }
                (true, false) => {}
            }
            match processes.len() {
                0 | 1 => tree.processes.extend(processes),
                size => tree.inner.push(Tree { threshold: size / 2 + 1, processes, inner: Vec::new() }),
            }
        }
        let width = tree.processes.len() + tree.inner.len();
        tree.threshold = (width * usize::from(strictness) / 100 + 1).min(width);
        Some((tree, rng.u8(..100) < own))
    };
    let mut system = System { rules: vec![None; n], organizations: vec![None; n] };
    let (per_process, groups) = (rng.u8(..3) == 0, rng.u8(..4));
    for (b, block) in blocks.iter().enumerate() {
        let shared = rule(rng);
        for &p in block {
            system.rules[p] = if per_process { rule(rng) } else { shared.clone() };
            system.organizations[p] = Some([b, b, p / 3, rng.usize(..n / 2 + 1)][usize::from(groups)]);
        }
    }
    if rng.u8(..8) == 0 {
        system.rules[rng.usize(..n)] = None;
    }
    system
}

/// Irregular systems of 3 to `most` processes, under every kind of candidate and fault model.
pub(super) fn irregular_cases(most: usize) -> impl Strategy<Value = Case> {
    (3..=most, 3..=most, any::<u64>()).prop_map(|(a, b, seed)| {
        let (rng, n) = (&mut Rng::with_seed(seed), a.max(b));
        let system = irregular(n, rng);
        let mut subset = |percent: u8| (0..n).filter(|_| rng.u8(..100) < percent).map(|p| 1 << p).sum();
        let (league, faulty) = (subset(70), subset(25));
        let exact = rng.u8(..10) == 0;
        Case {
            system,
            league: (rng.u8(..4) == 0).then_some(league),
            max_faults: (!exact && rng.u8(..6) == 0).then(|| rng.usize(..5)),
            by_organization: !exact && rng.u8(..3) == 0,
            faulty: exact.then_some(faulty),
        }
    })
}
