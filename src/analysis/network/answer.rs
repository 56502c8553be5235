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
    /// The groups whose careless quorum sets would break intersection; asked only when named
    Critical,
    /// The fewest working archives in any quorum; asked only when named
    History,
    /// Every process's own margins; asked only when named
    #[value(hide = true)]
    Each,
}

/// What to find out. The default is everything, for the whole network.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Questions {
    /// Answer only these. Empty means all but those that are asked only when named.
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

    pub(crate) fn try_map<U>(self, part: impl FnOnce(T) -> crate::Result<U>) -> crate::Result<Finding<U>> {
        Ok(match self {
            Finding::NotAsked => Finding::NotAsked,
            Finding::Unknown => Finding::Unknown,
            Finding::None => Finding::None,
            Finding::Found(found) => Finding::Found(part(found)?),
        })
    }

    pub(crate) fn is_open(&self) -> bool {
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
    /// The intersection-critical groups, as stellar-core defines them.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub critical_groups: Finding<Vec<Vec<String>>>,
    /// The nodes with a working archive, in the quorum that has the fewest. It is `Unknown` if the
    /// input says nothing of archives.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub history_set: Finding<Margin>,
    /// The own margins of every process that has a quorum, weakest first.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub each: Finding<Vec<OwnMargins>>,
    /// The questions that got no answer.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unknown: Vec<Question>,
    /// What stopped them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
}

/// One process's own margins.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct OwnMargins {
    /// Its id.
    pub process: String,
    /// The fewest liars that can split it from the top tier.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub splitting_set: Finding<SplittingSet>,
    /// The fewest other failures that leave it no quorum.
    #[serde(skip_serializing_if = "Finding::is_open")]
    pub blocking_set: Finding<Margin>,
}

impl OwnMargins {
    pub(crate) fn margins(&self) -> [Finding<&Margin>; 2] {
        [self.splitting_set.map(|found| &found.set), self.blocking_set.map(|set| set)]
    }

    /// Orders by the smaller margin. What is not proved counts as weak.
    pub(crate) fn weakness(&self) -> (usize, [[usize; 2]; 2]) {
        let ranges = self.margins().map(|margin| margin.range());
        (ranges[0][0].min(ranges[1][0]), ranges)
    }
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Requirement {
    /// Splitting or blocking.
    pub question: Question,
    /// Whose own margin this is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
    /// The fewest faults that it must take.
    pub at_least: usize,
    /// Whether it does.
    pub status: Verdict,
}

/// The margins that are asked for, unless the fault model would hide the sets below one.
pub(crate) fn floors(
    [splitting, blocking]: [Option<usize>; 2],
    faults: &FaultModel,
) -> crate::Result<Vec<(Question, usize)>> {
    let floors = [(Question::Splitting, splitting), (Question::Blocking, blocking)];
    let refuse = |n: usize, option: String| {
        Err(crate::Error::Input(format!(
            "a margin of {n} cannot be shown with {option}, which hides other sets; leave it out"
        )))
    };
    match (splitting.max(blocking), faults.max_faults) {
        (Some(n), _) if faults.faulty.is_some() => refuse(n, "--faulty".to_owned()),
        (Some(n), Some(max)) if max < n.saturating_sub(1) => refuse(n, format!("--max-faults {max}")),
        _ => Ok(floors.into_iter().filter_map(|(question, n)| Some((question, n?))).collect()),
    }
}

impl Analysis {
    /// Whether splitting and blocking take at least this many faults. A margin that was not asked is `Unknown`.
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) if the fault model hid smaller sets.
    pub fn requirements(
        &self,
        splitting: Option<usize>,
        blocking: Option<usize>,
    ) -> crate::Result<Vec<Requirement>> {
        let floors = floors([splitting, blocking], &self.fault_model)?;
        Ok(floors.into_iter().map(|(question, n)| self.require(question, n)).collect())
    }

    pub(crate) fn require(&self, question: Question, at_least: usize) -> Requirement {
        let [least, most] = self.margin(question).range();
        let status = if least >= at_least {
            Verdict::Holds
        } else if most < at_least {
            Verdict::Violated
        } else {
            Verdict::Unknown
        };
        Requirement { question, process: self.process.clone(), at_least, status }
    }

    /// The splitting margin, or else the blocking margin.
    pub(crate) fn margin(&self, question: Question) -> Finding<&Margin> {
        if question == Question::Splitting { self.splitting() } else { self.blocking() }
    }

    pub(crate) fn blocking(&self) -> Finding<&Margin> {
        self.blocking_set.map(|set| set)
    }

    pub(crate) fn splitting(&self) -> Finding<&Margin> {
        self.splitting_set.map(|found| &found.set)
    }
}
