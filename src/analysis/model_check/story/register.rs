//! Words for what happens to the register.

use super::{Firing, Narrator};
use crate::model::{Pid, ProcessSet};
use crate::protocol::Guarantee;
use crate::protocol::register::{self, Pair, Pending, Register};

fn value_of(pair: Pair) -> String {
    match pair {
        Pair { forged: true, .. } => "a forged value".to_owned(),
        Pair { ts: 0, .. } => "the initial value".to_owned(),
        Pair { ts, .. } => format!("value {ts}"),
    }
}

impl Narrator for Register<'_> {
    fn message(
        &self,
        before: &register::State,
        to: Pid,
        message: register::Message,
    ) -> (String, Option<String>) {
        use register::Message::{Ack, Read, Value, Write};
        let stored = before.nodes[to].ts;
        match message {
            Write { ts } if ts > stored => {
                (format!("WRITE({ts})"), Some(format!("stores value {ts} and sends ACK")))
            }
            Write { ts } => (format!("WRITE({ts})"), Some(format!("keeps value {stored} and sends ACK"))),
            Ack { ts: Some(ts) } => (format!("ACK({ts})"), None),
            Ack { ts: None } => {
                ("ACK".to_owned(), Some(format!("counts it towards write {}", before.write_ts)))
            }
            Read { .. } => {
                ("READ".to_owned(), Some(format!("answers with {}", value_of(Pair::signed(stored)))))
            }
            Value { pair, .. } if pair.forged => (format!("VALUE({}, forged)", pair.ts), None),
            Value { pair, .. } => (format!("VALUE({})", pair.ts), None),
        }
    }

    fn rule(&self, before: &register::State, p: Pid, rule: register::Rule) -> Firing {
        let (node, next) = (&before.nodes[p], before.write_ts + 1);
        let quorum = self.quorum(node, p);
        let (label, reason) = match (rule, &node.pending, &quorum) {
            (register::Rule::Write {}, ..) => {
                (format!("invokes write {next}"), format!("it gossips WRITE({next})"))
            }
            (register::Rule::Read {}, ..) => ("invokes a read".to_owned(), "it gossips READ".to_owned()),
            (_, Some(Pending::Read { values, .. }), Some(quorum)) => {
                let returned = value_of(register::highest(values, quorum));
                (format!("reads {returned}"), "it is the highest from a quorum".to_owned())
            }
            _ => (format!("completes write {}", before.write_ts), "ACK came from a quorum".to_owned()),
        };
        (label, reason, quorum)
    }

    fn conclusion(&self, last: &register::State, property: Guarantee) -> (String, ProcessSet) {
        let config = self.cast.config;
        match last.reads.iter().find(|read| property == Guarantee::Validity && !read.is_valid()) {
            Some(read) if read.returned.forged => {
                ("This member read a value that was never written".to_owned(), config.set([read.reader]))
            }
            Some(read) => (
                format!(
                    "Write {} had completed, yet {} was read by this member",
                    read.written,
                    value_of(read.returned)
                ),
                config.set([read.reader]),
            ),
            None => (
                "The operations of these members never complete".to_owned(),
                config.set_where(|p| last.nodes[p].pending.is_some()),
            ),
        }
    }
}
