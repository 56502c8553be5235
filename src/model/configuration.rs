//! A configuration: every process, and its assumptions as shared threshold trees.

use super::closure::Dependents;
use super::{Pid, ProcessSet};
use std::collections::BTreeMap;

/// An index into [`Configuration::gates`].
pub(crate) type GateId = usize;

/// A threshold node. A set meets it by holding or meeting `threshold` of its members.
///
/// Both lists are sorted. A member listed twice counts twice. The threshold is at most one above
/// the number of members, which is a gate that nothing meets.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Gate {
    pub threshold: usize,
    pub processes: Vec<Pid>,
    pub inner: Vec<GateId>,
}

impl Gate {
    /// The number of members.
    pub fn width(&self) -> usize {
        self.processes.len() + self.inner.len()
    }
}

/// A process has a slice in X when X meets `gate` and, with `in_own_slices`, holds the process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Assumptions {
    pub gate: GateId,
    pub in_own_slices: bool,
}

/// All that the input says about one process.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Process {
    pub id: String,
    pub name: Option<String>,
    /// `None` when they are unknown, so that the process has no slices.
    pub assumptions: Option<Assumptions>,
    /// The id of its organization.
    pub organization: Option<String>,
    pub home_domain: Option<String>,
    pub country: Option<String>,
    pub isp: Option<String>,
    pub validating: Option<bool>,
    /// Whether it has a working history archive.
    pub archive: Option<bool>,
    /// Whether its assumptions were taken away because it has stopped.
    pub stopped: bool,
}

/// A set of processes, each with its own assumptions about whom to trust.
///
/// It is canonical: two files that differ only in layout and order give equal configurations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Configuration {
    /// Sorted by id.
    pub(crate) processes: Vec<Process>,
    /// No two are equal, and inner gates come before the gates that hold them.
    pub(crate) gates: Vec<Gate>,
    /// The candidate that the file names, if any.
    pub(crate) league: Option<ProcessSet>,
    /// Display names of organizations, by id.
    pub(crate) organization_names: BTreeMap<String, String>,
    pub(super) dependents: Dependents,
}

impl Configuration {
    /// The id of every process, sorted.
    pub fn process_ids(&self) -> impl ExactSizeIterator<Item = &str> {
        self.processes.iter().map(|process| process.id.as_str())
    }

    /// |Π|.
    pub(crate) fn len(&self) -> usize {
        self.processes.len()
    }

    pub(crate) fn assumptions(&self, p: Pid) -> Option<Assumptions> {
        self.processes[p].assumptions
    }

    pub(crate) fn set(&self, members: impl IntoIterator<Item = Pid>) -> ProcessSet {
        ProcessSet::new(self.len(), members)
    }

    pub(crate) fn set_where(&self, test: impl Fn(Pid) -> bool) -> ProcessSet {
        self.set((0..self.len()).filter(|&p| test(p)))
    }

    pub(crate) fn nobody(&self) -> ProcessSet {
        self.set([])
    }

    pub(crate) fn everybody(&self) -> ProcessSet {
        self.set(0..self.len())
    }

    /// `start` and everyone whom it trusts, directly or through others.
    pub(crate) fn reachable_from(&self, start: &ProcessSet) -> ProcessSet {
        let gate_of = |p: Pid| self.assumptions(p).map(|a| a.gate);
        let mut reached = start.clone();
        let mut seen = vec![false; self.gates.len()];
        let mut pending: Vec<GateId> = start.iter().filter_map(gate_of).collect();
        while let Some(g) = pending.pop() {
            if !std::mem::replace(&mut seen[g], true) {
                let gate = &self.gates[g];
                reached.extend(gate.processes.iter().copied());
                pending.extend(gate.processes.iter().copied().filter_map(gate_of));
                pending.extend(&gate.inner);
            }
        }
        reached
    }

    /// The processes that the assumptions of `owners` name, at any depth.
    pub(crate) fn listed_by(&self, owners: impl IntoIterator<Item = Pid>) -> ProcessSet {
        let gates = self.gates_under(owners.into_iter().filter_map(|p| self.assumptions(p)).map(|a| a.gate));
        self.set(gates.into_iter().flat_map(|g| self.gates[g].processes.iter().copied()))
    }

    /// The given gates and every gate below them, inner gates first.
    pub(crate) fn gates_under(&self, tops: impl IntoIterator<Item = GateId>) -> Vec<GateId> {
        let mut seen = std::collections::BTreeSet::new();
        let mut pending: Vec<GateId> = tops.into_iter().collect();
        while let Some(g) = pending.pop() {
            if seen.insert(g) {
                pending.extend(&self.gates[g].inner);
            }
        }
        seen.into_iter().collect()
    }
}
