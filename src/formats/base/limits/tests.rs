//! The scan alone, on each side of each limit.

use super::{Spot, scan};
use crate::formats::base::json::is_json;
use crate::formats::base::reader::Reader;
use itertools::Itertools;

fn refusal(text: &str) -> Option<String> {
    let reader = Reader::new(text);
    let result = if is_json(text) { scan::json(&reader, Spot::Json) } else { scan::toml(&reader) };
    result.err().map(|error| error.to_string())
}

/// Each file has 99,999 processes at `MANY`, and one at `ONE`. Its other strings add none.
#[test]
fn a_process_counts_once_and_nothing_else_counts() {
    let many = (1..100_000).map(|p| format!("\"{p}\"")).join(",");
    let files = [
        "processes = [MANY] # 'x'\nleague = ['1', \"\\u0032\", '''3''']\n[organizations]\no = [ONE]\n[process.'4']",
        "[[process.1.quorum_set.members]]\nmembers = [{threshold = 1, members = [MANY]},\nONE]",
        "KNOWN_PEERS = ['x']\n[QUORUM_SET]\nVALIDATORS = [MANY]\n[QUORUM_SET.a]\nVALIDATORS = [ONE]",
        r#"{"process": {"\u0031": {"slices": [[MANY], ["1"]]}}, "organizations": {"o": [ONE]}}"#,
        r#"[{"name": "x\"", "x": [{"node": "x"}], "quorumSet": {"hashKey": "x", "validators": [MANY, ONE]}}]"#,
        r#"{"nodes": [{"qset": {"v": [{"v": [MANY]}]}}], "organizations": [{"id": "x", "validators": [ONE]}]}"#,
    ];
    for file in files {
        let with = |last| refusal(&file.replace("ONE", last).replace("MANY", &many));
        assert_eq!(with(r#""a""#), None, "{file}");
        assert!(with(r#""a", "b""#).is_some_and(|cause| cause.contains("100,000")), "{file}");
    }
}

#[test]
fn validators_count_only_without_a_manual_set() {
    let cfg: String = (0..=100_000).map(|p| format!("[[VALIDATORS]]\nPUBLIC_KEY='{p}'\n")).collect();
    assert!(refusal(&cfg).is_some_and(|cause| cause.contains("100,000")));
    assert_eq!(refusal(&(cfg + "[QUORUM_SET]")), None);
}

#[test]
fn the_33rd_level_is_the_first_too_deep() {
    let files = |depth: usize| {
        let nest = |open: &str| open.repeat(depth) + "\"a\"" + &"]}".repeat(depth);
        [
            format!("[process.a]\nquorum_set = {}", nest("{threshold = 1, members = [")),
            format!("[QUORUM_SET{}]\nVALIDATORS = ['a']", ".x".repeat(depth - 1)),
            format!(r#"{{"default": {{"quorum_set": {}}}}}"#, nest(r#"{"members": ["#)),
            format!(r#"{{"nodes": [{{"qset": {}}}]}}"#, nest(r#"{"t": 1, "v": ["#)),
        ]
    };
    for (allowed, refused) in files(32).iter().zip(files(33)) {
        assert_eq!(refusal(allowed), None);
        assert!(refusal(&refused).is_some_and(|cause| cause.contains("32 levels")), "{refused}");
    }
    assert_eq!(refusal(&format!(r#"[{{"x": {}{}}}]"#, "[".repeat(500), "]".repeat(500))), None);
    assert_eq!(refusal(&"This is prose. ".repeat(500)), None);
}
