//! What a run of `analyze` found: quorum intersection, and the splitting and blocking margins.

use super::answer::{VerifiedClaim, VerifiedMargins};
use super::claim::{Claim, Scope, Unrolling, has_its_counterexample, process, set, wrong};
use super::obligation::{Obligation, Part, Stated};
use crate::checker::question::{Question, Sought};
use crate::checker::witness::{self, ensure};
use crate::model::{Configuration, Faults, ProcessSet, SplitQuery};
use crate::{FaultModel, Verdict};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(crate) struct Margins {
    /// Whose quorums the questions are about. By default, everybody's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub league: Option<Vec<String>>,
    pub fault_model: FaultModel,
    #[serde(flatten)]
    pub found: VerifiedMargins,
    /// The keys of the run's other answers, for which there is no evidence.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unproved: Vec<String>,
}

impl VerifiedMargins {
    fn parts(&self) -> impl Iterator<Item = Stated<'_>> {
        [Part::Intersection, Part::Splitting, Part::Blocking].into_iter().filter_map(|part| self.stated(part))
    }

    pub(crate) fn stated(&self, part: Part) -> Option<Stated<'_>> {
        match part {
            Part::Intersection => Some(Stated::new(part, self.intersection.as_ref()?, |c| &c.faults)),
            Part::Splitting => Some(Stated::new(part, self.splitting.as_ref()?, |c| &c.faults)),
            _ => Some(Stated::new(part, self.blocking.as_ref()?, |set| set)),
        }
    }
}

impl Margins {
    /// The process whose own margins these are, or nobody. It may not be faulty.
    fn own(&self, config: &Configuration) -> Result<ProcessSet, String> {
        Ok(config.set(self.found.process.as_ref().map(|id| process(config, id)).transpose()?))
    }

    /// Who must be the root of the first quorum, or be left without any.
    pub fn goal(&self, config: &Configuration, scope: &Scope) -> Result<ProcessSet, String> {
        Ok(Some(self.own(config)?).filter(|own| !own.is_empty()).unwrap_or_else(|| scope.league.clone()))
    }

    fn splitting(&self, config: &Configuration, scope: &Scope) -> Result<SplitQuery, String> {
        let others = self.found.parted_from.as_ref().map(|ids| set(config, ids)).transpose()?;
        let roots = [self.goal(config, scope)?, others.unwrap_or_else(|| scope.league.clone())];
        Ok(SplitQuery { roots, tolerated_by: None })
    }

    /// Says whose margin it is, and in what units, as the first line may be all that is read.
    fn phrase(&self, Stated { part, status, faults }: Stated) -> String {
        let whom = if self.found.process.is_some() { " the named process" } else { "" };
        let is_exact = self.fault_model.faulty.is_some();
        match (part, status, faults) {
            (Part::Intersection, Verdict::Holds, _) => "quorums intersect".to_owned(),
            (Part::Intersection, Verdict::Vacuous, _) => "there is no quorum".to_owned(),
            (Part::Intersection, ..) => "two quorums are disjoint".to_owned(),
            (.., None) if is_exact => format!("the given set is not {}{whom}", part.name()),
            (.., Some(_)) if is_exact => format!("the given set is {}{whom}", part.name()),
            (.., None) => format!("no admissible set is {}{whom}", part.name()),
            (.., Some(set)) => {
                let nouns = if set.groups.is_some() { ["group", "groups"] } else { ["process", "processes"] };
                let (bound, size) = (if set.minimum { "" } else { "at most " }, set.size());
                format!("{}{whom} takes {bound}{size} {}", part.name(), nouns[usize::from(size != 1)])
            }
        }
    }
}

/// Intersection is splitting with no faults.
fn intersection(config: &Configuration, scope: &Scope) -> (Scope, SplitQuery) {
    let faults = Faults { exact: Some(config.nobody()), ..Faults::unlimited(config, None) };
    let query = SplitQuery { roots: [scope.league.clone(), scope.league.clone()], tolerated_by: None };
    (Scope { league: scope.league.clone(), faults }, query)
}

impl Claim for Margins {
    const COMMAND: &str = "analyze";
    const KEYS: &[&str] =
        &["league", "fault_model", "for", "parted_from", "intersection", "splitting", "blocking", "unproved"];

    fn fault_model(&self) -> &FaultModel {
        &self.fault_model
    }

    fn check_witnesses(&self, config: &Configuration) -> Result<Scope, String> {
        let Margins { league, found, .. } = self;
        let members = league.clone().unwrap_or_else(|| config.ids(&config.everybody()));
        let scope = Scope::new(config, &members, &self.fault_model)?;
        ensure(found.parts().next().is_some(), "the manifest claims nothing")?;
        ensure(
            found.parted_from.is_some()
                == (found.process.is_some() && league.is_none() && found.splitting.is_some()),
            "the manifest must list the top tier exactly when one process is split from it",
        )?;
        let has_no_quorum = config.survivors(&config.nobody()).is_disjoint(&scope.league);
        for stated in found.parts() {
            has_its_counterexample(stated)?;
            ensure(stated.status != Verdict::Unknown, "a property has no verdict")?;
            ensure(
                (stated.status == Verdict::Vacuous) == (stated.part == Part::Intersection && has_no_quorum),
                "only intersection is ever vacuous, and exactly when there is no quorum",
            )?;
            ensure(stated.faults.is_none_or(|set| set.at_least.is_none()), "a lower bound has no evidence")?;
        }
        let (splitting, goal) = (self.splitting(config, &scope)?, self.goal(config, &scope)?);
        if let Some(claimed) = found.intersection.as_ref().and_then(|p| p.counterexample.as_ref()) {
            let (scope, query) = intersection(config, &scope);
            scope.split(config, &query, claimed).map_err(wrong("the counterexample to intersection"))?;
        }
        if let Some(claimed) = found.splitting.as_ref().and_then(|p| p.counterexample.as_ref()) {
            scope.split(config, &splitting, claimed).map_err(wrong("the splitting set"))?;
        }
        if let Some(claimed) = found.blocking.as_ref().and_then(|p| p.counterexample.as_ref()) {
            let faulty = scope.faulty(config, claimed);
            faulty
                .and_then(|faulty| {
                    witness::blocking(config, &scope.faults, &goal, &self.own(config)?, &faulty)
                })
                .map_err(wrong("the blocking set"))?;
        }
        Ok(scope)
    }

    fn obligations(&self) -> Vec<Obligation> {
        self.found.parts().filter_map(|part| part.obligation(self.fault_model.faulty.is_some())).collect()
    }

    fn question(
        &self,
        config: &Configuration,
        scope: &Scope,
        obligation: Obligation,
        unrolling: Option<&Unrolling>,
    ) -> Result<Question, String> {
        Ok(match obligation.part() {
            Some(Part::Intersection) => {
                let (scope, query) = intersection(config, scope);
                scope.question(obligation, Sought::Split(query))
            }
            Some(Part::Splitting) => {
                scope.question(obligation, Sought::Split(self.splitting(config, scope)?))
            }
            _ => {
                let Unrolling { within, rounds } =
                    unrolling.ok_or("the manifest does not say how far blocking is unrolled")?;
                ensure(*rounds <= config.len() + 1, "blocking is unrolled for more rounds than it can take")?;
                let (goal, spared, within) =
                    (self.goal(config, scope)?, self.own(config)?, set(config, within)?);
                scope.question(obligation, Sought::Blocking { goal, spared, within, rounds: *rounds })
            }
        })
    }

    fn verified(self, config: &Configuration, scope: &Scope) -> VerifiedClaim {
        let verdict = self.found.intersection.as_ref().map_or(Verdict::Unknown, |property| property.status);
        let statement = self.found.parts().map(|stated| self.phrase(stated)).join("; ");
        let statement =
            if self.league.is_some() { format!("for the candidate alone, {statement}") } else { statement };
        let not_minimal = self.found.parts().filter(|stated| stated.faults.is_some_and(|set| !set.minimum));
        let not_verified = not_minimal
            .map(|stated| Obligation::Minimum(stated.part, 1).statement())
            .chain(
                self.found
                    .parted_from
                    .iter()
                    .map(|_| "that those it is parted from are the top tier".to_owned()),
            )
            .chain(self.unproved.iter().map(|key| format!("what the same run said under {key:?}")));
        VerifiedClaim {
            default_league: self.league.is_none(),
            not_verified: not_verified.collect(),
            margins: Some(self.found),
            ..scope.claim(config, verdict, statement)
        }
    }
}
