//! The counting search: it fixes the sizes of the parts of a witness, and then propagates.
//!
//! `encodings/counting.md` argues that it loses no witness. Effort is counted in steps of work and
//! never in time, so the outcome does not depend on the machine or on how threads are scheduled.

mod board;
mod cases;
mod choice;
mod goal;
mod graph;
mod lane;
mod layout;
mod node;
mod rows;
mod sums;
#[cfg(test)]
mod tests;
mod unit;
mod walk;

pub(super) use goal::Goal;

use super::parallel::both;
use crate::Result;
use crate::model::{Pid, ProcessSet};
use crate::solver::Budget;
use board::{Board, COST, Case, FEWEST_PAID, MOST_PAID};
use itertools::Itertools;
use lane::Lane;
use layout::{Layout, Solution};
use unit::ones;
use walk::Walk;

/// The work between two looks at the budget, and between two meetings of the lanes at most.
const LONGEST_STRIDE: u64 = 4_000_000;
/// Less work than this is not worth a thread.
const SHORTEST_STRIDE: u64 = 250_000;
/// Bounds the memory: rules times the states of all units.
const LARGEST_BOARD: usize = 4_000_000;

/// What a solution says about processes.
pub(crate) struct Placement {
    /// The faulty processes, or those that hold the smallest quorum.
    pub paid: ProcessSet,
    pub quorums: [ProcessSet; 2],
}

/// A goal that has been cut into units.
pub(super) struct Plan<'a> {
    goal: Goal<'a>,
    layout: Layout,
}

impl<'a> Plan<'a> {
    /// `None` for a system that is too large.
    pub fn new(goal: Goal<'a>, voters: &[Pid]) -> Option<Self> {
        let layout = Layout::new(&goal, voters)?;
        let plan = Plan { goal, layout };
        (plan.size() <= LARGEST_BOARD).then_some(plan)
    }

    /// The work of writing the rows is proportional to this.
    pub fn size(&self) -> usize {
        self.layout.rules.len() * self.layout.units.iter().map(|unit| unit.states.len()).sum::<usize>()
    }

    /// Whether most rules count much the same items, which is where fixing the sizes says the most.
    pub fn is_promising(&self) -> bool {
        let Layout { rules, units, .. } = &self.layout;
        let wide = rules.iter().filter(|rule| self.layout.is_wide(rule)).count();
        let gates = units.iter().filter(|unit| unit.members.is_empty() && !unit.items.is_empty()).count();
        2 * wide > rules.len() && 4 * gates <= wide
    }
}

/// Rules out one cost after another, so that the first witness it finds is a smallest.
pub(super) struct Counting<'a> {
    plan: Plan<'a>,
    board: Board,
    /// No witness costs less.
    floor: usize,
    /// Whether the lanes have been given the cases of that cost.
    is_dealt: bool,
    lanes: [Lane; 2],
    /// The work of the lanes so far.
    done: u64,
    walk: Option<Walk>,
}

impl<'a> Counting<'a> {
    pub fn new(plan: Plan<'a>) -> Self {
        let board = rows::board(&plan.goal, &plan.layout);
        Counting { plan, board, floor: 0, is_dealt: false, lanes: Default::default(), done: 0, walk: None }
    }

    /// No witness costs less. It is `usize::MAX` if there is none.
    pub fn floor(&self) -> usize {
        self.floor
    }

    /// Takes note that no witness costs less than `floor`.
    pub fn raise_floor(&mut self, floor: usize) {
        if floor > self.floor {
            (self.floor, self.is_dealt) = (floor, false);
            self.lanes.iter_mut().for_each(Lane::clear);
        }
    }

    /// Searches until it finds a smallest witness, the floor passes `ceiling`, or `work` is done.
    /// With `two_cores` it may start a thread, which then does as much work again.
    pub fn advance(
        &mut self,
        ceiling: usize,
        mut work: u64,
        two_cores: bool,
        budget: &Budget,
    ) -> Result<Option<Placement>> {
        while self.floor <= ceiling.min(usize::MAX - 1) && work > 0 {
            budget.check()?;
            if !std::mem::replace(&mut self.is_dealt, true) {
                work = work.saturating_sub(self.deal());
            }
            let stride = (self.done / 32).clamp(SHORTEST_STRIDE, LONGEST_STRIDE).min(work);
            let ([first, second], board) = (&mut self.lanes, &self.board);
            if first.is_idle() {
                std::mem::swap(first, second);
            }
            let in_parallel = two_cores && self.done >= 4 * SHORTEST_STRIDE;
            if in_parallel && second.is_idle() {
                first.share_with(second);
            }
            let run = |lane: &mut Lane| Ok(lane.run(board, stride));
            let (other, own) = match in_parallel && !second.is_idle() {
                true => both(|| run(second), || run(first))?,
                false => ((None, 0), run(first)?),
            };
            self.done += own.1 + other.1;
            work = work.saturating_sub(own.1.max(other.1));
            if let Some(solution) = own.0.or(other.0) {
                // The lanes have moved on from their solutions, so another call must start afresh.
                self.is_dealt = false;
                self.lanes.iter_mut().for_each(Lane::clear);
                return Ok(Some(self.placement(&solution)));
            }
            if self.lanes.iter().all(Lane::is_idle) {
                let is_last = self.floor >= self.plan.goal.faults.units.len();
                self.raise_floor(if is_last { usize::MAX } else { self.floor + 1 });
            }
        }
        Ok(None)
    }

    /// Gives the first lane the cases whose cost is the floor, and returns the work that this took.
    fn deal(&mut self) -> u64 {
        let Plan { goal, layout } = &self.plan;
        let sizes =
            goal.scope.iter().map(|p| goal.faults.unit_of[p]).counts().into_values().sorted().collect_vec();
        // Faults that the fault model fixes outside the scope are not on the board.
        let beyond = goal
            .faults
            .exact
            .as_ref()
            .map_or(0, |set| goal.faults.cost(set) - goal.faults.cost(&(set & &goal.scope)));
        let Some(cost) = self.floor.checked_sub(beyond).filter(|&cost| cost <= sizes.len()) else { return 1 };
        let mut start = Case::default();
        start[COST] = cost as i32;
        start[FEWEST_PAID] = sizes[..cost].iter().sum::<usize>() as i32;
        start[MOST_PAID] = sizes[sizes.len() - cost..].iter().sum::<usize>() as i32;
        let items = layout.units.iter().map(|unit| unit.framed.count_ones() as i32).sum();
        let mut work = 1;
        self.lanes[0].cases = cases::cases(&self.board, start, items, &mut work);
        self.lanes[0].cases.reverse();
        work
    }

    /// The cheapest witness of at most `ceiling` that a local search finds with this much `work`.
    pub fn wander(&mut self, ceiling: usize, mut work: u64, budget: &Budget) -> Option<Placement> {
        let Plan { goal, layout } = &self.plan;
        let outside_roots = layout.links.iter().filter(|link| !link.is_group).map(|link| link.switch);
        let walk = self.walk.get_or_insert_with(|| Walk::new(&self.board, &outside_roots.collect_vec()));
        let (mut ceiling, mut best) = (ceiling.min(goal.scope.len()) as i32, None);
        while work > 0
            && usize::try_from(ceiling).is_ok_and(|ceiling| ceiling >= self.floor)
            && budget.check().is_ok()
        {
            let (found, spent) = walk.run(&self.board, ceiling, work.min(LONGEST_STRIDE));
            work = work.saturating_sub(spent);
            if let Some(solution) = found {
                ceiling = layout.states(&solution).map(|(_, state)| state.cost).sum::<i32>() - 1;
                best = Some(solution);
            }
        }
        best.map(|solution| self.placement(&solution))
    }

    fn placement(&self, solution: &Solution) -> Placement {
        let Plan { goal, layout } = &self.plan;
        let those = |pick: &dyn Fn(&unit::State) -> u64| {
            goal.config.set(
                layout.states(solution).flat_map(|(unit, state)| ones(pick(state)).map(|i| unit.members[i])),
            )
        };
        let paid =
            goal.faults.exact.clone().unwrap_or_else(|| goal.faults.whole_units(&those(&|state| state.paid)));
        Placement { paid, quorums: [0, 1].map(|side| those(&|state| state.held[side])) }
    }
}
