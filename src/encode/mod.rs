//! Questions about a configuration, as formulas. `encodings/` argues why each is right.

mod failures;
pub(crate) mod paper;
pub(crate) mod protocol;
mod queries;
pub(crate) mod textbook;

pub(crate) use failures::Failures;
pub(crate) use queries::{Encoded, Encoder};
