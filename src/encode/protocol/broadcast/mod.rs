//! The broadcast as a formula: exact up to a depth, or coarse and with no bound.

mod coarse;
mod outcome;
mod schedule;
#[cfg(test)]
mod tests;
mod unrolling;

pub(crate) use coarse::Coarse;
pub(crate) use unrolling::Unrolling;

use super::Subject;

/// The depth that covers every execution: a step for SEND, one for each READY and each ANY that a
/// correct process can send, and one for the last deliveries.
pub(crate) fn complete_depth(subject: &Subject) -> usize {
    2 * subject.scope().len() + 2
}
