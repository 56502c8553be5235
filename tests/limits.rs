//! Each limit admits the value at it and refuses the next, and small files do not grow large.

mod common;

use common::{run, run_with_input};
use itertools::Itertools;
use leaguecheck::read;

#[track_caller]
fn assert_refused(text: &str, expected: &str) {
    let message = read(text).map(drop).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

fn names(n: usize) -> String {
    (0..n).map(|p| format!("\"p{p}\"")).join(",")
}

/// A python-fbas file in which each of `depth` sets lists the next `copies` times.
fn chain(depth: usize, copies: usize) -> String {
    let set = |i: usize| {
        let member =
            if i == depth { "\"a\"".to_owned() } else { vec![format!("\"q{}\"", i + 1); copies].join(",") };
        format!(r#""q{i}": {{"threshold": 1, "members": [{member}]}}"#)
    };
    format!(
        r#"{{"validators": [{{"id": "a", "qset": "q1"}}], "qsets": {{{}}}}}"#,
        (1..=depth).map(set).join(",")
    )
}

/// A quorum set of the given depth in each format.
fn nested(depth: usize) -> [String; 5] {
    let nest = |open: &str, inmost: &str| open.repeat(depth - 1) + inmost + &"]}".repeat(depth - 1);
    let toml = nest("{threshold = 1, members = [", "{threshold = 1, members = ['a']}");
    let json = nest(r#"{"threshold": 1, "members": ["#, r#"{"threshold": 1, "members": ["a"]}"#);
    let radar = nest(r#"{"threshold": 1, "innerQuorumSets": ["#, r#"{"threshold": 1, "validators": ["a"]}"#);
    let core = nest(r#"{"t": 1, "v": ["#, r#"{"t": 1, "v": ["a"]}"#);
    [
        format!("[process.a]\nquorum_set = {toml}"),
        format!(r#"{{"process": {{"a": {{"quorum_set": {json}}}}}}}"#),
        format!(r#"{{"nodes": [{{"publicKey": "a", "quorumSet": {radar}}}]}}"#),
        format!(r#"{{"nodes": [{{"node": "a", "qset": {core}}}]}}"#),
        chain(depth, 1),
    ]
}

#[test]
fn quorum_sets_nest_32_levels_deep_in_every_format() {
    let cfg = |depth: usize| {
        let file = format!("[QUORUM_SET{}]\nVALIDATORS=['a']", ".x".repeat(depth - 1));
        read("processes = ['a']").unwrap().with_cfg(file, None)
    };
    for text in nested(32) {
        assert_eq!(run_with_input(&["check", "-"], text.as_bytes()).code, 0, "{text}");
    }
    cfg(32).unwrap();
    for depth in [33, 45, 70, 20_000] {
        nested(depth).iter().for_each(|text| assert_refused(text, "more than 32 levels deep"));
        assert!(cfg(depth).unwrap_err().to_string().contains("more than 32 levels deep"));
    }
}

#[test]
fn a_shared_set_is_as_deep_as_its_deepest_use() {
    let text = chain(33, 1).replace(r#"[{"id""#, r#"[{"id": "b", "qset": "q20"}, {"id""#);
    assert_refused(&text, "more than 32 levels deep");
}

#[test]
fn shared_sets_are_never_expanded_without_bound() {
    let text = chain(31, 3).replace("\"a\"", &format!("\"{}\"", "a".repeat(50_000)));
    assert_eq!(run_with_input(&["convert", "-", "--to", "python-fbas"], text.as_bytes()).code, 0);
    for format in ["toml", "stellarbeat", "stellar-core"] {
        let run = run_with_input(&["convert", "-", "--to", format], text.as_bytes());
        assert!(run.code == 2 && run.err.contains("larger than 64 MiB"), "{}", run.err);
    }
    let deeper = run_with_input(&["convert", "-", "--to", "toml"], chain(32, 1).as_bytes());
    assert!(deeper.code == 2 && deeper.err.contains("needs one level more"));
}

#[test]
fn there_may_be_100_000_processes() {
    let mentioned = |n| {
        format!(r#"[{{"publicKey": "p0", "quorumSet": {{"threshold": 1, "validators": [{}]}}}}]"#, names(n))
    };
    assert_eq!(read(mentioned(100_000)).unwrap().configuration.process_ids().len(), 100_000);
    assert_refused(&mentioned(100_001), "more than 100,000 processes");
    assert_refused(&format!(r#"{{"processes": [{}]}}"#, names(100_001)), "more than 100,000 processes");
    assert_refused(&format!("[{}]", vec!["{}"; 100_001].join(",")), "more than 100,000 processes");
}

#[test]
fn a_file_may_have_64_mib() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((64 << 20) + 1).unwrap();
    let piped = run_with_input(&["check", "-"], &vec![b' '; (64 << 20) + 1]);
    for run in [run(&["check", file.path().to_str().unwrap()]), piped] {
        assert!(run.code == 2 && run.err.contains("larger than 64 MiB"), "{}", run.err);
    }
    // This one gets past the limit, to the first thing that is looked at after it.
    let mut at_limit = vec![0; 64 << 20];
    at_limit[..2].copy_from_slice(&[0x1f, 0x8b]);
    assert!(run_with_input(&["check", "-"], &at_limit).err.contains("compressed"));
}

#[test]
fn tables_that_repeat_an_assumption_share_it() {
    for rule in ["max_faulty = 3333", "fail_prone = [['p0'], ['p1']]"] {
        let tables: String = (0..10_000).map(|p| format!("[process.p{p}]\n{rule}\n")).collect();
        let default = format!("processes = [{}]\n[default]\n{rule}", names(10_000));
        assert!(read(tables).unwrap().configuration == read(default).unwrap().configuration);
    }
}

#[test]
fn slices_that_would_fill_memory_are_refused() {
    let singles = names(5000).replace(',', "],[");
    assert_refused(
        &format!("processes = [{}]\ndefault.fail_prone = [[{singles}]]", names(5000)),
        "10,000,000 members",
    );
}

#[test]
fn dotted_keys_in_inline_tables_do_not_fill_the_stack() {
    let level = format!("{{{}a = ", "a.".repeat(70));
    assert_refused(&format!("a = {}1{}", level.repeat(70), "}".repeat(70)), "more than 32 levels deep");
}

/// Checks what the shell command `source` prints, with 512 MiB of address space. It reads `input`.
#[cfg(target_os = "linux")]
#[track_caller]
fn assert_refused_under_a_cap(source: &str, input: &str, expected: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let script = format!("ulimit -v 524288 && {source} | \"$0\" check -");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_leaguecheck")]).stdin(file.reopen().unwrap());
    let output = shell.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && message.contains(expected), "{message}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_is_met_before_memory_fills() {
    let members = names(100_001) + &",\"a\"".repeat(12 << 20);
    for text in [
        format!("processes = [{members}]"),
        format!(r#"{{"processes": [{members}]}}"#),
        format!(r#"{{"nodes": [{{"node": "a", "qset": {{"t": 1, "v": [{members}]}}}}]}}"#),
    ] {
        assert_refused_under_a_cap("cat", &text, "more than 100,000 processes");
    }
    assert_refused_under_a_cap("cat", &format!("[a{}]", ".a".repeat(20 << 20)), "more than 32 levels deep");
    assert_refused_under_a_cap("yes", "", "larger than 64 MiB");
}
