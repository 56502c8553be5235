//! `convert` and `generate` as commands. The meaning of what they write is tested beside the writers.

mod common;

use common::{example, run, run_with_input};
use leaguecheck::read;
use std::fs;

const RADAR: &str = "tests/data/input/radar.json";

#[test]
fn the_formats_with_descriptive_fields_lose_nothing() {
    let original = read(include_str!("data/input/radar.json")).unwrap().configuration;
    for format in ["stellarbeat", "radar", "python-fbas"] {
        let run = run(&["convert", RADAR, "--to", format]);
        assert_eq!((read(run.out).unwrap().configuration, run.err), (original.clone(), String::new()));
    }
}

#[test]
fn what_a_format_drops_is_named() {
    let file = b"league = ['a']\norganizations.x = ['a']\nprocess.a.slices = [['a']]";
    let warning = |format| run_with_input(&["convert", "-", "--to", format], file).err;
    assert_eq!(warning("native"), "");
    assert_eq!(warning("radar"), "warning: this format drops the candidate (league)\n");
    assert_eq!(warning("stellar-core"), "warning: this format drops the candidate (league), organizations\n");
    assert!(run(&["convert", RADAR, "--to", "toml"]).err.contains("countries, ISPs"));
}

#[test]
fn a_refusal_leaves_the_old_file_and_an_input_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("réseau 東京.txt");
    let name = path.to_str().unwrap();
    let written = run(&["convert", &example("classic-4.toml"), "--to", "json", "-o", name, "--json"]);
    assert_eq!([&written.json()["file"], &written.json()["format"]], [name, "json"]);
    let saved = fs::read(&path).unwrap();
    assert_eq!(run(&["check", name]).code, 0);

    let refused = run(&["convert", &example("classic-4.toml"), "--to", "radar", "-o", name]);
    assert!(refused.code == 2 && refused.err.contains("\"a\" has a slice without itself"));
    assert!(run(&["convert", name, "--to", "dot", "-o", name]).err.contains("is an input"));
    assert_eq!(fs::read(&path).unwrap(), saved);
}

#[test]
fn a_name_stays_text_in_graphviz() {
    let file = br#"[{"publicKey": "a", "name": "\"];x[\\N&lt;\u001b", "quorumSet": {"threshold": 1, "validators": ["b"]}}]"#;
    let dot = run_with_input(&["convert", "-", "--to", "graphviz"], file).out;
    for line in [
        r#"p0 [label="\"];x[\\N&amp;lt;\\u{1b}"];"#,
        r#"p1 [label="b", style=dashed];"#,
        r#"g0 [label="1 of 1", shape=oval];"#,
        "g0 -> p1;",
        "p0 -> g0 ",
    ] {
        assert!(dot.contains(line), "{dot}");
    }
}

#[test]
fn a_classic_system_is_written_as_a_default() {
    let expected = "version = 1\nprocesses = [\"p1\", \"p2\", \"p3\"]\n\n[default]\nmax_faulty = 1\n";
    assert_eq!(run(&["generate", "classic", "--processes", "3", "--max-faulty", "1"]).out, expected);
    assert_eq!(run(&["generate", "classic", "--json"]).json()["processes"], 4);
}

#[test]
fn every_family_can_be_written_in_every_format_and_follows_its_seed() {
    for (family, is_random) in [
        (&["classic", "--in-own-slices"][..], false),
        (&["tiers"], false),
        (&["dropping"], true),
        (&["watchers"], true),
        (&["asymmetric", "--in-own-slices"], true),
        (&["near-miss", "--in-own-slices"], true),
    ] {
        let generated = |format, seed| {
            let run = run(&[&["generate"], family, &["--to", format, "--seed", seed]].concat());
            read(run.out).unwrap().configuration
        };
        let first = generated("toml", "1");
        for format in ["json", "stellarbeat", "python-fbas"] {
            assert_eq!(generated(format, "1"), first, "{family:?} {format}");
        }
        assert_eq!(generated("toml", "2") != first, is_random, "{family:?}");
    }
}

#[test]
fn impossible_sizes_are_refused() {
    for (arguments, expected) in [
        ("classic --processes 0", "at least one process"),
        ("classic --processes 4 --max-faulty 4", "--max-faulty must be below"),
        ("classic --processes 100001", "100,000 processes"),
        ("tiers --organizations 4294967295 --validators 4294967295", "100,000 processes"),
        ("tiers --validators 0", "at least 1"),
        ("dropping --organizations 11 --threshold 11", "from 1 to 10"),
        ("dropping --drop 1.5", "from 0 to 1"),
        ("asymmetric --processes 100000", "10,000,000 members"),
        ("near-miss --organizations 1", "at least 2"),
    ] {
        let run = run(&["generate"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>());
        assert!(run.code == 2 && run.err.contains(expected), "{}", run.err);
    }
}
