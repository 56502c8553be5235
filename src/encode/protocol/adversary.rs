//! The adversary's first move: an admissible fault set that the candidate tolerates.

use super::slices::Slices;
use super::{Proved, Subject};
use crate::checker::textbook::{SetVars, Textbook};
use crate::logic::{Count, Formula, Lit};
use crate::model::{Faults, ProcessSet};

pub(crate) struct Adversary {
    pub faulty: SetVars,
    /// The number of faulty processes or groups.
    pub cost: Count,
    /// Correct processes, among them the correct members, that each have a slice in this set.
    pub(super) surviving: SetVars,
}

impl Adversary {
    pub(super) fn new(formula: &mut Formula, subject: &Subject, scope: &Slices) -> Adversary {
        if let Some(faulty) = subject.faults.exact.as_ref().filter(|_| !subject.plain) {
            return Adversary::given(formula, subject, scope, faulty);
        }
        if subject.sketch {
            return Adversary::sketched(formula, subject, scope);
        }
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
            formula.clause([!Lit::from(subject.proved.available), !needs_outsiders]);
            for p in (!subject.league).iter() {
                formula.implies(
                    surviving[p],
                    if scope.owners.contains(p) { needs_outsiders } else { Lit::FALSE },
                );
            }
        }
        Adversary { faulty, cost, surviving }
    }

    /// With no choice of fault set, everything is a constant.
    fn given(formula: &mut Formula, subject: &Subject, scope: &Slices, faulty: &ProcessSet) -> Adversary {
        let Subject { config, league, .. } = *subject;
        let members = league - faulty;
        formula.require((!members.is_empty() && config.tolerates(league, faulty)).into());
        let is_closed = config.is_inclusive_up_to(&members, &config.nobody());
        let surviving = if is_closed { members } else { config.survivors(faulty) };
        Adversary {
            faulty: (0..config.len()).map(|p| faulty.contains(p).into()).collect(),
            cost: formula.sum(&[]),
            surviving: scope.each(|p| surviving.contains(p).into()),
        }
    }

    /// Any fault set, and any closed set that holds the correct members.
    fn sketched(formula: &mut Formula, subject: &Subject, scope: &Slices) -> Adversary {
        let faulty: SetVars = (0..subject.config.len()).map(|_| formula.fresh()).collect();
        Textbook { config: subject.config, formula }.some_correct(subject.league, &faulty);
        let surviving = scope.each(|p| {
            let is_in = if subject.league.contains(p) || subject.proved.available {
                subject.league.contains(p).into()
            } else {
                formula.fresh()
            };
            formula.and([is_in, !faulty[p]])
        });
        let has_slice = scope.within(formula, &surviving);
        scope.owners.iter().for_each(|p| formula.implies(surviving[p], has_slice[p]));
        Adversary { faulty, cost: formula.sum(&[]), surviving }
    }

    /// The assumptions under which exactly `faulty` fails.
    pub fn exactly(&self, faulty: &ProcessSet) -> Vec<Lit> {
        self.faulty.iter().enumerate().map(|(p, &lit)| if faulty.contains(p) { lit } else { !lit }).collect()
    }

    /// A lemma, where consistency is proved: if both sets of a pair are quorums of correct members,
    /// they share a correct process. See `encodings/league-facts.md`.
    pub(super) fn require_meetings<'s>(
        &self,
        formula: &mut Formula,
        subject: &Subject,
        scope: &Slices,
        pairs: impl IntoIterator<Item = [&'s SetVars; 2]>,
    ) {
        let Proved { consistent: true, available } = subject.proved else { return };
        // A league that is one for every fault set also is when all outsiders fail.
        let outright = available && matches!(subject.faults, Faults { by: None, max: None, exact: None, .. });
        let excused =
            scope.each(|p| if outright && !subject.league.contains(p) { Lit::TRUE } else { self.faulty[p] });
        for [first, second] in pairs {
            let are_quorums = [first, second].map(|set| {
                let has_slice = scope.within(formula, set);
                let stranded = scope.each(|p| formula.and([set[p], !excused[p], !has_slice[p]]));
                let roots = scope
                    .each(|p| formula.and([subject.league.contains(p).into(), !excused[p], has_slice[p]]));
                [!formula.or(stranded), formula.or(roots)]
            });
            let shared = scope.each(|p| formula.and([first[p], second[p], !excused[p]]));
            formula.clause(are_quorums.into_iter().flatten().map(|lit| !lit).chain(shared));
        }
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
