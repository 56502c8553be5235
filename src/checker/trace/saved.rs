//! The layout of a saved trace. Files of version 1 must stay readable, so only add to it.

use super::itf;
use crate::model::{Configuration, FaultModel, Pid};
use crate::protocol::broadcast::Broadcast;
use crate::protocol::register::{self, Register};
use crate::protocol::relay::{self, Node};
use crate::protocol::voting::Voting;
use crate::protocol::{self, Action, Claim, Guarantee, Machine, OUTSIDE, Step, Variant};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

const VERSION: u64 = 1;
const VERSION_KEY: &str = "leaguecheck-trace";

/// The constants of a run, which the first state holds.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Setup {
    pub protocol: Roles,
    pub variant: Variant,
    pub league: Vec<String>,
    #[serde(default)]
    pub fault_model: FaultModel,
    pub faulty: Vec<String>,
    pub violates: Guarantee,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "tag", content = "value", deny_unknown_fields)]
pub(crate) enum Roles {
    Bracha { sender: Option<String>, sender_is_faulty: bool },
    Register { writer: String },
    Voting {},
}

/// An action with ids. A process that is left out is the sender outside Π, and a claim the truth.
#[derive(Serialize, Deserialize)]
#[serde(tag = "tag", content = "value", deny_unknown_fields)]
pub(super) enum Event<Message, Rule> {
    Start {},
    Receive { from: Option<String>, to: String, message: Message, claimed_slices: Option<Vec<Vec<String>>> },
    Fire { process: Option<String>, rule: Rule },
    Arrive {},
    Settle {},
}

type EventOf<M> = Event<<M as Machine>::Message, <M as Machine>::Rule>;

/// A machine whose runs can be saved.
pub(crate) trait Recorded: Machine {
    /// The protocol, as words that follow "a run of".
    fn name(&self) -> String;

    fn roles(&self) -> Roles;

    /// What a saved state shows. Inboxes and views are left out: they follow from the events.
    fn variables(&self, state: &Self::State) -> Value;
}

impl Recorded for Broadcast<'_> {
    fn name(&self) -> String {
        format!("the {} broadcast", self.cast.variant)
    }

    fn roles(&self) -> Roles {
        Roles::Bracha { sender: id(self.cast.config, self.sender), sender_is_faulty: self.sender_is_faulty }
    }

    fn variables(&self, state: &relay::State) -> Value {
        let nodes = || self.cast.config.process_ids().zip(&state.nodes);
        let by_process = |value| values_of(self.cast.config, state, value);
        json!({
            "broadcast": state.broadcast,
            "sent_echo": by_process(|node| node.sent_echo),
            "sent_ready": by_process(|node| node.sent_ready),
            "sent_any": itf::set(nodes().filter(|(_, node)| node.sent_any).map(|(id, _)| json!(id))),
            "delivered": by_process(|node| node.delivered),
        })
    }
}

impl Recorded for Voting<'_> {
    fn name(&self) -> String {
        "federated voting".to_owned()
    }

    fn roles(&self) -> Roles {
        Roles::Voting {}
    }

    fn variables(&self, state: &relay::State) -> Value {
        let by_process = |value| values_of(self.cast.config, state, value);
        json!({
            "voted": by_process(|node| node.sent_echo),
            "accepted": by_process(|node| node.sent_ready),
            "confirmed": by_process(|node| node.delivered),
        })
    }
}

/// A map from each process that has a `value` to that value.
fn values_of(
    config: &Configuration,
    state: &relay::State,
    value: fn(&Node) -> Option<protocol::Value>,
) -> Value {
    itf::map(config.process_ids().zip(&state.nodes).filter_map(|(id, node)| Some((id, json!(value(node)?)))))
}

impl Recorded for Register<'_> {
    fn name(&self) -> String {
        format!("the {} register", self.cast.variant)
    }

    fn roles(&self) -> Roles {
        Roles::Register { writer: self.cast.config.id(self.writer).to_owned() }
    }

    fn variables(&self, state: &register::State) -> Value {
        let config = self.cast.config;
        let nodes = || config.process_ids().zip(&state.nodes);
        let read = |read: &register::Outcome| json!({"reader": config.id(read.reader), "writes_before": read.written, "returned": read.returned});
        json!({
            "writes_invoked": state.write_ts,
            "writes_completed": state.written,
            "stored": itf::map(nodes().filter(|(_, node)| node.ts > 0).map(|(id, node)| (id, json!(node.ts)))),
            "waiting": itf::set(nodes().filter(|(_, node)| node.pending.is_some()).map(|(id, _)| json!(id))),
            "reads": state.reads.iter().map(read).collect_vec(),
        })
    }
}

fn id(config: &Configuration, p: Pid) -> Option<String> {
    (p != OUTSIDE).then(|| config.id(p).to_owned())
}

pub(super) fn stranger(id: &str) -> String {
    format!("the configuration has no process {id:?}")
}

impl<Message: Copy, Rule: Copy> Event<Message, Rule> {
    fn new(config: &Configuration, action: &Action<Message, Rule>) -> Self {
        match *action {
            Action::Receive { from, to, message, ref claim } => Event::Receive {
                from: id(config, from),
                to: config.id(to).to_owned(),
                message,
                claimed_slices: match claim {
                    Claim::Truth => None,
                    Claim::Slices(slices) => Some(slices.iter().map(|slice| config.ids(slice)).collect()),
                },
            },
            Action::Fire { process, rule } => Event::Fire { process: id(config, process), rule },
            Action::Arrive => Event::Arrive {},
            Action::Settle => Event::Settle {},
        }
    }

    pub fn step(&self, config: &Configuration) -> Result<Action<Message, Rule>, String> {
        let pid = |id: &str| config.pid(id).ok_or_else(|| stranger(id));
        let pid_or_outside = |id: &Option<String>| id.as_deref().map_or(Ok(OUTSIDE), pid);
        Ok(match self {
            Event::Start {} => return Err("the run starts twice".to_owned()),
            Event::Receive { from, to, message, claimed_slices } => Action::Receive {
                from: pid_or_outside(from)?,
                to: pid(to)?,
                message: *message,
                claim: match claimed_slices {
                    None => Claim::Truth,
                    Some(slices) => Claim::Slices(
                        slices
                            .iter()
                            .map(|slice| config.set_of_ids(slice).map_err(stranger))
                            .try_collect()?,
                    ),
                },
            },
            Event::Fire { process, rule } => Action::Fire { process: pid_or_outside(process)?, rule: *rule },
            Event::Arrive {} => Action::Arrive,
            Event::Settle {} => Action::Settle,
        })
    }
}

/// The text of an ITF file for this run, with one state to a line.
pub(crate) fn to_itf<M: Recorded>(
    machine: &M,
    fault_model: FaultModel,
    violates: Guarantee,
    steps: &[Step<M>],
) -> Result<String, String> {
    let cast = machine.cast();
    let setup = Setup {
        protocol: machine.roles(),
        variant: cast.variant,
        league: cast.config.ids(&cast.league),
        fault_model,
        faulty: cast.config.ids(&cast.faulty),
        violates,
    };
    let line = |index: usize, head: Value, variables: Value| {
        let mut fields = Map::from_iter([("#meta".to_owned(), json!({"index": index}))]);
        for record in [head, variables] {
            if let Value::Object(more) = itf::encode(record) {
                fields.extend(more);
            }
        }
        format!("    {}", Value::Object(fields))
    };
    let mut state = machine.initial();
    let first = machine.variables(&state);
    let vars =
        ["event"].into_iter().chain(first.as_object().into_iter().flat_map(Map::keys).map(String::as_str));
    let vars = Value::from_iter(vars);
    let mut lines = vec![line(0, json!({"setup": setup, "event": Event::<(), ()>::Start {}}), first)];
    for (i, step) in steps.iter().enumerate() {
        machine.apply(&mut state, step).map_err(|cause| super::refused(i, cause))?;
        lines.push(line(i + 1, json!({"event": Event::new(cast.config, step)}), machine.variables(&state)));
    }
    let meta = json!({
        "format": "ITF",
        "format-description": "https://apalache-mc.org/docs/adr/015adr-trace.html",
        "source": "leaguecheck",
        VERSION_KEY: VERSION.to_string(),
    });
    Ok(format!(
        "{{\n  \"#meta\": {meta},\n  \"params\": [\"setup\"],\n  \"vars\": {vars},\n  \"states\": [\n{}\n  ]\n}}\n",
        lines.join(",\n")
    ))
}

/// A file that has the shape of a trace. Nothing in it has been checked yet.
pub(super) struct Saved<'a> {
    pub setup: Setup,
    states: &'a [Value],
}

impl<'a> Saved<'a> {
    pub fn read(file: &'a Value) -> Result<Self, String> {
        let version = file["#meta"][VERSION_KEY].as_str().and_then(|text| text.parse::<u64>().ok());
        match version {
            Some(VERSION) => {}
            Some(newer) if newer > VERSION => {
                return Err(format!(
                    "it has version {newer}, and this leaguecheck reads up to version {VERSION}; upgrade it"
                ));
            }
            _ => {
                return Err(format!(
                    "its #meta gives no {VERSION_KEY:?} version, so leaguecheck did not write it"
                ));
            }
        }
        if !file["loop"].is_null() {
            return Err("it has a loop, but runs of these protocols are finite".to_owned());
        }
        let states =
            file["states"].as_array().filter(|states| !states.is_empty()).ok_or("it has no states")?;
        let setup = serde_json::from_value(itf::decode(&states[0]["setup"]));
        Ok(Saved { setup: setup.map_err(|error| format!("the setup in state 0: {error}"))?, states })
    }

    /// The events that lead to each state after the first.
    pub fn events<M: Machine>(&self) -> Result<Vec<EventOf<M>>, String> {
        let event = |(i, state): (usize, &Value)| {
            serde_json::from_value(itf::decode(&state["event"]))
                .map_err(|error| format!("the event in state {i}: {error}"))
        };
        let mut events: Vec<_> = self.states.iter().enumerate().map(event).try_collect()?;
        match events.remove(0) {
            Event::Start {} => Ok(events),
            _ => Err("the event in state 0 is not Start".to_owned()),
        }
    }

    /// Checks that the saved state number `index` shows exactly these variables.
    pub fn compare(&self, index: usize, variables: Value) -> Result<(), String> {
        let (saved, replayed) = (&self.states[index], itf::encode(variables));
        let names = [saved, &replayed].into_iter().filter_map(Value::as_object).flat_map(Map::keys);
        let is_variable =
            |name: &&String| !matches!((name.as_str(), index), ("#meta" | "event", _) | ("setup", 0));
        match names.filter(is_variable).find(|&name| saved.get(name) != replayed.get(name)) {
            Some(name) => Err(format!("state {index} differs from the replay in {name:?}")),
            None => Ok(()),
        }
    }
}
