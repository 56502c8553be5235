//! The network before and after a restart, and the list on which the checks write.

use super::answer::{Checked, Checkpoint, Level, Notice};
use crate::formats::cfg::{Laid, Overlay};
use crate::model::{Configuration, Faults, Pid, ProcessSet};
use crate::search::Problem;
use crate::{Finding, GroupBy, Margin, Options, Question, Result, Verdict};

/// Both networks have the same processes, and the same descriptions of them.
pub(super) struct Scene<'a> {
    pub overlay: &'a Overlay,
    pub laid: &'a Laid,
    pub node: Pid,
    /// With the node's old quorum set, and with the new one. In both the node runs, and the others
    /// have stopped if they are not validating.
    pub before: Configuration,
    pub after: Configuration,
    pub was_validating: bool,
    options: &'a Options,
}

impl<'a> Scene<'a> {
    pub fn new(
        network: &Configuration,
        overlay: &'a Overlay,
        laid: &'a Laid,
        options: &'a Options,
    ) -> Result<Self> {
        let after = &laid.input.configuration;
        let node = after.resolve_one(&laid.node, "--as")?;
        let mut stopped = after.not_validating();
        stopped.remove(node);
        // A cfg can name new keys, and say to which organization a node belongs.
        let mut before = network.to_builder();
        for process in &after.processes {
            let p = before.process(&process.id).map_err(crate::Error::Input)?;
            let assumptions = before.processes[p].assumptions;
            before.processes[p] = crate::model::Process { assumptions, ..process.clone() };
        }
        Ok(Scene {
            overlay,
            laid,
            node,
            before: before.finish().with_stopped(&stopped),
            after: after.with_stopped(&stopped),
            was_validating: network
                .pid(&laid.node)
                .is_some_and(|p| network.processes[p].validating != Some(false)),
            options,
        })
    }

    /// By validator, and by organization if there are any.
    pub fn groupings(&self) -> Vec<Option<GroupBy>> {
        let has_organizations = self.after.processes.iter().any(|process| process.organization.is_some());
        [None].into_iter().chain(has_organizations.then_some(Some(GroupBy::Organization))).collect()
    }

    pub fn problem<'c>(
        &self,
        config: &'c Configuration,
        by: Option<GroupBy>,
        league: &ProcessSet,
    ) -> Problem<'c> {
        let Options { solver, plain, budget, .. } = self.options.clone();
        Problem {
            config,
            league: league.clone(),
            faults: Faults::unlimited(config, by),
            solver,
            plain,
            budget,
        }
    }

    pub fn line_of_set(&self) -> Option<usize> {
        Some(self.overlay.lines.line(self.laid.set_at))
    }
}

/// What one check has found.
pub(super) struct Sheet {
    check: Checkpoint,
    pub notices: Vec<Notice>,
    status: Verdict,
}

impl Sheet {
    pub fn new(check: Checkpoint) -> Self {
        Sheet { check, notices: Vec::new(), status: Verdict::Holds }
    }

    pub fn note(&mut self, level: Level, line: Option<usize>, cause: &str, remedy: &str) {
        let message = format!("{cause}; {remedy}");
        self.notices.push(Notice { check: self.check, level, message, line, remedy: remedy.to_owned() });
        if level == Level::Error {
            self.mark(Verdict::Violated);
        }
    }

    pub fn mark(&mut self, status: Verdict) {
        self.status = Verdict::of_all([self.status, status]);
    }

    pub fn undecided(&mut self, what: &str) {
        self.note(
            Level::Warning,
            None,
            &format!("{what} was not decided in time"),
            "give a longer --timeout",
        );
        self.mark(Verdict::Unknown);
    }

    /// `summaries` are for a check that passed, and for one that failed.
    pub fn close(self, [passed, failed]: [&str; 2]) -> (Checked, Vec<Notice>) {
        let summary = match self.status {
            Verdict::Holds => passed,
            Verdict::Violated => failed,
            Verdict::Vacuous => "not checked",
            Verdict::Unknown => "not decided",
        };
        (Checked { check: self.check, status: self.status, summary: summary.to_owned() }, self.notices)
    }
}

/// "blocking margin", or "blocking margin by organization".
pub(super) fn margin_name(question: Question, by: Option<GroupBy>) -> String {
    let name = if question == Question::Splitting { "splitting" } else { "blocking" };
    format!("{name} margin{}", if by.is_some() { " by organization" } else { "" })
}

/// A margin as a number.
pub(crate) fn figure(margin: &Finding<Margin>) -> String {
    match margin {
        Finding::Found(Margin { size, at_least: Some(least), .. }) => format!("{least} to {size}"),
        Finding::Found(Margin { size, .. }) => size.to_string(),
        Finding::None => "unlimited".to_owned(),
        _ => "unknown".to_owned(),
    }
}
