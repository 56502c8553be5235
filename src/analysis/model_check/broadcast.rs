//! Searches the broadcast: a proof in the coarse model, or else ever deeper unrollings.

use super::answer::{Bounds, ModelCheck, Protocol};
use super::{Checker, SIDE_CONFLICTS, chosen};
use crate::Result;
use crate::analysis::{Options, Problem, Verdict};
use crate::checker::textbook::members;
use crate::encode::protocol::broadcast::{Coarse, Unrolling, complete_depth};
use crate::encode::protocol::{Goal, Run};
use crate::model::{Configuration, Faults, Pid, ProcessSet};
use crate::protocol::broadcast::{Broadcast, GUARANTEES, Value};
use crate::protocol::{Flaw, Guarantee, OUTSIDE, Variant};
use crate::solver::Probe;

/// SEND, READY and delivery: the steps of a run in which nothing is delayed.
const SHORTEST_SUCCESS: usize = 3;

/// What to check of the broadcast. Start from the default and set the fields that differ.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BroadcastOptions {
    /// The text of the protocol.
    pub variant: Variant,
    /// The process that broadcasts. By default it is outside the configuration, is correct or faulty
    /// as the adversary likes, and does not count towards a fault limit.
    pub sender: Option<String>,
    /// The most steps. The default covers every execution.
    pub depth: Option<usize>,
    /// Check only this property.
    pub property: Option<Guarantee>,
    pub(crate) flaw: Option<Flaw>,
}

/// Model-checks the reliable broadcast against an adversary that picks the fault set, the schedule,
/// and all that faulty processes say and claim.
///
/// ```
/// use leaguecheck::{BroadcastOptions, Guarantee, Options, Verdict};
///
/// let three = leaguecheck::read("processes = ['a', 'b', 'c']\ndefault.max_faulty = 1")?.configuration;
/// let answer = leaguecheck::model_check_broadcast(&three, &BroadcastOptions::default(), &Options::default())?;
/// assert_eq!(answer.properties[&Guarantee::Consistency].status, Verdict::Violated);
/// # Ok::<(), leaguecheck::Error>(())
/// ```
///
/// # Errors
///
/// If the options name no process or a property of the other protocol, or the solver cannot be run.
/// Running out of time is the verdict `Unknown`.
pub fn model_check_broadcast(
    config: &Configuration,
    broadcast: &BroadcastOptions,
    options: &Options,
) -> Result<ModelCheck> {
    let mut properties = chosen(&GUARANTEES, broadcast.property)?;
    let sender =
        broadcast.sender.as_deref().map_or(Ok(OUTSIDE), |name| config.resolve_one(name, "--sender"))?;
    let problem = Problem::new(config, options)?;
    let subject = problem.subject(broadcast.variant, broadcast.flaw);
    let complete_depth = complete_depth(&subject);
    let depth = broadcast.depth.map_or(complete_depth, |depth| depth.min(complete_depth));
    let mut checker = Checker::new(&problem, &subject);

    let no_fault_set = checker.lacks_fault_set()?;
    let succeeds = checker.attempt(|this| this.reaches(Goal::Succeed, sender, depth))?;
    let delivers = match succeeds {
        Some(false) => checker.attempt(|this| this.reaches(Goal::Deliver, sender, depth))?,
        known => known,
    };
    // The likeliest attacks come first, so that a hard proof does not keep them from a time limit.
    let needs_correct_sender =
        |property: &Guarantee| matches!(property, Guarantee::Validity | Guarantee::Integrity);
    properties.sort_by_key(needs_correct_sender);
    for property in properties {
        let exercised = if needs_correct_sender(&property) { succeeds } else { delivers };
        checker.decide(property, exercised, |this| this.search(Goal::Violate(property), sender, depth))?;
    }

    let mut answer =
        checker.answer(Protocol::Bracha, Bounds::Steps { depth, complete_depth, values: 2 }, delivers);
    answer.complete = depth == complete_depth && answer.stopped.is_none();
    answer.sender = (sender != OUTSIDE).then(|| config.id(sender).to_owned());
    let statuses = || answer.properties.values().map(|judgement| judgement.status);
    if !statuses().any(|status| status == Verdict::Vacuous) {
        return Ok(answer);
    }
    let never_correct = delivers == Some(true) && depth >= SHORTEST_SUCCESS;
    // Whoever makes the sender faulty asks about the properties that remain.
    if never_correct && statuses().any(|status| status != Verdict::Vacuous) {
        answer.verdict = Verdict::of_all(statuses().filter(|&status| status != Verdict::Vacuous));
    }
    answer.reason = no_fault_set.or(Some(match never_correct {
        true => "the sender is faulty in every fault set, so nothing is promised about its value".to_owned(),
        false => format!(
            "no member can deliver a broadcast value at depth {depth}; that takes {SHORTEST_SUCCESS} steps"
        ),
    }));
    Ok(answer)
}

impl<'a> Checker<'a> {
    fn reaches(&self, goal: Goal, sender: Pid, depth: usize) -> Result<bool> {
        self.confirm(self.search(goal, sender, depth)?.as_ref(), |machine, state| match goal {
            Goal::Succeed => state.broadcast && !machine.delivering(state, Some(Value::V)).is_empty(),
            _ => machine.delivering(state, None) != machine.cast.members(),
        })
    }

    /// An execution of at most `depth` steps that meets `goal`.
    fn search(&self, goal: Goal, sender: Pid, depth: usize) -> Result<Option<Run<Broadcast<'a>>>> {
        let mut suspects = None;
        if !self.problem.plain {
            let Some((faulty, examples)) = self.coarse_solution(goal, sender)? else { return Ok(None) };
            if let Some(run) = self.search_nearby(goal, sender, depth, &faulty, &examples)? {
                return Ok(Some(run));
            }
            suspects = Some(faulty);
        }
        let shallow = std::iter::successors(Some(SHORTEST_SUCCESS), |steps| Some(2 * steps - 2));
        for steps in shallow.take_while(|&steps| steps < depth) {
            if let Probe::Found(run) = self.unroll(goal, sender, steps, suspects.as_ref(), false)? {
                return Ok(Some(run));
            }
        }
        self.unroll(goal, sender, depth, suspects.as_ref(), true)?.decided()
    }

    /// A quick try with only the `examples` as the candidate, if that leaves fewer processes in reach.
    ///
    /// Nobody out of their reach affects them, so what happens to them also happens in the whole.
    fn search_nearby(
        &self,
        goal: Goal,
        sender: Pid,
        depth: usize,
        faulty: &ProcessSet,
        examples: &ProcessSet,
    ) -> Result<Option<Run<Broadcast<'a>>>> {
        let faults = Faults { exact: Some(faulty.clone()), ..self.problem.faults.clone() };
        let problem = Problem { league: examples.clone(), ..self.problem.with_faults(faults) };
        let subject = problem.subject(self.subject.variant, self.subject.flaw);
        // The others' steps would not be counted, which only the complete depth can afford.
        if subject.scope() == self.subject.scope() || depth < complete_depth(self.subject) {
            return Ok(None);
        }
        for steps in [SHORTEST_SUCCESS, SHORTEST_SUCCESS + 2] {
            if let Probe::Found(Run { machine, steps }) =
                Checker::new(&problem, &subject).unroll(goal, sender, steps, None, false)?
            {
                let cast = self.subject.cast(machine.cast.faulty);
                let machine = Broadcast { cast, sender, sender_is_faulty: machine.sender_is_faulty };
                return Ok(Some(Run { machine, steps }));
            }
        }
        Ok(None)
    }

    /// A small fault set under which the coarse model meets `goal`, and members that show it. With
    /// none, no execution meets it.
    fn coarse_solution(&self, goal: Goal, sender: Pid) -> Result<Option<(ProcessSet, ProcessSet)>> {
        let problem = self.problem;
        problem.budget.check()?;
        problem.budget.progress(|| format!("{goal} in the coarse model"));
        let mut session = problem.session()?;
        let coarse = Coarse::new(&mut session.formula, self.subject, sender);
        let met = coarse.meets(&mut session.formula, goal);
        session.formula.require(met);
        let Some(first) = session.solve(&[], &problem.budget)? else { return Ok(None) };
        let best = problem.with_fewer_faults(&mut session, coarse.adversary(), met, first)?;
        Ok(Some((members(&coarse.adversary().faulty, &best), coarse.examples(&best))))
    }

    /// Tries the fault set `suspects`, and then all. Unless `exhaustive`, it may miss an execution.
    fn unroll(
        &self,
        goal: Goal,
        sender: Pid,
        depth: usize,
        suspects: Option<&ProcessSet>,
        exhaustive: bool,
    ) -> Result<Probe<Run<Broadcast<'a>>>> {
        let Problem { budget, .. } = self.problem;
        budget.check()?;
        budget.progress(|| format!("{goal} at depth {depth}"));
        let mut session = self.problem.session()?;
        let unrolling = Unrolling::new(&mut session.formula, self.subject, sender, depth, budget)?;
        let met = unrolling.meets(&mut session.formula, goal, if exhaustive { usize::MAX } else { depth });
        session.formula.require(met);
        if let Some(suspects) = suspects {
            let faulty = unrolling.adversary().faulty.iter().enumerate();
            let exactly: Vec<_> =
                faulty.map(|(p, &lit)| if suspects.contains(p) { lit } else { !lit }).collect();
            if let Probe::Found(found) = session.probe(&exactly, Some(SIDE_CONFLICTS), budget)? {
                return Ok(Probe::Found(unrolling.run(&found, goal)));
            }
        }
        Ok(match session.probe(&[], (!exhaustive).then_some(SIDE_CONFLICTS), budget)? {
            Probe::Found(first) => {
                let best = self.problem.with_fewer_faults(&mut session, unrolling.adversary(), met, first)?;
                Probe::Found(unrolling.run(&best, goal))
            }
            Probe::Impossible => Probe::Impossible,
            Probe::GaveUp => Probe::GaveUp,
        })
    }
}
