//! Small systems on which protocols go wrong in many ways.

use crate::testing::{Case, Mask, Oracle, System, Tree, cases};
use fastrand::Rng;
use proptest::prelude::*;

/// Everybody needs all but `faults` of the `n` processes.
pub(crate) fn classic(n: usize, faults: usize) -> Case {
    let tree = Tree { threshold: n - faults, processes: (0..n).collect(), inner: Vec::new() };
    Case::unrestricted(System { rules: vec![Some((tree, false)); n], organizations: vec![None; n] })
}

/// The usual cases, but mostly with a few unrelated slices for each process. Such small systems are
/// nearly all leagues, so for two in three the slices are drawn again until they are not.
pub(crate) fn tangled_cases(most: usize) -> impl Strategy<Value = Case> {
    (cases(most), any::<u64>()).prop_map(|(mut case, seed)| {
        let rng = &mut Rng::with_seed(seed);
        let n = case.system.rules.len();
        for _ in 0..[0, 1, 100, 100, 100, 100][rng.usize(..6)] {
            case.system.rules.fill_with(|| rule(n, rng));
            let oracle = Oracle::new(&case);
            if !oracle.is_league(oracle.league) {
                break;
            }
        }
        case
    })
}

/// `correct` processes and `faulty` ones, with some of those that survive as the candidate.
pub(crate) fn under_attack(correct: usize, faulty: usize, rng: &mut Rng) -> Case {
    let n = correct + faulty;
    let faulty: Mask = (1 << n) - (1 << correct);
    loop {
        let system = System { rules: (0..n).map(|_| rule(n, rng)).collect(), organizations: vec![None; n] };
        let case = Case { faulty: Some(faulty), ..Case::unrestricted(system) };
        let league = Oracle::new(&case).survivors(faulty) & rng.u32(..);
        if league != 0 {
            return Case { league: Some(league), ..case };
        }
    }
}

fn rule(n: usize, rng: &mut Rng) -> Option<(Tree, bool)> {
    let inner = (0..rng.usize(1..=3)).map(|_| slice(n, rng)).collect();
    Some((Tree { threshold: 1, processes: Vec::new(), inner }, rng.u8(..3) == 0))
}

fn slice(n: usize, rng: &mut Rng) -> Tree {
    let mut processes: Vec<usize> = (0..n).filter(|_| rng.bool()).collect();
    if processes.is_empty() {
        processes.push(rng.usize(..n));
    }
    Tree { threshold: processes.len(), processes, inner: Vec::new() }
}
