//! `report`, as text and in a real browser.

mod common;

use common::{example, run, run_with_input};
use serde_json::{Value, json};
use std::io::Write;
use std::process::Command;

const MARKUP: &str = "</script><img src=x onerror=document.title='hacked'>\"&";

fn report(arguments: &[&str], input: &str) -> String {
    let page = tempfile::NamedTempFile::new().unwrap();
    let outcome = run_with_input(
        &[&["report", "-o", page.path().to_str().unwrap()], arguments].concat(),
        input.as_bytes(),
    );
    assert_eq!(outcome.code, 0, "{}", outcome.err);
    std::fs::read_to_string(page.path()).unwrap()
}

/// Runs `script` on `page` in a frame as wide as a phone, and returns what it returns.
fn in_browser(page: &str, script: &str, dark: bool) -> Option<Value> {
    let installed =
        |program: &&str| Command::new(program).arg("--version").output().is_ok_and(|o| o.status.success());
    let Some(browser) = ["chromium", "chromium-browser", "google-chrome"].into_iter().find(installed) else {
        assert!(
            std::env::var_os("LEAGUECHECK_REQUIRE_BROWSER").is_none(),
            "Chromium is required but missing"
        );
        // Written past the test harness, which would hide it.
        std::io::stderr()
            .write_all(b"left out: a browser test of the report, as Chromium is not installed\n")
            .unwrap();
        return None;
    };
    let folder = tempfile::tempdir().unwrap();
    let frame = page.replace('&', "&amp;").replace('"', "&quot;");
    let host = format!(
        "<meta charset=utf-8><iframe width=360 height=700 srcdoc=\"{frame}\"></iframe><script>onload = () => {{ \
         const w = frames[0], d = w.document; const result = (() => {{ {script} }})(); \
         document.body.textContent = 'RESULT' + JSON.stringify(result) + 'RESULT'; }}</script>"
    );
    std::fs::write(folder.path().join("host.html"), host).unwrap();
    let mut command = Command::new(browser);
    command.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    command.args(["--disable-component-update", "--disable-sync", "--dump-dom"]);
    command.arg(format!("--blink-settings=preferredColorScheme={}", u8::from(!dark)));
    command.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    #[cfg(unix)]
    command.args(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
    let output =
        command.arg(format!("file://{}", folder.path().join("host.html").display())).output().unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let result =
        dom.split("RESULT").nth(1).unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    Some(serde_json::from_str(result).unwrap())
}

#[test]
fn the_page_leads_with_the_verdict_and_loads_nothing() {
    let page = report(&[&example("top-tier.toml"), "--for", "acorn1"], "");
    let order = [
        "Not a league: 3 faulty processes",
        "By validator",
        "By organization",
        "Blocking acorn1",
        "In both",
        "Who trusts whom",
        "Search",
    ];
    assert!(order.map(|text| page.find(text).unwrap_or_else(|| panic!("no {text}"))).is_sorted());
    assert!(page.contains("default-src 'none'"));
    assert!(["src=", "href=", "http:", "https:", "@import"].iter().all(|fetch| !page.contains(fetch)));
    assert!(!page.contains("id=\"sequence\""), "an attack is drawn only when asked for");
}

#[test]
fn the_page_never_replaces_its_input() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (path, network) = (file.path().to_str().unwrap(), "processes = ['a']");
    std::fs::write(path, network).unwrap();
    assert_eq!(run(&["report", path, "-o", path]).code, 2);
    assert_eq!(std::fs::read_to_string(path).unwrap(), network);
}

#[test]
fn names_stay_text() {
    let network = json!({"processes": [MARKUP, "b", "c"], "organizations": {MARKUP: ["b"]}, "default": {"max_faulty": 1}});
    let page = report(&["-", "--attack"], &network.to_string());
    assert!(!page.contains("<img") && page.matches("</script>").count() == 1);
    let script = "return [d.images.length, d.querySelector('#table').textContent.includes('onerror'), d.querySelectorAll('#sequence .message').length !== 0]";
    if let Some(result) = in_browser(&page, script, false) {
        assert_eq!(result, json!([0, true, true]));
    }
}

#[test]
fn a_large_table_sorts_and_searches_on_a_phone_in_light_and_dark() {
    let page =
        report(&["-"], &run(&["generate", "watchers", "--organizations", "7", "--watchers", "40"]).out);
    let script = "
        const names = () => [...d.querySelectorAll('#table tbody tr')].filter((r) => !r.hidden).map((r) => r.cells[0].textContent);
        const button = d.querySelector('#table button'), search = d.querySelector('#search');
        button.click(); const up = names(); button.click(); const down = names();
        search.value = 'TOP TIER'; search.dispatchEvent(new w.Event('input'));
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
