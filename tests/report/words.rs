//! What the page says to a reader who has no scripts.

use super::common::{example, run, run_with_input};
use super::{NETWORK, report};
use itertools::Itertools;

const RISKY: &str = "benchmarks/operator/risky.cfg";

fn between<'a>(page: &'a str, start: &str, end: &str) -> &'a str {
    let rest = page.split_once(start).unwrap_or_else(|| panic!("no {start}")).1;
    rest.split_once(end).unwrap().0
}

/// The text of some HTML, with single spaces.
fn text(html: &str) -> String {
    let pieces = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).join(" ");
    let entities = [("&#39;", "'"), ("&#34;", "\""), ("&#60;", "<"), ("&#62;", ">"), ("&#38;", "&")];
    entities.iter().fold(pieces.split_whitespace().join(" "), |text, (from, to)| text.replace(from, to))
}

#[track_caller]
fn says(page: &str, phrases: &[&str]) {
    let whole = text(between(page, "<main>", "</main>"));
    let mut rest = whole.as_str();
    for phrase in phrases {
        rest = rest.split_once(phrase).unwrap_or_else(|| panic!("no {phrase:?} in {rest}")).1;
    }
}

fn has_green(page: &str) -> bool {
    between(page, "<main>", "</main>").contains("good\"")
}

#[test]
fn the_margins_lead_and_the_league_follows_with_its_reach() {
    // Five of seven organizations, and two of three in each.
    let page = report(&[&example("top-tier.toml"), "--for", "acorn1"], "");
    says(
        &page,
        &[
            "3 lying nodes can fork the network, and 6 stopped nodes can halt it",
            "To fork it",
            "3 nodes",
            "3 organizations",
            "To halt it",
            "6 nodes",
            "3 organizations",
            "Margins of acorn1",
            "Not a league: 3 faulty processes",
            "Not covered",
            "In both",
            "Who trusts whom",
            "Critical groups",
            "Nodes, weakest first",
        ],
    );
    assert!(!page.contains("id=\"undecided\"") && !page.contains("class=\"what-if\""));
    let blockers = text(between(between(&page, "Try it", "</div>"), "<small>", "."));
    let outcome = run(&["cascade", &example("top-tier.toml"), "--json", "--from", &blockers]);
    assert_eq!(outcome.json()["unreached"], serde_json::json!([]), "{blockers}");
}

#[test]
fn every_what_if_is_named_and_the_command_makes_the_same_page() {
    let page = report(
        &[
            NETWORK,
            "--with",
            RISKY,
            "--as",
            "my-node",
            "--without",
            "delta.example",
            "--retire",
            "cedar-3",
            "--only-validating",
            "--league",
            "top-tier",
            "--max-faults",
            "1",
            "--faults-by",
            "isp",
            "--for",
            "acorn-1",
            "--attack",
            "voting",
            "--min-blocking",
            "2",
            "--solver",
            "varisat",
        ],
        "",
    );
    says(
        &page,
        &[
            "network.json What if my-node has the quorum set of risky.cfg.",
            "delta.example (3 nodes) has stopped for good.",
            "cedar-3 has left",
            "not validating count as stopped",
            "About this page",
            "at most 1 ISP",
            concat!("leaguecheck ", env!("CARGO_PKG_VERSION")),
        ],
    );
    let words = shlex::split(&text(between(&page, "id=\"command\">", "</code>"))).unwrap();
    let again = tempfile::NamedTempFile::new().unwrap();
    let words = words[1..words.len() - 1].iter().map(String::as_str).chain(again.path().to_str());
    assert_eq!(run(&words.collect_vec()).code, 0);
    assert!(std::fs::read_to_string(again.path()).unwrap() == page);
}

#[test]
fn a_departure_shows_each_margin_before_and_after() {
    let page = report(&[NETWORK, "--without", "delta.example"], "");
    says(&page, &["To halt it", "4 → 2 nodes ▼ worse", "2 → 1 organization ▼ worse"]);
}

#[test]
fn nothing_is_green_while_a_finding_is_an_error() {
    let page =
        |cfg| report(&[NETWORK, "--with", cfg, "--as", "my-node", "--max-faults", "0", "--repair"], "");
    let bad = page(RISKY);
    says(
        &bad,
        &[
            "Do not restart my-node with risky.cfg",
            "Own margins Fails",
            "Error, line 6",
            "Margins of my-node",
            "4 → 2 nodes ▼ worse",
            "A league",
            "Repair found",
            "Nodes needed to halt it: 2 → 4",
        ],
    );
    assert!(!has_green(&bad));
    let good = page("benchmarks/operator/stellar-core.cfg");
    says(&good, &["Ready to restart my-node", "4 nodes as before", "No repair needed"]);
    assert!(has_green(&good));
}

#[test]
fn warnings_reach_the_page_and_secrets_do_not() {
    let seed = format!("S{}", "X".repeat(55));
    let cfg =
        format!("NODE_SEED='{seed}'\nDATABASE='password=hunter2'\n[QUORUM_SET]\nVALIDATORS=['GA', 'GB']");
    let page = report(&[NETWORK, "--with", "-"], &cfg);
    says(
        &page,
        &["A new node, self,", "No quorum for self", "about the input", "stellar-core would refuse to start"],
    );
    assert!(!page.contains("XXXX") && !page.contains("hunter2"));
}

#[test]
fn a_split_shows_as_two_blocks() {
    let islands = "process.a.slices = [['a', 'c']]\nprocess.c.slices = [['a', 'c']]\n\
                   process.b.slices = [['b', 'd']]\nprocess.d.slices = [['b', 'd']]\nprocess.e.slices = [['a', 'b']]";
    let page = report(&["-"], islands);
    says(
        &page,
        &[
            "The network can fork with nobody faulty",
            "disagree with nobody faulty",
            "Outside the top tier: 1 more",
        ],
    );
    assert!(!has_green(&page) && !page.contains(" 0 processes"));
    let rows =
        between(between(&page, "id=\"trust\"", "</table>"), "<tbody>", "</tbody>").split("<tr>").skip(1);
    let rows = rows.map(|row| {
        row.split("<td").skip(2).map(|cell| cell.contains('●') && cell.contains("class")).collect_vec()
    });
    let (upper, lower) = ([true, true, false, false], [false, false, true, true]);
    assert_eq!(rows.collect_vec(), [upper, upper, lower, lower]);
}

#[test]
fn a_network_that_is_down_now_says_so_first() {
    let network = std::fs::read_to_string(NETWORK).unwrap().replacen(
        "\"isValidating\": true",
        "\"isValidating\": false",
        6,
    );
    let page = report(&["-", "--max-faults", "1"], &network);
    assert!(between(&page, "<h1>", "</h1>").contains("halted now") && !has_green(&page));
}

#[test]
fn the_table_puts_the_weakest_first_and_folds_away_the_unknown() {
    let network = "processes = ['a', 'b', 'c', 'd', 'ghost', 'z']\nprocess.z.slices = [['a']]\n".to_owned()
        + &["a", "b", "c", "d"]
            .map(|p| format!("process.{p} = {{trusts = ['a', 'b', 'c', 'd'], max_faulty = 1}}\n"))
            .concat();
    let page = report(&["-"], &network);
    says(
        &page,
        &["weakest first", "z 1 1 has a quorum", "a 2 2 top tier", "1 node with no quorum set ghost"],
    );
    assert!(!between(&page, "id=\"table\"", "</table>").contains("ghost"));
}

#[test]
fn an_attack_is_told_in_a_few_rows_with_the_faulty_first() {
    let page = report(&[&example("top-tier.toml"), "--attack"], "");
    let diagram = between(&page, "id=\"sequence\"", "</ol>");
    // For each value: SEND, ECHO and READY.
    let rows = diagram.split("<li class=\"").skip(1).map(|row| &row[..1]).counts();
    assert_eq!(rows, [("a", 3), ("b", 3)].into());
    assert!(text(diagram).contains("● Each of 7 nodes") && text(diagram).contains("◆ Each of 7 nodes"));
    let lanes =
        between(diagram, "class=\"lanes\"", "<ol>").split("<div").skip(1).map(|lane| lane.contains("liar"));
    assert_eq!(lanes.dedup_with_count().map(|(_, is_faulty)| is_faulty).collect_vec(), [true, false]);
}

#[test]
fn with_no_time_the_page_is_still_written_and_marks_what_is_open() {
    let network = run(&["generate", "watchers", "--organizations", "7", "--watchers", "3"]).out;
    for candidate in [&[][..], &["--league", "top-tier"]] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let words = [
            "report",
            "-",
            "--timeout",
            "0",
            "--attack",
            "--repair",
            "--json",
            "-o",
            file.path().to_str().unwrap(),
        ];
        let outcome = run_with_input(&[&words, candidate].concat(), network.as_bytes());
        assert_eq!((outcome.code, &outcome.json()["undecided"][0]), (3, &"the league".into()));
        let page = std::fs::read_to_string(file.path()).unwrap();
        says(
            &page,
            &["Not decided: the league", "the attack, the repair", "Nodes, weakest first", "not decided"],
        );
        assert!(!has_green(&page));
    }
}
