//! The verdict and the margins together, as `diff` shows them.

use crate::{Analysis, Check, Configuration, Options, Question, Questions, Result, analyze, check};
use itertools::Itertools;
use serde::Serialize;

/// The verdict and the margins of one configuration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Survey {
    /// Whether the candidate is a league.
    pub check: Check,
    /// The margins of the network.
    pub network: Analysis,
    /// The margins of single processes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub own: Vec<Analysis>,
}

/// `processes` are ids. One that the configuration does not have gets no margins.
pub(crate) fn survey(config: &Configuration, options: &Options, processes: &[String]) -> Result<Survey> {
    let processes = processes.iter().filter(|id| config.pid(id).is_some()).unique().collect_vec();
    let share = |ways: usize| Options { budget: options.budget.share(ways), ..options.clone() };
    let check = check(config, &share(2 + processes.len()))?;
    let network = analyze(config, &Questions::default(), &share(1 + processes.len()))?;
    let margins = |(done, &id): (usize, &&String)| {
        let questions =
            Questions { only: vec![Question::Blocking, Question::Splitting], process: Some(id.clone()) };
        analyze(config, &questions, &share(processes.len() - done))
    };
    let own = processes.iter().enumerate().map(margins).try_collect()?;
    Ok(Survey { check, network, own })
}

impl Survey {
    /// The margins of `process`, or of the network.
    pub(crate) fn margins(&self, process: Option<&str>) -> Option<&Analysis> {
        self.own.iter().chain([&self.network]).find(|margins| margins.process.as_deref() == process)
    }

    /// The processes that have margins of their own.
    pub(crate) fn watched(&self) -> impl Iterator<Item = &str> {
        self.own.iter().filter_map(|margins| margins.process.as_deref())
    }
}
