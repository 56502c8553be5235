//! The rule `rup`: a claim follows if its negation and the hinted inequalities force a conflict.

use super::{Checker, Step, overflow};
use crate::logic::{Inequality, Lit};

/// The hints are read once, in order. `~` is the negation of `claim`.
pub(super) fn implied(checker: &mut Checker, claim: &Inequality, hints: &[&str]) -> Step<()> {
    let negation = claim.negation().ok_or_else(overflow)?;
    let mut forced: Vec<Lit> = Vec::new();
    for &hint in hints {
        let inequality = if hint == "~" { &negation } else { checker.get(hint)? };
        let value = |lit: Lit| checker.values[lit.variable()];
        let slack = inequality.slack(|lit| value(lit) == -lit.dimacs());
        if slack < 0 {
            forced.iter().for_each(|lit| checker.values[lit.variable()] = 0);
            return Ok(());
        }
        // Without a literal that weighs more than the slack, the degree is out of reach.
        let needed = inequality.terms().iter().filter(|&&(weight, lit)| weight > slack && value(lit) == 0);
        let before = forced.len();
        forced.extend(needed.map(|term| term.1));
        forced[before..].iter().for_each(|lit| checker.values[lit.variable()] = lit.dimacs());
    }
    Err("the hints end without a conflict".to_owned())
}
