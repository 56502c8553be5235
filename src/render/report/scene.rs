//! What every part of the page is made from, and the words that they share.

use crate::analysis::report::{Findings, Margins, Subject};
use crate::model::{Configuration, ProcessSet};
use crate::render::Names;
use crate::render::text::{counted, unit_nouns};
use crate::{Candidate, GroupBy, Options, ReportOptions, Verdict};
use itertools::Itertools;

pub(super) struct Scene<'a> {
    pub subject: &'a Subject,
    pub config: &'a Configuration,
    pub asked: &'a ReportOptions,
    pub options: &'a Options,
    pub findings: &'a Findings,
    pub names: Names<'a>,
    /// Those who have a quorum when nobody fails.
    pub with_quorum: ProcessSet,
    /// What is wrong with nobody faulty, in sentences.
    pub alarms: Vec<String>,
}

/// How a finding looks. A sign says the same as the colour.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tone {
    Good,
    Bad,
    Doubt,
    Plain,
}

impl Tone {
    pub fn class(self) -> &'static str {
        ["good", "bad", "doubt", "plain"][self as usize]
    }

    pub fn sign(self) -> &'static str {
        ["✓", "✕", "!", "–"][self as usize]
    }
}

impl<'a> Scene<'a> {
    pub fn new(
        subject: &'a Subject,
        asked: &'a ReportOptions,
        options: &'a Options,
        findings: &'a Findings,
    ) -> Self {
        let config = &subject.config;
        let (names, with_quorum) = (Names::in_prose(config), config.survivors(&config.nobody()));
        let mut scene =
            Scene { subject, config, asked, options, findings, names, with_quorum, alarms: vec![] };
        scene.alarms = scene.alarms();
        scene
    }

    fn alarms(&self) -> Vec<String> {
        let (network, audience) = (&self.findings.margins.network, self.audience());
        let has_quorum = |id: &&String| self.config.pid(id).is_some_and(|p| self.with_quorum.contains(p));
        let stranded = self.subject.watched.iter().filter(|id| !has_quorum(id)).cloned().collect_vec();
        let forks = network.counterexample.is_some() || network.splitting().range()[1] == 0;
        let is_halted = self.with_quorum.is_empty() || network.verdict == Some(Verdict::Vacuous);
        let starting = self.config.set(self.subject.node.iter().filter_map(|id| self.config.pid(id)));
        let is_down = self.config.survivors(&(&self.config.not_validating() - &starting)).is_empty();
        let alarms = [
            is_halted.then(|| format!("{audience} is halted: it has no quorum, even with nobody faulty")),
            (!is_halted && is_down).then(|| {
                "the network is halted now: the nodes that are validating hold no quorum".to_owned()
            }),
            (!is_halted && forks).then(|| format!("{audience} can fork with nobody faulty")),
            (!stranded.is_empty())
                .then(|| format!("no quorum for {}, even with nobody faulty", self.names.list(&stranded))),
        ];
        alarms.into_iter().flatten().map(|alarm| capitalised(&alarm)).collect()
    }

    /// Whom the margins protect.
    pub fn audience(&self) -> &'static str {
        match self.options.league {
            Candidate::Default => "the network",
            Candidate::TopTier => "the top tier",
            _ => "the candidate",
        }
    }

    /// Nothing is green while something is an error.
    pub fn tone(&self, verdict: Verdict) -> Tone {
        let has_error = !self.alarms.is_empty()
            || self.findings.preflight.as_ref().is_some_and(|answer| answer.verdict == Verdict::Violated);
        match verdict {
            Verdict::Holds if has_error => Tone::Plain,
            Verdict::Holds => Tone::Good,
            Verdict::Violated => Tone::Bad,
            _ => Tone::Doubt,
        }
    }

    /// The margins by node, and then by group.
    pub fn counts(&self) -> Vec<&'a Margins> {
        let all = [&self.findings.margins].into_iter().chain(&self.findings.other);
        all.sorted_by_key(|margins| margins.by.is_some()).collect()
    }

    /// Who is shown first: the top tier, or everybody with a quorum if that is not known.
    pub fn core(&self) -> &ProcessSet {
        self.findings.tier.as_ref().unwrap_or(&self.with_quorum)
    }
}

pub(super) fn nouns(by: Option<GroupBy>) -> [&'static str; 2] {
    if by.is_some() { unit_nouns(by) } else { ["node", "nodes"] }
}

pub(super) fn nodes(n: usize) -> String {
    counted(n, nouns(None))
}

/// Only for text that starts with a word of ours, as a name must keep its case.
pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map_or_else(String::new, |first| first.to_uppercase().chain(letters).collect())
}
