//! What the model checker answers. Processes are named by id, in sorted lists.

use crate::protocol::{Guarantee, Variant};
use crate::{FaultModel, Stop, Verdict};
use serde::Serialize;
use std::collections::BTreeMap;

/// A protocol that can be model-checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Protocol {
    /// The reliable broadcast.
    Bracha,
    /// The register with one writer and many readers.
    Register,
    /// Federated voting: vote, accept, confirm.
    Voting,
}

/// Whether a protocol keeps its promises to the correct members of a candidate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ModelCheck {
    /// `Holds` when no execution within `bounds` violates a property, and some execution succeeds.
    pub verdict: Verdict,
    /// Whether nothing is bounded, and the search finished. `bounds` then stand for every execution.
    pub complete: bool,
    /// The protocol.
    pub protocol: Protocol,
    /// Its variant. Voting has only one, which is `Corrected`.
    pub variant: Variant,
    /// The number of processes that the input names.
    pub processes: usize,
    /// The candidate.
    pub league: Vec<String>,
    /// The fault sets that the verdict covers.
    pub fault_model: FaultModel,
    /// The broadcast's sender, unless it is outside the configuration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sender: Option<String>,
    /// The executions that were searched.
    pub bounds: Bounds,
    /// Whether a replayed execution within `bounds` has a member deliver or confirm, or completes
    /// every write and read. `None` if the search was stopped before that was known.
    pub reachable: Option<bool>,
    /// Why a property is vacuous.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// What was found for each property.
    pub properties: BTreeMap<Guarantee, Judgement>,
    /// Why a property is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
}

/// The executions that a model check covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Bounds {
    /// Those of the broadcast or of voting.
    #[non_exhaustive]
    Steps {
        /// The most steps. In a step, all processes act at once on messages of earlier steps.
        depth: usize,
        /// The depth that covers every execution.
        complete_depth: usize,
        /// The most values that messages carry.
        values: usize,
        /// The number of values that shows any attack.
        complete_values: usize,
    },
    /// Those of the register, of any length.
    #[non_exhaustive]
    Operations {
        /// The most writes.
        writes: usize,
        /// The most reads, by all readers together.
        reads: usize,
    },
}

/// The status of one property.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Judgement {
    /// Whether it holds.
    pub status: Verdict,
    /// Present exactly when it is violated.
    pub trace: Option<Trace>,
}

/// An execution that violates a property. It has been replayed on the reference state machine.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The faulty processes: those of the counterexample of `check` if they will do, and else a few.
    pub faulty: Vec<String>,
    /// The faulty groups, when whole groups fail.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<String>>,
    /// For the broadcast, whether its sender is faulty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sender_is_faulty: Option<bool>,
    /// What happens, in order.
    pub events: Vec<Event>,
    /// What has gone wrong at the end, in words that name no process and lead up to `affected`.
    pub conclusion: String,
    /// The correct members to whom it has happened.
    pub affected: Vec<String>,
    #[serde(skip)]
    pub(super) itf: String,
}

impl Trace {
    /// The text of a file in the Informal Trace Format, in which state n follows event n.
    pub fn itf(&self) -> &str {
        &self.itf
    }
}

/// What sort of thing an event is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EventKind {
    /// A message from `from` reaches `to`.
    Message,
    /// A process, which is both `from` and `to`, invokes an operation or fires a rule.
    Rule,
    /// Something happens at all correct processes, and there is no `from` or `to`.
    Network,
}

/// One thing that happens in a trace. Its words name no process, so that any names can be used.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// Its place in the trace, from 1.
    pub number: usize,
    /// What sort of event it is.
    pub kind: EventKind,
    /// Who sends or acts. Except in a `Network` event, `None` is the sender outside the configuration.
    pub from: Option<String>,
    /// Who receives or acts, in the same way.
    pub to: Option<String>,
    /// A short label, such as `ECHO(v)` or `delivers v`.
    pub message: String,
    /// What the message claims and causes, or why the rule fires.
    pub explanation: String,
    /// The quorum or blocking set that `explanation` speaks of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fired_by: Option<Vec<String>>,
    /// The slices that a faulty sender claims instead of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claimed_slices: Option<Vec<Vec<String>>>,
    /// The part of `explanation` that says what the receiver does.
    #[serde(skip)]
    pub(crate) effect: Option<String>,
}
