//! Questions about the paper's other definitions.

mod blocking;
mod cascade;
mod cluster;
mod compare;
mod leagues;
mod listing;
mod quorums;
#[cfg(test)]
mod tests;
mod tolerance;
mod tolerated;
mod view;

/// What the library exports from here.
pub(crate) mod api {
    pub use super::blocking::{Blocking, blocking};
    pub use super::cascade::{Cascade, StalledCascade, cascade};
    pub use super::cluster::{Execution, Flaw};
    pub use super::compare::{B3Witness, Comparison, Condition, Q3Witness, compare};
    pub use super::leagues::{Leagues, leagues};
    pub use super::listing::{Ending, Listing, Sets};
    pub use super::quorums::{QuorumQuery, Quorums, ViewKind, quorums};
    pub use super::tolerance::{Reason, Tolerance, tolerance};
    pub use super::tolerated::{Tolerated, maximal_tolerated, tolerated};
}
