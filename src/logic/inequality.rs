//! Linear inequalities over literals, and the arithmetic of cutting planes.
//!
//! A literal counts 1 if it holds and 0 if not. An operation that would overflow gives `None`.

use super::Lit;
use std::fmt;

/// With a degree and a total of weights within this, no difference of the two overflows.
const MAX: i64 = 1 << 60;

/// The weights of the true literals add up to the degree or more.
///
/// Every weight is positive, and the variables ascend.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Inequality {
    terms: Vec<(i64, Lit)>,
    degree: i64,
}

/// An inequality that may list a variable several times, so that adding to it is cheap.
#[derive(Clone, Default)]
pub(crate) struct Sum {
    terms: Vec<(i64, Lit)>,
    degree: i64,
}

impl Sum {
    /// Weights may not be negative.
    pub fn new(terms: Vec<(i64, Lit)>, degree: i64) -> Option<Self> {
        terms.iter().all(|&(weight, _)| weight >= 0).then_some(Sum { terms, degree })
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn plus(mut self, other: Sum) -> Option<Self> {
        self.terms.extend(other.terms);
        self.degree = self.degree.checked_add(other.degree)?;
        Some(self)
    }

    /// The factor must be positive.
    pub fn times(mut self, factor: i64) -> Option<Self> {
        for (weight, _) in &mut self.terms {
            *weight = weight.checked_mul(factor)?;
        }
        self.degree = self.degree.checked_mul(factor)?;
        (factor > 0).then_some(self)
    }

    /// The same inequality with each variable once. A literal and its negation add up to 1.
    pub fn collect(self) -> Option<Inequality> {
        let Sum { terms: mut given, mut degree } = self;
        given.sort_by_key(|(_, lit)| lit.variable());
        let (mut terms, mut total) = (Vec::with_capacity(given.len()), 0i64);
        for run in given.chunk_by(|a, b| a.1.variable() == b.1.variable()) {
            let weight =
                |lit: Lit| run.iter().filter(|t| t.1 == lit).try_fold(0i64, |sum, t| sum.checked_add(t.0));
            let lit = run[0].1;
            let (own, opposite) = (weight(lit)?, weight(!lit)?);
            degree = degree.checked_sub(own.min(opposite))?;
            if own != opposite {
                terms.push(((own - opposite).abs(), if own > opposite { lit } else { !lit }));
                total = total.checked_add((own - opposite).abs())?;
            }
        }
        (total <= MAX && (-MAX..=MAX).contains(&degree)).then_some(Inequality { terms, degree })
    }
}

impl From<Inequality> for Sum {
    fn from(Inequality { terms, degree }: Inequality) -> Sum {
        Sum { terms, degree }
    }
}

impl Inequality {
    /// `k` or more of `lits` hold.
    pub fn at_least(k: usize, lits: impl IntoIterator<Item = Lit>) -> Option<Self> {
        Sum::new(lits.into_iter().map(|lit| (1, lit)).collect(), k.try_into().ok()?)?.collect()
    }

    pub fn terms(&self) -> &[(i64, Lit)] {
        &self.terms
    }

    pub fn degree(&self) -> i64 {
        self.degree
    }

    /// By how much the degree is exceeded if every literal holds but those that are `ruled_out`.
    pub fn slack(&self, ruled_out: impl Fn(Lit) -> bool) -> i64 {
        self.terms.iter().filter(|term| !ruled_out(term.1)).map(|term| term.0).sum::<i64>() - self.degree
    }

    pub fn is_contradiction(&self) -> bool {
        self.slack(|_| false) < 0
    }

    /// Holds exactly when this does not.
    pub fn negation(&self) -> Option<Self> {
        let terms = self.terms.iter().map(|&(weight, lit)| (weight, !lit)).collect();
        Sum { terms, degree: self.slack(|_| false) + 1 }.collect()
    }

    /// Divides by a positive number and rounds up, which is sound because the left side is whole.
    pub fn divided(mut self, divisor: i64) -> Option<Self> {
        if divisor <= 0 {
            return None;
        }
        let rounded_up = |n: i64| n / divisor + i64::from(n % divisor > 0);
        self.terms.iter_mut().for_each(|(weight, _)| *weight = rounded_up(*weight));
        self.degree = rounded_up(self.degree);
        Some(self)
    }

    /// Lowers each weight to the degree, which is all that one literal can be asked for.
    pub fn saturated(mut self) -> Self {
        self.terms.iter_mut().for_each(|(weight, _)| *weight = self.degree.min(*weight));
        self.terms.retain(|&(weight, _)| weight > 0);
        self
    }

    /// Says that `lit` implies this, and that its negation implies the negation of this.
    /// The variable of `lit` must not be among the terms.
    pub fn equivalence(&self, lit: Lit) -> Option<[Self; 2]> {
        let unless = |escape: Lit, body: Inequality| {
            let escape = Sum { terms: vec![(body.degree.max(0), escape)], degree: 0 };
            Sum::from(body).plus(escape)?.collect()
        };
        Some([unless(!lit, self.clone())?, unless(lit, self.negation()?)?])
    }
}

/// As OPB and VeriPB spell it.
impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.dimacs() < 0 { "~x" } else { "x" })?;
        self.variable().fmt(f)
    }
}

impl fmt::Display for Inequality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.terms.iter().try_for_each(|(weight, lit)| write!(f, "{weight} {lit} "))?;
        write!(f, ">= {}", self.degree)
    }
}
