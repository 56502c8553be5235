//! A sequence diagram with a lane for all parties that play the same part, the faulty first.

use super::scene::nodes;
use crate::Trace;
use crate::render::Names;
use crate::render::model_check::party;
use itertools::Itertools;

/// A class for the line and the colour, and a sign, so that values differ without colour.
const VALUES: [(&str, &str); 3] = [("a", "●"), ("b", "◆"), ("c", "▲")];

/// One row. A party that is `None` is the sender outside the network.
pub(super) struct Move<'a> {
    pub from: Vec<Option<&'a String>>,
    pub to: Vec<Option<&'a String>>,
    pub value: Option<usize>,
    pub message: Option<String>,
    /// What the receivers do.
    pub outcome: String,
    pub sentence: String,
}

pub(super) struct Diagram {
    pub lanes: Vec<Lane>,
    pub rows: Vec<Row>,
}

pub(super) struct Lane {
    pub name: String,
    pub members: String,
    pub is_faulty: bool,
}

/// Lanes are counted from 0.
pub(super) struct Row {
    pub class: &'static str,
    pub sign: &'static str,
    pub message: Option<String>,
    /// The first and the last lane that the row touches.
    pub span: [usize; 2],
    /// A lane, and what is drawn there.
    pub marks: Vec<(usize, &'static str)>,
    /// The first and the last lane of each run of receivers.
    pub targets: Vec<(usize, usize)>,
    pub outcome: String,
    pub sentence: String,
}

impl Diagram {
    pub fn new(names: &Names, trace: &Trace, moves: Vec<Move>) -> Self {
        let is_faulty = |id: Option<&String>| {
            id.map_or(trace.sender_is_faulty == Some(true), |id| trace.faulty.contains(id))
        };
        let parties = moves.iter().flat_map(|step| step.from.iter().chain(&step.to)).copied().unique();
        let part = |id: &Option<&String>| {
            let roles =
                moves.iter().map(|step| [!step.to.contains(id), !step.from.contains(id)]).collect_vec();
            let value = moves.iter().find(|step| step.to.contains(id)).and_then(|step| step.value);
            (!is_faulty(*id), id.is_some(), value, roles)
        };
        let lanes = parties.into_group_map_by(part).into_iter().sorted().map(|(_, lane)| lane).collect_vec();
        let lanes_of = |parties: &[Option<&String>]| {
            lanes.iter().positions(|lane| parties.contains(&lane[0])).collect_vec()
        };
        let extent = |touched: Vec<usize>| {
            let ends = touched.into_iter().minmax().into_option();
            ends.map_or([0, lanes.len().saturating_sub(1)], <[usize; 2]>::from)
        };
        let rows = moves.iter().map(|step| {
            let (from, to) = (lanes_of(&step.from), lanes_of(&step.to));
            let heads = to.iter().flat_map(|&lane| {
                let heads = [
                    (from.iter().any(|&other| other < lane), "from-left"),
                    (from.iter().any(|&other| other > lane), "from-right"),
                    (from == [lane], "loop"),
                ];
                heads.into_iter().filter(|&(is_drawn, _)| is_drawn).map(move |(_, head)| (lane, head))
            });
            let runs = to.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1]));
            let (class, sign) = step.value.map_or(("", "■"), |value| VALUES[value.min(VALUES.len() - 1)]);
            Row {
                class,
                sign,
                message: step.message.clone(),
                span: extent([from.as_slice(), &to].concat()),
                marks: from.iter().map(|&lane| (lane, "sender")).chain(heads).collect(),
                targets: if to.is_empty() { vec![extent(vec![]).into()] } else { runs.collect() },
                outcome: step.outcome.clone(),
                sentence: step.sentence.clone(),
            }
        });
        let lane = |parties: &Vec<Option<&String>>| {
            let ids = parties.iter().flatten().copied().cloned().sorted().collect_vec();
            let (name, members) = match parties[..] {
                [alone] => (party(names, trace, alone), String::new()),
                _ => (nodes(parties.len()), names.marked(&ids, &trace.faulty)),
            };
            Lane { name, members, is_faulty: is_faulty(parties[0]) }
        };
        Diagram { rows: rows.collect(), lanes: lanes.iter().map(lane).collect() }
    }
}
