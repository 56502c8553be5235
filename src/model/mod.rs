//! Processes and their assumptions, with the definitions evaluated directly and no solver involved.

mod builder;
mod closure;
mod configuration;
mod cores;
mod definitions;
mod derive;
mod faults;
mod names;
mod set;
mod witness;

pub(crate) use builder::{Builder, MAX_DEPTH, MAX_PROCESSES};
pub(crate) use closure::{Closure, Keep};
pub use configuration::Configuration;
pub(crate) use configuration::{Assumptions, Gate, GateId, Process};
pub(crate) use derive::{majority, supermajority};
pub(crate) use faults::Faults;
pub use faults::{FaultModel, GroupBy};
pub(crate) use names::suggestion;
pub(crate) use set::{Pid, ProcessSet};
pub(crate) use witness::{Split, SplitQuery};
