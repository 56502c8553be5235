//! Model-checks the broadcast, federated voting and the register.

mod answer;
mod broadcast;
mod league;
mod register;
mod relay;
mod search;
mod story;
#[cfg(test)]
mod tests;
mod voting;

/// What the library exports from here.
pub(crate) mod api {
    pub use super::answer::{Bounds, Event, EventKind, Judgement, ModelCheck, Protocol, Trace};
    pub use super::broadcast::{BroadcastOptions, model_check_broadcast};
    pub use super::register::{RegisterOptions, model_check_register};
    pub use super::voting::{VotingOptions, model_check_voting};
    pub use crate::protocol::{Guarantee, Variant};
}

use super::{Problem, Verdict};
use crate::checker::trace::{replay, shorten, to_itf};
use crate::checker::witness;
use crate::encode::protocol::{Adversary, Proved, Run, Subject};
use crate::error::unless_stopped;
use crate::logic::{Assignment, Lit};
use crate::protocol::{Action, Flaw, Guarantee, MAX_RUNNING, Machine, Step, Variant};
use crate::search::unsound;
use crate::solver::{Probe, Session};
use crate::{Error, Result, Stop};
use answer::{Bounds, Judgement, ModelCheck, Protocol, Trace};
use itertools::Itertools;
use league::Known;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use story::Narrator;

/// The effort for a query that only speeds things up or tidies an answer.
const SIDE_CONFLICTS: u32 = 10_000;
/// A run's ending is told rule by rule, unless it is longer than this.
const LONGEST_ENDING: usize = 80;

/// The properties to check: `only`, or else all that the protocol has.
fn chosen(all: &[Guarantee], only: Option<Guarantee>) -> Result<Vec<Guarantee>> {
    match only {
        None => Ok(all.to_vec()),
        Some(property) if all.contains(&property) => Ok(vec![property]),
        Some(property) => Err(Error::Input(format!(
            "--property: this protocol has no {property}; it has {}",
            all.iter().join(", ")
        ))),
    }
}

/// An answer that is being worked out.
struct Checker<'a> {
    problem: &'a Problem<'a>,
    subject: Subject<'a>,
    /// Left empty until a search asks for it.
    known: OnceCell<Known>,
    properties: BTreeMap<Guarantee, Judgement>,
    stopped: Option<Stop>,
}

impl Problem<'_> {
    fn subject(&self, variant: Variant, flaw: Option<Flaw>) -> Subject<'_> {
        let Problem { config, league, faults, plain, .. } = self;
        Subject {
            config,
            league,
            faults,
            variant,
            flaw,
            plain: *plain,
            proved: Proved::default(),
            sketch: false,
        }
    }

    /// A solution with as few faults as a modest effort finds. It is not proved to be the minimum.
    fn with_fewer_faults(
        &self,
        session: &mut Session,
        adversary: &Adversary,
        goal: Lit,
        mut best: Assignment,
    ) -> Result<Assignment> {
        let budget = self.budget.for_shrinking();
        let mut low = 0;
        while let cost = session.formula.value(adversary.cost, &best)
            && low < cost
            && self.faults.exact.is_none()
        {
            let bound = (2 * low).min((low + cost) / 2);
            let within = session.formula.at_most(adversary.cost, bound);
            match unless_stopped(session.probe(&[goal, within], Some(SIDE_CONFLICTS), &budget))? {
                Ok(Probe::Found(better)) if session.formula.value(adversary.cost, &better) <= bound => {
                    best = better
                }
                Ok(_) => low = bound + 1,
                Err(_) => break,
            }
        }
        Ok(best)
    }
}

impl<'a> Checker<'a> {
    fn new(problem: &'a Problem, variant: Variant, flaw: Option<Flaw>) -> Self {
        let subject = problem.subject(variant, flaw);
        Checker { problem, subject, known: OnceCell::new(), properties: BTreeMap::new(), stopped: None }
    }

    fn known(&self) -> Result<&Known> {
        match self.known.get() {
            Some(known) => Ok(known),
            None => Known::learn(self.problem).map(|known| self.known.get_or_init(|| known)),
        }
    }

    /// The result of `work`, or `None` if it was stopped.
    fn attempt<T>(&mut self, work: impl FnOnce(&Self) -> Result<T>) -> Result<Option<T>> {
        let result =
            if self.problem.config.len() > MAX_RUNNING { Err(Stop::TooLarge.into()) } else { work(self) };
        let result = unless_stopped(result)?;
        self.stopped = self.stopped.or(result.as_ref().err().copied());
        Ok(result.ok())
    }

    /// Whether there is a run. One that the solver found must replay and end as `wanted`.
    fn confirm<M: Machine>(
        &self,
        run: Option<&Run<M>>,
        wanted: impl Fn(&M, &M::State) -> bool,
    ) -> Result<bool> {
        let Some(Run { machine, steps, .. }) = run else { return Ok(false) };
        let Problem { config, faults, league, .. } = self.problem;
        witness::tolerated(config, faults, league, &machine.cast().faulty).map_err(unsound)?;
        let state = replay(machine, steps).map_err(unsound)?;
        witness::ensure(wanted(machine, &state), "the run does not end as the solver said")
            .map_err(unsound)?;
        Ok(true)
    }

    /// Records what `search` finds. With no attack, the property holds only if it is `exercised`.
    fn decide<M: Narrator>(
        &mut self,
        property: Guarantee,
        exercised: Option<bool>,
        search: impl FnOnce(&Self) -> Result<Option<Run<M>>>,
    ) -> Result<()> {
        let found = self.attempt(|this| search(this)?.map(|run| this.trace(run, property)).transpose())?;
        let status = match (&found, exercised) {
            (Some(Some(_)), _) => Verdict::Violated,
            (None, _) | (_, None) => Verdict::Unknown,
            (_, Some(true)) => Verdict::Holds,
            (_, Some(false)) => Verdict::Vacuous,
        };
        self.properties.insert(property, Judgement { status, trace: found.flatten() });
        Ok(())
    }

    /// Shortens an attack, replays it on the reference machine, and tells it.
    fn trace<M: Narrator>(&self, mut run: Run<M>, property: Guarantee) -> Result<Trace> {
        let Problem { config, faults, budget, .. } = self.problem;
        budget.progress(|| format!("shortening the attack on {property}"));
        let settles = run.steps.last() == Some(&Action::Settle);
        let told = shorten(&run.machine.among(&run.scope), property, run.steps, &budget.for_shrinking());
        run.steps = [run.machine.premise_beyond(&run.scope, property), told].concat();
        if settles {
            spell_out_ending(&run.machine, &mut run.steps).map_err(unsound)?;
        }
        self.confirm(Some(&run), |machine, state| machine.violates(state, property))?;
        let itf = to_itf(&run.machine, faults.model(config), property, &run.steps).map_err(unsound)?;
        story::tell(&run, property, faults, itf).map_err(unsound)
    }

    fn answer(self, protocol: Protocol, bounds: Bounds, reachable: Option<bool>) -> ModelCheck {
        let Problem { config, league, faults, .. } = self.problem;
        ModelCheck {
            verdict: Verdict::of_all(self.properties.values().map(|judgement| judgement.status)),
            complete: false,
            protocol,
            variant: self.subject.variant,
            processes: config.len(),
            league: config.ids(league),
            fault_model: faults.model(config),
            sender: None,
            bounds,
            reachable,
            reason: None,
            properties: self.properties,
            stopped: self.stopped,
        }
    }

    /// Why nothing can happen at all, if that is so.
    fn lacks_fault_set(&mut self) -> Result<Option<String>> {
        let example = self.attempt(|this| this.problem.tolerated_example())?;
        Ok(matches!(example, Some(None)).then(|| match self.problem.league.is_empty() {
            true => "the candidate has no members".to_owned(),
            false => "the candidate tolerates no admissible fault set that spares a member".to_owned(),
        }))
    }
}

/// Ends `steps` with `Settle`, and puts what that does before it, if that is not too much.
fn spell_out_ending<M: Machine>(machine: &M, steps: &mut Vec<Step<M>>) -> Result<(), String> {
    steps.pop_if(|last| *last == Action::Settle);
    let ending = machine.settle(&mut replay(machine, steps)?)?;
    if ending.len() <= LONGEST_ENDING {
        steps.extend(ending);
    }
    steps.push(Action::Settle);
    Ok(())
}
