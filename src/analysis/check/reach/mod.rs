//! How far a verdict reaches: the fault sets that it leaves out because they are not tolerated.
//!
//! This comes after the verdict, so it gets a small effort, counted in conflicts and not in time.

mod direct;

use super::answer::{FaultSet, Untolerated, UntoleratedSplit};
use crate::checker::witness::{self, ensure};
use crate::encode::{Stranding, untolerated as encode};
use crate::error::unless_stopped;
use crate::model::{ProcessSet, SplitQuery};
use crate::search::{Best, Problem, Query, Search, unsound};
use crate::solver::{Budget, Probe};
use crate::{Finding, Result};
use std::time::Duration;

const CONFLICTS: u32 = 1_000;
const MOST_PROBES: usize = 24;
/// The textbook formula is not built for more members in all the sets than this.
const LARGEST_FORMULA: usize = 20_000;

struct Stranded<'a> {
    query: Query<'a, ProcessSet>,
    rounds: Stranding<'a>,
    problem: &'a Problem<'a>,
}

impl Search for Stranded<'_> {
    type Witness = ProcessSet;

    fn probe(
        &mut self,
        bound: usize,
        conflicts: Option<u32>,
        budget: &Budget,
    ) -> Result<Probe<Best<ProcessSet>>> {
        for _ in 0..MOST_PROBES {
            match self.query.probe(bound, conflicts, budget)? {
                Probe::Found(best) if self.problem.config.tolerates(&self.problem.league, &best.witness) => {
                    self.rounds.deepen(&mut self.query.session.formula);
                }
                probe => return Ok(probe),
            }
        }
        Ok(Probe::GaveUp)
    }
}

/// The smallest admissible fault set that spares a member and is not tolerated.
pub(super) fn untolerated(problem: &Problem) -> Result<Finding<Untolerated>> {
    let Problem { config, faults, league, .. } = problem;
    let obvious = faults.exact.clone().unwrap_or_else(|| config.nobody());
    let found = if !config.tolerates(league, &obvious) {
        let cost = faults.cost(&obvious);
        Finding::Found(Best { witness: obvious, cost, at_least: cost })
    } else if faults.exact.is_some() || league.is_empty() {
        Finding::None
    } else {
        search_untolerated(problem)?
    };
    found.try_map(|best| {
        let unsatisfied = unsatisfied(problem, &best.witness)?;
        Ok(Untolerated { faults: problem.fault_set(&best.witness, &best), unsatisfied })
    })
}

fn search_untolerated(problem: &Problem) -> Result<Finding<Best<ProcessSet>>> {
    let Problem { config, faults, league, .. } = problem;
    let scope = &config.reachable_from(league) & &config.survivors(&config.nobody());
    let (floor, guess) =
        if problem.plain { (1, None) } else { direct::bounds(config, faults, league, &scope) };
    let guess = guess.filter(|guess| faults.admits(guess));
    let best = guess.map(|witness| Best { cost: faults.cost(&witness), at_least: floor, witness });
    if floor > faults.max.unwrap_or(faults.units.len()) {
        return Ok(Finding::None);
    }
    let size = config.len() + config.gates.iter().map(|gate| gate.width()).sum::<usize>();
    if size > LARGEST_FORMULA || best.as_ref().is_some_and(Best::is_minimum) {
        return Ok(best.map_or(Finding::Unknown, Finding::Found));
    }
    let search = Query::with(problem, |encoder, formula| encode(encoder, formula, config, league, &scope));
    settle(problem, search.map(|(query, rounds)| Stranded { query, rounds, problem }), best, floor)
}

/// The smallest splitting set of the candidate, if it is smaller than every one that is tolerated.
pub(super) fn untolerated_split(
    problem: &Problem,
    counterexample: Option<&FaultSet>,
    untolerated: &Finding<Untolerated>,
) -> Result<Finding<UntoleratedSplit>> {
    let floor = match untolerated {
        Finding::None => return Ok(Finding::None),
        Finding::Found(set) => set.faults.range()[0],
        _ => 0,
    };
    // A split below the counterexample's lower bound cannot be tolerated.
    let ceiling = counterexample.map_or(usize::MAX, |set| set.range()[0]);
    let nothing_below = match counterexample {
        Some(set) if floor < set.size() && !set.minimum => Finding::Unknown,
        _ => Finding::None,
    };
    if floor >= ceiling {
        return Ok(nothing_below);
    }
    let narrower = counterexample.map(|_| problem.with_faults(problem.faults.at_most(ceiling - 1)));
    let problem = narrower.as_ref().unwrap_or(problem);
    let query = SplitQuery { tolerated_by: None, ..SplitQuery::inconsistency(&problem.league) };
    let found = settle(problem, problem.split_search(&query), None, floor)?;
    if matches!(found, Finding::None) {
        return Ok(nothing_below);
    }
    found.try_map(|best| {
        let (config, split) = (problem.config, problem.tidy_split(&query, &best.witness)?);
        Ok(UntoleratedSplit {
            faults: problem.fault_set(&split.faulty, &best),
            roots: split.roots.map(|p| config.id(p).to_owned()),
            quorums: split.quorums.each_ref().map(|quorum| config.ids(quorum)),
            unsatisfied: unsatisfied(problem, &split.faulty)?,
        })
    })
}

/// The correct members whose assumptions `faulty` breaks. There must be one.
fn unsatisfied(Problem { config, faults, league, .. }: &Problem, faulty: &ProcessSet) -> Result<Vec<String>> {
    let unsatisfied = &(league - faulty) - &config.survivors(faulty);
    witness::admissible(faults, faulty).map_err(unsound)?;
    ensure(!unsatisfied.is_empty(), "the candidate tolerates the fault set").map_err(unsound)?;
    Ok(config.ids(&unsatisfied))
}

/// Improves on `best` until a probe gives up. No witness is smaller than `floor`.
fn settle<S: Search>(
    problem: &Problem,
    search: Result<S>,
    mut best: Option<Best<S::Witness>>,
    mut floor: usize,
) -> Result<Finding<Best<S::Witness>>> {
    // Only time can stop a solver that does not count its conflicts.
    let limit = Duration::from_secs(if problem.solver.can_give_up() { 10 } else { 2 });
    let budget = problem.budget.within(limit);
    let mut search = unless_stopped(search)?.ok();
    for _ in 0..MOST_PROBES {
        let bound = match best.as_ref().map(|best| best.cost) {
            Some(cost) if cost <= floor => break,
            Some(cost) if cost <= floor + 3 => cost - 1,
            Some(cost) => floor.midpoint(cost),
            None => usize::MAX,
        };
        let Some(search) = &mut search else { break };
        match unless_stopped(search.probe(bound, Some(CONFLICTS), &budget))? {
            Ok(Probe::Found(found)) => (floor, best) = (floor.max(found.at_least), Some(found)),
            Ok(Probe::Impossible) if best.is_none() => return Ok(Finding::None),
            Ok(Probe::Impossible) => floor = bound + 1,
            Ok(Probe::GaveUp) | Err(_) => break,
        }
    }
    Ok(best.map_or(Finding::Unknown, |best| Finding::Found(Best { at_least: floor, ..best })))
}
