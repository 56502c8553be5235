//! Lists the tolerated sets, smallest first, or the maximal ones.

use super::listing::{Finder, Orbit, Sets, Step};
use crate::analysis::Problem;
use crate::checker::witness;
use crate::encode::paper::Family;
use crate::model::{Configuration, ProcessSet};
use crate::search::unsound;
use crate::solver::Session;
use crate::{Budget, FaultModel, Options, Result};
use rustc_hash::FxHashSet;
use serde::Serialize;

/// The admissible sets that a candidate tolerates, except those that hold all of it.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Tolerated<'a> {
    /// The candidate.
    pub league: Vec<String>,
    /// Which sets are admissible.
    pub fault_model: FaultModel,
    /// Members whose assumptions fail even when nobody is faulty. Every tolerated set holds them.
    pub always_faulty: Vec<String>,
    /// The sets.
    #[serde(skip)]
    pub sets: Sets<'a>,
}

/// Lists the tolerated sets, smallest first. Where faults come in groups, the size counts groups.
///
/// # Errors
///
/// If the options name no process, or the solver cannot be run.
pub fn tolerated<'a>(config: &'a Configuration, options: &Options) -> Result<Tolerated<'a>> {
    list(config, options, Order::Ascending { size: 0, finished: false })
}

/// Lists the tolerated sets that no other admissible, tolerated set contains.
///
/// # Errors
///
/// As for [`tolerated`].
pub fn maximal_tolerated<'a>(config: &'a Configuration, options: &Options) -> Result<Tolerated<'a>> {
    list(config, options, Order::Maximal)
}

fn list<'a>(config: &'a Configuration, options: &Options, order: Order) -> Result<Tolerated<'a>> {
    let problem = Problem::new(config, options)?;
    let mut session = problem.session()?;
    let family = problem.encoder().tolerated_sets(&mut session.formula, &problem.league);
    Ok(Tolerated {
        league: config.ids(&problem.league),
        fault_model: problem.faults.model(config),
        always_faulty: problem.always_faulty(),
        sets: Sets::new(Search { problem, session, family, order }, config.len(), &options.budget),
    })
}

impl Problem<'_> {
    pub(super) fn always_faulty(&self) -> Vec<String> {
        self.config.ids(&(&self.league - &self.config.survivors(&self.config.nobody())))
    }
}

#[derive(Clone, Copy)]
enum Order {
    /// Every set smaller than `size` has been found, and with `finished` every set of that size.
    Ascending {
        size: usize,
        finished: bool,
    },
    Maximal,
}

struct Search<'a> {
    problem: Problem<'a>,
    session: Session,
    family: Family,
    order: Order,
}

impl Finder for Search<'_> {
    fn step(&mut self, budget: &Budget) -> Result<Step> {
        let set = match self.order {
            Order::Maximal => {
                let Some(start) = self.find(usize::MAX, budget)? else { return Ok(Step::Done) };
                self.grow(start, budget)?
            }
            Order::Ascending { size, finished } => {
                let next = if finished { self.smallest(size + 1, budget)? } else { self.find(size, budget)? };
                let Some(set) = next else {
                    self.order = Order::Ascending { size, finished: true };
                    return Ok(if finished { Step::Done } else { Step::EndOfSize });
                };
                self.order = Order::Ascending { size: self.family.size_of(&set), finished: false };
                set
            }
        };
        // No subset is wanted any more: it is not maximal, or it is smaller and has been listed.
        let more = self.family.more_than(&mut self.session.formula, &set);
        self.session.formula.clause(more);
        Ok(Step::Found(Orbit::new(self.family.size_of(&set), self.family.mirror_images(&set))))
    }

    fn checked(&self, set: &ProcessSet) -> Result<Vec<String>> {
        let Problem { config, faults, league, .. } = &self.problem;
        witness::tolerated(config, faults, league, set).map_err(unsound)?;
        Ok(config.ids(set))
    }

    fn ascends(&self) -> bool {
        matches!(self.order, Order::Ascending { .. })
    }
}

impl Search<'_> {
    /// A set not yet listed, of at most `size` units.
    fn find(&mut self, size: usize, budget: &Budget) -> Result<Option<ProcessSet>> {
        let within = self.session.formula.at_most(self.family.size, size);
        let solution = self.session.solve(&[within], budget)?;
        Ok(solution.map(|assignment| self.family.decode(&self.session.formula, &assignment)))
    }

    /// A smallest set not yet listed, given that none has fewer than `at_least` units.
    fn smallest(&mut self, mut at_least: usize, budget: &Budget) -> Result<Option<ProcessSet>> {
        // The next size is nearly always taken.
        if let Some(set) = self.find(at_least, budget)? {
            return Ok(Some(set));
        }
        at_least += 1;
        let Some(mut best) = self.find(usize::MAX, budget)? else { return Ok(None) };
        while at_least < self.family.size_of(&best) {
            let middle = at_least.midpoint(self.family.size_of(&best) - 1);
            match self.find(middle, budget)? {
                Some(smaller) => best = smaller,
                None => at_least = middle + 1,
            }
        }
        Ok(Some(best))
    }

    /// A maximal set that holds `faulty`. A unit that cannot be added now never can, nor its twins.
    fn grow(&self, mut faulty: ProcessSet, budget: &Budget) -> Result<ProcessSet> {
        let Problem { config, faults, league, .. } = &self.problem;
        let first = |unit: usize| faults.units[unit].members[0];
        let mut full_parts = FxHashSet::default();
        // All that one correct member's quorum does not need can often fail in a single step.
        let member = (league - &faulty).iter().next();
        let quorum = member.and_then(|p| config.minimal_quorum_of(p, &!&faulty, &config.nobody()));
        let mut needed = quorum.unwrap_or_else(|| config.nobody());
        needed.extend(member);
        let needed = faults.whole_units(&needed);
        let (inside, outside) = (0..faults.units.len()).partition(|&unit| needed.contains(first(unit)));
        let mut pending: Vec<Vec<usize>> = vec![inside, outside];
        let mut at_limit = faults.max == Some(faults.cost(&faulty));
        while let Some(mut units) = pending.pop().filter(|_| !at_limit) {
            budget.check()?;
            units.retain(|&u| {
                !faulty.contains(first(u)) && !full_parts.contains(&self.family.part_of[first(u)])
            });
            if units.is_empty() {
                continue;
            }
            match self.least_tolerated(&faulty | &faults.union(units.iter().copied())) {
                Some(greater) => {
                    faulty = greater;
                    at_limit = faults.max == Some(faults.cost(&faulty));
                }
                None if units.len() == 1 => drop(full_parts.insert(self.family.part_of[first(units[0])])),
                None => pending.extend([units.split_off(units.len() / 2), units]),
            }
        }
        Ok(faulty)
    }

    /// The least listable set that holds `faulty`, which also holds the members that it strands.
    fn least_tolerated(&self, mut faulty: ProcessSet) -> Option<ProcessSet> {
        let Problem { config, faults, league, .. } = &self.problem;
        while !league.is_subset(&faulty) {
            let stranded = &(league - &faulty) - &config.survivors(&faulty);
            if stranded.is_empty() {
                return faults.admits(&faulty).then_some(faulty);
            }
            faulty = &faulty | &faults.whole_units(&stranded);
        }
        None
    }
}
