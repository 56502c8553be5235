//! Replays traces on the reference machines, shortens them, and saves and checks them as ITF.

mod itf;
mod saved;
mod shorten;

pub(crate) use saved::{Recorded, to_itf};
pub(crate) use shorten::shorten;

use super::witness;
use crate::model::{Configuration, FaultModel, Faults};
use crate::protocol::broadcast::Broadcast;
use crate::protocol::register::Register;
use crate::protocol::voting::Voting;
use crate::protocol::{Cast, MAX_RUNNING, Machine, OUTSIDE, Step, Variant};
use crate::{Error, Result, Stop};
use saved::{Roles, Saved};

/// What a valid trace shows.
#[derive(Clone, Debug)]
pub(crate) struct TraceClaim {
    pub league: Vec<String>,
    pub fault_model: FaultModel,
    pub faulty: Vec<String>,
    /// One sentence on what was replayed and which property fails.
    pub statement: String,
}

/// Whether `value` is meant as an ITF trace. It may be of any version, or another tool's.
pub(crate) fn is_trace(value: &serde_json::Value) -> bool {
    value.get("#meta").is_some() && value.get("states").is_some()
}

/// Replays a saved trace on `config`, trusting nothing in it.
///
/// The outer error means that it cannot be read. The inner one says why it is invalid for `config`.
pub(crate) fn verify(
    config: &Configuration,
    trace: &serde_json::Value,
) -> Result<Result<TraceClaim, String>> {
    let saved = Saved::read(trace).map_err(unreadable)?;
    if config.len() > MAX_RUNNING {
        return Err(Stop::TooLarge.into());
    }
    let cast = match cast(config, &saved) {
        Ok(cast) => cast,
        Err(cause) => return Ok(Err(cause)),
    };
    let pid = |id: &str| config.pid(id).ok_or_else(|| saved::stranger(id));
    match &saved.setup.protocol {
        Roles::Bracha { sender, sender_is_faulty } => {
            let machine = sender.as_deref().map_or(Ok(OUTSIDE), pid).and_then(|sender| {
                let agrees = sender == OUTSIDE || cast.faulty.contains(sender) == *sender_is_faulty;
                witness::ensure(
                    agrees,
                    "the trace and its fault set disagree on whether the sender is faulty",
                )?;
                Ok(Broadcast { cast, sender, sender_is_faulty: *sender_is_faulty })
            });
            confirm(machine, &saved)
        }
        Roles::Voting {} => {
            let is_known =
                witness::ensure(cast.variant == Variant::Corrected, "voting has no printed variant");
            confirm(is_known.map(|()| Voting { cast }), &saved)
        }
        Roles::Register { writer } => {
            let machine = pid(writer).and_then(|writer| {
                let is_member = cast.members().contains(writer);
                witness::ensure(is_member, "the writer is not a correct member of the candidate")?;
                Ok(Register { cast, writer })
            });
            confirm(machine, &saved)
        }
    }
}

/// The state after `steps`. The error names the first that cannot happen.
pub(crate) fn replay<M: Machine>(machine: &M, steps: &[Step<M>]) -> Result<M::State, String> {
    let mut state = machine.initial();
    for (i, step) in steps.iter().enumerate() {
        machine.apply(&mut state, step).map_err(|cause| refused(i, cause))?;
    }
    Ok(state)
}

fn refused(index: usize, cause: &str) -> String {
    format!("event {} cannot happen: {cause}", index + 1)
}

fn unreadable(cause: String) -> Error {
    Error::Input(format!("cannot read the trace: {cause}"))
}

/// Who takes part, if the adversary may choose so.
fn cast<'a>(config: &'a Configuration, saved: &Saved) -> Result<Cast<'a>, String> {
    let setup = &saved.setup;
    let set = |ids: &[String]| config.set_of_ids(ids).map_err(saved::stranger);
    let (league, faulty) = (set(&setup.league)?, set(&setup.faulty)?);
    // Options also accept names and prefixes, but a trace must give ids.
    setup.fault_model.faulty.as_deref().map(set).transpose()?;
    let faults = Faults::resolve(config, &setup.fault_model).map_err(|_| "the fault model admits no set")?;
    witness::tolerated(config, &faults, &league, &faulty)?;
    Ok(Cast::new(config, &league, faulty, setup.variant))
}

fn confirm<M: Recorded>(machine: Result<M, String>, saved: &Saved) -> Result<Result<TraceClaim, String>> {
    let events = saved.events::<M>().map_err(unreadable)?;
    Ok(machine.and_then(|machine| {
        let (setup, cast) = (&saved.setup, machine.cast());
        let mut state = machine.initial();
        saved.compare(0, machine.variables(&state))?;
        for (i, event) in events.iter().enumerate() {
            machine.apply(&mut state, &event.step(cast.config)?).map_err(|cause| refused(i, cause))?;
            saved.compare(i + 1, machine.variables(&state))?;
        }
        if !machine.violates(&state, setup.violates) {
            return Err(format!("the last state does not show that {} fails", setup.violates));
        }
        let faults = cast.faulty.len();
        Ok(TraceClaim {
            league: cast.config.ids(&cast.league),
            fault_model: setup.fault_model.clone(),
            faulty: cast.config.ids(&cast.faulty),
            statement: format!(
                "A run of {} with {faults} faulty {} replays, and violates {} at event {}.",
                machine.name(),
                if faults == 1 { "process" } else { "processes" },
                setup.violates,
                events.len(),
            ),
        })
    }))
}
