//! Checks a refutation by cutting planes, in the part of VeriPB's format 3.0 that we write.
//! It shares no code with a solver, and never searches.
//!
//! The formula's inequalities are numbered from 1, and each `pol`, `rup` and `red` line adds the next.
//! `encodings/cutting-planes.md` has the grammar, and says why each rule is sound.

mod arithmetic;
mod propagation;
#[cfg(test)]
mod tests;
mod words;

use crate::budget::Budget;
use crate::logic::{Inequality, Sum};
use rustc_hash::FxHashMap;
use std::io::BufRead;

pub(crate) const HEADER: &str = "pseudo-Boolean proof version 3.0";
/// A short line can copy a long inequality, so the file's size is no bound on memory. This is 2 GiB.
const MAX_TERMS: usize = 1 << 27;

type Step<T> = Result<T, String>;

struct Checker<'a> {
    budget: &'a Budget,
    known: FxHashMap<usize, Inequality>,
    /// The highest number that an inequality has had.
    newest: usize,
    /// The number of terms in `known`.
    terms: usize,
    /// For each variable, its literal that is true within the current step, or 0.
    values: Vec<i32>,
    expected: Expected,
}

/// What the next line must be.
#[derive(PartialEq)]
enum Expected {
    Header,
    Rule,
    /// The second half of a definition.
    Converse(Inequality),
    Conclusion,
    End,
    Nothing,
}

/// Whether `proof` refutes `formula`, whose variables are 1 to `variables`. The error says where and
/// why it does not.
pub(crate) fn check(
    formula: &[Inequality],
    variables: usize,
    proof: impl BufRead,
    budget: &Budget,
) -> Step<()> {
    let mut checker = Checker::new(formula, variables, budget)?;
    for (line, place) in proof.lines().zip(1u64..) {
        let checked =
            line.map_err(|error| error.to_string()).and_then(|line| checker.line(line.trim_ascii()));
        checked.map_err(|cause| format!("line {place}: {cause}"))?;
    }
    if checker.expected == Expected::Nothing { Ok(()) } else { Err("it ends too early".to_owned()) }
}

fn overflow() -> String {
    "a number is out of range".to_owned()
}

impl<'a> Checker<'a> {
    fn new(formula: &[Inequality], variables: usize, budget: &'a Budget) -> Step<Self> {
        let (known, values) = (FxHashMap::default(), vec![0; variables + 1]);
        let mut checker = Checker { budget, known, newest: 0, terms: 0, values, expected: Expected::Header };
        formula.iter().try_for_each(|inequality| checker.add(inequality.clone()))?;
        Ok(checker)
    }

    fn line(&mut self, line: &str) -> Step<()> {
        if line.is_empty() {
            return Ok(());
        }
        if self.expected == Expected::Header {
            self.expected = Expected::Rule;
            return if line == HEADER { Ok(()) } else { Err(format!("expected `{HEADER}`")) };
        }
        let words: Vec<&str> = line
            .strip_suffix(';')
            .ok_or("it does not end with a semicolon")?
            .split_ascii_whitespace()
            .collect();
        match (std::mem::replace(&mut self.expected, Expected::Rule), &words[..]) {
            (Expected::Rule, ["pol", operations @ ..]) => {
                self.add(arithmetic::evaluate(self, operations)?)?
            }
            (Expected::Rule, ["rup", rest @ ..]) => {
                let (claim, hints) = words::split_at_colon(rest)?;
                let claim = words::inequality(claim, self.variables())?;
                propagation::implied(self, &claim, hints)?;
                self.add(claim)?;
            }
            (Expected::Rule, ["red", half @ .., ":", variable, "->", "0"]) => self.define(half, variable)?,
            (Expected::Converse(converse), ["red", half @ .., ":", variable, "->", "1"]) => {
                let is_newest =
                    words::literal(variable, self.variables())?.dimacs() == self.variables() as i32;
                if !is_newest || words::inequality(half, self.variables())? != converse {
                    return Err("it is not the converse of the line before".to_owned());
                }
                self.add(converse)?;
            }
            (Expected::Rule, ["del", "id", numbers @ ..]) => {
                for number in numbers {
                    self.terms -= self.get(number)?.terms().len();
                    self.known.remove(&words::number(number)?);
                }
            }
            (Expected::Rule, ["output", "NONE"]) => self.expected = Expected::Conclusion,
            (Expected::Conclusion, ["conclusion", "UNSAT", ":", number]) => {
                if !self.get(number)?.is_contradiction() {
                    return Err(format!("inequality {number} is no contradiction"));
                }
                self.expected = Expected::End;
            }
            (Expected::End, ["end", "pseudo-Boolean", "proof"]) => self.expected = Expected::Nothing,
            _ => return Err("it is no rule that may stand here".to_owned()),
        }
        Ok(())
    }

    /// Adds "the new `variable` implies an inequality over the old ones", and expects the converse.
    /// Every solution extends to the new variable, so nothing satisfiable is lost.
    fn define(&mut self, half: &[&str], variable: &str) -> Step<()> {
        let new = self.variables() + 1;
        let (lit, stated) = (words::literal(variable, new)?, words::inequality(half, new)?);
        let old = stated.terms().iter().copied().filter(|term| term.1.variable() != new).collect();
        let meaning = Sum::new(old, stated.degree()).and_then(Sum::collect);
        let [half, converse] = meaning.and_then(|meaning| meaning.equivalence(lit)).ok_or_else(overflow)?;
        if usize::try_from(lit.dimacs()) != Ok(new) || half != stated {
            return Err(format!("it is not a definition of the next variable, x{new}"));
        }
        self.values.push(0);
        self.expected = Expected::Converse(converse);
        self.add(half)
    }

    fn variables(&self) -> usize {
        self.values.len() - 1
    }

    fn get(&self, number: &str) -> Step<&Inequality> {
        // One line can cite long inequalities without end.
        self.budget.check().map_err(|stop| stop.to_string())?;
        self.known.get(&words::number(number)?).ok_or_else(|| format!("there is no inequality {number}"))
    }

    fn add(&mut self, inequality: Inequality) -> Step<()> {
        self.terms += inequality.terms().len();
        self.newest += 1;
        self.known.insert(self.newest, inequality);
        if self.terms > MAX_TERMS { Err("it keeps too many inequalities".to_owned()) } else { Ok(()) }
    }
}
