//! Replaces each quorum by its union with the faulty processes, which is a quorum too.
//!
//! The search then need not ask which faulty processes a quorum holds. The wider sets are defined, and
//! what the formula says of the old ones is derived for them, so the checker takes nothing on trust.

use super::Prover;
use super::ledger::Digit;
use super::prices::{Feat, Side};
use crate::logic::Lit;
use itertools::Itertools;
use rustc_hash::FxHashSet;

impl Prover<'_> {
    /// `roots` has, for each quorum, the literal that makes each process its root.
    pub(super) fn widen(&mut self, quorums: &[Side; 2], roots: &[Vec<Lit>; 2]) -> Option<[Side; 2]> {
        let old_variables = quorums[0].met.first()?.variable()..=self.formula.variables();
        let wide = [self.with_the_faulty(&quorums[0])?, self.with_the_faulty(&quorums[1])?];
        let mut clauses = Vec::new();
        for p in self.shape.scope.iter() {
            let (assumptions, faulty) = (self.shape.config.assumptions(p), self.faulty[p]);
            clauses.push(vec![!wide[0].at(p), !wide[1].at(p), faulty]);
            for (side, root) in wide.iter().zip([roots[0][p], roots[1][p]]) {
                let met = assumptions.map_or(Lit::FALSE, |a| side.at(self.shape.member(a.gate)));
                clauses.push(vec![!faulty, side.at(p)]);
                clauses.extend([vec![!side.at(p), faulty, met], vec![!root, met], vec![!root, !faulty]]);
                clauses.extend(assumptions.filter(|a| a.in_own_slices).map(|_| vec![!root, side.at(p)]));
            }
        }
        let facts: Vec<_> =
            clauses.iter().map(|clause| self.learner.implied(clause)).collect::<Option<_>>()?;
        let kept: FxHashSet<usize> = roots.iter().flatten().map(|root| root.variable()).collect();
        self.learner.forget(|variable| old_variables.contains(&variable) && !kept.contains(&variable));
        facts.iter().for_each(|fact| _ = self.learner.add(fact));
        Some(wide)
    }

    /// Defines the union, and shows that it meets each gate that `quorum` meets.
    fn with_the_faulty(&mut self, quorum: &Side) -> Option<Side> {
        let config = self.shape.config;
        let mut met = vec![Lit::FALSE; quorum.met.len()];
        for p in self.shape.scope.iter().collect_vec() {
            met[p] = self.threshold(1, &[quorum.at(p), self.faulty[p]])?;
        }
        let gates =
            config.gates_under(self.shape.scope.iter().filter_map(|p| Some(config.assumptions(p)?.gate)));
        for &g in &gates {
            let members = self.shape.members(g).into_iter().map(|member| met[member]).collect_vec();
            met[self.shape.member(g)] = self.threshold(config.gates[g].threshold, &members)?;
        }
        let wide = Side { met: met.into(), is_met: true };
        let mut lost = Feat::new([quorum, &wide.missed()]);
        gates.into_iter().for_each(|g| _ = self.price(&mut lost, self.shape.member(g)));
        Some(wide)
    }

    fn threshold(&mut self, k: usize, lits: &[Lit]) -> Option<Lit> {
        let digit = Digit::new(&mut self.learner, k, lits)?;
        digit.enforce(&mut self.learner);
        self.defined.extend([(digit.lit, digit.if_true), (!digit.lit, digit.if_false)]);
        Some(digit.lit)
    }
}
