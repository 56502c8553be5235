//! Holds an edited configuration against the demands, and says why it fails one.

use super::answer::{Demand, LeastMargin};
use super::lesson::{Lesson, enlarged};
use super::space::Space;
use crate::analysis::Problem;
use crate::checker::witness;
use crate::formats::startup;
use crate::model::{Configuration, Faults, GroupBy, Pid, ProcessSet, SplitQuery};
use crate::search::{Query, Search, unsound};
use crate::{Analysis, Budget, Candidate, Error, FaultModel, Finding, Options, Question, Questions};
use crate::{Result, Stop, Verdict, analyze, check};
use itertools::{Itertools, chain};

pub(super) struct Goal<'a> {
    pub space: Space<'a>,
    /// The input, with the candidate and the fault model.
    pub problem: Problem<'a>,
    /// Whose quorums the margins are about, or `None` for everybody's.
    pub audience: Option<ProcessSet>,
    /// The node whose own margins are meant, and those from whom it must not be split.
    pub node: Option<(Pid, ProcessSet)>,
    /// The nodes that are not validating.
    pub stopped: ProcessSet,
    /// They are tried in this order, so the quick ones come first.
    pub demands: Vec<Demand>,
}

/// A demand that is not met.
pub(super) struct Failure {
    /// Its place in the list.
    pub demand: usize,
    /// `None` where no single counterexample shows it.
    pub lesson: Option<Lesson>,
}

enum Outcome {
    Met,
    Refuted(Lesson),
    Unmet,
}

impl From<Option<Lesson>> for Outcome {
    fn from(lesson: Option<Lesson>) -> Self {
        lesson.map_or(Outcome::Met, Outcome::Refuted)
    }
}

/// One process or group whose failure `league` does not tolerate.
pub(super) fn fatal_failure(
    config: &Configuration,
    league: &ProcessSet,
    by: Option<GroupBy>,
) -> Option<ProcessSet> {
    let faults = Faults::unlimited(config, by);
    let listed = config.listed_by(config.reachable_from(league).iter());
    // Groups that nobody lists all strand the same members, so two of them speak for the rest.
    let (heeded, unheeded): (Vec<usize>, Vec<usize>) = (0..faults.units.len())
        .partition(|&unit| faults.units[unit].members.iter().any(|&p| listed.contains(p)));
    let units = heeded.into_iter().chain(unheeded.into_iter().take(2));
    units.map(|unit| faults.union([unit])).find(|faulty| !config.tolerates(league, faulty))
}

impl Goal<'_> {
    pub fn first_failure(
        &self,
        demands: &[Demand],
        config: &Configuration,
        budget: &Budget,
    ) -> Result<Option<Failure>> {
        for (i, demand) in demands.iter().enumerate() {
            budget.check()?;
            match self.judge(demand, config, budget)? {
                Outcome::Met => {}
                Outcome::Refuted(lesson) => return Ok(Some(Failure { demand: i, lesson: Some(lesson) })),
                Outcome::Unmet => return Ok(Some(Failure { demand: i, lesson: None })),
            }
        }
        Ok(None)
    }

    fn judge(&self, demand: &Demand, config: &Configuration, budget: &Budget) -> Result<Outcome> {
        let (league, nobody) = (&self.problem.league, config.nobody());
        Ok(match *demand {
            Demand::Quorums => {
                self.stranded(config, &(league & &self.space.config.survivors(&nobody)), &nobody).into()
            }
            Demand::SingleFailures { faults_by } => fatal_failure(config, league, faults_by)
                .and_then(|one| self.stranded(config, league, &one))
                .into(),
            Demand::Starts => self.starts(config),
            Demand::Margin(least) if least.at_least == 0 => Outcome::Met,
            Demand::Margin(least) => {
                let live = least.only_validating.then(|| config.with_stopped(&self.stopped));
                let config = live.as_ref().unwrap_or(config);
                match least.question {
                    Question::Splitting => self.split(config, &least, budget)?.into(),
                    _ => self.blocked(config, &least, budget)?.into(),
                }
            }
            Demand::League => {
                self.league(&Problem { config, budget: budget.clone(), ..self.problem.clone() })?
            }
        })
    }

    /// Why a correct one of `members` has no quorum without `faulty`, if there is one.
    fn stranded(&self, config: &Configuration, members: &ProcessSet, faulty: &ProcessSet) -> Option<Lesson> {
        let stranded = &(members - faulty) - &config.survivors(faulty);
        let at_once = &stranded - &config.with_slice_in(&!faulty);
        let first = at_once.iter().chain(stranded.iter()).next()?;
        Some(Lesson::of_blocking(&self.space, config, faulty, &config.set([first])))
    }

    fn starts(&self, config: &Configuration) -> Outcome {
        let own = self
            .node
            .as_ref()
            .and_then(|&(p, _)| Some((p, config.assumptions(p)?.gate, self.space.rule_of[p]?)));
        let Some((node, gate, rule)) = own.filter(|&(_, gate, _)| startup::has_accepted_shape(config, gate))
        else {
            return Outcome::Unmet;
        };
        let blocking = startup::closest_blocking_set(config, gate);
        if blocking.len() > startup::default_failure_safety(config.gates[gate].width()) {
            return Outcome::Met;
        }
        let lesson = Lesson::default().with(&self.space, &!&blocking, &config.set([node]), false);
        let too_wide = (1..).find(|&width| startup::default_failure_safety(width) >= blocking.len());
        Outcome::Refuted(Lesson { wide: too_wide.map(|width| (rule, width)), ..lesson })
    }

    fn league(&self, problem: &Problem) -> Result<Outcome> {
        let Problem { config, league, faults, budget, .. } = problem;
        if problem.tolerated_example()?.is_none() {
            return Ok(match &faults.exact {
                _ if league.is_empty() => Outcome::Refuted(Lesson::default()),
                Some(faulty) => Outcome::Refuted(self.stranded(config, league, faulty).unwrap_or_default()),
                None => Outcome::Unmet,
            });
        }
        if let Some(found) = Query::new(problem, |e, f| e.unavailable(f, league))?.find(budget)? {
            let (faulty, correct) = (&found.witness, league - &found.witness);
            let starved = (&correct - &config.with_slice_in(&correct)).iter().next();
            let starved = starved.ok_or_else(|| unsound("every correct member has a slice".to_owned()))?;
            witness::unavailable(config, faults, league, faulty, starved).map_err(unsound)?;
            let lesson = Lesson::of_tolerance(&self.space, config, league, faulty);
            return Ok(Outcome::Refuted(lesson.with(&self.space, &correct, &config.set([starved]), false)));
        }
        let query = SplitQuery::inconsistency(league);
        let Some(found) = problem.split_search(&query)?.find(budget)? else { return Ok(Outcome::Met) };
        let split = problem.tidy_split(&query, &found.witness)?;
        let lesson = Lesson::of_tolerance(&self.space, config, league, &split.faulty);
        Ok(Outcome::Refuted(lesson.with_split(&self.space, config, &split)))
    }

    fn split(&self, config: &Configuration, least: &LeastMargin, budget: &Budget) -> Result<Option<Lesson>> {
        let faults = Faults::unlimited(config, least.faults_by).at_most(least.at_least - 1);
        let problem = Problem { config, faults, budget: budget.clone(), ..self.problem.clone() };
        let roots = match self.node.clone().filter(|_| least.own) {
            Some((node, others)) => [config.set([node]), others],
            None => [(); 2].map(|()| self.audience.clone().unwrap_or_else(|| config.everybody())),
        };
        let query = SplitQuery { roots, tolerated_by: None };
        let Some(found) = problem.split_search(&query)?.find(budget)? else { return Ok(None) };
        let mut split = problem.tidy_split(&query, &found.witness)?;
        let wanted = split.quorums[1].iter().interleave(split.quorums[0].iter());
        split.faulty =
            enlarged(&problem.faults, &split.faulty, least.at_least - 1, wanted, &config.set(split.roots));
        witness::split(config, &problem.faults, &query, &split).map_err(unsound)?;
        Ok(Some(Lesson::default().with_split(&self.space, config, &split)))
    }

    fn blocked(
        &self,
        config: &Configuration,
        least: &LeastMargin,
        budget: &Budget,
    ) -> Result<Option<Lesson>> {
        let found = self.shortfall(config, least, budget)?;
        let Some(found) = found.blocking_set.found() else { return Ok(None) };
        let faulty =
            config.set_of_ids(&found.members).map_err(|id| unsound(format!("{id:?} is no process")))?;
        let spared = config.set(self.node.iter().filter(|_| least.own).map(|&(node, _)| node));
        let goal =
            least.own.then(|| spared.clone()).or(self.audience.clone()).unwrap_or_else(|| config.everybody());
        let (listed, faults) = (config.listed_by(goal.iter()), Faults::unlimited(config, least.faults_by));
        let wanted = chain!(listed.iter(), goal.iter(), 0..config.len());
        let faulty = enlarged(&faults, &faulty, least.at_least - 1, wanted, &spared);
        witness::blocking(config, &faults.at_most(least.at_least - 1), &goal, &spared, &faulty)
            .map_err(unsound)?;
        Ok(Some(Lesson::of_blocking(&self.space, config, &faulty, &goal)))
    }

    fn options(&self, league: Option<&ProcessSet>, faults: FaultModel, budget: &Budget) -> Options {
        let Problem { config, solver, plain, .. } = &self.problem;
        let league = league.map_or(Candidate::Default, |league| Candidate::Named(config.ids(league)));
        Options { league, faults, solver: solver.clone(), plain: *plain, budget: budget.clone() }
    }

    /// The margins that an answer shows, which no limit on the faults hides. They get a part of the time.
    pub fn both_margins(&self, config: &Configuration, budget: &Budget) -> Result<Analysis> {
        let faults = FaultModel { faults_by: self.problem.faults.by, ..FaultModel::default() };
        self.margins(config, &[Question::Blocking, Question::Splitting], true, faults, &budget.share(6))
    }

    /// What `analyze` says of `config`, for the node if `own` and otherwise for the audience.
    fn margins(
        &self,
        config: &Configuration,
        only: &[Question],
        own: bool,
        faults: FaultModel,
        budget: &Budget,
    ) -> Result<Analysis> {
        let node = self.node.as_ref().filter(|_| own);
        let questions =
            Questions { only: only.to_vec(), process: node.map(|&(p, _)| config.id(p).to_owned()) };
        let league = node.map(|(_, others)| others).or(self.audience.as_ref());
        analyze(config, &questions, &self.options(league, faults, budget))
    }

    /// What `analyze` says of the sets that are smaller than `least` allows.
    fn shortfall(&self, config: &Configuration, least: &LeastMargin, budget: &Budget) -> Result<Analysis> {
        let max_faults = Some(least.at_least - 1);
        let faults = FaultModel { max_faults, faults_by: least.faults_by, faulty: None };
        let found = self.margins(config, &[least.question], least.own, faults, budget)?;
        found.stopped.map_or(Ok(found), |stop| Err(stop.into()))
    }

    /// Checks a repair afresh, as a user would with `check` and `analyze`.
    pub fn confirm(&self, config: &Configuration, budget: &Budget) -> Result<()> {
        for demand in &self.demands {
            let is_met = match demand {
                Demand::League => {
                    let faults = self.problem.faults.model(config);
                    let answer = check(config, &self.options(Some(&self.problem.league), faults, budget))?;
                    if answer.verdict == Verdict::Unknown {
                        return Err(answer.stopped.unwrap_or(Stop::Timeout).into());
                    }
                    answer.verdict == Verdict::Holds
                }
                Demand::Margin(least) if least.at_least > 0 => {
                    let live = least.only_validating.then(|| config.with_stopped(&self.stopped));
                    let found = self.shortfall(live.as_ref().unwrap_or(config), least, budget)?;
                    found.blocking_set == Finding::None || found.splitting_set == Finding::None
                }
                _ => matches!(self.judge(demand, config, budget)?, Outcome::Met),
            };
            if !is_met {
                return Err(Error::Internal(format!("a repair failed its check: {demand:?} is not met")));
            }
        }
        Ok(())
    }
}
