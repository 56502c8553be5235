//! What one process has heard of the others' assumptions, and the quorums that follow from it.

use crate::model::{Configuration, GateId, Pid, ProcessSet};
use std::collections::BTreeMap;

/// The assumptions that a message carries.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    /// Those that the configuration gives its sender.
    Truth,
    /// These slices instead, which only a faulty sender can claim.
    Slices(Vec<ProcessSet>),
}

impl Claim {
    /// The claim that fits into every quorum.
    pub fn empty_slice(config: &Configuration) -> Claim {
        Claim::Slices(vec![config.nobody()])
    }

    /// The claim that fits into no quorum.
    pub fn no_slices() -> Claim {
        Claim::Slices(Vec::new())
    }
}

/// The latest claims that differ from the truth. Quorums are looked for among the senders of messages,
/// so every member of one has been heard from.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct View {
    lies: BTreeMap<Pid, Vec<ProcessSet>>,
}

impl View {
    pub fn record(&mut self, sender: Pid, claim: &Claim) {
        match claim {
            Claim::Truth => self.lies.remove(&sender),
            Claim::Slices(slices) => self.lies.insert(sender, slices.clone()),
        };
    }

    /// The greatest quorum of `owner` that `senders` contain in this view, if they contain any.
    pub fn quorum_in(&self, config: &Configuration, owner: Pid, senders: &ProcessSet) -> Option<ProcessSet> {
        let mut quorum = senders.clone();
        while has_slice(config, owner, &|j| quorum.contains(j)) {
            let counts = config.member_counts(&quorum);
            let is_met = |g: GateId| counts[g] >= config.gates[g].threshold;
            let stays = |p: &Pid| match self.lies.get(p) {
                None => config.assumptions(*p).is_some_and(|a| is_met(a.gate)),
                Some(slices) => slices.iter().any(|slice| slice.is_subset(&quorum)),
            };
            let kept = config.set(quorum.iter().filter(stays));
            if kept == quorum {
                return Some(quorum);
            }
            quorum = kept;
        }
        None
    }
}

/// Whether `p` has a slice among those that `is_in` accepts. It reads only the rule of `p`.
pub(super) fn has_slice(config: &Configuration, p: Pid, is_in: &impl Fn(Pid) -> bool) -> bool {
    fn meets(config: &Configuration, g: GateId, is_in: &impl Fn(Pid) -> bool) -> bool {
        let gate = &config.gates[g];
        let held = gate.processes.iter().filter(|&&j| is_in(j)).count();
        held + gate.inner.iter().filter(|&&inner| meets(config, inner, is_in)).count() >= gate.threshold
    }
    config.assumptions(p).is_some_and(|a| (!a.in_own_slices || is_in(p)) && meets(config, a.gate, is_in))
}
