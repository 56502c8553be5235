"""A command's JSON as attributes, and its text for people."""

from __future__ import annotations

import html
import json
import sys
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from ._call import Call, following
from ._errors import Stopped
from ._native import Reply
from ._network import Network, yielded
from ._options import Verdict

# JSON leaves these out where there is nothing to say. Any other key that it leaves out was not decided.
_OPTIONAL = frozenset(["at_least", "counterexample", "groups", "line", "stopped", "trace"])


class Record:
    """A JSON object, whose keys are attributes. `for` is `for_`, and `record["top-tier"]` works too."""

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON, as a copy."""
        copy: dict[str, Any] = json.loads(json.dumps(self._data))
        return copy

    def __getattr__(self, name: str) -> Any:
        key = name.removesuffix("_")
        if name.startswith("_"):
            raise AttributeError(name)
        if key in self._data:
            return self[key]
        if key in _OPTIONAL:
            return None
        raise AttributeError(f"there is no {key!r}: it was not asked or not decided; there are {', '.join(self._data)}")

    def __getitem__(self, key: str) -> Any:
        return _wrapped(self._data[key])

    def __contains__(self, key: object) -> bool:
        return key in self._data

    def __iter__(self) -> Iterator[Any]:
        return iter(self._data)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._data]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._data == other._data

    def __repr__(self) -> str:
        return f"Record({self._data!r})"


def _wrapped(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    return [_wrapped(item) for item in value] if isinstance(value, list) else value


class Answer(Record):
    """What a command answers. It prints as the command's text, and is true only if its verdict is `holds`."""

    verdict: Verdict

    def __init__(self, reply: Reply) -> None:
        super().__init__(json.loads(reply.json))
        self._reply = reply

    @property
    def exit_code(self) -> int:
        """What the command would exit with."""
        return self._reply.code

    def __bool__(self) -> bool:
        if "verdict" not in self:
            raise TypeError("this answer has no verdict, so it is neither true nor false")
        # A margin that was required, or left open, shows only in the exit code.
        return self.verdict == "holds" and self.exit_code == 0

    def __repr__(self) -> str:
        return self._reply.text.rstrip("\n")

    def _repr_html_(self) -> str:
        return self._reply.html


class Repair(Answer):
    """The answer of `repair`."""

    @property
    def network(self) -> Network | None:
        """The repaired network, if a repair was found or none is needed."""
        return None if self._reply.configuration is None else yielded(self._reply, "(repaired)")


class Report(Answer):
    """The answer of `report`. A notebook shows the page."""

    def __init__(self, reply: Reply, page: str) -> None:
        super().__init__(reply)
        self.html = page

    def _repr_html_(self) -> str:
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:80vh;border:0" srcdoc="{html.escape(self.html)}"></iframe>'


class Listing(Iterator[list[str]]):
    """Sets of ids, which are searched for as they are taken. There may be astronomically many.

    Only `limit` ends it early. If time runs out it raises `Stopped`, so that a part never passes for the whole.
    Printing it, `to_dict()` and its attributes give the command's answer, which stops at 100 sets by default.
    """

    def __init__(self, call: Call, limit: int | None) -> None:
        self._call, self._limit = call, [] if limit is None else [f"--limit={limit}"]
        self._run = call.start(*self._limit or [f"--limit={sys.maxsize}"], takes_sets=True)
        # Bad input is raised by the call, and not by the first loop over its result.
        self._ahead: list[str] | Reply | None = following(self._run)

    def __next__(self) -> list[str]:
        event = following(self._run) if self._ahead is None else self._ahead
        self._ahead = event if isinstance(event, Reply) else None
        if not isinstance(event, Reply):
            return event
        if stopped := Answer(event).stopped:
            raise Stopped(f"the listing was cut short: {stopped}")
        raise StopIteration

    @cached_property
    def _answer(self) -> Answer:
        return Answer(self._call.reply("--json", *self._limit, warns=False))

    @cached_property
    def _printed(self) -> Reply:
        return self._call.reply(*self._limit, warns=False)

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        return self._answer.to_dict()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._answer, name)

    def __repr__(self) -> str:
        return self._printed.text.rstrip("\n")

    def _repr_html_(self) -> str:
        return self._printed.html
