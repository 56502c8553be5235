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
            "that every smaller fault set is tolerated",
            "that no smaller, untolerated fault set splits the candidate",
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
fn every_other_key_is_checked_or_named() {
    let answer = saved("classic-3.toml", &[]);
    let with = |key: &str, value: Value| {
        let mut answer = answer.clone();
        answer[key] = value;
        verify("classic-3.toml", &answer, &[])
    };
    let untolerated = |faulty: &[&str], unsatisfied: &[&str]| json!({"faulty": faulty, "minimum": false, "unsatisfied": unsatisfied});
    assert_eq!(with("untolerated", untolerated(&["a", "b"], &["c"])).code, 0);
    refused(with("untolerated", untolerated(&["a"], &["c"])), "tolerates the fault set");
    refused(with("untolerated", untolerated(&["a", "b"], &[])), "other members");
    refused(with("untolerated", json!(2)), "damaged");
    refused(with("halted", json!(true)), "any quorum is left");
    refused(with("left_out", json!({"stopped": 1})), "have stopped");

    let mut split = untolerated(&["a", "b"], &["c"]);
    (split["roots"], split["quorums"]) = (json!(["c", "c"]), json!([["a", "b"], ["a", "b"]]));
    assert_eq!(with("untolerated_split", split.clone()).code, 0);
    refused(
        with("untolerated_split", edited(&split, "/quorums", json!([["a", "c"], ["b", "c"]]))),
        "share a correct",
    );

    for (key, value, named) in [
        ("untolerated", json!(null), "every admissible fault set is tolerated"),
        ("untolerated_split", edited(&split, "/minimum", json!(true)), "split is the smallest"),
        ("processes", json!(4), "\"processes\", which is not so"),
        ("unsatisfied", json!(["a"]), "\"unsatisfied\", which is not so"),
        ("left_out", json!({"unknown": 1, "stopped": 0}), "\"left_out\", which is not so"),
        ("critical_groups", json!([]), "\"critical_groups\""),
    ] {
        let verified = with(key, value).json();
        let mut listed = verified["claim"]["not_verified"].as_array().unwrap().iter();
        assert!(listed.any(|it| it.as_str().unwrap().contains(named)), "{verified}");
    }
}

#[test]
fn the_first_line_says_that_something_is_not_verified() {
    let answer = edited(&saved("classic-3.toml", &[]), "/league_up_to", json!(7)).to_string();
    let text = run_with_input(&["verify", &example("classic-3.toml"), "-"], answer.as_bytes()).out;
    assert!(text.lines().next().unwrap().ends_with("but not all else that it says"), "{text}");
    assert!(text.contains("that it is a league with --max-faults 7"), "{text}");
}

#[test]
fn a_saved_analysis_is_no_evidence() {
    let analysis = run(&["analyze", &example("classic-4.toml"), "--each", "--json"]).json();
    let failed = verify("classic-4.toml", &analysis, &[]);
    assert!(failed.code == 2 && failed.err.contains("another command"), "{}", failed.err);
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
