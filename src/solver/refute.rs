//! Has varisat refute a formula, and writes the refutation in LRAT.

use super::Budget;
use super::trim::trim;
use super::varisat::convert;
use crate::logic::{Formula, Lit};
use crate::{Error, Result, Stop};
use rustc_hash::FxHashMap;
use std::io::{self, Read, Seek, Write};
use varisat::ExtendFormula;
use varisat_lrat::WriteLrat;

/// Writes a refutation of `formula` to `out`, and returns whether there is one.
///
/// The empty `scratch` holds the solver's whole reasoning, which may not fit in memory.
pub(crate) fn refute(
    formula: &Formula,
    scratch: impl Read + Write + Seek,
    mut out: impl Write,
    budget: &Budget,
) -> Result<bool> {
    budget.check()?;
    if formula.is_too_large() {
        return Err(Stop::TooLarge.into());
    }
    let written = match plain_conflict(formula) {
        Some(hints) => writeln!(out, "{} 0 {hints} 0", formula.clause_count() + 1).map(|()| true),
        None => search(formula, scratch, &mut out, budget),
    };
    written.and_then(|refuted| out.flush().map(|()| refuted)).map_err(|error| match budget.check() {
        Err(stop) => Error::Stopped(stop),
        Ok(()) => Error::Input(format!("cannot write the refutation: {error}")),
    })
}

/// The number of an empty clause, or those of two opposite unit clauses.
///
/// varisat stops counting clauses when it loads these, and would give its steps numbers in use.
fn plain_conflict(formula: &Formula) -> Option<String> {
    let mut units: FxHashMap<Lit, usize> = FxHashMap::default();
    formula.clauses_from(0).zip(1..).find_map(|(clause, number)| match *clause {
        [] => Some(number.to_string()),
        [unit] => {
            units.insert(unit, number);
            units.get(&!unit).map(|opposite| format!("{opposite} {number}"))
        }
        _ => None,
    })
}

fn search(
    formula: &Formula,
    mut scratch: impl Read + Write + Seek,
    out: impl Write,
    budget: &Budget,
) -> io::Result<bool> {
    // A write that fails is the only way to stop varisat.
    let mut lrat = WriteLrat::new(budget.watch(&mut scratch), false);
    let mut solver = varisat::Solver::new();
    solver.add_proof_processor(&mut lrat);
    for (index, clause) in formula.clauses_from(0).enumerate() {
        solver.add_clause(&convert(clause));
        if index.is_multiple_of(1 << 14) {
            budget.check().map_err(io::Error::other)?;
        }
    }
    if solver.solve().map_err(io::Error::other)? {
        return Ok(false);
    }
    drop(solver);
    lrat.flush().map_err(io::Error::other)?;
    drop(lrat);
    trim(scratch, formula.clause_count(), out, budget).map(|()| true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Style;
    use std::time::Duration;

    #[test]
    fn a_timeout_stops_the_search() {
        let mut formula = Formula::new(Style::Clauses);
        crate::solver::conformance::pigeons(&mut formula, Lit::FALSE);
        let budget = Budget::default().with_timeout(Duration::from_millis(200));
        let stopped = refute(&formula, io::Cursor::new(Vec::new()), io::sink(), &budget);
        assert_eq!(stopped, Err(Error::Stopped(Stop::Timeout)));
    }
}
