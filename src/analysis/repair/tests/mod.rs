//! Repairs against breadth-first enumeration of the steps, with the goal judged by the oracle.

mod enumeration;

use super::node::Node;
use crate::model::Configuration;
use crate::testing::{Case, Mask, Oracle, System, Tree, cases, seeded, solvers, subsets};
use crate::{Budget, Demand, EditKind, Options, Question, Repair, RepairOptions, Verdict, repair};
use enumeration::{Enumeration, slices_as_tree, system};
use fastrand::Rng;
use itertools::Itertools;
use proptest::prelude::*;
use std::time::Duration;

/// Enumeration stops at the depth that would pass this many states.
const MOST_STATES: usize = 1_500;

/// A question for `repair`, and its goal by the definitions.
#[derive(Debug)]
struct Task {
    case: Case,
    config: Configuration,
    /// The least splitting and blocking margins. With neither, the goal is a league.
    least: [Option<usize>; 2],
    node: Option<usize>,
    editable: Mask,
    /// Whether thresholds, and members, may change.
    kinds: [bool; 2],
    /// Whether stellar-core must start with the node's rule.
    starts: bool,
}

struct Judge<'a> {
    task: &'a Task,
    before: Oracle,
    /// The named candidate, or else everybody, or the top tier for a node.
    audience: Mask,
    least: [Option<usize>; 2],
    /// Each kind of single failure that the guard covers.
    guards: Vec<Vec<Mask>>,
}

fn tolerates(oracle: &Oracle, league: Mask, faulty: Mask) -> bool {
    league & !faulty & !oracle.survivors(faulty) == 0
}

fn fewest(oracle: &Oracle, achieves: impl Fn(Mask) -> bool) -> usize {
    oracle
        .admissible()
        .filter(|&faulty| achieves(faulty))
        .map(|faulty| oracle.cost(faulty))
        .min()
        .unwrap_or(usize::MAX)
}

fn margins(oracle: &Oracle, node: Option<usize>, audience: Mask) -> [usize; 2] {
    let spared = node.map_or(0, |p| 1 << p);
    let whom = if node.is_some() { spared } else { audience };
    [
        fewest(oracle, |faulty| oracle.splits([whom, audience], faulty)),
        fewest(oracle, |faulty| faulty & spared == 0 && oracle.survivors(faulty) & whom == 0),
    ]
}

/// stellar-core's rules for a small quorum set, with no FAILURE_SAFETY given.
fn starts_with(top: &Tree) -> bool {
    fn sets(tree: &Tree) -> Vec<&Tree> {
        [tree].into_iter().chain(tree.inner.iter().flat_map(sets)).collect()
    }
    fn is_met(tree: &Tree, failed: Mask) -> bool {
        let held = tree.processes.iter().filter(|&&p| failed >> p & 1 == 0).count();
        held + tree.inner.iter().filter(|inner| is_met(inner, failed)).count() >= tree.threshold
    }
    let width = |set: &Tree| set.processes.len() + set.inner.len();
    let safety = width(top).saturating_sub(2 * width(top) / 3 + 1);
    sets(top).iter().flat_map(|set| &set.processes).all_unique()
        && sets(top).iter().all(|set| 2 * set.threshold > width(set) && set.threshold <= width(set))
        && 3 * top.threshold > 2 * width(top)
        && safety > 0
        && subsets(0xff).all(|failed| failed.count_ones() as usize > safety || is_met(top, failed))
}

impl<'a> Judge<'a> {
    fn new(task: &'a Task) -> Self {
        let before = Oracle::new(&task.case);
        let is_quorum = |set: Mask| set != 0 && before.is_inclusive(set, 0);
        let is_minimal =
            |&set: &Mask| is_quorum(set) && subsets(set).filter(|&less| is_quorum(less)).count() == 1;
        let top_tier = subsets(before.all).filter(is_minimal).fold(0, |tier, quorum| tier | quorum);
        let audience = task.case.league.unwrap_or(if task.node.is_some() { top_tier } else { before.all });
        let of_tier = margins(&before, None, audience);
        let least = [0, 1].map(|i| task.least[i].or(task.node.map(|_| of_tier[i])));
        let any = Oracle::new(&Case { max_faults: None, faulty: None, ..task.case.clone() });
        let singles = [
            subsets(any.all).filter(|set| set.count_ones() == 1).collect_vec(),
            any.admissible().filter(|&set| any.cost(set) == 1).collect(),
        ];
        let is_guarded = |sets: &Vec<Mask>| {
            least[1].is_none() && sets.iter().all(|&one| tolerates(&before, before.league, one))
        };
        let guards = singles.into_iter().filter(is_guarded).collect();
        Judge { task, before, audience, least, guards }
    }

    fn margins(&self, system: &System) -> [usize; 2] {
        let case = Case { system: system.clone(), max_faults: None, faulty: None, ..self.task.case.clone() };
        margins(&Oracle::new(&case), self.task.node, self.audience)
    }

    /// Whether `system` meets the goal, or just those parts of it that `only` names.
    fn accepts(&self, system: &System, only: Option<&[Demand]>) -> bool {
        let counts = |test: &dyn Fn(&Demand) -> bool| only.is_none_or(|demands| demands.iter().any(test));
        let own = self.task.node.and_then(|p| system.rules[p].as_ref()).filter(|_| self.task.starts);
        if counts(&|d| *d == Demand::Starts) && own.is_some_and(|(top, _)| !starts_with(top)) {
            return false;
        }
        let (league, after) =
            (self.before.league, Oracle::new(&Case { system: system.clone(), ..self.task.case.clone() }));
        let keeps_quorums = || league & self.before.survivors(0) & !after.survivors(0) == 0;
        let is_guarded = || self.guards.iter().flatten().all(|&one| tolerates(&after, league, one));
        let is_league = || after.tolerated(league).next().is_some() && after.is_league(league);
        let has_margins = || {
            let kinds = [Question::Splitting, Question::Blocking]
                .into_iter()
                .zip(self.least)
                .zip(self.margins(system));
            kinds.into_iter().all(|((question, least), margin)| {
                !counts(&|d| matches!(d, Demand::Margin(m) if m.question == question))
                    || margin >= least.unwrap_or(0)
            })
        };
        (!counts(&|d| *d == Demand::Quorums) || keeps_quorums())
            && (!counts(&|d| matches!(d, Demand::SingleFailures { .. })) || is_guarded())
            && if self.least == [None; 2] {
                !counts(&|d| *d == Demand::League) || is_league()
            } else {
                has_margins()
            }
    }
}

impl Task {
    fn new(mut case: Case, rng: &mut Rng) -> Task {
        let n = case.system.rules.len();
        let mut builder = case.system.configuration().to_builder();
        builder.processes.iter_mut().for_each(|p| p.validating = (rng.u8(..10) == 0).then_some(false));
        let config = builder.finish();
        let node = (rng.u8(..5) == 0).then(|| rng.usize(..n)).filter(|&p| config.assumptions(p).is_some());
        let wants_margins = rng.bool();
        let least = [(); 2].map(|()| (wants_margins && rng.u8(..3) > 0).then(|| rng.usize(1..=3)));
        if least != [None; 2] || node.is_some() {
            (case.max_faults, case.faulty) = (None, None);
        }
        let some = if rng.bool() { rng.u32(..1 << n) } else { (1 << n) - 1 };
        let kinds =
            rng.choice([[true, true], [true, true], [true, true], [true, false], [false, true]]).unwrap();
        Task { case, config, least, node, editable: node.map_or(some, |p| 1 << p), kinds, starts: false }
    }

    fn ask(&self, options: &Options) -> crate::Result<Repair> {
        let wanted = self.wanted();
        let Some(name) = wanted.process.as_ref().filter(|_| self.starts) else {
            return repair(&self.config, &wanted, options);
        };
        let mut goal = Node::new(&self.config, name, &wanted, options)?.goal()?;
        goal.demands.push(Demand::Starts);
        super::reach(&goal, &wanted, options, &options.budget)
    }

    fn wanted(&self) -> RepairOptions {
        let kinds = [EditKind::Thresholds, EditKind::Members].into_iter().zip(self.kinds);
        RepairOptions {
            min_splitting: self.least[0],
            min_blocking: self.least[1],
            process: self.node.map(|p| format!("p{p}")),
            thorough: true,
            editable: self.node.is_none().then(|| Oracle::ids(self.editable)),
            edits: kinds.filter_map(|(kind, is_allowed)| is_allowed.then_some(kind)).collect(),
            ..RepairOptions::default()
        }
    }
}

/// Returns the verdict and the number of steps, where enumeration has confirmed them.
fn compare(task: &Task, rng: &mut Rng) -> Option<(Verdict, usize)> {
    let judge = Judge::new(task);
    if task.node.is_some() && judge.audience == 0 {
        return None;
    }
    let mut enumeration = Enumeration::new(&task.config, task.editable, task.kinds);
    let (mut depth, mut tried) = (0, Vec::new());
    let shortest = loop {
        let (good, bad): (Vec<System>, Vec<System>) =
            enumeration.systems().partition(|s| judge.accepts(s, None));
        tried.extend(bad);
        if !good.is_empty() || enumeration.breadth() == 0 {
            break Some(good);
        }
        depth += 1;
        if !enumeration.deepen(MOST_STATES) {
            break None;
        }
    };

    let mut options = task.case.options();
    (options.solver, options.plain) = (rng.choice(solvers()).unwrap(), rng.u8(..4) == 0);
    // Where enumeration has no answer, the search may have none either, and whatever it says by then is checked.
    options.budget =
        Budget::default().with_timeout(Duration::from_millis(if shortest.is_some() { 200_000 } else { 150 }));
    let answer = match task.ask(&options) {
        Err(crate::Error::Stopped(_)) if shortest.is_none() => return None,
        answer => answer.unwrap(),
    };
    let repaired = answer.configuration.as_ref().map(system);
    assert_eq!(repaired.is_some(), answer.verdict == Verdict::Holds);
    assert!(
        repaired.iter().all(|system| judge.accepts(system, None) && answer.steps.len() >= depth),
        "{answer:?}"
    );
    if answer.verdict == Verdict::Violated {
        assert!(
            !tried.iter().any(|system| judge.accepts(system, Some(&answer.obstacles))),
            "{:?}",
            answer.obstacles
        );
    }
    let shortest = shortest?;
    let Some(repaired) = repaired else {
        assert!(
            shortest.is_empty() && answer.verdict == Verdict::Violated,
            "{depth} steps: {shortest:?}\n{answer:?}"
        );
        return Some((answer.verdict, 0));
    };
    assert!(answer.minimum && answer.steps.len() == depth, "{depth} steps: {shortest:?}\n{answer:?}");
    let slices = |system: &System| Oracle::new(&Case::unrestricted(system.clone())).rooted;
    assert!(shortest.iter().map(slices).contains(&slices(&repaired)), "no {depth} steps give {repaired:?}");
    let (after, margins) = (answer.after.as_ref().unwrap(), judge.margins(&repaired));
    assert_eq!([after.splitting().range()[0], after.blocking().range()[0]], margins);
    if let Some(is_proved) = answer.best_other_margin {
        let other = usize::from(task.least[1].is_none());
        assert!(is_proved);
        assert_eq!(shortest.iter().map(|system| judge.margins(system)[other]).max(), Some(margins[other]));
    }
    Some((answer.verdict, depth))
}

/// Compares tasks on systems of up to `most` processes, and makes sure that they were not all trivial.
fn compare_many(count: u32, most: usize, draw: impl Fn(Case, &mut Rng) -> Task) {
    let outcomes = std::cell::RefCell::new(Vec::new());
    proptest!(seeded(count), |(case in cases(most), seed: u64)| {
        let rng = &mut Rng::with_seed(seed);
        // Most systems meet a goal as they are, so draw again until one does not.
        let mut tasks = std::iter::repeat_with(|| draw(case.clone(), rng)).take(4).collect_vec();
        let is_met = |task: &Task| Judge::new(task).accepts(&task.case.system, None);
        let task = tasks.swap_remove(tasks.iter().position(|task| !is_met(task)).unwrap_or(0));
        outcomes.borrow_mut().extend(compare(&task, rng));
    });
    let outcomes = outcomes.into_inner();
    for wanted in [(Verdict::Violated, 0), (Verdict::Holds, 1), (Verdict::Holds, 2)] {
        assert!(outcomes.contains(&wanted), "no task gave {wanted:?}");
    }
}

#[test]
fn repairs_of_threshold_trees_are_smallest() {
    compare_many(120, 4, Task::new);
}

#[test]
fn repairs_that_stellar_core_accepts_are_smallest() {
    compare_many(30, 6, |mut case, rng| {
        let n = case.system.rules.len();
        let own = case.system.rules[0].get_or_insert((slices_as_tree(&[(1 << n) - 1]), true));
        own.1 = true;
        (case.max_faults, case.faulty) = (None, None);
        let (config, least) = (case.system.configuration(), [Some(rng.usize(..2)), Some(rng.usize(..3))]);
        Task { case, config, least, node: Some(0), editable: 1, kinds: [true, rng.u8(..5) > 0], starts: true }
    });
}

#[test]
fn repairs_of_slices_and_fail_prone_sets_are_smallest() {
    compare_many(120, 4, |mut case, rng| {
        let system = &mut case.system;
        let all: Mask = (1 << system.rules.len()) - 1;
        let list = |rng: &mut Rng| {
            let count = rng.usize(1..=4);
            // A fail-prone set of one process, or any slice.
            let slice =
                |_| if rng.bool() { all & !(1 << rng.u32(..all.count_ones())) } else { rng.u32(1..=all) };
            (slices_as_tree(&(0..count).map(slice).unique().collect_vec()), false)
        };
        let shared = list(rng);
        system
            .rules
            .iter_mut()
            .flatten()
            .for_each(|rule| *rule = if rng.bool() { list(rng) } else { shared.clone() });
        Task::new(case, rng)
    });
}

#[test]
fn a_set_that_was_gained_can_be_edited() {
    // p0 must outlast three failures. That takes three more processes, or the inner set at a lower threshold.
    let mut system = System { rules: Vec::new(), organizations: vec![None; 5] };
    let any_of = |p: usize, inner: Vec<Tree>| Some((Tree { threshold: 1, processes: vec![p], inner }, true));
    let two_of_three = Tree { threshold: 2, processes: vec![2, 3, 4], inner: Vec::new() };
    system.rules = [any_of(1, Vec::new())]
        .into_iter()
        .chain((1..5).map(|p| any_of(p, vec![two_of_three.clone()])))
        .collect();
    let mut builder = system.configuration().to_builder();
    builder.processes[0].validating = Some(false);
    let (case, config) = (Case::unrestricted(system), builder.finish());
    let task = Task {
        case,
        config,
        least: [Some(0), Some(4)],
        node: Some(0),
        editable: 1,
        kinds: [true; 2],
        starts: false,
    };
    assert_eq!(compare(&task, &mut Rng::with_seed(0)), Some((Verdict::Holds, 2)));
}
