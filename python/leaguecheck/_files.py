"""One function for each command that writes a file or checks one."""

from __future__ import annotations

import json
import pathlib
import tempfile
from typing import TYPE_CHECKING, Literal

from ._answers import Answer, Report
from ._call import Call
from ._network import Network, Source, checked, yielded
from ._options import Changes, File, Format, Names, Options, Path
from ._questions import call

if TYPE_CHECKING:
    from typing_extensions import Unpack


def convert(network: Source, to: Format, **changes: Unpack[Changes]) -> str:
    """The text of a file in another format, with the same meaning."""
    return str(Answer(call("convert", network, checked(changes, Changes), to=to).reply("--json")).text)


def generate(
    family: Literal["classic", "tiers", "dropping", "watchers", "asymmetric", "near-miss"],
    *,
    seed: int | None = None,
    processes: int | None = None,
    max_faulty: int | None = None,
    organizations: int | None = None,
    validators: int | None = None,
    threshold: int | None = None,
    watchers: int | None = None,
    drop: float | None = None,
    mended: bool = False,
    in_own_slices: bool = False,
) -> Network:
    """A network from a seeded family."""
    sizes = {"processes": processes, "organizations": organizations, "validators": validators, "watchers": watchers}
    trust = {"max_faulty": max_faulty, "threshold": threshold, "drop": drop, "mended": mended, "in_own_slices": in_own_slices}
    return yielded(Call(f"generate {family}", [], {"seed": seed, **sizes, **trust}).reply("--json"), f"({family})")


def report(
    network: Source,
    output: Path | None = None,
    *,
    for_: Names | None = None,
    attack: bool | Literal["voting", "bracha", "register"] = False,
    repair: bool = False,
    min_splitting: int | None = None,
    min_blocking: int | None = None,
    **options: Unpack[Options],
) -> Report:
    """One self-contained web page. It is in the answer's `html`, and is written to `output` if that is given."""
    with tempfile.TemporaryDirectory() as folder:
        page = pathlib.Path(output or f"{folder}/report.html")
        floors = {"min_splitting": min_splitting, "min_blocking": min_blocking}
        reply = call("report", network, options, output=page, for_=for_, attack=attack, repair=repair, **floors).reply()
        return Report(reply, page.read_text(encoding="utf-8"))


def verify(
    network: Source,
    evidence: File | Answer,
    *,
    expect: Literal["holds", "violated", "vacuous", "intersection"] | None = None,
    any_faults: bool = False,
    for_: str | None = None,
    min_splitting: int | None = None,
    min_blocking: int | None = None,
    **options: Unpack[Options],
) -> Answer:
    """Checks a proof, a trace or an answer without a solver. `holds` says that it is valid; `expect` says of what."""
    saved = json.dumps(evidence.to_dict()).encode() if isinstance(evidence, Answer) else evidence
    floors = {"min_splitting": min_splitting, "min_blocking": min_blocking}
    return Answer(call("verify", network, options, saved, expect=expect, any_faults=any_faults, for_=for_, **floors).reply())


def encode(
    network: Source,
    *,
    property: Literal["consistency", "availability", "cascade"] | None = None,
    format: Literal["dimacs", "smtlib", "opb"] | None = None,
    tuned: bool = False,
    **options: Unpack[Options],
) -> str:
    """A formula that is satisfiable exactly when the property fails."""
    return str(Answer(call("encode", network, options, property=property, format=format, tuned=tuned).reply("--json")).formula)
