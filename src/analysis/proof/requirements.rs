//! What a user can ask of evidence, beyond being valid.

use super::Checked;
use super::findings::{Scope, set};
use crate::analysis::Problem;
use crate::checker::witness::{self, ensure};
use crate::model::{Faults, ProcessSet};
use crate::{Budget, Candidate, Configuration, FaultModel, Options, Result, Solver, Verdict, VerifiedClaim};

/// The claim that evidence must cover. By default any claim will do, and the answer says which it is.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Requirements {
    /// The claim must be about this candidate.
    pub league: Option<Candidate>,
    /// The claimed verdict must also be the verdict under this fault model.
    pub faults: Option<FaultModel>,
    /// The claim must be this verdict.
    pub verdict: Option<Verdict>,
    /// A proof must use the textbook encoding.
    pub plain: bool,
    /// The back end that works out [`Candidate::TopTier`]. Nothing else needs one.
    pub solver: Solver,
    /// When to stop.
    pub budget: Budget,
}

/// Requirements whose names have been resolved.
pub(super) struct Required {
    league: Option<ProcessSet>,
    faults: Option<Faults>,
    verdict: Option<Verdict>,
}

impl Required {
    pub fn new(config: &Configuration, given: &Requirements) -> Result<Self> {
        let resolve = |league: Candidate| {
            let (solver, budget) = (given.solver.clone(), given.budget.clone());
            let options = Options { league, solver, budget, plain: given.plain, ..Options::default() };
            Problem::new(config, &options).map(|problem| problem.league)
        };
        Ok(Required {
            league: given.league.clone().map(resolve).transpose()?,
            faults: given.faults.as_ref().map(|model| Faults::resolve(config, model)).transpose()?,
            verdict: given.verdict,
        })
    }

    pub fn check(&self, config: &Configuration, claim: &VerifiedClaim) -> Checked<()> {
        let Scope { league, faults: proved } = Scope::new(config, &claim.league, &claim.fault_model)?;
        ensure(
            self.verdict.is_none_or(|verdict| verdict == claim.verdict),
            &format!("the evidence is not for the verdict asked for, but shows that {}", claim.statement),
        )?;
        ensure(
            self.league.iter().all(|asked| *asked == league),
            "the evidence is about another candidate than the one asked for; name its members with --league",
        )?;
        let Some(asked) = &self.faults else { return Ok(()) };

        let is_admitted = |ids: &[String]| set(config, ids).is_ok_and(|faulty| asked.admits(&faulty));
        let split = claim.consistency.iter().flat_map(|p| &p.counterexample).map(|c| &c.faults);
        let starve = claim.availability.iter().flat_map(|p| &p.counterexample).map(|c| &c.faults);
        let (covered, otherwise) = match claim.verdict {
            Verdict::Violated => (
                split
                    .chain(starve)
                    .map(|set| &set.faulty)
                    .chain(&claim.trace_faulty)
                    .any(|ids| is_admitted(ids)),
                "the counterexample uses faults that the fault model asked for rules out",
            ),
            _ => (
                proved.includes(asked),
                "the fault model asked for admits fault sets that the proof does not cover",
            ),
        };
        ensure(covered, otherwise)?;

        // Under a narrower model, a league may tolerate nothing at all.
        if claim.verdict == Verdict::Holds {
            let obvious = asked.exact.clone().unwrap_or_else(|| config.nobody());
            ensure(
                claim.tolerated_example.as_deref().is_some_and(is_admitted)
                    || witness::tolerated(config, asked, &league, &obvious).is_ok(),
                "under the fault model asked for, nothing shows that the candidate tolerates any fault set",
            )?;
        }
        Ok(())
    }
}
