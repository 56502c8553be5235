#!/usr/bin/env python3
"""Measures how long proofs take to write and to verify, and how large they are.

Each is verified with --plain, so one that falls back on the reductions is a miss. So is an answer that is
not proved to be the smallest. It exits 1 on any miss. docs/performance.md names the public networks that
--networks should hold; without them, only our own and generated configurations are run.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from measure import ROOT, Measurement, duration, measure, memory, release_binary


@dataclass
class Proof:
    name: str
    proving: Measurement
    verifying: Measurement
    size: int
    flaw: str | None

    def seconds(self) -> float:
        return max(self.proving.seconds, self.verifying.seconds)


def amount(size: int) -> str:
    return f"{size / 1e3:.0f} kB" if size < 1e6 else f"{size / 1e6:.1f} MB"


class Bench:
    def __init__(self, scratch: Path, networks: Path | None, veripb: bool) -> None:
        self.binary, self.scratch, self.networks, self.veripb, self.misses = release_binary(), scratch, networks, veripb, 0

    def generate(self, family: str) -> Path:
        file = self.scratch / f"{family.replace(' ', '')}.txt"
        subprocess.run([self.binary, "generate", *family.split(), "-o", str(file)], check=True, capture_output=True)
        return file

    def prove(self, command: str, file: Path, flags: str = "") -> Proof:
        folder = self.scratch / "proof"
        shutil.rmtree(folder, ignore_errors=True)
        proving = measure([self.binary, command, str(file), *flags.split(), "--json", "--proof", str(folder)], 120)
        verifying = measure([self.binary, "verify", str(file), str(folder), "--plain", "--json"], 120)
        flaw = None
        if json.loads(verifying.output or "{}").get("verdict") != "holds":
            flaw = "no independent proof"
        elif '"minimum": false' in json.dumps(json.loads(verifying.output)):
            flaw = "not the minimum"
        elif self.veripb and not all(map(veripb_accepts, folder.glob("*.pbp"))):
            flaw = "refused by veripb"
        return Proof(file.name, proving, verifying, sum(part.stat().st_size for part in folder.glob("*")), flaw)

    def report(self, label: str, proof: Proof, seconds: float) -> None:
        miss = proof.flaw or ("too slow" if proof.seconds() > seconds else None)
        self.misses += miss is not None
        peak = max(proof.proving.mebibytes or 0, proof.verifying.mebibytes or 0) or None
        cells = [duration(proof.proving.seconds), duration(proof.verifying.seconds), amount(proof.size), memory(peak)]
        print(f"| {label} | {' | '.join(cells)} | {seconds:g} s{f' MISSED: {miss}' if miss else ''} |", flush=True)

    def stellar(self) -> None:
        if self.networks:
            for command, flags in [(command, flags) for command in ("check", "analyze") for flags in ("", "--faults-by organization")]:
                proof = self.prove(command, self.networks / "stellar-2025-07.json", flags)
                self.report(f"Stellar 2025: `{command}`{', by organization' if flags else ''}", proof, 1)

    def generated(self) -> None:
        for faults in (333, 334):
            classic = self.generate(f"classic --processes 1000 --max-faulty {faults}")
            self.report(f"1,000 processes with `max_faulty` {faults}", self.prove("check", classic), 2)
        tier = self.generate("tiers --organizations 100")
        self.report("100 equal organizations", self.prove("check", tier), 5)
        self.report("the same, by organization", self.prove("check", tier, "--faults-by organization"), 5)
        self.report("`generate asymmetric --processes 30`", self.prove("check", self.generate("asymmetric --processes 30")), 10)

    def files(self) -> None:
        files = sorted((ROOT / "benchmarks/configurations").iterdir())
        if self.networks:
            files += [file for file in sorted(self.networks.rglob("*.json")) if "organizations" not in file.name]
        for command in ("check", "analyze"):
            proofs = sorted((self.prove(command, file) for file in files), key=Proof.seconds)
            for proof in proofs[:-1]:
                if proof.flaw or proof.seconds() > 5:
                    self.report(f"`{command}`: `{proof.name}`", proof, 5)
            self.report(f"`{command}`, the slowest of {len(files)} files: `{proofs[-1].name}`", proofs[-1], 5)
            self.report(f"`{command}`, the median", proofs[len(proofs) // 2], 5)


def veripb_accepts(refutation: Path) -> bool:
    run = subprocess.run(["veripb", refutation.with_suffix(".opb"), refutation], capture_output=True, text=True, check=False)
    return run.returncode == 0 and "s VERIFIED UNSATISFIABLE" in run.stdout


def main() -> int:
    topics = ["stellar", "generated", "files"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=Path)
    parser.add_argument("--only", choices=topics, action="append")
    parser.add_argument("--veripb", action="store_true", help="also have veripb check each refutation by cutting planes")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), options.networks, options.veripb)
        print("| Input | Prove | Verify | Size | Memory | Target for each |\n|---|---|---|---|---|---|")
        for topic in options.only or topics:
            getattr(bench, topic)()
    return int(bench.misses > 0)


if __name__ == "__main__":
    sys.exit(main())
