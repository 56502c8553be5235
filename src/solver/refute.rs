//! Has varisat refute a formula, and writes the refutation in LRAT.

use super::Budget;
use super::trim::trim;
use super::varisat::convert;
use crate::logic::{Formula, Lit};
use crate::{Error, Result, Stop};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::io::{self, Read, Seek, Write};
use varisat::ExtendFormula;
use varisat_lrat::WriteLrat;

/// Writes a refutation of `formula` to `out`, and returns whether there is one. `None` if the reasoning
/// outgrows `most_bytes` before that is known.
///
/// The empty `scratch` holds the solver's whole reasoning, which may not fit in memory.
pub(crate) fn refute(
    formula: &Formula,
    scratch: impl Read + Write + Seek,
    most_bytes: u64,
    mut out: impl Write,
    budget: &Budget,
) -> Result<Option<bool>> {
    budget.check()?;
    if formula.is_too_large() {
        return Err(Stop::TooLarge.into());
    }
    let written = match plain_conflict(formula) {
        Some(hints) => writeln!(out, "{} 0 {hints} 0", formula.clause_count() + 1).map(|()| Some(true)),
        None => search(formula, scratch, most_bytes, &mut out, budget),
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
    most_bytes: u64,
    out: impl Write,
    budget: &Budget,
) -> io::Result<Option<bool>> {
    // A write that fails is the only way to stop varisat.
    let left = Cell::new(Some(most_bytes));
    let mut lrat = WriteLrat::new(Rationed { to: budget.watch(&mut scratch), left: &left }, false);
    let mut solver = varisat::Solver::new();
    solver.add_proof_processor(&mut lrat);
    for (index, clause) in formula.clauses_from(0).enumerate() {
        solver.add_clause(&convert(clause));
        if index.is_multiple_of(1 << 14) {
            budget.check().map_err(io::Error::other)?;
        }
    }
    match solver.solve() {
        Err(_) if left.get().is_none() => return Ok(None),
        Err(error) => return Err(io::Error::other(error)),
        Ok(true) => return Ok(Some(false)),
        Ok(false) => left.set(Some(u64::MAX)),
    }
    drop(solver);
    lrat.flush().map_err(io::Error::other)?;
    drop(lrat);
    trim(scratch, formula.clause_count(), out, budget).map(|()| Some(true))
}

/// Fails once more bytes have been written than are `left`, which is then `None`.
struct Rationed<'a, W> {
    to: W,
    left: &'a Cell<Option<u64>>,
}

impl<W: Write> Write for Rationed<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.left.set(self.left.get().and_then(|left| left.checked_sub(bytes.len() as u64)));
        self.left.get().ok_or(io::ErrorKind::QuotaExceeded)?;
        self.to.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.to.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Style;
    use std::time::Duration;

    #[test]
    fn a_timeout_or_a_limit_on_bytes_stops_the_search() {
        let mut formula = Formula::new(Style::Clauses);
        crate::solver::conformance::pigeons(&mut formula, Lit::FALSE);
        let budget = Budget::default().with_timeout(Duration::from_millis(200));
        let run =
            |bytes, budget: &Budget| refute(&formula, io::Cursor::new(Vec::new()), bytes, io::sink(), budget);
        assert_eq!(run(u64::MAX, &budget), Err(Error::Stopped(Stop::Timeout)));
        assert_eq!(run(20_000, &Budget::default()), Ok(None));
    }
}
