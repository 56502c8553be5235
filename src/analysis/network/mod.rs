//! The questions that the Stellar tools ask: intersection, margins and the top tier.

mod answer;
mod blocking;
mod critical;
mod history;
mod listing;
pub(crate) mod own;
mod quorums;
mod splitting;
#[cfg(test)]
mod tests;

pub use answer::Requirement;
pub(crate) use answer::floors;
pub use answer::{Analysis, DisjointQuorums, Finding, Margin, OwnMargins, Question, Questions, SplittingSet};
pub use listing::{MinimalSets, SetKind};

use super::{Candidate, Options, Problem, Verdict};
use crate::Result;
use crate::error::unless_stopped;
use crate::model::{Configuration, Pid, ProcessSet};
use crate::search::Best;

/// Answers `questions` about a network.
///
/// A file's own candidate plays no part. A candidate named in `options` narrows intersection and
/// the margins to the quorums of its members.
///
/// ```
/// use leaguecheck::{Options, Question, Questions, analyze, read};
///
/// let config = read("processes = ['a', 'b', 'c', 'd']\ndefault.max_faulty = 1")?.configuration;
/// let mut questions = Questions::default();
/// questions.only = vec![Question::Blocking];
/// let answer = analyze(&config, &questions, &Options::default())?;
/// assert_eq!(answer.blocking_set.found().map(|set| set.size), Some(2));
/// # Ok::<(), leaguecheck::Error>(())
/// ```
///
/// # Errors
///
/// If a name stands for no process, or the solver cannot be run. Running out of time is no error:
/// see [`Analysis::unknown`].
pub fn analyze(config: &Configuration, questions: &Questions, options: &Options) -> Result<Analysis> {
    Network::new(config, options, questions)?.analyze(&questions.only, |_, _| ())
}

/// Lists up to `limit` minimal sets, smallest first. With a `process`, the splitting and blocking sets are its own.
///
/// # Errors
///
/// As for [`analyze`].
pub fn minimal_sets(
    config: &Configuration,
    kind: SetKind,
    process: Option<&str>,
    limit: usize,
    options: &Options,
) -> Result<MinimalSets> {
    let questions = Questions { process: process.map(str::to_owned), ..Questions::default() };
    Network::new(config, options, &questions)?.list(kind, limit, |_| true)
}

/// A network, and whose quorums the questions are about.
#[derive(Clone)]
pub(crate) struct Network<'a> {
    problem: Problem<'a>,
    /// The named candidate, or `None` for everybody.
    audience: Option<ProcessSet>,
    process: Option<Pid>,
}

impl<'a> Network<'a> {
    pub fn new(config: &'a Configuration, options: &Options, questions: &Questions) -> Result<Self> {
        let process = questions.process.as_ref().map(|name| config.resolve_one(name, "--for")).transpose()?;
        let problem = Problem::new(config, options)?;
        let audience = (options.league != Candidate::Default).then(|| problem.league.clone());
        Ok(Network { problem, audience, process })
    }

    /// Calls `answered` after each question, so that a quick answer need not wait for a slow one.
    pub fn analyze(
        &self,
        only: &[Question],
        mut answered: impl FnMut(&Analysis, Question),
    ) -> Result<Analysis> {
        let Problem { config, faults, budget, .. } = &self.problem;
        let asked = |question: &Question| only.is_empty() || only.contains(question);
        let mut answer = Analysis {
            processes: config.len(),
            fault_model: faults.model(config),
            league: self.audience.as_ref().map(|league| config.ids(league)),
            process: self.process.map(|p| config.id(p).to_owned()),
            ..Analysis::default()
        };
        if asked(&Question::Intersection) {
            let found = answer.record(Question::Intersection, self.intersection().map(Some))?;
            let (verdict, counterexample) = found.found().cloned().unwrap_or((Verdict::Unknown, None));
            (answer.verdict, answer.counterexample) = (Some(verdict), counterexample);
            answered(&answer, Question::Intersection);
        }
        let others: Vec<Question> = [Question::TopTier, Question::SmallestQuorum, Question::Blocking]
            .into_iter()
            .filter(asked)
            .collect();
        std::thread::scope(|scope| {
            // Splitting is usually the hardest, so it gets a core to itself.
            let splitting = (asked(&Question::Splitting) && !others.is_empty())
                .then(|| scope.spawn(|| self.splitting_set()));
            for (done, &question) in others.iter().enumerate() {
                let mut turn = self.clone();
                turn.problem.budget = budget.share(others.len() - done);
                match question {
                    Question::TopTier => {
                        answer.top_tier = answer
                            .record(question, turn.problem.top_tier().map(|tier| Some(config.ids(&tier))))?
                    }
                    Question::SmallestQuorum => {
                        answer.smallest_quorum = answer.record(question, turn.smallest_quorum())?
                    }
                    _ => answer.blocking_set = answer.record(question, turn.blocking_set())?,
                }
                answered(&answer, question);
            }
            if asked(&Question::Splitting) {
                let found = match splitting {
                    Some(thread) => crate::search::parallel::joined(thread),
                    None => self.splitting_set(),
                };
                answer.splitting_set = answer.record(Question::Splitting, found)?;
                answered(&answer, Question::Splitting);
            }
            Ok::<(), crate::Error>(())
        })?;
        for question in
            [Question::Critical, Question::History, Question::Each].into_iter().filter(|q| only.contains(q))
        {
            match question {
                Question::Critical => {
                    answer.critical_groups = answer.record(question, self.critical_groups().map(Some))?
                }
                Question::History if config.processes.iter().all(|process| process.archive.is_none()) => {
                    answer.history_set = answer.leave_open(question, None);
                }
                Question::History => answer.history_set = answer.record(question, self.history_set())?,
                _ => {
                    answer.each = answer.record(question, self.each().map(Some))?;
                    if answer
                        .each
                        .found()
                        .into_iter()
                        .flatten()
                        .flat_map(OwnMargins::margins)
                        .any(|own| own.is_open())
                    {
                        answer.leave_open::<()>(
                            question,
                            Some(budget.check().err().unwrap_or(crate::Stop::TooLarge)),
                        );
                    }
                }
            }
            answered(&answer, question);
        }
        Ok(answer)
    }

    fn margin<W>(&self, members: &ProcessSet, best: &Best<W>) -> Margin {
        Margin::new(&self.problem, members, best)
    }
}

impl Margin {
    pub(crate) fn new<W>(problem: &Problem, members: &ProcessSet, best: &Best<W>) -> Self {
        Margin {
            size: best.cost,
            members: problem.config.ids(members),
            groups: problem.faults.groups(members),
            minimum: best.is_minimum(),
            at_least: best.open_bound(),
        }
    }
}

impl Analysis {
    fn record<T>(&mut self, question: Question, result: Result<Option<T>>) -> Result<Finding<T>> {
        Ok(match unless_stopped(result)? {
            Ok(found) => found.map_or(Finding::None, Finding::Found),
            Err(stop) => self.leave_open(question, Some(stop)),
        })
    }

    fn leave_open<T>(&mut self, question: Question, stop: Option<crate::Stop>) -> Finding<T> {
        self.unknown.push(question);
        self.stopped = stop.or(self.stopped);
        self.verdict.get_or_insert(Verdict::Unknown);
        Finding::Unknown
    }
}
