//! What `preflight` is asked, and what it answers.

use crate::{Finding, GroupBy, Margin, Question, Verdict};
use serde::Serialize;

/// Which node a cfg is for, and the floors for its own margins.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PreflightOptions {
    /// An id, a name or a unique prefix of an id. Without it, the node is a new one called `self`.
    pub node: Option<String>,
    /// The fewest validators that must lie to fork the node. It replaces the default floors.
    pub min_splitting: Option<usize>,
    /// The fewest validators that must fail to halt the node. It replaces the default floors.
    pub min_blocking: Option<usize>,
}

/// Whether it is safe to restart a node with a stellar-core.cfg.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Preflight {
    /// `Violated` if a finding is an error, and otherwise `Unknown` if something was not decided.
    pub verdict: Verdict,
    /// The id of the node, unless the cfg yields no quorum set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node: Option<String>,
    /// The four checks, in order.
    pub checks: Vec<Checked>,
    /// Everything that was found, in the order of the checks.
    pub findings: Vec<Notice>,
    /// The node's own margins.
    pub margins: Vec<MarginChange>,
}

/// One of the checks of `preflight`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Checkpoint {
    /// stellar-core accepts the file.
    Starts,
    /// The node has a quorum among those that are validating.
    Live,
    /// The node's own margins are good enough.
    Own,
    /// Nothing gets worse for the others.
    Network,
}

/// How one check came out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Checked {
    /// Which one.
    pub check: Checkpoint,
    /// `Vacuous` if the input left nothing to check, which a finding then says.
    pub status: Verdict,
    /// What was established, in a few words.
    pub summary: String,
}

/// How much a finding weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Level {
    /// Do not restart.
    Error,
    /// Read it before restarting.
    Warning,
}

/// One finding of `preflight`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Notice {
    /// The check that found it.
    pub check: Checkpoint,
    /// How much it weighs.
    pub level: Level,
    /// The cause, and then the remedy.
    pub message: String,
    /// The line of the cfg, counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// What to do, which is also the end of `message`.
    pub remedy: String,
}

impl Notice {
    /// `message` without the remedy.
    pub(crate) fn cause(&self) -> &str {
        self.message
            .strip_suffix(&self.remedy)
            .map_or(&self.message, |cause| cause.trim_end_matches([';', ' ']))
    }
}

/// One margin of the node, with stopped nodes counted as failed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MarginChange {
    /// Splitting or blocking.
    pub name: Question,
    /// What it counts: organizations, or else validators.
    pub faults_by: Option<GroupBy>,
    /// With the quorum set that the network file gives the node, if it gives one.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub before: Finding<Margin>,
    /// With the cfg. A node that has no quorum has no splitting margin, before or after.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub after: Finding<Margin>,
    /// The top tier's, before the change.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub top_tier: Finding<Margin>,
}
