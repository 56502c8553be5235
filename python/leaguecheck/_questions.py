"""One function for each command that asks about a network."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal, overload

from ._answers import Answer, Listing, Repair
from ._call import Call
from ._network import Source, checked, held
from ._options import AnyFaults, File, Format, GateOptions, LeaguesOptions, Names, Options, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack

Kind = Literal["splitting", "blocking", "quorums"]


def call(command: str, network: Source, options: Mapping[str, object], *more: object, **flags: object) -> Call:
    return Call(command, [held(network), *more], {**checked(options, Options), **flags})


def check(network: Source, *, proof: Path | None = None, **options: Unpack[Options]) -> Answer:
    """Proves that the candidate is a league, or shows the smallest counterexample."""
    return Answer(call("check", network, options, proof=proof).reply())


@overload
def analyze(
    network: Source,
    *,
    only: str | Iterable[str] | None = None,
    for_: str | None = None,
    each: bool = False,
    min_splitting: int | None = None,
    min_blocking: int | None = None,
    proof: Path | None = None,
    **options: Unpack[Options],
) -> Answer: ...
@overload
def analyze(network: Source, *, list: Kind, for_: str | None = None, limit: int | None = None, **options: Unpack[Options]) -> Listing: ...
def analyze(
    network: Source,
    *,
    only: str | Iterable[str] | None = None,
    for_: str | None = None,
    each: bool = False,
    min_splitting: int | None = None,
    min_blocking: int | None = None,
    proof: Path | None = None,
    list: Kind | None = None,
    limit: int | None = None,
    **options: Unpack[Options],
) -> Answer | Listing:
    """Quorum intersection, the margins and the top tier. With `list`, the minimal sets of that kind."""
    floors = {"min_splitting": min_splitting, "min_blocking": min_blocking}
    asked = call("analyze", network, options, only=only, for_=for_, each=each, proof=proof, list=list, **floors)
    return Listing(asked, limit) if list else Answer(asked.reply(*([] if limit is None else [f"--limit={limit}"])))


def preflight(
    network: Source,
    cfg: File,
    *,
    as_: str | None = None,
    min_splitting: int | None = None,
    min_blocking: int | None = None,
    **options: Unpack[GateOptions],
) -> Answer:
    """Checks a stellar-core.cfg before a restart: that it starts, is live and safe, and harms nobody."""
    floors = {"min_splitting": min_splitting, "min_blocking": min_blocking}
    return Answer(call("preflight", network, checked(options, GateOptions), cfg, as_=as_, **floors).reply())


def diff(
    old: Source,
    new: Source | None = None,
    *,
    for_: Names | None = None,
    min_splitting: int | None = None,
    min_blocking: int | None = None,
    **options: Unpack[Options],
) -> Answer:
    """Whose trust changed, and how the margins moved. The verdict is `holds` if nothing got worse."""
    other = [] if new is None else [held(new)]
    return Answer(call("diff", old, options, *other, for_=for_, min_splitting=min_splitting, min_blocking=min_blocking).reply())


def repair(
    network: Source,
    *,
    min_splitting: int | None = None,
    min_blocking: int | None = None,
    for_: str | None = None,
    thorough: bool = False,
    editable: Names | None = None,
    edits: str | Iterable[str] | None = None,
    output: Path | None = None,
    to: Format | None = None,
    **options: Unpack[Options],
) -> Repair:
    """The fewest edits that make a league, or reach the required margins."""
    goal = {"min_splitting": min_splitting, "min_blocking": min_blocking, "for_": for_, "thorough": thorough}
    return Repair(call("repair", network, options, editable=editable, edits=edits, output=output, to=to, **goal).reply())


@overload
def tolerated(network: Source, *, faulty: Names, **options: Unpack[AnyFaults]) -> Answer: ...
@overload
def tolerated(network: Source, *, maximal: bool = False, limit: int | None = None, **options: Unpack[AnyFaults]) -> Listing: ...
def tolerated(
    network: Source, *, faulty: Names | None = None, maximal: bool = False, limit: int | None = None, **options: Unpack[AnyFaults]
) -> Answer | Listing:
    """The fault sets that the candidate tolerates. With `faulty`, whether it tolerates that one, and why."""
    asked = call("tolerated", network, options, faulty=faulty, maximal=maximal)
    return Listing(asked, limit) if faulty is None else Answer(asked.reply())


def quorums(network: Source, of: str, *, all: bool = False, view: Source | None = None, limit: int | None = None, **options: Unpack[Options]) -> Listing:
    """The minimal quorums of one process: in the true view, the worst-case view for `faulty`, or `view`."""
    return Listing(call("quorums", network, options, of=of, all=all, view=held(view)), limit)


def cascade(network: Source, *, from_: Names | None = None, **options: Unpack[Options]) -> Answer:
    """Whether what one quorum accepts spreads to every correct member. With `from_`, whom those block."""
    return Answer(call("cascade", network, options, from_=from_).reply())


def leagues(network: Source, **options: Unpack[LeaguesOptions]) -> Answer:
    """The maximal leagues."""
    return Answer(call("leagues", network, options).reply())


def compare(network: Source, **options: Unpack[Options]) -> Answer:
    """Q³ and B³. With `faulty`, also the guild, and the tests for a cluster and an intact set."""
    return Answer(call("compare", network, options).reply())


def model_check(
    protocol: Literal["voting", "bracha", "register"],
    network: Source,
    *,
    property: str | None = None,
    variant: Literal["corrected", "printed"] | None = None,
    sender: str | None = None,
    depth: int | None = None,
    values: int | None = None,
    writes: int | None = None,
    reads: int | None = None,
    trace: Path | None = None,
    mermaid: Path | None = None,
    **options: Unpack[Options],
) -> Answer:
    """Runs a protocol against every adversary, and shows an attack if there is one."""
    bounds = {"depth": depth, "values": values, "writes": writes, "reads": reads}
    files = {"trace": trace, "mermaid": mermaid}
    return Answer(call(f"model-check {protocol}", network, options, property=property, variant=variant, sender=sender, **bounds, **files).reply())
