//! What `check` answers. Processes are named by id, in sorted lists.

use crate::analysis::Verdict;
pub use crate::checker::property::{FaultSet, Inconsistency, LeftOut, Property, Unavailability};
use crate::{FaultModel, Finding, Stop};
use serde::Serialize;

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
