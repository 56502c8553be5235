//! What `repair` is asked, and what it answers. Processes are named by id, in sorted lists.

use crate::{Analysis, Configuration, FaultModel, GroupBy, Question, Stop, Verdict};
use serde::Serialize;

/// A kind of step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EditKind {
    /// A threshold moves by one
    Thresholds,
    /// A set gains or loses a member, or a slice is added or dropped
    Members,
}

/// The goal of a repair, and what may be edited. The default asks for a league by any steps.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RepairOptions {
    /// Splitting must take at least this many faults.
    pub min_splitting: Option<usize>,
    /// Blocking must take at least this many faults.
    pub min_blocking: Option<usize>,
    /// Edit only this process, and speak of its own margins. One that is not named must reach the top tier's.
    pub process: Option<String>,
    /// With `process`: the network as it runs today, if the configuration has a cfg laid over it.
    pub deployed: Option<Configuration>,
    /// With `process`: go on looking for a shorter repair until the time is up, and not for a fixed effort.
    pub thorough: bool,
    /// The processes and organizations that may change. `None` means all.
    pub editable: Option<Vec<String>>,
    /// The kinds of step that may be taken. Empty means all.
    pub edits: Vec<EditKind>,
}

/// Something that must hold after a repair.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "demand", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Demand {
    /// Each member of the candidate that had a quorum still has one.
    Quorums,
    /// The candidate still tolerates the failure of any one process, or any one group.
    #[non_exhaustive]
    SingleFailures {
        /// What fails as one.
        faults_by: Option<GroupBy>,
    },
    /// stellar-core starts with the quorum set, with neither `UNSAFE_QUORUM` nor `FAILURE_SAFETY` set.
    Starts,
    /// A least margin.
    Margin(LeastMargin),
    /// No other node loses its quorum, and none of the margins that `preflight` watches for them falls.
    Others,
    /// The candidate is a league under the fault model.
    League,
}

/// A margin that a repair must reach: the edited node's own, or else the candidate's or the network's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LeastMargin {
    /// Splitting or blocking.
    pub question: Question,
    /// The fewest faults that may achieve it. More than there are processes means that no set may.
    pub at_least: usize,
    /// What fails as one.
    pub faults_by: Option<GroupBy>,
    /// Whether nodes that are not validating count as stopped.
    pub only_validating: bool,
}

/// A threshold over processes and inner sets. A slice needs all its members.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct QuorumSet {
    /// How many members are needed.
    pub threshold: usize,
    /// The processes, and then the inner sets.
    pub members: Vec<SetMember>,
}

/// A member of a set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum SetMember {
    /// A process.
    Process(String),
    /// An inner set.
    Set(QuorumSet),
}

/// What one step does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "edit", content = "member", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Edit {
    /// The threshold goes up by one.
    Raise,
    /// The threshold goes down by one.
    Lower,
    /// The set gains a member, and keeps its threshold.
    Add(SetMember),
    /// The set loses a member, and keeps its threshold.
    Drop(SetMember),
    /// The rule gains a slice, which is to say a fail-prone set.
    AddSlice(Vec<String>),
    /// The rule loses a slice.
    DropSlice(Vec<String>),
    /// A slice gains a process, which is to say that a fail-prone set loses it.
    AddToSlice(String),
    /// A slice loses a process.
    DropFromSlice(String),
}

/// The outline of a set: `threshold` of so many `members`. A list of n slices is 1 of n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Outline {
    /// How many members are needed.
    pub threshold: usize,
    /// How many there are.
    pub members: usize,
}

/// One edit to the rule that some processes of one operator share.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// The id of the organization, or of a process that has none.
    pub operator: String,
    /// The processes that make the edit.
    pub processes: Vec<String>,
    /// The inner sets that lead to the edited one, which comes last, or the edited slice. Each is shown
    /// as the input has it. Empty means the top of the rule.
    pub within: Vec<QuorumSet>,
    /// What changes.
    #[serde(flatten)]
    pub edit: Edit,
    /// The edited set before this step.
    pub from: Outline,
    /// The edited set after it.
    pub to: Outline,
}

/// The quorum part of a stellar-core.cfg. It holds no secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RepairedCfg {
    /// The lines, or `None` if no cfg can state the quorum set.
    pub text: Option<String>,
    /// What `preflight` says of those lines.
    pub preflight: Verdict,
    /// Why they do not pass, if they do not.
    pub errors: Vec<String>,
}

/// The fewest steps that reach a goal.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Repair {
    /// `Holds` if a repair was found or none is needed, and `Violated` if it is proved that none exists.
    pub verdict: Verdict,
    /// The fault sets that the goal speaks of.
    pub fault_model: FaultModel,
    /// The candidate, as it was before the first step.
    pub league: Vec<String>,
    /// The one process that may change, and whose own margins are meant.
    #[serde(rename = "for", skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
    /// The goal and its guards.
    pub demands: Vec<Demand>,
    /// The repair. The steps of one rule are next to each other.
    pub steps: Vec<Step>,
    /// Whether there is a repair, and it is proved that no shorter one meets the demands.
    pub minimum: bool,
    /// No repair has fewer steps. It is given when that leaves the question open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<usize>,
    /// Whether it is proved that no repair as short leaves the other margin higher. `None` if the goal
    /// names both margins, or there is no step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best_other_margin: Option<bool>,
    /// The splitting and blocking sets of the input.
    pub before: Analysis,
    /// The same after the repair.
    pub after: Option<Analysis>,
    /// If no repair exists, demands that no steps can meet together.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub obstacles: Vec<Demand>,
    /// With `process`, where that is a Stellar node: its quorum set after the repair.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cfg: Option<RepairedCfg>,
    /// What ended the search before it was complete.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
    /// The configuration after the repair.
    #[serde(skip)]
    pub configuration: Option<Configuration>,
}
