//! For tests: whether an outside program is there to test against.

use std::io::Write;
use std::sync::Mutex;

/// Whether `program` is on the search path. If not, it says so, or fails where solvers are required.
pub fn installed(program: &'static str) -> bool {
    static REPORTED: Mutex<Vec<&str>> = Mutex::new(Vec::new());
    let path = std::env::var_os("PATH").unwrap_or_default();
    let file = format!("{program}{}", std::env::consts::EXE_SUFFIX);
    if std::env::split_paths(&path).any(|folder| folder.join(&file).is_file()) {
        return true;
    }
    let required = std::env::var_os("LEAGUECHECK_REQUIRE_SOLVERS").is_some_and(|value| value == "1");
    assert!(!required, "{program} is not installed, and LEAGUECHECK_REQUIRE_SOLVERS=1 requires it");
    let mut reported = REPORTED.lock().unwrap();
    if !reported.contains(&program) {
        reported.push(program);
        // The test harness hides what `eprintln!` prints, but not this.
        let note = format!("LEFT OUT: the tests against the program {program}, which is not installed\n");
        std::io::stderr().write_all(note.as_bytes()).unwrap();
    }
    false
}
