//! The step at which something happens, if it ever does.

use crate::logic::{Assignment, Formula, Lit};

/// Literal t holds when the event has happened in step t or before.
pub(super) struct Clock(Vec<Lit>);

impl Clock {
    /// An event that happens in one of the steps `first..=last`, or never.
    pub fn new(formula: &mut Formula, first: usize, last: usize) -> Clock {
        let by: Vec<Lit> = (0..=last).map(|t| if t < first { Lit::FALSE } else { formula.fresh() }).collect();
        by.windows(2).for_each(|pair| formula.implies(pair[0], pair[1]));
        Clock(by)
    }

    pub fn by(&self, step: usize) -> Lit {
        self.0[step]
    }

    pub fn ever(&self) -> Lit {
        self.0[self.0.len() - 1]
    }

    /// If all `conditions` hold and this event happens, `cause` happens in an earlier step.
    pub fn after(&self, formula: &mut Formula, cause: &Clock, conditions: &[Lit]) {
        self.follows(formula, [Lit::FALSE].iter().chain(&cause.0), conditions);
    }

    /// Like [`Clock::after`], but the same step will do.
    pub fn not_before(&self, formula: &mut Formula, cause: &Clock, conditions: &[Lit]) {
        self.follows(formula, cause.0.iter(), conditions);
    }

    fn follows<'a>(&self, formula: &mut Formula, needs: impl Iterator<Item = &'a Lit>, conditions: &[Lit]) {
        for (&happened, &needed) in self.0.iter().zip(needs) {
            formula.clause(conditions.iter().map(|&lit| !lit).chain([!happened, needed]));
        }
    }

    pub fn step(&self, assignment: &Assignment) -> Option<usize> {
        self.0.iter().position(|&lit| assignment.holds(lit))
    }
}
