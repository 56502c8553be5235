//! What `check` answers. Processes are named by id, in sorted lists.

use crate::analysis::Verdict;
use crate::{FaultModel, Finding, Stop};
use serde::{Deserialize, Serialize};

/// Whether a candidate is a league.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// `Holds` when the candidate is a league under `fault_model`.
    pub verdict: Verdict,
    /// The number of processes that the input names.
    pub processes: usize,
    /// The candidate.
    pub league: Vec<String>,
    /// The fault sets that the verdict covers.
    pub fault_model: FaultModel,
    /// The processes outside the candidate.
    pub left_out: LeftOut,
    /// Members whose assumptions fail even when nobody is faulty.
    pub unsatisfied: Vec<String>,
    /// Whether the quorums of correct members always share a correct process.
    pub consistency: Property<Inconsistency>,
    /// Whether correct members always have a quorum among the correct members.
    pub availability: Property<Unavailability>,
    /// The smallest admissible fault set that the verdict leaves out because it is not tolerated.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub untolerated: Finding<Untolerated>,
    /// The smallest admissible set that forks two members, if no tolerated one is as small.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub untolerated_split: Finding<UntoleratedSplit>,
    /// Whether the network has no quorum at all.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub halted: bool,
    /// An admissible, tolerated fault set that spares a member, so the verdict is not vacuous.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerated_example: Option<Vec<String>>,
    /// For a violation: the candidate is proved a league with up to this many faults.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub league_up_to: Option<usize>,
    /// Why a property is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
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

/// A fault set that breaks the assumptions of a correct member, so that a league promises nothing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Untolerated {
    /// Who fails.
    #[serde(flatten)]
    pub faults: FaultSet,
    /// The correct members whose assumptions then fail.
    pub unsatisfied: Vec<String>,
}

/// A fork that is no counterexample only because its fault set is not tolerated.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UntoleratedSplit {
    /// Who fails.
    #[serde(flatten)]
    pub faults: FaultSet,
    /// The correct members that accept the two quorums.
    pub roots: [String; 2],
    /// A minimal quorum for each root.
    pub quorums: [Vec<String>; 2],
    /// The correct members whose assumptions fail.
    pub unsatisfied: Vec<String>,
}
