//! What every question can be told, and those settings applied to a configuration.

use crate::Result;
use crate::model::{Configuration, FaultModel, Faults};
use crate::search::Problem;
use crate::solver::{Budget, Solver};

/// The set of processes that a question is about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Candidate {
    /// The file's `league`, or else all processes whose assumptions hold when nobody fails.
    #[default]
    Default,
    /// The union of the minimal quorums.
    TopTier,
    /// Ids, display names, organizations or unique prefixes of ids.
    Named(Vec<String>),
}

/// The settings common to all questions. Start from the default and set the fields that differ.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The candidate league.
    pub league: Candidate,
    /// The admissible fault sets.
    pub faults: FaultModel,
    /// The back end.
    pub solver: Solver,
    /// Use the textbook encoding, with no reductions.
    pub plain: bool,
    /// When to stop.
    pub budget: Budget,
}

impl<'a> Problem<'a> {
    pub fn new(config: &'a Configuration, options: &Options) -> Result<Self> {
        let mut problem = Problem {
            config,
            league: config.nobody(),
            faults: Faults::resolve(config, &options.faults)?,
            solver: options.solver.clone(),
            plain: options.plain,
            budget: options.budget.clone(),
        };
        problem.league = match &options.league {
            Candidate::TopTier => problem.top_tier()?,
            Candidate::Default => config.league.clone().unwrap_or_else(|| config.survivors(&config.nobody())),
            Candidate::Named(names) => config.resolve(names, "--league")?,
        };
        Ok(problem)
    }
}
