//! Who lists whom within a goal's scope, and how often.

use super::goal::Goal;
use crate::model::{GateId, Pid};
use itertools::Itertools;

/// No unit has more processes than this.
pub(super) const LARGEST_UNIT: usize = 16;

/// A member of a gate.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Item {
    Process(Pid),
    Gate(GateId),
}

pub(super) struct Graph<'a> {
    pub goal: &'a Goal<'a>,
    /// The gates of the processes in scope and those below them, inner gates first.
    pub gates: Vec<GateId>,
    /// Whether a gate is some process's own.
    pub is_top: Vec<bool>,
    /// The processes in scope under each gate, sorted, unless they are too many for a unit.
    supports: Vec<Option<Vec<Pid>>>,
    listing_process: Vec<Vec<GateId>>,
    listing_gate: Vec<Vec<GateId>>,
    /// How many of the voters have each gate in their tree. It steers choices that are all sound.
    pub votes: Vec<usize>,
    pub voters: usize,
}

impl<'a> Graph<'a> {
    /// The `voters` are the processes whose rules the layout should suit.
    pub fn new(goal: &'a Goal<'a>, voters: &[Pid]) -> Self {
        let Goal { config, scope, .. } = goal;
        let gate_of = |p: Pid| config.assumptions(p).map(|a| a.gate);
        let count = config.gates.len();
        let mut graph = Graph {
            goal,
            gates: config.gates_under(scope.iter().filter_map(gate_of)),
            is_top: vec![false; count],
            supports: vec![None; count],
            listing_process: vec![Vec::new(); config.len()],
            listing_gate: vec![Vec::new(); count],
            votes: vec![0; count],
            voters: voters.len(),
        };
        scope.iter().filter_map(gate_of).for_each(|g| graph.is_top[g] = true);
        voters.iter().filter_map(|&p| gate_of(p)).for_each(|g| graph.votes[g] += 1);
        for &g in &graph.gates {
            let gate = &config.gates[g];
            let mut support =
                Some(gate.processes.iter().copied().filter(|&p| scope.contains(p)).collect_vec());
            support.iter().flatten().for_each(|&p| graph.listing_process[p].push(g));
            for &inner in &gate.inner {
                graph.listing_gate[inner].push(g);
                support = support.zip(graph.supports[inner].as_ref()).map(|(mut all, more)| {
                    all.extend(more);
                    all
                });
            }
            graph.supports[g] = support
                .map(|all| all.into_iter().sorted_unstable().dedup().collect_vec())
                .filter(|all| all.len() <= LARGEST_UNIT);
        }
        for &g in graph.gates.iter().rev() {
            for &inner in &config.gates[g].inner {
                graph.votes[inner] = (graph.votes[inner] + graph.votes[g]).min(graph.voters);
            }
        }
        graph
    }

    /// The members of `gate` that a set within the scope can hold or meet, with repeats.
    pub fn members(&self, gate: GateId) -> impl Iterator<Item = Item> {
        let gate = &self.goal.config.gates[gate];
        let processes = gate.processes.iter().filter(|&&p| self.goal.scope.contains(p));
        processes.map(|&p| Item::Process(p)).chain(gate.inner.iter().map(|&g| Item::Gate(g)))
    }

    /// The gates that list `item`, with repeats.
    pub fn listing(&self, item: Item) -> &[GateId] {
        match item {
            Item::Process(p) => &self.listing_process[p],
            Item::Gate(g) => &self.listing_gate[g],
        }
    }

    pub fn support(&self, gate: GateId) -> Option<&[Pid]> {
        self.supports[gate].as_deref()
    }

    /// Whether `gate` lists some of `members` and nobody else, at any depth.
    pub fn lies_within(&self, gate: GateId, members: &[Pid]) -> bool {
        self.support(gate).is_some_and(|all| !all.is_empty() && all.iter().all(|p| members.contains(p)))
    }
}
