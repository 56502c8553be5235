//! Small quorums, and members of minimal ones. See `encodings/quorum-size.md`.

use super::Rounds;
use super::counting::Evaluation;
use super::prices::{Feat, Prices};
use super::quotient::{Failing, Quotient};
use crate::encode::{Encoded, Encoder};
use crate::logic::{Assignment, Count, Formula, Lit};
use crate::model::{Pid, ProcessSet};
use itertools::Itertools;

impl Quotient {
    /// Requires that the set with `present[c]` members of class c is a quorum.
    fn quorum(&self, formula: &mut Formula, present: &[Count]) -> Evaluation {
        let evaluation = self.evaluate(formula, present);
        let any = present.iter().map(|&present| formula.reaches(present, 1)).collect_vec();
        for (class, &any) in self.classes.iter().zip(&any) {
            formula.implies(any, evaluation.met[class.rule]);
        }
        formula.clause(any);
        evaluation
    }
}

impl Encoder<'_> {
    /// An admissible set that holds a quorum within `scope`. The set takes the role of the faults.
    pub fn holding_a_quorum(self, formula: &mut Formula, scope: &ProcessSet) -> Encoded<ProcessSet> {
        let quotient = Quotient::new(self, scope, &[]);
        let chosen = quotient.admissible(formula, self.faults, |formula, class| {
            let alone = quotient.nodes[class.rule].threshold == 0;
            quotient.some_of(formula, class, |thresholds| {
                thresholds.iter().copied().chain(alone.then_some(1)).collect()
            })
        });
        let present = quotient.classes.iter().zip(&chosen.failed).map(|(class, &chosen)| {
            let joins = if class.failing == Failing::Each { Lit::TRUE } else { formula.variable() };
            formula.only_if(joins, chosen)
        });
        let present = present.collect_vec();
        let evaluation = quotient.quorum(formula, &present);

        let prices = Prices::new(&quotient, Feat::Meet);
        quotient.meeting_lemmas(formula, &prices, &evaluation, chosen.failures.cost);
        let floor =
            quotient.rules_in(scope).into_iter().map(|rule| prices.of_node[rule]).min().unwrap_or(0).max(1);
        let paid = formula.reaches(chosen.failures.cost, floor);
        formula.require(paid);
        Encoded::fault_set(chosen.failures, floor)
    }

    /// The classes of processes that can change places in every quorum within `scope`.
    pub fn twins(self, scope: &ProcessSet) -> Vec<Vec<Pid>> {
        Quotient::new(self, scope, &[]).classes.into_iter().map(|class| class.members).collect()
    }

    /// A quorum within `scope` with a member that every quorum within it needs.
    pub fn critical(self, formula: &mut Formula, scope: &ProcessSet) -> Critical {
        let quotient = Quotient::new(self, scope, &[]);
        let (mut others, mut picked, mut present) = (Vec::new(), Vec::new(), Vec::new());
        for class in &quotient.classes {
            let (rest, pick) = (formula.number(class.size()), formula.fresh());
            let room = formula.at_most(rest, class.size() - 1);
            formula.implies(pick, room);
            let one = formula.unary(vec![pick]);
            let with_pick = formula.sum(&[rest, one]);
            present.push(formula.capped(with_pick, class.size()));
            others.push(rest);
            picked.push(pick);
        }
        quotient.quorum(formula, &present);
        let several = formula.at_least(2, picked.iter().copied());
        formula.require(!several);
        formula.clause(picked.iter().copied());
        let mut rounds = Rounds::new(quotient, others, scope);
        rounds.deepen(formula);
        Critical { rounds, picked, present }
    }
}

/// The variables of [`Encoder::critical`].
pub(crate) struct Critical {
    /// These empty the quorum once the picked member has left it.
    pub rounds: Rounds,
    picked: Vec<Lit>,
    present: Vec<Count>,
}

impl Critical {
    /// Requires that the picked member is outside `known`, which must not split a class.
    pub fn avoid(&self, formula: &mut Formula, known: &ProcessSet) {
        let classes = self.rounds.quotient.classes.iter().zip(&self.picked);
        classes.filter(|(class, _)| class.is_in(known)).for_each(|(_, &pick)| formula.require(!pick));
    }

    /// The members of the quorum, and the picked one.
    pub fn decode(&self, formula: &Formula, assignment: &Assignment) -> (Vec<Pid>, Option<Pid>) {
        let classes = &self.rounds.quotient.classes;
        let members = classes
            .iter()
            .zip(&self.present)
            .flat_map(|(class, &n)| class.members.iter().take(formula.value(n, assignment)));
        let pick = self.picked.iter().position(|&pick| assignment.holds(pick));
        (members.copied().collect(), pick.map(|c| classes[c].members[0]))
    }
}
