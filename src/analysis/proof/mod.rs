//! Writes proofs, verifies evidence, and prints formulas.

mod answer;
mod findings;
mod folder;
mod manifest;
mod print;
mod prove;
mod requirements;
#[cfg(test)]
mod tests;
mod verify;

pub(crate) use verify::verify_bytes;

use crate::{Error, Stop};

/// What the library exports from here.
pub(crate) mod api {
    pub use super::answer::{EvidenceKind, Verification, VerifiedClaim};
    pub use super::print::{EncodedProperty, FormulaFormat, encode};
    pub use super::prove::{Proved, prove};
    pub use super::requirements::Requirements;
    pub use super::verify::verify;
}

/// Why evidence was not verified.
#[derive(Debug)]
enum Failure {
    /// It does not check out, for this reason.
    Refused(String),
    /// It could not be checked.
    Error(Error),
}

type Checked<T> = Result<T, Failure>;

impl From<String> for Failure {
    fn from(reason: String) -> Self {
        Failure::Refused(reason)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Error(error)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Failure::Error(stop.into())
    }
}
