//! A configuration with everything that a search is told about it.

use crate::Result;
use crate::encode::Encoder;
use crate::model::{Configuration, Faults, ProcessSet};
use crate::solver::{Budget, Session, Solver};

/// Options whose names have been resolved.
#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub config: &'a Configuration,
    pub league: ProcessSet,
    pub faults: Faults,
    pub solver: Solver,
    pub plain: bool,
    pub budget: Budget,
}

impl Problem<'_> {
    /// The same problem under another fault model.
    pub fn with_faults(&self, faults: Faults) -> Self {
        Problem { faults, ..self.clone() }
    }

    pub fn session(&self) -> Result<Session> {
        Session::new(&self.solver)
    }

    pub fn encoder(&self) -> Encoder<'_> {
        Encoder { config: self.config, faults: &self.faults, plain: self.plain }
    }
}
