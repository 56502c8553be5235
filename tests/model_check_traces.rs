//! Saved traces: other tools can read them, old ones stay valid, and doctored ones are refused.

mod common;

use common::{Run, example, run};
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

/// A configuration, and a trace of it that version 1 of the format saved. Never regenerate these.
type Sample = (&'static str, &'static str);
const CONSISTENCY: Sample = ("classic-3.toml", include_str!("data/traces/v1-bracha-consistency.itf.json"));
const TOTALITY: Sample = ("outsider.toml", include_str!("data/traces/v1-bracha-totality.itf.json"));
const STALE_READ: Sample = ("classic-4.toml", include_str!("data/traces/v1-register-validity.itf.json"));
const AGREEMENT: Sample = ("classic-3.toml", include_str!("data/traces/v1-voting-agreement.itf.json"));
const THIRD_VALUE: Sample = ("third-value.toml", include_str!("data/traces/v1-bracha-third-value.itf.json"));

fn verify(config: &str, trace: &str) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, trace).unwrap();
    run(&["verify", &example(config), file.path().to_str().unwrap(), "--json"])
}

fn saved(protocol: &str, config: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("attack.itf.json");
    assert_eq!(run(&["model-check", protocol, &example(config), "--trace", path.to_str().unwrap()]).code, 1);
    let trace = std::fs::read_to_string(path).unwrap();
    assert_eq!(verify(config, &trace).code, 0);
    trace
}

#[test]
fn the_itf_crate_reads_a_broadcast() {
    #[derive(Deserialize)]
    struct State {
        sent_any: BTreeSet<String>,
        delivered: BTreeMap<String, String>,
    }
    let trace = itf::trace_from_str::<State>(&saved("bracha", "classic-3.toml")).unwrap();
    let (first, last) = (&trace.states[0].value, &trace.states.last().unwrap().value);
    assert!(first.delivered.is_empty() && first.sent_any.is_empty());
    assert_eq!(last.delivered.values().map(String::as_str).collect::<BTreeSet<_>>(), ["v", "w"].into());
    assert!(trace.states.iter().zip(0..).all(|(state, i)| state.meta.index == Some(i)));
    assert!(trace.vars.contains(&"delivered".to_owned()) && trace.params == ["setup"]);
}

#[test]
fn the_itf_crate_reads_a_vote() {
    #[derive(Deserialize)]
    struct State {
        confirmed: BTreeMap<String, String>,
    }
    let trace = itf::trace_from_str::<State>(&saved("voting", "classic-3.toml")).unwrap();
    let last = &trace.states.last().unwrap().value;
    assert_eq!(last.confirmed.values().map(String::as_str).collect::<BTreeSet<_>>(), ["v", "w"].into());
}

#[test]
fn the_itf_crate_reads_a_register() {
    #[derive(Deserialize)]
    struct Pair {
        ts: u64,
    }
    #[derive(Deserialize)]
    struct Read {
        writes_before: u64,
        returned: Pair,
    }
    #[derive(Deserialize)]
    struct State {
        reads: Vec<Read>,
    }
    let trace = itf::trace_from_str::<State>(&saved("register", "classic-3.toml")).unwrap();
    let read = &trace.states.last().unwrap().value.reads[0];
    assert!(read.returned.ts < read.writes_before);
}

#[test]
fn traces_of_version_1_stay_valid() {
    for ((config, trace), property) in [
        (CONSISTENCY, "consistency"),
        (TOTALITY, "totality"),
        (STALE_READ, "validity"),
        (AGREEMENT, "agreement"),
        (THIRD_VALUE, "totality"),
    ] {
        let run = verify(config, trace);
        assert!(run.code == 0 && run.out.contains(&format!("violates {property}")), "{}{}", run.out, run.err);
        itf::trace_from_str::<itf::Value>(trace).unwrap();
    }
}

#[test]
fn a_trace_is_invalid_for_another_configuration() {
    assert_eq!(verify("classic-4.toml", CONSISTENCY.1).code, 1);
    assert_eq!(verify("paper.toml", STALE_READ.1).code, 1);
}

#[test]
fn no_event_can_be_left_out() {
    for (config, trace) in [CONSISTENCY, STALE_READ, AGREEMENT] {
        let trace: Value = serde_json::from_str(trace).unwrap();
        for i in 1..trace["states"].as_array().unwrap().len() {
            let mut shorter = trace.clone();
            shorter["states"].as_array_mut().unwrap().remove(i);
            assert_eq!(verify(config, &shorter.to_string()).code, 1, "state {i}");
        }
    }
}

#[test]
fn a_liveness_failure_needs_a_final_state() {
    let mut trace: Value = serde_json::from_str(TOTALITY.1).unwrap();
    let states = trace["states"].as_array_mut().unwrap();
    states.truncate(states.len() - 2);
    assert_ne!(states.last().unwrap()["delivered"], json!({"#map": []}));
    let run = verify(TOTALITY.0, &trace.to_string());
    assert!(run.code == 1 && run.out.contains("does not show that totality fails"), "{}", run.out);
}

#[test]
fn doctored_traces_are_refused() {
    let number = |n: u64| json!({"#bigint": n.to_string()});
    let edits = [
        (CONSISTENCY, "/states/0/setup/faulty", json!([]), 1, "has not sent"),
        (CONSISTENCY, "/states/0/setup/faulty", json!(["a", "b"]), 1, "does not tolerate"),
        (CONSISTENCY, "/states/0/setup/fault_model", json!({"max_faults": number(0)}), 1, "does not admit"),
        (CONSISTENCY, "/states/0/setup/league", json!(["a", "b"]), 1, "does not show"),
        (CONSISTENCY, "/states/0/setup/league", json!(["z"]), 1, "no process"),
        (CONSISTENCY, "/states/0/setup/violates", json!("integrity"), 1, "does not show"),
        (CONSISTENCY, "/states/0/setup/protocol/value/sender_is_faulty", json!(false), 1, "has not sent"),
        (
            CONSISTENCY,
            "/states/0/setup/protocol/value",
            json!({"sender": "b", "sender_is_faulty": true}),
            1,
            "disagree",
        ),
        (CONSISTENCY, "/states/0/broadcast", json!(true), 1, "state 0 differs"),
        (CONSISTENCY, "/states/3/delivered", json!({"#map": [["b", "v"]]}), 1, "state 3 differs"),
        (CONSISTENCY, "/states/3/event/value/message/value", json!("v"), 1, "not enabled"),
        (CONSISTENCY, "/states/4/event/value/claimed_slices", json!([[]]), 1, "does not lie"),
        (CONSISTENCY, "/states/3/event/value/claimed_slices", json!([]), 1, "not enabled"),
        (CONSISTENCY, "/states/3/event/value/to", json!("a"), 1, "receiver is faulty"),
        (TOTALITY, "/states/0/setup/variant", json!("corrected"), 1, "differs"),
        (STALE_READ, "/states/0/setup/variant", json!("corrected"), 1, "no such message"),
        (STALE_READ, "/states/0/setup/protocol/value/writer", json!("b"), 1, "not a correct member"),
        (STALE_READ, "/states/18/event/value/message/value/pair/ts", number(3), 1, "has not signed"),
        (STALE_READ, "/states/18/event/value/message/value/pair/forged", json!(true), 1, "no quorum"),
        (STALE_READ, "/states/2/event/value/from", Value::Null, 1, "no such message"),
        (AGREEMENT, "/states/0/setup/variant", json!("printed"), 1, "no printed variant"),
        (AGREEMENT, "/states/0/setup/violates", json!("consistency"), 1, "does not show"),
        (AGREEMENT, "/states/0/setup/violates", json!("validity"), 1, "does not show"),
        (AGREEMENT, "/states/1/event/value/process", Value::Null, 1, "only processes of the configuration"),
        (AGREEMENT, "/states/2/event/value/process", json!("b"), 1, "votes only once"),
        (AGREEMENT, "/states/3/event/value/from", Value::Null, 1, "only processes of the configuration"),
        (AGREEMENT, "/states/3/event/value/message/value", json!("v4000000000"), 1, "not enabled"),
        (AGREEMENT, "/states/3/event/value/message/value", json!("pizza"), 2, "a value is"),
        (CONSISTENCY, "/#meta/leaguecheck-trace", json!("2"), 2, "version 2"),
        (CONSISTENCY, "/#meta/leaguecheck-trace", Value::Null, 2, "did not write it"),
        (CONSISTENCY, "/states/2/event", json!(7), 2, "state 2"),
        (CONSISTENCY, "/states", json!([]), 2, "no states"),
    ];
    for ((config, trace), pointer, value, code, cause) in edits {
        let mut trace: Value = serde_json::from_str(trace).unwrap();
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        trace.pointer_mut(parent).unwrap()[key] = value;
        let run = verify(config, &trace.to_string());
        assert!(run.code == code && run.out.contains(cause), "{pointer}: {}{}", run.out, run.err);
    }
}
