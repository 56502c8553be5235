//! What one process has heard of the others' assumptions, and the quorums that follow from it.

use crate::model::{Configuration, Pid, ProcessSet};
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

/// The latest claim of each process that has been heard from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct View {
    heard: ProcessSet,
    lies: BTreeMap<Pid, Vec<ProcessSet>>,
}

impl View {
    /// The view of `owner` before any message.
    pub fn new(config: &Configuration, owner: Pid) -> View {
        View { heard: config.set([owner]), lies: BTreeMap::new() }
    }

    pub fn record(&mut self, sender: Pid, claim: &Claim) {
        self.heard.insert(sender);
        match claim {
            Claim::Truth => self.lies.remove(&sender),
            Claim::Slices(slices) => self.lies.insert(sender, slices.clone()),
        };
    }

    /// The greatest quorum of `owner` that `senders` contain in this view, if they contain any.
    pub fn quorum_in(&self, config: &Configuration, owner: Pid, senders: &ProcessSet) -> Option<ProcessSet> {
        let mut quorum = senders & &self.heard;
        loop {
            let truly_rooted = config.with_slice_in(&quorum);
            if !truly_rooted.contains(owner) {
                return None;
            }
            let has_slice = |p: &Pid| match self.lies.get(p) {
                None => truly_rooted.contains(*p),
                Some(slices) => slices.iter().any(|slice| slice.is_subset(&quorum)),
            };
            let kept = config.set(quorum.iter().filter(has_slice));
            if kept == quorum {
                return Some(quorum);
            }
            quorum = kept;
        }
    }
}
