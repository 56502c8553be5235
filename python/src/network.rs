//! A configuration and its parts, as Python sees them.

use crate::raised;
use pyo3::prelude::*;
use std::sync::Arc;

#[pyclass(frozen, eq, from_py_object, module = "leaguecheck._native")]
#[derive(Clone, PartialEq)]
pub struct Configuration(pub Arc<leaguecheck::Configuration>);

#[pymethods]
impl Configuration {
    fn processes(&self) -> Vec<Process> {
        self.0.processes().into_iter().map(Process::from).collect()
    }

    fn process(&self, name: &str) -> PyResult<Process> {
        self.0.process(name).map(Process::from).map_err(raised)
    }

    fn organizations(&self) -> Vec<Organization> {
        let organizations = self.0.organizations().into_iter();
        organizations.map(|o| Organization { id: o.id, name: o.name, members: o.members }).collect()
    }

    fn with_rule(
        &self,
        name: &str,
        rule: Option<Rule>,
        in_own_slices: Option<bool>,
    ) -> PyResult<Configuration> {
        let mut process = self.0.process(name).map_err(raised)?;
        process.rule = rule.map(|rule| rule.0);
        process.in_own_slices = in_own_slices.unwrap_or(process.in_own_slices);
        Ok(Configuration(Arc::new(self.0.with_processes([process]).map_err(raised)?)))
    }

    fn __len__(&self) -> usize {
        self.0.process_ids().len()
    }
}

/// A quorum set. A set of processes meets it by holding or meeting `threshold` of its members.
#[pyclass(frozen, eq, from_py_object, module = "leaguecheck")]
#[derive(Clone, PartialEq)]
pub struct Rule(leaguecheck::Rule);

#[pymethods]
impl Rule {
    #[new]
    #[pyo3(signature = (threshold, processes = Vec::new(), inner = Vec::new()))]
    fn new(threshold: usize, processes: Vec<String>, inner: Vec<Rule>) -> PyResult<Rule> {
        let inner = inner.into_iter().map(|rule| rule.0).collect();
        leaguecheck::Rule::new(threshold, processes, inner).map(Rule).map_err(raised)
    }

    #[getter]
    fn threshold(&self) -> usize {
        self.0.threshold()
    }

    #[getter]
    fn processes(&self) -> Vec<String> {
        self.0.processes().to_vec()
    }

    #[getter]
    fn inner(&self) -> Vec<Rule> {
        self.0.inner().iter().cloned().map(Rule).collect()
    }

    fn __repr__(&self) -> String {
        format!(
            "<Rule: {} of {} processes and {} sets>",
            self.0.threshold(),
            self.0.processes().len(),
            self.0.inner().len()
        )
    }
}

/// All that the input says about one process. What it does not say is None.
#[pyclass(frozen, get_all, module = "leaguecheck")]
pub struct Process {
    id: String,
    rule: Option<Rule>,
    in_own_slices: bool,
    name: Option<String>,
    organization: Option<String>,
    home_domain: Option<String>,
    country: Option<String>,
    isp: Option<String>,
    validating: Option<bool>,
    archive: Option<bool>,
}

impl From<leaguecheck::Process> for Process {
    fn from(process: leaguecheck::Process) -> Process {
        let leaguecheck::Process {
            id,
            rule,
            in_own_slices,
            name,
            organization,
            home_domain,
            country,
            isp,
            validating,
            archive,
            ..
        } = process;
        Process {
            id,
            rule: rule.map(Rule),
            in_own_slices,
            name,
            organization,
            home_domain,
            country,
            isp,
            validating,
            archive,
        }
    }
}

#[pymethods]
impl Process {
    fn __repr__(&self) -> String {
        format!("<Process {:?}>", self.name.as_ref().unwrap_or(&self.id))
    }
}

/// The processes of one operator.
#[pyclass(frozen, get_all, module = "leaguecheck")]
pub struct Organization {
    id: String,
    name: String,
    members: Vec<String>,
}

#[pymethods]
impl Organization {
    fn __repr__(&self) -> String {
        format!("<Organization {:?}>", self.name)
    }
}
