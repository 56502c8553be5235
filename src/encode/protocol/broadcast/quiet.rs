//! What the outcome of a final state satisfies.

use super::Origin;
use super::outcome::Outcome;
use crate::checker::textbook::SetVars;
use crate::logic::{Formula, Lit};
use crate::model::Pid;
use crate::protocol::Flaw;

impl Outcome<'_> {
    /// The indices that stand for one value each.
    pub fn single_values(&self) -> std::ops::Range<usize> {
        0..self.rest.unwrap_or(self.ready.len())
    }

    /// The correct processes that count for `v` in a blocking set once all their messages are in.
    pub fn supporters(&self, formula: &mut Formula, v: usize) -> SetVars {
        self.scope.each(|p| match self.stars_count() {
            true => formula.or([self.ready[v][p], self.any[p]]),
            false => formula.and([self.ready[v][p], !self.any[p]]),
        })
    }

    /// Under `is_final`: all messages of correct processes are in, and they alone enable no rule.
    ///
    /// Quorums are looked for by `rounds` of peeling. With `None`, only the lemma finds them.
    pub fn require_quiet(&self, formula: &mut Formula, is_final: Lit, rounds: Option<usize>) {
        let Outcome { scope, echo, ready, is_ready, has_delivered, .. } = self;
        let faulty = &self.adversary.faulty;
        for p in scope.owners.iter() {
            formula.clause([!is_final, !self.broadcast, faulty[p], echo[0][p]]);
        }
        for v in self.single_values() {
            let unstarred = scope.each(|p| formula.and([ready[v][p], !self.any[p]]));
            for (senders, done) in [(self.backers(formula, v), is_ready), (unstarred, has_delivered)] {
                let by_lemma = (!self.subject.plain)
                    .then(|| self.adversary.surely_with_quorum_in(formula, scope, &senders));
                let by_peeling = rounds.map(|rounds| scope.after_peeling(formula, &senders, rounds));
                for has_quorum in by_lemma.iter().chain(&by_peeling) {
                    for p in scope.owners.iter() {
                        formula.clause([!is_final, faulty[p], !has_quorum[p], done[p]]);
                    }
                }
            }
            let supporters = self.supporters(formula, v);
            let blocked = scope.blocked_by(formula, &supporters);
            scope.owners.iter().for_each(|p| self.require_reaction(formula, is_final, p, v, blocked[p]));
        }
    }

    /// Under `is_final`: if `p` is `blocked` for `v`, it has fired the rule which that enables.
    pub fn require_reaction(&self, formula: &mut Formula, is_final: Lit, p: Pid, v: usize, blocked: Lit) {
        if self.subject.flaw != Some(Flaw::NoAmplification) {
            formula.clause([!is_final, !blocked, self.adversary.faulty[p], self.is_ready[p]]);
        }
        if self.origin != Origin::Votes {
            formula.clause([!is_final, !blocked, !self.is_ready[p], self.ready[v][p], self.any[p]]);
        }
    }
}
