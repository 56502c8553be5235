//! Fault models: which sets of processes may fail together.

use super::{Configuration, Pid, Process, ProcessSet};
use crate::{Error, Result};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// The attribute by which processes fail together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum GroupBy {
    /// The organization that runs the process.
    Organization,
    /// The country in which it runs.
    Country,
    /// The provider that hosts it.
    Isp,
}

impl GroupBy {
    pub(crate) fn of(self, process: &Process) -> Option<&str> {
        match self {
            GroupBy::Organization => process.organization.as_deref(),
            GroupBy::Country => process.country.as_deref(),
            GroupBy::Isp => process.isp.as_deref(),
        }
    }
}

/// Which fault sets are admissible. The default admits all, as the paper does.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FaultModel {
    /// At most this many processes fail, or this many groups.
    pub max_faults: Option<usize>,
    /// Only whole groups fail. A process without the attribute is a group alone.
    pub faults_by: Option<GroupBy>,
    /// Exactly these processes fail. Options take any names; answers give sorted ids.
    pub faulty: Option<Vec<String>>,
}

/// What fails as one: a group, or a single process.
#[derive(Clone, Debug)]
pub(crate) struct Unit {
    /// The attribute that the members share, or the id of a process that is alone.
    pub label: String,
    pub members: Vec<Pid>,
}

/// A fault model applied to a configuration.
#[derive(Clone, Debug)]
pub(crate) struct Faults {
    /// A partition of Π, in the order of first members.
    pub units: Vec<Unit>,
    pub unit_of: Vec<usize>,
    pub by: Option<GroupBy>,
    /// The most units that may fail.
    pub max: Option<usize>,
    pub exact: Option<ProcessSet>,
}

impl Faults {
    /// Admits every union of units.
    pub fn unlimited(config: &Configuration, by: Option<GroupBy>) -> Self {
        let mut units: Vec<Unit> = Vec::new();
        let mut by_label: HashMap<&str, usize> = HashMap::new();
        let mut unit_of = Vec::new();
        for (p, process) in config.processes.iter().enumerate() {
            let label = by.and_then(|by| by.of(process));
            let unit = label.map_or(units.len(), |label| *by_label.entry(label).or_insert(units.len()));
            if unit == units.len() {
                units.push(Unit { label: label.unwrap_or(&process.id).to_owned(), members: Vec::new() });
            }
            units[unit].members.push(p);
            unit_of.push(unit);
        }
        Faults { units, unit_of, by, max: None, exact: None }
    }

    pub fn resolve(config: &Configuration, model: &FaultModel) -> Result<Self> {
        let exact = model.faulty.as_ref().map(|names| config.resolve(names, "--faulty")).transpose()?;
        let faults = Faults { max: model.max_faults, exact, ..Faults::unlimited(config, model.faults_by) };
        match &faults.exact {
            Some(exact) if !faults.admits(exact) => Err(Error::Input(
                "--faulty names a set that --max-faults or --faults-by rules out; give --faulty alone"
                    .to_owned(),
            )),
            _ => Ok(faults),
        }
    }

    /// The model as answers state it, with ids.
    pub fn model(&self, config: &Configuration) -> FaultModel {
        let faulty = self.exact.as_ref().map(|exact| config.ids(exact));
        FaultModel { max_faults: self.max, faults_by: self.by, faulty }
    }

    /// The same model, narrowed to at most `max` units.
    pub fn at_most(&self, max: usize) -> Self {
        Faults { max: Some(self.max.map_or(max, |own| own.min(max))), ..self.clone() }
    }

    pub fn admits(&self, faulty: &ProcessSet) -> bool {
        self.whole_units(faulty) == *faulty
            && self.max.is_none_or(|max| self.cost(faulty) <= max)
            && self.exact.as_ref().is_none_or(|exact| exact == faulty)
    }

    /// The number of units that `set` touches.
    pub fn cost(&self, set: &ProcessSet) -> usize {
        self.touched(set).count()
    }

    /// `set` with the rest of every unit that it touches.
    pub fn whole_units(&self, set: &ProcessSet) -> ProcessSet {
        self.union(set.iter().map(|p| self.unit_of[p]).unique())
    }

    /// The members of the given units.
    pub fn union(&self, units: impl IntoIterator<Item = usize>) -> ProcessSet {
        let members = units.into_iter().flat_map(|unit| self.units[unit].members.iter().copied());
        ProcessSet::new(self.unit_of.len(), members)
    }

    /// The sorted labels of the groups that `set` touches, if faults come in groups.
    pub fn groups(&self, set: &ProcessSet) -> Option<Vec<String>> {
        let mut labels: Vec<String> =
            self.by.map(|_| self.touched(set).map(|unit| unit.label.clone()).collect())?;
        labels.sort();
        Some(labels)
    }

    fn touched<'a>(&'a self, set: &'a ProcessSet) -> impl Iterator<Item = &'a Unit> {
        self.units.iter().filter(|unit| unit.members.iter().any(|&p| set.contains(p)))
    }
}
