//! Reads what an outside solver printed. Whatever is not plainly an answer is an error.

use crate::logic::Assignment;
use itertools::Itertools;

/// A model, or `None` for unsatisfiable. An error is a phrase that follows the solver's name.
type Reply = Result<Option<Assignment>, String>;

fn garbled(text: &str) -> String {
    format!("printed something that is no answer: {:?}", text.trim().chars().take(200).collect::<String>())
}

fn no_answer(code: i32) -> String {
    format!("ended with exit code {code} and no answer")
}

fn wrong_code(answer: &str, code: i32) -> String {
    format!("answered {answer} but ended with exit code {code}")
}

/// The assignment with these values for variables from 1 to `variables`. The rest are false.
fn model(values: impl IntoIterator<Item = (usize, bool)>, variables: usize) -> Reply {
    let mut known = vec![None; variables];
    for (variable, value) in values {
        let slot = variable.checked_sub(1).and_then(|index| known.get_mut(index));
        let slot =
            slot.ok_or_else(|| format!("gave a value to variable {variable}, which does not exist"))?;
        if slot.replace(value) == Some(!value) {
            return Err(format!("gave both values to variable {variable}"));
        }
    }
    Ok(Some(Assignment(known.into_iter().map(|value| value == Some(true)).collect())))
}

/// The SAT competition's output: comments, an `s` line, and `v` lines that end with 0.
pub(super) fn dimacs(text: &str, code: i32, variables: usize) -> Reply {
    let (mut answers, mut literals) = (Vec::new(), Vec::new());
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        match line.split_at(line.find(|c: char| !c.is_alphabetic()).unwrap_or(line.len())) {
            ("c", _) => {}
            ("s", answer) => answers.push(answer.trim()),
            ("v", values) => {
                for value in values.split_whitespace() {
                    literals.push(value.parse::<isize>().map_err(|_| garbled(line))?);
                }
            }
            _ => return Err(garbled(line)),
        }
    }
    // The threads of a parallel solver may each announce the answer.
    answers.dedup();
    match (&answers[..], code, &literals[..]) {
        ([], ..) => Err(no_answer(code)),
        (["UNSATISFIABLE"], 0 | 20, []) => Ok(None),
        (["UNSATISFIABLE"], 0 | 20, _) => Err("answered UNSATISFIABLE but gave a model".to_owned()),
        (["SATISFIABLE"], 0 | 10, [given @ .., 0]) => {
            model(given.iter().map(|&lit| (lit.unsigned_abs(), lit > 0)), variables)
        }
        (["SATISFIABLE"], 0 | 10, _) => Err("answered SATISFIABLE but gave no whole model".to_owned()),
        ([answer @ ("SATISFIABLE" | "UNSATISFIABLE")], ..) => Err(wrong_code(answer, code)),
        (["UNKNOWN"], ..) => Err("answered UNKNOWN".to_owned()),
        ([other], ..) => Err(garbled(other)),
        _ => Err("gave answers that contradict each other".to_owned()),
    }
}

/// The responses to `check-sat` and to `get-value`, which after `unsat` is one error.
pub(super) fn smtlib(text: &str, code: i32, variables: usize) -> Reply {
    let text = text.trim();
    let (answer, rest) = text.split_once('\n').unwrap_or((text, ""));
    let refusal = rest.trim().strip_prefix("(error \"").and_then(|rest| rest.strip_suffix("\")"));
    let refuses_values = refusal.is_some_and(|message| !message.contains('"'));
    match (answer.trim(), code) {
        ("", _) => Err(no_answer(code)),
        ("unsat", 0 | 1) if refuses_values => Ok(None),
        ("unsat", 0) if rest.is_empty() => Ok(None),
        ("sat", 0) => model(values(rest).ok_or_else(|| garbled(text))?, variables),
        (answer @ ("sat" | "unsat"), code) if code != 0 => Err(wrong_code(answer, code)),
        ("unknown", _) => Err("answered unknown".to_owned()),
        _ => Err(garbled(text)),
    }
}

/// Reads `((x1 true) (x2 false))`.
fn values(text: &str) -> Option<Vec<(usize, bool)>> {
    let pairs = text.trim().strip_prefix('(')?.strip_suffix(')')?.trim().strip_suffix(')')?.split(')');
    let value = |pair: &str| {
        let (variable, value) = pair.trim().strip_prefix("(x")?.split_whitespace().collect_tuple()?;
        Some((variable.parse().ok()?, value.parse().ok()?))
    };
    pairs.map(value).collect()
}
