"""What the topics of targets.py share: running the command, judging its answer, and printing a row."""

import json
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import ROOT, Measurement, duration, measure, memory

Json = dict[str, Any]
Test = Callable[[Json], bool]
Run = tuple[Measurement, Json]
CONFIGURATIONS = ROOT / "benchmarks/configurations"
TOP_TIER = CONFIGURATIONS / "top-tier.toml"


def says(verdict: str) -> Test:
    return lambda answer: answer.get("verdict") == verdict


def is_finished(answer: Json) -> bool:
    """Whether all that was asked is decided. How far a verdict reaches is an extra, and may be left open."""
    asked = {key: value for key, value in answer.items() if not key.startswith("untolerated")}
    return bool(asked) and not {"error", "stopped"} & asked.keys() and not re.search(r'"minimum": false|: "unknown"', json.dumps(asked))


def is_minimised(answer: Json) -> bool:
    return is_finished(answer) and '"minimum": true' in json.dumps(answer)


def slowest(runs: list[Run]) -> Measurement:
    return max((run for run, _ in runs), key=lambda run: run.seconds)


@dataclass
class Bench:
    binary: str
    scratch: Path
    networks: Path | None
    irregular: Path | None
    cfgs: list[Path]
    baseline: str | None
    misses: int = 0

    @property
    def stellar(self) -> Path | None:
        return self.networks and self.networks / "stellar-2025-07.json"

    def public_files(self, pattern: str) -> list[Path]:
        return [file for file in sorted(self.networks.glob(pattern)) if "organizations" not in file.name] if self.networks else []

    def passes(self, *words: str | Path) -> bool:
        return subprocess.run([self.binary, *words], capture_output=True, check=False).returncode == 0

    def generate(self, family: str) -> Path:
        file = self.scratch / f"{family.replace(' ', '')}.json"
        subprocess.run([self.binary, "generate", *family.split(), "-o", file], check=True, capture_output=True)
        return file

    def seeds(self, family: str) -> list[Path]:
        return [self.generate(f"{family} --seed {seed}") for seed in range(3)]

    def tenfold(self, network: Path) -> Path:
        """Ten renamed copies of everything outside the top tier, around the one top tier."""
        tier = set(self.run("analyze", network, "--only top-tier")[1]["top_tier"])
        nodes = json.loads(network.read_text(encoding="utf-8"))
        others = json.dumps([node for node in nodes if node["publicKey"] not in tier])
        marked = re.sub(r"G[A-Z2-7]{55}", lambda key: key[0] if key[0] in tier else f"{key[0]}@COPY@", others)
        for copy in range(9):
            nodes += json.loads(marked.replace("@COPY@", str(copy)))
        (self.scratch / "tenfold.json").write_text(json.dumps(nodes), encoding="utf-8")
        return self.scratch / "tenfold.json"

    def run(self, command: str, file: Path, flags: str = "", *paths: str | Path, limit: float = 120) -> Run:
        """`command` and `flags` are split at spaces, and `paths` follow them whole."""
        run = measure([self.binary, *command.split(), str(file), *flags.split(), *map(str, paths), "--json"], limit)
        return run, json.loads(run.output or "{}")

    def report(self, label: str, run: Measurement, target: str, met: bool) -> None:
        self.misses += not met
        print(f"| {label} | {duration(run.seconds)} | {memory(run.mebibytes)} | {target}{'' if met else ' MISSED'} |", flush=True)

    def target(self, label: str, runs: list[Run], test: Test, seconds: float, mebibytes: int = 2048) -> None:
        """Reports the slowest of the runs, all of which must pass."""
        met = all(run.seconds <= seconds and (run.mebibytes or 0) <= mebibytes and "error" not in answer and test(answer) for run, answer in runs)
        self.report(label, slowest(runs), f"{seconds:g} s", met)
