//! The moves of the explicit search of the broadcast and of voting, in the broadcast's terms.

use super::{Explore, Grain, after, after_minimal_batches, all_claims, truthful};
use crate::model::Pid;
use crate::protocol::broadcast::{Broadcast, Message, Move, Relay, Rule};
use crate::protocol::relay::{State, Word};
use crate::protocol::voting::Voting;
use crate::protocol::{Action, Cast, Claim, OUTSIDE, Step, Value};
use itertools::{Itertools, iproduct};

/// A machine whose messages carry only the first `values`.
pub(crate) struct Among<M> {
    machine: M,
    /// Who takes part. Votes are chosen as freely as the SENDs of a faulty sender.
    roles: Broadcast<'static>,
    is_voting: bool,
    values: usize,
}

/// The machine for each thing that `sender` can be: correct, faulty or either.
pub(crate) fn broadcasts(cast: Cast<'static>, sender: Pid, values: usize) -> Vec<Among<Broadcast<'static>>> {
    let possible = [false, true].into_iter();
    let possible = possible.filter(|&faulty| sender == OUTSIDE || faulty == cast.faulty.contains(sender));
    let roles = possible.map(|sender_is_faulty| Broadcast { cast: cast.clone(), sender, sender_is_faulty });
    roles.map(|roles| Among { machine: roles.clone(), roles, is_voting: false, values }).collect()
}

pub(crate) fn votings(cast: Cast<'static>, values: usize) -> Vec<Among<Voting<'static>>> {
    let roles = Broadcast { cast: cast.clone(), sender: OUTSIDE, sender_is_faulty: true };
    vec![Among { machine: Voting { cast }, roles, is_voting: true, values }]
}

impl<M: Relay<'static>> Among<M> {
    /// Values differ only in name, v apart, so new ones come into play in order.
    fn values(&self, state: &State) -> impl Iterator<Item = Value> + Clone + use<M> {
        let used = state.nodes.iter().flat_map(|node| {
            node.carried().chain([node.sent_echo, node.sent_ready, node.delivered].into_iter().flatten())
        });
        (0..self.values.min(used.max().unwrap_or(Value::V).0 + 2)).map(Value)
    }

    fn rules(&self, state: &State) -> Vec<Rule> {
        let kinds = [Rule::Ready, Rule::Amplify, Rule::Any, Rule::Deliver];
        let rules = iproduct!(kinds, self.values(state)).map(|(kind, v)| kind(v));
        // An ANY carries no value, so it does not count towards the bound.
        rules.chain([Rule::Any(Value::W)]).unique().collect()
    }

    fn steps(moves: impl IntoIterator<Item = Move>) -> Vec<Step<M>> {
        moves.into_iter().filter_map(M::counterpart).collect()
    }

    fn after(&self, state: &State, moves: impl IntoIterator<Item = Move>) -> Option<State> {
        after(&self.machine, state, &Self::steps(moves))
    }

    /// The gossip in flight, as sender, receiver and message.
    fn in_flight(&self, state: &State) -> Vec<(Pid, Pid, Message)> {
        let mut messages = Vec::new();
        for (to, word, senders) in state.in_flight(&self.roles.cast) {
            let message = match word {
                Word::Echo(v) => Message::Echo(v),
                Word::Ready(v) => Message::Ready(v),
                Word::Any => Message::Any {},
            };
            messages.extend(senders.iter().map(|from| (from, to, message)));
        }
        messages
    }

    fn single_moves(&self, state: &State) -> Vec<Move> {
        let Broadcast { cast, sender, .. } = &self.roles;
        let (claims, values) = (all_claims(cast.config), self.values(state));
        let mut moves = vec![Action::Fire { process: *sender, rule: Rule::Broadcast {} }];
        moves.extend(self.in_flight(state).into_iter().map(|(from, to, said)| truthful(from, to, said)));
        for to in cast.running.iter() {
            moves.extend(self.rules(state).into_iter().map(|rule| Action::Fire { process: to, rule }));
            moves.extend(values.clone().map(|v| truthful(*sender, to, Message::Send(v))));
            let messages = iproduct!([Message::Send, Message::Echo, Message::Ready], values.clone());
            let messages = messages.map(|(kind, v)| kind(v)).chain([Message::Any {}]);
            for (from, message, claim) in iproduct!(cast.faulty.iter(), messages, &claims) {
                moves.push(Action::Receive { from, to, message, claim: claim.clone() });
            }
        }
        moves
    }

    /// Rules may wait, so it costs the adversary nothing if ECHOs and READYs do not.
    fn hasten(&self, state: &State) -> State {
        let prompt = self.in_flight(state).into_iter().filter(|&(.., message)| message != Message::Any {});
        self.after(state, prompt.map(|(from, to, message)| truthful(from, to, message))).unwrap()
    }

    /// For each sender, the messages that could help `to` to fire `rule`.
    fn options(&self, state: &State, to: Pid, rule: Rule) -> Option<Vec<Vec<Vec<Step<M>>>>> {
        let (node, cast) = (&state.nodes[to], &self.roles.cast);
        let mut useful = match rule {
            Rule::Ready(v) if node.sent_ready.is_none() && self.is_voting => {
                vec![Message::Echo(v), Message::Ready(v)]
            }
            Rule::Ready(v) if node.sent_ready.is_none() => vec![Message::Echo(v)],
            Rule::Amplify(v) if node.sent_ready.is_none() => vec![Message::Ready(v), Message::Any {}],
            Rule::Any(v) if node.sent_ready.is_some_and(|own| own != v) && !node.sent_any => {
                vec![Message::Ready(v), Message::Any {}]
            }
            Rule::Deliver(v) if node.delivered.is_none() => vec![Message::Ready(v)],
            _ => return None,
        };
        useful.retain(|&message| message != Message::Ready(Value(self.values)));
        let claims = [Claim::empty_slice(cast.config), Claim::no_slices()];
        let lies = cast.faulty.iter().map(|from| {
            let lie = |(&message, claim): (&Message, &Claim)| {
                Self::steps([Action::Receive { from, to, message, claim: claim.clone() }])
            };
            iproduct!(&useful, &claims).map(lie).filter(|lie| !lie.is_empty()).collect()
        });
        let delayed =
            self.in_flight(state).into_iter().filter(|(_, at, said)| *at == to && useful.contains(said));
        Some(
            lies.chain(delayed.map(|(from, _, said)| vec![Self::steps([truthful(from, to, said)])]))
                .collect(),
        )
    }

    /// The states in which every message is in, with and without faulty processes taking back their
    /// READYs or, in voting, the claims that came with them.
    fn endings(&self, state: &State) -> impl Iterator<Item = State> {
        let cast = &self.roles.cast;
        let message = if self.is_voting { Message::Echo(Value::V) } else { Message::Any {} };
        let pairs = iproduct!(cast.faulty.iter(), cast.running.iter().collect_vec());
        let said = pairs.filter(|&(from, to)| state.nodes[to].ready_from(from).is_some());
        let retractions =
            said.map(|(from, to)| Action::Receive { from, to, message, claim: Claim::no_slices() });
        let ends =
            [self.after(state, [Action::Arrive]), self.after(state, retractions.chain([Action::Arrive]))];
        ends.into_iter().flatten().filter(|end| self.machine.is_final(end))
    }
}

impl<M: Relay<'static> + Send + Sync + 'static> Explore for Among<M> {
    type Machine = M;

    fn machine(&self) -> &M {
        &self.machine
    }

    fn starts(&self, grain: Grain) -> Vec<State> {
        let (initial, Broadcast { cast, sender, sender_is_faulty }) = (self.machine.initial(), &self.roles);
        if grain != Grain::Rule {
            return vec![initial];
        }
        let invoke =
            (!sender_is_faulty).then_some(Action::Fire { process: *sender, rule: Rule::Broadcast {} });
        let mut starts = Vec::from_iter(self.after(&initial, invoke));
        for to in cast.running.iter() {
            for state in starts.clone() {
                let sends = self.values(&state).map(|v| truthful(*sender, to, Message::Send(v)));
                starts.extend(sends.filter_map(|send| self.after(&state, [send])));
            }
        }
        starts.iter().map(|state| self.hasten(state)).chain([initial]).collect()
    }

    fn successors(&self, state: &State, grain: Grain) -> Vec<State> {
        if grain != Grain::Rule {
            let states = self.single_moves(state).into_iter().filter_map(|step| self.after(state, [step]));
            return states.filter(|next| next != state).collect();
        }
        let mut states = self.endings(state).collect_vec();
        for (process, rule) in self.roles.cast.running.iter().cartesian_product(self.rules(state)) {
            let Some(fire) = M::counterpart(Action::Fire { process, rule }) else { continue };
            if let Some(options) = self.options(state, process, rule) {
                let fired = after_minimal_batches(&self.machine, state, &options, &fire);
                states.extend(fired.iter().map(|next| self.hasten(next)));
            }
        }
        states
    }
}
