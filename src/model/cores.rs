//! Where the minimal quorums lie. See `encodings/cutting.md`.

use super::closure::{Closure, Keep};
use super::{Configuration, Pid, ProcessSet};
use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex};

impl Configuration {
    /// Disjoint quorums such that each minimal quorum lies within one of them.
    pub(crate) fn cores(&self) -> Vec<Vec<Pid>> {
        let nobody = self.nobody();
        let by_nobody = self.member_counts(&nobody);
        let mut set = self.survivors(&nobody);
        loop {
            let component = self.components(&set, &by_nobody);
            let (of_process, of_gate) = component.split_at(self.len());
            // A gate in another component cannot lead back, so no member of this one counts in it.
            let mut counts: Vec<usize> = Vec::new();
            let is_met = |counts: &[usize], g: usize, from: usize| {
                (if of_gate[g] == from { counts[g] } else { by_nobody[g] }) >= self.gates[g].threshold
            };
            for (gate, &here) in self.gates.iter().zip(of_gate) {
                let held = gate.processes.iter().filter(|&&p| of_process[p] == here).count();
                counts.push(held + gate.inner.iter().filter(|&&g| is_met(&counts, g, here)).count());
            }
            let self_reliant =
                |&p: &Pid| self.assumptions(p).is_some_and(|a| is_met(&counts, a.gate, of_process[p]));
            let kept = self.set(set.iter().filter(self_reliant));
            if kept == set {
                return set.iter().into_group_map_by(|&p| of_process[p]).into_values().sorted().collect();
            }
            set = self.greatest_inclusive(&kept, &nobody);
        }
    }

    /// The strongly connected component of each process and then of each gate, within `set`.
    /// A gate that the empty set meets leads nowhere.
    fn components(&self, set: &ProcessSet, by_nobody: &[usize]) -> Vec<usize> {
        let gate = |g: usize| NodeIndex::new(self.len() + g);
        let mut graph = DiGraph::<(), ()>::new();
        (0..self.len() + self.gates.len()).for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(
            set.iter().filter_map(|p| Some((NodeIndex::new(p), gate(self.assumptions(p)?.gate)))),
        );
        for (g, members) in self.gates.iter().enumerate().filter(|&(g, gate)| by_nobody[g] < gate.threshold) {
            let members = members
                .processes
                .iter()
                .map(|&p| NodeIndex::new(p))
                .chain(members.inner.iter().map(|&i| gate(i)));
            graph.extend_with_edges(members.map(|member| (gate(g), member)));
        }
        let mut component = vec![0; graph.node_count()];
        for (i, nodes) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            nodes.into_iter().for_each(|node| component[node.index()] = i);
        }
        component
    }

    /// A minimal quorum within `set`, found by dropping members in `order`, which covers `set`.
    /// It is empty if `set` holds no quorum.
    pub(crate) fn minimal_quorum(
        &self,
        set: &ProcessSet,
        order: impl IntoIterator<Item = Pid>,
    ) -> ProcessSet {
        let nobody = self.nobody();
        let keep = Keep { somebody: true, ..Keep::default() };
        Closure::new(self, set, &nobody).shrink(order, keep)
    }
}
