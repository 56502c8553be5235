//! `repair` as a user runs it. The expected steps follow from counting.

mod common;

use common::{Run, example, run, run_with_input};
use serde_json::{Value, json};

const NETWORK: &str = "benchmarks/operator/network.json";

fn repair(file: &str, flags: &str) -> Run {
    run(&[&["repair", file, "--timeout", "300"][..], &flags.split_whitespace().collect::<Vec<_>>()].concat())
}

fn repair_text(text: &str, flags: &str) -> Run {
    let flags = flags.split_whitespace().collect::<Vec<_>>();
    run_with_input(&[&["repair", "-", "--timeout", "300"][..], &flags].concat(), text.as_bytes())
}

fn margins(answer: &Value, when: &str) -> Value {
    json!([answer[when]["splitting_set"]["size"], answer[when]["blocking_set"]["size"]])
}

fn path(folder: &tempfile::TempDir, name: &str) -> String {
    folder.path().join(name).display().to_string()
}

#[test]
fn one_organization_raises_the_splitting_margin_and_pays_with_blocking() {
    let folder = tempfile::tempdir().unwrap();
    let out = path(&folder, "repaired.json");
    let answer =
        repair(&example("top-tier.toml"), &format!("--min-splitting 4 --editable cedar -o {out} --json"))
            .json();
    assert_eq!((&answer["verdict"], &answer["minimum"]), (&json!("holds"), &json!(true)));
    let step = json!({
        "operator": "cedar", "processes": ["cedar1", "cedar2", "cedar3"], "within": [], "edit": "raise",
        "from": {"threshold": 5, "members": 7}, "to": {"threshold": 6, "members": 7},
    });
    assert_eq!(answer["steps"], json!([step]));
    assert_eq!((margins(&answer, "before"), margins(&answer, "after")), (json!([3, 6]), json!([4, 4])));
    assert_eq!(run(&["analyze", &out, "--min-splitting", "4", "--min-blocking", "4"]).code, 0);
}

#[test]
fn the_written_configuration_is_a_league_in_every_format() {
    let folder = tempfile::tempdir().unwrap();
    let own = run(&["generate", "classic", "--processes", "6", "--max-faulty", "2", "--in-own-slices"]).out;
    for (name, to, mark) in
        [("a.toml", "", "version = 1"), ("b.json", "", "publicKey"), ("c", "--to core", "qset")]
    {
        let out = path(&folder, name);
        assert_eq!(repair_text(&own, &format!("--edits thresholds -o {out} {to}")).code, 0);
        assert!(std::fs::read_to_string(&out).unwrap().contains(mark));
        assert_eq!(run(&["check", &out]).code, 0);
    }
}

#[test]
fn a_met_goal_needs_no_step() {
    let answer = repair(&example("classic-4.toml"), "--json").json();
    assert_eq!(
        (&answer["verdict"], &answer["steps"], &answer["minimum"]),
        (&json!("holds"), &json!([]), &json!(true))
    );
    assert_eq!(answer["before"], answer["after"]);
}

#[test]
fn where_no_repair_exists_the_demands_in_the_way_are_named_and_nothing_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let out = path(&folder, "none.toml");
    let three = repair(&example("classic-3.toml"), &format!("--json -o {out}"));
    assert_eq!(
        (three.code, &three.json()["verdict"], &three.json()["after"]),
        (1, &json!("violated"), &Value::Null)
    );
    let in_the_way = json!([{"demand": "single_failures", "faults_by": null}, {"demand": "league"}]);
    assert_eq!(three.json()["obstacles"], in_the_way);
    assert!(!std::path::Path::new(&out).exists() && three.err.contains("no repair to write"));
    // A required blocking margin replaces the guard, so everybody may need everybody.
    let unguarded = repair(&example("classic-3.toml"), "--min-splitting 2 --min-blocking 1 --json").json();
    assert_eq!(unguarded["after"]["blocking_set"]["size"], 1);
}

#[test]
fn a_stopped_or_unknown_process_is_never_added() {
    let network = |validating: bool| {
        let node = |id: &str, trusted: &str, validating: bool| json!({"publicKey": id, "isValidating": validating, "quorumSet": {"threshold": 1, "validators": [trusted]}});
        json!([node("me", "a", false), node("a", "a", true), node("b", "b", validating), {"publicKey": "c"}])
            .to_string()
    };
    let flags = "--league me --editable me --min-blocking 2 --json";
    // One failure blocks it whatever it lists, since it is in its own slices.
    assert_eq!(repair_text(&network(true), flags).code, 1);
    let flags = "--for me --min-splitting 0 --min-blocking 2 --json";
    assert_eq!(repair_text(&network(true), flags).json()["steps"][0]["member"], "b");
    assert_eq!(repair_text(&network(false), flags).json()["verdict"], "violated");
}

#[test]
fn a_fail_prone_set_is_edited_as_the_slice_that_it_leaves() {
    let system =
        "processes = ['a', 'b', 'c', 'd']\ndefault.max_faulty = 1\nprocess.a.fail_prone = [['b'], ['c']]";
    let answer = repair_text(system, "--for a --min-splitting 2 --min-blocking 2 --json").json();
    assert_eq!((answer["steps"].as_array().unwrap().len(), &answer["minimum"]), (1, &json!(true)));
    assert_eq!(answer["steps"][0]["edit"], "add_slice");
    assert_eq!(repair_text(system, "--for a --min-splitting 2 --min-blocking 2 --edits thresholds").code, 1);
}

#[test]
fn running_out_of_time_is_unknown() {
    let stopped = run(&["repair", &example("top-tier.toml"), "--timeout", "0", "--json"]);
    assert_eq!((stopped.code, &stopped.json()["verdict"]), (3, &json!("unknown")));
    assert_eq!((&stopped.json()["minimum"], &stopped.json()["steps"]), (&json!(false), &json!([])));
}

#[test]
fn contradictory_options_are_refused() {
    let file = example("classic-4.toml");
    for (flags, cause) in [
        ("--editable nobody", "--editable: no process"),
        ("--for nobody", "--for: no process"),
        ("--for a --editable b", "cannot be used with"),
        ("--min-splitting 4 --max-faults 1", "hides larger sets"),
        ("--edits slices", "thresholds, members"),
        ("-o -", "standard output"),
        ("-o new.cfg", "--for"),
        (&format!("-o {file}"), "is an input"),
    ] {
        let refused = repair(&file, flags);
        assert!(refused.code == 2 && refused.err.contains(cause), "{flags}: {}", refused.err);
    }
}

#[test]
fn a_whole_cfg_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let (out, secret) = (path(&folder, "live.cfg"), "NODE_SEED=\"hunter2 self\"\n");
    std::fs::write(&out, secret).unwrap();
    assert_eq!(repair(NETWORK, &format!("--for my-node -o {out}")).code, 2);
    assert_eq!(std::fs::read_to_string(&out).unwrap(), secret);
}

/// Mends `cfg`, and returns the answer with what `preflight` says of the lines that it prints.
fn mend(network: &str, cfg: &str, node: &str, flags: &str) -> (Value, Run) {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (path(&folder, "old.cfg"), path(&folder, "new.cfg"));
    std::fs::write(&input, cfg).unwrap();
    let flags = format!("--with {input} --as {node} --for {node} {flags}");
    let (answer, text) = (repair(network, &format!("{flags} --json -o {output}")), repair(network, &flags));
    assert_eq!((answer.code, text.code), (0, 0), "{}", text.err);
    let lines = std::fs::read_to_string(&output).unwrap();
    assert!(text.out.ends_with(&lines) && answer.json()["cfg"]["text"] == lines, "{}", text.out);
    assert!(![&answer.out, &answer.err, &text.out, &text.err].iter().any(|shown| shown.contains("hunter2")));
    (answer.json(), run(&["preflight", network, &output, "--as", node]))
}

fn keys(network: &str) -> Vec<String> {
    let nodes: Vec<Value> = serde_json::from_slice(&std::fs::read(network).unwrap()).unwrap();
    nodes.iter().map(|node| node["publicKey"].as_str().unwrap().to_owned()).collect()
}

fn needing_all(keys: &[String]) -> String {
    format!(
        "NODE_SEED=\"hunter2 me\"\nDATABASE=\"postgresql://password=hunter2\"\nNODE_IS_VALIDATOR=true\n\
         [QUORUM_SET]\nTHRESHOLD_PERCENT=100\nVALIDATORS={keys:?}\n"
    )
}

#[test]
fn a_mended_cfg_passes_preflight_and_holds_no_secret() {
    // 9 of 12 is the least that stellar-core accepts, and it takes four failures or two organizations to block.
    let (answer, preflight) = mend(NETWORK, &needing_all(&keys(NETWORK)[..12]), "my-node", "");
    assert_eq!((answer["steps"].as_array().unwrap().len(), &answer["minimum"]), (3, &json!(true)));
    assert_eq!(answer["steps"][2]["to"], json!({"threshold": 9, "members": 12}));
    assert_eq!((&answer["cfg"]["preflight"], preflight.code), (&json!("holds"), 0), "{}", preflight.out);

    let (answer, preflight) = mend(NETWORK, &needing_all(&keys(NETWORK)[..1]), "my-node", "");
    assert_eq!((margins(&answer, "before"), margins(&answer, "after")), (json!([1, 1]), json!([2, 4])));
    assert_eq!(preflight.code, 0, "{}", preflight.out);
}

#[test]
fn what_stellar_core_refuses_or_stopped_nodes_spoil_is_mended_too() {
    for (network, cfg, node) in [
        ("network.json", "refused-inner-threshold.cfg", "oak1"),
        ("network-with-dead.json", "trusts-the-dead.cfg", "own1"),
    ] {
        let [network, cfg] = [network, cfg].map(|file| format!("tests/data/gate/{file}"));
        let (answer, preflight) = mend(&network, &std::fs::read_to_string(cfg).unwrap(), node, "");
        assert_eq!((&answer["cfg"]["preflight"], preflight.code), (&json!("holds"), 0), "{}", preflight.out);
    }
}

#[test]
fn a_node_that_others_list_is_mended_without_harming_them() {
    // 3 of these 4 would do for the node, but acorn-2, birch-1 and birch-2 would then halt the network.
    let flags = "--min-blocking 2 --min-splitting 1";
    let (answer, preflight) = mend(NETWORK, &needing_all(&keys(NETWORK)[1..5]), "acorn-1", flags);
    assert!(answer["demands"].as_array().unwrap().contains(&json!({"demand": "others"})), "{answer}");
    assert_eq!(answer["cfg"]["preflight"], "holds");
    assert!(!preflight.out.contains("worse off"), "{}", preflight.out);
}

#[test]
fn a_cfg_that_cannot_pass_says_so() {
    // With thresholds alone, three members leave stellar-core no FAILURE_SAFETY above 0.
    let flags = "--edits thresholds --min-splitting 1 --min-blocking 2";
    let (answer, preflight) = mend(NETWORK, &needing_all(&keys(NETWORK)[..3]), "my-node", flags);
    assert_eq!((&answer["cfg"]["preflight"], preflight.code), (&json!("violated"), 1));
    assert!(answer["cfg"]["errors"][0].as_str().unwrap().contains("FAILURE_SAFETY"), "{answer}");
}
