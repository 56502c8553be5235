//! The formula of a property, for people and for other solvers.

use super::manifest::Encoding;
use crate::analysis::Problem;
use crate::logic::{Formula, Style};
use crate::model::SplitQuery;
use crate::{Configuration, Error, Options, Result, Stop};
use serde::Serialize;

/// The properties whose formulas can be printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EncodedProperty {
    /// The quorums of correct members share a correct process.
    Consistency,
    /// Correct members have a quorum among the correct members.
    Availability,
    /// What a quorum accepts spreads to every correct member. It has only a textbook formula.
    Cascade,
}

/// The languages in which a formula can be printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FormulaFormat {
    /// DIMACS CNF, with comments that name the variables.
    Dimacs,
    /// SMT-LIB 2 in the logic `QF_LIA`, with thresholds as sums.
    Smtlib,
}

/// A formula that is satisfiable exactly when `property` fails. [`Options::plain`] gives the readable one.
///
/// # Errors
///
/// If the options name no process, the formula is too large, or the budget runs out.
pub fn encode(
    config: &Configuration,
    options: &Options,
    property: EncodedProperty,
    format: FormulaFormat,
) -> Result<String> {
    let mut problem = Problem::new(config, options)?;
    problem.plain |= property == EncodedProperty::Cascade;
    let (encoder, league) = (problem.encoder(), &problem.league);
    let mut formula = Formula::with_names(match format {
        FormulaFormat::Dimacs => Style::Clauses,
        FormulaFormat::Smtlib => Style::Sums,
    });
    let name = match property {
        EncodedProperty::Consistency => {
            encoder.split(&mut formula, &SplitQuery::inconsistency(league));
            "consistency"
        }
        EncodedProperty::Availability => {
            encoder.unavailable(&mut formula, league);
            "availability"
        }
        EncodedProperty::Cascade => {
            encoder.stalled(&mut formula, league);
            "the cascade property"
        }
    };
    problem.budget.check()?;
    if formula.is_too_large() {
        return Err(Stop::TooLarge.into());
    }

    let mut comments = vec![format!("Satisfiable exactly when {name} fails.")];
    comments.extend(problem.header());
    let mut text = Vec::new();
    match format {
        FormulaFormat::Dimacs => {
            comments.push("Variable 1 is true. Variables without a name are gates and counters.".to_owned());
            formula.write_dimacs(&comments, &[], &mut text)
        }
        FormulaFormat::Smtlib => formula.write_smtlib(&comments, &mut text),
    }
    .map_err(|error| Error::Internal(error.to_string()))?;
    String::from_utf8(text).map_err(|error| Error::Internal(error.to_string()))
}

impl Problem<'_> {
    /// The question in short lines, as some readers of DIMACS cannot skip a long one.
    fn header(&self) -> Vec<String> {
        let list = |label: &str, ids: Vec<String>| -> Vec<String> {
            let lines = ids.chunks(8).map(|ids| format!("{label}: {}", ids.join(" ")));
            if ids.is_empty() { vec![format!("{label}: (nobody)")] } else { lines.collect() }
        };
        let mut lines =
            vec![format!("By leaguecheck, with {}.", Encoding::current(self.plain).description())];
        lines.extend(list("Candidate", self.config.ids(&self.league)));
        let by = self.faults.by.map(|by| format!("groups by {by:?}").to_lowercase());
        match (&self.faults.exact, self.faults.max) {
            (Some(exact), _) => lines.extend(list("Exactly these fail", self.config.ids(exact))),
            (None, max) => lines.push(format!(
                "Faulty {}: {}",
                by.as_deref().unwrap_or("processes"),
                max.map_or("any number".to_owned(), |max| format!("at most {max}"))
            )),
        }
        lines
    }
}
