//! Splits the search for two quorums by how much of the frame each set meets.
//!
//! Once a size is known, "the set meets most of what this rule lists" becomes "it meets few of what the
//! rule omits", which is short and propagates early. Sizes also say how much room is left for waste.

use super::Prover;
use super::derivation::{Derivation, Fact};
use super::learner::Outcome;
use super::ledger::Digit;
use super::lemmas::Overlaps;
use super::prices::{Price, Side};
use super::shape::{Member, common};
use crate::logic::Lit;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// The digits of a size are quadratic in the width of the frame.
const MAX_FRAME: usize = 400;

pub(super) struct Sizes {
    /// The two quorums, and then the survivors if most members cannot be met by all three.
    sides: Vec<Side>,
    /// For each side, the digits of its size.
    digits: Vec<Vec<Digit>>,
    /// The rules that lie mostly within the frame, each with its members there.
    rules: Vec<(Member, Vec<Member>)>,
    /// For each member of the frame, a clause for each fault that it takes to share it. One that
    /// cannot be shared has one clause, for any number.
    shares: Vec<(Vec<Fact>, bool)>,
    /// For the members that can have it, the clause that not all three sides meet them, with its waste.
    thrice: Vec<Fact>,
    /// For each quorum, the members that it or the third side must meet.
    covers: [FxHashMap<Member, Cover>; 2],
}

/// One of two sides meets a member.
struct Cover {
    /// Whether both do.
    both: Digit,
    /// The sides that meet it are at least 1 + `both`.
    bound: Fact,
}

impl Sizes {
    pub fn new(prover: &mut Prover, overlaps: &mut Overlaps) -> Option<Self> {
        let frame =
            Some(prover.shape.frame.clone()).filter(|frame| (3..=MAX_FRAME).contains(&frame.len()))?;
        let mut sides = overlaps.quorums.to_vec();
        let mut never = Vec::new();
        if let Some(feat) = &mut overlaps.thrice {
            for &member in &frame {
                if let Price::Never(clause) = prover.price(feat, member) {
                    never.push((member, clause));
                }
            }
        }
        let is_tolerance_tight = 2 * never.len() > frame.len();
        if is_tolerance_tight {
            sides.extend(prover.surviving.clone());
        } else {
            never.clear()
        }
        let thrice =
            never.iter().map(|(_, clause)| Some(with_waste(prover, clause)?.1)).collect::<Option<_>>()?;
        let mut covers: [FxHashMap<Member, Cover>; 2] = Default::default();
        for (side, &member) in (0..2).cartesian_product(&frame).filter(|_| sides.len() == 3) {
            if let Some(clause) = prover.learner.implied(&[sides[side].at(member), sides[2].at(member)]) {
                let (both, bound) = with_waste(prover, &clause)?;
                covers[side].insert(member, Cover { both, bound });
            }
        }
        let mut shares = Vec::new();
        for &member in
            frame.iter().filter(|_| prover.ledger.limit.is_some() || !is_tolerance_tight).collect_vec()
        {
            let escapes = overlaps.twice.escapes(member);
            let (mut clauses, is_never) = match prover.price(&mut overlaps.twice, member) {
                Price::Free => (Vec::new(), false),
                Price::Never(clause) => (vec![clause], true),
                Price::Faults(faults, bill) => {
                    let digit = |k| prover.ledger.in_digits(&mut prover.learner, &bill, &escapes, k);
                    let clauses: Option<Vec<Fact>> = (1..=faults).map(digit).collect();
                    (clauses.unwrap_or_else(|| Vec::from_iter((faults == 1).then_some(bill))), false)
                }
            };
            if let Some(first) = clauses.first_mut() {
                *first = with_waste(prover, first)?.1;
            }
            shares.push((clauses, is_never));
        }
        let mut digits = Vec::new();
        for side in &sides {
            let lits = frame.iter().map(|&member| side.at(member)).collect_vec();
            lits.iter().for_each(|&lit| prover.learner.favour(lit));
            digits.push(Digit::all(&mut prover.learner, &lits)?);
        }
        let within = |&g| (prover.shape.member(g), common(&prover.shape.members(g), &frame));
        let rules =
            prover.shape.rules.iter().map(within).filter(|(_, listed)| 3 * listed.len() > frame.len());
        Some(Sizes { sides, digits, rules: rules.collect(), shares, thrice, covers })
    }

    /// Refutes every way to go on from the sizes `chosen` for the first sides.
    pub fn refute(&self, prover: &mut Prover, chosen: &mut Vec<usize>, limit: u64) -> Outcome {
        let assumed = chosen.iter().zip(&self.digits).flat_map(|(&size, digits)| {
            let at_least = size.checked_sub(1).map(|below| digits[below].lit);
            at_least.into_iter().chain(digits.get(size).map(|above| !above.lit))
        });
        let assumed = assumed.collect_vec();
        if prover.learner.solve(&assumed, 0) == Outcome::Refuted {
            return Outcome::Refuted;
        }
        let rows =
            self.lemmas(prover, chosen).iter().filter_map(|lemma| prover.learner.add(lemma)).collect_vec();
        let mut outcome = prover.learner.solve(&assumed, 0);
        if outcome != Outcome::Refuted {
            let sizes = self.digits.get(chosen.len()).into_iter().flat_map(|digits| 0..=digits.len());
            let mut outcomes = sizes.map(|size| {
                chosen.push(size);
                (self.refute(prover, chosen, limit), chosen.pop()).0
            });
            let open = outcomes.find(|&outcome| outcome != Outcome::Refuted);
            outcome = open.unwrap_or_else(|| prover.learner.solve(&assumed, limit));
        }
        rows.into_iter().for_each(|row| prover.learner.remove(row));
        outcome
    }

    /// What follows from the last of the sizes, by itself and with the others.
    fn lemmas(&self, prover: &mut Prover, chosen: &[usize]) -> Vec<Fact> {
        let Some((&size, earlier)) = chosen.split_last() else { return Vec::new() };
        let side = earlier.len();
        let at_least = |side: usize| chosen[side].checked_sub(1).map(|below| &self.digits[side][below]);
        let mut lemmas = Vec::from_iter(at_least(side).map(|digit| digit.if_true.clone()));
        let mut sums: Vec<(Derivation, Vec<Lit>)> = Vec::new();

        if let Some(above) = self.digits[side].get(size) {
            lemmas.push(above.if_false.clone());
            for met in self.rules.iter().map(|(rule, _)| self.sides[side].at(*rule)) {
                let sum = prover.consequence(met).map(|rule| Derivation::of([&rule, &above.if_false]));
                sums.extend(sum.map(|sum| (sum, vec![!met, above.lit])));
            }
        }
        for (quorum, covers) in self.covers.iter().enumerate().filter(|_| side == 2) {
            // The sizes say how many members both the quorum and the third side meet.
            if let Some((first, second)) = at_least(quorum).zip(at_least(2)) {
                let covered = prover.shape.frame.iter().filter_map(|member| covers.get(member));
                let sum = Derivation::of(
                    [&first.if_true, &second.if_true].into_iter().chain(covered.map(|c| &c.both.if_false)),
                );
                sums.push((sum, vec![!first.lit, !second.lit]));
            }
            // Few of those can be among the members that a rule omits, if both meet the rule.
            let Some((first, second)) = self.digits[quorum].get(chosen[quorum]).zip(self.digits[2].get(size))
            else {
                continue;
            };
            for (rule, listed) in &self.rules {
                let met = [quorum, 2].map(|side| self.sides[side].at(*rule));
                let Some(premises) =
                    met.iter().map(|&met| prover.consequence(met)).collect::<Option<Vec<_>>>()
                else {
                    continue;
                };
                let omitted =
                    prover.shape.frame.iter().filter(|member| listed.binary_search(member).is_err());
                let bounds = omitted.filter_map(|member| Some(&covers.get(member)?.bound));
                let sum =
                    Derivation::of(premises.iter().chain([&first.if_false, &second.if_false]).chain(bounds));
                sums.push((sum, vec![!met[0], !met[1], first.lit, second.lit]));
            }
        }
        if let Some(digits) = (0..=side).map(at_least).collect::<Option<Vec<&Digit>>>() {
            let escapes = digits.iter().map(|digit| !digit.lit).collect_vec();
            if side == 1 {
                sums.extend(self.room_to_share(prover, &digits, chosen).map(|sum| (sum, escapes)));
            } else if side == 2 {
                sums.push((
                    Derivation::of(digits.iter().map(|digit| &digit.if_true).chain(&self.thrice)),
                    escapes,
                ));
            }
        }
        let finished = sums.into_iter().filter_map(|(mut sum, escapes)| sum.unless(&escapes).map(|()| sum));
        lemmas.extend(finished.filter_map(|sum| prover.learner.log.keep(sum)));
        lemmas
    }

    /// The quorums must share so many members that little of the limit is left for anything else.
    fn room_to_share(&self, prover: &Prover, digits: &[&Digit], chosen: &[usize]) -> Option<Derivation> {
        let prices = self.shares.iter().filter(|(_, is_never)| !is_never).map(|(clauses, _)| clauses.len());
        let shared = (chosen[0] + chosen[1]).saturating_sub(prover.shape.frame.len());
        let level = prices.sorted_unstable().take(shared).next_back().unwrap_or(1).max(1);
        let mut sum = Derivation::of([]);
        digits.iter().for_each(|digit| sum.add(level as i64, &digit.if_true));
        for (clauses, is_never) in &self.shares {
            let factor = if *is_never { level as i64 } else { 1 };
            clauses.iter().take(level).for_each(|clause| sum.add(factor, clause));
        }
        if let Some(((most, _), limit)) =
            prover.ledger.limit.as_ref().zip(prover.ledger.limit_in_digits.as_ref())
        {
            // Where a group fails as one, its fault pays for several members.
            let so_far = sum.result()?;
            let coins = so_far.terms().iter().filter(|term| prover.ledger.is_coin(term.1)).map(|term| term.0);
            sum.add(coins.sorted_unstable().rev().nth(*most as usize).unwrap_or(1), limit);
        }
        Some(sum).filter(|_| !self.shares.is_empty())
    }
}

/// Names the case that two literals of `clause` hold where one would do, and adds it to the degree.
fn with_waste(prover: &mut Prover, clause: &Fact) -> Option<(Digit, Fact)> {
    let lits = clause.says.terms().iter().map(|term| term.1).collect_vec();
    let waste = Digit::new(&mut prover.learner, 2, &lits)?;
    waste.enforce(&mut prover.learner);
    let bound = waste.raise(&mut prover.learner, clause)?;
    Some((waste, bound))
}
