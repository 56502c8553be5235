//! Reads a solution of the exact model as actions of the reference machine.

use super::Unrolling;
use super::unrolling::{AMPLIFY, ANY, Link};
use crate::checker::textbook::{SetVars, members};
use crate::encode::protocol::{Goal, Run};
use crate::logic::Assignment;
use crate::model::{Pid, ProcessSet};
use crate::protocol::broadcast::{Broadcast, Message, Rule, VALUES, Value};
use crate::protocol::{Action, Claim, Guarantee, Machine, Step};
use itertools::Itertools;
use rustc_hash::FxHashSet;

struct Schedule<'s, 'a> {
    unrolling: &'s Unrolling<'a>,
    assignment: &'s Assignment,
    machine: Broadcast<'a>,
    steps: Vec<Step<Broadcast<'a>>>,
    received: FxHashSet<(Pid, Pid, Message)>,
}

impl<'a> Unrolling<'a> {
    /// The execution that `assignment` describes, which was found for `goal`.
    pub fn run(&self, assignment: &Assignment, goal: Goal) -> Run<Broadcast<'a>> {
        let outcome = &self.outcome;
        let machine = Broadcast {
            cast: outcome.subject.cast(members(&outcome.adversary.faulty, assignment)),
            sender: outcome.sender,
            sender_is_faulty: assignment.holds(outcome.sender_is_faulty),
        };
        let mut schedule = Schedule {
            unrolling: self,
            assignment,
            machine,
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
        Run { machine: schedule.machine, steps: schedule.steps }
    }
}

impl Schedule<'_, '_> {
    fn value(&self, sets: &[SetVars; 2], p: Pid) -> Option<Value> {
        VALUES.into_iter().find(|&v| self.assignment.holds(sets[v as usize][p]))
    }

    /// A faulty sender claims the empty slice if a quorum needs it, and else keeps out of them all.
    fn receive(&mut self, from: Pid, to: Pid, message: Message, for_quorum: bool) {
        let claim = match (self.machine.is_faulty(from), message) {
            (false, _) | (_, Message::Send(_)) => Claim::Truth,
            _ if for_quorum => Claim::empty_slice(self.machine.cast.config),
            _ => Claim::no_slices(),
        };
        if self.received.insert((from, to, message)) {
            self.steps.push(Action::Receive { from, to, message, claim });
        }
    }

    fn sends(&mut self) {
        let outcome = &self.unrolling.outcome;
        if self.assignment.holds(outcome.broadcast) {
            self.steps.push(Action::Fire { process: outcome.sender, rule: Rule::Broadcast {} });
        }
        for p in outcome.scope.owners.iter() {
            if let Some(v) = self.value(&outcome.echo, p) {
                self.receive(outcome.sender, p, Message::Send(v), false);
            }
        }
    }

    /// Fires `rule` at `p` after `message` has come from a minimal quorum within `set`.
    fn by_quorum(&mut self, p: Pid, set: ProcessSet, message: Message, rule: Rule) {
        let cast = &self.machine.cast;
        let quorum = cast.config.minimal_quorum_of(p, &set, &cast.faulty).unwrap_or(set);
        quorum.iter().for_each(|from| self.receive(from, p, message, true));
        self.steps.push(Action::Fire { process: p, rule });
    }

    fn ready(&mut self, p: Pid) {
        let outcome = &self.unrolling.outcome;
        if let Some(v) = self.value(&outcome.ready, p) {
            let echoed = members(&outcome.echo_quorum[v as usize].members, self.assignment);
            self.by_quorum(p, echoed, Message::Echo(v), Rule::Ready(v));
        }
    }

    fn deliver(&mut self, p: Pid) {
        if let Some(v) = self.value(&self.unrolling.outcome.delivered, p) {
            let quorum = self.unrolling.links[&p].iter().filter(|link| self.assignment.holds(link.in_quorum));
            let quorum = self.machine.cast.config.set(quorum.map(|link| link.from));
            self.by_quorum(p, quorum, Message::Ready(v), Rule::Deliver(v));
        }
    }

    fn blocked(&mut self, p: Pid, rule: usize) {
        let (unrolling, assignment) = (self.unrolling, self.assignment);
        let Some(own) = self.value(&unrolling.outcome.ready, p) else { return };
        let v = if rule == ANY { own.other() } else { own };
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
        if !self.unrolling.outcome.stars_count() {
            let is_lie = |&&(from, _, message): &&(Pid, Pid, Message)| {
                matches!(message, Message::Ready(_)) && self.machine.is_faulty(from)
            };
            for (from, to) in self.received.iter().filter(is_lie).map(|&(from, to, _)| (from, to)).sorted() {
                self.receive(from, to, Message::Any {}, false);
            }
        }
        self.steps.push(Action::Settle);
    }
}
