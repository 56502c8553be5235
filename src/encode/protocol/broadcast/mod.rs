//! The broadcast and voting as formulas: exact up to a size, or coarse and with no bound.
//!
//! The names are the broadcast's. `protocol::relay` says what they stand for in voting.

mod coarse;
mod outcome;
mod quiet;
mod schedule;
#[cfg(test)]
mod tests;
mod unrolling;

pub(crate) use coarse::Coarse;
pub(crate) use schedule::Script;
pub(crate) use unrolling::Unrolling;

use super::Subject;
use crate::model::Pid;
use crate::protocol::{Guarantee, OUTSIDE, Variant};

/// Where values come from, which tells the two protocols apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The broadcast's sender: a process, or [`OUTSIDE`].
    Sender(Pid),
    /// The votes. They are like the SENDs of an outside sender, who is correct if all vote for v.
    Votes,
}

impl Origin {
    /// Whether an ANY counts for every value in a blocking set.
    fn stars_count(self, subject: &Subject) -> bool {
        self != Origin::Votes && subject.variant == Variant::Corrected
    }

    fn sender(self) -> Pid {
        match self {
            Origin::Sender(sender) => sender,
            Origin::Votes => OUTSIDE,
        }
    }
}

/// A bound on executions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Size {
    /// The most steps.
    pub depth: usize,
    /// The most values that messages carry.
    pub values: usize,
}

impl Size {
    /// The size that covers every execution.
    ///
    /// It has a step for SEND, one for each READY and each ANY that a correct process can send, and one
    /// for the last deliveries. It has v, a value for each READY, and one that only faulty processes send.
    pub fn complete(subject: &Subject, origin: Origin) -> Size {
        let processes = subject.scope().len();
        let sends = if origin == Origin::Votes { processes } else { 2 * processes };
        Size { depth: sends + 2, values: processes + 2 }
    }

    /// The part of this size that shows any violation of `property`. Where no ANY counts, all values but
    /// one can be merged, which can only turn a member that never delivers into one that disagrees.
    pub fn enough_for(self, subject: &Subject, origin: Origin, property: Guarantee) -> Size {
        let can_merge = !origin.stars_count(subject)
            && self.depth == Size::complete(subject, origin).depth
            && (property != Guarantee::Totality || subject.proved.consistent);
        if can_merge { Size { values: self.values.min(2), ..self } } else { self }
    }

    /// The executions that are within both bounds.
    pub fn within(self, other: Size) -> Size {
        Size { depth: self.depth.min(other.depth), values: self.values.min(other.values) }
    }
}
