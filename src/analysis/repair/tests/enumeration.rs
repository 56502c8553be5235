//! Every list of steps, breadth first. It shares no code with the formula or with `Space`.

use crate::model::{Configuration, GateId};
use crate::testing::{Mask, System, Tree, subsets};
use itertools::Itertools;
use std::collections::BTreeSet;

/// A set, and the gate of the input that it began as.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Set {
    origin: GateId,
    is_gained: bool,
    threshold: usize,
    processes: Vec<usize>,
    inner: Vec<Set>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Tree(Set),
    Slices(Vec<Mask>),
}

/// The form of each rule that may change.
type State = Vec<Form>;

pub(super) struct Enumeration<'a> {
    config: &'a Configuration,
    /// The processes that share each rule.
    rules: Vec<Vec<usize>>,
    first: State,
    running: Mask,
    inner_sets: Vec<GateId>,
    thresholds: bool,
    members: bool,
    seen: BTreeSet<State>,
    frontier: Vec<State>,
}

fn bits(mask: Mask) -> impl Iterator<Item = usize> {
    (0..10).filter(move |p| mask >> p & 1 == 1)
}

impl Set {
    fn new(config: &Configuration, origin: GateId, is_gained: bool) -> Set {
        let gate = &config.gates[origin];
        let inner = gate.inner.iter().map(|&g| Set::new(config, g, is_gained)).collect();
        Set { origin, is_gained, threshold: gate.threshold, processes: gate.processes.clone(), inner }
    }

    fn tree(&self) -> Tree {
        let inner = self.inner.iter().map(Set::tree).collect();
        Tree { threshold: self.threshold, processes: self.processes.clone(), inner }
    }

    fn as_slice(&self) -> Option<Mask> {
        let is_slice = self.inner.is_empty() && self.threshold == self.processes.len();
        (is_slice && self.processes.iter().all_unique()).then(|| self.processes.iter().map(|p| 1 << p).sum())
    }

    fn is_met_by(&self, mask: Mask) -> bool {
        let held = self.processes.iter().filter(|&&p| mask >> p & 1 == 1).count();
        held + self.inner.iter().filter(|set| set.is_met_by(mask)).count() >= self.threshold
    }

    fn all(&self) -> Vec<&Set> {
        [self].into_iter().chain(self.inner.iter().flat_map(Set::all)).collect()
    }
}

fn first_form(config: &Configuration, p: usize) -> Option<Form> {
    let own = config.assumptions(p)?;
    let top = Set::new(config, own.gate, false);
    let is_choice =
        !own.in_own_slices && top.threshold == 1 && top.processes.is_empty() && top.inner.len() != 1;
    let slices = top.inner.iter().map(Set::as_slice).collect::<Option<Vec<_>>>().filter(|_| is_choice);
    Some(slices.map_or(Form::Tree(top), Form::Slices))
}

/// `config` as the oracle takes it.
pub(super) fn system(config: &Configuration) -> System {
    let rule =
        |p| config.assumptions(p).map(|own| (Set::new(config, own.gate, false).tree(), own.in_own_slices));
    let organization =
        |p: usize| config.processes[p].organization.as_ref().map(|id| id[3..].parse().unwrap());
    System {
        rules: (0..config.len()).map(rule).collect(),
        organizations: (0..config.len()).map(organization).collect(),
    }
}

pub(super) fn slices_as_tree(slices: &[Mask]) -> Tree {
    let all_of = |&mask: &Mask| Tree {
        threshold: bits(mask).count(),
        processes: bits(mask).collect(),
        inner: Vec::new(),
    };
    match slices {
        [only] => all_of(only),
        _ => Tree { threshold: 1, processes: Vec::new(), inner: slices.iter().map(all_of).collect() },
    }
}

impl<'a> Enumeration<'a> {
    pub fn new(config: &'a Configuration, editable: Mask, [thresholds, members]: [bool; 2]) -> Self {
        let mut rules: Vec<Vec<usize>> = Vec::new();
        for p in bits(editable).filter(|&p| config.assumptions(p).is_some()) {
            let (own, others) = (&config.processes[p], &config.processes);
            let is_colleague = |q: usize| {
                own.organization.is_some()
                    && own.organization == others[q].organization
                    && own.assumptions == others[q].assumptions
            };
            match rules.iter_mut().find(|rule| is_colleague(rule[0])) {
                Some(rule) => rule.push(p),
                None => rules.push(vec![p]),
            }
        }
        let is_running =
            |&p: &usize| config.assumptions(p).is_some() && config.processes[p].validating != Some(false);
        let running = (0..config.len()).filter(is_running).map(|p| 1 << p).sum();
        let mut inner_sets = Vec::new();
        for form in (0..config.len()).filter_map(|p| first_form(config, p)) {
            if let Form::Tree(top) = form {
                inner_sets
                    .extend(top.all()[1..].iter().filter(|set| set.is_met_by(running)).map(|set| set.origin));
            }
        }
        let inner_sets = inner_sets.into_iter().unique().collect();
        let first: State = rules.iter().filter_map(|rule| first_form(config, rule[0])).collect();
        let (seen, frontier) = ([first.clone()].into(), vec![first.clone()]);
        Enumeration { config, rules, first, running, inner_sets, thresholds, members, seen, frontier }
    }

    /// How many states are first reached by the present number of steps. None means that all have been seen.
    pub fn breadth(&self) -> usize {
        self.frontier.len()
    }

    /// The well-formed systems among them.
    pub fn systems(&self) -> impl Iterator<Item = System> {
        let input = system(self.config);
        self.frontier.iter().filter_map(move |state| {
            let mut system = input.clone();
            for ((form, first), processes) in state.iter().zip(&self.first).zip(&self.rules) {
                let own = self.config.assumptions(processes[0])?.in_own_slices;
                let tree = match form {
                    Form::Tree(top) => self.is_well_formed(top, own).then(|| top.tree())?,
                    Form::Slices(slices) => {
                        let had_empty = matches!(first, Form::Slices(first) if first.contains(&0))
                            || matches!(first, Form::Tree(top) if top.as_slice() == Some(0));
                        (had_empty || !slices.contains(&0)).then(|| slices_as_tree(slices))?
                    }
                };
                processes.iter().for_each(|&p| system.rules[p] = Some((tree.clone(), own)));
            }
            Some(system)
        })
    }

    fn is_well_formed(&self, top: &Set, in_own_slices: bool) -> bool {
        let sets = top.all();
        let times = sets.iter().flat_map(|set| &set.processes).counts();
        sets.iter().all(|set| {
            let gate = &self.config.gates[set.origin];
            let inner = set.inner.iter().map(|inner| inner.origin).sorted().collect_vec();
            let is_as_it_was =
                (set.threshold, &set.processes, &inner) == (gate.threshold, &gate.processes, &gate.inner);
            let mut new = set.processes.iter().filter(|p| set.is_gained || !gate.processes.contains(p));
            (is_as_it_was || (1..=set.processes.len() + inner.len()).contains(&set.threshold))
                && (!in_own_slices || new.all(|p| times[p] == 1))
        })
    }

    /// Takes one more step in every way, unless that would make more than `most` states in all.
    pub fn deepen(&mut self, most: usize) -> bool {
        let mut next = Vec::new();
        for state in std::mem::take(&mut self.frontier) {
            for (r, form) in state.iter().enumerate() {
                for form in self.after_a_step(r, form) {
                    let mut state = state.clone();
                    state[r] = form;
                    next.extend(self.seen.insert(state.clone()).then_some(state));
                }
            }
            if self.seen.len() > most {
                return false;
            }
        }
        self.frontier = next;
        true
    }

    fn after_a_step(&self, r: usize, form: &Form) -> Vec<Form> {
        let is_own = self.config.assumptions(self.rules[r][0]).is_some_and(|own| own.in_own_slices);
        let (trees, slices) = match form {
            Form::Slices(slices) => (Vec::new(), Some(slices.clone())),
            Form::Tree(top) => (
                self.set_steps(top),
                top.as_slice().filter(|_| !is_own && *form == self.first[r]).map(|only| vec![only]),
            ),
        };
        let lists = slices.filter(|_| self.members).into_iter().flat_map(|slices| self.list_steps(&slices));
        trees
            .into_iter()
            .map(Form::Tree)
            .chain(lists.update(|slices| slices.sort()).map(Form::Slices))
            .collect()
    }

    fn list_steps(&self, slices: &[Mask]) -> Vec<Vec<Mask>> {
        let mut lists =
            subsets(self.running).filter(|&new| new != 0).map(|new| [slices, &[new]].concat()).collect_vec();
        for (i, &slice) in slices.iter().enumerate() {
            let others = [&slices[..i], &slices[i + 1..]].concat();
            lists.extend(bits(slice | self.running).map(|p| [&others[..], &[slice ^ 1 << p]].concat()));
            lists.push(others);
        }
        lists
    }

    fn set_steps(&self, set: &Set) -> Vec<Set> {
        let mut sets = Vec::new();
        let mut step = |edit: &dyn Fn(&mut Set)| {
            let mut set = set.clone();
            edit(&mut set);
            set.processes.sort();
            set.inner.sort();
            sets.push(set);
        };
        // Gains can come first, so a threshold need never pass the width.
        if self.thresholds && set.threshold < set.processes.len() + set.inner.len() {
            step(&|set| set.threshold += 1);
        }
        if self.thresholds && set.threshold > 0 {
            step(&|set| set.threshold -= 1);
        }
        if self.members {
            let had = &self.config.gates[set.origin];
            for p in bits(self.running).filter(|p| !set.processes.contains(p) && !had.processes.contains(p)) {
                step(&|set| set.processes.push(p));
            }
            let is_new =
                |g: &&GateId| !had.inner.contains(g) && set.inner.iter().all(|inner| inner.origin != **g);
            for &g in self.inner_sets.iter().filter(is_new) {
                step(&|set| set.inner.push(Set::new(self.config, g, true)));
            }
            (0..set.processes.len()).for_each(|i| step(&|set| _ = set.processes.remove(i)));
            (0..set.inner.len()).for_each(|i| step(&|set| _ = set.inner.remove(i)));
        }
        for (i, inner) in set.inner.iter().enumerate() {
            self.set_steps(inner).iter().for_each(|edited| step(&|set| set.inner[i] = edited.clone()));
        }
        sets
    }
}
