//! `model-check`, as a user runs it. The expected verdicts are those that the theory gives.

mod common;

use common::{example, run, run_with_input};
use serde_json::{Value, json};

/// Runs `model-check PROTOCOL EXAMPLE OPTIONS --json`, given as one line.
fn check(line: &str) -> (i32, Value) {
    let words: Vec<&str> = line.split(' ').collect();
    let file = example(&format!("{}.toml", words[1]));
    let run = run(&[&["model-check", words[0], &file, "--json"], &words[2..]].concat());
    (run.code, run.json())
}

/// The properties that have `status`. Exactly the violated ones must have a trace.
fn with_status<'a>(answer: &'a Value, status: &str) -> Vec<&'a str> {
    let properties = answer["properties"].as_object().unwrap();
    assert!(properties.values().all(|p| (p["status"] == "violated") == p["trace"].is_object()));
    properties.iter().filter(|(_, p)| p["status"] == status).map(|(name, _)| name.as_str()).collect()
}

#[test]
fn the_examples_have_their_known_verdicts_on_both_paths() {
    let rows: [(&str, &[&str]); 18] = [
        ("bracha paper", &[]),
        ("bracha paper --variant printed", &[]),
        ("bracha classic-4", &[]),
        ("bracha classic-4 --variant printed", &[]),
        ("bracha classic-3", &["consistency", "totality"]),
        ("bracha outsider --faulty t", &[]),
        ("bracha outsider --faulty t --variant printed", &["totality"]),
        ("voting paper", &[]),
        ("voting classic-4", &[]),
        ("voting classic-3", &["agreement", "totality"]),
        ("register classic-4", &[]),
        ("register classic-4 --writes 3", &[]),
        ("register classic-4 --variant printed --writes 1", &[]),
        ("register classic-4 --variant printed", &["validity"]),
        ("register classic-4 --variant printed --max-faults 0", &[]),
        ("register classic-4 --variant printed --max-faults 0 --writes 3", &["validity"]),
        ("register paper --variant printed --writes 3", &[]),
        ("register classic-3", &["validity"]),
    ];
    for (line, violated) in rows {
        for path in ["", " --plain"] {
            let (code, answer) = check(&format!("{line}{path}"));
            let is_bounded = line.starts_with("register") && line.contains("--");
            let properties = ["register", "voting", "bracha"].iter().position(|name| line.starts_with(name));
            assert_eq!(with_status(&answer, "violated"), violated, "{line}{path}");
            assert_eq!(with_status(&answer, "holds").len() + violated.len(), 2 + properties.unwrap());
            assert_eq!(answer["verdict"], if violated.is_empty() { "holds" } else { "violated" });
            assert_eq!(code, i32::from(!violated.is_empty()));
            assert_eq!((&answer["complete"], &answer["reachable"]), (&json!(!is_bounded), &json!(true)));
        }
    }
}

#[test]
fn the_top_tier_is_safe_by_organization_and_falls_to_three_validators() {
    for protocol in ["bracha", "voting", "register"] {
        assert_eq!(check(&format!("{protocol} top-tier --league top-tier --faults-by organization")).0, 0);
        assert_eq!(check(&format!("{protocol} top-tier --max-faults 2")).0, 0);
    }
    let (_, broadcast) = check("bracha top-tier --max-faults 3 --property consistency");
    let (_, register) = check("register top-tier --max-faults 3");
    for trace in
        [&broadcast["properties"]["consistency"]["trace"], &register["properties"]["validity"]["trace"]]
    {
        assert_eq!(trace["faulty"].as_array().unwrap().len(), 3);
    }
}

#[test]
fn a_short_run_says_what_it_covered() {
    let (code, answer) = check("bracha classic-4 --depth 3");
    assert_eq!((code, &answer["complete"]), (0, &json!(false)));
    assert_eq!(
        answer["bounds"],
        json!({"depth": 3, "complete_depth": 10, "values": 6, "complete_values": 6})
    );
    let text = run(&["model-check", "bracha", &example("classic-4.toml"), "--depth", "3"]).out;
    assert!(text.contains("Not complete") && text.contains("up to 3 steps"), "{text}");
    assert_eq!(check("bracha classic-4 --depth 1000000000").1["complete"], true);
}

#[test]
fn only_a_run_with_no_bound_is_complete() {
    for line in [
        "bracha classic-4 --values 1",
        "bracha classic-4 --values 18446744073709551615",
        "voting classic-4 --values 3",
        "voting classic-4 --depth 3",
        "register classic-4 --writes 2",
        "register classic-4 --reads 2",
    ] {
        let (code, answer) = check(line);
        assert_eq!((code, &answer["complete"]), (0, &json!(false)), "{line}");
    }
    let text = run(&["model-check", "voting", &example("classic-4.toml"), "--values", "2"]).out;
    assert!(text.contains("Not complete") && text.contains("up to 2 values"), "{text}");
    assert!(text.contains("nomination and ballots are not modelled"), "{text}");
}

#[test]
fn a_program_that_sets_a_number_of_operations_gets_a_bounded_answer() {
    use leaguecheck::{Options, RegisterOptions, model_check_register, read};
    let config = read("processes = ['a', 'b', 'c', 'd']\ndefault.max_faulty = 1").unwrap().configuration;
    let is_complete = |change: fn(&mut RegisterOptions)| {
        let mut register = RegisterOptions::default();
        change(&mut register);
        model_check_register(&config, &register, &Options::default()).unwrap().complete
    };
    assert!(is_complete(|_| ()));
    assert!(!is_complete(|register| register.writes = 3) && !is_complete(|register| register.bounded = true));
}

#[test]
fn two_values_can_pass_where_three_fail() {
    for path in ["", " --plain"] {
        let (code, answer) = check(&format!("bracha third-value --faulty t --values 2{path}"));
        assert_eq!((code, &answer["complete"]), (0, &json!(false)));
    }
    for bound in ["", " --values 3"] {
        let (_, answer) = check(&format!("bracha third-value --faulty t{bound}"));
        assert_eq!(with_status(&answer, "violated"), ["totality"]);
        assert_eq!(answer["properties"]["totality"]["trace"]["affected"], json!(["p"]));
    }
}

#[test]
fn every_attack_has_the_fault_set_that_check_shows() {
    for file in ["top-tier", "q3-broken", "near-miss"] {
        let league = run(&["check", &example(&format!("{file}.toml")), "--json"]).json();
        let faulty = &league["consistency"]["counterexample"]["faulty"];
        assert!(faulty.is_array(), "{file}");
        for (protocol, property) in
            [("bracha", "consistency"), ("voting", "agreement"), ("register", "validity")]
        {
            let (_, answer) = check(&format!("{protocol} {file} --property {property}"));
            assert_eq!(&answer["properties"][property]["trace"]["faulty"], faulty, "{protocol} {file}");
        }
    }
}

#[test]
fn a_unanimous_vote_includes_those_whom_nobody_trusts() {
    // The faulty t is a whole quorum of a.
    let file = b"league = ['a']\nprocess.a.slices = [['a'], ['t']]\nprocess.t.slices = [['t']]\nprocess.far.slices = [['far']]";
    let arguments = ["model-check", "voting", "-", "--faulty", "t", "--json"];
    let answer = run_with_input(&arguments, file).json();
    let events = answer["properties"]["validity"]["trace"]["events"].as_array().unwrap();
    let voters = events.iter().filter(|event| event["message"] == "votes for v").map(|event| &event["from"]);
    assert_eq!(voters.collect::<Vec<_>>(), ["far", "a"]);
}

#[test]
fn running_out_of_steps_is_neither_a_pass_nor_a_liveness_failure() {
    for line in [
        "bracha classic-4 --depth 0",
        "bracha classic-4 --depth 2",
        "voting classic-4 --depth 2",
        "register paper --writes 0",
        "register paper --reads 0",
    ] {
        let (code, answer) = check(line);
        assert_eq!(
            (code, &answer["verdict"], &answer["reachable"]),
            (1, &json!("vacuous"), &json!(false)),
            "{line}"
        );
        assert!(answer["reason"].is_string() && with_status(&answer, "holds").is_empty());
        assert!(with_status(&answer, "violated").is_empty());
    }
}

#[test]
fn a_fault_set_that_is_not_tolerated_proves_nothing() {
    for protocol in ["bracha", "voting", "register"] {
        let (code, answer) = check(&format!("{protocol} classic-4 --faulty a,b"));
        assert_eq!((code, &answer["verdict"]), (1, &json!("vacuous")));
        assert!(answer["reason"].as_str().unwrap().contains("tolerates no admissible fault set"));
    }
}

#[test]
fn a_sender_inside_the_configuration_counts_towards_the_faults() {
    assert_eq!(check("bracha classic-3 --sender a --faulty b").0, 0);
    let (_, answer) = check("bracha classic-3 --sender b");
    assert_eq!(answer["properties"]["consistency"]["trace"]["faulty"], json!(["b"]));

    let (code, answer) = check("bracha classic-4 --sender a --faulty a");
    assert_eq!((code, with_status(&answer, "vacuous")), (0, vec!["validity", "integrity"]));
    assert_eq!(check("bracha classic-4 --sender a --faulty a --property validity").1["verdict"], "vacuous");
}

#[test]
fn no_time_or_no_room_means_unknown() {
    for line in [
        "bracha paper --timeout 0",
        "voting paper --timeout 0",
        "register paper --timeout 0",
        "register paper --writes 18446744073709551615",
    ] {
        let (code, answer) = check(line);
        assert_eq!(
            (code, &answer["verdict"], &answer["complete"]),
            (3, &json!("unknown"), &json!(false)),
            "{line}"
        );
    }
}

#[test]
fn bad_options_are_named() {
    for (line, cause) in [
        ("bracha paper --sender nobody", "--sender"),
        ("bracha top-tier --sender acorn", "one process is needed"),
        ("register paper --property totality", "termination, validity"),
        ("voting paper --property consistency", "agreement, validity, totality"),
        ("voting paper --values 0", "--values"),
        ("voting paper --variant printed", "--variant"),
        ("register paper --depth 3", "--depth"),
        ("bracha classic-3 --trace no/such/folder/t.json", "folder does not exist"),
    ] {
        let (code, answer) = check(line);
        assert_eq!(code, 2, "{line}");
        assert!(answer["error"]["message"].as_str().unwrap().contains(cause), "{answer}");
    }
}

#[test]
fn saving_loses_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] =
        ["in.toml", "out"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    let text = "processes = ['a', 'b', 'c']\ndefault.max_faulty = 1";
    std::fs::write(&input, text).unwrap();
    std::fs::write(&output, "old").unwrap();
    assert_eq!(run(&["model-check", "bracha", &input, "--trace", &input]).code, 2);
    assert_eq!(run(&["model-check", "bracha", &input, "--trace", &output, "--mermaid", &output]).code, 2);
    let safe = run(&["model-check", "bracha", &input, "--max-faults", "0", "--trace", &output]);
    assert!(safe.code == 0 && safe.err.contains("not written"), "{}", safe.err);
    assert_eq!([&input, &output].map(|path| std::fs::read_to_string(path).unwrap()), [text, "old"]);

    let cfg = "[QUORUM_SET]\nVALIDATORS = ['a', 'b']";
    std::fs::write(&output, cfg).unwrap();
    let refused = run(&["model-check", "bracha", &input, "--with", &output, "--trace", &output]);
    assert!(refused.code == 2 && refused.err.contains("is an input"), "{}", refused.err);
    assert_eq!(std::fs::read_to_string(&output).unwrap(), cfg);
}

#[test]
fn a_trace_shows_the_lie_that_it_needs() {
    // The quorums {a, t} and {b, t} exist only if t hides that it needs both a and b.
    let file = b"league = ['a', 'b']\nprocess.a.slices = [['a', 't'], ['a', 'b']]\n\
                 process.b.slices = [['b', 't'], ['a', 'b']]\nprocess.t.slices = [['a', 'b']]";
    let arguments = ["model-check", "register", "-", "--faulty", "t"];
    let answer = run_with_input(&[&arguments[..], &["--json"]].concat(), file).json();
    let events = answer["properties"]["validity"]["trace"]["events"].as_array().unwrap();
    // Each operation takes an invocation, a request, two answers and a return.
    assert_eq!(
        events.iter().map(|e| e["number"].as_u64().unwrap()).collect::<Vec<_>>(),
        Vec::from_iter(1..=10)
    );
    let lies: Vec<_> = events.iter().filter(|event| event["claimed_slices"] == json!([[]])).collect();
    assert!(lies.len() == 2 && lies.iter().all(|lie| lie["from"] == "t") && lies[0]["to"] != lies[1]["to"]);
    let text = run_with_input(&arguments, file).out;
    assert!(text.contains("t claims the empty slice") && text.contains("ACK came from a quorum: "), "{text}");
}

#[test]
fn names_stay_text_in_a_diagram() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("attack.mmd");
    let file = br#"{"processes": ["end", "a;b->>c: <b>#1", "%%{init}%%"], "default": {"max_faulty": 1}}"#;
    let run = run_with_input(&["model-check", "bracha", "-", "--mermaid", path.to_str().unwrap()], file);
    assert_eq!(run.code, 1, "{}", run.err);
    let diagram = std::fs::read_to_string(path).unwrap();
    assert!(
        diagram.starts_with("sequenceDiagram\n")
            && diagram.contains("a#59;b#45;#62;#62;c#58; #60;b#62;#35;1")
    );
    assert!(!diagram.contains("<b>") && !diagram.contains("%%{"), "{diagram}");
    assert_eq!(diagram.matches("participant ").count(), 4);
}
