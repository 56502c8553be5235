//! An attack as a sequence diagram: a lane for each party and a row for each event.

use super::clipped;
use crate::render::Names;
use crate::render::model_check::{explanation, party};
use crate::{Event, EventKind, Trace};
use itertools::Itertools;

const ROW: usize = 30;
/// The room left of the first lane, for the events' numbers.
const MARGIN: usize = 36;
/// The lanes' names are repeated after this many rows, so that they stay in sight.
const BAND: usize = 20;

pub(super) struct Diagram {
    pub width: usize,
    pub height: usize,
    pub lanes: Vec<Lane>,
    /// The heights at which the lanes are named.
    pub bands: Vec<usize>,
    pub rows: Vec<Row>,
}

pub(super) struct Lane {
    pub x: usize,
    pub name: String,
    pub label: String,
    pub faulty: bool,
}

pub(super) struct Row {
    pub number: usize,
    pub y: usize,
    /// For a message, the x of its sender and of its receiver.
    pub arrow: Option<[usize; 2]>,
    pub label_x: usize,
    pub label: String,
    pub from_faulty: bool,
    pub sentence: String,
}

impl Diagram {
    pub fn new(names: &Names, trace: &Trace) -> Self {
        let local = trace.events.iter().filter(|event| event.kind != EventKind::Network);
        let parties = local.flat_map(|event| [event.from.as_ref(), event.to.as_ref()]).unique().collect_vec();
        let pitch = if (5..=8).contains(&parties.len()) { 110 } else { 84 };
        let x = |id: Option<&String>| {
            MARGIN + pitch / 2 + pitch * parties.iter().position(|&other| other == id).unwrap_or(0)
        };
        let width = MARGIN + pitch * parties.len().max(3) + 12;
        let is_faulty = |id: Option<&String>| {
            id.map_or(trace.sender_is_faulty == Some(true), |id| trace.faulty.contains(id))
        };
        let lanes = parties.iter().map(|&id| {
            let name = party(names, trace, id);
            Lane { x: x(id), label: clipped(&name, pitch / 7), name, faulty: is_faulty(id) }
        });
        let y = |row: usize| ROW * (row + row / BAND + 2);
        let rows = trace.events.iter().enumerate().map(|(row, event)| {
            let ends = [event.from.as_ref(), event.to.as_ref()].map(x);
            Row {
                number: event.number,
                y: y(row),
                arrow: (event.kind == EventKind::Message).then_some(ends),
                label_x: if event.kind == EventKind::Network {
                    width / 2
                } else {
                    usize::midpoint(ends[0], ends[1])
                },
                label: event.message.clone(),
                from_faulty: event.kind == EventKind::Message && is_faulty(event.from.as_ref()),
                sentence: sentence(names, trace, event),
            }
        });
        Diagram {
            width,
            height: y(trace.events.len()),
            lanes: lanes.collect(),
            bands: (0..trace.events.len()).step_by(BAND).map(|row| y(row) - ROW - 4).collect(),
            rows: rows.collect(),
        }
    }
}

fn sentence(names: &Names, trace: &Trace, event: &Event) -> String {
    let [from, to] = [&event.from, &event.to].map(|id| party(names, trace, id.as_ref()));
    let what = match event.kind {
        EventKind::Message => format!("{to} gets {} from {from}", event.message),
        EventKind::Rule => format!("{to} {}", event.message),
        EventKind::Network => event.message.clone(),
    };
    [what, explanation(names, trace, event)].iter().filter(|part| !part.is_empty()).join(" — ")
}
