//! The trust graph between organizations, laid out on a ring.

use super::clipped;
use crate::model::{Configuration, Faults, GroupBy, Pid, ProcessSet};
use crate::render::Names;
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::f64::consts::TAU;

/// More would not be legible, so the least trusted share the last place.
const PLACES: usize = 48;
/// Up to this many places, labels are upright and not along the radius.
const UPRIGHT: usize = 8;

pub(super) struct Graph {
    /// The `viewBox`, whose centre is the origin.
    pub half_width: f64,
    pub half_height: f64,
    pub is_dense: bool,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// Processes that trust nobody and that nobody trusts.
    pub omitted: usize,
}

pub(super) struct Node {
    pub name: String,
    pub label: String,
    pub size: usize,
    pub in_top_tier: bool,
    pub at: String,
    pub label_transform: String,
    pub anchor: &'static str,
    pub trusts: String,
}

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub mutual: bool,
    pub path: String,
}

impl Graph {
    pub fn new(config: &Configuration, names: &Names, tier: &ProcessSet) -> Self {
        let groups = Faults::unlimited(config, Some(GroupBy::Organization));
        let listed = config.listed_by(0..config.len());
        let is_linked = |&p: &Pid| listed.contains(p) || config.assumptions(p).is_some();
        let (linked, unlinked): (Vec<_>, Vec<_>) =
            groups.units.iter().partition(|unit| unit.members.iter().any(is_linked));
        let rank =
            |members: &[Pid]| Reverse([tier, &listed].map(|set| members.iter().any(|&p| set.contains(p))));
        let mut places = linked
            .iter()
            .map(|unit| (unit.label.as_str(), unit.members.clone()))
            .sorted_by_key(|(_, members)| rank(members))
            .collect_vec();
        let others = if places.len() > PLACES { places.split_off(PLACES - 1) } else { Vec::new() };
        let mut places =
            places.into_iter().map(|(label, members)| (names.group(groups.by, label), members)).collect_vec();
        places.sort_by_cached_key(|(name, members)| (rank(members), name.to_lowercase()));
        if !others.is_empty() {
            places.push((
                format!("{} others", others.len()),
                others.into_iter().flat_map(|(_, members)| members).collect(),
            ));
        }

        let mut place_of = vec![0; config.len()];
        for (place, (_, members)) in places.iter().enumerate() {
            members.iter().for_each(|&p| place_of[p] = place);
        }
        let trusted_from = |place: usize| {
            config
                .listed_by(places[place].1.iter().copied())
                .iter()
                .map(|p| place_of[p])
                .filter(|&to| to != place)
                .collect()
        };
        let trusts: Vec<BTreeSet<usize>> = (0..places.len()).map(trusted_from).collect();

        let ring = Ring::new(places.len());
        let nodes = places.iter().enumerate().map(|(place, (name, members))| {
            let (label_transform, anchor) = ring.label(place);
            let [x, y] = ring.point(place, 0.0);
            Node {
                name: name.clone(),
                label: clipped(name, ring.label_length()),
                size: members.len(),
                in_top_tier: members.iter().any(|&p| tier.contains(p)),
                at: format!("translate({x:.1} {y:.1})"),
                label_transform,
                anchor,
                trusts: trusts[place].iter().map(|&to| &places[to].0).join(", "),
            }
        });
        let pairs = trusts.iter().enumerate().flat_map(|(from, all)| all.iter().map(move |&to| (from, to)));
        let edges = pairs.map(|(from, to)| Edge {
            from,
            to,
            mutual: trusts[to].contains(&from),
            path: ring.chord(from, to),
        });
        let longest =
            places.iter().map(|(name, _)| name.chars().count().min(ring.label_length())).max().unwrap_or(0);
        let half_width = ring.radius + 24.0 + 8.0 * longest as f64;
        Graph {
            half_width,
            half_height: if ring.places <= UPRIGHT { ring.radius + 40.0 } else { half_width },
            is_dense: ring.places > UPRIGHT,
            nodes: nodes.collect(),
            edges: edges.filter(|edge| !edge.mutual || edge.from < edge.to).collect(),
            omitted: unlinked.iter().map(|unit| unit.members.len()).sum(),
        }
    }
}

struct Ring {
    places: usize,
    radius: f64,
}

impl Ring {
    fn new(places: usize) -> Self {
        Ring { places, radius: (5.0 * places as f64).max(100.0) }
    }

    fn label_length(&self) -> usize {
        if self.places <= UPRIGHT { 16 } else { 22 }
    }

    /// Clockwise from the top.
    fn angle(&self, place: usize) -> f64 {
        TAU * (place as f64 / self.places as f64 - 0.25)
    }

    fn point(&self, place: usize, outwards: f64) -> [f64; 2] {
        let (sin, cos) = self.angle(place).sin_cos();
        [cos, sin].map(|part| part * (self.radius + outwards))
    }

    /// Where a label goes, and which of its ends is there.
    fn label(&self, place: usize) -> (String, &'static str) {
        let [x, y] = self.point(place, 16.0);
        let (anchor, turn) = if x < -0.1 { ("end", 180.0) } else { ("start", 0.0) };
        if self.places > UPRIGHT {
            (format!("translate({x:.1} {y:.1}) rotate({:.1})", self.angle(place).to_degrees() + turn), anchor)
        } else {
            (format!("translate({x:.1} {:.1})", y * 1.06), if x.abs() < 1.0 { "middle" } else { anchor })
        }
    }

    /// A curve that bends towards the centre, so that neighbours' links do not hide in the ring.
    fn chord(&self, from: usize, to: usize) -> String {
        let ([x1, y1], [x2, y2]) = (self.point(from, -10.0), self.point(to, -10.0));
        format!("M{x1:.1} {y1:.1}Q{:.1} {:.1} {x2:.1} {y2:.1}", (x1 + x2) / 4.0, (y1 + y2) / 4.0)
    }
}
