//! Runs of the protocols as formulas. `encodings/broadcast.md`, `voting.md` and `register.md` argue them.

mod adversary;
pub(crate) mod broadcast;
mod clock;
pub(crate) mod register;
mod slices;

pub(crate) use adversary::Adversary;

use crate::model::{Configuration, Faults, ProcessSet};
use crate::protocol::{Cast, Flaw, Guarantee, Machine, Step, Variant};

/// What is model-checked.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub config: &'a Configuration,
    pub league: &'a ProcessSet,
    pub faults: &'a Faults,
    pub variant: Variant,
    pub flaw: Option<Flaw>,
    /// No cutting, no lemmas and no guesses.
    pub plain: bool,
    pub proved: Proved,
    /// Leave out the thresholds, so that only the lemmas speak of slices. Solutions then mean nothing.
    pub sketch: bool,
}

/// What the league check has proved of the candidate, under the same fault model.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Proved {
    pub consistent: bool,
    pub available: bool,
}

impl<'a> Subject<'a> {
    /// The processes whose messages can matter to `start`.
    pub fn cone(&self, start: &ProcessSet) -> ProcessSet {
        if self.plain { self.config.everybody() } else { self.config.reachable_from(start) }
    }

    /// The processes that take steps in the formula.
    pub fn scope(&self) -> ProcessSet {
        self.cone(self.league)
    }

    pub fn cast(&self, faulty: ProcessSet) -> Cast<'a> {
        Cast { flaw: self.flaw, ..Cast::new(self.config, self.league, faulty, self.variant) }
    }
}

/// What a run is asked to come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Violate(Guarantee),
    /// A member delivers what a correct sender broadcast, or every write and read completes.
    Succeed,
    /// A member delivers, whatever the sender is.
    Deliver,
}

/// A solution, as actions of the reference machine. It has not been replayed yet.
pub(crate) struct Run<M: Machine> {
    pub machine: M,
    pub steps: Vec<Step<M>>,
    /// Processes who trust nobody else, and among whom the run meets its goal.
    pub scope: ProcessSet,
}

impl std::fmt::Display for Goal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Goal::Violate(property) => write!(f, "deciding {property}"),
            Goal::Succeed | Goal::Deliver => f.write_str("looking for a run that succeeds"),
        }
    }
}
