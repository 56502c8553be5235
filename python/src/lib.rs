//! The native part of the Python package: configurations, and commands that run without the interpreter lock.

#![forbid(unsafe_code)]

mod network;
mod run;

use leaguecheck::Error;
use pyo3::prelude::*;

mod errors {
    pyo3::import_exception!(leaguecheck._errors, InputError);
    pyo3::import_exception!(leaguecheck._errors, SolverError);
    pyo3::import_exception!(leaguecheck._errors, InternalError);
}

fn raised(error: Error) -> PyErr {
    match error {
        Error::Input(message) => errors::InputError::new_err(message),
        Error::Solver(message) => errors::SolverError::new_err(message),
        other => errors::InternalError::new_err(other.to_string()),
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::network::{Configuration, Organization, Process, Rule};
    #[pymodule_export]
    use super::run::{Reply, Run};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
