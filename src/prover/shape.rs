//! The structure that the lemmas follow: who matters, which gates are rules, and what they count.

use crate::checker::question::Sought;
use crate::model::{Configuration, GateId, Pid, ProcessSet};
use itertools::Itertools;
use std::cmp::Reverse;

/// Process p is p, and gate g comes after all processes.
pub(super) type Member = usize;

pub(super) struct Shape<'a> {
    pub config: &'a Configuration,
    /// Those whom the question names, and all whom they trust.
    pub scope: ProcessSet,
    /// The rules of the scope.
    pub rules: Vec<GateId>,
    /// The rule that most members of the largest core have.
    pub central: Option<GateId>,
    /// What the rules of that core count, sorted.
    pub frame: Vec<Member>,
}

impl<'a> Shape<'a> {
    pub fn new(config: &'a Configuration, sought: &Sought) -> Self {
        let scope = match sought {
            Sought::Split(query) => config.reachable_from(&(&query.roots[0] | &query.roots[1])),
            Sought::Unavailable(league) | Sought::Tolerated(league) => config.reachable_from(league),
            Sought::Blocking { within, .. } => config.listed_by(within.iter()),
        };
        let mut shape = Shape { config, scope, rules: Vec::new(), central: None, frame: Vec::new() };
        let owners = if let Sought::Blocking { within, .. } = sought { within } else { &shape.scope };
        shape.rules = owners.iter().filter_map(|p| shape.rule_of(p)).sorted_unstable().dedup().collect();
        let cores = config.cores().into_iter().filter(|core| shape.scope.contains(core[0]));
        let core = cores.max_by_key(Vec::len).unwrap_or_else(|| shape.scope.iter().collect());
        let shared = core.iter().filter_map(|&p| shape.rule_of(p)).sorted_unstable().dedup_with_count();
        let shared = shared.collect_vec();
        shape.central = shared.iter().max_by_key(|&&(owners, g)| (owners, Reverse(g))).map(|&(_, g)| g);
        shape.frame = shared.iter().flat_map(|&(_, g)| shape.members(g)).sorted_unstable().dedup().collect();
        shape
    }

    /// The gate of `p`, without wrappers such as "myself, and this inner set".
    pub fn rule_of(&self, p: Pid) -> Option<GateId> {
        let unwrapped = |&g: &GateId| {
            let gate = &self.config.gates[g];
            let is_wrapper = gate.threshold == gate.width() && gate.width() <= 2 && gate.inner.len() == 1;
            is_wrapper.then(|| gate.inner[0])
        };
        std::iter::successors(self.config.assumptions(p).map(|a| a.gate), unwrapped).last()
    }

    pub fn member(&self, g: GateId) -> Member {
        self.config.len() + g
    }

    pub fn gate(&self, member: Member) -> Option<GateId> {
        member.checked_sub(self.config.len())
    }

    /// Sorted, and with repeats.
    pub fn members(&self, g: GateId) -> Vec<Member> {
        let gate = &self.config.gates[g];
        gate.processes.iter().copied().chain(gate.inner.iter().map(|&inner| self.member(inner))).collect()
    }

    /// The processes that `g` lists, at any depth.
    pub fn processes_under(&self, g: GateId) -> Vec<Pid> {
        let gates = self.config.gates_under([g]).into_iter();
        gates.flat_map(|g| self.config.gates[g].processes.iter().copied()).sorted_unstable().dedup().collect()
    }
}

/// What two sorted lists have in common, with repeats.
pub(super) fn common(first: &[Member], second: &[Member]) -> Vec<Member> {
    first.iter().merge_join_by(second, Ord::cmp).filter_map(|m| m.both()).map(|(&m, _)| m).collect()
}
