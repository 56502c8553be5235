//! From a claim to a folder that the checker has accepted.

use super::folder::Draft;
use super::refutation::{Refuter, Turns};
use super::verify::{Requirements, verify};
use crate::analysis::Problem;
use crate::checker::digest::digest;
use crate::checker::evidence::claim::{Claim, Unrolling};
use crate::checker::evidence::manifest::{self, Manifest};
use crate::checker::evidence::obligation::{Method, Obligation, Part};
use crate::search::unsound;
use crate::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::io::Write;
use std::path::Path;

/// Returns the statements that had to be left to the reductions. `unrolling` is where the formula of
/// blocking starts; it gets more rounds until it is unsatisfiable.
pub(super) fn write_proof<C: Claim + Serialize + DeserializeOwned>(
    problem: &Problem,
    claim: C,
    mut unrolling: Option<Unrolling>,
    turns: Turns,
    folder: &Path,
) -> Result<Vec<String>> {
    let Problem { config, budget, .. } = problem;
    let draft = Draft::new(folder)?;
    let (scope, refuter) =
        (claim.check_witnesses(config).map_err(unsound)?, Refuter { problem, draft: &draft, turns });
    let mut methods: Vec<(Obligation, Method)> = Vec::new();
    for obligation in claim.obligations() {
        budget.progress(|| format!("proving {}", obligation.statement()));
        let method = loop {
            budget.check()?;
            let question = claim.question(config, &scope, obligation, unrolling.as_ref()).map_err(unsound)?;
            if let Some(method) = refuter.refute(obligation, &question)? {
                break method;
            }
            match unrolling.as_mut().filter(|_| obligation.part() == Some(Part::Blocking)) {
                Some(Unrolling { within, rounds }) if *rounds <= within.len() => {
                    *rounds = (*rounds + rounds.div_ceil(4)).min(within.len() + 1)
                }
                _ => return Err(contradicted(problem, obligation)),
            }
        };
        methods.push((obligation, method));
    }
    let manifest = Manifest::new(digest(config, claim.fault_model().faults_by), claim, &methods, unrolling);
    draft.write(manifest::FILE, |mut out| {
        serde_json::to_writer_pretty(&mut out, &manifest)?;
        writeln!(out).and_then(|()| out.flush())
    })?;
    let required = Requirements { budget: budget.clone(), ..Requirements::default() };
    if let Some(reason) = verify(config, &draft.path(), &required)?.reason {
        return Err(Error::Internal(format!("a new proof failed its check: {reason}")));
    }
    draft.commit()?;
    Ok(methods
        .into_iter()
        .filter(|&(_, method)| method == Method::TunedLrat)
        .map(|(it, _)| it.statement())
        .collect())
}

fn contradicted(problem: &Problem, obligation: Obligation) -> Error {
    let by = if problem.plain { "varisat" } else { "the search for a proof" };
    let cause = format!("the solver's answer {} is contradicted by {by}", obligation.statement());
    if problem.solver.is_outside() { Error::Solver(cause) } else { Error::Internal(cause) }
}
