//! Which literal to decide next: the variable that was most in conflict lately, as it last was.

use super::trail::Trail;
use crate::logic::Lit;

const DECAY: f64 = 0.95;

#[derive(Default)]
pub(super) struct Order {
    activity: Vec<f64>,
    phase: Vec<bool>,
    /// A binary heap of variables, the most active first, and the place of each in it.
    heap: Vec<usize>,
    place: Vec<Option<usize>>,
    /// By how much a bump exceeds 1.
    growth: f64,
}

impl Order {
    pub fn grow(&mut self) {
        let variable = self.activity.len();
        self.activity.push(0.0);
        self.phase.push(false);
        self.place.push(None);
        if variable > 0 {
            self.insert(variable);
        }
    }

    pub fn remove_all(&mut self, is_gone: impl Fn(usize) -> bool) {
        self.place.fill(None);
        for variable in std::mem::take(&mut self.heap).into_iter().filter(|&variable| !is_gone(variable)) {
            self.insert(variable);
        }
    }

    pub fn bump(&mut self, variable: usize) {
        self.activity[variable] += 1.0 + self.growth;
        self.place[variable].into_iter().for_each(|place| self.rise(place, variable));
    }

    pub fn decay(&mut self) {
        self.growth = (1.0 + self.growth) / DECAY - 1.0;
        if self.growth > 1e100 {
            self.activity.iter_mut().for_each(|activity| *activity /= self.growth);
            self.growth = 0.0;
        }
    }

    /// `lit` held, and is open again.
    pub fn release(&mut self, lit: Lit) {
        self.phase[lit.variable()] = lit.dimacs() > 0;
        if self.place[lit.variable()].is_none() {
            self.insert(lit.variable());
        }
    }

    pub fn next(&mut self, trail: &Trail) -> Option<Lit> {
        loop {
            let top = *self.heap.first()?;
            let last = self.heap.pop()?;
            self.place[top] = None;
            if last != top {
                self.sink(last);
            }
            let lit = Lit::from_dimacs(top as i32);
            if !trail.is_assigned(lit) {
                return Some(if self.phase[top] { lit } else { !lit });
            }
        }
    }

    fn insert(&mut self, variable: usize) {
        self.heap.push(variable);
        self.rise(self.heap.len() - 1, variable);
    }

    fn put(&mut self, place: usize, variable: usize) {
        (self.heap[place], self.place[variable]) = (variable, Some(place));
    }

    fn rise(&mut self, mut place: usize, variable: usize) {
        while place > 0 && self.activity[self.heap[(place - 1) / 2]] < self.activity[variable] {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    /// Finds a place for `variable`, from the vacant top down.
    fn sink(&mut self, variable: usize) {
        let mut place = 0;
        while 2 * place + 1 < self.heap.len() {
            let activity = |place: usize| self.heap.get(place).map_or(-1.0, |&v| self.activity[v]);
            let child = 2 * place + 1 + usize::from(activity(2 * place + 2) > activity(2 * place + 1));
            if activity(child) <= self.activity[variable] {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, variable);
    }
}
