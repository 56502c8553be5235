//! The clauses and inequalities in use, and unit propagation on them with watched literals.

pub(in crate::prover) use super::trail::RowId;
use super::trail::{Trail, index};
use crate::logic::Lit;
use crate::prover::derivation::{Fact, Id};
use std::cmp::Reverse;

/// A learnt clause over this many levels or fewer is never forgotten.
const PRECIOUS: usize = 2;

struct Term {
    weight: i64,
    lit: Lit,
    is_watched: bool,
}

enum Body {
    /// The first two are watched.
    Clause(Vec<Lit>),
    /// The heaviest first. Enough are watched to reach the degree without any one of them.
    Weighted {
        terms: Vec<Term>,
        degree: i64,
    },
    Removed,
}

struct Row {
    id: Id,
    body: Body,
}

#[derive(Clone, Copy)]
struct Watch {
    row: RowId,
    /// While this holds, so does the row.
    blocker: Lit,
}

#[derive(Default)]
pub(super) struct Rows {
    rows: Vec<Row>,
    /// For each literal, the rows to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    /// The clauses that may be forgotten, each with its number of levels.
    learnt: Vec<(usize, RowId)>,
    pub visits: u64,
}

impl Rows {
    pub fn grow(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn id(&self, row: RowId) -> Id {
        self.rows[row as usize].id
    }

    /// No literal of `fact` is assigned, and it is neither trivial nor a contradiction.
    pub fn add(&mut self, fact: &Fact, trail: &mut Trail) -> RowId {
        let (terms, degree) = (fact.says.terms(), fact.says.degree());
        if terms.len() > 1 && terms.iter().all(|term| term.0 >= degree) {
            return self.add_clause(fact.id, terms.iter().map(|term| term.1).collect());
        }
        let mut terms: Vec<Term> =
            terms.iter().map(|&(weight, lit)| Term { weight, lit, is_watched: false }).collect();
        terms.sort_by_key(|term| Reverse(term.weight));
        let row = self.rows.len() as RowId;
        watch_enough(row, &mut terms, degree, &mut self.watches, trail, &mut self.visits);
        self.rows.push(Row { id: fact.id, body: Body::Weighted { terms, degree } });
        row
    }

    fn add_clause(&mut self, id: Id, lits: Vec<Lit>) -> RowId {
        let row = self.rows.len() as RowId;
        if let [first, second, ..] = lits[..] {
            self.watches[index(first)].push(Watch { row, blocker: second });
            self.watches[index(second)].push(Watch { row, blocker: first });
        }
        self.rows.push(Row { id, body: Body::Clause(lits) });
        row
    }

    /// The first literal is open, and the second is the latest of the others, which are false.
    pub fn learn(&mut self, id: Id, lits: Vec<Lit>, levels: usize, trail: &mut Trail) {
        let forced = lits[0];
        let row = self.add_clause(id, lits);
        self.learnt.extend((levels > PRECIOUS).then_some((levels, row)));
        trail.assign(forced, Some(row));
    }

    /// No decision may be in force.
    pub fn remove(&mut self, row: RowId) {
        self.rows[row as usize].body = Body::Removed;
    }

    pub fn remove_all_with(&mut self, is_gone: impl Fn(Lit) -> bool) {
        for row in &mut self.rows {
            let has_one = match &row.body {
                Body::Clause(lits) => lits.iter().any(|&lit| is_gone(lit)),
                Body::Weighted { terms, .. } => terms.iter().any(|term| is_gone(term.lit)),
                Body::Removed => false,
            };
            if has_one {
                row.body = Body::Removed;
            }
        }
    }

    pub fn forget_half(&mut self) {
        self.learnt.sort_unstable_by_key(|&(levels, row)| (levels, Reverse(row)));
        for (_, row) in self.learnt.split_off(self.learnt.len() / 2) {
            self.remove(row);
        }
        for watches in &mut self.watches {
            watches.retain(|watch| !matches!(self.rows[watch.row as usize].body, Body::Removed));
        }
    }

    /// Returns a row that has become false, if there is one.
    pub fn propagate(&mut self, trail: &mut Trail) -> Option<RowId> {
        let mut conflict = None;
        while let Some(&lit) = trail.lits.get(trail.propagated).filter(|_| conflict.is_none()) {
            trail.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[index(!lit)]);
            self.visits += 1 + watches.len() as u64;
            watches.retain_mut(|watch| {
                if conflict.is_some() || trail.holds(watch.blocker) {
                    return true;
                }
                let (is_kept, is_false) = self.visit(watch, !lit, trail);
                conflict = is_false.then_some(watch.row);
                is_kept
            });
            self.watches[index(!lit)] = watches;
        }
        conflict
    }

    /// Whether the row must go on watching the literal that it has `lost`, and whether it is false.
    fn visit(&mut self, watch: &mut Watch, lost: Lit, trail: &mut Trail) -> (bool, bool) {
        let row = watch.row;
        match &mut self.rows[row as usize].body {
            Body::Removed => (false, false),
            Body::Clause(lits) => {
                self.visits += 4;
                if lits[0] == lost {
                    lits.swap(0, 1);
                }
                watch.blocker = lits[0];
                if trail.holds(lits[0]) {
                    return (true, false);
                }
                if let Some(other) = (2..lits.len()).find(|&i| !trail.holds(!lits[i])) {
                    self.visits += other as u64;
                    lits.swap(1, other);
                    self.watches[index(lits[1])].push(*watch);
                    return (false, false);
                }
                self.visits += lits.len() as u64;
                if !trail.is_assigned(lits[0]) {
                    trail.assign(lits[0], Some(row));
                }
                (true, trail.holds(!lits[0]))
            }
            Body::Weighted { terms, degree } => {
                let mut sufficient = terms.iter().take_while(|term| term.weight >= *degree);
                if let Some(term) = sufficient.find(|term| trail.holds(term.lit)) {
                    watch.blocker = term.lit;
                    return (true, false);
                }
                let slack = watch_enough(row, terms, *degree, &mut self.watches, trail, &mut self.visits);
                let is_needed = slack < terms[0].weight;
                if !is_needed {
                    terms
                        .iter_mut()
                        .find(|term| term.lit == lost)
                        .into_iter()
                        .for_each(|t| t.is_watched = false);
                }
                (is_needed, slack < 0)
            }
        }
    }

    /// Gives `cause` false literals of `row` that are enough to force `forced`, or else to make it false.
    pub fn explain(&self, row: RowId, forced: Option<Lit>, trail: &Trail, mut cause: impl FnMut(Lit)) {
        match &self.rows[row as usize].body {
            Body::Removed => {}
            Body::Clause(lits) => lits.iter().copied().filter(|&lit| Some(lit) != forced).for_each(cause),
            Body::Weighted { terms, degree } => {
                let before = forced.map_or(usize::MAX, |lit| trail.position(lit));
                let is_lost = |term: &&Term| trail.holds(!term.lit) && trail.position(term.lit) < before;
                let within_reach = terms.iter().filter(|term| !is_lost(term) && Some(term.lit) != forced);
                let mut spare = degree - 1 - within_reach.map(|term| term.weight).sum::<i64>();
                for term in terms.iter().rev().filter(is_lost) {
                    if term.weight <= spare && trail.level_of(term.lit) > 0 {
                        spare -= term.weight;
                    } else {
                        cause(term.lit);
                    }
                }
            }
        }
    }
}

/// Watches literals that are not false until none can be forced, or else assigns those that are.
/// Returns the slack of the literals that it looked at.
fn watch_enough(
    row: RowId,
    terms: &mut [Term],
    degree: i64,
    watches: &mut [Vec<Watch>],
    trail: &mut Trail,
    visits: &mut u64,
) -> i64 {
    let (heaviest, mut slack) = (terms[0].weight, -degree);
    *visits += 4 + terms.len() as u64;
    for term in terms.iter_mut().filter(|term| !trail.holds(!term.lit)) {
        if !std::mem::replace(&mut term.is_watched, true) {
            watches[index(term.lit)].push(Watch { row, blocker: term.lit });
        }
        slack += term.weight;
        if slack >= heaviest {
            return slack;
        }
    }
    for term in terms.iter().take_while(|term| slack >= 0 && term.weight > slack) {
        if !trail.is_assigned(term.lit) {
            trail.assign(term.lit, Some(row));
        }
    }
    slack
}
