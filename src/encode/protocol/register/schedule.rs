//! Reads a solution of the register's formula as actions of the reference machine.

use super::{Read, Unrolling, step_of};
use crate::checker::textbook::members;
use crate::encode::protocol::{Goal, Run};
use crate::logic::{Assignment, Lit};
use crate::model::Pid;
use crate::protocol::register::{Message, Pair, Register, Rule};
use crate::protocol::{Action, Claim, Guarantee, Machine, Step};

struct Schedule<'s, 'a> {
    unrolling: &'s Unrolling<'a>,
    assignment: &'s Assignment,
    machine: Register<'a>,
    steps: Vec<Step<Register<'a>>>,
}

impl<'a> Unrolling<'a> {
    /// The execution that `assignment` describes, which was found for `goal`.
    pub fn run(&self, assignment: &Assignment, goal: Goal) -> Run<Register<'a>> {
        let cast = self.subject.cast(members(&self.adversary.faulty, assignment));
        let machine = Register { cast, writer: chosen(&self.writer, assignment) };
        let mut schedule = Schedule { unrolling: self, assignment, machine, steps: Vec::new() };
        (0..=self.last_step).for_each(|step| schedule.step(step));
        if goal == Goal::Violate(Guarantee::Termination) {
            schedule.steps.push(Action::Settle);
        }
        Run { machine: schedule.machine, steps: schedule.steps, scope: self.scope.owners.clone() }
    }
}

fn chosen(one_of: &[Lit], assignment: &Assignment) -> Pid {
    one_of.iter().position(|&lit| assignment.holds(lit)).unwrap_or_default()
}

impl Schedule<'_, '_> {
    fn receive(&mut self, from: Pid, to: Pid, message: Message) {
        let lies = self.machine.is_faulty(from);
        let claim = if lies { Claim::empty_slice(self.machine.cast.config) } else { Claim::Truth };
        self.steps.push(Action::Receive { from, to, message, claim });
    }

    fn step(&mut self, step: usize) {
        let (Unrolling { writes, reads, .. }, assignment) = (self.unrolling, self.assignment);
        let writer = self.machine.writer;
        let running = writes.iter().enumerate().find(|&(k, _)| step_of(k) == step);
        if running.is_some_and(|(_, write)| assignment.holds(write.invoked)) {
            self.steps.push(Action::Fire { process: writer, rule: Rule::Write {} });
        }
        for (k, write) in writes.iter().enumerate() {
            let arriving = write.arrives.iter().filter(|(_, clock)| clock.step(assignment) == Some(step));
            arriving.for_each(|(&p, _)| self.receive(writer, p, Message::Write { ts: k + 1 }));
        }
        reads.iter().enumerate().for_each(|(index, read)| self.read(index, read, step));

        if let Some((k, write)) = running.filter(|(_, write)| assignment.holds(write.completed)) {
            for p in members(&write.quorum.members, assignment).iter() {
                let acked = write.acks.iter().position(|acks| assignment.holds(acks[p])).unwrap_or(k);
                self.receive(p, writer, self.machine.ack(acked + 1));
            }
            self.steps.push(Action::Fire { process: writer, rule: Rule::Complete {} });
        }
    }

    fn read(&mut self, index: usize, read: &Read, step: usize) {
        let assignment = self.assignment;
        let reader = chosen(&read.reader, assignment);
        let is_own = |other: &&Read| assignment.holds(other.reader[reader]);
        let id = self.unrolling.reads[..=index].iter().filter(is_own).count();
        let ts = |p: Pid| read.fresh.iter().filter(|fresh| assignment.holds(fresh[p])).count();
        if read.begins.step(assignment) == Some(step) {
            self.steps.push(Action::Fire { process: reader, rule: Rule::Read {} });
        }
        for (&p, answers) in &read.answers {
            if answers.step(assignment) == Some(step) && !self.machine.is_faulty(p) {
                self.receive(reader, p, Message::Read { id });
            }
        }
        if read.ends.step(assignment) == Some(step) {
            for p in members(&read.quorum.members, assignment).iter() {
                let forged = Pair { ts: self.unrolling.writes.len() + 1, forged: true };
                let pair = if assignment.holds(read.forged[p]) { forged } else { Pair::signed(ts(p)) };
                self.receive(p, reader, Message::Value { id, pair });
            }
            self.steps.push(Action::Fire { process: reader, rule: Rule::Complete {} });
        }
    }
}
