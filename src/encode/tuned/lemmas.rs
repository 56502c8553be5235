//! Consequences of counting that a solver would be slow to find. See `encodings/lemmas.md`.

use super::counting::Evaluation;
use super::frames::Frame;
use super::prices::Prices;
use super::quotient::{Member, Quotient};
use crate::logic::{Count, Formula};
use itertools::Itertools;

/// Bounds the work on pairs of rules. Leaving lemmas out is always sound.
const MAX_PAIR_EFFORT: usize = 8_000_000;
/// Up to this width a frame gets a lemma for every count, and above it for a few.
const MAX_LADDER: usize = 360;

/// The price of each pair of a rule on one side and a rule on the other, unless they are too many.
pub(super) fn pair_prices(
    quotient: &Quotient,
    prices: &Prices,
    rules: &[Vec<usize>; 2],
) -> Option<Vec<(usize, usize, usize)>> {
    let effort: usize = rules[0].iter().map(|&g| prices.effort(&quotient.nodes[g].members) + 16).sum();
    let pairs = rules[0].iter().cartesian_product(&rules[1]);
    (effort * rules[1].len() <= MAX_PAIR_EFFORT)
        .then(|| pairs.map(|(&g, &h)| (g, h, prices.of_pair(g, h))).collect())
}

impl Quotient {
    /// The frames that several nodes share, with their numbers and widths.
    pub fn shared_frames(&self) -> impl Iterator<Item = (usize, &Frame, usize)> {
        let shared = self.frames.iter().enumerate().filter(|(_, frame)| frame.nodes.len() > 1);
        shared.map(|(i, frame)| (i, frame, self.width(&frame.members)))
    }

    /// The counts of a frame that deserve a lemma; `edge` gives the one that a threshold implies.
    fn rungs(&self, frame: &Frame, width: usize, edge: impl Fn(usize) -> usize) -> Vec<usize> {
        if width <= MAX_LADDER {
            return (1..=width).collect();
        }
        let thresholds = frame.nodes.iter().map(|&(n, _)| self.nodes[n].threshold).sorted_unstable().dedup();
        thresholds.map(edge).filter(|&k| k > 0).take(16).collect()
    }

    /// Two sets that meet many of the same members share some, and that costs faults. A third set
    /// of correct processes can then meet only the rest.
    pub fn overlap_lemmas(
        &self,
        formula: &mut Formula,
        prices: &Prices,
        sides: &[Evaluation; 2],
        surviving: Option<&Evaluation>,
        cost: Count,
    ) {
        // Which nodes can be met by both sides and by the correct processes too.
        let mut thrice: Vec<bool> = Vec::new();
        let met_thrice = |thrice: &[bool], members: &[Member]| {
            members.iter().filter(|m| matches!(m, &&Member::Node(n) if thrice[n])).count()
        };
        for (n, node) in self.nodes.iter().enumerate() {
            let by_count =
                3 * node.threshold <= 2 * self.width(&node.members) + met_thrice(&thrice, &node.members);
            thrice.push(by_count && !(prices.fails_as_one(n) && prices.of_node[n] > 0));
            if !node.is_pure() {
                let paid = formula.reaches(cost, prices.of_node[n]);
                formula.clause([!sides[0].met[n], !sides[1].met[n], paid]);
                if let Some(surviving) = surviving.filter(|_| !thrice[n]) {
                    formula.clause([!sides[0].met[n], !sides[1].met[n], !surviving.met[n]]);
                }
            }
        }
        for (i, frame, width) in self.shared_frames() {
            let ladder = prices.ladder(&frame.members);
            let both = formula.sum(&[sides[0].totals[i], sides[1].totals[i]]);
            let room = width + met_thrice(&thrice, &frame.members);
            for k in self.rungs(frame, width, |threshold| (2 * threshold).saturating_sub(width)) {
                let share_k = formula.reaches(both, width + k);
                let paid = formula.reaches(cost, ladder.price(k));
                formula.implies(share_k, paid);
                if let Some(surviving) = surviving {
                    let the_rest = formula.at_most(surviving.totals[i], room - k);
                    formula.implies(share_k, the_rest);
                }
            }
        }
    }

    /// What the correct processes do not meet has been broken, at the price of breaking it.
    pub fn breaking_lemmas(&self, formula: &mut Formula, prices: &Prices, correct: &Evaluation, cost: Count) {
        for (n, _) in self.nodes.iter().enumerate().filter(|(_, node)| !node.is_pure()) {
            let paid = formula.reaches(cost, prices.of_node[n]);
            formula.implies(!correct.met[n], paid);
        }
        for (i, frame, width) in self.shared_frames() {
            let ladder = prices.ladder(&frame.members);
            for k in self.rungs(frame, width, |threshold| width + 1 - threshold) {
                let (broken, paid) =
                    (formula.at_most(correct.totals[i], width - k), formula.reaches(cost, ladder.price(k)));
                formula.implies(broken, paid);
            }
        }
    }

    /// What a set within the fault set meets has been paid for.
    pub fn meeting_lemmas(&self, formula: &mut Formula, prices: &Prices, chosen: &Evaluation, cost: Count) {
        for (n, _) in self.nodes.iter().enumerate().filter(|(_, node)| !node.is_pure()) {
            let paid = formula.reaches(cost, prices.of_node[n]);
            formula.implies(chosen.met[n], paid);
        }
        for (i, frame, width) in self.shared_frames() {
            let ladder = prices.ladder(&frame.members);
            for k in self.rungs(frame, width, |threshold| threshold) {
                let (met, paid) =
                    (formula.reaches(chosen.totals[i], k), formula.reaches(cost, ladder.price(k)));
                formula.implies(met, paid);
            }
        }
    }
}
