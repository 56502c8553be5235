//! The answers of `analyze`, a section at a time.

use super::Names;
use super::text::{counted, headline, minimality, painted, processes, row, unit_nouns};
use crate::analysis::network::{Listing, Requirement};
use crate::{Analysis, Configuration, DisjointQuorums, Finding, Margin, Question, Verdict};

pub(crate) struct Text<'a> {
    names: Names<'a>,
}

pub(crate) fn title(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "QUORUMS INTERSECT",
        Verdict::Violated => "QUORUMS DO NOT INTERSECT",
        Verdict::Vacuous => "NO QUORUM",
        Verdict::Unknown => "UNKNOWN",
    }
}

fn kind(question: Question) -> &'static str {
    if question == Question::Splitting { "splitting" } else { "blocking" }
}

impl<'a> Text<'a> {
    pub fn new(config: &'a Configuration) -> Self {
        Text { names: Names::new(config) }
    }

    pub fn section(&self, answer: &Analysis, question: Question) -> String {
        let own = answer.process.as_ref().map(|id| self.names.process(id));
        let audience = if answer.league.is_some() { "the candidate" } else { "the network" };
        match question {
            Question::Intersection => {
                let verdict = answer.verdict.unwrap_or(Verdict::Unknown);
                let members =
                    answer.league.as_ref().map_or(String::new(), |league| format!("{} of ", league.len()));
                let split = answer.counterexample.as_ref().map(|split| self.split(&[], split) + "\n");
                headline(verdict, title(verdict), &(members + &processes(answer.processes)))
                    + &split.unwrap_or_default()
            }
            Question::TopTier => match answer.top_tier.found() {
                Some(tier) => {
                    row("top tier", &processes(tier.len())) + &row("  members", &self.names.list(tier))
                }
                None => row("top tier", &painted(Verdict::Unknown, "unknown")),
            },
            Question::SmallestQuorum => self.margin(
                answer,
                "least quorum",
                &answer.smallest_quorum.map(|set| set),
                "can form a quorum",
            ),
            Question::Blocking => {
                let effect = format!("can leave {} without a quorum", own.as_deref().unwrap_or(audience));
                self.margin(answer, "blocking set", &answer.blocking(), &effect)
            }
            Question::Splitting => {
                let others = if answer.league.is_some() { audience } else { "the top tier" };
                let effect = own
                    .map_or(format!("can split {audience}"), |own| format!("can split {own} from {others}"));
                let split =
                    answer.splitting_set.found().map(|found| self.split(&found.set.members, &found.split));
                self.margin(answer, "splitting set", &answer.splitting(), &effect)
                    + &split.unwrap_or_default()
            }
        }
    }

    fn split(&self, faulty: &[String], split: &DisjointQuorums) -> String {
        super::check::split(&self.names, faulty, &split.roots, &split.quorums)
    }

    fn margin(&self, answer: &Analysis, label: &str, margin: &Finding<&Margin>, effect: &str) -> String {
        let by = answer.fault_model.faults_by;
        match margin {
            Finding::NotAsked | Finding::Unknown => row(label, &painted(Verdict::Unknown, "unknown")),
            Finding::None => row(label, &format!("none: no admissible set {effect}")),
            Finding::Found(margin) => {
                let size = format!(
                    "{} {effect}, {}",
                    counted(margin.size, unit_nouns(by)),
                    minimality(margin.at_least)
                );
                let groups =
                    margin.groups.as_ref().map(|groups| row("  groups", &self.names.groups(by, groups)));
                row(label, &size)
                    + &groups.unwrap_or_default()
                    + &row("  members", &self.names.list(&margin.members))
            }
        }
    }

    pub fn ending(&self, answer: &Analysis, requirements: &[Requirement]) -> String {
        let requirement = |r: &Requirement| {
            let status = match r.status {
                Verdict::Holds => "met",
                Verdict::Violated => "NOT MET",
                _ => "unknown",
            };
            row(
                "required",
                &format!("{} takes at least {}: {}", kind(r.question), r.at_least, painted(r.status, status)),
            )
        };
        let stopped = answer.stopped.map(|stop| format!("Not everything was decided: {stop}.\n"));
        let lines: String = requirements.iter().map(requirement).chain(stopped).collect();
        if lines.is_empty() { lines } else { format!("\n{lines}") }
    }

    /// The line for the set that was added last.
    pub fn last_listed(&self, listing: &Listing) -> String {
        let groups = listing.groups.as_ref().and_then(|groups| groups.last());
        let line = groups.map(|groups| self.names.groups(listing.fault_model.faults_by, groups));
        line.or(listing.sets.last().map(|set| self.names.list(set))).unwrap_or_default() + "\n"
    }

    pub fn end_of_listing(&self, listing: &Listing) -> String {
        let sets = format!(
            "{} minimal {} {}",
            listing.sets.len(),
            kind(listing.kind),
            if listing.sets.len() == 1 { "set" } else { "sets" }
        );
        match listing.stopped {
            Some(stop) => format!("\nStopped after {sets}: {stop}.\n"),
            None if listing.complete => format!("\nThat is all: {sets}.\n"),
            None => format!("\nStopped after {sets}. There are more: raise --limit.\n"),
        }
    }
}
