//! The adversary's first move: an admissible fault set that the candidate tolerates.

use super::Subject;
use super::slices::Slices;
use crate::checker::textbook::{SetVars, Textbook};
use crate::logic::{Count, Formula, Lit};

pub(crate) struct Adversary {
    pub faulty: SetVars,
    /// The number of faulty processes or groups.
    pub cost: Count,
    /// Correct processes, among them the correct members, that each have a slice in this set.
    pub(super) surviving: SetVars,
}

impl Adversary {
    pub(super) fn new(formula: &mut Formula, subject: &Subject, scope: &Slices) -> Adversary {
        let mut book = Textbook { config: subject.config, formula };
        let (faulty, cost) = book.admissible(subject.faults);
        book.some_correct(subject.league, &faulty);
        let surviving = book.tolerated(subject.league, &faulty);
        if !subject.plain {
            // The lemmas hold of any such set, and say the most of a small one.
            let members = scope.each(|p| if subject.league.contains(p) { !faulty[p] } else { Lit::FALSE });
            let has_slice = scope.within(formula, &members);
            let starved = scope.each(|p| formula.and([members[p], !has_slice[p]]));
            let needs_outsiders = formula.or(starved);
            for p in (!subject.league).iter() {
                formula.implies(
                    surviving[p],
                    if scope.owners.contains(p) { needs_outsiders } else { Lit::FALSE },
                );
            }
        }
        Adversary { faulty, cost, surviving }
    }

    /// Some of the processes that have a quorum in `set`: the surviving ones, if it holds them all.
    pub(super) fn surely_with_quorum_in(
        &self,
        formula: &mut Formula,
        scope: &Slices,
        set: &[Lit],
    ) -> SetVars {
        let missing = scope.each(|p| formula.and([self.surviving[p], !set[p]]));
        let holds_all = !formula.or(missing);
        scope.each(|p| formula.and([self.surviving[p], holds_all]))
    }
}
