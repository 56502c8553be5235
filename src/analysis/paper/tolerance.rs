//! Whose assumptions hold under one fault set, and why the others' do not.

use super::blocking::{Spread, ids};
use crate::analysis::Problem;
use crate::model::Configuration;
use crate::{Options, Result, Verdict};
use itertools::Itertools;
use serde::Serialize;

/// Whether a candidate tolerates one fault set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tolerance {
    /// `Holds` when it does, and `Vacuous` when no member is correct.
    pub verdict: Verdict,
    /// The candidate.
    pub league: Vec<String>,
    /// The fault set.
    pub faulty: Vec<String>,
    /// The correct processes whose assumptions hold, members or not.
    pub satisfied: Vec<String>,
    /// The other correct processes.
    pub unsatisfied: Vec<String>,
    /// Each unsatisfied process is in exactly one reason, which refers only to earlier ones.
    pub reasons: Vec<Reason>,
}

/// Why the assumptions of some processes fail.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reason {
    /// Processes that trust alike.
    pub processes: Vec<String>,
    /// Faulty or unsatisfied processes that meet every slice. Empty if there are no slices.
    pub blocked_by: Vec<String>,
    /// The last of `blocked_by` to fall. Following these links gives the chain of trust that fails.
    pub through: Option<String>,
}

/// Evaluates everyone's assumptions under the exact fault set of the options, or with nobody faulty
/// if they give none. No solver is involved.
///
/// # Errors
///
/// If the options name no process.
pub fn tolerance(config: &Configuration, options: &Options) -> Result<Tolerance> {
    let Problem { league, faults, .. } = Problem::new(config, options)?;
    let faulty = faults.exact.unwrap_or_else(|| config.nobody());
    let spread = Spread::new(config, &faulty, &config.nobody())?;
    let mut reasons = Vec::new();
    for round in &spread.rounds {
        let alike = round.iter().copied().into_group_map_by(|&p| config.assumptions(p).map(|a| a.gate));
        for (gate, processes) in alike.into_iter().sorted_by_key(|(_, processes)| processes[0]) {
            reasons.push(Reason {
                processes: ids(config, &processes),
                blocked_by: gate.map(|gate| ids(config, &spread.blockers(gate))).unwrap_or_default(),
                through: gate.and_then(|gate| spread.last_straw(gate)).map(|p| config.id(p).to_owned()),
            });
        }
    }
    let unsatisfied = &spread.blocked - &faulty;
    Ok(Tolerance {
        verdict: match (league.is_subset(&faulty), league.is_disjoint(&unsatisfied)) {
            (true, _) => Verdict::Vacuous,
            (false, true) => Verdict::Holds,
            (false, false) => Verdict::Violated,
        },
        league: config.ids(&league),
        faulty: config.ids(&faulty),
        satisfied: config.ids(&!&spread.blocked),
        unsatisfied: config.ids(&unsatisfied),
        reasons,
    })
}
