//! The paper's definitions, evaluated on given sets.

use super::closure::{Closure, Keep};
use super::{Configuration, Pid, ProcessSet};

impl Configuration {
    /// For each gate, how many of its members `set` holds or meets.
    pub(crate) fn member_counts(&self, set: &ProcessSet) -> Vec<usize> {
        let mut counts: Vec<usize> = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            let held = gate.processes.iter().filter(|&&p| set.contains(p));
            let met = gate.inner.iter().filter(|&&g| counts[g] >= self.gates[g].threshold);
            counts.push(held.count() + met.count());
        }
        counts
    }

    /// The processes that have a slice in `set`, which is to say those at which it is rooted.
    pub(crate) fn with_slice_in(&self, set: &ProcessSet) -> ProcessSet {
        let counts = self.member_counts(set);
        self.set_where(|p| {
            self.assumptions(p).is_some_and(|a| {
                counts[a.gate] >= self.gates[a.gate].threshold && (!a.in_own_slices || set.contains(p))
            })
        })
    }

    /// Whether `p` has a slice in `set`. It reads every gate, so ask about many with `with_slice_in`.
    pub(crate) fn is_rooted_at(&self, set: &ProcessSet, p: Pid) -> bool {
        self.with_slice_in(set).contains(p)
    }

    /// Whether every member of `set` outside `faulty` has a slice in it.
    pub(crate) fn is_inclusive_up_to(&self, set: &ProcessSet, faulty: &ProcessSet) -> bool {
        (set - faulty).is_subset(&self.with_slice_in(set))
    }

    /// The greatest subset of `set` that is inclusive up to `faulty`.
    pub(crate) fn greatest_inclusive(&self, set: &ProcessSet, faulty: &ProcessSet) -> ProcessSet {
        Closure::new(self, set, faulty).members
    }

    /// The correct processes whose assumptions hold when `faulty` fails.
    pub(crate) fn survivors(&self, faulty: &ProcessSet) -> ProcessSet {
        self.greatest_inclusive(&!faulty, &self.nobody())
    }

    pub(crate) fn tolerates(&self, league: &ProcessSet, faulty: &ProcessSet) -> bool {
        (league - faulty).is_subset(&self.survivors(faulty))
    }

    /// A minimal worst-case quorum of `root` within `set`, or `None` if `set` holds none.
    pub(crate) fn minimal_quorum_of(
        &self,
        root: Pid,
        set: &ProcessSet,
        faulty: &ProcessSet,
    ) -> Option<ProcessSet> {
        let closure = Closure::new(self, set, faulty);
        let keep = Keep::root(self, root)?;
        let order: Vec<Pid> = closure.members.iter().rev().collect();
        self.is_rooted_at(&closure.members, root).then(|| closure.shrink(order, keep))
    }
}
