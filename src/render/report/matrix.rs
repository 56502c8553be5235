//! Who trusts whom, as matrices of organizations: the top tier first, and the rest apart.

use super::overlap::Fork;
use super::scene::{Scene, nodes};
use crate::GroupBy;
use crate::model::{Faults, Pid, ProcessSet};
use crate::render::text::safe;
use itertools::Itertools;

/// A matrix puts the rest together in its last column, and only counts the rows past these.
const COLUMNS: usize = 72;
const ROWS: usize = 150;

pub(super) struct Trust {
    pub first: Option<Matrix>,
    pub rest: Option<Matrix>,
    /// Whether two quorums are marked, and whether they have no node in common.
    pub has_fork: bool,
    pub is_split: bool,
}

pub(super) struct Matrix {
    pub columns: Vec<Place>,
    pub rows: Vec<Row>,
    pub omitted: usize,
}

/// An organization, the part of one that is on one side of a split, or a node that has none.
#[derive(Clone)]
pub(super) struct Place {
    pub name: String,
    /// Whether it has members in each of the two quorums.
    pub sides: [bool; 2],
    members: Vec<Pid>,
    is_first: bool,
}

pub(super) struct Row {
    pub place: Place,
    /// The threshold at the top of its members' quorum sets.
    pub needs: String,
    /// A CSS class for the quorum in which both ends lie, and a sign for how many members trust the column.
    pub cells: Vec<(&'static str, &'static str)>,
}

impl Trust {
    pub fn new(scene: &Scene) -> Self {
        let config = scene.config;
        let fork = Fork::new(scene);
        let quorums = [0, 1].map(|side| {
            config.set(fork.iter().flat_map(|fork| &fork.quorums[side]).filter_map(|id| config.pid(id)))
        });
        let is_split = fork.as_ref().is_some_and(|fork| fork.faulty.is_empty());
        let places = places(scene, &quorums, is_split);
        let has_rule = |place: &&Place| place.members.iter().any(|&p| config.assumptions(p).is_some());
        let (first, rest): (Vec<_>, Vec<_>) =
            places.iter().filter(has_rule).partition(|place| place.is_first);
        let [first, rest] = if first.is_empty() { [rest, first] } else { [first, rest] }
            .map(|rows| (!rows.is_empty()).then(|| Matrix::new(scene, &places, &rows)));
        Trust { first, rest, has_fork: fork.is_some(), is_split }
    }
}

/// Every place, with each quorum's together so that a split shows as two blocks.
fn places(scene: &Scene, quorums: &[ProcessSet; 2], is_split: bool) -> Vec<Place> {
    let config = scene.config;
    let listed = config.listed_by(0..config.len());
    let watched = config.set(scene.subject.watched.iter().filter_map(|id| config.pid(id)));
    let first = &(scene.core() | &watched) | &(&quorums[0] | &quorums[1]);
    let mut places = Vec::new();
    for unit in Faults::unlimited(config, Some(GroupBy::Organization)).units {
        let members =
            unit.members.into_iter().filter(|&p| listed.contains(p) || config.assumptions(p).is_some());
        let side = |&p: &Pid| quorums.each_ref().map(|quorum| is_split && quorum.contains(p));
        let parts = members.into_group_map_by(side).into_values().collect_vec();
        for members in &parts {
            let name = match config.processes[members[0]].organization.as_deref() {
                Some(id) if parts.len() == 1 => safe(config.organization_name(id)),
                Some(id) if members.len() > 1 => {
                    format!("{} ({})", safe(config.organization_name(id)), nodes(members.len()))
                }
                _ => scene.names.process(config.id(members[0])),
            };
            let meets = |set: &ProcessSet| members.iter().any(|&p| set.contains(p));
            let (sides, is_first) = (quorums.each_ref().map(meets), meets(&first));
            places.push(Place { name, sides, members: members.clone(), is_first });
        }
    }
    let order = [[true, false], [true, true], [false, true], [false, false]];
    places.sort_by_cached_key(|place| {
        let side = order.iter().position(|&sides| sides == place.sides);
        (!place.is_first, side, place.name.to_lowercase(), place.members[0])
    });
    places
}

impl Matrix {
    fn new(scene: &Scene, places: &[Place], all_rows: &[&Place]) -> Self {
        let config = scene.config;
        let rows = &all_rows[..all_rows.len().min(ROWS)];
        let listed = config.listed_by(rows.iter().flat_map(|row| &row.members).copied());
        let is_shown = |place: &&Place| place.members.iter().any(|&p| listed.contains(p));
        let mut columns = places.iter().filter(is_shown).cloned().collect_vec();
        if columns.len() > COLUMNS {
            let others = columns.split_off(COLUMNS - 1);
            let name = format!("{} others", others.len());
            let members = others.into_iter().flat_map(|place| place.members).collect();
            columns.push(Place { name, sides: [false; 2], members, is_first: false });
        }
        let mut column_of = vec![0; config.len()];
        for (column, place) in columns.iter().enumerate() {
            place.members.iter().for_each(|&p| column_of[p] = column);
        }
        let row = |&place: &&Place| {
            let rules = place.members.iter().filter_map(|&p| config.assumptions(p)).map(|own| own.gate);
            let rules = rules.unique().collect_vec();
            let mut trusting = vec![0; columns.len()];
            for &rule in &rules {
                let listed = config.gates_under([rule]).into_iter().flat_map(|g| &config.gates[g].processes);
                listed.map(|&p| column_of[p]).unique().for_each(|column| trusting[column] += 1);
            }
            let cell = |(column, count): (&Place, usize)| {
                let block = match [0, 1].map(|side| place.sides[side] && column.sides[side]) {
                    [true, true] => "ab",
                    [true, false] => "a",
                    [false, true] => "b",
                    [false, false] => "",
                };
                (
                    block,
                    if count == rules.len() {
                        "●"
                    } else if count > 0 {
                        "○"
                    } else {
                        ""
                    },
                )
            };
            let mut outlines = rules.iter().map(|&g| (config.gates[g].threshold, config.gates[g].width()));
            Row {
                place: place.clone(),
                needs: outlines.all_equal_value().map_or("varies".to_owned(), |(k, n)| format!("{k} of {n}")),
                cells: columns.iter().zip(trusting).map(cell).collect(),
            }
        };
        Matrix { rows: rows.iter().map(row).collect(), omitted: all_rows.len() - rows.len(), columns }
    }
}
