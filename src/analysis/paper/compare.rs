//! Decides the conditions Q³ and B³ of the classic and the asymmetric model.

use super::cluster::Execution;
use crate::analysis::Problem;
use crate::checker::paper::{self, Cover};
use crate::checker::textbook::members;
use crate::checker::witness::ensure;
use crate::error::unless_stopped;
use crate::model::{Configuration, Pid, ProcessSet};
use crate::search::unsound;
use crate::{Options, Result, Stop, Verdict};
use itertools::Itertools;
use serde::Serialize;

/// A configuration as the older models see it. A fail-prone set is the complement of a slice.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of processes that the input names.
    pub processes: usize,
    /// No three fail-prone sets cover Π. `None` unless all processes have the same slices.
    pub q3: Option<Condition<Q3Witness>>,
    /// No two processes' fail-prone sets cover Π together with a set that both can lose.
    pub b3: Condition<B3Witness>,
    /// Present when the options give an exact fault set.
    #[serde(flatten)]
    pub execution: Option<Execution>,
    /// Why a status is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
}

/// The status of a condition.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Condition<W> {
    /// Whether it holds.
    pub status: Verdict,
    /// Present exactly when it is violated.
    pub witness: Option<W>,
}

impl<W> Condition<W> {
    pub(super) fn without_witness(status: Verdict) -> Self {
        Condition { status, witness: None }
    }

    /// The outcome of a search for a witness. If it was cut short, `stopped` learns why.
    pub(super) fn of(search: Result<Option<W>>, stopped: &mut Option<Stop>) -> Result<Self> {
        Ok(match unless_stopped(search)? {
            Ok(None) => Condition::without_witness(Verdict::Holds),
            Ok(witness) => Condition { status: Verdict::Violated, witness },
            Err(stop) => {
                *stopped = Some(stop);
                Condition::without_witness(Verdict::Unknown)
            }
        })
    }
}

/// Why Q³ fails.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Q3Witness {
    /// Three maximal fail-prone sets that cover Π.
    pub fail_prone: [Vec<String>; 3],
}

/// Why B³ fails.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct B3Witness {
    /// Two processes, which may be the same.
    pub processes: [String; 2],
    /// A maximal fail-prone set of each.
    pub fail_prone: [Vec<String>; 2],
    /// The rest of Π, which lies within a fail-prone set of each.
    pub common: Vec<String>,
}

/// Decides Q³ and B³, which concern all of Π and no fault model. If the options give an exact fault
/// set, it also classifies the processes and the candidate in that execution.
///
/// # Errors
///
/// If the options name no process, or the solver cannot be run. Running out of time is the status
/// `Unknown`.
pub fn compare(config: &Configuration, options: &Options) -> Result<Comparison> {
    let problem = Problem::new(config, options)?;
    let mut stopped = None;
    let dissent = Condition::of(problem.dissent(), &mut stopped)?;
    let Condition { status, witness: cover } = if config.with_slice_in(&config.everybody()).is_empty() {
        Condition::without_witness(Verdict::Vacuous)
    } else {
        Condition::of(problem.cover(), &mut stopped)?
    };
    // Where all have the same slices, the two conditions say the same.
    let q3 = match dissent.status {
        Verdict::Holds => {
            Some(Condition { status, witness: cover.as_ref().map(|c| problem.q3_witness(c)).transpose()? })
        }
        Verdict::Violated => None,
        _ => Some(Condition::without_witness(Verdict::Unknown)),
    };
    let b3 =
        Condition { status, witness: cover.as_ref().map(|cover| problem.b3_witness(cover)).transpose()? };
    let execution = problem.faults.exact.as_ref().map(|t| problem.execution(t, &mut stopped)).transpose()?;
    Ok(Comparison { processes: config.len(), q3, b3, execution, stopped })
}

impl Problem<'_> {
    /// A set in which some processes have a slice and others have none.
    fn dissent(&self) -> Result<Option<ProcessSet>> {
        let config = self.config;
        let divides = |set: &ProcessSet| (1..config.len()).contains(&config.with_slice_in(set).len());
        let mut assumptions = config.processes.iter().map(|p| p.assumptions);
        if !self.plain {
            if assumptions.clone().all_equal() && assumptions.all(|a| a.is_none_or(|a| !a.in_own_slices)) {
                return Ok(None);
            }
            let obvious = [config.everybody(), config.set_where(|p| p > 0)];
            if let Some(set) = obvious.into_iter().find(divides) {
                return Ok(Some(set));
            }
        }
        let mut session = self.session()?;
        let set = self.encoder().disagreement(&mut session.formula);
        let found = session.solve(&[], &self.budget)?.map(|assignment| members(&set, &assignment));
        ensure(found.as_ref().is_none_or(divides), "all processes agree on the set").map_err(unsound)?;
        Ok(found)
    }

    fn cover(&self) -> Result<Option<Cover>> {
        self.budget.progress(|| "deciding B³".to_owned());
        let mut session = self.session()?;
        let decode = self.encoder().cover(&mut session.formula);
        let Some(assignment) = session.solve(&[], &self.budget)? else { return Ok(None) };
        decode(&session.formula, &assignment)
            .map(Some)
            .ok_or_else(|| unsound("it names no process".to_owned()))
    }

    /// A maximal fail-prone set of `p` that holds `set`.
    fn fail_prone_around(&self, p: Pid, set: &ProcessSet) -> ProcessSet {
        // When everyone is faulty, a quorum needs nothing but a slice of its root.
        let slice = self.config.minimal_quorum_of(p, &!set, &self.config.everybody());
        slice.map_or_else(|| set.clone(), |slice| !&slice)
    }

    fn q3_witness(&self, cover: &Cover) -> Result<Q3Witness> {
        let p = cover.processes[0];
        let sets = cover.sets.each_ref().map(|set| self.fail_prone_around(p, set));
        let cover = Cover { processes: [p, p], sets };
        paper::cover(self.config, &cover).map_err(unsound)?;
        let mut fail_prone = cover.sets.map(|set| self.config.ids(&set));
        fail_prone.sort();
        Ok(Q3Witness { fail_prone })
    }

    fn b3_witness(&self, cover: &Cover) -> Result<B3Witness> {
        let mut sides =
            [0, 1].map(|i| (cover.processes[i], self.fail_prone_around(cover.processes[i], &cover.sets[i])));
        sides.sort_by_cached_key(|(p, set)| (*p, set.iter().collect_vec()));
        let [(p, first), (q, second)] = sides;
        let common = !&(&first | &second);
        let cover = Cover { processes: [p, q], sets: [first, second, common] };
        paper::cover(self.config, &cover).map_err(unsound)?;
        let [first, second, common] = cover.sets.map(|set| self.config.ids(&set));
        Ok(B3Witness {
            processes: [p, q].map(|p| self.config.id(p).to_owned()),
            fail_prone: [first, second],
            common,
        })
    }
}
