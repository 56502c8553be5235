//! `regress`, and the project's own manifest.

mod common;

use common::{Run, run};
use serde_json::json;

struct Suite(tempfile::TempDir);

impl Suite {
    fn new(manifest: &str) -> Self {
        let suite = Suite(tempfile::tempdir().unwrap());
        std::fs::write(suite.path("three.toml"), "processes = ['a', 'b', 'c']\ndefault.max_faulty = 1")
            .unwrap();
        std::fs::write(suite.path("suite.toml"), manifest).unwrap();
        suite
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn run(&self, flags: &[&str]) -> Run {
        run(&[&["regress", &self.path("suite.toml")], flags].concat())
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}

#[test]
fn the_projects_manifest_passes() {
    let outcome = run(&["regress", "benchmarks/expected.toml"]);
    assert_eq!(outcome.code, 0, "{}{}", outcome.out, outcome.err);
    let manifest: toml::Table = include_str!("../benchmarks/expected.toml").parse().unwrap();
    let sources = manifest["case"].as_array().unwrap().iter().map(|case| case["source"].as_str().unwrap());
    assert!(
        sources.into_iter().all(|source| !source.contains("recorded")),
        "no answer may come from leaguecheck itself"
    );
}

#[test]
fn each_difference_is_shown_and_junit_keeps_text_as_text() {
    let suite = Suite::new(
        r#"
        [[case]]
        name = "<b>&\"\u001b"
        run = "check three.toml"
        expect = { verdict = "holds", league = 4, consistency.counterexample.faulty = 1, misspelt = "none" }
        [[case]]
        run = "analyze three.toml --max-faults 0"
        expect.splitting_set = "none"
        [[case]]
        run = "check missing.toml"
        expect.verdict = "holds"
        [[case]]
        run = "check three.toml"
        "#,
    );
    let outcome = suite.run(&["--json", "--junit", &suite.path("junit.xml")]);
    let cases = outcome.json()["cases"].clone();
    assert_eq!((outcome.code, &outcome.json()["failed"]), (1, &json!(3)));
    assert_eq!(cases[0]["differences"].as_array().unwrap().len(), 3);
    assert!(cases[2]["differences"][0].as_str().unwrap().contains("missing.toml"));
    assert!(cases[3]["differences"][0].as_str().unwrap().contains("nothing is expected"));

    let xml = suite.read("junit.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let tests: Vec<_> = document.descendants().filter(|node| node.has_tag_name("testcase")).collect();
    assert_eq!(tests[0].attribute("name"), Some(r#"<b>&"\u{1b}"#));
    assert_eq!(
        tests.iter().map(|test| test.first_element_child().is_some()).collect::<Vec<_>>(),
        [true, false, true, true]
    );
}

#[test]
fn recording_keeps_comments_and_then_guards_the_answer() {
    let suite = Suite::new(
        "# mine\n[[case]]\nrun = 'check three.toml' # why\n\n[[case]]\nrun = 'analyze three.toml'\n[case.expect]\nverdict = 'violated'\n",
    );
    assert_eq!(suite.run(&["--record"]).code, 0);
    let recorded = suite.read("suite.toml");
    for line in [
        "# mine",
        "# why",
        "version = 1",
        "expect.consistency.counterexample.faulty = 1",
        "expect.blocking_set.size = 2",
    ] {
        assert!(recorded.contains(line), "{line} is missing from\n{recorded}");
    }
    assert_eq!(suite.run(&[]).code, 0);
    std::fs::write(suite.path("three.toml"), "processes = ['a', 'b', 'c']\ndefault.max_faulty = 0").unwrap();
    assert_eq!(suite.run(&["--json"]).json()["failed"], 2);
}

#[test]
fn an_unfinished_run_is_neither_passed_nor_recorded() {
    let manifest = "[[case]]\nrun = 'check three.toml'\nexpect.processes = 3\n";
    let suite = Suite::new(manifest);
    assert_eq!(suite.run(&["--record", "--timeout", "0"]).code, 1);
    assert_eq!(suite.read("suite.toml"), manifest);
}

#[test]
fn a_bad_manifest_names_the_place_and_the_cause() {
    for (manifest, cause) in [
        ("version = 2\nnovelty = 1", "version 2"),
        ("version = 1", "no [[case]]"),
        ("[[case]]\nrun = 'check x'\nexcept = 1", "line 3: unknown field `except`"),
        ("[[case]]\nrun = “check x”", "curly quotes"),
        ("[[case]]\nrun = 'regress suite.toml'", "line 2: `run` must start"),
    ] {
        let outcome = Suite::new(manifest).run(&[]);
        assert!(outcome.code == 2 && outcome.err.contains(cause), "{}", outcome.err);
    }
}
