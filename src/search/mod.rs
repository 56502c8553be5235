//! What finds answers: bounds and shrinking, the counting search, and guesses. Every witness is checked.

mod bounds;
mod counting;
pub(crate) mod greedy;
pub(crate) mod parallel;
mod problem;
mod quorums;
mod race;
mod separation;
mod splits;

pub(crate) use bounds::{Best, Query, Search, unsound};
pub(crate) use problem::Problem;
pub(crate) use quorums::quorum_search;
