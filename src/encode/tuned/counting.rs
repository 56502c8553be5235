//! Sets and fault sets as one number for each class.

use super::quotient::{Class, Failing, Member, Quotient};
use crate::encode::Failures;
use crate::encode::failures::Part;
use crate::logic::{Count, Formula, Lit};
use crate::model::Faults;
use itertools::Itertools;
use std::collections::BTreeMap;

/// What a set meets.
pub(super) struct Evaluation {
    /// For each node, a literal that holds exactly when the set meets it.
    pub met: Vec<Lit>,
    /// For each frame, how many of its members the set holds or meets.
    pub totals: Vec<Count>,
}

/// An admissible fault set.
pub(super) struct Faulty {
    /// For each class, how many of its members fail.
    pub failed: Vec<Count>,
    pub failures: Failures,
    /// The part of the cost that can go towards an overlap of two quorums.
    pub overlap_cost: Count,
}

impl Quotient {
    /// Evaluates every node on the set that has `present[c]` members of class c.
    pub fn evaluate(&self, formula: &mut Formula, present: &[Count]) -> Evaluation {
        let mut met = vec![Lit::FALSE; self.nodes.len()];
        let mut totals = Vec::new();
        for frame in &self.frames {
            let counts = |formula: &mut Formula, met: &[Lit], members: &[Member]| {
                let count = |member: &Member| match *member {
                    Member::Class(c) => present[c],
                    Member::Node(n) => formula.unary(vec![met[n]]),
                };
                members.iter().map(count).collect_vec()
            };
            let all = counts(formula, &met, &frame.members);
            let total = formula.sum(&all);
            for (n, omitted) in &frame.nodes {
                let node = &self.nodes[*n];
                let omitted = counts(formula, &met, omitted);
                let omitted = formula.sum(&omitted);
                let omitted_and_absent = formula.complement(omitted);
                let own =
                    if formula.max(omitted) == 0 { total } else { formula.sum(&[total, omitted_and_absent]) };
                met[*n] = formula.reaches(own, node.threshold + formula.max(omitted));
                // Through the total, a solver would not see that every member is needed.
                if frame.nodes.len() > 1 && node.threshold == self.width(&node.members) {
                    let members = counts(formula, &met, &node.members);
                    let whole = members.into_iter().map(|m| formula.reaches(m, formula.max(m))).collect_vec();
                    whole.iter().for_each(|&member| formula.implies(met[*n], member));
                    formula.clause(whole.into_iter().map(|member| !member).chain([met[*n]]));
                }
            }
            totals.push(total);
        }
        Evaluation { met, totals }
    }

    /// A free number of members of `class`. Where only thresholds on the class alone can tell
    /// numbers apart, it takes just the values that `levels` derives from those thresholds.
    pub fn some_of(
        &self,
        formula: &mut Formula,
        class: &Class,
        levels: impl Fn(&[usize]) -> Vec<usize>,
    ) -> Count {
        let size = class.size();
        let few = class.thresholds.as_deref().filter(|t| !self.plain && formula.fits_unary(t.len().pow(2)));
        match few.map(levels) {
            None => formula.number(size),
            Some(levels) => {
                let levels = levels.into_iter().filter(|level| (1..=size).contains(level));
                formula.stepped(&levels.sorted_unstable().dedup().collect_vec(), size)
            }
        }
    }

    /// An admissible fault set. `number` makes the count for a class whose members fail singly.
    pub fn admissible(
        &self,
        formula: &mut Formula,
        faults: &Faults,
        number: impl Fn(&mut Formula, &Class) -> Count,
    ) -> Faulty {
        let (mut failed, mut parts) = (Vec::new(), Vec::new());
        let (mut overlap, mut rest) = (Vec::new(), Vec::new());
        let mut groups: BTreeMap<usize, Lit> = BTreeMap::new();
        for class in &self.classes {
            failed.push(match class.failing {
                Failing::Fixed(fails) => formula.all_or_nothing(fails.into(), class.size()),
                Failing::With(unit) => {
                    let fails = *groups.entry(unit).or_insert_with(|| {
                        let fails = formula.fresh();
                        formula.describe(fails, || format!("faulty {}", faults.units[unit].label));
                        let failed = formula.unary(vec![fails]);
                        parts.push(Part { units: vec![unit], failed });
                        overlap.push(failed);
                        fails
                    });
                    formula.all_or_nothing(fails, class.size())
                }
                Failing::Each => {
                    let failed = number(formula, class);
                    parts.push(Part {
                        units: class.members.iter().map(|&p| faults.unit_of[p]).collect(),
                        failed,
                    });
                    // Two sets that each hold t of the m members need only 2t − m of them to fail.
                    let needed = |thresholds: &Vec<usize>| {
                        thresholds.iter().max().map_or(0, |t| (2 * t).saturating_sub(class.size()))
                    };
                    let [low, high] =
                        formula.split_at(failed, class.thresholds.as_ref().map_or(class.size(), needed));
                    overlap.push(low);
                    rest.push(high);
                    failed
                }
            });
        }
        rest.extend(faults.exact.as_ref().map(|exact| formula.all_or_nothing(Lit::TRUE, faults.cost(exact))));
        let mut sum = |mut counts: Vec<Count>| {
            counts.retain(|&count| formula.max(count) > 0);
            formula.sum(&counts)
        };
        let (overlap_cost, rest) = (sum(overlap), sum(rest));
        let cost = sum(vec![overlap_cost, rest]);
        let within = formula.at_most(cost, faults.max.unwrap_or(usize::MAX));
        formula.require(within);
        // No counter need be built for a lemma's price above the limit.
        let limit = faults.max.filter(|&max| max < formula.max(overlap_cost) && formula.fits_unary(max));
        let overlap_cost = limit.map_or(overlap_cost, |max| formula.capped(overlap_cost, max));
        Faulty { failed, failures: Failures { parts, cost }, overlap_cost }
    }
}

impl Faulty {
    /// For each class, how many of its members are correct.
    pub fn correct(&self, formula: &mut Formula) -> Vec<Count> {
        self.failed.iter().map(|&failed| formula.complement(failed)).collect()
    }
}
