//! Collects processes and gates in any order, and makes a canonical configuration of them.

use super::closure::Dependents;
use super::{Assumptions, Configuration, Gate, GateId, Pid, Process, ProcessSet};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, HashMap};

pub(crate) const MAX_PROCESSES: usize = 100_000;
/// How deep quorum sets may nest. The readers enforce it.
pub(crate) const MAX_DEPTH: usize = 32;

/// The numbers that a builder hands out are its own: [`Builder::finish`] renumbers everything.
#[derive(Default)]
pub(crate) struct Builder {
    pub processes: Vec<Process>,
    pub league: Option<Vec<Pid>>,
    pub organization_names: BTreeMap<String, String>,
    pub(super) by_id: HashMap<String, Pid>,
    pub(super) gates: Vec<Gate>,
    pub(super) by_shape: FxHashMap<Gate, GateId>,
}

impl Builder {
    /// The process with this id, added as unknown if it is new. The error names the limit.
    pub fn process(&mut self, id: &str) -> Result<Pid, String> {
        if let Some(p) = self.find(id) {
            return Ok(p);
        }
        if self.processes.len() == MAX_PROCESSES {
            return Err("more than 100,000 processes, which is the limit".to_owned());
        }
        self.by_id.insert(id.to_owned(), self.processes.len());
        self.processes.push(Process { id: id.to_owned(), ..Process::default() });
        Ok(self.processes.len() - 1)
    }

    pub fn find(&self, id: &str) -> Option<Pid> {
        self.by_id.get(id).copied()
    }

    /// The gate that asks for `threshold` of these members. Equal gates are shared.
    pub fn gate(&mut self, threshold: usize, mut processes: Vec<Pid>, mut inner: Vec<GateId>) -> GateId {
        processes.sort_unstable();
        inner.sort_unstable();
        let threshold = threshold.min(processes.len() + inner.len() + 1);
        *self.by_shape.entry(Gate { threshold, processes, inner }).or_insert_with_key(|gate| {
            self.gates.push(gate.clone());
            self.gates.len() - 1
        })
    }

    pub fn finish(mut self) -> Configuration {
        self.recognise_self_membership();
        let order = (0..self.processes.len()).sorted_by_key(|&p| &self.processes[p].id);
        let mut rank = vec![0; self.processes.len()];
        order.enumerate().for_each(|(new, old)| rank[old] = new);
        let (gates, gate_rank) = self.canonical_gates(&rank);

        let mut processes = self.processes;
        processes.sort_unstable_by(|a, b| a.id.cmp(&b.id));
        for assumptions in processes.iter_mut().filter_map(|p| p.assumptions.as_mut()) {
            assumptions.gate = gate_rank[assumptions.gate];
        }
        Configuration {
            league: self.league.map(|l| ProcessSet::new(rank.len(), l.iter().map(|&p| rank[p]))),
            organization_names: self.organization_names,
            dependents: Dependents::new(&processes, &gates),
            processes,
            gates,
        }
    }

    /// Reads "both p and G" as G with p in its own slices, so that processes can share G.
    fn recognise_self_membership(&mut self) {
        for (p, process) in self.processes.iter_mut().enumerate() {
            while let Some(assumptions) = process.assumptions
                && let Gate { threshold: 2, processes, inner } = &self.gates[assumptions.gate]
                && let (true, &[gate]) = (processes == &[p], &inner[..])
            {
                process.assumptions = Some(Assumptions { gate, in_own_slices: true });
            }
        }
    }

    /// The gates in use, sorted by height and then by content, and the new number of each.
    fn canonical_gates(&self, rank: &[Pid]) -> (Vec<Gate>, Vec<GateId>) {
        let mut used = vec![false; self.gates.len()];
        self.processes.iter().filter_map(|p| p.assumptions).for_each(|a| used[a.gate] = true);
        for (g, gate) in self.gates.iter().enumerate().rev() {
            if used[g] {
                gate.inner.iter().for_each(|&inner| used[inner] = true);
            }
        }
        let mut height: Vec<usize> = Vec::new();
        let mut levels: BTreeMap<usize, Vec<GateId>> = BTreeMap::new();
        for (g, gate) in self.gates.iter().enumerate() {
            height.push(gate.inner.iter().map(|&inner| height[inner] + 1).max().unwrap_or(0));
            if used[g] {
                levels.entry(height[g]).or_default().push(g);
            }
        }
        let mut gates = Vec::new();
        let mut gate_rank = vec![0; self.gates.len()];
        for level in levels.into_values() {
            let renamed = level.into_iter().map(|g| {
                let Gate { threshold, processes, inner } = &self.gates[g];
                let processes = processes.iter().map(|&p| rank[p]).sorted_unstable().collect();
                let inner = inner.iter().map(|&i| gate_rank[i]).sorted_unstable().collect();
                (Gate { threshold: *threshold, processes, inner }, g)
            });
            for (gate, old) in renamed.sorted_unstable() {
                gate_rank[old] = gates.len();
                gates.push(gate);
            }
        }
        (gates, gate_rank)
    }
}

impl Configuration {
    /// A builder that holds this configuration under the same process and gate numbers.
    pub(crate) fn to_builder(&self) -> Builder {
        Builder {
            by_id: self.process_ids().map(str::to_owned).zip(0..).collect(),
            by_shape: self.gates.iter().cloned().zip(0..).collect(),
            processes: self.processes.clone(),
            gates: self.gates.clone(),
            league: self.league.as_ref().map(|league| league.iter().collect()),
            organization_names: self.organization_names.clone(),
        }
    }
}
