//! Drives Chromium.

use serde_json::Value;
use std::io::Write;
use std::process::Command;

/// Runs `script` on `page` in a frame as wide as a phone, and returns what it returns.
pub fn in_browser(page: &str, script: &str, dark: bool) -> Option<Value> {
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
         const w = frames[0], d = w.document; \
         const result = (() => {{ try {{ {script} }} catch (error) {{ return error.stack; }} }})(); \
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
    Some(
        serde_json::from_str(&result.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&"))
            .unwrap(),
    )
}
