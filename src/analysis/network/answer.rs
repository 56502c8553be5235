//! What `analyze` is asked, and what it answers. Processes are named by id, in sorted lists.

use crate::{FaultModel, Stop, Verdict};
use serde::{Serialize, Serializer};

/// A question about a network. These ignore tolerance, as the Stellar tools do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Question {
    /// Whether every two quorums share a process
    Intersection,
    /// The union of the minimal quorums
    TopTier,
    /// A quorum with the fewest members
    SmallestQuorum,
    /// The fewest failures that leave no quorum
    Blocking,
    /// The fewest liars that leave two quorums with no correct process in common
    Splitting,
}

/// What to find out. The default is everything, for the whole network.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Questions {
    /// Answer only these. Empty means all.
    pub only: Vec<Question>,
    /// Give this process's own margins: the blocking set leaves it without a quorum, and the
    /// splitting set parts it from the top tier. Neither holds the process itself.
    pub process: Option<String>,
}

/// The outcome of one search.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding<T> {
    /// The question was not asked. JSON leaves the key out.
    #[default]
    NotAsked,
    /// The search was stopped. JSON leaves the key out.
    Unknown,
    /// It is proved that there is no such set. JSON has `null`.
    None,
    /// What was found.
    Found(T),
}

impl<T> Finding<T> {
    /// What was found, if anything.
    pub fn found(&self) -> Option<&T> {
        if let Finding::Found(found) = self { Some(found) } else { None }
    }

    pub(crate) fn map<'a, U>(&'a self, part: impl FnOnce(&'a T) -> U) -> Finding<U> {
        match self {
            Finding::NotAsked => Finding::NotAsked,
            Finding::Unknown => Finding::Unknown,
            Finding::None => Finding::None,
            Finding::Found(found) => Finding::Found(part(found)),
        }
    }

    fn is_open(&self) -> bool {
        matches!(self, Finding::NotAsked | Finding::Unknown)
    }
}

impl<T: Serialize> Serialize for Finding<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.found().serialize(serializer)
    }
}

/// The answers about a network.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// Whether quorums intersect, if that was asked. `Vacuous` when there is no quorum. If it was not
    /// asked, this is `Unknown` when another question was stopped.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    /// The number of processes that the input names.
    pub processes: usize,
    /// Which sets count as splitting and blocking sets, and in what units.
    pub fault_model: FaultModel,
    /// The processes that the margins protect, when a candidate was named.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub league: Option<Vec<String>>,
    /// The process whose own margins these are.
    #[serde(rename = "for", skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
    /// Present exactly when intersection is violated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<DisjointQuorums>,
    /// The union of the minimal quorums.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub top_tier: Finding<Vec<String>>,
    /// A quorum with the fewest processes, or the fewest groups.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub smallest_quorum: Finding<Margin>,
    /// A smallest set whose failure leaves no quorum.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub blocking_set: Finding<Margin>,
    /// A smallest set that can split the network.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub splitting_set: Finding<SplittingSet>,
    /// The questions that were stopped before any answer.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unknown: Vec<Question>,
    /// What stopped them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
}

/// A smallest set of some kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Margin {
    /// The number of groups if groups are counted, and otherwise of members.
    pub size: usize,
    /// The processes.
    pub members: Vec<String>,
    /// Their groups, if groups are counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<String>>,
    /// Whether it is proved that no smaller set will do.
    pub minimum: bool,
    /// The proven lower bound, when `minimum` is false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<usize>,
}

/// A splitting set, with the quorums that it splits.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SplittingSet {
    /// The faulty processes.
    #[serde(flatten)]
    pub set: Margin,
    /// Two quorums that share only those.
    #[serde(flatten)]
    pub split: DisjointQuorums,
}

/// Two quorums with no correct process in common.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DisjointQuorums {
    /// The correct processes that accept them.
    pub roots: [String; 2],
    /// A minimal quorum for each root.
    pub quorums: [Vec<String>; 2],
}

impl Finding<&Margin> {
    /// The least and the most that the true margin can be. With no such set it is `usize::MAX`.
    pub(crate) fn range(&self) -> [usize; 2] {
        match self {
            Finding::NotAsked | Finding::Unknown => [0, usize::MAX],
            Finding::None => [usize::MAX; 2],
            Finding::Found(margin) => [margin.at_least.unwrap_or(margin.size), margin.size],
        }
    }
}

/// A least margin that the user asks for, and whether the network has it.
#[derive(Debug, Serialize)]
pub(crate) struct Requirement {
    pub question: Question,
    pub at_least: usize,
    pub status: Verdict,
}

impl Analysis {
    pub(crate) fn require(&self, question: Question, at_least: usize) -> Requirement {
        let [least, most] =
            if question == Question::Splitting { self.splitting() } else { self.blocking() }.range();
        let status = if least >= at_least {
            Verdict::Holds
        } else if most < at_least {
            Verdict::Violated
        } else {
            Verdict::Unknown
        };
        Requirement { question, at_least, status }
    }

    pub(crate) fn blocking(&self) -> Finding<&Margin> {
        self.blocking_set.map(|set| set)
    }

    pub(crate) fn splitting(&self) -> Finding<&Margin> {
        self.splitting_set.map(|found| &found.set)
    }
}
