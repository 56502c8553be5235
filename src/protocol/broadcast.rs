//! Algorithm 2 of the paper: Bracha's reliable broadcast, with quorums that depend on views.

use super::relay::{Node, State, Word, first_enabled};
use super::{Action, Cast, Claim, Flaw, Guarantee, Machine, OUTSIDE, Refusal, Step, Value, Variant};
use crate::model::{Pid, ProcessSet};
use serde::{Deserialize, Serialize};

pub(crate) const GUARANTEES: [Guarantee; 4] =
    [Guarantee::Validity, Guarantee::Integrity, Guarantee::Consistency, Guarantee::Totality];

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
    /// The senders of READY for this value block a process that is ready for another: send ANY.
    Any(Value),
    /// The senders of READY contain a quorum: deliver.
    Deliver(Value),
}

/// An action of the broadcast.
pub(crate) type Move = Action<Message, Rule>;

#[derive(Clone)]
pub(crate) struct Broadcast<'a> {
    pub cast: Cast<'a>,
    /// A process, or [`OUTSIDE`].
    pub sender: Pid,
    pub sender_is_faulty: bool,
}

/// A protocol whose runs can be written in the broadcast's terms, so that one search serves both.
pub(crate) trait Relay<'a>: Machine<State = State> {
    /// The machine with the same cast.
    fn like(broadcast: Broadcast<'a>) -> Self;

    /// The action that plays the part of `step`, if the protocol has one.
    fn counterpart(step: Move) -> Option<Step<Self>>;
}

impl<'a> Relay<'a> for Broadcast<'a> {
    fn like(broadcast: Self) -> Self {
        broadcast
    }

    fn counterpart(step: Move) -> Option<Move> {
        Some(step)
    }
}

impl Broadcast<'_> {
    /// The senders whose messages enable `rule` at `p`, or `None` if it is not enabled.
    pub fn guard(&self, node: &Node, p: Pid, rule: Rule) -> Option<ProcessSet> {
        let config = self.cast.config;
        let blocking = |v: Value| match self.cast.variant {
            Variant::Corrected => node.blocking(config, p, &[Word::Ready(v), Word::Any]),
            Variant::Printed => node.blocking(config, p, &[Word::Ready(v)]),
        };
        match rule {
            Rule::Ready(v) if node.sent_ready.is_none() => node.quorum(config, p, &[Word::Echo(v)]),
            Rule::Amplify(_) if self.cast.flaw == Some(Flaw::NoAmplification) => None,
            Rule::Amplify(v) if node.sent_ready.is_none() => blocking(v),
            Rule::Any(v) if !node.sent_any && node.ready_from(p).is_some_and(|own| own != v) => blocking(v),
            Rule::Deliver(v) if node.delivered.is_none() => node.quorum(config, p, &[Word::Ready(v)]),
            _ => None,
        }
    }

    /// The correct processes to which the SEND of a correct sender is on its way.
    pub fn awaiting_send(&self, state: &State) -> Vec<Pid> {
        self.cast.running.iter().filter(|&p| state.broadcast && state.nodes[p].sent_echo.is_none()).collect()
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
        State::new(self.cast.config)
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
            Message::Send(_) if from != self.sender => Err("a SEND counts only from the sender"),
            Message::Send(v) if !(self.is_faulty(from) || state.broadcast && v == Value::V) => {
                Err("the correct sender has not sent this message")
            }
            Message::Send(v) => {
                let node = &mut state.nodes[to];
                if node.sent_echo.is_none() {
                    node.sent_echo = Some(v);
                    node.view.record(from, claim);
                }
                Ok(())
            }
            _ if from == OUTSIDE => Err("a sender outside the configuration only sends SEND"),
            Message::Echo(v) => state.receive(&self.cast, from, to, Word::Echo(v), claim),
            Message::Ready(v) => state.receive(&self.cast, from, to, Word::Ready(v), claim),
            Message::Any {} => state.receive(&self.cast, from, to, Word::Any, claim),
        }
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

    fn arrive(&self, state: &mut State) -> Result<bool, Refusal> {
        let awaiting = self.awaiting_send(state);
        awaiting.iter().for_each(|&p| state.nodes[p].sent_echo = Some(Value::V));
        Ok(state.arrive(&self.cast) || !awaiting.is_empty())
    }

    fn is_quiet(&self, state: &State) -> bool {
        self.awaiting_send(state).is_empty() && state.in_flight(&self.cast).next().is_none()
    }

    fn enabled(&self, state: &State, p: Pid) -> Option<Rule> {
        let (node, kinds) = (&state.nodes[p], [Rule::Ready, Rule::Amplify, Rule::Any, Rule::Deliver]);
        first_enabled(node, &kinds, |rule| self.guard(node, p, rule).is_some())
    }

    fn is_obliged(&self, state: &State, property: Guarantee) -> bool {
        property != Guarantee::Totality || !state.deliveries(&self.cast).is_empty()
    }

    fn violates(&self, state: &State, property: Guarantee) -> bool {
        let cast = &self.cast;
        let sent = state.broadcast.then_some(Value::V);
        match property {
            Guarantee::Validity => {
                state.broadcast && !state.delivering(cast, |v| v != sent).is_empty() && self.is_final(state)
            }
            Guarantee::Integrity => {
                !self.sender_is_faulty && state.deliveries(cast).into_iter().any(|v| Some(v) != sent)
            }
            Guarantee::Consistency => state.deliveries(cast).len() > 1,
            Guarantee::Totality => state.is_partial(cast) && self.is_final(state),
            Guarantee::Termination | Guarantee::Agreement => false,
        }
    }
}
