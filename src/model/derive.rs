//! Configurations derived from another: after an outage, or after some processes have left.

use super::builder::Builder;
use super::configuration::{Assumptions, Configuration, Gate, GateId};
use super::set::{Pid, ProcessSet};
use itertools::Itertools;

/// More than half of `n`, which stellar-core asks of a home domain.
pub(crate) fn majority(n: usize) -> usize {
    n - n.saturating_sub(1) / 2
}

/// More than two thirds of `n`, which stellar-core asks of a quality level.
pub(crate) fn supermajority(n: usize) -> usize {
    n - n.saturating_sub(1) / 3
}

impl Configuration {
    /// Whether the input says of any process whether it is validating.
    pub(crate) fn knows_who_validates(&self) -> bool {
        self.processes.iter().any(|process| process.validating.is_some())
    }

    pub(crate) fn not_validating(&self) -> ProcessSet {
        self.set_where(|p| self.processes[p].validating == Some(false))
    }

    /// Those who have a quorum of nodes that the input does not show as stopped.
    pub(crate) fn with_live_quorum(&self) -> ProcessSet {
        self.survivors(&self.not_validating())
    }

    pub(crate) fn is_listed_by_others(&self, p: Pid) -> bool {
        self.listed_by((0..self.len()).filter(|&q| q != p)).contains(p)
    }

    /// This configuration after the given processes have stopped for good: they have no slices.
    pub(crate) fn with_stopped(&self, stopped: &ProcessSet) -> Configuration {
        let mut builder = self.to_builder();
        for p in stopped.iter() {
            (builder.processes[p].assumptions, builder.processes[p].stopped) = (None, true);
        }
        builder.finish()
    }

    /// This configuration when `watcher` follows the others but no longer votes, so that only its
    /// own quorum set can count it.
    pub(crate) fn with_silent(&self, watcher: Pid) -> Configuration {
        let mut builder = self.to_builder();
        let mut deaf: Vec<GateId> = Vec::new();
        for Gate { threshold, processes, inner } in &self.gates {
            let others = processes.iter().copied().filter(|&p| p != watcher).collect();
            deaf.push(builder.gate(*threshold, others, inner.iter().map(|&g| deaf[g]).collect()));
        }
        for (_, process) in builder.processes.iter_mut().enumerate().filter(|&(p, _)| p != watcher) {
            process.assumptions.iter_mut().for_each(|assumptions| assumptions.gate = deaf[assumptions.gate]);
        }
        builder.finish()
    }

    /// This configuration after `gone` have left, and the others have dropped them.
    pub(crate) fn with_retired(&self, gone: &ProcessSet) -> Configuration {
        let mut builder =
            Builder { organization_names: self.organization_names.clone(), ..Builder::default() };
        builder.processes = (!gone).iter().map(|p| self.processes[p].clone()).collect();
        let mut rank = vec![None; self.len()];
        (!gone).iter().enumerate().for_each(|(new, old)| rank[old] = Some(new));
        // A set that loses all its members is dropped in turn.
        let mut kept: Vec<Option<GateId>> = Vec::new();
        for gate in &self.gates {
            let processes = gate.processes.iter().filter_map(|&p| rank[p]).collect_vec();
            let inner = gate.inner.iter().filter_map(|&g| kept[g]).collect_vec();
            let left = processes.len() + inner.len();
            let stays = left > 0 || gate.width() == 0;
            kept.push(stays.then(|| builder.gate(self.threshold_over(gate, left), processes, inner)));
        }
        for process in &mut builder.processes {
            process.assumptions =
                process.assumptions.and_then(|old| Some(Assumptions { gate: kept[old.gate]?, ..old }));
        }
        builder.league = self.league.as_ref().map(|league| league.iter().filter_map(|p| rank[p]).collect());
        builder.finish()
    }

    /// The threshold of `gate` once it has only `left` members.
    fn threshold_over(&self, gate: &Gate, left: usize) -> usize {
        let (threshold, width) = (gate.threshold, gate.width());
        // 3 of 4 fits both formulas. stellar-core takes the majority only within a home domain.
        let organizations = gate.processes.iter().map(|&p| &self.processes[p].organization);
        let is_domain =
            gate.inner.is_empty() && matches!(organizations.clone().all_equal_value(), Ok(Some(_)));
        match left {
            _ if left == width => threshold,
            _ if threshold == majority(width) && (is_domain || threshold != supermajority(width)) => {
                majority(left)
            }
            _ if threshold == supermajority(width) => supermajority(left),
            _ => (threshold * left).div_ceil(width),
        }
    }
}
