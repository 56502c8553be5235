//! CaDiCaL, linked in.

use super::{Backend, Budget, Probe};
use crate::logic::{Assignment, Formula, Lit};
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Cadical {
    /// Made on first use, as many formulas are refuted by arithmetic before they get here.
    solver: Option<cadical::Solver<Watch>>,
    loaded: usize,
}

struct Watch(Budget);

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.0.check().is_err()
    }
}

impl Backend for Cadical {
    fn solve(
        &mut self,
        formula: &Formula,
        assumptions: &[Lit],
        conflicts: Option<u32>,
        budget: &Budget,
    ) -> Result<Probe<Assignment>> {
        if self.solver.is_none() && formula.clauses_from(0).any(<[Lit]>::is_empty) {
            return Ok(Probe::Impossible);
        }
        let solver = self.solver.get_or_insert_default();
        let variables = formula.variables() as i32;
        solver.reserve(variables);
        for clause in formula.clauses_from(self.loaded) {
            solver.add_clause(clause.iter().map(|lit| lit.dimacs()));
            self.loaded += 1;
            if self.loaded.is_multiple_of(1 << 16) {
                budget.check()?;
            }
        }
        if let Some(conflicts) = conflicts.and_then(|n| i32::try_from(n).ok()) {
            solver.set_limit("conflicts", conflicts).map_err(|e| Error::Internal(e.to_string()))?;
        }
        solver.set_callbacks(Some(Watch(budget.clone())));
        Ok(match solver.solve_with(assumptions.iter().map(|lit| lit.dimacs())) {
            Some(true) => {
                Probe::Found(Assignment((1..=variables).map(|v| solver.value(v) == Some(true)).collect()))
            }
            Some(false) => Probe::Impossible,
            None => {
                budget.check()?;
                Probe::GaveUp
            }
        })
    }
}
