//! What may be edited, and what a list of edits makes of a configuration.

use crate::model::{Builder, Configuration, Gate, GateId, MAX_DEPTH, Pid, ProcessSet};
use itertools::Itertools;
use std::collections::BTreeMap;

/// An index into [`Space::rules`].
pub(super) type RuleId = usize;

/// The assumptions that some processes of one operator share.
pub(super) struct Rule {
    pub processes: Vec<Pid>,
    pub gate: GateId,
    pub in_own_slices: bool,
    /// Whether it is edited as a tree of thresholds.
    pub is_tree: bool,
    /// Its slices, if it is edited as a list of them. "All of these" may be edited either way.
    pub slices: Option<Vec<Vec<Pid>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Member {
    Process(Pid),
    Set(GateId),
}

/// A member of a set: one that it has in the input, by position, or one that it may gain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Seat {
    Old(usize),
    New(Member),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Move {
    Raise,
    Lower,
    /// An old member leaves the set, or a new one joins it.
    Toggle(Seat),
    AddSlice(Vec<Pid>),
    DropSlice(usize),
    /// The process leaves the slice if it is in it, and otherwise joins it.
    ToggleInSlice(usize, Pid),
}

/// One step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Change {
    pub rule: RuleId,
    /// The inner sets that lead from the top of the rule to the set in question.
    pub path: Vec<Seat>,
    pub edit: Move,
}

/// An edited rule.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    threshold: usize,
    processes: Vec<Pid>,
    inner: Vec<Tree>,
}

impl Tree {
    pub fn is_met_by(&self, set: &ProcessSet) -> bool {
        let held = self.processes.iter().filter(|&&p| set.contains(p)).count();
        held + self.inner.iter().filter(|inner| inner.is_met_by(set)).count() >= self.threshold
    }

    pub fn width(&self) -> usize {
        self.processes.len() + self.inner.len()
    }

    fn build(&self, builder: &mut Builder) -> GateId {
        let inner = self.inner.iter().map(|inner| inner.build(builder)).collect();
        builder.gate(self.threshold, self.processes.clone(), inner)
    }
}

/// The rules that some steps have changed.
pub(super) type Edited = BTreeMap<RuleId, Tree>;

pub(super) struct Space<'a> {
    pub config: &'a Configuration,
    pub rules: Vec<Rule>,
    /// `None` for a process that may not change.
    pub rule_of: Vec<Option<RuleId>>,
    /// What a set may gain.
    pub joiners: Vec<Member>,
    /// For each gate, its members at all depths, with a shared set counted each time.
    pub sizes: Vec<usize>,
    /// For each gate, how many levels of sets it has.
    pub heights: Vec<usize>,
}

pub(super) fn members(gate: &Gate) -> impl Iterator<Item = Member> {
    let processes = gate.processes.iter().map(|&p| Member::Process(p));
    processes.chain(gate.inner.iter().map(|&g| Member::Set(g)))
}

impl Seat {
    pub fn member(self, gate: &Gate) -> Member {
        match self {
            Seat::New(member) => member,
            Seat::Old(i) if i < gate.processes.len() => Member::Process(gate.processes[i]),
            Seat::Old(i) => Member::Set(gate.inner[i - gate.processes.len()]),
        }
    }
}

impl Rule {
    /// A configuration does not record how a rule was written, so the shape of the rule decides.
    fn new(config: &Configuration, processes: Vec<Pid>, gate: GateId, in_own_slices: bool) -> Rule {
        let slice = |gate: &Gate| {
            let needs_all = gate.inner.is_empty() && gate.threshold == gate.width();
            (needs_all && gate.processes.iter().all_unique()).then(|| gate.processes.clone())
        };
        let top = &config.gates[gate];
        let (is_tree, slices) = if in_own_slices {
            (true, None)
        } else if top.threshold == 1 && top.processes.is_empty() && top.inner.len() != 1 {
            let slices: Option<Vec<_>> = top.inner.iter().map(|&g| slice(&config.gates[g])).collect();
            (slices.is_none(), slices)
        } else {
            (true, slice(top).map(|only| vec![only]))
        };
        Rule { processes, gate, in_own_slices, is_tree, slices }
    }
}

impl<'a> Space<'a> {
    /// Only `editable` may change, and only `running` and the inner sets that it meets may be added.
    pub fn new(config: &'a Configuration, editable: &ProcessSet, running: &ProcessSet) -> Self {
        let sharing = |p: Pid| {
            let operator = config.processes[p].organization.as_deref().ok_or(p);
            Some(((operator, config.assumptions(p)?), p))
        };
        let groups = editable.iter().filter_map(sharing).into_group_map().into_iter();
        let rules = groups
            .sorted_by_key(|(_, processes)| processes[0])
            .map(|((_, shared), processes)| Rule::new(config, processes, shared.gate, shared.in_own_slices))
            .collect_vec();
        let mut rule_of = vec![None; config.len()];
        for (r, rule) in rules.iter().enumerate() {
            rule.processes.iter().for_each(|&p| rule_of[p] = Some(r));
        }

        let assumptions = (0..config.len()).filter_map(|p| config.assumptions(p)).unique();
        let trees = assumptions.filter(|a| Rule::new(config, Vec::new(), a.gate, a.in_own_slices).is_tree);
        let inner = trees.flat_map(|a| config.gates[a.gate].inner.iter().copied());
        let counts = config.member_counts(running);
        let sets = config.gates_under(inner).into_iter().filter(|&g| counts[g] >= config.gates[g].threshold);
        let joiners = running.iter().map(Member::Process).chain(sets.map(Member::Set)).collect();

        let (mut sizes, mut heights) = (Vec::<usize>::new(), Vec::<usize>::new());
        for gate in &config.gates {
            sizes.push(gate.inner.iter().fold(gate.width(), |size, &g| size.saturating_add(sizes[g])));
            heights.push(1 + gate.inner.iter().map(|&g| heights[g]).max().unwrap_or(0));
        }
        Space { config, rules, rule_of, joiners, sizes, heights }
    }

    pub fn editable(&self) -> ProcessSet {
        self.config.set_where(|p| self.rule_of[p].is_some())
    }

    /// The rules after `steps`, or `None` if that leaves one malformed.
    pub fn edit(&self, steps: &[Change]) -> Option<Edited> {
        let by_rule = steps.iter().into_group_map_by(|step| step.rule);
        by_rule.into_iter().map(|(r, steps)| Some((r, self.edit_rule(&self.rules[r], &steps)?))).collect()
    }

    fn edit_rule(&self, rule: &Rule, steps: &[&Change]) -> Option<Tree> {
        if !matches!(steps[0].edit, Move::Raise | Move::Lower | Move::Toggle(_)) {
            return edit_slices(rule.slices.as_ref()?, steps);
        }
        let mut listed = Vec::new();
        let tree = self.edit_set(rule.gate, steps, 0, false, &mut listed)?;
        // stellar-core refuses a quorum set that names a key twice.
        listed.retain(|_| rule.in_own_slices);
        let times = listed.iter().map(|(p, _)| p).counts();
        listed.iter().all(|(p, is_new)| !is_new || times[p] == 1).then_some(tree)
    }

    /// Adds each process of the result to `listed`, with whether it is new to its place in the rule.
    fn edit_set(
        &self,
        gate: GateId,
        steps: &[&Change],
        depth: usize,
        is_new: bool,
        listed: &mut Vec<(Pid, bool)>,
    ) -> Option<Tree> {
        let gate = &self.config.gates[gate];
        let (here, below): (Vec<&Change>, Vec<&Change>) =
            steps.iter().partition(|step| step.path.len() == depth);
        let mut tree = Tree { threshold: gate.threshold, processes: Vec::new(), inner: Vec::new() };
        let mut seats = (0..gate.width()).map(Seat::Old).collect_vec();
        for step in &here {
            match step.edit {
                Move::Raise => tree.threshold += 1,
                Move::Lower => tree.threshold = tree.threshold.checked_sub(1)?,
                Move::Toggle(seat @ Seat::New(_)) => seats.push(seat),
                Move::Toggle(leaving) => seats.retain(|&seat| seat != leaving),
                _ => return None,
            }
        }
        let is_sound = here.is_empty() || (1..=seats.len()).contains(&tree.threshold);
        if !is_sound || depth == MAX_DEPTH || below.iter().any(|step| !seats.contains(&step.path[depth])) {
            return None;
        }
        for seat in seats {
            let is_new = is_new || matches!(seat, Seat::New(_));
            match seat.member(gate) {
                Member::Process(p) => {
                    tree.processes.push(p);
                    listed.push((p, is_new));
                }
                Member::Set(inner) => {
                    let steps = below.iter().copied().filter(|step| step.path[depth] == seat).collect_vec();
                    tree.inner.push(self.edit_set(inner, &steps, depth + 1, is_new, listed)?);
                }
            }
        }
        Some(tree)
    }

    /// The configuration with these rules. Its processes keep their numbers.
    pub fn apply(&self, edited: &Edited) -> Configuration {
        let mut builder = self.config.to_builder();
        for (&r, tree) in edited {
            let gate = tree.build(&mut builder);
            for &p in &self.rules[r].processes {
                builder.processes[p].assumptions.iter_mut().for_each(|own| own.gate = gate);
            }
        }
        builder.finish()
    }
}

fn edit_slices(old: &[Vec<Pid>], steps: &[&Change]) -> Option<Tree> {
    let mut slices = old.iter().cloned().map(Some).collect_vec();
    for step in steps {
        match step.edit {
            Move::AddSlice(ref slice) => slices.push(Some(slice.clone())),
            Move::DropSlice(i) => slices[i] = None,
            Move::ToggleInSlice(i, p) => match slices[i].as_mut()? {
                slice if slice.contains(&p) => slice.retain(|&q| q != p),
                slice => slice.push(p),
            },
            _ => return None,
        }
    }
    let is_empty = |slice: &Vec<Pid>| slice.is_empty();
    if slices
        .iter()
        .enumerate()
        .any(|(i, new)| new.as_ref().is_some_and(is_empty) && new.as_ref() != old.get(i))
    {
        return None;
    }
    let slices = slices.into_iter().flatten().update(|slice| slice.sort_unstable()).unique();
    let mut inner = slices
        .map(|processes| Tree { threshold: processes.len(), processes, inner: Vec::new() })
        .collect_vec();
    if inner.len() == 1 { inner.pop() } else { Some(Tree { threshold: 1, processes: Vec::new(), inner }) }
}
