#!/usr/bin/env python3
"""Runs leaguecheck and the other quorum tools on PATH, in turn and on one core, over a folder of networks.

It checks that the answers agree, and prints times, ratios and peak memory. It exits 1 on a disagreement.
stellar-quorum-analyzer is a library: it is used if a program of that name takes a file and prints SAT or UNSAT.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from measure import Measurement, duration, measure, memory, release_binary

QUESTIONS = ("intersection", "splitting", "blocking")
# "holds", "violated", a size or "none". None if the output has no answer.
Answer = str | None


def leaguecheck_answer(question: str, output: str) -> Answer:
    answer = json.loads(output)
    if question == "intersection":
        return {"vacuous": "holds", "unknown": None}.get(answer["verdict"], answer["verdict"])
    found = answer.get(f"{question}_set", {})
    return "none" if found is None else str(found["size"]) if found.get("minimum") else None


def python_fbas_answer(question: str, output: str) -> Answer:
    if question == "intersection":
        return "holds" if "No disjoint quorums" in output else "violated" if "Disjoint quorums" in output else None
    size = re.search(r"cardinality is: (\d+)", output)
    return size[1] if size else "none" if f"No {question} set" in output else None


def fbas_analyzer_answer(question: str, output: str) -> Answer:
    if question == "intersection":
        verdict = re.search(r"has_quorum_intersection: (\w+)", output)
        return {"true": "holds", "false": "violated"}[verdict[1]] if verdict else None
    sets = re.search(rf"minimal_{question}_sets: \[(\d+),\d+,\[(\d+)", output)
    return None if sets is None else "none" if sets[1] == "0" else sets[2]


@dataclass
class Network:
    """Two files in the one format that all the tools read."""

    published: Path
    tidied: Path
    trusts_unknown: bool


@dataclass
class Tool:
    program: str
    # The arguments for each question that it can answer. FILE stands for the network.
    arguments: dict[str, str]
    answer: Callable[[str, str], Answer]
    # It refuses or misreads a quorum set that is absent or lacks a key, as published ones may.
    is_strict: bool = False

    def ask(self, question: str, network: Network, limit: float) -> tuple[Measurement, Answer]:
        file = network.tidied if self.is_strict else network.published
        words = [str(file) if word == "FILE" else word for word in self.arguments[question].split()]
        run = measure([self.program, *words], limit)
        return run, None if run.timed_out else self.answer(question, run.output)


# The faster of its two checks.
FBAS_ANALYZER_INTERSECTION = "--results-only --alternative-quorum-intersection-check"
LISTING = "FILE --results-only --describe --dont-check-quorum-intersection"
OTHERS = [
    Tool(
        "python-fbas",
        {"intersection": "--fbas FILE check-intersection", "splitting": "--fbas FILE min-splitting-set", "blocking": "--fbas FILE min-blocking-set"},
        python_fbas_answer,
        is_strict=True,
    ),
    Tool(
        "fbas_analyzer",
        {"intersection": f"FILE {FBAS_ANALYZER_INTERSECTION}", "splitting": f"{LISTING} -s", "blocking": f"{LISTING} -b"},
        fbas_analyzer_answer,
    ),
    Tool(
        "stellar-quorum-analyzer",
        {"intersection": "FILE"},
        lambda _, output: {"UNSAT": "holds", "SAT": "violated"}.get(output.strip()),
        is_strict=True,
    ),
]


@dataclass
class Pair:
    """One question, as put to another tool and to leaguecheck."""

    theirs: Measurement
    ours: Measurement
    answered: bool


def prepare(binary: str, file: Path, scratch: Path) -> Network | None:
    converted = subprocess.run([binary, "convert", str(file), "--to", "stellarbeat"], capture_output=True, text=True, check=False)
    if converted.returncode != 0:
        return None
    nodes = json.loads(converted.stdout)
    known = [node for node in nodes if node["quorumSet"]["validators"] or node["quorumSet"]["innerQuorumSets"]]
    listed = json.dumps([node["quorumSet"] for node in known])
    trusts_unknown = any(json.dumps(node["publicKey"]) in listed for node in nodes if node not in known)
    tidied = scratch / file.name
    tidied.write_text(json.dumps(known), encoding="utf-8")
    return Network(file if file.read_bytes().lstrip().startswith(b"[") else tidied, tidied, trusts_unknown)


def summary(name: str, pairs: list[Pair]) -> str:
    done = [pair for pair in pairs if pair.answered]
    theirs, ours = sum(pair.theirs.seconds for pair in pairs), sum(pair.ours.seconds for pair in pairs)
    ratio_done = sum(pair.theirs.seconds for pair in done) / max(sum(pair.ours.seconds for pair in done), 1e-9)
    slower = sum(pair.ours.seconds > pair.theirs.seconds for pair in done)
    peak = max((pair.theirs.mebibytes for pair in pairs if pair.theirs.mebibytes), default=None)
    cells = [name, f"{len(done)} of {len(pairs)}", duration(theirs), duration(ours), f"{theirs / ours:.1f}", f"{ratio_done:.1f}", str(slower), memory(peak)]
    return f"| {' | '.join(cells)} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each question; a time-out counts as this long")
    parser.add_argument("--skip", action="append", default=[], metavar="TOOL")
    options = parser.parse_args()
    binary = release_binary()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    us = Tool(binary, {question: f"analyze FILE --json --only {question}" for question in QUESTIONS}, leaguecheck_answer)
    tools = [tool for tool in OTHERS if shutil.which(tool.program) and tool.program not in options.skip]
    print("Other tools:", ", ".join(tool.program for tool in tools) or "none on PATH")
    pairs: dict[str, list[Pair]] = {name: [] for name in ["leaguecheck", *(tool.program for tool in tools)]}
    disagreements = 0
    with tempfile.TemporaryDirectory() as scratch:
        for original in sorted(options.folder.glob("*.json")):
            if (network := prepare(binary, original, Path(scratch))) is None:
                print(f"{original.name}: not a network that the other tools can read")
                continue
            for question in QUESTIONS:
                ours, expected = us.ask(question, network, options.limit)
                pairs["leaguecheck"].append(Pair(ours, ours, expected is not None))
                cells = [f"{original.name} {question}: {expected} in {duration(ours.seconds)}"]
                for tool in (tool for tool in tools if question in tool.arguments):
                    theirs, answer = tool.ask(question, network, options.limit)
                    pairs[tool.program].append(Pair(theirs, ours, answer is not None))
                    note = " (no answer)" if answer is None else ""
                    if None not in (answer, expected) and answer != expected:
                        # python-fbas lets a node without a quorum set join any quorum.
                        excused = network.trusts_unknown and tool.program == "python-fbas"
                        note = f" ({answer}, by its reading of unknown nodes)" if excused else f" DISAGREES: {answer}"
                        disagreements += not excused
                    cells.append(f"{tool.program} {duration(theirs.seconds)}{note}")
                print("; ".join(cells), flush=True)
    if not pairs["leaguecheck"]:
        sys.exit(f"{options.folder} holds no network")
    print("\n| Tool | Answered | Total | leaguecheck | Ratio | Ratio where it answered | Questions where it was faster | Peak memory |")
    print("|---" * 8 + "|", *(summary(name, runs) for name, runs in pairs.items()), sep="\n")
    print(f"\nOur slowest question: {duration(max(pair.ours.seconds for pair in pairs['leaguecheck']))}. Disagreements: {disagreements}.")
    return int(disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
