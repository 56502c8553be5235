//! Searches for the fewest processes or groups that hold a quorum.

use super::counting::{Goal, Placement};
use super::race::{Quest, Race};
use super::{Problem, Query, Search, greedy, unsound};
use crate::Result;
use crate::checker::witness;
use crate::model::{Pid, ProcessSet};

struct Holding<'a> {
    problem: &'a Problem<'a>,
    scope: ProcessSet,
}

impl<'a> Quest<'a> for Holding<'a> {
    type Witness = ProcessSet;

    fn query(&self, _: Option<usize>) -> Result<Query<'a, ProcessSet>> {
        Query::new(self.problem, |encoder, formula| encoder.holding_a_quorum(formula, &self.scope))
    }

    fn goal(&self) -> Goal<'a> {
        Goal::quorum(self.problem.config, &self.problem.faults, &self.scope)
    }

    fn witness(&self, Placement { paid, quorums }: Placement) -> Result<(ProcessSet, usize)> {
        witness::quorum(self.problem.config, &(&quorums[0] & &paid)).map_err(unsound)?;
        let cost = self.problem.faults.cost(&paid);
        Ok((paid, cost))
    }
}

/// A search for a set that holds a quorum within `scope`. The fault model must only group processes.
pub(crate) fn quorum_search(problem: &Problem, scope: Vec<Pid>) -> Result<impl Search<Witness = ProcessSet>> {
    let Problem { config, faults, .. } = problem;
    let holding = Holding { problem, scope: config.set(scope.iter().copied()) };
    let guess = (!problem.plain).then(|| greedy::quorum(config, faults, &holding.scope)).flatten();
    Race::new(
        problem,
        holding,
        guess.map(|quorum| (faults.whole_units(&quorum), faults.cost(&quorum))),
        scope,
    )
}
