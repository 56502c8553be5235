//! Drops the steps of an LRAT refutation that the empty clause does not rest on.

use super::Budget;
use itertools::Itertools;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};

/// Steps that have had their last use are deleted in batches of this size, to bound a checker's memory.
const DELETIONS: usize = 1000;

/// Where a step is in the untrimmed refutation.
struct Step {
    number: usize,
    offset: u64,
    length: usize,
}

fn malformed() -> io::Error {
    io::Error::other("varisat's refutation is malformed")
}

fn number(word: &str) -> io::Result<usize> {
    word.parse().map_err(|_| malformed())
}

/// Copies the needed steps of `raw`, which refutes a formula of `clauses` clauses, to `out`.
///
/// Only a few numbers for each step are held in memory.
pub(super) fn trim(
    mut raw: impl Read + Seek,
    clauses: usize,
    mut out: impl Write,
    budget: &Budget,
) -> io::Result<()> {
    let go_on = || budget.check().map_err(io::Error::other);
    let steps = index(&mut raw, go_on)?;
    let position =
        |hint: usize| steps.binary_search_by_key(&hint, |step| step.number).map_err(|_| malformed());

    let last = steps.len() - 1;
    let mut last_use = vec![None; steps.len()];
    last_use[last] = Some(last);
    for (i, step) in steps.iter().enumerate().rev() {
        if last_use[i].is_some() {
            go_on()?;
            for hint in read(&mut raw, step)?.1.into_iter().filter(|&hint| hint > clauses) {
                last_use[position(hint)?].get_or_insert(i);
            }
        }
    }

    let mut spent = Vec::new();
    for (i, step) in steps.iter().enumerate().filter(|&(i, _)| last_use[i].is_some()) {
        go_on()?;
        let (line, hints) = read(&mut raw, step)?;
        out.write_all(line.as_bytes())?;
        for hint in hints.into_iter().filter(|&hint| hint > clauses) {
            spent.extend((last_use[position(hint)?] == Some(i)).then_some(hint));
        }
        if spent.len() >= DELETIONS && i < last {
            writeln!(out, "{} d {} 0", step.number, spent.drain(..).format(" "))?;
        }
    }
    Ok(())
}

/// The steps that add a clause, up to the empty one.
fn index(mut raw: impl Read + Seek, go_on: impl Fn() -> io::Result<()>) -> io::Result<Vec<Step>> {
    raw.rewind()?;
    let mut raw = BufReader::new(raw);
    let (mut steps, mut offset, mut line) = (Vec::new(), 0, String::new());
    loop {
        go_on()?;
        line.clear();
        let length = raw.read_line(&mut line)?;
        let (first, second) = line.split_ascii_whitespace().next_tuple().ok_or_else(malformed)?;
        if second != "d" {
            steps.push(Step { number: number(first)?, offset, length });
        }
        if second == "0" {
            return Ok(steps);
        }
        offset += length as u64;
    }
}

/// The line of `step`, and its hints.
fn read(mut raw: impl Read + Seek, step: &Step) -> io::Result<(String, Vec<usize>)> {
    let mut bytes = vec![0; step.length];
    raw.seek(SeekFrom::Start(step.offset))?;
    raw.read_exact(&mut bytes)?;
    let line = String::from_utf8(bytes).map_err(|_| malformed())?;
    let (_, hints) = line.split_once(" 0 ").ok_or_else(malformed)?;
    let hints = hints.split_ascii_whitespace().take_while(|&word| word != "0").map(number).try_collect()?;
    Ok((line, hints))
}
