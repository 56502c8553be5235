//! Finds the maximal leagues by refining a candidate. `encodings/leagues.md` argues each step.

use crate::analysis::Problem;
use crate::checker::witness;
use crate::error::unless_stopped;
use crate::model::{Configuration, ProcessSet, Split, SplitQuery};
use crate::search::{Query, Search, unsound};
use crate::{Candidate, Check, Error, FaultModel, Options, Result, Stop};
use itertools::Itertools;
use serde::Serialize;

/// The maximal leagues among the processes whose assumptions hold when nobody fails.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Leagues {
    /// They are disjoint and not empty. The largest comes first.
    pub leagues: Vec<Vec<String>>,
    /// Whether it is proved that there are no others.
    pub complete: bool,
    /// The number of processes that the input names.
    pub processes: usize,
    /// The number of processes whose assumptions hold when nobody fails.
    pub satisfied: usize,
    /// When there is no league: the check of all those processes together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub obstacle: Option<Check>,
    /// Why the list may be incomplete. Those in it are maximal leagues all the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
}

/// Finds every maximal league under the unrestricted fault model. The file's candidate plays no part.
///
/// # Errors
///
/// If the options name a candidate or narrow the fault model, or the solver cannot be run. Running
/// out of time gives the leagues found by then.
pub fn leagues(config: &Configuration, options: &Options) -> Result<Leagues> {
    if options.faults != FaultModel::default() || options.league != Candidate::Default {
        let cause = "`leagues` takes no candidate and admits every fault set; \
                     use --league, --max-faults, --faults-by and --faulty with `check`";
        return Err(Error::Input(cause.to_owned()));
    }
    let problem = Problem { league: config.survivors(&config.nobody()), ..Problem::new(config, options)? };
    let mut found = Vec::new();
    let stopped = unless_stopped(problem.find_leagues(&mut found))?.err();
    let blocked = found.is_empty() && stopped.is_none() && !problem.league.is_empty();
    Ok(Leagues {
        leagues: found
            .iter()
            .map(|league| config.ids(league))
            .sorted_by(|a, b| (b.len(), a).cmp(&(a.len(), b)))
            .collect(),
        complete: stopped.is_none(),
        processes: config.len(),
        satisfied: problem.league.len(),
        obstacle: blocked.then(|| problem.check()).transpose()?,
        stopped,
    })
}

impl Problem<'_> {
    fn find_leagues(&self, found: &mut Vec<ProcessSet>) -> Result<()> {
        // Every maximal league that is not yet found lies within `open`.
        let mut open = self.league.clone();
        while !open.is_empty() {
            self.budget.progress(|| format!("{} leagues found, {} processes to go", found.len(), open.len()));
            // A league holds all of a minimal quorum or none of it.
            let seed = self.config.minimal_quorum(&open, open.iter().rev());
            let league = self.league_around(&seed, &open)?;
            open = self.closed(&(&open - league.as_ref().unwrap_or(&seed)));
            found.extend(league);
        }
        Ok(())
    }

    /// The greatest subset in which every member has a slice.
    fn closed(&self, set: &ProcessSet) -> ProcessSet {
        self.config.greatest_inclusive(set, &self.config.nobody())
    }

    /// The greatest league that holds `seed`, given that it would lie within `open`.
    fn league_around(&self, seed: &ProcessSet, open: &ProcessSet) -> Result<Option<ProcessSet>> {
        if self.any_split(seed)?.is_some() {
            return Ok(None);
        }
        let mut candidate = self.closed(&(open - &self.at_odds_with(seed, &self.league)));
        while seed.is_subset(&candidate) {
            let unfit = if let Some(faulty) = self.any_starvation(&candidate)? {
                let correct = &candidate - &faulty;
                &correct - &self.closed(&correct)
            } else if let Some(split) = self.any_split(&candidate)? {
                // The seed is consistent, so one of the two quorums misses its correct part.
                self.at_odds_with(seed, &self.config.survivors(&split.faulty))
            } else {
                return Ok(Some(candidate));
            };
            if unfit.is_disjoint(&candidate) {
                return Err(unsound("it rules out no member".to_owned()));
            }
            candidate = self.closed(&(&candidate - &unfit));
        }
        Ok(None)
    }

    /// The members of the closed set `correct` that have a quorum which, when everyone else is faulty,
    /// misses the correct part of `seed`. They share no league with it.
    fn at_odds_with(&self, seed: &ProcessSet, correct: &ProcessSet) -> ProcessSet {
        let quorum = self.config.greatest_inclusive(&!&(seed & correct), &!correct);
        &self.config.with_slice_in(&quorum) & correct
    }

    fn any_split(&self, candidate: &ProcessSet) -> Result<Option<Split>> {
        let query = SplitQuery::inconsistency(candidate);
        let found = self.split_search(&query)?.find(&self.budget)?;
        found.map(|best| self.tidy_split(&query, &best.witness)).transpose()
    }

    fn any_starvation(&self, candidate: &ProcessSet) -> Result<Option<ProcessSet>> {
        let found = Query::new(self, |e, f| e.unavailable(f, candidate))?.find(&self.budget)?;
        let Some(faulty) = found.map(|best| best.witness) else { return Ok(None) };
        witness::tolerated(self.config, &self.faults, candidate, &faulty).map_err(unsound)?;
        Ok(Some(faulty))
    }
}
