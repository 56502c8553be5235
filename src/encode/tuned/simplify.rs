//! The gates of the processes in scope, with everyone else struck out. See `encodings/cutting.md`.

use crate::model::{Configuration, Gate, GateId, Pid, ProcessSet};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// The gates that every set and no set meets.
pub(super) const ALWAYS: GateId = 0;
pub(super) const NEVER: GateId = 1;

/// Inner gates come first. Apart from the two constants, no gate is met by all sets or by none.
pub(super) struct Simplified {
    pub gates: Vec<Gate>,
    /// The gate of each process in scope.
    pub rules: Vec<(Pid, GateId)>,
    by_shape: FxHashMap<Gate, GateId>,
}

impl Simplified {
    pub fn new(config: &Configuration, scope: &ProcessSet) -> Self {
        let mut this = Simplified { gates: Vec::new(), rules: Vec::new(), by_shape: FxHashMap::default() };
        for threshold in [ALWAYS, NEVER] {
            this.intern(Gate { threshold, processes: Vec::new(), inner: Vec::new() });
        }
        let gate_of = |p: Pid| config.assumptions(p).map(|a| a.gate);
        let mut image = vec![NEVER; config.gates.len()];
        for g in config.gates_under(scope.iter().filter_map(gate_of)) {
            let gate = &config.gates[g];
            let processes = gate.processes.iter().copied().filter(|&p| scope.contains(p)).collect();
            image[g] = this.fold(gate.threshold, processes, gate.inner.iter().map(|&i| image[i]).collect());
        }
        this.rules = scope.iter().map(|p| (p, gate_of(p).map_or(NEVER, |g| image[g]))).collect();
        this.list_self(config);
        this
    }

    fn intern(&mut self, gate: Gate) -> GateId {
        *self.by_shape.entry(gate).or_insert_with_key(|gate| {
            self.gates.push(gate.clone());
            self.gates.len() - 1
        })
    }

    /// The gate over these members, without constant members and wrappers of a single member.
    fn fold(&mut self, mut threshold: usize, mut processes: Vec<Pid>, members: Vec<GateId>) -> GateId {
        let mut inner = Vec::new();
        for g in members {
            match (g, self.gates[g].width()) {
                (ALWAYS, _) => threshold = threshold.saturating_sub(1),
                (NEVER, _) => {}
                (_, 1) => processes.extend(&self.gates[g].processes),
                _ => inner.push(g),
            }
        }
        processes.sort_unstable();
        inner.sort_unstable();
        match (threshold, &processes[..], &inner[..]) {
            (0, ..) => ALWAYS,
            _ if threshold > processes.len() + inner.len() => NEVER,
            (_, [], &[only]) => only,
            _ => self.intern(Gate { threshold, processes, inner }),
        }
    }

    /// For a process in its own slices, "t of the others" is "t + 1 of all". Where that makes the
    /// gates of several processes equal, it shows them to be twins.
    fn list_self(&mut self, config: &Configuration) {
        let owners = self.rules.iter().map(|&(_, g)| g).counts();
        let mut sharing: FxHashMap<Gate, Vec<usize>> = FxHashMap::default();
        let mut order = Vec::new();
        for (i, &(p, g)) in self.rules.iter().enumerate() {
            let Gate { threshold, processes, inner } = &self.gates[g];
            if owners[&g] == 1 && g > NEVER && config.assumptions(p).is_some_and(|a| a.in_own_slices) {
                let processes = processes.iter().copied().merge([p]).collect();
                let gate = Gate { threshold: threshold + 1, processes, inner: inner.clone() };
                let sharers = sharing.entry(gate.clone()).or_default();
                sharers.push(i);
                order.extend((sharers.len() == 2).then_some(gate));
            }
        }
        for gate in order {
            let sharers = sharing.remove(&gate).unwrap_or_default();
            let shared = self.intern(gate);
            sharers.into_iter().for_each(|i| self.rules[i].1 = shared);
        }
    }
}
