//! The exact model: when each process fires each rule, and on whose messages.
//!
//! SEND arrives in step 1. In each later step every process may deliver, and then send a READY or an
//! ANY, on messages of earlier steps. A message arrives just before the first rule that uses it.

use super::outcome::Outcome;
use crate::encode::protocol::clock::Clock;
use crate::encode::protocol::slices::Slices;
use crate::encode::protocol::{Adversary, Goal, Subject};
use crate::logic::{Formula, Lit};
use crate::model::Pid;
use crate::solver::Budget;
use crate::{Result, Stop};
use std::collections::BTreeMap;

/// The indices of the two rules that a blocking set fires.
pub(super) const AMPLIFY: usize = 0;
pub(super) const ANY: usize = 1;

pub(super) struct Clocks {
    /// When it sends READY, by either rule, and when it sends ANY.
    pub sends: [Clock; 2],
    pub delivers: Clock,
}

/// What one receiver gets from one sender, and what it makes of that.
pub(super) struct Link {
    pub from: Pid,
    /// The value of the first READY. A faulty sender chooses it for each receiver.
    pub says: [Lit; 2],
    /// Whether an ANY follows.
    pub stars: Lit,
    /// For each of the two blocking rules, whether the sender is in the set that fires it.
    pub blocks: [Lit; 2],
    /// And whether it is there by its ANY.
    pub blocks_by_star: [Lit; 2],
    /// Whether it is in the quorum that makes the receiver deliver.
    pub in_quorum: Lit,
}

pub(crate) struct Unrolling<'a> {
    pub(super) outcome: Outcome<'a>,
    pub(super) clocks: BTreeMap<Pid, Clocks>,
    pub(super) links: BTreeMap<Pid, Vec<Link>>,
}

impl<'a> Unrolling<'a> {
    /// The executions of at most `depth` steps.
    pub fn new(
        formula: &mut Formula,
        subject: &'a Subject<'a>,
        sender: Pid,
        depth: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let outcome = Outcome::new(formula, subject, sender);
        let scope = outcome.scope.owners.clone();
        let mut unrolling = Unrolling { outcome, clocks: BTreeMap::new(), links: BTreeMap::new() };
        let has_room =
            |formula: &Formula| if formula.is_too_large() { Err(Stop::TooLarge) } else { budget.check() };
        for p in scope.iter() {
            has_room(formula)?;
            unrolling.clocks.insert(p, unrolling.clocks_of(formula, p, depth));
        }
        for p in scope.iter() {
            has_room(formula)?;
            unrolling.links.insert(p, unrolling.links_to(formula, p));
        }
        Ok(unrolling)
    }

    pub fn adversary(&self) -> &Adversary {
        &self.outcome.adversary
    }

    fn clocks_of(&self, formula: &mut Formula, p: Pid, depth: usize) -> Clocks {
        let Outcome { ready, any, delivered, .. } = &self.outcome;
        let events =
            [formula.or([ready[0][p], ready[1][p]]), any[p], formula.or([delivered[0][p], delivered[1][p]])];
        let [sends_ready, sends_any, delivers] = events.map(|happens| {
            let clock = Clock::new(formula, 2, depth);
            formula.implies(happens, clock.ever());
            formula.implies(clock.ever(), happens);
            clock
        });
        sends_any.after(formula, &sends_ready, &[]);
        Clocks { sends: [sends_ready, sends_any], delivers }
    }

    /// Requires that each rule which `p` fires is enabled at that time.
    fn links_to(&self, formula: &mut Formula, p: Pid) -> Vec<Link> {
        let Outcome { subject, amplified, any, delivered, .. } = &self.outcome;
        let config = subject.config;
        let own = Slices::of(config, config.set([p]));
        let trusted = own.trusted();
        let cone = Slices::of(config, subject.cone(&own.owners));
        let quorum = cone.quorum(formula, &self.adversary().faulty);
        delivered.iter().for_each(|delivered| formula.implies(delivered[p], quorum.roots[p]));

        let clocks = &self.clocks[&p];
        let delivers_first = clocks.sends.each_ref().map(|sends| {
            let first = formula.fresh();
            sends.not_before(formula, &clocks.delivers, &[first]);
            first
        });
        let link = |j: Pid| self.link(formula, j, p, trusted.contains(j), quorum.members[j], delivers_first);
        let links: Vec<Link> = cone.owners.iter().map(link).collect();
        for (rule, fires) in [(AMPLIFY, amplified[p]), (ANY, any[p])] {
            let blocked = own.blocked_by(formula, &self.spread(&links, |link| link.blocks[rule]))[p];
            formula.implies(fires, blocked);
        }
        links
    }

    fn link(
        &self,
        formula: &mut Formula,
        from: Pid,
        to: Pid,
        is_trusted: bool,
        in_quorum: Lit,
        delivers_first: [Lit; 2],
    ) -> Link {
        let Outcome { ready, any, delivered, .. } = &self.outcome;
        let correct = !self.adversary().faulty[from];
        let (sender, receiver) = (&self.clocks[&from], &self.clocks[&to]);
        let may_star = is_trusted && self.outcome.stars_count();
        let mut fresh_if = |possible: bool| if possible { formula.fresh() } else { Lit::FALSE };
        let link = Link {
            from,
            says: [true; 2].map(&mut fresh_if),
            stars: fresh_if(may_star),
            blocks: [is_trusted; 2].map(&mut fresh_if),
            blocks_by_star: [may_star; 2].map(&mut fresh_if),
            in_quorum,
        };
        formula.clause([!link.says[0], !link.says[1]]);
        let honest = [(link.says[0], ready[0][from]), (link.says[1], ready[1][from])];
        for (heard, sent) in honest.into_iter().chain(may_star.then_some((link.stars, any[from]))) {
            formula.clause([!correct, !heard, sent]);
            formula.clause([!correct, heard, !sent]);
        }

        (0..2).for_each(|v| formula.clause([!in_quorum, !delivered[v][to], link.says[v]]));
        receiver.delivers.after(formula, &sender.sends[AMPLIFY], &[in_quorum, correct]);
        for rule in [AMPLIFY, ANY].into_iter().filter(|_| is_trusted) {
            let (blocks, by_star) = (link.blocks[rule], link.blocks_by_star[rule]);
            for (v, ready) in ready.iter().enumerate() {
                let blocked_for = if rule == ANY { 1 - v } else { v };
                formula.clause([!blocks, !ready[to], link.says[blocked_for], by_star]);
            }
            formula.implies(by_star, link.stars);
            receiver.sends[rule].after(formula, &sender.sends[AMPLIFY], &[blocks, correct]);
            receiver.sends[rule].after(formula, &sender.sends[ANY], &[by_star, correct]);
            // An ANY replaces the READY that a delivery needs.
            formula.clause([!by_star, !in_quorum, delivers_first[rule]]);
        }
        link
    }

    /// One literal for each process, which is false for those that have no link.
    fn spread(&self, links: &[Link], mut lit: impl FnMut(&Link) -> Lit) -> Vec<Lit> {
        let mut set = vec![Lit::FALSE; self.outcome.subject.config.len()];
        links.iter().for_each(|link| set[link.from] = lit(link));
        set
    }

    /// A literal that holds only if the execution meets `goal`.
    ///
    /// With `rounds` at `usize::MAX` the converse is true too. Fewer may miss some final states.
    pub fn meets(&self, formula: &mut Formula, goal: Goal, rounds: usize) -> Lit {
        self.outcome.meets(formula, goal, |formula| self.is_final(formula, rounds))
    }

    /// A literal that holds only if no rule is enabled once all messages are in.
    pub(super) fn is_final(&self, formula: &mut Formula, rounds: usize) -> Lit {
        let Outcome { subject, scope, .. } = &self.outcome;
        let is_final = formula.fresh();
        self.outcome.require_quiet(formula, is_final, Some(rounds.min(scope.rounds_to_peel())));
        // Where a star counts, a faulty process cannot take back a READY.
        for (&p, links) in self.links.iter().filter(|_| self.outcome.stars_count()) {
            let own = Slices::of(subject.config, subject.config.set([p]));
            let trusted = own.trusted();
            for v in 0..2 {
                let counted = self.spread(links, |link| {
                    if trusted.contains(link.from) {
                        formula.or([link.says[v], link.stars])
                    } else {
                        Lit::FALSE
                    }
                });
                let blocked = own.blocked_by(formula, &counted)[p];
                self.outcome.require_reaction(formula, is_final, p, v, blocked);
            }
        }
        is_final
    }
}
