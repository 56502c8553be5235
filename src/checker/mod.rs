//! Checks witnesses, traces and proofs. Nothing here calls a solver.

mod cover;
pub(crate) mod digest;
pub(crate) mod lrat;
pub(crate) mod paper;
pub(crate) mod textbook;
pub(crate) mod trace;
pub(crate) mod witness;
