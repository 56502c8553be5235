//! `report`, as text and in a real browser.

mod browser;
#[path = "../common/mod.rs"]
mod common;
mod outage;
mod words;

use browser::in_browser;
use common::{example, run, run_with_input};
use serde_json::json;

const MARKUP: &str = "</script><img src=x onerror=document.title='hacked'>\"&";
const NETWORK: &str = "benchmarks/operator/network.json";

/// The page. Its time limit is long, so that a busy machine leaves nothing undecided.
fn report(arguments: &[&str], input: &str) -> String {
    let page = tempfile::NamedTempFile::new().unwrap();
    let start = ["report", "--timeout", "600", "-o", page.path().to_str().unwrap()];
    let outcome = run_with_input(&[&start, arguments].concat(), input.as_bytes());
    assert_eq!(outcome.code, 0, "{}", outcome.err);
    std::fs::read_to_string(page.path()).unwrap()
}

#[test]
fn the_page_loads_nothing() {
    let page = report(&[&example("top-tier.toml"), "--attack"], "");
    assert!(page.contains("default-src 'none'"));
    assert!(
        ["src=", "href=", "url(", "http:", "https:", "@import"].iter().all(|fetch| !page.contains(fetch))
    );
}

#[test]
fn the_page_never_replaces_its_input() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (path, network) = (file.path().to_str().unwrap(), "processes = ['a']");
    std::fs::write(path, network).unwrap();
    assert_eq!(run(&["report", path, "-o", path]).code, 2);
    assert_eq!(run(&["report", "--attack", path, "-o", path]).code, 2);
    assert_eq!(std::fs::read_to_string(path).unwrap(), network);
}

#[test]
fn attack_takes_a_protocol_or_leaves_the_file_alone() {
    let file = example("classic-3.toml");
    assert_eq!(report(&["--attack", &file], ""), report(&[&file, "--attack", "bracha"], ""));
    assert!(report(&["--attack", "register", &file], "").contains("run of the register breaks validity"));
    assert!(report(&[&file, "--attack=voting"], "").contains("run of the federated vote breaks agreement"));
    assert!(!report(&[&file], "").contains("id=\"attack\""));
    for (words, cause) in
        [(&[&file, "--attack", "raft"][..], "not \"raft\""), (&["--attack"], "FILE"), (&[], "FILE")]
    {
        let outcome = run(&[&["report", "-o", "no/such/folder.html"], words].concat());
        assert!(outcome.code == 2 && outcome.err.contains(cause), "{}", outcome.err);
    }
}

#[test]
fn names_stay_text() {
    let other = format!("{MARKUP}`<!--");
    let network = json!({"processes": [MARKUP, "b", "c", &other], "organizations": {format!("org {MARKUP}"): ["b"]},
        "default": {"max_faulty": 2}});
    let arguments = ["-", "--attack", "--repair", "--for", MARKUP, "--without", &other];
    let page = report(&arguments, &network.to_string());
    assert!(!page.contains("<img") && !page.contains("<!--") && page.matches("</script>").count() == 1);
    let script = "d.querySelector('#smallest').click();
        const parts = ['.what-if', '#margins', '#sequence', '#groups', '#trust', '#table', '#command'];
        return [d.images.length, d.title, parts.filter((part) => !d.querySelector(part).textContent.includes('<img src=x'))]";
    if let Some(result) = in_browser(&page, script, false) {
        assert_eq!(result, json!([0, "A what-if on standard input: leaguecheck report", []]));
    }
}

#[test]
fn a_large_table_sorts_and_searches_on_a_phone_in_light_and_dark() {
    let network = run(&["generate", "watchers", "--organizations", "7", "--watchers", "40"]).out;
    let page = report(&["-", "--attack", "voting"], &network);
    let script = "
        const names = () => [...d.querySelectorAll('#table tbody tr')].filter((r) => !r.hidden).map((r) => r.cells[0].textContent);
        const button = d.querySelector('#table button'), search = d.querySelector('#search');
        button.click(); const up = names(); button.click(); const down = names();
        search.value = 'TOP TIER'; search.dispatchEvent(new w.Event('input'));
        d.querySelectorAll('details').forEach((part) => { part.open = true; });
        return { rows: up.length, reversed: up.join() === down.reverse().join(), found: names().length,
                 fits: d.documentElement.scrollWidth <= d.documentElement.clientWidth,
                 light: w.getComputedStyle(d.body).backgroundColor === 'rgb(255, 255, 255)' };";
    for dark in [false, true] {
        if let Some(result) = in_browser(&page, script, dark) {
            assert_eq!(
                result,
                json!({"rows": 61, "reversed": true, "found": 21, "fits": true, "light": !dark})
            );
        }
    }
}
