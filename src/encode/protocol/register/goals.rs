//! The register's properties, and its success, as conditions on the unrolling.

use super::{Read, Unrolling, step_of};
use crate::checker::textbook::SetVars;
use crate::encode::protocol::Goal;
use crate::logic::{Formula, Lit};
use crate::protocol::Guarantee;
use itertools::Itertools;

impl Unrolling<'_> {
    /// A literal that can hold exactly when some execution meets `goal`.
    pub fn meets(&self, formula: &mut Formula, goal: Goal) -> Lit {
        // Reads do not affect each other, so the one that fails might as well be the first.
        let suspects = self.reads.iter().take(if self.subject.plain { usize::MAX } else { 1 });
        let cases = match goal {
            Goal::Violate(Guarantee::Validity) => {
                suspects.map(|read| self.is_invalid(formula, read)).collect()
            }
            Goal::Violate(Guarantee::Termination) => {
                let mut stuck = suspects.map(|read| self.is_stuck(formula, read)).collect_vec();
                let correct = self.scope.each(|p| !self.adversary.faulty[p]);
                let no_quorum = self.lacks_quorum(formula, &self.writer, &correct);
                stuck.extend(self.writes.iter().map(|w| formula.and([w.invoked, !w.completed, no_quorum])));
                stuck
            }
            Goal::Violate(_) => Vec::new(),
            Goal::Succeed | Goal::Deliver if self.writes.is_empty() || self.reads.is_empty() => Vec::new(),
            Goal::Succeed | Goal::Deliver => {
                let done = self.writes.iter().map(|write| write.completed);
                vec![formula.and(done.chain(self.reads.iter().map(|read| read.ends.ever())))]
            }
        };
        formula.or(cases)
    }

    fn is_invalid(&self, formula: &mut Formula, read: &Read) -> Lit {
        let mut in_quorum = |set: &SetVars| self.same(formula, &read.quorum.members, set);
        let mut faults = vec![in_quorum(&read.forged)];
        let seen = read.fresh.iter().map(in_quorum).collect_vec();
        for (k, write) in self.writes.iter().enumerate() {
            faults.push(formula.and([write.completed, !read.begins.by(step_of(k)), !seen[k]]));
        }
        let is_wrong = formula.or(faults);
        formula.and([read.ends.ever(), is_wrong])
    }

    /// Every correct replica has answered, and the answers that the reader accepts hold no quorum.
    fn is_stuck(&self, formula: &mut Formula, read: &Read) -> Lit {
        let faulty = &self.adversary.faulty;
        let silent = self.scope.each(|p| formula.and([!faulty[p], !read.answers[&p].ever()]));
        let accepted = self.scope.each(|p| formula.and([!faulty[p], self.is_accepted(read, p)]));
        let parts = [
            read.begins.ever(),
            !read.ends.ever(),
            !formula.or(silent),
            self.lacks_quorum(formula, &read.reader, &accepted),
        ];
        formula.and(parts)
    }

    fn lacks_quorum(&self, formula: &mut Formula, client: &[Lit], senders: &[Lit]) -> Lit {
        let has_quorum = self.scope.after_peeling(formula, senders, self.scope.rounds_to_peel());
        let lacks = !self.same(formula, client, &has_quorum);
        if self.subject.plain {
            return lacks;
        }
        let surely = self.adversary.surely_with_quorum_in(formula, &self.scope, senders);
        let obvious = self.same(formula, client, &surely);
        formula.and([lacks, !obvious])
    }
}
