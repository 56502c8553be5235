//! The moves of the explicit search of the register.

use super::{Explore, Grain, after, after_minimal_batches, all_claims, truthful};
use crate::model::Pid;
use crate::protocol::register::{Message, Pair, Pending, Register, Rule, State};
use crate::protocol::{Action, Cast, Claim, Step, View};
use itertools::{Itertools, iproduct};

type Move = Step<Register<'static>>;

pub(crate) struct Bounded {
    register: Register<'static>,
    writes: usize,
    reads: usize,
}

/// The machine for each choice of writer.
pub(crate) fn registers(cast: Cast<'static>, writes: usize, reads: usize) -> impl Iterator<Item = Bounded> {
    let writers = cast.members().iter().collect_vec().into_iter();
    writers.map(move |writer| Bounded { register: Register { cast: cast.clone(), writer }, writes, reads })
}

impl Bounded {
    fn invocations(&self, state: &State) -> Vec<Move> {
        let mut moves = Vec::new();
        if state.write_ts < self.writes {
            moves.push(Action::Fire { process: self.register.writer, rule: Rule::Write {} });
        }
        if state.nodes.iter().map(|node| node.read_id).sum::<usize>() < self.reads {
            moves.extend(
                self.register
                    .cast
                    .members()
                    .iter()
                    .map(|process| Action::Fire { process, rule: Rule::Read {} }),
            );
        }
        moves
    }

    /// What a faulty process can tell `to` that is not ignored at once.
    fn lies(&self, state: &State, from: Pid, to: Pid, claims: &[Claim]) -> Vec<Move> {
        let node = &state.nodes[to];
        let messages = match node.pending {
            None => Vec::new(),
            Some(Pending::Write { .. }) => vec![self.register.ack(state.write_ts)],
            Some(Pending::Read { .. }) => {
                let pairs = (0..=state.write_ts)
                    .map(Pair::signed)
                    .chain([Pair { ts: self.writes + 1, forged: true }]);
                pairs.map(|pair| Message::Value { id: node.read_id, pair }).collect()
            }
        };
        let lies = iproduct!(messages, claims);
        lies.map(|(message, claim)| Action::Receive { from, to, message, claim: claim.clone() }).collect()
    }

    /// Each request of `client` that is on its way to `replica`, followed at once by the answer.
    fn round_trips(&self, state: &State, replica: Pid, client: Pid) -> Vec<Vec<Move>> {
        let node = &state.nodes[client];
        let trip = |&(from, request): &(Pid, Message)| {
            let answer = match (request, &node.pending) {
                _ if from != client => return None,
                (Message::Write { ts }, Some(Pending::Write { .. })) => self.register.ack(ts),
                (Message::Read { id }, Some(Pending::Read { .. })) => {
                    Message::Value { id, pair: Pair::signed(state.nodes[replica].ts) }
                }
                _ => return None,
            };
            Some(vec![truthful(client, replica, request), truthful(replica, client, answer)])
        };
        state.network[replica].iter().filter_map(trip).collect()
    }

    /// Only an operation's own answers make its quorum, and they renew the view.
    fn forget_views(&self, mut state: State) -> State {
        for node in state.nodes.iter_mut().filter(|node| node.pending.is_none()) {
            node.view = View::default();
        }
        state
    }
}

impl Explore for Bounded {
    type Machine = Register<'static>;

    fn machine(&self) -> &Register<'static> {
        &self.register
    }

    fn successors(&self, state: &State, grain: Grain) -> Vec<State> {
        let (machine, cast) = (&self.register, &self.register.cast);
        let mut moves = self.invocations(state);
        let mut states = Vec::new();
        for to in cast.running.iter() {
            let complete = Action::Fire { process: to, rule: Rule::Complete {} };
            if grain != Grain::Rule {
                let claims = all_claims(cast.config);
                moves.push(complete);
                moves.extend(state.network[to].iter().map(|&(from, message)| truthful(from, to, message)));
                moves.extend(cast.faulty.iter().flat_map(|from| self.lies(state, from, to, &claims)));
            } else if state.nodes[to].pending.is_some() {
                let claims = [Claim::empty_slice(cast.config)];
                let lies =
                    |from| self.lies(state, from, to, &claims).into_iter().map(|lie| vec![lie]).collect();
                let trips = cast.running.iter().map(|replica| self.round_trips(state, replica, to));
                let options = cast.faulty.iter().map(lies).chain(trips).collect_vec();
                states.extend(after_minimal_batches(machine, state, &options, &complete));
                states.extend(after(machine, state, &[Action::Settle]));
            }
        }
        states.extend(moves.iter().filter_map(|step| after(machine, state, [step])));
        if grain == Grain::Message {
            states
        } else {
            states.into_iter().map(|state| self.forget_views(state)).collect()
        }
    }
}
