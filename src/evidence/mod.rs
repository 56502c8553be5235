//! Checks witnesses, traces and proofs. Nothing here calls a solver.

pub(crate) mod lrat;
pub(crate) mod paper;
pub(crate) mod trace;
pub(crate) mod witness;
