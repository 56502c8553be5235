//! Greatest inclusive subsets in linear time, by counting down each gate's members.

use super::{Configuration, Gate, GateId, Pid, Process, ProcessSet};
use rustc_hash::FxHashSet;

/// Who is affected when a process leaves a set or a gate stops being met.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Dependents {
    listing_process: Vec<Vec<GateId>>,
    listing_gate: Vec<Vec<GateId>>,
    owners: Vec<Vec<Pid>>,
}

impl Dependents {
    pub fn new(processes: &[Process], gates: &[Gate]) -> Self {
        let mut listing_process = vec![Vec::new(); processes.len()];
        let mut listing_gate = vec![Vec::new(); gates.len()];
        let mut owners = vec![Vec::new(); gates.len()];
        for (g, gate) in gates.iter().enumerate() {
            gate.processes.iter().for_each(|&p| listing_process[p].push(g));
            gate.inner.iter().for_each(|&inner| listing_gate[inner].push(g));
        }
        for (p, process) in processes.iter().enumerate() {
            process.assumptions.iter().for_each(|a| owners[a.gate].push(p));
        }
        Dependents { listing_process, listing_gate, owners }
    }
}

/// A set that is kept inclusive up to `faulty` while members are taken out.
pub(crate) struct Closure<'a> {
    config: &'a Configuration,
    faulty: &'a ProcessSet,
    pub members: ProcessSet,
    /// How many members of each gate the set holds or meets.
    counts: Vec<usize>,
}

/// What a removal must leave standing.
#[derive(Clone, Default)]
pub(crate) struct Keep {
    pub processes: FxHashSet<Pid>,
    pub gates: FxHashSet<GateId>,
    pub every_gate: bool,
    /// Whether the set must stay non-empty.
    pub somebody: bool,
}

impl Keep {
    /// What keeps a set rooted at `root`, if that has slices at all.
    pub fn root(config: &Configuration, root: Pid) -> Option<Keep> {
        let assumptions = config.assumptions(root)?;
        let processes = assumptions.in_own_slices.then_some(root).into_iter().collect();
        Some(Keep { processes, gates: [assumptions.gate].into_iter().collect(), ..Keep::default() })
    }
}

impl<'a> Closure<'a> {
    /// The greatest subset of `set` that is inclusive up to `faulty`.
    pub fn new(config: &'a Configuration, set: &ProcessSet, faulty: &'a ProcessSet) -> Self {
        let counts = config.member_counts(set);
        let mut closure = Closure { config, faulty, members: set.clone(), counts };
        let stranded = (set - faulty).iter().filter(|&p| !closure.supports(p)).collect();
        closure.try_remove(stranded, &Keep::default());
        closure
    }

    fn supports(&self, p: Pid) -> bool {
        let met = |g: GateId| self.counts[g] >= self.config.gates[g].threshold;
        self.config.assumptions(p).is_some_and(|a| met(a.gate))
    }

    /// Removes `leaving` and all whom that strands. If that would touch `keep`, changes nothing.
    pub fn try_remove(&mut self, mut leaving: Vec<Pid>, keep: &Keep) -> bool {
        let dependents = &self.config.dependents;
        let (mut removed, mut lowered) = (Vec::new(), Vec::new());
        let mut losing_a_member: Vec<GateId> = Vec::new();
        let kept = 'cascade: loop {
            while let Some(g) = losing_a_member.pop() {
                lowered.push(g);
                self.counts[g] -= 1;
                if self.counts[g] + 1 == self.config.gates[g].threshold {
                    if keep.every_gate || keep.gates.contains(&g) {
                        break 'cascade false;
                    }
                    losing_a_member.extend(&dependents.listing_gate[g]);
                    leaving.extend(dependents.owners[g].iter().filter(|&&p| !self.faulty.contains(p)));
                }
            }
            match leaving.pop() {
                None => break !(keep.somebody && self.members.is_empty()),
                Some(p) if !self.members.contains(p) => {}
                Some(p) if keep.processes.contains(&p) => break false,
                Some(p) => {
                    self.members.remove(p);
                    removed.push(p);
                    losing_a_member.extend(&dependents.listing_process[p]);
                }
            }
        };
        if !kept {
            self.members.extend(removed);
            lowered.into_iter().for_each(|g| self.counts[g] += 1);
        }
        kept
    }

    /// Removes members, in the given order, until none can go without touching `keep`.
    pub fn shrink(mut self, order: impl IntoIterator<Item = Pid>, mut keep: Keep) -> ProcessSet {
        for p in order {
            if !self.try_remove(vec![p], &keep) {
                keep.processes.insert(p);
                // Failing at the gate saves walking through all its other owners.
                keep.gates
                    .extend(self.config.assumptions(p).filter(|_| !self.faulty.contains(p)).map(|a| a.gate));
            }
        }
        self.members
    }
}
