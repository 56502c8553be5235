//! The repair of a Stellar node, with what `preflight` asks of its stellar-core.cfg among the demands.

use super::answer::{Demand, LeastMargin, Repair, RepairedCfg};
use super::demands::required;
use super::goal::{Goal, Others};
use super::margin::{Gauge, Party};
use super::node::Node;
use crate::analysis::Problem;
use crate::error::unless_stopped;
use crate::formats::startup;
use crate::model::{Configuration, GroupBy};
use crate::{Budget, Checkpoint, Level, PreflightOptions, Question, Result, Verdict, preflight};
use itertools::{Itertools, chain, iproduct};

pub(super) fn repair(node: &Node, reach: impl Fn(&Goal, &Budget) -> Result<Repair>) -> Result<Repair> {
    let (mut goal, budget) = (node.goal()?, &node.options.budget);
    let live = node.today.with_stopped(&goal.stopped);
    let today = Problem { config: &live, ..node.problem.clone() };
    let (plain, [advised, needed]) = (goal.demands.clone(), floors(node, &goal, &today)?);
    // What cannot be had is given up in turn: no warning, then no error, then a start at all.
    let wishes = [&advised[..], &needed, &[]].map(|floors| merged(&plain, floors));
    let mut answer = None;
    for demands in wishes.into_iter().dedup() {
        goal.demands = demands;
        let (found, harms_others) = with_cfg(node, reach(&goal, &budget.share(2))?)?;
        let mut better = None;
        // Their margins are many and seldom in the way, so they come in only once one has fallen.
        if harms_others && let Ok(others) = unless_stopped(others(node, &today))? {
            goal.others = Some(others);
            goal.demands.push(Demand::Others);
            better = Some(with_cfg(node, reach(&goal, &budget.share(2))?)?.0)
                .filter(|better| better.cfg.is_some());
        }
        if let Some(better) = better {
            return Ok(better);
        } else if found.cfg.is_some() && !harms_others {
            return Ok(answer.filter(|_| !passes(&found)).unwrap_or(found));
        }
        answer = answer.or(found.cfg.is_some().then_some(found));
    }
    goal.demands = plain;
    answer.map_or_else(|| Ok(with_cfg(node, reach(&goal, &budget.share(2))?)?.0), Ok)
}

fn passes(answer: &Repair) -> bool {
    answer.cfg.as_ref().is_some_and(|cfg| cfg.preflight == Verdict::Holds)
}

/// By validator, and by organization if there are any.
fn groupings(config: &Configuration) -> Vec<Option<GroupBy>> {
    let has_organizations = config.processes.iter().any(|process| process.organization.is_some());
    chain!([None], has_organizations.then_some(Some(GroupBy::Organization))).collect()
}

/// The named margins, which `preflight` counts by validator.
fn named(node: &Node) -> [(Question, Option<usize>); 2] {
    required(node.wanted).map(|(question, n)| (question, n.filter(|_| node.problem.faults.by.is_none())))
}

/// The node's own margins below which `preflight` warns, and those below which it fails.
fn floors(node: &Node, goal: &Goal, today: &Problem) -> Result<[Vec<LeastMargin>; 2]> {
    let (mut advised, mut needed) = (Vec::new(), Vec::new());
    for ((question, named), by) in iproduct!(named(node), groupings(today.config)) {
        let read = |party: Party| Gauge { party, question, by }.read(today);
        let floors = match named {
            Some(n) => [if by.is_none() { n } else { 0 }; 2],
            None => {
                let had_rule = today.config.assumptions(node.pid).is_some();
                let had = if had_rule { read(goal.party.clone())? } else { 0 };
                let tier = read(Party::All(Some(node.tier.clone())))?;
                [had.max(tier), had.max(if by.is_none() { tier.min(2) } else { 0 })]
            }
        };
        // A blocking margin of 1 is a live quorum.
        let least = |floor: usize| LeastMargin {
            question,
            at_least: floor.max(usize::from(question == Question::Blocking && by.is_none())),
            faults_by: by,
            only_validating: !goal.stopped.is_empty(),
        };
        advised.push(least(floors[0]));
        needed.push(least(floors[1]));
    }
    Ok([advised, needed])
}

/// `demands` with a start of stellar-core and `floors`, and without the margins that follow from others.
fn merged(demands: &[Demand], floors: &[LeastMargin]) -> Vec<Demand> {
    let margin = |demand: &Demand| if let Demand::Margin(least) = *demand { Some(least) } else { None };
    let margins = chain!(demands.iter().filter_map(margin), floors.iter().copied());
    let mut margins = margins.filter(|least| least.at_least > 0).collect_vec();
    // Stopped nodes make blocking easier and splitting harder.
    let implies = |a: &LeastMargin, b: &LeastMargin| {
        (a.question, a.faults_by) == (b.question, b.faults_by)
            && a.at_least >= b.at_least
            && (a.only_validating == b.only_validating
                || a.only_validating == (a.question == Question::Blocking))
    };
    for i in (0..margins.len()).rev() {
        if margins.iter().enumerate().any(|(j, other)| j != i && implies(other, &margins[i])) {
            margins.remove(i);
        }
    }
    margins.sort_by_key(|least| (least.question == Question::Splitting, least.faults_by.is_some()));
    chain!([Demand::Quorums, Demand::Starts], margins.into_iter().map(Demand::Margin)).collect()
}

/// The margins that the other nodes have today.
fn others(node: &Node, today: &Problem) -> Result<Others> {
    let config = today.config;
    let itself = config.set([node.pid]);
    let (members, tier) = (&config.survivors(&config.nobody()) - &itself, &node.tier - &itself);
    let unlike = members.iter().unique_by(|&p| (config.assumptions(p), &config.processes[p].organization));
    let parties = chain!(
        [Party::All(Some(tier.clone())), Party::All(Some(members.clone())), Party::Tolerant(members.clone())],
        unlike.map(|p| Party::Node(p, tier.clone()))
    );
    let gauges = iproduct!(parties, groupings(config), [Question::Blocking, Question::Splitting])
        .filter(|(party, _, question)| {
            *question == Question::Splitting || !matches!(party, Party::Tolerant(_))
        })
        .map(|(party, by, question)| Gauge { party, question, by });
    let margins = gauges.map(|gauge| gauge.read(today).map(|margin| (gauge, margin))).try_collect()?;
    Ok(Others { members, margins })
}

/// Writes the cfg of a repair and has `preflight` judge it. Also returns whether that found others worse off.
fn with_cfg(node: &Node, mut answer: Repair) -> Result<(Repair, bool)> {
    let Some(repaired) = &answer.configuration else { return Ok((answer, false)) };
    let is_counted_on =
        node.today.processes[node.pid].validating != Some(false) && repaired.is_listed_by_others(node.pid);
    let validates = is_counted_on || repaired.processes[node.pid].validating == Some(true);
    let text = match startup::quorum_part(repaired, node.pid, validates) {
        Ok(text) => text,
        Err(cause) => {
            answer.cfg = Some(RepairedCfg { text: None, preflight: Verdict::Violated, errors: vec![cause] });
            return Ok((answer, false));
        }
    };
    let [(_, min_blocking), (_, min_splitting)] = named(node);
    let asked =
        PreflightOptions { node: Some(repaired.id(node.pid).to_owned()), min_splitting, min_blocking };
    // The rest of the file says who `$self` is.
    let seed = if repaired.id(node.pid) == "self" { "NODE_SEED=\"REDACTED self\"\n" } else { "" };
    let judged = preflight(&node.today, format!("{seed}{text}"), &asked, node.options)?;
    let errors = judged.findings.iter().filter(|finding| finding.level == Level::Error).collect_vec();
    let harms_others = errors.iter().any(|error| error.check == Checkpoint::Network);
    let errors = errors.iter().map(|error| error.cause().to_owned()).collect();
    answer.cfg = Some(RepairedCfg { text: Some(text), preflight: judged.verdict, errors });
    Ok((answer, harms_others))
}
