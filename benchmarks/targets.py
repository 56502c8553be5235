#!/usr/bin/env python3
"""Measures leaguecheck against its speed and memory targets, and prints a table for each topic.

A wrong or missing answer is a miss too. It exits 1 on any miss. docs/performance.md describes the optional
inputs; without them, only our own and generated configurations are run.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from bench import Bench
from measure import release_binary
from topics import bindings, counting, league, operators, proofs, protocols, repairs

TOPICS = {
    "check": league.check,
    "paper": league.paper,
    "solvers": league.solvers,
    "operators": operators.gate,
    "report": operators.report,
    "counting": counting.families,
    "irregular": counting.irregular,
    "reach": counting.reach,
    "proofs": proofs.proofs,
    "protocols": protocols.protocols,
    "repairs": repairs.repairs,
    "python": bindings.python,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=Path, metavar="DIR", help="the public networks")
    parser.add_argument("--irregular", type=Path, metavar="DIR", help="networks in which everybody trusts a different set")
    parser.add_argument("--cfg", type=Path, nargs="*", default=[], help="poor cfgs of a new node on Stellar 2025, to repair")
    parser.add_argument("--baseline", metavar="CMD", help="a search to compare with: `CMD FILE [--splitting]` prints the minimum and its seconds")
    parser.add_argument("--only", choices=TOPICS, action="append")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(release_binary(), Path(scratch), options.networks, options.irregular, options.cfg, options.baseline)
        for topic in options.only or TOPICS:
            print(f"\n{topic}\n\n| Input | Time | Memory | Target |\n|---|---|---|---|")
            TOPICS[topic](bench)
    return int(bench.misses > 0)


if __name__ == "__main__":
    sys.exit(main())
