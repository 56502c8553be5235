//! Evidence that is wrong, apart from evidence that could not be checked.

use crate::{Error, Stop};

/// Why evidence was not verified.
#[derive(Debug)]
pub(super) enum Failure {
    /// It does not check out, for this reason.
    Refused(String),
    /// It could not be checked.
    Error(Error),
}

pub(super) type Checked<T> = Result<T, Failure>;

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
