//! Writes proofs, hands evidence to the checker, and prints formulas.

mod fallback;
mod folder;
mod margins;
mod print;
mod prove;
mod refutation;
#[cfg(test)]
mod tests;
mod verify;
mod write;

pub(crate) use margins::MarginsProof;
pub(crate) use verify::verify_bytes;

/// What the library exports from here.
pub(crate) mod api {
    pub use super::margins::{ProvedMargins, prove_margins};
    pub use super::print::{EncodedProperty, FormulaFormat, encode};
    pub use super::prove::{Proved, prove};
    pub use super::verify::{Requirements, verify};
    pub use crate::checker::evidence::answer::{EvidenceKind, Verification, VerifiedClaim, VerifiedMargins};
}
