//! Reads a solution of the exact model as actions of the reference machine.

use super::unrolling::{AMPLIFY, ANY, Link};
use super::{Origin, Unrolling};
use crate::checker::textbook::{SetVars, members};
use crate::encode::protocol::{Goal, Run, Subject};
use crate::logic::{Assignment, Lit};
use crate::model::{Pid, ProcessSet};
use crate::protocol::broadcast::{Broadcast, Message, Move, Relay, Rule};
use crate::protocol::{Action, Claim, Guarantee, Value};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// An execution in the broadcast's terms.
pub(crate) struct Script {
    faulty: ProcessSet,
    sender: Pid,
    sender_is_faulty: bool,
    steps: Vec<Move>,
    scope: ProcessSet,
}

impl Script {
    /// The same execution as a run of `M`, for the candidate of `subject`.
    pub fn run<'a, M: Relay<'a>>(self, subject: &Subject<'a>) -> Run<M> {
        let Script { faulty, sender, sender_is_faulty, steps, scope } = self;
        let machine = M::like(Broadcast { cast: subject.cast(faulty), sender, sender_is_faulty });
        Run { machine, steps: steps.into_iter().filter_map(M::counterpart).collect(), scope }
    }
}

struct Schedule<'s, 'a> {
    unrolling: &'s Unrolling<'a>,
    assignment: &'s Assignment,
    faulty: ProcessSet,
    steps: Vec<Move>,
    received: FxHashSet<(Pid, Pid, Message)>,
}

impl Unrolling<'_> {
    /// The execution that `assignment` describes, which was found for `goal`.
    pub fn script(&self, assignment: &Assignment, goal: Goal) -> Script {
        let outcome = &self.outcome;
        let mut schedule = Schedule {
            unrolling: self,
            assignment,
            faulty: members(&outcome.adversary.faulty, assignment),
            steps: Vec::new(),
            received: FxHashSet::default(),
        };
        schedule.sends();
        // Within a step a process delivers first, which `None` sorts to.
        let events = self.clocks.iter().flat_map(|(&p, clocks)| {
            let timed = [
                (None, &clocks.delivers),
                (Some(AMPLIFY), &clocks.sends[AMPLIFY]),
                (Some(ANY), &clocks.sends[ANY]),
            ];
            timed.into_iter().filter_map(move |(rule, clock)| Some((clock.step(assignment)?, p, rule)))
        });
        for (_, p, rule) in events.sorted() {
            match rule {
                None => schedule.deliver(p),
                Some(AMPLIFY) if !assignment.holds(outcome.amplified[p]) => schedule.ready(p),
                Some(rule) => schedule.blocked(p, rule),
            }
        }
        if matches!(goal, Goal::Violate(Guarantee::Validity | Guarantee::Totality)) {
            schedule.finish();
        }
        Script {
            faulty: schedule.faulty,
            sender: outcome.origin.sender(),
            sender_is_faulty: assignment.holds(outcome.sender_is_faulty),
            steps: schedule.steps,
            scope: outcome.scope.owners.clone(),
        }
    }
}

impl Schedule<'_, '_> {
    fn value(&self, sets: &[SetVars], p: Pid) -> Option<Value> {
        sets.iter().position(|set| self.assignment.holds(set[p])).map(Value)
    }

    /// The senders of the links to `p` that are `chosen`.
    fn senders(&self, p: Pid, chosen: impl Fn(&Link) -> Lit) -> ProcessSet {
        let links = self.unrolling.links[&p].iter().filter(|link| self.assignment.holds(chosen(link)));
        self.unrolling.outcome.subject.config.set(links.map(|link| link.from))
    }

    /// A faulty sender claims the empty slice if a quorum needs it, and else keeps out of them all.
    fn receive(&mut self, from: Pid, to: Pid, message: Message, for_quorum: bool) {
        let claim = match (self.faulty.contains(from), message) {
            (false, _) | (_, Message::Send(_)) => Claim::Truth,
            _ if for_quorum => Claim::empty_slice(self.unrolling.outcome.subject.config),
            _ => Claim::no_slices(),
        };
        if self.received.insert((from, to, message)) {
            self.steps.push(Action::Receive { from, to, message, claim });
        }
    }

    fn sends(&mut self) {
        let outcome = &self.unrolling.outcome;
        if self.assignment.holds(outcome.broadcast) {
            self.steps.push(Action::Fire { process: outcome.origin.sender(), rule: Rule::Broadcast {} });
        }
        for p in outcome.scope.owners.iter() {
            if let Some(v) = self.value(&outcome.echo, p) {
                self.receive(outcome.origin.sender(), p, Message::Send(v), false);
            }
        }
    }

    /// Fires `rule` at `p` after each member of a minimal quorum within `set` has sent its `message`.
    fn by_quorum(&mut self, p: Pid, set: ProcessSet, message: impl Fn(Pid) -> Message, rule: Rule) {
        let config = self.unrolling.outcome.subject.config;
        let quorum = config.minimal_quorum_of(p, &set, &self.faulty).unwrap_or(set);
        quorum.iter().for_each(|from| self.receive(from, p, message(from), true));
        self.steps.push(Action::Fire { process: p, rule });
    }

    fn ready(&mut self, p: Pid) {
        let outcome = &self.unrolling.outcome;
        let Some(v) = self.value(&outcome.ready, p) else { return };
        let backers = match outcome.origin {
            Origin::Sender(_) => members(&outcome.echo_quorum[v.0].members, self.assignment),
            Origin::Votes => self.senders(p, |link| link.backs),
        };
        let accepted = self.senders(p, |link| link.backs_by_accept);
        let message = |from| if accepted.contains(from) { Message::Ready(v) } else { Message::Echo(v) };
        self.by_quorum(p, backers, message, Rule::Ready(v));
    }

    fn deliver(&mut self, p: Pid) {
        if let Some(v) = self.value(&self.unrolling.outcome.delivered, p) {
            self.by_quorum(
                p,
                self.senders(p, |link| link.in_quorum),
                |_| Message::Ready(v),
                Rule::Deliver(v),
            );
        }
    }

    fn blocked(&mut self, p: Pid, rule: usize) {
        let (unrolling, assignment) = (self.unrolling, self.assignment);
        let Some(own) = self.value(&unrolling.outcome.ready, p) else { return };
        let v = self.value(&unrolling.outcome.any_for, p).filter(|_| rule == ANY).unwrap_or(own);
        if rule == ANY {
            self.receive(p, p, Message::Ready(own), false);
        }
        let delivers = self.value(&unrolling.outcome.delivered, p).is_some();
        for link in unrolling.links[&p].iter().filter(|link| assignment.holds(link.blocks[rule])) {
            let Link { from, blocks_by_star, in_quorum, .. } = *link;
            if assignment.holds(blocks_by_star[rule]) {
                self.receive(from, p, Message::Any {}, false);
            } else {
                self.receive(from, p, Message::Ready(v), delivers && assignment.holds(in_quorum));
            }
        }
        let rule = if rule == ANY { Rule::Any(v) } else { Rule::Amplify(v) };
        self.steps.push(Action::Fire { process: p, rule });
    }

    /// Lets the run come to its end, once faulty processes have taken back what they can.
    fn finish(&mut self) {
        let outcome = &self.unrolling.outcome;
        let is_lie = |&&(from, _, message): &&(Pid, Pid, Message)| {
            matches!(message, Message::Ready(_)) && self.faulty.contains(from)
        };
        for (from, to) in self.received.iter().filter(is_lie).map(|&(from, to, _)| (from, to)).sorted() {
            if outcome.any_retracts() {
                self.receive(from, to, Message::Any {}, false);
            } else if outcome.origin == Origin::Votes && self.value(&outcome.ready, to).is_none() {
                // The claim that came with the ACCEPT would let the receiver accept.
                self.receive(from, to, Message::Echo(Value::V), false);
            }
        }
        self.steps.push(Action::Settle);
    }
}
