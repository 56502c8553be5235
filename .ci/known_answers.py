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
    advice(folder)


def advice(folder: Path) -> None:
    """The gate's cases that need a public network, and figures from stellar-core's and python-fbas's definitions."""
    stellar, old = (str(folder / f"networks/stellar-{date}.json") for date in ("2025-07", "2019-09"))
    fragile, gullible = (str(folder / f"gate/needs-{name}.cfg") for name in ("all-21", "one-key"))
    for cfg in (fragile, gullible, str(folder / "networks/validator-2021-04.cfg")):
        case(["preflight", stellar, cfg], {"verdict": "violated"})
    for cfg in (fragile, gullible):
        case(["repair", stellar, "--with", cfg, "--for", "self", "--timeout", "120"], {"cfg.preflight": "holds"})
    reach: dict[str, int | str] = {"verdict": "holds", "untolerated.faulty": 1}
    case(["check", stellar, "--with", fragile, "--max-faults", "3"], reach | {"untolerated_split.faulty": 3})
    case(["check", stellar, "--with", gullible, "--max-faults", "2"], reach | {"untolerated_split.faulty": 1})
    case(["analyze", stellar, "--only", "critical,history"], {"critical_groups": 0, "history_set.size": 3})
    case(["analyze", stellar, "--each"], {"each": 104})
    case(["analyze", old, "--only", "critical"], {"critical_groups": 2})


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
