//! Gates for the native forms that speak of sets: `slices`, `fail_prone` and `max_faulty`.

use crate::Result;
use crate::formats::base::reader::{Doubt, Place, Reader, quoted};
use crate::model::{GateId, Pid};
use itertools::Itertools;
use std::collections::{HashMap, HashSet};

/// A few words can stand for a slice as large as Π. This many members take about 400 MB.
const MOST_IMPLIED_MEMBERS: usize = 10_000_000;
/// Comparing sets in pairs is quadratic, and only gives warnings, so it stops after this many steps.
const MOST_COMPARISONS: usize = 5_000_000;

/// A set from the file, with sorted members.
pub(super) struct Listed {
    pub at: Place,
    pub members: Vec<Pid>,
}

/// What is shared and what is spent across all the tables of a file.
#[derive(Default)]
pub(super) struct Slices {
    /// The gate over Π for each threshold.
    by_threshold: HashMap<usize, GateId>,
    /// The slice that each fail-prone set leaves of Π.
    by_complement: HashMap<Vec<Pid>, GateId>,
    implied_members: usize,
    comparisons: usize,
}

pub(super) fn empty_slice(owner: &str) -> String {
    format!("{owner} has an empty slice, so it needs nobody's agreement")
}

fn any_of(reader: &mut Reader, slices: Vec<GateId>) -> GateId {
    match slices.into_iter().unique().collect_vec()[..] {
        [slice] => slice,
        ref slices => reader.builder.gate(1, Vec::new(), slices.to_vec()),
    }
}

fn all_of(reader: &mut Reader, members: Vec<Pid>) -> GateId {
    reader.builder.gate(members.len(), members, Vec::new())
}

impl Slices {
    pub fn of_list(&mut self, reader: &mut Reader, owner: &str, at: Place, sets: &[Listed]) -> GateId {
        if sets.is_empty() {
            reader.warn(Doubt::NeverMet, at, || format!("{owner} has no slice, so it is in no quorum"));
        }
        if let Some(set) = sets.iter().find(|set| set.members.is_empty()) {
            reader.warn(Doubt::AlwaysMet, set.at, || empty_slice(owner));
        }
        for at in self.nested(sets).into_iter().map(|[_, larger]| larger).sorted().dedup() {
            reader.warn(Doubt::Redundant, at, || {
                format!("this slice of {owner} is redundant: it contains another")
            });
        }
        let slices = sets.iter().map(|set| all_of(reader, set.members.clone())).collect();
        any_of(reader, slices)
    }

    /// `trusts` is sorted, and `None` stands for Π.
    pub fn of_fail_prone(
        &mut self,
        reader: &mut Reader,
        owner: &str,
        trusts: Option<&[Pid]>,
        sets: &[Listed],
    ) -> Result<GateId> {
        let everybody = reader.builder.processes.len();
        let trusted = trusts.map_or(everybody, <[Pid]>::len);
        for set in sets {
            if let Some(&p) = set.members.iter().find(|p| trusts.is_some_and(|t| t.binary_search(p).is_err()))
            {
                let name = quoted(&reader.builder.processes[p].id);
                let cause = format!(
                    "{name} is in a fail-prone set but not in trusts; add it there or remove it here"
                );
                return Err(reader.error(set.at, cause));
            }
            if set.members.len() == trusted {
                reader.warn(Doubt::AlwaysMet, set.at, || empty_slice(owner));
            }
            if trusts.is_some() || !self.by_complement.contains_key(&set.members) {
                self.spend(reader, set.at, trusted - set.members.len())?;
            }
        }
        for at in self.nested(sets).into_iter().map(|[smaller, _]| smaller).sorted().dedup() {
            reader.warn(Doubt::Redundant, at, || {
                format!("this fail-prone set of {owner} is redundant: another contains it")
            });
        }
        let slices = sets.iter().map(|Listed { members, .. }| {
            let is_correct = |p: &Pid| members.binary_search(p).is_err();
            match trusts {
                Some(trusts) => all_of(reader, trusts.iter().copied().filter(is_correct).collect()),
                None => *(self.by_complement.entry(members.clone()))
                    .or_insert_with(|| all_of(reader, (0..everybody).filter(is_correct).collect())),
            }
        });
        let slices = slices.collect();
        Ok(any_of(reader, slices))
    }

    pub fn of_max_faulty(
        &mut self,
        reader: &mut Reader,
        owner: &str,
        at: Place,
        trusts: Option<Vec<Pid>>,
        faulty: usize,
    ) -> Result<GateId> {
        let everybody = reader.builder.processes.len();
        let threshold = trusts.as_ref().map_or(everybody, Vec::len).saturating_sub(faulty);
        if threshold == 0 {
            reader.warn(Doubt::AlwaysMet, at, || empty_slice(owner));
        }
        if let Some(trusts) = trusts {
            return Ok(reader.builder.gate(threshold, trusts, Vec::new()));
        }
        if let Some(&gate) = self.by_threshold.get(&threshold) {
            return Ok(gate);
        }
        self.spend(reader, at, everybody)?;
        let gate = reader.builder.gate(threshold, (0..everybody).collect(), Vec::new());
        self.by_threshold.insert(threshold, gate);
        Ok(gate)
    }

    fn spend(&mut self, reader: &Reader, at: Place, members: usize) -> Result<()> {
        self.implied_members += members;
        if self.implied_members <= MOST_IMPLIED_MEMBERS {
            return Ok(());
        }
        let cause = "the slices that fail_prone and max_faulty imply have more than 10,000,000 members in all, \
            which is the limit; use a shorter trusts, fewer different sets, or a quorum_set";
        Err(reader.error(at, cause))
    }

    /// The places of sets that lie inside another, and of that other. A repeat is both.
    fn nested(&mut self, sets: &[Listed]) -> Vec<[Place; 2]> {
        let mut seen = HashSet::new();
        let (mut sets, repeats): (Vec<_>, Vec<_>) = sets.iter().partition(|set| seen.insert(&set.members));
        let mut pairs = repeats.iter().map(|set| [set.at; 2]).collect_vec();
        sets.sort_by_key(|set| set.members.len());
        for large in &sets {
            for small in sets.iter().take_while(|small| small.members.len() < large.members.len()) {
                self.comparisons += small.members.len() + 1;
                if self.comparisons > MOST_COMPARISONS {
                    return pairs;
                }
                if small.members.iter().all(|p| large.members.binary_search(p).is_ok()) {
                    pairs.push([small.at, large.at]);
                }
            }
        }
        pairs
    }
}
