//! Questions about a configuration, as formulas. `encodings/` argues why each is right.

mod failures;
mod history;
pub(crate) mod paper;
pub(crate) mod protocol;
mod queries;
mod tuned;
mod untolerated;

pub(crate) use failures::Failures;
pub(crate) use history::quorum_with_archives;
pub(crate) use queries::{Encoded, Encoder};
pub(crate) use tuned::Rounds;
#[cfg(test)]
pub(crate) use tuned::overpriced;
pub(crate) use untolerated::{Stranding, untolerated};
