//! What every command does at its edges: terminals, pipes and manuals.

mod common;

use common::{command, example, run, run_with_input};
use std::process::Stdio;

#[test]
fn colour_needs_a_terminal_or_a_request_and_yields_to_no_color() {
    let is_coloured = |variables: &[(&str, &str)]| {
        let output = command()
            .args(["check", &example("paper.toml")])
            .env_remove("NO_COLOR")
            .envs(variables.iter().copied())
            .output()
            .unwrap();
        output.stdout.contains(&0x1b)
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_name_cannot_drive_the_terminal() {
    let network =
        br#"{"processes": ["\u001b[2Ja", "b\u009b\u202e", "c\nLEAGUE"], "default": {"max_faulty": 1}}"#;
    for arguments in [
        &["check", "-"][..],
        &["analyze", "-"],
        &["check", "-", "--json"],
        &["check", "-", "--league", "\u{1b}[2Jb"],
    ] {
        let outcome = run_with_input(arguments, network);
        let printed = outcome.out + &outcome.err;
        assert!(
            !printed.contains(['\u{1b}', '\u{9b}', '\u{202e}']) && !printed.contains("\nLEAGUE"),
            "{printed:?}"
        );
        assert!(printed.contains("[2J"), "the name is shown, not dropped: {printed:?}");
    }
}

#[test]
fn a_closed_pipe_keeps_the_exit_code() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command()
        .args(["check", &example("classic-3.toml")])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn lost_output_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = command().args(["check", &example("paper.toml")]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn completions_and_manual_pages_know_the_flags() {
    assert!(run(&["completions", "bash"]).out.contains("--max-faults"));
    assert!(run(&["man"]).out.contains(".TH leaguecheck"));
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run(&["man", "--folder", folder.path().to_str().unwrap()]).code, 0);
    assert!(
        std::fs::read_to_string(folder.path().join("leaguecheck-check.1")).unwrap().contains(r"max\-faults")
    );
}

#[test]
fn a_name_can_be_typed_as_it_is_printed() {
    let node = |id: &str, name: &str| serde_json::json!({"publicKey": id, "name": name, "quorumSet": {"threshold": 1, "validators": ["a1"]}});
    let nodes =
        [node("a1", "Acme"), node("b2", "Acme, Inc (US, Iowa)"), node("c3", "Twin"), node("d4", "Twin")];
    let network = serde_json::json!(nodes).to_string();
    let check = |option: &str, names: &str| {
        common::run_with_input(&["check", "-", "--json", option, names], network.as_bytes())
    };
    let faulty = |names: &str| check("--faulty", names).json()["fault_model"]["faulty"].clone();
    assert_eq!(faulty("Acme, Inc (US, Iowa),Twin (d4)"), serde_json::json!(["b2", "d4"]));
    assert_eq!(faulty("Acme, c3"), serde_json::json!(["a1", "c3"]));
    assert!(check("--faulty", "Twin (a1)").err.contains("no process or organization is called"));
    assert!(check("--league", "toptier").err.contains("did you mean \"top-tier\""));
    assert!(check("--without", "Iowa").err.contains("did you mean \"Acme, Inc (US, Iowa)\""));
}

#[test]
fn a_dash_never_becomes_a_file() {
    let file = example("classic-3.toml");
    for arguments in [&["report", &file, "-o", "-"][..], &["model-check", "bracha", &file, "--trace", "-"]] {
        let outcome = run(arguments);
        assert!(outcome.code == 2 && outcome.err.contains("give a path"), "{}", outcome.err);
    }
}
