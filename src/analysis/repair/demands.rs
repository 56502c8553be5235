//! From the options to the demands that a repair must meet.

use super::answer::{Demand, LeastMargin, RepairOptions};
use super::goal::{Goal, fatal_failure};
use super::margin::Party;
use super::space::Space;
use crate::analysis::Problem;
use crate::model::{Configuration, ProcessSet};
use crate::{Candidate, Error, Options, Question, Result};
use itertools::Itertools;

/// The margins that the user names, blocking first because it is the quicker to decide.
pub(super) fn required(wanted: &RepairOptions) -> [(Question, Option<usize>); 2] {
    [(Question::Blocking, wanted.min_blocking), (Question::Splitting, wanted.min_splitting)]
}

/// The processes that a set may gain.
pub(super) fn running(config: &Configuration) -> ProcessSet {
    &config.set_where(|p| config.assumptions(p).is_some()) - &config.not_validating()
}

/// The goal where any operator may change.
pub(super) fn goal<'a>(
    config: &'a Configuration,
    wanted: &RepairOptions,
    options: &Options,
) -> Result<Goal<'a>> {
    let problem = Problem::new(config, options)?;
    let (league, faults_by) = (&problem.league, problem.faults.by);
    let mut demands = vec![Demand::Quorums];
    if wanted.min_blocking.is_none() {
        let tolerated =
            [None, faults_by].into_iter().dedup().filter(|&by| fatal_failure(config, league, by).is_none());
        demands.extend(tolerated.map(|faults_by| Demand::SingleFailures { faults_by }));
    }
    for (question, at_least) in required(wanted).into_iter().filter_map(|(question, n)| Some((question, n?)))
    {
        if problem.faults.exact.is_some() {
            return Err(Error::Input(
                "a margin speaks of every fault set, and --faulty of one; leave it out".to_owned(),
            ));
        } else if let Some(max) = problem.faults.max.filter(|&max| max < at_least.saturating_sub(1)) {
            return Err(Error::Input(format!(
                "a margin of {at_least} cannot be shown with --max-faults {max}, which hides larger sets; leave it out"
            )));
        }
        demands.push(Demand::Margin(LeastMargin { question, at_least, faults_by, only_validating: false }));
    }
    if wanted.min_blocking.or(wanted.min_splitting).is_none() {
        demands.push(Demand::League);
    }
    let editable = wanted.editable.as_ref().map(|names| config.resolve(names, "--editable")).transpose()?;
    Ok(Goal {
        space: Space::new(config, &editable.unwrap_or_else(|| config.everybody()), &running(config)),
        party: Party::All((options.league != Candidate::Default).then(|| league.clone())),
        others: None,
        stopped: config.not_validating(),
        problem,
        demands,
    })
}
