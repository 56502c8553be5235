//! Asks the questions: encode, solve, shrink, check, and return a typed answer.

pub(crate) mod check;
pub(crate) mod diff;
pub(crate) mod model_check;
pub(crate) mod network;
mod options;
pub(crate) mod paper;
pub(crate) mod preflight;
pub(crate) mod proof;
pub(crate) mod repair;
pub(crate) mod report;
pub(crate) mod survey;

pub use crate::checker::verdict::Verdict;
pub(crate) use crate::search::Problem;
pub use options::{Candidate, Options};
