//! `check` as a user runs it.

mod common;

use common::{command, example, run, run_with_input};
use serde_json::json;
use std::process::Stdio;

/// Pigeonhole-hard for the textbook encoding: a league, but only by counting.
fn hard() -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        file.path(),
        run(&["generate", "classic", "--processes", "301", "--max-faulty", "100"]).out,
    )
    .unwrap();
    file
}

#[test]
fn json_names_a_smallest_counterexample() {
    let outcome = run(&["check", &example("classic-3.toml"), "--faulty", "a", "--json"]);
    let answer = outcome.json();
    assert_eq!((outcome.code, &answer["schema"], &answer["verdict"]), (1, &json!(1), &json!("violated")));
    assert_eq!(answer["league"], json!(["a", "b", "c"]));
    let counterexample = &answer["consistency"]["counterexample"];
    assert_eq!((&counterexample["faulty"], &counterexample["minimum"]), (&json!(["a"]), &json!(true)));
    let mut quorums = counterexample["quorums"].as_array().unwrap().clone();
    quorums.sort_by_key(ToString::to_string);
    assert_eq!(quorums, [json!(["a", "b"]), json!(["a", "c"])]);
    assert_eq!(answer["availability"], json!({"status": "holds"}));
}

#[test]
fn groups_are_what_is_minimised() {
    let network = "processes = ['a', 'b', 'c', 'd', 'e', 'f']\norganizations = { x = ['a', 'b'] }\ndefault = { max_faulty = 2 }";
    let answer =
        run_with_input(&["check", "-", "--faults-by", "organization", "--json"], network.as_bytes()).json();
    let counterexample = &answer["consistency"]["counterexample"];
    assert_eq!((&counterexample["groups"], &counterexample["faulty"]), (&json!(["x"]), &json!(["a", "b"])));
}

#[test]
fn an_untolerated_fault_set_is_vacuous_and_no_pass() {
    let outcome = run(&["check", &example("classic-4.toml"), "--faulty", "a,b", "--json"]);
    assert_eq!((outcome.code, &outcome.json()["verdict"]), (1, &json!("vacuous")));
}

#[test]
fn members_without_a_quorum_are_named() {
    let network = "league = ['a', 'b']\nprocesses = ['a', 'b']\nprocess.a.slices = [['a']]";
    let outcome = run_with_input(&["check", "-", "--json"], network.as_bytes());
    assert!(outcome.err.contains("members are faulty: b"), "{}", outcome.err);
    assert_eq!(outcome.json()["unsatisfied"], json!(["b"]));
}

#[test]
fn names_may_be_organizations_or_prefixes_and_typos_get_a_suggestion() {
    let file = example("top-tier.toml");
    let answer = run(&["check", &file, "--faulty", "acorn,birch1", "--json"]).json();
    assert_eq!(answer["fault_model"]["faulty"], json!(["acorn1", "acorn2", "acorn3", "birch1"]));
    let answer =
        run_with_input(&["check", "-", "--league", "al", "--json"], b"processes = ['alpha', 'beta']").json();
    assert_eq!(answer["league"], json!(["alpha"]));
    for (name, cause) in [("acron", "did you mean \"acorn\"?"), ("bir", "begins several ids")] {
        let outcome = run(&["check", &file, "--league", name, "--json"]);
        assert_eq!(outcome.code, 2);
        assert!(outcome.json()["error"]["message"].as_str().unwrap().contains(cause), "{}", outcome.out);
    }
}

#[test]
fn a_usage_error_is_json_too() {
    let outcome = run(&["check", &example("paper.toml"), "--timeout", "soon", "--json"]);
    assert_eq!(outcome.code, 2);
    assert!(outcome.json()["error"]["message"].as_str().unwrap().contains("--timeout"));
}

#[test]
fn a_timeout_is_unknown_even_with_varisat() {
    let file = hard();
    let outcome = run(&[
        "check",
        file.path().to_str().unwrap(),
        "--plain",
        "--solver",
        "varisat",
        "--timeout",
        "0.3",
        "--json",
    ]);
    assert_eq!((outcome.code, &outcome.json()["verdict"]), (3, &json!("unknown")));
}

#[test]
fn unfinished_shrinking_gives_a_witness_and_a_lower_bound() {
    let network = run(&["generate", "dropping", "--organizations", "60"]).out;
    let outcome = run_with_input(&["check", "-", "--timeout", "3", "--json"], network.as_bytes());
    let counterexample = &outcome.json()["consistency"]["counterexample"];
    assert_eq!((outcome.code, &counterexample["minimum"]), (1, &json!(false)));
    assert!(
        counterexample["at_least"].as_u64().unwrap()
            < counterexample["faulty"].as_array().unwrap().len() as u64
    );
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_reports_what_is_known() {
    let file = hard();
    let child = command()
        .args(["check", "--plain", "--json"])
        .arg(file.path())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let catches_sigint = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    while !catches_sigint() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    rustix::process::kill_process(rustix::process::Pid::from_child(&child), rustix::process::Signal::INT)
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &answer["stopped"]), (Some(3), &json!("interrupted")));
}
