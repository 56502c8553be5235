//! Resolves what the user asks of evidence, and hands both to the checker.

use super::fallback;
use crate::analysis::Problem;
use crate::checker::evidence::obligation::Part;
use crate::checker::evidence::required::{Required, RequiredMargins};
use crate::checker::evidence::{self, TunedEncoder};
use crate::model::Faults;
use crate::{Budget, Candidate, Configuration, FaultModel, Options, Result, Solver, Verdict, Verification};
use std::path::Path;

/// The claim that evidence must cover. By default any claim will do, and the answer says which it is.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Requirements {
    /// The claim must be about this candidate.
    pub league: Option<Candidate>,
    /// The claimed verdict must also be the verdict under this fault model.
    pub faults: Option<FaultModel>,
    /// The claim must be this verdict on a league or a protocol. No proof of margins meets this.
    pub verdict: Option<Verdict>,
    /// The evidence must be a proof of margins that shows quorum intersection.
    pub intersection: bool,
    /// It must be one that shows a splitting margin of this or more. Unless `faults` says otherwise,
    /// that counts processes.
    pub min_splitting: Option<usize>,
    /// Likewise for the blocking margin.
    pub min_blocking: Option<usize>,
    /// Those margins must be this process's own.
    pub process: Option<String>,
    /// A proof must trust no reduction.
    pub plain: bool,
    /// The back end that works out the top tier, for `league` or `process`. Nothing else needs one.
    pub solver: Solver,
    /// When to stop.
    pub budget: Budget,
}

/// Checks whether `evidence` is valid for `config`, and says exactly what it shows.
///
/// `evidence` is a folder written by [`prove`](crate::prove) or [`prove_margins`](crate::prove_margins),
/// a saved `check --json`, or a trace. The formulas of a proof are built again from `config`.
///
/// # Errors
///
/// If `evidence` cannot be read, is none of the three, or needs another release; if `requirements`
/// name no process; or if the budget runs out. Evidence that is wrong is the verdict `Violated`.
pub fn verify(config: &Configuration, evidence: &Path, requirements: &Requirements) -> Result<Verification> {
    let (path, bytes) = evidence::read(evidence)?;
    verify_bytes(config, &path, &bytes, requirements)
}

/// Like [`verify`], for the file at `path` once it has been read.
pub(crate) fn verify_bytes(
    config: &Configuration,
    path: &Path,
    bytes: &[u8],
    requirements: &Requirements,
) -> Result<Verification> {
    let tuned = (!requirements.plain).then_some(fallback::formula as TunedEncoder);
    evidence::verify(config, path, bytes, &resolve(config, requirements)?, tuned, &requirements.budget)
}

fn resolve(config: &Configuration, given: &Requirements) -> Result<Required> {
    let members = |league: &Candidate| -> Result<_> {
        let (league, solver, budget) = (league.clone(), given.solver.clone(), given.budget.clone());
        let options = Options { league, solver, budget, plain: given.plain, ..Options::default() };
        (options.league != Candidate::Default).then(|| Ok(Problem::new(config, &options)?.league)).transpose()
    };
    let least = [(Part::Splitting, given.min_splitting), (Part::Blocking, given.min_blocking)];
    let least: Vec<(Part, usize)> = least.into_iter().filter_map(|(part, n)| Some((part, n?))).collect();
    let process = given.process.as_ref().map(|name| config.resolve_one(name, "--for")).transpose()?;
    let mut required = Required {
        league: given.league.as_ref().map(members).transpose()?,
        faults: given.faults.as_ref().map(|model| Faults::resolve(config, model)).transpose()?,
        verdict: given.verdict,
        margins: None,
    };
    if given.intersection || !least.is_empty() || process.is_some() {
        // The margins of a few members are not the network's.
        let named = required.league.get_or_insert(None).clone();
        let parted_from = match named {
            _ if process.is_none() || given.min_splitting.is_none() => None,
            None => members(&Candidate::TopTier)?,
            named => named,
        };
        required.margins = Some(RequiredMargins {
            intersection: given.intersection,
            least,
            process: process.map(|p| config.id(p).to_owned()),
            parted_from,
        });
    }
    Ok(required)
}
