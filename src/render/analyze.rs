//! The answers of `analyze`, a section at a time.

use super::Names;
use super::text::{counted, headline, minimality, painted, processes, row, unit_nouns};
use crate::analysis::network::{MinimalSets, Requirement, SetKind};
use crate::{Analysis, Configuration, DisjointQuorums, Finding, Margin, OwnMargins, Question, Verdict};
use itertools::Itertools;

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

pub(super) fn requirement(names: &Names, required: &Requirement) -> String {
    let status = match required.status {
        Verdict::Holds => "met",
        Verdict::Violated => "NOT MET",
        _ => "unknown",
    };
    let kind = if required.question == Question::Splitting { "splitting" } else { "blocking" };
    let whom = required.process.as_ref().map(|id| format!(" {}", names.process(id))).unwrap_or_default();
    row(
        "required",
        &format!("{kind}{whom} takes at least {}: {}", required.at_least, painted(required.status, status)),
    )
}

/// A margin as a number, in a table.
pub(crate) fn cell(margin: &Finding<&Margin>) -> String {
    crate::analysis::preflight::figure(&margin.map(|&set| set.clone()))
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
                let halted = if verdict == Verdict::Vacuous {
                    format!(", so {audience} is halted")
                } else {
                    String::new()
                };
                headline(verdict, title(verdict), &(members + &processes(answer.processes) + &halted))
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
            Question::Critical => self.critical(answer),
            Question::History if answer.history_set.is_open() && answer.stopped.is_none() => row(
                "history",
                &(painted(Verdict::Unknown, "unknown") + ": the input does not say whose archives work"),
            ),
            Question::History if answer.history_set == Finding::None => {
                row("history", "none: there is no quorum")
            }
            Question::History => self.margin(
                answer,
                "history",
                &answer.history_set.map(|set| set),
                "can hold all of a quorum's working archives",
            ),
            Question::Each => answer.each.found().map_or_else(
                || row("own margins", &painted(Verdict::Unknown, "unknown")),
                |each| self.each(answer, each),
            ),
        }
    }

    fn critical(&self, answer: &Analysis) -> String {
        const SHOWN: usize = 20;
        match answer.critical_groups.found().map(Vec::as_slice) {
            None => row("critical", &painted(Verdict::Unknown, "unknown")),
            Some([]) => row("critical", "none: no one group can break intersection by a careless quorum set"),
            Some(groups) => {
                let count = counted(groups.len(), ["group", "groups"]);
                let rows = groups.iter().take(SHOWN).map(|group| row("  group", &self.names.list(group)));
                let more = (groups.len() > SHOWN)
                    .then(|| row("", &format!("and {} more (see --json)", groups.len() - SHOWN)));
                row("critical", &format!("{count} whose careless quorum set would leave two quorums apart"))
                    + &rows.chain(more).join("")
            }
        }
    }

    /// One row for all the processes that have the same two margins.
    fn each(&self, answer: &Analysis, each: &[OwnMargins]) -> String {
        let unit = unit_nouns(answer.fault_model.faults_by)[1];
        let mut out = row(
            "own margins",
            &format!("how many {unit} can split a node from the top tier, or block it; weakest first"),
        );
        for ([splitting, blocking], equal) in &each.iter().chunk_by(|own| own.margins().each_ref().map(cell))
        {
            let ids = equal.map(|own| own.process.clone()).collect_vec();
            out += &row(
                &format!("  {}", counted(ids.len(), ["node", "nodes"])),
                &format!("splitting {splitting}, blocking {blocking}"),
            );
            out += &row("", &self.names.by_organization(&ids));
        }
        out
    }

    fn split(&self, faulty: &[String], split: &DisjointQuorums) -> String {
        super::check::split(&self.names, faulty, &split.roots, &split.quorums)
    }

    fn margin(&self, answer: &Analysis, label: &str, margin: &Finding<&Margin>, effect: &str) -> String {
        let by = answer.fault_model.faults_by;
        match margin {
            Finding::NotAsked | Finding::Unknown => row(label, &painted(Verdict::Unknown, "unknown")),
            Finding::None => row(label, &format!("none: no admissible set {effect}")),
            Finding::Found(margin) if margin.size == 0 && label == "blocking set" => {
                row(label, "0: there is no quorum even when nobody else fails")
            }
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
        let stopped = answer.stopped.map(|stop| format!("Not everything was decided: {stop}.\n"));
        let lines: String = requirements.iter().map(|r| requirement(&self.names, r)).chain(stopped).collect();
        if lines.is_empty() { lines } else { format!("\n{lines}") }
    }

    /// The line for the set that was added last.
    pub fn last_listed(&self, listing: &MinimalSets) -> String {
        let groups = listing.groups.as_ref().and_then(|groups| groups.last());
        let line = groups.map(|groups| self.names.groups(listing.fault_model.faults_by, groups));
        line.or(listing.sets.last().map(|set| self.names.each(set))).unwrap_or_default() + "\n"
    }

    pub fn end_of_listing(&self, listing: &MinimalSets) -> String {
        let nouns = match listing.kind {
            SetKind::Splitting => ["minimal splitting set", "minimal splitting sets"],
            SetKind::Blocking => ["minimal blocking set", "minimal blocking sets"],
            SetKind::Quorums => ["minimal quorum", "minimal quorums"],
        };
        let sets = counted(listing.sets.len(), nouns);
        match listing.stopped {
            Some(stop) => format!("\nStopped after {sets}: {stop}.\n"),
            None if listing.complete => format!("\nThat is all: {sets}.\n"),
            None => format!("\nStopped after {sets}. There are more: raise --limit.\n"),
        }
    }
}
