//! The exact model: when each process fires each rule, and on whose messages.
//!
//! SEND arrives in step 1. In each later step every process may deliver, and then send a READY or an
//! ANY, on messages of earlier steps. A message arrives just before the first rule that uses it.

use super::outcome::{Outcome, at_most_one};
use super::{Origin, Size};
use crate::encode::protocol::clock::Clock;
use crate::encode::protocol::slices::Slices;
use crate::encode::protocol::{Adversary, Goal, Subject};
use crate::logic::{Formula, Lit};
use crate::model::{Pid, ProcessSet};
use crate::solver::Budget;
use crate::{Result, Stop};
use itertools::Itertools;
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
    pub says: Vec<Lit>,
    /// Whether an ANY follows.
    pub stars: Lit,
    /// For each of the two blocking rules, whether the sender is in the set that fires it.
    pub blocks: [Lit; 2],
    /// And whether it is there by its ANY.
    pub blocks_by_star: [Lit; 2],
    /// Whether it is in the quorum that makes the receiver deliver.
    pub in_quorum: Lit,
    /// In voting, whether it is in the quorum that makes the receiver accept.
    pub backs: Lit,
    /// And whether it is there by its ACCEPT, not by its VOTE.
    pub backs_by_accept: Lit,
}

pub(crate) struct Unrolling<'a> {
    pub(super) outcome: Outcome<'a>,
    pub(super) clocks: BTreeMap<Pid, Clocks>,
    pub(super) links: BTreeMap<Pid, Vec<Link>>,
}

impl<'a> Unrolling<'a> {
    /// The executions within `size`.
    pub fn new(
        formula: &mut Formula,
        subject: Subject<'a>,
        origin: Origin,
        Size { depth, values }: Size,
        budget: &Budget,
    ) -> Result<Self> {
        // Sets and links take room before any clause is counted.
        if values.saturating_mul(subject.config.len()).saturating_mul(subject.scope().len()) > 200_000_000 {
            return Err(Stop::TooLarge.into());
        }
        let outcome = Outcome::new(formula, subject, origin, values, false);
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
        let Outcome { is_ready, any, has_delivered, .. } = &self.outcome;
        let events = [is_ready[p], any[p], has_delivered[p]];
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
        let Outcome { subject, is_ready, amplified, any, has_delivered, .. } = &self.outcome;
        let config = subject.config;
        let own = Slices::of(config, config.set([p]));
        let trusted = own.trusted();
        let cone = Slices::of(config, subject.cone(&own.owners));
        let quorum = cone.quorum(formula, &self.adversary().faulty);
        formula.implies(has_delivered[p], quorum.roots[p]);

        let clocks = &self.clocks[&p];
        let delivers_first = clocks.sends.each_ref().map(|sends| {
            let first = formula.fresh();
            sends.not_before(formula, &clocks.delivers, &[first]);
            first
        });
        let link = |j: Pid| self.link(formula, j, p, trusted.contains(j), quorum.members[j], delivers_first);
        let mut links: Vec<Link> = cone.owners.iter().map(link).collect();
        // An ACCEPT is sent in its own time, so voting has no quorum of VOTEs that serves everybody.
        if self.outcome.origin == Origin::Votes {
            let backers = cone.quorum(formula, &self.adversary().faulty);
            formula.clause([!is_ready[p], amplified[p], backers.roots[p]]);
            for link in &mut links {
                (link.backs, link.backs_by_accept) = (backers.members[link.from], formula.fresh());
                self.require_backing(formula, link, p);
            }
        }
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
        let Outcome { values, ready, any, any_for, delivered, .. } = &self.outcome;
        let correct = !self.adversary().faulty[from];
        let (sender, receiver) = (&self.clocks[&from], &self.clocks[&to]);
        let may_star = is_trusted && self.outcome.stars_count();
        let mut fresh_if = |possible: bool| if possible { formula.fresh() } else { Lit::FALSE };
        let link = Link {
            from,
            says: (0..ready.len()).map(|v| fresh_if(v < *values)).collect(),
            stars: fresh_if(may_star),
            blocks: [is_trusted, is_trusted && any[to] != Lit::FALSE].map(&mut fresh_if),
            blocks_by_star: [may_star; 2].map(&mut fresh_if),
            in_quorum,
            backs: Lit::FALSE,
            backs_by_accept: Lit::FALSE,
        };
        at_most_one(formula, &link.says);
        let honest = link.says.iter().zip(ready).map(|(&heard, ready)| (heard, ready[from]));
        for (heard, sent) in honest.chain(may_star.then_some((link.stars, any[from]))) {
            formula.clause([!correct, !heard, sent]);
            formula.clause([!correct, heard, !sent]);
        }

        for (&says, delivered) in link.says.iter().zip(delivered) {
            formula.clause([!in_quorum, !delivered[to], says]);
        }
        receiver.delivers.after(formula, &sender.sends[AMPLIFY], &[in_quorum, correct]);
        for rule in [AMPLIFY, ANY].into_iter().filter(|_| is_trusted) {
            let (blocks, by_star) = (link.blocks[rule], link.blocks_by_star[rule]);
            for (&says, blocked_for) in link.says.iter().zip(if rule == ANY { any_for } else { ready }) {
                formula.clause([!blocks, !blocked_for[to], says, by_star]);
            }
            formula.implies(by_star, link.stars);
            receiver.sends[rule].after(formula, &sender.sends[AMPLIFY], &[blocks, correct]);
            receiver.sends[rule].after(formula, &sender.sends[ANY], &[by_star, correct]);
            // An ANY replaces the READY that a delivery needs.
            formula.clause([!by_star, !in_quorum, delivers_first[rule]]);
        }
        link
    }

    /// A correct sender that backs `to` has voted for its value, or has accepted that in an earlier step.
    fn require_backing(&self, formula: &mut Formula, link: &Link, to: Pid) {
        let Link { from, backs, backs_by_accept, .. } = *link;
        let faulty = self.adversary().faulty[from];
        for (voted, accepted) in self.outcome.echo.iter().zip(&self.outcome.ready) {
            formula.clause([!backs, !accepted[to], faulty, backs_by_accept, voted[from]]);
            formula.clause([!backs, !accepted[to], !backs_by_accept, accepted[from]]);
        }
        let [sender, receiver] = [from, to].map(|p| &self.clocks[&p].sends[AMPLIFY]);
        receiver.after(formula, sender, &[backs, backs_by_accept]);
    }

    /// Assumptions under which the correct members of each of `sides` echo a value of their own and are
    /// ready for it, and nobody else echoes.
    pub fn taking(&self, sides: &[ProcessSet]) -> Vec<Lit> {
        let Outcome { subject, scope, echo, ready, .. } = &self.outcome;
        let nobody = subject.config.nobody();
        let side = |v: usize| sides.get(v).unwrap_or(&nobody) & &scope.owners;
        let readiness = |v: usize| side(v).iter().map(|p| ready[v][p]).collect_vec();
        (0..echo.len()).flat_map(|v| [scope.fixing(&echo[v], &side(v)), readiness(v)].concat()).collect()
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
        self.name_values_in_order(formula);
        self.outcome.meets(formula, goal, |formula| self.is_final(formula, rounds))
    }

    /// All values but v differ only in name. They are named in the order of the first process that is ready
    /// for each, and one that nobody is ready for need not be echoed.
    fn name_values_in_order(&self, formula: &mut Formula) {
        let Outcome { scope, echo, ready, .. } = &self.outcome;
        for v in 2..ready.len() {
            let mut previous_is_used = Lit::FALSE;
            let is_used = formula.or(ready[v].iter().copied());
            for p in scope.owners.iter() {
                formula.implies(ready[v][p], previous_is_used);
                formula.implies(echo[v][p], is_used);
                previous_is_used = formula.or([previous_is_used, ready[v - 1][p]]);
            }
        }
    }

    /// A literal that holds only if no rule is enabled once all messages are in.
    pub(super) fn is_final(&self, formula: &mut Formula, rounds: usize) -> Lit {
        let Outcome { subject, scope, .. } = &self.outcome;
        let is_final = formula.fresh();
        self.outcome.require_quiet(formula, is_final, Some(rounds.min(scope.rounds_to_peel())));
        // What a faulty process has said goes on counting, unless it can take that back.
        for (&p, links) in self.links.iter().filter(|_| !self.outcome.any_retracts()) {
            let own = Slices::of(subject.config, subject.config.set([p]));
            let trusted = own.trusted();
            for v in 0..self.outcome.ready.len() {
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
