//! What every claim has: a candidate and a fault model, witnesses to check, and formulas to refute.

use super::answer::VerifiedClaim;
use super::obligation::{Obligation, Stated};
use crate::checker::question::{Question, Sought};
use crate::checker::witness::{self, ensure};
use crate::model::{Configuration, Faults, Pid, ProcessSet, Split, SplitQuery};
use crate::{FaultModel, FaultSet, Inconsistency, Verdict};
use serde::{Deserialize, Serialize};

/// What every claim rests on.
const ALWAYS_TRUSTED: [&str; 2] =
    ["the reading of the configuration", "the definitions, evaluated on given sets"];

/// What a proof asserts.
pub(crate) trait Claim {
    /// The command that makes such proofs.
    const COMMAND: &str;
    /// The keys that are checked.
    const KEYS: &[&str];

    fn fault_model(&self) -> &FaultModel;

    /// Checks that the assertions agree with each other, and each witness against the definitions.
    fn check_witnesses(&self, config: &Configuration) -> Result<Scope, String>;

    /// What is left to show once the witnesses are checked.
    fn obligations(&self) -> Vec<Obligation>;

    /// The question to which the answer must be "no" for `obligation` to be met.
    fn question(
        &self,
        config: &Configuration,
        scope: &Scope,
        obligation: Obligation,
        unrolling: Option<&Unrolling>,
    ) -> Result<Question, String>;

    /// The claim, once every obligation is met.
    fn verified(self, config: &Configuration, scope: &Scope) -> VerifiedClaim;
}

/// What a proof chooses for [`Sought::Blocking`].
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Unrolling {
    pub within: Vec<String>,
    pub rounds: usize,
}

/// A candidate and a fault model.
pub(crate) struct Scope {
    pub league: ProcessSet,
    pub faults: Faults,
}

fn unknown(id: &str) -> String {
    format!("the configuration has no process with the id {id:?}")
}

pub(super) fn process(config: &Configuration, id: &str) -> Result<Pid, String> {
    config.pid(id).ok_or_else(|| unknown(id))
}

/// Evidence gives exact ids: a name or a prefix could come to mean another process.
pub(super) fn set(config: &Configuration, ids: &[String]) -> Result<ProcessSet, String> {
    let set = config.set_of_ids(ids).map_err(unknown)?;
    ensure(set.len() == ids.len(), "a list names a process twice").map(|()| set)
}

/// The candidate that a question is about unless it names another.
pub(super) fn default_league(config: &Configuration) -> ProcessSet {
    config.league.clone().unwrap_or_else(|| config.survivors(&config.nobody()))
}

pub(super) fn has_its_counterexample(stated: Stated) -> witness::Checked {
    ensure(
        (stated.status == Verdict::Violated) == stated.faults.is_some(),
        "a property's status and counterexample disagree",
    )
}

/// Names a key of the evidence that nothing checks.
pub(super) fn unchecked(key: &str) -> String {
    format!("what it says under {key:?}")
}

/// Says which witness a cause is about.
pub(super) fn wrong(what: &'static str) -> impl Fn(String) -> String {
    move |cause| format!("{what} is wrong: {cause}")
}

impl Scope {
    pub fn new(config: &Configuration, league: &[String], model: &FaultModel) -> Result<Self, String> {
        let exact = model.faulty.as_ref().map(|ids| set(config, ids)).transpose()?;
        let faults = Faults { max: model.max_faults, exact, ..Faults::unlimited(config, model.faults_by) };
        ensure(faults.exact.iter().all(|exact| faults.admits(exact)), "the fault model contradicts itself")?;
        Ok(Scope { league: set(config, league)?, faults })
    }

    pub fn faulty(&self, config: &Configuration, claimed: &FaultSet) -> Result<ProcessSet, String> {
        let faulty = set(config, &claimed.faulty)?;
        ensure(
            claimed.groups == self.faults.groups(&faulty),
            "the groups are not those of the faulty processes",
        )?;
        Ok(faulty)
    }

    pub fn split(
        &self,
        config: &Configuration,
        query: &SplitQuery,
        claimed: &Inconsistency,
    ) -> witness::Checked {
        let split = Split {
            faulty: self.faulty(config, &claimed.faults)?,
            roots: [process(config, &claimed.roots[0])?, process(config, &claimed.roots[1])?],
            quorums: [set(config, &claimed.quorums[0])?, set(config, &claimed.quorums[1])?],
        };
        witness::split(config, &self.faults, query, &split)
    }

    /// Asks for what is `sought` among the fault sets that `obligation` says cannot do it.
    pub fn question(&self, obligation: Obligation, sought: Sought) -> Question {
        match obligation {
            Obligation::Minimum(_, size) => Question { faults: self.faults.at_most(size - 1), sought },
            _ => Question { faults: self.faults.clone(), sought },
        }
    }

    /// A claim with no details.
    pub fn claim(&self, config: &Configuration, verdict: Verdict, statement: String) -> VerifiedClaim {
        VerifiedClaim {
            verdict,
            statement,
            league: config.ids(&self.league),
            default_league: self.league == default_league(config),
            fault_model: self.faults.model(config),
            consistency: None,
            availability: None,
            tolerated_example: None,
            trace_faulty: None,
            margins: None,
            trusts_reductions: false,
            not_verified: Vec::new(),
            trusted: ALWAYS_TRUSTED.map(str::to_owned).into(),
        }
    }
}
