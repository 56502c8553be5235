//! The fault set as the solver sees it: how many fail in each part of Π.

use crate::logic::{Assignment, Count, Formula, Lit};
use crate::model::{Faults, Pid, ProcessSet};
use itertools::Itertools;

/// Interchangeable units, of which the first `failed` fail.
#[derive(Clone)]
pub(crate) struct Part {
    pub units: Vec<usize>,
    pub failed: Count,
}

#[derive(Clone)]
pub(crate) struct Failures {
    pub parts: Vec<Part>,
    /// The number of faulty units.
    pub cost: Count,
}

impl Failures {
    /// The failures of a textbook formula, in which each unit is a part.
    pub fn textbook(formula: &mut Formula, faults: &Faults, faulty: &[Lit], cost: Count) -> Self {
        let part =
            |(i, first): (usize, Pid)| Part { units: vec![i], failed: formula.unary(vec![faulty[first]]) };
        Failures {
            parts: faults.units.iter().map(|unit| unit.members[0]).enumerate().map(part).collect(),
            cost,
        }
    }

    pub fn decode(&self, formula: &Formula, assignment: &Assignment, faults: &Faults) -> ProcessSet {
        let failed =
            self.parts.iter().flat_map(|part| part.units.iter().take(formula.value(part.failed, assignment)));
        faults.exact.clone().unwrap_or_else(|| faults.union(failed.copied()))
    }

    /// Rules out every superset of `faulty` and of its mirror images.
    pub fn exclude(&self, formula: &mut Formula, faulty: &ProcessSet, faults: &Faults) {
        let as_many =
            self.parts.iter().map(|part| formula.reaches(part.failed, part.failed_in(faulty, faults)));
        let fewer = as_many.map(|lit| !lit).collect_vec();
        formula.clause(fewer);
    }

    /// `faulty` and every set that swapping interchangeable units makes of it.
    pub fn mirror_images<'a>(
        &'a self,
        faulty: &ProcessSet,
        faults: &'a Faults,
    ) -> impl Iterator<Item = ProcessSet> + 'a {
        let choices =
            self.parts.iter().map(|part| (part, part.failed_in(faulty, faults))).filter(|&(_, n)| n > 0);
        let choices = choices.map(|(part, n)| part.units.iter().copied().combinations(n)).collect_vec();
        let images = choices.into_iter().multi_cartesian_product();
        images.map(|units| faults.exact.clone().unwrap_or_else(|| faults.union(units.into_iter().flatten())))
    }

    /// A renaming of processes that turns `faulty` into its mirror image `image`.
    pub fn mirror(&self, faulty: &ProcessSet, image: &ProcessSet, faults: &Faults) -> Vec<Pid> {
        let mut renamed = (0..faults.unit_of.len()).collect_vec();
        for part in &self.parts {
            let processes = part.units.iter().flat_map(|&unit| faults.units[unit].members.iter().copied());
            let order = |set: &ProcessSet| processes.clone().sorted_by_key(|&p| set.contains(p));
            order(faulty).zip(order(image)).for_each(|(from, to)| renamed[from] = to);
        }
        renamed
    }
}

impl Part {
    fn failed_in(&self, faulty: &ProcessSet, faults: &Faults) -> usize {
        self.units.iter().filter(|&&unit| faulty.contains(faults.units[unit].members[0])).count()
    }
}
