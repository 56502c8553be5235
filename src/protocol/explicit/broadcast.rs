//! The moves of the explicit search of the broadcast.

use super::{Explore, Grain, after, after_minimal_batches, all_claims, truthful};
use crate::model::Pid;
use crate::protocol::broadcast::{Broadcast, Message, Ready, Rule, State, VALUES};
use crate::protocol::{Action, Cast, Claim, Machine, OUTSIDE, Step};
use itertools::{Itertools, iproduct};

type Move = Step<Broadcast<'static>>;

/// The machine for each thing that `sender` can be: correct, faulty or either.
pub(crate) fn broadcasts(cast: Cast<'static>, sender: Pid) -> impl Iterator<Item = Broadcast<'static>> {
    let possible = [false, true].into_iter();
    let possible = possible.filter(|&faulty| sender == OUTSIDE || faulty == cast.faulty.contains(sender));
    let possible = possible.collect_vec().into_iter();
    possible.map(move |sender_is_faulty| Broadcast { cast: cast.clone(), sender, sender_is_faulty })
}

fn rules() -> impl Iterator<Item = Rule> + Clone {
    [Rule::Ready, Rule::Amplify, Rule::Any, Rule::Deliver].into_iter().flat_map(|kind| VALUES.map(kind))
}

impl Broadcast<'static> {
    fn single_moves(&self, state: &State) -> Vec<Move> {
        let claims = all_claims(self.cast.config);
        let mut moves = vec![Action::Fire { process: self.sender, rule: Rule::Broadcast {} }];
        for to in self.cast.running.iter() {
            moves.extend(rules().map(|rule| Action::Fire { process: to, rule }));
            moves.extend(
                self.in_flight(state, to).into_iter().map(|(from, message)| truthful(from, to, message)),
            );
            if self.sender == OUTSIDE && self.sender_is_faulty {
                moves.extend(VALUES.map(|v| truthful(OUTSIDE, to, Message::Send(v))));
            }
            let messages =
                [Message::Send, Message::Echo, Message::Ready].into_iter().flat_map(|kind| VALUES.map(kind));
            let lies = iproduct!(self.cast.faulty.iter(), messages.chain([Message::Any {}]), &claims);
            moves.extend(lies.map(|(from, message, claim)| Action::Receive {
                from,
                to,
                message,
                claim: claim.clone(),
            }));
        }
        moves
    }

    /// Rules may wait, so it costs the adversary nothing if these messages do not.
    fn hasten(&self, mut state: State) -> State {
        for to in self.cast.running.iter() {
            for (from, message) in self.in_flight(&state, to) {
                if matches!(message, Message::Echo(_) | Message::Ready(_)) {
                    self.apply(&mut state, &truthful(from, to, message)).unwrap();
                }
            }
        }
        state
    }

    /// For each sender, the messages that could help `to` to fire `rule`.
    fn options(&self, state: &State, to: Pid, rule: Rule) -> Option<Vec<Vec<Vec<Move>>>> {
        let node = &state.nodes[to];
        let useful = match rule {
            Rule::Ready(v) if node.sent_ready.is_none() => vec![Message::Echo(v)],
            Rule::Amplify(v) if node.sent_ready.is_none() => vec![Message::Ready(v), Message::Any {}],
            Rule::Any(v) if node.sent_ready == Some(v.other()) && !node.sent_any => {
                vec![Message::Ready(v), Message::Any {}]
            }
            Rule::Deliver(v) if node.delivered.is_none() => vec![Message::Ready(v)],
            _ => return None,
        };
        let claims = [Claim::empty_slice(self.cast.config), Claim::no_slices()];
        let lies = self.cast.faulty.iter().map(|from| {
            let lies = iproduct!(&useful, &claims);
            lies.map(|(&message, claim)| vec![Action::Receive { from, to, message, claim: claim.clone() }])
                .collect()
        });
        let delayed = self.in_flight(state, to).into_iter().filter(|(_, message)| useful.contains(message));
        Some(lies.chain(delayed.map(|(from, message)| vec![vec![truthful(from, to, message)]])).collect())
    }

    /// The states in which every message is in, with and without faulty processes taking theirs back.
    fn endings(&self, state: &State) -> impl Iterator<Item = State> {
        let pairs = iproduct!(self.cast.faulty.iter(), self.cast.running.iter().collect_vec());
        let said = pairs.filter(|&(from, to)| matches!(state.nodes[to].readys[from], Some(Ready::For(_))));
        let retract =
            |(from, to)| Action::Receive { from, to, message: Message::Any {}, claim: Claim::no_slices() };
        let retractions = said.map(retract).chain([Action::Arrive]).collect_vec();
        let ends = [after(self, state, &[Action::Arrive]), after(self, state, &retractions)];
        ends.into_iter().flatten().filter(|end| self.is_final(end))
    }
}

impl Explore for Broadcast<'static> {
    type Machine = Self;

    fn machine(&self) -> &Self {
        self
    }

    fn starts(&self, grain: Grain) -> Vec<State> {
        let initial = self.initial();
        if grain != Grain::Rule {
            return vec![initial];
        }
        let invoke = (!self.sender_is_faulty)
            .then_some(Action::Fire { process: self.sender, rule: Rule::Broadcast {} });
        let choices = |to: Pid| {
            let sends = VALUES.map(|v| Some(truthful(self.sender, to, Message::Send(v))));
            [None].into_iter().chain(sends)
        };
        let sends = self.cast.running.iter().map(choices).multi_cartesian_product();
        let starts =
            sends.filter_map(|sends| after(self, &initial, invoke.iter().chain(sends.iter().flatten())));
        starts.map(|state| self.hasten(state)).chain([initial.clone()]).collect()
    }

    fn successors(&self, state: &State, grain: Grain) -> Vec<State> {
        if grain != Grain::Rule {
            let moves = self.single_moves(state);
            return moves
                .iter()
                .filter_map(|step| after(self, state, [step]))
                .filter(|next| next != state)
                .collect();
        }
        let mut states = self.endings(state).collect_vec();
        for (process, rule) in self.cast.running.iter().cartesian_product(rules()) {
            if let Some(options) = self.options(state, process, rule) {
                let fired = after_minimal_batches(self, state, &options, &Action::Fire { process, rule });
                states.extend(fired.into_iter().map(|next| self.hasten(next)));
            }
        }
        states
    }
}
