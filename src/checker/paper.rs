//! Checks the witnesses for the paper's other definitions.

use super::witness::{Checked, ensure, tolerated};
use crate::model::{Configuration, Faults, Pid, ProcessSet, Split};

/// A cascade that starts from a quorum and stops short of a correct member.
#[derive(Clone, Debug)]
pub(crate) struct Stall {
    pub faulty: ProcessSet,
    pub root: Pid,
    pub quorum: ProcessSet,
    pub blocked: ProcessSet,
}

/// Three sets that cover Π. The first process can lose the first and the third of them, and the
/// second process the second and the third.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    pub processes: [Pid; 2],
    pub sets: [ProcessSet; 3],
}

/// `set` is a worst-case quorum of `root`.
pub(crate) fn quorum(config: &Configuration, root: Pid, set: &ProcessSet, faulty: &ProcessSet) -> Checked {
    ensure(config.is_rooted_at(set, root), "a quorum holds no slice of its root")?;
    ensure(config.is_inclusive_up_to(set, faulty), "a correct member of a quorum has no slice in it")
}

pub(crate) fn stall(config: &Configuration, faults: &Faults, league: &ProcessSet, stall: &Stall) -> Checked {
    let Stall { faulty, root, blocked, .. } = stall;
    let correct = league - faulty;
    tolerated(config, faults, league, faulty)?;
    ensure(correct.contains(*root), "the root is not a correct member of the candidate")?;
    quorum(config, *root, &stall.quorum, faulty)?;
    ensure((&stall.quorum - faulty).is_subset(blocked), "the cascade does not start from the quorum")?;
    ensure(blocked.is_disjoint(faulty), "the cascade holds a faulty process")?;
    ensure(!correct.is_subset(blocked), "the cascade reaches every correct member")?;
    ensure(config.is_inclusive_up_to(&!blocked, faulty), "the cascade blocks another correct process")
}

pub(crate) fn cover(config: &Configuration, Cover { processes, sets }: &Cover) -> Checked {
    for (&p, own) in processes.iter().zip(sets) {
        let can_lose = |set: &ProcessSet| config.is_rooted_at(&!set, p);
        ensure(can_lose(own) && can_lose(&sets[2]), "a set lies within no fail-prone set of its process")?;
    }
    ensure(&(&sets[0] | &sets[1]) | &sets[2] == config.everybody(), "the three sets leave a process out")
}

/// The quorums of `split` belong to members of `set`, and have no member of it in common.
pub(crate) fn meet_outside(config: &Configuration, set: &ProcessSet, split: &Split) -> Checked {
    for (&root, members) in split.roots.iter().zip(&split.quorums) {
        ensure(set.contains(root), "a root is outside the set")?;
        quorum(config, root, members, &split.faulty)?;
    }
    ensure((&split.quorums[0] & &split.quorums[1]).is_disjoint(set), "the quorums meet inside the set")
}
