//! The register as a formula, for a given number of writes and reads.
//!
//! The writer's progress is the clock: write k runs in step 2k − 1, and step 2k lies between its
//! completion and the next write. In each step WRITEs arrive first, then reads go on, and then ACKs arrive.

mod goals;
mod schedule;

use super::clock::Clock;
use super::slices::{Quorum, Slices};
use super::{Adversary, Subject};
use crate::checker::textbook::SetVars;
use crate::logic::{Formula, Lit};
use crate::model::{Pid, ProcessSet};
use crate::protocol::{Flaw, Variant};
use crate::solver::Budget;
use crate::{Result, Stop};
use itertools::Itertools;
use std::collections::BTreeMap;

struct Write {
    invoked: Lit,
    completed: Lit,
    /// When each correct replica gets the WRITE.
    arrives: BTreeMap<Pid, Clock>,
    quorum: Quorum,
    /// For each write up to this one, the replicas whose ACK for it counts towards this one.
    acks: Vec<SetVars>,
}

struct Read {
    reader: SetVars,
    begins: Clock,
    ends: Clock,
    /// When each replica answers.
    answers: BTreeMap<Pid, Clock>,
    /// For each write, the replicas that answer with its pair or a later one.
    fresh: Vec<SetVars>,
    /// The replicas whose answer is forged.
    forged: SetVars,
    quorum: Quorum,
}

pub(crate) struct Unrolling<'a> {
    subject: Subject<'a>,
    scope: Slices<'a>,
    pub adversary: Adversary,
    last_step: usize,
    writer: SetVars,
    writes: Vec<Write>,
    reads: Vec<Read>,
}

/// The step in which the write with this index runs. Its timestamp is one above the index.
fn step_of(write: usize) -> usize {
    2 * write + 1
}

impl<'a> Unrolling<'a> {
    /// The executions with at most these many `writes` and `reads`.
    pub fn new(
        formula: &mut Formula,
        subject: Subject<'a>,
        writes: usize,
        reads: usize,
        budget: &Budget,
    ) -> Result<Self> {
        // Clocks take room before any clause is counted.
        let clocks = writes.saturating_add(reads).saturating_mul(subject.config.len().max(1));
        if clocks.saturating_mul(writes.saturating_add(1)) > 20_000_000 {
            return Err(Stop::TooLarge.into());
        }
        let scope = Slices::in_scope(&subject);
        let adversary = Adversary::new(formula, &subject, &scope);
        let mut this = Unrolling {
            subject,
            scope,
            adversary,
            last_step: 2 * writes,
            writer: Vec::new(),
            writes: Vec::new(),
            reads: Vec::new(),
        };
        this.writer = this.member(formula);
        let has_room =
            |formula: &Formula| if formula.is_too_large() { Err(Stop::TooLarge) } else { budget.check() };
        for _ in 0..writes {
            has_room(formula)?;
            this.writes.push(this.next_write(formula));
        }
        for _ in 0..reads {
            has_room(formula)?;
            this.reads.push(this.next_read(formula));
        }
        if let Some(read) = this.reads.first() {
            let pairs = this.writes.iter().map(|write| [&write.quorum.members, &read.quorum.members]);
            this.adversary.require_meetings(formula, &subject, &this.scope, pairs);
        }
        Ok(this)
    }

    /// Assumptions under which the first write uses one of `quorums`, and the first read the other.
    pub fn using(&self, quorums: &[ProcessSet; 2]) -> Vec<Lit> {
        let used =
            [self.writes.first().map(|write| &write.quorum), self.reads.first().map(|read| &read.quorum)];
        let sides = used.into_iter().zip(quorums).filter_map(|(used, wanted)| Some((used?, wanted)));
        sides.flat_map(|(used, wanted)| self.scope.fixing(&used.members, wanted)).collect()
    }

    /// Exactly one correct member of the candidate.
    fn member(&self, formula: &mut Formula) -> SetVars {
        let chosen =
            self.scope.each(|p| if self.subject.league.contains(p) { formula.fresh() } else { Lit::FALSE });
        chosen
            .iter()
            .zip(&self.adversary.faulty)
            .for_each(|(&chosen, &faulty)| formula.implies(chosen, !faulty));
        formula.clause(chosen.iter().copied());
        let several = formula.at_least(2, chosen.iter().copied());
        formula.require(!several);
        chosen
    }

    fn same(&self, formula: &mut Formula, first: &[Lit], second: &[Lit]) -> Lit {
        let both = self.scope.each(|p| formula.and([first[p], second[p]]));
        formula.or(both)
    }

    fn clocks(&self, formula: &mut Formula, first: usize) -> BTreeMap<Pid, Clock> {
        self.scope.owners.iter().map(|p| (p, Clock::new(formula, first, self.last_step))).collect()
    }

    /// A quorum of `client`, if `needed`.
    fn quorum_of(&self, formula: &mut Formula, client: &[Lit], needed: Lit) -> Quorum {
        let quorum = self.scope.quorum(formula, &self.adversary.faulty);
        self.subject.league.iter().for_each(|p| formula.clause([!needed, !client[p], quorum.roots[p]]));
        quorum
    }

    fn next_write(&self, formula: &mut Formula) -> Write {
        let index = self.writes.len();
        let (invoked, completed) = (formula.fresh(), formula.fresh());
        formula.implies(invoked, self.writes.last().map_or(Lit::TRUE, |previous| previous.completed));
        formula.implies(completed, invoked);
        let arrives = self.clocks(formula, step_of(index));
        let quorum = self.quorum_of(formula, &self.writer, completed);
        let counts = |acked: usize| acked == index || self.subject.variant == Variant::Printed;
        let acks = (0..=index)
            .map(|acked| self.scope.each(|_| if counts(acked) { formula.fresh() } else { Lit::FALSE }))
            .collect_vec();
        for p in self.scope.owners.iter() {
            let faulty = self.adversary.faulty[p];
            formula.implies(arrives[&p].ever(), invoked);
            formula.implies(arrives[&p].ever(), !faulty);
            formula.clause(acks.iter().map(|ack| ack[p]).chain([!quorum.members[p], faulty]));
            for acked in (0..=index).filter(|&acked| counts(acked)) {
                let arrival = &self.writes.get(acked).map_or(&arrives, |write| &write.arrives)[&p];
                formula.implies(acks[acked][p], arrival.by(step_of(index)));
                // An ACK arrives once.
                for earlier in &self.writes[acked..] {
                    formula.clause([!acks[acked][p], !earlier.acks[acked][p]]);
                }
            }
        }
        Write { invoked, completed, arrives, quorum, acks }
    }

    fn next_read(&self, formula: &mut Formula) -> Read {
        let reader = self.member(formula);
        let [begins, ends] = [(); 2].map(|()| Clock::new(formula, 0, self.last_step));
        ends.not_before(formula, &begins, &[]);
        let can_forge = self.subject.flaw == Some(Flaw::NoSignatureCheck);
        let read = Read {
            quorum: self.quorum_of(formula, &reader, ends.ever()),
            answers: self.clocks(formula, 0),
            fresh: self.writes.iter().map(|_| self.scope.each(|_| formula.fresh())).collect(),
            forged: self.scope.each(|_| if can_forge { formula.fresh() } else { Lit::FALSE }),
            reader,
            begins,
            ends,
        };
        self.scope.owners.iter().for_each(|p| self.require_answer(formula, &read, p));

        // A process has one operation under way at a time.
        for earlier in &self.reads {
            let same = self.same(formula, &read.reader, &earlier.reader);
            read.begins.not_before(formula, &earlier.ends, &[same]);
        }
        let is_writer = self.same(formula, &read.reader, &self.writer);
        for (k, write) in self.writes.iter().enumerate() {
            let (before, during) = (step_of(k) - 1, step_of(k));
            formula.clause([!is_writer, !write.invoked, !read.begins.by(during), read.ends.by(before)]);
            formula.clause([
                !is_writer,
                !write.invoked,
                !read.begins.ever(),
                read.ends.by(before),
                write.completed,
            ]);
        }
        read
    }

    /// A correct replica answers with the highest pair that it has; a faulty one with any signed by then.
    fn require_answer(&self, formula: &mut Formula, read: &Read, p: Pid) {
        let (faulty, answers) = (self.adversary.faulty[p], &read.answers[&p]);
        answers.not_before(formula, &read.begins, &[]);
        read.ends.not_before(formula, answers, &[read.quorum.members[p]]);
        let accepted = self.is_accepted(read, p);
        formula.implies(read.quorum.members[p], accepted);
        formula.implies(read.forged[p], faulty);
        for (k, write) in self.writes.iter().enumerate() {
            let fresh = read.fresh[k][p];
            let fresher = read.fresh.get(k + 1).map_or(Lit::FALSE, |next| next[p]);
            formula.implies(fresher, fresh);
            formula.implies(fresh, write.invoked);
            formula.implies(fresh, !answers.by(step_of(k) - 1));
            let arrives = &write.arrives[&p];
            answers.not_before(formula, arrives, &[!faulty, fresh, !fresher]);
            arrives.after(formula, answers, &[!fresh, answers.ever()]);
        }
    }

    fn is_accepted(&self, read: &Read, p: Pid) -> Lit {
        match self.subject.flaw {
            Some(Flaw::UnsignedInitialValue) => read.fresh.first().map_or(Lit::FALSE, |fresh| fresh[p]),
            _ => Lit::TRUE,
        }
    }
}
