//! What each process has sent and delivered when a run ends. The properties speak of this alone.

use crate::checker::textbook::SetVars;
use crate::encode::protocol::slices::{Quorum, Slices};
use crate::encode::protocol::{Adversary, Goal, Subject};
use crate::logic::{Formula, Lit};
use crate::model::Pid;
use crate::protocol::{Flaw, Guarantee, OUTSIDE, Variant};

/// Pairs are indexed by value. Only correct processes in the scope are in any of these sets.
pub(super) struct Outcome<'a> {
    pub subject: &'a Subject<'a>,
    pub scope: Slices<'a>,
    pub adversary: Adversary,
    pub sender: Pid,
    pub sender_is_faulty: Lit,
    /// A correct sender has broadcast the first value.
    pub broadcast: Lit,
    pub echo: [SetVars; 2],
    /// The union of the quorums that make anybody ready.
    pub echo_quorum: [Quorum; 2],
    pub ready: [SetVars; 2],
    /// Those whose READY is due to a blocking set, not to a quorum of ECHOs.
    pub amplified: SetVars,
    pub any: SetVars,
    pub delivered: [SetVars; 2],
}

impl<'a> Outcome<'a> {
    pub fn new(formula: &mut Formula, subject: &'a Subject<'a>, sender: Pid) -> Self {
        let scope = Slices::of(subject.config, subject.scope());
        let adversary = Adversary::new(formula, subject, &scope);
        let faulty = &adversary.faulty;
        let sender_is_faulty = if sender == OUTSIDE { formula.fresh() } else { faulty[sender] };
        let broadcast = formula.fresh();
        formula.implies(broadcast, !sender_is_faulty);

        let [echo, ready, delivered] = [(); 3].map(|()| {
            let sets = [(); 2].map(|()| scope.each(|_| formula.fresh()));
            for p in scope.owners.iter() {
                formula.clause([!sets[0][p], !sets[1][p]]);
                sets.iter().for_each(|set| formula.implies(set[p], !faulty[p]));
            }
            sets
        });
        let amplifies = subject.flaw != Some(Flaw::NoAmplification);
        let amplified = scope.each(|_| if amplifies { formula.fresh() } else { Lit::FALSE });
        let any = scope.each(|_| formula.fresh());
        let echo_quorum = [(); 2].map(|()| scope.quorum(formula, faulty));
        for p in scope.owners.iter() {
            formula.clause([!echo[0][p], sender_is_faulty, broadcast]);
            formula.clause([!echo[1][p], sender_is_faulty]);
            for v in 0..2 {
                formula.clause([!echo_quorum[v].members[p], faulty[p], echo[v][p]]);
                formula.clause([!ready[v][p], amplified[p], echo_quorum[v].roots[p]]);
            }
            formula.clause([!amplified[p], ready[0][p], ready[1][p]]);
            formula.clause([!any[p], ready[0][p], ready[1][p]]);
        }
        let outcome = Outcome {
            subject,
            scope,
            adversary,
            sender,
            sender_is_faulty,
            broadcast,
            echo,
            echo_quorum,
            ready,
            amplified,
            any,
            delivered,
        };
        if !subject.plain {
            outcome.first_supporter(formula);
        }
        outcome
    }

    pub fn stars_count(&self) -> bool {
        self.subject.variant == Variant::Corrected
    }

    /// A lemma: the first surviving process to send READY(v) or ANY was not blocked for v, since it
    /// has a slice among the surviving ones. So it had a quorum of ECHO(v).
    fn first_supporter(&self, formula: &mut Formula) {
        let surviving = &self.adversary.surviving;
        for ready in &self.ready {
            let starters = self.scope.each(|p| formula.and([surviving[p], ready[p], !self.amplified[p]]));
            let started = formula.or(starters);
            for p in self.scope.owners.iter() {
                formula.clause([!surviving[p], !ready[p], started]);
                formula.clause([!surviving[p], !self.any[p], started]);
            }
        }
    }

    /// A literal that holds when the outcome meets `goal`. `is_final` is asked only for liveness.
    pub fn meets(
        &self,
        formula: &mut Formula,
        goal: Goal,
        is_final: impl FnOnce(&mut Formula) -> Lit,
    ) -> Lit {
        let members = || self.subject.league.iter();
        let [v, w] = self.delivered.each_ref().map(|set| formula.or(members().map(|p| set[p])));
        let idle = |p: Pid| [!self.adversary.faulty[p], !self.delivered[0][p], !self.delivered[1][p]];
        let idle: Vec<Lit> = members().map(|p| formula.and(idle(p))).collect();
        let nothing = formula.or(idle);
        let parts = match goal {
            Goal::Succeed => vec![self.broadcast, v],
            Goal::Deliver => vec![formula.or([v, w])],
            Goal::Violate(Guarantee::Validity) => {
                vec![self.broadcast, formula.or([w, nothing]), is_final(formula)]
            }
            Goal::Violate(Guarantee::Integrity) => {
                let unprompted = formula.and([v, !self.broadcast]);
                vec![!self.sender_is_faulty, formula.or([w, unprompted])]
            }
            Goal::Violate(Guarantee::Consistency) => vec![v, w],
            Goal::Violate(Guarantee::Totality) => vec![formula.or([v, w]), nothing, is_final(formula)],
            Goal::Violate(Guarantee::Termination) => vec![Lit::FALSE],
        };
        formula.and(parts)
    }

    /// The correct processes that count for `v` in a blocking set once all their messages are in.
    pub fn supporters(&self, formula: &mut Formula, v: usize) -> SetVars {
        self.scope.each(|p| match self.subject.variant {
            Variant::Corrected => formula.or([self.ready[v][p], self.any[p]]),
            Variant::Printed => formula.and([self.ready[v][p], !self.any[p]]),
        })
    }

    /// Under `is_final`: all messages of correct processes are in, and they alone enable no rule.
    ///
    /// Quorums are looked for by `rounds` of peeling. With `None`, only the lemma finds them.
    pub fn require_quiet(&self, formula: &mut Formula, is_final: Lit, rounds: Option<usize>) {
        let Outcome { scope, echo, ready, delivered, .. } = self;
        let faulty = &self.adversary.faulty;
        for p in scope.owners.iter() {
            formula.clause([!is_final, !self.broadcast, faulty[p], echo[0][p]]);
        }
        for v in 0..2 {
            let unstarred = scope.each(|p| formula.and([ready[v][p], !self.any[p]]));
            for (senders, done) in [(&echo[v], ready), (&unstarred, delivered)] {
                let by_lemma = (!self.subject.plain)
                    .then(|| self.adversary.surely_with_quorum_in(formula, scope, senders));
                let by_peeling = rounds.map(|rounds| scope.after_peeling(formula, senders, rounds));
                for has_quorum in by_lemma.iter().chain(&by_peeling) {
                    for p in scope.owners.iter() {
                        formula.clause([!is_final, faulty[p], !has_quorum[p], done[0][p], done[1][p]]);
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
            formula.clause([
                !is_final,
                !blocked,
                self.adversary.faulty[p],
                self.ready[0][p],
                self.ready[1][p],
            ]);
        }
        formula.clause([!is_final, !blocked, !self.ready[1 - v][p], self.any[p]]);
    }
}
