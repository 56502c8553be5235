//! `analyze` and `diff` as a user runs them. The figures for 5 of 7 organizations, each 2 of 3, are
//! 2·5 − 7 = 3 to split, (7 − 5 + 1)·2 = 6 to block, and 5·2 = 10 in a quorum.

mod common;

use common::{example, run, run_with_input};
use serde_json::json;

/// Four nodes that need three of the four. `d` has stopped validating.
fn radar() -> String {
    let node = |id: &str| json!({"publicKey": id, "isValidating": id != "d", "quorumSet": {"threshold": 3, "validators": ["a", "b", "c", "d"]}});
    json!(["a", "b", "c", "d"].map(node)).to_string()
}

#[test]
fn only_leaves_the_other_keys_out() {
    let answer =
        run(&["analyze", &example("top-tier.toml"), "--only", "blocking,smallest-quorum", "--json"]).json();
    assert_eq!(
        (&answer["blocking_set"]["size"], &answer["smallest_quorum"]["size"]),
        (&json!(6), &json!(10))
    );
    assert!(["verdict", "splitting_set", "top_tier"].iter().all(|key| answer.get(key).is_none()));
}

#[test]
fn a_stopped_question_is_never_null() {
    let outcome =
        run(&["analyze", &example("top-tier.toml"), "--only", "splitting", "--timeout", "0", "--json"]);
    assert_eq!((outcome.code, &outcome.json()["unknown"]), (3, &json!(["splitting"])));
    assert!(outcome.json().get("splitting_set").is_none() && outcome.json()["verdict"] == "unknown");
}

#[test]
fn required_margins_set_the_exit_code() {
    let code = |splitting, blocking| {
        run(&[
            "analyze",
            &example("top-tier.toml"),
            "--only",
            "intersection",
            "--min-splitting",
            splitting,
            "--min-blocking",
            blocking,
        ])
        .code
    };
    assert_eq!([code("3", "6"), code("4", "6"), code("3", "7")], [0, 1, 1]);
}

#[test]
fn nodes_that_do_not_validate_can_count_as_failed() {
    let blocking = |flags: &[&str]| {
        run_with_input(&[&["analyze", "-", "--json"], flags].concat(), radar().as_bytes()).json()["blocking_set"]["size"].clone()
    };
    assert_eq!([blocking(&[]), blocking(&["--only-validating"])], [2, 1]);
}

#[test]
fn a_listing_says_whether_it_is_whole() {
    // Any 3 of the 7 organizations, and one of 3 validators from each.
    let list = |limit| {
        run(&["analyze", &example("top-tier.toml"), "--list", "splitting", "--limit", limit, "--json"]).json()
    };
    let (all, some) = (list("1000"), list("944"));
    assert_eq!((all["sets"].as_array().unwrap().len(), &all["complete"]), (35 * 27, &json!(true)));
    assert_eq!((some["sets"].as_array().unwrap().len(), &some["complete"]), (944, &json!(false)));
}

#[test]
fn diff_passes_what_is_no_worse() {
    let (three, four) = (example("classic-3.toml"), example("classic-4.toml"));
    let same = run(&["diff", &four, &four, "--json"]);
    assert_eq!((same.code, &same.json()["changes"]), (0, &json!([])));
    let grown = run(&["diff", &three, &four, "--json"]);
    assert_eq!(grown.code, 0);
    assert_eq!(
        grown.json()["changes"][0],
        json!({"process": "a", "kind": "changed", "now_trusts": ["d"], "no_longer_trusts": []})
    );
    assert_eq!(grown.json()["changes"][3]["kind"], "added");
}

#[test]
fn diff_fails_what_is_worse() {
    let shrunk = run(&["diff", &example("classic-4.toml"), &example("classic-3.toml"), "--json"]);
    assert_eq!(
        (shrunk.code, &shrunk.json()["measures"][0]),
        (1, &json!({"name": "league", "change": "worse"}))
    );
    let thinned = run(&["diff", &example("top-tier.toml"), "--without", "acorn", "--json"]);
    assert_eq!((thinned.code, &thinned.json()["new"]["network"]["blocking_set"]["size"]), (1, &json!(4)));
}

#[test]
fn diff_fails_a_node_that_loses_its_quorum_although_the_networks_margins_stay() {
    let old = tempfile::NamedTempFile::new().unwrap();
    let network = |watcher: &str| {
        format!("processes = ['a', 'w', 'x']\nprocess.a.slices = [['a']]\nprocess.w.slices = [{watcher}]")
    };
    std::fs::write(old.path(), network("['w', 'a']")).unwrap();
    let outcome = run_with_input(
        &["diff", old.path().to_str().unwrap(), "-", "--json"],
        network("['w', 'a', 'x']").as_bytes(),
    );
    assert_eq!((outcome.code, &outcome.json()["stranded"]), (1, &json!(["w"])));
    assert!(
        outcome.json()["measures"]
            .as_array()
            .unwrap()
            .iter()
            .all(|measure| measure["change"] != "worse" || measure["process"] == "w")
    );
}

#[test]
fn diff_never_passes_what_it_did_not_decide() {
    let file = example("top-tier.toml");
    assert_eq!(run(&["diff", &file, &file, "--timeout", "0"]).code, 3);
}

#[test]
fn a_margin_is_never_met_by_hiding_the_sets_below_it() {
    let file = example("top-tier.toml");
    let require = |extra: &[&str]| run(&[&["analyze", &file, "--min-splitting", "4"], extra].concat()).code;
    assert_eq!(require(&["--max-faults", "3"]), 1);
    assert_eq!(require(&["--max-faults", "2"]), 2);
    assert_eq!(require(&["--faulty", ""]), 2);
}

/// Any two failures among the four halt them. Each watcher needs the given ones too.
fn watched(first: &str, second: &str) -> String {
    let node = |id: &str, threshold: usize, members: &str| json!({"publicKey": id, "quorumSet": {"threshold": threshold, "validators": members.split(' ').collect::<Vec<_>>()}});
    let watcher = |id: &str, members: &str| node(id, members.split(' ').count().min(3), members);
    let tier = ["a", "b", "c", "d"].map(|id| node(id, 3, "a b c d"));
    json!([&tier[..], &[watcher("v", first), watcher("w", second)]].concat()).to_string()
}

#[test]
fn diff_compares_the_margins_of_a_node_that_alone_changed_and_of_each_that_is_named() {
    let old = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(old.path(), watched("a b c d", "a b c d")).unwrap();
    let diff = |new: String, extra: &[&str]| {
        run_with_input(&[&["diff", old.path().to_str().unwrap(), "-"], extra].concat(), new.as_bytes())
    };
    let worse = |run: common::Run| {
        let measures = run.json()["measures"].as_array().unwrap().clone();
        measures.into_iter().filter(|measure| measure["change"] == "worse").collect::<Vec<_>>()
    };
    let blocking = |id: &str| json!({"name": "blocking", "process": id, "change": "worse"});
    assert_eq!(worse(diff(watched("a b c", "a b c d"), &["--json", "--for", "a"])), [blocking("v")]);
    let both = || watched("a b c", "b c d");
    assert_eq!(worse(diff(both(), &["--json", "--for", "v", "--for", "w"])), [blocking("v"), blocking("w")]);
    assert!(diff(both(), &[]).out.contains("Not compared: the own margins of 2 processes"));
}

#[test]
fn diff_shows_a_change_of_candidate() {
    let outcome = run(&["diff", &example("classic-4.toml"), &example("guild.toml")]);
    assert!(outcome.out.contains("candidate      loses d\n"), "{}", outcome.out);
}
