//! Algorithm 1 of the paper: a regular register with one writer, many readers and signed values.
//!
//! Write number k writes the value k with timestamp k. The initial value is 0, and counts as signed.

use super::{Cast, Claim, Flaw, Guarantee, Machine, Refusal, Variant, View};
use crate::model::{Pid, ProcessSet};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub(crate) const GUARANTEES: [Guarantee; 2] = [Guarantee::Termination, Guarantee::Validity];

/// A timestamp with the value that the writer signed for it, or with a value that it never wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pair {
    pub ts: usize,
    pub forged: bool,
}

impl Pair {
    pub fn signed(ts: usize) -> Pair {
        Pair { ts, forged: false }
    }
}

/// The paper's `highestval`. An empty quorum, which only an empty slice allows, gives the initial value.
pub(crate) fn highest(values: &BTreeMap<Pid, Pair>, quorum: &ProcessSet) -> Pair {
    quorum.iter().map(|j| values[&j]).max().unwrap_or(Pair::signed(0))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(tag = "tag", content = "value")]
pub(crate) enum Message {
    Write {
        ts: usize,
    },
    /// The printed variant has no timestamp here.
    Ack {
        ts: Option<usize>,
    },
    Read {
        id: usize,
    },
    Value {
        id: usize,
        pair: Pair,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "tag", content = "value")]
pub(crate) enum Rule {
    Write {},
    Read {},
    /// The processes that answered contain a quorum: the operation returns.
    Complete {},
}

/// An operation that waits for answers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pending {
    Write {
        acks: ProcessSet,
    },
    /// No protocol step reads `written`. It is how many writes preceded this read.
    Read {
        values: BTreeMap<Pid, Pair>,
        written: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    /// The timestamp of the stored pair.
    pub ts: usize,
    pub read_id: usize,
    pub pending: Option<Pending>,
    pub view: View,
}

/// A completed read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Outcome {
    pub reader: Pid,
    /// How many writes had completed when it was invoked.
    pub written: usize,
    pub returned: Pair,
}

impl Outcome {
    /// A signed pair is from a write that has begun, so a read can only err by being stale or forged.
    pub fn is_valid(&self) -> bool {
        !self.returned.forged && self.returned.ts >= self.written
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// The writer's timestamp, which is how many writes it has invoked.
    pub write_ts: usize,
    /// How many of them have completed.
    pub written: usize,
    pub reads: Vec<Outcome>,
    pub nodes: Vec<Node>,
    /// For each process, the sorted messages on their way to it from correct processes.
    pub network: Vec<Vec<(Pid, Message)>>,
}

#[derive(Clone)]
pub(crate) struct Register<'a> {
    pub cast: Cast<'a>,
    pub writer: Pid,
}

impl Register<'_> {
    /// The answer to the WRITE with this timestamp.
    pub fn ack(&self, ts: usize) -> Message {
        Message::Ack { ts: (self.cast.variant == Variant::Corrected).then_some(ts) }
    }

    /// The quorum that lets the operation of `p` complete, if there is one.
    pub fn quorum(&self, node: &Node, p: Pid) -> Option<ProcessSet> {
        let answered = match node.pending.as_ref()? {
            Pending::Write { acks } => acks.clone(),
            Pending::Read { values, .. } => self.cast.config.set(values.keys().copied()),
        };
        node.view.quorum_in(self.cast.config, p, &answered)
    }

    fn verifies(&self, pair: Pair) -> bool {
        let has = |flaw: Flaw| self.cast.flaw == Some(flaw);
        let is_signed = !pair.forged && (pair.ts > 0 || !has(Flaw::UnsignedInitialValue));
        is_signed || has(Flaw::NoSignatureCheck)
    }

    fn send(&self, state: &mut State, from: Pid, to: Pid, message: Message) {
        if self.cast.running.contains(to) {
            let queue = &mut state.network[to];
            queue.insert(queue.partition_point(|&other| other < (from, message)), (from, message));
        }
    }

    fn gossip(&self, state: &mut State, from: Pid, message: Message) {
        self.cast.running.iter().for_each(|to| self.send(state, from, to, message));
    }

    /// Takes a message off the network, or checks that a faulty process could have made it.
    fn take(&self, state: &mut State, from: Pid, to: Pid, message: Message) -> Result<(), Refusal> {
        if !self.is_faulty(from) {
            let found = state.network[to].binary_search(&(from, message));
            state.network[to].remove(found.map_err(|_| "no such message is in flight")?);
            return Ok(());
        }
        match message {
            Message::Write { .. } => Err("a WRITE counts only from the writer"),
            Message::Value { pair, .. } if !pair.forged && pair.ts > state.write_ts => {
                Err("the writer has not signed this value")
            }
            _ => Ok(()),
        }
    }
}

impl Machine for Register<'_> {
    type State = State;
    type Message = Message;
    type Rule = Rule;

    fn cast(&self) -> &Cast<'_> {
        &self.cast
    }

    fn among(&self, scope: &ProcessSet) -> Self {
        Register { cast: self.cast.among(scope), ..*self }
    }

    fn initial(&self) -> State {
        let config = self.cast.config;
        let node = Node { ts: 0, read_id: 0, pending: None, view: View::default() };
        State {
            write_ts: 0,
            written: 0,
            reads: Vec::new(),
            nodes: vec![node; config.len()],
            network: vec![Vec::new(); config.len()],
        }
    }

    fn receive(
        &self,
        state: &mut State,
        from: Pid,
        to: Pid,
        message: Message,
        claim: &Claim,
    ) -> Result<(), Refusal> {
        self.take(state, from, to, message)?;
        let awaited_ack = self.ack(state.write_ts);
        let node = &mut state.nodes[to];
        match (message, &mut node.pending) {
            (Message::Write { ts }, _) => {
                if ts > node.ts {
                    node.view.record(from, claim);
                    node.ts = ts;
                }
                self.send(state, to, from, self.ack(ts));
            }
            (Message::Read { id }, _) => {
                node.view.record(from, claim);
                let pair = Pair::signed(node.ts);
                self.send(state, to, from, Message::Value { id, pair });
            }
            (Message::Ack { .. }, Some(Pending::Write { acks })) if message == awaited_ack => {
                node.view.record(from, claim);
                acks.insert(from);
            }
            (Message::Value { id, pair }, Some(Pending::Read { values, .. }))
                if id == node.read_id && self.verifies(pair) =>
            {
                node.view.record(from, claim);
                values.insert(from, pair);
            }
            _ => {}
        }
        Ok(())
    }

    fn fire(&self, state: &mut State, p: Pid, rule: Rule) -> Result<(), Refusal> {
        if !self.cast.league.contains(p) {
            return Err("only members of the candidate use the register");
        }
        let node = &mut state.nodes[p];
        match rule {
            Rule::Write {} | Rule::Read {} if node.pending.is_some() => {
                return Err("the previous operation of the process has not completed");
            }
            Rule::Write {} if p != self.writer => return Err("only the writer writes"),
            Rule::Write {} => {
                state.write_ts += 1;
                node.pending = Some(Pending::Write { acks: self.cast.config.nobody() });
                self.gossip(state, p, Message::Write { ts: state.write_ts });
            }
            Rule::Read {} => {
                node.read_id += 1;
                node.pending = Some(Pending::Read { values: BTreeMap::new(), written: state.written });
                let id = node.read_id;
                self.gossip(state, p, Message::Read { id });
            }
            Rule::Complete {} => {
                let quorum = self.quorum(node, p).ok_or("no quorum has answered")?;
                if let Some(Pending::Read { values, written }) = node.pending.take() {
                    state.reads.push(Outcome { reader: p, written, returned: highest(&values, &quorum) });
                } else {
                    state.written += 1;
                }
            }
        }
        Ok(())
    }

    fn arrive(&self, state: &mut State) -> Result<bool, Refusal> {
        let was_quiet = self.is_quiet(state);
        while !self.is_quiet(state) {
            for to in self.cast.running.iter() {
                for (from, message) in state.network[to].clone() {
                    self.receive(state, from, to, message, &Claim::Truth)?;
                }
            }
        }
        Ok(!was_quiet)
    }

    fn is_quiet(&self, state: &State) -> bool {
        state.network.iter().all(Vec::is_empty)
    }

    fn enabled(&self, state: &State, p: Pid) -> Option<Rule> {
        self.quorum(&state.nodes[p], p).map(|_| Rule::Complete {})
    }

    fn violates(&self, state: &State, property: Guarantee) -> bool {
        match property {
            Guarantee::Termination => {
                state.nodes.iter().any(|node| node.pending.is_some()) && self.is_final(state)
            }
            Guarantee::Validity => !state.reads.iter().all(Outcome::is_valid),
            _ => false,
        }
    }
}
