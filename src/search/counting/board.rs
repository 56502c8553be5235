//! A question as linear inequalities over the states of units.

use super::unit::{PARTS, States, mask, ones};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The numbers that are fixed before a search: the size of each part, and then these three.
pub(super) type Case = [i32; PARTS + 3];
pub(super) const COST: usize = PARTS;
pub(super) const FEWEST_PAID: usize = PARTS + 1;
pub(super) const MOST_PAID: usize = PARTS + 2;

/// The claim that a unit is in one of some states.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fact {
    pub unit: usize,
    pub states: States,
}

/// A fact or a row, with the weight that the one has in the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Term {
    pub index: u32,
    pub weight: i32,
}

/// A number that depends on the case.
#[derive(Clone, Copy, Default)]
pub(super) struct Limit {
    pub base: i32,
    pub per: Case,
}

impl Limit {
    pub fn at(&self, case: &Case) -> i32 {
        self.base + self.per.iter().zip(case).map(|(a, b)| a * b).sum::<i32>()
    }
}

/// Where the row is owed, the weights of its true facts add up to at most its limit.
pub(super) struct Row {
    pub terms: Vec<Term>,
    pub limit: Limit,
    /// It is owed if one of these facts is true, and always if there are none.
    pub guards: Vec<u32>,
    pub heaviest: i32,
    pub total: i32,
}

/// The facts by which a fixed number of framed items are in one view, and the rows that count them.
#[derive(Default)]
pub(super) struct Sum {
    pub rows: Range<usize>,
    /// The weights of the true ones add up to `size`.
    pub inside: Vec<Term>,
    pub size: Limit,
    /// For each row, a unit whose only framed item makes it owed by being inside and not spent.
    pub leads: Vec<Option<Lead>>,
}

#[derive(Clone, Copy)]
pub(super) struct Lead {
    pub inside: u32,
    pub spent: Option<u32>,
}

/// States of one unit that fill the parts alike.
pub(super) struct Class {
    pub states: States,
    /// Whether they leave an item to neither quorum.
    pub is_wasteful: bool,
    /// The facts that are true in all of them, and occur in a row that steers or guard one.
    pub facts: Vec<u32>,
}

/// Up to 64 facts about one unit, so that a word says which of them hold in a state.
pub(super) struct Page {
    pub facts: Vec<u32>,
    pub true_in: Vec<u64>,
}

impl Page {
    /// The facts that are true in all of `states`, and those that are true in some.
    #[inline]
    pub fn true_in(&self, states: States) -> (u64, u64) {
        ones(states)
            .fold((!0, 0), |(all, some), state| (all & self.true_in[state], some | self.true_in[state]))
    }
}

#[derive(Default)]
pub(super) struct Board {
    /// All the states of each unit.
    pub domains: Vec<States>,
    pub facts: Vec<Fact>,
    pub uses: Vec<Uses>,
    pub pages: Vec<Page>,
    pub pages_of: Vec<Range<usize>>,
    pub rows: Vec<Row>,
    /// The rows that state the question, without the sizes.
    pub plain_rows: Range<usize>,
    /// The row by which no more items are spent than the case says.
    pub spent_row: usize,
    /// The rows that steer, each with its first guard.
    pub steering: Vec<(u32, u32)>,
    /// A case in which one of these is negative holds no witness.
    pub conditions: Vec<Limit>,
    pub sums: Vec<Sum>,
    /// For each quorum, the facts that give it a root.
    pub roots: Vec<Vec<u32>>,
    /// The framed units.
    pub classes: Vec<(usize, Vec<Class>)>,
    /// If the quorums can change places: for each framed unit, its states that favour either.
    pub leanings: Vec<(usize, [States; 2])>,
    /// The units of groups, which are decided first.
    pub groups: Vec<usize>,
    known: FxHashMap<Fact, u32>,
}

/// Where a fact occurs.
#[derive(Default)]
pub(super) struct Uses {
    /// Each with the weight of the row's heaviest term.
    pub rows: Vec<(Term, i32)>,
    pub steering: Vec<Term>,
    pub guarded: Vec<u32>,
}

/// A sum over units, as its least value and the facts that add to that.
#[derive(Default)]
pub(super) struct Form {
    pub least: i32,
    pub terms: Vec<Term>,
}

impl Board {
    pub fn with_domains(domains: Vec<States>) -> Board {
        Board { domains, ..Board::default() }
    }

    pub fn fact(&mut self, unit: usize, states: States) -> u32 {
        *self.known.entry(Fact { unit, states }).or_insert_with_key(|&fact| {
            self.facts.push(fact);
            self.uses.push(Uses::default());
            self.facts.len() as u32 - 1
        })
    }

    /// Adds a unit to `form`, with the given value in each state.
    pub fn add(&mut self, form: &mut Form, unit: usize, values: &[i32]) {
        let mut level = values.iter().copied().min().unwrap_or(0);
        form.least += level;
        while let Some(next) = values.iter().copied().filter(|&value| value > level).min() {
            let states = mask(values.iter().map(|&value| value >= next));
            form.terms.push(Term { index: self.fact(unit, states), weight: next - level });
            level = next;
        }
    }

    /// Requires that `form` is at most `limit` where one of the `guards` is true, or else always.
    /// If the row `steers`, the search keeps track of how far it is from being met, and branches on it.
    pub fn require(&mut self, form: Form, mut limit: Limit, guards: Vec<u32>, steers: bool) {
        let index = self.rows.len() as u32;
        limit.base -= form.least;
        let weights = || form.terms.iter().map(|term| term.weight);
        let (heaviest, total) = (weights().max().unwrap_or(0), weights().sum());
        for term in &form.terms {
            let uses = &mut self.uses[term.index as usize];
            uses.rows.push((Term { index, weight: term.weight }, heaviest));
            uses.steering.extend(steers.then_some(Term { index, weight: term.weight }));
        }
        guards.iter().for_each(|&fact| self.uses[fact as usize].guarded.push(index));
        if guards.is_empty() && limit.per != Case::default() {
            self.conditions.push(limit);
        }
        self.steering.extend(guards.first().filter(|_| steers).map(|&guard| (index, guard)));
        self.rows.push(Row { terms: form.terms, limit, guards, heaviest, total });
    }

    /// Sorts the facts into pages, once all rows are written.
    pub fn finish(mut self) -> Board {
        let mut steers: Vec<bool> = self.uses.iter().map(|uses| !uses.steering.is_empty()).collect();
        self.steering.iter().for_each(|&(_, guard)| steers[guard as usize] = true);
        let mut facts_of = vec![Vec::new(); self.domains.len()];
        self.facts.iter().zip(0..).for_each(|(fact, index)| facts_of[fact.unit].push(index));
        for (facts, domain) in facts_of.iter().zip(&self.domains) {
            let start = self.pages.len();
            self.pages.extend(facts.chunks(u64::BITS as usize).map(|facts: &[u32]| {
                let true_in =
                    |state| mask(facts.iter().map(|&f| self.facts[f as usize].states >> state & 1 == 1));
                Page { facts: facts.to_vec(), true_in: (0..domain.count_ones()).map(true_in).collect() }
            }));
            self.pages_of.push(start..self.pages.len());
        }
        for (unit, classes) in &mut self.classes {
            for class in classes {
                let follows =
                    |&f: &u32| steers[f as usize] && class.states & !self.facts[f as usize].states == 0;
                class.facts = facts_of[*unit].iter().copied().filter(follows).collect();
            }
        }
        self
    }
}
