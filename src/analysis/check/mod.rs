//! Proves that a candidate is a league, or finds the smallest counterexample.

mod answer;
mod reach;
#[cfg(test)]
mod tests;

pub use answer::{
    Check, FaultSet, Inconsistency, LeftOut, Property, Unavailability, Untolerated, UntoleratedSplit,
};

use super::{Options, Problem, Verdict};
use crate::checker::witness;
use crate::error::unless_stopped;
use crate::model::{Configuration, ProcessSet, Split, SplitQuery};
use crate::search::{Best, Query, Search, unsound};
use crate::{Finding, Result, Stop};

/// Decides whether the candidate is consistent and available under every admissible fault set that
/// it tolerates.
///
/// # Errors
///
/// If the options name no process, or the solver cannot be run. Running out of time is the verdict
/// `Unknown`, unless that happens while [`Candidate::TopTier`](super::Candidate) is worked out.
pub fn check(config: &Configuration, options: &Options) -> Result<Check> {
    Problem::new(config, options)?.check()
}

/// A verdict whose witness, if there is one, has not been shrunk yet.
enum Decided<S: Search> {
    Settled(Verdict),
    Violated(Box<S>, Best<S::Witness>),
    Stopped(Stop),
}

impl<S: Search> Decided<S> {
    fn new(problem: &Problem, query: Result<S>) -> Result<Self> {
        let found = query.and_then(|mut query| Ok((query.find(&problem.budget)?, query)));
        Ok(match unless_stopped(found)? {
            Ok((Some(first), query)) => Decided::Violated(Box::new(query), first),
            Ok((None, _)) => Decided::Settled(Verdict::Holds),
            Err(stop) => Decided::Stopped(stop),
        })
    }

    fn stop(&self) -> Option<Stop> {
        if let Decided::Stopped(stop) = self { Some(*stop) } else { None }
    }

    fn shrink<C>(
        self,
        problem: &Problem,
        describe: impl FnOnce(Best<S::Witness>) -> Result<C>,
    ) -> Result<Property<C>> {
        Ok(match self {
            Decided::Settled(status) => Property { status, counterexample: None },
            Decided::Stopped(_) => Property { status: Verdict::Unknown, counterexample: None },
            Decided::Violated(mut query, first) => {
                let counterexample = Some(describe(query.shrink(first, &problem.budget)?)?);
                Property { status: Verdict::Violated, counterexample }
            }
        })
    }
}

impl Problem<'_> {
    pub(crate) fn check(&self) -> Result<Check> {
        let Problem { config, league, .. } = self;
        let inconsistency = SplitQuery::inconsistency(league);
        let example = unless_stopped(self.tolerated_example())?;
        let (consistency, availability) = match example {
            Err(stop) => (Decided::Stopped(stop), Decided::Stopped(stop)),
            Ok(None) => (Decided::Settled(Verdict::Vacuous), Decided::Settled(Verdict::Vacuous)),
            Ok(Some(_)) => {
                // Availability goes first because it is the easier, and should not wait.
                self.budget.progress(|| "deciding availability".to_owned());
                let availability = Decided::new(self, Query::new(self, |e, f| e.unavailable(f, league)))?;
                self.budget.progress(|| "deciding consistency".to_owned());
                (Decided::new(self, self.split_search(&inconsistency))?, availability)
            }
        };
        let stopped = consistency.stop().or(availability.stop());
        let availability = availability.shrink(self, |best| self.unavailability(&best))?;
        let consistency = consistency.shrink(self, |best| self.inconsistency(&inconsistency, &best))?;
        let example = example.ok().flatten();

        let satisfied = config.survivors(&config.nobody());
        let mut answer = Check {
            verdict: Verdict::of_all([consistency.status, availability.status]),
            processes: config.len(),
            league: config.ids(league),
            fault_model: self.faults.model(config),
            left_out: LeftOut::of(config, league),
            unsatisfied: config.ids(&(league - &satisfied)),
            consistency,
            availability,
            tolerated_example: example.as_ref().map(|faulty| config.ids(faulty)),
            untolerated: Finding::Unknown,
            untolerated_split: Finding::Unknown,
            halted: satisfied.is_empty(),
            league_up_to: None,
            stopped,
        };
        if let Some((faults, example)) = answer.fewest_faults().and_then(|n| n.checked_sub(1)).zip(example) {
            // Below the size of the smallest tolerated set, the verdict would be vacuous.
            let narrower = Problem {
                budget: self.budget.for_shrinking(),
                ..self.with_faults(self.faults.at_most(faults))
            };
            let tolerates_some = narrower.faults.admits(&example)
                || matches!(unless_stopped(narrower.tolerated_example())?, Ok(Some(_)));
            answer.league_up_to = tolerates_some.then_some(faults);
        }
        if stopped.is_none() {
            self.budget.progress(|| "finding what the verdict leaves out".to_owned());
            answer.untolerated = reach::untolerated(self)?;
            let counterexample = answer.consistency.counterexample.as_ref().map(|c| &c.faults);
            answer.untolerated_split = reach::untolerated_split(self, counterexample, &answer.untolerated)?;
        }
        Ok(answer)
    }

    /// An admissible, tolerated set that spares a member. With none, a verdict is vacuous.
    pub(crate) fn tolerated_example(&self) -> Result<Option<ProcessSet>> {
        let check = |faulty: &ProcessSet| witness::tolerated(self.config, &self.faults, &self.league, faulty);
        let obvious = self.faults.exact.clone().unwrap_or_else(|| self.config.nobody());
        if check(&obvious).is_ok() {
            return Ok(Some(obvious));
        }
        let found = Query::new(self, |e, f| e.tolerated(f, &self.league))?.find(&self.budget)?;
        found.map(|best| check(&best.witness).map(|()| best.witness).map_err(unsound)).transpose()
    }

    pub(crate) fn fault_set<W>(&self, faulty: &ProcessSet, best: &Best<W>) -> FaultSet {
        FaultSet {
            faulty: self.config.ids(faulty),
            groups: self.faults.groups(faulty),
            minimum: best.is_minimum(),
            at_least: best.open_bound(),
        }
    }

    fn inconsistency(&self, query: &SplitQuery, best: &Best<Split>) -> Result<Inconsistency> {
        let split = self.tidy_split(query, &best.witness)?;
        Ok(Inconsistency {
            faults: self.fault_set(&split.faulty, best),
            roots: split.roots.map(|p| self.config.id(p).to_owned()),
            quorums: split.quorums.each_ref().map(|quorum| self.config.ids(quorum)),
        })
    }

    fn unavailability(&self, best: &Best<ProcessSet>) -> Result<Unavailability> {
        let correct = &self.league - &best.witness;
        let starved = (&correct - &self.config.with_slice_in(&correct)).iter().next();
        let process = starved.ok_or_else(|| unsound("every correct member has a slice".to_owned()))?;
        witness::unavailable(self.config, &self.faults, &self.league, &best.witness, process)
            .map_err(unsound)?;
        Ok(Unavailability {
            faults: self.fault_set(&best.witness, best),
            process: self.config.id(process).to_owned(),
        })
    }
}

impl Check {
    /// The fault sets of the counterexamples.
    pub(crate) fn fault_sets(&self) -> impl Iterator<Item = &FaultSet> {
        let split = self.consistency.counterexample.iter().map(|c| &c.faults);
        split.chain(self.availability.counterexample.iter().map(|c| &c.faults))
    }

    /// A proven lower bound on the faults that break either property, if one is broken.
    fn fewest_faults(&self) -> Option<usize> {
        let searched = self.stopped.is_none() && self.fault_model.faulty.is_none();
        self.fault_sets().map(|set| set.range()[0]).min().filter(|_| searched)
    }
}
