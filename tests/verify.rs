//! `verify` on proof folders: what it accepts, and what it refuses.

mod common;

use common::{Run, example, run, run_with_input};
use serde_json::{Value, json};
use std::fs;
use std::path::PathBuf;

struct Proof {
    configuration: String,
    folder: tempfile::TempDir,
}

impl Proof {
    fn new(name: &str, options: &[&str]) -> Self {
        Proof::by("check", name, options)
    }

    fn by(command: &str, name: &str, options: &[&str]) -> Self {
        let proof = Proof { configuration: example(name), folder: tempfile::tempdir().unwrap() };
        let checked = run(&[&[command, &proof.configuration, "--proof", proof.path()], options].concat());
        assert!(checked.code < 2, "{}", checked.err);
        assert_eq!(proof.verify(&[]).code, 0);
        proof
    }

    fn path(&self) -> &str {
        self.folder.path().to_str().unwrap()
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn verify(&self, options: &[&str]) -> Run {
        run(&[&["verify", &self.configuration, self.path(), "--json"], options].concat())
    }

    fn verify_for(&self, configuration: &str) -> Run {
        run_with_input(&["verify", "-", self.path(), "--json"], configuration.as_bytes())
    }

    /// Verifies the proof with one file changed, and then changes it back.
    fn with_file(&self, name: &str, change: impl FnOnce(&str) -> String) -> Run {
        let original = fs::read_to_string(self.file(name)).unwrap();
        fs::write(self.file(name), change(&original)).unwrap();
        let verified = self.verify(&[]);
        fs::write(self.file(name), original).unwrap();
        verified
    }

    fn with_manifest(&self, pointer: &str, value: Value) -> Run {
        self.with_file("manifest.json", |text| {
            let mut manifest: Value = serde_json::from_str(text).unwrap();
            *manifest.pointer_mut(pointer).unwrap() = value;
            manifest.to_string()
        })
    }
}

#[track_caller]
fn refused(run: Run, reason: &str) {
    assert_eq!((run.code, &run.json()["verdict"]), (1, &json!("violated")), "{}", run.out);
    assert!(run.json()["reason"].as_str().unwrap().contains(reason), "{}", run.out);
    assert!(run.json().get("claim").is_none());
}

#[test]
fn a_refutation_with_a_step_changed_removed_or_cut_short_is_refused() {
    let proof = Proof::new("classic-4.toml", &["--plain"]);
    let (name, reason) = ("consistency.lrat", "consistency.lrat does not show that consistency holds");
    let text = fs::read_to_string(proof.file(name)).unwrap();
    let steps: Vec<&str> = text.split_inclusive('\n').collect();
    assert!(steps.len() > 10);
    for i in [0, steps.len() / 2, steps.len() - 2] {
        let replaced = |step: &str| steps[..i].concat() + step + &steps[i + 1..].concat();
        let negated = steps[i].replacen(' ', " -", 1).replace("--", "");
        refused(proof.with_file(name, |_| replaced(&negated)), reason);
        refused(proof.with_file(name, |_| replaced("")), reason);
        refused(proof.with_file(name, |_| steps[..=i].concat()), reason);
    }
    refused(proof.with_file(name, |_| text[..text.len() - 3].to_owned()), reason);
    refused(proof.with_file(name, |_| String::new()), reason);
    refused(proof.with_file(name, |_| fs::read_to_string(proof.file("availability.lrat")).unwrap()), reason);
    refused(proof.with_file("manifest.json", |text| text[..text.len() / 2].to_owned()), "damaged");
    fs::remove_file(proof.file(name)).unwrap();
    refused(proof.verify(&[]), "missing");
}

#[test]
fn the_stored_formula_is_not_trusted() {
    let proof = Proof::new("classic-4.toml", &["--plain"]);
    fs::write(proof.file("consistency.cnf"), "p cnf 1 2\n1 0\n-1 0\n").unwrap();
    fs::write(proof.file("consistency.lrat"), "3 0 1 2 0\n").unwrap();
    refused(proof.verify(&[]), "consistency.cnf is not the formula");
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_folder_is_read() {
    let (proof, other) = (Proof::new("paper.toml", &[]), Proof::new("paper.toml", &[]));
    fs::remove_file(proof.file("consistency.pbp")).unwrap();
    std::os::unix::fs::symlink(other.file("consistency.pbp"), proof.file("consistency.pbp")).unwrap();
    refused(proof.verify(&[]), "not a regular file");
}

#[test]
fn a_proof_is_tied_to_the_meaning_of_the_configuration() {
    let proof = Proof::new("classic-4.toml", &[]);
    let reordered = r#"{"default": {"max_faulty": 1}, "processes": ["d", "b", "a", "c"], "organizations": {"x": ["a", "b"]}}"#;
    assert_eq!(proof.verify_for(reordered).code, 0);
    for other in [
        reordered.replace(": 1", ": 2"),
        reordered.replace("\"d\", ", "\"e\", "),
        reordered.replace("\"d\", ", ""),
    ] {
        refused(proof.verify_for(&other), "another configuration");
    }
    for name in ["manifest.json", "consistency.opb", "consistency.pbp"] {
        assert_eq!(proof.with_file(name, |text| text.replace('\n', "\r\n")).code, 0);
    }

    let proof = Proof::new("top-tier.toml", &["--faults-by", "organization"]);
    let text = fs::read_to_string(&proof.configuration).unwrap();
    assert_eq!(proof.verify_for(&text.replace("acorn = ", "zebra = ")).code, 0);
    refused(proof.verify_for(&text.replace("acorn = [\"acorn1\", ", "acorn = [")), "another configuration");
}

#[test]
fn a_proof_for_a_changed_network_does_not_verify_for_the_plain_file() {
    let (network, cfg) = ("benchmarks/operator/network.json", "benchmarks/operator/stellar-core.cfg");
    let (tier, outage) = (&*example("top-tier.toml"), "tests/data/gate/network-after-outage.json");
    let folder = tempfile::tempdir().unwrap();
    let proof = folder.path().to_str().unwrap();
    for (file, change) in [
        (tier, &["--without", "acorn1"][..]),
        (tier, &["--retire", "acorn"]),
        (outage, &["--only-validating"]),
        (network, &["--with", cfg]),
    ] {
        for command in ["check", "analyze"] {
            assert!(run(&[&[command, file, "--proof", proof], change].concat()).code < 2);
            assert_eq!(run(&[&["verify", file, proof], change].concat()).code, 0, "{change:?}");
            refused(run(&["verify", file, proof, "--json"]), "another configuration");
        }
    }
}

#[test]
fn a_proof_of_margins_shows_them_and_names_what_it_leaves_out() {
    // Five of seven organizations, each two of three: sharing three splits it, and stopping three blocks it.
    let proof = Proof::by("analyze", "top-tier.toml", &[]);
    let claim = &proof.verify(&["--plain"]).json()["claim"];
    assert_eq!(
        claim["statement"],
        "quorums intersect; splitting takes 3 processes; blocking takes 6 processes"
    );
    assert_eq!(
        proof.verify(&["--expect", "intersection", "--min-splitting", "3", "--min-blocking", "6"]).code,
        0
    );
    refused(proof.verify(&["--min-splitting", "4"]), "splitting takes 4 or more");
    refused(proof.verify(&["--min-blocking", "7"]), "blocking takes 7 or more");
    refused(proof.verify(&["--min-blocking", "3", "--faults-by", "organization"]), "another fault model");
    refused(proof.verify(&["--for", "acorn1"]), "not those of the process");
    refused(proof.verify(&["--expect", "holds"]), "not for the verdict");
    refused(
        proof.with_manifest("/claim/blocking/counterexample/faulty", json!(["acorn1"])),
        "a quorum is left",
    );
    refused(proof.with_manifest("/claim/splitting", json!({"status": "holds"})), "lists no refutation");
    refused(proof.with_manifest("/unrolling/rounds", json!(0)), "blocking-minimum.opb");
    refused(Proof::new("classic-4.toml", &[]).verify(&["--min-blocking", "1"]), "not for the verdict");

    let more = Proof::by("analyze", "classic-4.toml", &["--only", "blocking,critical", "--each"]);
    let unproved = ["critical_groups", "each"].map(|key| format!("what the same run said under {key:?}"));
    assert_eq!(more.verify(&[]).json()["claim"]["not_verified"], json!(unproved));
    refused(more.verify(&["--expect", "intersection"]), "does not show that quorums intersect");

    let own = Proof::by("analyze", "top-tier.toml", &["--for", "acorn1"]);
    assert_eq!(own.verify(&["--for", "acorn1", "--min-splitting", "3"]).code, 0);
    refused(own.verify(&["--min-splitting", "3"]), "not those of the process");
}

#[test]
fn an_own_margin_must_be_against_those_asked_for() {
    // The top tier is p2 and p3, so the proof says nothing about a split from the others.
    let proof = Proof::by("analyze", "paper.toml", &["--for", "p2"]);
    assert_eq!(proof.verify(&[]).json()["claim"]["margins"]["parted_from"], json!(["p2", "p3"]));
    let asked = ["--for", "p2", "--min-splitting", "1"];
    assert_eq!(proof.verify(&asked).code, 0);
    refused(proof.verify(&[&asked[..], &["--league", "p1,p2,p3,p4"]].concat()), "from others than");
}

#[test]
fn a_key_that_is_added_to_the_claim_is_named_as_not_verified() {
    let proof = Proof::new("classic-4.toml", &[]);
    let verified = proof
        .with_file("manifest.json", |text| text.replace("\"verdict\"", "\"untolerated\": null, \"verdict\""));
    assert_eq!(verified.json()["claim"]["not_verified"], json!(["what it says under \"untolerated\""]));
}

#[test]
fn a_proof_does_not_stretch_to_a_wider_claim() {
    let proof = Proof::new("top-tier.toml", &["--max-faults", "2"]);
    for narrower in [
        &["--max-faults", "2"][..],
        &["--max-faults", "0"],
        &["--faulty", "acorn1,birch1"],
        &["--league", "top-tier"],
        &["--expect", "holds"],
    ] {
        assert_eq!(proof.verify(narrower).json()["claim"]["fault_model"]["max_faults"], 2, "{narrower:?}");
    }
    for wider in [
        &["--max-faults", "3"][..],
        &["--any-faults"],
        &["--faulty", "acorn"],
        &["--faults-by", "organization", "--max-faults", "1"],
    ] {
        refused(proof.verify(wider), "does not cover");
    }
    refused(proof.verify(&["--league", "acorn,birch"]), "another candidate");
    refused(proof.verify(&["--expect", "violated"]), "not for the verdict asked for");
    refused(proof.with_manifest("/claim/fault_model/max_faults", json!(3)), "consistency.opb");
    refused(proof.with_manifest("/claim/fault_model/max_faults", json!(null)), "consistency.opb");

    let violation = Proof::new("classic-3.toml", &[]);
    assert_eq!(violation.verify(&["--max-faults", "1"]).code, 0);
    refused(violation.verify(&["--max-faults", "0"]), "rules out");
    refused(violation.verify(&["--expect", "holds"]), "not a league");
}

#[test]
fn a_vacuous_claim_does_not_pass_for_a_league() {
    let proof = Proof::new("classic-4.toml", &[]);
    refused(proof.with_manifest("/claim/tolerated_example", json!(null)), "may be vacuous");
    refused(proof.with_manifest("/claim/tolerated_example", json!(["a", "b"])), "does not tolerate");
    refused(proof.with_manifest("/claim/tolerated_example", json!(["a", "b", "c", "d"])), "whole candidate");
    refused(proof.verify(&["--faulty", "a,b"]), "tolerates any fault set");
}

#[test]
fn a_minimum_needs_its_refutation() {
    let proof = Proof::new("classic-3.toml", &[]);
    assert_eq!(proof.verify(&[]).json()["claim"]["consistency"]["counterexample"]["minimum"], true);
    refused(proof.with_file("consistency-minimum.pbp", |_| String::new()), "no fewer faults");
    refused(proof.with_manifest("/claim/consistency/counterexample/faulty", json!([])), "share a correct");
    refused(proof.with_manifest("/claim/verdict", json!("holds")), "does not follow");
    refused(proof.with_manifest("/claim/consistency/counterexample", json!(null)), "disagree");
}

#[test]
fn a_later_version_and_what_is_no_evidence_are_errors() {
    let proof = Proof::new("paper.toml", &[]);
    let empty = tempfile::tempdir().unwrap();
    let other = |evidence: &str| run(&["verify", &proof.configuration, evidence, "--json"]);
    for (failed, cause) in [
        (proof.with_manifest("/version", json!(3)), "newer leaguecheck"),
        (proof.with_manifest("/encoding/version", json!(1000)), "version 1000 of the textbook encoding"),
        (proof.with_file("manifest.json", |_| "[1]".to_owned()), "no evidence"),
        (other(empty.path().to_str().unwrap()), "no evidence"),
        (other(&proof.configuration), "no evidence"),
        (other("no-such-file"), "cannot read no-such-file"),
    ] {
        assert!(
            failed.code == 2 && failed.json()["error"]["message"].as_str().unwrap().contains(cause),
            "{}",
            failed.out
        );
    }
    refused(proof.with_manifest("/encoding/reductions", json!(["twins"])), "reductions");
    assert_eq!(proof.verify(&["--timeout", "0"]).code, 3);
}

#[test]
fn the_text_states_the_claim_and_what_it_rests_on() {
    let proof = Proof::new("paper.toml", &["--plain", "--league", "p2,p3", "--max-faults", "1"]);
    let text = run(&["verify", &proof.configuration, proof.path()]).out;
    for part in ["is a league", "p2 p3", "not the file's default", "at most 1 process", "textbook encoding"] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn an_expected_verdict_is_about_the_default_candidate_unless_another_is_named() {
    let proof = Proof::new("paper.toml", &["--league", "p2,p3"]);
    refused(proof.verify(&["--expect", "holds"]), "another candidate");
    assert_eq!(proof.verify(&["--expect", "holds", "--league", "p2,p3"]).code, 0);
}

#[test]
fn a_trace_counts_under_any_model_that_admits_its_faults() {
    let (folder, file) = (tempfile::tempdir().unwrap(), example("classic-3.toml"));
    let trace = folder.path().join("trace.json").to_str().unwrap().to_owned();
    assert_eq!(run(&["model-check", "bracha", &file, "--trace", &trace]).code, 1);
    assert_eq!(run(&["verify", &file, &trace, "--max-faults", "1"]).code, 0);
    refused(run(&["verify", &file, &trace, "--max-faults", "0", "--json"]), "rules out");
}
