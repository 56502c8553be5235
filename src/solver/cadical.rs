//! CaDiCaL, linked in.

use super::{Backend, Budget, Probe};
use crate::logic::{Assignment, Formula, Lit};
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Cadical {
    solver: cadical::Solver<Watch>,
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
        let variables = formula.variables() as i32;
        self.solver.reserve(variables);
        for clause in formula.clauses_from(self.loaded) {
            self.solver.add_clause(clause.iter().map(|lit| lit.dimacs()));
            self.loaded += 1;
            if self.loaded.is_multiple_of(1 << 16) {
                budget.check()?;
            }
        }
        if let Some(conflicts) = conflicts.and_then(|n| i32::try_from(n).ok()) {
            self.solver.set_limit("conflicts", conflicts).map_err(|e| Error::Internal(e.to_string()))?;
        }
        self.solver.set_callbacks(Some(Watch(budget.clone())));
        Ok(match self.solver.solve_with(assumptions.iter().map(|lit| lit.dimacs())) {
            Some(true) => Probe::Found(Assignment(
                (1..=variables).map(|v| self.solver.value(v) == Some(true)).collect(),
            )),
            Some(false) => Probe::Impossible,
            None => {
                budget.check()?;
                Probe::GaveUp
            }
        })
    }
}
