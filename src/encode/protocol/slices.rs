//! Slices, quorums and blocking sets for some of the processes, reading only the gates that they use.

use super::Subject;
use crate::checker::textbook::SetVars;
use crate::logic::{Formula, Lit};
use crate::model::{Configuration, GateId, Pid, ProcessSet};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

pub(super) struct Slices<'a> {
    config: &'a Configuration,
    pub owners: ProcessSet,
    gates: Vec<GateId>,
    /// In a sketch, which gates each set meets. The solver is free to choose that.
    unread: Option<RefCell<FxHashMap<SetVars, Vec<Lit>>>>,
}

impl<'a> Slices<'a> {
    pub fn of(config: &'a Configuration, owners: ProcessSet) -> Self {
        let gates = config.gates_under(owners.iter().filter_map(|p| Some(config.assumptions(p)?.gate)));
        Slices { config, owners, gates, unread: None }
    }

    /// Those of all processes that take steps.
    pub fn in_scope(subject: &Subject<'a>) -> Self {
        Slices {
            unread: subject.sketch.then(RefCell::default),
            ..Slices::of(subject.config, subject.scope())
        }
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

    /// The assumptions under which `set` holds just those owners that `wanted` holds.
    pub fn fixing(&self, set: &[Lit], wanted: &ProcessSet) -> Vec<Lit> {
        self.owners.iter().map(|p| if wanted.contains(p) { set[p] } else { !set[p] }).collect()
    }

    /// For each gate that the owners use, whether `set` meets it.
    fn gates_met(&self, formula: &mut Formula, set: &[Lit]) -> Vec<Lit> {
        let mut met = vec![Lit::FALSE; self.config.gates.len()];
        if let Some(unread) = &self.unread {
            let choose = || {
                self.gates.iter().for_each(|&g| met[g] = formula.fresh());
                met
            };
            return unread.borrow_mut().entry(set.to_vec()).or_insert_with(choose).clone();
        }
        for &g in &self.gates {
            let gate = &self.config.gates[g];
            let members = gate.processes.iter().map(|&p| set[p]).chain(gate.inner.iter().map(|&i| met[i]));
            met[g] = formula.at_least(gate.threshold, members);
        }
        met
    }

    /// Exactly the owners that have a slice in `set`.
    pub fn within(&self, formula: &mut Formula, set: &[Lit]) -> SetVars {
        let met = self.gates_met(formula, set);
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
    /// leave in the same round, and a round in which nobody leaves is the last. A sketch peels nothing.
    pub fn rounds_to_peel(&self) -> usize {
        if self.unread.is_some() {
            return 0;
        }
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
