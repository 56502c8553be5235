//! Words for what happens in the broadcast and in voting.

use super::{Firing, Narrator};
use crate::model::{Pid, ProcessSet};
use crate::protocol::broadcast::{self, Broadcast};
use crate::protocol::relay::{State, Word};
use crate::protocol::voting::{self, Voting};
use crate::protocol::{Guarantee, Value};

impl Narrator for Broadcast<'_> {
    fn message(&self, before: &State, to: Pid, message: broadcast::Message) -> (String, Option<String>) {
        use broadcast::Message::{Any, Echo, Ready, Send};
        match message {
            Send(v) if before.nodes[to].sent_echo.is_some() => {
                (format!("SEND({v})"), Some("ignores it".to_owned()))
            }
            Send(v) => (format!("SEND({v})"), Some(format!("sends ECHO({v})"))),
            Echo(v) => (format!("ECHO({v})"), None),
            Ready(v) => (format!("READY({v})"), None),
            Any {} => ("ANY".to_owned(), None),
        }
    }

    fn rule(&self, before: &State, p: Pid, rule: broadcast::Rule) -> Firing {
        use broadcast::Rule::{Amplify, Any, Broadcast, Deliver, Ready};
        let set = before.nodes.get(p).and_then(|node| self.guard(node, p, rule));
        let is_starred = |j: Pid| before.nodes[p].has(j, Word::Any);
        let or_any = if set.iter().flat_map(ProcessSet::iter).any(is_starred) { " or ANY" } else { "" };
        let blocked = |v: Value| format!("READY({v}){or_any} came from a blocking set");
        let (label, reason) = match rule {
            Broadcast {} => ("broadcasts v".to_owned(), "it gossips SEND(v)".to_owned()),
            Ready(v) => (format!("sends READY({v})"), format!("ECHO({v}) came from a quorum")),
            Amplify(v) => (format!("sends READY({v})"), blocked(v)),
            Any(v) => {
                let own = before.nodes[p].sent_ready.unwrap_or(v);
                ("sends ANY".to_owned(), format!("it is ready for {own}, but {}", blocked(v)))
            }
            Deliver(v) => (format!("delivers {v}"), format!("READY({v}) came from a quorum")),
        };
        (label, reason, set)
    }

    fn conclusion(&self, last: &State, property: Guarantee) -> (String, ProcessSet) {
        let sent = last.broadcast.then_some(Value::V);
        let (words, is_affected): (_, &dyn Fn(Option<Value>) -> bool) = match property {
            Guarantee::Validity => {
                ("A correct sender broadcast v, but these members never deliver it", &|v| v != sent)
            }
            Guarantee::Integrity => {
                ("These members delivered a value that the correct sender had not broadcast", &|v| {
                    v.is_some() && v != sent
                })
            }
            Guarantee::Consistency => ("These members delivered different values", &|v| v.is_some()),
            _ => ("A member has delivered, but these members never do", &|v| v.is_none()),
        };
        (words.to_owned(), last.delivering(&self.cast, is_affected))
    }

    fn sender_is_faulty(&self) -> Option<bool> {
        Some(self.sender_is_faulty)
    }
}

impl Narrator for Voting<'_> {
    fn message(&self, _: &State, _: Pid, message: voting::Message) -> (String, Option<String>) {
        match message {
            voting::Message::Vote(v) => (format!("VOTE({v})"), None),
            voting::Message::Accept(v) => (format!("ACCEPT({v})"), None),
        }
    }

    fn rule(&self, before: &State, p: Pid, rule: voting::Rule) -> Firing {
        use voting::Rule::{Accept, Confirm, Follow, Vote};
        let node = &before.nodes[p];
        let set = self.guard(node, p, rule);
        let accepts = |v: Value| match node.sent_echo {
            Some(own) if own != v => format!("accepts {v} against its vote for {own}"),
            _ => format!("accepts {v}"),
        };
        let (label, reason) = match rule {
            Vote(v) => (format!("votes for {v}"), format!("it gossips VOTE({v})")),
            Accept(v) if set.iter().flat_map(ProcessSet::iter).all(|j| node.has(j, Word::Echo(v))) => {
                (accepts(v), format!("VOTE({v}) came from a quorum"))
            }
            Accept(v) => (accepts(v), format!("VOTE({v}) or ACCEPT({v}) came from a quorum")),
            Follow(v) => (accepts(v), format!("ACCEPT({v}) came from a blocking set")),
            Confirm(v) => (format!("confirms {v}"), format!("ACCEPT({v}) came from a quorum")),
        };
        (label, reason, set)
    }

    fn conclusion(&self, last: &State, property: Guarantee) -> (String, ProcessSet) {
        let (words, is_affected): (_, &dyn Fn(Option<Value>) -> bool) = match property {
            Guarantee::Validity => {
                ("Every correct process voted for v, but these members never confirm it", &|v| {
                    v != Some(Value::V)
                })
            }
            Guarantee::Agreement => ("These members confirmed different values", &|v| v.is_some()),
            _ => ("A member has confirmed, but these members never do", &|v| v.is_none()),
        };
        (words.to_owned(), last.delivering(&self.cast, is_affected))
    }
}
