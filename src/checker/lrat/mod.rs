//! Checks a refutation in the LRAT text format. It shares no code with a solver, and never searches.
//!
//! The formula's clauses are numbered from 1. A line `N literals 0 hints 0` adds clause N: once its
//! literals are taken to be false, each hinted clause must force one more literal, and the last must
//! be false. A line `N d numbers 0` forgets clauses. The last line adds the empty clause.
//! Steps of the RAT kind, which have negative hints, are refused.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;
use std::io::BufRead;

struct Checker {
    clauses: FxHashMap<i64, Vec<i32>>,
    /// The highest number that a clause has had.
    newest: i64,
    /// For each variable of the formula, its literal that is true within the current step, or 0.
    values: Vec<i32>,
}

/// The number of steps in `proof`, if it refutes `formula`. The error says where and why it does not.
pub(crate) fn check(
    formula: impl IntoIterator<Item = Vec<i32>>,
    proof: impl BufRead,
) -> Result<usize, String> {
    let clauses: FxHashMap<i64, Vec<i32>> = (1..).zip(formula).collect();
    let variables = clauses.values().flatten().map(|&lit| variable(lit)).max().unwrap_or(0);
    let mut checker = Checker { newest: clauses.len() as i64, clauses, values: vec![0; variables + 1] };
    let (mut steps, mut refuted) = (0, false);
    for (line, place) in proof.lines().zip(1u64..) {
        let at = |cause: String| format!("line {place}: {cause}");
        let line = line.map_err(|error| at(error.to_string()))?;
        match line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            _ if refuted => return Err(at("it goes on after the empty clause".to_owned())),
            [step, "d", ref deleted @ .., "0"] => {
                number::<i64>(step).and_then(|_| checker.delete(deleted)).map_err(at)?
            }
            [step, ref rest @ .., "0"] => {
                refuted = checker.add(step, rest).map_err(at)?;
                steps += 1;
            }
            _ => return Err(at("it does not end with 0".to_owned())),
        }
    }
    if refuted { Ok(steps) } else { Err("it ends before the empty clause".to_owned()) }
}

fn variable(lit: i32) -> usize {
    lit.unsigned_abs() as usize
}

fn number<N: std::str::FromStr>(word: &str) -> Result<N, String> {
    word.parse().map_err(|_| "a word is not a number in range".to_owned())
}

impl Checker {
    fn delete(&mut self, deleted: &[&str]) -> Result<(), String> {
        for word in deleted {
            let id = number(word)?;
            self.clauses.remove(&id).ok_or_else(|| format!("there is no clause {id} to delete"))?;
        }
        Ok(())
    }

    /// Adds a clause if its hints show that it follows. Returns whether it is the empty clause.
    fn add(&mut self, step: &str, words: &[&str]) -> Result<bool, String> {
        let id = number(step)?;
        if id <= self.newest {
            return Err(format!("the number {id} is not above all earlier ones"));
        }
        let end = words.iter().position(|&word| word == "0").ok_or("the step has no hints")?;
        let clause = words[..end].iter().map(|word| number(word)).collect::<Result<Vec<i32>, _>>()?;
        let mut assigned = Vec::new();
        for &lit in &clause {
            if lit == 0 || self.values.get(variable(lit)) != Some(&0) {
                return Err(format!("the variable of {lit} is not in the formula, or is listed twice"));
            }
            self.values[variable(lit)] = -lit;
            assigned.push(lit);
        }

        let (last, forcing) = words[end + 1..].split_last().ok_or("the step has no hints")?;
        for hint in forcing {
            let forced = self.open_literal(hint)?.ok_or("a clause is false before the last hint")?;
            self.values[variable(forced)] = forced;
            assigned.push(forced);
        }
        if self.open_literal(last)?.is_some() {
            return Err("the hints end without a false clause".to_owned());
        }

        assigned.into_iter().for_each(|lit| self.values[variable(lit)] = 0);
        self.newest = id;
        self.clauses.insert(id, clause);
        Ok(end == 0)
    }

    /// The one literal of the hinted clause that is not false, or `None` if all are.
    fn open_literal(&self, hint: &str) -> Result<Option<i32>, String> {
        let id = number(hint)?;
        let clause = self.clauses.get(&id).ok_or_else(|| format!("there is no clause {id}"))?;
        let mut open = clause.iter().copied().filter(|&lit| self.values[variable(lit)] != -lit);
        match (open.next(), open.next()) {
            (None, _) => Ok(None),
            (Some(lit), None) if self.values[variable(lit)] == 0 => Ok(Some(lit)),
            _ => Err(format!("clause {id} forces nothing")),
        }
    }
}
