//! Proves the cascade property, or finds the stall with the fewest faults.

use crate::analysis::Problem;
use crate::checker::paper::{self, Stall};
use crate::error::unless_stopped;
use crate::model::{Configuration, Pid, ProcessSet, Split, SplitQuery};
use crate::search::{Best, Query, Search, unsound};
use crate::solver::Probe;
use crate::{FaultModel, FaultSet, Options, Result, Stop, Verdict};
use serde::Serialize;

/// Up to this many processes, the cascade formula also finds the smallest stall.
const SMALL: usize = 16;
/// Above that it gets this long to prove the property, before the tuned search for a split stands in.
const CONFLICTS: u32 = 5_000;

/// Whether what a quorum of a correct member has accepted spreads to all correct members.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cascade {
    /// `Holds` when no cascade stalls under `fault_model`.
    pub verdict: Verdict,
    /// The candidate.
    pub league: Vec<String>,
    /// The fault sets that the verdict covers.
    pub fault_model: FaultModel,
    /// Members whose assumptions fail even when nobody is faulty. Every tolerated set holds them.
    pub always_faulty: Vec<String>,
    /// Present exactly when the property is violated.
    pub counterexample: Option<StalledCascade>,
    /// Why the verdict is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
}

/// A fault set T, a quorum Q, and a set B that blocks no further correct process.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StalledCascade {
    /// T.
    #[serde(flatten)]
    pub faults: FaultSet,
    /// The correct member whose quorum it is.
    pub root: String,
    /// Q, which is minimal for the root.
    pub quorum: Vec<String>,
    /// B: the correct members of Q, and every correct process that they block in the end.
    pub blocked: Vec<String>,
    /// The correct members of the candidate outside B.
    pub unreached: Vec<String>,
}

/// Decides the cascade property under every admissible fault set that the candidate tolerates.
///
/// # Errors
///
/// If the options name no process, or the solver cannot be run. Running out of time is the verdict
/// `Unknown`.
pub fn cascade(config: &Configuration, options: &Options) -> Result<Cascade> {
    Problem::new(config, options)?.cascade(!options.plain && config.len() > SMALL)
}

impl Problem<'_> {
    pub(super) fn cascade(&self, by_splits: bool) -> Result<Cascade> {
        let decide = || {
            if self.tolerated_example()?.is_none() {
                return Ok((Verdict::Vacuous, None));
            }
            self.budget.progress(|| "deciding the cascade property".to_owned());
            Ok(match if by_splits { self.stall_by_splits()? } else { self.stall()? } {
                None => (Verdict::Holds, None),
                Some(best) => (Verdict::Violated, Some(self.describe_stall(&best)?)),
            })
        };
        let outcome = unless_stopped(decide())?;
        let stopped = outcome.as_ref().err().copied();
        let (verdict, counterexample) = outcome.unwrap_or((Verdict::Unknown, None));
        let (league, fault_model) = (self.config.ids(&self.league), self.faults.model(self.config));
        let always_faulty = self.always_faulty();
        Ok(Cascade { verdict, league, fault_model, always_faulty, counterexample, stopped })
    }

    fn stall(&self) -> Result<Option<Best<Stall>>> {
        Query::new(self, |e, f| e.stalled(f, &self.league))?.smallest(&self.budget)
    }

    /// A fault set stalls a cascade exactly when it splits two quorums, and then from one of those.
    fn stall_by_splits(&self) -> Result<Option<Best<Stall>>> {
        if self.solver.can_give_up() {
            let mut own = Query::new(self, |e, f| e.stalled(f, &self.league))?;
            if let Ok(Probe::Impossible) =
                unless_stopped(own.probe(usize::MAX, Some(CONFLICTS), &self.budget))?
            {
                return Ok(None);
            }
        }
        let query = SplitQuery::inconsistency(&self.league);
        let Some(best) = self.split_search(&query)?.smallest(&self.budget)? else {
            return Ok(None);
        };
        let Split { faulty, roots, quorums } = &best.witness;
        let side = usize::from(quorums[0].contains(roots[1]));
        let witness = self.run_from(faulty, roots[side], &quorums[side]);
        Ok(Some(Best { witness, cost: best.cost, at_least: best.at_least }))
    }

    /// Where the cascade ends that starts from a minimal quorum within `quorum`.
    fn run_from(&self, faulty: &ProcessSet, root: Pid, quorum: &ProcessSet) -> Stall {
        let quorum = self.config.minimal_quorum_of(root, quorum, faulty).unwrap_or_else(|| quorum.clone());
        let blocked = !&self.config.greatest_inclusive(&!&(&quorum - faulty), faulty);
        Stall { faulty: faulty.clone(), root, quorum, blocked }
    }

    fn describe_stall(&self, best: &Best<Stall>) -> Result<StalledCascade> {
        let config = self.config;
        let stall = self.run_from(&best.witness.faulty, best.witness.root, &best.witness.quorum);
        paper::stall(config, &self.faults, &self.league, &stall).map_err(unsound)?;
        Ok(StalledCascade {
            faults: self.fault_set(&stall.faulty, best),
            root: config.id(stall.root).to_owned(),
            quorum: config.ids(&stall.quorum),
            blocked: config.ids(&stall.blocked),
            unreached: config.ids(&(&(&self.league - &stall.faulty) - &stall.blocked)),
        })
    }
}
