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
pub(crate) use untolerated::{Stranding, untolerated};

/// The version of the clauses that proofs refute. A release that changes them must keep the old
/// encoder for old proofs.
pub(crate) const VERSION: u32 = 1;

/// What the tuned path trusts beyond the textbook encoding. Each has a page in `encodings/`.
pub(crate) const REDUCTIONS: [&str; 4] = ["cutting", "twins", "frames", "lemmas"];
