//! What `verify` answers.

use crate::{FaultModel, Inconsistency, Property, Unavailability, Verdict};
use serde::Serialize;

/// Whether evidence is valid for a configuration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// `Holds` when the evidence is valid, even if it is evidence of a violation. Otherwise `Violated`.
    pub verdict: Verdict,
    /// What was checked.
    pub evidence: EvidenceKind,
    /// What valid evidence shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claim: Option<VerifiedClaim>,
    /// Why the evidence was refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// The forms that evidence takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EvidenceKind {
    /// A folder written by [`prove`](crate::prove).
    Proof,
    /// The saved output of `check --json`.
    SavedCheck,
    /// An execution of a protocol.
    Trace,
}

/// What was verified, and no more.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct VerifiedClaim {
    /// The verdict on the candidate or, for a trace, on the protocol.
    pub verdict: Verdict,
    /// The claim in words.
    pub statement: String,
    /// The candidate, as sorted ids.
    pub league: Vec<String>,
    /// Whether that is the candidate that the configuration has by default.
    pub default_league: bool,
    /// The fault sets that the claim is about.
    pub fault_model: FaultModel,
    /// Absent where the evidence shows nothing about consistency.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub consistency: Option<Property<Inconsistency>>,
    /// Absent where the evidence shows nothing about availability.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub availability: Option<Property<Unavailability>>,
    /// An admissible, tolerated fault set that spares a member, so the claim is not vacuous.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerated_example: Option<Vec<String>>,
    /// For a trace, the processes that are faulty in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace_faulty: Option<Vec<String>>,
    /// What the evidence asserts but does not show.
    pub not_verified: Vec<String>,
    /// The parts of this program that must be right for the claim to be true.
    pub trusted: Vec<String>,
}
