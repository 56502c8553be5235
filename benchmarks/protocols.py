#!/usr/bin/env python3
"""Measures `model-check` against its speed and memory targets, and prints a table.

A wrong or missing answer is a miss too, and so is an attack that `verify` refuses. It exits 1 on any miss.
Without the optional files, only generated configurations are run.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import duration, measure, memory, release_binary

MEBIBYTES = 2048
NAMES = {"voting": "voting", "bracha": "the broadcast", "register": "the register"}


class Bench:
    def __init__(self, scratch: Path) -> None:
        self.binary, self.scratch, self.misses = release_binary(), scratch, 0

    def call(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.binary, *map(str, arguments)], capture_output=True, text=True, check=False)

    def target(self, label: str, protocol: str, file: Path, verdict: str, seconds: float, *flags: str) -> None:
        """Times the whole command, which must decide every property with nothing bounded."""
        trace = self.scratch / "attack.itf.json"
        trace.unlink(missing_ok=True)
        command = [self.binary, "model-check", protocol, str(file), *flags, "--json", "--trace", str(trace)]
        run = measure(command, 4 * seconds)
        answer = json.loads(run.output or "{}")
        is_right = answer.get("verdict") == verdict and answer["complete"]
        is_valid = verdict != "violated" or self.call("verify", file, trace).returncode == 0
        met = is_right and is_valid and run.seconds <= seconds and (run.mebibytes or 0) <= MEBIBYTES
        self.misses += not met
        what = f"an attack on {NAMES[protocol]}" if verdict == "violated" else f"{NAMES[protocol]} proved"
        cells = [f"{label}: {what}", duration(run.seconds), memory(run.mebibytes), f"{seconds:g} s{'' if met else ' MISSED'}"]
        print(f"| {' | '.join(cells)} |", flush=True)

    def tenfold(self, network: Path) -> Path:
        """Ten renamed copies of everything outside the top tier, around the one top tier."""
        tier = set(json.loads(self.call("analyze", network, "--only", "top-tier", "--json").stdout)["top_tier"])
        nodes = json.loads(network.read_text(encoding="utf-8"))
        others = json.dumps([node for node in nodes if node["publicKey"] not in tier])
        for copy in range(9):
            marked = re.sub(r"G[A-Z2-7]{55}", lambda key: key[0] if key[0] in tier else f"{key[0]}@COPY@", others)
            nodes += json.loads(marked.replace("@COPY@", str(copy)))
        (self.scratch / "tenfold.json").write_text(json.dumps(nodes), encoding="utf-8")
        return self.scratch / "tenfold.json"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stellar", type=Path, metavar="FILE", help="the Stellar network of July 2025, in Radar's format")
    parser.add_argument("--irregular", type=Path, metavar="FILE", help="a league of about 20 processes that all trust different sets")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        print("| Input | Time | Memory | Target, in 2 GiB |\n|---|---|---|---|")
        tier = bench.scratch / "tier.toml"
        bench.call("generate", "tiers", "--organizations", "13", "-o", tier).check_returncode()
        for protocol in NAMES:
            bench.target("13 organizations of 3, by organization", protocol, tier, "holds", 1, "--faults-by", "organization")
        if options.stellar:
            for label, file, seconds in [("Stellar 2025", options.stellar, 1), ("ten times that", bench.tenfold(options.stellar), 10)]:
                for protocol in NAMES:
                    bench.target(label, protocol, file, "violated", seconds)
        if options.irregular:
            for protocol in NAMES:
                bench.target(f"`{options.irregular.name}`", protocol, options.irregular, "holds", 5)
    return int(bench.misses > 0)


if __name__ == "__main__":
    sys.exit(main())
