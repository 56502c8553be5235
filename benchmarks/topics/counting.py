"""Systems in which everybody trusts a different set. Each row is the slowest of three seeds."""

import shlex
import subprocess
from pathlib import Path

from bench import Bench, Json, is_finished, is_minimised, says, slowest
from measure import duration

BY_ORGANIZATION = "--faults-by organization"
# The questions that are hard on each of the irregular networks.
IRREGULAR = {
    "flat70-24": ["check"],
    "flat90-36": ["check"],
    "flat50-36": ["analyze --only smallest-quorum"],
    "drops-members-36": ["check"],
    "solo-nodes-34": ["analyze --only top-tier", "analyze --only blocking"],
}


def witness(answer: Json) -> Json:
    return answer.get("splitting_set") or answer.get("consistency", {}).get("counterexample") or {}


def size(answer: Json) -> int | None:
    found = witness(answer)
    return next((len(found[key]) for key in ("groups", "faulty", "members") if key in found), None)


def baseline(command: str, file: Path, splitting: bool) -> tuple[int | None, float]:
    words = subprocess.run([*shlex.split(command), file, *["--splitting"] * splitting], capture_output=True, text=True, check=True).stdout.split()
    return int(words[0]) if words[0].isdigit() else None, float(words[1])


def families(bench: Bench) -> None:
    for family, flags, seconds in [
        ("asymmetric --processes 30", "", 0.1),
        ("asymmetric --processes 36", "", None),
        ("asymmetric --processes 40", "", None),
        ("dropping --organizations 24 --drop 0.3", BY_ORGANIZATION, 0.2),
        ("dropping --organizations 48", BY_ORGANIZATION, 0.2),
        ("dropping --organizations 64", BY_ORGANIZATION, None),
    ]:
        files = bench.seeds(family)
        for command in ("check", "analyze --only splitting"):
            runs = [bench.run(command, file, f"{flags} --timeout 60") for file in files]
            label, limit = f"`{family}`: `{command}`", seconds or 60
            met = all(is_finished(answer) for _, answer in runs)
            if bench.baseline:
                minima, times = zip(*(baseline(bench.baseline, file, command != "check") for file in files), strict=True)
                label, limit = f"{label}; the baseline takes {duration(max(times))}", seconds or max(times)
                met &= minima == tuple(size(answer) for _, answer in runs)
            bench.report(label, slowest(runs), f"{limit:.3g} s", met and slowest(runs).seconds <= limit)
    for organizations, command, flags, test, limit in [
        (32, "analyze", "", is_minimised, 10),
        (48, "check", "--timeout 60", is_minimised, 60),
        (100, "check", "--timeout 0.5", says("violated"), 1),
        (100, "analyze", "--only intersection", says("holds"), 1),
    ]:
        runs = [bench.run(command, file, flags) for file in bench.seeds(f"dropping --organizations {organizations}")]
        bench.target(f"{organizations} organizations by validator: `{f'{command} {flags}'.strip()}`", runs, test, limit)


def irregular(bench: Bench) -> None:
    if not bench.irregular:
        return
    for name, commands in IRREGULAR.items():
        for command in commands:
            (run, answer), (plain, _) = (bench.run(command, bench.irregular / f"{name}.json", f"--timeout 10 {flag}") for flag in ("", "--plain"))
            met = is_finished(answer) and run.seconds <= min(2, plain.seconds)
            bench.report(f"`{name}`: `{command}`; `--plain` takes {duration(plain.seconds)}", run, "2 s, and `--plain`", met)


def reach(bench: Bench) -> None:
    """Grows each family, with seed 0, until the minimum of `check` is not proved in a minute."""
    for family, flags, sizes in [
        ("asymmetric --processes", "", range(44, 65, 4)),
        ("dropping --organizations", BY_ORGANIZATION, range(72, 105, 8)),
        ("dropping --organizations", "", range(48, 105, 8)),
    ]:
        for count in sizes:
            run, answer = bench.run("check", bench.generate(f"{family} {count}"), f"{flags} --timeout 60")
            at_least = witness(answer).get("at_least")
            found = answer["verdict"] if size(answer) is None else f"{size(answer)} faults" + (f", at least {at_least}" if at_least is not None else "")
            bench.report(f"`{f'{family} {count} {flags}'.strip()}`: {found}", run, "none", True)
            if not is_finished(answer):
                break
