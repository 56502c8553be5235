//! Each format is read as documented, and each mistake is named with its place.

mod common;

use common::{run, run_with_input};
use leaguecheck::{Configuration, read};
use serde_json::json;

const RADAR: &str = include_str!("data/input/radar.json");

fn config(text: &str) -> Configuration {
    read(text).unwrap().configuration
}

#[track_caller]
fn assert_refused(text: &str, expected: &str) {
    let message = read(text).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[track_caller]
fn assert_warns(text: &str, expected: &str) {
    let warnings = read(text).unwrap().warnings;
    assert!(warnings.len() == 1 && warnings[0].contains(expected), "{warnings:?}");
}

/// A native file whose third line is `table`.
fn native(table: &str) -> String {
    format!("processes = ['alice', 'bob', 'carol']\n[process.alice]\n{table}\n")
}

fn radar(quorum_set: &str) -> String {
    format!("[\n{{\"publicKey\": \"a\", \"quorumSet\": {quorum_set}}}]")
}

#[test]
fn each_native_form_equals_its_spelling_in_another() {
    assert_eq!(
        config(include_str!("data/input/native.toml")),
        config(include_str!("data/input/native.json"))
    );
    assert_eq!(
        config(&native("trusts = ['alice', 'bob']\nmax_faulty = 1")),
        config(&native("quorum_set = { threshold = 1, members = ['bob', 'alice'] }"))
    );
    assert_eq!(config(&native("fail_prone = [[]]")), config(&native("max_faulty = 0")));
    assert_ne!(config(&native("max_faulty = 1")), config(&native("max_faulty = 0")));
}

#[test]
fn a_stellar_node_is_in_its_own_slices_and_one_without_members_is_unknown() {
    let spelled_out = "
        processes = ['absent', 'empty', 'ghost', 'null', 'zero']
        [process.a.quorum_set]
        threshold = 2
        members = ['a', { threshold = 2, members = ['b', { threshold = 1, members = ['c', 'ghost'] }] }]
        [process.b.quorum_set]
        threshold = 2
        members = ['b', { threshold = 2, members = ['a', 'b', 'c'] }]
        [process.c.quorum_set]
        threshold = 2
        members = ['c', { threshold = 1, members = [{ threshold = 2, members = ['a', 'b'] }] }]";
    let native = run(&["convert", "tests/data/input/core.json", "--to", "toml"]);
    assert_eq!(config(&native.out), config(spelled_out));
    assert!(native.err.contains("drops who is validating"), "{}", native.err);
    let bare = run_with_input(&["convert", "-", "--to", "stellar-core"], RADAR.as_bytes());
    assert_eq!(config(&bare.out), config(spelled_out));
    assert_eq!(config(include_str!("data/input/python-fbas.json")), config(RADAR));
    assert_eq!(read(RADAR).unwrap().warnings, [""; 0]);
}

#[test]
fn an_organization_is_the_one_that_lists_a_node_then_its_id_then_its_home_domain() {
    let organizations = |arguments: &[&str], input: &str| {
        let run = run_with_input(&[&["convert", "-", "--to", "json"], arguments].concat(), input.as_bytes());
        run.json()["organizations"].clone()
    };
    assert_eq!(organizations(&[], RADAR), json!({"0123456789abcdef": ["a", "b"], "c.example": ["c"]}));
    let listed = json!({"0123456789abcdef": ["a", "b"], "Société": ["c", "elsewhere"]});
    assert_eq!(organizations(&["--organizations", "tests/data/input/organizations.json"], RADAR), listed);
    let both = format!(
        r#"{{"organizations": {}, "nodes": {RADAR}}}"#,
        include_str!("data/input/organizations.json")
    );
    assert_eq!(organizations(&[], &both), listed);

    let namesakes = r#"[{"name": "x", "validators": ["a"]}, {"name": "x", "validators": ["b", "a"]}]"#;
    let both = format!(r#"{{"organizations": {namesakes}, "nodes": {RADAR}}}"#);
    assert_eq!(organizations(&[], &both), json!({"x": ["a"], "x (2)": ["b"], "c.example": ["c"]}));
    assert_warns(&both, "two organizations list \"a\"");
}

#[test]
fn an_organization_with_only_an_id_answers_to_its_home_domain() {
    let stopped =
        |names| run(&["convert", "tests/data/input/radar.json", "--to", "core", "--without", names]);
    assert_eq!((stopped("acme.example").code, stopped("acme.example").out), (0, stopped("a,b").out));
}

#[test]
fn stopped_nodes_have_no_slices_lower_no_threshold_and_leave_the_league() {
    let before = "processes = ['a', 'b', 'c']\nleague = ['a', 'b']\ndefault.max_faulty = 1";
    let after = "processes = ['b']\nleague = ['a']\nprocess.a.max_faulty = 1\nprocess.c.max_faulty = 1";
    let run = run_with_input(&["convert", "-", "--to", "toml", "--without", "b"], before.as_bytes());
    assert_eq!(config(&run.out), config(after));
}

#[test]
fn native_mistakes_have_a_line_and_a_suggestion() {
    for (table, expected) in [
        ("max_fauly = 1", "line 3, column 1: unknown key \"max_fauly\"; did you mean \"max_faulty\"?"),
        ("slices = [['alise']]", "line 3, column 12: undeclared process \"alise\"; did you mean \"alice\"?"),
        ("slices = [['zed']]", "add it to `processes`"),
        ("slices = [['bob', 'bob']]", "line 3, column 19: \"bob\" is listed twice"),
        ("slices = ['bob']", "line 3, column 11: expected a list of names"),
        (
            "trusts = ['alice']\nfail_prone = [['bob']]",
            "line 4, column 15: \"bob\" is in a fail-prone set but not",
        ),
        ("fail_prone = []", "write fail_prone = [[]]"),
        ("quorum_set = { threshold = 2, members = ['bob'] }", "line 3, column 28: threshold 2 is above"),
        ("quorum_set = { members = ['bob'] }", "needs both threshold and members"),
        ("max_faulty = -1", "found a negative number"),
        ("max_faulty = '1'", "found a string"),
        ("max_faulty = 1\nslices = [[]]", "line 4, column 10: \"alice\" may have only one of"),
        ("trusts = ['bob']\nslices = [[]]", "trusts goes only with"),
        ("", "\"alice\" needs one of"),
        ("max_faulty = 1\nmax_faulty = 2", "line 4, column 1: not valid TOML: duplicate key"),
        ("max_faulty = 1\n[organizations]\nx = ['bob']\ny = ['bob']", "already in the organization \"x\""),
        ("slices = [[“bob”]]", "curly quotes"),
    ] {
        assert_refused(&native(table), expected);
    }
    assert_refused("novelty = true\nversion = 2", "format version 2");
    assert_refused(
        "{\"processes\": [\"a\"],\n \"default\": {\"slices\": [[\"b\"]]}}",
        "line 2, column 26: undeclared",
    );
    assert_refused("processes = ['a', 'a']", "listed twice");
    assert_refused("processes = ['']", "id is empty");
}

#[test]
fn doubtful_assumptions_are_read_with_a_warning() {
    for table in ["slices = [[]]", "max_faulty = 3", "fail_prone = [['alice', 'bob', 'carol']]"] {
        assert_warns(&native(table), "\"alice\" has an empty slice");
    }
    assert_warns(
        &native("quorum_set = { threshold = 1, members = [{ threshold = 0, members = [] }] }"),
        "empty slice",
    );
    assert_warns(
        &native("slices = [['bob', 'carol'], ['bob']]"),
        "column 11: this slice of \"alice\" is redundant",
    );
    assert_warns(&native("fail_prone = [['bob', 'carol'], ['bob']]"), "column 33: this fail-prone set");
    assert_warns(&native("slices = [['bob'], ['bob']]"), "column 20: this slice");
    assert_warns(&radar(r#"{"threshold": 2, "validators": ["a"]}"#), "can never be met");
    assert_warns(&radar(r#"{"threshold": 1e30, "validators": ["a"]}"#), "can never be met");
    assert_warns(&radar(r#"{"threshold": 0, "validators": ["a"]}"#), "always met");
    assert_warns(&radar(r#"{"threshold": 2, "validators": ["b", "b"]}"#), "counts twice");
    assert_warns(&radar("null"), "no node has a quorum set");
}

#[test]
fn repeated_warnings_are_capped() {
    let text: String = (0..100).map(|p| format!("process.p{p}.slices = [[]]\n")).collect();
    let warnings = read(text).unwrap().warnings;
    assert_eq!((warnings.len(), warnings[5].as_str()), (6, "and 95 more of the same kind"));
}

#[test]
fn a_json_key_given_twice_is_refused() {
    for text in [
        &radar(r#"{"threshold": 1, "threshold": 2, "validators": ["a"]}"#),
        &radar(r#"null, "quorumSet": {"threshold": 1, "validators": ["a"]}"#),
        r#"{"nodes": [], "nodes": [{"node": "a"}]}"#,
        r#"{"nodes": [{"node": "a", "qset": {"t": 1, "v": ["a"], "v": ["b"]}}]}"#,
        r#"{"validators": [], "qsets": {"q": {"members": []}, "\u0071": {"members": []}}}"#,
        r#"{"process": {"a": {"max_faulty": 0}, "a": {"max_faulty": 1}}}"#,
        r#"{"process": {"a": {"max_faulty": 0, "max_faulty": 1}}}"#,
    ] {
        assert_refused(text, "duplicate key");
    }
}

#[test]
fn mistakes_in_the_stellar_formats_are_named() {
    let fbas =
        |sets: &str| format!(r#"{{"validators": [{{"id": "a", "qset": "top"}}], "qsets": {{{sets}}}}}"#);
    for (text, expected) in [
        (radar(r#"{"validators": ["a"]}"#), "line 2, column 15: a quorum set of \"a\" has no threshold"),
        (radar(r#"{"threshold": 1.5, "validators": ["a"]}"#), "must be a whole number"),
        (radar(r#"{"threshold": -1, "validators": ["a"]}"#), "must be a whole number"),
        (radar(r#"{"threshold": "1", "validators": ["a"]}"#), "must be a whole number"),
        (radar(r#"{"threshold": 1, "validators": [7]}"#), "a validator must be a string"),
        (radar(r#"{"threshold": 1, "validators": "a"}"#), "expected a list"),
        (radar(r#"{"t": 1, "v": ["a"]}"#), "unknown key \"t\" in a quorum set"),
        (
            radar(r#"{"threshold": 1, "validators": ["a"], "innerQuorumSet": []}"#),
            "did you mean \"innerQuorumSets\"?",
        ),
        (r#"[{"name": "a"}]"#.to_owned(), "has no \"publicKey\""),
        (r#"{"nodes": [{"node": "a", "qset": {"threshold": 1}}]}"#.to_owned(), "expected `t` or `v`"),
        (r#"{"nodes": [], "processes": []}"#.to_owned(), "mixes the keys of several formats"),
        (fbas(r#""top": {"threshold": 1, "members": ["top"]}"#), "cycle through \"top\""),
        (
            fbas(r#""tip": {"threshold": 1, "members": ["a"]}"#),
            "no set called \"top\"; did you mean \"tip\"?",
        ),
        (fbas(r#""a": {"threshold": 1, "members": ["b"]}"#), "both a validator and a quorum set"),
    ] {
        assert_refused(&text, expected);
    }
}

#[test]
fn the_command_names_the_file_and_exits_with_2() {
    let broken = run_with_input(&["check", "-", "--json"], native("max_fauly = 1").as_bytes());
    assert_eq!(broken.code, 2);
    assert!(broken.json()["error"]["message"].as_str().unwrap().starts_with("standard input: line 3"));
    for (arguments, expected) in [
        (&["check", "missing.json"][..], "missing.json: cannot read it"),
        (&["check", "tests"], "tests: cannot read it"),
        (&["check", "-", "--organizations", "-"], "only one file can be `-`"),
        (
            &["check", "-", "--organizations", "tests/data/input/radar.json"],
            "radar.json: expected a JSON array of org",
        ),
        (&["check", "-", "--without", "ghast"], "did you mean \"ghost\"?"),
    ] {
        let run = run_with_input(arguments, RADAR.as_bytes());
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(expected), "{}", run.err);
    }
}
