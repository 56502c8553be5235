//! The definitions as a formula, with one variable for each process in each set and no reductions.
//!
//! This is all of the encoding that a `--plain` verdict or a proof trusts.

use crate::logic::{Assignment, Count, Formula, Lit, Sink};
use crate::model::{Configuration, Faults, Pid, ProcessSet, SplitQuery};

/// A set that the solver chooses: one literal for each process.
pub(crate) type SetVars = Vec<Lit>;

/// The members of `set` in a solution.
pub(crate) fn members(set: &[Lit], assignment: &Assignment) -> ProcessSet {
    ProcessSet::new(set.len(), (0..set.len()).filter(|&p| assignment.holds(set[p])))
}

pub(crate) struct Textbook<'a, F = Formula> {
    pub config: &'a Configuration,
    pub formula: &'a mut F,
}

/// The two sides of a split.
pub(crate) struct SplitVars {
    pub quorums: [SetVars; 2],
    /// For each side, the processes that could serve as its root.
    pub roots: [SetVars; 2],
}

impl Textbook<'_> {
    /// An admissible fault set, and the number of processes or groups in it.
    pub fn admissible(&mut self, faults: &Faults) -> (SetVars, Count) {
        let faulty = self.fault_set(faults);
        let cost = self.formula.count(faults.units.iter().map(|unit| faulty[unit.members[0]]));
        (faulty, cost)
    }
}

impl<F: Sink> Textbook<'_, F> {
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

    /// An admissible fault set.
    pub fn fault_set(&mut self, faults: &Faults) -> SetVars {
        let units: Vec<Lit> =
            faults.units.iter().map(|unit| self.formula.named(|| format!("faulty {}", unit.label))).collect();
        let faulty: SetVars = faults.unit_of.iter().map(|&unit| units[unit]).collect();
        if let Some(max) = faults.max {
            self.formula.limit(&units, max);
        }
        if let Some(exact) = &faults.exact {
            for (p, &lit) in faulty.iter().enumerate() {
                self.formula.clause([if exact.contains(p) { lit } else { !lit }]);
            }
        }
        faulty
    }

    /// For each gate, a literal that holds exactly when `set` meets it.
    pub fn meets(&mut self, set: &[Lit]) -> Vec<Lit> {
        let mut met: Vec<Lit> = Vec::new();
        for gate in &self.config.gates {
            let members = gate.processes.iter().map(|&p| set[p]).chain(gate.inner.iter().map(|&g| met[g]));
            met.push(self.formula.at_least(gate.threshold, members));
        }
        met
    }

    /// For each process, a literal that holds exactly when it has a slice in `set`.
    pub fn has_slice_in(&mut self, set: &[Lit]) -> SetVars {
        let met = self.meets(set);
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
        (0..faulty.len()).for_each(|p| self.formula.clause([!surviving[p], !faulty[p]]));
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
        self.apart(&query.roots, faulty)
    }

    /// The same, whether or not anybody tolerates `faulty`.
    pub fn apart(&mut self, allowed: &[ProcessSet; 2], faulty: &[Lit]) -> SplitVars {
        let quorums = [self.set("quorum1"), self.set("quorum2")];
        let roots = [0, 1].map(|side| {
            let has_slice = self.inclusive_up_to(&quorums[side], faulty);
            self.describe(&has_slice, &format!("quorum{} holds slice of", side + 1));
            let roots = self.rooted_in(&has_slice, &allowed[side], faulty);
            self.describe(&roots, &format!("quorum{} rooted at", side + 1));
            roots
        });
        (0..faulty.len()).for_each(|p| self.formula.clause([!quorums[0][p], !quorums[1][p], faulty[p]]));
        SplitVars { quorums, roots }
    }

    /// Requires that `faulty` is tolerated, and leaves a correct member no slice among the others.
    /// Returns the set that shows tolerance, and the correct members.
    pub fn unavailable(&mut self, league: &ProcessSet, faulty: &[Lit]) -> [SetVars; 2] {
        let surviving = self.tolerated(league, faulty);
        let correct = correct_in(league, faulty);
        let has_slice = self.has_slice_in(&correct);
        self.describe(&has_slice, "correct members hold slice of");
        let starved: Vec<Lit> =
            league.iter().map(|p| self.formula.and([correct[p], !has_slice[p]])).collect();
        self.formula.clause(starved);
        [surviving, correct]
    }

    /// Starts with the correct members of `within`, and in each round removes those without a slice.
    /// Requires that no round keeps everybody, unless none of `goal` is left. Those kept in such a
    /// round would all be survivors. Returns who is left before each round.
    pub fn blocked(
        &mut self,
        goal: &ProcessSet,
        within: &ProcessSet,
        rounds: usize,
        faulty: &[Lit],
    ) -> Vec<SetVars> {
        let (mut left, mut before) = (correct_in(within, faulty), Vec::new());
        while before.len() < rounds && !self.formula.is_too_large() {
            let has_slice = self.has_slice_in(&left);
            let none_of_goal = self.formula.and(goal.iter().map(|p| !left[p]));
            let leaves: Vec<Lit> =
                (0..left.len()).map(|p| self.formula.and([left[p], !has_slice[p]])).collect();
            self.formula.clause(leaves.into_iter().chain([none_of_goal]));
            let stays = (0..left.len()).map(|p| self.formula.and([left[p], has_slice[p]])).collect();
            before.push(std::mem::replace(&mut left, stays));
        }
        before
    }
}

fn correct_in(set: &ProcessSet, faulty: &[Lit]) -> SetVars {
    (0..faulty.len()).map(|p| if set.contains(p) { !faulty[p] } else { Lit::FALSE }).collect()
}
