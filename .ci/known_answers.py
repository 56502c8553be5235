"""Prints a regression manifest for a folder of public networks that has an expected.json."""

import json
import shlex
import sys
from pathlib import Path


def case(words: list[str], expected: dict[str, int | str]) -> None:
    print(f"\n[[case]]\nrun = {json.dumps(shlex.join(words))}")
    for key, value in expected.items():
        print(f"expect.{key} = {json.dumps(value)}")


def main(folder: Path) -> None:
    print("version = 1")
    for name, known in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
        source = [str(folder / name)]
        organizations = folder / name.replace(".json", "-organizations.json")
        if name.endswith(".json") and organizations.exists():
            source += ["--organizations", str(organizations)]
        for flags, figures in [([], known), (["--faults-by", "organization"], known.get("by_organization"))]:
            if figures is None:
                continue
            check: dict[str, int | str] = {"processes": known["processes"], "league": known["league"]}
            for part in ("consistency", "availability"):
                counted = f"{part}.counterexample.{'groups' if flags else 'faulty'}"
                check |= {f"{part}.status": "holds"} if figures[part] is None else {counted: figures[part]}
            case(["check", *source, *flags], check)
            network: dict[str, int | str] = {"verdict": "violated" if known["splitting"] == 0 else "holds"}
            for part in ("splitting", "blocking"):
                network |= {f"{part}_set": "none"} if figures[part] is None else {f"{part}_set.size": figures[part]}
            case(["analyze", *source, *flags], network)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
