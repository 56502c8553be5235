//! Questions about a configuration, as formulas. `encodings/` argues why each is right.

mod failures;
pub(crate) mod paper;
pub(crate) mod protocol;
mod queries;
mod tuned;

pub(crate) use failures::Failures;
pub(crate) use queries::{Encoded, Encoder};
pub(crate) use tuned::Rounds;

/// The version of the clauses that proofs refute. A release that changes them must keep the old
/// encoder for old proofs.
pub(crate) const VERSION: u32 = 1;

/// What the tuned path trusts beyond the textbook encoding. Each has a page in `encodings/`.
pub(crate) const REDUCTIONS: [&str; 4] = ["cutting", "twins", "frames", "lemmas"];
