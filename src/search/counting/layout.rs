//! Cuts a system into units, and picks the frame: the items that most rules count.

use super::goal::Goal;
use super::graph::{Graph, Item};
use super::unit::{State, States, Unit, mask};
use crate::model::{GateId, Pid};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// An item is framed if one voter in this many counts it.
const RAREST_IN_FRAME: usize = 5;

/// The state of each unit, as a set of one.
pub(super) type Solution = Vec<States>;

/// A gate that is owed, over the items of units.
pub(super) struct Rule {
    /// How many of the listed items may be unmet.
    pub spare: i32,
    /// Each unit that it counts, with the places of the items among the unit's own.
    pub listed: Vec<(usize, Vec<usize>)>,
    /// Each unit that can owe it, with its place among the unit's rules.
    pub owners: Vec<(usize, usize)>,
}

/// Ties the second state of a unit without members to whether a process is paid for.
pub(super) struct Link {
    pub switch: usize,
    /// A unit, and the place of the process among its members.
    pub process: (usize, usize),
    /// The switch is a group, which is paid for with the process. Otherwise it makes the process a root.
    pub is_group: bool,
}

pub(super) struct Layout {
    pub units: Vec<Unit>,
    pub rules: Vec<Rule>,
    pub links: Vec<Link>,
}

impl Layout {
    /// `None` if a single process has more items than a table can hold.
    pub fn new(goal: &Goal, voters: &[Pid]) -> Option<Layout> {
        let graph = Graph::new(goal, voters);
        let mut layout = Layout { units: tables(&graph)?, rules: Vec::new(), links: Vec::new() };
        layout.add_switches(goal);
        layout.add_rules(&graph);
        layout.frame(&graph);
        Some(layout)
    }

    pub fn states<'a>(&'a self, solution: &'a Solution) -> impl Iterator<Item = (&'a Unit, &'a State)> {
        self.units
            .iter()
            .zip(solution)
            .map(|(unit, state)| (unit, &unit.states[state.trailing_zeros() as usize]))
    }

    /// Whether `rule` is better told by what it leaves out of the frame.
    pub fn is_wide(&self, rule: &Rule) -> bool {
        let is_framed = |unit: &Unit| unit.framed != 0;
        let shared = rule.listed.iter().filter(|(u, _)| is_framed(&self.units[*u])).count();
        3 * shared > self.units.iter().filter(|unit| is_framed(unit)).count()
    }

    fn add_switches(&mut self, goal: &Goal) {
        let mut groups = FxHashMap::default();
        for u in 0..self.units.len() {
            for (i, p) in self.units[u].members.clone().into_iter().enumerate() {
                if self.units[u].linked >> i & 1 == 1 {
                    let switch = *groups.entry(goal.faults.unit_of[p]).or_insert_with(|| {
                        self.units.push(Unit::optional(Vec::new(), State { cost: 1, ..State::default() }));
                        self.units.len() - 1
                    });
                    self.links.push(Link { switch, process: (u, i), is_group: true });
                }
                for side in (0..2).filter(|&side| goal.roots_from_outside(p, side)) {
                    let mut state = State::default();
                    (state.owes[side], state.roots[side]) = (1, true);
                    self.links.push(Link { switch: self.units.len(), process: (u, i), is_group: false });
                    self.units.push(Unit::optional(
                        goal.config.assumptions(p).iter().map(|a| a.gate).collect(),
                        state,
                    ));
                }
            }
        }
    }

    /// Makes a rule of each gate that can be owed, and a unit of each member that no table has.
    fn add_rules(&mut self, graph: &Graph) {
        let mut homes: FxHashMap<Item, (usize, usize)> = FxHashMap::default();
        let mut owners: FxHashMap<GateId, Vec<(usize, usize)>> = FxHashMap::default();
        for (u, unit) in self.units.iter().enumerate() {
            homes.extend(unit.items.iter().enumerate().map(|(i, &item)| (item, (u, i))));
            unit.rules.iter().enumerate().for_each(|(i, &g)| owners.entry(g).or_default().push((u, i)));
        }
        for &g in graph.gates.iter().rev() {
            let Some(own) = owners.remove(&g) else { continue };
            let mut listed = Vec::new();
            for item in graph.members(g) {
                if let (Item::Gate(inner), false) = (item, homes.contains_key(&item)) {
                    homes.insert(item, (self.units.len(), 0));
                    owners.entry(inner).or_default().push((self.units.len(), 0));
                    self.units.push(Unit::of_gate(inner, &graph.goal.views()));
                }
                listed.push(homes[&item]);
            }
            listed.sort_unstable();
            self.rules.push(Rule {
                spare: listed.len() as i32 - graph.goal.config.gates[g].threshold as i32,
                listed: (listed.chunk_by(|a, b| a.0 == b.0))
                    .map(|items| (items[0].0, items.iter().map(|item| item.1).collect()))
                    .collect(),
                owners: own,
            });
        }
        self.rules.reverse();
    }

    /// Frames the most counted items that have no process in common.
    fn frame(&mut self, graph: &Graph) {
        let size = graph.goal.scope.len();
        let is_small =
            |g: GateId| !graph.is_top[g] && graph.support(g).is_some_and(|all| 3 * all.len() <= size);
        let votes = |item: Item| -> usize {
            graph.listing(item).iter().filter(|&&g| !is_small(g)).map(|&g| graph.votes[g]).sum()
        };
        let under = |item: Item| match item {
            Item::Process(p) => vec![p],
            Item::Gate(g) => graph.support(g).unwrap_or_default().to_vec(),
        };
        let mut candidates = Vec::new();
        for unit in &self.units {
            let in_all: usize = unit.items.iter().map(|&item| votes(item)).sum();
            let is_spanning =
                |item: &Item| unit.members.is_empty() && matches!(item, &Item::Gate(g) if !is_small(g));
            let items = unit.items.iter().filter(|item| !is_spanning(item));
            candidates
                .extend(items.filter(|&&item| votes(item) > 0 && in_all * RAREST_IN_FRAME >= graph.voters));
        }
        let mut taken = graph.goal.config.nobody();
        let mut framed = rustc_hash::FxHashSet::default();
        for item in candidates.into_iter().sorted_by_cached_key(|&item| (Reverse(votes(item)), Reverse(item)))
        {
            if under(item).iter().all(|&p| !taken.contains(p)) {
                taken.extend(under(item));
                framed.insert(item);
            }
        }
        for unit in &mut self.units {
            unit.framed = mask(unit.items.iter().map(|item| framed.contains(item)));
        }
    }
}

/// Joins the processes of an inner gate or a group wherever one table can hold them.
fn tables(graph: &Graph) -> Option<Vec<Unit>> {
    let Goal { config, faults, scope, .. } = graph.goal;
    let flat_votes = |&p: &Pid| -> usize {
        graph.listing(Item::Process(p)).iter().filter(|&&g| graph.is_top[g]).map(|&g| graph.votes[g]).sum()
    };
    // A gate that only the odd process lists would make tables larger for everybody else.
    let gates =
        graph.gates.iter().filter(|&&g| graph.votes[g] > 0 && !graph.listing(Item::Gate(g)).is_empty());
    let gates = gates.sorted_by_key(|&&g| Reverse(graph.votes[g])).filter_map(|&g| {
        graph
            .support(g)
            .filter(|all| all.iter().all(|p| flat_votes(p) <= 2 * graph.votes[g]))
            .map(<[Pid]>::to_vec)
    });
    let groups = faults.units.iter().filter(|group| group.members.len() > 1);
    let groups =
        groups.map(|group| group.members.iter().copied().filter(|&p| scope.contains(p)).collect_vec());

    // Each table is kept at one of its members, the home of them all.
    let mut home = (0..config.len()).collect_vec();
    let mut tables: FxHashMap<Pid, Unit> = FxHashMap::default();
    for together in gates.chain(groups) {
        let homes = together.iter().map(|&p| home[p]).sorted_unstable().dedup().collect_vec();
        if homes.len() < 2 {
            continue;
        }
        let members = homes.iter().flat_map(|p| tables.get(p).map_or(vec![*p], |unit| unit.members.clone()));
        if let Some(unit) = Unit::of_processes(graph, &members.collect_vec()) {
            homes.iter().for_each(|p| drop(tables.remove(p)));
            unit.members.iter().for_each(|&p| home[p] = homes[0]);
            tables.insert(homes[0], unit);
        }
    }
    let homes = scope.iter().filter(|&p| home[p] == p);
    homes.map(|p| tables.remove(&p).or_else(|| Unit::of_processes(graph, &[p]))).collect()
}
