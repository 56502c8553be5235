//! Display names that tell processes apart and are safe on a terminal.

use super::escape::safe;
use crate::model::{Configuration, GroupBy, Pid};
use itertools::Itertools;
use std::cell::OnceCell;
use std::collections::HashMap;

/// A set of up to this many is given by name.
const SPELLED_OUT: usize = 4;
/// About how many characters a set may take.
const ROOM: usize = 400;

pub(crate) struct Names<'a> {
    config: &'a Configuration,
    uses: HashMap<&'a str, usize>,
    /// For each organization, its members that have a quorum set or are listed in one.
    staff: OnceCell<HashMap<&'a str, Vec<Pid>>>,
    /// Whether commas separate all names, as in prose.
    commas: bool,
}

impl<'a> Names<'a> {
    pub fn new(config: &'a Configuration) -> Self {
        let labels = config.processes.iter().map(|p| p.name.as_deref().unwrap_or(&p.id));
        Names { config, uses: labels.counts(), staff: OnceCell::new(), commas: false }
    }

    pub fn in_prose(config: &'a Configuration) -> Self {
        Names { commas: true, ..Names::new(config) }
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

    /// A set, by organization unless it is small.
    pub fn list(&self, ids: &[String]) -> String {
        self.marked(ids, &[])
    }

    /// Like [`Names::list`], with a star on those in the sorted list `faulty`.
    pub fn marked(&self, ids: &[String], faulty: &[String]) -> String {
        self.join(
            if ids.len() <= SPELLED_OUT { self.starred(ids, faulty) } else { self.grouped(ids, faulty) },
            ROOM,
        )
    }

    /// Like [`Names::list`], in part of a line.
    pub fn few(&self, ids: &[String]) -> String {
        self.join(
            if ids.len() <= SPELLED_OUT { self.starred(ids, &[]) } else { self.grouped(ids, &[]) },
            ROOM / 6,
        )
    }

    /// A set by organization, however small, and with more room.
    pub fn by_organization(&self, ids: &[String]) -> String {
        self.join(self.grouped(ids, &[]), 4 * ROOM)
    }

    /// Every member by name, for a listing in which sets must be told apart.
    pub fn each(&self, ids: &[String]) -> String {
        self.each_marked(ids, &[])
    }

    pub fn each_marked(&self, ids: &[String], faulty: &[String]) -> String {
        self.join(self.starred(ids, faulty), 8 * ROOM)
    }

    fn starred(&self, ids: &[String], faulty: &[String]) -> Vec<String> {
        let star = |id: &String| if faulty.binary_search(id).is_ok() { "*" } else { "" };
        ids.iter().map(|id| self.process(id) + star(id)).collect()
    }

    /// The members of an organization that play a part in the network.
    pub(super) fn staff(&self, organization: &str) -> &[Pid] {
        let staff = self.staff.get_or_init(|| {
            let (processes, listed) = (&self.config.processes, self.config.listed_by(0..self.config.len()));
            let active =
                (0..processes.len()).filter(|&p| listed.contains(p) || processes[p].assumptions.is_some());
            active.filter_map(|p| Some((processes[p].organization.as_deref()?, p))).into_group_map()
        });
        staff.get(organization).map_or(&[], Vec::as_slice)
    }

    /// `acme 2 of 3` for each organization with several members in `ids`. The faulty are named too.
    fn grouped(&self, ids: &[String], faulty: &[String]) -> Vec<String> {
        let employer = |id: &String| self.config.processes[self.config.pid(id)?].organization.as_deref();
        let groups = ids.iter().cloned().into_group_map_by(employer).into_iter();
        let items = groups.flat_map(|(organization, members)| {
            let Some(organization) = organization.filter(|_| members.len() > 1) else {
                return self.starred(&members, faulty);
            };
            let staff = self.staff(organization);
            let idle = members
                .iter()
                .filter(|id| self.config.pid(id).is_some_and(|p| staff.binary_search(&p).is_err()));
            let (n, all) = (members.len(), staff.len() + idle.count());
            let liars = members.into_iter().filter(|id| faulty.binary_search(id).is_ok()).collect_vec();
            let stars = match liars.len() {
                0 => String::new(),
                count if count == n => "*".to_owned(),
                1 => format!(" ({}*)", self.process(&liars[0])),
                count => format!(" ({count}*)"),
            };
            vec![format!("{} {n} of {all}{stars}", safe(self.config.organization_name(organization)))]
        });
        items.collect()
    }

    /// The names of the groups to which `ids` belong.
    pub fn groups_of(&self, by: GroupBy, ids: &[String]) -> String {
        let label = |id: &String| {
            self.config.pid(id).and_then(|p| by.of(&self.config.processes[p])).unwrap_or(id).to_owned()
        };
        self.groups(Some(by), &ids.iter().map(label).unique().collect_vec())
    }

    pub fn groups(&self, by: Option<GroupBy>, labels: &[String]) -> String {
        self.join(labels.iter().map(|label| self.group(by, label)).collect(), ROOM)
    }

    /// On a terminal, spaces separate names unless a name has one. JSON has the whole of a list too long to read.
    fn join(&self, mut names: Vec<String>, room: usize) -> String {
        names.sort_by_cached_key(|name| (name.to_lowercase(), name.clone()));
        let mut taken = 0;
        let shown = names
            .iter()
            .take_while_inclusive(|name| {
                taken += name.len() + 2;
                taken < room
            })
            .count();
        let separator = if self.commas || names.iter().any(|name| name.contains(' ')) { ", " } else { " " };
        match names.len() {
            0 => "(nobody)".to_owned(),
            n if n > shown + 1 => format!("{} and {} more", names[..shown].join(separator), n - shown),
            _ => names.join(separator),
        }
    }
}
