//! Verifies a saved `check --json`. Each of its keys is either checked or named as not verified.

use super::answer::VerifiedClaim;
use super::claim::{Claim, Scope, set, unchecked, wrong};
use super::failure::Checked;
use super::findings::Findings;
use super::manifest::{parse, refuse_newer};
use super::obligation::Obligation;
use crate::checker::property::{FaultSet, Inconsistency, LeftOut};
use crate::checker::verdict::Verdict;
use crate::checker::witness::{self, ensure};
use crate::model::{Configuration, SplitQuery};
use serde_json::{Value, json};

/// These tell of the run, and assert nothing about the configuration.
const ABOUT_THE_RUN: [&str; 4] = ["schema", "stopped", "proof", "proof_trusts_reductions"];

pub(super) fn verify(config: &Configuration, json: &Value) -> Checked<VerifiedClaim> {
    refuse_newer("the saved answer's schema", &json["schema"], 1)?;
    let mut findings: Findings = parse("the saved answer", json)?;
    ensure(
        findings.verdict == Verdict::Violated,
        "a saved answer without a counterexample shows nothing; write a proof with `check --proof DIR`",
    )?;
    let scope = findings.check_witnesses(config)?;
    let unproved = findings.obligations();
    unproved.iter().for_each(|&obligation| findings.withdraw(obligation));
    let mut claim = findings.verified(config, &scope);
    claim.not_verified.extend(unproved.into_iter().map(Obligation::statement));
    for (key, value) in json.as_object().into_iter().flatten() {
        if !Findings::KEYS.contains(&key.as_str()) && !ABOUT_THE_RUN.contains(&key.as_str()) {
            claim.not_verified.extend(check_key(config, &scope, key, value)?);
        }
    }
    Ok(claim)
}

/// Returns what the answer asserts under `key` and does not show.
fn check_key(
    config: &Configuration,
    scope: &Scope,
    key: &str,
    value: &Value,
) -> Result<Option<String>, String> {
    let satisfied = || config.survivors(&config.nobody());
    // A counterexample can outlast the configuration that it was found in, so these may differ.
    let unless = |is_so: bool| (!is_so).then(|| unchecked(key) + ", which is not so in this configuration");
    Ok(match key {
        "processes" => unless(*value == config.len()),
        "unsatisfied" => unless(*value == json!(config.ids(&(&scope.league - &satisfied())))),
        "left_out" => {
            let mut counts = LeftOut::of(config, &scope.league);
            let stated = value.get("stopped");
            ensure(
                stated.is_none_or(|stopped| *stopped == counts.stopped),
                "the answer is for a network in which other processes have stopped",
            )?;
            if stated.is_none() {
                counts.unknown += counts.stopped;
            }
            let counts = json!(counts);
            unless(value.as_object().is_some_and(|all| all.iter().all(|(key, n)| counts[key] == *n)))
        }
        "halted" => {
            ensure(*value == satisfied().is_empty(), "the answer is wrong about whether any quorum is left")?;
            None
        }
        "untolerated" if value.is_null() => Some("that every admissible fault set is tolerated".to_owned()),
        "untolerated" => {
            let claimed: FaultSet = parse("the untolerated set", value)?;
            untolerated(config, scope, &claimed, value).map_err(wrong("the untolerated set"))?;
            claims_a_bound(&claimed).then(|| "that every smaller fault set is tolerated".to_owned())
        }
        "untolerated_split" if value.is_null() => {
            Some("that no smaller, untolerated fault set splits the candidate".to_owned())
        }
        "untolerated_split" => {
            let claimed: Inconsistency = parse("the untolerated split", value)?;
            let query = SplitQuery { tolerated_by: None, ..SplitQuery::inconsistency(&scope.league) };
            untolerated(config, scope, &claimed.faults, value)
                .and_then(|()| scope.split(config, &query, &claimed))
                .map_err(wrong("the untolerated split"))?;
            claims_a_bound(&claimed.faults).then(|| "that the untolerated split is the smallest".to_owned())
        }
        "league_up_to" => Some(format!("that it is a league with --max-faults {value}")),
        _ => Some(unchecked(key)),
    })
}

/// `claimed` is admissible, and strands the members that `whole` lists as unsatisfied.
fn untolerated(config: &Configuration, scope: &Scope, claimed: &FaultSet, whole: &Value) -> witness::Checked {
    let faulty = scope.faulty(config, claimed)?;
    witness::admissible(&scope.faults, &faulty)?;
    let stranded = &(&scope.league - &faulty) - &config.survivors(&faulty);
    ensure(!stranded.is_empty(), "the candidate tolerates the fault set")?;
    let listed: Vec<String> = parse("its list of unsatisfied members", &whole["unsatisfied"])?;
    ensure(set(config, &listed)? == stranded, "other members than those listed are unsatisfied")
}

fn claims_a_bound(set: &FaultSet) -> bool {
    (set.minimum && set.size() > 0) || set.at_least.is_some()
}
