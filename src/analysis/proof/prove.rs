//! Checks a candidate, and writes a folder of evidence for the verdict.

use super::folder::Draft;
use super::refutation::Turns;
use super::write::write_proof;
use crate::analysis::Problem;
use crate::checker::evidence::findings::Findings;
use crate::error::unless_stopped;
use crate::{Check, Configuration, Options, Result, Stop, Verdict};
use std::path::Path;

/// The answer of [`check`](crate::check), and whether its proof was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proved {
    /// The answer. If the proof is unwritten, its verdict is `Unknown` unless it has a counterexample.
    pub check: Check,
    /// Why no proof was written. The folder is then as it was before.
    pub unwritten: Option<Stop>,
    /// The statements for which no proof was found that stands without the reductions.
    pub left_to_reductions: Vec<String>,
}

/// Like [`check`](crate::check), but also writes evidence to `folder` for [`verify`](crate::verify).
///
/// The refutations are of textbook formulas, whichever solver decides, but see
/// [`Proved::left_to_reductions`]. They are verified before the folder appears.
///
/// # Errors
///
/// As for `check`. Also if `folder` cannot be written, or holds anything but an earlier proof.
pub fn prove(config: &Configuration, options: &Options, folder: &Path) -> Result<Proved> {
    // A folder that will not do should be refused before the work, not after it.
    drop(Draft::new(folder)?);
    let problem = Problem::new(config, options)?;
    let mut check = problem.check()?;
    let written = match check.stopped {
        None => unless_stopped(write_proof(&problem, findings(&check), None, Turns::default(), folder))?,
        Some(stop) => Err(stop),
    };
    let unwritten = written.as_ref().err().copied();
    if unwritten.is_some() && check.verdict != Verdict::Violated {
        (check.verdict, check.stopped) = (Verdict::Unknown, unwritten);
    }
    Ok(Proved { check, unwritten, left_to_reductions: written.unwrap_or_default() })
}

pub(super) fn findings(check: &Check) -> Findings {
    let mut findings = Findings {
        verdict: check.verdict,
        league: check.league.clone(),
        fault_model: check.fault_model.clone(),
        consistency: check.consistency.clone(),
        availability: check.availability.clone(),
        tolerated_example: check.tolerated_example.clone(),
    };
    findings.drop_lower_bounds();
    findings
}
