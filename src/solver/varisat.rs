//! varisat, linked in.

use super::{Backend, Budget, Probe};
use crate::logic::{Assignment, Formula, Lit};
use crate::{Error, Result};
use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use varisat::{ExtendFormula, ProofFormat};

/// varisat does not count conflicts for us, but each adds about this much to its proof.
const BYTES_PER_CONFLICT: u64 = 1_000;

pub(super) struct Varisat {
    solver: varisat::Solver<'static>,
    loaded: usize,
    limits: Rc<RefCell<Limits>>,
    /// A stopped varisat panics when it is used again, so it starts afresh.
    stopped: bool,
    /// Whether it honours a limit on conflicts, at the price of forgetting all that it has learnt.
    gives_up: bool,
}

#[derive(Default)]
struct Limits {
    budget: Budget,
    /// How much more of the proof may be written.
    bytes: Option<u64>,
}

/// varisat has no way to be interrupted, but it stops when writing its proof fails. So it writes
/// the proof here, where it is thrown away until a limit is reached.
struct Tripwire(Rc<RefCell<Limits>>);

impl io::Write for Tripwire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut limits = self.0.borrow_mut();
        limits.bytes = limits.bytes.map(|left| left.saturating_sub(bytes.len() as u64));
        if limits.bytes == Some(0) {
            return Err(io::Error::other("the allowed effort is spent"));
        }
        limits.budget.check().map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Varisat {
    pub fn new(gives_up: bool) -> Self {
        let limits = Rc::default();
        let mut solver = varisat::Solver::new();
        solver.write_proof(Tripwire(Rc::clone(&limits)), ProofFormat::Varisat);
        Varisat { solver, loaded: 0, limits, stopped: false, gives_up }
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
        conflicts: Option<u32>,
        budget: &Budget,
    ) -> Result<Probe<Assignment>> {
        if self.stopped {
            *self = Varisat::new(self.gives_up);
        }
        self.limits.replace(Limits { budget: budget.clone(), bytes: None });
        self.stopped = true;
        for clause in formula.clauses_from(self.loaded) {
            self.solver.add_clause(&convert(clause));
            self.loaded += 1;
            if self.loaded.is_multiple_of(1 << 16) {
                budget.check()?;
            }
        }
        self.solver.assume(&convert(assumptions));
        // Loading leaves some of the proof in a buffer, which should not count.
        let allowed = |conflicts: u32| (1 << 16) + u64::from(conflicts) * BYTES_PER_CONFLICT;
        self.limits.borrow_mut().bytes = conflicts.filter(|_| self.gives_up).map(allowed);
        let satisfiable = match self.solver.solve() {
            Ok(satisfiable) => satisfiable,
            Err(error) => {
                budget.check()?;
                return match self.limits.borrow().bytes {
                    Some(0) => Ok(Probe::GaveUp),
                    _ => Err(Error::Internal(format!("varisat failed: {error}"))),
                };
            }
        };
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
