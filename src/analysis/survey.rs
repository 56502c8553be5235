//! The verdict and the margins together, as `diff` and `report` show them.

use crate::{Analysis, Check, Configuration, Options, Question, Questions, Result, analyze, check};
use serde::Serialize;

#[derive(Debug, Serialize)]
pub(crate) struct Survey {
    pub check: Check,
    pub network: Analysis,
    /// The margins of one process.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own: Option<Analysis>,
}

/// `process` is an id. If the configuration has no such process, there are no margins for it.
pub(crate) fn survey(config: &Configuration, options: &Options, process: Option<&str>) -> Result<Survey> {
    let process = process.filter(|id| config.pid(id).is_some()).map(str::to_owned);
    let share = |ways: usize| Options { budget: options.budget.share(ways), ..options.clone() };
    let check = check(config, &share(2 + usize::from(process.is_some())))?;
    let network = analyze(config, &Questions::default(), &share(1 + usize::from(process.is_some())))?;
    let own = Questions { only: vec![Question::Blocking, Question::Splitting], process };
    let own = own.process.is_some().then(|| analyze(config, &own, options)).transpose()?;
    Ok(Survey { check, network, own })
}
