//! Checks a candidate, and writes a folder of evidence for the verdict.

use super::findings::{Findings, Obligation, Scope};
use super::folder::Draft;
use super::manifest::{self, Manifest};
use super::requirements::Requirements;
use crate::analysis::Problem;
use crate::checker::digest::digest;
use crate::error::unless_stopped;
use crate::solver::refute;
use crate::{Check, Configuration, Error, Options, Result, Stop, Verdict};
use std::io::Write;
use std::path::Path;

/// The answer of [`check`](crate::check), and whether its proof was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proved {
    /// The answer. If the proof is unwritten, its verdict is `Unknown` unless it has a counterexample.
    pub check: Check,
    /// Why no proof was written. The folder is then as it was before.
    pub unwritten: Option<Stop>,
}

/// Like [`check`](crate::check), but also writes evidence to `folder` for [`verify`](crate::verify).
///
/// The refutations come from varisat, whichever solver decides. They are verified before the folder
/// appears.
///
/// # Errors
///
/// As for `check`. Also if `folder` cannot be written, or holds anything but an earlier proof.
pub fn prove(config: &Configuration, options: &Options, folder: &Path) -> Result<Proved> {
    // A folder that will not do should be refused before the work, not after it.
    drop(Draft::new(folder)?);
    let problem = Problem::new(config, options)?;
    let mut check = problem.check()?;
    let unwritten = match check.stopped {
        None => unless_stopped(problem.write_proof(&check, folder))?.err(),
        stopped => stopped,
    };
    if unwritten.is_some() && check.verdict != Verdict::Violated {
        (check.verdict, check.stopped) = (Verdict::Unknown, unwritten);
    }
    Ok(Proved { check, unwritten })
}

impl Problem<'_> {
    fn write_proof(&self, check: &Check, folder: &Path) -> Result<()> {
        let draft = Draft::new(folder)?;
        let findings = Findings::of(check);
        for obligation in findings.obligations() {
            self.discharge(obligation, &draft)?;
        }
        let manifest = Manifest::new(digest(self.config, self.faults.by), self.plain, findings);
        draft.write(manifest::FILE, |mut out| {
            serde_json::to_writer_pretty(&mut out, &manifest)?;
            writeln!(out).and_then(|()| out.flush())
        })?;
        let required = Requirements { budget: self.budget.clone(), ..Requirements::default() };
        match crate::verify(self.config, &draft.path(), &required)?.reason {
            Some(reason) => Err(Error::Internal(format!("a new proof failed its check: {reason}"))),
            None => draft.commit(),
        }
    }

    fn discharge(&self, obligation: Obligation, draft: &Draft) -> Result<()> {
        self.budget.check()?;
        self.budget.progress(|| format!("proving {}", obligation.statement()));
        let scope = Scope { league: self.league.clone(), faults: self.faults.clone() };
        let formula = obligation.formula(self.config, &scope, self.plain)?;
        let [cnf, lrat] = obligation.files();
        draft.write(&cnf, |out| formula.write_dimacs(&[], &[], out))?;
        if draft.write(&lrat, |out| Ok(refute(&formula, draft.scratch()?, out, &self.budget)))?? {
            return Ok(());
        }
        let cause = format!("the solver's answer {} is contradicted by varisat", obligation.statement());
        Err(if self.solver.is_outside() { Error::Solver(cause) } else { Error::Internal(cause) })
    }
}
