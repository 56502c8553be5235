//! Writes proofs, and verifies evidence.

/// What the library exports from here.
pub(crate) mod api {}
