//! The back ends, behind one trait.

#[cfg(feature = "cadical")]
mod cadical;
#[cfg(test)]
mod conformance;
#[cfg(test)]
mod installed;
mod outside;
mod refute;
mod trim;
mod varisat;

pub use crate::budget::Budget;
pub(crate) use refute::refute;

use crate::logic::{Assignment, Formula, Lit, Style};
use crate::{Result, Stop};
use outside::Outside;

/// Which solver answers the queries. Any but `Auto` decides alone, and so is an independent check.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// varisat, in pure Rust. It is always built.
    Varisat,
    /// CaDiCaL, which needs the cargo feature `cadical`.
    Cadical,
    /// The program `z3` on the search path, which is given SMT-LIB with thresholds as sums.
    Z3,
    /// The program `cvc5` on the search path, which is given the same.
    Cvc5,
    /// A program and its arguments. It must follow the conventions of the SAT competition. The path
    /// of a DIMACS file takes the place of `{}`, or else follows the arguments.
    Command(Vec<String>),
    /// The counting search, beside CaDiCaL where that is built and varisat elsewhere.
    #[default]
    Auto,
}

impl Solver {
    /// Whether it honours a limit on conflicts.
    pub(crate) fn can_give_up(&self) -> bool {
        matches!(self, Solver::Cadical | Solver::Auto)
    }

    /// Whether it keeps what it has learnt when it gives up.
    pub(crate) fn resumes(&self) -> bool {
        self.can_give_up() && cfg!(feature = "cadical")
    }

    /// Whether it is a separate program.
    pub(crate) fn is_outside(&self) -> bool {
        !matches!(self, Solver::Varisat | Solver::Cadical | Solver::Auto)
    }
}

/// The result of a search that may give up.
pub(crate) enum Probe<T> {
    Found(T),
    Impossible,
    /// The allowed effort was spent.
    GaveUp,
}

/// A solver for one formula, which may grow between calls.
trait Backend {
    /// How it wants thresholds stated.
    fn style(&self) -> Style {
        Style::Clauses
    }

    /// Solves `formula` under `assumptions`. A back end may give up after `conflicts` conflicts.
    fn solve(
        &mut self,
        formula: &Formula,
        assumptions: &[Lit],
        conflicts: Option<u32>,
        budget: &Budget,
    ) -> Result<Probe<Assignment>>;
}

/// A growing formula, and the solver that works on it.
pub(crate) struct Session {
    pub formula: Formula,
    backend: Box<dyn Backend>,
}

impl Session {
    pub fn new(solver: &Solver) -> Result<Self> {
        let backend: Box<dyn Backend> = match solver {
            Solver::Varisat => Box::new(varisat::Varisat::new(false)),
            #[cfg(feature = "cadical")]
            Solver::Cadical | Solver::Auto => Box::new(cadical::Cadical::default()),
            #[cfg(not(feature = "cadical"))]
            Solver::Auto => Box::new(varisat::Varisat::new(true)),
            #[cfg(not(feature = "cadical"))]
            Solver::Cadical => {
                let cause =
                    "this build has no CaDiCaL: use --solver varisat, or build with the feature `cadical`";
                return Err(crate::Error::Input(cause.to_owned()));
            }
            // z3's own choice of tactic for this logic is several times slower on real networks.
            Solver::Z3 => Box::new(Outside::new(&["z3", "-smt2", "tactic.default_tactic=smt"], Style::Sums)?),
            Solver::Cvc5 => Box::new(Outside::new(&["cvc5", "--lang=smt2"], Style::Sums)?),
            Solver::Command(words) => Box::new(Outside::new(words, Style::Clauses)?),
        };
        Ok(Session { formula: Formula::new(backend.style()), backend })
    }

    /// A solution under `assumptions`, or `None` if there is none.
    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Option<Assignment>> {
        self.probe(assumptions, None, budget)?.decided()
    }

    /// Like [`Session::solve`], but it may give up after `conflicts` conflicts.
    pub fn probe(
        &mut self,
        assumptions: &[Lit],
        conflicts: Option<u32>,
        budget: &Budget,
    ) -> Result<Probe<Assignment>> {
        budget.check()?;
        if self.formula.is_too_large() {
            return Err(Stop::TooLarge.into());
        }
        self.backend.solve(&self.formula, assumptions, conflicts, budget)
    }
}

impl<T> Probe<T> {
    /// The answer of a search that was not allowed to give up.
    pub fn decided(self) -> Result<Option<T>> {
        match self {
            Probe::Found(found) => Ok(Some(found)),
            Probe::Impossible => Ok(None),
            Probe::GaveUp => Err(crate::Error::Internal("the solver gave up without a limit".to_owned())),
        }
    }
}
