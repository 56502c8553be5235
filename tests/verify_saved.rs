//! `verify` on evidence in one file: saved answers and traces.

mod common;

use common::{Run, example, run, run_with_input};
use serde_json::{Value, json};

fn saved(name: &str, options: &[&str]) -> Value {
    run(&[&["check", &example(name), "--json"], options].concat()).json()
}

fn verify(name: &str, evidence: &Value, options: &[&str]) -> Run {
    run_with_input(
        &[&["verify", &example(name), "-", "--json"], options].concat(),
        evidence.to_string().as_bytes(),
    )
}

fn edited(evidence: &Value, pointer: &str, value: Value) -> Value {
    let mut evidence = evidence.clone();
    *evidence.pointer_mut(pointer).unwrap() = value;
    evidence
}

#[track_caller]
fn refused(run: Run, reason: &str) {
    assert_eq!((run.code, &run.json()["verdict"]), (1, &json!("violated")), "{}", run.out);
    assert!(run.json()["reason"].as_str().unwrap().contains(reason), "{}", run.out);
}

#[test]
fn a_saved_counterexample_shows_the_violation_and_no_more() {
    let verified = verify("classic-3.toml", &saved("classic-3.toml", &[]), &[]);
    let claim = &verified.json()["claim"];
    assert_eq!((verified.code, &claim["verdict"]), (0, &json!("violated")));
    assert_eq!(claim["consistency"]["counterexample"]["minimum"], false);
    assert!(claim.get("availability").is_none());
    assert_eq!(
        claim["not_verified"],
        json!([
            "that no fewer faults break consistency",
            "that availability holds",
            "that it is a league with --max-faults 0"
        ])
    );
}

#[test]
fn a_saved_holds_is_refused() {
    refused(verify("paper.toml", &saved("paper.toml", &[]), &[]), "check --proof");
    refused(verify("paper.toml", &saved("paper.toml", &["--timeout", "0"]), &[]), "check --proof");
    let upgraded = edited(&saved("paper.toml", &[]), "/verdict", json!("violated"));
    refused(verify("paper.toml", &upgraded, &[]), "does not follow");
}

#[test]
fn a_doctored_witness_is_refused() {
    let witness =
        json!({"faulty": ["a"], "minimum": true, "roots": ["b", "c"], "quorums": [["a", "b"], ["a", "c"]]});
    let split = edited(&saved("classic-3.toml", &[]), "/consistency/counterexample", witness);
    assert_eq!(verify("classic-3.toml", &split, &[]).code, 0);
    for (key, value, reason) in [
        ("faulty", json!([]), "share a correct process"),
        ("faulty", json!(["a", "b"]), "does not tolerate"),
        ("faulty", json!(["a", "a"]), "twice"),
        ("faulty", json!(["z"]), "no process with the id"),
        ("faulty", json!("a"), "damaged: consistency.counterexample"),
        ("roots/0", json!("a"), "a root is faulty"),
        ("quorums/0", json!(["a"]), "no slice of its root"),
    ] {
        let doctored = edited(&split, &format!("/consistency/counterexample/{key}"), value);
        refused(verify("classic-3.toml", &doctored, &[]), reason);
    }
    refused(verify("classic-3.toml", &edited(&split, "/fault_model/max_faults", json!(0)), &[]), "not admit");
    refused(verify("classic-4.toml", &split, &[]), "no slice");
    assert_eq!(verify("classic-3.toml", &edited(&split, "/schema", json!(2)), &[]).code, 2);

    let starved = saved("guild.toml", &["--faults-by", "organization"]);
    assert_eq!(verify("guild.toml", &starved, &[]).code, 0);
    for (key, value, reason) in
        [("process", json!("d"), "not a correct member"), ("groups", json!([]), "groups")]
    {
        let doctored = edited(&starved, &format!("/availability/counterexample/{key}"), value);
        refused(verify("guild.toml", &doctored, &[]), reason);
    }
    refused(
        verify("guild.toml", &edited(&starved, "/league", json!(["a", "b", "c", "d"])), &[]),
        "has a slice",
    );
}

#[test]
fn an_answer_saved_by_powershell_is_read() {
    let text = format!("\u{feff}{}\r\n", saved("classic-3.toml", &[]));
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in [text.encode_utf16().flat_map(u16::to_le_bytes).collect(), text.into_bytes()] {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(run(&["verify", &example("classic-3.toml"), file.path().to_str().unwrap()]).code, 0);
    }
}

#[test]
fn a_trace_is_replayed_and_a_doctored_one_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trace.json");
    let arguments = ["model-check", "bracha", &example("classic-3.toml"), "--max-faults", "1"];
    assert_eq!(run(&[&arguments[..], &["--trace", path.to_str().unwrap()]].concat()).code, 1);
    let trace: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();

    let verified = verify("classic-3.toml", &trace, &["--max-faults", "2"]);
    assert_eq!((verified.code, &verified.json()["evidence"]), (0, &json!("trace")));
    assert_eq!(verified.json()["claim"]["fault_model"]["max_faults"], 1);
    refused(verify("classic-3.toml", &trace, &["--max-faults", "0"]), "fault model asked for");
    refused(verify("classic-3.toml", &trace, &["--league", "a,b"]), "another candidate");
    refused(verify("classic-4.toml", &trace, &[]), "cannot happen");

    let states = trace["states"].as_array().unwrap();
    let cut = edited(&trace, "/states", json!(states[..states.len() - 1]));
    refused(verify("classic-3.toml", &cut, &[]), "does not show");
    let rewritten = edited(&trace, &format!("/states/{}/delivered", states.len() - 1), json!({"#map": []}));
    refused(verify("classic-3.toml", &rewritten, &[]), "differs from the replay");
}
