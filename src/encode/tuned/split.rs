//! Two quorums that share only faulty processes, over classes. See `encodings/twins.md`.

use super::lemmas::pair_prices;
use super::prices::{Feat, Prices, UNAFFORDABLE};
use super::quotient::{Class, Quotient};
use crate::encode::{Encoded, Encoder};
use crate::logic::{Assignment, Count, Formula, Lit};
use crate::model::{ProcessSet, Split, SplitQuery};
use itertools::Itertools;

/// What the solver chooses for one class.
struct Choice {
    failed: Count,
    /// How many members each quorum holds, faulty ones first.
    present: [Count; 2],
    /// Whether a member is the root of each quorum.
    is_root: [Lit; 2],
}

impl Encoder<'_> {
    pub(in crate::encode) fn tuned_split(self, formula: &mut Formula, query: &SplitQuery) -> Encoded<Split> {
        let config = self.config;
        let nobody = config.nobody();
        let league = query.tolerated_by.as_ref().unwrap_or(&nobody);
        let roots = query
            .roots
            .each_ref()
            .map(|roots| roots & &config.set_where(|p| config.assumptions(p).is_some()));
        let scope = config.reachable_from(&(&(&roots[0] | &roots[1]) | league));
        let quotient = Quotient::new(self, &scope, &[league, &roots[0], &roots[1]]);

        let prices = Prices::new(&quotient, Feat::Share);
        let pairs = pair_prices(&quotient, &prices, &roots.each_ref().map(|roots| quotient.rules_in(roots)));
        let floor =
            pairs.as_ref().map_or(0, |pairs| pairs.iter().map(|pair| pair.2).min().unwrap_or(UNAFFORDABLE));
        if floor > self.faults.max.unwrap_or(config.len()) {
            return Encoded::impossible(formula);
        }

        let faulty = quotient.admissible(formula, self.faults, |formula, class| {
            quotient.some_of(formula, class, |thresholds| {
                let overlaps = thresholds
                    .iter()
                    .cartesian_product(thresholds)
                    .map(|(s, t)| (s + t).saturating_sub(class.size()));
                overlaps
                    .chain(thresholds.iter().copied())
                    .chain(class.is_in(league).then_some(class.size()))
                    .collect()
            })
        });
        let surviving =
            query.tolerated_by.as_ref().map(|league| quotient.tolerated(formula, league, &faulty));
        let choices = quotient.classes.iter().zip(&faulty.failed).map(|(class, &failed)| Choice {
            failed,
            present: [(); 2].map(|()| quotient.some_of(formula, class, <[usize]>::to_vec)),
            is_root: roots
                .each_ref()
                .map(|roots| if class.is_in(roots) { formula.fresh() } else { Lit::FALSE }),
        });
        let choices = choices.collect_vec();
        let sides = [0, 1]
            .map(|side| quotient.evaluate(formula, &choices.iter().map(|c| c.present[side]).collect_vec()));
        for (class, choice) in quotient.classes.iter().zip(&choices) {
            choice.constrain(formula, class, [0, 1].map(|side| sides[side].met[class.rule]));
        }
        for side in [0, 1] {
            formula.clause(choices.iter().map(|choice| choice.is_root[side]));
        }

        quotient.overlap_lemmas(formula, &prices, &sides, surviving.as_ref(), faulty.overlap_cost);
        let paid = formula.reaches(faulty.overlap_cost, floor);
        formula.require(paid);
        for (g, h, price) in pairs.into_iter().flatten().filter(|&(_, _, price)| price > floor) {
            let paid = formula.reaches(faulty.overlap_cost, price);
            formula.clause([!sides[0].met[g], !sides[1].met[h], paid]);
        }
        // The two sides can change places, so let the first be the greater.
        if let Some((i, _, width)) =
            quotient.shared_frames().max_by_key(|frame| frame.2).filter(|_| roots[0] == roots[1])
        {
            for k in (1..=width).filter(|_| formula.fits_unary(width)).collect_vec() {
                let [first, second] = sides.each_ref().map(|side| formula.reaches(side.totals[i], k));
                formula.implies(second, first);
            }
        }

        let decode = move |formula: &Formula, assignment: &Assignment, faulty| {
            decode(&quotient.classes, &choices, formula, assignment, faulty)
        };
        Encoded { failures: faulty.failures, floor, decode: Box::new(decode) }
    }
}

impl Choice {
    /// `has_slice` says whether each quorum meets the rule of the class.
    fn constrain(&self, formula: &mut Formula, class: &Class, has_slice: [Lit; 2]) {
        let size = class.size();
        match self.present.map(|present| formula.steps(present)) {
            [Some(first), Some(second)] => {
                for (&(i, holds_i), &(j, holds_j)) in first.iter().cartesian_product(&second) {
                    let overlap_fails = formula.reaches(self.failed, (i + j).saturating_sub(size));
                    formula.clause([!holds_i, !holds_j, overlap_fails]);
                }
                for (steps, has_slice) in [first, second].into_iter().zip(has_slice) {
                    for (i, holds_i) in steps {
                        let all_faulty = formula.reaches(self.failed, i);
                        formula.clause([!holds_i, all_faulty, has_slice]);
                        // A faulty member never spoils a quorum.
                        formula.implies(all_faulty, holds_i);
                    }
                }
            }
            _ => {
                let absent = self.present.map(|present| formula.complement(present));
                let covered = formula.sum(&[self.failed, absent[0], absent[1]]);
                let overlap_fails = formula.reaches(covered, size);
                formula.require(overlap_fails);
                for (absent, has_slice) in absent.into_iter().zip(has_slice) {
                    let covered = formula.sum(&[self.failed, absent]);
                    let all_faulty = formula.reaches(covered, size);
                    formula.clause([all_faulty, has_slice]);
                }
            }
        }
        for side in [0, 1].into_iter().filter(|&side| self.is_root[side] != Lit::FALSE) {
            let one_correct = formula.at_most(self.failed, size - 1);
            formula.implies(self.is_root[side], one_correct);
            formula.implies(self.is_root[side], has_slice[side]);
            if class.in_own_slices {
                let other_side_lacks_one = formula.at_most(self.present[1 - side], size - 1);
                formula.implies(self.is_root[side], other_side_lacks_one);
            }
        }
        if class.in_own_slices {
            let two_correct = !formula.reaches(self.failed, size - 1);
            formula.clause([!self.is_root[0], !self.is_root[1], two_correct]);
        }
    }
}

/// The first quorum takes the correct members of each class from the front, the second from the back.
fn decode(
    classes: &[Class],
    choices: &[Choice],
    formula: &Formula,
    assignment: &Assignment,
    faulty: ProcessSet,
) -> Option<Split> {
    let mut quorums = [faulty.clone(), faulty.clone()];
    let mut roots = [None, None];
    for (class, choice) in classes.iter().zip(choices) {
        let mut correct = class.members.iter().copied().filter(|&p| !faulty.contains(p)).collect_vec();
        for side in [0, 1] {
            let mut taken =
                formula.value(choice.present[side], assignment).saturating_sub(class.size() - correct.len());
            if roots[side].is_none() && assignment.holds(choice.is_root[side]) {
                roots[side] = correct.first().copied();
                taken = taken.max(usize::from(class.in_own_slices));
            }
            quorums[side].extend(correct.iter().copied().take(taken));
            correct.reverse();
        }
    }
    Some(Split { faulty, roots: [roots[0]?, roots[1]?], quorums })
}
