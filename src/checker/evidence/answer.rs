//! What `verify` answers.

use crate::{FaultModel, FaultSet, Inconsistency, Property, Unavailability, Verdict};
use serde::{Deserialize, Serialize};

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
    /// A folder written by [`prove_margins`](crate::prove_margins). It says nothing about a league.
    MarginsProof,
    /// The saved output of `check --json`.
    SavedCheck,
    /// An execution of a protocol.
    Trace,
}

/// What was verified, and no more.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct VerifiedClaim {
    /// The verdict on the candidate or, for a trace, on the protocol. A proof of margins has that of
    /// quorum intersection, or `Unknown` if that was not asked.
    pub verdict: Verdict,
    /// The claim in words.
    pub statement: String,
    /// The candidate, as sorted ids.
    pub league: Vec<String>,
    /// Whether that is the candidate that the configuration has by default. For margins, that is everybody.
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
    /// For a proof of margins, what it shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub margins: Option<VerifiedMargins>,
    /// Whether a part of the claim is true only if the tuned path's reductions are right.
    pub trusts_reductions: bool,
    /// What the evidence asserts but does not show.
    pub not_verified: Vec<String>,
    /// The parts of this program that must be right for the claim to be true.
    pub trusted: Vec<String>,
}

/// What is shown about a network. A question that was not asked is absent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VerifiedMargins {
    /// The process whose own margins these are.
    #[serde(rename = "for", skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
    /// Those from whom a splitting set parts that process, where no candidate is named. They are
    /// meant to be the top tier.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parted_from: Option<Vec<String>>,
    /// Whether every two quorums share a process when nobody fails. `Vacuous` if there is no quorum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub intersection: Option<Property<Inconsistency>>,
    /// That no admissible set is splitting. The counterexample is a splitting set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub splitting: Option<Property<Inconsistency>>,
    /// That no admissible set is blocking. The counterexample is a blocking set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocking: Option<Property<FaultSet>>,
}
