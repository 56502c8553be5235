//! Display names that tell processes apart and are safe on a terminal.

use super::escape::safe;
use crate::model::{Configuration, GroupBy};
use itertools::Itertools;
use std::collections::HashMap;

pub(crate) struct Names<'a> {
    config: &'a Configuration,
    uses: HashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    pub fn new(config: &'a Configuration) -> Self {
        let labels = config.processes.iter().map(|p| p.name.as_deref().unwrap_or(&p.id));
        Names { config, uses: labels.counts() }
    }

    /// The process's name, with the start of its id where that is needed to tell it from another.
    pub fn process(&self, id: &str) -> String {
        let Some(p) = self.config.pid(id) else { return safe(id) };
        safe(&match self.config.processes[p].name.as_deref() {
            Some(name) if self.uses[name] == 1 => name.to_owned(),
            Some(name) => format!("{name} ({})", self.short_id(p)),
            None => self.short_id(p),
        })
    }

    /// A long key is cut to a prefix that is unique, and that options therefore accept.
    fn short_id(&self, p: usize) -> String {
        let id = self.config.id(p);
        let neighbours =
            [p.checked_sub(1), Some(p + 1)].into_iter().flatten().filter(|&q| q < self.config.len());
        let common = |q: usize| self.config.id(q).chars().zip(id.chars()).take_while(|(a, b)| a == b).count();
        let needed = neighbours.map(common).max().unwrap_or(0) + 1;
        if id.len() < 40 { id.to_owned() } else { id.chars().take(needed.max(8)).collect() }
    }

    /// The name of a group, given its label in an answer.
    pub fn group(&self, by: Option<GroupBy>, label: &str) -> String {
        match by.filter(|by| self.config.processes.iter().any(|p| by.of(p) == Some(label))) {
            Some(GroupBy::Organization) => safe(self.config.organization_name(label)),
            Some(_) => safe(label),
            None => self.process(label),
        }
    }

    pub fn list(&self, ids: &[String]) -> String {
        self.marked(ids, &[])
    }

    /// The names of `ids`, with a star on those in the sorted list `faulty`.
    pub fn marked(&self, ids: &[String], faulty: &[String]) -> String {
        let star = |id: &String| if faulty.binary_search(id).is_ok() { "*" } else { "" };
        join(ids.iter().map(|id| self.process(id) + star(id)).collect())
    }

    /// The names of the groups to which `ids` belong.
    pub fn groups_of(&self, by: GroupBy, ids: &[String]) -> String {
        let label = |id: &String| {
            self.config.pid(id).and_then(|p| by.of(&self.config.processes[p])).unwrap_or(id).to_owned()
        };
        self.groups(Some(by), &ids.iter().map(label).unique().collect_vec())
    }

    pub fn groups(&self, by: Option<GroupBy>, labels: &[String]) -> String {
        join(labels.iter().map(|label| self.group(by, label)).collect())
    }
}

/// Spaces separate names unless a name has one. JSON has the whole of a list too long to read.
fn join(mut names: Vec<String>) -> String {
    const SHOWN: usize = 120;
    names.sort_by_cached_key(|name| name.to_lowercase());
    let separator = if names.iter().any(|name| name.contains(' ')) { ", " } else { " " };
    match names.len() {
        0 => "(nobody)".to_owned(),
        n if n > SHOWN => format!("{} and {} more (see --json)", names[..SHOWN].join(separator), n - SHOWN),
        _ => names.join(separator),
    }
}
