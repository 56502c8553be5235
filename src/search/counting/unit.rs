//! A few processes that are decided together, with a table of the states worth trying.

use super::goal::{Place, SURVIVORS, VIEWS};
use super::graph::{Graph, Item, LARGEST_UNIT};
use crate::model::{GateId, Pid};
use itertools::Itertools;

/// A set of the states of one unit.
pub(super) type States = u64;

/// Bounds the work of making one table.
const MOST_COMBINATIONS: usize = 1_500;

/// The parts whose sizes are fixed first. An item is in one by the views that meet it.
pub(super) const PARTS: usize = 5;
pub(super) const FIRST: usize = 0;
pub(super) const SECOND: usize = 1;
pub(super) const NEITHER: usize = 2;
/// Both quorums meet it, and so do the survivors.
pub(super) const SHARED: usize = 3;
/// Both quorums meet it, and the survivors do not.
pub(super) const SPENT: usize = 4;

/// The masks are over the members, the items or the rules of the unit.
#[derive(Clone, Default)]
pub(super) struct State {
    /// The units of the fault model that it pays for.
    pub cost: i32,
    pub paid: u64,
    pub held: [u64; VIEWS],
    pub met: [u64; VIEWS],
    pub owes: [u64; VIEWS],
    /// Whether it gives each quorum a root.
    pub roots: [bool; 2],
}

/// A unit with no members stands for a gate, a group or a root.
#[derive(Default)]
pub(super) struct Unit {
    pub members: Vec<Pid>,
    /// What rules count of it.
    pub items: Vec<Item>,
    /// The items that are in the frame.
    pub framed: u64,
    /// The gates that it can owe.
    pub rules: Vec<GateId>,
    /// The members whose group reaches beyond it, and is paid for by a unit of its own.
    pub linked: u64,
    pub states: Vec<State>,
}

pub(super) fn mask(bits: impl IntoIterator<Item = bool>) -> u64 {
    bits.into_iter().enumerate().map(|(i, bit)| u64::from(bit) << i).sum()
}

/// The places of the bits that are set.
#[inline]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}

impl Unit {
    /// The table of `members`, unless it is too large.
    pub fn of_processes(graph: &Graph, members: &[Pid]) -> Option<Unit> {
        let goal = graph.goal;
        let (config, faults) = (goal.config, goal.faults);
        if members.len() > LARGEST_UNIT {
            return None;
        }
        let group = |p: Pid| Some(faults.unit_of[p]).filter(|&g| faults.units[g].members.len() > 1);
        let kind =
            |p: Pid| (config.assumptions(p), group(p), goal.standing(p), graph.listing(Item::Process(p)));
        let members = members.iter().copied().sorted_by_cached_key(|&p| (kind(p), p)).collect_vec();
        // Twins can change places, so only the number in each place matters.
        let choices = members.chunk_by(|&p, &q| kind(p) == kind(q)).map(|twins| {
            goal.places(twins[0])
                .into_iter()
                .combinations_with_replacement(twins.len())
                .take(MOST_COMBINATIONS + 1)
        });
        let choices = choices.map(Itertools::collect_vec).collect_vec();
        choices.iter().try_fold(1, |all, one| Some(all * one.len()).filter(|&n| n <= MOST_COMBINATIONS))?;

        let inside = gates_within(graph, &members);
        let is_counted =
            |&item: &Item| graph.listing(item).iter().any(|g| graph.is_top[*g] || !inside.contains(g));
        let candidates =
            members.iter().map(|&p| Item::Process(p)).chain(inside.iter().map(|&g| Item::Gate(g)));
        let reaches_beyond = |&p: &Pid| {
            faults.units[faults.unit_of[p]]
                .members
                .iter()
                .any(|q| goal.scope.contains(*q) && !members.contains(q))
        };
        let mut unit = Unit {
            items: candidates.filter(is_counted).collect(),
            rules: members.iter().filter_map(|&p| Some(config.assumptions(p)?.gate)).unique().collect(),
            linked: mask(members.iter().map(reaches_beyond)),
            members,
            ..Unit::default()
        };
        if unit.items.len() > u64::BITS as usize {
            return None;
        }
        let met = |held: u64| unit.met_by(graph, &inside, held);
        let mut known = rustc_hash::FxHashMap::default();
        let states = choices.iter().multi_cartesian_product().filter_map(|places| {
            let mut state = unit.state(graph, &places.into_iter().flatten().copied().collect_vec())?;
            state.met = state.held.map(|held| *known.entry(held).or_insert_with(|| met(held)));
            Some(state)
        });
        let states = states.collect();
        unit.states = unit.undominated(graph, states);
        (unit.states.len() <= States::BITS as usize).then_some(unit)
    }

    /// A gate that spans units. It counts as met where it is owed.
    pub fn of_gate(gate: GateId, views: &[usize]) -> Unit {
        let state = |owed: Vec<&usize>| {
            let met = std::array::from_fn(|view| u64::from(owed.contains(&&view)));
            State { met, owes: met, ..State::default() }
        };
        let states = views.iter().powerset().map(state).collect();
        Unit { items: vec![Item::Gate(gate)], rules: vec![gate], states, ..Unit::default() }
    }

    /// A choice of whether to take `state`.
    pub fn optional(rules: Vec<GateId>, state: State) -> Unit {
        Unit { rules, states: vec![State::default(), state], ..Unit::default() }
    }

    /// The state with the members in `places`, but for what it meets. A group is paid for whole.
    fn state(&self, graph: &Graph, places: &[Place]) -> Option<State> {
        let goal = graph.goal;
        let group = |i: usize| goal.faults.unit_of[self.members[i]];
        let mut state = State::default();
        for (i, (&p, place)) in self.members.iter().zip(places).enumerate() {
            match (0..i).find(|&earlier| group(earlier) == group(i)) {
                Some(earlier) if places[earlier].paid != place.paid => return None,
                None if place.paid && self.linked >> i & 1 == 0 => state.cost += 1,
                _ => {}
            }
            let gate = goal.config.assumptions(p).map(|a| a.gate);
            let rule = mask(self.rules.iter().map(|&g| Some(g) == gate));
            state.paid |= u64::from(place.paid) << i;
            for view in 0..VIEWS {
                state.held[view] |= u64::from(place.held[view]) << i;
                state.owes[view] |= if place.owes[view] { rule } else { 0 };
            }
            for (side, roots) in goal.roots.iter().enumerate() {
                state.roots[side] |= place.owes[side] && roots.contains(p);
            }
        }
        Some(state)
    }

    /// The items that the members in `held` meet. `inside` are the gates within the unit, in order.
    fn met_by(&self, graph: &Graph, inside: &[GateId], held: u64) -> u64 {
        let mut met = (0..self.members.len())
            .filter(|i| held >> i & 1 == 1)
            .map(|i| Item::Process(self.members[i]))
            .collect_vec();
        for &g in inside {
            if graph.members(g).filter(|item| met.contains(item)).count()
                >= graph.goal.config.gates[g].threshold
            {
                met.push(Item::Gate(g));
            }
        }
        mask(self.items.iter().map(|item| met.contains(item)))
    }

    /// Drops each state that another can replace in any witness.
    fn undominated(&self, graph: &Graph, states: Vec<State>) -> Vec<State> {
        let goal = graph.goal;
        let may_root = |&p: &Pid| (0..2).any(|side| goal.roots_from_outside(p, side));
        let wanted_correct = self.linked | mask(self.members.iter().map(may_root));
        let merits = |state: &State| {
            let surviving = if goal.tolerance.is_some() { state.met[SURVIVORS] } else { 0 };
            let [first, second, third] = state.owes.map(|owes| !owes);
            let (correct, faulty) = (!state.paid & wanted_correct, state.paid & self.linked);
            [state.met[0], state.met[1], surviving, first, second, third, mask(state.roots), correct, faulty]
        };
        let size = |merits: &[u64]| merits.iter().map(|bits| bits.count_zeros()).sum::<u32>();
        let mut kept: Vec<(State, [u64; 9])> = Vec::new();
        // In this order a state comes after all that can replace it, and costs no less than they do.
        for state in states.into_iter().sorted_by_cached_key(|state| (state.cost, size(&merits(state)))) {
            let own = merits(&state);
            if !kept.iter().any(|(_, other)| own.iter().zip(other).all(|(own, other)| own & !other == 0)) {
                kept.push((state, own));
            }
        }
        kept.into_iter().map(|(state, _)| state).collect()
    }

    /// How many of its framed items `state` puts into each part.
    pub fn parts(&self, state: &State) -> [i32; PARTS] {
        let [first, second, surviving] = state.met;
        let both = first & second;
        [first & !second, second & !first, !first & !second, both & surviving, both & !surviving]
            .map(|items| (items & self.framed).count_ones() as i32)
    }

    pub fn states_where(&self, test: impl Fn(&State) -> bool) -> States {
        mask(self.states.iter().map(test))
    }
}

/// The inner gates that a table of `members` can evaluate, lower ones first.
fn gates_within(graph: &Graph, members: &[Pid]) -> Vec<GateId> {
    let mut inside = std::collections::BTreeSet::new();
    let mut pending = members.iter().map(|&p| Item::Process(p)).collect_vec();
    while let Some(item) = pending.pop() {
        let above = graph.listing(item).iter().filter(|&&g| graph.lies_within(g, members));
        pending.extend(above.filter(|&&g| inside.insert(g)).map(|&g| Item::Gate(g)));
    }
    // A gate with nobody under it is a constant, which the gates above it need.
    let mut pending = inside.iter().copied().collect_vec();
    while let Some(g) = pending.pop() {
        pending.extend(graph.goal.config.gates[g].inner.iter().filter(|&&inner| inside.insert(inner)));
    }
    inside.into_iter().collect()
}
