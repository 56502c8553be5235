//! Whether a verified claim is the one that the user asked for.

use super::answer::{VerifiedClaim, VerifiedMargins};
use super::claim::{Scope, set};
use super::obligation::Part;
use crate::checker::witness::{self, ensure};
use crate::model::{Faults, ProcessSet};
use crate::{Configuration, Verdict};

/// [`Requirements`](crate::Requirements) whose names have been resolved.
#[derive(Default)]
pub(crate) struct Required {
    /// `Some(None)` is the default candidate.
    pub league: Option<Option<ProcessSet>>,
    pub faults: Option<Faults>,
    pub verdict: Option<Verdict>,
    pub margins: Option<RequiredMargins>,
}

pub(crate) struct RequiredMargins {
    pub intersection: bool,
    /// The least that each margin must be.
    pub least: Vec<(Part, usize)>,
    pub process: Option<String>,
    /// The top tier or the named candidate, if a margin of the process against them is asked for.
    pub parted_from: Option<ProcessSet>,
}

impl Required {
    pub(super) fn check(&self, config: &Configuration, claim: &VerifiedClaim) -> witness::Checked {
        let scope = Scope::new(config, &claim.league, &claim.fault_model)?;
        // Quorums can intersect where there is no league, so a proof of margins meets no verdict.
        let is_of_the_kind =
            if claim.margins.is_some() { self.verdict.is_none() } else { self.margins.is_none() };
        ensure(
            is_of_the_kind && self.verdict.is_none_or(|verdict| verdict == claim.verdict),
            &format!("the evidence is not for the verdict asked for, but shows that {}", claim.statement),
        )?;
        ensure(
            self.league
                .iter()
                .all(|asked| asked.as_ref().map_or(claim.default_league, |set| *set == scope.league)),
            "the evidence is about another candidate than the one asked for; name its members with --league",
        )?;
        match (&claim.margins, &self.faults) {
            (Some(margins), _) => self.covers_margins(config, margins, &scope.faults),
            (None, Some(asked)) => covers_faults(config, claim, scope, asked),
            (None, None) => Ok(()),
        }
    }

    fn covers_margins(
        &self,
        config: &Configuration,
        found: &VerifiedMargins,
        proved: &Faults,
    ) -> witness::Checked {
        let least = self.margins.as_ref().map_or(&[][..], |margins| &margins.least);
        ensure(
            match &self.faults {
                Some(asked) => asked.model(config) == proved.model(config),
                None => least.is_empty() || proved.by.is_none(),
            },
            "the margins are for another fault model than the one asked for",
        )?;
        let Some(asked) = &self.margins else { return Ok(()) };
        ensure(
            !asked.intersection || found.intersection.as_ref().is_some_and(|p| p.status == Verdict::Holds),
            "the proof does not show that quorums intersect",
        )?;
        ensure(
            asked.process == found.process || (asked.process.is_none() && least.is_empty()),
            "the margins are not those of the process asked for; name it with --for",
        )?;
        if let Some((others, listed)) = asked.parted_from.as_ref().zip(found.parted_from.as_ref()) {
            ensure(
                set(config, listed)? == *others,
                "the proof parts the process from others than the top tier, or the candidate asked for",
            )?;
        }
        for &(part, least) in least {
            let shown =
                match found.stated(part).filter(|_| proved.exact.is_none()).map(|stated| stated.faults) {
                    Some(Some(set)) if set.minimum => set.size(),
                    Some(None) => proved.max.map_or(usize::MAX, |max| max.saturating_add(1)),
                    _ => 0,
                };
            ensure(
                shown >= least,
                &format!("the proof does not show that {} takes {least} or more", part.name()),
            )?;
        }
        Ok(())
    }
}

fn covers_faults(
    config: &Configuration,
    claim: &VerifiedClaim,
    scope: Scope,
    asked: &Faults,
) -> witness::Checked {
    let Scope { league, faults: proved } = scope;
    let is_admitted = |ids: &[String]| set(config, ids).is_ok_and(|faulty| asked.admits(&faulty));
    let split = claim.consistency.iter().flat_map(|p| &p.counterexample).map(|c| &c.faults);
    let starve = claim.availability.iter().flat_map(|p| &p.counterexample).map(|c| &c.faults);
    let (covered, otherwise) = match claim.verdict {
        Verdict::Violated => (
            split.chain(starve).map(|set| &set.faulty).chain(&claim.trace_faulty).any(|ids| is_admitted(ids)),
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
