//! Formulas and counters. This module knows nothing of quorums, and nothing of solvers.

mod binary;
mod count;
mod dimacs;
mod formula;
mod smtlib;

pub(crate) use count::Count;
pub(crate) use formula::{Assignment, Formula, Lit, Style};
