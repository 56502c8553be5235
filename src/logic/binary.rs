//! Adders and comparators, for numbers too great to count in unary.

use super::count::Shape;
use super::{Count, Formula, Lit};
use itertools::Itertools;

/// The number of bits that `max` needs.
pub(super) fn width(max: usize) -> usize {
    (usize::BITS - max.leading_zeros()) as usize
}

fn constant(value: usize, width: usize) -> Vec<Lit> {
    (0..width).map(|i| Lit::from(value >> i & 1 == 1)).collect()
}

impl Formula {
    /// The bits of `count`, least significant first.
    pub(super) fn bits(&mut self, count: Count) -> Vec<Lit> {
        if let Some(known) = self.counters.bits.get(&count) {
            return known.clone();
        }
        let max = self.max(count);
        let bits = match self.shape(count).clone() {
            Shape::Binary(bits) => bits,
            Shape::Unary(digits) => self.unary_to_bits(&digits),
            Shape::Sum(left, right) => {
                let (left, right) = (self.bits(left), self.bits(right));
                self.add(&left, &right, width(max))
            }
            Shape::Complement(inner) => {
                // In two's complement, max − x = ¬x + max + 1.
                let inverted = self.bits(inner).into_iter().map(|bit| !bit).collect_vec();
                self.add(&inverted, &constant(max + 1, width(max)), width(max))
            }
        };
        self.counters.bits.insert(count, bits.clone());
        bits
    }

    fn unary_to_bits(&mut self, digits: &[Lit]) -> Vec<Lit> {
        let steps = digits.iter().chain([&Lit::FALSE]).tuple_windows().zip(1usize..);
        let exactly = steps.filter(|((this, next), _)| this != next);
        let exactly = exactly.map(|((&this, &next), value)| (value, self.and([this, !next]))).collect_vec();
        (0..width(digits.len()))
            .map(|i| self.or(exactly.iter().filter(|(value, _)| value >> i & 1 == 1).map(|&(_, lit)| lit)))
            .collect()
    }

    /// The low `width` bits of the sum.
    fn add(&mut self, left: &[Lit], right: &[Lit], width: usize) -> Vec<Lit> {
        let bit = |bits: &[Lit], i: usize| bits.get(i).copied().unwrap_or(Lit::FALSE);
        let mut carry = Lit::FALSE;
        (0..width)
            .map(|i| {
                let (half, first_carry) = self.half_add(bit(left, i), bit(right, i));
                let (sum, second_carry) = self.half_add(half, carry);
                carry = self.or([first_carry, second_carry]);
                sum
            })
            .collect()
    }

    fn half_add(&mut self, a: Lit, b: Lit) -> (Lit, Lit) {
        let (either, both) = (self.or([a, b]), self.and([a, b]));
        (self.and([either, !both]), both)
    }

    pub(super) fn bits_at_least(&mut self, bits: &[Lit], k: usize) -> Lit {
        if width(k) > bits.len() {
            return Lit::FALSE;
        }
        bits.iter().enumerate().fold(Lit::TRUE, |low_bits_suffice, (i, &bit)| {
            if k >> i & 1 == 1 { self.and([bit, low_bits_suffice]) } else { self.or([bit, low_bits_suffice]) }
        })
    }
}
