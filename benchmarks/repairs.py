#!/usr/bin/env python3
"""Measures `repair` against its targets, and prints a table. It exits 1 on a miss or a wrong answer.

Each repair is written to a file and then judged by `check`, `analyze` or `preflight`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure import ROOT, duration, measure, memory, release_binary

Json = dict[str, Any]


class Bench:
    def __init__(self, scratch: Path) -> None:
        self.binary, self.scratch, self.misses = release_binary(), scratch, 0

    def passes(self, *words: object) -> bool:
        return subprocess.run([self.binary, *map(str, words)], capture_output=True, check=False).returncode == 0

    def generate(self, family: str) -> Path:
        file = self.scratch / f"{family.replace(' ', '')}.toml"
        subprocess.run([self.binary, "generate", *family.split(), "-o", str(file)], check=True, capture_output=True)
        return file

    def row(self, label: str, words: list[object], output: str, seconds: float, test: Callable[[Json, Path], bool]) -> None:
        repaired = self.scratch / output
        repaired.unlink(missing_ok=True)
        run = measure([self.binary, "repair", *map(str, words), "-o", str(repaired), "--json"], 60)
        answer = json.loads(run.output or "{}")
        met = "verdict" in answer and run.seconds <= seconds and test(answer, repaired)
        self.misses += not met
        found = len(answer["steps"]) if answer.get("verdict") == "holds" else answer.get("verdict", "error")
        bound = "proved smallest" if answer.get("minimum") else f"at least {answer.get('at_least', 0)}"
        cells = [label, f"{found}, {bound}", duration(run.seconds), memory(run.mebibytes), f"{seconds:g} s{'' if met else ' MISSED'}"]
        print(f"| {' | '.join(cells)} |", flush=True)

    def leagues(self) -> None:
        for label, file in [
            ("A near miss of 10 organizations", self.generate("near-miss --organizations 10")),
            ("Seven organizations of three", ROOT / "benchmarks/configurations/top-tier.toml"),
            ("100 processes, 34 faults", self.generate("classic --processes 100 --max-faulty 34")),
        ]:
            self.row(label, [file], "league.toml", 10, lambda _, repaired: self.passes("check", repaired))

    def margins(self, network: Path) -> None:
        def is_one_step(answer: Json, repaired: Path) -> bool:
            is_smallest = len(answer["steps"]) == 1 and answer["minimum"]
            return is_smallest and self.passes("analyze", repaired, *splitting) and answer["after"]["blocking_set"]["size"] == 4

        def is_honest(answer: Json, repaired: Path) -> bool:
            return answer["verdict"] == "unknown" or self.passes("analyze", repaired, *both)

        splitting = ["--league", "top-tier", "--min-splitting", "4"]
        both = [*splitting, "--min-blocking", "6"]
        self.row("Stellar 2025, splitting 4", [network, *splitting], "network.json", 2, is_one_step)
        self.row("Stellar 2025, splitting 4 and blocking 6", [network, *both], "network.json", 10, is_honest)

    def node(self, network: Path, cfg: Path) -> None:
        words: list[object] = [network, "--with", cfg, "--for", "self"]
        self.row(f"Stellar 2025, `--for` with {cfg.name}", words, "node.cfg", 2, lambda _, mended: self.passes("preflight", network, mended))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--network", type=Path, help="the Stellar network of July 2025, which docs/performance.md names")
    parser.add_argument("--cfg", type=Path, nargs="*", default=[], help="cfgs of a new node to mend on that network")
    arguments = parser.parse_args()
    if arguments.cfg and not arguments.network:
        parser.error("--cfg needs --network")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        print("| Repair | Steps | Time | Memory | Target |\n|---|---|---|---|---|")
        if arguments.network:
            bench.margins(arguments.network)
        for cfg in arguments.cfg:
            bench.node(arguments.network, cfg)
        bench.leagues()
    return int(bench.misses > 0)


if __name__ == "__main__":
    sys.exit(main())
