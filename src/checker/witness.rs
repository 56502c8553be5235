//! Checks witnesses against the definitions. Each error says what is wrong with the witness.

use crate::model::{Configuration, Faults, Pid, ProcessSet, Split, SplitQuery};

pub(crate) type Checked = Result<(), String>;

pub(crate) fn ensure(holds: bool, otherwise: &str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

pub(crate) fn admissible(faults: &Faults, faulty: &ProcessSet) -> Checked {
    ensure(faults.admits(faulty), "the fault model does not admit the fault set")
}

/// `faulty` is admissible and tolerated, and leaves a member of `league` correct.
pub(crate) fn tolerated(
    config: &Configuration,
    faults: &Faults,
    league: &ProcessSet,
    faulty: &ProcessSet,
) -> Checked {
    admissible(faults, faulty)?;
    ensure(!league.is_subset(faulty), "the fault set holds the whole candidate")?;
    ensure(config.tolerates(league, faulty), "the candidate does not tolerate the fault set")
}

pub(crate) fn split(config: &Configuration, faults: &Faults, query: &SplitQuery, split: &Split) -> Checked {
    let Split { faulty, roots, quorums } = split;
    match &query.tolerated_by {
        Some(league) => tolerated(config, faults, league, faulty)?,
        None => admissible(faults, faulty)?,
    }
    for ((&root, quorum), allowed) in roots.iter().zip(quorums).zip(&query.roots) {
        ensure(allowed.contains(root), "a root is outside the candidate")?;
        ensure(!faulty.contains(root), "a root is faulty")?;
        ensure(config.is_rooted_at(quorum, root), "a quorum holds no slice of its root")?;
        ensure(config.is_inclusive_up_to(quorum, faulty), "a correct member of a quorum has no slice in it")?;
    }
    ensure((&quorums[0] & &quorums[1]).is_subset(faulty), "the quorums share a correct process")
}

/// `faulty` misses `spared` and leaves no member of `goal` a survivor.
pub(crate) fn blocking(
    config: &Configuration,
    faults: &Faults,
    goal: &ProcessSet,
    spared: &ProcessSet,
    faulty: &ProcessSet,
) -> Checked {
    admissible(faults, faulty)?;
    ensure(faulty.is_disjoint(spared), "the process in question is faulty")?;
    ensure(config.survivors(faulty).is_disjoint(goal), "a quorum is left")
}

pub(crate) fn quorum(config: &Configuration, set: &ProcessSet) -> Checked {
    ensure(!set.is_empty() && config.is_inclusive_up_to(set, &config.nobody()), "the set is no quorum")
}

/// `faulty` is tolerated, and `process` has no slice among the correct members of `league`.
pub(crate) fn unavailable(
    config: &Configuration,
    faults: &Faults,
    league: &ProcessSet,
    faulty: &ProcessSet,
    process: Pid,
) -> Checked {
    tolerated(config, faults, league, faulty)?;
    let correct = league - faulty;
    ensure(correct.contains(process), "the process is not a correct member of the candidate")?;
    ensure(!config.is_rooted_at(&correct, process), "the process has a slice among the correct members")
}
