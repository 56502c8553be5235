//! Arithmetic on inequalities that remembers its steps. The prover claims nothing: it computes.

use crate::logic::{Inequality, Lit, Sum};
use std::rc::Rc;

/// The position of a step in the log. The formula's inequalities come first.
pub(super) type Id = u32;

/// An inequality that the log can back.
#[derive(Clone)]
pub(super) struct Fact {
    pub id: Id,
    pub says: Rc<Inequality>,
}

#[derive(Clone, Copy)]
pub(super) enum Operation {
    /// Adds this multiple of a fact.
    Add(i64, Id),
    /// Adds this multiple of "the literal is at least 0".
    AddLiteral(i64, Lit),
    Divide(i64),
    Saturate,
}

/// It starts as 0 ≥ 0. After an overflow it has no result.
pub(super) struct Derivation {
    operations: Vec<Operation>,
    sum: Option<Sum>,
}

impl Derivation {
    pub fn of<'a>(facts: impl IntoIterator<Item = &'a Fact>) -> Self {
        let mut derivation = Derivation { operations: Vec::new(), sum: Some(Sum::default()) };
        facts.into_iter().for_each(|fact| derivation.add(1, fact));
        derivation
    }

    fn apply(&mut self, operation: Operation, effect: impl FnOnce(Sum) -> Option<Sum>) {
        self.operations.push(operation);
        self.sum = self.sum.take().and_then(effect);
    }

    pub fn add(&mut self, factor: i64, fact: &Fact) {
        if factor > 0 {
            let multiple = Sum::from((*fact.says).clone()).times(factor);
            self.apply(Operation::Add(factor, fact.id), |sum| sum.plus(multiple?));
        }
    }

    pub fn add_literal(&mut self, factor: i64, lit: Lit) {
        if factor > 0 {
            self.apply(Operation::AddLiteral(factor, lit), |sum| sum.plus(Sum::new(vec![(factor, lit)], 0)?));
        }
    }

    pub fn divide(&mut self, divisor: i64) {
        if divisor > 1 {
            self.apply(Operation::Divide(divisor), |sum| Some(sum.collect()?.divided(divisor)?.into()));
        }
    }

    pub fn saturate(&mut self) {
        self.apply(Operation::Saturate, |sum| Some(sum.collect()?.saturated().into()));
    }

    /// Takes `excess` off the weight of each term, and as much off the degree.
    pub fn weaken(&mut self, mut excess: impl FnMut(i64, Lit) -> i64) -> Option<()> {
        for &(weight, lit) in self.result()?.terms() {
            self.add_literal(excess(weight, lit), !lit);
        }
        Some(())
    }

    /// Makes each of `escapes` enough by itself. `None` if the inequality says nothing.
    pub fn unless(&mut self, escapes: &[Lit]) -> Option<()> {
        let now = self.result().filter(|now| now.degree() > 0)?;
        for &(weight, lit) in now.terms().iter().filter(|term| escapes.contains(&term.1)) {
            self.add_literal(now.degree() - weight, lit);
        }
        self.saturate();
        Some(())
    }

    pub fn result(&mut self) -> Option<Inequality> {
        let result = self.sum.take()?.collect()?;
        self.sum = Some(result.clone().into());
        Some(result)
    }

    pub fn finish(self) -> Option<(Inequality, Vec<Operation>)> {
        Some((self.sum?.collect()?, self.operations)).filter(|(_, operations)| !operations.is_empty())
    }
}
