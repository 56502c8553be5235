//! The formula of a property, for people and for other solvers.

use crate::analysis::Problem;
use crate::checker::evidence::manifest::Encoding;
use crate::checker::textbook::Textbook;
use crate::encode::Encoder;
use crate::logic::{Formula, Linear, Sink, Style};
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
    /// The inequalities that a proof by cutting planes refutes, in the OPB format. They are always
    /// the textbook's.
    Opb,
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
    problem.plain |= property == EncodedProperty::Cascade || format == FormulaFormat::Opb;
    let name = match property {
        EncodedProperty::Consistency => "consistency",
        EncodedProperty::Availability => "availability",
        EncodedProperty::Cascade => "the cascade property",
    };
    let mut comments = vec![format!("Satisfiable exactly when {name} fails.")];
    comments.extend(problem.header());
    let mut text = Vec::new();
    match format {
        FormulaFormat::Dimacs => {
            comments.push("Variable 1 is true. Variables without a name are gates and counters.".to_owned());
            formula(&problem, property, Style::Clauses)?.write_dimacs(&comments, &[], &mut text)
        }
        FormulaFormat::Smtlib => formula(&problem, property, Style::Sums)?.write_smtlib(&comments, &mut text),
        FormulaFormat::Opb => {
            comments.push("x1 is true. Variables without a name are thresholds.".to_owned());
            inequalities(&problem, property)?.write_opb(&comments, &mut text)
        }
    }
    .map_err(|error| Error::Internal(error.to_string()))?;
    String::from_utf8(text).map_err(|error| Error::Internal(error.to_string()))
}

fn formula(problem: &Problem, property: EncodedProperty, style: Style) -> Result<Formula, Stop> {
    let (encoder, league, mut formula) = (problem.encoder(), &problem.league, Formula::with_names(style));
    match property {
        EncodedProperty::Consistency => drop(encoder.split(&mut formula, &SplitQuery::inconsistency(league))),
        EncodedProperty::Availability => drop(encoder.unavailable(&mut formula, league)),
        EncodedProperty::Cascade => drop(encoder.stalled(&mut formula, league)),
    }
    finished(problem, formula)
}

fn inequalities(problem: &Problem, property: EncodedProperty) -> Result<Linear, Stop> {
    let (league, mut formula) = (&problem.league, Linear::with_names());
    let mut book = Textbook { config: problem.config, formula: &mut formula };
    let faulty = book.fault_set(&problem.faults);
    match property {
        EncodedProperty::Consistency => drop(book.split(&SplitQuery::inconsistency(league), &faulty)),
        EncodedProperty::Availability => drop(book.unavailable(league, &faulty)),
        EncodedProperty::Cascade => drop(Encoder::stall(&mut book, league, &faulty)),
    }
    finished(problem, formula)
}

fn finished<F: Sink>(problem: &Problem, formula: F) -> Result<F, Stop> {
    problem.budget.check()?;
    if formula.is_too_large() { Err(Stop::TooLarge) } else { Ok(formula) }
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
