//! Formulas of clauses, with their counters, and of inequalities. This module knows nothing of quorums,
//! and nothing of solvers.

mod binary;
mod count;
mod dimacs;
mod formula;
mod inequality;
mod linear;
mod sink;
mod smtlib;

pub(crate) use count::Count;
pub(crate) use formula::{Assignment, Formula, Lit, Style};
pub(crate) use inequality::{Inequality, Sum};
pub(crate) use linear::Linear;
pub(crate) use sink::Sink;
