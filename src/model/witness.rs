//! Claims about sets, and the sets that bear them out.

use super::{Pid, ProcessSet};

/// Asks for a fault set that leaves two quorums with no correct process in common.
#[derive(Clone, Debug)]
pub(crate) struct SplitQuery {
    /// Where the correct root of each quorum must lie.
    pub roots: [ProcessSet; 2],
    /// A candidate that must tolerate the fault set.
    pub tolerated_by: Option<ProcessSet>,
}

impl SplitQuery {
    /// The failure of the consistency of `league`.
    pub fn inconsistency(league: &ProcessSet) -> Self {
        SplitQuery { roots: [league.clone(), league.clone()], tolerated_by: Some(league.clone()) }
    }
}

/// Two worst-case quorums that share only faulty processes.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub faulty: ProcessSet,
    pub roots: [Pid; 2],
    pub quorums: [ProcessSet; 2],
}
