//! The fewest steps after which a goal is met.

mod answer;
mod cfg;
mod demands;
mod formula;
mod goal;
mod lesson;
mod margin;
mod node;
mod search;
mod space;
mod steps;
#[cfg(test)]
mod tests;

use crate::error::unless_stopped;
use crate::model::Configuration;
use crate::{Budget, Candidate, Finding, Margin, Options, Question, Result, Stop, Verdict};
use answer::{Demand, LeastMargin, Repair, RepairOptions};
use goal::Goal;
use node::Node;
use search::{Found, Search};
use std::cell::OnceCell;

/// What the library exports from here.
pub(crate) mod api {
    pub use super::answer::{Demand, Edit, EditKind, LeastMargin, Outline, QuorumSet, Repair, RepairOptions};
    pub use super::answer::{RepairedCfg, SetMember, Step};
    pub use super::repair;
}

/// The search for one node's repair ends after this much effort without an improvement.
const NODE_PATIENCE: usize = 250;

/// Finds the fewest steps after which the candidate is a league, or has the required margins.
///
/// Without a time limit in `options`, it answers within ten seconds, with the best repair so far.
///
/// ```
/// use leaguecheck::{Edit, Options, RepairOptions, Verdict, check, read, repair};
///
/// // Six processes that expect two faults each, where there is room for one.
/// let config = read("processes = ['a', 'b', 'c', 'd', 'e', 'f']\ndefault.max_faulty = 2")?.configuration;
/// let answer = repair(&config, &RepairOptions::default(), &Options::default())?;
/// assert!(answer.minimum && answer.steps.iter().all(|step| step.edit == Edit::Raise));
/// let repaired = answer.configuration.expect("a repair was found");
/// assert_eq!(check(&repaired, &Options::default())?.verdict, Verdict::Holds);
/// # Ok::<(), leaguecheck::Error>(())
/// ```
///
/// # Errors
///
/// If a name stands for no process, the options contradict each other, or the solver cannot be run.
/// Running out of time is the verdict `Unknown`, unless that happens while the goal is worked out.
pub fn repair(config: &Configuration, wanted: &RepairOptions, options: &Options) -> Result<Repair> {
    let options = Options { budget: options.budget.for_shrinking(), ..options.clone() };
    let reach = |goal: &Goal, budget: &Budget| reach(goal, wanted, &options, budget);
    let Some(name) = &wanted.process else {
        return reach(&demands::goal(config, wanted, &options)?, &options.budget);
    };
    let node = Node::new(config, name, wanted, &options)?;
    match node.has_cfg {
        true => cfg::repair(&node, reach),
        false => reach(&node.goal()?, &options.budget),
    }
}

fn reach(goal: &Goal, wanted: &RepairOptions, options: &Options, budget: &Budget) -> Result<Repair> {
    let config = goal.space.config;
    let before = goal.both_margins(config, budget)?;
    let mut search = Search::new(goal, &wanted.edits);
    let patience = if goal.node().is_some() && !wanted.thorough { NODE_PATIENCE } else { usize::MAX };
    // Once there is a repair, the last quarter of the time is kept for breaking ties.
    let (half, quarter) = (budget.share(2), OnceCell::new());
    let is_late = || half.check().is_err() && quarter.get_or_init(|| budget.share(2)).check().is_err();
    let enough = |search: &Search| (is_late() || search.in_vain() > patience) && search.best.is_some();
    let stopped = match unless_stopped(search.run(budget, enough))? {
        Ok(is_settled) => (!is_settled && is_late()).then(|| budget.check().err().unwrap_or(Stop::Timeout)),
        Err(stop) => Some(stop),
    };
    let floor = search.floor();
    let mut answer = Repair {
        verdict: Verdict::Unknown,
        fault_model: goal.problem.faults.model(config),
        league: config.ids(&goal.problem.league),
        process: goal.node().map(|p| config.id(p).to_owned()),
        demands: goal.demands.clone(),
        steps: Vec::new(),
        minimum: false,
        at_least: None,
        best_other_margin: None,
        before,
        after: None,
        obstacles: Vec::new(),
        cfg: None,
        stopped,
        configuration: None,
    };
    if let Some(other) =
        other_margin(wanted).filter(|_| search.best.as_ref().is_some_and(|best| !best.steps.is_empty()))
    {
        let proved = unless_stopped(break_ties(goal, &mut search, other, &budget.share(2), patience))?;
        answer.best_other_margin = Some(proved == Ok(true));
        answer.stopped = answer.stopped.or(proved.err());
    }
    let Some(Found { steps, config: mut repaired, margins }) = search.best.take() else {
        if floor == usize::MAX {
            (answer.verdict, answer.obstacles) = (Verdict::Violated, search.obstacles(budget));
        } else {
            answer.at_least = search.has_begun.then_some(floor);
        }
        return Ok(answer);
    };
    // A process that has gained a quorum must not slip into the candidate when the file is checked.
    let is_default = options.league == Candidate::Default && config.league.is_none();
    if is_default
        && goal.demands.contains(&Demand::League)
        && repaired.survivors(&config.nobody()) != goal.problem.league
    {
        repaired.league = Some(goal.problem.league.clone());
    }
    let minimum = floor >= steps.len();
    Ok(Repair {
        verdict: Verdict::Holds,
        steps: steps::describe(&goal.space, &steps),
        minimum,
        at_least: (!minimum).then_some(floor),
        after: Some(margins),
        configuration: Some(repaired),
        ..answer
    })
}

/// The margin that the goal does not name. A league is a matter of safety, so its other margin is blocking.
fn other_margin(wanted: &RepairOptions) -> Option<Question> {
    match (wanted.min_splitting, wanted.min_blocking) {
        (Some(_), Some(_)) => None,
        (None, None) if wanted.process.is_some() => None,
        (None, Some(_)) => Some(Question::Splitting),
        (_, None) => Some(Question::Blocking),
    }
}

/// Raises `question` as far as it goes with no more steps. Returns whether it is proved to go no further.
fn break_ties(
    goal: &Goal,
    search: &mut Search,
    question: Question,
    budget: &Budget,
    patience: usize,
) -> Result<bool> {
    while let Some(Found { margins, .. }) = &search.best {
        let margin = if question == Question::Splitting { margins.splitting() } else { margins.blocking() };
        let Some(&&Margin { size, minimum, .. }) = margin.found() else { return Ok(margin == Finding::None) };
        let higher = LeastMargin {
            question,
            at_least: size + 1,
            faults_by: goal.problem.faults.by,
            only_validating: false,
        };
        match search.prefer(Demand::Margin(higher), budget, patience)? {
            Some(true) => {}
            Some(false) => return Ok(minimum),
            None => break,
        }
    }
    Ok(false)
}
