//! All that a report shows, worked out within one time limit.

mod request;

pub use request::ReportOptions;
pub(crate) use request::Subject;

use super::Problem;
use super::network::own;
use crate::error::unless_stopped;
use crate::model::ProcessSet;
use crate::search::parallel::{in_halves, joined};
use crate::{Analysis, Budget, Candidate, Check, Configuration, Error, FaultModel, Finding, GroupBy};
use crate::{ModelCheck, Options, Preflight, Protocol, Question, Questions, Repair, RepairOptions, Result};
use itertools::Itertools;
use std::time::Duration;

/// Unless the user sets a limit, what was asked for gets this long.
const ASKED: Duration = Duration::from_secs(20);
/// The rest of the page then gets this long.
const EXTRAS: Duration = Duration::from_secs(5);
/// As long as `repair` takes by itself.
const REPAIR: Duration = Duration::from_secs(10);

/// An `Option` here is `None` if its question was not asked, or was stopped with no answer at all.
pub(crate) struct Findings {
    pub preflight: Option<Preflight>,
    pub check: Option<Check>,
    /// In the units that were asked for.
    pub margins: Margins,
    /// Counted the other way: by organization, or else by node.
    pub other: Option<Margins>,
    /// Whether a candidate that is no league is one when only whole organizations fail.
    pub is_league_by_organization: bool,
    pub tier: Option<ProcessSet>,
    pub critical_groups: Finding<Vec<Vec<String>>>,
    /// Classes of processes with equal own margins, and those margins.
    pub each: Vec<(Vec<usize>, Analysis)>,
    pub attack: Option<ModelCheck>,
    /// The repair, or why none could be looked for.
    pub repair: Option<Result<Repair, String>>,
}

/// The margins in one unit. They speak of every fault set, whatever limit the league's verdict has.
pub(crate) struct Margins {
    pub by: Option<GroupBy>,
    pub network: Analysis,
    /// For each watched node.
    pub own: Vec<Analysis>,
    pub extras: Extras,
}

#[derive(Default)]
pub(crate) struct Extras {
    /// The network's margins before the what-ifs.
    pub original: Option<Analysis>,
    /// The margins of the top tier, unless that is everybody or a candidate was named.
    pub tier: Option<Analysis>,
    pub history: Finding<crate::Margin>,
}

/// Tasks that run side by side share the cores, so a hard one neither starves the others nor is cut short.
pub(crate) fn findings(subject: &Subject, asked: &ReportOptions, options: &Options) -> Result<Findings> {
    let (config, by, budget) = (&subject.config, options.faults.faults_by, &options.budget);
    let limit = budget.limit();
    let within = |budget: Budget| Options { budget, ..options.clone() };
    let first = &within(budget.within(limit.map_or(ASKED, |limit| limit / 5 * 4)));
    let (preflight, check, mut margins, attack, repair) = std::thread::scope(|scope| {
        let preflight = scope.spawn(|| {
            let laid = subject.deployed.as_ref().zip(asked.cfg.as_ref());
            laid.map(|(network, cfg)| crate::preflight(network, cfg, &asked.floors(), first)).transpose()
        });
        let attack =
            scope.spawn(|| asked.attack.map_or(Ok(None), |protocol| attack(config, protocol, first)));
        let repair = scope.spawn(|| {
            let budget = if limit.is_some() { first.budget.clone() } else { budget.within(REPAIR) };
            asked.repair.then(|| repair(subject, asked, &within(budget))).transpose()
        });
        let check = scope.spawn(|| answered(crate::check(config, first)));
        let margins =
            Margins::new(subject, &[Question::Intersection, Question::TopTier], &counting(first, by));
        Ok::<_, Error>((joined(preflight)?, joined(check)?, margins?, joined(attack)?, joined(repair)?))
    })?;
    let tier = margins.network.top_tier.found().and_then(|ids| config.set_of_ids(ids).ok());

    let rest = &within(if limit.is_some() { budget.clone() } else { budget.within(EXTRAS) });
    let has_organizations = config.processes.iter().any(|process| process.organization.is_some());
    let turned = counting(rest, by.is_none().then_some(GroupBy::Organization));
    let is_violated = check.as_ref().is_some_and(|check| check.verdict == crate::Verdict::Violated);
    std::thread::scope(|scope| {
        let other = scope.spawn(|| {
            let other = || {
                let margins = Margins::new(subject, &[], &turned)?;
                Ok(Margins { extras: Extras::new(subject, tier.as_ref(), &turned)?, ..margins })
            };
            (by.is_some() || has_organizations).then(other).transpose()
        });
        let by_organization = scope.spawn(|| match is_violated && by.is_none() && has_organizations {
            true => answered(crate::check(config, &turned)),
            false => Ok(None),
        });
        let critical = scope.spawn(|| ask(config, &[Question::Critical], None, rest));
        let each = scope.spawn(|| answered(each(config, tier.as_ref(), &counting(rest, by))));
        margins.extras = Extras::new(subject, tier.as_ref(), &counting(rest, by))?;
        Ok(Findings {
            preflight,
            check,
            margins,
            other: joined(other)?,
            is_league_by_organization: joined(by_organization)?
                .is_some_and(|check| check.verdict == crate::Verdict::Holds),
            tier: tier.clone(),
            critical_groups: joined(critical)?.critical_groups,
            each: joined(each)?.unwrap_or_default(),
            attack,
            repair,
        })
    })
}

impl Margins {
    fn new(subject: &Subject, also: &[Question], options: &Options) -> Result<Margins> {
        const BOTH: [Question; 2] = [Question::Splitting, Question::Blocking];
        let Subject { config, watched, .. } = subject;
        let questions = [&BOTH, also, &[Question::SmallestQuorum]].concat();
        let (own, network) = crate::search::parallel::both(
            || in_halves(watched, |id| ask(config, &BOTH, Some(id), &shared(options, watched.len()))),
            || ask(config, &questions, None, options),
        )?;
        Ok(Margins { by: options.faults.faults_by, network, own, extras: Extras::default() })
    }
}

impl Extras {
    fn new(subject: &Subject, tier: Option<&ProcessSet>, options: &Options) -> Result<Extras> {
        let config = &subject.config;
        let turn = |ways: usize| Options { budget: options.budget.share(ways), ..options.clone() };
        let history = match config.processes.iter().any(|process| process.archive.is_some()) {
            true => ask(config, &[Question::History], None, &turn(2))?.history_set,
            false => Finding::NotAsked,
        };
        let original = subject.original.as_ref().map(|original| {
            match ask(original, &[Question::Splitting, Question::Blocking], None, &turn(2)) {
                // The candidate names somebody who was not there yet.
                Err(Error::Input(_)) => Ok(None),
                other => other.map(Some),
            }
        });
        let original = original.transpose()?.flatten();
        let is_everybody = |tier: &ProcessSet| *tier == config.survivors(&config.nobody());
        let tier = tier.filter(|tier| options.league == Candidate::Default && !is_everybody(tier));
        let tier = tier.map(|tier| own::margins(&Problem::new(config, options)?, tier, None)).transpose()?;
        Ok(Extras { original, tier, history })
    }
}

/// `options` with no limit on the faults, which are counted `by` that.
fn counting(options: &Options, by: Option<GroupBy>) -> Options {
    Options { faults: FaultModel { faults_by: by, ..FaultModel::default() }, ..options.clone() }
}

/// `options` for one of `left` tasks that run on two cores. Very small shares would decide nothing.
fn shared(options: &Options, left: usize) -> Options {
    Options { budget: options.budget.share(left.div_ceil(2).min(32)), ..options.clone() }
}

fn answered<T>(result: Result<T>) -> Result<Option<T>> {
    unless_stopped(result).map(Result::ok)
}

fn ask(
    config: &Configuration,
    only: &[Question],
    id: Option<&String>,
    options: &Options,
) -> Result<Analysis> {
    let questions = Questions { only: only.to_vec(), process: id.cloned() };
    Ok(answered(crate::analyze(config, &questions, options))?.unwrap_or_default())
}

/// Unlike `analyze --each`, this keeps one answer for a class, so it stays small on any network.
fn each(
    config: &Configuration,
    tier: Option<&ProcessSet>,
    options: &Options,
) -> Result<Vec<(Vec<usize>, Analysis)>> {
    let problem = Problem::new(config, options)?;
    let audience = if options.league == Candidate::Default { tier } else { Some(&problem.league) };
    let Some(audience) = audience else { return Ok(Vec::new()) };
    let classes = own::equals(&problem, audience, &config.survivors(&config.nobody()));
    let classes = classes.into_iter().enumerate().collect_vec();
    let answers = in_halves(&classes, |(done, class)| {
        let margins = || {
            let budget = shared(options, classes.len() - done).budget;
            Ok((
                class.clone(),
                own::margins(&Problem { budget, ..problem.clone() }, audience, Some(class[0]))?,
            ))
        };
        options.budget.check().is_ok().then(margins).transpose()
    })?;
    Ok(answers.into_iter().flatten().collect())
}

fn attack(config: &Configuration, protocol: Protocol, options: &Options) -> Result<Option<ModelCheck>> {
    answered(match protocol {
        Protocol::Bracha => crate::model_check_broadcast(config, &Default::default(), options),
        Protocol::Register => crate::model_check_register(config, &Default::default(), options),
        Protocol::Voting => crate::model_check_voting(config, &Default::default(), options),
    })
}

fn repair(subject: &Subject, asked: &ReportOptions, options: &Options) -> Result<Result<Repair, String>> {
    let wanted = RepairOptions {
        min_splitting: asked.min_splitting,
        min_blocking: asked.min_blocking,
        process: subject.node.as_ref().or(subject.watched.iter().exactly_one().ok()).cloned(),
        deployed: subject.deployed.clone(),
        ..RepairOptions::default()
    };
    let is_for_margins = wanted.process.is_some() || wanted.min_splitting.or(wanted.min_blocking).is_some();
    let options = if is_for_margins { counting(options, options.faults.faults_by) } else { options.clone() };
    match crate::repair(&subject.config, &wanted, &options) {
        Err(error @ (Error::Input(_) | Error::Stopped(_))) => Ok(Err(error.to_string())),
        other => other.map(Ok),
    }
}
