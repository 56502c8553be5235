"""`check` on regular networks, the paper's questions, and the back ends."""

import shutil
from typing import Any

from bench import CONFIGURATIONS, Bench, Json, is_finished, is_minimised, says
from compare import FBAS_ANALYZER_INTERSECTION
from measure import Measurement, measure


def check(bench: Bench) -> None:
    for processes, faults, seconds in [(1000, 333, 1), (1000, 334, 1), (10000, 3333, 10), (10000, 3334, 10)]:
        run = bench.run("check", bench.generate(f"classic --processes {processes} --max-faulty {faults}"))
        bench.target(f"{processes:,} processes, {faults:,} faults", [run], says("holds") if processes > 3 * faults else is_minimised, seconds, 1024)
    tier = bench.generate("tiers --organizations 100")
    bench.target("100 equal organizations", [bench.run("check", tier)], is_minimised, 1)
    bench.target("the same, by organization", [bench.run("check", tier, "--faults-by organization")], says("holds"), 1)
    if not bench.stellar:
        return
    alone = bench.run("check", bench.stellar)
    bench.target("Stellar 2025", [alone], is_minimised, 0.03, 100)
    if shutil.which("fbas_analyzer"):
        theirs = measure(["fbas_analyzer", str(bench.stellar), *FBAS_ANALYZER_INTERSECTION.split()], 10)
        ratio = alone[0].seconds / theirs.seconds
        bench.report(f"fbas_analyzer's intersection check of it: we take {ratio:.1f} times as long", theirs, "twice", ratio <= 2)
    tenfold, answer = bench.run("check", bench.tenfold(bench.stellar))
    ratio = tenfold.seconds / alone[0].seconds
    bench.report(f"the same grown tenfold: {ratio:.1f} times as long", tenfold, "about linear", ratio < 15 and is_minimised(answer))
    (tuned, answer), (plain, _) = (bench.run("check", bench.stellar.parent / "tiers/24_orgs.json", f"--timeout 100 {flag}") for flag in ("", "--plain"))
    ratio = plain.seconds / tuned.seconds
    bench.report(f"`24_orgs.json`: {ratio:.0f} times as fast as `--plain`", tuned, "10 times", ratio >= 10 and is_minimised(answer))


def paper(bench: Bench) -> None:
    files = bench.public_files("*.json")
    for command in ("tolerated", "tolerated --maximal", "quorums", "cascade", "compare", "leagues") if files else ():
        runs = [bench.run(command, file, *(["--of", bench.run("check", file)[1]["league"][0]] if command == "quorums" else [])) for file in files]
        bench.target(f"`{command}`, the slowest of {len(files)} networks", runs, is_finished, 10 if command == "leagues" else 1)


def solvers(bench: Bench) -> None:
    """All back ends must agree. The times are what the choice of a default rests on."""
    files = [*sorted(CONFIGURATIONS.glob("*.toml")), bench.generate("dropping --organizations 12")]
    hard = bench.generate("dropping --organizations 36")

    def outcome(answer: Json) -> list[Any]:
        parts = [answer.get(name, {}) for name in ("consistency", "availability")]
        return [(part.get("status"), len(part.get("counterexample", {}).get("faulty", []))) for part in parts]

    expected = [outcome(bench.run("check", file)[1]) for file in files]
    for flag in ("--solver cadical", "--solver varisat", "--solver z3", "--solver cvc5", "--solver-command cadical"):
        runs = [bench.run("check", file, flag) for file in files]
        if "error" in runs[0][1]:
            print(f"| `{flag}` is not available | | | |")
            continue
        total = Measurement(sum(run.seconds for run, _ in runs), max(run.mebibytes or 0 for run, _ in runs), "", False)
        bench.report(f"`{flag}`, {len(files)} configurations", total, "agree", [outcome(answer) for _, answer in runs] == expected)
    for flag in ("--solver cadical", "--solver varisat"):
        run, answer = bench.run("check", hard, f"{flag} --timeout 60")
        bench.report(f"`{flag}`, 36 organizations that drop a tenth", run, "none", is_minimised(answer))
