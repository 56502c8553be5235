//! Slices, quorums and blocking sets for some of the processes, reading only the gates that they use.

use crate::checker::textbook::SetVars;
use crate::logic::{Formula, Lit};
use crate::model::{Configuration, GateId, Pid, ProcessSet};
use itertools::Itertools;

pub(super) struct Slices<'a> {
    config: &'a Configuration,
    pub owners: ProcessSet,
    gates: Vec<GateId>,
}

impl<'a> Slices<'a> {
    pub fn of(config: &'a Configuration, owners: ProcessSet) -> Self {
        let gates = config.gates_under(owners.iter().filter_map(|p| Some(config.assumptions(p)?.gate)));
        Slices { config, owners, gates }
    }

    /// The processes that can be in a slice of an owner.
    pub fn trusted(&self) -> ProcessSet {
        let listed = self.gates.iter().flat_map(|&g| self.config.gates[g].processes.iter().copied());
        let in_own = |&p: &Pid| self.config.assumptions(p).is_some_and(|a| a.in_own_slices);
        self.config.set(listed.chain(self.owners.iter().filter(in_own)))
    }

    /// One literal for each process: `lit(p)` for an owner, and false for the others.
    pub fn each(&self, mut lit: impl FnMut(Pid) -> Lit) -> SetVars {
        (0..self.config.len()).map(|p| if self.owners.contains(p) { lit(p) } else { Lit::FALSE }).collect()
    }

    /// Exactly the owners that have a slice in `set`.
    pub fn within(&self, formula: &mut Formula, set: &[Lit]) -> SetVars {
        let mut met = vec![Lit::FALSE; self.config.gates.len()];
        for &g in &self.gates {
            let gate = &self.config.gates[g];
            let members = gate.processes.iter().map(|&p| set[p]).chain(gate.inner.iter().map(|&i| met[i]));
            met[g] = formula.at_least(gate.threshold, members);
        }
        self.each(|p| match self.config.assumptions(p) {
            None => Lit::FALSE,
            Some(a) if a.in_own_slices => formula.and([set[p], met[a.gate]]),
            Some(a) => met[a.gate],
        })
    }

    /// Exactly the owners that `set` blocks.
    pub fn blocked_by(&self, formula: &mut Formula, set: &[Lit]) -> SetVars {
        let has_slice = self.within(formula, &set.iter().map(|&lit| !lit).collect_vec());
        self.each(|p| !has_slice[p])
    }

    /// A set of owners that is inclusive up to `faulty`, and the owners for whom it is a quorum.
    pub fn quorum(&self, formula: &mut Formula, faulty: &[Lit]) -> Quorum {
        let members = self.each(|_| formula.fresh());
        let roots = self.within(formula, &members);
        self.owners.iter().for_each(|p| formula.clause([!members[p], faulty[p], roots[p]]));
        Quorum { members, roots }
    }

    /// The rounds of peeling after which any set of owners is inclusive. Those with the same gate
    /// leave in the same round, and a round in which nobody leaves is the last.
    pub fn rounds_to_peel(&self) -> usize {
        self.owners.iter().map(|p| self.config.assumptions(p).map(|a| a.gate)).unique().count()
    }

    /// The owners that have a slice in what is left of `set` after `rounds` rounds of dropping the
    /// members that have none. That is all who have a quorum in `set`, and at last only those.
    pub fn after_peeling(&self, formula: &mut Formula, set: &[Lit], rounds: usize) -> SetVars {
        let mut left = set.to_vec();
        let mut has_slice = self.within(formula, &left);
        for _ in 0..rounds {
            if formula.is_too_large() {
                break;
            }
            left = self.each(|p| formula.and([left[p], has_slice[p]]));
            has_slice = self.within(formula, &left);
        }
        has_slice
    }
}

/// A set that the solver chooses, which is a worst-case quorum of each of its `roots`.
pub(super) struct Quorum {
    pub members: SetVars,
    pub roots: SetVars,
}
