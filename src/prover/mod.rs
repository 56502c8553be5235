//! Finds refutations of textbook formulas by cutting planes. Nothing here is trusted.
//!
//! Lemmas do the counting, and a search that learns clauses does the rest. See `encodings/cutting-planes.md`.

mod derivation;
mod learner;
mod ledger;
mod lemmas;
mod log;
mod prices;
mod shape;
mod sizes;
#[cfg(test)]
mod tests;
mod widening;

use crate::Stop;
use crate::budget::Budget;
use crate::checker::question::{Question, Sets};
use crate::checker::textbook::Textbook;
use crate::logic::{Inequality, Linear, Lit};
use crate::model::Configuration;
use derivation::{Fact, Id};
use learner::Learner;
pub(crate) use learner::Outcome;
use ledger::Ledger;
use lemmas::Overlaps;
use log::Log;
use prices::Side;
use rustc_hash::FxHashMap;
use shape::Shape;
use sizes::Sizes;
use std::io::{self, Write};
use std::rc::Rc;

/// The effort between two looks at the budget: a few hundredths of a second.
const SLICE: u64 = 10_000_000;
/// The effort that the search gets before the next, dearer kind of lemma is brought in.
const TRIAL: u64 = 300_000;
/// The log may hold this many numbers, which is about 1 GiB.
const MAX_LOG: usize = 200_000_000;

pub(crate) struct Prover<'a> {
    shape: Shape<'a>,
    formula: Linear,
    /// What follows from the thresholds that the prover adds to the formula's.
    defined: FxHashMap<Lit, Fact>,
    learner: Learner,
    ledger: Ledger,
    faulty: Rc<[Lit]>,
    surviving: Option<Side>,
    /// For a split, until the lemmas that few questions need have been added.
    split: Option<(Overlaps, [Vec<Lit>; 2])>,
    sizes: Option<Rc<Sizes>>,
    trial: u64,
}

impl<'a> Prover<'a> {
    /// Builds the formula of `question`, and the lemmas that are cheap.
    pub fn new(config: &'a Configuration, question: &Question, budget: &Budget) -> Result<Self, Stop> {
        let mut formula = Linear::new();
        let Sets { faulty, surviving, split, lacking } = question.state(config, &mut formula)?;
        // The formula has these thresholds already, so this only looks them up.
        let mut side = |set: Vec<Lit>| {
            let gates = Textbook { config, formula: &mut formula }.meets(&set);
            Side { met: set.into_iter().chain(gates).collect(), is_met: true }
        };
        let (surviving, split) =
            (surviving.map(&mut side), split.map(|vars| (vars.quorums.map(&mut side), vars.roots)));
        let lacking: Vec<Side> = lacking.into_iter().map(side).collect();

        let mut learner =
            Learner::new(Log::new(formula.inequalities().len(), formula.variables()), formula.variables());
        let coins = question.faults.units.iter().map(|unit| !faulty[unit.members[0]]);
        let most = question.faults.max.filter(|&most| most < coins.len());
        let stated = most.and_then(|most| Inequality::at_least(coins.len() - most, coins));
        let mut limit = None;
        for (id, inequality) in formula.inequalities().iter().enumerate() {
            let fact = Fact { id: id as Id, says: inequality.clone().into() };
            if stated.as_ref() == Some(inequality) {
                limit = most.map(|most| (most as i64, fact));
            } else {
                learner.add(&fact);
            }
            if id.is_multiple_of(1 << 12) {
                budget.check()?;
            }
        }
        let shape = Shape::new(config, &question.sought);
        let ledger = Ledger::new(&mut learner, &shape, &faulty, limit);
        let faulty = faulty.into();
        let mut prover = Prover {
            shape,
            formula,
            defined: FxHashMap::default(),
            learner,
            ledger,
            faulty,
            surviving,
            split: None,
            sizes: None,
            trial: TRIAL,
        };
        lacking.iter().try_for_each(|set| prover.lacking_lemmas(set, budget))?;
        if let Some((quorums, roots)) = split {
            prover.split = Some((prover.overlap_lemmas(quorums, budget)?, roots));
        }
        Ok(prover)
    }

    pub fn formula(&self) -> &Linear {
        &self.formula
    }

    /// What the formula says follows from `lit`, a threshold or its negation.
    fn consequence(&self, lit: Lit) -> Option<Fact> {
        let Some(id) = self.formula.consequence(lit) else { return self.defined.get(&lit).cloned() };
        Some(Fact { id: id as Id, says: self.formula.inequalities()[id].clone().into() })
    }

    /// Goes on for about `effort`, of which a second is a few hundred million.
    pub fn search(&mut self, effort: u64, budget: &Budget) -> Result<Outcome, Stop> {
        let end = self.learner.effort().saturating_add(effort);
        if let Some((overlaps, roots)) = self.split.take() {
            let outcome = self.try_more_lemmas(overlaps, &roots, budget)?;
            if outcome != Outcome::OutOfEffort {
                return Ok(outcome);
            }
        }
        loop {
            budget.check()?;
            if self.learner.log.size > MAX_LOG {
                return Err(Stop::TooLarge);
            }
            let limit = self.learner.effort() + SLICE;
            let outcome = match self.sizes.clone() {
                Some(sizes) => sizes.refute(self, &mut Vec::new(), limit),
                None => self.learner.solve(&[], limit),
            };
            if outcome != Outcome::OutOfEffort || self.learner.effort() >= end {
                return Ok(outcome);
            }
        }
    }

    /// Searches for `trial` before each further kind of lemma.
    fn try_more_lemmas(
        &mut self,
        mut overlaps: Overlaps,
        roots: &[Vec<Lit>; 2],
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        for stage in 0..3 {
            match self.learner.solve(&[], self.learner.effort() + self.trial) {
                Outcome::OutOfEffort => {}
                settled => return Ok(settled),
            }
            match stage {
                0 => {
                    if let Some(wide) = self.widen(&overlaps.quorums, roots) {
                        overlaps = self.overlap_lemmas(wide, budget)?;
                    }
                    self.account_lemmas(&overlaps.quorums);
                    self.leaning_lemmas(&overlaps.quorums, budget)?;
                }
                1 => self.pair_lemmas(&mut overlaps, budget)?,
                _ => self.sizes = Sizes::new(self, &mut overlaps).map(Rc::new),
            }
        }
        Ok(Outcome::OutOfEffort)
    }

    /// Writes the refutation that `search` found, in VeriPB's format.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let contradiction =
            self.learner.contradiction.ok_or_else(|| io::Error::other("nothing was refuted"))?;
        self.learner.log.write(contradiction, out)
    }
}
