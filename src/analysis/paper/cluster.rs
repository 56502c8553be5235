//! One execution in the older models: wise and naive processes, guilds, clusters and intact sets.

use super::compare::Condition;
use crate::analysis::Problem;
use crate::checker::paper;
use crate::checker::textbook::members;
use crate::model::{Faults, ProcessSet, Split, SplitQuery};
use crate::search::{Search, unsound};
use crate::{Result, Stop, Verdict};
use serde::Serialize;

/// The processes and the candidate under one fault set. Quorums are those of the worst-case view.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Execution {
    /// The fault set.
    pub faulty: Vec<String>,
    /// The correct processes that have a slice with no faulty process in it.
    pub wise: Vec<String>,
    /// The other correct processes.
    pub naive: Vec<String>,
    /// The maximal guild, which is empty if there is no guild.
    pub guild: Vec<String>,
    /// The correct members of the candidate.
    pub correct_members: Vec<String>,
    /// Whether they are a consensus cluster. False if there are none, and `None` if unknown.
    pub consensus_cluster: Option<bool>,
    /// Whether they are an intact set. False if there are none, and `None` if unknown.
    pub intact: Option<bool>,
    /// Why they are no consensus cluster.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub consensus_cluster_witness: Option<Flaw>,
    /// Why they are no intact set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub intact_witness: Option<Flaw>,
}

/// What keeps a set from being a consensus cluster or an intact set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Flaw {
    /// A member has no quorum within the set.
    #[non_exhaustive]
    Unavailable {
        /// That member.
        process: String,
    },
    /// Two quorums share no correct process, or for an intact set no member.
    #[non_exhaustive]
    Inconsistent {
        /// The members whose quorums they are.
        roots: [String; 2],
        /// A minimal quorum for each root.
        quorums: [Vec<String>; 2],
    },
}

impl Problem<'_> {
    pub(super) fn execution(&self, faulty: &ProcessSet, stopped: &mut Option<Stop>) -> Result<Execution> {
        let config = self.config;
        let (correct, set) = (!faulty, &self.league - faulty);
        let wise = &config.with_slice_in(&correct) & &correct;
        let [cluster, intact] = if set.is_empty() {
            [(); 2].map(|()| Condition::without_witness(Verdict::Vacuous))
        } else {
            let cluster = Condition::of(self.cluster_flaw(&set, faulty), stopped)?;
            // An intact set is a cluster, and the two agree where no correct outsider is trusted.
            let same = cluster.status != Verdict::Holds || (&config.reachable_from(&set) - faulty) == set;
            let intact =
                if same { cluster.clone() } else { Condition::of(self.intact_flaw(&set, faulty), stopped)? };
            [cluster, intact]
        };
        let decided = |status| (status != Verdict::Unknown).then_some(status == Verdict::Holds);
        Ok(Execution {
            faulty: config.ids(faulty),
            wise: config.ids(&wise),
            naive: config.ids(&(&correct - &wise)),
            guild: config.ids(&config.survivors(faulty)),
            correct_members: config.ids(&set),
            consensus_cluster: decided(cluster.status),
            intact: decided(intact.status),
            consensus_cluster_witness: cluster.witness,
            intact_witness: intact.witness,
        })
    }

    fn cluster_flaw(&self, set: &ProcessSet, faulty: &ProcessSet) -> Result<Option<Flaw>> {
        if let Some(p) = (set - &self.config.with_slice_in(set)).iter().next() {
            return Ok(Some(Flaw::Unavailable { process: self.config.id(p).to_owned() }));
        }
        Ok(self.split_by(set, faulty)?.map(|split| self.inconsistent(&split)))
    }

    /// Given that `set` is a cluster.
    fn intact_flaw(&self, set: &ProcessSet, faulty: &ProcessSet) -> Result<Option<Flaw>> {
        // Making all outsiders faulty only adds quorums, and asks for a common member.
        if !self.plain && self.split_by(set, &!set)?.is_none() {
            return Ok(None);
        }
        let mut session = self.session()?;
        let vars = self.encoder().meet_outside(&mut session.formula, set, faulty);
        let Some(assignment) = session.solve(&[], &self.budget)? else { return Ok(None) };
        let [Some((p, first)), Some((q, second))] = [0, 1].map(|side| {
            let root = members(&vars.roots[side], &assignment).iter().next()?;
            Some((
                root,
                self.config.minimal_quorum_of(root, &members(&vars.quorums[side], &assignment), faulty)?,
            ))
        }) else {
            return Err(unsound("a side holds no quorum".to_owned()));
        };
        let split = Split { faulty: faulty.clone(), roots: [p, q], quorums: [first, second] };
        paper::meet_outside(self.config, set, &split).map_err(unsound)?;
        Ok(Some(self.inconsistent(&split)))
    }

    /// Two quorums of members of `set` that share only members of `faulty`.
    fn split_by(&self, set: &ProcessSet, faulty: &ProcessSet) -> Result<Option<Split>> {
        let faults = Faults { exact: Some(faulty.clone()), ..Faults::unlimited(self.config, None) };
        let problem = self.with_faults(faults);
        let query = SplitQuery { roots: [set.clone(), set.clone()], tolerated_by: None };
        let found = problem.split_search(&query)?.find(&self.budget)?;
        found.map(|best| problem.tidy_split(&query, &best.witness)).transpose()
    }

    fn inconsistent(&self, split: &Split) -> Flaw {
        Flaw::Inconsistent {
            roots: split.roots.map(|p| self.config.id(p).to_owned()),
            quorums: split.quorums.each_ref().map(|quorum| self.config.ids(quorum)),
        }
    }
}
