//! What each process has sent and delivered when a run ends. The properties speak of this alone.

use super::Origin;
use crate::checker::textbook::SetVars;
use crate::encode::protocol::slices::{Quorum, Slices};
use crate::encode::protocol::{Adversary, Goal, Subject};
use crate::logic::{Formula, Lit};
use crate::model::Pid;
use crate::protocol::{Flaw, Guarantee, OUTSIDE, Variant};
use itertools::Itertools;

/// Lists of sets are indexed by value. Only correct processes in the scope are in any of these sets.
pub(super) struct Outcome<'a> {
    pub subject: Subject<'a>,
    pub scope: Slices<'a>,
    pub adversary: Adversary,
    pub origin: Origin,
    /// How many values messages carry. The lists have at least two, as an ANY needs no message for its value.
    pub values: usize,
    /// The index that stands for all further values at once, if one does.
    pub rest: Option<usize>,
    pub sender_is_faulty: Lit,
    /// A correct sender has broadcast the first value.
    pub broadcast: Lit,
    pub echo: Vec<SetVars>,
    /// The union of the quorums that make anybody ready.
    pub echo_quorum: Vec<Quorum>,
    pub ready: Vec<SetVars>,
    pub is_ready: SetVars,
    /// Those whose READY is due to a blocking set, not to a quorum of ECHOs.
    pub amplified: SetVars,
    /// Those who send ANY because they are blocked for the value.
    pub any_for: Vec<SetVars>,
    pub any: SetVars,
    pub delivered: Vec<SetVars>,
    pub has_delivered: SetVars,
    /// The quorums with which values got into the surviving set. It is empty with no lemmas.
    pub starts: Vec<Start>,
}

/// How a value gets into the surviving set without a blocking set.
pub(super) struct Start {
    pub happens: Lit,
    pub quorum: SetVars,
}

pub(super) fn at_most_one(formula: &mut Formula, lits: &[Lit]) {
    if lits.len() <= 6 {
        lits.iter().array_combinations().for_each(|[&a, &b]| formula.clause([!a, !b]));
    } else {
        let several = formula.at_least(2, lits.iter().copied());
        formula.require(!several);
    }
}

impl<'a> Outcome<'a> {
    /// With `open_ended`, the last of the `values` stands for any number of them.
    pub fn new(
        formula: &mut Formula,
        subject: Subject<'a>,
        origin: Origin,
        values: usize,
        open_ended: bool,
    ) -> Self {
        let scope = Slices::in_scope(&subject);
        let adversary = Adversary::new(formula, &subject, &scope);
        let faulty = &adversary.faulty;
        let sender_is_faulty =
            if origin.sender() == OUTSIDE { formula.fresh() } else { faulty[origin.sender()] };
        let broadcast = formula.fresh();
        formula.implies(broadcast, !sender_is_faulty);

        let indices = 0..values.max(2);
        // Each correct process picks at most one of the first `choices` values.
        let mut pick = |choices: usize| {
            let mut fresh = |v, p: Pid| {
                if v < choices && faulty[p] != Lit::TRUE { formula.fresh() } else { Lit::FALSE }
            };
            let sets = indices.clone().map(|v| scope.each(|p| fresh(v, p))).collect_vec();
            let picked = scope.each(|p| {
                let own = sets.iter().map(|set| set[p]).collect_vec();
                at_most_one(formula, &own);
                let picked = formula.or(own);
                formula.implies(picked, !faulty[p]);
                picked
            });
            (sets, picked)
        };
        let [(echo, _), (ready, is_ready), (delivered, has_delivered)] = [values; 3].map(&mut pick);
        let (any_for, any) = pick(if origin == Origin::Votes { 0 } else { indices.len() });
        let amplifies = subject.flaw != Some(Flaw::NoAmplification);
        let amplified = scope.each(|_| if amplifies { formula.fresh() } else { Lit::FALSE });
        let echo_quorum = indices.map(|_| scope.quorum(formula, faulty)).collect();
        let mut outcome = Outcome {
            subject,
            scope,
            adversary,
            origin,
            values,
            rest: open_ended.then(|| values - 1),
            sender_is_faulty,
            broadcast,
            echo,
            echo_quorum,
            ready,
            is_ready,
            amplified,
            any_for,
            any,
            delivered,
            has_delivered,
            starts: Vec::new(),
        };
        outcome.require_causes(formula);
        if !subject.plain {
            outcome.starts = (0..values).map(|v| outcome.start(formula, v)).collect();
            outcome.first_supporter(formula);
        }
        outcome
    }

    /// What each message needs, apart from blocking sets and the order of events.
    fn require_causes(&self, formula: &mut Formula) {
        let Outcome { echo, echo_quorum, ready, is_ready, amplified, .. } = self;
        for v in 0..ready.len() {
            let backers = self.backers(formula, v);
            let is_broadcast = if v == 0 { self.broadcast } else { Lit::FALSE };
            for p in self.scope.owners.iter() {
                formula.clause([!echo[v][p], self.sender_is_faulty, is_broadcast]);
                formula.clause([!echo_quorum[v].members[p], self.adversary.faulty[p], backers[p]]);
                formula.clause([!ready[v][p], amplified[p], echo_quorum[v].roots[p]]);
                formula.clause([!self.any_for[v][p], !ready[v][p], (self.rest == Some(v)).into()]);
            }
        }
        for p in self.scope.owners.iter() {
            formula.implies(amplified[p], is_ready[p]);
            formula.implies(self.any[p], is_ready[p]);
        }
    }

    /// The correct processes that count in a quorum that makes a process ready for `v`.
    pub fn backers(&self, formula: &mut Formula, v: usize) -> SetVars {
        match self.origin {
            Origin::Sender(_) => self.echo[v].clone(),
            Origin::Votes => self.scope.each(|p| formula.or([self.echo[v][p], self.ready[v][p]])),
        }
    }

    pub fn stars_count(&self) -> bool {
        self.origin.stars_count(&self.subject)
    }

    /// Whether an ANY counts for no value, so that it takes back a READY.
    pub fn any_retracts(&self) -> bool {
        self.origin != Origin::Votes && self.subject.variant == Variant::Printed
    }

    fn start(&self, formula: &mut Formula, v: usize) -> Start {
        let Adversary { faulty, surviving, .. } = &self.adversary;
        // The first of them to accept finds no ACCEPT from the others, only VOTEs.
        let first = (self.origin == Origin::Votes).then(|| {
            let quorum = self.scope.quorum(formula, faulty);
            for p in self.scope.owners.iter() {
                for excuse in [self.ready[v][p], !surviving[p]] {
                    formula.clause([!quorum.members[p], faulty[p], self.echo[v][p], excuse]);
                }
            }
            quorum
        });
        let Quorum { members, roots } = first.as_ref().unwrap_or(&self.echo_quorum[v]);
        let starters =
            self.scope.each(|p| formula.and([surviving[p], self.ready[v][p], !self.amplified[p], roots[p]]));
        Start { happens: formula.or(starters), quorum: members.clone() }
    }

    /// A lemma: a blocking set of a surviving process holds another. So until two values have started
    /// among them, they are ready only for one that has, and send no ANY.
    fn first_supporter(&self, formula: &mut Formula) {
        let surviving = &self.adversary.surviving;
        let several = formula.at_least(2, self.starts.iter().map(|start| start.happens));
        let by_stars = if self.stars_count() { several } else { Lit::FALSE };
        for p in self.scope.owners.iter() {
            for (ready, start) in self.ready.iter().zip(&self.starts) {
                formula.clause([!surviving[p], !ready[p], start.happens, by_stars]);
            }
            formula.clause([!surviving[p], !self.any[p], several]);
        }
    }

    /// For each value, whether a correct member has delivered it.
    pub fn deliveries(&self, formula: &mut Formula) -> Vec<Lit> {
        self.delivered.iter().map(|set| formula.or(self.subject.league.iter().map(|p| set[p]))).collect()
    }

    /// A literal that holds when the outcome meets `goal`. `is_final` is asked only for liveness.
    pub fn meets(
        &self,
        formula: &mut Formula,
        goal: Goal,
        is_final: impl FnOnce(&mut Formula) -> Lit,
    ) -> Lit {
        let deliveries = self.deliveries(formula);
        let (v, another) = (deliveries[0], formula.or(deliveries[1..].iter().copied()));
        let idle = |p: Pid| formula.and([!self.adversary.faulty[p], !self.has_delivered[p]]);
        let idle = self.subject.league.iter().map(idle).collect_vec();
        let nothing = formula.or(idle);
        let parts = match goal {
            Goal::Succeed => vec![self.broadcast, v],
            Goal::Deliver => vec![formula.or([v, another])],
            Goal::Violate(Guarantee::Validity) => {
                vec![self.broadcast, formula.or([another, nothing]), is_final(formula)]
            }
            Goal::Violate(Guarantee::Integrity) => {
                let unprompted = formula.and([v, !self.broadcast]);
                vec![!self.sender_is_faulty, formula.or([another, unprompted])]
            }
            Goal::Violate(Guarantee::Consistency | Guarantee::Agreement) => {
                let several = formula.at_least(2, deliveries.iter().copied());
                vec![formula.or([several, self.rest.map_or(Lit::FALSE, |rest| deliveries[rest])])]
            }
            Goal::Violate(Guarantee::Totality) => vec![formula.or([v, another]), nothing, is_final(formula)],
            Goal::Violate(Guarantee::Termination) => vec![Lit::FALSE],
        };
        formula.and(parts)
    }
}
