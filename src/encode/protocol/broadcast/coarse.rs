//! A model with no time, in which faulty processes count for both values at every receiver.
//!
//! The outcome of every execution is a solution. So it can prove a property, but never refute one.

use super::outcome::Outcome;
use crate::encode::protocol::{Adversary, Goal, Subject};
use crate::logic::{Assignment, Formula, Lit};
use crate::model::{Pid, ProcessSet};
use itertools::Itertools;

pub(crate) struct Coarse<'a>(pub(super) Outcome<'a>);

impl<'a> Coarse<'a> {
    pub fn new(formula: &mut Formula, subject: &'a Subject<'a>, sender: Pid) -> Self {
        let outcome = Outcome::new(formula, subject, sender);
        let Outcome { scope, ready, amplified, any, delivered, .. } = &outcome;
        let faulty = &outcome.adversary.faulty;
        for v in 0..2 {
            let star = |p: Pid| if outcome.stars_count() { any[p] } else { Lit::FALSE };
            let ever_counted = scope.each(|p| formula.or([faulty[p], ready[v][p], star(p)]));
            let blocked = scope.blocked_by(formula, &ever_counted);
            let quorum = scope.quorum(formula, faulty);
            for p in scope.owners.iter() {
                formula.clause([!ready[v][p], !amplified[p], blocked[p]]);
                formula.clause([!ready[1 - v][p], !any[p], blocked[p]]);
                formula.clause([!quorum.members[p], faulty[p], ready[v][p]]);
                formula.implies(delivered[v][p], quorum.roots[p]);
            }
        }
        Coarse(outcome)
    }

    pub fn adversary(&self) -> &Adversary {
        &self.0.adversary
    }

    /// One correct member for each fate in a solution: delivering either value, or nothing.
    pub fn examples(&self, assignment: &Assignment) -> ProcessSet {
        let Outcome { subject, adversary, delivered, .. } = &self.0;
        let correct = subject.league.iter().filter(|&p| !assignment.holds(adversary.faulty[p]));
        subject.config.set(correct.unique_by(|&p| delivered.each_ref().map(|set| assignment.holds(set[p]))))
    }

    /// A literal that can hold if some execution, of any length, meets `goal`.
    pub fn meets(&self, formula: &mut Formula, goal: Goal) -> Lit {
        self.0.meets(formula, goal, |formula| self.is_final(formula))
    }

    /// A literal that can hold if the outcome is that of a final state.
    pub(super) fn is_final(&self, formula: &mut Formula) -> Lit {
        let is_final = formula.fresh();
        self.0.require_quiet(formula, is_final, None);
        is_final
    }
}
