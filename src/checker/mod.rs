//! Checks witnesses, traces and proofs.
//!
//! With `model`, `formats`, `logic` and `protocol`, this is all that a verified claim rests on. It
//! imports no solver, search or reduction, and `tests/trusted.rs` sees to that.

mod cover;
pub(crate) mod cutting_planes;
pub(crate) mod digest;
pub(crate) mod evidence;
pub(crate) mod lrat;
pub(crate) mod paper;
pub(crate) mod property;
pub(crate) mod question;
pub(crate) mod textbook;
pub(crate) mod trace;
pub(crate) mod verdict;
pub(crate) mod witness;
