"""Spells a call as a command line, which the native part runs in this process."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import FrameType

from ._errors import LeaguecheckWarning
from ._native import Configuration, Reply, Run


@dataclass(frozen=True, eq=False)
class Held:
    """An input that is in memory, and what messages call it."""

    name: str
    content: Configuration | bytes


class Call:
    def __init__(self, command: str, inputs: list[object], flags: Mapping[str, object]) -> None:
        self._command = command.split()
        self._held: dict[str, Configuration | bytes] = {}
        # Two inputs of one name must stay two.
        self._taken = {os.fspath(value) for value in (*inputs, *flags.values()) if isinstance(value, str | os.PathLike)}
        self._flags = [word for key, value in flags.items() for word in self._flag(key, value)]
        self._files = [self._file(value) for value in inputs]

    def _flag(self, key: str, value: object) -> list[str]:
        flag = "--" + key.rstrip("_").replace("_", "-")
        if value is None or isinstance(value, bool):
            return [flag] if value else []
        if isinstance(value, str):
            return [f"{flag}={value}"]
        if isinstance(value, bytes | Held | os.PathLike):
            return [f"{flag}={self._file(value)}"]
        if isinstance(value, Iterable):
            return [f"{flag}={item}" for item in value] or [f"{flag}="]
        return [f"{flag}={value}"]

    def _file(self, value: object) -> str:
        if isinstance(value, str | os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, bytes):
            value = Held("(bytes)", value)
        if not isinstance(value, Held):
            raise TypeError(f"expected a Network, a path or bytes, and not {type(value).__name__}")
        name = value.name
        while name in self._taken:
            name += " (another)"
        self._taken.add(name)
        self._held[name] = value.content
        return name

    def start(self, *more: str, takes_sets: bool = False) -> Run:
        words = [*self._command, *self._flags, *more, *(["--", *self._files] if self._files else [])]
        return Run(words, self._held, only_loads=not self._command, takes_sets=takes_sets)

    def reply(self, *more: str, warns: bool = True) -> Reply:
        run = self.start(*more)
        while not isinstance(event := following(run, warns), Reply):
            pass
        return event


def following(run: Run, warns: bool = True) -> list[str] | Reply:
    """The next set, or the reply. Warnings on the way are blamed on the caller of this package."""
    while isinstance(event := run.next(), str):
        if warns:
            warnings.warn(event, LeaguecheckWarning, stacklevel=_depth(sys._getframe()))
    return event


def _depth(frame: FrameType | None) -> int:
    return 1 + _depth(frame.f_back) if frame and frame.f_globals.get("__package__") == __package__ else 1
