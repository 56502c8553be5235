//! Nodes over nearly the same members share one counter. See `encodings/frames.md`.

use super::quotient::{Member, Quotient};
use itertools::{EitherOrBoth, Itertools};
use std::cmp::Reverse;

/// Bounds the work of gathering: a node is tried against this many frames.
const CANDIDATES: usize = 32;

/// A list of members, and the nodes that are evaluated as its total less the members they omit.
pub(super) struct Frame {
    pub members: Vec<Member>,
    /// Each node, with the frame's members that it omits. All have the same height.
    pub nodes: Vec<(usize, Vec<Member>)>,
}

/// Puts each node into one frame, lowest nodes first. Any grouping would be sound.
pub(super) fn gather(quotient: &Quotient) -> Vec<Frame> {
    let nodes = &quotient.nodes;
    let mut frames = Vec::new();
    for (_, level) in &(0..nodes.len()).chunk_by(|&n| nodes[n].height) {
        let mut groups: Vec<(Vec<Member>, Vec<usize>)> = Vec::new();
        for n in level.sorted_by_key(|&n| Reverse(nodes[n].members.len())) {
            let members = &nodes[n].members;
            let candidates = if quotient.plain || members.len() < 3 { 0 } else { CANDIDATES };
            let fit = groups.iter_mut().take(candidates).find_map(|(frame, sharing)| {
                let union =
                    frame.iter().merge_join_by(members, Ord::cmp).map(|m| *m.into_left()).collect_vec();
                (2 * union.len() <= 3 * members.len()).then_some((frame, sharing, union))
            });
            match fit {
                Some((frame, sharing, union)) => {
                    *frame = union;
                    sharing.push(n);
                }
                None => groups.push((members.clone(), vec![n])),
            }
        }
        frames.extend(groups.into_iter().map(|(members, sharing)| {
            let omitted = |n: usize| {
                let merged = members.iter().merge_join_by(&nodes[n].members, Ord::cmp);
                (
                    n,
                    merged
                        .filter_map(|m| if let EitherOrBoth::Left(&m) = m { Some(m) } else { None })
                        .collect(),
                )
            };
            Frame { nodes: sharing.into_iter().map(omitted).collect(), members }
        }));
    }
    frames
}
