//! Finds a witness, and then the one with the fewest faults.

use super::Problem;
use crate::encode::{Encoded, Encoder};
use crate::error::unless_stopped;
use crate::logic::Formula;
use crate::model::{Faults, ProcessSet};
use crate::solver::{Budget, Probe, Session};
use crate::{Error, Result};

/// A witness, with what is known of the smallest one.
#[derive(Clone, Debug)]
pub(crate) struct Best<W> {
    pub witness: W,
    /// The number of faulty units in `witness`.
    pub cost: usize,
    /// No witness has fewer.
    pub at_least: usize,
}

impl<W> Best<W> {
    pub fn is_minimum(&self) -> bool {
        self.at_least >= self.cost
    }

    /// The proven lower bound, where it falls short of the witness.
    pub fn open_bound(&self) -> Option<usize> {
        (!self.is_minimum()).then_some(self.at_least)
    }
}

/// A question that can be asked again under a bound on the faults.
pub(crate) trait Search {
    type Witness;

    /// A witness with at most `bound` faulty units. It may give up after `conflicts` conflicts.
    fn probe(
        &mut self,
        bound: usize,
        conflicts: Option<u32>,
        budget: &Budget,
    ) -> Result<Probe<Best<Self::Witness>>>;

    /// Brings `best` up to date with what the search has learnt beyond what it was asked.
    fn catch_up(&self, _best: &mut Best<Self::Witness>) {}

    /// Any witness.
    fn find(&mut self, budget: &Budget) -> Result<Option<Best<Self::Witness>>> {
        self.probe(usize::MAX, None, budget)?.decided()
    }

    /// Improves `best` until it is the minimum or the time for shrinking is up.
    fn shrink(&mut self, mut best: Best<Self::Witness>, budget: &Budget) -> Result<Best<Self::Witness>> {
        let budget = budget.for_shrinking();
        self.catch_up(&mut best);
        // A hard bound in the middle must not hold up easy ones, so every bound gets a fair share
        // of conflicts. Unlike time, that keeps the output the same from run to run.
        let mut conflicts: u32 = 2_000;
        let mut hard: Option<(usize, usize)> = None;
        // Near the floor, one refutation settles it. Far from it, the floor is the better bet.
        let mut bound =
            if best.cost <= best.at_least + 3 { best.cost.saturating_sub(1) } else { best.at_least };
        while !best.is_minimum() {
            budget.progress(|| format!("the fewest faults are between {} and {}", best.at_least, best.cost));
            let probe = unless_stopped(self.probe(bound, Some(conflicts), &budget))?;
            let is_stopped = probe.is_err();
            match probe {
                Err(_) => {}
                Ok(Probe::Found(better)) => {
                    best = Best { at_least: best.at_least.max(better.at_least), ..better }
                }
                Ok(Probe::Impossible) => best.at_least = bound + 1,
                Ok(Probe::GaveUp) => {
                    hard = Some(hard.map_or((bound, bound), |(low, high)| (low.min(bound), high.max(bound))))
                }
            }
            self.catch_up(&mut best);
            if is_stopped {
                break;
            }
            let middle = |from: usize, to: usize| (from < to).then(|| from + (to - from) / 2);
            let untried = hard.and_then(|(low, high)| {
                middle(best.at_least.max(high + 1), best.cost).or(middle(best.at_least, low.min(best.cost)))
            });
            if untried.is_none() && hard.take().is_some() {
                conflicts = conflicts.saturating_mul(3);
            }
            bound = untried.or(middle(best.at_least, best.cost)).unwrap_or(best.cost);
        }
        Ok(best)
    }

    /// `guess`, or else any witness.
    fn guess_or_find(
        &mut self,
        guess: Option<Best<Self::Witness>>,
        budget: &Budget,
    ) -> Result<Option<Best<Self::Witness>>> {
        guess.map_or_else(|| self.find(budget), |guess| Ok(Some(guess)))
    }

    /// The smallest witness, or the best one found in the time for shrinking.
    fn smallest(&mut self, budget: &Budget) -> Result<Option<Best<Self::Witness>>> {
        self.find(budget)?.map(|first| self.shrink(first, budget)).transpose()
    }
}

/// A search on one formula.
pub(crate) struct Query<'a, W> {
    pub session: Session,
    pub encoded: Encoded<W>,
    faults: &'a Faults,
}

impl<'a, W> Query<'a, W> {
    pub fn new(
        problem: &'a Problem,
        encode: impl FnOnce(Encoder, &mut Formula) -> Encoded<W>,
    ) -> Result<Self> {
        Query::with(problem, |encoder, formula| (encode(encoder, formula), ())).map(|(query, ())| query)
    }

    /// Like [`Query::new`], for an encoding that also hands back something to extend it with.
    pub fn with<X>(
        problem: &'a Problem,
        encode: impl FnOnce(Encoder, &mut Formula) -> (Encoded<W>, X),
    ) -> Result<(Self, X)> {
        problem.budget.check()?;
        let mut session = problem.session()?;
        let (encoded, extra) = encode(problem.encoder(), &mut session.formula);
        Ok((Query { session, encoded, faults: &problem.faults }, extra))
    }
}

impl Query<'_, ProcessSet> {
    /// A witness that was found without the solver, if it is admissible.
    pub fn adopt(&self, guess: Option<ProcessSet>) -> Option<Best<ProcessSet>> {
        let witness = guess.filter(|guess| self.faults.exact.is_none() && self.faults.admits(guess))?;
        Some(Best { cost: self.faults.cost(&witness), at_least: self.encoded.floor, witness })
    }
}

impl<W> Search for Query<'_, W> {
    type Witness = W;

    fn probe(&mut self, bound: usize, conflicts: Option<u32>, budget: &Budget) -> Result<Probe<Best<W>>> {
        let Encoded { failures, floor, decode } = &self.encoded;
        let within = self.session.formula.at_most(failures.cost, bound);
        Ok(match self.session.probe(&[within], conflicts, budget)? {
            Probe::Found(assignment) => {
                let faulty = failures.decode(&self.session.formula, &assignment, self.faults);
                let cost = self.faults.cost(&faulty);
                let witness = decode(&self.session.formula, &assignment, faulty)
                    .filter(|_| (*floor..=bound).contains(&cost));
                let witness = witness.ok_or_else(|| unsound("it does not fit the formula".to_owned()))?;
                let at_least = if self.faults.exact.is_some() { cost } else { *floor };
                Probe::Found(Best { witness, cost, at_least })
            }
            Probe::Impossible => Probe::Impossible,
            Probe::GaveUp => Probe::GaveUp,
        })
    }
}

/// The error for a witness that failed its own check.
pub(crate) fn unsound(cause: String) -> Error {
    Error::Internal(format!("a witness failed its check: {cause}"))
}
