//! Verifies a proof folder, a saved answer or a trace, with no solver.

use super::answer::{EvidenceKind, Verification, VerifiedClaim};
use super::findings::{Findings, Obligation, Scope};
use super::manifest::{self, Manifest, refuse_newer};
use super::requirements::{Required, Requirements};
use super::{Checked, Failure};
use crate::analysis::Problem;
use crate::checker::digest::digest;
use crate::checker::witness::ensure;
use crate::checker::{lrat, trace};
use crate::logic::Formula;
use crate::{Budget, Configuration, Error, Options, Result, Verdict, formats};
use serde_json::Value;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

/// What every claim rests on.
const ALWAYS_TRUSTED: [&str; 2] =
    ["the reading of the configuration", "the definitions, evaluated on given sets"];

/// Checks whether `evidence` is valid for `config`, and says exactly what it shows.
///
/// `evidence` is a folder written by [`prove`](crate::prove), a saved `check --json`, or a trace.
/// The formulas of a proof are built again from `config`.
///
/// # Errors
///
/// If `evidence` cannot be read, is none of the three, or needs another release; if `requirements`
/// name no process; or if the budget runs out. Evidence that is wrong is the verdict `Violated`.
pub fn verify(config: &Configuration, evidence: &Path, requirements: &Requirements) -> Result<Verification> {
    let path = if evidence.is_dir() { evidence.join(manifest::FILE) } else { evidence.to_owned() };
    if evidence.is_dir() && !is_regular_file(&path) {
        return Err(no_evidence(evidence, &format!("it has no file {}", manifest::FILE)));
    }
    let mut bytes = Vec::new();
    File::open(&path)
        .and_then(|file| file.take(formats::MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| cannot_read(&path, &error))?;
    verify_bytes(config, &path, &bytes, requirements)
}

/// Like [`verify`], for the file at `path` once it has been read.
pub(crate) fn verify_bytes(
    config: &Configuration,
    path: &Path,
    bytes: &[u8],
    requirements: &Requirements,
) -> Result<Verification> {
    let required = Required::new(config, requirements)?;
    let (kind, claim) = examine(config, path, bytes, requirements)?;
    let claim = claim.and_then(|claim| required.check(config, &claim).map(|()| claim));
    let (verdict, claim, reason) = match claim {
        Ok(claim) => (Verdict::Holds, Some(claim), None),
        Err(Failure::Refused(reason)) => (Verdict::Violated, None, Some(reason)),
        Err(Failure::Error(error)) => return Err(error),
    };
    Ok(Verification { verdict, evidence: kind, claim, reason })
}

fn examine(
    config: &Configuration,
    path: &Path,
    bytes: &[u8],
    requirements: &Requirements,
) -> Result<(EvidenceKind, Checked<VerifiedClaim>)> {
    let text = formats::decode_text(bytes).map_err(|error| no_evidence(path, &error.to_string()))?;
    let json: Value = match serde_json::from_str(&text) {
        Ok(json) => json,
        Err(error) if text.contains(&format!("\"format\": \"{}\"", manifest::FORMAT)) => {
            return Ok((EvidenceKind::Proof, Err(format!("{} is damaged: {error}", manifest::FILE).into())));
        }
        Err(error) => return Err(no_evidence(path, &format!("it is not JSON ({error})"))),
    };
    if json["format"] == manifest::FORMAT {
        Ok((EvidenceKind::Proof, proof(config, path.parent().unwrap_or(path), &json, requirements)))
    } else if trace::is_trace(&json) {
        Ok((EvidenceKind::Trace, replayed(config, &json)))
    } else if ["verdict", "consistency", "availability"].iter().all(|key| json.get(key).is_some()) {
        Ok((EvidenceKind::SavedCheck, saved_check(config, &json)))
    } else {
        Err(no_evidence(path, "it is JSON of another kind"))
    }
}

fn no_evidence(path: &Path, cause: &str) -> Error {
    let expected = "a folder from `check --proof`, a saved `check --json`, or a trace";
    Error::Input(format!("{} is no evidence: {cause}; expected {expected}", path.display()))
}

/// A link could lead out of the folder, and a pipe could block for ever.
fn is_regular_file(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|about| about.is_file())
}

fn cannot_read(path: &Path, error: &io::Error) -> Error {
    Error::Input(format!("cannot read {}: {error}", path.display()))
}

fn proof(
    config: &Configuration,
    folder: &Path,
    json: &Value,
    requirements: &Requirements,
) -> Checked<VerifiedClaim> {
    let Manifest { digest: stated, encoding, claim: findings, .. } = Manifest::read(json)?;
    ensure(
        stated == digest(config, findings.fault_model.faults_by),
        "the proof is for another configuration: the processes, their assumptions or their groups differ",
    )?;
    let scope = findings.check_witnesses(config)?;
    ensure(findings.verdict != Verdict::Unknown, "the manifest claims no verdict")?;
    ensure(
        findings.verdict != Verdict::Holds || findings.tolerated_example.is_some(),
        "no tolerated fault set is given, so the claim may be vacuous",
    )?;
    ensure(encoding.plain || !requirements.plain, "the proof uses the tuned encoding, not the textbook one")?;

    let obligations = findings.obligations();
    let mut unaided = Vec::new();
    for &obligation in &obligations {
        requirements.budget.check()?;
        requirements.budget.progress(|| format!("verifying {}", obligation.statement()));
        let formula = obligation.formula(config, &scope, encoding.plain)?;
        refuted(&formula, obligation, folder, &requirements.budget)?;
        // Such a refutation is one trivial step, and the reader should know that it adds nothing.
        if !encoding.plain && formula.clauses_from(0).any(<[_]>::is_empty) {
            unaided.push(format!("the reductions alone, for the claim {}", obligation.statement()));
        }
    }
    let mut claim = claim(config, &scope, findings)?;
    if !obligations.is_empty() {
        claim.trusted.extend(["the LRAT checker".to_owned(), encoding.description()]);
    }
    claim.trusted.extend(unaided);
    Ok(claim)
}

/// Checks the refutation in `folder` against `formula`.
fn refuted(formula: &Formula, obligation: Obligation, folder: &Path, budget: &Budget) -> Checked<()> {
    let [cnf, lrat] = obligation.files();
    let open = |name: &str| -> Checked<_> {
        let path = folder.join(name);
        ensure(is_regular_file(&path), &format!("{name} is missing, or is not a regular file"))?;
        Ok(BufReader::new(budget.watch(File::open(&path).map_err(|error| cannot_read(&path, &error))?)))
    };
    // The stored formula is not relied on. But another checker would read it, so it must be right.
    let is_same = is_stored(formula, open(&cnf)?);
    budget.check()?;
    ensure(
        is_same.map_err(|error| cannot_read(&folder.join(&cnf), &error))?,
        &format!("{cnf} is not the formula for this configuration and the manifest's claim"),
    )?;
    let clauses = formula.clauses_from(0).map(|clause| clause.iter().map(|lit| lit.dimacs()).collect());
    if let Err(cause) = lrat::check(clauses, open(&lrat)?) {
        budget.check()?;
        return Err(format!("{lrat} does not show {}: {cause}", obligation.statement()).into());
    }
    Ok(())
}

/// Whether `stored` is `formula` in DIMACS, whatever became of its line endings.
fn is_stored(formula: &Formula, stored: impl BufRead) -> io::Result<bool> {
    let mut expected = Vec::new();
    formula.write_dimacs(&[], &[], &mut expected)?;
    let mut expected = expected.split_inclusive(|&byte| byte == b'\n');
    for line in stored.split(b'\n') {
        if Some(line?.trim_ascii()) != expected.next().map(<[u8]>::trim_ascii) {
            return Ok(false);
        }
    }
    Ok(expected.next().is_none())
}

fn saved_check(config: &Configuration, json: &Value) -> Checked<VerifiedClaim> {
    refuse_newer("the saved answer's schema", &json["schema"], 1)?;
    let mut findings: Findings = manifest::parse("the saved answer", json)?;
    ensure(
        findings.verdict == Verdict::Violated,
        "a saved answer without a counterexample shows nothing; write a proof with `check --proof DIR`",
    )?;
    let scope = findings.check_witnesses(config)?;
    let unproved = findings.obligations();
    unproved.iter().for_each(|&obligation| findings.withdraw(obligation));
    let mut claim = claim(config, &scope, findings)?;
    claim.not_verified.extend(unproved.into_iter().map(Obligation::statement));
    if let Some(faults) = json.get("league_up_to") {
        claim.not_verified.push(format!("that it is a league with --max-faults {faults}"));
    }
    Ok(claim)
}

fn replayed(config: &Configuration, json: &Value) -> Checked<VerifiedClaim> {
    let shown = trace::verify(config, json)??;
    let scope = Scope::new(config, &shown.league, &shown.fault_model)?;
    // The sentence becomes a clause, like the other statements.
    let mut letters = shown.statement.trim_end_matches('.').chars();
    let statement = letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
    let mut claim = bare_claim(config, &scope, Verdict::Violated, statement)?;
    claim.trace_faulty = Some(shown.faulty);
    claim.trusted.push("the protocol's state machine and its properties".to_owned());
    Ok(claim)
}

/// The claim of `findings`, of which all but the lower bounds have been verified.
fn claim(config: &Configuration, scope: &Scope, mut findings: Findings) -> Result<VerifiedClaim> {
    let statement = match findings.verdict {
        Verdict::Holds => "the candidate is a league",
        Verdict::Violated => "the candidate is not a league",
        _ => "the candidate tolerates no admissible fault set that spares a member",
    };
    let is_decided = |status| matches!(status, Verdict::Holds | Verdict::Violated);
    Ok(VerifiedClaim {
        not_verified: findings.drop_lower_bounds(),
        consistency: Some(findings.consistency).filter(|property| is_decided(property.status)),
        availability: Some(findings.availability).filter(|property| is_decided(property.status)),
        tolerated_example: findings.tolerated_example,
        ..bare_claim(config, scope, findings.verdict, statement.to_owned())?
    })
}

fn bare_claim(
    config: &Configuration,
    scope: &Scope,
    verdict: Verdict,
    statement: String,
) -> Result<VerifiedClaim> {
    Ok(VerifiedClaim {
        verdict,
        statement,
        league: config.ids(&scope.league),
        default_league: scope.league == Problem::new(config, &Options::default())?.league,
        fault_model: scope.faults.model(config),
        consistency: None,
        availability: None,
        tolerated_example: None,
        trace_faulty: None,
        not_verified: Vec::new(),
        trusted: ALWAYS_TRUSTED.map(str::to_owned).into(),
    })
}
