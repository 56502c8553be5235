//! A local search over the states of units. It only proposes witnesses.
//!
//! Each step changes one unit so as to lower the weighted excess of the rows. Rows that stay broken
//! gain weight, which lifts the walk out of a local minimum.

use super::board::{Board, COST, Case, Fact};
use super::layout::Solution;
use super::unit::ones;
use fastrand::Rng;
use itertools::{Itertools, izip};

/// A step tries no more moves than this.
const MOST_MOVES: usize = 400;
/// It starts afresh after so many steps for each unit.
const STEPS_PER_UNIT: u64 = 40;

/// What one state of a unit adds to each row, and how many of the row's guards it makes true.
#[derive(Clone)]
struct Effect {
    loads: Vec<i16>,
    guards: Vec<i16>,
}

impl Effect {
    fn add(&mut self, other: &Effect, sign: i16) {
        self.loads.iter_mut().zip(&other.loads).for_each(|(own, other)| *own += sign * other);
        self.guards.iter_mut().zip(&other.guards).for_each(|(own, other)| *own += sign * other);
    }
}

pub(super) struct Walk {
    rows: Vec<usize>,
    /// The units that it moves, each with the effects of its states. The others keep their first state.
    units: Vec<(usize, Vec<Effect>)>,
    states: Vec<usize>,
    /// The sum of the effects, less the limits.
    total: Effect,
    weights: Vec<i16>,
    /// For each unit, the step before which it stays as it is.
    frozen: Vec<u64>,
    step: u64,
    restart: u64,
    bound: i32,
    /// Its seed is fixed, which keeps the output the same from run to run.
    rng: Rng,
}

impl Walk {
    /// A walk that leaves the units in `still` in their first state.
    pub fn new(board: &Board, still: &[usize]) -> Walk {
        let mut moves = vec![true; board.domains.len()];
        still.iter().for_each(|&unit| moves[unit] = false);
        let can_hold =
            |fact: u32| Some(board.facts[fact as usize]).is_some_and(|f| moves[f.unit] || f.states & 1 == 1);
        let can_break = |&r: &usize| {
            let row = &board.rows[r];
            let most: i32 =
                row.terms.iter().filter(|term| can_hold(term.index)).map(|term| term.weight).sum();
            most > row.limit.base
        };
        let rows = board.plain_rows.clone().filter(can_break).collect_vec();
        // Whole vectors are quicker than a ragged end.
        let width = rows.len().next_multiple_of(16);
        let none = Effect { loads: vec![0; width], guards: vec![0; width] };
        let tables =
            board.domains.iter().zip(&moves).map(|(all, &moves)| if moves { all.count_ones() } else { 0 });
        let mut effects = tables.map(|states| vec![none.clone(); states as usize]).collect_vec();
        let mut total = none;
        for (i, row) in rows.iter().map(|&r| &board.rows[r]).enumerate() {
            (total.loads[i], total.guards[i]) = (-row.limit.base as i16, i16::from(row.guards.is_empty()));
            let terms = row.terms.iter().map(|term| (term.index, term.weight as i16, 0));
            for (fact, load, guard) in terms.chain(row.guards.iter().map(|&guard| (guard, 0, 1))) {
                let Fact { unit, states } = board.facts[fact as usize];
                for state in ones(states).filter(|&state| moves[unit] || state == 0) {
                    let effect = effects[unit].get_mut(state).unwrap_or(&mut total);
                    effect.loads[i] += load;
                    effect.guards[i] += guard;
                }
            }
        }
        let units = effects.into_iter().enumerate().filter(|(_, effects)| !effects.is_empty()).collect_vec();
        units.iter().for_each(|(_, effects)| total.add(&effects[0], 1));
        let (states, frozen, weights) = (vec![0; units.len()], vec![0; units.len()], vec![1; width]);
        Walk {
            rows,
            units,
            states,
            total,
            weights,
            frozen,
            step: 0,
            restart: 0,
            bound: 0,
            rng: Rng::with_seed(0),
        }
    }

    /// Walks until it finds a solution that costs at most `bound`, or has done `quota` of work.
    /// Returns the work too.
    pub fn run(&mut self, board: &Board, bound: i32, quota: u64) -> (Option<Solution>, u64) {
        let mut change = Case::default();
        change[COST] = bound - std::mem::replace(&mut self.bound, bound);
        for (load, row) in self.total.loads.iter_mut().zip(self.rows.iter().map(|&r| &board.rows[r])) {
            *load -= (row.limit.at(&change) - row.limit.base) as i16;
        }
        let (mut rest, mut work) = (self.total.clone(), 0);
        while work < quota {
            if self.step >= self.restart {
                self.scatter();
            }
            let excess = izip!(&self.total.loads, &self.total.guards, &self.weights)
                .map(|(&load, &guards, &weight)| penalty(load, guards, weight))
                .sum();
            if excess == 0 {
                let mut solution = vec![1; board.domains.len()];
                self.units
                    .iter()
                    .zip(&self.states)
                    .for_each(|((unit, _), state)| solution[*unit] = 1 << state);
                return (Some(solution), work);
            }
            let tried = self.improve(excess, &mut rest);
            work += (1 + tried as u64) * (8 + self.weights.len() as u64 / 8);
        }
        (None, work)
    }

    fn set(&mut self, u: usize, state: usize) {
        let effects = &self.units[u].1;
        self.total.add(&effects[std::mem::replace(&mut self.states[u], state)], -1);
        self.total.add(&effects[state], 1);
    }

    /// Starts afresh.
    fn scatter(&mut self) {
        for u in 0..self.units.len() {
            let state = self.rng.usize(..self.units[u].1.len());
            self.set(u, state);
        }
        self.weights.fill(1);
        self.restart = self.step + STEPS_PER_UNIT * self.units.len() as u64;
    }

    /// Takes one step, and returns the number of moves that it tried. `rest` is scratch space.
    fn improve(&mut self, excess: i32, rest: &mut Effect) -> usize {
        self.step += 1;
        let (count, mut tried, mut best) = (self.units.len(), 0, None);
        let start = self.rng.usize(..count.max(1));
        for u in (start..count).chain(0..start).filter(|&u| self.frozen[u] <= self.step) {
            let effects = &self.units[u].1;
            rest.loads.copy_from_slice(&self.total.loads);
            rest.guards.copy_from_slice(&self.total.guards);
            rest.add(&effects[self.states[u]], -1);
            for (state, effect) in effects.iter().enumerate().filter(|&(state, _)| state != self.states[u]) {
                let after: i32 =
                    izip!(&rest.loads, &effect.loads, &rest.guards, &effect.guards, &self.weights)
                        .map(|(load, more, guards, others, &weight)| {
                            penalty(load + more, guards + others, weight)
                        })
                        .sum();
                if best.is_none_or(|(least, _, _)| after < least) {
                    best = Some((after, u, state));
                }
            }
            tried += effects.len();
            if tried >= MOST_MOVES {
                break;
            }
        }
        if let Some((_, u, state)) = best {
            self.set(u, state);
            self.frozen[u] = self.step + 2 + self.rng.u64(..3);
        }
        if best.is_none_or(|(after, _, _)| after >= excess) {
            let fades = self.step.is_multiple_of(20);
            for (weight, &load, &guards) in izip!(&mut self.weights, &self.total.loads, &self.total.guards) {
                *weight = (*weight + i16::from(load > 0 && guards > 0) - if fades { *weight / 8 } else { 0 })
                    .min(1_000);
            }
        }
        tried
    }
}

#[inline]
fn penalty(load: i16, guards: i16, weight: i16) -> i32 {
    i32::from(if guards > 0 { load.max(0) } else { 0 }) * i32::from(weight)
}
