//! Tolerance and availability, over classes.

use super::counting::{Evaluation, Faulty};
use super::quotient::Quotient;
use crate::encode::{Encoded, Encoder};
use crate::logic::{Formula, Lit};
use crate::model::ProcessSet;
use itertools::Itertools;

impl Quotient {
    /// Requires a closed set of correct processes that holds the correct members of `league`.
    pub fn tolerated(&self, formula: &mut Formula, league: &ProcessSet, faulty: &Faulty) -> Evaluation {
        let correct = faulty.correct(formula);
        let joins = self
            .classes
            .iter()
            .map(|class| if class.is_in(league) { Lit::TRUE } else { formula.variable() })
            .collect_vec();
        let present = joins
            .iter()
            .zip(&correct)
            .map(|(&joins, &correct)| formula.only_if(joins, correct))
            .collect_vec();
        let surviving = self.evaluate(formula, &present);
        for (class, present) in self.classes.iter().zip(present) {
            let any = formula.reaches(present, 1);
            formula.implies(any, surviving.met[class.rule]);
        }
        surviving
    }
}

impl Encoder<'_> {
    fn with_tolerance(self, formula: &mut Formula, league: &ProcessSet) -> (Quotient, Faulty) {
        let quotient = Quotient::new(self, &self.config.reachable_from(league), &[league]);
        let faulty = quotient.admissible(formula, self.faults, |formula, class| formula.number(class.size()));
        quotient.tolerated(formula, league, &faulty);
        (quotient, faulty)
    }

    pub(in crate::encode) fn tuned_tolerated(
        self,
        formula: &mut Formula,
        league: &ProcessSet,
    ) -> Encoded<ProcessSet> {
        let (quotient, faulty) = self.with_tolerance(formula, league);
        let members =
            quotient.classes.iter().zip(faulty.correct(formula)).filter(|(class, _)| class.is_in(league));
        let spared = members.map(|(_, correct)| formula.reaches(correct, 1)).collect_vec();
        formula.clause(spared);
        Encoded::fault_set(faulty.failures, 0)
    }

    pub(in crate::encode) fn tuned_unavailable(
        self,
        formula: &mut Formula,
        league: &ProcessSet,
    ) -> Encoded<ProcessSet> {
        let config = self.config;
        // With no outsider to lean on, the closed set that shows tolerance lies within the league.
        if (&config.reachable_from(league) & &config.survivors(&config.nobody())).is_subset(league) {
            return Encoded::impossible(formula);
        }
        let (quotient, faulty) = self.with_tolerance(formula, league);
        let classes = quotient.classes.iter().zip(faulty.correct(formula));
        let present = classes
            .map(|(class, correct)| formula.only_if(class.is_in(league).into(), correct))
            .collect_vec();
        let met = quotient.evaluate(formula, &present).met;
        let starved = quotient.classes.iter().zip(present).map(|(class, present)| {
            let any = formula.reaches(present, 1);
            formula.and([any, !met[class.rule]])
        });
        let starved = starved.collect_vec();
        formula.clause(starved);
        Encoded::fault_set(faulty.failures, 0)
    }
}
