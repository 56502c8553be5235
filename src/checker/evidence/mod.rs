//! Verifies a proof folder, a saved answer or a trace, and says exactly what it shows.

pub(crate) mod answer;
pub(crate) mod claim;
mod failure;
pub(crate) mod findings;
pub(crate) mod manifest;
pub(crate) mod margins;
pub(crate) mod obligation;
mod proof;
pub(crate) mod required;
mod saved;

use super::trace;
use crate::{Budget, Configuration, Error, Result, Verdict, formats};
use answer::{EvidenceKind, Verification, VerifiedClaim};
use claim::{Claim, Scope};
use failure::{Checked, Failure};
use findings::Findings;
use margins::Margins;
pub(crate) use proof::TunedEncoder;
use proof::{Folder, cannot_read, is_regular_file};
use required::Required;
use serde_json::Value;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The file that says what `evidence` is, and its content.
pub(crate) fn read(evidence: &Path) -> Result<(PathBuf, Vec<u8>)> {
    let path = if evidence.is_dir() { evidence.join(manifest::FILE) } else { evidence.to_owned() };
    if evidence.is_dir() && !is_regular_file(&path) {
        return Err(no_evidence(evidence, &format!("it has no file {}", manifest::FILE)));
    }
    let mut bytes = Vec::new();
    File::open(&path)
        .and_then(|file| file.take(formats::MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| cannot_read(&path, &error))?;
    Ok((path, bytes))
}

/// Without a `tuned` encoder, a proof that trusts the reductions is refused.
pub(crate) fn verify(
    config: &Configuration,
    path: &Path,
    bytes: &[u8],
    required: &Required,
    tuned: Option<TunedEncoder>,
    budget: &Budget,
) -> Result<Verification> {
    let folder = Folder { path: path.parent().unwrap_or(path), config, tuned, budget };
    let (kind, claim) = examine(&folder, path, bytes)?;
    let claim = claim.and_then(|claim| Ok(required.check(config, &claim).map(|()| claim)?));
    let (verdict, claim, reason) = match claim {
        Ok(claim) => (Verdict::Holds, Some(claim), None),
        Err(Failure::Refused(reason)) => (Verdict::Violated, None, Some(reason)),
        Err(Failure::Error(error)) => return Err(error),
    };
    Ok(Verification { verdict, evidence: kind, claim, reason })
}

fn examine(folder: &Folder, path: &Path, bytes: &[u8]) -> Result<(EvidenceKind, Checked<VerifiedClaim>)> {
    let config = folder.config;
    let text = formats::decode_text(bytes).map_err(|error| no_evidence(path, &error.to_string()))?;
    let json: Value = match serde_json::from_str(&text) {
        Ok(json) => json,
        Err(error) if text.contains(&format!("\"format\": \"{}\"", manifest::FORMAT)) => {
            return Ok((EvidenceKind::Proof, Err(format!("{} is damaged: {error}", manifest::FILE).into())));
        }
        Err(error) => return Err(no_evidence(path, &format!("it is not JSON ({error})"))),
    };
    if json["format"] == manifest::FORMAT && json["command"] == Margins::COMMAND {
        Ok((EvidenceKind::MarginsProof, folder.verify::<Margins>(&json)))
    } else if json["format"] == manifest::FORMAT {
        Ok((EvidenceKind::Proof, folder.verify::<Findings>(&json)))
    } else if trace::is_trace(&json) {
        Ok((EvidenceKind::Trace, replayed(config, &json)))
    } else if ["verdict", "consistency", "availability"].iter().all(|key| json.get(key).is_some()) {
        Ok((EvidenceKind::SavedCheck, saved::verify(config, &json)))
    } else if ["schema", "processes", "fault_model"].iter().all(|key| json.get(key).is_some()) {
        Err(no_evidence(path, "it is the saved answer of another command, such as `analyze`"))
    } else {
        Err(no_evidence(path, "it is JSON of another kind"))
    }
}

fn no_evidence(path: &Path, cause: &str) -> Error {
    let expected = "a folder from `--proof`, a saved `check --json`, or a trace";
    Error::Input(format!("{} is no evidence: {cause}; expected {expected}", path.display()))
}

fn replayed(config: &Configuration, json: &Value) -> Checked<VerifiedClaim> {
    let shown = trace::verify(config, json)??;
    let scope = Scope::new(config, &shown.league, &shown.fault_model)?;
    // The sentence becomes a clause, like the other statements.
    let mut letters = shown.statement.trim_end_matches('.').chars();
    let statement = letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
    let mut claim = scope.claim(config, Verdict::Violated, statement);
    claim.trace_faulty = Some(shown.faulty);
    claim.trusted.push("the protocol's state machine and its properties".to_owned());
    Ok(claim)
}
