//! A row for each node, weakest first.

use super::scene::{Scene, nouns};
use crate::formats::display::rule_within;
use crate::model::{GateId, Pid};
use crate::render::analyze::cell;
use crate::render::text::safe;
use crate::{Analysis, Candidate, Finding};
use itertools::Itertools;
use std::collections::HashMap;

/// A browser would crawl with more rows, so the strongest are only counted.
const ROWS: usize = 5_000;

pub(super) struct Table {
    /// What the margins count.
    pub unit: &'static str,
    /// From whom a node is forked.
    pub audience: &'static str,
    pub rows: Vec<Row>,
    pub omitted: usize,
    /// The nodes with no quorum set, as a name and an id.
    pub folded: Vec<(String, String)>,
    pub folded_count: usize,
}

pub(super) struct Row {
    pub name: String,
    pub id: String,
    pub organization: String,
    /// The place of `role` among the roles, most central first.
    pub rank: usize,
    pub role: &'static str,
    pub is_idle: bool,
    /// The splitting and the blocking margin, each with a number to sort by.
    pub margins: [(String, String); 2],
    /// The threshold at the top of its quorum set, and the whole set.
    pub rule: Option<(String, String)>,
}

impl Table {
    pub fn new(scene: &Scene) -> Self {
        let Scene { config, names, findings, .. } = scene;
        let mut own: Vec<Option<&Analysis>> = vec![None; config.len()];
        findings.each.iter().for_each(|(class, margins)| class.iter().for_each(|&p| own[p] = Some(margins)));
        let margins = |p: Pid| {
            own[p].map_or([Finding::Unknown, Finding::Unknown], |own| [own.splitting(), own.blocking()])
        };
        let name = |p: Pid| names.process(config.id(p));
        // One that a what-if has stopped stays in sight.
        let is_shown = |&p: &Pid| {
            config.assumptions(p).is_some()
                || config.processes[p].stopped && config.processes[p].validating != Some(false)
        };
        let (mut shown, mut folded): (Vec<_>, Vec<_>) = (0..config.len()).partition(is_shown);
        // What is not proved counts as weak. Those with no quorum have no margin, and come last.
        shown.sort_by_cached_key(|&p| {
            let ranges = margins(p).map(|margin| margin.range());
            (!scene.with_quorum.contains(p), ranges[0][0].min(ranges[1][0]), ranges, name(p).to_lowercase())
        });
        folded.sort_by_cached_key(|&p| (config.processes[p].name.is_none(), name(p).to_lowercase()));

        let mut rules: HashMap<GateId, (String, String)> = HashMap::new();
        let room = (2_000_000 / shown.len().clamp(1, ROWS)).min(1_200);
        let rows = shown.iter().take(ROWS).map(|&p| {
            let process = &config.processes[p];
            let roles = [
                (findings.tier.as_ref().is_some_and(|tier| tier.contains(p)), "top tier"),
                (scene.with_quorum.contains(p), "has a quorum"),
                (!process.stopped, "no quorum"),
                (true, "stopped"),
            ];
            let rank = roles.iter().take_while(|(applies, _)| !applies).count();
            let rule = process.assumptions.map(|own| {
                let gate = &config.gates[own.gate];
                let outline = format!("{} of {}", gate.threshold, gate.width());
                rules
                    .entry(own.gate)
                    .or_insert_with(|| (outline, rule_within(config, names, own.gate, room)))
                    .clone()
            });
            Row {
                name: name(p),
                id: safe(&process.id),
                organization: safe(
                    process.organization.as_deref().map_or("", |id| config.organization_name(id)),
                ),
                rank,
                role: roles[rank].1,
                is_idle: process.validating == Some(false),
                margins: margins(p).map(|margin| match margin {
                    _ if !scene.with_quorum.contains(p) => (String::new(), String::new()),
                    Finding::Unknown | Finding::NotAsked => ("not decided".to_owned(), "0".to_owned()),
                    _ => (cell(&margin), margin.range()[0].to_string()),
                }),
                rule,
            }
        });
        Table {
            unit: nouns(findings.margins.by)[1],
            audience: if scene.options.league == Candidate::Default {
                "the top tier"
            } else {
                scene.audience()
            },
            rows: rows.collect(),
            omitted: shown.len().saturating_sub(ROWS),
            folded: folded.iter().take(ROWS).map(|&p| (name(p), safe(config.id(p)))).collect_vec(),
            folded_count: folded.len(),
        }
    }
}
