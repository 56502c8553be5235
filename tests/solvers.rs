//! Outside solvers: the real ones, and scripts that misbehave.

#![cfg(unix)]

mod common;
#[path = "../src/solver/installed.rs"]
mod installed;

use common::{Run, example, run};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::json;
use std::fs;
use std::os::unix::fs::symlink;
use std::process::{Command, Stdio};
use std::time::Duration;

#[test]
fn all_back_ends_find_the_same_minima() {
    let outside = [("z3", "--solver"), ("cvc5", "--solver"), ("cadical", "--solver-command")];
    let mut back_ends: Vec<_> =
        outside.into_iter().filter(|(program, _)| installed::installed(program)).collect();
    back_ends.push(("varisat", "--solver"));
    back_ends.extend(cfg!(feature = "cadical").then_some(("cadical", "--solver")));
    for (name, options, fewest) in [
        ("paper.toml", &[][..], [None, None]),
        ("classic-3.toml", &["--plain"], [Some(1), None]),
        ("classic-4.toml", &["--plain"], [None, None]),
        ("guild.toml", &[], [None, Some(1)]),
        ("outsider.toml", &[], [Some(1), None]),
        ("top-tier.toml", &[], [Some(3), None]),
        ("top-tier.toml", &["--max-faults", "2"], [None, None]),
        ("top-tier.toml", &["--faults-by", "organization"], [None, None]),
    ] {
        for (program, flag) in &back_ends {
            let checked = run(&[&["check", &example(name), "--json", flag, program], options].concat());
            assert_eq!(checked.code, i32::from(fewest != [None, None]), "{name} {program}: {}", checked.err);
            let found = ["consistency", "availability"].map(|property| {
                let counterexample = &checked.json()[property]["counterexample"];
                counterexample["faulty"]
                    .as_array()
                    .filter(|_| counterexample["minimum"] == true)
                    .map(Vec::len)
            });
            assert_eq!(found, fewest, "{name} {options:?} {program}");
        }
    }
}

/// A folder with a shell script that stands in for a solver.
struct Script(tempfile::TempDir);

impl Script {
    fn new(body: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("script"), format!("{body}\n")).unwrap();
        fs::create_dir(folder.path().join("tmp")).unwrap();
        Script(folder)
    }

    fn command(&self, solver: &[&str]) -> Command {
        let mut command = common::command();
        let file = format!("{}/{}", env!("CARGO_MANIFEST_DIR"), example("classic-3.toml"));
        command.current_dir(&self.0).env("TMPDIR", self.0.path().join("tmp"));
        command.args(["check", &file, "--json", "--plain"]).args(solver);
        command
    }

    fn as_dimacs(&self) -> Run {
        finish(&mut self.command(&["--solver-command", "sh script"]))
    }

    fn as_cvc5(&self) -> Run {
        // Another thread may still hold a new file open, and it could then not be run. So a shell
        // writes it.
        let install = "{ echo '#!/bin/sh'; cat script; } > program; chmod +x program";
        assert!(Command::new("sh").args(["-c", install]).current_dir(&self.0).status().unwrap().success());
        symlink("program", self.0.path().join("cvc5")).unwrap();
        finish(self.command(&["--solver", "cvc5"]).env("PATH", self.0.path()))
    }

    /// The ids of the processes that the script started, once it has written them down.
    fn started(&self) -> Vec<String> {
        let read = || fs::read_to_string(self.0.path().join("started")).unwrap_or_default();
        eventually("the script starts", || read().ends_with('\n'));
        read().split_whitespace().map(str::to_owned).collect()
    }
}

fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

#[track_caller]
fn fails(run: Run, cause: &str) {
    assert_eq!(run.code, 2, "{}", run.out);
    assert!(run.json()["error"]["message"].as_str().unwrap().contains(cause), "{}", run.out);
}

#[test]
fn a_bad_dimacs_solver_is_an_error() {
    for (body, cause) in [
        ("exit 20", "exit code 20 and no answer"),
        ("echo out of memory >&2; exit 1", "out of memory"),
        ("echo s UNSATISFIABLE; kill -s KILL $$", "crashed"),
        ("echo s UNSATISFIABLE; exit 10", "exit code 10"),
        ("echo s UNSATISFIABLE; exit 1", "exit code 1"),
        ("echo s UNSATISFIABLE; echo v 1 0", "gave a model"),
        ("echo s UNSATISFIABLE; echo s SATISFIABLE", "contradict"),
        ("echo s UNSATISFIABLE; echo core dumped", "no answer"),
        ("echo c s UNSATISFIABLE", "no answer"),
        ("echo s UNSAT", "no answer"),
        ("printf '\\377\\033[2J'", "no answer"),
        ("echo s UNKNOWN", "UNKNOWN"),
        ("echo s SATISFIABLE", "no whole model"),
        ("echo s SATISFIABLE; echo v 1 2", "no whole model"),
        ("echo s SATISFIABLE; echo v 1 x 0", "no answer"),
        ("echo s SATISFIABLE; echo v 1 -1 0", "both values"),
        ("echo s SATISFIABLE; echo v 1 99999999999 0", "does not exist"),
        ("echo s SATISFIABLE; echo v 1 0", "does not satisfy"),
    ] {
        fails(Script::new(body).as_dimacs(), cause);
    }
}

#[test]
fn a_bad_smt_solver_is_an_error() {
    for (body, cause) in [
        ("", "no answer"),
        ("echo unknown", "unknown"),
        ("echo unsat; kill -s KILL $$", "crashed"),
        ("echo unsat; exit 1", "exit code 1"),
        ("echo unsat; echo sat", "no answer"),
        ("echo unsat; echo '((x1 true))'", "no answer"),
        ("echo '(error \"line 3\")'; echo unsat", "line 3"),
        ("echo sat", "no answer"),
        ("echo sat; echo '((x1 maybe))'", "no answer"),
        ("echo sat; echo '((x1 true) (x1 false))'", "both values"),
        ("echo sat; echo '((x1 true))'", "does not satisfy"),
    ] {
        fails(Script::new(body).as_cvc5(), cause);
    }
}

#[test]
fn a_missing_or_malformed_command_is_an_error() {
    let script = Script::new("");
    fails(finish(script.command(&["--solver", "z3"]).env("PATH", script.0.path())), "\"z3\" was not found");
    for (command, cause) in
        [("./absent", "not found"), ("./script", "cannot be started"), (" ", "a program"), ("'sh", "quote")]
    {
        fails(finish(&mut script.command(&["--solver-command", command])), cause);
    }
}

#[test]
fn the_formula_is_in_a_file_and_on_standard_input() {
    let script =
        Script::new("cmp -s - \"${1#--in=}\" && grep -q '^p cnf' \"${1#--in=}\" && echo \"$# $2\" >&2");
    fails(script.as_dimacs(), "ends with \"1\"");
    fails(
        finish(&mut script.command(&["--solver-command", "sh script --in={} 'a b'"])),
        "ends with \"2 a b\"",
    );
}

fn eventually(what: &str, test: impl Fn() -> bool) {
    let happened = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        test()
    });
    assert!(happened, "waited in vain until {what}");
}

fn all_end(ids: &[String]) {
    // A zombie has ended, but stays listed where nothing reaps orphans.
    let has_ended = |id: &String| {
        let stat = fs::read_to_string(format!("/proc/{id}/stat")).unwrap_or_default();
        stat.contains(") Z")
            || rustix::process::test_kill_process(Pid::from_raw(id.parse().unwrap()).unwrap()).is_err()
    };
    eventually("the solver's processes end", || ids.iter().all(has_ended));
}

/// It never reads its input, ignores polite signals, and has a child that does the same.
const STUBBORN: &str = "trap '' INT TERM HUP; sleep 120 & echo $$ $! > started; wait";

#[test]
fn no_process_outlives_a_timeout() {
    let script = Script::new(STUBBORN);
    let stopped = finish(&mut script.command(&["--solver-command", "sh script", "--timeout", "1.5"]));
    assert_eq!((stopped.code, &stopped.json()["stopped"]), (3, &json!("timeout")));
    all_end(&script.started());
    assert_eq!(fs::read_dir(script.0.path().join("tmp")).unwrap().count(), 0);
}

#[test]
fn no_process_outlives_a_signal() {
    let mut cases = vec![
        (STUBBORN, Signal::INT, Some(3)),
        (STUBBORN, Signal::TERM, Some(3)),
        (STUBBORN, Signal::KILL, None),
    ];
    if fs::exists(format!("/proc/self/task/{}/children", std::process::id())).unwrap_or(false) {
        // `timeout` moves to a process group of its own.
        cases.push(("timeout 120 sh -c 'echo $$ > started; exec sleep 120'; true", Signal::INT, Some(3)));
    }
    for (body, signal, code) in cases {
        let script = Script::new(body);
        let mut command = script.command(&["--solver-command", "sh script"]);
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        let started = script.started();
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().code(), code);
        all_end(&started);
    }
}

#[test]
fn no_process_outlives_an_answer() {
    let script = Script::new("sleep 120 & echo $! > started; echo s UNKNOWN");
    fails(script.as_dimacs(), "UNKNOWN");
    all_end(&script.started());
}
