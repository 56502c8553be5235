//! The smallest blocking set.

use super::{Margin, Network};
use crate::Result;
use crate::analysis::Problem;
use crate::checker::witness;
use crate::encode::Rounds;
use crate::model::{Configuration, ProcessSet};
use crate::search::{Best, Query, Search, greedy, unsound};
use crate::solver::{Budget, Probe};

/// A search that unrolls another round whenever the solver's answer turns out not to block.
pub(super) struct Blocking<'a> {
    pub query: Query<'a, ProcessSet>,
    rounds: Rounds,
    config: &'a Configuration,
    scope: ProcessSet,
    goal: ProcessSet,
}

impl Search for Blocking<'_> {
    type Witness = ProcessSet;

    fn probe(
        &mut self,
        bound: usize,
        conflicts: Option<u32>,
        budget: &Budget,
    ) -> Result<Probe<Best<ProcessSet>>> {
        loop {
            let probe = self.query.probe(bound, conflicts, budget)?;
            let Probe::Found(best) = &probe else { return Ok(probe) };
            let left = self.config.greatest_inclusive(&(&self.scope - &best.witness), &self.config.nobody());
            if left.is_disjoint(&self.goal) {
                return Ok(probe);
            }
            if !self.rounds.deepen(&mut self.query.session.formula) {
                return Err(unsound("a blocking set leaves a quorum after every round".to_owned()));
            }
        }
    }
}

impl Network<'_> {
    /// Who must be left without a quorum.
    fn goal(&self) -> ProcessSet {
        let config = self.problem.config;
        self.process.map(|p| config.set([p])).or(self.audience.clone()).unwrap_or_else(|| config.everybody())
    }

    /// Parts of the network that share no quorum, and hold all that the goal can lean on.
    pub(super) fn blocking_scopes(&self, separate: bool) -> Vec<Vec<usize>> {
        let config = self.problem.config;
        if self.problem.plain {
            vec![(0..config.len()).collect()]
        } else if self.process.is_some() || self.audience.is_some() {
            vec![
                (&config.reachable_from(&self.goal()) & &config.survivors(&config.nobody())).iter().collect(),
            ]
        } else if separate {
            config.cores()
        } else {
            vec![config.cores().concat()]
        }
    }

    pub(super) fn blocking(&self, scope: ProcessSet) -> Result<Blocking<'_>> {
        let Problem { config, .. } = self.problem;
        let goal = &self.goal() & &scope;
        let (query, rounds) =
            Query::with(&self.problem, |e, f| e.blocking(f, &scope, &goal, &config.set(self.process)))?;
        Ok(Blocking { query, rounds, config, scope, goal })
    }

    pub(super) fn check_blocking(&self, faulty: &ProcessSet) -> Result<()> {
        let Problem { config, faults, .. } = &self.problem;
        witness::blocking(config, faults, &self.goal(), &config.set(self.process), faulty).map_err(unsound)
    }

    pub(super) fn blocking_set(&self) -> Result<Option<Margin>> {
        let Problem { config, faults, budget, .. } = &self.problem;
        budget.progress(|| "looking for a blocking set".to_owned());
        // The costs of the cores add up, unless a group or a limit ties them together.
        let separate = faults.by.is_none() && faults.max.is_none() && faults.exact.is_none();
        let mut total = Best { witness: config.nobody(), cost: 0, at_least: 0 };
        let mut add = |part: Best<ProcessSet>| {
            total.witness.extend(part.witness.iter());
            total.cost += part.cost;
            total.at_least += part.at_least;
        };
        // Every core gets a witness before time goes into shrinking any.
        let mut unsettled = Vec::new();
        for scope in self.blocking_scopes(separate) {
            let mut search = self.blocking(config.set(scope))?;
            let guess = || {
                greedy::blocking_set(config, faults, &search.scope, &search.goal, &config.set(self.process))
            };
            let guess = search.query.adopt((!self.problem.plain).then(guess).flatten());
            match search.guess_or_find(guess, budget)? {
                None => return Ok(None),
                Some(first) if first.is_minimum() => add(first),
                Some(first) => unsettled.push((search, first)),
            }
        }
        let shrinking = budget.for_shrinking();
        for (mut search, first) in unsettled {
            add(search.shrink(first, &shrinking)?);
        }
        self.check_blocking(&total.witness)?;
        Ok(Some(self.margin(&total.witness, &total)))
    }
}
