//! varisat, linked in.

use super::{Backend, Budget, Probe};
use crate::logic::{Assignment, Formula, Lit};
use crate::{Error, Result};
use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use varisat::{ExtendFormula, ProofFormat};

pub(super) struct Varisat {
    solver: varisat::Solver<'static>,
    loaded: usize,
    budget: Rc<RefCell<Budget>>,
    /// A stopped varisat panics when it is used again.
    stopped: bool,
}

/// varisat has no way to be interrupted, but it stops when writing its proof fails. So it writes
/// the proof here, where it is thrown away until the budget runs out.
struct Tripwire(Rc<RefCell<Budget>>);

impl io::Write for Tripwire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow().check().map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Varisat {
    pub fn new() -> Self {
        let budget = Rc::default();
        let mut solver = varisat::Solver::new();
        solver.write_proof(Tripwire(Rc::clone(&budget)), ProofFormat::Varisat);
        Varisat { solver, loaded: 0, budget, stopped: false }
    }
}

pub(super) fn convert(lits: &[Lit]) -> Vec<varisat::Lit> {
    lits.iter().map(|lit| varisat::Lit::from_dimacs(lit.dimacs() as isize)).collect()
}

impl Backend for Varisat {
    fn solve(
        &mut self,
        formula: &Formula,
        assumptions: &[Lit],
        _: Option<u32>,
        budget: &Budget,
    ) -> Result<Probe<Assignment>> {
        if self.stopped {
            *self = Varisat::new();
        }
        self.budget.replace(budget.clone());
        self.stopped = true;
        for clause in formula.clauses_from(self.loaded) {
            self.solver.add_clause(&convert(clause));
            self.loaded += 1;
            if self.loaded.is_multiple_of(1 << 16) {
                budget.check()?;
            }
        }
        self.solver.assume(&convert(assumptions));
        let satisfiable = self.solver.solve().map_err(|error| match budget.check() {
            Err(stop) => Error::Stopped(stop),
            Ok(()) => Error::Internal(format!("varisat failed: {error}")),
        })?;
        self.stopped = false;
        if !satisfiable {
            return Ok(Probe::Impossible);
        }
        let mut values = vec![false; formula.variables()];
        for lit in self.solver.model().unwrap_or_default() {
            values[lit.index()] = lit.is_positive();
        }
        Ok(Probe::Found(Assignment(values)))
    }
}
