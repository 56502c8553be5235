//! Numbers inside a formula. A totalizer is built only as far as the thresholds asked of it need.

use super::formula::Threshold;
use super::{Assignment, Formula, Lit, Style};
use rustc_hash::FxHashMap;

/// A number from 0 to a known maximum, whose value follows from the formula's variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Count(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// Digit i holds exactly when the number exceeds i.
    Unary(Vec<Lit>),
    /// The least significant bit first.
    Binary(Vec<Lit>),
    Sum(Count, Count),
    /// The maximum minus the number.
    Complement(Count),
}

pub(super) struct Counters {
    nodes: Vec<(Shape, usize)>,
    by_shape: FxHashMap<(Shape, usize), Count>,
    at_least: FxHashMap<(Count, usize), Lit>,
    pub bits: FxHashMap<Count, Vec<Lit>>,
    /// Unary propagates better but is quadratic, so numbers above this go binary.
    unary_limit: usize,
}

impl Default for Counters {
    fn default() -> Self {
        let (by_shape, at_least, bits) = Default::default();
        Counters { nodes: Vec::new(), by_shape, at_least, bits, unary_limit: 128 }
    }
}

impl Formula {
    /// Lets small tests reach the binary encodings.
    #[cfg(test)]
    pub fn limit_unary(&mut self, limit: usize) {
        self.counters.unary_limit = limit;
    }

    pub fn fits_unary(&self, max: usize) -> bool {
        max <= self.counters.unary_limit
    }

    fn node(&mut self, shape: Shape, max: usize) -> Count {
        let Counters { nodes, by_shape, .. } = &mut self.counters;
        *by_shape.entry((shape, max)).or_insert_with_key(|node| {
            nodes.push(node.clone());
            Count(nodes.len() - 1)
        })
    }

    pub(super) fn shape(&self, count: Count) -> &Shape {
        &self.counters.nodes[count.0].0
    }

    pub fn max(&self, count: Count) -> usize {
        self.counters.nodes[count.0].1
    }

    /// The number of `digits` that hold. The caller ensures that each implies the one before it.
    pub fn unary(&mut self, digits: Vec<Lit>) -> Count {
        let max = digits.len();
        self.node(Shape::Unary(digits), max)
    }

    /// `value` if `lit` holds, and otherwise 0.
    pub fn all_or_nothing(&mut self, lit: Lit, value: usize) -> Count {
        self.unary(vec![lit; value])
    }

    /// A free number that is 0 or one of the ascending, positive `levels`, with maximum `max`.
    pub fn stepped(&mut self, levels: &[usize], max: usize) -> Count {
        let mut digits: Vec<Lit> = Vec::with_capacity(max);
        for &level in levels {
            let reached = self.fresh();
            self.implies(reached, digits.last().copied().unwrap_or(Lit::TRUE));
            digits.resize(level, reached);
        }
        digits.resize(max, Lit::FALSE);
        self.unary(digits)
    }

    /// A free number from 0 to `max`.
    pub fn number(&mut self, max: usize) -> Count {
        if self.fits_unary(max) {
            return self.stepped(&(1..=max).collect::<Vec<_>>(), max);
        }
        let bits: Vec<Lit> = (0..super::binary::width(max)).map(|_| self.fresh()).collect();
        let too_great = self.bits_at_least(&bits, max + 1);
        self.require(!too_great);
        self.node(Shape::Binary(bits), max)
    }

    /// `count` if `condition` holds, and otherwise 0.
    pub fn only_if(&mut self, condition: Lit, count: Count) -> Count {
        let max = self.max(count);
        if condition == Lit::TRUE {
            count
        } else if self.fits_unary(max) {
            let digits = (1..=max).map(|k| self.reaches(count, k)).collect::<Vec<_>>();
            let digits = digits.into_iter().map(|digit| self.and([condition, digit])).collect();
            self.unary(digits)
        } else {
            let bits = self.bits(count).into_iter().map(|bit| self.and([condition, bit])).collect();
            self.node(Shape::Binary(bits), max)
        }
    }

    /// `count` with a lower maximum. The caller ensures that it stays within it.
    pub fn capped(&mut self, count: Count, max: usize) -> Count {
        if self.fits_unary(max) {
            let digits = (1..=max).map(|k| self.reaches(count, k)).collect();
            return self.unary(digits);
        }
        let bits = self.bits(count).into_iter().take(super::binary::width(max)).collect();
        self.node(Shape::Binary(bits), max)
    }

    /// The positive values that a unary number can take, each with the literal for reaching it.
    pub fn steps(&self, count: Count) -> Option<Vec<(usize, Lit)>> {
        let Shape::Unary(digits) = self.shape(count) else { return None };
        let is_step = |&(k, digit): &(usize, Lit)| digit != digits.get(k).copied().unwrap_or(Lit::FALSE);
        Some((1..).zip(digits.iter().copied()).filter(is_step).collect())
    }

    /// Two numbers that add up to `count`, of which the first is at least `min(count, k)`.
    pub fn split_at(&mut self, count: Count, k: usize) -> [Count; 2] {
        let Shape::Unary(digits) = self.shape(count) else { return [count, self.unary(Vec::new())] };
        let mut low: Vec<Lit> = digits.iter().copied().take_while(|&digit| digit != Lit::FALSE).collect();
        let high = low.split_off(k.min(low.len()));
        [self.unary(low), self.unary(high)]
    }

    /// The maximum of `count` minus its value.
    pub fn complement(&mut self, count: Count) -> Count {
        self.node(Shape::Complement(count), self.max(count))
    }

    /// The sum of `counts`. Sums over the same list share their counter.
    pub fn sum(&mut self, counts: &[Count]) -> Count {
        match *counts {
            [] => self.unary(Vec::new()),
            [only] => only,
            _ => {
                let (left, right) = counts.split_at(counts.len() / 2);
                let (left, right) = (self.sum(left), self.sum(right));
                self.node(Shape::Sum(left, right), self.max(left) + self.max(right))
            }
        }
    }

    /// The number of `lits` that hold. They are put in one order, so that equal lists share.
    pub fn count(&mut self, lits: impl IntoIterator<Item = Lit>) -> Count {
        let mut lits: Vec<Lit> = lits.into_iter().filter(|&lit| lit != Lit::FALSE).collect();
        lits.sort_unstable_by_key(|&lit| (lit.variable(), lit));
        let leaves: Vec<Count> = lits.chunk_by(|a, b| a == b).map(|run| self.unary(run.to_vec())).collect();
        self.sum(&leaves)
    }

    /// A literal that holds exactly when `k` or more of `lits` do.
    pub fn at_least(&mut self, k: usize, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let (given, open): (Vec<Lit>, Vec<Lit>) =
            lits.into_iter().filter(|&lit| lit != Lit::FALSE).partition(|&lit| lit == Lit::TRUE);
        match k.saturating_sub(given.len()) {
            1 => self.or(open),
            k if k == open.len() => self.and(open),
            k => {
                let count = self.count(open);
                self.reaches(count, k)
            }
        }
    }

    /// A literal that holds exactly when `count` is `k` or more.
    pub fn reaches(&mut self, count: Count, k: usize) -> Lit {
        let max = self.max(count);
        if k == 0 || k > max || self.is_too_large() {
            return Lit::from(k == 0);
        }
        let operands = match *self.shape(count) {
            Shape::Unary(ref digits) => return digits[k - 1],
            Shape::Complement(inner) => return !self.reaches(inner, max - k + 1),
            Shape::Binary(_) => None,
            Shape::Sum(left, right) => Some((left, right)),
        };
        if let Some(&known) = self.counters.at_least.get(&(count, k)) {
            return known;
        }
        let affordable = k.min(max - k + 1) * max <= 16 * self.counters.unary_limit.pow(2);
        let lit = match operands {
            _ if self.style == Style::Sums => self.threshold(count, k),
            Some((left, right)) if affordable => self.totalize(left, right, k),
            _ => {
                let bits = self.bits(count);
                self.bits_at_least(&bits, k)
            }
        };
        // These follow from the definition, but the solver would have to search to see it.
        if let Some(&lower) = self.counters.at_least.get(&(count, k - 1)) {
            self.implies(lit, lower);
        }
        if let Some(&higher) = self.counters.at_least.get(&(count, k + 1)) {
            self.implies(higher, lit);
        }
        self.counters.at_least.insert((count, k), lit);
        lit
    }

    /// A literal that holds exactly when `count` is `k` or less.
    pub fn at_most(&mut self, count: Count, k: usize) -> Lit {
        !self.reaches(count, k.saturating_add(1))
    }

    /// One output of a totalizer node, in both directions.
    fn totalize(&mut self, left: Count, right: Count, k: usize) -> Lit {
        let out = self.fresh();
        let (left_max, right_max) = (self.max(left), self.max(right));
        for i in k.saturating_sub(right_max)..=k.min(left_max) {
            let enough = [self.reaches(left, i), self.reaches(right, k - i)];
            self.clause([!enough[0], !enough[1], out]);
        }
        for i in (k - 1).saturating_sub(right_max)..=(k - 1).min(left_max) {
            let more = [self.reaches(left, i + 1), self.reaches(right, k - i)];
            self.clause([more[0], more[1], !out]);
        }
        out
    }

    fn threshold(&mut self, count: Count, k: usize) -> Lit {
        let (mut terms, mut excess) = (Vec::new(), 0);
        let mut pending = vec![(count, false)];
        while let Some((count, negated)) = pending.pop() {
            let signed = |lit: Lit| if negated { !lit } else { lit };
            match self.shape(count) {
                Shape::Unary(digits) => {
                    terms.extend(digits.chunk_by(|a, b| a == b).map(|run| (run.len(), signed(run[0]))));
                }
                Shape::Binary(bits) => {
                    terms.extend(bits.iter().enumerate().map(|(i, &bit)| (1 << i, signed(bit))));
                    // Negated bits count down from all ones, not from the maximum.
                    excess += usize::from(negated) * ((1 << bits.len()) - 1 - self.max(count));
                }
                &Shape::Sum(left, right) => pending.extend([(right, negated), (left, negated)]),
                &Shape::Complement(inner) => pending.push((inner, !negated)),
            }
        }
        let lit = self.variable();
        self.thresholds.push(Threshold { lit, terms, at_least: k + excess });
        lit
    }

    /// The value of `count` in a solution.
    pub fn value(&self, count: Count, assignment: &Assignment) -> usize {
        match self.shape(count) {
            Shape::Unary(digits) => digits.iter().filter(|&&digit| assignment.holds(digit)).count(),
            Shape::Binary(bits) => {
                bits.iter().rev().fold(0, |n, &bit| 2 * n + usize::from(assignment.holds(bit)))
            }
            &Shape::Sum(left, right) => self.value(left, assignment) + self.value(right, assignment),
            &Shape::Complement(inner) => self.max(count).saturating_sub(self.value(inner, assignment)),
        }
    }
}
