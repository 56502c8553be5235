//! Shares the effort on one question between the solver, the counting search and local searches.
//!
//! They work in rounds, and pass on bounds and witnesses between rounds. Each gets a fixed amount of
//! work in a round, so the output is the same from run to run. The rounds grow.

use super::counting::{Counting, Goal, Placement, Plan};
use super::parallel::both;
use super::{Best, Problem, Query, Search};
use crate::Result;
use crate::model::Pid;
use crate::solver::{Budget, Probe, Solver};
use itertools::Itertools;

/// Effort is told in conflicts. The counting search does about this much work in the time of one.
const WORK_PER_CONFLICT: u64 = 12_000;
/// The work of writing the rows, for each unit of [`Plan::size`].
const WORK_PER_CELL: u64 = 50;
/// With this many different rules in the cores, counting goes first if the shape suits it.
const MANY_RULES: usize = 10;
/// The effort for which whichever goes first has the question to itself.
const HEAD_START: u32 = 1_000;
const FIRST_ROUND: u32 = 100;

/// A question for the smallest witness.
pub(crate) trait Quest<'a> {
    type Witness: Clone;

    /// The formula. Only witnesses that are smaller than `best` need be among its solutions.
    fn query(&self, best: Option<usize>) -> Result<Query<'a, Self::Witness>>;

    /// The same for the counting search.
    fn goal(&self) -> Goal<'a>;

    /// The witness in `placement`, checked, with its cost.
    fn witness(&self, placement: Placement) -> Result<(Self::Witness, usize)>;

    /// Tries to improve `best` to `bound`, in about the time of so many conflicts.
    fn polish(
        &mut self,
        _best: &mut Option<(Self::Witness, usize)>,
        _bound: usize,
        _conflicts: u32,
        _: &Budget,
    ) {
    }
}

/// How far the counting search has been set up. Each step is put off until it is worth its work.
enum Counter<'a> {
    Unplanned,
    Planned(Plan<'a>),
    Ready(Box<Counting<'a>>),
    Absent,
}

/// The effort of the counting search and of its walk in one round.
#[derive(Clone, Copy)]
struct Share {
    counted: u32,
    walked: u32,
}

pub(crate) struct Race<'a, Q: Quest<'a>> {
    problem: &'a Problem<'a>,
    quest: Q,
    /// The members of the cores.
    voters: Vec<Pid>,
    /// The best witness so far, from any source, and its cost.
    best: Option<(Q::Witness, usize)>,
    /// No witness costs less.
    floor: usize,
    solver: Option<Query<'a, Q::Witness>>,
    counter: Counter<'a>,
    counting_leads: bool,
    /// The effort of all rounds so far.
    spent: u32,
}

impl<'a, Q: Quest<'a>> Race<'a, Q> {
    /// `guess` must be a witness, with its cost. The `voters` are the members of the cores.
    pub fn new(
        problem: &'a Problem,
        quest: Q,
        guess: Option<(Q::Witness, usize)>,
        voters: Vec<Pid>,
    ) -> Result<Self> {
        problem.budget.check()?;
        let may_count = problem.solver == Solver::Auto && !problem.plain;
        let counter = if may_count { Counter::Unplanned } else { Counter::Absent };
        let floor = problem.faults.exact.as_ref().map_or(0, |exact| problem.faults.cost(exact));
        let mut race = Race {
            problem,
            quest,
            voters,
            best: guess,
            floor,
            solver: None,
            counter,
            counting_leads: false,
            spent: 0,
        };
        let rules = race.voters.iter().filter_map(|&p| problem.config.assumptions(p)).unique();
        if rules.take(MANY_RULES).count() == MANY_RULES && race.cost() != Some(floor) {
            race.prepare(0);
            race.counting_leads = matches!(&race.counter, Counter::Planned(plan) if plan.is_promising());
        }
        if !race.counting_leads {
            race.encode()?;
        }
        Ok(race)
    }

    fn cost(&self) -> Option<usize> {
        self.best.as_ref().map(|&(_, cost)| cost)
    }

    fn is_settled(&self, bound: usize) -> bool {
        self.floor > bound || self.cost().is_some_and(|cost| cost <= bound)
    }

    /// The greatest cost that the fault model admits.
    fn most(&self) -> usize {
        let faults = &self.problem.faults;
        let exact = faults.exact.as_ref().map(|exact| faults.cost(exact));
        exact.or(faults.max).unwrap_or(usize::MAX).min(faults.units.len())
    }

    /// The greatest cost that would be news.
    fn ceiling(&self) -> usize {
        self.cost().map_or(self.most(), |cost| cost.saturating_sub(1))
    }

    /// Takes note that no witness below the best so far costs less than `floor`.
    fn raise_floor(&mut self, floor: usize) {
        self.floor = self.floor.max(floor.min(self.cost().unwrap_or(usize::MAX)));
    }

    fn offer(&mut self, (witness, cost): (Q::Witness, usize)) {
        if self.cost().is_none_or(|best| cost < best) {
            self.best = Some((witness, cost));
        }
    }

    fn encode(&mut self) -> Result<&mut Query<'a, Q::Witness>> {
        let query = self.solver.take().map_or_else(|| self.quest.query(self.cost()), Ok)?;
        self.raise_floor(query.encoded.floor);
        Ok(self.solver.insert(query))
    }

    /// Sets the counting search up, as far as the given effort pays for.
    fn prepare(&mut self, effort: u32) {
        if let Counter::Unplanned = self.counter {
            self.counter =
                Plan::new(self.quest.goal(), &self.voters).map_or(Counter::Absent, Counter::Planned);
        }
        self.counter = match std::mem::replace(&mut self.counter, Counter::Absent) {
            Counter::Planned(plan) if plan.size() as u64 * WORK_PER_CELL < work(effort) => {
                Counter::Ready(Box::new(Counting::new(plan)))
            }
            other => other,
        };
    }

    /// A round of at most the effort `most`. Returns the effort that it took.
    fn round(&mut self, bound: usize, most: u32, budget: &Budget) -> Result<u32> {
        if self.spent < HEAD_START && !self.counting_leads {
            let effort = most.min(HEAD_START);
            self.solve_and_count(bound, Some(effort), None, budget)?;
            return Ok(effort);
        }
        // A solver that forgets between rounds needs them to double.
        let growth = if self.problem.solver.resumes() { (self.spent / 3).min(50_000) } else { self.spent };
        let effort = growth.max(FIRST_ROUND).min(most);
        let share = Share { counted: effort, walked: effort / 8 };
        self.prepare(self.spent.max(HEAD_START));
        if !self.counting_leads || !matches!(self.counter, Counter::Ready(_)) {
            self.solve_and_count(bound, Some(effort), Some(share), budget)?;
            return Ok(effort);
        }
        // Counting has both cores. Once the question proves hard, the solver and the walk follow side by side.
        let (is_hard, ceiling) = (self.spent >= HEAD_START * 4, self.ceiling());
        if let Counter::Ready(counting) = &mut self.counter {
            counting.raise_floor(self.floor);
            let share = if is_hard { Share { walked: 0, ..share } } else { share };
            let found = count(counting, [bound, ceiling], share, true, budget);
            self.take_count(found)?;
        }
        if is_hard && !self.is_settled(bound) {
            self.solve_and_count(bound, Some(effort / 16), Some(Share { counted: 0, ..share }), budget)?;
        }
        Ok(effort)
    }

    /// Runs the solver, and on another core the counting search with its `share`.
    fn solve_and_count(
        &mut self,
        bound: usize,
        conflicts: Option<u32>,
        share: Option<Share>,
        budget: &Budget,
    ) -> Result<()> {
        self.encode()?;
        let (ceiling, is_settled) = (self.ceiling(), self.is_settled(bound));
        // No bound is asked for where it would add a counter and rule nothing out.
        let asked = if bound >= self.most() { usize::MAX } else { bound };
        let Some(solver) = self.solver.as_mut().filter(|_| !is_settled) else { return Ok(()) };
        let mut solve = || solver.probe(asked, conflicts, budget);
        let solved = match (&mut self.counter, share) {
            (Counter::Ready(counting), Some(share)) => {
                counting.raise_floor(self.floor);
                let (found, solved) =
                    both(|| Ok(count(counting, [bound, ceiling], share, false, budget)), || Ok(solve()))?;
                self.take_count(found)?;
                solved
            }
            _ => solve(),
        };
        match solved? {
            Probe::Found(Best { witness, cost, .. }) => self.offer((witness, cost)),
            Probe::Impossible => self.raise_floor(bound + 1),
            Probe::GaveUp if self.is_settled(bound) => {}
            Probe::GaveUp => self.quest.polish(&mut self.best, bound, conflicts.unwrap_or(0), budget),
        }
        Ok(())
    }

    /// Takes over what the counting search has found and ruled out, even if it was stopped.
    fn take_count(&mut self, found: Result<Option<Placement>>) -> Result<()> {
        let found = found.and_then(|found| found.map(|placement| self.quest.witness(placement)).transpose());
        let outcome = found.map(|found| found.into_iter().for_each(|witness| self.offer(witness)));
        if let Counter::Ready(counting) = &self.counter {
            self.raise_floor(counting.floor());
        }
        outcome
    }
}

fn work(effort: u32) -> u64 {
    u64::from(effort) * WORK_PER_CONFLICT
}

/// Counts up to `bound`, and then walks a little for any witness up to `ceiling`.
fn count(
    counting: &mut Counting,
    [bound, ceiling]: [usize; 2],
    share: Share,
    two_cores: bool,
    budget: &Budget,
) -> Result<Option<Placement>> {
    let smallest = counting.advance(bound, work(share.counted), two_cores, budget)?;
    let walks = smallest.is_none() && counting.floor() <= bound && share.walked > 0;
    Ok(if walks { counting.wander(ceiling, work(share.walked), budget) } else { smallest })
}

impl<'a, Q: Quest<'a>> Search for Race<'a, Q> {
    type Witness = Q::Witness;

    fn probe(
        &mut self,
        bound: usize,
        conflicts: Option<u32>,
        budget: &Budget,
    ) -> Result<Probe<Best<Q::Witness>>> {
        let bound = bound.min(self.most());
        let mut left = conflicts;
        while !self.is_settled(bound) {
            if let Counter::Absent = self.counter {
                self.solve_and_count(bound, left, None, budget)?;
                break;
            }
            let effort = self.round(bound, left.unwrap_or(u32::MAX), budget)?;
            self.spent = self.spent.saturating_add(effort);
            left = left.map(|left| left - effort);
            if left == Some(0) {
                break;
            }
        }
        Ok(match self.best.clone().filter(|&(_, cost)| cost <= bound) {
            Some((witness, cost)) => Probe::Found(Best { witness, cost, at_least: self.floor }),
            None if self.floor > bound => Probe::Impossible,
            None => Probe::GaveUp,
        })
    }

    fn catch_up(&self, best: &mut Best<Q::Witness>) {
        if let Some((witness, cost)) = self.best.as_ref().filter(|&&(_, cost)| cost < best.cost) {
            (best.witness, best.cost) = (witness.clone(), *cost);
        }
        best.at_least = best.at_least.max(self.floor);
    }
}
