//! What the protocols have in common: who takes part, the actions, and when a run is over.

use super::{Claim, Flaw, Guarantee, Variant};
use crate::model::{Configuration, Pid, ProcessSet};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Debug;
use std::hash::Hash;

/// Stands for a broadcast's sender that is not in Π.
pub(crate) const OUTSIDE: Pid = Pid::MAX;

/// Why an action cannot happen.
pub(crate) type Refusal = &'static str;

/// Who takes part in a run, and which text of the protocol they follow.
#[derive(Clone)]
pub(crate) struct Cast<'a> {
    pub config: &'a Configuration,
    pub league: ProcessSet,
    pub faulty: ProcessSet,
    /// The correct processes. Only while a trace is being shortened are some of them left out.
    pub running: ProcessSet,
    pub variant: Variant,
    pub flaw: Option<Flaw>,
}

impl<'a> Cast<'a> {
    pub fn new(config: &'a Configuration, league: &ProcessSet, faulty: ProcessSet, variant: Variant) -> Self {
        Cast { config, league: league.clone(), running: !&faulty, faulty, variant, flaw: None }
    }

    pub fn among(&self, scope: &ProcessSet) -> Self {
        Cast { running: &self.running & scope, league: &self.league & scope, ..self.clone() }
    }

    /// The correct members of the candidate, of whom the properties speak.
    pub fn members(&self) -> ProcessSet {
        &self.league - &self.faulty
    }
}

/// One thing that happens in a run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action<Message, Rule> {
    /// A message reaches a correct process. A faulty sender makes it up on the spot.
    Receive { from: Pid, to: Pid, message: Message, claim: Claim },
    /// A correct process invokes an operation, or fires a rule that is enabled.
    Fire { process: Pid, rule: Rule },
    /// Messages between correct processes arrive until none is in flight.
    Arrive,
    /// Messages arrive and enabled rules fire, in a fixed order, until the state is final.
    Settle,
}

/// An action of the machine `M`.
pub(crate) type Step<M> = Action<<M as Machine>::Message, <M as Machine>::Rule>;

impl<Message, Rule> Action<Message, Rule> {
    /// The process at which it happens, unless it happens at all of them.
    pub fn actor(&self) -> Option<Pid> {
        match *self {
            Action::Receive { to: process, .. } | Action::Fire { process, .. } => Some(process),
            Action::Arrive | Action::Settle => None,
        }
    }
}

/// A protocol among given processes. An action that is refused leaves the state as it was.
pub(crate) trait Machine {
    type State: Clone + Debug + Eq + Hash;
    type Message: Copy + Debug + Eq + Hash + Serialize + DeserializeOwned;
    type Rule: Copy + Debug + Eq + Hash + Serialize + DeserializeOwned;

    fn cast(&self) -> &Cast<'_>;

    /// The same machine, in which only the correct processes in `scope` take steps or count as members.
    fn among(&self, scope: &ProcessSet) -> Self;

    fn initial(&self) -> Self::State;

    fn is_faulty(&self, p: Pid) -> bool {
        self.cast().faulty.contains(p)
    }

    /// Hands a message to the correct process `to`.
    fn receive(
        &self,
        state: &mut Self::State,
        from: Pid,
        to: Pid,
        message: Self::Message,
        claim: &Claim,
    ) -> Result<(), Refusal>;

    fn fire(&self, state: &mut Self::State, p: Pid, rule: Self::Rule) -> Result<(), Refusal>;

    /// Does [`Action::Arrive`], and says whether any message was in flight.
    fn arrive(&self, state: &mut Self::State) -> Result<bool, Refusal>;

    /// Whether no message is in flight between correct processes.
    fn is_quiet(&self, state: &Self::State) -> bool;

    /// A rule that `p` could fire. Invocations do not count, as nobody has to make them.
    fn enabled(&self, state: &Self::State, p: Pid) -> Option<Self::Rule>;

    /// Whether `state` shows that `property` fails. For liveness, only a final state can.
    fn violates(&self, state: &Self::State, property: Guarantee) -> bool;

    /// Whether the premise of `property` has come about, where it is not an invocation.
    fn is_obliged(&self, _: &Self::State, _: Guarantee) -> bool {
        true
    }

    /// What the processes outside `scope` must do first, for a violation among those inside to count.
    fn premise_beyond(&self, _scope: &ProcessSet, _: Guarantee) -> Vec<Step<Self>> {
        Vec::new()
    }

    fn is_final(&self, state: &Self::State) -> bool {
        self.is_quiet(state) && self.cast().running.iter().all(|p| self.enabled(state, p).is_none())
    }

    fn apply(&self, state: &mut Self::State, action: &Step<Self>) -> Result<(), Refusal> {
        match *action {
            Action::Receive { to, .. } if !self.cast().running.contains(to) => Err("the receiver is faulty"),
            Action::Receive { from, claim: Claim::Slices(_), .. } if !self.is_faulty(from) => {
                Err("a correct process does not lie about its assumptions")
            }
            Action::Receive { from, to, message, ref claim } => self.receive(state, from, to, message, claim),
            Action::Fire { process, .. } if self.is_faulty(process) => {
                Err("a faulty process follows no rule")
            }
            Action::Fire { process, rule } => self.fire(state, process, rule),
            Action::Arrive => self.arrive(state).map(drop),
            Action::Settle => self.settle(state).map(drop),
        }
    }

    /// Does [`Action::Settle`], and returns the actions that it came to.
    fn settle(&self, state: &mut Self::State) -> Result<Vec<Step<Self>>, Refusal> {
        let mut done = Vec::new();
        loop {
            if self.arrive(state)? {
                done.push(Action::Arrive);
            }
            let before = done.len();
            for process in self.cast().running.iter() {
                while let Some(rule) = self.enabled(state, process) {
                    self.fire(state, process, rule)?;
                    done.push(Action::Fire { process, rule });
                }
            }
            if done.len() == before {
                return Ok(done);
            }
        }
    }
}
