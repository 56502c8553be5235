"""What an operator runs on a real network. The expected answers are those of the other tools."""

from collections import Counter

from bench import Bench, Json, is_finished, is_minimised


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


def report(bench: Bench) -> None:
    page = bench.scratch / "page.html"
    if stellar := bench.stellar:
        for label, flags in [("Stellar 2025", []), ("with a cfg", ["--with", str(stellar.with_name("validator-2026-03.cfg"))])]:
            run, answer = bench.run("report", stellar, "-o", page, *flags)
            size = page.stat().st_size
            bench.report(f"{label}: {size / 1e3:.0f} kB", run, "1 s, 1 MB", run.seconds <= 1 and size <= 1e6 and not answer["undecided"])
    hard = bench.run("report", bench.generate("dropping --organizations 70"), "-o", page)
    bench.target("70 organizations that drop a tenth", [hard], lambda answer: "page" in answer, 30)
