//! Searches the register, with one formula for each property.

use super::answer::{Bounds, ModelCheck, Protocol};
use super::{Checker, chosen};
use crate::Result;
use crate::analysis::{Options, Problem, Verdict};
use crate::encode::protocol::register::Unrolling;
use crate::encode::protocol::{Goal, Run};
use crate::error::unless_stopped;
use crate::model::Configuration;
use crate::protocol::register::{GUARANTEES, Register};
use crate::protocol::{Flaw, Guarantee, Machine, Variant};
use crate::solver::Budget;

/// What to check of the register. Start from the default and set the fields that differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RegisterOptions {
    /// The text of the protocol.
    pub variant: Variant,
    /// The most writes. The default is 2.
    pub writes: usize,
    /// The most reads, by all readers together. The default is 2.
    pub reads: usize,
    /// Check only this property.
    pub property: Option<Guarantee>,
    pub(crate) flaw: Option<Flaw>,
}

impl Default for RegisterOptions {
    fn default() -> Self {
        RegisterOptions { variant: Variant::default(), writes: 2, reads: 2, property: None, flaw: None }
    }
}

/// Model-checks the register against an adversary that picks the fault set, the writer and the
/// readers, the schedule, and all that faulty processes say and claim.
///
/// # Errors
///
/// If the options name no process or a property of the other protocol, or the solver cannot be run.
/// Running out of time is the verdict `Unknown`.
pub fn model_check_register(
    config: &Configuration,
    register: &RegisterOptions,
    options: &Options,
) -> Result<ModelCheck> {
    let RegisterOptions { writes, reads, .. } = *register;
    let properties = chosen(&GUARANTEES, register.property)?;
    let problem = Problem::new(config, options)?;
    let subject = problem.subject(register.variant, register.flaw);
    let mut checker = Checker::new(&problem, &subject);

    let no_fault_set = checker.lacks_fault_set()?;
    let succeeds = checker.attempt(|this| {
        let run = this.operate(Goal::Succeed, [writes, reads], usize::MAX, &problem.budget)?;
        this.confirm(run.as_ref(), |_, state| (state.written, state.reads.len()) == (writes, reads))
    })?;
    for property in properties {
        checker.decide(property, succeeds, |this| this.attack(Goal::Violate(property), writes, reads))?;
    }

    let mut answer = checker.answer(Protocol::Register, Bounds::Operations { writes, reads }, succeeds);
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
        let Some(found) = self.operate(goal, [writes, reads], usize::MAX, budget)? else { return Ok(None) };
        let (cost, budget) = (faults.cost(&found.machine.cast().faulty), budget.for_shrinking());
        // Writes are numbered, so a needless early one cannot be cut from the run afterwards.
        for fewer in 1..writes {
            match unless_stopped(self.operate(goal, [fewer, reads], cost, &budget))? {
                Ok(None) => {}
                Ok(shorter) => return Ok(shorter),
                Err(_) => break,
            }
        }
        Ok(Some(found))
    }

    /// An execution that meets `goal` with at most these many operations and faults.
    fn operate(
        &self,
        goal: Goal,
        [writes, reads]: [usize; 2],
        most_faults: usize,
        budget: &Budget,
    ) -> Result<Option<Run<Register<'a>>>> {
        budget.check()?;
        budget.progress(|| goal.to_string());
        let mut session = self.problem.session()?;
        let unrolling = Unrolling::new(&mut session.formula, self.subject, writes, reads, budget)?;
        let met = unrolling.meets(&mut session.formula, goal);
        let within = session.formula.at_most(unrolling.adversary.cost, most_faults);
        session.formula.require(met);
        session.formula.require(within);
        let Some(mut found) = session.solve(&[], budget)? else { return Ok(None) };
        if goal != Goal::Succeed {
            found = self.problem.with_fewer_faults(&mut session, &unrolling.adversary, met, found)?;
        }
        Ok(Some(unrolling.run(&found, goal)))
    }
}
