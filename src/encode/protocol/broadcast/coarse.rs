//! A model with no time, in which faulty processes count for every value at every receiver.
//!
//! It tells two values apart, and treats all others as one. The outcome of every execution is a solution
//! once its values are suitably named. So it can prove a property, but never refute one.

use super::Origin;
use super::outcome::Outcome;
use crate::encode::protocol::{Adversary, Goal, Subject};
use crate::logic::{Assignment, Formula, Lit};
use crate::model::{Pid, ProcessSet};
use itertools::Itertools;

pub(crate) struct Coarse<'a>(pub(super) Outcome<'a>);

impl<'a> Coarse<'a> {
    /// The model of executions with at most these many `values`. It is the same for all above two.
    /// It rests on the lemmas, so the subject must not be plain.
    pub fn new(formula: &mut Formula, subject: Subject<'a>, origin: Origin, values: usize) -> Self {
        let outcome = Outcome::new(formula, subject, origin, values.min(3), values > 2);
        let Outcome { scope, adversary, ready, amplified, any_for, any, delivered, starts, .. } = &outcome;
        let faulty = &adversary.faulty;
        let mut quorums = vec![adversary.surviving.clone()];
        for v in 0..ready.len() {
            let star = |p: Pid| if outcome.stars_count() { any[p] } else { Lit::FALSE };
            let ever_counted = scope.each(|p| formula.or([faulty[p], ready[v][p], star(p)]));
            let blocked = scope.blocked_by(formula, &ever_counted);
            let quorum = scope.quorum(formula, faulty);
            for p in scope.owners.iter() {
                formula.clause([!ready[v][p], !amplified[p], blocked[p]]);
                formula.implies(any_for[v][p], blocked[p]);
                formula.clause([!quorum.members[p], faulty[p], ready[v][p]]);
                formula.implies(delivered[v][p], quorum.roots[p]);
            }
            quorums.push(quorum.members);
        }
        if let Some(rest) = outcome.rest {
            // A faulty sender leaves v free to name a delivered value, and w names one that starts.
            let deliveries = outcome.deliveries(formula);
            deliveries
                .iter()
                .for_each(|&other| formula.clause([!outcome.sender_is_faulty, !other, deliveries[0]]));
            formula.implies(starts[rest].happens, starts[1].happens);
        }
        quorums.extend(starts.iter().map(|start| start.quorum.clone()));
        // Those who never come round to a value are not blocked by its supporters, as in a quorum.
        for v in outcome.single_values() {
            quorums.push(outcome.supporters(formula, v).into_iter().map(|lit| !lit).collect());
        }
        adversary.require_meetings(formula, &subject, scope, quorums.iter().array_combinations());
        Coarse(outcome)
    }

    pub fn adversary(&self) -> &Adversary {
        &self.0.adversary
    }

    /// One correct member for each fate in a solution: delivering each value, or nothing.
    pub fn examples(&self, assignment: &Assignment) -> ProcessSet {
        let Outcome { subject, adversary, delivered, .. } = &self.0;
        let correct = subject.league.iter().filter(|&p| !assignment.holds(adversary.faulty[p]));
        subject.config.set(correct.unique_by(|&p| delivered.iter().position(|set| assignment.holds(set[p]))))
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
