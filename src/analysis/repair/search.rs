//! Proposes steps, learns from each counterexample, and proposes again. See `encodings/repair.md`.

use super::answer::Demand;
use super::formula::{Edits, Proposal, Reach};
use super::goal::{Failure, Goal};
use super::lesson::Lesson;
use super::margin::Party;
use super::space::{Change, Member, Space, members};
use crate::error::unless_stopped;
use crate::model::{Configuration, ProcessSet};
use crate::{Analysis, Budget, EditKind, Error, Result, Stop};
use itertools::Itertools;

/// A proposal counts as one unit of effort, and one more for each so many variables of its formula.
const VARIABLES_PER_EFFORT: usize = 1_000;
const FIRST_EFFORT: usize = 24;
/// A question that the solver gives up on counts as so many more proposals.
const GIVING_UP: usize = 6;
/// How many old lessons a formula is taught for one proposal.
const LESSONS_AT_ONCE: usize = 4;

/// The search within one reach.
struct Stage<'a> {
    reach: Reach,
    /// Built on first use, and again after the reach has been widened.
    edits: Option<Edits<'a>>,
    /// The lessons that the formula has, as indices into [`Search::lessons`].
    learned: Vec<usize>,
    /// No repair within the reach has fewer steps. `usize::MAX` means that there is none at all.
    floor: usize,
    is_too_large: bool,
}

/// A repair that has been checked afresh.
pub(super) struct Found {
    pub steps: Vec<Change>,
    pub config: Configuration,
    /// They are worked out at once, so that they can be shown however the search ends.
    pub margins: Analysis,
}

pub(super) struct Search<'a> {
    goal: &'a Goal<'a>,
    /// The goal's demands, and then those that break ties.
    demands: Vec<Demand>,
    /// Each lesson, with the demand that it serves.
    lessons: Vec<(usize, Lesson)>,
    /// The last is complete: its reach is every step that may be taken.
    stages: Vec<Stage<'a>>,
    pub best: Option<Found>,
    /// Whether `best` meets all of `demands`, and not just those before the last.
    is_current: bool,
    /// Whether it is known that the input itself does not meet the goal.
    pub has_begun: bool,
    effort: usize,
    /// All the effort so far. Unlike time, it is the same in every run.
    spent: usize,
    /// What `spent` was when the best repair was found, or the demands last changed.
    last_gain: usize,
}

/// The reaches to search, from the plainest steps to all of them. `model` are those whose rules others might copy.
fn reaches(space: &Space, edits: &[EditKind], model: &ProcessSet) -> Vec<Reach> {
    let allows = |kind: EditKind| edits.is_empty() || edits.contains(&kind);
    let reach = |joiners: Option<Vec<Member>>, deep: bool, in_unison: bool| {
        let thresholds = allows(EditKind::Thresholds);
        Reach {
            thresholds,
            joiners,
            deep,
            in_unison,
            cap: 1,
            named: Default::default(),
            opened: Default::default(),
        }
    };
    let (config, all) = (space.config, || Some(space.joiners.clone()));
    let tops = model.iter().filter_map(|p| config.assumptions(p)).map(|a| a.gate).unique();
    let copied = tops.flat_map(|gate| members(&config.gates[gate])).sorted().dedup();
    let familiar = copied.filter(|member| space.joiners.binary_search(member).is_ok()).collect_vec();
    let reaches = match (allows(EditKind::Thresholds), allows(EditKind::Members)) {
        (_, false) => vec![reach(None, false, true), reach(None, false, false)],
        (false, true) => {
            vec![reach(Some(familiar), false, false), reach(all(), false, true), reach(all(), true, false)]
        }
        (true, true) => vec![
            reach(None, false, false),
            reach(None, false, true),
            reach(Some(familiar), false, false),
            reach(all(), false, true),
            reach(all(), true, false),
        ],
    };
    reaches.into_iter().filter(|reach| !reach.in_unison || space.rules.len() > 1).collect()
}

impl<'a> Search<'a> {
    pub fn new(goal: &'a Goal<'a>, edits: &[EditKind]) -> Self {
        let model = if let Party::Node(_, others) = &goal.party { others } else { &goal.problem.league };
        let stage = |reach| Stage { reach, edits: None, learned: Vec::new(), floor: 1, is_too_large: false };
        Search {
            goal,
            demands: goal.demands.clone(),
            lessons: Vec::new(),
            stages: reaches(&goal.space, edits, model).into_iter().map(stage).collect(),
            best: None,
            is_current: false,
            has_begun: false,
            effort: FIRST_EFFORT,
            spent: 0,
            last_gain: 0,
        }
    }

    /// No repair has fewer steps. `usize::MAX` means that there is none.
    pub fn floor(&self) -> usize {
        self.stages.last().map_or(0, |complete| complete.floor)
    }

    /// The effort since the last improvement.
    pub fn in_vain(&self) -> usize {
        self.spent - self.last_gain
    }

    /// The most steps that would be an improvement.
    fn limit(&self) -> usize {
        self.best
            .as_ref()
            .map_or(usize::MAX - 1, |best| best.steps.len().saturating_sub(self.is_current.into()))
    }

    /// Searches until nothing better can exist, which gives true, or until `enough` says so.
    pub fn run(&mut self, budget: &Budget, enough: impl Fn(&Self) -> bool) -> Result<bool> {
        if !self.has_begun && self.failure(&[], budget)?.is_none() {
            return self.accept(Vec::new(), budget).map(|()| true);
        }
        self.has_begun = true;
        loop {
            for (stage, rising) in (0..self.stages.len()).cartesian_product([true, false]) {
                if self.floor() > self.limit() {
                    return Ok(true);
                } else if enough(self) {
                    return Ok(false);
                } else if rising && self.best.is_some() && !self.is_current && self.floor() < self.limit() {
                    // Shorter repairs have had their time, and a tie is likeliest among the longest.
                    continue;
                }
                match self.turn(stage, rising, budget, &enough) {
                    Err(Error::Stopped(Stop::TooLarge)) => {
                        (self.stages[stage].is_too_large, self.stages[stage].edits) = (true, None)
                    }
                    other => other?,
                }
            }
            if self.floor() <= self.limit() && (0..self.stages.len()).all(|stage| !self.is_open(stage)) {
                return Err(Stop::TooLarge.into());
            }
            self.effort = self.effort.saturating_add(self.effort / 2);
        }
    }

    /// Looks for a repair that is no longer than the best and also meets `demand`. `None` if that was left open.
    pub fn prefer(&mut self, demand: Demand, budget: &Budget, patience: usize) -> Result<Option<bool>> {
        self.demands.push(demand);
        (self.is_current, self.effort, self.last_gain) = (false, FIRST_EFFORT, self.spent);
        let is_settled = self.run(budget, |search| search.is_current || search.in_vain() > patience)?;
        Ok((is_settled || self.is_current).then_some(self.is_current))
    }

    /// Demands that no steps can meet together, once it is known that no repair exists.
    pub fn obstacles(&mut self, budget: &Budget) -> Vec<Demand> {
        let edits = self.stages.last_mut().and_then(|complete| complete.edits.as_mut());
        edits.into_iter().flat_map(|edits| edits.obstacles(budget)).map(|i| self.demands[i].clone()).collect()
    }

    fn is_open(&self, stage: usize) -> bool {
        !self.stages[stage].is_too_large && self.stages[stage].floor.max(self.floor()) <= self.limit()
    }

    /// One stage's share of effort: on the fewest steps not yet ruled out if `rising`, or else on any improvement.
    fn turn(
        &mut self,
        stage: usize,
        rising: bool,
        budget: &Budget,
        enough: impl Fn(&Self) -> bool,
    ) -> Result<()> {
        let until = self.spent.saturating_add(self.effort);
        while self.spent < until && self.is_open(stage) && !enough(self) {
            let (floor, limit) = (self.stages[stage].floor.max(self.floor()), self.limit());
            budget.progress(|| match &self.best {
                Some(best) => format!(
                    "a repair takes between {} and {} steps",
                    self.floor().min(best.steps.len()),
                    best.steps.len()
                ),
                None => format!("a repair takes at least {} steps", self.floor()),
            });
            let bound = if rising { floor } else { limit };
            let edits = self.edits(stage, budget)?;
            let (proposal, size) = (edits.propose(bound, budget)?, 1 + edits.size() / VARIABLES_PER_EFFORT);
            self.spent += size;
            let this = &mut self.stages[stage];
            match proposal {
                Proposal::Steps(steps) => self.consider(stage, steps, budget)?,
                Proposal::Impossible => this.floor = bound + 1,
                Proposal::Widen(reach) if rising => (this.reach, this.edits) = (reach, None),
                // A formula that spells out far more than is known to be needed only slows the proof.
                Proposal::Widen(_) if this.reach.cap <= floor.saturating_mul(2) && this.reach.cap < limit => {
                    (this.reach.cap, this.edits) = (this.reach.cap * 2, None)
                }
                Proposal::Widen(_) => break,
                Proposal::GaveUp => self.spent += GIVING_UP * size,
            }
        }
        Ok(())
    }

    fn edits(&mut self, stage: usize, budget: &Budget) -> Result<&mut Edits<'a>> {
        let Stage { reach, edits: built, learned, .. } = &mut self.stages[stage];
        if let Some(edits) = built {
            return Ok(edits);
        }
        let mut edits = Edits::new(&self.goal.space, reach.clone(), &self.goal.problem.solver)?;
        if let Some(demand) = self.demands.iter().position(|demand| *demand == Demand::Starts) {
            edits.require_accepted_shapes(demand)?;
        }
        for (demand, lesson) in learned.iter().map(|&i| &self.lessons[i]) {
            edits.learn(*demand, lesson, budget)?;
        }
        Ok(built.insert(edits))
    }

    /// Takes a proposal as the best repair, or else teaches its stage why it is none.
    fn consider(&mut self, stage: usize, steps: Vec<Change>, budget: &Budget) -> Result<()> {
        let wrong = |what: &str| Error::Internal(format!("the formula of edits proposed {what}"));
        match self.failure(&steps, budget)? {
            None => {
                let steps = self.pruned(steps, &budget.share(2))?;
                self.accept(steps, budget)
            }
            Some(Objection::Lessons(lessons)) => {
                self.edits(stage, budget)?;
                let Stage { edits, learned, .. } = &mut self.stages[stage];
                for i in lessons {
                    if learned.contains(&i) {
                        return Err(wrong("what it had ruled out"));
                    }
                    let (demand, lesson) = &self.lessons[i];
                    edits.iter_mut().try_for_each(|edits| edits.learn(*demand, lesson, budget))?;
                    learned.push(i);
                }
                Ok(())
            }
            Some(Objection::Demand(i)) if self.demands[i] == Demand::League => {
                self.edits(stage, budget)?.learn_too_strict(i)
            }
            Some(_) => Err(wrong("a malformed rule")),
        }
    }

    /// Why `steps` are no repair. Old lessons are tried first, as they need no solver.
    fn failure(&mut self, steps: &[Change], budget: &Budget) -> Result<Option<Objection>> {
        let space = &self.goal.space;
        let Some(edited) = space.edit(steps) else { return Ok(Some(Objection::Malformed)) };
        let known = self.lessons.iter().positions(|(_, lesson)| lesson.refutes(space, &edited));
        let known = known.take(LESSONS_AT_ONCE).collect_vec();
        if !known.is_empty() {
            return Ok(Some(Objection::Lessons(known)));
        }
        Ok(match self.goal.first_failure(&self.demands, &space.apply(&edited), budget)? {
            None => None,
            Some(Failure { demand, lesson: None }) => Some(Objection::Demand(demand)),
            Some(Failure { demand, lesson: Some(lesson) }) => {
                if !lesson.refutes(space, &edited) {
                    return Err(Error::Internal(
                        "a counterexample does not bear on its own repair".to_owned(),
                    ));
                }
                self.lessons.push((demand, lesson));
                Some(Objection::Lessons(vec![self.lessons.len() - 1]))
            }
        })
    }

    /// A repair without the steps that it can spare, as far as time allows: first whole rules, then single steps.
    fn pruned(&mut self, mut steps: Vec<Change>, budget: &Budget) -> Result<Vec<Change>> {
        for whole_rules in [true, false] {
            let mut end = steps.len();
            while end > 0 {
                let is_part = |step: &&Change| whole_rules && step.rule == steps[end - 1].rule;
                let start = end - steps[..end].iter().rev().take_while(is_part).count().max(1);
                let fewer = [&steps[..start], &steps[end..]].concat();
                match unless_stopped(self.failure(&fewer, budget))? {
                    Ok(None) => steps = fewer,
                    Ok(Some(_)) => {}
                    Err(_) => return Ok(steps),
                }
                end = start;
            }
        }
        Ok(steps)
    }

    fn accept(&mut self, steps: Vec<Change>, budget: &Budget) -> Result<()> {
        let edited = self.goal.space.edit(&steps);
        let edited = edited.ok_or_else(|| Error::Internal("a repair leaves a malformed rule".to_owned()))?;
        let config = self.goal.space.apply(&edited);
        self.goal.confirm(&config, budget)?;
        let margins = self.goal.both_margins(&config, budget)?;
        (self.best, self.is_current, self.last_gain) =
            (Some(Found { steps, config, margins }), true, self.spent);
        Ok(())
    }
}

enum Objection {
    /// Indices into [`Search::lessons`].
    Lessons(Vec<usize>),
    /// A demand is not met, and no counterexample shows it.
    Demand(usize),
    Malformed,
}
