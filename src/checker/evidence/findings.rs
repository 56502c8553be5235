//! What a run of `check` found: that the candidate is a league, or is none.

use super::answer::VerifiedClaim;
use super::claim::{Claim, Scope, Unrolling, has_its_counterexample, process, set, wrong};
use super::obligation::{Obligation, Part, Stated};
use crate::checker::question::{Question, Sought};
use crate::checker::witness::{self, ensure};
use crate::model::{Configuration, SplitQuery};
use crate::{FaultModel, FaultSet, Inconsistency, Property, Unavailability, Verdict};
use serde::{Deserialize, Serialize};

/// The part of the answer of `check` that evidence can bear out, under the same keys.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Findings {
    pub verdict: Verdict,
    pub league: Vec<String>,
    #[serde(default)]
    pub fault_model: FaultModel,
    pub consistency: Property<Inconsistency>,
    pub availability: Property<Unavailability>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerated_example: Option<Vec<String>>,
}

impl Findings {
    fn parts(&self) -> [Stated<'_>; 2] {
        [
            Stated::new(Part::Consistency, &self.consistency, |c| &c.faults),
            Stated::new(Part::Availability, &self.availability, |c| &c.faults),
        ]
    }

    fn fault_set(&mut self, part: Part) -> Option<&mut FaultSet> {
        match part {
            Part::Consistency => self.consistency.counterexample.as_mut().map(|c| &mut c.faults),
            _ => self.availability.counterexample.as_mut().map(|c| &mut c.faults),
        }
    }

    /// A bound short of the minimum has no evidence. Returns the claims that were dropped.
    pub fn drop_lower_bounds(&mut self) -> Vec<String> {
        let dropped = [Part::Consistency, Part::Availability].into_iter().filter_map(|part| {
            let bound = self.fault_set(part)?.at_least.take()?;
            Some(format!("that it takes {bound} or more faults to break {}", part.name()))
        });
        dropped.collect()
    }

    /// Stops asserting what `obligation` would have shown.
    pub fn withdraw(&mut self, obligation: Obligation) {
        match obligation {
            Obligation::Holds(Part::Consistency) => self.consistency.status = Verdict::Unknown,
            Obligation::Holds(_) => self.availability.status = Verdict::Unknown,
            Obligation::Minimum(part, _) => {
                self.fault_set(part).into_iter().for_each(|set| set.minimum = false)
            }
            Obligation::Vacuous => {
                (self.consistency.status, self.availability.status) = (Verdict::Unknown, Verdict::Unknown)
            }
        }
        self.verdict = Verdict::of_all([self.consistency.status, self.availability.status]);
    }
}

impl Claim for Findings {
    const COMMAND: &str = "check";
    const KEYS: &[&str] =
        &["verdict", "league", "fault_model", "consistency", "availability", "tolerated_example"];

    fn fault_model(&self) -> &FaultModel {
        &self.fault_model
    }

    fn check_witnesses(&self, config: &Configuration) -> Result<Scope, String> {
        let parts = self.parts();
        ensure(
            self.verdict == Verdict::of_all(parts.map(|part| part.status)),
            "the verdict does not follow from the properties",
        )?;
        for part in parts {
            has_its_counterexample(part)?;
            ensure(
                (part.status == Verdict::Vacuous) == (self.verdict == Verdict::Vacuous),
                "only one property is vacuous",
            )?;
        }
        let scope = Scope::new(config, &self.league, &self.fault_model)?;
        if let Some(claimed) = &self.consistency.counterexample {
            let query = SplitQuery::inconsistency(&scope.league);
            scope.split(config, &query, claimed).map_err(wrong("the counterexample to consistency"))?;
        }
        if let Some(claimed) = &self.availability.counterexample {
            unavailable(config, &scope, claimed).map_err(wrong("the counterexample to availability"))?;
        }
        if let Some(ids) = &self.tolerated_example {
            set(config, ids)
                .and_then(|faulty| witness::tolerated(config, &scope.faults, &scope.league, &faulty))
                .map_err(wrong("the example of a tolerated fault set"))?;
        }
        ensure(self.verdict != Verdict::Unknown, "the manifest claims no verdict")?;
        ensure(
            self.verdict != Verdict::Holds || self.tolerated_example.is_some(),
            "no tolerated fault set is given, so the claim may be vacuous",
        )?;
        Ok(scope)
    }

    fn obligations(&self) -> Vec<Obligation> {
        if self.verdict == Verdict::Vacuous {
            return vec![Obligation::Vacuous];
        }
        self.parts()
            .into_iter()
            .filter_map(|part| part.obligation(self.fault_model.faulty.is_some()))
            .collect()
    }

    fn question(
        &self,
        _: &Configuration,
        scope: &Scope,
        obligation: Obligation,
        _: Option<&Unrolling>,
    ) -> Result<Question, String> {
        let sought = match obligation.part() {
            Some(Part::Consistency) => Sought::Split(SplitQuery::inconsistency(&scope.league)),
            Some(_) => Sought::Unavailable(scope.league.clone()),
            None => Sought::Tolerated(scope.league.clone()),
        };
        Ok(scope.question(obligation, sought))
    }

    fn verified(mut self, config: &Configuration, scope: &Scope) -> VerifiedClaim {
        let statement = match self.verdict {
            Verdict::Holds => "the candidate is a league",
            Verdict::Violated => "the candidate is not a league",
            _ => "the candidate tolerates no admissible fault set that spares a member",
        };
        let is_decided = |status| matches!(status, Verdict::Holds | Verdict::Violated);
        VerifiedClaim {
            not_verified: self.drop_lower_bounds(),
            consistency: Some(self.consistency).filter(|property| is_decided(property.status)),
            availability: Some(self.availability).filter(|property| is_decided(property.status)),
            tolerated_example: self.tolerated_example,
            ..scope.claim(config, self.verdict, statement.to_owned())
        }
    }
}

fn unavailable(config: &Configuration, scope: &Scope, claimed: &Unavailability) -> witness::Checked {
    let (faulty, starved) = (scope.faulty(config, &claimed.faults)?, process(config, &claimed.process)?);
    witness::unavailable(config, &scope.faults, &scope.league, &faulty, starved)
}
