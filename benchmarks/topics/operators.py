"""What an operator runs on a real network. The expected answers are those of the other tools."""

import os
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

from bench import Bench, Json, is_finished, is_minimised
from measure import Measurement

BROWSER_FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync"
# Reading a height makes the browser lay the page out, so that counts too.
CLICKS = """<script>
const times = [...document.querySelectorAll("#groups button[aria-pressed], [data-outage]")].map((button) => {
  document.body.offsetHeight;
  const start = performance.now();
  button.click();
  document.body.offsetHeight;
  return performance.now() - start;
});
document.title = `${times.length} clicks, ${Math.max(...times)} ms`;
</script>"""


def own_margins(answer: Json) -> Counter[tuple[int, int]]:
    return Counter((node["splitting_set"]["size"], node["blocking_set"]["size"]) for node in answer["each"])


def gate(bench: Bench) -> None:
    if not (stellar := bench.stellar):
        return
    cfg, older = stellar.with_name("validator-2026-03.cfg"), stellar.with_name("stellar-2019-09.json")
    bench.target("Stellar 2025: `preflight`", [bench.run("preflight", stellar, "", cfg)], is_finished, 0.2)
    for command in ("check", "analyze --for self", "diff"):
        bench.target(f"`{command}` with a cfg laid over it", [bench.run(command, stellar, "--with", cfg)], is_minimised, 2)
    bench.target("`analyze --each`", [bench.run("analyze", stellar, "--each")], lambda answer: own_margins(answer) == {(3, 6): 99, (3, 4): 5}, 0.5)
    bench.target("the history margin", [bench.run("analyze", stellar, "--only history")], lambda answer: answer["history_set"]["size"] == 3, 0.5)
    bench.target("the critical groups", [bench.run("analyze", stellar, "--only critical")], lambda answer: answer["critical_groups"] == [], 0.5)
    bench.target("those of 2019", [bench.run("analyze", older, "--only critical")], lambda answer: sorted(map(len, answer["critical_groups"])) == [3, 9], 0.5)


def clicks(bench: Bench, page: Path) -> None:
    if not (browser := shutil.which("chromium")):
        return
    page.write_text(page.read_text(encoding="utf-8") + CLICKS, encoding="utf-8")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    command = [browser, *BROWSER_FLAGS.split(), *["--no-sandbox"] * as_root, f"--user-data-dir={bench.scratch / 'browser'}", "--dump-dom", page.as_uri()]
    found = re.search(r"<title>(\d+) clicks, ([\d.]+) ms", subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    count, seconds = (found[1], float(found[2]) / 1000) if found else ("no", float("inf"))
    bench.report(f"the slowest of {count} clicks on that page", Measurement(seconds, None, "", False), "50 ms", seconds <= 0.05)


def report(bench: Bench) -> None:
    page = bench.scratch / "page.html"
    if stellar := bench.stellar:
        for label, flags in [("Stellar 2025", []), ("with a cfg", ["--with", str(stellar.with_name("validator-2026-03.cfg"))])]:
            run, answer = bench.run("report", stellar, "-o", page, *flags)
            size = page.stat().st_size
            bench.report(f"{label}: {size / 1e3:.0f} kB", run, "1 s, 1 MB", run.seconds <= 1 and size <= 1e6 and not answer["undecided"])
        clicks(bench, page)
    hard = bench.run("report", bench.generate("dropping --organizations 70"), "-o", page)
    bench.target("70 organizations that drop a tenth", [hard], lambda answer: "page" in answer, 30)
