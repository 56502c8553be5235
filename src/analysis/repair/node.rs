//! The repair of one node: the margins that it must reach, and its stellar-core.cfg.

use super::answer::{Demand, LeastMargin, Repair, RepairOptions, RepairedCfg};
use super::demands::{required, running, stopped};
use super::goal::Goal;
use super::space::Space;
use crate::analysis::Problem;
use crate::formats::startup;
use crate::model::{Configuration, GroupBy, Pid};
use crate::{
    Budget, Candidate, Error, FaultModel, Options, Question, Questions, Result, Stop, Verdict, analyze,
};

/// One margin of `config`: that of `node` if it is given, and otherwise that of the candidate.
fn margin(
    config: &Configuration,
    node: Option<&str>,
    question: Question,
    options: &Options,
) -> Result<usize> {
    let questions = Questions { only: vec![question], process: node.map(str::to_owned) };
    let found = analyze(config, &questions, options)?;
    match if question == Question::Splitting { found.splitting() } else { found.blocking() }.range() {
        [least, most] if least == most => Ok(least.min(config.len() + 1)),
        _ => Err(found.stopped.unwrap_or(Stop::Timeout).into()),
    }
}

fn is_stellar_key(id: &str) -> bool {
    id.len() == 56 && id.starts_with('G')
}

pub(super) fn repair(
    config: &Configuration,
    name: &str,
    wanted: &RepairOptions,
    options: &Options,
    reach: impl Fn(&Goal, &Budget) -> Result<Repair>,
) -> Result<Repair> {
    let refuse = |cause: &str| Err(Error::Input(format!("--for: {cause}")));
    let node = config.resolve_one(name, "--for")?;
    let Some(assumptions) = config.assumptions(node) else {
        return refuse(&format!("{name:?} has no quorum set to edit; give it one with --with and --as"));
    };
    if wanted.editable.is_some() {
        return refuse("only that node is edited; leave out --editable");
    } else if options.faults.max_faults.is_some() || options.faults.faulty.is_some() {
        return refuse("a margin speaks of every fault set; leave out --max-faults and --faulty");
    }
    // A bad cfg can spoil the top tier, so the network as it runs today sets the standard.
    let today = wanted.deployed.as_ref().unwrap_or(config);
    let problem = Problem::new(config, options)?;
    let tier = match options.league {
        Candidate::Named(_) => config.ids(&problem.league),
        _ => today
            .ids(&Problem::new(today, &Options { league: Candidate::TopTier, ..options.clone() })?.league),
    };
    if tier.is_empty() {
        return refuse("the network has no quorum, and so no top tier to agree with");
    }
    let of_tier = |network: &Configuration, question: Question, faults_by: Option<GroupBy>| {
        let known = tier.iter().filter(|id| network.pid(id).is_some()).cloned().collect();
        let faults = FaultModel { faults_by, ..FaultModel::default() };
        margin(
            network,
            None,
            question,
            &Options { league: Candidate::Named(known), faults, ..options.clone() },
        )
    };
    let own = |question, at_least, faults_by, only_validating| LeastMargin {
        question,
        at_least,
        faults_by,
        own: true,
        only_validating,
    };
    let mut margins = Vec::new();
    for (question, named) in required(wanted) {
        let at_least = named.map_or_else(|| of_tier(today, question, problem.faults.by), Ok)?;
        margins.push(own(question, at_least, problem.faults.by, false));
    }

    let has_cfg =
        assumptions.in_own_slices && (wanted.deployed.is_some() || tier.iter().all(|id| is_stellar_key(id)));
    let mut joinable = running(config);
    if has_cfg && (config.processes[node].validating != Some(true) || !is_stellar_key(config.id(node))) {
        joinable.remove(node);
    }
    let mut stopped = stopped(config);
    stopped.remove(node);
    let mut goal = Goal {
        space: Space::new(config, &config.set([node]), &joinable),
        audience: None,
        node: Some((node, config.set(tier.iter().filter_map(|id| config.pid(id))))),
        stopped,
        problem,
        demands: [Demand::Quorums].into_iter().chain(margins.iter().copied().map(Demand::Margin)).collect(),
    };
    if !has_cfg {
        return reach(&goal, &options.budget);
    }

    goal.demands.insert(1, Demand::Starts);
    let mut answer = reach(&goal, &options.budget)?;
    answer.cfg = answer.configuration.as_ref().map(|repaired| cfg(repaired, node));
    Ok(answer)
}

fn cfg(config: &Configuration, node: Pid) -> RepairedCfg {
    RepairedCfg {
        text: startup::quorum_part(config, node, false).ok(),
        preflight: Verdict::Unknown,
        errors: Vec::new(),
    }
}
