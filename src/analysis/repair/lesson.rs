//! What a counterexample rests on, so that it rules out every edit that leaves it standing.

use super::space::{Edited, RuleId, Space};
use crate::model::{Configuration, Faults, ProcessSet, Split};
use itertools::Itertools;

/// Some rules that a set meets, or that it does not.
#[derive(Clone, Debug)]
pub(super) struct Fact {
    pub set: ProcessSet,
    pub is_met: bool,
    /// Each with whether the set meets it in the input.
    pub rules: Vec<(RuleId, bool)>,
}

/// Facts that together break a demand, whatever else is edited. Rules that cannot change are left out.
#[derive(Clone, Debug, Default)]
pub(super) struct Lesson {
    pub facts: Vec<Fact>,
    /// A rule whose top set must also have at least so many members.
    pub wide: Option<(RuleId, usize)>,
}

impl Lesson {
    /// Adds that each of `processes`, which `set` holds if need be, has a slice in `set`, or that none has.
    pub fn with(mut self, space: &Space, set: &ProcessSet, processes: &ProcessSet, is_met: bool) -> Self {
        let counts = space.config.member_counts(set);
        let at_first = |r: RuleId| {
            let gate = space.rules[r].gate;
            (r, counts[gate] >= space.config.gates[gate].threshold)
        };
        let rules = processes.iter().filter_map(|p| space.rule_of[p]).unique().map(at_first).collect();
        self.facts.push(Fact { set: set.clone(), is_met, rules });
        self
    }

    pub fn refutes(&self, space: &Space, edited: &Edited) -> bool {
        let holds = |Fact { set, is_met, rules }: &Fact| {
            rules
                .iter()
                .all(|(r, at_first)| edited.get(r).map_or(*at_first, |new| new.is_met_by(set)) == *is_met)
        };
        let is_wide = |(r, least): (RuleId, usize)| {
            edited.get(&r).map_or(space.config.gates[space.rules[r].gate].width(), |new| new.width()) >= least
        };
        self.wide.is_none_or(is_wide) && self.facts.iter().all(holds)
    }

    /// Why `faulty` leaves no member of `goal` a quorum in `config`: who loses its last slice, round by round.
    pub fn of_blocking(
        space: &Space,
        config: &Configuration,
        faulty: &ProcessSet,
        goal: &ProcessSet,
    ) -> Self {
        let editable = &space.editable() & &config.set_where(|p| config.assumptions(p).is_some());
        let relevant = config.reachable_from(goal);
        let (mut lesson, mut left) = (Lesson::default(), !faulty);
        loop {
            // Those who cannot change go first, which leaves the others the least to build on.
            left = config.greatest_inclusive(&left, &editable);
            let (lacking, last) = (&(&left - &config.with_slice_in(&left)) & &relevant, &left & goal);
            if last.is_subset(&lacking) || lacking.is_empty() {
                return lesson.with(space, &left, &last, false);
            }
            lesson = lesson.with(space, &left, &lacking, false);
            left = &left - &lacking;
        }
    }

    /// Why `league` tolerates `faulty` in `config`: a closed set of correct processes.
    pub fn of_tolerance(
        space: &Space,
        config: &Configuration,
        league: &ProcessSet,
        faulty: &ProcessSet,
    ) -> Self {
        let useful = &config.reachable_from(&(league - faulty)) | &!&space.editable();
        let closed = config.greatest_inclusive(&(&useful - faulty), &config.nobody());
        Lesson::default().with(space, &closed, &closed, true)
    }

    /// Adds why the two sets of `split` are quorums in `config`.
    pub fn with_split(mut self, space: &Space, config: &Configuration, split: &Split) -> Self {
        let Split { faulty, roots, .. } = split;
        let mut quorums = split.quorums.each_ref().map(|quorum| quorum | faulty);
        for side in [0, 1] {
            let needy = &(&quorums[side] - faulty) | &config.set([roots[side]]);
            // A larger quorum outlasts more edits, so it takes in all who bring no further rule with them.
            let rules = needy.iter().filter_map(|p| space.rule_of[p]).unique();
            let colleagues = config.set(rules.flat_map(|r| space.rules[r].processes.iter().copied()));
            let spare = &(&colleagues | &!&space.editable()) - &quorums[1 - side];
            quorums[side] = config.greatest_inclusive(&(&quorums[side] | &spare), faulty);
            self = self.with(space, &quorums[side], &needy, true);
        }
        self
    }
}

/// `faulty` with more groups, as many as `faults` admits. They come from `wanted`, in its order, and miss `spared`.
/// A margin forbids the larger set too, and fewer edits escape it.
pub(super) fn enlarged(
    faults: &Faults,
    faulty: &ProcessSet,
    wanted: impl Iterator<Item = usize>,
    spared: &ProcessSet,
) -> ProcessSet {
    let taken = &faults.whole_units(spared) | faulty;
    let more = wanted.filter(|&p| !taken.contains(p)).map(|p| faults.unit_of[p]).unique();
    faulty | &faults.union(more.take(faults.max.unwrap_or(0).saturating_sub(faults.cost(faulty))))
}
