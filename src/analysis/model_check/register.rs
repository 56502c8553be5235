//! Searches the register, with one formula for each property.

use super::answer::{Bounds, ModelCheck, Protocol};
use super::league::{Known, Suspect};
use super::{Checker, SIDE_CONFLICTS, chosen};
use crate::Result;
use crate::analysis::{Options, Problem, Verdict};
use crate::encode::protocol::register::Unrolling;
use crate::encode::protocol::{Goal, Run, Subject};
use crate::error::unless_stopped;
use crate::logic::Lit;
use crate::model::Configuration;
use crate::protocol::register::{GUARANTEES, Register};
use crate::protocol::{Flaw, Guarantee, Machine, Variant};
use crate::solver::{Budget, Probe, Session};

/// What to check of the register. Start from the default and set the fields that differ.
///
/// By default, the answer for the corrected variant covers any number of operations. Changing `writes` or
/// `reads` bounds it, and so does `bounded`. The printed variant is always bounded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RegisterOptions {
    /// The text of the protocol.
    pub variant: Variant,
    /// The most writes. The default is 2.
    pub writes: usize,
    /// The most reads, by all readers together. The default is 2.
    pub reads: usize,
    /// Whether `writes` and `reads` bound the answer even at their defaults.
    pub bounded: bool,
    /// Check only this property.
    pub property: Option<Guarantee>,
    pub(crate) flaw: Option<Flaw>,
}

impl Default for RegisterOptions {
    fn default() -> Self {
        RegisterOptions {
            variant: Variant::default(),
            writes: 2,
            reads: 2,
            bounded: false,
            property: None,
            flaw: None,
        }
    }
}

impl RegisterOptions {
    /// One write and one read show any attack on the corrected variant. See `encodings/register.md`.
    fn covers_everything(&self) -> bool {
        let default = RegisterOptions::default();
        let is_bounded = self.bounded || (self.writes, self.reads) != (default.writes, default.reads);
        self.variant == Variant::Corrected && !is_bounded
    }
}

/// Model-checks the register against an adversary that picks the fault set, the writer and the
/// readers, the schedule, and all that faulty processes say and claim.
///
/// # Errors
///
/// If the options name no process or a property of another protocol, or the solver cannot be run.
/// Running out of time is the verdict `Unknown`.
pub fn model_check_register(
    config: &Configuration,
    register: &RegisterOptions,
    options: &Options,
) -> Result<ModelCheck> {
    let RegisterOptions { writes, reads, .. } = *register;
    let properties = chosen(&GUARANTEES, register.property)?;
    let problem = Problem::new(config, options)?;
    let mut checker = Checker::new(&problem, register.variant, register.flaw);

    let no_fault_set = checker.lacks_fault_set()?;
    let succeeds = checker.attempt(|this| {
        let harmless = Known { suspects: Vec::from_iter(Suspect::harmless(&problem)?), ..Known::default() };
        let run = this.operate(Goal::Succeed, [writes, reads], &harmless, usize::MAX, &problem.budget)?;
        this.confirm(run.as_ref(), |_, state| (state.written, state.reads.len()) == (writes, reads))
    })?;
    for property in properties {
        checker.decide(property, succeeds, |this| this.attack(Goal::Violate(property), writes, reads))?;
    }

    let mut answer = checker.answer(Protocol::Register, Bounds::Operations { writes, reads }, succeeds);
    answer.complete = register.covers_everything() && answer.stopped.is_none();
    if answer.properties.values().any(|judgement| judgement.status == Verdict::Vacuous) {
        answer.reason =
            no_fault_set.or(Some("no write and read can complete within these bounds".to_owned()));
    }
    Ok(answer)
}

impl<'a> Checker<'a> {
    /// An execution that meets `goal`, with as few writes as time allows and no more faults for that.
    fn attack(&self, goal: Goal, writes: usize, reads: usize) -> Result<Option<Run<Register<'a>>>> {
        let Problem { faults, budget, .. } = self.problem;
        let nothing = Known::default();
        // Termination has nothing to do with how quorums meet.
        let known = if goal == Goal::Violate(Guarantee::Validity) { self.known()? } else { &nothing };
        if !self.problem.plain {
            let sketch = Subject { proved: known.proved, sketch: true, ..self.subject };
            let (mut session, ..) = self.unroll(sketch, goal, [writes, reads], budget)?;
            if matches!(session.probe(&[], Some(SIDE_CONFLICTS), budget)?, Probe::Impossible) {
                return Ok(None);
            }
        }
        let Some(found) = self.operate(goal, [writes, reads], known, usize::MAX, budget)? else {
            return Ok(None);
        };
        let faulty = &found.machine.cast().faulty;
        let is_suspect = known.suspects.iter().any(|suspect| suspect.faulty == *faulty);
        let budget = budget.for_shrinking();
        // Writes are numbered, so a needless early one cannot be cut from the run afterwards.
        for fewer in 1..writes {
            match unless_stopped(self.operate(goal, [fewer, reads], known, faults.cost(faulty), &budget))? {
                Ok(Some(shorter)) if shorter.machine.cast.faulty == *faulty || !is_suspect => {
                    return Ok(Some(shorter));
                }
                Ok(_) => {}
                Err(_) => break,
            }
        }
        Ok(Some(found))
    }

    /// The formula for executions that meet `goal`, and the literal that says so.
    fn unroll(
        &self,
        subject: Subject<'a>,
        goal: Goal,
        [writes, reads]: [usize; 2],
        budget: &Budget,
    ) -> Result<(Session, Unrolling<'a>, Lit)> {
        budget.check()?;
        budget.progress(|| goal.to_string());
        let mut session = self.problem.session()?;
        let unrolling = Unrolling::new(&mut session.formula, subject, writes, reads, budget)?;
        let met = unrolling.meets(&mut session.formula, goal);
        session.formula.require(met);
        Ok((session, unrolling, met))
    }

    /// An execution that meets `goal` with at most these many operations and faults.
    fn operate(
        &self,
        goal: Goal,
        operations: [usize; 2],
        known: &Known,
        most_faults: usize,
        budget: &Budget,
    ) -> Result<Option<Run<Register<'a>>>> {
        let subject = Subject { proved: known.proved, ..self.subject };
        let (mut session, unrolling, met) = self.unroll(subject, goal, operations, budget)?;
        let within = session.formula.at_most(unrolling.adversary.cost, most_faults);
        session.formula.require(within);
        for suspect in &known.suspects {
            let mut assumptions = unrolling.adversary.exactly(&suspect.faulty);
            assumptions.extend(suspect.sides.iter().flat_map(|(_, quorums)| unrolling.using(quorums)));
            if let Probe::Found(found) = session.probe(&assumptions, Some(SIDE_CONFLICTS), budget)? {
                return Ok(Some(unrolling.run(&found, goal)));
            }
        }
        let Some(mut found) = session.solve(&[], budget)? else { return Ok(None) };
        if goal != Goal::Succeed {
            found = self.problem.with_fewer_faults(&mut session, &unrolling.adversary, met, found)?;
        }
        Ok(Some(unrolling.run(&found, goal)))
    }
}
