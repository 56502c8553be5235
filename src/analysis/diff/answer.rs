//! What `diff` is asked, and what it answers.

use super::trust::TrustChange;
use crate::{Requirement, Survey, Verdict};
use serde::Serialize;

/// What [`diff`](crate::diff) compares beside the two networks' own measures.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// The processes whose own margins count too, as do those of a process that alone has changed.
    pub processes: Vec<String>,
    /// The fewest faults that splitting must then take, for the network and for those processes.
    pub min_splitting: Option<usize>,
    /// The same for blocking.
    pub min_blocking: Option<usize>,
}

/// How one configuration differs from another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// `Holds` when it is proved that nothing got worse, and that the requirements are met.
    pub verdict: Verdict,
    /// Whose assumptions differ.
    pub changes: Vec<TrustChange>,
    /// Processes with known assumptions that have no quorum now, and had one or were just set up.
    pub stranded: Vec<String>,
    /// Those that lose their last quorum of validating nodes, which the measures do not see.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub without_live_quorum: Vec<String>,
    /// How each verdict and margin moved.
    pub measures: Vec<Measure>,
    /// The least margins that were asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub requirements: Vec<Requirement>,
    /// The answers before.
    pub old: Survey,
    /// The answers after.
    pub new: Survey,
}

/// How one quantity moved.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Measure {
    /// Which one.
    pub name: Quantity,
    /// Whose own margin this is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
    /// In which direction.
    pub change: Change,
}

/// What is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    /// The faults that it takes to break the league.
    League,
    /// Whether quorums intersect.
    Intersection,
    /// The size of the smallest splitting set.
    Splitting,
    /// The size of the smallest blocking set.
    Blocking,
}

/// The direction in which a quantity moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Change {
    /// It rose.
    Better,
    /// It rose, but only because less is tolerated or something has halted.
    NoGain,
    /// It stayed.
    Same,
    /// It fell.
    Worse,
    /// There was nothing to compare with.
    New,
    /// It was not decided.
    Unknown,
}
