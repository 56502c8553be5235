//! A verifier for quorum systems in which every participant chooses whom to trust.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod cli;
mod encode;
mod error;
mod evidence;
mod generate;
mod input;
mod logic;
mod model;
mod protocol;
mod render;
mod solver;
#[cfg(test)]
mod testing;

pub use analysis::check::{Check, FaultSet, Inconsistency, LeftOut, Property, Unavailability, check};
pub use analysis::model_check::api::*;
pub use analysis::network::{
    Analysis, DisjointQuorums, Finding, Margin, Question, Questions, SplittingSet, analyze,
};
pub use analysis::paper::api::*;
pub use analysis::proof::api::*;
pub use analysis::{Candidate, Options, Verdict};
pub use error::{Error, Result, Stop};
pub use input::api::*;
pub use model::{Configuration, FaultModel, GroupBy};
pub use solver::{Budget, Solver};

/// The entry point of the `leaguecheck` binary. It is not part of the library's interface.
#[doc(hidden)]
pub use cli::main as cli_main;
