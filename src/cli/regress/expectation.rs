//! Compares a JSON answer with the part of it that a case expects.

use super::manifest::Case;
use super::runner::Answer;
use serde_json::{Map, Value};

/// TOML has no null, so this word stands for it.
pub(super) const NULL: &str = "none";

/// Keys whose value follows from the input alone, whichever witness the solver happens to pick.
const STABLE_VALUES: [&str; 8] =
    ["verdict", "status", "complete", "size", "leagues", "blocked", "top_tier", "critical_groups"];
const STABLE_LENGTHS: [&str; 2] = ["league", "sets"];
/// These get only a small effort, so they are recorded only where a case already has them.
const BEST_EFFORT: [&str; 2] = ["untolerated", "untolerated_split"];

pub(super) fn differences(case: &Case, answer: &Answer) -> Vec<String> {
    let mut found = Vec::new();
    // An error or a time-out passes only where the case asks for it.
    if case.exit.map_or(answer.exit > 1, |exit| exit != answer.exit) {
        let expected = case.exit.map_or("0 or 1".to_owned(), |exit| exit.to_string());
        let cause = answer.json["error"]["message"]
            .as_str()
            .map_or_else(String::new, |message| format!(": {message}"));
        found.push(format!("exit code: expected {expected}, got {}{cause}", answer.exit));
        if !cause.is_empty() {
            return found;
        }
    } else if case.exit.is_none() && case.expect.is_empty() {
        found.push("nothing is expected yet: add `expect`, or run with --record".to_owned());
    }
    for (key, expected) in &case.expect {
        compare(key, expected, answer.json.get(key), &mut found);
    }
    found
}

fn compare(path: &str, expected: &Value, actual: Option<&Value>, found: &mut Vec<String>) {
    match (expected, actual) {
        (Value::Object(entries), Some(Value::Object(actual))) => {
            entries
                .iter()
                .for_each(|(key, value)| compare(&format!("{path}.{key}"), value, actual.get(key), found));
        }
        (Value::Number(length), Some(Value::Array(items))) if length.as_u64() == Some(items.len() as u64) => {
        }
        (Value::Number(length), Some(Value::Array(items))) => {
            found.push(format!("{path}: expected {length} items, got {}", items.len()))
        }
        (_, Some(Value::Null)) if expected == NULL => {}
        (_, Some(actual)) if actual == expected => {}
        (_, Some(actual)) => found.push(format!("{path}: expected {expected}, got {actual}")),
        (_, None) => found.push(format!("{path}: expected {expected}, but the answer has no such key")),
    }
}

/// What a case should expect from now on: the keys that it had, and the stable ones.
pub(super) fn record(case: &Case, answer: &Answer) -> Option<Value> {
    let entries = answer.json.as_object().filter(|_| answer.exit <= 1 && !is_unfinished(&answer.json))?;
    Some(Value::Object(summarise(entries, Some(&case.expect))))
}

fn is_unfinished(value: &Value) -> bool {
    value.as_object().is_some_and(|entries| {
        entries.iter().filter(|(key, _)| !BEST_EFFORT.contains(&key.as_str())).any(|(key, value)| {
            (key == "minimum" && value == false)
                || (key == "stopped" && value.is_string())
                || is_unfinished(value)
        })
    })
}

fn summarise(entries: &Map<String, Value>, before: Option<&Map<String, Value>>) -> Map<String, Value> {
    let minimised = if entries.contains_key("groups") { "groups" } else { "faulty" };
    let summary = entries.iter().filter_map(|(key, value)| {
        let before = before.and_then(|before| before.get(key));
        let by_length = STABLE_LENGTHS.contains(&key.as_str())
            || (key == minimised && entries.contains_key("minimum") && !entries.contains_key("size"));
        let kept = match value {
            _ if before.is_none() && BEST_EFFORT.contains(&key.as_str()) => return None,
            Value::Object(inner) => Some(summarise(inner, before.and_then(Value::as_object)))
                .filter(|kept| !kept.is_empty())?
                .into(),
            Value::Array(items) if before.map_or(by_length, Value::is_number) => items.len().into(),
            Value::Null if key.ends_with("_set") || key == "smallest_quorum" => Value::Null,
            _ if before.is_some() || STABLE_VALUES.contains(&key.as_str()) => value.clone(),
            _ => return None,
        };
        Some((key.clone(), kept))
    });
    summary.collect()
}
