//! Cuts the steps and the lies that an attack does not need.

use super::replay;
use crate::budget::Budget;
use crate::model::Pid;
use crate::protocol::{Action, Claim, Guarantee, Machine, Step};
use itertools::Itertools;

/// A run that still shows how `property` is violated. Unless `budget` ends first, no single step can
/// be left out of it, and no lie replaced by the truth.
pub(crate) fn shorten<M: Machine>(
    machine: &M,
    property: Guarantee,
    steps: Vec<Step<M>>,
    budget: &Budget,
) -> Vec<Step<M>> {
    let mut run = Run { machine, property, steps, budget };
    // Coarse cuts come first, as each try costs a replay.
    let actors = run.steps.iter().map(Action::actor).unique().collect_vec();
    run.cut_actors(&actors);
    loop {
        let before = run.steps.clone();
        run.cut_ranges(|step| !matches!(step, Action::Receive { .. }));
        run.cut_ranges(|_| true);
        run.tell_the_truth();
        if run.steps == before {
            return run.steps;
        }
    }
}

struct Run<'a, M: Machine> {
    machine: &'a M,
    property: Guarantee,
    steps: Vec<Step<M>>,
    budget: &'a Budget,
}

impl<M: Machine> Run<'_, M> {
    /// What puts the protocol under an obligation must be in plain sight, not left to `Settle`.
    fn is_attack(&self, steps: &[Step<M>]) -> bool {
        let (told, ending) = steps.split_at(steps.len() - usize::from(steps.last() == Some(&Action::Settle)));
        let Ok(mut state) = replay(self.machine, told) else { return false };
        self.machine.is_obliged(&state, self.property)
            && ending.iter().all(|step| self.machine.apply(&mut state, step).is_ok())
            && self.machine.violates(&state, self.property)
    }

    fn adopt(&mut self, steps: Vec<Step<M>>) -> bool {
        let works = self.budget.check().is_ok() && self.is_attack(&steps);
        if works {
            self.steps = steps;
        }
        works
    }

    /// Drops all steps of `actors`, or else tries each half of them.
    fn cut_actors(&mut self, actors: &[Option<Pid>]) {
        if actors.is_empty() || self.budget.check().is_err() {
            return;
        }
        let kept = self.steps.iter().filter(|step| !actors.contains(&step.actor()));
        if !self.adopt(kept.cloned().collect()) && actors.len() > 1 {
            let (earlier, later) = actors.split_at(actors.len() / 2);
            self.cut_actors(later);
            self.cut_actors(earlier);
        }
    }

    /// Cuts runs of steps, each of which reaches up to a step that `ends` one.
    fn cut_ranges(&mut self, ends: impl Fn(&Step<M>) -> bool) {
        let inner = self.steps.iter().positions(ends).map(|i| i + 1);
        let bounds = [0].into_iter().chain(inner).chain([self.steps.len()]).dedup().collect_vec();
        self.cut_between(&bounds);
    }

    /// The later half goes first, so that the earlier bounds stay valid.
    fn cut_between(&mut self, bounds: &[usize]) {
        let (&[from, .., to], Ok(())) = (bounds, self.budget.check()) else { return };
        if !self.adopt([&self.steps[..from], &self.steps[to..]].concat()) && bounds.len() > 2 {
            self.cut_between(&bounds[bounds.len() / 2..]);
            self.cut_between(&bounds[..=bounds.len() / 2]);
        }
    }

    fn tell_the_truth(&mut self) {
        for i in 0..self.steps.len() {
            if let Action::Receive { from, to, message, claim: Claim::Slices(_) } = self.steps[i] {
                let mut steps = self.steps.clone();
                steps[i] = Action::Receive { from, to, message, claim: Claim::Truth };
                self.adopt(steps);
            }
        }
    }
}
