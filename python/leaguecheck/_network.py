"""Reading a configuration, looking into it, and deriving another."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._call import Call, Held
from ._native import Configuration, Organization, Process, Reply, Rule
from ._options import Changes, Names, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Network:
    """Processes, each with its own assumptions about whom to trust. It never changes; `load` makes one."""

    def __init__(self, configuration: Configuration, name: str) -> None:
        self._configuration, self._name = configuration, name

    @property
    def processes(self) -> list[Process]:
        """Every process, sorted by id."""
        return self._configuration.processes()

    @property
    def organizations(self) -> list[Organization]:
        """Every organization, sorted by id."""
        return self._configuration.organizations()

    def process(self, name: str) -> Process:
        """The process that an id, a display name or a unique prefix of an id stands for."""
        return self._configuration.process(name)

    def with_rule(self, name: str, rule: Rule | None, *, in_own_slices: bool | None = None) -> Network:
        """This network with another quorum set for one process. `in_own_slices` stays unless it is given."""
        return Network(self._configuration.with_rule(name, rule, in_own_slices), _changed(self._name))

    def without(self, names: Names) -> Network:
        """This network after these nodes or organizations have stopped for good."""
        return load(self, without=names)

    def retire(self, names: Names) -> Network:
        """This network after they have left, and the others have dropped them."""
        return load(self, retire=names)

    def __len__(self) -> int:
        return len(self._configuration)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self._configuration == other._configuration

    def __repr__(self) -> str:
        return f"<Network {self._name!r}: {len(self)} processes>"


Source = Network | Path | bytes | dict[str, Any] | list[Any]
"""A network, or anything that `load` makes one of."""


def _changed(name: str) -> str:
    """A report must not pass off a derived network as its file."""
    return name.removesuffix(" (changed)") + " (changed)"


def held(source: Source | None) -> object:
    if isinstance(source, Network):
        return Held(source._name, source._configuration)
    if isinstance(source, dict | list):
        return Held("(data)", json.dumps(source, indent=0).encode())
    if isinstance(source, bytes):
        return Held("(text)", source)
    return source


def yielded(reply: Reply, name: str) -> Network:
    assert reply.configuration is not None
    return Network(reply.configuration, name)


def checked(given: Mapping[str, object], known: Any) -> Mapping[str, object]:
    """Refuses what Python would refuse if the shared keywords were spelled out in each signature."""
    for key in given.keys() - known.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {key!r}")
    return given


def load(source: Source, **changes: Unpack[Changes]) -> Network:
    """Reads a file in any supported format, its bytes, or the dict or list that its JSON would give."""
    value = held(source)
    reply = Call("", [value], checked(changes, Changes)).reply()
    name = value.name if isinstance(value, Held) else str(value)
    return yielded(reply, _changed(name) if any(changes.values()) else name)


def loads(text: str | bytes, **changes: Unpack[Changes]) -> Network:
    """Reads the contents of a file in any supported format."""
    return load(text.encode() if isinstance(text, str) else text, **changes)
