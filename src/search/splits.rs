//! Searches for two quorums that share only faulty processes.
//!
//! Pulling quorums apart only proposes witnesses, which are checked against the definitions. Solvers
//! are slow to find the rare best one among many near misses.

use super::counting::{Goal, Placement};
use super::race::{Quest, Race};
use super::{Problem, Query, separation, unsound};
use crate::Result;
use crate::checker::witness;
use crate::encode::Encoder;
use crate::model::{Pid, ProcessSet, Split, SplitQuery};
use crate::solver::Budget;
use fastrand::Rng;
use itertools::Itertools;
use std::cmp::Reverse;

/// Effort is the number of guesses times the size of the configuration.
const FIRST_EFFORT: usize = 400_000;
const EFFORT_PER_CONFLICT: usize = 500;
/// Guessing stops after this many guesses in a row that were no better.
const PATIENCE: usize = 5;

pub(crate) type SplitSearch<'a> = Race<'a, Splitting<'a>>;

pub(crate) struct Splitting<'a> {
    local: LocalSearch<'a>,
    /// The query with only the roots that matter to a witness that is smaller than the first guess.
    rerooted: SplitQuery,
}

struct LocalSearch<'a> {
    problem: &'a Problem<'a>,
    query: &'a SplitQuery,
    /// The witness that it works on, and its cost.
    best: Option<(Split, usize)>,
    /// Its seed is fixed, which keeps the output the same from run to run.
    rng: Rng,
}

impl<'a> Quest<'a> for Splitting<'a> {
    type Witness = Split;

    fn query(&self, best: Option<usize>) -> Result<Query<'a, Split>> {
        let problem = self.local.problem;
        // A bound makes the formula smaller, and often lets arithmetic alone refute it.
        let narrower = best.map(|cost| problem.faults.at_most(cost.saturating_sub(1)));
        let encoder = Encoder { faults: narrower.as_ref().unwrap_or(&problem.faults), ..problem.encoder() };
        Query::new(problem, |_, formula| encoder.split(formula, &self.rerooted))
    }

    fn goal(&self) -> Goal<'a> {
        Goal::split(self.local.problem.config, &self.local.problem.faults, &self.rerooted)
    }

    fn witness(&self, Placement { paid, quorums }: Placement) -> Result<(Split, usize)> {
        let LocalSearch { problem: Problem { config, faults, .. }, query, .. } = self.local;
        let root = |side: usize| {
            let roots = &(&config.with_slice_in(&quorums[side]) & &query.roots[side]) - &paid;
            let root = (&roots & &quorums[side]).iter().next().or(roots.iter().next());
            root.ok_or_else(|| unsound("a quorum has no root".to_owned()))
        };
        let (cost, roots) = (faults.cost(&paid), [root(0)?, root(1)?]);
        let split = Split { faulty: paid, roots, quorums };
        witness::split(config, faults, query, &split).map_err(unsound)?;
        Ok((split, cost))
    }

    fn polish(&mut self, best: &mut Option<(Split, usize)>, bound: usize, conflicts: u32, budget: &Budget) {
        self.local.best = best.take();
        self.local.polish(bound, conflicts as usize * EFFORT_PER_CONFLICT, budget);
        *best = self.local.best.take();
    }
}

impl LocalSearch<'_> {
    fn cost(&self) -> Option<usize> {
        self.best.as_ref().map(|&(_, cost)| cost)
    }

    fn guesses(&self, effort: usize) -> usize {
        let config = self.problem.config;
        effort / (1 + config.len() + config.gates.iter().map(|gate| gate.width()).sum::<usize>())
    }

    /// Tries two cores, and then starts from the whole network with a few pairs of roots.
    fn guess(&mut self, cores: &[Vec<Pid>]) {
        let config = self.problem.config;
        if let [first, second, ..] = cores {
            self.attempt(
                &[first, second].map(|core| config.set(core.iter().copied())),
                [first[0], second[0]],
            );
        }
        let satisfied = config.survivors(&config.nobody());
        let candidates = self.query.roots.each_ref().map(|roots| (roots & &satisfied).iter().collect_vec());
        let mut last_gain = 0;
        for guess in 0..self.guesses(FIRST_EFFORT).clamp(2, 24) {
            if self.cost() == Some(0) || guess > last_gain + PATIENCE {
                return;
            }
            let [Some(&first), Some(&second)] = candidates.each_ref().map(|roots| self.rng.choice(roots))
            else {
                return;
            };
            let start = &config.reachable_from(&config.set([first, second])) & &satisfied;
            let before = self.cost();
            self.attempt(&[start.clone(), start], [first, second]);
            if before.is_none() || self.cost() != before {
                last_gain = guess;
            }
        }
    }

    /// Gives the best quorums a few members back and pulls them apart again, until `bound` is met.
    fn polish(&mut self, bound: usize, effort: usize, budget: &Budget) {
        for _ in 0..if self.problem.plain { 0 } else { self.guesses(effort) } {
            let Some((best, _)) = self.best.as_ref().filter(|best| best.1 > bound && budget.check().is_ok())
            else {
                return;
            };
            let Split { mut quorums, roots, .. } = best.clone();
            let members = (&quorums[0] | &quorums[1]).iter().collect_vec();
            let side = self.rng.usize(..2);
            let returning = self.rng.usize(1..=members.len() / 4 + 1);
            quorums[side].extend(self.rng.choose_multiple(members, returning));
            self.attempt(&quorums, roots);
        }
    }

    /// Keeps the outcome if it is a witness and no worse, so that the search can cross plateaus.
    fn attempt(&mut self, starts: &[ProcessSet; 2], roots: [Pid; 2]) {
        let Problem { config, faults, .. } = self.problem;
        let mut order = (&starts[0] & &starts[1]).iter().collect_vec();
        self.rng.shuffle(&mut order);
        if faults.by.is_some() {
            // A group costs the same until the last of its members has left the overlap.
            let mut places = (0..faults.units.len()).collect_vec();
            self.rng.shuffle(&mut places);
            order.sort_by_key(|&p| places[faults.unit_of[p]]);
        } else if self.best.is_none() {
            let overlaps = separation::overlaps(config);
            order.sort_by_key(|&p| Reverse(overlaps[p]));
        }
        let Some(quorums) = separation::pull_apart(config, starts, roots, &order) else { return };
        let split = Split { faulty: faults.whole_units(&(&quorums[0] & &quorums[1])), roots, quorums };
        let cost = faults.cost(&split.faulty);
        if self.cost().is_none_or(|best| cost <= best)
            && witness::split(config, faults, self.query, &split).is_ok()
        {
            self.best = Some((split, cost));
        }
    }
}

impl Problem<'_> {
    pub(crate) fn split_search<'a>(&'a self, query: &'a SplitQuery) -> Result<SplitSearch<'a>> {
        self.budget.check()?;
        let mut local = LocalSearch { problem: self, query, best: None, rng: Rng::with_seed(0) };
        let is_tuned = !self.plain && self.faults.exact.is_none();
        let cores = if self.plain { Vec::new() } else { self.config.cores() };
        if is_tuned {
            local.guess(&cores);
        }
        let narrower = local.cost().map(|cost| self.faults.at_most(cost.saturating_sub(1)));
        let encoder = Encoder { faults: narrower.as_ref().unwrap_or(&self.faults), ..self.encoder() };
        let mut rerooted = query.clone();
        if local.cost() == Some(0) {
            // Nothing is smaller, so nothing is left to ask.
            rerooted.roots.fill(self.config.nobody());
        } else if is_tuned {
            let ([first, second], cores) = (&query.roots, self.config.set(cores.concat()));
            let fewer = encoder.roots_that_matter(first, &cores);
            let other =
                if first == second { fewer.clone() } else { encoder.roots_that_matter(second, &cores) };
            rerooted.roots = [fewer, other];
        }
        let guess = local.best.take();
        Race::new(self, Splitting { local, rerooted }, guess, cores.concat())
    }

    /// `split` with its roots in order and each quorum minimal for its root, and checked.
    pub(crate) fn tidy_split(&self, query: &SplitQuery, split: &Split) -> Result<Split> {
        let mut split = split.clone();
        let correct_in_cores = &self.config.set(self.config.cores().concat()) - &split.faulty;
        for ((quorum, root), allowed) in split.quorums.iter_mut().zip(&mut split.roots).zip(&query.roots) {
            // A watcher's quorum drags in its friends, who add nothing to the story.
            let central = (&(&*quorum & allowed) & &correct_in_cores).iter().next();
            let rooted_at = |root| Some((root, self.config.minimal_quorum_of(root, quorum, &split.faulty)?));
            let choices = [*root].into_iter().chain(central.filter(|_| !correct_in_cores.contains(*root)));
            if let Some(smallest) = choices.filter_map(rooted_at).min_by_key(|(_, quorum)| quorum.len()) {
                (*root, *quorum) = smallest;
            }
        }
        if query.roots[0] == query.roots[1] && split.roots[0] > split.roots[1] {
            split.roots.reverse();
            split.quorums.reverse();
        }
        witness::split(self.config, &self.faults, query, &split).map_err(unsound)?;
        Ok(split)
    }
}
