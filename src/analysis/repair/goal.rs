//! Holds an edited configuration against the demands, and says why it fails one.

use super::answer::{Demand, LeastMargin};
use super::lesson::Lesson;
use super::margin::{Gauge, Party, split};
use super::space::Space;
use crate::analysis::Problem;
use crate::checker::witness;
use crate::formats::startup;
use crate::model::{Configuration, Faults, GroupBy, Pid, ProcessSet, SplitQuery};
use crate::search::{Query, Search, unsound};
use crate::{
    Analysis, Budget, Candidate, Error, FaultModel, Options, Question, Result, Stop, Verdict, check,
};

pub(super) struct Goal<'a> {
    pub space: Space<'a>,
    /// The input, with the candidate and the fault model.
    pub problem: Problem<'a>,
    /// Whose margins the demands and the answer speak of.
    pub party: Party,
    /// The nodes that are not validating.
    pub stopped: ProcessSet,
    /// They are tried in this order, so the quick ones come first.
    pub demands: Vec<Demand>,
    pub others: Option<Others>,
}

/// What [`Demand::Others`] stands for. Stopped nodes count as failed.
pub(super) struct Others {
    /// Those who must keep a quorum.
    pub members: ProcessSet,
    /// Their margins, and the least that each may be.
    pub margins: Vec<(Gauge, usize)>,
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
            Demand::Margin(least) => {
                let live = least.only_validating.then(|| config.with_stopped(&self.stopped));
                let problem = self.on(live.as_ref().unwrap_or(config), budget);
                self.gauge(&least).shortfall(&self.space, &problem, least.at_least)?.into()
            }
            Demand::Others => self.harm(&self.on(&config.with_stopped(&self.stopped), budget))?.into(),
            Demand::League => self.league(&self.on(config, budget))?,
        })
    }

    pub fn node(&self) -> Option<Pid> {
        if let Party::Node(node, _) = self.party { Some(node) } else { None }
    }

    /// The same problem, posed of another configuration over the same processes.
    pub fn on<'c>(&'c self, config: &'c Configuration, budget: &Budget) -> Problem<'c> {
        Problem { config, budget: budget.clone(), ..self.problem.clone() }
    }

    fn gauge(&self, least: &LeastMargin) -> Gauge {
        Gauge { party: self.party.clone(), question: least.question, by: least.faults_by }
    }

    /// Why one of the others is worse off, if one is.
    fn harm(&self, problem: &Problem) -> Result<Option<Lesson>> {
        let Some(Others { members, margins }) = &self.others else { return Ok(None) };
        let stranded = self.stranded(problem.config, members, &problem.config.nobody()).map(Ok);
        let mut falls = margins
            .iter()
            .filter_map(|(gauge, least)| gauge.shortfall(&self.space, problem, *least).transpose());
        stranded.or_else(|| falls.next()).transpose()
    }

    /// Why a correct one of `members` has no quorum without `faulty`, if there is one.
    fn stranded(&self, config: &Configuration, members: &ProcessSet, faulty: &ProcessSet) -> Option<Lesson> {
        let stranded = &(members - faulty) - &config.survivors(faulty);
        let at_once = &stranded - &config.with_slice_in(&!faulty);
        let first = at_once.iter().chain(stranded.iter()).next()?;
        Some(Lesson::of_blocking(&self.space, config, faulty, &config.set([first])))
    }

    fn starts(&self, config: &Configuration) -> Outcome {
        let own = self.node().and_then(|p| Some((p, config.assumptions(p)?.gate, self.space.rule_of[p]?)));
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
        Ok(split(&self.space, problem, &SplitQuery::inconsistency(league))?.into())
    }

    /// The margins that an answer shows, which no limit on the faults hides. They get a part of the time.
    pub fn both_margins(&self, config: &Configuration, budget: &Budget) -> Result<Analysis> {
        let faults = FaultModel { faults_by: self.problem.faults.by, ..FaultModel::default() };
        self.party.analyze(
            &self.on(config, &budget.share(6)),
            &[Question::Blocking, Question::Splitting],
            faults,
        )
    }

    /// Checks a repair afresh, as a user would with `check` and `analyze`.
    pub fn confirm(&self, config: &Configuration, budget: &Budget) -> Result<()> {
        for demand in &self.demands {
            let is_met = match demand {
                Demand::League => {
                    let Problem { league, faults, solver, plain, budget, .. } = self.on(config, budget);
                    let (league, faults) = (Candidate::Named(config.ids(&league)), faults.model(config));
                    let answer = check(config, &Options { league, faults, solver, plain, budget })?;
                    if answer.verdict == Verdict::Unknown {
                        return Err(answer.stopped.unwrap_or(Stop::Timeout).into());
                    }
                    answer.verdict == Verdict::Holds
                }
                Demand::Margin(least) => {
                    let live = least.only_validating.then(|| config.with_stopped(&self.stopped));
                    self.gauge(least)
                        .reaches(&self.on(live.as_ref().unwrap_or(config), budget), least.at_least)?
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
