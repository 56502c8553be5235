//! `--retire`, and the questions of `analyze` that are asked only by name.

mod common;

use common::{example, run, run_with_input};
use serde_json::{Value, json};

/// The threshold and width of a set of `n` that needs `t`, once `gone` of them have retired.
fn retired(t: usize, n: usize, gone: usize, domain: Option<&str>) -> (Value, usize) {
    let ids: Vec<String> = (0..n).map(|p| format!("p{p:02}")).collect();
    let node =
        |id| json!({"publicKey": id, "homeDomain": domain, "quorumSet": {"threshold": t, "validators": ids}});
    let network = Value::from_iter(ids.iter().map(node)).to_string();
    let after = run_with_input(
        &["convert", "-", "--to", "radar", "--retire", &ids[..gone].join(",")],
        network.as_bytes(),
    )
    .json();
    assert_eq!(after.as_array().unwrap().len(), n - gone);
    (
        after[0]["quorumSet"]["threshold"].clone(),
        after[0]["quorumSet"]["validators"].as_array().unwrap().len(),
    )
}

#[test]
fn a_threshold_keeps_its_formula_or_its_share() {
    for (t, n, gone, domain, expected) in [
        (5, 7, 1, None, 5),
        (7, 10, 3, None, 5),
        (4, 7, 2, None, 3),
        (7, 7, 2, None, 5),
        (9, 10, 5, None, 5),
        (2, 10, 4, None, 2),
        (3, 4, 1, None, 3),
        (3, 4, 1, Some("one.example"), 2),
    ] {
        assert_eq!(retired(t, n, gone, domain), (json!(expected), n - gone), "{t} of {n}");
    }
}

#[test]
fn retiring_is_not_an_outage() {
    // Four of the five organizations that are left, against five of those five.
    let blocking = |option| {
        run(&["analyze", &example("top-tier.toml"), option, "acorn,birch", "--json"]).json()["blocking_set"]["size"].clone()
    };
    assert_eq!([blocking("--retire"), blocking("--without")], [4, 2]);
    let diff = run(&["diff", &example("top-tier.toml"), "--retire", "acorn"]).out;
    assert!(
        diff.contains("5 of 7 -> 5 of 6")
            && diff.contains("drops        acorn")
            && !diff.contains("birch 2 of 3"),
        "{diff}"
    );
}

#[test]
fn each_node_is_listed_weakest_first() {
    let files = ["benchmarks/operator/network.json", "benchmarks/operator/risky.cfg"];
    let each = |extra: &[&str]| {
        run(&[&["analyze", files[0], "--with", files[1], "--as", "my-node", "--each"], extra].concat())
    };
    let sizes = |own: &Value| [own["splitting_set"]["size"].clone(), own["blocking_set"]["size"].clone()];
    let answer = each(&["--json"]).json();
    assert_eq!([sizes(&answer["each"][0]), sizes(&answer["each"][12])], [[2, 2], [2, 4]]);
    assert!(each(&[]).out.contains("12 nodes     splitting 2, blocking 4"));
}

#[test]
fn history_is_unknown_where_the_file_says_nothing_of_archives() {
    let silent = run(&["analyze", &example("top-tier.toml"), "--only", "history", "--json"]);
    assert_eq!(
        (silent.code, silent.json().get("history_set"), &silent.json()["unknown"]),
        (3, None, &json!(["history"]))
    );
    // A quorum has two validators from each of three organizations.
    let network = std::fs::read_to_string("benchmarks/operator/network.json").unwrap();
    let size = |text: String| {
        run_with_input(&["analyze", "-", "--only", "history", "--json"], text.as_bytes()).json()["history_set"]["size"].clone()
    };
    assert_eq!(
        [
            size(network.clone()),
            size(network.replacen("Error\": false", "Error\": true", 3)),
            size(network.replacen("historyUrl", "other", 1))
        ],
        [6, 4, 5]
    );
}

#[test]
fn the_minimal_quorums_are_listed() {
    // Three of four organizations, and two of three validators from each.
    let answer = run(&[
        "analyze",
        "benchmarks/operator/network.json",
        "--list",
        "quorums",
        "--limit",
        "200",
        "--json",
    ])
    .json();
    assert_eq!((answer["sets"].as_array().unwrap().len(), &answer["complete"]), (4 * 27, &json!(true)));
}
