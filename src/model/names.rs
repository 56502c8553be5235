//! From what a user types to processes, and back.

use super::{Configuration, Pid, Process, ProcessSet};
use crate::{Error, Result};
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

/// `; did you mean "x"?` for the known word nearest to `typed`, or nothing if none is near.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    // Edit distance is quadratic, and no one mistypes a name this long.
    const LONGEST: usize = 256;
    let typed = typed.to_lowercase();
    let allowed = (typed.chars().count() / 3).max(1);
    known
        .into_iter()
        .filter(|word| typed.len() <= LONGEST && word.len() <= LONGEST)
        .map(|word| (strsim::osa_distance(&typed, &word.to_lowercase()), word))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map_or_else(String::new, |(_, word)| format!("; did you mean {word:?}?"))
}

impl Configuration {
    /// The process with exactly this id.
    pub(crate) fn pid(&self, id: &str) -> Option<Pid> {
        self.processes.binary_search_by(|process| process.id.as_str().cmp(id)).ok()
    }

    pub(crate) fn id(&self, p: Pid) -> &str {
        &self.processes[p].id
    }

    /// The sorted ids of `set`.
    pub(crate) fn ids(&self, set: &ProcessSet) -> Vec<String> {
        set.iter().map(|p| self.id(p).to_owned()).collect()
    }

    /// The processes with exactly these ids. The error is the first id that names none.
    pub(crate) fn set_of_ids<'a>(&self, ids: &'a [String]) -> Result<ProcessSet, &'a str> {
        let members = ids.iter().map(|id| self.pid(id).ok_or(id.as_str()));
        members.process_results(|members| self.set(members))
    }

    /// The display name of the organization with this id.
    pub(crate) fn organization_name<'a>(&'a self, id: &'a str) -> &'a str {
        self.organization_names.get(id).map_or(id, String::as_str)
    }

    /// The processes that `names` stand for. `place` is the option that gave them, for errors.
    pub(crate) fn resolve(&self, names: &[String], place: &str) -> Result<ProcessSet> {
        let mut set = self.nobody();
        let keywords: &[&str] = if place == "--league" { &["top-tier"] } else { &[] };
        for name in names {
            set.extend(
                self.lookup(name, keywords).map_err(|cause| Error::Input(format!("{place}: {cause}")))?,
            );
        }
        Ok(set)
    }

    /// The one process that `name` stands for.
    pub(crate) fn resolve_one(&self, name: &str, place: &str) -> Result<Pid> {
        let members: Vec<Pid> = self.resolve(&[name.to_owned()], place)?.iter().collect();
        match members[..] {
            [p] => Ok(p),
            _ => Err(Error::Input(format!(
                "{place}: {name:?} is an organization, but one process is needed: {}",
                self.choices(&members)
            ))),
        }
    }

    /// The id of the one process that `name` stands for.
    pub(crate) fn resolve_id(&self, name: &str, place: &str) -> Result<String> {
        self.resolve_one(name, place).map(|p| self.id(p).to_owned())
    }

    /// Tries an id, a display name, an organization and a prefix of an id, in that order.
    fn lookup(&self, name: &str, keywords: &[&str]) -> Result<Vec<Pid>, String> {
        if let Some(p) = self.pid(name) {
            return Ok(vec![p]);
        }
        // An accent can be typed in one form and saved in another.
        let same = |text: &str| text == name || (!name.is_ascii() && text.nfc().eq(name.nfc()));
        let those = |test: &dyn Fn(&Process) -> bool| self.processes.iter().positions(test).collect_vec();
        let mut named = those(&|p| same(&p.id) || p.name.as_deref().is_some_and(same));
        // Answers tell namesakes apart as "name (start of the id)".
        if let Some((shared, prefix)) = name.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("))
            && named.is_empty()
        {
            named = those(&|p| p.name.as_deref() == Some(shared) && p.id.starts_with(prefix));
        }
        let mut employed =
            those(&|p| p.organization.as_deref().is_some_and(|id| same(self.organization_name(id))));
        if employed.is_empty() {
            employed = those(&|p| p.organization.as_deref().is_some_and(same));
        }
        let prefixed = those(&|p| !name.is_empty() && p.id.starts_with(name));
        let ambiguous =
            |what: &str, members: &[Pid]| format!("{name:?} {what}; use an id: {}", self.choices(members));

        if named.len() > 1 {
            Err(ambiguous("is the name of several processes", &named))
        } else if named.len() == 1 {
            Ok(named)
        } else if !employed.iter().map(|&p| &self.processes[p].organization).all_equal() {
            Err(ambiguous("is the name of several organizations", &employed))
        } else if !employed.is_empty() {
            Ok(employed)
        } else if prefixed.len() > 1 {
            Err(ambiguous("begins several ids", &prefixed))
        } else if prefixed.len() == 1 {
            Ok(prefixed)
        } else {
            let known = self.processes.iter().flat_map(|p| {
                let organization = p.organization.as_deref().map(|id| self.organization_name(id));
                [Some(p.id.as_str()), p.name.as_deref(), organization]
            });
            let hint = self.organizations_like(name).unwrap_or_else(|| {
                let close = suggestion(name, known.clone().flatten().chain(keywords.iter().copied()));
                match known.flatten().filter(|word| word.contains(name)).all_equal_value() {
                    Ok(word) if close.is_empty() => format!("; did you mean {word:?}?"),
                    _ => close,
                }
            });
            Err(format!("no process or organization is called {name:?}{hint}"))
        }
    }

    /// A hint at the organizations that have `typed` in their name or domain, the most trusted first.
    fn organizations_like(&self, typed: &str) -> Option<String> {
        let typed = typed.to_lowercase();
        let listed = self.listed_by(0..self.len());
        let alike = (0..self.len()).sorted_by_key(|&p| !listed.contains(p)).filter_map(|p| {
            let name = self.organization_name(self.processes[p].organization.as_deref()?);
            let mut words = [name].into_iter().chain(self.processes[p].home_domain.as_deref());
            words.any(|word| word.to_lowercase().contains(&typed)).then_some(name)
        });
        let names = alike.unique().take(3).map(|name| format!("{name:?}")).join(" or ");
        (typed.len() > 2 && !names.is_empty()).then(|| format!("; did you mean the organization {names}?"))
    }

    /// If `name` is an organization's, the processes that have its members' home domain.
    pub(crate) fn namesakes(&self, name: &str) -> ProcessSet {
        let is_member = |p: &&Process| {
            p.organization.as_deref().is_some_and(|id| id == name || self.organization_name(id) == name)
        };
        let domains: Vec<&str> = self
            .processes
            .iter()
            .filter(is_member)
            .filter_map(|p| p.home_domain.as_deref())
            .unique()
            .collect();
        self.set_where(|p| {
            self.processes[p].home_domain.as_deref().is_some_and(|domain| domains.contains(&domain))
        })
    }

    fn choices(&self, members: &[Pid]) -> String {
        const SHOWN: usize = 5;
        let shown = members.iter().take(SHOWN).map(|&p| format!("{:?}", self.id(p))).join(", ");
        if members.len() > SHOWN { format!("{shown}, and {} more", members.len() - SHOWN) } else { shown }
    }
}
