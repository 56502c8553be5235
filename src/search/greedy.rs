//! Greedy guesses at a blocking set and a quorum. On regular networks they are the smallest.

use crate::model::{Configuration, Faults, Gate, GateId, Pid, ProcessSet};
use itertools::Itertools;

/// Each step reads the whole configuration, so a guess that needs more is given up.
const MOST_STEPS: usize = 64;

/// For each gate, the lightest choice of as many members as a task needs, as if none were shared.
struct Lightest<'a> {
    config: &'a Configuration,
    weights: Vec<f64>,
    choices: Vec<Vec<Choice>>,
}

#[derive(Clone, Copy)]
enum Choice {
    Process(Pid),
    Gate(GateId),
}

impl<'a> Lightest<'a> {
    /// Processes in `free` weigh nothing, and those outside both it and `open` cannot be chosen.
    fn new(
        config: &'a Configuration,
        faults: &Faults,
        [free, open]: [&ProcessSet; 2],
        needed: impl Fn(&Gate) -> usize,
    ) -> Self {
        let weight = |p: Pid| match (free.contains(p), open.contains(p)) {
            (true, _) => 0.0,
            (_, true) => 1.0 / faults.units[faults.unit_of[p]].members.len() as f64,
            _ => f64::INFINITY,
        };
        let mut this = Lightest { config, weights: Vec::new(), choices: Vec::new() };
        for gate in &config.gates {
            // Equal weights keep the members of a group together.
            let processes =
                gate.processes.iter().map(|&p| (weight(p), faults.unit_of[p], Choice::Process(p)));
            let members = processes.chain(gate.inner.iter().map(|&g| (this.weights[g], g, Choice::Gate(g))));
            let chosen = members
                .sorted_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))
                .take(needed(gate))
                .collect_vec();
            this.weights.push(if chosen.len() < needed(gate) {
                f64::INFINITY
            } else {
                chosen.iter().map(|member| member.0).sum()
            });
            this.choices.push(chosen.into_iter().map(|member| member.2).collect());
        }
        this
    }

    /// The one of `owners` whose gate is lightest, and the processes chosen under that gate.
    fn among(mut self, owners: &ProcessSet) -> Option<(Pid, ProcessSet)> {
        let gates = owners.iter().filter_map(|p| Some((p, self.config.assumptions(p)?.gate)));
        let (owner, top) = gates
            .filter(|&(_, g)| self.weights[g].is_finite())
            .min_by(|a, b| self.weights[a.1].total_cmp(&self.weights[b.1]))?;
        let (mut chosen, mut pending) = (self.config.nobody(), vec![Choice::Gate(top)]);
        while let Some(choice) = pending.pop() {
            match choice {
                Choice::Process(p) => chosen.insert(p),
                Choice::Gate(g) => pending.append(&mut self.choices[g]),
            }
        }
        Some((owner, chosen))
    }
}

/// Whole groups outside `spared` that leave no member of `goal` a quorum within `scope`.
pub(crate) fn blocking_set(
    config: &Configuration,
    faults: &Faults,
    scope: &ProcessSet,
    goal: &ProcessSet,
    spared: &ProcessSet,
) -> Option<ProcessSet> {
    let (mut faulty, open) = (config.nobody(), !&faults.whole_units(spared));
    for _ in 0..MOST_STEPS {
        let left = config.greatest_inclusive(&(scope - &faulty), &config.nobody());
        if left.is_disjoint(goal) {
            return Some(faulty);
        }
        let (_, chosen) =
            Lightest::new(config, faults, [&!&left, &open], |gate| gate.width() + 1 - gate.threshold)
                .among(&left)?;
        faulty = &faulty | &faults.whole_units(&(&chosen & &left));
    }
    None
}

/// A quorum within `scope` that touches few groups.
pub(crate) fn quorum(config: &Configuration, faults: &Faults, scope: &ProcessSet) -> Option<ProcessSet> {
    let (mut members, mut wanting) = (config.nobody(), scope.clone());
    for _ in 0..MOST_STEPS {
        let paid = &faults.whole_units(&members) & scope;
        let (owner, chosen) =
            Lightest::new(config, faults, [&paid, scope], |gate| gate.threshold).among(&wanting)?;
        members = if chosen.is_empty() { config.set([owner]) } else { &members | &chosen };
        wanting = &members - &config.with_slice_in(&members);
        if wanting.is_empty() {
            return Some(members);
        }
    }
    None
}
