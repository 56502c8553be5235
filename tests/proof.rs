//! `check --proof`: what it writes, and what it must leave alone.

mod common;
#[path = "../src/solver/installed.rs"]
mod installed;

use common::{example, run};
use serde_json::json;
use std::fs;
use std::path::Path;

fn files(folder: &Path) -> Vec<String> {
    let entries =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = entries.collect();
    names.sort();
    names
}

fn prove(name: &str, folder: &Path, options: &[&str]) -> common::Run {
    run(&[&["check", &example(name), "--json", "--proof", folder.to_str().unwrap()], options].concat())
}

#[test]
fn each_verdict_gets_the_refutations_that_it_needs() {
    let scratch = tempfile::tempdir().unwrap();
    // One folder throughout, so that each proof must also replace the one before.
    let folder = scratch.path().join("new/proof");
    for (name, options, verdict, stems) in [
        ("paper.toml", &[][..], "holds", &["availability", "consistency"][..]),
        ("classic-3.toml", &[], "violated", &["availability", "consistency-minimum"]),
        ("guild.toml", &["--plain"], "violated", &["availability-minimum", "consistency"]),
        ("classic-3.toml", &["--faulty", "a"], "violated", &["availability"]),
        ("classic-4.toml", &["--faulty", "a,b"], "vacuous", &["vacuous"]),
        ("top-tier.toml", &["--faults-by", "organization"], "holds", &["availability", "consistency"]),
    ] {
        let checked = prove(name, &folder, options);
        assert_eq!(
            (checked.code, &checked.json()["verdict"]),
            (i32::from(verdict != "holds"), &json!(verdict))
        );
        assert_eq!(checked.json()["proof"], json!(folder));
        let mut expected = vec!["manifest.json".to_owned()];
        let extensions = if options.contains(&"--plain") { ["cnf", "lrat"] } else { ["opb", "pbp"] };
        expected
            .extend(stems.iter().flat_map(|stem| extensions.map(|extension| format!("{stem}.{extension}"))));
        expected.sort();
        assert_eq!(files(&folder), expected);
        assert_eq!(files(folder.parent().unwrap()), ["proof"]);

        let verified = run(&["verify", &example(name), folder.to_str().unwrap(), "--json", "--plain"]);
        assert_eq!((verified.code, &verified.json()["claim"]["verdict"]), (0, &json!(verdict)));
        assert_eq!(verified.json()["claim"]["fault_model"], checked.json()["fault_model"]);
    }
}

#[test]
fn the_same_input_gives_the_same_proof() {
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let [first, second] = folders.each_ref().map(|folder| {
        assert_eq!(prove("top-tier.toml", folder.path(), &[]).code, 1);
        files(folder.path())
            .iter()
            .map(|name| fs::read(folder.path().join(name)).unwrap())
            .collect::<Vec<_>>()
    });
    assert!(first == second && first.len() == 5);
}

#[test]
fn nothing_but_a_proof_is_overwritten() {
    for (name, beside_a_proof) in
        [("notes.txt", false), ("notes.txt", true), ("manifest.json", false), ("consistency.cnf", false)]
    {
        let folder = tempfile::tempdir().unwrap();
        if beside_a_proof {
            assert_eq!(prove("paper.toml", folder.path(), &[]).code, 0);
        }
        let mine = folder.path().join(name);
        fs::write(&mine, "{}").unwrap();
        let before = files(folder.path());
        for target in [folder.path(), &mine, &mine.join("below")] {
            let refused = prove("classic-3.toml", target, &[]);
            assert!(refused.code == 2 && refused.err.contains("cannot write the proof"), "{}", refused.err);
        }
        assert_eq!((files(folder.path()), fs::read_to_string(&mine).unwrap()), (before, "{}".to_owned()));
    }
}

#[test]
fn a_run_that_is_stopped_changes_nothing() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("proof");
    let stopped = prove("paper.toml", &folder, &["--timeout", "0"]);
    assert!(stopped.code == 3 && stopped.err.contains("no proof was written"));
    assert!(files(scratch.path()).is_empty());

    prove("classic-4.toml", &folder, &[]);
    assert_eq!(prove("paper.toml", &folder, &["--timeout", "0"]).code, 3);
    assert_eq!(run(&["verify", &example("classic-4.toml"), folder.to_str().unwrap()]).code, 0);
}

/// A solver that calls everything unsatisfiable, at once.
#[cfg(unix)]
const CREDULOUS: &str = "sh -c 'echo s UNSATISFIABLE'";

#[cfg(unix)]
#[test]
fn a_verdict_whose_proof_runs_out_of_time_is_unknown() {
    // A league by Q³, whose textbook formula is far too hard for resolution.
    let scratch = tempfile::tempdir().unwrap();
    let ids: Vec<String> = (0..400).map(|p| format!("p{p}")).collect();
    let text = format!("processes = {ids:?}\ndefault.max_faulty = 133");
    let folder = scratch.path().join("proof");
    let options = ["--plain", "--timeout", "1", "--solver-command", CREDULOUS, "--json"];
    let arguments = [&["check", "-", "--proof", folder.to_str().unwrap()], &options[..]].concat();
    let stopped = common::run_with_input(&arguments, text.as_bytes());
    assert_eq!((stopped.code, &stopped.json()["stopped"]), (3, &json!("timeout")));
    assert!(stopped.json().get("proof").is_none() && files(scratch.path()).is_empty());
}

#[cfg(unix)]
#[test]
fn a_solver_that_wrongly_says_unsatisfiable_is_found_out() {
    let scratch = tempfile::tempdir().unwrap();
    let caught =
        prove("classic-3.toml", &scratch.path().join("proof"), &["--plain", "--solver-command", CREDULOUS]);
    assert!(caught.code == 2 && caught.err.contains("contradicted by varisat"), "{}", caught.err);
    assert!(files(scratch.path()).is_empty());
}

/// Each folder NAME is a proof for NAME.toml or NAME.json. A sample from a release is never rewritten.
#[test]
fn saved_proofs_still_verify() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/proofs");
    let folders: Vec<String> =
        files(&samples).into_iter().filter(|name| samples.join(name).is_dir()).collect();
    assert!(folders.len() >= 14);
    for name in folders {
        let candidates = ["toml", "json"].map(|extension| samples.join(format!("{name}.{extension}")));
        let file = candidates.iter().find(|file| file.exists()).expect("a configuration beside the proof");
        let verified = run(&["verify", file.to_str().unwrap(), samples.join(&name).to_str().unwrap()]);
        assert_eq!(verified.code, 0, "{name}: {}{}", verified.out, verified.err);
        let is_tuned = name.starts_with("tuned");
        assert_eq!(verified.out.lines().next().unwrap().contains("if the reductions are right"), is_tuned);
        let plain =
            run(&["verify", file.to_str().unwrap(), samples.join(&name).to_str().unwrap(), "--plain"]);
        assert_eq!(plain.code, i32::from(is_tuned), "{name}");
    }
}

#[test]
fn veripb_accepts_our_refutations_and_no_other_formula() {
    if !installed::installed("veripb") {
        return;
    }
    let accepts = |formula: &Path, refutation: &Path| {
        let output = std::process::Command::new("veripb").args([formula, refutation]).output().unwrap();
        output.status.success()
            && String::from_utf8_lossy(&output.stdout).contains("s VERIFIED UNSATISFIABLE")
    };
    let (folder, mut rules) = (tempfile::tempdir().unwrap(), std::collections::BTreeSet::new());
    for (command, name, options) in [
        ("check", "classic-100-33.toml", &[][..]),
        ("check", "classic-4.toml", &["--faulty", "a,b"]),
        ("check", "no-quorum.toml", &[]),
        ("check", "guild.toml", &[]),
        ("check", "top-tier.toml", &["--faults-by", "organization"]),
        ("check", "dropping-11.json", &[]),
        ("check", "asymmetric-3.toml", &[]),
        ("analyze", "dropping-8.json", &[]),
        ("analyze", "watchers.toml", &[]),
        ("check", "classic-3.toml", &[]),
    ] {
        let proved =
            run(&[&[command, &example(name), "--proof", folder.path().to_str().unwrap()], options].concat());
        assert!(proved.code < 2, "{}", proved.err);
        for file in files(folder.path()).iter().filter(|file| file.ends_with(".pbp")) {
            let refutation = folder.path().join(file);
            assert!(accepts(&refutation.with_extension("opb"), &refutation), "{name}: {file}");
            let steps = fs::read_to_string(refutation).unwrap();
            rules.extend(steps.lines().filter_map(|line| Some(line.split_once(' ')?.0.to_owned())));
        }
    }
    assert!(["pol", "rup", "red"].iter().all(|&rule| rules.contains(rule)), "{rules:?}");

    // The last proof is that no faults cannot split three processes. One fault can.
    let (formula, refutation) =
        (folder.path().join("printed.opb"), folder.path().join("consistency-minimum.pbp"));
    for (faults, is_refuted) in [("0", true), ("1", false)] {
        let printed = run(&["encode", &example("classic-3.toml"), "--format", "opb", "--max-faults", faults]);
        fs::write(&formula, printed.out).unwrap();
        assert_eq!(accepts(&formula, &refutation), is_refuted);
    }
}
