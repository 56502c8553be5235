//! Algorithm 2 of the paper: Bracha's reliable broadcast, with quorums that depend on views.

use super::{Cast, Claim, Flaw, Guarantee, Machine, OUTSIDE, Refusal, Variant, View};
use crate::model::{Pid, ProcessSet};
use serde::{Deserialize, Serialize};

pub(crate) const GUARANTEES: [Guarantee; 4] =
    [Guarantee::Validity, Guarantee::Integrity, Guarantee::Consistency, Guarantee::Totality];

/// The two values in play. A correct sender broadcasts `V`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Value {
    V,
    W,
}

pub(crate) const VALUES: [Value; 2] = [Value::V, Value::W];

impl Value {
    pub fn other(self) -> Value {
        VALUES[1 - self as usize]
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["v", "w"][*self as usize])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "tag", content = "value")]
pub(crate) enum Message {
    Send(Value),
    Echo(Value),
    Ready(Value),
    Any {},
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "tag", content = "value")]
pub(crate) enum Rule {
    /// The sender invokes r-broadcast.
    Broadcast {},
    /// The senders of ECHO contain a quorum: send READY.
    Ready(Value),
    /// The senders of READY block the process: send READY.
    Amplify(Value),
    /// The senders of READY for this value block a process that is ready for the other: send ANY.
    Any(Value),
    /// The senders of READY contain a quorum: deliver.
    Deliver(Value),
}

/// An entry of `readys`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ready {
    For(Value),
    Star,
}

/// The variables of one process. Where the paper has a flag, this keeps the value too.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub sent_echo: Option<Value>,
    pub echos: Vec<Option<Value>>,
    pub sent_ready: Option<Value>,
    pub readys: Vec<Option<Ready>>,
    pub sent_any: bool,
    pub delivered: Option<Value>,
    pub view: View,
}

/// Gossip reaches everybody, so the flags of the senders are all the network that is needed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// Whether a correct sender has broadcast.
    pub broadcast: bool,
    pub nodes: Vec<Node>,
}

#[derive(Clone)]
pub(crate) struct Broadcast<'a> {
    pub cast: Cast<'a>,
    /// A process, or [`OUTSIDE`].
    pub sender: Pid,
    pub sender_is_faulty: bool,
}

impl Broadcast<'_> {
    /// The senders whose messages enable `rule` at `p`, or `None` if it is not enabled.
    pub fn guard(&self, node: &Node, p: Pid, rule: Rule) -> Option<ProcessSet> {
        let config = self.cast.config;
        let quorum = |senders: ProcessSet| node.view.quorum_in(config, p, &senders);
        let blocking = |v: Value| {
            let senders = config.set_where(|j| match node.readys[j] {
                Some(Ready::Star) => self.cast.variant == Variant::Corrected,
                ready => ready == Some(Ready::For(v)),
            });
            (!config.is_rooted_at(&!&senders, p)).then_some(senders)
        };
        match rule {
            Rule::Ready(v) if node.sent_ready.is_none() => {
                quorum(config.set_where(|j| node.echos[j] == Some(v)))
            }
            Rule::Amplify(_) if self.cast.flaw == Some(Flaw::NoAmplification) => None,
            Rule::Amplify(v) if node.sent_ready.is_none() => blocking(v),
            Rule::Any(v) if node.readys[p] == Some(Ready::For(v.other())) && !node.sent_any => blocking(v),
            Rule::Deliver(v) if node.delivered.is_none() => {
                quorum(config.set_where(|j| node.readys[j] == Some(Ready::For(v))))
            }
            _ => None,
        }
    }

    fn has_sent(&self, state: &State, from: Pid, message: Message) -> bool {
        match message {
            Message::Send(v) => state.broadcast && v == Value::V,
            Message::Echo(v) => state.nodes[from].sent_echo == Some(v),
            Message::Ready(v) => state.nodes[from].sent_ready == Some(v),
            Message::Any {} => state.nodes[from].sent_any,
        }
    }

    /// The correct members that have delivered `value`, or nothing if it is `None`.
    pub fn delivering(&self, state: &State, value: Option<Value>) -> ProcessSet {
        self.cast.config.set(self.cast.members().iter().filter(|&p| state.nodes[p].delivered == value))
    }
}

impl Machine for Broadcast<'_> {
    type State = State;
    type Message = Message;
    type Rule = Rule;

    fn cast(&self) -> &Cast<'_> {
        &self.cast
    }

    fn among(&self, scope: &ProcessSet) -> Self {
        Broadcast { cast: self.cast.among(scope), ..*self }
    }

    fn initial(&self) -> State {
        let config = self.cast.config;
        let node = |p: Pid| Node {
            sent_echo: None,
            echos: vec![None; config.len()],
            sent_ready: None,
            readys: vec![None; config.len()],
            sent_any: false,
            delivered: None,
            view: View::new(config, p),
        };
        State { broadcast: false, nodes: (0..config.len()).map(node).collect() }
    }

    fn is_faulty(&self, p: Pid) -> bool {
        if p == OUTSIDE { self.sender_is_faulty } else { self.cast.faulty.contains(p) }
    }

    fn receive(
        &self,
        state: &mut State,
        from: Pid,
        to: Pid,
        message: Message,
        claim: &Claim,
    ) -> Result<(), Refusal> {
        match message {
            Message::Send(_) if from != self.sender => return Err("a SEND counts only from the sender"),
            Message::Send(_) => {}
            _ if from == OUTSIDE => return Err("a sender outside the configuration only sends SEND"),
            _ => {}
        }
        if !self.is_faulty(from) && !self.has_sent(state, from, message) {
            return Err("the correct sender has not sent this message");
        }
        let node = &mut state.nodes[to];
        match message {
            Message::Send(v) if node.sent_echo.is_none() => node.sent_echo = Some(v),
            Message::Echo(v) if node.echos[from].is_none() => node.echos[from] = Some(v),
            Message::Ready(v) if node.readys[from].is_none() => node.readys[from] = Some(Ready::For(v)),
            Message::Any {} => node.readys[from] = Some(Ready::Star),
            _ => return Ok(()),
        }
        if from != OUTSIDE {
            node.view.record(from, claim);
        }
        Ok(())
    }

    fn fire(&self, state: &mut State, p: Pid, rule: Rule) -> Result<(), Refusal> {
        match rule {
            Rule::Broadcast {} if p == self.sender && !state.broadcast => state.broadcast = true,
            Rule::Broadcast {} => return Err("only the sender broadcasts, and only once"),
            _ if state.nodes.get(p).and_then(|node| self.guard(node, p, rule)).is_none() => {
                return Err("the rule is not enabled");
            }
            Rule::Ready(v) | Rule::Amplify(v) => state.nodes[p].sent_ready = Some(v),
            Rule::Any(_) => state.nodes[p].sent_any = true,
            Rule::Deliver(v) => state.nodes[p].delivered = Some(v),
        }
        Ok(())
    }

    fn in_flight(&self, state: &State, to: Pid) -> Vec<(Pid, Message)> {
        let node = &state.nodes[to];
        let mut messages = Vec::new();
        if state.broadcast && node.sent_echo.is_none() {
            messages.push((self.sender, Message::Send(Value::V)));
        }
        for from in self.cast.running.iter() {
            let sender = &state.nodes[from];
            if let (Some(v), None) = (sender.sent_echo, node.echos[from]) {
                messages.push((from, Message::Echo(v)));
            }
            if let (Some(v), None) = (sender.sent_ready, node.readys[from]) {
                messages.push((from, Message::Ready(v)));
            }
            if sender.sent_any && node.readys[from] != Some(Ready::Star) {
                messages.push((from, Message::Any {}));
            }
        }
        messages
    }

    fn enabled(&self, state: &State, p: Pid) -> Option<Rule> {
        let kinds = [Rule::Ready, Rule::Amplify, Rule::Any, Rule::Deliver];
        let mut rules = kinds.into_iter().flat_map(|kind| VALUES.map(kind));
        rules.find(|&rule| self.guard(&state.nodes[p], p, rule).is_some())
    }

    fn is_obliged(&self, state: &State, property: Guarantee) -> bool {
        property != Guarantee::Totality || self.delivering(state, None) != self.cast.members()
    }

    fn violates(&self, state: &State, property: Guarantee) -> bool {
        let [v, w, nothing] =
            [Some(Value::V), Some(Value::W), None].map(|value| !self.delivering(state, value).is_empty());
        match property {
            Guarantee::Validity => state.broadcast && (w || nothing) && self.is_final(state),
            Guarantee::Integrity => !self.sender_is_faulty && (w || v && !state.broadcast),
            Guarantee::Consistency => v && w,
            Guarantee::Totality => (v || w) && nothing && self.is_final(state),
            Guarantee::Termination => false,
        }
    }
}
