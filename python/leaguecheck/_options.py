"""The flags that many commands share, as keyword arguments. A Python keyword gets an underscore."""

from collections.abc import Iterable
from os import PathLike
from typing import Literal, TypedDict

Path = str | PathLike[str]
File = Path | bytes
"""A path, or the contents of a file."""
Names = str | Iterable[str]
"""Ids, display names, organizations or unique prefixes of ids."""
Verdict = Literal["holds", "violated", "vacuous", "unknown"]
Format = Literal["toml", "json", "stellarbeat", "python-fbas", "stellar-core", "dot"]


class Origin(TypedDict, total=False):
    organizations: File | None
    only_validating: bool
    without: Names | None
    retire: Names | None


class Changes(Origin, total=False):
    with_: File | None
    as_: str | None


class Solving(TypedDict, total=False):
    solver: Literal["varisat", "cadical", "z3", "cvc5"] | None
    solver_command: str | None
    plain: bool
    timeout: float | None


class AnyFaults(Changes, Solving, total=False):
    league: Names | None
    max_faults: int | None
    faults_by: Literal["organization", "country", "isp"] | None


class Options(AnyFaults, total=False):
    faulty: Names | None


class GateOptions(Origin, Solving, total=False):
    pass


class LeaguesOptions(Changes, Solving, total=False):
    pass
