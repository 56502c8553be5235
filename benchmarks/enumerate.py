#!/usr/bin/env python3
"""Answers for a small native TOML file, by trying every subset. It shares no code with leaguecheck.

The cases in expected.toml whose source is "enumeration" take their answers from here.
Usage: enumerate.py FILE [--max-faults K] [--by-organization]
"""

import argparse
import json
from collections.abc import Iterable, Iterator
from itertools import combinations
from pathlib import Path
from typing import Any

import tomllib

Set = frozenset[str]
Table = dict[str, Any]


def subsets(members: Iterable[str]) -> Iterator[Set]:
    ordered = sorted(members)
    for size in range(len(ordered) + 1):
        yield from map(frozenset, combinations(ordered, size))


def meets(chosen: Set, member: str | Table) -> bool:
    if isinstance(member, str):
        return member in chosen
    return bool(sum(meets(chosen, inner) for inner in member["members"]) >= member["threshold"])


def has_slice(table: Table | None, chosen: Set, everybody: Set) -> bool:
    if table is None:
        return False
    missing = frozenset(table.get("trusts", everybody)) - chosen
    if "max_faulty" in table:
        return bool(len(missing) <= table["max_faulty"])
    if "fail_prone" in table:
        return any(missing <= set(prone) for prone in table["fail_prone"])
    if "slices" in table:
        return any(set(piece) <= chosen for piece in table["slices"])
    return meets(chosen, table["quorum_set"])


def answers(file: Table, max_faults: int | None, by_organization: bool) -> Table:
    tables: dict[str, Table] = file.get("process", {})
    everybody = frozenset(file.get("processes", [])) | frozenset(tables)
    sets = list(subsets(everybody))
    rooted = {s: frozenset(p for p in everybody if has_slice(tables.get(p, file.get("default")), s, everybody)) for s in sets}
    quorums = [s for s in sets if s and s <= rooted[s]]
    groups = [frozenset(members) for members in file.get("organizations", {}).values()] if by_organization else []
    groups += [frozenset([p]) for p in everybody.difference(*groups)]

    def cost(chosen: Set) -> int:
        return sum(1 for group in groups if group & chosen)

    def fewest(candidates: Iterable[Set]) -> int | None:
        return min(map(cost, candidates), default=None)

    def survivors(faulty: Set) -> Set:
        return frozenset().union(*(quorum for quorum in quorums if not quorum & faulty))

    def accepted(roots: Set, faulty: Set) -> set[Set]:
        """The correct members of each worst-case quorum of a correct process in roots."""
        return {s - faulty for s in sets if s - faulty <= rooted[s] and rooted[s] & (roots - faulty)}

    def splits(roots: Set, faulty: Set) -> bool:
        parts = accepted(roots, faulty)
        return any(not first & second for first in parts for second in parts)

    def stalls(faulty: Set) -> bool:
        parts = accepted(league, faulty)
        stalled = (b for b in subsets(everybody - faulty) if everybody - b - faulty <= rooted[everybody - b])
        return any(not league - faulty <= b and any(part <= b for part in parts) for b in stalled)

    league = frozenset(file.get("league", survivors(frozenset())))
    unions = [s for s in sets if all(group <= s or not group & s for group in groups)]
    admissible = [s for s in unions if max_faults is None or cost(s) <= max_faults]
    tolerated = [t for t in admissible if league - t and league - t <= survivors(t)]
    minimal = [quorum for quorum in quorums if not any(other < quorum for other in quorums)]
    return {
        "league": len(league),
        "tolerated": len(tolerated),
        "consistency": fewest(t for t in tolerated if splits(league, t)),
        "availability": fewest(t for t in tolerated if not league - t <= rooted[league - t]),
        "cascade_fails": any(map(stalls, tolerated)),
        "intersection_fails": splits(everybody, frozenset()),
        "splitting": fewest(t for t in admissible if splits(everybody, t)),
        "blocking": fewest(t for t in admissible if not survivors(t)),
        "smallest_quorum": fewest(quorums),
        "top_tier": sorted(frozenset().union(*minimal)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--max-faults", type=int)
    parser.add_argument("--by-organization", action="store_true")
    options = parser.parse_args()
    file = tomllib.loads(options.file.read_text(encoding="utf-8"))
    print(json.dumps(answers(file, options.max_faults, options.by_organization)))


if __name__ == "__main__":
    main()
