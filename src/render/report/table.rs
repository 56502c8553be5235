//! A row for each process.

use crate::Check;
use crate::formats::display::{Names, rule_within};
use crate::model::{Configuration, GateId, ProcessSet};
use crate::render::text::safe;
use itertools::Itertools;
use std::collections::HashMap;

pub(super) struct Row {
    /// The place of `role` among the roles, most central first.
    pub rank: usize,
    pub name: String,
    pub id: String,
    pub organization: String,
    pub role: &'static str,
    pub faulty: bool,
    /// The threshold at the top of its quorum set, and the whole set.
    pub rule: Option<(String, String)>,
}

pub(super) fn rows(config: &Configuration, names: &Names, tier: &ProcessSet, check: &Check) -> Vec<Row> {
    let satisfied = config.survivors(&config.nobody());
    let mut rules: HashMap<GateId, (String, String)> = HashMap::new();
    // The page grows with the number of processes times this.
    let room = (2_000_000 / config.len().max(1)).clamp(40, 1_200);
    let rows = config.processes.iter().enumerate().map(|(p, process)| {
        let roles = [
            (tier.contains(p), "top tier"),
            (satisfied.contains(p), "has a quorum"),
            (process.assumptions.is_some(), "has no quorum"),
            (true, "no quorum set"),
        ];
        let rank = roles.iter().take_while(|(applies, _)| !applies).count();
        let rule = process.assumptions.map(|own| {
            let gate = &config.gates[own.gate];
            let describe = || {
                (
                    format!("{} of {}", gate.threshold, gate.width()),
                    rule_within(config, names, own.gate, room),
                )
            };
            rules.entry(own.gate).or_insert_with(describe).clone()
        });
        Row {
            rank,
            name: names.process(&process.id),
            id: safe(&process.id),
            organization: process
                .organization
                .as_deref()
                .map_or_else(String::new, |id| safe(config.organization_name(id))),
            role: roles[rank].1,
            faulty: check.fault_sets().any(|set| set.faulty.binary_search(&process.id).is_ok()),
            rule,
        }
    });
    rows.sorted_by_cached_key(|row| {
        (row.rank, row.organization.is_empty(), row.organization.to_lowercase(), row.name.to_lowercase())
    })
    .collect()
}
