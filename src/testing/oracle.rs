//! The definitions, by trying every subset. It shares no code with the model.

use super::{Case, Tree};

/// A set of processes, with bit i for process i.
pub(crate) type Mask = u32;

/// Every subset of `set`.
pub(crate) fn subsets(set: Mask) -> impl Iterator<Item = Mask> + Clone {
    std::iter::successors(Some(set), move |&subset| subset.checked_sub(1).map(|less| less & set))
}

fn meets(set: Mask, tree: &Tree) -> bool {
    let held = tree.processes.iter().filter(|&&p| set >> p & 1 == 1).count();
    held + tree.inner.iter().filter(|inner| meets(set, inner)).count() >= tree.threshold
}

pub(crate) struct Oracle {
    /// Π.
    pub all: Mask,
    pub league: Mask,
    /// For each set, the processes that have a slice in it.
    pub rooted: Vec<Mask>,
    units: Vec<Mask>,
    case: Case,
}

impl Oracle {
    pub fn new(case: &Case) -> Self {
        let (rules, organizations) = (&case.system.rules, &case.system.organizations);
        let n = rules.len();
        let those = |test: &dyn Fn(usize) -> bool| (0..n).filter(|&p| test(p)).map(|p| 1 << p).sum::<Mask>();
        let has_slice = |p: usize, set: Mask| {
            rules[p].as_ref().is_some_and(|(tree, own)| meets(set, tree) && (!own || set >> p & 1 == 1))
        };
        let together = |p: usize, q: usize| {
            p == q
                || case.by_organization && organizations[p].is_some() && organizations[p] == organizations[q]
        };
        let mut units: Vec<Mask> = (0..n).map(|p| those(&|q| together(p, q))).collect();
        units.sort();
        units.dedup();
        let rooted = (0..1 << n).map(|set| those(&|p| has_slice(p, set))).collect();
        let mut oracle = Oracle { all: (1 << n) - 1, league: 0, rooted, units, case: case.clone() };
        oracle.league = case.league.unwrap_or(oracle.survivors(0));
        oracle
    }

    pub fn ids(set: Mask) -> Vec<String> {
        (0..10).filter(|p| set >> p & 1 == 1).map(|p| format!("p{p}")).collect()
    }

    pub fn mask(ids: &[String]) -> Mask {
        ids.iter().map(|id| 1 << id[1..].parse::<u32>().unwrap()).sum()
    }

    pub fn is_inclusive(&self, set: Mask, faulty: Mask) -> bool {
        set & !faulty & !self.rooted[set as usize] == 0
    }

    /// Whether `set` is a worst-case quorum of some process in `roots`.
    pub fn is_quorum_of(&self, set: Mask, roots: Mask, faulty: Mask) -> bool {
        self.is_inclusive(set, faulty) && self.rooted[set as usize] & roots != 0
    }

    pub fn survivors(&self, faulty: Mask) -> Mask {
        subsets(self.all & !faulty).filter(|&set| self.is_inclusive(set, 0)).fold(0, |union, set| union | set)
    }

    /// The number of units that `set` touches.
    pub fn cost(&self, set: Mask) -> usize {
        self.units.iter().filter(|&&unit| unit & set != 0).count()
    }

    pub fn admissible(&self) -> impl Iterator<Item = Mask> {
        subsets(self.all).filter(|&set| {
            self.units.iter().all(|&unit| unit & set == 0 || unit & set == unit)
                && self.case.max_faults.is_none_or(|max| self.cost(set) <= max)
                && self.case.faulty.is_none_or(|exact| exact == set)
        })
    }

    /// The admissible sets that `league` tolerates, except those that hold all of it.
    pub fn tolerated(&self, league: Mask) -> impl Iterator<Item = Mask> {
        self.admissible().filter(move |&set| league & !set != 0 && league & !set & !self.survivors(set) == 0)
    }

    /// Whether quorums of correct members of `roots[0]` and `roots[1]` can meet only in `faulty`.
    pub fn splits(&self, roots: [Mask; 2], faulty: Mask) -> bool {
        subsets(self.all).filter(|&first| self.is_quorum_of(first, roots[0] & !faulty, faulty)).any(|first| {
            subsets(self.all & !first | faulty)
                .any(|second| self.is_quorum_of(second, roots[1] & !faulty, faulty))
        })
    }

    /// Whether some correct member has no quorum among the correct members.
    pub fn starves(&self, league: Mask, faulty: Mask) -> bool {
        let correct = league & !faulty;
        let served = subsets(correct)
            .filter(|&set| self.is_inclusive(set, faulty))
            .map(|set| self.rooted[set as usize]);
        correct & !served.fold(0, |union, set| union | set) != 0
    }

    /// The fewest faults that break consistency, and the fewest that break availability.
    pub fn fewest_to_break(&self, league: Mask) -> [Option<usize>; 2] {
        let fewest = |breaks: &dyn Fn(Mask) -> bool| {
            self.tolerated(league).filter(|&t| breaks(t)).map(|t| self.cost(t)).min()
        };
        [fewest(&|t| self.splits([league; 2], t)), fewest(&|t| self.starves(league, t))]
    }

    pub fn is_league(&self, league: Mask) -> bool {
        self.tolerated(league).all(|t| !self.starves(league, t) && !self.splits([league; 2], t))
    }
}
