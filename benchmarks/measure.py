"""Runs a command, and measures the whole process."""

import os
import shutil
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# A child of Python starts out as large as Python, so only GNU time gives a true peak.
GNU_TIME = shutil.which("time")


@dataclass
class Measurement:
    seconds: float
    mebibytes: float | None
    output: str
    timed_out: bool


def release_binary() -> str:
    """Builds leaguecheck, unless LEAGUECHECK names a binary."""
    if given := os.environ.get("LEAGUECHECK"):
        return given
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return str(Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "leaguecheck")


def once(command: list[str], limit: float) -> Measurement:
    started = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, start_new_session=True)
    # A timer, because waiting with a timeout polls and would blur short runs.
    alarm = threading.Timer(limit, os.killpg, (child.pid, signal.SIGKILL))
    alarm.start()
    output, _ = child.communicate()
    seconds = time.perf_counter() - started
    alarm.cancel()
    return Measurement(min(seconds, limit), None, output, seconds >= limit)


def measure(command: list[str], limit: float) -> Measurement:
    """Wall time and peak memory. A run of under 0.1 s is timed as the median of 11 more."""
    with tempfile.NamedTemporaryFile("r") as peak:
        first = once([GNU_TIME, "-f", "%M", "-o", peak.name, *command] if GNU_TIME else command, limit)
        if words := peak.read().split():
            first.mebibytes = int(words[-1]) / 1024
    if first.seconds < 0.1:
        first.seconds = statistics.median(once(command, limit).seconds for _ in range(11))
    return first


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 0.1 else f"{seconds:.2f} s"


def memory(mebibytes: float | None) -> str:
    return "-" if mebibytes is None else f"{mebibytes:.0f} MiB"
