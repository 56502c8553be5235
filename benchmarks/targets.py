#!/usr/bin/env python3
"""Measures leaguecheck against its speed and memory targets, and prints a table for each topic.

A wrong or missing answer is a miss too. It exits 1 on any miss. docs/performance.md names the public
networks that --networks should hold; without them, only our own and generated configurations are run.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from compare import FBAS_ANALYZER_INTERSECTION
from measure import ROOT, Measurement, duration, measure, memory, release_binary

Json = dict[str, Any]
Test = Callable[[Json], bool]
TOP_TIER = ROOT / "benchmarks/configurations/top-tier.toml"


def says(verdict: str) -> Test:
    return lambda answer: answer.get("verdict") == verdict


def is_minimised(answer: Json) -> bool:
    return '"minimum": true' in json.dumps(answer) and is_finished(answer)


def is_finished(answer: Json) -> bool:
    return bool(answer) and not re.search(r'"error"|"stopped"|"minimum": false', json.dumps(answer))


def is_proved(answer: Json) -> bool:
    return says("holds")(answer) and answer["complete"]


class Bench:
    def __init__(self, scratch: Path, networks: Path | None) -> None:
        self.binary, self.scratch, self.networks, self.misses = release_binary(), scratch, networks, 0

    def generate(self, family: str) -> Path:
        file = self.scratch / f"{family.replace(' ', '')}.txt"
        subprocess.run([self.binary, "generate", *family.split(), "-o", str(file)], check=True, capture_output=True)
        return file

    def run(self, command: str, file: Path, flags: str = "", limit: float = 120) -> tuple[Measurement, Json]:
        run = measure([self.binary, *command.split(), str(file), *flags.split(), "--json"], limit)
        return run, json.loads(run.output or "{}")

    def report(self, label: str, run: Measurement, target: str, met: bool) -> None:
        self.misses += not met
        print(f"| {label} | {duration(run.seconds)} | {memory(run.mebibytes)} | {target}{'' if met else ' MISSED'} |", flush=True)

    def target(self, label: str, runs: list[tuple[Measurement, Json]], test: Test, seconds: float, mebibytes: int = 2048) -> None:
        """Reports the slowest of the runs, all of which must pass."""
        met = all(test(answer) and run.seconds <= seconds and (run.mebibytes or 0) <= mebibytes for run, answer in runs)
        self.report(label, max((run for run, _ in runs), key=lambda run: run.seconds), f"{seconds:g} s", met)

    def check(self) -> None:
        for processes, faults, seconds in [(1000, 333, 1), (1000, 334, 1), (10000, 3333, 10), (10000, 3334, 10)]:
            run = self.run("check", self.generate(f"classic --processes {processes} --max-faulty {faults}"))
            self.target(f"{processes:,} processes, {faults:,} faults", [run], says("holds") if processes > 3 * faults else is_minimised, seconds, 1024)
        tier = self.generate("tiers --organizations 100")
        self.target("100 equal organizations", [self.run("check", tier)], is_minimised, 1)
        self.target("the same, by organization", [self.run("check", tier, "--faults-by organization")], says("holds"), 1)
        if self.networks:
            stellar = self.networks / "stellar-2025-07.json"
            alone = self.run("check", stellar)
            self.target("Stellar 2025", [alone], is_minimised, 0.05, 100)
            if shutil.which("fbas_analyzer"):
                theirs = measure(["fbas_analyzer", str(stellar), *FBAS_ANALYZER_INTERSECTION.split()], 10)
                ratio = alone[0].seconds / theirs.seconds
                self.report(f"fbas_analyzer's intersection check of it: we take {ratio:.1f} times as long", theirs, "twice", ratio <= 2)
            tenfold, answer = self.run("check", self.tenfold(stellar))
            ratio = tenfold.seconds / alone[0].seconds
            self.report(f"the same grown tenfold: {ratio:.1f} times as long", tenfold, "about linear", ratio < 15 and is_minimised(answer))
            (tuned, answer), (plain, _) = (self.run("check", self.networks / "tiers/24_orgs.json", f"--timeout 100 {flag}") for flag in ("", "--plain"))
            ratio = plain.seconds / tuned.seconds
            self.report(f"`24_orgs.json`: {ratio:.0f} times as fast as `--plain`", tuned, "10 times", ratio >= 10 and is_minimised(answer))

    def tenfold(self, network: Path) -> Path:
        """Ten renamed copies of everything outside the top tier, around the one top tier."""
        tier = set(self.run("analyze", network, "--only top-tier")[1]["top_tier"])
        nodes = json.loads(network.read_text(encoding="utf-8"))
        others = json.dumps([node for node in nodes if node["publicKey"] not in tier])
        for copy in range(9):
            nodes += json.loads(re.sub(r"G[A-Z2-7]{55}", lambda key: key[0] if key[0] in tier else f"{key[0]}{copy}", others))
        (self.scratch / "tenfold.json").write_text(json.dumps(nodes), encoding="utf-8")
        return self.scratch / "tenfold.json"

    def dropping(self) -> None:
        def seeds(size: int, command: str, flags: str) -> list[tuple[Measurement, Json]]:
            return [self.run(command, self.generate(f"dropping --organizations {size} --seed {seed}"), flags) for seed in range(3)]

        self.target("100 organizations: `check --timeout 0.5`, the verdict", seeds(100, "check", "--timeout 0.5"), says("violated"), 1)
        self.target("100 organizations: intersection", seeds(100, "analyze", "--only intersection"), says("holds"), 1)
        for size, seconds in [(24, 1), (32, 10)]:
            self.target(f"{size} organizations: `check`, the proven minimum", seeds(size, "check", ""), is_minimised, seconds)
            self.target(f"{size} organizations: all of `analyze`", seeds(size, "analyze", ""), is_minimised, seconds)

    def reach(self) -> None:
        for size in (36, 40, 44, 48, 100):
            run, answer = self.run("check", self.generate(f"dropping --organizations {size}"), "--timeout 60")
            found = answer["consistency"]["counterexample"]
            known = f"{found['at_least']} to " if "at_least" in found else "exactly "
            self.report(f"{size} organizations: {known}{len(found['faulty'])} faults", run, "none", True)

    def paper(self) -> None:
        if self.networks is None:
            return
        files = [file for file in sorted(self.networks.glob("*.json")) if "organizations" not in file.name]
        for command in ("tolerated", "tolerated --maximal", "quorums", "cascade", "compare", "leagues"):
            def flags(file: Path) -> str:
                return f"--of {self.run('check', file)[1]['league'][0]}" if command == "quorums" else ""

            runs = [self.run(command, file, flags(file)) for file in files]
            self.target(f"`{command}`, the slowest of {len(files)} networks", runs, is_finished, 10 if command == "leagues" else 1)

    def protocols(self) -> None:
        bracha = "model-check bracha"
        self.target("broadcast proved for 10 processes, 3 faults", [self.run(bracha, self.generate("classic --processes 10"))], is_proved, 10)
        self.target("attack on a 21-validator tier", [self.run(bracha, TOP_TIER)], says("violated"), 10)
        self.target("that tier proved by organization", [self.run(bracha, TOP_TIER, "--faults-by organization")], is_proved, 60)
        self.target("the register on it: an attack", [self.run("model-check register", TOP_TIER)], says("violated"), 10)
        self.target("the register on it, by organization", [self.run("model-check register", TOP_TIER, "--faults-by organization")], says("holds"), 10)
        if self.networks:
            self.target("attack on all of Stellar 2025", [self.run(bracha, self.networks / "stellar-2025-07.json")], says("violated"), 60)

    def operator(self) -> None:
        if self.networks is None:
            return
        stellar, proof = self.networks / "stellar-2025-07.json", self.scratch / "proof"
        self.target("`check --max-faults 2 --proof`", [self.run("check", stellar, f"--max-faults 2 --proof {proof}")], says("holds"), 1)
        self.target("`verify` of that proof", [self.run("verify", stellar, str(proof))], says("holds"), 1)
        for command, flags in [("check", ""), ("analyze", "--for self"), ("diff", ""), ("report", f"-o {self.scratch / 'page.html'}")]:
            run = self.run(command, stellar, f"--with {self.networks / 'validator-2026-03.cfg'} {flags}")
            self.target(f"`{command}` with a `stellar-core.cfg` laid over it", [run], is_minimised, 2)

    def solvers(self) -> None:
        """All back ends must agree. The times are what the choice of a default rests on."""
        files = [*sorted(TOP_TIER.parent.glob("*.toml")), self.generate("dropping --organizations 12")]
        hard = self.generate("dropping --organizations 36")

        def outcome(answer: Json) -> list[Any]:
            parts = [answer.get(name, {}) for name in ("consistency", "availability")]
            return [(part.get("status"), len(part.get("counterexample", {}).get("faulty", []))) for part in parts]

        expected = [outcome(self.run("check", file)[1]) for file in files]
        for flag in ("--solver cadical", "--solver varisat", "--solver z3", "--solver cvc5", "--solver-command cadical"):
            runs = [self.run("check", file, flag) for file in files]
            if "error" in runs[0][1]:
                print(f"| `{flag}` is not available | | | |")
                continue
            total = Measurement(sum(run.seconds for run, _ in runs), max(run.mebibytes or 0 for run, _ in runs), "", False)
            self.report(f"`{flag}`, {len(files)} configurations", total, "agree", [outcome(answer) for _, answer in runs] == expected)
        for flag in ("--solver cadical", "--solver varisat"):
            run, answer = self.run("check", hard, f"{flag} --timeout 60")
            self.report(f"`{flag}`, 36 organizations that drop a tenth", run, "none", is_minimised(answer))


def main() -> int:
    topics = ["check", "dropping", "reach", "paper", "protocols", "operator", "solvers"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=Path)
    parser.add_argument("--only", choices=topics, action="append")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), options.networks)
        for topic in options.only or topics:
            print(f"\n{topic}\n\n| Input | Time | Memory | Target |\n|---|---|---|---|")
            getattr(bench, topic)()
    return int(bench.misses > 0)


if __name__ == "__main__":
    sys.exit(main())
