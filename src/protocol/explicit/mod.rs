//! An exhaustive search of the reference machines with stateright. It shares nothing with the formulas.

mod broadcast;
mod register;
mod systems;

pub(crate) use broadcast::{broadcasts, votings};
pub(crate) use register::registers;
pub(crate) use systems::{classic, tangled_cases, under_attack};

use super::{Action, Claim, Guarantee, Machine, Step};
use crate::model::{Configuration, Pid, ProcessSet};
use crate::testing::{Mask, subsets};
use itertools::Itertools;
use stateright::{Checker, Model, Property};
use std::collections::{BTreeSet, HashSet};
use std::sync::{Arc, Mutex};

/// How much one move of the search does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grain {
    /// One message or one rule. Faulty senders say anything, and claim any slice, none, or the truth.
    Message,
    /// One rule, after a minimal batch of messages that enables it. Correct ECHOs and READYs do not wait.
    Rule,
}

/// A machine, with the moves that the search may make.
pub(crate) trait Explore: Send + Sync + 'static {
    type Machine: Machine<State: Send + Sync> + 'static;

    fn machine(&self) -> &Self::Machine;

    fn starts(&self, _: Grain) -> Vec<State<Self>> {
        vec![self.machine().initial()]
    }

    fn successors(&self, state: &State<Self>, grain: Grain) -> Vec<State<Self>>;
}

type State<E> = <<E as Explore>::Machine as Machine>::State;
type Visit<E> = Box<dyn Fn(&<E as Explore>::Machine, &State<E>) + Send + Sync>;

struct Search<E: Explore> {
    explorer: E,
    grain: Grain,
    visit: Visit<E>,
}

impl<E: Explore> Model for Search<E> {
    type State = State<E>;
    type Action = State<E>;

    fn init_states(&self) -> Vec<Self::State> {
        self.explorer.starts(self.grain)
    }

    fn actions(&self, state: &Self::State, actions: &mut Vec<Self::Action>) {
        actions.extend(self.explorer.successors(state, self.grain));
    }

    fn next_state(&self, _: &Self::State, successor: Self::Action) -> Option<Self::State> {
        Some(successor)
    }

    /// Nothing is ever discovered, so that the search goes through every state.
    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("visited", |search: &Self, state| {
            (search.visit)(search.explorer.machine(), state);
            true
        })]
    }
}

/// All that `observe` sees in the reachable states, and the number of these.
pub(crate) fn observe<E: Explore, T: Ord + Send + 'static>(
    explorer: E,
    grain: Grain,
    observe: impl Fn(&E::Machine, &State<E>) -> Vec<T> + Send + Sync + 'static,
) -> (BTreeSet<T>, usize) {
    let seen = Arc::new(Mutex::new(BTreeSet::new()));
    let shared = Arc::clone(&seen);
    let visit: Visit<E> =
        Box::new(move |machine, state| shared.lock().unwrap().extend(observe(machine, state)));
    let states = Search { explorer, grain, visit }.checker().spawn_dfs().join().unique_state_count();
    (std::mem::take(&mut seen.lock().unwrap()), states)
}

/// The `properties` that some run of some explorer violates, and the number of states searched.
pub(crate) fn violations<E: Explore>(
    explorers: impl IntoIterator<Item = E>,
    grain: Grain,
    properties: &'static [Guarantee],
) -> (BTreeSet<Guarantee>, usize) {
    let (mut violated, mut total) = (BTreeSet::new(), 0);
    for explorer in explorers {
        let (found, states) = observe(explorer, grain, |machine, state| {
            properties.iter().copied().filter(|&property| machine.violates(state, property)).collect()
        });
        violated.extend(found);
        total += states;
    }
    (violated, total)
}

/// Stateright takes only models that borrow nothing.
pub(crate) fn forever(config: Configuration) -> &'static Configuration {
    Box::leak(Box::new(config))
}

pub(crate) fn set_of(config: &Configuration, mask: Mask) -> ProcessSet {
    config.set_where(|p| mask >> p & 1 == 1)
}

/// The truth, no slice, and each single slice. A claim of several slices does nothing that one of them does not.
fn all_claims(config: &Configuration) -> Vec<Claim> {
    let slices = subsets((1 << config.len()) - 1).map(|mask| Claim::Slices(vec![set_of(config, mask)]));
    [Claim::Truth, Claim::no_slices()].into_iter().chain(slices).collect()
}

fn truthful<Message, Rule>(from: Pid, to: Pid, message: Message) -> Action<Message, Rule> {
    Action::Receive { from, to, message, claim: Claim::Truth }
}

/// The state after `steps`, if they can happen.
fn after<'s, M: Machine + 's>(
    machine: &M,
    state: &M::State,
    steps: impl IntoIterator<Item = &'s Step<M>>,
) -> Option<M::State> {
    let mut state = state.clone();
    steps.into_iter().all(|step| machine.apply(&mut state, step).is_ok()).then_some(state)
}

/// The states after `last`, when each sender has first done one of its `options` or nothing, and
/// none of those that did something could have been left out.
fn after_minimal_batches<M: Machine>(
    machine: &M,
    state: &M::State,
    options: &[Vec<Vec<Step<M>>>],
    last: &Step<M>,
) -> Vec<M::State> {
    let mut enough: HashSet<Vec<usize>> = HashSet::new();
    let mut states = Vec::new();
    // Option 0 is nothing, so a batch comes after all the smaller ones.
    for batch in options.iter().map(|own| 0..=own.len()).multi_cartesian_product() {
        let without = |i: usize| [&batch[..i], &[0], &batch[i + 1..]].concat();
        if !(0..batch.len()).any(|i| batch[i] > 0 && enough.contains(&without(i))) {
            let steps = batch.iter().zip(options).filter(|(k, _)| **k > 0).flat_map(|(k, own)| &own[k - 1]);
            let Some(next) = after(machine, state, steps.chain([last])) else { continue };
            states.push(next);
        }
        enough.insert(batch);
    }
    states
}
