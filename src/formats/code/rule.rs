//! Threshold trees that name their members. Shared sets stay shared, as written out they can be huge.

use crate::formats::base::reader::quoted;
use crate::model::{Builder, Configuration, GateId, MAX_DEPTH};
use crate::{Error, Result};
use itertools::Itertools;
use std::collections::HashMap;
use std::sync::Arc;

/// A quorum set: a set of processes meets it by holding or meeting `threshold` of its members.
///
/// Slices and fail-prone sets are rules too: one of several sets, each of which needs all its
/// processes. Cloning is cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule(Arc<Parts>);

#[derive(Debug, PartialEq, Eq)]
struct Parts {
    threshold: usize,
    processes: Vec<String>,
    inner: Vec<Rule>,
    depth: usize,
}

impl Rule {
    /// `threshold` of the processes with these ids.
    ///
    /// # Errors
    ///
    /// As for [`Rule::new`].
    pub fn of(threshold: usize, processes: impl IntoIterator<Item = impl Into<String>>) -> Result<Rule> {
        Rule::new(threshold, processes.into_iter().map(Into::into).collect(), Vec::new())
    }

    /// `threshold` of the processes with these ids and the `inner` sets together.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the threshold is above the number of members, an id is listed twice, or
    /// the sets nest more than 32 levels deep.
    pub fn new(threshold: usize, mut processes: Vec<String>, inner: Vec<Rule>) -> Result<Rule> {
        processes.sort();
        let width = processes.len() + inner.len();
        let rule = Rule::unchecked(threshold, processes, inner);
        Err(Error::Input(match rule.processes().iter().duplicates().next() {
            Some(id) => format!("{} is listed twice in one set", quoted(id)),
            None if threshold > width => {
                format!("the threshold is {threshold}, but the set has only {width} members")
            }
            None if rule.0.depth > MAX_DEPTH => {
                format!("quorum sets nest more than {MAX_DEPTH} levels deep, which is the limit")
            }
            None => return Ok(rule),
        }))
    }

    fn unchecked(threshold: usize, processes: Vec<String>, inner: Vec<Rule>) -> Rule {
        let depth = 1 + inner.iter().map(|rule| rule.0.depth).max().unwrap_or(0);
        Rule(Arc::new(Parts { threshold, processes, inner, depth }))
    }

    /// How many members are needed. Where a file asks for more than there are, it is one more.
    pub fn threshold(&self) -> usize {
        self.0.threshold
    }

    /// The ids of the members that are processes, sorted.
    pub fn processes(&self) -> &[String] {
        &self.0.processes
    }

    /// The members that are sets. A configuration keeps them in an order of its own.
    pub fn inner(&self) -> &[Rule] {
        &self.0.inner
    }
}

/// The rules that have been made of a configuration's gates.
pub(super) struct Reading<'a>(&'a Configuration, HashMap<GateId, Rule>);

impl<'a> Reading<'a> {
    pub fn new(config: &'a Configuration) -> Self {
        Reading(config, HashMap::new())
    }

    pub fn rule(&mut self, g: GateId) -> Rule {
        if !self.1.contains_key(&g) {
            let (config, gate) = (self.0, &self.0.gates[g]);
            let processes = gate.processes.iter().map(|&p| config.id(p).to_owned()).collect();
            let inner = gate.inner.iter().map(|&inner| self.rule(inner)).collect();
            self.1.insert(g, Rule::unchecked(gate.threshold, processes, inner));
        }
        self.1[&g].clone()
    }
}

/// The gates that have been made of rules, which must outlive it.
#[derive(Default)]
pub(super) struct Writing(HashMap<*const Parts, GateId>);

impl Writing {
    /// The error is an id that `builder` does not have.
    pub fn gate<'r>(&mut self, rule: &'r Rule, builder: &mut Builder) -> Result<GateId, &'r str> {
        if let Some(&gate) = self.0.get(&Arc::as_ptr(&rule.0)) {
            return Ok(gate);
        }
        let processes =
            rule.processes().iter().map(|id| builder.find(id).ok_or(id.as_str())).try_collect()?;
        let inner = rule.inner().iter().map(|inner| self.gate(inner, builder)).try_collect()?;
        let gate = builder.gate(rule.threshold(), processes, inner);
        self.0.insert(Arc::as_ptr(&rule.0), gate);
        Ok(gate)
    }
}
