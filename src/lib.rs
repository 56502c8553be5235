//! A verifier for quorum systems in which every participant chooses whom to trust.
//!
//! [`read`] turns a file into a [`Configuration`]. Each question is a function of that and some
//! [`Options`], and returns a typed answer that serializes to the JSON of the matching command.
//!
//! ```
//! use leaguecheck::{Options, Verdict, check, read};
//!
//! // Three processes, each of which expects one fault: one process too few.
//! let config = read("processes = ['a', 'b', 'c']\ndefault.max_faulty = 1")?.configuration;
//! let mut options = Options::default();
//! let answer = check(&config, &options)?;
//! assert_eq!(answer.verdict, Verdict::Violated);
//! assert_eq!(answer.consistency.counterexample.map(|c| c.faults.size()), Some(1));
//!
//! options.faults.max_faults = Some(0);
//! assert_eq!(check(&config, &options)?.verdict, Verdict::Holds);
//! # Ok::<(), leaguecheck::Error>(())
//! ```
//!
//! | To | Call |
//! |---|---|
//! | build a configuration, or look into one | [`Configuration::new`], [`Configuration::processes`], [`generate`] |
//! | derive a changed one | [`Configuration::with_processes`], [`Input::without`], [`Input::retire`], [`Input::with_cfg`] |
//! | gate a change | [`preflight`], [`diff`] |
//! | decide a league | [`check`] |
//! | ask what the Stellar tools ask | [`analyze`], [`minimal_sets`] |
//! | find the fewest edits that reach a goal | [`repair`] |
//! | explore the paper's definitions | [`tolerated`], [`quorums`], [`cascade`], [`leagues`], [`compare`] |
//! | model-check a protocol | [`model_check_voting`], [`model_check_broadcast`], [`model_check_register`] |
//! | write and check evidence | [`prove`], [`verify`], [`encode`](fn@encode) |
//! | write another format, or a page | [`convert`], [`report`] |
//!
//! The library never prints or exits. A [`Budget`] sets a time limit or lets another thread stop the
//! work, and the answer is then [`Verdict::Unknown`] or [`Error::Stopped`].

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod budget;
mod checker;
mod cli;
mod encode;
mod error;
mod formats;
pub mod generate;
mod logic;
mod model;
mod protocol;
mod prover;
mod render;
mod search;
mod solver;
#[cfg(test)]
mod testing;

pub use analysis::check::{
    Check, FaultSet, Inconsistency, LeftOut, Property, Unavailability, Untolerated, UntoleratedSplit, check,
};
pub use analysis::diff::api::*;
pub use analysis::model_check::api::*;
pub use analysis::network::{
    Analysis, DisjointQuorums, Finding, Margin, MinimalSets, OwnMargins, Question, Questions, Requirement,
    SetKind, SplittingSet, analyze, minimal_sets,
};
pub use analysis::paper::api::*;
pub use analysis::preflight::api::*;
pub use analysis::proof::api::*;
pub use analysis::repair::api::*;
pub use analysis::report::ReportOptions;
pub use analysis::{Candidate, Options, Verdict};
pub use error::{Error, Result, Stop};
pub use formats::api::*;
pub use model::{Configuration, FaultModel, GroupBy};
pub use render::report::{Report, report};
pub use solver::{Budget, Solver};

/// The entry point of the `leaguecheck` binary. It is not part of the library's interface.
#[doc(hidden)]
pub use cli::main as cli_main;

/// The entry point of the Python package. It is not part of the library's interface.
#[doc(hidden)]
pub use cli::embedded;
