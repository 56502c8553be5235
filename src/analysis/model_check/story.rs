//! Tells a run as numbered events, by replaying it.

use super::answer::{Event, EventKind, Trace};
use crate::checker::trace::Recorded;
use crate::encode::protocol::Run;
use crate::model::{Faults, Pid, ProcessSet};
use crate::protocol::broadcast::{self, Broadcast, Value};
use crate::protocol::register::{self, Pair, Pending, Register};
use crate::protocol::{Action, Claim, Guarantee, OUTSIDE};
use itertools::Itertools;

/// A label, the reason for it, and the set that the reason speaks of.
type Firing = (String, String, Option<ProcessSet>);

/// Words for what a machine does. They name no process.
pub(super) trait Narrator: Recorded {
    /// The label of a message, and what its receiver is about to do.
    fn message(&self, before: &Self::State, to: Pid, message: Self::Message) -> (String, Option<String>);

    fn rule(&self, before: &Self::State, p: Pid, rule: Self::Rule) -> Firing;

    /// What has gone wrong, and for whom.
    fn conclusion(&self, last: &Self::State, property: Guarantee) -> (String, ProcessSet);

    fn sender_is_faulty(&self) -> Option<bool>;
}

pub(super) fn tell<M: Narrator>(
    Run { machine, steps }: &Run<M>,
    property: Guarantee,
    faults: &Faults,
    itf: String,
) -> Result<Trace, String> {
    let (config, faulty) = (machine.cast().config, &machine.cast().faulty);
    let id = |p: Pid| (p != OUTSIDE).then(|| config.id(p).to_owned());
    let mut state = machine.initial();
    let mut events = Vec::new();
    for step in steps {
        let event = |kind, from, to, message: &str, explanation: &str| Event {
            number: events.len() + 1,
            kind,
            from,
            to,
            message: message.to_owned(),
            explanation: explanation.to_owned(),
            fired_by: None,
            claimed_slices: None,
            effect: None,
        };
        let network = |message, explanation| event(EventKind::Network, None, None, message, explanation);
        let event = match *step {
            Action::Receive { from, to, message, ref claim } => {
                let (label, effect) = machine.message(&state, to, message);
                let (claims, claimed_slices) = match claim {
                    Claim::Truth => ("its true assumptions", None),
                    Claim::Slices(slices) => {
                        let slices = slices.iter().map(|slice| config.ids(slice)).collect_vec();
                        (Event::claim_in_words(&slices), Some(slices))
                    }
                };
                let claims = (from != OUTSIDE).then(|| format!("the sender claims {claims}"));
                let does = effect.as_ref().map(|effect| format!("the receiver {effect}"));
                let explanation = claims.into_iter().chain(does).join(", and ");
                Event {
                    claimed_slices,
                    effect,
                    ..event(EventKind::Message, id(from), id(to), &label, &explanation)
                }
            }
            Action::Fire { process, rule } => {
                let (label, reason, set) = machine.rule(&state, process, rule);
                let fired_by = set.map(|set| config.ids(&set));
                Event { fired_by, ..event(EventKind::Rule, id(process), id(process), &label, &reason) }
            }
            Action::Arrive => network("messages arrive", "all that are in flight between correct processes"),
            Action::Settle if machine.is_final(&state) => network(
                "the run is over",
                "no message is in flight between correct processes, and no rule is enabled",
            ),
            Action::Settle => network(
                "the run goes on to its end",
                "messages between correct processes arrive and enabled rules fire, until there are none",
            ),
        };
        events.push(event);
        machine.apply(&mut state, step)?;
    }
    let (conclusion, affected) = machine.conclusion(&state, property);
    Ok(Trace {
        faulty: config.ids(faulty),
        groups: faults.groups(faulty),
        sender_is_faulty: machine.sender_is_faulty(),
        events,
        conclusion,
        affected: config.ids(&affected),
        itf,
    })
}

impl Event {
    /// What a faulty sender claims, as words that follow "claims".
    pub(crate) fn claim_in_words(slices: &[Vec<String>]) -> &'static str {
        match slices {
            [] => "to have no slice",
            [only] if only.is_empty() => "the empty slice",
            _ => "slices that are not its own",
        }
    }
}

impl Narrator for Broadcast<'_> {
    fn message(
        &self,
        before: &broadcast::State,
        to: Pid,
        message: broadcast::Message,
    ) -> (String, Option<String>) {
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

    fn rule(&self, before: &broadcast::State, p: Pid, rule: broadcast::Rule) -> Firing {
        use broadcast::Rule::{Amplify, Any, Broadcast, Deliver, Ready};
        let set = before.nodes.get(p).and_then(|node| self.guard(node, p, rule));
        let is_starred = |j: Pid| before.nodes[p].readys[j] == Some(broadcast::Ready::Star);
        let or_any = if set.iter().flat_map(ProcessSet::iter).any(is_starred) { " or ANY" } else { "" };
        let blocked = |v: Value| format!("READY({v}){or_any} came from a blocking set");
        let (label, reason) = match rule {
            Broadcast {} => ("broadcasts v".to_owned(), "it gossips SEND(v)".to_owned()),
            Ready(v) => (format!("sends READY({v})"), format!("ECHO({v}) came from a quorum")),
            Amplify(v) => (format!("sends READY({v})"), blocked(v)),
            Any(v) => ("sends ANY".to_owned(), format!("it is ready for {}, but {}", v.other(), blocked(v))),
            Deliver(v) => (format!("delivers {v}"), format!("READY({v}) came from a quorum")),
        };
        (label, reason, set)
    }

    fn conclusion(&self, last: &broadcast::State, property: Guarantee) -> (String, ProcessSet) {
        let [v, w, nothing] =
            [Some(Value::V), Some(Value::W), None].map(|value| self.delivering(last, value));
        let (words, affected) = match property {
            Guarantee::Validity => {
                ("A correct sender broadcast v, but these members never deliver it", &w | &nothing)
            }
            Guarantee::Integrity => (
                "These members delivered a value that the correct sender had not broadcast",
                if last.broadcast { w } else { &v | &w },
            ),
            Guarantee::Consistency => ("These members delivered different values", &v | &w),
            _ => ("A member has delivered, but these members never do", nothing),
        };
        (words.to_owned(), affected)
    }

    fn sender_is_faulty(&self) -> Option<bool> {
        Some(self.sender_is_faulty)
    }
}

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

    fn sender_is_faulty(&self) -> Option<bool> {
        None
    }
}
