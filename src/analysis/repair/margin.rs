//! One margin of an edited configuration: how large it is, and why it falls short.

use super::lesson::{Lesson, enlarged};
use super::space::Space;
use crate::analysis::Problem;
use crate::checker::witness;
use crate::model::{Faults, GroupBy, Pid, ProcessSet, SplitQuery};
use crate::search::{Search, unsound};
use crate::{Analysis, Candidate, FaultModel, Finding, Options, Question, Questions, Result, Stop, analyze};
use itertools::{Itertools, chain};

/// Whose margins are meant.
#[derive(Clone, Debug)]
pub(super) enum Party {
    /// Those of the network, or of the quorums of these processes.
    All(Option<ProcessSet>),
    /// One node's own, and those from whom it must not be split.
    Node(Pid, ProcessSet),
    /// Those of a candidate, under the faults that it tolerates. It has only a splitting margin.
    Tolerant(ProcessSet),
}

/// A margin, to be measured in any configuration over the same processes.
#[derive(Clone, Debug)]
pub(super) struct Gauge {
    pub party: Party,
    pub question: Question,
    pub by: Option<GroupBy>,
}

impl Party {
    /// What `analyze` says. `problem` gives the configuration and the settings.
    pub fn analyze(&self, problem: &Problem, only: &[Question], faults: FaultModel) -> Result<Analysis> {
        let Problem { config, solver, plain, budget, .. } = problem;
        let (process, league) = match self {
            Party::All(league) => (None, league.as_ref()),
            Party::Node(node, others) => (Some(config.id(*node).to_owned()), Some(others)),
            Party::Tolerant(league) => (None, Some(league)),
        };
        let league = league.map_or(Candidate::Default, |league| Candidate::Named(config.ids(league)));
        let options =
            Options { league, faults, solver: solver.clone(), plain: *plain, budget: budget.clone() };
        analyze(config, &Questions { only: only.to_vec(), process }, &options)
    }

    fn split_query(&self, everybody: ProcessSet) -> SplitQuery {
        let roots = match self.clone() {
            Party::All(league) => [(); 2].map(|()| league.clone().unwrap_or_else(|| everybody.clone())),
            Party::Node(node, others) => [ProcessSet::new(everybody.len(), [node]), others],
            Party::Tolerant(league) => return SplitQuery::inconsistency(&league),
        };
        SplitQuery { roots, tolerated_by: None }
    }
}

impl Gauge {
    /// The margin, or one more than there are processes if no set achieves it.
    pub fn read(&self, problem: &Problem) -> Result<usize> {
        Ok(self.smallest(problem, None)?.map_or(problem.config.len() + 1, |(size, _)| size))
    }

    /// Whether the margin is `at_least` or more, as a user would find out.
    pub fn reaches(&self, problem: &Problem, at_least: usize) -> Result<bool> {
        Ok(at_least == 0 || self.smallest(problem, Some(at_least - 1))?.is_none())
    }

    /// The smallest set and its size. With `max_faults`, any set within that limit will do.
    fn smallest(&self, problem: &Problem, max_faults: Option<usize>) -> Result<Option<(usize, ProcessSet)>> {
        let config = problem.config;
        let found = if let Party::Tolerant(league) = &self.party {
            let problem =
                problem.with_faults(Faults { max: max_faults, ..Faults::unlimited(config, self.by) });
            let best = problem.split_search(&SplitQuery::inconsistency(league))?.smallest(&problem.budget)?;
            best.map(|best| (best.cost, best.is_minimum(), best.witness.faulty))
        } else {
            let faults = FaultModel { max_faults, faults_by: self.by, faulty: None };
            let answer = self.party.analyze(problem, &[self.question], faults)?;
            match if self.question == Question::Splitting { answer.splitting() } else { answer.blocking() } {
                Finding::Found(set) => {
                    let members =
                        config.set_of_ids(&set.members).map_err(|id| unsound(format!("{id:?} is nobody")))?;
                    Some((set.size, set.minimum, members))
                }
                Finding::None => None,
                _ => return Err(answer.stopped.unwrap_or(Stop::Timeout).into()),
            }
        };
        match found {
            Some((_, false, _)) if max_faults.is_none() => {
                Err(problem.budget.check().err().unwrap_or(Stop::Timeout).into())
            }
            found => Ok(found.map(|(size, _, members)| (size, members))),
        }
    }

    /// Why the margin is below `at_least`, if it is.
    pub fn shortfall(&self, space: &Space, problem: &Problem, at_least: usize) -> Result<Option<Lesson>> {
        let Some(most) = at_least.checked_sub(1) else { return Ok(None) };
        let problem = problem.with_faults(Faults::unlimited(problem.config, self.by).at_most(most));
        match self.question {
            Question::Splitting => {
                split(space, &problem, &self.party.split_query(problem.config.everybody()))
            }
            _ => self.blocked(space, &problem, most),
        }
    }

    fn blocked(&self, space: &Space, problem: &Problem, most: usize) -> Result<Option<Lesson>> {
        let Problem { config, faults, .. } = problem;
        let Some((_, faulty)) = self.smallest(problem, Some(most))? else { return Ok(None) };
        let (goal, spared) = match &self.party {
            Party::All(None) => (config.everybody(), config.nobody()),
            Party::All(Some(league)) | Party::Tolerant(league) => (league.clone(), config.nobody()),
            &Party::Node(node, _) => (config.set([node]), config.set([node])),
        };
        let listed = config.listed_by(goal.iter());
        let faulty = enlarged(faults, &faulty, chain!(listed.iter(), goal.iter(), 0..config.len()), &spared);
        witness::blocking(config, faults, &goal, &spared, &faulty).map_err(unsound)?;
        Ok(Some(Lesson::of_blocking(space, config, &faulty, &goal)))
    }
}

/// Why `query` has a witness, if it has one.
pub(super) fn split(space: &Space, problem: &Problem, query: &SplitQuery) -> Result<Option<Lesson>> {
    let Problem { config, faults, budget, .. } = problem;
    let Some(found) = problem.split_search(query)?.find(budget)? else { return Ok(None) };
    let mut split = problem.tidy_split(query, &found.witness)?;
    let lesson = match &query.tolerated_by {
        Some(league) => Lesson::of_tolerance(space, config, league, &split.faulty),
        None => {
            let wanted = split.quorums[1].iter().interleave(split.quorums[0].iter());
            split.faulty = enlarged(faults, &split.faulty, wanted, &config.set(split.roots));
            witness::split(config, faults, query, &split).map_err(unsound)?;
            Lesson::default()
        }
    };
    Ok(Some(lesson.with_split(space, config, &split)))
}
