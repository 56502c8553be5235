//! Federated voting: vote, accept, confirm. Any two values contradict each other.

use super::broadcast::{self, Broadcast, Move, Relay};
use super::relay::{Node, State, Word, first_enabled};
use super::{Action, Cast, Claim, Flaw, Guarantee, Machine, Refusal, Step, Value};
use crate::model::{Pid, ProcessSet};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

pub(crate) const GUARANTEES: [Guarantee; 3] =
    [Guarantee::Agreement, Guarantee::Validity, Guarantee::Totality];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "tag", content = "value")]
pub(crate) enum Message {
    Vote(Value),
    Accept(Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "tag", content = "value")]
pub(crate) enum Rule {
    /// The process votes, once, if and as the adversary likes.
    Vote(Value),
    /// Those that have voted for or accepted the value contain a quorum: accept it.
    Accept(Value),
    /// Those that have accepted the value block the process: accept it, whatever the own vote.
    Follow(Value),
    /// Those that have accepted the value contain a quorum: confirm it.
    Confirm(Value),
}

#[derive(Clone)]
pub(crate) struct Voting<'a> {
    pub cast: Cast<'a>,
}

impl Voting<'_> {
    /// The senders whose messages enable `rule` at `p`, or `None` if it is not enabled.
    pub fn guard(&self, node: &Node, p: Pid, rule: Rule) -> Option<ProcessSet> {
        let (config, voted, accepted) = (self.cast.config, Word::Echo, Word::Ready);
        match rule {
            Rule::Accept(v) if node.sent_ready.is_none() => node.quorum(config, p, &[voted(v), accepted(v)]),
            Rule::Follow(_) if self.cast.flaw == Some(Flaw::NoAmplification) => None,
            Rule::Follow(v) if node.sent_ready.is_none() => node.blocking(config, p, &[accepted(v)]),
            Rule::Confirm(v) if node.delivered.is_none() => node.quorum(config, p, &[accepted(v)]),
            _ => None,
        }
    }

    /// The value that every correct process has voted for.
    pub fn unanimous(&self, state: &State) -> Option<Value> {
        self.cast.running.iter().map(|p| state.nodes[p].sent_echo).all_equal_value().ok()?
    }
}

impl Machine for Voting<'_> {
    type State = State;
    type Message = Message;
    type Rule = Rule;

    fn cast(&self) -> &Cast<'_> {
        &self.cast
    }

    fn among(&self, scope: &ProcessSet) -> Self {
        Voting { cast: self.cast.among(scope) }
    }

    fn initial(&self) -> State {
        State::new(self.cast.config)
    }

    fn receive(
        &self,
        state: &mut State,
        from: Pid,
        to: Pid,
        message: Message,
        claim: &Claim,
    ) -> Result<(), Refusal> {
        let word = match message {
            Message::Vote(v) => Word::Echo(v),
            Message::Accept(v) => Word::Ready(v),
        };
        state.receive(&self.cast, from, to, word, claim)
    }

    fn fire(&self, state: &mut State, p: Pid, rule: Rule) -> Result<(), Refusal> {
        let node = state.nodes.get_mut(p).ok_or("only processes of the configuration take part")?;
        match rule {
            Rule::Vote(v) if node.sent_echo.is_none() => node.sent_echo = Some(v),
            Rule::Vote(_) => return Err("a correct process votes only once"),
            _ if self.guard(node, p, rule).is_none() => return Err("the rule is not enabled"),
            Rule::Accept(v) | Rule::Follow(v) => node.sent_ready = Some(v),
            Rule::Confirm(v) => node.delivered = Some(v),
        }
        Ok(())
    }

    fn arrive(&self, state: &mut State) -> Result<bool, Refusal> {
        Ok(state.arrive(&self.cast))
    }

    fn is_quiet(&self, state: &State) -> bool {
        state.in_flight(&self.cast).next().is_none()
    }

    fn enabled(&self, state: &State, p: Pid) -> Option<Rule> {
        let (node, kinds) = (&state.nodes[p], [Rule::Accept, Rule::Follow, Rule::Confirm]);
        first_enabled(node, &kinds, |rule| self.guard(node, p, rule).is_some())
    }

    fn is_obliged(&self, state: &State, property: Guarantee) -> bool {
        property != Guarantee::Totality || !state.deliveries(&self.cast).is_empty()
    }

    fn premise_beyond(&self, scope: &ProcessSet, property: Guarantee) -> Vec<Step<Self>> {
        let voters = &self.cast.running - scope;
        let votes = voters.iter().map(|process| Action::Fire { process, rule: Rule::Vote(Value::V) });
        votes.filter(|_| property == Guarantee::Validity).collect()
    }

    fn violates(&self, state: &State, property: Guarantee) -> bool {
        let cast = &self.cast;
        match property {
            Guarantee::Agreement => state.deliveries(cast).len() > 1,
            Guarantee::Totality => state.is_partial(cast) && self.is_final(state),
            Guarantee::Validity => self.unanimous(state).is_some_and(|v| {
                !state.delivering(cast, |confirmed| confirmed != Some(v)).is_empty() && self.is_final(state)
            }),
            Guarantee::Termination | Guarantee::Integrity | Guarantee::Consistency => false,
        }
    }
}

impl<'a> Relay<'a> for Voting<'a> {
    fn like(broadcast: Broadcast<'a>) -> Self {
        Voting { cast: broadcast.cast }
    }

    fn counterpart(step: Move) -> Option<Step<Self>> {
        use broadcast::{Message as M, Rule as R};
        let fire = |process, rule| Some(Action::Fire { process, rule });
        match step {
            Action::Receive { from, to, message, claim } => match message {
                M::Send(v) => fire(to, Rule::Vote(v)),
                M::Echo(v) => Some(Action::Receive { from, to, message: Message::Vote(v), claim }),
                M::Ready(v) => Some(Action::Receive { from, to, message: Message::Accept(v), claim }),
                M::Any {} => None,
            },
            Action::Fire { process, rule } => match rule {
                R::Ready(v) => fire(process, Rule::Accept(v)),
                R::Amplify(v) => fire(process, Rule::Follow(v)),
                R::Deliver(v) => fire(process, Rule::Confirm(v)),
                R::Broadcast {} | R::Any(_) => None,
            },
            Action::Arrive => Some(Action::Arrive),
            Action::Settle => Some(Action::Settle),
        }
    }
}
