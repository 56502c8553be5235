//! The deployment gate on the samples of `tests/data/gate`: four organizations of three, of which a
//! node needs three. Splitting takes 2·3 − 4 = 2 validators, and blocking (4 − 3 + 1)·2 = 4.

mod common;

use common::{Run, run, run_with_input};
use serde_json::{Value, json};

fn sample(name: &str) -> String {
    format!("tests/data/gate/{name}")
}

fn preflight(network: &str, cfg: &str, extra: &[&str]) -> Run {
    run(&[&["preflight", &sample(network), &sample(cfg), "--json"], extra].concat())
}

fn edited(cfg: &str, edit: impl Fn(String) -> String, extra: &[&str]) -> Run {
    let text = edit(std::fs::read_to_string(sample(cfg)).unwrap());
    run_with_input(&[&["preflight", &sample("network.json"), "-", "--json"], extra].concat(), text.as_bytes())
}

fn findings(run: &Run, check: &str, level: &str) -> Vec<Value> {
    let all = run.json()["findings"].as_array().unwrap().clone();
    all.into_iter().filter(|finding| finding["check"] == check && finding["level"] == level).collect()
}

#[track_caller]
fn assert_finds(run: &Run, check: &str, level: &str, words: &str) {
    let found = findings(run, check, level).iter().any(|f| f["message"].as_str().unwrap().contains(words));
    assert!(found && (level == "warning" || run.code == 1), "{}", run.out);
}

const OAK1: &[&str] = &["--as", "oak1"];

#[test]
fn a_good_cfg_has_no_finding() {
    for cfg in ["good-automatic.cfg", "good-manual.cfg"] {
        let outcome = preflight("network.json", cfg, OAK1);
        assert_eq!((outcome.code, &outcome.json()["findings"]), (0, &json!([])));
    }
    let bundled = ["benchmarks/operator/network.json", "benchmarks/operator/stellar-core.cfg"];
    assert_eq!(run(&["preflight", bundled[0], bundled[1], "--as", "my-node"]).code, 0);
}

#[test]
fn a_refused_cfg_gets_its_cause_and_line_and_is_still_analysed() {
    for (name, line, words) in [
        ("all-low", 4, "LOW"),
        ("byte-order-mark", 1, "byte-order mark"),
        ("checksum", 70, "checksum"),
        ("failure-safety", 1, "FAILURE_SAFETY=4"),
        ("inner-threshold", 16, "1 of 3"),
        ("lists-itself", 18, "the node itself"),
        ("manual-over-automatic", 72, "UNSAFE_QUORUM"),
        ("mistyped-key", 1, "did you mean UNSAFE_QUORUM"),
        ("no-archive", 66, "HISTORY"),
        ("no-home-domain", 2, "NODE_HOME_DOMAIN"),
        ("two-validators", 61, "at least 3"),
    ] {
        let (cfg, node) = (
            format!("refused-{name}.cfg"),
            if matches!(name, "checksum" | "two-validators") { &[] } else { OAK1 },
        );
        let outcome = preflight("network.json", &cfg, node);
        assert_finds(&outcome, "starts", "error", words);
        assert_eq!(findings(&outcome, "starts", "error")[0]["line"], line, "{name}");
        let analysed = run(&[&["analyze", &sample("network.json"), "--with", &sample(&cfg)], node].concat());
        assert!(
            analysed.code < 2 && analysed.err.matches("would refuse to start").count() == 1,
            "{}",
            analysed.err
        );
    }
}

#[test]
fn what_stellar_core_accepts_is_read_by_every_command() {
    for name in ["ampersand", "empty-home-domain", "latin1-comment", "seed-file", "space-in-domain"] {
        let (cfg, node) =
            (format!("accepted-{name}.cfg"), if name == "empty-home-domain" { &[] } else { OAK1 });
        assert_eq!(findings(&preflight("network.json", &cfg, node), "starts", "error"), [Value::Null; 0]);
        let analysed = run(&[&["analyze", &sample("network.json"), "--with", &sample(&cfg)], node].concat());
        assert!(analysed.code == 0 && !analysed.err.contains("refuse"), "{}", analysed.err);
    }
    let with_seed_file = run(&[
        "diff",
        &sample("network.json"),
        "--with",
        &sample("accepted-seed-file.cfg"),
        "--as",
        "oak1",
        "--json",
    ]);
    assert_eq!(with_seed_file.json()["changes"], json!([]));
    let spaced = run(&["check", &sample("accepted-space-in-domain.cfg")]).err;
    assert!(
        spaced.contains("2 of {yew3, 2 of {yew1, yew2}}") && spaced.contains("remove the space"),
        "{spaced}"
    );
}

#[test]
fn a_validator_that_stops_voting_harms_the_others() {
    assert_finds(
        &preflight("network.json", "stops-validating.cfg", OAK1),
        "network",
        "error",
        "falls from 4 to 3",
    );
}

#[test]
fn a_validator_that_comes_back_harms_nobody() {
    let mut network: Value = serde_json::from_slice(&std::fs::read(sample("network.json")).unwrap()).unwrap();
    network[0]["isValidating"] = json!(false);
    network[1]["isValidating"] = json!(false);
    let outcome = run_with_input(
        &["preflight", "-", &sample("good-manual.cfg"), "--as", "oak1", "--json"],
        network.to_string().as_bytes(),
    );
    assert_eq!(outcome.code, 0, "{}", outcome.out);
    assert_finds(&outcome, "live", "warning", "stopped: oak2");
}

#[test]
fn a_node_that_trusts_the_dead_is_not_live() {
    let outcome = preflight("network-with-dead.json", "trusts-the-dead.cfg", &["--as", "own1"]);
    assert_finds(&outcome, "live", "error", "ash.example 3 of 3, box.example 3 of 3");
    let overlaid = |extra: &[&str]| {
        let files = [sample("network-with-dead.json"), sample("trusts-the-dead.cfg")];
        run(&[&["diff", &files[0], "--with", &files[1], "--as", "own1"], extra].concat())
    };
    assert!(overlaid(&[]).err.contains("own1 has no live quorum"));
    assert_eq!(overlaid(&["--only-validating"]).code, 1);
}

#[test]
fn liveness_is_not_claimed_of_a_file_that_says_nothing_of_it() {
    let network = std::fs::read_to_string(sample("network.json")).unwrap().replace("isValidating", "other");
    let outcome = run_with_input(
        &["preflight", "-", &sample("good-manual.cfg"), "--as", "oak1", "--json"],
        network.as_bytes(),
    );
    assert_finds(&outcome, "live", "warning", "not checked");
    assert_eq!((outcome.code, &outcome.json()["checks"][1]["status"]), (0, &json!("vacuous")));
}

/// A watcher that needs all of the first `count` validators.
fn needs(count: usize) -> String {
    let network: Value = serde_json::from_slice(&std::fs::read(sample("network.json")).unwrap()).unwrap();
    let keys: Vec<_> = (0..count).map(|p| network[p]["publicKey"].clone()).collect();
    format!(
        "UNSAFE_QUORUM=true\nFAILURE_SAFETY=0\n[QUORUM_SET]\nTHRESHOLD_PERCENT=100\nVALIDATORS={}",
        json!(keys)
    )
}

#[test]
fn a_node_that_one_validator_can_halt_or_fork_fails_unless_the_floor_is_lowered() {
    let gate = |count, extra: &[&str]| edited("good-manual.cfg", |_| needs(count), extra);
    assert_finds(&gate(12, &[]), "own", "error", "one failure");
    assert_finds(&gate(1, &[]), "own", "error", "one liar (oak1)");
    assert_eq!(gate(12, &["--min-blocking", "1"]).code, 0);
    assert_eq!(gate(1, &["--min-blocking", "1"]).code, 1);
    assert_finds(
        &preflight("network.json", "good-manual.cfg", &["--as", "oak1", "--min-splitting", "3"]),
        "own",
        "error",
        "3 is required",
    );
}

#[test]
fn a_fall_is_an_error_for_the_node_and_for_those_who_list_it() {
    let all_four =
        |cfg: String| cfg.replace("=67", "=100").replace("NODE_SEED", "FAILURE_SAFETY=1\nNODE_SEED");
    let outcome = edited("good-manual.cfg", all_four, OAK1);
    assert_finds(&outcome, "own", "error", "blocking margin falls from 4 to 2");
    // Two of another organization take oak1 along, and then one more of oak is enough.
    assert_finds(&outcome, "network", "error", "blocking margin falls from 4 to 3");
    let new = edited("good-manual.cfg", all_four, &[]);
    assert_finds(&new, "own", "warning", "below the top tier's 4");
    assert_eq!(new.code, 0);
}

#[test]
fn what_was_not_decided_never_passes() {
    assert_eq!(preflight("network.json", "good-manual.cfg", &["--as", "oak1", "--timeout", "0"]).code, 3);
}

#[test]
fn a_fragile_node_does_not_hide_a_fork() {
    let with = |command: &str, count, extra: &[&str]| {
        let network = sample("network.json");
        run_with_input(&[&[command, &network, "--with", "-"], extra].concat(), needs(count).as_bytes())
    };
    let sizes = |run: Run| {
        ["untolerated", "untolerated_split"].map(|key| run.json()[key]["faulty"].as_array().unwrap().len())
    };
    let fragile = with("check", 12, &["--max-faults", "2"]);
    assert!(fragile.code == 0 && fragile.out.contains("2 faulty processes can fork them"), "{}", fragile.out);
    assert!(!fragile.out.contains("cannot disagree"));
    assert_eq!(sizes(with("check", 12, &["--max-faults", "2", "--json"])), [1, 2]);
    assert_eq!(sizes(with("check", 1, &["--max-faults", "1", "--json"])), [1, 1]);
    assert_eq!(
        with("diff", 12, &["--json"]).json()["measures"][0],
        json!({"name": "league", "change": "no_gain"})
    );
    assert_eq!([with("diff", 12, &[]).code, with("diff", 12, &["--min-blocking", "2"]).code], [0, 1]);
}

#[test]
fn an_outage_is_a_warning_or_a_halt_and_never_a_gain() {
    let files = [sample("network.json"), sample("network-after-outage.json")];
    let diff = |extra: &[&str]| run(&[&["diff", &files[0], &files[1]], extra].concat());
    assert!(diff(&[]).err.contains("no live quorum is left"));
    let live = diff(&["--only-validating"]);
    assert!(live.code == 1 && live.out.contains("halted") && !live.out.contains("better"), "{}", live.out);
    let check = run(&["check", &files[1], "--only-validating"]);
    assert!(
        check.out.contains("halted")
            && check.out.contains("6 that have stopped")
            && !check.out.contains("unknown")
    );
    let back = run(&["diff", &files[1], &files[0], "--only-validating"]);
    assert_eq!(back.code, 0, "{}", back.out);
}

#[test]
fn stellar_cores_json_says_who_has_stopped() {
    let text = std::fs::read_to_string(sample("core-missing.json")).unwrap();
    for file in [text.clone(), text.replace("missing", "behind"), text.replace("maybe_dead_nodes", "other")] {
        let answer = run_with_input(&["analyze", "-", "--only-validating", "--json"], file.as_bytes()).json();
        assert_eq!(answer["blocking_set"]["size"], 0);
    }
}

#[test]
fn files_of_other_systems_are_named() {
    let kinds = [
        ("stellar.toml", "stellar.toml"),
        ("mobilecoin.toml", "MobileCoin"),
        ("xrpl.json", "XRP Ledger"),
        ("xrpl.txt", "XRP Ledger"),
    ];
    for (file, kind) in kinds {
        let (network, path) = (sample("network.json"), sample(&format!("other-{file}")));
        for outcome in [run(&["check", &path]), run(&["preflight", &network, &path])] {
            assert!(
                outcome.code == 2
                    && outcome.err.contains(&format!(
                        "this is a{} {kind}",
                        if kind.starts_with('X') { "n" } else { "" }
                    )),
                "{}",
                outcome.err
            );
        }
    }
}

#[test]
fn a_wrong_turn_gets_a_way_on() {
    let network = sample("network.json");
    assert!(run(&["check", &network, &sample("good-manual.cfg")]).err.contains("--with"));
    assert!(run(&["check", &network, "--without", "OAK"]).err.contains("the organization \"oak.example\""));
    let namesakes = json!([
        {"publicKey": "a", "homeDomain": "acme.example", "organizationId": "0123456789abcdef"},
        {"publicKey": "b", "homeDomain": "acme.example"},
    ]);
    let outcome =
        run_with_input(&["check", "-", "--without", "acme.example"], namesakes.to_string().as_bytes());
    assert!(outcome.err.contains("namesakes, which are not in that organization: b"), "{}", outcome.err);
}

#[test]
fn text_fits_a_screen() {
    let network = run(&["generate", "watchers", "--organizations", "30", "--watchers", "300"]).out;
    for command in ["check", "analyze", "leagues"] {
        let out = run_with_input(&[command, "-"], network.as_bytes()).out;
        assert!(out.lines().count() <= 70 && out.lines().all(|line| line.chars().count() <= 120), "{out}");
        assert!(out.contains(" of 3"), "{out}");
    }
}
