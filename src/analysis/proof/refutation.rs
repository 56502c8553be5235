//! Chooses how a formula is refuted, and writes the pair of files.

use super::fallback;
use super::folder::Draft;
use crate::analysis::Problem;
use crate::checker::evidence::obligation::{Method, Obligation};
use crate::checker::question::Question;
use crate::logic::{Formula, Style};
use crate::prover::{Outcome, Prover};
use crate::solver::refute;
use crate::{Error, Result, Stop};

/// What each method may spend on its first turn. Every further turn is four times as long. Work is
/// counted and not timed, so that the proof is the same in every run.
#[derive(Clone, Copy)]
pub(super) struct Turns {
    pub cutting_planes: u64,
    /// In bytes of untrimmed LRAT.
    pub textbook: u64,
    pub tuned: u64,
    /// The tuned encoder sits out so many turns.
    pub before_fallback: u32,
}

impl Default for Turns {
    /// A few seconds for cutting planes, and about one for each of the others.
    fn default() -> Self {
        Turns { cutting_planes: 1_000_000_000, textbook: 16 << 20, tuned: 64 << 20, before_fallback: 1 }
    }
}

pub(super) struct Refuter<'a> {
    pub problem: &'a Problem<'a>,
    pub draft: &'a Draft<'a>,
    pub turns: Turns,
}

impl Refuter<'_> {
    /// How the formula of `question` was refuted, or `None` if it is satisfiable.
    pub fn refute(&self, obligation: Obligation, question: &Question) -> Result<Option<Method>> {
        let Problem { config, budget, plain, .. } = self.problem;
        let mut prover = if *plain { None } else { unless_too_large(Prover::new(config, question, budget))? };
        for turn in 0.. {
            let allowance = |first: u64| first.saturating_mul(4u64.saturating_pow(turn));
            if let Some(running) = prover.as_mut().filter(|_| self.turns.cutting_planes > 0) {
                match unless_too_large(running.search(allowance(self.turns.cutting_planes), budget))? {
                    Some(Outcome::Refuted) => {
                        let [opb, pbp] = obligation.files(Method::CuttingPlanes);
                        self.draft.write(&opb, |out| running.formula().write_opb(&[], out))?;
                        self.draft.write(&pbp, |out| running.write(out))?;
                        return Ok(Some(Method::CuttingPlanes));
                    }
                    Some(Outcome::Satisfied) => return Ok(None),
                    Some(Outcome::OutOfEffort) => {}
                    None => prover = None,
                }
            }
            let mut textbook = Formula::new(Style::Clauses);
            let textbook = unless_too_large(question.state(config, &mut textbook))?.map(|_| textbook);
            let may_fall_back = !plain && (turn >= self.turns.before_fallback || prover.is_none());
            let tuned = may_fall_back.then(|| fallback::formula(config, question)).flatten();
            let tuned = tuned.filter(|formula| !formula.is_too_large());
            if prover.is_none() && textbook.is_none() && tuned.is_none() {
                break;
            }
            let textbook_bytes = if *plain { u64::MAX } else { self.turns.textbook };
            for (formula, method, bytes) in
                [(textbook, Method::Lrat, textbook_bytes), (tuned, Method::TunedLrat, self.turns.tuned)]
            {
                let Some(formula) = formula.filter(|_| bytes > 0) else { continue };
                if let Some(is_refuted) = self.lrat(obligation, &formula, allowance(bytes))? {
                    return Ok(is_refuted.then_some(method));
                }
            }
        }
        Err(Stop::TooLarge.into())
    }

    /// Whether `formula` is unsatisfiable, if varisat finds out within `bytes`.
    fn lrat(&self, obligation: Obligation, formula: &Formula, bytes: u64) -> Result<Option<bool>> {
        let ([cnf, lrat], draft) = (obligation.files(Method::Lrat), self.draft);
        let found = draft
            .write(&lrat, |out| Ok(refute(formula, draft.scratch()?, bytes, out, &self.problem.budget)))??;
        match found {
            Some(true) => draft.write(&cnf, |out| formula.write_dimacs(&[], &[], out))?,
            _ => draft.remove(&lrat)?,
        }
        Ok(found)
    }
}

fn unless_too_large<T>(result: Result<T, Stop>) -> Result<Option<T>> {
    match result {
        Err(Stop::TooLarge) => Ok(None),
        other => other.map(Some).map_err(Error::from),
    }
}
