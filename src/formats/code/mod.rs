//! Configurations that a program builds or looks into, with no file in between.

mod rule;
#[cfg(test)]
mod tests;

pub use rule::Rule;

use super::base::reader::quoted;
use super::base::secrets::holds_seed;
use crate::model::{self, Assumptions, Builder, Configuration, Pid, suggestion};
use crate::{Error, Result};
use itertools::Itertools;
use rule::{Reading, Writing};

/// One process of a configuration. Start from [`Process::new`] and set the fields that differ.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Process {
    /// What rules and answers call it.
    pub id: String,
    /// Its slices are the sets that meet this rule. With `None` its assumptions are unknown.
    pub rule: Option<Rule>,
    /// Whether each slice must also hold the process itself, as in Stellar.
    pub in_own_slices: bool,
    /// Its display name.
    pub name: Option<String>,
    /// The id of its organization.
    pub organization: Option<String>,
    /// Its home domain.
    pub home_domain: Option<String>,
    /// Its country.
    pub country: Option<String>,
    /// Its internet provider.
    pub isp: Option<String>,
    /// Whether it is validating, if that is known.
    pub validating: Option<bool>,
    /// Whether it has a working history archive, if that is known.
    pub archive: Option<bool>,
    stopped: bool,
}

/// The processes of one operator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Organization {
    /// What [`Process::organization`] and answers call it.
    pub id: String,
    /// Its display name, or else its id.
    pub name: String,
    /// The ids of its processes, sorted.
    pub members: Vec<String>,
}

impl Process {
    /// A process of which only the rule is known. It is in its own slices only where the rule says so.
    pub fn new(id: impl Into<String>, rule: impl Into<Option<Rule>>) -> Process {
        Process { id: id.into(), rule: rule.into(), ..Process::default() }
    }
}

impl Configuration {
    /// The configuration that has exactly these processes.
    ///
    /// ```
    /// use leaguecheck::{Configuration, Process, Rule, read};
    ///
    /// let ids = ["a", "b", "c", "d"];
    /// let rule = Rule::of(3, ids)?;
    /// let built = Configuration::new(ids.map(|id| Process::new(id, rule.clone())))?;
    /// assert_eq!(built, read("processes = ['a', 'b', 'c', 'd']\ndefault.max_faulty = 1")?.configuration);
    /// assert_eq!(built.process("a")?.rule, Some(rule));
    /// # Ok::<(), leaguecheck::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if there is no process or too many, if an id is empty or given twice, or if a
    /// rule lists an id that no process has.
    pub fn new(processes: impl IntoIterator<Item = Process>) -> Result<Configuration> {
        build(Builder::default(), processes.into_iter().collect())
    }

    /// This configuration with `processes` added, each in the place of any that has its id.
    ///
    /// # Errors
    ///
    /// As for [`Configuration::new`].
    pub fn with_processes(&self, processes: impl IntoIterator<Item = Process>) -> Result<Configuration> {
        build(self.to_builder(), processes.into_iter().collect())
    }

    /// Every process, sorted by id.
    pub fn processes(&self) -> Vec<Process> {
        let mut reading = Reading::new(self);
        (0..self.len()).map(|p| self.described(p, &mut reading)).collect()
    }

    /// The process that an id, a display name or a unique prefix of an id stands for.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if that is nobody, or several.
    pub fn process(&self, name: &str) -> Result<Process> {
        Ok(self.described(self.resolve_one(name, "process")?, &mut Reading::new(self)))
    }

    /// Every organization that has a process, sorted by id.
    pub fn organizations(&self) -> Vec<Organization> {
        let staff = self.processes.iter().filter_map(|p| Some((p.organization.as_ref()?, p.id.clone())));
        let organizations = staff.into_group_map().into_iter().sorted();
        organizations
            .map(|(id, members)| Organization {
                id: id.clone(),
                name: self.organization_name(id).to_owned(),
                members,
            })
            .collect()
    }

    /// The ids of the candidate that the file names, if it names one.
    pub fn league(&self) -> Option<Vec<String>> {
        self.league.as_ref().map(|league| self.ids(league))
    }

    fn described(&self, p: Pid, reading: &mut Reading) -> Process {
        let model::Process {
            id,
            name,
            assumptions,
            organization,
            home_domain,
            country,
            isp,
            validating,
            archive,
            stopped,
        } = self.processes[p].clone();
        let (rule, in_own_slices) =
            assumptions.map_or((None, false), |own| (Some(reading.rule(own.gate)), own.in_own_slices));
        Process {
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
            stopped,
        }
    }
}

fn build(mut builder: Builder, processes: Vec<Process>) -> Result<Configuration> {
    let refuse = |cause: String| Err(Error::Input(cause));
    if let Some(id) = processes.iter().map(|process| &process.id).duplicates().next() {
        return refuse(format!("the process {} is given twice", quoted(id)));
    }
    let mut pids = Vec::new();
    for Process { id, .. } in &processes {
        if id.is_empty() || holds_seed(id) {
            return refuse("a process's id is empty, or looks like a secret seed (S...)".to_owned());
        }
        pids.push(builder.process(id).map_err(Error::Input)?);
    }
    let mut writing = Writing::default();
    for (p, process) in pids.into_iter().zip(&processes) {
        let gate = process.rule.as_ref().map(|rule| writing.gate(rule, &mut builder)).transpose();
        let gate = gate.map_err(|stranger| {
            let hint = suggestion(stranger, builder.processes.iter().map(|known| known.id.as_str()));
            let [id, stranger] = [process.id.as_str(), stranger].map(quoted);
            Error::Input(format!("the rule of {id} lists {stranger}, which is no process{hint}"))
        })?;
        let Process {
            id,
            in_own_slices,
            name,
            organization,
            home_domain,
            country,
            isp,
            validating,
            archive,
            stopped,
            ..
        } = process.clone();
        let (assumptions, stopped) =
            (gate.map(|gate| Assumptions { gate, in_own_slices }), stopped && gate.is_none());
        builder.processes[p] = model::Process {
            id,
            name,
            assumptions,
            organization,
            home_domain,
            country,
            isp,
            validating,
            archive,
            stopped,
        };
    }
    if builder.processes.is_empty() {
        return refuse("a configuration needs at least one process".to_owned());
    }
    Ok(builder.finish())
}
