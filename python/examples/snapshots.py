"""Prints the margins of each JSON snapshot in a folder, as a table.

python snapshots.py FOLDER
"""

import sys
from pathlib import Path

import leaguecheck


def figure(answer: leaguecheck.Answer, key: str) -> str:
    """A size, which is a range if time ran out before it was proved smallest."""
    if key not in answer:
        return "unknown"
    if (found := answer[key]) is None:
        return "none"
    return str(found.size) if found.minimum else f"{found.at_least} to {found.size}"


def row(file: Path) -> list[str]:
    network = leaguecheck.load(file)
    answers = [leaguecheck.analyze(network, league="top-tier", faults_by=by, timeout=30) for by in (None, "organization")]
    margins = [figure(answer, key) for answer in answers for key in ("splitting_set", "blocking_set")]
    return [file.name, str(len(network)), leaguecheck.analyze(network, only="intersection", timeout=30).verdict, *margins]


def main(folder: Path) -> None:
    rows = [["Snapshot", "Nodes", "Intersection", "Top tier: splitting", "blocking", "By organization: splitting", "blocking"]]
    for file in sorted(folder.glob("*.json")):
        try:
            rows.append(row(file))
        except leaguecheck.InputError as error:
            print(f"skipped: {error}", file=sys.stderr)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for cells in rows:
        print("  ".join(map(str.ljust, cells, widths)).rstrip())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
