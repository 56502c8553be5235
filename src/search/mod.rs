//! What finds answers: bounds and shrinking, and guesses. Every witness is checked afterwards.

mod bounds;
mod greedy;
pub(crate) mod parallel;
mod problem;
mod separation;
mod splits;

pub(crate) use bounds::{Best, Query, Search, unsound};
pub(crate) use problem::Problem;
