//! Formulas in the DIMACS CNF format.

use super::{Formula, Lit};
use itertools::Itertools;
use std::io::{self, Write};

/// Users' text as one line of printable characters, so that it cannot end a comment.
pub(super) fn one_line(text: &str) -> String {
    text.escape_debug().to_string().replace("\\'", "'")
}

impl Formula {
    /// Writes `comments`, what each named literal means, the clauses, and `assumptions` as clauses.
    pub fn write_dimacs(
        &self,
        comments: &[String],
        assumptions: &[Lit],
        mut out: impl Write,
    ) -> io::Result<()> {
        if !self.thresholds().is_empty() {
            return Err(io::Error::other("DIMACS cannot state sums"));
        }
        for comment in comments {
            writeln!(out, "c {}", one_line(comment))?;
        }
        for (lit, name) in self.names().iter().sorted_by_key(|(lit, _)| lit.variable()) {
            writeln!(out, "c {} {}", lit.dimacs(), one_line(name))?;
        }
        writeln!(out, "p cnf {} {}", self.variables(), self.clause_count() + assumptions.len())?;
        for clause in self.clauses_from(0).chain(assumptions.chunks(1)) {
            clause.iter().try_for_each(|lit| write!(out, "{} ", lit.dimacs()))?;
            out.write_all(b"0\n")?;
        }
        out.flush()
    }
}
