//! Interchangeable processes, merged into classes that are counted. See `encodings/twins.md`.

use super::frames::{self, Frame};
use super::simplify::{NEVER, Simplified};
use crate::encode::Encoder;
use crate::model::{Pid, ProcessSet};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// How the members of a class can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Failing {
    /// One by one, at a cost of one each.
    Each,
    /// All at once, with this unit of the fault model.
    With(usize),
    /// As the one admissible fault set says.
    Fixed(bool),
}

/// Processes that the assumptions, the question and the fault model all treat alike.
pub(super) struct Class {
    pub members: Vec<Pid>,
    /// The node that a member's slices must meet.
    pub rule: usize,
    pub in_own_slices: bool,
    pub failing: Failing,
    /// If no node mixes this class with other members: the thresholds that nodes ask of it.
    pub thresholds: Option<Vec<usize>>,
}

impl Class {
    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// Whether the class lies in `set`, which must be one of the sets that it was built to respect.
    pub fn is_in(&self, set: &ProcessSet) -> bool {
        set.contains(self.members[0])
    }

    pub fn has_slices(&self) -> bool {
        self.rule != NEVER
    }
}

/// A class counts as many times as it has processes in the set, and a node at most once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Member {
    Class(usize),
    Node(usize),
}

/// A gate over classes.
pub(super) struct Node {
    pub threshold: usize,
    /// Sorted, with repeats.
    pub members: Vec<Member>,
    pub height: usize,
}

impl Node {
    /// Whether it asks for a number of processes of one class, as the gate of an organization does.
    pub fn is_pure(&self) -> bool {
        matches!(self.members[..], [Member::Class(_)])
    }
}

pub(super) struct Quotient {
    pub classes: Vec<Class>,
    /// In order of height, with the two constants first.
    pub nodes: Vec<Node>,
    pub frames: Vec<Frame>,
    /// Merge nothing and add no lemmas.
    pub plain: bool,
}

impl Quotient {
    /// Processes outside `scope` belong to no set. No class straddles one of the `respected` sets.
    pub fn new(encoder: Encoder, scope: &ProcessSet, respected: &[&ProcessSet]) -> Self {
        let Encoder { config, faults, plain } = encoder;
        let Simplified { gates, rules, .. } = Simplified::new(config, scope);

        let mut used = vec![false; gates.len()];
        rules.iter().map(|&(_, g)| g).chain(0..=NEVER).for_each(|g| used[g] = true);
        for (g, gate) in gates.iter().enumerate().rev() {
            if used[g] {
                gate.inner.iter().for_each(|&inner| used[inner] = true);
            }
        }
        let mut heights: Vec<usize> = Vec::new();
        for gate in &gates {
            heights.push(gate.inner.iter().map(|&inner| heights[inner] + 1).max().unwrap_or(0));
        }
        let order = (0..gates.len()).filter(|&g| used[g]).sorted_by_key(|&g| heights[g]).collect_vec();
        let mut node_of = vec![0; gates.len()];
        let mut listed_in = vec![Vec::new(); config.len()];
        for (node, &g) in order.iter().enumerate() {
            node_of[g] = node;
            gates[g].processes.iter().for_each(|&p| listed_in[p].push(node));
        }

        let mut classes: Vec<Class> = Vec::new();
        let mut class_of = vec![0; config.len()];
        let mut by_signature = FxHashMap::default();
        for (p, gate) in rules {
            let unit = faults.unit_of[p];
            let failing = match &faults.exact {
                Some(exact) => Failing::Fixed(exact.contains(p)),
                None if faults.units[unit].members.len() == 1 => Failing::Each,
                None => Failing::With(unit),
            };
            let in_own_slices = config.assumptions(p).is_some_and(|a| a.in_own_slices);
            let sides = respected.iter().fold(0u32, |bits, set| 2 * bits + u32::from(set.contains(p)));
            let signature = (gate, in_own_slices, failing, sides, &listed_in[p], plain.then_some(p));
            class_of[p] = *by_signature.entry(signature).or_insert_with(|| {
                let thresholds = Some(Vec::new());
                classes.push(Class {
                    members: Vec::new(),
                    rule: node_of[gate],
                    in_own_slices,
                    failing,
                    thresholds,
                });
                classes.len() - 1
            });
            classes[class_of[p]].members.push(p);
        }

        let node = |&g: &usize| {
            // Twins are listed together, so the first of a class stands for all of it.
            let firsts = gates[g].processes.iter().filter(|&&p| classes[class_of[p]].members[0] == p);
            let inner = gates[g].inner.iter().map(|&inner| Member::Node(node_of[inner]));
            let members =
                firsts.map(|&p| Member::Class(class_of[p])).chain(inner).sorted_unstable().collect();
            Node { threshold: gates[g].threshold, members, height: heights[g] }
        };
        let nodes = order.iter().map(node).collect_vec();
        note_thresholds(&mut classes, &nodes);
        let mut quotient = Quotient { classes, nodes, frames: Vec::new(), plain };
        quotient.frames = frames::gather(&quotient);
        quotient
    }

    /// The most that `members` can count for.
    pub fn width<'a>(&self, members: impl IntoIterator<Item = &'a Member>) -> usize {
        let one = |member: &Member| if let &Member::Class(c) = member { self.classes[c].size() } else { 1 };
        members.into_iter().map(one).sum()
    }

    /// The distinct rules of those classes in `set` that have slices.
    pub fn rules_in(&self, set: &ProcessSet) -> Vec<usize> {
        let classes = self.classes.iter().filter(|class| class.is_in(set) && class.has_slices());
        classes.map(|class| class.rule).sorted_unstable().dedup().collect()
    }
}

fn note_thresholds(classes: &mut [Class], nodes: &[Node]) {
    for node in nodes {
        for member in &node.members {
            let &Member::Class(c) = member else { continue };
            match &mut classes[c].thresholds {
                Some(thresholds) if node.is_pure() => thresholds.push(node.threshold),
                mixed => *mixed = None,
            }
        }
    }
}
