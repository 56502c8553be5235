//! `tolerated`, `quorums`, `cascade`, `leagues` and `compare`, as a user runs them.

mod common;

use common::{Run, command, example, run, run_with_input};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

/// Runs a command line whose second word names a bundled configuration.
fn ask(line: &str) -> Run {
    let mut words: Vec<&str> = line.split(' ').collect();
    let file = example(&format!("{}.toml", words[1]));
    words[1] = &file;
    run(&words)
}

fn answer(line: &str, code: i32) -> Value {
    let run = ask(&format!("{line} --json"));
    assert_eq!(run.code, code, "{line}: {}{}", run.out, run.err);
    run.json()
}

fn piped(line: &str, input: &str) -> Run {
    run_with_input(&line.split(' ').collect::<Vec<_>>(), input.as_bytes())
}

fn classic(n: usize, faults: usize) -> String {
    let names: Vec<String> = (0..n).map(|p| format!("p{p}")).collect();
    format!("processes = {names:?}\ndefault.max_faulty = {faults}")
}

#[test]
fn the_papers_example() {
    assert_eq!(answer("tolerated paper", 0)["sets"], json!([[], ["p1"], ["p4"], ["p1", "p4"]]));
    assert_eq!(answer("tolerated paper --maximal", 0)["sets"], json!([["p1", "p4"]]));
    assert_eq!(answer("tolerated paper --maximal --max-faults 1", 0)["sets"], json!([["p1"], ["p4"]]));
    assert_eq!(answer("quorums paper --of p1", 0)["quorums"], json!([["p1", "p2", "p3"]]));
    assert_eq!(answer("quorums paper --of p1 --faulty p2", 0)["quorums"], json!([["p1", "p2"]]));
    assert_eq!(answer("cascade paper", 0)["verdict"], "holds");
    assert_eq!(answer("cascade paper --from p3", 0)["rounds"], json!([["p2", "p4"], ["p1"]]));
    assert_eq!(answer("leagues paper", 0)["leagues"], json!([["p1", "p2", "p3", "p4"]]));
    let models = answer("compare paper --faulty p3", 0);
    assert_eq!((&models["q3"], &models["b3"]["status"]), (&Value::Null, &json!("violated")));
    assert_eq!(
        [&models["wise"], &models["naive"], &models["guild"]],
        [&json!(["p1"]), &json!(["p2", "p4"]), &json!([])]
    );
    assert_eq!([&models["consensus_cluster"], &models["intact"]], [false, false]);
}

#[test]
fn verdicts_set_the_exit_code() {
    assert_eq!(answer("tolerated paper --faulty p1", 0)["satisfied"], json!(["p2", "p3", "p4"]));
    assert_eq!(answer("tolerated paper --faulty p3", 1)["unsatisfied"], json!(["p1", "p2", "p4"]));
    assert!(ask("tolerated paper --faulty p3").out.contains("p1 -> p2 -> p3, which is faulty"));
    assert_eq!(answer("tolerated paper --faulty p1,p2,p3,p4", 1)["verdict"], "vacuous");
    assert_eq!(answer("cascade paper --faulty p3", 1)["verdict"], "vacuous");
    let stall = &answer("cascade top-tier", 1)["counterexample"];
    assert_eq!((stall["faulty"].as_array().unwrap().len(), &stall["minimum"]), (3, &json!(true)));
    assert_eq!(answer("cascade top-tier --faults-by organization", 0)["verdict"], "holds");
}

#[test]
fn a_listing_says_whether_it_is_complete() {
    for (limit, complete) in [(0, false), (3, false), (4, true), (5, true)] {
        let line = format!("tolerated paper --limit {limit}");
        assert_eq!(answer(&line, 0)["complete"], complete);
        assert_eq!(ask(&line).out.contains("raise --limit"), !complete);
    }
    // 5 of 7 organizations, and 2 of 3 validators in each.
    let all = answer("quorums top-tier --of acorn1 --limit 6000", 0);
    assert_eq!((all["quorums"].as_array().unwrap().len(), &all["complete"]), (21 * 243, &json!(true)));
}

#[test]
fn the_first_of_astronomically_many_sets_are_listed() {
    for (line, key, sizes) in [
        ("tolerated - --json", "sets", 0..=1),
        ("tolerated - --maximal --json", "sets", 333..=333),
        ("quorums - --of p7 --json", "quorums", 667..=667),
        ("quorums - --of p7 --all --json", "quorums", 667..=1000),
    ] {
        let answer = piped(line, &classic(1000, 333)).json();
        let sets = answer[key].as_array().unwrap();
        assert_eq!((sets.len(), &answer["complete"]), (100, &json!(false)));
        assert!(sets.iter().all(|set| sizes.contains(&set.as_array().unwrap().len())), "{line}");
    }
}

#[test]
fn large_classic_systems_are_decided() {
    for (n, status) in [(1000, "holds"), (999, "violated")] {
        let ask = |line| piped(line, &classic(n, 333)).json();
        assert_eq!(ask("compare - --json")["q3"]["status"], status);
        assert_eq!(ask("cascade - --json")["verdict"], status);
        assert_eq!(ask("leagues - --json")["leagues"].as_array().unwrap().len(), n - 999);
    }
}

#[test]
fn an_endless_listing_ends_with_its_reader() {
    let arguments = ["tolerated", "-", "--limit", "1000000000"];
    let mut child = command().args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(classic(100, 33).as_bytes()).unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(200).count(), 200);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_view_is_compared_with_the_truth() {
    let line = format!("quorums {} --of p1 --view - --json", example("paper.toml"));
    let lie = "process.p1.slices = [['p1', 'p2']]\nprocess.p2.slices = [['ghost']]\nprocess.ghost.slices = [['p2']]";
    let run = piped(&line, lie);
    assert_eq!(run.json()["quorums"], json!([["ghost", "p1", "p2"]]));
    assert_eq!(run.json()["resilient_for"], json!(["ghost", "p2"]));
    assert_eq!(run.json()["unheard"], json!(["p3", "p4"]));
    assert!(run.err.contains("that the configuration does not: ghost"), "{}", run.err);
}

#[test]
fn without_a_league_the_advice_works() {
    assert_eq!(answer("leagues top-tier", 0)["leagues"], json!([]));
    let advice = ask("leagues top-tier").out;
    for option in ["--max-faults 2", "--faults-by organization"] {
        assert!(advice.contains(&format!("`check {option}`")), "{advice}");
        assert_eq!(ask(&format!("check top-tier {option}")).code, 0);
    }
}

#[test]
fn no_time_means_unknown() {
    for line in
        ["tolerated paper", "quorums paper --of p1", "cascade paper", "leagues paper", "compare paper"]
    {
        let answer = answer(&format!("{line} --timeout 0"), 3);
        assert_eq!([&answer["verdict"], &answer["stopped"]], ["unknown", "timeout"]);
        assert_ne!(answer["complete"], true);
    }
}

#[test]
fn mistakes_are_named() {
    for (line, cause) in [
        ("quorums paper --of p9", "--of: no process"),
        ("quorums top-tier --of acorn", "one process is needed"),
        ("quorums paper --of p1 --view missing.toml", "missing.toml"),
        ("quorums paper --of p1 --view x --faulty p2", "cannot be used with"),
        ("cascade paper --from p9", "--from: no process"),
        ("leagues paper --max-faults 1", "with `check`"),
        ("tolerated paper --maximal --faulty p1", "cannot be used with"),
    ] {
        assert!(answer(line, 2)["error"]["message"].as_str().unwrap().contains(cause), "{line}");
    }
    assert!(ask("compare paper --max-faults 1").err.contains("no effect"));
}

#[test]
fn tolerated_groups_are_shown_by_name() {
    let outcome = run(&["tolerated", &example("top-tier.toml"), "--faults-by", "organization"]);
    assert!(outcome.out.contains("\n  acorn birch\n"), "{}", outcome.out);
}
