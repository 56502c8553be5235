//! What the counting search looks for, as the places that each process can take.

use crate::model::{Configuration, Faults, Pid, ProcessSet, SplitQuery};

/// The sets in which rules are counted: the two quorums, and then the survivors.
pub(super) const VIEWS: usize = 3;
pub(super) const SURVIVORS: usize = 2;

/// One way for a process to take part in a witness.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// Whether it is faulty, or chosen for the smallest quorum.
    pub paid: bool,
    pub held: [bool; VIEWS],
    /// The views in which it must have a slice.
    pub owes: [bool; VIEWS],
}

/// A question, cut down to the processes that can matter to it.
pub(crate) struct Goal<'a> {
    pub(super) config: &'a Configuration,
    pub(super) faults: &'a Faults,
    pub(super) scope: ProcessSet,
    /// For each quorum that is wanted, who can be its root.
    pub(super) roots: Vec<ProcessSet>,
    /// Who must survive unless faulty, and who can survive at all.
    pub(super) tolerance: Option<[ProcessSet; 2]>,
}

impl<'a> Goal<'a> {
    /// A split for `query`.
    pub fn split(config: &'a Configuration, faults: &'a Faults, query: &SplitQuery) -> Self {
        let known = config.set_where(|p| config.assumptions(p).is_some());
        let roots = query.roots.each_ref().map(|roots| roots & &known);
        let league = query.tolerated_by.clone();
        let start = &(&roots[0] | &roots[1]) | league.as_ref().unwrap_or(&roots[0]);
        let tolerance = league.map(|league| [league, config.survivors(&config.nobody())]);
        Goal { config, faults, scope: config.reachable_from(&start), roots: roots.into(), tolerance }
    }

    /// A set that holds a quorum within `scope`. It takes the role of the faults.
    pub fn quorum(config: &'a Configuration, faults: &'a Faults, scope: &ProcessSet) -> Self {
        Goal { config, faults, scope: scope.clone(), roots: vec![scope.clone()], tolerance: None }
    }

    pub(super) fn is_split(&self) -> bool {
        self.roots.len() == 2
    }

    /// Whether the two quorums can change places.
    pub(super) fn is_symmetric(&self) -> bool {
        self.is_split() && self.roots[0] == self.roots[1]
    }

    pub(super) fn views(&self) -> Vec<usize> {
        (0..self.roots.len()).chain(self.tolerance.is_some().then_some(SURVIVORS)).collect()
    }

    /// Whether `p` can be the root of quorum `side` without being its member.
    pub(super) fn roots_from_outside(&self, p: Pid, side: usize) -> bool {
        self.is_split()
            && self.roots[side].contains(p)
            && self.config.assumptions(p).is_some_and(|a| !a.in_own_slices)
    }

    /// All that the question says about `p`.
    pub(super) fn standing(&self, p: Pid) -> Vec<bool> {
        let sets = self.roots.iter().chain(self.tolerance.iter().flatten()).chain(&self.faults.exact);
        sets.map(|set| set.contains(p)).collect()
    }

    pub(super) fn places(&self, p: Pid) -> Vec<Place> {
        let nowhere = [false; VIEWS];
        let known = self.config.assumptions(p).is_some();
        if !self.is_split() {
            let inside = [known, false, false];
            let places = [(false, nowhere), (true, nowhere), (true, inside)];
            return places.map(|(paid, held)| Place { paid, held, owes: held }).into();
        }
        let survives: &[bool] = match &self.tolerance {
            None => &[true],
            Some([must, can]) => match (must.contains(p), can.contains(p)) {
                (true, true) => &[true],
                (true, false) => &[],
                (false, true) => &[false, true],
                (false, false) => &[false],
            },
        };
        let mut places = Vec::new();
        for &survives in survives {
            let sides = [[false, false], [true, false], [false, true]];
            places.extend(sides.into_iter().take(if known { 3 } else { 1 }).map(|[first, second]| Place {
                paid: false,
                held: [first, second, survives],
                owes: [first, second, survives && self.tolerance.is_some()],
            }));
        }
        places.push(Place { paid: true, held: [true, true, false], owes: nowhere });
        places.retain(|place| self.faults.exact.as_ref().is_none_or(|set| set.contains(p) == place.paid));
        places
    }
}
