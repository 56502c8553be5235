//! The definitions as clauses, with one variable for each process in each set and no reductions.
//!
//! This is all of the encoding that a `--plain` verdict trusts.

use crate::logic::{Assignment, Count, Formula, Lit};
use crate::model::{Configuration, Faults, Pid, ProcessSet, SplitQuery};

/// A set that the solver chooses: one literal for each process.
pub(crate) type SetVars = Vec<Lit>;

/// The members of `set` in a solution.
pub(crate) fn members(set: &[Lit], assignment: &Assignment) -> ProcessSet {
    ProcessSet::new(set.len(), (0..set.len()).filter(|&p| assignment.holds(set[p])))
}

pub(crate) struct Textbook<'a> {
    pub config: &'a Configuration,
    pub formula: &'a mut Formula,
}

/// The two sides of a split.
pub(crate) struct SplitVars {
    pub quorums: [SetVars; 2],
    /// For each side, the processes that could serve as its root.
    pub roots: [SetVars; 2],
}

impl Textbook<'_> {
    /// Any subset of Π.
    pub fn set(&mut self, name: &str) -> SetVars {
        self.config.process_ids().map(|id| self.formula.named(|| format!("{name} {id}"))).collect()
    }

    /// Names the literals of `set` for those who read the formula. It adds no clause.
    fn describe(&mut self, set: &[Lit], name: &str) {
        for (&lit, id) in set.iter().zip(self.config.process_ids()) {
            self.formula.describe(lit, || format!("{name} {id}"));
        }
    }

    /// An admissible fault set, and the number of processes or groups in it.
    pub fn admissible(&mut self, faults: &Faults) -> (SetVars, Count) {
        let units: Vec<Lit> =
            faults.units.iter().map(|unit| self.formula.named(|| format!("faulty {}", unit.label))).collect();
        let faulty: SetVars = faults.unit_of.iter().map(|&unit| units[unit]).collect();
        let cost = self.formula.count(units);
        if let Some(max) = faults.max {
            let within = self.formula.at_most(cost, max);
            self.formula.require(within);
        }
        if let Some(exact) = &faults.exact {
            for (p, &lit) in faulty.iter().enumerate() {
                self.formula.require(if exact.contains(p) { lit } else { !lit });
            }
        }
        (faulty, cost)
    }

    /// For each process, a literal that holds exactly when it has a slice in `set`.
    pub fn has_slice_in(&mut self, set: &[Lit]) -> SetVars {
        let mut met: Vec<Lit> = Vec::new();
        for gate in &self.config.gates {
            let members = gate.processes.iter().map(|&p| set[p]).chain(gate.inner.iter().map(|&g| met[g]));
            met.push(self.formula.at_least(gate.threshold, members));
        }
        let has_slice = |p: Pid| match self.config.assumptions(p) {
            None => Lit::FALSE,
            Some(a) if a.in_own_slices => self.formula.and([set[p], met[a.gate]]),
            Some(a) => met[a.gate],
        };
        (0..set.len()).map(has_slice).collect()
    }

    /// Requires that `set` is inclusive up to `faulty`. Returns who has a slice in it.
    pub fn inclusive_up_to(&mut self, set: &[Lit], faulty: &[Lit]) -> SetVars {
        let has_slice = self.has_slice_in(set);
        for p in 0..set.len() {
            self.formula.clause([!set[p], faulty[p], has_slice[p]]);
        }
        has_slice
    }

    /// Requires that a correct member of `roots` is among `has_slice`. Returns those that are.
    pub fn rooted_in(&mut self, has_slice: &[Lit], roots: &ProcessSet, faulty: &[Lit]) -> SetVars {
        let is_root = |p: Pid| self.formula.and([Lit::from(roots.contains(p)), !faulty[p], has_slice[p]]);
        let is_root: SetVars = (0..faulty.len()).map(is_root).collect();
        self.formula.clause(is_root.iter().copied());
        is_root
    }

    /// Requires that `league` tolerates `faulty`, by a closed set of correct processes that holds
    /// the league's correct members. Returns that set.
    pub fn tolerated(&mut self, league: &ProcessSet, faulty: &[Lit]) -> SetVars {
        let surviving = self.set("survives");
        let has_slice = self.inclusive_up_to(&surviving, &vec![Lit::FALSE; faulty.len()]);
        self.describe(&has_slice, "survivors hold slice of");
        (0..faulty.len()).for_each(|p| self.formula.implies(surviving[p], !faulty[p]));
        league.iter().for_each(|p| self.formula.clause([faulty[p], surviving[p]]));
        surviving
    }

    /// Requires that some member of `set` is correct.
    pub fn some_correct(&mut self, set: &ProcessSet, faulty: &[Lit]) {
        self.formula.clause(set.iter().map(|p| !faulty[p]));
    }

    /// Requires two worst-case quorums that share no correct process.
    pub fn split(&mut self, query: &SplitQuery, faulty: &[Lit]) -> SplitVars {
        if let Some(league) = &query.tolerated_by {
            self.tolerated(league, faulty);
        }
        let quorums = [self.set("quorum1"), self.set("quorum2")];
        let roots = [0, 1].map(|side| {
            let has_slice = self.inclusive_up_to(&quorums[side], faulty);
            self.describe(&has_slice, &format!("quorum{} holds slice of", side + 1));
            let roots = self.rooted_in(&has_slice, &query.roots[side], faulty);
            self.describe(&roots, &format!("quorum{} rooted at", side + 1));
            roots
        });
        (0..faulty.len()).for_each(|p| self.formula.clause([!quorums[0][p], !quorums[1][p], faulty[p]]));
        SplitVars { quorums, roots }
    }

    /// Requires that `faulty` is tolerated, and leaves a correct member no slice among the others.
    pub fn unavailable(&mut self, league: &ProcessSet, faulty: &[Lit]) {
        self.tolerated(league, faulty);
        let correct: SetVars =
            (0..faulty.len()).map(|p| if league.contains(p) { !faulty[p] } else { Lit::FALSE }).collect();
        let has_slice = self.has_slice_in(&correct);
        self.describe(&has_slice, "correct members hold slice of");
        let starved: Vec<Lit> =
            league.iter().map(|p| self.formula.and([correct[p], !has_slice[p]])).collect();
        self.formula.clause(starved);
    }
}
