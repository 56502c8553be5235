//! Properties and their counterexamples, as answers and evidence state them. Processes are named by id.

use super::verdict::Verdict;
use crate::model::{Configuration, ProcessSet};
use serde::{Deserialize, Serialize};

/// The status of one property.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Property<C> {
    /// Whether it holds.
    pub status: Verdict,
    /// Present exactly when it is violated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<C>,
}

/// The fault set of a counterexample.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FaultSet {
    /// The faulty processes.
    pub faulty: Vec<String>,
    /// The faulty groups, when whole groups fail. They are then what is minimised.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<String>>,
    /// Whether it is proved that no smaller fault set will do.
    pub minimum: bool,
    /// The proven lower bound, when `minimum` is false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<usize>,
}

impl FaultSet {
    /// The number of faulty groups, or of faulty processes if faults do not come in groups.
    pub fn size(&self) -> usize {
        self.groups.as_ref().unwrap_or(&self.faulty).len()
    }

    /// The least and the most that the smallest such set can have.
    pub(crate) fn range(&self) -> [usize; 2] {
        [self.at_least.unwrap_or(self.size()), self.size()]
    }
}

/// Two quorums that share only faulty processes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inconsistency {
    /// Who fails.
    #[serde(flatten)]
    pub faults: FaultSet,
    /// The correct members that accept the two quorums. They may be the same process.
    pub roots: [String; 2],
    /// A minimal quorum for each root.
    pub quorums: [Vec<String>; 2],
}

/// A correct member that has no quorum among the correct members.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unavailability {
    /// Who fails.
    #[serde(flatten)]
    pub faults: FaultSet,
    /// The member that is left without a quorum.
    pub process: String,
}

/// How many processes are outside the candidate, by reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// Their assumptions are unknown.
    pub unknown: usize,
    /// Their assumptions fail even when nobody is faulty.
    pub unsatisfied: usize,
    /// They could be members, but the candidate was named without them.
    pub not_chosen: usize,
    /// They have stopped.
    pub stopped: usize,
}

impl LeftOut {
    pub(crate) fn of(config: &Configuration, league: &ProcessSet) -> Self {
        let satisfied = config.survivors(&config.nobody());
        let unknown = config.set_where(|p| config.assumptions(p).is_none());
        let stopped = config.set_where(|p| config.processes[p].stopped);
        LeftOut {
            unknown: (&(&unknown - &stopped) - league).len(),
            stopped: (&stopped - league).len(),
            unsatisfied: (&!&(&satisfied | &unknown) - league).len(),
            not_chosen: (&satisfied - league).len(),
        }
    }
}
