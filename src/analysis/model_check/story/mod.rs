//! Tells a run as numbered events, by replaying it.

mod register;
mod relay;

use super::answer::{Event, EventKind, Trace};
use crate::checker::trace::Recorded;
use crate::encode::protocol::Run;
use crate::model::{Faults, Pid, ProcessSet};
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

    fn sender_is_faulty(&self) -> Option<bool> {
        None
    }
}

pub(super) fn tell<M: Narrator>(
    Run { machine, steps, .. }: &Run<M>,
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
