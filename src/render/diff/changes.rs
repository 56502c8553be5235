//! What changed in the quorum sets, and nothing that stayed.

use crate::analysis::diff::{ChangeKind, TrustChange, shapes};
use crate::formats::display::{Names, brief};
use crate::model::{Configuration, GateId, ProcessSet};
use crate::render::text::row;
use itertools::Itertools;

/// About how many lines the changes may take, and how many the changes to one quorum set.
const ROOM: usize = 36;
const MOST_EDITS: usize = 6;

/// The old configuration and the new one.
pub(super) struct Sides<'a> {
    configs: [&'a Configuration; 2],
    names: &'a [Names<'a>; 2],
    /// For each gate, a number that is equal exactly where the sets are.
    shapes: [Vec<usize>; 2],
}

impl<'a> Sides<'a> {
    pub fn new(configs: [&'a Configuration; 2], names: &'a [Names<'a>; 2]) -> Self {
        Sides { configs, names, shapes: shapes(configs) }
    }

    /// One paragraph for each set of processes that changed in the same way.
    pub fn text(&self, changes: &[TrustChange]) -> String {
        let rule = |side: usize, change: &TrustChange| {
            self.configs[side].assumptions(self.configs[side].pid(&change.process)?)
        };
        let stopped = |change: &TrustChange| {
            self.configs[1].pid(&change.process).is_some_and(|p| self.configs[1].processes[p].stopped)
        };
        // What a process had is of no interest once it has nothing.
        let manner = |change: &&TrustChange| {
            (change.kind, stopped(change), rule(1, change).map(|new| (rule(0, change), new)))
        };
        let alike = changes.iter().into_group_map_by(manner).into_iter();
        let alike =
            alike.sorted_by_key(|((_, _, rules), group)| (rules.is_some(), &group[0].process)).collect_vec();
        let (mut out, mut lines) = (String::new(), 0);
        for (shown, ((kind, stopped, rules), group)) in alike.iter().enumerate() {
            if lines >= ROOM {
                return out + &format!("and {} other changes (see --json)\n", alike.len() - shown);
            }
            let ids = group.iter().map(|change| change.process.clone()).collect_vec();
            let mut paragraph = match kind {
                ChangeKind::Added => row("added", &self.names[1].list(&ids)),
                ChangeKind::Removed => row("removed", &self.names[0].list(&ids)),
                ChangeKind::Changed => {
                    row(if *stopped { "stopped" } else { "changed" }, &self.names[1].list(&ids))
                }
            };
            let mut edits = Vec::new();
            match *rules {
                Some((Some(old), new)) => {
                    self.edits([old.gate, new.gate], "", &mut edits);
                    if old.in_own_slices != new.in_own_slices {
                        edits.push(row(
                            "  itself",
                            if new.in_own_slices {
                                "now in its own slices"
                            } else {
                                "no longer in its own slices"
                            },
                        ));
                    }
                }
                Some((None, new)) => edits.push(row("  needs", &self.set(1, new.gate))),
                None if *kind == ChangeKind::Changed && !stopped => {
                    edits.push(row("  now has", "no quorum set"))
                }
                None => {}
            }
            paragraph.extend(edits.iter().take(MOST_EDITS).cloned());
            paragraph.extend((edits.len() > MOST_EDITS).then(|| row("", "and more (see --json)")));
            lines += paragraph.lines().map(|line| line.len().div_ceil(100)).sum::<usize>();
            out += &paragraph;
        }
        out
    }

    fn set(&self, side: usize, gate: GateId) -> String {
        brief(self.configs[side], &self.names[side], gate)
    }

    fn edits(&self, pair: [GateId; 2], place: &str, edits: &mut Vec<String>) {
        let gates = [0, 1].map(|side| &self.configs[side].gates[pair[side]]);
        let [old, new] = gates.map(|gate| format!("{} of {}", gate.threshold, gate.width()));
        if old != new {
            edits.push(row("  threshold", &format!("{old} -> {new}{place}")));
        }
        let ids = [0, 1].map(|side| {
            gates[side].processes.iter().map(|&p| self.configs[side].id(p).to_owned()).collect_vec()
        });
        let (mut inner, ids) = (
            surplus([0, 1].map(|side| gates[side].inner.clone()), |side, &g| self.shapes[side][g]),
            surplus(ids, |_, id| id.clone()),
        );
        // An inner set that keeps most of its members was edited, and not replaced.
        let mut edited = Vec::new();
        for old in inner[0].clone().into_iter().take(4 * MOST_EDITS) {
            let was = self.members(0, old);
            let resembles = |&new: &GateId| {
                let is = self.members(1, new);
                2 * (&was & &is).len() >= was.len().max(is.len()).max(1)
            };
            if let Some(i) = inner[1].iter().position(resembles) {
                edited.push([old, inner[1].remove(i)]);
                inner[0].retain(|&g| g != old);
            }
        }
        for (side, label) in [(1, "  adds"), (0, "  drops")] {
            let sets = inner[side].iter().take(MOST_EDITS).map(|&g| self.set(side, g));
            let more = (inner[side].len() > MOST_EDITS)
                .then(|| format!("and {} more sets", inner[side].len() - MOST_EDITS));
            let members = (!ids[side].is_empty())
                .then(|| self.names[side].list(&ids[side]))
                .into_iter()
                .chain(sets)
                .chain(more)
                .join(", ");
            edits.extend((!members.is_empty()).then(|| row(label, &(members + place))));
        }
        for pair in edited {
            if edits.len() <= MOST_EDITS {
                self.edits(pair, &format!(", in the set that was {}", self.set(0, pair[0])), edits);
            }
        }
    }

    /// Those of the new configuration that a gate lists, at any depth.
    fn members(&self, side: usize, gate: GateId) -> ProcessSet {
        let config = self.configs[side];
        let listed = config.gates_under([gate]).into_iter().flat_map(|g| &config.gates[g].processes);
        self.configs[1].set(listed.filter_map(|&p| self.configs[1].pid(config.id(p))))
    }
}

/// What each list has more of than the other.
fn surplus<T, K: Ord>([old, new]: [Vec<T>; 2], key: impl Fn(usize, &T) -> K) -> [Vec<T>; 2] {
    let sorted = |side: usize, items: Vec<T>| items.into_iter().sorted_by_key(|item| key(side, item));
    let pairs = sorted(0, old).merge_join_by(sorted(1, new), |a, b| key(0, a).cmp(&key(1, b)));
    let (old, new): (Vec<_>, Vec<_>) =
        pairs.filter(|pair| !pair.is_both()).map(|pair| pair.left_and_right()).unzip();
    [old, new].map(|items| items.into_iter().flatten().collect())
}
