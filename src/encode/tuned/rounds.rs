//! Blocking, unrolled one round at a time. See `encodings/blocking.md`.

use super::counting::Evaluation;
use super::prices::{Feat, Prices};
use super::quotient::Quotient;
use crate::encode::{Encoded, Encoder};
use crate::logic::{Count, Formula, Lit};
use crate::model::ProcessSet;
use itertools::Itertools;

/// Requires that removing processes without a slice, again and again, empties the goal.
///
/// With too few rounds this asks for less: that no round so far has stalled.
pub(crate) struct Rounds {
    pub(super) quotient: Quotient,
    /// For each class, how many members there are at the start.
    present: Vec<Count>,
    in_goal: Vec<bool>,
    /// For each class, whether those members are still there after the last round.
    standing: Vec<Lit>,
    unrolled: usize,
}

impl Rounds {
    pub(super) fn new(quotient: Quotient, present: Vec<Count>, goal: &ProcessSet) -> Self {
        let in_goal = quotient.classes.iter().map(|class| class.is_in(goal)).collect();
        Rounds { standing: vec![Lit::TRUE; present.len()], quotient, present, in_goal, unrolled: 0 }
    }

    /// Adds a round. Returns false if there are enough for the formula to be exact.
    pub fn deepen(&mut self, formula: &mut Formula) -> bool {
        // Each round that does not stall breaks another node.
        let needed = self.unrolled <= self.quotient.nodes.len();
        needed.then(|| self.round(formula)).is_some()
    }

    fn round(&mut self, formula: &mut Formula) -> Evaluation {
        let left = self
            .standing
            .iter()
            .zip(&self.present)
            .map(|(&standing, &present)| formula.only_if(standing, present))
            .collect_vec();
        let evaluation = self.quotient.evaluate(formula, &left);
        let (mut goal_left, mut falls) = (Vec::new(), Vec::new());
        for (c, class) in self.quotient.classes.iter().enumerate() {
            let (any, stays) = (formula.reaches(left[c], 1), evaluation.met[class.rule]);
            goal_left.extend(self.in_goal[c].then_some(any));
            falls.push(formula.and([any, !stays]));
            formula.implies(stays, self.standing[c]);
            self.standing[c] = stays;
        }
        falls.push(!formula.or(goal_left));
        formula.clause(falls);
        self.unrolled += 1;
        evaluation
    }
}

impl Encoder<'_> {
    /// An admissible fault set that misses `spared`, and leaves no member of `goal` a survivor
    /// within `scope`. A solution is a witness only once the rounds suffice, so check it.
    pub fn blocking(
        self,
        formula: &mut Formula,
        scope: &ProcessSet,
        goal: &ProcessSet,
        spared: &ProcessSet,
    ) -> (Encoded<ProcessSet>, Rounds) {
        let quotient = Quotient::new(self, &(scope | spared), &[goal, spared]);
        let faulty = quotient.admissible(formula, self.faults, |formula, class| {
            quotient.some_of(formula, class, |thresholds| {
                thresholds.iter().map(|t| class.size() + 1 - t).chain([class.size()]).collect()
            })
        });
        for (_, &failed) in
            quotient.classes.iter().zip(&faulty.failed).filter(|(class, _)| class.is_in(spared))
        {
            let none = formula.at_most(failed, 0);
            formula.require(none);
        }
        let mut rounds = Rounds::new(quotient, faulty.correct(formula), goal);
        let first = rounds.round(formula);

        let quotient = &rounds.quotient;
        let prices = Prices::new(quotient, Feat::Break);
        quotient.breaking_lemmas(formula, &prices, &first, faulty.failures.cost);
        // The whole goal fails, or the first round breaks some rule.
        let cheapest = quotient.classes.iter().map(|class| prices.of_node[class.rule]).min();
        let floor = cheapest.unwrap_or(0).min(self.faults.cost(&(goal & scope)));
        let paid = formula.reaches(faulty.failures.cost, floor);
        formula.require(paid);
        (Encoded::fault_set(faulty.failures, floor), rounds)
    }
}
