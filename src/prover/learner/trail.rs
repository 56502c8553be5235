//! The literals that hold so far, in order, and why.

use crate::logic::Lit;

/// A position in the table of rows.
pub(in crate::prover) type RowId = u32;

/// A position in a table with an entry for each literal.
pub(super) fn index(lit: Lit) -> usize {
    2 * lit.variable() + usize::from(lit.dimacs() < 0)
}

#[derive(Clone, Copy, Default)]
struct Origin {
    level: u32,
    position: u32,
    /// `None` for a decision.
    reason: Option<RowId>,
}

#[derive(Default)]
pub(super) struct Trail {
    pub lits: Vec<Lit>,
    /// How many of `lits` have been propagated.
    pub propagated: usize,
    is_true: Vec<bool>,
    origins: Vec<Origin>,
    /// The position of each decision.
    decisions: Vec<usize>,
}

impl Trail {
    pub fn grow(&mut self) {
        self.is_true.extend([false; 2]);
        self.origins.push(Origin::default());
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.is_true[index(lit)]
    }

    pub fn is_assigned(&self, lit: Lit) -> bool {
        self.holds(lit) || self.holds(!lit)
    }

    pub fn level(&self) -> usize {
        self.decisions.len()
    }

    pub fn level_of(&self, lit: Lit) -> usize {
        self.origins[lit.variable()].level as usize
    }

    pub fn position(&self, lit: Lit) -> usize {
        self.origins[lit.variable()].position as usize
    }

    pub fn reason(&self, lit: Lit) -> Option<RowId> {
        self.origins[lit.variable()].reason
    }

    pub fn assign(&mut self, lit: Lit, reason: Option<RowId>) {
        self.is_true[index(lit)] = true;
        self.origins[lit.variable()] =
            Origin { level: self.level() as u32, position: self.lits.len() as u32, reason };
        self.lits.push(lit);
    }

    pub fn decide(&mut self, lit: Lit) {
        self.decisions.push(self.lits.len());
        self.assign(lit, None);
    }

    pub fn backtrack(&mut self, level: usize, mut undone: impl FnMut(Lit)) {
        let Some(&kept) = self.decisions.get(level) else { return };
        for lit in self.lits.drain(kept..) {
            self.is_true[index(lit)] = false;
            undone(lit);
        }
        self.decisions.truncate(level);
        self.propagated = kept;
    }
}
