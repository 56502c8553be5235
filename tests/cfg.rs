//! stellar-core.cfg: the quorum set that it yields, where that goes, and what stays secret.

mod common;

use common::{Run, run, run_with_input};
use serde_json::{Value, json};

const AUTOMATIC: &str = include_str!("data/input/automatic.cfg");
const MANUAL: &str = include_str!("data/input/manual.cfg");
const NETWORK: &str = "tests/data/input/radar.json";

fn alone(cfg: &str) -> Run {
    run_with_input(&["check", "-"], cfg.as_bytes())
}

#[track_caller]
fn assert_says(cfg: &str, expected: &str) {
    let run = alone(cfg);
    assert!(run.code == 2 && run.err.contains(expected), "{}", run.err);
}

fn over_network(cfg: &str, options: &[&str]) -> Run {
    run_with_input(&[&["convert", NETWORK, "--to", "radar", "--with", "-"], options].concat(), cfg.as_bytes())
}

fn node(run: &Run, id: &str) -> Value {
    run.json().as_array().unwrap().iter().find(|node| node["publicKey"] == id).unwrap().clone()
}

fn validators(domain: &str, quality: &str, keys: &[&str]) -> String {
    let entry =
        |key: &&str| format!("[[VALIDATORS]]\nNAME='{key}!'\nPUBLIC_KEY='{key}'\nHOME_DOMAIN='{domain}'\n");
    let entries: String = keys.iter().map(entry).collect();
    format!("[[HOME_DOMAINS]]\nHOME_DOMAIN='{domain}'\nQUALITY='{quality}'\n{entries}")
}

#[test]
fn qualities_nest_and_the_node_joins_its_home_domain() {
    let expected =
        "3 of {2 of {a1, a2, self}, 2 of {b1, b2, b3}, 2 of {c1, c2, c3}, 3 of {e1, f1, 2 of {d1, d2}}}\n";
    assert_says(AUTOMATIC, expected);
    assert_says(AUTOMATIC, "A network is needed for more");
    assert_says(&AUTOMATIC.replace("HIGH", "CRITICAL"), "  4 of {2 of {a1, a2, self}, ");
    assert_says(&AUTOMATIC.replace("VALIDATOR=true", "VALIDATOR=false"), "  3 of {2 of {a1, a2}, ");
    assert_says(&validators("x", "LOW", &["a", "b", "c", "d"]), "  3 of {a!, b!, c!, d!}\n");
    assert_says(&validators("x", "LOW", &["a"]), "  1 of {a!}\n");
}

#[test]
fn a_percentage_rounds_up_and_is_not_inherited() {
    assert_says(MANUAL, "  2 of {anna, self, 3 of {Boötes, c, ghost}}\n");
    for (percent, threshold) in [(1, 1), (33, 1), (34, 2), (66, 2), (67, 3), (100, 3)] {
        let cfg = format!("[QUORUM_SET]\nTHRESHOLD_PERCENT={percent}\nVALIDATORS=['a', 'b', 'c']");
        assert_says(&cfg, &format!("  {threshold} of {{a, b, c}}\n"));
    }
}

#[test]
fn a_manual_set_wins_and_the_node_is_not_added_to_it() {
    assert_says(&format!("{AUTOMATIC}[QUORUM_SET]\nVALIDATORS=['$b1', '$f1']"), "  2 of {b1, f1}\n");
    assert_says(&format!("{AUTOMATIC}[QUORUM_SET]\nVALIDATORS=['$me']"), "  1 of {self}\n");
}

#[test]
fn mistakes_are_named() {
    for (cfg, expected) in [
        (AUTOMATIC.replace("\"LOW\"", "\"MEDIUM_OR_LOW\""), "choose MEDIUM or LOW"),
        (AUTOMATIC.replace("\"LOW\"", "\"low\""), "did you mean \"LOW\"?"),
        (AUTOMATIC.replace("QUALITY=\"LOW\"", ""), "\"f1\" has no QUALITY"),
        (AUTOMATIC.replace("f.example", "d.example"), "two different qualities"),
        (AUTOMATIC.replace("GF1", "GE1"), "duplicate validator \"GE1\""),
        (AUTOMATIC.replace("\"f1\"", "\"e1\""), "already stands for another key"),
        (AUTOMATIC.replace("PUBLIC_KEY=\"GF1\"", ""), "has no PUBLIC_KEY"),
        (
            AUTOMATIC.replace("NODE_HOME_DOMAIN=\"a", "NODE_HOME_DOMAIN=\"z"),
            "no QUALITY for NODE_HOME_DOMAIN",
        ),
        (AUTOMATIC.replace("NODE_IS_VALIDATOR", "NODE_IS_VALIDATER"), "did you mean NODE_IS_VALIDATOR?"),
        (MANUAL.replace(" self\"", "\""), "it is not built in"),
        (MANUAL.replace("$anna", "$ana"), "did you mean \"anna\"?"),
        (MANUAL.replace("$anna", "anna"), "put $ before it"),
        (MANUAL.replace("\"ghost\"", "\"a\""), "\"a\" is in the quorum set twice"),
        (MANUAL.replace("=66", "=0"), "from 1 to 100"),
        (MANUAL.replace("_PERCENT", "_PRECENT"), "did you mean \"THRESHOLD_PERCENT\"?"),
        ("[QUORUM_SET]".to_owned(), "has no members"),
        ("HTTP_PORT=11626".to_owned(), "neither [QUORUM_SET] nor [[VALIDATORS]]"),
    ] {
        assert_says(&cfg, expected);
    }
}

#[test]
fn only_the_named_node_changes() {
    let before = run(&["convert", NETWORK, "--to", "radar"]);
    let after = over_network("NODE_IS_VALIDATOR=true\n[QUORUM_SET]\nVALIDATORS=['b']", &["--as", "Åsa"]);
    let mut expected = before.json();
    expected[0]["quorumSet"] = json!({"threshold": 1, "validators": ["b"], "innerQuorumSets": []});
    assert_eq!(after.json(), expected);
    assert!(after.err.lines().count() == 1 && after.err.contains("would refuse to start"), "{}", after.err);
}

#[test]
fn the_known_home_domain_stands_in_and_the_node_counts_once() {
    let published = |keys| format!("NODE_IS_VALIDATOR=true\n{}", validators("acme.example", "HIGH", keys));
    let all = json!({"threshold": 2, "validators": ["a", "b", "c"], "innerQuorumSets": []});
    for keys in [&["b", "c"][..], &["a", "b", "c"]] {
        assert_eq!(node(&over_network(&published(keys), &["--as", "a"]), "a")["quorumSet"], all);
    }
    let unnamed = over_network(&published(&["a", "b", "c"]), &[]);
    assert_eq!(node(&unnamed, "self")["quorumSet"], all);
    assert!(unnamed.err.contains("NODE_HOME_DOMAIN is not set"));
}

#[test]
fn the_cfg_fills_in_what_the_network_lacks() {
    let head = "NODE_IS_VALIDATOR=true\nNODE_HOME_DOMAIN='acme.example'\n";
    let cfg = format!(
        "{head}{}{}",
        validators("acme.example", "HIGH", &["a"]),
        validators("new", "LOW", &["zero", "n"])
    );
    let after = over_network(&cfg, &[]);
    assert_eq!(node(&after, "self")["organizationId"], "0123456789abcdef");
    assert_eq!(node(&after, "a")["name"], "Åsa");
    assert_eq!([&node(&after, "zero")["name"], &node(&after, "zero")["homeDomain"]], ["zero!", "new"]);
    assert!(after.err.contains("the key of \"n!\" is not in the network"), "{}", after.err);
}

#[test]
fn a_mistyped_node_is_refused_but_a_whole_new_key_is_added() {
    let mistyped = over_network(MANUAL, &["--as", "ghast"]);
    assert!(mistyped.code == 2 && mistyped.err.contains("did you mean \"ghost\"?"));
    let key = "G".repeat(56);
    assert_eq!(
        node(&over_network(MANUAL, &["--as", &key]), &key)["quorumSet"]["validators"],
        json!([key, "a"])
    );
    assert_eq!(run(&["check", NETWORK, "--as", "a"]).code, 2);
    assert!(run(&["check", NETWORK, "--with", NETWORK]).err.contains("expected a stellar-core.cfg"));
}

#[test]
fn secrets_are_never_shown() {
    let seed = format!("SB{}", "X".repeat(54));
    let odd_seed = MANUAL.replace(&seed, "hunter2");
    let files = [
        MANUAL.to_owned(),
        MANUAL.replace(" self\"", " self"),
        MANUAL.replace("NODE_SEED=\"", "NODE_SEED="),
        MANUAL.replace("NODE_SEED=\"", ""),
        MANUAL.replace("hunter2\"", "hunter2\\q\""),
        MANUAL.replace("NODE_NAMES", "NODE_SEED"),
        MANUAL.replace("NODE_IS_VALIDATOR=true", "NODE_IS_VALIDATOR='hunter2'"),
        MANUAL.replace("[HISTORY.local]", "[QUORUM_SET.local]"),
        MANUAL.replace("ghost", &seed),
        MANUAL.replace("ghost", &format!("${seed}")),
        MANUAL.replace("ghost", &seed[..50]),
        MANUAL.replace("Boötes", &seed),
        odd_seed.replace("ghost", "hunter2"),
        AUTOMATIC.replace("GF1", &seed),
        AUTOMATIC.replace("\"LOW\"", "\"hunter2\""),
        MANUAL.to_lowercase(),
        format!("{{{MANUAL}"),
        format!("{seed}=1\nprocesses=['a']"),
        format!("processes=['{seed}']"),
        format!(r#"[{{"publicKey": "{seed}"}}]"#),
        format!(r#"[{{"publicKey": "a", "name": "{seed}"}}]"#),
        format!(r#"[{{"publicKey": "a", "active": "{seed}"}}]"#),
    ];
    let mut runs = vec![over_network(MANUAL, &["--as", &seed]), over_network(MANUAL, &["--without", &seed])];
    for file in files {
        runs.extend([alone(&file), over_network(&file, &["--json"])]);
        runs.push(run_with_input(&["check", NETWORK, "--organizations", "-"], file.as_bytes()));
    }
    for Run { code, out, err } in runs {
        let shown = (out + &err).to_lowercase();
        assert!(matches!(code, 0 | 2) && !shown.contains("xxxx") && !shown.contains("hunter2"), "{shown}");
    }
}

#[test]
fn a_node_that_its_cfg_leaves_without_a_quorum_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    let overlaid = |command: &[&str]| {
        let common =
            ["benchmarks/operator/network.json", "--with", "-", "--as", "my-node", "--max-faults", "1"];
        common::run_with_input(
            &[command, &common].concat(),
            b"[QUORUM_SET]\nVALIDATORS = ['GACORNX', 'GBIRCHX']",
        )
    };
    assert!(overlaid(&["check"]).err.contains("my-node has no quorum even when nobody fails"));
    assert_eq!(overlaid(&["diff"]).code, 1);
    overlaid(&["report", "-o", page.to_str().unwrap()]);
    let page = std::fs::read_to_string(page).unwrap();
    assert!(page.contains("No quorum for my-node") && page.contains("verdict bad"));
}
